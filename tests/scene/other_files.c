// A file may name others, and GDAL looks for some beside it. The user must hear of those.
#include "gdal_files.h"

#include <cpl_conv.h>
#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

SCRATCH_SUITE(other_files);

// GDAL would open `other` for writing.
#define RAW_VRT                                                                                    \
    "<VRTDataset rasterXSize='3' rasterYSize='2'><Metadata><MDI "                                  \
    "key='INTERNAL_MASK_FLAGS_1'>2</MDI>"                                                          \
    "</Metadata><VRTRasterBand dataType='Byte' band='1' subClass='VRTRawRasterBand'>"              \
    "<SourceFilename>other</SourceFilename></VRTRasterBand></VRTDataset>"

Test(other_files, a_mask_or_an_overview_that_is_a_vrt_is_refused) {
    put("other", "123456");
    RASTER("a.tif", .type = GDT_Int16, NORTH_UP, COUNTING);
    static const char *const names[] = {"a.tif.msk", "A.TIF.Msk", "a.tif.ovr", "a.tif.msk.ovr",
                                        "a.aux"};
    for (size_t i = 0; i < COUNT(names); i++) {
        put(names[i], RAW_VRT);
        EXPECT_SAYS(REFUSAL(.terrain = "a.tif"), names[i]);
        cr_assert_eq(unlink(names[i]), 0);
    }
    put_packed("/vsizip/a.zip/a.tif", "a.tif");
    put_packed("/vsizip/a.zip/a.tif.msk", put("b.tif.msk", RAW_VRT));
    EXPECT_SAYS(REFUSAL(.terrain = "a.zip"), "a.tif.msk is refused");
    put_packed("/vsigzip/b.tif.gz", "a.tif");
    EXPECT_SAYS(REFUSAL(.terrain = "b.tif.gz"), "b.tif.msk is refused");
    put("a.tif.aux.xml", "<PAMDataset><Metadata domain='OVERVIEWS'><MDI key='OVERVIEW_FILE'>"
                         "b.tif.msk</MDI></Metadata></PAMDataset>");
    EXPECT_SAYS(REFUSAL(.terrain = "a.tif"), "OVERVIEW_FILE");
}

Test(other_files, a_plain_mask_makes_holes) {
    GDALDatasetH raster =
        GDALOpen(RASTER("a.tif", .type = GDT_Int16, NORTH_UP, COUNTING), GA_ReadOnly);
    cr_assert_eq(GDALCreateDatasetMaskBand(raster, GMF_PER_DATASET), CE_None);
    cr_assert_eq(GDALRasterIO(GDALGetMaskBand(GDALGetRasterBand(raster, 1)), GF_Write, 0, 0, 3, 2,
                              (uint8_t[]){255, 255, 255, 0, 255, 255}, 3, 2, GDT_Byte, 0, 0),
                 CE_None);
    GDALClose(raster);
    cr_assert_eq(access("a.tif.msk", R_OK), 0);
    const float *heights = LOAD(.terrain = "a.tif")->terrain.heights;
    cr_expect(isnan(heights[0]) && heights[1] == 2);
}

#define NAMING(uri) GLTF_AROUND("\"uri\":\"" uri "\",", "0", "{\"mesh\":0}", "")

Test(other_files, a_file_outside_a_models_folder_is_named_or_refused) {
    static const float points[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
    cr_assert(mkdir("in", 0700) == 0 && mkdir("in/deep", 0700) == 0 && mkdir("inn", 0700) == 0);
    put_bytes("inn/p.bin", points, sizeof points);
    put_bytes("in/deep/p.bin", points, sizeof points);
    put("m.mtl", "newmtl stone\n");
    put("in/own.mtl", "newmtl stone\nmap_Kd ..\\inn\\p.bin\n");
    cr_assert_eq(symlink("../inn/p.bin", "in/link.bin"), 0);
    static const char *const cases[][3] = {
        {"in/m.gltf", NAMING("../inn/p.bin"), "inn/p.bin"},
        {"in/m.gltf", NAMING("%2E%2E/inn/p.bin"), "inn/p.bin"},
        {"in/m.gltf", NAMING("link.bin"), "link.bin"},
        {"in/m.obj", "mtllib ../m.mtl\nusemtl stone\n" BOX_OBJ(0, 0, 0, 1, 1, 1), "m.mtl"},
        {"in/m.obj", "mtllib own.mtl\nusemtl stone\n" BOX_OBJ(0, 0, 0, 1, 1, 1), "inn/p.bin"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        char expected[64];
        snprintf(expected, sizeof expected, "%s, which is outside its folder", cases[i][2]);
        LOAD(.meshes = put(cases[i][0], cases[i][1]));
        EXPECT_SAYS(warnings(), expected);
        EXPECT_SAYS(REFUSAL(.meshes = cases[i][0], .no_outside_files = true), expected);
    }
    LOAD(.meshes = put("in/m.gltf", NAMING("../in/deep/p.bin")), .no_outside_files = true);
    LOAD(.meshes = put("m.gltf", NAMING("inn/p.bin")));
    EXPECT_SILENT_ON("outside");
}

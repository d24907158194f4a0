// Every format, type of sample and codec gives the heights that were saved, or is refused.
#include "gdal_files.h"

#include <cpl_string.h>
#include <math.h>
#include <ogr_srs_api.h>

SCRATCH_SUITE(raster_samples);

enum {
    SIDE = 48
};

typedef struct raster_form {
    const char *driver, *name;
    GDALDataType type;
    const char *options; // GDAL's, for creating it.
    double error;        // Of a lossy codec.
} raster_form;

static bool is_signed(const raster_form *form) {
    return GDALDataTypeIsSigned(form->type) || strstr(form->options, "SIGNEDBYTE");
}

// Rough, so that it packs badly and any cut loses some of it.
static int height_at(const raster_form *form, int i) {
    return (is_signed(form) ? -60 : 10) + i % SIDE + i / SIDE + i * i % 13;
}

// False if this build of GDAL lacks the driver.
static bool put_form(const raster_form *form) {
    GDALAllRegister();
    GDALDriverH driver = GDALGetDriverByName(form->driver);
    if (!driver) return false;
    static int values[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE; i++)
        values[i] = form->type == GDT_Byte ? (uint8_t)height_at(form, i) : height_at(form, i);
    GDALDatasetH source =
        GDALCreate(GDALGetDriverByName("MEM"), "", SIDE, SIDE, 1, form->type, NULL);
    GDALSetGeoTransform(source, (double[]){500000, 10, 0, 4000000, 0, -10});
    OGRSpatialReferenceH system = OSRNewSpatialReference(NULL);
    OSRImportFromEPSG(system, 32617);
    GDALSetSpatialRef(source, system);
    OSRRelease(system);
    cr_assert_eq(GDALRasterIO(GDALGetRasterBand(source, 1), GF_Write, 0, 0, SIDE, SIDE, values,
                              SIDE, SIDE, GDT_Int32, 0, 0),
                 CE_None);
    if (form->type == GDT_Byte && is_signed(form))
        GDALSetMetadataItem(GDALGetRasterBand(source, 1), "PIXELTYPE", "SIGNEDBYTE",
                            "IMAGE_STRUCTURE");
    char **options = CSLTokenizeString(form->options);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    GDALDatasetH copy = GDALCreateCopy(driver, form->name, source, 0, options, NULL, NULL);
    cr_assert(copy, "%s %s: %s", form->name, form->options, CPLGetLastErrorMsg());
    GDALClose(copy);
    CPLPopErrorHandler();
    CSLDestroy(options);
    GDALClose(source);
    return true;
}

// How far the worst height is from the one that was saved, or -1 if the file is refused.
static double misreading(const raster_form *form) {
    hd_scene scene;
    hd_scene_desc desc = {.terrain = form->name, .raster.cell = {10, 10}};
    static const char *const pictures[] = {"PNG", "JPEG", "BMP", "PNM", NULL};
    if (CSLFindString((CSLConstList)pictures, form->driver) >= 0) desc.raster.height_scale = 1;
    if (hd_scene_load(&desc, &scene) != HD_OK) return -1;
    double worst = scene.terrain.rows == SIDE && scene.terrain.columns == SIDE ? 0 : INFINITY;
    for (int i = 0; i < SIDE * SIDE && isfinite(worst); i++) {
        double height = scene.terrain.heights[(SIDE - 1 - i / SIDE) * SIDE + i % SIDE];
        worst = isnan(height) ? INFINITY : fmax(worst, fabs(height - height_at(form, i)));
    }
    hd_scene_free(&scene);
    return worst;
}

static const raster_form forms[] = {
    {"GTiff", "a.tif", GDT_Byte, "", 0},
    {"GTiff", "a.tif", GDT_Byte, "PIXELTYPE=SIGNEDBYTE", 0},
    {"GTiff", "a.tif", GDT_Byte, "COMPRESS=JPEG JPEG_QUALITY=100", 2},
    {"GTiff", "a.tif", GDT_UInt16, "NBITS=12 COMPRESS=PACKBITS", 0},
    {"GTiff", "a.tif", GDT_Int16, "COMPRESS=LZW PREDICTOR=2 ENDIANNESS=BIG", 0},
    {"GTiff", "a.tif", GDT_UInt32, "COMPRESS=ZSTD TILED=YES", 0},
    {"GTiff", "a.tif", GDT_Int32, "COMPRESS=LZMA", 0},
    {"GTiff", "a.tif", GDT_Float32, "NBITS=16", 0},
    {"GTiff", "a.tif", GDT_Float32, "COMPRESS=LERC", 0},
    {"GTiff", "a.tif", GDT_Float64, "COMPRESS=DEFLATE PREDICTOR=3", 0},
    {"ENVI", "b.img", GDT_Int16, "", 0},
    {"ENVI", "b.img", GDT_Float32, "", 0},
    {"EHdr", "c.bil", GDT_Byte, "PIXELTYPE=SIGNEDBYTE", 0},
    {"EHdr", "c.bil", GDT_Int16, "", 0},
    {"HFA", "d.img", GDT_Byte, "PIXELTYPE=SIGNEDBYTE", 0},
    {"HFA", "d.img", GDT_Float32, "COMPRESSED=YES", 0},
    {"netCDF", "e.nc", GDT_Byte, "PIXELTYPE=SIGNEDBYTE", 0},
    {"netCDF", "e.nc", GDT_Int16, "FORMAT=NC", 0},
    {"netCDF", "e.nc", GDT_Float64, "FORMAT=NC2", 0},
    {"netCDF", "e.nc", GDT_Float32, "FORMAT=NC4 COMPRESS=DEFLATE", 0},
    {"GPKG", "f.gpkg", GDT_Int16, "", 0},
    {"GPKG", "g.gpkg", GDT_Float32, "", 0},
    {"SAGA", "h.sdat", GDT_Int16, "", 0},
    {"GSAG", "i.grd", GDT_Float32, "", 0},
    {"GSBG", "j.grd", GDT_Float32, "", 0},
    {"GS7BG", "k.grd", GDT_Float64, "", 0},
    {"AAIGrid", "l.asc", GDT_Int16, "", 0},
    {"BT", "m.bt", GDT_Int16, "", 0},
    {"HF2", "n.hf2", GDT_UInt16, "", 0},
    {"Terragen", "o.ter", GDT_Float32, "MINUSERPIXELVALUE=-60 MAXUSERPIXELVALUE=60", 0.1},
    {"PNG", "p.png", GDT_UInt16, "", 0},
    {"JPEG", "q.jpg", GDT_Byte, "QUALITY=100", 2},
    {"JPEG", "q.jpg", GDT_Byte, "QUALITY=100 PROGRESSIVE=ON", 2},
    {"BMP", "r.bmp", GDT_Byte, "", 0},
    {"PNM", "s.pgm", GDT_UInt16, "", 0},
};

Test(raster_samples, each_form_is_read_truly_and_never_from_a_part_of_its_file) {
    for (const raster_form *form = forms; form < forms + COUNT(forms); form++) {
        if (!put_form(form)) continue;
        double whole = misreading(form);
        cr_expect(whole >= 0 && whole <= form->error, "%s %s: %g", form->name, form->options,
                  whole);
        static const double parts[] = {0.99, 0.9, 0.6};
        for (size_t i = 0; i < COUNT(parts); i++) {
            cut_short(form->name, parts[i]);
            double cut = misreading(form);
            cr_expect(cut == -1 || cut == whole, "%s %s, cut %zu: %g", form->name, form->options, i,
                      cut);
        }
        cr_assert_eq(remove(form->name), 0);
    }
}

Test(raster_samples, hf2_below_sea_level_is_read_truly_or_refused) {
    const raster_form form = {"HF2", "a.hf2", GDT_Int16, "", 0};
    if (put_form(&form)) cr_expect_leq(misreading(&form), 0);
}

#define ENVI_HEADER(rest)                                                                          \
    "ENVI\nsamples=3\nlines=2\nbands=1\ndata type=1\nmap info={Arbitrary,1,1,0,0,1,1}\n" rest

Test(raster_samples, envi_counts_its_offset_and_its_compression) {
    put("a.hdr", ENVI_HEADER("header offset=2\n"));
    expect_counting(LOAD(.terrain = put("a.img", "--\4\5\6\1\2\3")), 1, 0);
    EXPECT_SAYS(REFUSAL(.terrain = put("a.img", "--\4\5\6\1\2")), "truncated");
    put("b.hdr", ENVI_HEADER("file compression=1\n"));
    put_packed("/vsigzip/b.img", put("plain", "\4\5\6\1\2\3"));
    expect_counting(LOAD(.terrain = "b.img"), 1, 0);
    put("c.hdr", ENVI_HEADER("file compression=1\n"));
    put_packed("/vsigzip/c.img", put("plain", "\4\5\6\1"));
    EXPECT_SAYS(REFUSAL(.terrain = "c.img"), "truncated");
}

Test(raster_samples, signed_bytes_have_their_range_and_their_mark_for_no_data) {
    put("a.hdr", "nrows 2\nncols 3\nnbits 8\npixeltype signedint\nulxmap 0\nulymap 9\nxdim 1\nydim "
                 "1\nnodata -128\n");
    const float *heights = LOAD(.terrain = put("a.bil", "\1\2\3\xFD\x80\x7F"))->terrain.heights;
    cr_expect(heights[0] == -3 && isnan(heights[1]) && heights[2] == 127);
    heights = LOAD(.terrain = "a.bil", .raster.height_range = {0, 255})->terrain.heights;
    cr_expect(heights[0] == 125 && heights[2] == 255);

    put("b.sgrd",
        "NAME = b\nDATAFORMAT = BYTE\nPOSITION_XMIN = 0\nPOSITION_YMIN = 0\nCELLCOUNT_X = 3\n"
        "CELLCOUNT_Y = 2\nCELLSIZE = 1\nZ_FACTOR = 1\nNODATA_VALUE = 99\nTOPTOBOTTOM = FALSE\n");
    expect_counting(LOAD(.terrain = put("b.sdat", "\xF7\xF8\xF9\xFA\xFB\xFC")), 1, -10);
}

Test(raster_samples, a_scale_in_a_header_applies) {
    expect_counting(LOAD(.terrain = put("a.txt", "north: 20\nsouth: 0\neast: 30\nwest: 0\nrows: 2\n"
                                                 "cols: 3\nmultiplier: 0.5\n4 5 6\n1 2 3\n")),
                    0.5, 0);
    FILE *file =
        fopen(RASTER("b.bt", .driver = "BT", .type = GDT_Int16, NORTH_UP, COUNTING), "r+b");
    cr_assert(file && fseek(file, 62, SEEK_SET) == 0 && fwrite("\0\0\x80\x3E", 4, 1, file) == 1);
    cr_assert_eq(fclose(file), 0);
    expect_counting(LOAD(.terrain = "b.bt"), 0.25, 0);
}

Test(raster_samples, white_in_a_pgm_is_the_top_of_the_range) {
    static const char deep[] = "P5\n# 7 8 9\n3 2\n1000\n\0\4\0\5\0\6\0\1\0\2\0\3";
    expect_counting(LOAD(.terrain = put_bytes("a.pgm", deep, sizeof deep - 1),
                         .raster = {.cell = {1, 1}, .height_range = {5, 2005}}),
                    2, 5);
    expect_counting(LOAD(.terrain = put("b.pgm", "P5 3 2 10\n\4\5\6\1\2\3"),
                         .raster = {.cell = {1, 1}, .height_range = {0, 30}}),
                    3, 0);
}

// Samples that count from 1, each a place in a palette that starts at `first` and goes by `step`.
static const char *put_palette(const char *name, GDALColorEntry first, GDALColorEntry step) {
    GDALDatasetH source = GDALOpen(RASTER("source.tif", .type = GDT_Byte, COUNTING), GA_Update);
    GDALColorTableH palette = GDALCreateColorTable(GPI_RGB);
    for (short i = 0; i <= 6; i++)
        GDALSetColorEntry(palette, i,
                          &(GDALColorEntry){(short)(first.c1 + i * step.c1),
                                            (short)(first.c2 + i * step.c2),
                                            (short)(first.c3 + i * step.c3), 255});
    GDALSetRasterColorTable(GDALGetRasterBand(source, 1), palette);
    GDALClose(GDALCreateCopy(GDALGetDriverByName(strstr(name, "png") ? "PNG" : "BMP"), name, source,
                             0, NULL, NULL, NULL));
    GDALDestroyColorTable(palette);
    GDALClose(source);
    return name;
}

Test(raster_samples, a_palette_stands_for_its_colours) {
    const hd_raster_options greys = {.cell = {1, 1}, .height_range = {0, 255}};
    const GDALColorEntry light = {240, 240, 240, 0}, darker = {-40, -40, -40, 0};
    expect_counting(LOAD(.terrain = put_palette("a.png", light, darker), .raster = greys), -40,
                    240);
    expect_counting(LOAD(.terrain = put_palette("a.bmp", light, darker), .raster = greys), -40,
                    240);
    put_palette("b.png", (GDALColorEntry){1, 134, 160, 0}, (GDALColorEntry){0, 0, 10, 0});
    expect_counting(LOAD(.terrain = "b.png", .raster.cell = {1, 1}), 1, 0);
    put_palette("c.png", light, (GDALColorEntry){-30, 0, 0, 0});
    EXPECT_SAYS(REFUSAL(.terrain = "c.png", .raster = greys), "in colour, with a palette");
}

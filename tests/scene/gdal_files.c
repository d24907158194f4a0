#include "gdal_files.h"

#include <cpl_conv.h>
#include <gdal_utils.h>
#include <ogr_srs_api.h>

const char *put_raster(const char *name, sample_raster raster) {
    GDALAllRegister();
    int bands = raster.bands ? raster.bands : 1;
    GDALDatasetH source =
        GDALCreate(GDALGetDriverByName("MEM"), "", 3, 2, bands, raster.type, NULL);
    cr_assert_eq(GDALDatasetRasterIO(source, GF_Write, 0, 0, 3, 2, raster.values, 3, 2, GDT_Float64,
                                     bands, NULL, 0, 0, 0),
                 CE_None);
    GDALRasterBandH band = GDALGetRasterBand(source, 1);
    if (raster.place[1] != 0) GDALSetGeoTransform(source, raster.place);
    if (raster.no_data != 0) GDALSetRasterNoDataValue(band, raster.no_data);
    if (raster.scale != 0)
        GDALSetRasterScale(band, raster.scale), GDALSetRasterOffset(band, raster.offset);
    if (raster.unit) GDALSetRasterUnitType(band, raster.unit);
    OGRSpatialReferenceH system = OSRNewSpatialReference(NULL);
    if (raster.system && OSRSetFromUserInput(system, raster.system) == OGRERR_NONE)
        GDALSetSpatialRef(source, system);
    OSRRelease(system);
    GDALClose(GDALCreateCopy(GDALGetDriverByName(raster.driver ? raster.driver : "GTiff"), name,
                             source, 0, NULL, NULL, NULL));
    GDALClose(source);
    return name;
}

void expect_counting(const hd_scene *scene, double scale, double offset) {
    cr_assert(scene->terrain.columns == 3 && scene->terrain.rows == 2);
    for (int i = 0; i < 6; i++)
        EXPECT_NEAR(scene->terrain.heights[i], offset + scale * (i + 1), 1e-4);
}

const char *put_converted(const char *name, const char *source, const char *driver,
                          const char *system) {
    GDALAllRegister();
    CPLPushErrorHandler(CPLQuietErrorHandler); // A shapefile warns of each name that it cuts.
    GDALDatasetH original = GDALOpenEx(source, GDAL_OF_VECTOR, NULL, NULL, NULL);
    cr_assert(original, "%s", CPLGetLastErrorMsg());
    GDALVectorTranslateOptions *options = GDALVectorTranslateOptionsNew(
        (char *[]){"-f", (char *)driver, system ? "-t_srs" : NULL, (char *)system, NULL}, NULL);
    GDALDatasetH copy = GDALVectorTranslate(name, NULL, 1, &original, options, NULL);
    cr_assert(copy, "%s", CPLGetLastErrorMsg());
    GDALClose(copy);
    GDALVectorTranslateOptionsFree(options);
    GDALClose(original);
    CPLPopErrorHandler();
    return name;
}

void put_packed(const char *packed, const char *source) {
    cr_assert_eq(CPLCopyFile(packed, source), 0, "%s", packed);
}

// Reads a raster of heights through GDAL.
#include "readers.h"

#include <gdal.h>
#include <math.h>

static hd_status read_dataset(loader *load, GDALDatasetH dataset) {
    int columns = GDALGetRasterXSize(dataset), rows = GDALGetRasterYSize(dataset);
    double place[6];
    if (GDALGetRasterCount(dataset) < 1 || GDALGetGeoTransform(dataset, place) != CE_None ||
        place[2] != 0 || place[4] != 0 || place[5] >= 0)
        return FAIL(load->error, HD_ERROR_FORMAT, "%s: not a north-up grid", load->desc->terrain);
    size_t count = (size_t)columns * (size_t)rows;
    float *heights = hd_store_allocate(load->store, count, sizeof *heights);
    if (!heights) return OUT_OF_MEMORY(load->error);
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    if (GDALRasterIO(band, GF_Read, 0, 0, columns, rows, heights + count - columns, columns, rows,
                     GDT_Float32, 4, -4 * columns) != CE_None)
        return FAIL(load->error, HD_ERROR_FORMAT, "%s", CPLGetLastErrorMsg());
    int has_no_data;
    float no_data = (float)GDALGetRasterNoDataValue(band, &has_no_data);
    for (size_t i = 0; has_no_data && i < count; i++)
        if (heights[i] == no_data) heights[i] = NAN;
    load->scene->terrain =
        (hd_terrain){.heights = heights,
                     .columns = (uint32_t)columns,
                     .rows = (uint32_t)rows,
                     .cell = {place[1], -place[5]},
                     .origin = {place[0] + place[1] / 2, place[3] + place[5] * (rows - 0.5)}};
    return HD_OK;
}

hd_status hd_read_terrain(loader *load) {
    GDALAllRegister();
    const char *const drivers[] = {"GTiff", "AAIGrid", NULL};
    GDALDatasetH dataset = GDALOpenEx(load->desc->terrain, GDAL_OF_RASTER, drivers, NULL, NULL);
    if (!dataset) return FAIL(load->error, HD_ERROR_FILE, "%s: cannot open", load->desc->terrain);
    hd_status status = read_dataset(load, dataset);
    GDALClose(dataset);
    return status;
}

// Reads a raster of heights: unpacks it, opens it, and lays its grid out in the scene.
#include "scene/georeference.h"
#include "scene/raster/band.h"
#include "scene/raster/formats.h"
#include "scene/readers.h"
#include "scene/text.h"

#include <math.h>

// A grid with cells finer than this that names no system, and fits the globe, is in degrees.
#define MAX_DEGREE_CELL 0.01

// GDAL holds a whole block in memory, of all bands. A file may declare one larger than itself.
#define MAX_BLOCK_SAMPLES (4.0 * HD_SCENE_MAX_SAMPLES)

typedef struct raster {
    loader *load;
    const char *path;
    gdal_file source;
    height_band heights;
    size_t text_values; // How many an ESRI grid holds, or SIZE_MAX for any other file.
    // Each of these is for the file's x, and then its y.
    int size[2];
    double first[2], step[2];    // The outer corner of the first pixel, and from each to the next.
    OGRSpatialReferenceH system; // Of those. Null if they are taken as metres.
} raster;

static hd_status check_size(const raster *file) {
    GDALDatasetH dataset = file->source.dataset;
    hd_error *error = file->load->error;
    if (GDALGetRasterCount(dataset) < 1)
        return FAIL(error, HD_ERROR_FORMAT,
                    "%s: holds several rasters or none; copy one out with gdal_translate",
                    file->path);
    TRY(hd_raster_check_size(file->load, file->size[0], file->size[1]));
    int block[2];
    GDALGetBlockSize(GDALGetRasterBand(dataset, 1), &block[0], &block[1]);
    if ((double)block[0] * block[1] * GDALGetRasterCount(dataset) > MAX_BLOCK_SAMPLES)
        return FAIL(error, HD_ERROR_LIMIT,
                    "%s: its blocks of %d x %d samples in %d bands are too large; copy its first "
                    "band out with gdal_translate",
                    file->path, block[0], block[1], GDALGetRasterCount(dataset));
    if (file->text_values == SIZE_MAX ||
        file->text_values == (size_t)file->size[0] * (size_t)file->size[1])
        return HD_OK;
    return FAIL(
        error, HD_ERROR_FORMAT,
        "%s: holds %zu values, and its header says %d x %d: it is truncated or misdescribed",
        file->path, file->text_values, file->size[0], file->size[1]);
}

// A file with no position has its first row in the north, and its last at y = 0.
static hd_status read_position(raster *file) {
    double affine[6];
    file->heights.placed = GDALGetGeoTransform(file->source.dataset, affine) == CE_None;
    if (!file->heights.placed) {
        file->step[0] = 1, file->step[1] = -1;
        file->first[1] = file->size[1] - 1;
        return HD_OK;
    }
    if (affine[2] != 0 || affine[4] != 0)
        return FAIL(file->load->error, HD_ERROR_FORMAT,
                    "%s: the grid is rotated, and terrain must run east and north; turn it with "
                    "gdalwarp",
                    file->path);
    file->step[0] = affine[1], file->step[1] = affine[5];
    file->first[0] = affine[0], file->first[1] = affine[3];
    // GDAL gives Terragen's northern row first, but says that its rows run north.
    if (hd_has_driver(file->source.dataset, "Terragen") && file->step[1] > 0) {
        file->first[1] += file->size[1] * file->step[1];
        file->step[1] = -file->step[1];
    }
    return HD_OK;
}

// Takes the file's coordinate system, or that of --crs, or degrees if the grid can be nothing else.
static hd_status choose_system(raster *file) {
    if (!file->heights.placed || file->load->desc->raster.cell[0] > 0) return HD_OK;
    OGRSpatialReferenceH named = GDALGetSpatialRef(file->source.dataset);
    if (named &&
        (OSRIsProjected(named) || OSRIsGeographic(named) || OSRGetLinearUnits(named, NULL) != 1)) {
        file->system = OSRClone(named);
        return HD_OK;
    }
    TRY(hd_flagged_system(file->load, &file->system));
    if (!file->system && fabs(file->step[0]) < MAX_DEGREE_CELL && fabs(file->first[0]) <= 360 &&
        fabs(file->first[1]) <= 90.5) {
        hd_loader_warn(file->load,
                       "%s: names no coordinate system, and cells of %g were taken as degrees; if "
                       "they are metres, give --cell-size",
                       file->path, fabs(file->step[0]));
        file->system = hd_degrees_system();
    }
    return HD_OK;
}

// The box round the centres of the pixels, in the file's coordinates.
static hd_box extent_of(const raster *file) {
    hd_box extent = {0};
    double half = file->heights.placed ? 0.5 : 0;
    for (int axis = 0; axis < 2; axis++) {
        double first = file->first[axis] + file->step[axis] * half;
        double last = file->first[axis] + file->step[axis] * (file->size[axis] - 1 + half);
        extent.min[axis] = file->step[axis] > 0 ? first : last;
        extent.max[axis] = file->step[axis] > 0 ? last : first;
    }
    return extent;
}

// Ties the scene to the file's system, and gives the map from that to the scene.
static hd_status georeference_raster(const raster *file, georeference *place) {
    loader *load = file->load;
    *place = (georeference){.scale = {1, 1}};
    if (!file->system) return HD_OK;
    hd_box extent = extent_of(file);
    double latitude = (extent.min[1] + extent.max[1]) / 2;
    char *unit = NULL;
    if (!OSRIsGeographic(file->system))
        OSRGetLinearUnits(file->system, &unit);
    else if (!(fabs(latitude * OSRGetAngularUnits(file->system, &unit)) < 90 * RADIANS_PER_DEGREE))
        return FAIL(load->error, HD_ERROR_FORMAT,
                    "%s: is said to be in degrees, but lies at latitude %g", file->path, latitude);
    load->scene->notes.level_unit = hd_store_format(load->store, "%s", unit ? unit : "unknown");
    TRY(hd_set_georeference(load, file->path, file->system, &extent));
    *place = load->store->place;
    return HD_OK;
}

// Fills the terrain's cell and origin, in metres.
static hd_status lay_out(const raster *file, const georeference *place) {
    hd_terrain *terrain = &file->load->scene->terrain;
    const double *flagged = file->load->desc->raster.cell;
    hd_box corners = extent_of(file);
    hd_georeference_point(place, corners.min);
    hd_georeference_point(place, corners.max);
    for (int axis = 0; axis < 2; axis++) {
        int from = axis ^ place->transposed;
        terrain->cell[axis] =
            flagged[axis] > 0 ? flagged[axis] : fabs(file->step[from] * place->scale[axis]);
        terrain->origin[axis] = fmin(corners.min[axis], corners.max[axis]) + 0.0; // Never -0.
        double far = terrain->origin[axis] + terrain->cell[axis] * file->size[from];
        if (!(terrain->cell[axis] > 0 && fabs(terrain->origin[axis]) <= HD_MAX_COORDINATE &&
              fabs(far) <= HD_MAX_COORDINATE))
            return FAIL(file->load->error, HD_ERROR_FORMAT,
                        "%s: cells of %g from %g are empty, not finite or past the limit of 1e9 m",
                        file->path, terrain->cell[axis], terrain->origin[axis]);
    }
    return HD_OK;
}

// The terrain's rows run east, from the south. The file's may run any of the eight ways.
static hd_status read_heights(raster *file, const georeference *place, float *heights) {
    ptrdiff_t strides[2]; // In `heights`, for a step along the file's x and along its y.
    for (int axis = 0; axis < 2; axis++) {
        int from = axis ^ place->transposed;
        ptrdiff_t stride = axis == 0 ? 1 : (ptrdiff_t)file->load->scene->terrain.columns;
        bool backward = file->step[from] * place->scale[axis] < 0;
        strides[from] = backward ? -stride : stride;
        if (backward) heights += stride * (file->size[from] - 1);
    }
    for (int row = 0; row < file->size[1]; row++) {
        TRY(hd_read_height_row(&file->heights, row, heights + row * strides[1], strides[0]));
        hd_loader_progress(file->load, file->path, (row + 1.0) / file->size[1]);
    }
    hd_raster_warn_of_marks(file->load, &file->heights.decoder);
    return HD_OK;
}

static hd_status read_dataset(raster *file) {
    loader *load = file->load;
    GDALDatasetH dataset = file->heights.dataset = file->source.dataset;
    file->size[0] = GDALGetRasterXSize(dataset), file->size[1] = GDALGetRasterYSize(dataset);
    TRY(check_size(file));
    TRY(hd_check_whole(load, dataset));
    TRY(read_position(file));
    TRY(choose_system(file));
    file->heights.system = file->system ? file->system : GDALGetSpatialRef(dataset);
    TRY(hd_open_height_band(&file->heights));
    georeference place;
    TRY(georeference_raster(file, &place));
    float *heights;
    TRY(hd_raster_allocate(load, file->size[place.transposed], file->size[!place.transposed],
                           &heights));
    TRY(lay_out(file, &place));
    load->scene->notes.format = hd_store_format(
        load->store, "%s, %s",
        file->heights.from_exr ? "OpenEXR" : GDALGetDriverLongName(GDALGetDatasetDriver(dataset)),
        file->heights.form.signed_bytes
            ? "Int8"
            : GDALGetDataTypeName(GDALGetRasterDataType(file->heights.band)));
    return read_heights(file, &place, heights);
}

static hd_status read_file(raster *file) {
    loader *load = file->load;
    gdal_file *source = &file->source;
    if (hd_has_extension(file->path, ".zip")) TRY(hd_unzip_raster(load, source));
    const char *name = source->member ? source->member : file->path;
    bool raw = load->desc->raster.size[0] ||
               hd_has_any_extension(name, (const char *[]){".raw", ".r16", ".r32", NULL});
    bool text = hd_has_any_extension(name, (const char *[]){".asc", ".txt", NULL});
    file->heights.from_exr = hd_has_extension(name, ".exr");
    if ((raw || text || file->heights.from_exr) && !source->member)
        TRY(hd_read_bytes(file->path, &source->bytes, load->error));
    if (raw) return hd_read_raw_terrain(load, name, &source->bytes);
    if (text) TRY(hd_decode_text(load, file->path, &source->bytes, NULL));
    if (text && hd_is_esri_grid(&source->bytes))
        TRY(hd_clean_esri_grid(load, &source->bytes, &file->text_values));
    TRY(file->heights.from_exr ? hd_decode_exr(load, source)
                               : hd_open_dataset(file->path, GDAL_OF_RASTER, source, load->error));
    return read_dataset(file);
}

hd_status hd_read_terrain(loader *load) {
    raster file = {
        .load = load, .path = load->desc->terrain, .heights.load = load, .text_values = SIZE_MAX};
    hd_status status = read_file(&file);
    if (file.system) OSRRelease(file.system);
    free(file.heights.row);
    hd_close_dataset(&file.source);
    return status;
}

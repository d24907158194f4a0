// Reads a raster of heights through GDAL.
#include "scene/raster/raster.h"

#include "scene/crs.h"
#include "scene/offline.h"
#include "scene/readers.h"

#include <cpl_string.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

// Deflate packs a flat raster to about 1,000 samples a byte. A file that claims more, and claims
// enough to cost a noticeable time, cannot hold what it declares.
#define MAX_SAMPLES_PER_BYTE 2048.0
#define ALWAYS_READ_SAMPLES 0x1p22

#define MAX_HEIGHT 1e6 // A sample beyond this is a mark for no data, declared or not.
#define MAX_DEGREE_CELL                                                                            \
    0.01 // A grid this fine that names no system, and fits the globe, is in degrees.

typedef struct raster {
    loader *load;
    const char *path;
    GDALDatasetH dataset;
    GDALRasterBandH band;
    int columns, rows;
    bool placed;     // The file says where it lies...
    double place[6]; // ...in GDAL's terms.
    OGRSpatialReferenceH system;
    bool coloured;    // It has red, green and blue...
    bool terrain_rgb; // ...which together spell each height.
    bool counted;     // It is text...
    size_t values;    // ...and holds this many values.
    height_encoding map;
    size_t
        undeclared; // Samples that hold a usual mark for no data, which the file does not declare.
} raster;

static hd_status check_size(const raster *file) {
    struct stat facts;
    int block[2];
    GDALGetBlockSize(file->band, &block[0], &block[1]);
    double samples = fmax((double)file->columns * file->rows,
                          (double)block[0] * block[1] * GDALGetRasterCount(file->dataset));
    if (samples <= ALWAYS_READ_SAMPLES || stat(file->path, &facts) != 0 ||
        samples <= MAX_SAMPLES_PER_BYTE * (double)facts.st_size)
        return HD_OK;
    return FAIL(file->load->error, HD_ERROR_LIMIT,
                "%s: declares %d x %d samples, in blocks of %d x %d, which is too large for a file "
                "of %lld bytes: the limit is %.0f samples a byte",
                file->path, file->columns, file->rows, block[0], block[1], (long long)facts.st_size,
                MAX_SAMPLES_PER_BYTE);
}

// Takes the file's coordinate system, or that of --crs, or degrees if the grid can be nothing else.
static hd_status choose_system(raster *file) {
    if (!file->placed || file->load->desc->raster.cell[0] > 0) return HD_OK;
    OGRSpatialReferenceH named = GDALGetSpatialRef(file->dataset);
    if (named &&
        (OSRIsProjected(named) || OSRIsGeographic(named) || OSRGetLinearUnits(named, NULL) != 1)) {
        file->system = OSRClone(named);
        return HD_OK;
    }
    TRY(hd_flagged_system(file->load, &file->system));
    const double *place = file->place;
    if (!file->system && fabs(place[1]) < MAX_DEGREE_CELL && fabs(place[0]) <= 360 &&
        fabs(place[3]) <= 90.5) {
        hd_loader_warn(file->load,
                       "%s: names no coordinate system, and cells of %g were taken as degrees; if "
                       "they are metres, give --cell-size",
                       file->path, fabs(place[1]));
        file->system = hd_degrees_system();
    }
    return HD_OK;
}

// Fills the terrain's cell and origin, in metres.
static hd_status lay_out(raster *file) {
    loader *load = file->load;
    hd_terrain *terrain = &load->scene->terrain;
    const double *place = file->place, *flagged = load->desc->raster.cell;
    double cell[2] = {fabs(place[1]), fabs(place[5])}, corner[2] = {0, 0};
    if (file->placed) {
        corner[0] = place[0] + place[1] * (place[1] > 0 ? 0.5 : file->columns - 0.5);
        corner[1] = place[3] + place[5] * (place[5] > 0 ? 0.5 : file->rows - 0.5);
    }
    georeference to_metres = {.scale = {1, 1}};
    if (file->system) {
        double latitude = corner[1] + cell[1] * (file->rows - 1) / 2;
        char *unit = NULL;
        if (!OSRIsGeographic(file->system))
            OSRGetLinearUnits(file->system, &unit);
        else if (!(fabs(latitude * OSRGetAngularUnits(file->system, &unit)) <
                   90 * RADIANS_PER_DEGREE))
            return FAIL(load->error, HD_ERROR_FORMAT,
                        "%s: is said to be in degrees, but lies at latitude %g", file->path,
                        latitude);
        load->scene->notes.level_unit = hd_store_format(load->store, "%s", unit ? unit : "unknown");
        TRY(hd_place_scene(load, file->system, corner, latitude));
        to_metres = load->store->place;
    }
    for (int axis = 0; axis < 2; axis++) {
        terrain->cell[axis] =
            flagged[axis] > 0 ? flagged[axis] : cell[axis] * to_metres.scale[axis];
        terrain->origin[axis] = (corner[axis] - to_metres.offset[axis]) * to_metres.scale[axis];
        double far =
            terrain->origin[axis] + terrain->cell[axis] * (axis ? file->rows : file->columns);
        if (!(terrain->cell[axis] > 0 && fabs(terrain->origin[axis]) <= HD_MAX_COORDINATE &&
              fabs(far) <= HD_MAX_COORDINATE))
            return FAIL(load->error, HD_ERROR_FORMAT,
                        "%s: cells of %g from %g are empty, not finite or past the limit of 1e9 m",
                        file->path, terrain->cell[axis], terrain->origin[axis]);
    }
    return HD_OK;
}

// Metres for each unit of height that a band names. Zero if the name is not known.
static double metres_per_unit(const char *name) {
    static const struct {
        double metres;
        const char *names[7];
    } units[] = {
        {1, {"m", "metre", "meter", "metres", "meters"}},
        {METRES_PER_FOOT, {"ft", "foot", "feet", "international foot"}},
        {1200.0 / 3937, {"US survey foot", "US survey feet", "ftUS", "us-ft", "Foot_US"}},
        {0.1, {"dm", "decimetre", "decimeter"}},
        {0.01, {"cm", "centimetre", "centimeter"}},
        {0.001, {"mm", "millimetre", "millimeter"}},
        {1000, {"km", "kilometre", "kilometer"}},
    };
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (CSLFindString((CSLConstList)units[i].names, name) >= 0) return units[i].metres;
    return 0;
}

static hd_status take_stated_heights(raster *file) {
    loader *load = file->load;
    char *unit = (char *)GDALGetRasterUnitType(file->band);
    double metres = metres_per_unit(unit);
    OGRSpatialReferenceH system = file->system ? file->system : GDALGetSpatialRef(file->dataset);
    if (metres == 0 && system && OSRIsVertical(system)) {
        metres = OSRGetTargetLinearUnits(system, "VERT_CS", &unit);
    } else if (metres == 0 && *unit) {
        hd_loader_warn(load,
                       "%s: the unit of height \"%s\" is not known, and was taken as metres; "
                       "--height-scale overrides that",
                       file->path, unit);
    } else if (metres == 0 && system && !OSRIsGeographic(system) &&
               OSRGetLinearUnits(system, NULL) != 1) {
        metres = OSRGetLinearUnits(system, &unit);
        hd_loader_warn(load,
                       "%s: heights name no unit, and were taken in the grid's own (%s); if "
                       "they are metres, give --height-scale 1",
                       file->path, unit);
    }
    if (metres == 0) metres = 1;
    double scale = GDALGetRasterScale(file->band, NULL),
           offset = GDALGetRasterOffset(file->band, NULL);
    file->map = (height_encoding){scale * metres, offset * metres};
    const char *name = metres == 1 || !unit ? "metre" : unit;
    load->scene->notes.height_unit =
        scale == 1 && offset == 0
            ? hd_store_format(load->store, "%s", name)
            : hd_store_format(load->store, "%s, with scale %g and offset %g", name, scale, offset);
    return HD_OK;
}

// Between 3 km under the sea and the highest peak, Terrain-RGB's red is 1 or 2.
static bool looks_like_terrain_rgb(const raster *file) {
    double range[2] = {0, 0};
    GDALComputeRasterMinMax(file->band, false, range);
    return range[0] >= 1 && range[1] <= 2;
}

// Pictures hold shades, which only the user can turn into heights.
static bool holds_shades(const raster *file) {
    if (GDALGetRasterScale(file->band, NULL) != 1 || GDALGetRasterOffset(file->band, NULL) != 0)
        return false;
    static const char *const pictures[] = {"PNG", "BMP", "PNM", "JPEG", NULL};
    const char *driver = GDALGetDriverShortName(GDALGetDatasetDriver(file->dataset));
    return file->coloured || CSLFindString((CSLConstList)pictures, driver) >= 0 ||
           (!file->placed && !GDALDataTypeIsSigned(GDALGetRasterDataType(file->band)));
}

static hd_status choose_heights(raster *file) {
    loader *load = file->load;
    const hd_raster_options *options = &load->desc->raster;
    GDALDataType type = GDALGetRasterDataType(file->band);
    bool flagged = hd_raster_heights_flagged(options), bytes = file->coloured && type == GDT_Byte;
    if (options->terrain_rgb && !bytes)
        return FAIL(load->error, HD_ERROR_FORMAT,
                    "%s: --terrain-rgb needs red, green and blue of 8 bits", file->path);
    if (GDALDataTypeIsComplex(type) ||
        GDALGetRasterColorInterpretation(file->band) == GCI_PaletteIndex)
        return FAIL(load->error, HD_ERROR_FORMAT,
                    "%s: holds a palette or complex numbers, not heights; save it as greys",
                    file->path);
    file->terrain_rgb = options->terrain_rgb || (bytes && !flagged && looks_like_terrain_rgb(file));
    TRY(hd_raster_require_flags(load, !file->placed, !file->terrain_rgb && holds_shades(file)));
    if (file->terrain_rgb) {
        file->map = (height_encoding){0.1, -10000};
        load->scene->notes.height_unit = "Terrain-RGB";
        return HD_OK;
    }
    if (!flagged) return take_stated_heights(file);
    if (GDALDataTypeIsFloating(type)) return hd_raster_flagged_heights(load, 0, 1, &file->map);
    const char *bits = GDALGetMetadataItem(file->band, "NBITS", "IMAGE_STRUCTURE");
    double values = exp2(bits ? strtod(bits, NULL) : GDALGetDataTypeSizeBits(type));
    double least = GDALDataTypeIsSigned(type) ? -values / 2 : 0;
    return hd_raster_flagged_heights(load, least, least + values - 1, &file->map);
}

// Reads a row of each colour and of the mask into `values`, and leaves one value for each sample.
static hd_status read_values(const raster *file, int row, double *values) {
    size_t columns = (size_t)file->columns;
    bool masked = !(GDALGetMaskFlags(file->band) & GMF_ALL_VALID) &&
                  !(file->coloured && GDALGetMaskFlags(file->band) == GMF_NODATA);
    GDALRasterBandH bands[] = {file->band,
                               file->coloured ? GDALGetRasterBand(file->dataset, 2) : NULL,
                               file->coloured ? GDALGetRasterBand(file->dataset, 3) : NULL,
                               masked ? GDALGetMaskBand(file->band) : NULL};
    for (size_t i = 0; i < COUNT_OF(bands); i++)
        if (bands[i] &&
            GDALRasterIO(bands[i], GF_Read, 0, row, file->columns, 1, values + i * columns,
                         file->columns, 1, GDT_Float64, 0, 0) != CE_None)
            return FAIL(file->load->error, HD_ERROR_FORMAT,
                        "%s: truncated or damaged at row %d: %s", file->path, row + 1,
                        hd_gdal_complaint("it cannot be read"));
    const double *green = values + columns, *blue = green + columns, *mask = blue + columns;
    for (size_t i = 0; i < columns; i++) {
        if (masked && mask[i] == 0)
            values[i] = NAN;
        else if (file->terrain_rgb)
            values[i] = values[i] * 65536 + green[i] * 256 + blue[i];
        else if (file->coloured && (values[i] != green[i] || values[i] != blue[i]))
            return FAIL(file->load->error, HD_ERROR_FORMAT,
                        "%s: is in colour, not greys; if it is Terrain-RGB, give --terrain-rgb "
                        "and no height range",
                        file->path);
    }
    return HD_OK;
}

static float to_height(raster *file, double value) {
    if (isnan(value)) return NAN;
    double height = file->map.offset + file->map.scale * value;
    bool usual_mark = file->map.scale == 1 && file->map.offset == 0 &&
                      (value == -9999 || value == -32767 || value == -32768);
    if (fabs(height) <= MAX_HEIGHT && !usual_mark) return (float)height;
    file->undeclared++;
    return NAN;
}

static hd_status read_heights(raster *file, float *heights) {
    size_t columns = (size_t)file->columns;
    double *values = calloc(4 * columns, sizeof *values);
    if (!values) return OUT_OF_MEMORY(file->load->error);
    bool runs_north = file->placed && file->place[5] > 0,
         runs_west = file->placed && file->place[1] < 0;
    hd_status status = HD_OK;
    for (int row = 0; row < file->rows && status == HD_OK; row++) {
        status = read_values(file, row, values);
        float *out = heights + (size_t)(runs_north ? row : file->rows - 1 - row) * columns;
        for (size_t i = 0; i < columns; i++)
            out[runs_west ? columns - 1 - i : i] = to_height(file, values[i]);
    }
    free(values);
    if (status == HD_OK && file->undeclared > 0)
        hd_loader_warn(file->load,
                       "%s: %zu samples hold a mark for no data, such as -9999, that the "
                       "file does not declare; they are holes",
                       file->path, file->undeclared);
    return status;
}

static hd_status read_dataset(raster *file) {
    loader *load = file->load;
    if (GDALGetRasterCount(file->dataset) < 1)
        return FAIL(load->error, HD_ERROR_FORMAT,
                    "%s: holds several rasters or none; copy one out with gdal_translate",
                    file->path);
    file->band = GDALGetRasterBand(file->dataset, 1);
    file->columns = GDALGetRasterXSize(file->dataset),
    file->rows = GDALGetRasterYSize(file->dataset);
    file->coloured = GDALGetRasterCount(file->dataset) >= 3 &&
                     (GDALGetRasterColorInterpretation(file->band) == GCI_RedBand ||
                      load->desc->raster.terrain_rgb);
    file->placed = GDALGetGeoTransform(file->dataset, file->place) == CE_None;
    if (file->placed && (file->place[2] != 0 || file->place[4] != 0))
        return FAIL(load->error, HD_ERROR_FORMAT,
                    "%s: the grid is rotated, and terrain must run east and north; turn it with "
                    "gdalwarp",
                    file->path);
    TRY(check_size(file));
    if (file->counted && file->values != (size_t)file->columns * (size_t)file->rows)
        return FAIL(
            load->error, HD_ERROR_FORMAT,
            "%s: holds %zu values, and its header says %d x %d: it is truncated or misdescribed",
            file->path, file->values, file->columns, file->rows);
    float *heights;
    TRY(hd_raster_allocate(load, file->columns, file->rows, &heights));
    TRY(choose_system(file));
    TRY(choose_heights(file));
    TRY(lay_out(file));
    load->scene->notes.format = hd_store_format(
        load->store, "%s, %s", GDALGetDriverLongName(GDALGetDatasetDriver(file->dataset)),
        GDALGetDataTypeName(GDALGetRasterDataType(file->band)));
    return read_heights(file, heights);
}

static hd_status open_raster(raster *file, gdal_file *source) {
    loader *load = file->load;
    if (hd_has_extension(file->path, ".asc") || hd_has_extension(file->path, ".txt")) {
        TRY(hd_read_text(load, file->path, &source->text, NULL));
        file->counted = hd_is_esri_grid(&source->text);
        if (file->counted) TRY(hd_clean_esri_grid(load, &source->text, &file->values));
    }
    TRY(hd_open_dataset(file->path, GDAL_OF_RASTER, source, load->error));
    file->dataset = source->dataset;
    return HD_OK;
}

hd_status hd_read_terrain(loader *load) {
    const char *path = load->desc->terrain;
    if (load->desc->raster.size[0] || hd_has_extension(path, ".raw") ||
        hd_has_extension(path, ".r16") || hd_has_extension(path, ".r32"))
        return hd_read_raw_terrain(load);
    raster file = {.load = load, .path = path};
    gdal_file source = {0};
    hd_status status = open_raster(&file, &source);
    if (status == HD_OK) status = read_dataset(&file);
    if (file.system) OSRRelease(file.system);
    hd_close_dataset(&source);
    return status;
}

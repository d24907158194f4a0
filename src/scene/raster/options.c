#include "scene/raster/options.h"

#include "scene/units.h"

#include <math.h>

#define MAX_HEIGHT 1e6 // A sample beyond this is a mark for no data, declared or not.

hd_status hd_raster_check_size(const loader *load, double columns, double rows) {
    const char *path = load->desc->terrain;
    if (columns < 2 || rows < 2)
        return FAIL(load->error, HD_ERROR_FORMAT,
                    "%s: %.0f x %.0f samples make no cell; a terrain needs at least 2 x 2", path,
                    columns, rows);
    if (columns * rows > HD_SCENE_MAX_SAMPLES || columns > HD_MAX_TERRAIN_SIDE ||
        rows > HD_MAX_TERRAIN_SIDE)
        return FAIL(load->error, HD_ERROR_LIMIT,
                    "%s: %.0f x %.0f samples are too large: the limit is %u in all and %u a side; "
                    "crop or resample it with gdal_translate",
                    path, columns, rows, HD_SCENE_MAX_SAMPLES, HD_MAX_TERRAIN_SIDE);
    return HD_OK;
}

hd_status hd_raster_allocate(loader *load, double columns, double rows, float **heights) {
    TRY(hd_raster_check_size(load, columns, rows));
    *heights = hd_store_allocate(load->store, (size_t)(columns * rows), sizeof **heights);
    if (!*heights) return OUT_OF_MEMORY(load->error);
    load->scene->terrain =
        (hd_terrain){.heights = *heights, .columns = (uint32_t)columns, .rows = (uint32_t)rows};
    return HD_OK;
}

bool hd_raster_heights_flagged(const hd_raster_options *options) {
    return options->height_scale != 0 || options->height_range[0] != options->height_range[1];
}

hd_status hd_raster_flagged_heights(loader *load, double least, double greatest,
                                    height_encoding *encoding) {
    const hd_raster_options *options = &load->desc->raster;
    *encoding = (height_encoding){options->height_scale, options->height_offset};
    if (encoding->scale == 0) {
        encoding->scale =
            (options->height_range[1] - options->height_range[0]) / (greatest - least);
        encoding->offset = options->height_range[0] - least * encoding->scale;
    }
    load->scene->notes.height_unit = hd_store_format(load->store, "steps of %.6g m from %.6g m",
                                                     encoding->scale, encoding->offset);
    return load->scene->notes.height_unit ? HD_OK : OUT_OF_MEMORY(load->error);
}

hd_status hd_raster_require_flags(const loader *load, bool needs_cell, bool needs_heights) {
    const hd_raster_options *options = &load->desc->raster;
    needs_cell = needs_cell && !(options->cell[0] > 0 && options->cell[1] > 0);
    needs_heights = needs_heights && !hd_raster_heights_flagged(options);
    if (!needs_cell && !needs_heights) return HD_OK;
    const char *both = needs_cell && needs_heights ? " and " : "";
    return FAIL(load->error, HD_ERROR_ARGUMENT, "%s: the file leaves out %s%s%s; give %s%s%s",
                load->desc->terrain, needs_cell ? "its cell size" : "", both,
                needs_heights ? "its height range" : "", needs_cell ? "--cell-size METRES" : "",
                both, needs_heights ? "--height-range LOW,HIGH" : "");
}

float hd_raster_height(height_decoder *decoder, double value) {
    if (isnan(value)) return NAN;
    double height = decoder->encoding.offset + decoder->encoding.scale * value;
    bool marked = value < 0 && !decoder->every_value_counts && hd_is_no_data_mark(value);
    if (fabs(height) <= MAX_HEIGHT && !marked) return (float)height;
    decoder->undeclared++;
    return NAN;
}

void hd_raster_warn_of_marks(const loader *load, const height_decoder *decoder) {
    if (decoder->undeclared > 0)
        hd_loader_warn(load,
                       "%s: %zu samples hold a mark for no data, such as -9999, that the file does "
                       "not declare; they are holes",
                       load->desc->terrain, decoder->undeclared);
}

// Reads the headerless heightmaps of game tools: .raw, .r16 and .r32.
#include "scene/raster/formats.h"
#include "scene/raster/options.h"
#include "scene/text.h"

#include <math.h>
#include <string.h>

typedef struct raw_grid {
    const unsigned char *bytes;
    size_t columns, rows, width; // `width` is a sample's bytes: 1, 2, or 4 for a float.
} raw_grid;

static double sample_at(const raw_grid *grid, size_t index, bool big_endian) {
    const unsigned char *bytes = grid->bytes + index * grid->width;
    uint32_t bits = 0;
    for (size_t i = 0; i < grid->width; i++)
        bits = bits << 8 | bytes[big_endian ? i : grid->width - 1 - i];
    if (grid->width < 4) return bits;
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

// Ground is smooth, and read in the wrong order it is noise. The bytes tell, whatever their type:
// a sample's high byte differs less from its neighbour's than its low byte does.
static bool looks_big_endian(const raw_grid *grid) {
    uint64_t change[2] = {0, 0};
    size_t width = grid->width;
    for (size_t i = 1; i < grid->columns * grid->rows; i++) {
        const unsigned char *here = grid->bytes + i * width, *before = here - width;
        change[0] += (uint64_t)abs(here[0] - before[0]);
        change[1] += (uint64_t)abs(here[width - 1] - before[width - 1]);
    }
    // A byte that never changes tells nothing: it may be the padding of 8-bit data.
    return change[0] > 0 && change[0] < change[1];
}

static hd_status measure(const loader *load, const char *name, size_t size, raw_grid *grid) {
    const char *path = load->desc->terrain;
    const uint32_t *given = load->desc->raster.size;
    if (given[0] && given[1]) {
        uint64_t samples = (uint64_t)given[0] * given[1], width = size / samples;
        grid->columns = given[0], grid->rows = given[1], grid->width = (size_t)width;
        if (size % samples == 0 && (width == 1 || width == 2 || width == 4)) return HD_OK;
        return FAIL(load->error, HD_ERROR_FORMAT,
                    "%s: %zu bytes are not %u x %u samples of 8, 16 or 32 bits; check --raw-size",
                    path, size, given[0], given[1]);
    }
    grid->width = hd_has_extension(name, ".r32") ? 4 : 2;
    grid->columns = grid->rows = (size_t)round(sqrt((double)size / (double)grid->width));
    if (grid->columns * grid->rows * grid->width == size) return HD_OK;
    return FAIL(load->error, HD_ERROR_FORMAT,
                "%s: %zu bytes are not a square of %zu-bit samples; give --raw-size COLUMNS,ROWS",
                path, size, 8 * grid->width);
}

hd_status hd_read_raw_terrain(loader *load, const char *name, const char_list *bytes) {
    const hd_raster_options *options = &load->desc->raster;
    raw_grid grid = {.bytes = (const unsigned char *)bytes->items};
    TRY(measure(load, name, bytes->count, &grid));
    TRY(hd_raster_require_flags(load, true, true));
    height_decoder decoder = {0};
    double greatest = grid.width == 4 ? 1 : grid.width == 2 ? 65535 : 255;
    TRY(hd_raster_flagged_heights(load, 0, greatest, &decoder.encoding));
    float *heights;
    TRY(hd_raster_allocate(load, (double)grid.columns, (double)grid.rows, &heights));

    bool big_endian =
        options->byte_order ? strcmp(options->byte_order, "big") == 0 : looks_big_endian(&grid);
    if (big_endian && !options->byte_order)
        hd_loader_warn(load,
                       "%s: read as big-endian, which is smoother; --byte-order overrides that",
                       load->desc->terrain);
    for (size_t row = 0; row < grid.rows; row++)
        for (size_t i = 0; i < grid.columns; i++)
            heights[(grid.rows - 1 - row) * grid.columns + i] =
                hd_raster_height(&decoder, sample_at(&grid, row * grid.columns + i, big_endian));
    hd_raster_warn_of_marks(load, &decoder);
    memcpy(load->scene->terrain.cell, options->cell, sizeof options->cell);
    load->scene->notes.format = hd_store_format(load->store, "headerless, %zu-bit, %s-endian",
                                                8 * grid.width, big_endian ? "big" : "little");
    return HD_OK;
}

// Reading a user's height field, whatever its type, stride and order of rows.
#ifndef HD_GEOMETRY_HEIGHT_FIELD_H
#define HD_GEOMETRY_HEIGHT_FIELD_H

#include <hulldown/terrain.h>

#include <string.h>

// A terrain's arrays, as one rectangle.
static inline hd_terrain_edit hd_samples_of(const hd_terrain *terrain) {
    return (hd_terrain_edit){.columns = terrain->columns,
                             .rows = terrain->rows,
                             .heights = terrain->heights,
                             .row_stride = terrain->row_stride,
                             .holes = terrain->holes,
                             .heights16 = terrain->heights16,
                             .flip_rows = terrain->flip_rows};
}

static inline bool hd_has_heights(const hd_terrain_edit *samples) {
    return samples->heights || samples->heights16;
}

static inline size_t hd_given_sample_size(const hd_terrain_edit *samples) {
    return samples->heights ? sizeof(float) : sizeof(uint16_t);
}

// Columns and rows count from the rectangle's own first. A sample need not be aligned.
static inline const char *hd_sample_address(const hd_terrain_edit *samples, uint32_t column,
                                            uint32_t row) {
    size_t size = hd_given_sample_size(samples);
    size_t stride = samples->row_stride ? samples->row_stride : samples->columns * size;
    const char *first =
        samples->heights ? (const char *)samples->heights : (const char *)samples->heights16;
    return first + (samples->flip_rows ? samples->rows - 1 - row : row) * stride + column * size;
}

static inline float hd_sample_at(const hd_terrain_edit *samples, float height_scale,
                                 uint32_t column, uint32_t row) {
    const char *address = hd_sample_address(samples, column, row);
    if (samples->heights) {
        float height;
        memcpy(&height, address, sizeof height);
        return height;
    }
    uint16_t units;
    memcpy(&units, address, sizeof units);
    return (float)units * height_scale;
}

// For a rectangle that has `holes`.
static inline const bool *hd_holes_in_row(const hd_terrain_edit *samples, uint32_t row) {
    return samples->holes +
           (size_t)(samples->flip_rows ? samples->rows - 2 - row : row) * (samples->columns - 1);
}

#endif

// Reading the user's strided arrays of boxes and matrices, which need not be aligned.
#ifndef HD_WORLD_STRIDED_H
#define HD_WORLD_STRIDED_H

#include "base/error.h"

#include <hulldown/objects.h>

#include <math.h>
#include <string.h>

enum {
    HD_BOX_FLOATS = 6,
    HD_MOST_MATRIX_FLOATS = 16
};

// How far the last row of a 4 x 4 may stray from (0, 0, 0, 1), as after an inverse in floats.
#define HD_AFFINE_TOLERANCE 1e-5F

static inline hd_status hd_stride_check(const char *field, size_t stride, size_t size,
                                        hd_error *error) {
    if (stride == 0 || stride >= size) return HD_OK;
    return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s_stride is %zu bytes, but one value takes %zu",
                   field, stride, size);
}

static inline hd_status hd_matrix_layout_check(hd_matrix_layout layout, hd_error *error) {
    if ((unsigned)layout <= HD_MATRIX_COLUMNS_4X4) return HD_OK;
    return HD_FAIL(error, HD_ERROR_ARGUMENT, "matrix_layout is %d; expected an hd_matrix_layout",
                   (int)layout);
}

static inline size_t hd_matrix_floats(hd_matrix_layout layout) {
    return layout == HD_MATRIX_ROWS_4X4 || layout == HD_MATRIX_COLUMNS_4X4 ? 16 : 12;
}

static inline double hd_read_float(const char *floats, size_t index) {
    float value;
    memcpy(&value, floats + index * sizeof value, sizeof value);
    return value;
}

static inline double hd_read_double(const char *doubles, size_t index) {
    double value;
    memcpy(&value, doubles + index * sizeof value, sizeof value);
    return value;
}

// Value by value, which lets a compiler keep the box in registers.
static inline hd_box hd_read_box(const char *at) {
    return (hd_box){{hd_read_double(at, 0), hd_read_double(at, 1), hd_read_double(at, 2)},
                    {hd_read_double(at, 3), hd_read_double(at, 4), hd_read_double(at, 5)}};
}

static inline hd_box hd_read_float_box(const char *at) {
    return (hd_box){{hd_read_float(at, 0), hd_read_float(at, 1), hd_read_float(at, 2)},
                    {hd_read_float(at, 3), hd_read_float(at, 4), hd_read_float(at, 5)}};
}

// Gives whether the matrix is affine.
static inline bool hd_read_float_matrix(const char *at, hd_matrix_layout layout,
                                        hd_transform *transform) {
    // By layout: the floats from one row to the next, and from one column.
    static const uint8_t steps[][2] = {{4, 1}, {4, 1}, {1, 3}, {1, 4}};
    size_t row = steps[layout][0], column = steps[layout][1];
    bool affine = true;
    for (size_t i = 0; i < 4; i++) {
        for (size_t axis = 0; axis < 3; axis++) {
            transform->rows[axis][i] = hd_read_float(at, axis * row + i * column);
        }
        if (hd_matrix_floats(layout) < HD_MOST_MATRIX_FLOATS) continue;
        affine &= fabs(hd_read_float(at, 3 * row + i * column) - (i == 3)) <= HD_AFFINE_TOLERANCE;
    }
    return affine;
}

#endif

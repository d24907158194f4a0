#include "scene/ground.h"

#include "engine/box.h"

enum {
    SOURCE,
    HEIGHTS,
    CONTROL
};
enum {
    TERRAIN3D_HOLE = 1 << 2
};

/// Keeps an image's pixels in `holder`. Null if there are fewer than `size` bytes.
static const void *hold_pixels(gd_variant *holder, gd_object image, size_t size) {
    gd_packed bytes = gd_Image_get_data(image);
    *holder = gd_wrap(GD_TYPE(PACKED_BYTE_ARRAY), &bytes);
    bool enough = (size_t)gd_PackedByteArray_size(&bytes) >= size;
    const void *pixels = enough ? gd.packed_byte_array_operator_index_const(&bytes, 0) : NULL;
    GD_FREE(PACKED_BYTE_ARRAY, &bytes);
    return pixels;
}

bool patch_read_heights(patch *p, gd_object image, const patch *before) {
    if (!gd_is(image, CLASS_Image) || gd_Image_is_empty(image) || gd_Image_is_compressed(image))
        return false;
    size_t size = (size_t)(gd_Image_get_width(image) * gd_Image_get_height(image)) * sizeof(float);
    p->source = hold_pixels(&p->arrays[SOURCE], image, 1);
    if (before && before->source == p->source) {
        gd.variant_new_copy(&p->arrays[HEIGHTS], &before->arrays[HEIGHTS]);
        p->heights = before->heights;
        return true;
    }
    gd_object floats = gd_construct("Image");
    gd_Image_copy_from(floats, image);
    gd_Image_convert(floats, GD_Image_FORMAT_RF);
    p->heights = hold_pixels(&p->arrays[HEIGHTS], floats, size);
    gd.object_destroy(floats);
    return p->heights != NULL;
}

bool patch_read_control(patch *p, gd_object image, size_t count) {
    if (!gd_is(image, CLASS_Image) || gd_Image_get_format(image) != GD_Image_FORMAT_RF)
        return false;
    p->control = hold_pixels(&p->arrays[CONTROL], image, count * sizeof *p->control);
    return p->control != NULL;
}

bool patch_read_shape(patch *p, gd_object shape, size_t count) {
    gd_packed floats = gd_HeightMapShape3D_get_map_data(shape);
    p->arrays[HEIGHTS] = gd_wrap(GD_TYPE(PACKED_FLOAT32_ARRAY), &floats);
    if ((size_t)gd_PackedFloat32Array_size(&floats) >= count)
        p->heights = gd.packed_float32_array_operator_index_const(&floats, 0);
    GD_FREE(PACKED_FLOAT32_ARRAY, &floats);
    return p->heights != NULL;
}

void patch_free(patch *p) {
    for (size_t i = 0; i < COUNT_OF(p->arrays); i++) gd.variant_destroy(&p->arrays[i]);
}

static patch patch_copy(const patch *p) {
    patch copy = *p;
    for (size_t i = 0; i < COUNT_OF(p->arrays); i++)
        gd.variant_new_copy(&copy.arrays[i], &p->arrays[i]);
    return copy;
}

ground ground_copy(const ground *g) {
    ground copy = *g;
    memset(&copy.patches, 0, sizeof copy.patches);
    for (uint32_t i = 0; i < g->patches.count; i++)
        LIST_PUSH(copy.patches, patch_copy(&g->patches.items[i]));
    return copy;
}

void ground_free(ground *g) {
    for (uint32_t i = 0; i < g->patches.count; i++) patch_free(&g->patches.items[i]);
    free(g->patches.items);
    *g = (ground){0};
}

bool ground_same_layout(const ground *a, const ground *b) {
    bool same = a->patches.count == b->patches.count && a->columns == b->columns &&
                a->rows == b->rows && a->patch_columns == b->patch_columns &&
                a->patch_rows == b->patch_rows && a->cell[0] == b->cell[0] &&
                a->cell[1] == b->cell[1] && a->height_scale == b->height_scale;
    for (uint32_t i = 0; same && i < a->patches.count; i++) {
        const patch *p = &a->patches.items[i], *q = &b->patches.items[i];
        same = p->column == q->column && p->row == q->row &&
               p->quarters_left_out == q->quarters_left_out;
    }
    return same;
}

/// NaN for a hole. Jolt's height maps mark one with the greatest float.
static float sample(const ground *g, const patch *p, uint32_t column, uint32_t row) {
    size_t at = (size_t)row * g->patch_columns + column;
    unsigned quarter =
        (2 * column >= g->patch_columns ? 1u : 0u) + (2 * row >= g->patch_rows ? 2u : 0u);
    if (p->quarters_left_out >> quarter & 1) return NAN;
    if (p->control && p->control[at] & TERRAIN3D_HOLE) return NAN;
    float height = p->heights[at] * g->height_scale;
    return fabsf(height) < 1e8f ? height : NAN;
}

hd_terrain ground_to_terrain(const ground *g, const double offset[3]) {
    if (g->patches.count == 0) return (hd_terrain){0};
    size_t count = (size_t)g->columns * g->rows;
    float *heights = allocate(count, sizeof *heights);
    for (size_t i = 0; i < count; i++) heights[i] = NAN;
    for (uint32_t i = 0; i < g->patches.count; i++) {
        const patch *p = &g->patches.items[i];
        for (uint32_t row = 0; row < g->patch_rows; row++) {
            float *line = heights + (size_t)(p->row + row) * g->columns + p->column;
            for (uint32_t column = 0; column < g->patch_columns; column++)
                line[column] = sample(g, p, column, row);
        }
    }
    return (hd_terrain){
        .heights = heights,
        .columns = g->columns,
        .rows = g->rows,
        .cell = {g->cell[0], g->cell[1]},
        .origin = {g->origin[0] - offset[0], g->origin[1] - offset[1], g->origin[2] - offset[2]},
    };
}

static bool same_row(const ground *g, const patch *a, const patch *b, uint32_t row) {
    size_t at = (size_t)row * g->patch_columns, size = g->patch_columns * sizeof(float);
    if (a->heights != b->heights && !same_bits(a->heights + at, b->heights + at, size))
        return false;
    if (a->control == b->control) return true;
    return a->control && b->control && same_bits(a->control + at, b->control + at, size);
}

static hd_status edit_patch(hd_world *world, const ground *g, const patch *old, const patch *now) {
    uint32_t left = UINT32_MAX, right = 0, first = UINT32_MAX, last = 0;
    for (uint32_t row = 0; row < g->patch_rows; row++) {
        if (same_row(g, old, now, row)) continue;
        for (uint32_t column = 0; column < g->patch_columns; column++) {
            float before = sample(g, old, column, row), after = sample(g, now, column, row);
            if (same_bits(&before, &after, sizeof after)) continue;
            if (column < left) left = column;
            if (column > right) right = column;
            if (row < first) first = row;
            last = row;
        }
    }
    if (first > last) return HD_OK;

    hd_terrain_edit edit = {.column = now->column + left,
                            .row = now->row + first,
                            .columns = right - left + 1,
                            .rows = last - first + 1};
    float *heights = allocate((size_t)edit.columns * edit.rows, sizeof *heights), *next = heights;
    for (uint32_t row = first; row <= last; row++)
        for (uint32_t column = left; column <= right; column++)
            *next++ = sample(g, now, column, row);
    edit.heights = heights;
    hd_status status = hd_world_edit_terrain(world, &edit);
    free(heights);
    return status;
}

hd_status ground_edit(hd_world *world, ground *old, const ground *now) {
    for (uint32_t i = 0; i < now->patches.count; i++) {
        patch *before = &old->patches.items[i];
        const patch *after = &now->patches.items[i];
        if (before->heights == after->heights && before->control == after->control) continue;
        hd_status status = edit_patch(world, now, before, after);
        if (status != HD_OK) return status;
        patch_free(before);
        *before = patch_copy(after);
    }
    return HD_OK;
}

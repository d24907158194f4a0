#include "cull/surfaces/depth_buffer.h"

// An upright face has no top, so its buffer ends at this slope, unless the view is narrow.
static const double steepest_slope = 2.5;

hd_depth_buffer hd_plan_depth_buffer(const hd_sector *sector, const hd_tuning *tuning,
                                     uint32_t sector_count) {
    double width = sector->columns / (double)sector->column_scale;
    double bottom = sector->lowest_slope, top = sector->highest_slope;
    if (!sector->orthographic && top - bottom > steepest_slope) {
        bottom = hd_clamp(bottom, -steepest_slope, top - 1);
        top = hd_clamp(top, bottom + 1, hd_max(steepest_slope, bottom + 1));
        bottom = hd_min(bottom, 1e6); // a float must tell it from `top`
    }
    // A narrow view has as many cells as a usual one, as it has as many columns in its horizon.
    double zoom = sector->column_scale / tuning->columns_per_unit;
    double strips =
        hd_clamp(round(width * zoom * tuning->cell_columns / HD_STRIP_COLUMNS), 1, HD_MAX_STRIPS);
    double rows = hd_clamp((top - bottom) * zoom * tuning->cell_rows, 8, HD_MAX_ROWS - 1);
    double room = hd_cells_per_sector(sector_count) / (double)HD_STRIP_COLUMNS;
    strips = hd_max(floor(strips * sqrt(hd_min(room / (strips * (rows + 2)), 1))), 1);
    rows = floor(hd_min(rows, room / strips - 2));

    hd_depth_buffer buffer = {.strips = (uint32_t)strips,
                              .rows = (uint32_t)rows,
                              .left = sector->left,
                              .bottom = (float)bottom,
                              .scale = {(float)(strips * HD_STRIP_COLUMNS / width),
                                        (float)(rows / hd_max(top - bottom, 1e-9))},
                              .widest = {sector->widest, (float)hd_max(-bottom, top)}};
    // An odd number of rows keeps the strips out of each other's cache sets.
    buffer.strip_size = ((buffer.rows + 1) | 1) * HD_STRIP_COLUMNS;
    if (sector->orthographic) {
        // Its layers take the depths that are in the world to the numbers from 1 to 2.
        buffer.nearness[0] = (2 - sector->layer_bias) * HD_NEAREST;
        buffer.nearness[1] = -sector->layer_scale * HD_NEAREST;
    }
    return buffer;
}

void hd_find_rows_in_view(const hd_depth_buffer *buffer, const hd_sector *sector,
                          const hd_frustum *frustum, int16_t *first, int16_t *end) {
    uint32_t columns = buffer->strips * HD_STRIP_COLUMNS;
    for (uint32_t column = 0; column < columns; column++) {
        first[column] = 0;
        end[column] = (int16_t)buffer->rows;
    }
    for (int side = 0; side < 4 && !sector->orthographic && !frustum->wide; side++) {
        hd_vector normal = hd_in_sector(sector, frustum->planes[side].normal);
        double across = normal.y / buffer->scale[0], up = normal.z / buffer->scale[1];
        // The plane's value at the middle of the first cell, and at a depth of 2 m or more, plus a
        // whole cell's worth each way.
        double start = normal.x + normal.y * buffer->left + normal.z * buffer->bottom +
                       (across + up + hd_max(-frustum->planes[side].offset, 0)) / 2 + fabs(across) +
                       fabs(up);
        double rows_per_unit = 1 / hd_max(fabs(up), 1e-30);
        for (uint32_t column = 0; column < columns; column++) {
            double row = (start + across * column) * rows_per_unit;
            int16_t limit = (int16_t)hd_clamp(up > 0 ? -row : row + 1, 0, buffer->rows);
            if (up > 0 && limit > first[column]) first[column] = limit;
            if (up <= 0 && limit < end[column]) end[column] = limit;
        }
    }
}

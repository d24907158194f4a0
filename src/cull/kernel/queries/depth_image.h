// The depth image. A pixel is taken as a small box across its lines of sight. Its depth is that of
// the nearest snapshot that hides the box, in the sector where that is farthest.
//
// The image is drawn in strips eight pixels wide, and each pixel's search starts from the answer of
// the one before it in its column.
#ifndef HD_CULL_KERNEL_QUERIES_DEPTH_IMAGE_H
#define HD_CULL_KERNEL_QUERIES_DEPTH_IMAGE_H

#include "cull/kernel/queries/box_queries.h"

// A strip of the image in one sector's axes.
typedef struct strip {
    const hd_sector_record *record;
    float first[3][LANES];     // the middles of the pixels of row 0
    float down[3], half[3];    // from one row to the next, and from a middle to its box's corner
    float forward;             // orthographic: the depth gained for each metre along the view
    uint32_t snapshots[LANES]; // the answers for the last row
} strip;

// The nearest snapshot that hides a patch, or the count of snapshots if none does. A horizon may
// forget a span, and then the search may end at a farther one, which is as safe.
LANES_INLINE uint32_t nearest_hiding(const hd_sector_record *record, patch part, uint32_t guess) {
    uint32_t count = record->snapshot_count, low = 0, high = count, step = 1;
    if (guess < count && !snapshot_hides(record, guess, part)) {
        for (low = guess + 1; low + step <= count; low += step, step *= 2) {
            if (!snapshot_hides(record, low + step - 1, part)) continue;
            high = low + step - 1;
            break;
        }
    } else {
        for (high = guess; high >= step; high -= step, step *= 2) {
            if (snapshot_hides(record, high - step, part)) continue;
            low = high - step + 1;
            break;
        }
    }
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        bool hidden = snapshot_hides(record, middle, part);
        high = hidden ? middle : high;
        low = hidden ? low : middle + 1;
    }
    return high;
}

LANES_INLINE box_lanes pixels_of(const strip *part, float row) {
    box_lanes box;
    for (int i = 0; i < 3; i++) {
        lanes middle = add(load(part->first[i]), splat(row * part->down[i]));
        box.low[i] = sub(middle, splat(part->half[i]));
        box.high[i] = add(middle, splat(part->half[i]));
    }
    return box;
}

// False if no pixel of the strip from `column` on is in the sector.
static bool start_strip(const hd_eye_record *eye, const hd_sector_record *record,
                        const hd_pixel_grid *grid, uint32_t column, strip *part) {
    const hd_sector *sector = &record->sector;
    hd_vector first = hd_in_sector(sector, hd_add(grid->first, hd_scale(grid->across, column)));
    hd_vector across = hd_in_sector(sector, grid->across), down = hd_in_sector(sector, grid->down);
    double reach = hd_length(first) + hd_length(across) * LANES + hd_length(down) * grid->height;
    // An orthographic sector's lean is rounded, so its lines of sight drift from the camera's.
    if (sector->orthographic && record->snapshot_count > 1)
        reach = 4 * reach + fabsf(record->snapshots[record->snapshot_count - 1].depth) / 4;
    *part =
        (strip){.record = record, .forward = (float)hd_in_sector(sector, eye->frustum.forward).x};
    for (int i = 0; i < 3; i++) {
        double step = hd_along(across, i);
        store(part->first[i],
              mul_add(lane_numbers(), splat((float)step), splat((float)hd_along(first, i))));
        part->down[i] = (float)hd_along(down, i);
        part->half[i] = (float)((fabs(step) + fabsf(part->down[i])) / 2 + BOX_MARGIN * reach);
    }

    box_lanes whole = pixels_of(part, 0), last = pixels_of(part, (float)grid->height - 1);
    for (int i = 0; i < 3; i++) {
        whole.low[i] = least(whole.low[i], last.low[i]);
        whole.high[i] = greatest(whole.high[i], last.high[i]);
    }
    box_looks looks = project_on(sector, &whole);
    patches unused;
    return find_patches(sector, &whole, &looks, &unused) != 0;
}

// How far along the view each pixel of a row may see in one sector.
LANES_INLINE lanes distances_in(strip *part, uint32_t row) {
    const hd_sector_record *record = part->record;
    const hd_sector *sector = &record->sector;
    box_lanes box = pixels_of(part, (float)row);
    box_looks looks = project_on(sector, &box);
    patches parts;
    float depths[LANES];
    store(depths, splat(-HD_UNBOUNDED));
    for (uint32_t inside = find_patches(sector, &box, &looks, &parts); inside;
         inside &= inside - 1) {
        uint32_t lane = hd_lowest_bit(inside);
        uint32_t found = nearest_hiding(record, patch_in(&parts, lane), part->snapshots[lane]);
        part->snapshots[lane] = found;
        depths[lane] =
            found < record->snapshot_count ? record->snapshots[found].depth : HD_UNBOUNDED;
    }
    if (!sector->orthographic) return mul(load(depths), looks.scale[0]);
    return divide(sub(load(depths), looks.nearest), splat(part->forward));
}

// From distances along the view to the camera's depths.
LANES_INLINE lanes depths_at(const hd_pixel_grid *grid, bool orthographic, uint32_t column,
                             uint32_t row, lanes distance) {
    double start = grid->depth[0] + column * grid->depth[1] + row * grid->depth[2];
    lanes depth = mul_add(lane_numbers(), splat((float)grid->depth[1]), splat((float)start));
    lanes factor = splat((float)grid->by_distance);
    distance = clamp(distance, splat(orthographic ? -HD_UNBOUNDED : 1e-9F), splat(HD_UNBOUNDED));
    distance = mul_add(magnitude(distance), splat(BOX_MARGIN), distance);
    depth = add(depth, orthographic ? mul(factor, distance) : divide(factor, distance));
    depth = clamp(depth, splat(grid->nearest), splat(grid->farthest));
    depth = choose(below(distance, splat(farthest_query_metres)), depth, splat(grid->farthest));
    return grid->sign > 0 ? depth : negate(depth);
}

static void draw_depths(const hd_eye_record *eye, const hd_pixel_grid *grid, float *depths) {
    for (uint32_t column = 0; column < grid->width; column += LANES) {
        strip parts[HD_MAX_SECTORS];
        uint32_t count = 0, width = hd_minu(grid->width - column, LANES);
        for (uint32_t i = 0; i < eye->sector_count; i++)
            count += start_strip(eye, &eye->sectors[i], grid, column, &parts[count]);

        for (uint32_t row = 0; row < grid->height; row++) {
            lanes distance = splat(-HD_UNBOUNDED);
            for (uint32_t i = 0; i < count; i++)
                distance = greatest(distance, distances_in(&parts[i], row));
            float found[LANES], *to = depths + (size_t)row * grid->width + column;
            store(width == LANES ? to : found,
                  depths_at(grid, eye->frustum.orthographic, column, row, distance));
            if (width < LANES) memcpy(to, found, width * sizeof *to);
        }
    }
}

#endif

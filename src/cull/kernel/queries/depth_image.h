// The depth image. A pixel is taken as a small box across its lines of sight. Its depth is that of
// the nearest snapshot that hides the box, in the sector where that is farthest.
//
// Most pixels lie about as deep as their neighbours. So a block of them is tried as one box first,
// and is split only if a snapshot that is much nearer hides some of it: into columns, and if need
// be into pixels. The image is drawn in upright strips, and each search starts from the answer
// before it in its column.
#ifndef HD_CULL_KERNEL_QUERIES_DEPTH_IMAGE_H
#define HD_CULL_KERNEL_QUERIES_DEPTH_IMAGE_H

#include "cull/kernel/queries/box_queries.h"

enum {
    BLOCK = 4, // pixels each way
    BLOCK_PIXELS = BLOCK * BLOCK,
    STRIP = BLOCK * LANES
};

// The column and the row of each pixel of a block.
static const float in_block[2][BLOCK_PIXELS] = {{0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3},
                                                {0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3}};

static const float to_middle = (BLOCK - 1) / 2.0F;

// The image in one sector's axes.
typedef struct sector_image {
    const hd_sector_record *record;
    float first[3], across[3], down[3]; // as in hd_pixel_grid
    float margin;                       // covers their rounding
    float forward;                      // orthographic: the depth for each metre along the view
    uint16_t block_answers[LANES], pixel_answers[STRIP]; // the latest in each column of the strip
} sector_image;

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

static sector_image image_in(const hd_eye_record *eye, const hd_sector_record *record,
                             const hd_pixel_grid *grid) {
    const hd_sector *sector = &record->sector;
    double reach = hd_length(grid->first) + hd_length(grid->across) * (grid->width + STRIP) +
                   hd_length(grid->down) * (grid->height + BLOCK);
    // An orthographic sector's lean is rounded, so its lines of sight drift from the camera's.
    if (sector->orthographic && record->snapshot_count > 1)
        reach = 4 * reach + fabsf(record->snapshots[record->snapshot_count - 1].depth) / 4;
    sector_image image = {.record = record,
                          .margin = (float)(BOX_MARGIN * reach),
                          .forward = (float)hd_in_sector(sector, eye->frustum.forward).x};
    for (int i = 0; i < 3; i++) {
        image.first[i] = (float)hd_along(hd_in_sector(sector, grid->first), i);
        image.across[i] = (float)hd_along(hd_in_sector(sector, grid->across), i);
        image.down[i] = (float)hd_along(hd_in_sector(sector, grid->down), i);
    }
    return image;
}

// Eight rectangles of pixels on a sector's face.
typedef struct pixel_patches {
    screen_bounds screen;
    patches parts;
    uint32_t inside;      // a bit for each that reaches into the sector
    float start[LANES];   // what is at a depth d in the sector is at most...
    float stretch[LANES]; // ...(d - start) * stretch along the view
} pixel_patches;

// `column` and `row` are those of each rectangle's middle.
LANES_INLINE void project_pixels(const sector_image *image, lanes column, lanes row, float width,
                                 float height, pixel_patches *found) {
    const hd_sector *sector = &image->record->sector;
    box_lanes box;
    for (int i = 0; i < 3; i++) {
        lanes middle = mul_add(column, splat(image->across[i]),
                               mul_add(row, splat(image->down[i]), splat(image->first[i])));
        float size = fabsf(image->across[i]) * width + fabsf(image->down[i]) * height;
        box.low[i] = sub(middle, splat(size / 2 + image->margin));
        box.high[i] = add(middle, splat(size / 2 + image->margin));
    }
    screen_bounds screen = found->screen = project_on(sector, &box);
    found->inside = find_patches(sector, &box, &screen, &found->parts);
    store(found->start, sector->orthographic ? screen.nearest : splat(0));
    store(found->stretch, sector->orthographic ? splat(1 / image->forward) : screen.scale[0]);
}

// How far along the view one of the rectangles may see, if `answer` is the snapshot that hides it.
static inline float distance_in(const hd_sector_record *record, uint32_t answer,
                                const pixel_patches *pixels, uint32_t lane) {
    float depth =
        answer < record->snapshot_count ? record->snapshots[answer].depth : farthest_query_metres;
    return (depth - pixels->start[lane]) * pixels->stretch[lane];
}

LANES_INLINE void raise_block(float distances[BLOCK_PIXELS], lanes two_rows) {
    for (uint32_t i = 0; i < BLOCK_PIXELS; i += LANES)
        store(distances + i, greatest(load(distances + i), two_rows));
}

LANES_INLINE void clear_blocks(float distances[LANES][BLOCK_PIXELS]) {
    for (uint32_t i = 0; i < LANES * BLOCK_PIXELS; i += LANES)
        store(distances[i / BLOCK_PIXELS] + i % BLOCK_PIXELS, splat(-HD_UNBOUNDED));
}

// These raise `distances`, to how far along the view each pixel of a block may see in the sector.

static void draw_pixels(sector_image *image, uint32_t column, uint32_t row,
                        float distances[BLOCK_PIXELS]) {
    for (uint32_t first = 0; first < BLOCK_PIXELS; first += LANES) {
        pixel_patches pixels;
        project_pixels(image, add(load(in_block[0] + first), splat((float)column)),
                       add(load(in_block[1] + first), splat((float)row)), 1, 1, &pixels);
        for (uint32_t inside = pixels.inside; inside; inside &= inside - 1) {
            uint32_t lane = hd_lowest_bit(inside);
            uint16_t *answer = &image->pixel_answers[column % STRIP + lane % BLOCK];
            *answer =
                (uint16_t)nearest_hiding(image->record, patch_in(&pixels.parts, lane), *answer);
            float distance = distance_in(image->record, *answer, &pixels, lane);
            distances[first + lane] = hd_maxf(distances[first + lane], distance);
        }
    }
}

// The last snapshot that is much nearer than an answer.
static inline uint32_t much_nearer(const hd_sector_record *record, uint32_t answer) {
    return answer < record->snapshot_count ? record->snapshots[answer].much_nearer : answer - 1;
}

// For a patch that is a block high: whatever covers this would cover about one of its rows. It is
// upside down, and so is covered by what starts under its top and ends over its bottom.
static inline patch any_row_of(patch part) {
    float row = (part.top - part.bottom) / BLOCK;
    return (patch){part.first, part.end, part.top - row, part.bottom + row};
}

// Takes each of a block's columns as one box, which is enough where its edges are upright. False,
// with nothing drawn, if a pixel may lie much nearer than its column.
static bool draw_columns(sector_image *image, uint32_t column, uint32_t row,
                         float distances[BLOCK_PIXELS]) {
    const hd_sector_record *record = image->record;
    pixel_patches columns;
    project_pixels(image, add(load(in_block[0]), splat((float)column)),
                   splat((float)row + to_middle), 1, BLOCK, &columns);
    float found[LANES];
    for (uint32_t lane = 0; lane < BLOCK; lane++) {
        float distance = -HD_UNBOUNDED;
        if (columns.inside >> lane & 1) {
            patch part = patch_in(&columns.parts, lane);
            uint16_t *answer = &image->pixel_answers[column % STRIP + lane];
            uint32_t nearest = nearest_hiding(record, part, *answer);
            if (snapshot_hides(record, much_nearer(record, nearest), any_row_of(part)))
                return false;
            *answer = (uint16_t)nearest;
            distance = distance_in(record, nearest, &columns, lane);
        }
        found[lane] = found[lane + BLOCK] = distance;
    }
    raise_block(distances, load(found));
    return true;
}

static void draw_blocks(sector_image *image, uint32_t column, uint32_t row,
                        float distances[LANES][BLOCK_PIXELS]) {
    const hd_sector_record *record = image->record;
    pixel_patches blocks;
    project_pixels(image, mul_add(lane_numbers(), splat(BLOCK), splat((float)column + to_middle)),
                   splat((float)row + to_middle), BLOCK, BLOCK, &blocks);
    for (uint32_t inside = blocks.inside; inside; inside &= inside - 1) {
        uint32_t lane = hd_lowest_bit(inside);
        patch part = patch_in(&blocks.parts, lane);
        uint32_t answer = nearest_hiding(record, part, image->block_answers[lane]);
        image->block_answers[lane] = (uint16_t)answer;
        if (!snapshot_hides_some(record, much_nearer(record, answer), any_row_of(part))) {
            raise_block(distances[lane], splat(distance_in(record, answer, &blocks, lane)));
        } else if (!draw_columns(image, column + BLOCK * lane, row, distances[lane])) {
            draw_pixels(image, column + BLOCK * lane, row, distances[lane]);
        }
    }
}

// The same as draw_blocks(), for a sector with surfaces: a pixel takes the nearer of the two.
static void draw_blocks_with_surfaces(sector_image *image, uint32_t column, uint32_t row,
                                      float distances[LANES][BLOCK_PIXELS]) {
    const hd_sector_record *record = image->record;
    float by_horizon[LANES][BLOCK_PIXELS];
    clear_blocks(by_horizon);
    draw_blocks(image, column, row, by_horizon);
    for (uint32_t i = 0; i < LANES * BLOCK_PIXELS; i += LANES) {
        uint32_t block = i / BLOCK_PIXELS, first = i % BLOCK_PIXELS;
        pixel_patches pixels;
        project_pixels(image,
                       add(load(in_block[0] + first), splat((float)(column + BLOCK * block))),
                       add(load(in_block[1] + first), splat((float)row)), 1, 1, &pixels);
        cell_rects rects;
        uint32_t known =
            find_cell_rects(&record->surfaces, &record->sector, &pixels.screen, &rects);
        for (uint32_t inside = pixels.inside; inside; inside &= inside - 1) {
            uint32_t lane = hd_lowest_bit(inside);
            float distance = by_horizon[block][first + lane];
            int nearness = known >> lane & 1
                               ? least_nearness(&record->surfaces, cell_rect_in(&rects, lane))
                               : 0;
            if (nearness > 0) {
                float depth = hd_float_over(
                    hd_depth_of_nearness(&record->surfaces, &record->sector, nearness));
                distance = hd_minf(distance, (depth - pixels.start[lane]) * pixels.stretch[lane]);
            }
            distances[block][first + lane] = hd_maxf(distances[block][first + lane], distance);
        }
    }
}

// Turns a block's distances along the view into the camera's depths.
LANES_INLINE void find_depths(const hd_pixel_grid *grid, bool orthographic, uint32_t column,
                              uint32_t row, float values[BLOCK_PIXELS]) {
    const lanes start =
        splat((float)(grid->depth[0] + column * grid->depth[1] + row * grid->depth[2]));
    const lanes factor = splat((float)grid->by_distance),
                endless = splat(farthest_query_metres / 4);
    for (uint32_t i = 0; i < BLOCK_PIXELS; i += LANES) {
        lanes distance =
            clamp(load(values + i), orthographic ? negate(endless) : splat(1e-9F), endless);
        distance = mul_add(magnitude(distance), splat(BOX_MARGIN), distance);
        lanes depth = mul_add(load(in_block[0] + i), splat((float)grid->depth[1]),
                              mul(load(in_block[1] + i), splat((float)grid->depth[2])));
        depth =
            add(add(depth, start), orthographic ? mul(factor, distance) : divide(factor, distance));
        depth = clamp(depth, splat(grid->nearest), splat(grid->farthest));
        depth = choose(below(distance, endless), depth, splat(grid->farthest));
        store(values + i, grid->sign > 0 ? depth : negate(depth));
    }
}

static inline void put_block(const hd_pixel_grid *grid, uint32_t column, uint32_t row,
                             const float *block, float *depths) {
    uint32_t width = hd_minu(grid->width - column, BLOCK),
             height = hd_minu(grid->height - row, BLOCK);
    float *to = depths + (size_t)row * grid->width + column;
    for (uint32_t i = 0; i < height; i++, to += grid->width, block += BLOCK) {
        if (width == BLOCK) {
            memcpy(to, block, BLOCK * sizeof *to); // one instruction
        } else {
            memcpy(to, block, width * sizeof *to);
        }
    }
}

static bool strip_is_in(const sector_image *image, const hd_pixel_grid *grid, uint32_t column) {
    pixel_patches whole;
    project_pixels(image, splat((float)column + (STRIP - 1) / 2.0F),
                   splat(((float)grid->height - 1) / 2), STRIP, (float)grid->height, &whole);
    return whole.inside != 0;
}

static void draw_depths(const hd_eye_record *eye, const hd_pixel_grid *grid, float *depths) {
    for (uint32_t column = 0; column < grid->width; column += STRIP) {
        sector_image images[HD_MAX_SECTORS];
        uint32_t count = 0;
        for (uint32_t i = 0; i < eye->sector_count; i++) {
            images[count] = image_in(eye, &eye->sectors[i], grid);
            count += strip_is_in(&images[count], grid, column);
        }
        for (uint32_t row = 0; row < grid->height; row += BLOCK) {
            float blocks[LANES][BLOCK_PIXELS];
            clear_blocks(blocks);
            for (sector_image *image = images; image < images + count; image++)
                (image->record->surfaces.in_use ? draw_blocks_with_surfaces
                                                : draw_blocks)(image, column, row, blocks);
            for (uint32_t i = 0, left = column; i < LANES && left < grid->width;
                 i++, left += BLOCK) {
                find_depths(grid, eye->frustum.orthographic, left, row, blocks[i]);
                put_block(grid, left, row, blocks[i], depths);
            }
        }
    }
}

#endif

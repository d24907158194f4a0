// Which objects a grid of rays reaches. Each object tries only the pixels of its footprint.
#include "contents.h"

#include "must.h"
#include "vector.h"

#include <float.h>

// Pixels along the side of a block, which is skipped whole if all its rays stop short of an object.
enum {
    BLOCK = 8
};

// Columns and rows of pixels, with the upper ends left out.
typedef struct window {
    uint32_t left, right, top, bottom;
    double depth;
} window;

static ray pixel_ray(const screen *grid, uint32_t pixel) {
    return lens_ray(&grid->eye, pixel_centre(pixel, grid->width, grid->height));
}

// How many of `count` pixels have their centre before `place`.
static uint32_t centres_before(double place, uint32_t count) {
    return (uint32_t)greater(0, lesser(count, ceil((place + 1) / 2 * count - 0.5)));
}

static window window_of(const oracle *truth, const screen *grid, uint32_t object) {
    const double slack = 1e-9;
    if (oracle_omits(truth, object)) return (window){0};
    hd_box bounds = shape_bounds(&truth->objects[object]);
    footprint print;
    if (!lens_footprint(&grid->eye, &bounds, &print)) return (window){0};
    return (window){centres_before(print.min.x - slack, grid->width),
                    centres_before(print.max.x + slack, grid->width),
                    centres_before(print.min.y - slack, grid->height),
                    centres_before(print.max.y + slack, grid->height), print.depth};
}

void oracle_depths(oracle *truth, const screen *grid, float *depths, uint32_t *tiles) {
    for (uint32_t pixel = 0; pixel < grid->width * grid->height; pixel++) {
        ray line = pixel_ray(grid, pixel);
        depths[pixel] = (float)oracle_trace(truth, &line, &tiles[pixel]);
    }
}

// A depth rounded up, so that an object flush with an occluder is not lost to the float.
static double generous(float depth) {
    return depth * (1.0 + 4 * FLT_EPSILON);
}

static uint32_t first_pixel(const oracle *truth, const screen *grid, const float *depths,
                            const float *deepest, uint32_t object) {
    window area = window_of(truth, grid, object);
    uint32_t blocks_across = (grid->width + BLOCK - 1) / BLOCK;
    // From the last row down, since the top of an object is the likeliest part to show.
    for (uint32_t y = area.bottom; y-- > area.top;) {
        for (uint32_t x = area.left; x < area.right; x++) {
            if (generous(deepest[y / BLOCK * blocks_across + x / BLOCK]) < area.depth) {
                x |= BLOCK - 1;
                continue;
            }
            uint32_t pixel = y * grid->width + x;
            if (generous(depths[pixel]) < area.depth) continue;
            ray line = pixel_ray(grid, pixel);
            if (oracle_object_entry(truth, object, &line) < generous(depths[pixel])) return pixel;
        }
    }
    return HD_NO_ID;
}

uint32_t oracle_sightings(const oracle *truth, const screen *grid, const float *depths,
                          sighting *seen) {
    uint32_t blocks_across = (grid->width + BLOCK - 1) / BLOCK;
    float *deepest =
        must_allocate((size_t)blocks_across * (grid->height / BLOCK + 1), sizeof(float));
    for (uint32_t y = 0; y < grid->height; y++) {
        for (uint32_t x = 0; x < grid->width; x++) {
            float *block = &deepest[y / BLOCK * blocks_across + x / BLOCK];
            if (depths[y * grid->width + x] > *block) *block = depths[y * grid->width + x];
        }
    }
    uint32_t count = 0;
    for (uint32_t object = 0; object < truth->object_count; object++) {
        uint32_t pixel = first_pixel(truth, grid, depths, deepest, object);
        if (pixel != HD_NO_ID) seen[count++] = (sighting){object, pixel};
    }
    free(deepest);
    return count;
}

bool oracle_confirm(oracle *truth, const screen *grid, sighting *seen, double weld) {
    ray line = pixel_ray(grid, seen->pixel);
    if (oracle_reaches(truth, &line, seen->object, weld)) return true;
    window area = window_of(truth, grid, seen->object);
    for (uint32_t y = area.top; y < area.bottom; y++) {
        for (uint32_t x = area.left; x < area.right; x++) {
            line = pixel_ray(grid, y * grid->width + x);
            if (!oracle_reaches(truth, &line, seen->object, weld)) continue;
            seen->pixel = y * grid->width + x;
            return true;
        }
    }
    return false;
}

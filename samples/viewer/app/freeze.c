#include "app/freeze.h"

#include "render/renderer.h"

#include <stdlib.h>
#include <string.h>

const overlay overlays[OVERLAY_COUNT] = {
    {"beams", HD_OVERLAY_BEAMS, 0x70D8FF60, GLFW_KEY_B},
    {"horizon", HD_OVERLAY_HORIZON, 0xFFE060E0, GLFW_KEY_N},
    {"surfaces", HD_OVERLAY_SURFACES, 0xFFA030FF, GLFW_KEY_U},
    {"tiles", HD_OVERLAY_TILES, 0xFFFFFF50, GLFW_KEY_T},
    {"spheres", HD_OVERLAY_SPHERES, 0xE090FF60, GLFW_KEY_O},
    {"frustum", HD_OVERLAY_FRUSTUM, 0xFFFFFFFF, GLFW_KEY_V},
};

verdicts verdicts_create(const stage *stage) {
    return (verdicts){allocate(stage->objects.count, 1),
                      allocate(terrain_tile_count(&stage->ground), 1)};
}

void verdicts_free(verdicts *judged) {
    free(judged->objects);
    free(judged->tiles);
}

static void mark(verdicts *judged, const hd_visible *list, verdict as) {
    for (uint32_t i = 0; i < list->count; i++) judged->objects[list->ids[i]] = (uint8_t)as;
    for (uint32_t i = 0; i < list->tile_count; i++) judged->tiles[list->tiles[i]] = (uint8_t)as;
}

void verdicts_update(verdicts *judged, const stage *stage, const hd_visible *in_view,
                     const hd_visible *kept) {
    memset(judged->objects, OUT_OF_VIEW, stage->objects.count);
    memset(judged->tiles, OUT_OF_VIEW, terrain_tile_count(&stage->ground));
    mark(judged, in_view, OCCLUDED);
    mark(judged, kept, KEPT);
}

typedef struct sketch {
    canvas *canvas;
    const double *origin;
} sketch;

static void add_line(void *context, hd_overlay what, const double from[3], const double to[3]) {
    const sketch *into = context;
    uint32_t colour = 0;
    for (int i = 0; i < OVERLAY_COUNT; i++)
        if (overlays[i].bit == what) colour = overlays[i].colour;
    for (int end = 0; end < 2; end++) {
        vec3s point;
        for (int i = 0; i < 3; i++) point.raw[i] = (float)((end ? to : from)[i] - into->origin[i]);
        canvas_point(into->canvas, point, colour);
    }
}

void draw_overlays(canvas *canvas, hd_view *view, const hd_camera *frozen, uint32_t bits,
                   const hd_camera *observer) {
    if (!bits) return;
    require(hd_view_draw(view, frozen, bits, add_line, &(sketch){canvas, observer->origin}),
            hd_view_error(view));
    canvas_flush(canvas, GL_LINES, clip_matrix(observer));
}

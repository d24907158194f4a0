// A frozen camera, seen from outside: its verdicts, and the culler's own lines.
#ifndef VIEWER_FREEZE_H
#define VIEWER_FREEZE_H

#include "render/canvas.h"
#include "render/verdict.h"
#include "visibility.h"

#include <hulldown/debug.h>

enum {
    OVERLAY_COUNT = 6
};
#define DEFAULT_OVERLAYS                                                                           \
    (HD_OVERLAY_BEAMS | HD_OVERLAY_HORIZON | HD_OVERLAY_SURFACES | HD_OVERLAY_FRUSTUM)

typedef struct overlay {
    const char *name;
    uint32_t bit, colour;
    int key;
} overlay;

extern const overlay overlays[OVERLAY_COUNT];

verdicts verdicts_create(const stage *stage);
void verdicts_free(verdicts *judged);

// What is in `kept` is kept, and the rest of `in_view` is occluded.
void verdicts_update(verdicts *judged, const stage *stage, const hd_visible *in_view,
                     const hd_visible *kept);

// Draws the lines of a cull from `frozen` into a frame that was drawn from `observer`.
void draw_overlays(canvas *canvas, hd_view *view, const hd_camera *frozen, uint32_t bits,
                   const hd_camera *observer);

#endif

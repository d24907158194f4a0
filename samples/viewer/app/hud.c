#include "app/hud.h"

#include "app/depth_inset.h"
#include "app/map.h"

#include <stdio.h>

enum {
    MARGIN = 6,
    PADDING = 5,
    MAP_SIDE = 110,
    PIXELS_FOR_EACH_SCALE = 420
};

#define WHITE 0xFFFFFFFFU
#define FAINT 0xB8C4D0FFU

typedef struct row {
    const char *label;
    char value[40];
    uint32_t colour; // of the label; zero is faint
} row;

static float panel_height(size_t rows) {
    return (float)(rows * LINE_HEIGHT + 2 * PADDING - 3);
}

static void add_panel(canvas *canvas, rectangle area, float label_width, const row *rows,
                      size_t count) {
    area.height = panel_height(count);
    canvas_fill(canvas, area, 0x10161EB8);
    for (size_t i = 0; i < count; i++) {
        float y = area.y + PADDING + (float)(i * LINE_HEIGHT);
        canvas_text(canvas, area.x + PADDING, y, rows[i].label,
                    rows[i].colour ? rows[i].colour : FAINT);
        canvas_text(canvas, area.x + PADDING + label_width, y, rows[i].value, WHITE);
    }
}

static void add_counts(viewer *viewer, const frame_report *report) {
    const stage *stage = viewer->stage;
    row rows[] = {{.label = "culling"}, {.label = "objects"},  {.label = "tiles"},
                  {.label = "beams"},   {.label = "surfaces"}, {.label = "triangles"},
                  {.label = "cull"},    {.label = "frame"}};
    const size_t capacity = sizeof rows->value;
    snprintf(rows[0].value, capacity, "%s%s", culling_name(viewer->mode),
             viewer->frozen.given ? ", frozen" : "");
    snprintf(rows[1].value, capacity, "%u of %u", report->objects, stage->objects.count);
    snprintf(rows[2].value, capacity, "%u of %u", report->tiles,
             terrain_tile_count(&stage->ground));
    snprintf(rows[3].value, capacity, "%u brushes, %u lines", report->counts.brush_beams,
             report->counts.terrain_lines);
    snprintf(rows[4].value, capacity, "%u clusters", report->counts.clusters);
    snprintf(rows[5].value, capacity, "%.0f", (double)report->triangles);
    snprintf(rows[6].value, capacity, "%.2f ms", report->cull_seconds * 1000);
    snprintf(rows[7].value, capacity, "%.1f ms", report->frame_seconds * 1000);
    // A screenshot is not a frame of a running program, so it shows no times.
    size_t count = COUNT_OF(rows) - (report->frame_seconds > 0 ? 0 : 2);
    add_panel(&viewer->canvas, (rectangle){MARGIN, MARGIN, 198, 0}, 50, rows, count);
}

static void add_legend(viewer *viewer, float right) {
    static const char *const names[VERDICT_COUNT] = {"out of view", "occluded", "kept"};
    row rows[VERDICT_COUNT + OVERLAY_COUNT];
    size_t count = 0;
    for (int i = KEPT; i >= 0; i--)
        rows[count++] = (row){.label = names[i], .colour = verdict_srgb((verdict)i) << 8 | 0xFF};
    for (int i = 0; i < OVERLAY_COUNT; i++)
        if (viewer->overlays & overlays[i].bit)
            rows[count++] = (row){.label = overlays[i].name, .colour = overlays[i].colour | 0xFF};
    add_panel(&viewer->canvas, (rectangle){right - 74, MARGIN, 74, 0}, 0, rows, count);
}

static void add_help(viewer *viewer, float bottom) {
    static const row keys[] = {
        {"W A S D", "move; Shift is faster", 0},
        {"E Q", "up and down; Space jumps", 0},
        {"mouse", "drag to look, or use the arrows", 0},
        {"G", "walk or fly", 0},
        {"1 2 3", "no culling, frustum, occlusion", 0},
        {"F", "freeze the culling camera", 0},
        {"B N T", "its beams, horizon and tiles", 0},
        {"U O V", "its surfaces, spheres, frustum", 0},
        {"M Z H", "the map, depths, and this help", 0},
        {"P Esc", "print the camera; quit", 0},
    };
    add_panel(&viewer->canvas, (rectangle){MARGIN, bottom - panel_height(COUNT_OF(keys)), 224, 0},
              50, keys, COUNT_OF(keys));
}

void draw_hud(viewer *viewer, const frame_report *report) {
    const target *picture = &viewer->renderer.picture;
    // The font is made of whole pixels, so it is scaled by a whole number.
    float scale = fmaxf(roundf((float)picture->height / PIXELS_FOR_EACH_SCALE), 1);
    float width = (float)picture->width / scale;
    float height = (float)picture->height / scale;
    if (viewer->shows_counts) add_counts(viewer, report);
    if (viewer->shows_counts && viewer->frozen.given) add_legend(viewer, floorf(width) - MARGIN);
    if (viewer->shows_depths && viewer->mode == CULL_OCCLUSION) {
        rectangle area = {.width = width / 3, .height = height / 3};
        area.x = width - MARGIN - area.width - (viewer->shows_map ? MAP_SIDE + MARGIN : 0);
        area.y = height - MARGIN - area.height;
        depth_inset_draw(viewer->visibility.views[FOR_OCCLUSION], &viewer->canvas, area);
    }
    if (viewer->shows_help) add_help(viewer, floorf(height) - MARGIN);
    if (viewer->shows_map)
        map_draw(
            viewer->map, &viewer->canvas,
            (rectangle){width - MARGIN - MAP_SIDE, height - MARGIN - MAP_SIDE, MAP_SIDE, MAP_SIDE},
            &viewer->eye, viewer->frozen.given ? &viewer->frozen.pose : NULL);
    glDisable(GL_DEPTH_TEST);
    canvas_flush(&viewer->canvas, GL_TRIANGLES, glms_ortho(0, width, height, 0, -1, 1));
}

// The panel beside the map.
#include "map.h"
#include "output.h"

#include <math.h>

#define LEFT (MAP_SIDE + 48)
#define RIGHT (MAP_SIDE + LEGEND_WIDTH - 48)
#define BRIGHT 0xEEF1F5
#define DIM 0x98A2B0

void draw_eye(canvas *picture, point place) {
    draw_line(picture, place, place, 19, BACKGROUND, 0.85);
    draw_line(picture, place, place, 13, WHITE, 1);
    draw_line(picture, place, place, 5, BACKGROUND, 1);
}

static void draw_verdict(canvas *picture, const legend *facts, verdict which, double y,
                         uint64_t total) {
    static const char *const names[] = {"out of view", "occluded", "kept"};
    grouped count = group_digits(facts->counts[which]);
    colour ink = verdict_colours[which];
    draw_line(picture, (point){LEFT + 11, y - 9}, (point){LEFT + 11, y - 9}, 22, ink, 1);
    draw_text(picture, (point){LEFT + 38, y}, 19, BRIGHT, names[which]);
    draw_text(picture, (point){RIGHT - text_width(19, count.text), y}, 19, BRIGHT, count.text);
    double share = total ? facts->counts[which] / (double)total : 0;
    fill_rectangle(picture, (point){LEFT + 38, y + 16}, (point){RIGHT, y + 22}, WHITE, 0.08);
    fill_rectangle(picture, (point){LEFT + 38, y + 16},
                   (point){LEFT + 38 + share * (RIGHT - LEFT - 38), y + 22}, ink, 1);
}

// The longest bar of 1, 2 or 5 times a power of ten that fits.
static void draw_scale(canvas *picture, double pixels_per_metre, double y) {
    double room = 220 / pixels_per_metre, metres = pow(10, floor(log10(room)));
    metres *= room >= 5 * metres ? 5 : room >= 2 * metres ? 2 : 1;
    double end = LEFT + metres * pixels_per_metre;
    draw_line(picture, (point){LEFT, y}, (point){end, y}, 2, DIM, 1);
    draw_line(picture, (point){LEFT, y}, (point){LEFT, y - 8}, 2, DIM, 1);
    draw_line(picture, (point){end, y}, (point){end, y - 8}, 2, DIM, 1);
    char label[32];
    snprintf(label, sizeof label, metres >= 1000 ? "%g km" : "%g m",
             metres >= 1000 ? metres / 1000 : metres);
    draw_text(picture, (point){end + 14, y + 1}, 14, DIM, label);

    draw_text(picture, (point){RIGHT - 26 - text_width(14, "north"), y + 1}, 14, DIM, "north");
    for (int side = -1; side <= 1; side++)
        draw_line(picture, (point){RIGHT - 6, y - 22},
                  (point){RIGHT - 6 + 6 * side, side ? y - 13 : y}, 2, DIM, 1);
}

void draw_legend(canvas *picture, const legend *facts) {
    uint64_t total =
        (uint64_t)facts->counts[KEPT] + facts->counts[OCCLUDED] + facts->counts[OUT_OF_VIEW];
    char line[64];
    draw_text(picture, (point){LEFT, 108}, 44, BRIGHT, "hulldown");
    snprintf(line, sizeof line, "%s %s, seen from above", group_digits(total).text, facts->noun);
    draw_text(picture, (point){LEFT, 166}, 16, DIM, line);
    double in_view = (double)facts->counts[KEPT] + facts->counts[OCCLUDED];
    snprintf(line, sizeof line, "%.0f%% of those in view are occluded",
             floor(100.0 * facts->counts[OCCLUDED] / fmax(in_view, 1)));
    draw_text(picture, (point){LEFT, 198}, 16, DIM, line);

    for (verdict which = OUT_OF_VIEW; which < VERDICT_COUNT; which++)
        draw_verdict(picture, facts, which, 460 - 80.0 * (int)which, total);

    draw_eye(picture, (point){LEFT + 11, 562});
    draw_text(picture, (point){LEFT + 38, 570}, 16, DIM, "the eye");
    draw_line(picture, (point){LEFT, 604}, (point){LEFT + 22, 604}, 2, WHITE, 0.9);
    draw_text(picture, (point){LEFT + 38, 610}, 16, DIM, "the edges of its view");
    if (facts->has_brushes) {
        fill_rectangle(picture, (point){LEFT + 2, 635}, (point){LEFT + 20, 653}, BRUSH_COLOUR, 1);
        draw_text(picture, (point){LEFT + 38, 650}, 16, DIM, "brushes");
    }
    if (facts->has_surfaces) {
        double y = facts->has_brushes ? 690 : 650;
        fill_rectangle(picture, (point){LEFT + 2, y - 15}, (point){LEFT + 20, y + 3},
                       shade_colour(SURFACE_COLOUR, 0.65), 1);
        draw_text(picture, (point){LEFT + 38, y}, 16, DIM, "large surfaces, tinted as above");
    }
    draw_scale(picture, facts->pixels_per_metre, MAP_SIDE - 56);
}

// The map: what one camera keeps, seen from above.
#ifndef HD_CLI_MAP_H
#define HD_CLI_MAP_H

#include "canvas.h"
#include "pipeline.h"

#define FRUSTUM_ONLY (HD_PART_TERRAIN | HD_PART_BRUSHES | HD_PART_SURFACES)

#define MAP_SIDE 800 // Pixels.
#define LEGEND_WIDTH 480

// What became of an object. Later verdicts are drawn over earlier ones.
typedef enum verdict {
    OUT_OF_VIEW,
    OCCLUDED,
    KEPT,
    VERDICT_COUNT,
} verdict;

static const colour verdict_colours[VERDICT_COUNT] = {0x6F8672, 0x4A63C4, 0xFFC83C};

#define BACKGROUND 0x14181F
#define BRUSH_COLOUR 0xD9534A
#define SURFACE_COLOUR 0xC9C4B4
#define WHITE 0xFFFFFF

typedef struct legend {
    uint32_t counts[VERDICT_COUNT];
    const char *noun;
    double pixels_per_metre;
    bool has_brushes, has_surfaces;
} legend;

typedef struct large_object {
    uint32_t id;
    bool drawn; // Its surface has been.
} large_object;

typedef struct map {
    canvas picture;
    const hd_scene *scene;
    double west, north, scale; // The top left corner in metres, and pixels for each metre.
    float *light;              // Each pixel's brightness, from the slope of the ground.
    uint8_t *verdicts;         // By id. Objects past the end are out of view.
    size_t verdict_count;
    large_object *large; // In the order of their ids.
    size_t large_count;
    verdict drawing; // Whose objects are being drawn.
    double dot;      // The least width of an object, in pixels.
    legend facts;
} map;

static inline point to_pixels(const map *chart, double x, double y) {
    return (point){(x - chart->west) * chart->scale, (chart->north - y) * chart->scale};
}

static inline verdict verdict_of(const map *chart, uint32_t id) {
    return id < chart->verdict_count ? (verdict)chart->verdicts[id] : OUT_OF_VIEW;
}

// The brightness of ground with these slopes. It is 1 where that is level.
double sunlight(double east, double north);

outcome draw_surfaces(map *chart, const hd_world *world, const double eye[3]);
bool is_drawn_in_relief(const map *chart, uint32_t id);

// Culls for `pose` with and without occlusion, and writes the picture to --map.
outcome draw_map(options *given, pipeline *state, const hd_pose *pose);

void draw_legend(canvas *picture, const legend *facts);
void draw_eye(canvas *picture, point place);

// "trees" if that is what all the objects are, and else "objects".
const char *objects_noun(const pipeline *state);

#endif

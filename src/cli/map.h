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
#define WHITE 0xFFFFFF

typedef struct legend {
    uint32_t counts[VERDICT_COUNT];
    const char *noun;
    double pixels_per_metre;
    bool has_brushes;
} legend;

// Culls for `pose` with and without occlusion, and writes the picture to --map.
outcome draw_map(options *given, pipeline *state, const hd_pose *pose);

void draw_legend(canvas *picture, const legend *facts);
void draw_eye(canvas *picture, point place);

// "trees" if that is what all the objects are, and else "objects".
const char *objects_noun(const pipeline *state);

#endif

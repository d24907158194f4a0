// The pyramid's lines: coarse copies of grid lines that stay under the real ones.
//
//     real    .--.      .--.--.       A piece that would pass over a sample drops by that much,
//            /    \    /              and each end drops as far as either of its pieces asks.
//     coarse o     '--'     o
//             '----..o..---'
#include "world/space.h"
#include "world/terrain/pyramid.h"

enum {
    SOURCE_ROOM = (2 << HD_GREATEST_TILE_SHIFT) + 1 // the samples of the longest piece
};

// One line of one level, and what it is made from: the tiles, or the level below.
typedef struct coarse_line {
    const hd_pyramid *pyramid;
    const hd_terrain_grid *grid;
    hd_bound bound;
    int axis;
    uint32_t level, index;
} coarse_line;

static bool is_first_level(const coarse_line *line) {
    return line->level == line->pyramid->first_line_level[line->bound];
}

static void read_source(const coarse_line *line, uint32_t first, uint32_t count, float *source) {
    if (is_first_level(line)) {
        hd_read_line(line->pyramid, line->grid, line->axis, line->index << line->level, first, 1,
                     count, source);
        for (uint32_t i = 0; line->bound == HD_UPPER_BOUND && i < count; i++)
            source[i] = -source[i];
        return;
    }
    const hd_lines *below = &line->pyramid->lines[line->bound][line->axis][line->level - 1];
    const float *heights = below->heights + (size_t)2 * line->index * below->samples;
    for (uint32_t i = 0; i < count; i++)
        source[i] = first + i < below->samples ? heights[first + i] : NAN;
}

// How far the piece from `source[0]` to `source[step]` rises over the samples between. Zero if an
// end is missing, since nothing will use it, and otherwise NaN if any of those is.
static double drop_of(const float *source, uint32_t step) {
    double slope = ((double)source[step] - source[0]) / step, most = 0;
    if (isnan(slope)) return 0;
    for (uint32_t k = 1; k < step; k++) {
        if (isnan(source[k])) return NAN;
        most = hd_max(source[0] + slope * k - source[k], most);
    }
    return most;
}

static void derive_ends(const coarse_line *line, uint32_t first, uint32_t last, float *ends) {
    const uint32_t step = is_first_level(line) ? 1U << line->level : 2;
    const uint32_t room = (SOURCE_ROOM - 1) / step;
    float source[SOURCE_ROOM] = {0};
    double last_drop = 0;
    // The piece before the first end is measured only for its drop.
    for (uint32_t piece = hd_maxu(first, 1) - 1; piece <= last;) {
        uint32_t count = hd_minu(last + 1 - piece, room);
        read_source(line, piece * step, count * step + 1, source);
        for (const float *at = source; count > 0; count--, piece++, at += step) {
            double drop = drop_of(at, step), most = isnan(drop) ? drop : hd_max(drop, last_drop);
            if (piece >= first) ends[piece] = most == 0 ? *at : hd_float_under(*at - most);
            last_drop = drop;
        }
    }
}

void hd_derive_lines(hd_pyramid *pyramid, const hd_terrain_grid *grid, uint32_t level,
                     hd_grid_rect places) {
    for (int i = 0; i < 4; i++) {
        coarse_line line = {pyramid, grid, (hd_bound)(i / 2), i % 2, level, 0};
        const hd_lines *lines = &pyramid->lines[line.bound][line.axis][level];
        uint32_t first = places.first[1 - line.axis];
        if (first >= lines->samples) continue;
        uint32_t last = hd_minu(places.last[1 - line.axis], lines->samples - 1);
        uint32_t last_line = hd_minu(places.last[line.axis], lines->count - 1);
        for (line.index = places.first[line.axis]; line.index <= last_line; line.index++)
            derive_ends(&line, first, last, lines->heights + (size_t)line.index * lines->samples);
    }
}

// The hull of the projected corners is found as in Andrew, "Another Efficient Algorithm for Convex
// Hulls in Two Dimensions" (1979).
#include "cull/outline.h"

// A perspective outline leaves out what is nearer than this, where bearings grow without bound.
static const double least_depth_metres = 1e-3;
// A side that is steeper than this becomes the outline's left or right limit.
static const double upright_gradient = 1e4;
// Covers the float arithmetic on a side, as a part of its distance from the face's centre.
static const double float_margin = 0x1p-21;

enum {
    MAX_SPOTS = HD_MAX_OCCLUDER_CORNERS + 2 * HD_MAX_OCCLUDER_EDGES
};

// A corner, projected.
typedef struct spot {
    double bearing, slope, depth;
    double scale; // what a metre looks there
} spot;

typedef struct spot_list {
    spot items[MAX_SPOTS];
    uint32_t count;
} spot_list;

static inline void add_spot(spot_list *spots, const hd_sector *sector, hd_vector point) {
    double scale = sector->orthographic ? 1 : 1 / point.x; // `lean` is zero in perspective
    spots->items[spots->count++] =
        (spot){(point.y - sector->lean[0] * point.x) * scale,
               (point.z - sector->lean[1] * point.x) * scale, point.x, scale};
}

// By bearing, then by slope. For so few, counting each one's rank beats any sort that branches.
static void sort_spots(const spot_list *spots, const spot **sorted) {
    uint32_t rank[MAX_SPOTS];
    for (uint32_t i = 0; i < spots->count; i++) {
        const spot *next = &spots->items[i];
        rank[i] = 0;
        for (uint32_t k = 0; k < i; k++) {
            const spot *other = &spots->items[k];
            uint32_t before = (uint32_t)(other->bearing < next->bearing) |
                              ((uint32_t)(other->bearing == next->bearing) &
                               (uint32_t)(other->slope <= next->slope));
            rank[i] += before;
            rank[k] += 1 - before;
        }
    }
    for (uint32_t i = 0; i < spots->count; i++) sorted[rank[i]] = &spots->items[i];
}

// The corners of the part of a convex solid between two depths are its own corners there, and the
// points where its edges cross those depths.
static void project_slice(const hd_occluder *occluder, const hd_sector *sector,
                          const double depths[2], spot_list *spots) {
    hd_vector corners[HD_MAX_OCCLUDER_CORNERS];
    spots->count = 0;
    for (uint32_t i = 0; i < occluder->corner_count; i++) {
        corners[i] = hd_in_sector(sector, occluder->corners[i]);
        if (corners[i].x >= depths[0] && corners[i].x <= depths[1])
            add_spot(spots, sector, corners[i]);
    }
    if (spots->count == occluder->corner_count || occluder->corner_count == 0) return;

    for (uint32_t i = 0; i < occluder->edge_count; i++) {
        hd_vector from = corners[occluder->edges[i][0]], to = corners[occluder->edges[i][1]];
        for (int k = 0; k < 2; k++) {
            if ((from.x < depths[k]) == (to.x < depths[k])) continue;
            hd_vector crossing =
                hd_add(from, hd_scale(hd_sub(to, from), (depths[k] - from.x) / (to.x - from.x)));
            crossing.x = depths[k];
            add_spot(spots, sector, crossing);
        }
    }
}

// The bottom chain runs left to right and the top one right to left, so the inside is on the left.
static uint32_t find_chain(const spot *const *sorted, uint32_t spot_count, int chain,
                           const spot **links) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < spot_count; i++) {
        const spot *next = sorted[chain == HD_BOTTOM ? i : spot_count - 1 - i];
        for (; count >= 2; count--) {
            const spot *a = links[count - 2], *b = links[count - 1];
            if ((b->bearing - a->bearing) * (next->slope - a->slope) >
                (b->slope - a->slope) * (next->bearing - a->bearing)) {
                break;
            }
        }
        links[count++] = next;
    }
    return count;
}

static double column_at(const hd_sector *sector, double bearing) {
    return (bearing - sector->left) * sector->column_scale;
}

// Moves a side inward by as much as `error` metres can look at each of its ends.
static void shrink_side(const hd_sector *sector, double error, double length, spot ends[2]) {
    double per_length = 1 / length;
    double inward[2] = {(ends[0].slope - ends[1].slope) * per_length,
                        (ends[1].bearing - ends[0].bearing) * per_length};
    double offset = fabs(inward[0] * ends[0].bearing + inward[1] * ends[0].slope);
    // A point that moves in depth also moves across a side that is off the face's centre.
    double slant = sector->orthographic
                       ? fabs(inward[0] * sector->lean[0] + inward[1] * sector->lean[1])
                       : offset;
    double shift[2];
    for (int k = 0; k < 2; k++)
        shift[k] = float_margin * (offset + sector->widest) + error * (1 + slant) * ends[k].scale;
    // Unequal shifts would swing a short side round, and it would cut off far more than it need.
    if (length < 100 * fabs(shift[0] - shift[1])) shift[0] = shift[1] = hd_max(shift[0], shift[1]);
    for (int k = 0; k < 2; k++) {
        ends[k].bearing += inward[0] * shift[k];
        ends[k].slope += inward[1] * shift[k];
    }
}

static bool add_side(hd_outline *outline, const hd_sector *sector, double error, spot from,
                     spot to) {
    outline->nearest = hd_min(outline->nearest, from.depth);
    outline->farthest = hd_max(outline->farthest, from.depth);
    double run = to.bearing - from.bearing, rise = to.slope - from.slope;
    double length = sqrt(run * run + rise * rise);
    // Two corners in line with the eye: the side's direction is noise, and the margin hides it.
    if (length <= 0x1p-10 * float_margin * sector->widest) return true;

    spot ends[2] = {from, to};
    shrink_side(sector, error, length, ends);
    run = ends[1].bearing - ends[0].bearing;
    rise = ends[1].slope - ends[0].slope;
    double first = column_at(sector, hd_min(ends[0].bearing, ends[1].bearing));
    double last = column_at(sector, hd_max(ends[0].bearing, ends[1].bearing));
    if (fabs(rise) >= upright_gradient * fabs(run)) {
        if (rise < 0) outline->left = hd_max(outline->left, last);
        if (rise > 0) outline->right = hd_min(outline->right, first);
        return true;
    }

    if (-rise > HD_STEEP_SIDE * fabs(run) || last < outline->left + 1)
        outline->shoulders[0] = hd_max(outline->shoulders[0], last);
    if (rise > HD_STEEP_SIDE * fabs(run) || first > outline->right - 1)
        outline->shoulders[1] = hd_min(outline->shoulders[1], first);
    int chain = run > 0 ? HD_BOTTOM : HD_TOP;
    if (outline->side_count[chain] == HD_MAX_OUTLINE_SIDES) return false;
    // Anchored where it counts, so that floats lose nothing on the way there.
    double column = (double)(uint32_t)hd_clamp((first + last) / 2, 0, sector->columns);
    double gradient = rise / (run * sector->column_scale);
    double slope = ends[0].slope + gradient * (column - column_at(sector, ends[0].bearing));
    outline->sides[chain][outline->side_count[chain]++] =
        (hd_side){(float)slope, (float)gradient, (float)column};
    return fabs(slope) < HD_UNBOUNDED / 1e6;
}

bool hd_outline_of(const hd_occluder *occluder, double error, const hd_sector *sector, double depth,
                   hd_outline *outline) {
    double depths[2] = {sector->orthographic ? -HD_UNBOUNDED : least_depth_metres, depth - error};
    if (!(depths[0] < depths[1])) return false;
    spot_list spots;
    project_slice(occluder, sector, depths, &spots);
    if (spots.count < 3) return false;
    const spot *sorted[MAX_SPOTS];
    sort_spots(&spots, sorted);

    outline->left = hd_max(column_at(sector, sorted[0]->bearing), -HD_MAX_WELD_COLUMNS);
    outline->right = hd_min(column_at(sector, sorted[spots.count - 1]->bearing),
                            sector->columns + HD_MAX_WELD_COLUMNS);
    if (!(outline->left < outline->right)) return false;
    outline->nearest = outline->shoulders[1] = HD_UNBOUNDED;
    outline->farthest = outline->shoulders[0] = -HD_UNBOUNDED;
    outline->side_count[HD_BOTTOM] = outline->side_count[HD_TOP] = 0;

    for (int chain = HD_BOTTOM; chain <= HD_TOP; chain++) {
        const spot *links[MAX_SPOTS];
        uint32_t count = find_chain(sorted, spots.count, chain, links);
        for (uint32_t i = 0; i + 1 < count; i++) {
            if (!add_side(outline, sector, error, *links[i], *links[i + 1])) return false;
        }
    }
    return outline->left < outline->right && outline->side_count[HD_BOTTOM] &&
           outline->side_count[HD_TOP];
}

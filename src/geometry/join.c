#include "geometry/join.h"

#include "geometry/polytope.h"

#include <string.h>

// In lattice steps: enough to survive the rounding of a corner to a float.
#define LEAST_THICKNESS 0x1p11

enum {
    MOST_POINTS = 2 * HD_SMALL_HULL_CORNERS,
    UNUSED = UINT8_MAX,
};

typedef HD_POLYTOPE_ROOM(MOST_POINTS) join_room;

hd_hull_space hd_hull_space_around(const float min[3], const float max[3]) {
    hd_vector low = hd_vector_of_floats(min);
    hd_vector size = hd_sub(hd_vector_of_floats(max), low);
    int exponent;
    (void)frexp(hd_max(hd_max(size.x, size.y), size.z), &exponent);
    return (hd_hull_space){.centre = hd_add(low, hd_scale(size, 0.5)),
                           .steps_per_metre = ldexp(HD_LATTICE_REACH, -exponent)};
}

// Hulls are stored as floats, so their corners must be floats from the start to stay convex.
static hd_vector snapped(const hd_hull_space *space, const float point[3]) {
    hd_vector offset = hd_sub(hd_vector_of_floats(point), space->centre);
    return hd_rounded_to_floats(hd_lattice_point(offset, space->steps_per_metre));
}

static double height_above(const hd_polytope *polytope, const hd_facet *facet, hd_vector point) {
    return hd_dot(facet->normal, hd_sub(point, polytope->points[facet->corner[0]]));
}

static double volume_of(const hd_hull_space *space, const hd_polytope *polytope) {
    double sum = 0;
    for (uint32_t i = 0; i < polytope->facet_count; i++) {
        const hd_facet *facet = &polytope->facets[i];
        sum -= facet->live ? height_above(polytope, facet, polytope->points[0]) : 0;
    }
    return sum / (6 * space->steps_per_metre * space->steps_per_metre * space->steps_per_metre);
}

// Numbers the points that are corners, copies them to `corners`, and returns their count.
static uint32_t gather_corners(const hd_polytope *polytope, uint8_t corner_of_point[MOST_POINTS],
                               float (*corners)[3]) {
    memset(corner_of_point, UNUSED, MOST_POINTS);
    for (uint32_t i = 0; i < polytope->facet_count; i++) {
        const hd_facet *facet = &polytope->facets[i];
        for (int k = 0; k < 3 && facet->live; k++) corner_of_point[facet->corner[k]] = 0;
    }
    uint8_t count = 0;
    for (int i = 0; i < MOST_POINTS; i++) {
        if (corner_of_point[i] == UNUSED) continue;
        corners[count][0] = (float)polytope->points[i].x;
        corners[count][1] = (float)polytope->points[i].y;
        corners[count][2] = (float)polytope->points[i].z;
        corner_of_point[i] = count++;
    }
    return count;
}

// `polytope` has no more corners than a small hull may.
static void store(const hd_hull_space *space, const hd_polytope *polytope, hd_small_hull *hull) {
    uint8_t corner_of_point[MOST_POINTS];
    hull->corner_count = gather_corners(polytope, corner_of_point, hull->corners);
    hull->volume = volume_of(space, polytope);
    uint8_t stored_at[2 * MOST_POINTS];
    uint8_t count = 0;
    for (uint32_t i = 0; i < polytope->facet_count; i++) {
        stored_at[i] = count;
        count = (uint8_t)(count + polytope->facets[i].live);
    }
    for (uint32_t i = 0; i < polytope->facet_count; i++) {
        const hd_facet *facet = &polytope->facets[i];
        for (int k = 0; k < 3 && facet->live; k++) {
            hull->facets[stored_at[i]][0][k] = corner_of_point[facet->corner[k]];
            hull->facets[stored_at[i]][1][k] = stored_at[facet->neighbour[k]];
        }
    }
}

static void load(const hd_small_hull *hull, hd_polytope *polytope) {
    hd_vector *points = polytope->points;
    for (uint32_t i = 0; i < hull->corner_count; i++) {
        points[i] = hd_vector_of_floats(hull->corners[i]);
    }
    polytope->facet_count = 2 * hull->corner_count - 4;
    for (uint32_t i = 0; i < polytope->facet_count; i++) {
        const uint8_t *corner = hull->facets[i][0];
        hd_polytope_set_facet(polytope, i, corner[0], corner[1], corner[2]);
        for (int k = 0; k < 3; k++) polytope->facets[i].neighbour[k] = hull->facets[i][1][k];
    }
}

void hd_small_hull_of_box(const hd_hull_space *space, const float min[3], const float max[3],
                          hd_small_hull *hull) {
    hd_vector low = snapped(space, min);
    hd_vector high = snapped(space, max);
    high = hd_rounded_to_floats((hd_vector){hd_max(high.x, low.x + LEAST_THICKNESS),
                                            hd_max(high.y, low.y + LEAST_THICKNESS),
                                            hd_max(high.z, low.z + LEAST_THICKNESS)});
    hull->corner_count = 8;
    for (int i = 0; i < 8; i++) {
        hull->corners[i][0] = (float)(i & 1 ? high.x : low.x);
        hull->corners[i][1] = (float)(i & 2 ? high.y : low.y);
        hull->corners[i][2] = (float)(i & 4 ? high.z : low.z);
    }
    static const uint8_t facets[12][2][3] = {
        {{0, 2, 3}, {9, 7, 1}}, {{0, 3, 1}, {0, 10, 4}}, {{4, 5, 7}, {5, 11, 3}},
        {{4, 7, 6}, {2, 6, 8}}, {{0, 1, 5}, {1, 11, 5}}, {{0, 5, 4}, {4, 2, 8}},
        {{2, 6, 7}, {9, 3, 7}}, {{2, 7, 3}, {6, 10, 0}}, {{0, 4, 6}, {5, 3, 9}},
        {{0, 6, 2}, {8, 6, 0}}, {{1, 3, 7}, {1, 7, 11}}, {{1, 7, 5}, {10, 2, 4}}};
    memcpy(hull->facets, facets, sizeof facets);
    hd_vector size = hd_scale(hd_sub(high, low), 1 / space->steps_per_metre);
    hull->volume = size.x * size.y * size.z;
}

// Points to wrap, and the space that puts them on the lattice.
typedef struct cloud {
    const hd_hull_space *space;
    const float (*points)[3];
    uint32_t count;
} cloud;

// The point that would add the most volume over one facet.
typedef struct peak {
    hd_vector point;
    double gain;
} peak;

static peak peak_above(const cloud *source, const hd_polytope *polytope, const hd_facet *facet) {
    uint32_t highest = hd_farthest_along(source->points, source->count, facet->normal);
    hd_vector point = snapped(source->space, source->points[highest]);
    return (peak){point, height_above(polytope, facet, point)};
}

static hd_vector middle_of(const cloud *source) {
    hd_vector sum = {0, 0, 0};
    for (uint32_t i = 0; i < source->count; i++) {
        sum = hd_add(sum, snapped(source->space, source->points[i]));
    }
    // A multiple of the thickness, so that the corners of a speck round it are floats.
    return hd_scale(hd_lattice_point(sum, 1 / (source->count * LEAST_THICKNESS)), LEAST_THICKNESS);
}

static uint32_t corner_count_of(const hd_polytope *polytope) {
    return (polytope->facet_count - polytope->dead_count + 4) / 2;
}

// Takes in the point that adds the most, until none is left or the hull is full.
static void wrap(const cloud *source, hd_polytope *polytope) {
    peak peaks[2 * MOST_POINTS] = {0};
    hd_polytope_seed(polytope, middle_of(source), LEAST_THICKNESS);
    uint32_t point = 4;
    while (point < MOST_POINTS && corner_count_of(polytope) < HD_SMALL_HULL_CORNERS) {
        uint32_t best = 0;
        double most = 0;
        for (uint32_t i = 0; i < polytope->facet_count; i++) {
            hd_facet *facet = &polytope->facets[i];
            if (!facet->live) continue;
            if (!facet->settled) peaks[i] = peak_above(source, polytope, facet);
            facet->settled = true;
            best = peaks[i].gain > most ? i : best;
            most = hd_max(most, peaks[i].gain);
        }
        if (most == 0) return;
        polytope->points[point] = peaks[best].point;
        peaks[best].gain = 0;
        point += hd_polytope_grow(polytope, point);
    }
}

void hd_small_hull_of_points(const hd_hull_space *space, const float (*points)[3], uint32_t count,
                             hd_small_hull *hull) {
    join_room room;
    hd_polytope polytope = HD_POLYTOPE_IN(room);
    wrap(&(cloud){space, points, count}, &polytope);
    store(space, &polytope, hull);
}

static void drop_corners(hd_polytope *polytope) {
    static const hd_hull_space lattice = {.steps_per_metre = 1};
    uint8_t corner_of_point[MOST_POINTS];
    float corners[MOST_POINTS][3];
    uint32_t count = gather_corners(polytope, corner_of_point, corners);
    wrap(&(cloud){&lattice, (const float(*)[3])corners, count}, polytope);
}

static hd_vector mean_corner(const hd_small_hull *hull) {
    hd_vector sum = {0, 0, 0};
    for (uint32_t i = 0; i < hull->corner_count; i++) {
        sum = hd_add(sum, hd_vector_of_floats(hull->corners[i]));
    }
    return hd_scale(sum, 1.0 / hull->corner_count);
}

double hd_small_hull_join(const hd_hull_space *space, const hd_small_hull *a,
                          const hd_small_hull *b, hd_small_hull *joined) {
    const hd_small_hull *base = a->corner_count >= b->corner_count ? a : b;
    const hd_small_hull *added = base == a ? b : a;
    join_room room;
    hd_polytope polytope = HD_POLYTOPE_IN(room);
    load(base, &polytope);

    // The far corners go first, so that most of the near ones are inside by their turn.
    hd_vector middle = mean_corner(added);
    hd_vector away = hd_sub(middle, mean_corner(base));
    uint32_t front = base->corner_count;
    uint32_t end = base->corner_count + added->corner_count;
    for (uint32_t i = 0, back = end; i < added->corner_count; i++) {
        hd_vector corner = hd_vector_of_floats(added->corners[i]);
        room.points[hd_dot(hd_sub(corner, middle), away) > 0 ? front++ : --back] = corner;
    }
    for (uint32_t point = base->corner_count; point < end; point++) {
        (void)hd_polytope_grow(&polytope, point);
    }

    double volume = volume_of(space, &polytope);
    if (joined) {
        if (corner_count_of(&polytope) > HD_SMALL_HULL_CORNERS) drop_corners(&polytope);
        store(space, &polytope, joined);
    }
    return volume;
}

// The hull is what box a sweeps as it moves and stretches into b: a itself, and for each face that
// moves outward, its travel times its mean area.
float hd_joined_box_volume(const float a[2][3], const float b[2][3]) {
    float from[3], to[3];
    for (int axis = 0; axis < 3; axis++) {
        from[axis] = a[1][axis] - a[0][axis];
        to[axis] = b[1][axis] - b[0][axis];
    }
    float swept = 0;
    for (int axis = 0; axis < 3; axis++) {
        float low = hd_minf(a[0][axis], b[0][axis]);
        float high = hd_maxf(a[1][axis], b[1][axis]);
        int u = (axis + 1) % 3;
        int v = (axis + 2) % 3;
        float areas = from[u] * (2 * from[v] + to[v]) + to[u] * (from[v] + 2 * to[v]);
        swept += (high - low - from[axis]) * areas;
    }
    return from[0] * from[1] * from[2] + swept / 6;
}

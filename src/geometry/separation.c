// Both searches work on the Minkowski difference, second minus first, which holds the origin just
// when the sets overlap. GJK finds the widest gap, as its point nearest to the origin. The
// expanding polytope algorithm, EPA (van den Bergen, 2001), finds the least overlap, as its nearest
// face.
#include "geometry/separation.h"

#include "geometry/gjk.h"
#include "geometry/polytope.h"

enum {
    // Sets with flat faces need far fewer. Curved ones come nearer to the best with each.
    MOST_STEPS = 96,
};

// Measures the gap along `normal`, and returns the point of the difference that is least along it.
static hd_vector try_normal(const hd_convex_pair *pair, hd_vector normal, hd_separation *best) {
    hd_vector first = pair->support(pair->first, normal);
    hd_vector second = pair->support(pair->second, hd_scale(normal, -1));
    hd_vector difference = hd_sub(second, first);
    double gap = hd_dot(difference, normal);
    if (gap > best->gap) *best = (hd_separation){normal, hd_dot(first, normal) + gap / 2, gap};
    return difference;
}

static hd_vector normal_along(hd_vector direction) {
    return hd_dot(direction, direction) > 0 ? hd_unit(direction) : (hd_vector){1, 0, 0};
}

void hd_try_direction(const hd_convex_pair *pair, hd_vector direction, hd_separation *best) {
    (void)try_normal(pair, normal_along(direction), best);
}

void hd_find_widest_gap(const hd_convex_pair *pair, hd_vector hint, hd_separation *best) {
    hd_vector normal = normal_along(hint);
    hd_gjk gjk = {0};
    for (int i = 0; i < MOST_STEPS && hd_gjk_step(&gjk, try_normal(pair, normal, best)); i++) {
        double distance = sqrt(gjk.distance_squared);
        if (distance == 0 || best->gap >= distance * (1 - pair->slack)) return;
        normal = hd_scale(gjk.nearest, 1 / distance);
    }
}

// The facet nearest the origin, and its distance in lattice steps.
static uint32_t nearest_facet(const hd_polytope *polytope, double *distance) {
    uint32_t nearest = 0;
    double least_squared = INFINITY;
    for (uint32_t i = 0; i < polytope->facet_count; i++) {
        const hd_facet *facet = &polytope->facets[i];
        double height = hd_dot(facet->normal, polytope->points[facet->corner[0]]);
        double squared = height * height / hd_dot(facet->normal, facet->normal);
        if (facet->live && squared < least_squared) {
            least_squared = squared;
            nearest = i;
        }
    }
    *distance = sqrt(least_squared);
    return nearest;
}

void hd_find_least_overlap(const hd_convex_pair *pair, hd_separation *best) {
    HD_POLYTOPE_ROOM(4 + MOST_STEPS) room;
    hd_polytope polytope = HD_POLYTOPE_IN(room);
    hd_polytope_seed(&polytope, (hd_vector){0, 0, 0}, 1);
    double step = pair->reach / (HD_LATTICE_REACH / 2);
    for (uint32_t point = 4; point < 4 + MOST_STEPS; point++) {
        double depth;
        uint32_t facet = nearest_facet(&polytope, &depth);
        if (-best->gap <= depth * step * (1 + pair->slack)) return;
        hd_vector inward = hd_scale(hd_unit(polytope.facets[facet].normal), -1);
        polytope.points[point] = hd_lattice_point(try_normal(pair, inward, best), 1 / step);
        if (!hd_polytope_grow(&polytope, point)) return;
    }
}

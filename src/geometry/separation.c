// The Minkowski difference, second minus first, holds the origin just when the sets overlap. GJK
// finds the widest gap as its point nearest to the origin.
#include "geometry/separation.h"

#include "geometry/gjk.h"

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

// Both searches work on the difference of the sets, second minus first, which holds the origin
// just when they overlap. The widest gap is its point nearest the origin (Gilbert, Johnson and
// Keerthi, 1988), and the least overlap is its nearest face (van den Bergen, 2001).
#include "geometry/separation.h"

#include "geometry/polytope.h"
#include "geometry/span.h"

enum {
    // Sets with flat faces need far fewer. Curved ones come nearer to the best with each.
    MOST_STEPS = 96,
};

// Up to four points of the difference, and the point among them that is nearest the origin.
typedef struct simplex {
    hd_vector points[4];
    int count;
    hd_vector nearest;
    double distance_squared;
} simplex;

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

static simplex simplex_with(const simplex *old, hd_vector point) {
    simplex best = {.nearest = point, .distance_squared = hd_dot(point, point)};
    int kept = 0;
    int all = (1 << old->count) - 1;
    // If the nearest point lies among all of them, no subset can do better.
    for (int subset = all; subset > 0 && kept != all; subset--) {
        hd_vector edges[3];
        double dots[3];
        int count = 0;
        for (int i = 0; i < old->count; i++) {
            if (!(subset >> i & 1)) continue;
            edges[count] = hd_sub(old->points[i], point);
            dots[count] = -hd_dot(edges[count], point);
            count++;
        }
        hd_vector offset;
        if (!hd_solve_in_simplex(edges, dots, count, &offset)) continue;
        hd_vector nearest = hd_add(point, offset);
        if (hd_dot(nearest, nearest) >= best.distance_squared) continue;
        best.nearest = nearest;
        best.distance_squared = hd_dot(nearest, nearest);
        kept = subset;
    }
    best.points[best.count++] = point;
    for (int i = 0; i < old->count; i++) {
        if (kept >> i & 1) best.points[best.count++] = old->points[i];
    }
    return best;
}

void hd_find_widest_gap(const hd_convex_pair *pair, hd_vector hint, hd_separation *best) {
    hd_vector normal = normal_along(hint);
    simplex current = {.distance_squared = INFINITY};
    for (int step = 0; step < MOST_STEPS; step++) {
        simplex next = simplex_with(&current, try_normal(pair, normal, best));
        if (next.count == 4 || next.distance_squared >= current.distance_squared) return;
        current = next;
        double distance = sqrt(current.distance_squared);
        if (distance == 0 || best->gap >= distance * (1 - pair->slack)) return;
        normal = hd_scale(current.nearest, 1 / distance);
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

#include "geometry/polytope.h"

#include "base/memory.h"

hd_status hd_polytope_reserve(const hd_allocator *allocator, uint32_t point_count,
                              hd_polytope *polytope) {
    size_t facet_count = 2 * (size_t)point_count; // Euler's formula
    *polytope = (hd_polytope){
        .points = HD_NEW(allocator, hd_vector, point_count),
        .facets = HD_NEW(allocator, hd_facet, facet_count),
        .dead = HD_NEW(allocator, uint32_t, facet_count),
        .rim = HD_NEW(allocator, hd_rim_edge, point_count),
        .facet_from = HD_NEW(allocator, uint32_t, point_count),
    };
    if (polytope->points && polytope->facets && polytope->dead && polytope->rim &&
        polytope->facet_from) {
        return HD_OK;
    }
    hd_polytope_release(allocator, polytope);
    return HD_ERROR_MEMORY;
}

void hd_polytope_release(const hd_allocator *allocator, hd_polytope *polytope) {
    hd_release(allocator, polytope->points);
    hd_release(allocator, polytope->facets);
    hd_release(allocator, polytope->dead);
    hd_release(allocator, polytope->rim);
    hd_release(allocator, polytope->facet_from);
    *polytope = (hd_polytope){0};
}

// Products of lattice coordinates overflow 64 bits, but arithmetic that wraps still gets a small
// result right. So doubles settle the large results, and wrapping integers the small ones.
static uint64_t wrapped(double whole) {
    return (uint64_t)(int64_t)whole;
}

static uint64_t wrapped_minor(double a, double b, double c, double d) {
    return wrapped(a) * wrapped(b) - wrapped(c) * wrapped(d);
}

// a * b - c * d, to 12 digits or better.
static double minor_of(double a, double b, double c, double d) {
    double estimate = a * b - c * d;
    return fabs(estimate) > 0x1p62 ? estimate : (double)(int64_t)wrapped_minor(a, b, c, d);
}

hd_vector hd_sliver_normal(hd_vector u, hd_vector v) {
    return (hd_vector){minor_of(u.y, v.z, u.z, v.y), minor_of(u.z, v.x, u.x, v.z),
                       minor_of(u.x, v.y, u.y, v.x)};
}

static bool is_barely_above(const hd_vector *points, const hd_facet *facet, hd_vector w) {
    hd_vector u = hd_sub(points[facet->corner[1]], points[facet->corner[0]]);
    hd_vector v = hd_sub(points[facet->corner[2]], points[facet->corner[0]]);
    return (int64_t)(wrapped(w.x) * wrapped_minor(u.y, v.z, u.z, v.y) +
                     wrapped(w.y) * wrapped_minor(u.z, v.x, u.x, v.z) +
                     wrapped(w.z) * wrapped_minor(u.x, v.y, u.y, v.x)) > 0;
}

static inline bool is_above(const hd_polytope *polytope, const hd_facet *facet, uint32_t point) {
    hd_vector w = hd_sub(polytope->points[point], polytope->points[facet->corner[0]]);
    // The terms are below 2^106, so the estimate is off by less than 2^58.
    double estimate = hd_dot(facet->normal, w);
    if (facet->live & (fabs(estimate) <= 0x1p60))
        return is_barely_above(polytope->points, facet, w);
    return facet->live & (estimate > 0);
}

// Joins each edge of the rim to `apex` with a new facet.
static void close_rim(hd_polytope *polytope, uint32_t rim_count, uint32_t apex) {
    for (uint32_t i = 0; i < rim_count; i++) {
        hd_rim_edge edge = polytope->rim[i];
        uint32_t index =
            polytope->dead_count ? polytope->dead[--polytope->dead_count] : polytope->facet_count++;
        hd_polytope_set_facet(polytope, index, edge.from, edge.to, apex);
        polytope->facets[index].neighbour[0] = edge.outer_facet;
        hd_facet *outer = &polytope->facets[edge.outer_facet];
        outer->neighbour[(outer->corner[1] == edge.to) + 2 * (outer->corner[2] == edge.to)] = index;
        polytope->facet_from[edge.from] = index;
    }
    for (uint32_t i = 0; i < rim_count; i++) {
        uint32_t index = polytope->facet_from[polytope->rim[i].from];
        uint32_t next = polytope->facet_from[polytope->rim[i].to];
        polytope->facets[index].neighbour[1] = next;
        polytope->facets[next].neighbour[2] = index;
    }
}

void hd_polytope_start(hd_polytope *polytope, const uint32_t corners[4]) {
    hd_facet *base = &polytope->facets[0];
    hd_polytope_set_facet(polytope, 0, corners[0], corners[1], corners[2]);
    if (is_above(polytope, base, corners[3])) {
        hd_polytope_set_facet(polytope, 0, corners[0], corners[2], corners[1]);
    }
    polytope->facet_count = 1;
    polytope->dead_count = 0;
    for (int k = 0; k < 3; k++) {
        polytope->rim[k] = (hd_rim_edge){.from = base->corner[(k + 1) % 3], .to = base->corner[k]};
    }
    close_rim(polytope, 3, corners[3]);
}

void hd_polytope_seed(hd_polytope *polytope, hd_vector centre, double size) {
    static const hd_vector corners[4] = {{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}};
    for (int i = 0; i < 4; i++) polytope->points[i] = hd_add(centre, hd_scale(corners[i], size));
    hd_polytope_start(polytope, (const uint32_t[]){0, 1, 2, 3});
}

// Which facets the point sees is hard to predict, so both loops write first and count after. For
// the few facets that matter here, that beats a flood outward from one of them.
bool hd_polytope_grow(hd_polytope *polytope, uint32_t point) {
    hd_facet *facets = polytope->facets;
    uint32_t *dead = polytope->dead;
    uint32_t first_seen = polytope->dead_count;
    uint32_t end = first_seen;
    for (uint32_t i = 0, count = polytope->facet_count; i < count; i++) {
        dead[end] = i;
        end += is_above(polytope, &facets[i], point);
    }
    if (end == first_seen) return false;
    for (uint32_t i = first_seen; i < end; i++) facets[dead[i]].live = false;

    uint32_t rim_count = 0;
    for (uint32_t i = first_seen; i < end; i++) {
        const hd_facet *seen = &facets[dead[i]];
        for (int k = 0; k < 3; k++) {
            polytope->rim[rim_count] =
                (hd_rim_edge){seen->corner[k], seen->corner[(k + 1) % 3], seen->neighbour[k]};
            rim_count += facets[seen->neighbour[k]].live;
        }
    }
    polytope->dead_count = end;
    close_rim(polytope, rim_count, point);
    return true;
}

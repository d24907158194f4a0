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

hd_vector hd_lattice_normal(hd_vector a, hd_vector b, hd_vector c) {
    hd_vector u = hd_sub(b, a);
    hd_vector v = hd_sub(c, a);
    return (hd_vector){minor_of(u.y, v.z, u.z, v.y), minor_of(u.z, v.x, u.x, v.z),
                       minor_of(u.x, v.y, u.y, v.x)};
}

static bool is_above(const hd_polytope *polytope, const hd_facet *facet, uint32_t point) {
    hd_vector base = polytope->points[facet->corner[0]];
    hd_vector w = hd_sub(polytope->points[point], base);
    // The terms are below 2^106, so the estimate is off by less than 2^58.
    double estimate = hd_dot(facet->normal, w);
    if (fabs(estimate) > 0x1p60) return estimate > 0;

    hd_vector u = hd_sub(polytope->points[facet->corner[1]], base);
    hd_vector v = hd_sub(polytope->points[facet->corner[2]], base);
    return (int64_t)(wrapped(w.x) * wrapped_minor(u.y, v.z, u.z, v.y) +
                     wrapped(w.y) * wrapped_minor(u.z, v.x, u.x, v.z) +
                     wrapped(w.z) * wrapped_minor(u.x, v.y, u.y, v.x)) > 0;
}

static hd_facet facet_through(const hd_polytope *polytope, uint32_t a, uint32_t b, uint32_t c) {
    const hd_vector *points = polytope->points;
    return (hd_facet){.normal = hd_lattice_normal(points[a], points[b], points[c]),
                      .corner = {a, b, c},
                      .live = true};
}

// Joins each edge of the rim to `apex` with a new facet.
static void close_rim(hd_polytope *polytope, uint32_t rim_count, uint32_t apex) {
    for (uint32_t i = 0; i < rim_count; i++) {
        hd_rim_edge edge = polytope->rim[i];
        uint32_t index =
            polytope->dead_count ? polytope->dead[--polytope->dead_count] : polytope->facet_count++;
        polytope->facets[index] = facet_through(polytope, edge.from, edge.to, apex);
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
    *base = facet_through(polytope, corners[0], corners[1], corners[2]);
    if (is_above(polytope, base, corners[3])) {
        *base = facet_through(polytope, corners[0], corners[2], corners[1]);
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

static void remove_facet(hd_polytope *polytope, uint32_t facet) {
    polytope->facets[facet].live = false;
    polytope->dead[polytope->dead_count++] = facet;
}

bool hd_polytope_grow(hd_polytope *polytope, uint32_t facet, uint32_t point) {
    if (!is_above(polytope, &polytope->facets[facet], point)) return false;

    // Flood the facets that the point sees. The newly dead ones are the queue.
    uint32_t rim_count = 0;
    uint32_t next = polytope->dead_count;
    remove_facet(polytope, facet);
    for (; next < polytope->dead_count; next++) {
        const hd_facet *seen = &polytope->facets[polytope->dead[next]];
        for (int k = 0; k < 3; k++) {
            uint32_t beside = seen->neighbour[k];
            if (!polytope->facets[beside].live) continue;
            if (is_above(polytope, &polytope->facets[beside], point)) {
                remove_facet(polytope, beside);
            } else {
                polytope->rim[rim_count++] =
                    (hd_rim_edge){seen->corner[k], seen->corner[(k + 1) % 3], beside};
            }
        }
    }
    close_rim(polytope, rim_count, point);
    return true;
}

// Distances follow Gilbert, Johnson and Keerthi, "A fast procedure for computing the distance
// between complex objects in three-dimensional space" (1988). The body then advances by what the
// plane between the two allows, so it never passes a contact.
#include "solid/query/sweep.h"

enum {
    // Polyhedra take a handful of either. Only round sides, met at a graze, come near these.
    MOST_REFINEMENTS = 64,
    MOST_ADVANCES = 64
};

// A body that closes on a surface more slowly than this is moving along it.
#define LEAST_CLOSING 1e-9

// Up to four points of the obstacle, grown by the body's box and seen from the body's centre.
typedef struct simplex {
    hd_vector points[4];
    int count;
    hd_vector nearest; // to the centre
} simplex;

static simplex nearest_on_segment(hd_vector a, hd_vector b) {
    hd_vector edge = hd_sub(b, a);
    if (hd_dot(a, edge) >= 0) return (simplex){{a}, 1, a};
    if (hd_dot(b, edge) <= 0) return (simplex){{b}, 1, b};
    // Cross products keep the result square to the edge, however short it is.
    hd_vector across = hd_cross(edge, hd_cross(a, edge));
    return (simplex){{a, b}, 2, hd_scale(across, 1 / hd_dot(edge, edge))};
}

static simplex nearer(simplex a, simplex b) {
    return hd_dot(a.nearest, a.nearest) <= hd_dot(b.nearest, b.nearest) ? a : b;
}

static simplex nearest_on_triangle(hd_vector a, hd_vector b, hd_vector c) {
    hd_vector ab = hd_sub(b, a), bc = hd_sub(c, b), ca = hd_sub(a, c);
    hd_vector normal = hd_cross(ab, bc);
    double square = hd_dot(normal, normal);
    if (square > 1e-24 * hd_dot(ab, ab) * hd_dot(bc, bc) && hd_dot(hd_cross(a, ab), normal) >= 0 &&
        hd_dot(hd_cross(b, bc), normal) >= 0 && hd_dot(hd_cross(c, ca), normal) >= 0) {
        return (simplex){{a, b, c}, 3, hd_scale(normal, hd_dot(a, normal) / square)};
    }
    return nearer(nearest_on_segment(a, b),
                  nearer(nearest_on_segment(b, c), nearest_on_segment(c, a)));
}

// The new point lies beyond `face` toward the centre, so only the three new faces matter.
static simplex nearest_on_tetrahedron(const simplex *face, hd_vector apex) {
    simplex best = *face;
    bool enclosed = true;
    for (int i = 0; i < 3; i++) {
        hd_vector a = face->points[i], b = face->points[(i + 1) % 3], c = face->points[(i + 2) % 3];
        hd_vector normal = hd_cross(hd_sub(b, a), hd_sub(apex, a));
        if (hd_dot(normal, hd_sub(c, a)) * hd_dot(normal, a) < 0) continue;
        enclosed = false;
        best = nearer(best, nearest_on_triangle(a, b, apex));
    }
    return enclosed ? (simplex){.count = 4} : best;
}

static simplex with_point(const simplex *old, hd_vector point) {
    if (old->count == 1) return nearest_on_segment(old->points[0], point);
    if (old->count == 2) return nearest_on_triangle(old->points[0], old->points[1], point);
    return nearest_on_tetrahedron(old, point);
}

// A box against an obstacle.
typedef struct pair {
    const hd_convex *obstacle;
    hd_vector centre, half_size;
    double precision;
} pair;

static hd_vector farthest_point(const pair *both, hd_vector direction) {
    hd_vector corner = {copysign(both->half_size.x, direction.x),
                        copysign(both->half_size.y, direction.y),
                        copysign(both->half_size.z, direction.z)};
    hd_vector point = both->obstacle->farthest(both->obstacle->shape, direction);
    return hd_add(hd_sub(point, both->centre), corner);
}

// The shortest way from the obstacle to the box. About zero if they touch or overlap.
static hd_vector separation(const pair *both) {
    hd_vector first = farthest_point(both, hd_sub(both->centre, both->obstacle->middle));
    simplex best = {{first}, 1, first};
    for (int i = 0; i < MOST_REFINEMENTS && best.count < 4; i++) {
        double distance = hd_length(best.nearest);
        if (distance <= both->precision) break;
        hd_vector point = farthest_point(both, hd_scale(best.nearest, -1));
        if (distance - hd_dot(point, best.nearest) / distance <= both->precision) break;
        simplex next = with_point(&best, point);
        if (hd_length(next.nearest) >= distance) break;
        best = next;
    }
    return hd_scale(best.nearest, -1);
}

// The way out for a box that overlaps: the one that a smaller box would take.
static hd_vector way_out(pair both) {
    static const double sizes[] = {0.99, 0.9, 0.5, 0};
    hd_vector whole = both.half_size;
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        both.half_size = hd_scale(whole, sizes[i]);
        hd_vector apart = separation(&both);
        if (hd_length(apart) > 16 * both.precision) return hd_unit_or_zero(apart);
    }
    return hd_unit_or_zero(hd_sub(both.centre, both.obstacle->middle));
}

bool hd_sweep_convex(const hd_probe *body, hd_vector start, const hd_convex *obstacle,
                     hd_contact *contact) {
    // The search moves a body that is smaller by its slack, which passes freely along what the real
    // one only touches. Contacts are ranked by it too, so a face always comes before its
    // neighbour's edge.
    // It is always a little round, which parts the contacts that a sharp corner would make at once.
    double slack = body->slack, radius = hd_max(body->radius - slack, 2 * slack);
    double trim = slack - (body->radius - radius), near = slack / 8;
    hd_vector half = body->half_size;
    pair both = {
        obstacle, start,
        .half_size = {hd_max(half.x - trim, 0), hd_max(half.y - trim, 0), hd_max(half.z - trim, 0)},
        .precision = slack / 256};
    hd_vector normal = {0, 0, 0};
    double travelled = 0, closing = 0, gap = 0, delay = 0;
    for (int i = 0; i < MOST_ADVANCES; i++) {
        hd_vector apart = separation(&both);
        double distance = hd_length(apart);
        hd_vector previous = normal;
        if (distance > near) {
            normal = hd_scale(apart, 1 / distance);
        } else if (i == 0) {
            normal = way_out(both);
        }
        closing = -hd_dot(normal, body->direction);
        if (closing <= LEAST_CLOSING) return false;
        gap = distance - radius;
        // On a face the last advance is exact. On an edge it falls short, and must not win by that.
        delay = i > 0 && hd_dot(previous, normal) < 1 - 1e-10 ? 2 * near : 0;
        if (gap <= near) break;
        travelled += gap / closing;
        if (travelled > body->reach) return false;
        both.centre = hd_add_scaled(start, body->direction, travelled);
    }
    double shrunk_by =
        body->radius - radius + hd_dot(hd_abs(normal), hd_sub(body->half_size, both.half_size));
    *contact = (hd_contact){.distance = hd_max(travelled + (gap + delay) / closing, 0),
                            .lead = (hd_max(shrunk_by, 0) + delay) / closing,
                            .normal = normal,
                            .started_inside = travelled == 0 && gap <= near};
    return contact->distance <= body->reach;
}

typedef struct corner_list {
    const hd_vector *corners;
    uint32_t count;
} corner_list;

static hd_vector farthest_corner(const void *shape, hd_vector direction) {
    const corner_list *list = shape;
    hd_vector best = list->corners[0];
    for (uint32_t i = 1; i < list->count; i++) {
        if (hd_dot(hd_sub(list->corners[i], best), direction) > 0) best = list->corners[i];
    }
    return best;
}

bool hd_sweep_polygon(const hd_probe *body, hd_vector start, const hd_vector *corners,
                      uint32_t count, hd_contact *contact) {
    hd_aabb near = hd_aabb_grown(hd_aabb_of(corners, count), hd_probe_padding(body));
    hd_interval way = {0, body->reach};
    if (hd_interval_is_empty(hd_interval_in_aabb(way, start, body->direction, near))) return false;
    corner_list list = {corners, count};
    hd_convex polygon = {.farthest = farthest_corner, .shape = &list};
    for (uint32_t i = 0; i < count; i++) {
        polygon.middle = hd_add_scaled(polygon.middle, corners[i], 1.0 / count);
    }
    return hd_sweep_convex(body, start, &polygon, contact);
}

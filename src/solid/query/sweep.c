// Conservative advancement. GJK finds the gap between the body and the obstacle, and with it a
// plane that parts them. The body advances as far as that plane allows, so it never passes a
// contact.
#include "solid/query/sweep.h"

#include "geometry/gjk.h"

enum {
    // Polyhedra take a handful of either. Only round sides, met at a graze, come near these.
    MOST_REFINEMENTS = 64,
    MOST_ADVANCES = 64
};

// A body that closes on a surface more slowly than this is moving along it.
#define LEAST_CLOSING 1e-9

// A box against an obstacle.
typedef struct pair {
    const hd_convex *obstacle;
    hd_vector centre, half_size;
    double precision;
} pair;

// The support function of the Minkowski difference, obstacle minus box.
static hd_vector farthest_point(const pair *both, hd_vector direction) {
    hd_vector corner = {copysign(both->half_size.x, direction.x),
                        copysign(both->half_size.y, direction.y),
                        copysign(both->half_size.z, direction.z)};
    hd_vector point = both->obstacle->farthest(both->obstacle->shape, direction);
    return hd_add(hd_sub(point, both->centre), corner);
}

// The shortest way from the obstacle to the box. About zero if they touch or overlap.
static hd_vector separation(const pair *both) {
    hd_gjk gjk = {0};
    hd_vector point = farthest_point(both, hd_sub(both->centre, both->obstacle->middle));
    for (int i = 0; hd_gjk_step(&gjk, point) && i < MOST_REFINEMENTS; i++) {
        hd_vector nearest = hd_gjk_precise_nearest(&gjk);
        double distance = hd_length(nearest);
        if (distance <= both->precision) break;
        point = farthest_point(both, hd_scale(nearest, -1));
        if (distance - hd_dot(point, nearest) / distance <= both->precision) break;
    }
    return hd_scale(hd_gjk_precise_nearest(&gjk), -1);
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
    // The search moves a body that is smaller by its slack, so that a body which rests on a floor
    // can slide along it. Contacts are ranked by that smaller body too, so a face always comes
    // before the edge of its neighbour. It is also a little rounded, since a sharp corner would
    // touch several surfaces at the same instant.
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
        // The last advance is exact on a face, but stops short of an edge. The delay keeps that
        // error from ranking the edge before a face that is really met first.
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

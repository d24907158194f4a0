// Probes against a world's brushes. A ray is taken into a brush's own space, where it meets planes
// or the unit cylinder. A body stays in the world's space.
#include "solid/query/sweep.h"
#include "solid/query/world_probe.h"

// How thick a flat brush is to a ray, as a part of its size.
#define FLAT_THICKNESS 1e-9

// A brush as it stands, from the probe's start.
typedef struct posed_brush {
    const hd_shape *shape; // null for the true cylinder
    hd_vector axes[3];     // where the shape's axes point
    hd_vector origin;
} posed_brush;

static hd_vector combine(const hd_vector axes[3], hd_vector parts) {
    return hd_add_scaled(hd_add_scaled(hd_scale(axes[0], parts.x), axes[1], parts.y), axes[2],
                         parts.z);
}

static hd_vector project(const hd_vector axes[3], hd_vector v) {
    return (hd_vector){hd_dot(axes[0], v), hd_dot(axes[1], v), hd_dot(axes[2], v)};
}

static hd_vector farthest_on_brush(const void *shape, hd_vector direction) {
    const posed_brush *brush = shape;
    hd_vector own = project(brush->axes, direction), best;
    if (brush->shape) {
        best = hd_vector_of_floats(brush->shape->corners[0]);
        for (uint32_t i = 1; i < brush->shape->corner_count; i++) {
            hd_vector corner = hd_vector_of_floats(brush->shape->corners[i]);
            if (hd_dot(hd_sub(corner, best), own) > 0) best = corner;
        }
    } else {
        best = hd_unit_or_zero((hd_vector){own.x, own.y, 0});
        best.z = own.z > 0 ? 1 : 0;
    }
    return hd_add(brush->origin, combine(brush->axes, best));
}

static bool body_meets(const hd_probe *body, const posed_brush *brush, hd_contact *contact) {
    hd_vector middle = {0, 0, brush->shape ? 0 : 0.5};
    for (uint32_t i = 0; brush->shape && i < brush->shape->corner_count; i++) {
        middle = hd_add_scaled(middle, hd_vector_of_floats(brush->shape->corners[i]),
                               1.0 / brush->shape->corner_count);
    }
    hd_convex convex = {farthest_on_brush, brush,
                        hd_add(brush->origin, combine(brush->axes, middle))};
    return hd_sweep_convex(body, (hd_vector){0, 0, 0}, &convex, contact);
}

// A ray in a shape's own space, cut down to the part that is inside.
typedef struct ray_clip {
    hd_vector start, rate;
    hd_interval inside;
    hd_vector entry_normal;
} ray_clip;

static void clip_to_plane(ray_clip *ray, hd_plane plane) {
    double entry = ray->inside.from;
    ray->inside = hd_interval_below(ray->inside, hd_plane_distance(plane, ray->start),
                                    hd_dot(plane.normal, ray->rate));
    if (ray->inside.from > entry) ray->entry_normal = plane.normal;
}

static void clip_to_cylinder(ray_clip *ray) {
    hd_vector start = {ray->start.x, ray->start.y, 0}, rate = {ray->rate.x, ray->rate.y, 0};
    double square = hd_dot(rate, rate);
    double nearest = square > 0 ? -hd_dot(start, rate) / square : 0;
    hd_vector passing = hd_add_scaled(start, rate, nearest);
    double within = 1 - hd_dot(passing, passing);
    if (within < 0) {
        ray->inside = (hd_interval){1, 0};
        return;
    }
    if (square > 0) {
        double half = sqrt(within / square);
        ray->inside = (hd_interval){nearest - half, hd_min(nearest + half, ray->inside.to)};
        ray->entry_normal = hd_add_scaled(passing, rate, -half);
    }
    clip_to_plane(ray, (hd_plane){{0, 0, 1}, 1});
    clip_to_plane(ray, (hd_plane){{0, 0, -1}, 0});
}

static hd_plane plane_of(const float plane[4]) {
    return (hd_plane){hd_vector_of_floats(plane), -plane[3]};
}

// A flat shape has no side planes, so its edges stand in for them.
static void clip_to_flat_shape(ray_clip *ray, const hd_shape *shape) {
    hd_plane face = plane_of(shape->planes[0]);
    double rate = hd_dot(face.normal, ray->rate);
    double distance = rate != 0 ? -hd_plane_distance(face, ray->start) / rate : -1;
    hd_vector point = hd_add_scaled(ray->start, ray->rate, distance), middle = {0, 0, 0};
    for (uint32_t i = 0; i < shape->corner_count; i++) {
        middle = hd_add_scaled(middle, hd_vector_of_floats(shape->corners[i]),
                               1.0 / shape->corner_count);
    }
    ray->inside = (hd_interval){distance, hd_min(distance, ray->inside.to)};
    ray->entry_normal = hd_scale(face.normal, -rate);
    for (uint32_t i = 0; i < shape->edge_count; i++) {
        hd_vector a = hd_vector_of_floats(shape->corners[shape->edges[i].corner[0]]);
        hd_vector b = hd_vector_of_floats(shape->corners[shape->edges[i].corner[1]]);
        hd_plane side = hd_plane_through(a, hd_cross(hd_sub(b, a), face.normal));
        if (hd_plane_distance(side, point) * hd_plane_distance(side, middle) < 0)
            ray->inside = (hd_interval){1, 0};
    }
}

static double cofactors(const hd_vector axes[3], hd_vector rows[3]) {
    for (int i = 0; i < 3; i++) rows[i] = hd_cross(axes[(i + 1) % 3], axes[(i + 2) % 3]);
    return hd_dot(axes[0], rows[0]);
}

// The rows of the map into a brush's own space. False if the brush has no area.
static bool invert(const posed_brush *brush, hd_vector rows[3]) {
    double determinant = cofactors(brush->axes, rows);
    hd_vector areas = {hd_length(rows[0]), hd_length(rows[1]), hd_length(rows[2])};
    int widest = hd_longest_axis(areas);
    double area = hd_along(areas, widest), thickness = FLAT_THICKNESS * sqrt(area);
    if (!(area > 0)) return false;
    if (fabs(determinant) < thickness * area) {
        hd_vector axes[3] = {brush->axes[0], brush->axes[1], brush->axes[2]};
        axes[widest] = hd_add_scaled(axes[widest], rows[widest], 2 * thickness / area);
        determinant = cofactors(axes, rows);
    }
    for (int i = 0; i < 3; i++) rows[i] = hd_scale(rows[i], 1 / determinant);
    return true;
}

static bool ray_meets(const hd_probe *probe, const posed_brush *brush, hd_contact *contact) {
    hd_vector rows[3];
    if (!invert(brush, rows)) return false;
    ray_clip ray = {.start = project(rows, hd_scale(brush->origin, -1)),
                    .rate = project(rows, probe->direction),
                    .inside = {-INFINITY, probe->reach}};
    const hd_shape *shape = brush->shape;
    if (!shape) {
        clip_to_cylinder(&ray);
    } else if (shape->plane_count == 2) {
        clip_to_flat_shape(&ray, shape);
    } else {
        for (uint32_t i = 0; i < shape->plane_count && !hd_interval_is_empty(ray.inside); i++) {
            clip_to_plane(&ray, plane_of(shape->planes[i]));
        }
    }
    if (hd_interval_is_empty(ray.inside) || ray.inside.to < 0) return false;
    // A ray that starts on the surface and leaves meets nothing.
    if (ray.inside.from < 0 && ray.inside.to == 0 && probe->reach > 0) return false;
    *contact = ray.inside.from < 0
                   ? (hd_contact){0, hd_scale(probe->direction, -1), .started_inside = true}
                   : (hd_contact){ray.inside.from, .normal = combine(rows, ray.entry_normal)};
    return true;
}

static void meet(hd_probe *probe, const posed_brush *brush, uint32_t id) {
    hd_contact contact;
    if (probe->is_body ? body_meets(probe, brush, &contact) : ray_meets(probe, brush, &contact)) {
        hd_probe_record(probe, &contact, HD_SURFACE_BRUSH, id);
    }
}

void hd_probe_trunk(hd_probe *probe, const double origin[3], const hd_trunk *trunk, uint32_t id) {
    hd_vector base = hd_add(hd_sub(hd_vector_of(origin), probe->start),
                            (hd_vector){trunk->x, trunk->y, trunk->bottom});
    // Most probes that reach a tree's box pass wide of its trunk.
    hd_vector padding = hd_probe_padding(probe), way = probe->direction;
    double aside = base.x * way.y - base.y * way.x, wide = trunk->radius + padding.x + padding.y;
    if (aside * aside > wide * wide * (way.x * way.x + way.y * way.y)) return;
    posed_brush brush = {.axes = {{trunk->radius, 0, 0},
                                  {0, trunk->radius, 0},
                                  {0, 0, (double)trunk->top - trunk->bottom}},
                         .origin = base};
    meet(probe, &brush, id);
}

void hd_probe_brushes(hd_probe *probe, const hd_transform *owner, const hd_placed_brush *brushes,
                      uint32_t count, uint32_t id) {
    hd_vector axes[4];
    for (int i = 0; i < 4; i++) {
        axes[i] = (hd_vector){owner->rows[0][i], owner->rows[1][i], owner->rows[2][i]};
    }
    for (const hd_placed_brush *placed = brushes; placed < brushes + count; placed++) {
        hd_vector columns[4];
        for (int i = 0; i < 4; i++) {
            hd_vector column = {placed->rows[0][i], placed->rows[1][i], placed->rows[2][i]};
            columns[i] = combine(axes, column);
        }
        posed_brush brush = {.shape = placed->shape->cylinder ? NULL : placed->shape,
                             .axes = {columns[0], columns[1], columns[2]},
                             .origin = hd_add(hd_sub(axes[3], probe->start), columns[3])};
        meet(probe, &brush, id);
    }
}

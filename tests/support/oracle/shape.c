#include "shape.h"

#include "must.h"
#include "vector.h"

#include <string.h>

struct hull {
    double (*points)[3];
    double (*planes)[4]; // unit normals, with the inside negative; relative to the first point
    uint32_t point_count, plane_count, plane_room;
};

struct placement {
    hd_transform to_world;
    double inverse[3][3];
};

// Points this near a plane, in metres, count as on it. It only decides which planes are tried: each
// is then moved out to touch the farthest point.
static const double on_plane = 1e-6;

// Keeps the plane through point `through` if all points are behind it, and likewise its reverse.
// Returns how many of the two bound the hull, which is 2 only if the hull is flat.
static int try_plane(hull *solid, const double normal[3], uint32_t through) {
    double length = sqrt(dot3(normal, normal)), low = 0, high = 0, offset[3];
    if (length < 1e-14) return 0;
    for (uint32_t i = 0; i < solid->point_count; i++) {
        subtract3(solid->points[i], solid->points[through], offset);
        double height = dot3(normal, offset) / length;
        low = lesser(low, height);
        high = greater(high, height);
        if (low < -on_plane && high > on_plane) return 0;
    }
    subtract3(solid->points[through], solid->points[0], offset);
    int found = 0;
    for (int sign = -1; sign <= 1; sign += 2) {
        double reach = sign > 0 ? high : -low, plane[4];
        if (reach > on_plane) continue;
        found++;
        for (int i = 0; i < 3; i++) plane[i] = sign * normal[i] / length;
        plane[3] = -dot3(plane, offset) - reach;
        bool known = false;
        for (uint32_t i = 0; i < solid->plane_count && !known; i++) {
            double turn[3];
            subtract3(plane, solid->planes[i], turn);
            known = dot3(turn, turn) < 1e-22;
        }
        if (known) continue;
        if (solid->plane_count == solid->plane_room) {
            void *old = solid->planes;
            solid->planes = must_allocate(solid->plane_room *= 2, sizeof plane);
            memcpy(solid->planes, old, solid->plane_count * sizeof plane);
            free(old);
        }
        memcpy(solid->planes[solid->plane_count++], plane, sizeof plane);
    }
    return found;
}

// Tries the plane of three points and, if the hull is flat, the planes upright on their edges.
static void try_triangle(hull *solid, const uint32_t corners[3]) {
    double edges[3][3], normal[3], side[3];
    for (int i = 0; i < 3; i++)
        subtract3(solid->points[corners[(i + 1) % 3]], solid->points[corners[i]], edges[i]);
    cross3(edges[0], edges[1], normal);
    if (try_plane(solid, normal, corners[0]) < 2) return;
    for (int i = 0; i < 3; i++) {
        cross3(normal, edges[i], side);
        try_plane(solid, side, corners[i]);
    }
}

// By brute force, so that there is no algorithm to get wrong. The points must not be collinear.
static hull *hull_of(const double *points, uint32_t count) {
    hull *solid = must_allocate(1, sizeof *solid);
    *solid = (hull){.points = must_allocate(count, sizeof *solid->points),
                    .planes = must_allocate(8, sizeof *solid->planes),
                    .point_count = count,
                    .plane_room = 8};
    memcpy(solid->points, points, count * sizeof *solid->points);
    for (uint32_t a = 0; a < count; a++)
        for (uint32_t b = a + 1; b < count; b++)
            for (uint32_t c = b + 1; c < count; c++) try_triangle(solid, (uint32_t[]){a, b, c});
    return solid;
}

shape shape_of_brush(const hd_brush *brush, hd_up up) {
    shape solid = {.box = brush->box, .kind = SHAPE_BOX, .up = up};
    if (brush->shape == HD_BRUSH_CYLINDER) {
        const hd_cylinder *post = &brush->cylinder;
        solid.kind = SHAPE_CYLINDER;
        for (int i = 0; i < 3; i++) {
            solid.box.min[i] = post->base[i] - (i == up_axis(up) ? 0 : post->radius);
            solid.box.max[i] = post->base[i] + (i == up_axis(up) ? post->height : post->radius);
        }
    } else if (brush->shape == HD_BRUSH_POINTS) {
        solid.kind = SHAPE_HULL;
        solid.hull = hull_of(brush->points, brush->point_count);
        solid.box = empty_box();
        for (size_t i = 0; i < brush->point_count; i++)
            box_include(&solid.box, brush->points + 3 * i);
    }
    return solid;
}

// An axis of no length has no inverse, so it gets a nanometre, square to the other two.
static hd_transform thickened(hd_transform transform) {
    double axes[3][3], normal[3];
    for (int i = 0; i < 9; i++) axes[i / 3][i % 3] = transform.rows[i % 3][i / 3];
    for (int k = 0; k < 3; k++) {
        if (dot3(axes[k], axes[k]) > 0) continue;
        cross3(axes[(k + 1) % 3], axes[(k + 2) % 3], normal);
        for (int i = 0; i < 3; i++)
            transform.rows[i][k] = 1e-9 * normal[i] / sqrt(dot3(normal, normal));
    }
    return transform;
}

shape shape_placed(const shape *model, const hd_transform *transform) {
    shape solid = *model;
    solid.place = must_allocate(1, sizeof *solid.place);
    solid.place->to_world = thickened(*transform);
    double(*rows)[4] = solid.place->to_world.rows;
    invert3(rows[0], rows[1], rows[2], solid.place->inverse);
    return solid;
}

shape shape_of_sphere(const hd_sphere *sphere) {
    shape solid = {.kind = SHAPE_SPHERE};
    for (int i = 0; i < 3; i++) {
        solid.box.min[i] = sphere->centre[i] - sphere->radius;
        solid.box.max[i] = sphere->centre[i] + sphere->radius;
    }
    return solid;
}

void shape_release(shape *solid) {
    if (solid->hull && !solid->place) {
        free(solid->hull->points);
        free(solid->hull->planes);
        free(solid->hull);
    }
    free(solid->place);
}

static void to_world(const shape *solid, const double local[3], double world[3]) {
    for (int i = 0; i < 3; i++)
        world[i] = solid->place ? affine3(solid->place->to_world.rows[i], local) : local[i];
}

hd_box shape_bounds(const shape *solid) {
    if (!solid->place) return solid->box;
    hd_box bounds = empty_box();
    for (unsigned i = 0; i < 8; i++) {
        double local[3], world[3];
        box_corner(&solid->box, i, local);
        to_world(solid, local, world);
        box_include(&bounds, world);
    }
    return bounds;
}

// Narrows `span` to where `height + t * rise` is not positive.
static void clip_span(double height, double rise, double span[2]) {
    if (rise < 0) span[0] = greater(span[0], -height / rise);
    if (rise > 0) span[1] = lesser(span[1], -height / rise);
    if (rise == 0 && height > 0) span[1] = -INFINITY;
}

// Narrows `span` to a sphere, or to a cylinder by leaving out its axis.
static bool clip_round(const shape *solid, const ray *line, double margin, double span[2]) {
    double from[3], along[3], radius = (solid->box.max[0] - solid->box.min[0]) / 2 + margin;
    for (int i = 0; i < 3; i++) {
        bool counts = solid->kind == SHAPE_SPHERE || i != up_axis(solid->up);
        from[i] = counts ? line->origin[i] - (solid->box.min[i] + solid->box.max[i]) / 2 : 0;
        along[i] = counts ? line->direction[i] : 0;
    }
    // Work from the point of closest approach: the textbook quadratic cancels badly from afar.
    double speed = dot3(along, along), closest = speed > 0 ? -dot3(from, along) / speed : 0;
    for (int i = 0; i < 3; i++) from[i] += closest * along[i];
    double spare = radius * radius - dot3(from, from);
    if (spare < 0 || speed == 0) return spare >= 0;
    double half = sqrt(spare / speed);
    span[0] = greater(span[0], closest - half);
    span[1] = lesser(span[1], closest + half);
    return true;
}

static ray to_local(const placement *place, const ray *line) {
    ray local = *line;
    double offset[3];
    for (int i = 0; i < 3; i++) offset[i] = line->origin[i] - place->to_world.rows[i][3];
    for (int i = 0; i < 3; i++) {
        local.origin[i] = dot3(place->inverse[i], offset);
        local.direction[i] = dot3(place->inverse[i], line->direction);
    }
    return local;
}

bool shape_span(const shape *solid, const ray *line, double margin, double span[2]) {
    ray local;
    if (solid->place) {
        local = to_local(solid->place, line);
        line = &local;
    }
    span[0] = -INFINITY;
    span[1] = INFINITY;
    bool round = solid->kind == SHAPE_SPHERE || solid->kind == SHAPE_CYLINDER;
    if (round && !clip_round(solid, line, margin, span)) return false;
    for (int i = 0; i < 3; i++) {
        clip_span(line->origin[i] - solid->box.max[i] - margin, line->direction[i], span);
        clip_span(solid->box.min[i] - line->origin[i] - margin, -line->direction[i], span);
    }
    if (solid->hull) {
        double from[3];
        subtract3(line->origin, solid->hull->points[0], from);
        for (uint32_t i = 0; i < solid->hull->plane_count; i++) {
            const double *plane = solid->hull->planes[i];
            clip_span(affine3(plane, from) - margin, dot3(plane, line->direction), span);
        }
    }
    return span[0] <= span[1] && span[1] > -INFINITY;
}

static void box_point(const hd_box *box, uint32_t index, rng *random, double point[3]) {
    const uint32_t corners = 8, edges = 12, points_on_each_edge = 2;
    box_corner(box, index < corners ? index : (index - corners) % 4, point);
    if (index < corners) return;
    uint32_t edge = (index - corners) % edges, along = edge / 4;
    for (uint32_t i = 0; i < 3; i++) {
        uint32_t axis = (along + i) % 3;
        if (i == 0 || index >= corners + edges * points_on_each_edge)
            point[axis] = rng_between(random, box->min[axis], box->max[axis]);
        else
            point[axis] = edge & i ? box->max[axis] : box->min[axis];
    }
}

static void hull_point(const hull *solid, uint32_t index, rng *random, double point[3]) {
    const double *from = solid->points[index % solid->point_count];
    const double *to = solid->points[rng_below(random, solid->point_count)];
    double part = index < solid->point_count ? 0 : rng_between(random, 0, 1);
    for (int i = 0; i < 3; i++) point[i] = from[i] + part * (to[i] - from[i]);
}

// Moves a point of a sphere's box onto the sphere.
static void onto_sphere(const hd_box *box, double point[3]) {
    double offset[3], radius = (box->max[0] - box->min[0]) / 2;
    for (int i = 0; i < 3; i++) offset[i] = point[i] - box->min[i] - radius;
    double length = sqrt(dot3(offset, offset));
    for (int i = 0; i < 3 && length > 0; i++) point[i] += offset[i] * (radius / length - 1);
}

void shape_point(const shape *solid, uint32_t index, rng *random, double point[3]) {
    double local[3];
    if (solid->hull)
        hull_point(solid->hull, index, random, local);
    else
        box_point(&solid->box, index, random, local);
    if (solid->kind == SHAPE_SPHERE) onto_sphere(&solid->box, local);
    to_world(solid, local, point);
}

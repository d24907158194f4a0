#include "world/brushes/shape.h"

#include "base/error.h"
#include "base/memory.h"
#include "geometry/hull.h"
#include "geometry/vector.h"
#include "world/space.h"

#include <float.h>
#include <string.h>

enum {
    MAX_TRIANGLES = 2 * HD_MAX_BRUSH_CORNERS,
    NO_FACE = 0xFF,
    PRISM_SIDES = 16
};

// Two triangles are one face only if their normals agree this well, as a cosine. Without it, the
// two sides of a very thin solid would be one.
#define SAME_FACING 0.99

hd_status hd_shape_reserve(const hd_allocator *allocator, hd_shape *shape) {
    // A shape with few corners is its own core.
    size_t core_start = shape->corner_count > HD_CORE_CORNERS ? shape->corner_count : 0;
    shape->core_count = hd_minu(shape->corner_count, HD_CORE_CORNERS);
    size_t corner_floats = 3 * (core_start + shape->core_count);
    size_t floats = corner_floats + 4 * (size_t)shape->plane_count;
    float *block = hd_allocate(allocator, 1,
                               floats * sizeof(float) + shape->edge_count * sizeof(hd_shape_edge));
    if (!block) return HD_ERROR_MEMORY;
    shape->corners = (float(*)[3])block;
    shape->core = shape->corners + core_start;
    shape->planes = (float(*)[4])(block + corner_floats);
    shape->edges = (hd_shape_edge *)(block + floats);
    return HD_OK;
}

hd_status hd_shape_copy(const hd_allocator *allocator, const hd_shape *shape, hd_shape *copy) {
    *copy = *shape;
    HD_TRY(hd_shape_reserve(allocator, copy));
    memcpy(copy->corners, shape->corners, shape->corner_count * sizeof *shape->corners);
    memcpy(copy->planes, shape->planes, shape->plane_count * sizeof *shape->planes);
    memcpy(copy->edges, shape->edges, shape->edge_count * sizeof *shape->edges);
    hd_shape_bound(copy);
    return HD_OK;
}

// Takes, one after another, the corner that lies farthest from those taken so far. Distances are
// parts of the shape's sides, since a placement may stretch any of them.
static void choose_core(hd_shape *shape) {
    float gaps[HD_MAX_BRUSH_CORNERS] = {0};
    uint32_t next = 0;
    for (uint32_t taken = 0; taken < shape->core_count; taken++) {
        memcpy(shape->core[taken], shape->corners[next], sizeof *shape->core);
        next = 0;
        for (uint32_t i = 0; i < shape->corner_count; i++) {
            float gap = 0;
            for (int k = 0; k < 3; k++) {
                float part = (shape->corners[i][k] - shape->core[taken][k]) /
                             hd_maxf(shape->size[k], FLT_MIN);
                gap += part * part;
            }
            gaps[i] = taken ? hd_minf(gaps[i], gap) : gap;
            if (gaps[i] > gaps[next]) next = i;
        }
    }
}

void hd_shape_bound(hd_shape *shape) {
    shape->bounds = hd_no_box();
    for (uint32_t i = 0; i < shape->corner_count; i++) {
        const float *corner = shape->corners[i];
        hd_box_take(&shape->bounds, (const double[3]){corner[0], corner[1], corner[2]});
    }
    for (int k = 0; k < 3; k++) shape->size[k] = hd_float_over(hd_box_side(&shape->bounds, k));
    if (shape->core != shape->corners) choose_core(shape);
}

static void store_floats(hd_vector vector, float floats[3]) {
    floats[0] = (float)vector.x;
    floats[1] = (float)vector.y;
    floats[2] = (float)vector.z;
}

static hd_shape_edge edge_between(uint32_t from, uint32_t to, uint32_t left, uint32_t right) {
    return (hd_shape_edge){{(uint8_t)from, (uint8_t)to}, {(uint8_t)left, (uint8_t)right}};
}

static hd_vector unit(hd_vector vector) {
    double length = hd_length(vector);
    return length > 0 ? hd_scale(vector, 1 / length) : vector;
}

// Lays each plane through the innermost corner of its face, so that a face which is not quite flat
// takes from the solid and never adds to it.
static void settle_planes(hd_shape *shape) {
    for (uint32_t face = 0; face < shape->plane_count; face++) shape->planes[face][3] = -INFINITY;
    for (uint32_t i = 0; i < 4 * shape->edge_count; i++) {
        const hd_shape_edge *edge = &shape->edges[i / 4];
        float *plane = shape->planes[edge->face[i % 2]];
        hd_vector corner = hd_vector_of_floats(shape->corners[edge->corner[i / 2 % 2]]);
        double offset = -hd_dot(hd_vector_of_floats(plane), corner);
        float inward = (float)offset >= offset ? (float)offset : hd_float_over(offset);
        if (inward > plane[3]) plane[3] = inward;
    }
    hd_shape_bound(shape);
}

// Raises an anticlockwise outline from `bottom` to a height of 1.
static hd_status extrude(const hd_allocator *allocator, float (*outline)[2], uint32_t sides,
                         float bottom, hd_shape *shape) {
    *shape =
        (hd_shape){.corner_count = 2 * sides, .plane_count = sides + 2, .edge_count = 3 * sides};
    HD_TRY(hd_shape_reserve(allocator, shape));
    for (uint32_t i = 0; i < sides; i++) {
        uint32_t next = (i + 1) % sides;
        hd_vector from = {outline[i][0], outline[i][1], bottom};
        store_floats(from, shape->corners[i]);
        store_floats((hd_vector){from.x, from.y, 1}, shape->corners[sides + i]);
        store_floats(unit((hd_vector){outline[next][1] - from.y, from.x - outline[next][0], 0}),
                     shape->planes[i]);
        shape->edges[i] = edge_between(i, next, i, sides);
        shape->edges[sides + i] = edge_between(sides + i, sides + next, sides + 1, i);
        shape->edges[2 * sides + i] = edge_between(next, sides + next, i, next);
    }
    store_floats((hd_vector){0, 0, -1}, shape->planes[sides]);
    store_floats((hd_vector){0, 0, 1}, shape->planes[sides + 1]);
    settle_planes(shape);
    return HD_OK;
}

hd_status hd_shape_cube(const hd_allocator *allocator, hd_shape *shape) {
    float square[4][2] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    return extrude(allocator, square, 4, -1, shape);
}

hd_status hd_shape_prism(const hd_allocator *allocator, hd_shape *shape) {
    // The first quarter is rounded inward, and written out because cos() differs between systems.
    float outline[PRISM_SIDES][2] = {
        {1, 0}, {0.9238795F, 0.3826834F}, {0.7071067F, 0.7071067F}, {0.3826834F, 0.9238795F}};
    for (int i = PRISM_SIDES / 4; i < PRISM_SIDES; i++) {
        outline[i][0] = -outline[i - PRISM_SIDES / 4][1];
        outline[i][1] = outline[i - PRISM_SIDES / 4][0];
    }
    HD_TRY(extrude(allocator, outline, PRISM_SIDES, 0, shape));
    shape->cylinder = true;
    return HD_OK;
}

// A hull's triangles on their way to being faces.
typedef struct surface {
    const hd_hull *hull;
    const double *points;
    hd_vector areas[MAX_TRIANGLES]; // outward, and twice as long as the area
    uint8_t face_of[MAX_TRIANGLES];
    hd_vector normals[HD_MAX_BRUSH_CORNERS];
    uint32_t face_count;
} surface;

static hd_vector corner_of(const surface *skin, uint32_t triangle, int corner) {
    return hd_vector_of(skin->points + 3 * (size_t)skin->hull->triangles[triangle][corner]);
}

static bool lies_in_plane(const surface *skin, uint32_t triangle, hd_vector normal, double offset) {
    hd_vector area = skin->areas[triangle];
    if (hd_dot(area, normal) < SAME_FACING * hd_length(area)) return false;
    for (int k = 0; k < 3; k++) {
        double height = hd_dot(normal, corner_of(skin, triangle, k)) - offset;
        if (fabs(height) > skin->hull->tolerance) return false;
    }
    return true;
}

// Makes a face of `seed` and all that can be reached from it without leaving its plane.
static void spread_face(surface *skin, uint32_t seed) {
    uint8_t face = (uint8_t)skin->face_count++;
    hd_vector normal = skin->normals[face] = unit(skin->areas[seed]);
    double offset = hd_dot(normal, corner_of(skin, seed, 0));
    uint32_t pending[MAX_TRIANGLES] = {seed};
    skin->face_of[seed] = face;
    for (uint32_t count = 1; count > 0;) {
        const uint32_t *neighbours = skin->hull->neighbours[pending[--count]];
        for (int k = 0; k < 3; k++) {
            uint32_t next = neighbours[k];
            if (skin->face_of[next] != NO_FACE) continue;
            if (!lies_in_plane(skin, next, normal, offset)) continue;
            skin->face_of[next] = face;
            pending[count++] = next;
        }
    }
}

// The largest triangles go first, since their planes are the surest.
static hd_status join_faces(surface *skin) {
    uint32_t count = skin->hull->triangle_count;
    memset(skin->face_of, NO_FACE, sizeof skin->face_of);
    for (uint32_t i = 0; i < count; i++) {
        hd_vector first = corner_of(skin, i, 0);
        skin->areas[i] =
            hd_cross(hd_sub(corner_of(skin, i, 1), first), hd_sub(corner_of(skin, i, 2), first));
    }
    for (;;) {
        uint32_t seed = count;
        double largest = -1;
        for (uint32_t i = 0; i < count; i++) {
            double size = hd_dot(skin->areas[i], skin->areas[i]);
            if (skin->face_of[i] != NO_FACE || size <= largest) continue;
            largest = size;
            seed = i;
        }
        if (seed == count) return HD_OK;
        if (skin->face_count == HD_MAX_BRUSH_CORNERS) return HD_ERROR_LIMIT;
        spread_face(skin, seed);
    }
}

static uint32_t corner_number(const hd_hull *hull, uint32_t point) {
    uint32_t corner = 0;
    while (hull->corners[corner] != point) corner++;
    return corner;
}

// Counts the edges between different faces, and writes them if `edges` is given.
static uint32_t list_edges(const surface *skin, hd_shape_edge *edges) {
    const hd_hull *hull = skin->hull;
    uint32_t count = 0;
    for (uint32_t i = 0; i < hull->triangle_count; i++) {
        for (int k = 0; k < 3; k++) {
            uint32_t left = skin->face_of[i];
            uint32_t right = skin->face_of[hull->neighbours[i][k]];
            if (left >= right) continue;
            if (edges) {
                edges[count] =
                    edge_between(corner_number(hull, hull->triangles[i][k]),
                                 corner_number(hull, hull->triangles[i][(k + 1) % 3]), left, right);
            }
            count++;
        }
    }
    return count;
}

static hd_status shape_solid(const hd_allocator *allocator, const hd_hull *hull,
                             const double *points, hd_shape *shape) {
    surface skin = {.hull = hull, .points = points};
    HD_TRY(join_faces(&skin));
    shape->plane_count = skin.face_count;
    shape->edge_count = list_edges(&skin, NULL);
    HD_TRY(hd_shape_reserve(allocator, shape));
    list_edges(&skin, shape->edges);
    for (uint32_t i = 0; i < skin.face_count; i++) store_floats(skin.normals[i], shape->planes[i]);
    return HD_OK;
}

static hd_status shape_flat(const hd_allocator *allocator, const hd_hull *hull, hd_shape *shape) {
    uint32_t count = hull->corner_count;
    shape->plane_count = 2;
    shape->edge_count = count;
    HD_TRY(hd_shape_reserve(allocator, shape));
    for (uint32_t i = 0; i < count; i++) shape->edges[i] = edge_between(i, (i + 1) % count, 0, 1);
    store_floats(hd_vector_of(hull->normal), shape->planes[0]);
    store_floats(hd_scale(hd_vector_of(hull->normal), -1), shape->planes[1]);
    return HD_OK;
}

static hd_status shape_hull(const hd_allocator *allocator, const hd_hull *hull,
                            const double *points, hd_shape *shape) {
    if (hull->dimension < 2) return HD_OK;
    if (hull->corner_count > HD_MAX_BRUSH_CORNERS) return HD_ERROR_LIMIT;
    shape->corner_count = hull->corner_count;
    HD_TRY(hull->dimension == 3 ? shape_solid(allocator, hull, points, shape)
                                : shape_flat(allocator, hull, shape));
    for (uint32_t i = 0; i < hull->corner_count; i++) {
        store_floats(hd_vector_of(points + 3 * (size_t)hull->corners[i]), shape->corners[i]);
    }
    settle_planes(shape);
    return HD_OK;
}

hd_status hd_shape_of_points(const hd_allocator *allocator, const double *points, uint32_t count,
                             double tolerance, hd_shape *shape) {
    *shape = (hd_shape){0};
    hd_hull hull;
    HD_TRY(hd_hull_build(allocator, points, count, tolerance, &hull));
    hd_status status = shape_hull(allocator, &hull, points, shape);
    hd_hull_release(allocator, &hull);
    return status;
}

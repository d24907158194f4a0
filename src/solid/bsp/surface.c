// Checking a mesh, and welding its points and its repeated triangles.
#include "solid/bsp/surface.h"

#include <float.h>
#include <string.h>

// Parts of the mesh's diagonal. The default is ten times what floats round by, so that a face
// exported as several triangles is still one plane.
#define DEFAULT_THICKNESS 1e-6
#define MOST_THICKNESS 1e-2
// Keeps areas and volumes far from underflow.
#define LEAST_DIAGONAL 1e-20

static uint32_t index_at(const hd_mesh *mesh, uint32_t corner) {
    return mesh->triangles ? mesh->triangles[corner] : corner;
}

static hd_vector point_at(const hd_mesh *mesh, uint32_t index) {
    if (mesh->points) {
        double point[3];
        size_t stride = mesh->points_stride ? mesh->points_stride : sizeof point;
        memcpy(point, (const char *)mesh->points + index * stride, sizeof point);
        return hd_vector_of(point);
    }
    float point[3];
    size_t stride = mesh->points_stride ? mesh->points_stride : sizeof point;
    memcpy(point, (const char *)mesh->float_points + index * stride, sizeof point);
    return hd_vector_of_floats(point);
}

static hd_status check_fields(const hd_mesh *mesh, hd_error *error) {
    if (!mesh) return HD_FAIL(error, HD_ERROR_ARGUMENT, "mesh is null");
    if (mesh->triangle_count == 0)
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "mesh has no triangles");
    if (mesh->triangle_count > HD_MAX_MESH_TRIANGLES) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "mesh has %u triangles; the limit is %u",
                       mesh->triangle_count, HD_MAX_MESH_TRIANGLES);
    }
    if (!mesh->points == !mesh->float_points) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "give exactly one of mesh.points and mesh.float_points");
    }
    size_t least = 3 * (mesh->points ? sizeof(double) : sizeof(float));
    if (mesh->points_stride != 0 && mesh->points_stride < least) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "mesh.points_stride is %zu; a point takes %zu bytes", mesh->points_stride,
                       least);
    }
    return HD_OK;
}

static hd_status check_corners(const hd_mesh *mesh, hd_aabb *bounds, hd_error *error) {
    *bounds = hd_aabb_empty();
    for (uint32_t corner = 0; corner < 3 * mesh->triangle_count; corner++) {
        uint32_t index = index_at(mesh, corner);
        if (index >= mesh->point_count) {
            return HD_FAIL(error, HD_ERROR_ARGUMENT, "mesh triangle %u uses point %u of only %u",
                           corner / 3, index, mesh->point_count);
        }
        hd_vector point = point_at(mesh, index);
        if (!isfinite(point.x) || !isfinite(point.y) || !isfinite(point.z)) {
            return HD_FAIL(error, HD_ERROR_ARGUMENT, "mesh point %u, in triangle %u, is not finite",
                           index, corner / 3);
        }
        if (fabs(hd_along(point, hd_longest_axis(point))) > HD_MAX_COORDINATE) {
            return HD_FAIL(error, HD_ERROR_LIMIT, "mesh point %u lies more than %g from the origin",
                           index, HD_MAX_COORDINATE);
        }
        *bounds = hd_aabb_union(*bounds, hd_aabb_at(point));
    }
    return HD_OK;
}

hd_status hd_check_thickness(double wanted, double size, hd_error *error) {
    if (wanted <= MOST_THICKNESS * size) return HD_OK;
    return HD_FAIL(error, HD_ERROR_ARGUMENT,
                   "thickness is %g; it may be at most a hundredth of the solid's size, %g", wanted,
                   size);
}

static hd_status choose_thickness(hd_surface_mesh *surface, double wanted, hd_error *error) {
    double diagonal = hd_max(hd_aabb_diagonal(surface->bounds), LEAST_DIAGONAL);
    HD_TRY(hd_check_thickness(wanted, diagonal, error));
    double least = HD_LEAST_THICKNESS * diagonal + 4 * DBL_EPSILON * hd_length(surface->origin);
    surface->thickness = hd_max(wanted > 0 ? wanted : DEFAULT_THICKNESS * diagonal, least);
    return HD_OK;
}

// Numbers distinct keys of three integers in the order that they first come.
typedef struct key {
    int64_t parts[3];
} key;

typedef struct numbering {
    key *keys;
    uint32_t *slots; // one more than a key's number, or zero
    uint32_t count, mask;
} numbering;

static hd_status numbering_start(const hd_allocator *allocator, uint32_t most, numbering *table) {
    uint32_t size = 4;
    while (size < most + most / 2) size *= 2;
    *table = (numbering){HD_NEW(allocator, key, most), HD_NEW_ZEROED(allocator, uint32_t, size), 0,
                         size - 1};
    return table->keys && table->slots ? HD_OK : HD_ERROR_MEMORY;
}

static uint32_t number_of(numbering *table, key wanted) {
    uint64_t hash = 0;
    for (int i = 0; i < 3; i++) hash = hd_hash64(hash + (uint64_t)wanted.parts[i] + 1);
    for (uint32_t slot = (uint32_t)hash & table->mask;; slot = (slot + 1) & table->mask) {
        if (table->slots[slot] == 0) {
            table->keys[table->count++] = wanted;
            table->slots[slot] = table->count;
        }
        uint32_t number = table->slots[slot] - 1;
        if (memcmp(&table->keys[number], &wanted, sizeof wanted) == 0) return number;
    }
}

typedef struct welding {
    const hd_allocator *allocator;
    hd_surface_mesh *surface;
    numbering points, triangles;
} welding;

// Points that round to the same place on a grid of half the thickness are one. A pair that
// straddles the grid leaves a crack, which is too thin to matter.
static hd_status weld_point(welding *weld, hd_vector point, uint32_t *number) {
    hd_surface_mesh *surface = weld->surface;
    hd_vector steps = hd_scale(point, 2 / surface->thickness);
    *number =
        number_of(&weld->points, (key){{llround(steps.x), llround(steps.y), llround(steps.z)}});
    if (*number < surface->points.count) return HD_OK;
    return HD_APPEND(weld->allocator, surface->points, point);
}

static bool winds_upward(const uint32_t points[3]) {
    return (points[0] < points[1]) + (points[1] < points[2]) + (points[2] < points[0]) == 2;
}

static hd_status weld_triangle(welding *weld, hd_face face) {
    const uint32_t *p = face.points;
    if (p[0] == p[1] || p[1] == p[2] || p[2] == p[0]) return HD_OK;
    int64_t least = hd_minu(p[0], hd_minu(p[1], p[2])), most = hd_maxu(p[0], hd_maxu(p[1], p[2]));
    uint32_t number =
        number_of(&weld->triangles, (key){{least, most, (int64_t)p[0] + p[1] + p[2]}});
    if (number == weld->surface->triangles.count) {
        return HD_APPEND(weld->allocator, weld->surface->triangles, face);
    }
    hd_face *earlier = &weld->surface->triangles.items[number];
    if (earlier->see_through && !face.see_through) {
        *earlier = face;
    } else if (earlier->see_through == face.see_through) {
        earlier->two_sided = earlier->two_sided || winds_upward(earlier->points) != winds_upward(p);
    }
    return HD_OK;
}

static hd_status weld_mesh(welding *weld, const hd_mesh *mesh) {
    HD_TRY(numbering_start(weld->allocator, 3 * mesh->triangle_count, &weld->points));
    HD_TRY(numbering_start(weld->allocator, mesh->triangle_count, &weld->triangles));
    for (uint32_t i = 0; i < mesh->triangle_count; i++) {
        hd_face face = {.source = i, .see_through = mesh->see_through && mesh->see_through[i]};
        for (uint32_t k = 0; k < 3; k++) {
            hd_vector point = point_at(mesh, index_at(mesh, 3 * i + k));
            HD_TRY(weld_point(weld, hd_sub(point, weld->surface->origin), &face.points[k]));
        }
        HD_TRY(weld_triangle(weld, face));
    }
    return HD_OK;
}

hd_status hd_surface_read(const hd_allocator *allocator, const hd_mesh *mesh, double thickness,
                          hd_surface_mesh *surface, hd_error *error) {
    *surface = (hd_surface_mesh){0};
    hd_aabb bounds;
    HD_TRY(check_fields(mesh, error));
    HD_TRY(check_corners(mesh, &bounds, error));
    surface->origin = hd_aabb_centre(bounds);
    surface->bounds =
        (hd_aabb){hd_sub(bounds.min, surface->origin), hd_sub(bounds.max, surface->origin)};
    HD_TRY(choose_thickness(surface, thickness, error));
    welding weld = {.allocator = allocator, .surface = surface};
    hd_status status = weld_mesh(&weld, mesh);
    hd_release(allocator, weld.points.keys);
    hd_release(allocator, weld.points.slots);
    hd_release(allocator, weld.triangles.keys);
    hd_release(allocator, weld.triangles.slots);
    return status;
}

hd_status hd_surface_polygons(const hd_allocator *allocator, const hd_surface_mesh *surface,
                              bool (*wanted)(const hd_face *), hd_fragments *polygons) {
    hd_fragments_keep(polygons, 0);
    for (uint32_t i = 0; i < surface->triangles.count; i++) {
        const hd_face *face = &surface->triangles.items[i];
        if (!wanted(face) || hd_face_is_needle(surface, face)) continue;
        hd_vector corners[3];
        hd_contour contour = hd_face_contour(surface, face, corners);
        hd_vector normal = hd_unit_or_zero(hd_contour_area(contour));
        hd_fragment fragment = {.plane = hd_plane_through(corners[0], normal),
                                .source = face->source,
                                .see_through = face->see_through,
                                .two_sided = face->two_sided && !face->closed};
        HD_TRY(hd_fragments_add(allocator, polygons, fragment, contour));
    }
    return HD_OK;
}

void hd_surface_release(const hd_allocator *allocator, hd_surface_mesh *surface) {
    hd_release(allocator, surface->points.items);
    hd_release(allocator, surface->triangles.items);
    *surface = (hd_surface_mesh){0};
}

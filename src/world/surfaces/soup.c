#include "world/surfaces/soup.h"

#include "base/list.h"
#include "geometry/vector.h"
#include "world/fault.h"
#include "world/space.h"

#include <string.h>

static uint32_t index_of(const hd_surface_desc *desc, uint32_t triangle, uint32_t corner) {
    size_t place = 3 * (size_t)triangle + corner;
    if (desc->indices16) return desc->indices16[place];
    return desc->indices ? desc->indices[place] : (uint32_t)place;
}

static uint32_t sides_of(const hd_surface_desc *desc, uint32_t triangle) {
    return desc->triangle_sides ? desc->triangle_sides[triangle] : (uint32_t)desc->sides;
}

// In the user's axes, from `origin` on. The stride need not be aligned.
static void read_vertex(const hd_surface_desc *desc, uint32_t index, const double origin[3],
                        double point[3]) {
    float given[3];
    size_t stride = desc->position_stride ? desc->position_stride : sizeof given;
    memcpy(given, (const char *)desc->positions + index * stride, sizeof given);
    for (int axis = 0; axis < 3; axis++)
        point[axis] = given[axis] + (desc->origin[axis] - origin[axis]);
}

static const double no_origin[3] = {0, 0, 0};

static hd_status check_triangle(const hd_surface_desc *desc, uint32_t triangle, hd_error *error) {
    if (sides_of(desc, triangle) > HD_SIDES_NONE) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "triangle_sides[%u] is %u; expected an hd_sides",
                       triangle, sides_of(desc, triangle));
    }
    for (uint32_t corner = 0; corner < 3; corner++) {
        uint32_t index = index_of(desc, triangle, corner);
        if (index >= desc->vertex_count) {
            return HD_FAIL(error, HD_ERROR_ARGUMENT,
                           "vertex_count is %u, but triangle %u uses vertex %u", desc->vertex_count,
                           triangle, index);
        }
        double point[3];
        read_vertex(desc, index, no_origin, point);
        HD_CHECK(error, hd_fault_of_coordinates(point, 3), "positions[%u], in triangle %u,", index,
                 triangle);
    }
    return HD_OK;
}

static hd_status check_surface(const hd_surface_desc *desc, hd_error *error) {
    HD_CHECK(error, hd_fault_of_coordinates(desc->origin, 3), "%s", "origin");
    if (desc->triangle_count == 0) return HD_OK;
    if (!desc->positions) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "positions is null, but triangle_count is %u",
                       desc->triangle_count);
    }
    if (desc->position_stride && desc->position_stride < sizeof(float[3])) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "position_stride is %zu bytes, but one position takes 12",
                       desc->position_stride);
    }
    if (desc->indices && desc->indices16)
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "indices and indices16 are both given");
    if ((unsigned)desc->sides > HD_SIDES_NONE) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "sides is %d; expected an hd_sides",
                       (int)desc->sides);
    }
    for (uint32_t i = 0; i < desc->triangle_count; i++) HD_TRY(check_triangle(desc, i, error));
    return HD_OK;
}

hd_status hd_surfaces_count(const hd_surface_desc *surfaces, uint32_t count,
                            uint64_t *triangle_count, hd_error *error) {
    if (count && !surfaces)
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "surfaces is null, but surface_count is %u",
                       count);
    for (uint32_t i = 0; i < count; i++) {
        *triangle_count += surfaces[i].triangle_count;
        if (*triangle_count <= HD_MAX_TRIANGLES) continue;
        return HD_FAIL(
            error, HD_ERROR_LIMIT,
            "surfaces[%u] brings the triangles to %llu; the most is HD_MAX_TRIANGLES, %u", i,
            (unsigned long long)*triangle_count, HD_MAX_TRIANGLES);
    }
    return HD_OK;
}

hd_status hd_surfaces_check(const hd_surface_desc *surfaces, uint32_t count, hd_error *error) {
    uint64_t triangle_count = 0;
    HD_TRY(hd_surfaces_count(surfaces, count, &triangle_count, error));
    for (uint32_t i = 0; i < count; i++) {
        hd_status status = check_surface(&surfaces[i], error);
        if (status == HD_OK) continue;
        hd_prefix_error(error, "surfaces[%u].", i);
        return status;
    }
    return HD_OK;
}

hd_box hd_surface_bounds(hd_up up, const hd_surface_desc *desc) {
    hd_box box = hd_no_box();
    if (desc->triangle_count == 0) hd_box_take(&box, desc->origin);
    for (uint32_t i = 0; i < 3 * desc->triangle_count; i++) {
        double point[3];
        read_vertex(desc, index_of(desc, i / 3, i % 3), no_origin, point);
        hd_box_take(&box, point);
    }
    return hd_turn_box(up, &box);
}

hd_status hd_soup_reserve(const hd_allocator *allocator, size_t points, size_t triangles,
                          hd_soup *soup) {
    soup->points = hd_allocate(allocator, points, sizeof *soup->points);
    soup->triangles = HD_NEW(allocator, hd_triangle, triangles);
    return soup->points && soup->triangles ? HD_OK : HD_ERROR_MEMORY;
}

void hd_soup_release(const hd_allocator *allocator, hd_soup *soup) {
    hd_release(allocator, soup->points);
    hd_release(allocator, soup->triangles);
}

uint32_t hd_soup_add_point(hd_soup *soup, const double point[3], const double truth[3]) {
    hd_vector rounded = hd_rounded_to_floats(hd_vector_of(point));
    // Adding zero makes -0 equal to 0, bit for bit.
    for (int axis = 0; axis < 3; axis++)
        soup->points[soup->point_count][axis] = (float)hd_along(rounded, axis) + 0.0F;
    double moved = hd_length(hd_sub(rounded, hd_vector_of(truth)));
    if (moved > soup->rounding) soup->rounding = hd_float_over(moved);
    return soup->point_count++;
}

// One part on its way into a soup.
typedef struct reading {
    const hd_surface_desc *desc;
    hd_up up;
    const double *origin; // the soup's, in the user's axes
    // The point that each vertex has become, or HD_NONE. Null if the part uses only a little of its
    // vertex buffer: every corner then becomes a point.
    uint32_t *point_of;
} reading;

static bool uses_most_vertices(const hd_surface_desc *desc) {
    return desc->vertex_count <= 3 * desc->triangle_count;
}

static uint32_t add_point(const reading *part, uint32_t index, hd_soup *soup) {
    if (part->point_of && part->point_of[index] != HD_NONE) return part->point_of[index];
    double given[3], point[3];
    read_vertex(part->desc, index, part->origin, given);
    hd_turn_point(part->up, given, point);
    uint32_t added = hd_soup_add_point(soup, point, point);
    if (part->point_of) part->point_of[index] = added;
    return added;
}

static void add_triangles(const reading *part, hd_soup *soup) {
    const hd_surface_desc *desc = part->desc;
    // Swapping y and z is a mirror, which would turn every front over.
    bool reversed = desc->clockwise != (part->up == HD_UP_Y);
    for (uint32_t i = 0; i < desc->triangle_count; i++) {
        if (sides_of(desc, i) == HD_SIDES_NONE) continue;
        hd_triangle *triangle = &soup->triangles[soup->triangle_count++];
        triangle->two_sided = sides_of(desc, i) == HD_SIDES_BOTH;
        for (uint32_t k = 0; k < 3; k++)
            triangle->corner[reversed ? 2 - k : k] = add_point(part, index_of(desc, i, k), soup);
    }
}

hd_status hd_soup_read(const hd_allocator *allocator, hd_up up, const hd_surface_desc *parts,
                       uint32_t count, hd_soup *soup) {
    size_t points = 0, triangles = 0;
    for (uint32_t i = 0; i < count; i++) {
        points += hd_minu(parts[i].vertex_count, 3 * parts[i].triangle_count);
        triangles += parts[i].triangle_count;
    }
    HD_TRY(hd_soup_reserve(allocator, points, triangles, soup));
    hd_turn_point(up, parts[0].origin, soup->origin);
    for (const hd_surface_desc *desc = parts; desc < parts + count; desc++) {
        reading part = {desc, up, parts[0].origin, NULL};
        if (uses_most_vertices(desc)) {
            part.point_of = HD_NEW(allocator, uint32_t, desc->vertex_count);
            if (!part.point_of) return HD_ERROR_MEMORY;
            memset(part.point_of, 0xFF, desc->vertex_count * sizeof *part.point_of);
        }
        add_triangles(&part, soup);
        hd_release(allocator, part.point_of);
    }
    return HD_OK;
}

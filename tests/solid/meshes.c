#include "meshes.h"

#include <string.h>

hd_vector random_point(rng *random, hd_box box) {
    double point[3];
    for (int axis = 0; axis < 3; axis++)
        point[axis] = rng_between(random, box.min[axis], box.max[axis]);
    return hd_vector_of(point);
}

hd_vector random_direction(rng *random) {
    double z = rng_between(random, -1, 1), turn = rng_between(random, 0, 2 * PI);
    return at(sqrt(1 - z * z) * cos(turn), sqrt(1 - z * z) * sin(turn), z);
}

hd_vector transformed(const hd_transform *transform, hd_vector point) {
    const double(*rows)[4] = transform->rows;
    return at(hd_dot(hd_vector_of(rows[0]), point) + rows[0][3],
              hd_dot(hd_vector_of(rows[1]), point) + rows[1][3],
              hd_dot(hd_vector_of(rows[2]), point) + rows[2][3]);
}

hd_transform random_turn(rng *random, double scale, hd_vector shift) {
    hd_vector x = random_direction(random), y = hd_unit(hd_cross(x, random_direction(random)));
    hd_vector z = hd_scale(hd_cross(x, y), scale);
    x = hd_scale(x, scale);
    y = hd_scale(y, scale);
    return (hd_transform){
        {{x.x, y.x, z.x, shift.x}, {x.y, y.y, z.y, shift.y}, {x.z, y.z, z.z, shift.z}}};
}

static void *resized(void *block, size_t size) {
    void *larger = realloc(block, size);
    if (!larger) abort();
    return larger;
}

void add_triangle(model *mesh, hd_vector a, hd_vector b, hd_vector c) {
    if (mesh->count == mesh->capacity) {
        mesh->capacity = 2 * mesh->capacity + 16;
        mesh->triangles = resized(mesh->triangles, mesh->capacity * sizeof *mesh->triangles);
        mesh->see_through = resized(mesh->see_through, mesh->capacity);
    }
    mesh->see_through[mesh->count] = false;
    memcpy(mesh->triangles[mesh->count++], (hd_vector[]){a, b, c}, sizeof *mesh->triangles);
}

void add_quad(model *mesh, hd_vector a, hd_vector b, hd_vector c, hd_vector d) {
    add_triangle(mesh, a, b, c);
    add_triangle(mesh, a, c, d);
}

void add_box(model *mesh, hd_vector low, hd_vector high, unsigned missing_sides) {
    static const int faces[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                    {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};
    hd_vector corners[8];
    for (int i = 0; i < 8; i++) {
        corners[i] = at(i & 1 ? high.x : low.x, i & 2 ? high.y : low.y, i & 4 ? high.z : low.z);
    }
    for (int side = 0; side < 6; side++) {
        const int *face = faces[side];
        if (missing_sides >> side & 1) continue;
        add_quad(mesh, corners[face[0]], corners[face[1]], corners[face[2]], corners[face[3]]);
    }
}

static hd_vector on_ball(uint32_t ring, uint32_t spoke, uint32_t rings, double bumps) {
    double down = PI * ring / rings, turn = PI * (spoke % (2 * rings)) / rings;
    double wide = ring == 0 || ring == rings ? 0 : sin(down);
    hd_vector way = at(wide * cos(turn), wide * sin(turn), cos(down));
    return hd_scale(way, 1 + bumps * sin(5 * way.x + 1) * sin(4 * way.y + 2) * cos(3 * way.z));
}

void add_ball(model *mesh, uint32_t rings, double bumps) {
    for (uint32_t i = 0; i < rings; i++) {
        for (uint32_t k = 0; k < 2 * rings; k++) {
            hd_vector a = on_ball(i, k, rings, bumps), c = on_ball(i + 1, k + 1, rings, bumps);
            if (i + 1 < rings) add_triangle(mesh, a, on_ball(i + 1, k, rings, bumps), c);
            if (i > 0) add_triangle(mesh, a, c, on_ball(i, k + 1, rings, bumps));
        }
    }
}

void add_gate(model *mesh) {
    add_box(mesh, at(-3, -0.5, 0), at(-1, 0.5, 4), 0);
    add_box(mesh, at(1, -0.5, 0), at(3, 0.5, 4), 0);
    for (int i = 0; i < 12; i++) {
        uint32_t first = mesh->count;
        double x[2] = {-cos(PI * i / 12), -cos(PI * (i + 1) / 12)};
        add_box(mesh, at(x[0], -0.5, 2), at(x[1], 0.5, 4), 0);
        for (uint32_t k = 3 * first; k < 3 * mesh->count; k++) {
            hd_vector *corner = &mesh->triangles[k / 3][k % 3];
            if (corner->z == 2) corner->z += sqrt(1 - corner->x * corner->x);
        }
    }
}

void add_jumble(model *mesh, rng *random, uint32_t parts) {
    for (uint32_t i = 0; i < parts; i++) {
        uint32_t first = mesh->count;
        hd_vector half = random_point(random, (hd_box){{0.2, 0.2, 0.2}, {1, 1, 1}});
        if (rng_below(random, 3) > 0) {
            add_box(mesh, hd_scale(half, -1), half, 0);
        } else {
            add_ball(mesh, 3 + rng_below(random, 3), 0.3);
        }
        hd_vector place = random_point(random, (hd_box){{-1, -1, -1}, {1, 1, 1}});
        hd_transform turn = random_turn(random, 1, place);
        transform_from(mesh, first, &turn);
    }
}

void add_brushes(model *mesh, const hd_brush *brushes, uint32_t count) {
    for (const hd_brush *brush = brushes; brush < brushes + count; brush++) {
        for (uint32_t i = 0; i < brush->triangle_count; i++) {
            const uint32_t *corners = brush->triangles + 3 * i;
            add_triangle(mesh, hd_vector_of(brush->points + 3 * corners[0]),
                         hd_vector_of(brush->points + 3 * corners[1]),
                         hd_vector_of(brush->points + 3 * corners[2]));
        }
    }
}

void add_polygon(void *mesh, const hd_polygon *polygon) {
    for (uint32_t i = 2; i < polygon->corner_count; i++) {
        add_triangle(mesh, corner_of(polygon, 0), corner_of(polygon, i - 1), corner_of(polygon, i));
    }
}

void add_copy(model *mesh, const model *original, const hd_transform *transform) {
    uint32_t first = mesh->count;
    for (uint32_t i = 0; i < original->count; i++) {
        add_triangle(mesh, original->triangles[i][0], original->triangles[i][1],
                     original->triangles[i][2]);
    }
    if (transform) transform_from(mesh, first, transform);
}

void transform_from(model *mesh, uint32_t first, const hd_transform *transform) {
    for (uint32_t i = 3 * first; i < 3 * mesh->count; i++) {
        mesh->triangles[i / 3][i % 3] = transformed(transform, mesh->triangles[i / 3][i % 3]);
    }
}

void flip(model *mesh, uint32_t triangle) {
    hd_vector *corners = mesh->triangles[triangle], first = corners[0];
    corners[0] = corners[1];
    corners[1] = first;
}

void model_release(model *mesh) {
    free(mesh->triangles);
    free(mesh->see_through);
    *mesh = (model){0};
}

hd_mesh mesh_of(const model *mesh) {
    return (hd_mesh){.points = (const double *)(const void *)mesh->triangles,
                     .point_count = 3 * mesh->count,
                     .triangle_count = mesh->count,
                     .see_through = mesh->see_through};
}

hd_solid *solid_of(const model *mesh, hd_solid_layout layout) {
    hd_mesh triangles = mesh_of(mesh);
    hd_error error = {0};
    hd_solid *solid;
    hd_status status =
        hd_solid_create(&triangles, &(hd_solid_options){.layout = layout, .error = &error}, &solid);
    cr_assert_eq(status, HD_OK, "%s", error.message);
    return solid;
}

hd_box bounds_of(const model *mesh, double margin) {
    hd_box box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (uint32_t i = 0; i < 9 * mesh->count; i++) {
        double value = XYZ(mesh->triangles[i / 9][i / 3 % 3])[i % 3];
        box.min[i % 3] = hd_min(box.min[i % 3], value - margin);
        box.max[i % 3] = hd_max(box.max[i % 3], value + margin);
    }
    return box;
}

static hd_vector normal_of(const hd_vector corners[3]) {
    return hd_cross(hd_sub(corners[1], corners[0]), hd_sub(corners[2], corners[0]));
}

double area_of(const model *mesh) {
    double area = 0;
    for (uint32_t i = 0; i < mesh->count; i++) area += hd_length(normal_of(mesh->triangles[i])) / 2;
    return area;
}

double volume_of(const model *mesh) {
    double volume = 0;
    for (uint32_t i = 0; i < mesh->count; i++) {
        volume += hd_dot(hd_sub(mesh->triangles[i][0], mesh->triangles[0][0]),
                         normal_of(mesh->triangles[i])) /
                  6;
    }
    return volume;
}

double winding_at(const model *mesh, hd_vector point) {
    double turns = 0;
    for (uint32_t i = 0; i < mesh->count; i++) {
        hd_vector ways[3];
        for (int k = 0; k < 3; k++) ways[k] = hd_unit(hd_sub(mesh->triangles[i][k], point));
        double cosines =
            hd_dot(ways[0], ways[1]) + hd_dot(ways[1], ways[2]) + hd_dot(ways[2], ways[0]);
        turns += atan2(hd_dot(ways[0], hd_cross(ways[1], ways[2])), 1 + cosines) / (2 * PI);
    }
    return turns;
}

double distance_to(const model *mesh, hd_vector point) {
    double least = INFINITY;
    for (uint32_t i = 0; i < mesh->count; i++) {
        const hd_vector *corners = mesh->triangles[i];
        hd_vector normal = hd_unit(normal_of(corners));
        double height = fabs(hd_dot(hd_sub(point, corners[0]), normal));
        int within = 0;
        for (int k = 0; k < 3 && height < least; k++) {
            hd_vector edge = hd_sub(corners[(k + 1) % 3], corners[k]),
                      arm = hd_sub(point, corners[k]);
            double part = hd_max(0, hd_min(1, hd_dot(arm, edge) / hd_dot(edge, edge)));
            least = hd_min(least, hd_length(step(arm, edge, -part)));
            within += hd_dot(hd_cross(edge, arm), normal) > 0;
        }
        if (within == 3) least = hd_min(least, height);
    }
    return least;
}

static bool separates(hd_vector axis, const hd_vector corners[3], hd_vector centre,
                      hd_vector half) {
    double reach = fabs(axis.x) * half.x + fabs(axis.y) * half.y + fabs(axis.z) * half.z;
    int above = 0, below = 0;
    for (int k = 0; k < 3; k++) {
        double height = hd_dot(hd_sub(corners[k], centre), axis);
        above += height > reach;
        below += height < -reach;
    }
    return above == 3 || below == 3;
}

bool box_touches(const model *mesh, hd_vector centre, hd_vector half_size) {
    static const hd_vector axes[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (uint32_t i = 0; i < mesh->count; i++) {
        const hd_vector *corners = mesh->triangles[i];
        bool apart = separates(normal_of(corners), corners, centre, half_size);
        for (int k = 0; k < 12 && !apart; k++) {
            hd_vector edge = hd_sub(corners[(k / 3 + 1) % 3], corners[k / 3 % 3]);
            apart = separates(k < 3 ? axes[k] : hd_cross(axes[k % 3], edge), corners, centre,
                              half_size);
        }
        if (!apart) return true;
    }
    return false;
}

double polygon_area(const hd_polygon *polygon) {
    double area = 0;
    for (uint32_t i = 2; i < polygon->corner_count; i++) {
        hd_vector corners[3] = {corner_of(polygon, 0), corner_of(polygon, i - 1),
                                corner_of(polygon, i)};
        area += hd_dot(normal_of(corners), hd_vector_of(polygon->normal)) / 2;
    }
    return area;
}

hd_vector polygon_middle(const hd_polygon *polygon) {
    hd_vector middle = {0, 0, 0};
    for (uint32_t i = 0; i < polygon->corner_count; i++) {
        middle = step(middle, corner_of(polygon, i), 1.0 / polygon->corner_count);
    }
    return middle;
}

#include "surface_mesh.h"

#include "support/oracle/must.h"
#include "support/oracle/vector.h"

#include <criterion/criterion.h>
#include <string.h>

mesh *mesh_begin(hd_sides sides) {
    static mesh shape;
    shape.count = 0;
    shape.origin = (xyz){0};
    shape.next_sides = sides;
    return &shape;
}

xyz along(xyz from, xyz step, double times) {
    return (xyz){from.x + times * step.x, from.y + times * step.y, from.z + times * step.z};
}

void mesh_triangle(mesh *shape, xyz a, xyz b, xyz c) {
    if (shape->count == MESH_TRIANGLES) cr_assert_fail("the mesh is full");
    memcpy(shape->corners[shape->count], (xyz[]){a, b, c}, sizeof *shape->corners);
    shape->sides[shape->count++] = (uint8_t)shape->next_sides;
}

void mesh_patch(mesh *shape, patch *place, const void *context, uint32_t columns, uint32_t rows) {
    for (uint32_t row = 0; row < rows; row++) {
        for (uint32_t column = 0; column < columns; column++) {
            xyz at[4];
            for (uint32_t k = 0; k < 4; k++)
                at[k] = place(context, (column + (k & 1)) / (double)columns,
                              (row + (k >> 1)) / (double)rows);
            mesh_triangle(shape, at[0], at[1], at[3]);
            mesh_triangle(shape, at[0], at[3], at[2]);
        }
    }
}

static xyz on_panel(const void *context, double u, double v) {
    const xyz *frame = context;
    return along(along(frame[0], frame[1], u), frame[2], v);
}

void mesh_panel(mesh *shape, xyz corner, xyz right, xyz up, uint32_t columns, uint32_t rows) {
    mesh_patch(shape, on_panel, (xyz[]){corner, right, up}, columns, rows);
}

void mesh_wall(mesh *shape, xyz low, xyz high, uint32_t cuts) {
    mesh_panel(shape, low, (xyz){high.x - low.x, 0, 0}, (xyz){0, 0, high.z - low.z}, cuts, cuts);
}

void mesh_box(mesh *shape, xyz low, xyz high, uint32_t cuts) {
    const xyz edges[3] = {{high.x - low.x, 0, 0}, {0, high.y - low.y, 0}, {0, 0, high.z - low.z}};
    for (int k = 0; k < 3; k++) {
        xyz first = edges[(k + 1) % 3], second = edges[(k + 2) % 3];
        mesh_panel(shape, low, second, first, cuts, cuts);
        mesh_panel(shape, along(low, edges[k], 1), first, second, cuts, cuts);
    }
}

void mesh_reverse(mesh *shape, uint32_t first) {
    for (uint32_t i = first; i < shape->count; i++) {
        xyz held = shape->corners[i][1];
        shape->corners[i][1] = shape->corners[i][2];
        shape->corners[i][2] = held;
    }
}

static void *take_memory(sketch *plan, size_t bytes) {
    uint64_t *taken = plan->mesh_words + plan->mesh_word_count;
    plan->mesh_word_count += bytes / sizeof *taken + 1;
    cr_assert_leq(plan->mesh_word_count, sizeof plan->mesh_words / sizeof *taken);
    return taken;
}

// Writes each corner's position to `vertices`, unless `shared` finds it among the last few, and
// returns how many there are. The floats between two vertices are NaN.
static uint32_t pack_vertices(const float (*corners)[3], uint32_t count, bool shared,
                              float *vertices, size_t stride, uint32_t *indices) {
    const uint32_t reach = 100;
    uint32_t used = 0;
    for (uint32_t i = 0; i < count; i++) {
        indices[i] = used;
        for (uint32_t known = used > reach ? used - reach : 0; shared && known < used; known++) {
            const float *other = vertices + known * stride;
            if (other[0] == corners[i][0] && other[1] == corners[i][1] && other[2] == corners[i][2])
                indices[i] = known;
        }
        if (indices[i] < used) continue;
        for (size_t k = 0; k < stride; k++)
            vertices[used * stride + k] = k < 3 ? corners[i][k] : NAN;
        used++;
    }
    return used;
}

static void pack_corners(sketch *plan, const float (*corners)[3], hd_surface_desc *surface) {
    const uint32_t count = 3 * surface->triangle_count,
                   index_bytes = 2 * rng_below(&plan->random, 3);
    const size_t stride = one_in(plan, 2) ? 3 : 3 + rng_below(&plan->random, 4);
    float *vertices = take_memory(plan, count * stride * sizeof *vertices);
    uint32_t *indices = take_memory(plan, count * sizeof *indices);
    surface->vertex_count =
        pack_vertices(corners, count, index_bytes > 0, vertices, stride, indices);
    surface->positions = vertices;
    surface->position_stride = stride == 3 && one_in(plan, 2) ? 0 : stride * sizeof *vertices;
    if (index_bytes == 4) surface->indices = indices;
    if (index_bytes != 2) return;
    uint16_t *narrow = take_memory(plan, count * sizeof *narrow);
    for (uint32_t i = 0; i < count; i++) narrow[i] = (uint16_t)indices[i];
    surface->indices16 = narrow;
}

static void pack_sides(sketch *plan, const uint8_t *sides, hd_surface_desc *surface) {
    bool alike = !one_in(plan, 4);
    for (uint32_t i = 1; i < surface->triangle_count; i++) alike &= sides[i] == sides[0];
    surface->sides = (hd_sides)(alike ? sides[0] : rng_below(&plan->random, 3));
    if (!alike)
        surface->triangle_sides =
            memcpy(take_memory(plan, surface->triangle_count), sides, surface->triangle_count);
}

// Triangles `first` to `end`, in the world or in the sketch's own axes.
static hd_surface_desc pack(sketch *plan, const mesh *shape, uint32_t first, uint32_t end,
                            bool in_world) {
    hd_surface_desc surface = {.triangle_count = end - first, .clockwise = one_in(plan, 2)};
    const double origin[3] = {shape->origin.x, shape->origin.y, shape->origin.z};
    double shift[3] = {0};
    // Whole metres, so that pieces whose corners are round numbers still meet exactly.
    for (int k = 0; k < 3 && one_in(plan, 4); k++) shift[k] = round(between(plan, -2, 2));
    for (int k = 0; k < 3; k++)
        surface.origin[k] = shift[k] + (in_world ? plan->offset[k] : origin[k]);

    float(*corners)[3] = must_allocate(3 * (size_t)surface.triangle_count, sizeof *corners);
    for (uint32_t i = 0; i < 3 * surface.triangle_count; i++) {
        xyz corner = shape->corners[first + i / 3][surface.clockwise ? 2 - i % 3 : i % 3];
        double point[3] = {corner.x, corner.y, corner.z};
        if (in_world) sketch_direction(plan, corner, point);
        for (int k = 0; k < 3; k++) corners[i][k] = (float)(point[k] - shift[k]);
    }
    pack_corners(plan, (const float(*)[3])corners, &surface);
    pack_sides(plan, shape->sides + first, &surface);
    free(corners);
    return surface;
}

void sketch_surface(sketch *plan, const mesh *shape) {
    cr_assert_lt(plan->surface_count, SKETCH_SURFACES);
    plan->surfaces[plan->surface_count++] = pack(plan, shape, 0, shape->count, true);
}

uint32_t sketch_mesh_model(sketch *plan, const mesh *shape) {
    cr_assert_lt(plan->model_count, SKETCH_MODELS);
    // As if it had two materials.
    uint32_t cut = one_in(plan, 3) ? rng_below(&plan->random, shape->count) : 0;
    hd_surface_desc *surfaces = take_memory(plan, 2 * sizeof *surfaces);
    surfaces[0] = pack(plan, shape, cut, shape->count, false);
    if (cut) surfaces[1] = pack(plan, shape, 0, cut, false);
    // Its bounds are one point of it, which the library must grow.
    xyz corner = along(shape->corners[0][0], shape->origin, 1);
    plan->models[plan->model_count] =
        (hd_model){.bounds = {{corner.x, corner.y, corner.z}, {corner.x, corner.y, corner.z}},
                   .surfaces = surfaces,
                   .surface_count = cut ? 2 : 1};
    return plan->model_count++;
}

thing *sketch_instance(sketch *plan, uint32_t model, xyz origin, const xyz axes[3]) {
    const double *corner = plan->models[model].bounds.min;
    xyz placed =
        along(along(along(origin, axes[0], corner[0]), axes[1], corner[1]), axes[2], corner[2]);
    thing *object = sketch_thing(plan, FORM_INSTANCE, placed);
    object->model = model;
    double columns[4][3];
    for (int k = 0; k < 3; k++) sketch_direction(plan, axes[k], columns[k]);
    sketch_point(plan, origin, columns[3]);
    for (int i = 0; i < 12; i++) object->transform.rows[i / 4][i % 4] = columns[i % 4][i / 4];
    return object;
}

void sketch_mesh(sketch *plan, const mesh *shape) {
    static const xyz axes[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    // Of every four cases, one is all free, two are all instances, and one is mixed.
    if (plan->seed % 4 == 3 ? one_in(plan, 2) : plan->seed % 4 == 0)
        sketch_surface(plan, shape);
    else
        sketch_instance(plan, sketch_mesh_model(plan, shape), (xyz){0}, axes);
}

#include "surface_soups.h"

#include <math.h>

// What a patch is made from.
typedef struct draws {
    double a, b, c;
} draws;

static xyz in_unit_cube(sketch *plan) {
    xyz point;
    point.x = between(plan, 0, 1);
    point.y = between(plan, 0, 1);
    point.z = between(plan, 0, 1);
    return point;
}

static uint32_t some(sketch *plan, uint32_t least, uint32_t most) {
    return least + rng_below(&plan->random, most - least + 1);
}

// From almost flat, so that faces merge that are not quite coplanar, to crumpled.
static xyz on_sheet(const void *context, double u, double v) {
    const draws *by = context;
    return (xyz){u, 0.5 + 0.4 * pow(by->a, 4) * sin(14 * by->b * u + 1) * cos(14 * by->c * v), v};
}

static xyz on_blob(const void *context, double u, double v) {
    const draws *by = context;
    double round = 2 * M_PI * fmod(u, 1), width = v < 1 ? sin(M_PI * v) : 0;
    double radius = 0.4 + 0.25 * by->a * width * sin(3 * round + 9 * by->b) * cos(9 * by->c * v);
    return (xyz){0.5 + radius * width * cos(round), 0.5 + radius * width * sin(round),
                 0.5 - radius * cos(M_PI * v)};
}

// A curtain that doubles back on itself, in one plane or nearly, or that loops through itself.
static xyz on_fold(const void *context, double u, double v) {
    const draws *by = context;
    double depth = by->a < 0.3 ? 0 : 0.5 * pow(by->a, 6);
    return (xyz){0.25 + 0.5 * u + 0.25 * sin(20 * by->b * u),
                 0.5 + depth * cos(20 * by->b * u + 3 * by->c * v), v};
}

// Twice round its axis, so that a line of sight may cross two fronts inside one contour.
static xyz on_ramp(const void *context, double u, double v) {
    const draws *by = context;
    double radius = 0.5 - v * (0.25 + 0.25 * round(by->a)), angle = (7 + 8 * by->b) * u;
    return (xyz){0.5 + radius * cos(angle), 0.5 + pow(by->c, 3) * (u - 0.5),
                 0.5 + radius * sin(angle)};
}

static void add_confetti(sketch *plan, mesh *shape) {
    for (uint32_t left = some(plan, 1, 40); left--;) {
        xyz a = in_unit_cube(plan), b = in_unit_cube(plan), c = in_unit_cube(plan);
        mesh_triangle(shape, a, b, c);
    }
}

// Triangles among a few points of a lattice: many are coplanar, and many share one edge.
static void add_tangle(sketch *plan, mesh *shape) {
    xyz points[9] = {0};
    uint32_t count = some(plan, 4, 9), flat = one_in(plan, 3);
    for (uint32_t i = 0; i < count; i++) {
        xyz point = in_unit_cube(plan);
        points[i] = (xyz){round(4 * point.x) / 4, flat ? 0.5 : round(2 * point.y) / 2,
                          round(4 * point.z) / 4};
    }
    for (uint32_t left = some(plan, 4, 30); left--;) {
        xyz a = points[some(plan, 0, 1)], b = points[some(plan, 0, count - 1)];
        mesh_triangle(shape, a, b, points[some(plan, 0, count - 1)]);
    }
}

// A wall of four panels round a window, which meet at T-junctions.
static void add_window(sketch *plan, mesh *shape) {
    double low = between(plan, 0.2, 0.5), high = low + around(plan, 0.001, 0.4);
    mesh_wall(shape, (xyz){0, 0.5, 0}, (xyz){low, 0.5, 1}, some(plan, 1, 3));
    mesh_wall(shape, (xyz){high, 0.5, 0}, (xyz){1, 0.5, 1}, some(plan, 1, 3));
    mesh_wall(shape, (xyz){low, 0.5, 0}, (xyz){high, 0.5, low}, 1);
    mesh_wall(shape, (xyz){low, 0.5, high}, (xyz){high, 0.5, 1}, 1);
}

static void add_boxes(sketch *plan, mesh *shape) {
    for (uint32_t left = some(plan, 1, 3); left--;) {
        xyz low = along((xyz){0}, in_unit_cube(plan), 0.4);
        xyz high = along((xyz){0.6, 0.6, 0.6}, in_unit_cube(plan), 0.4);
        mesh_box(shape, low, high, some(plan, 1, 3));
    }
}

static void spoil_triangle(sketch *plan, mesh *shape, uint32_t index) {
    xyz *own = shape->corners[index], a = own[0], b = own[1], c = own[2];
    // clang-format off
    switch (rng_below(&plan->random, 9)) {
    case 0: own[1] = own[2]; break;
    case 1: own[1] = c; own[2] = b; break;
    case 2: shape->sides[index] = HD_SIDES_NONE; break;
    case 3: shape->sides[index] = shape->sides[index] ? HD_SIDES_FRONT : HD_SIDES_BOTH; break;
    case 4: mesh_triangle(shape, a, b, c); break;
    case 5: mesh_triangle(shape, a, c, b); break;
    case 6: mesh_triangle(shape, a, b, along(a, along(b, a, -1), 0.5)); break;
    case 7: mesh_triangle(shape, b, a, in_unit_cube(plan)); break;
    default: own[0] = along(a, along(b, a, -1), around(plan, 1e-6, 0.1)); break;
    }
    // clang-format on
}

mesh *random_soup(sketch *plan) {
    static patch *const patches[] = {on_sheet, on_sheet, on_blob, on_blob, on_fold, on_ramp};
    static void (*const others[])(sketch *, mesh *) = {add_confetti, add_tangle, add_window,
                                                       add_boxes};
    mesh *shape = mesh_begin(one_in(plan, 3) ? HD_SIDES_BOTH : HD_SIDES_FRONT);
    uint32_t kind = rng_below(&plan->random, 10);
    if (kind < 6) {
        xyz by = in_unit_cube(plan);
        uint32_t columns = some(plan, 3, 18);
        mesh_patch(shape, patches[kind], &(draws){by.x, by.y, by.z}, columns, some(plan, 2, 10));
    } else {
        others[kind - 6](plan, shape);
    }
    if (one_in(plan, 4)) mesh_reverse(shape, 0);
    for (uint32_t left = one_in(plan, 3) ? 0 : some(plan, 1, 1 + shape->count / 10); left--;)
        spoil_triangle(plan, shape, rng_below(&plan->random, shape->count));
    return shape;
}

// Upright or leaning, and sometimes sheared, mirrored or flat.
static void random_axes(sketch *plan, double size, xyz axes[3]) {
    double angle = one_in(plan, 3) ? M_PI / 2 * some(plan, 0, 3) : between(plan, 0, 2 * M_PI);
    const xyz units[3] = {{cos(angle), sin(angle), 0}, {-sin(angle), cos(angle), 0}, {0, 0, 1}};
    bool askew = one_in(plan, 2);
    for (int k = 0; k < 3; k++) {
        xyz lean = along((xyz){-0.5, -0.5, -0.5}, in_unit_cube(plan), 1);
        axes[k] =
            along((xyz){0}, along(units[k], lean, askew ? 0.9 : 0), size * between(plan, 0.4, 1));
    }
    if (one_in(plan, 3)) axes[0] = along((xyz){0}, axes[0], -1);
    if (one_in(plan, 8))
        axes[1] = along((xyz){0}, axes[1], one_in(plan, 2) ? 0 : around(plan, 1e-5, 0.1));
}

// Where the unit cube's origin goes, for it to stand about on the ground.
static xyz random_stand(const random_world *land, const xyz axes[3]) {
    xyz at = random_world_place(land, !one_in(land->plan, 6));
    at.z += one_in(land->plan, 4) ? between(land->plan, 0, 8) : -1;
    return along(along(at, axes[0], -0.5), axes[1], -0.5);
}

void add_free_soup(const random_world *land) {
    xyz axes[3];
    random_axes(land->plan, around(land->plan, 4, 50), axes);
    xyz at = random_stand(land, axes);
    mesh *shape = random_soup(land->plan);
    for (uint32_t i = 0; i < 3 * shape->count; i++) {
        xyz *corner = &shape->corners[i / 3][i % 3];
        *corner =
            along(along(along(at, axes[0], corner->x), axes[1], corner->y), axes[2], corner->z);
    }
    sketch_surface(land->plan, shape);
}

static void add_instanced_soups(const random_world *land) {
    enum {
        MODELS = 8,
        INSTANCES = 40
    };
    sketch *plan = land->plan;
    uint32_t first = plan->model_count;
    for (int i = 0; i < MODELS; i++) sketch_mesh_model(plan, random_soup(plan));
    for (uint32_t i = 0; i < INSTANCES; i++) {
        xyz axes[3];
        random_axes(plan, around(plan, 2, 30), axes);
        thing *object = sketch_instance(plan, first + i % MODELS, random_stand(land, axes), axes);
        object->occludes = !one_in(plan, 10);
    }
}

static void add_odd_model(const random_world *land) {
    sketch *plan = land->plan;
    mesh *shape = random_soup(plan);
    double units = around(plan, 1e-3, 1e4); // across the soup
    xyz in_floats = along((xyz){0}, in_unit_cube(plan), one_in(plan, 2) ? 0 : around(plan, 1, 1e3));
    xyz in_doubles =
        along((xyz){0}, in_unit_cube(plan), one_in(plan, 2) ? 0 : around(plan, 1, 1e4));
    for (uint32_t i = 0; i < 3 * shape->count; i++) {
        xyz *corner = &shape->corners[i / 3][i % 3];
        *corner = along((xyz){0}, along(*corner, in_floats, 1), units);
    }
    shape->origin = along((xyz){0}, in_doubles, units);
    uint32_t model = sketch_mesh_model(plan, shape);
    const xyz away = along(in_floats, in_doubles, 1);
    for (int i = 0; i < 4; i++) {
        xyz axes[3];
        random_axes(plan, around(plan, 4, 40), axes);
        xyz pivot = random_stand(land, axes);
        pivot = along(along(along(pivot, axes[0], -away.x), axes[1], -away.y), axes[2], -away.z);
        for (int k = 0; k < 3; k++) axes[k] = along((xyz){0}, axes[k], 1 / units);
        sketch_instance(plan, model, pivot, axes);
    }
}

typedef struct chunk {
    const random_world *land;
    draws by;
    double column, row; // from the grove's middle
} chunk;

static xyz on_hills(const void *context, double u, double v) {
    const chunk *part = context;
    const random_world *land = part->land;
    double side = round(land->grove_radius), x = (part->column + u) * side,
           y = (part->row + v) * side;
    double waves = sin(x / (8 + 20 * part->by.a) + 9 * part->by.c) * cos(y / (8 + 20 * part->by.b));
    xyz at = {round(land->grove.x) + x, round(land->grove.y) + y, 0};
    at.z = sketch_ground(land->plan, at.x, at.y, false) + 6 * waves - 1;
    return at;
}

static void add_mesh_hills(const random_world *land) {
    xyz by = in_unit_cube(land->plan);
    for (int i = 0; i < 16; i++) {
        int column = i % 4 - 2, row = i / 4 - 2;
        mesh *shape = mesh_begin(HD_SIDES_FRONT);
        // Where one chunk is coarser than the next, their rims leave real cracks.
        uint32_t cuts = one_in(land->plan, 10) ? 4 : 8;
        mesh_patch(shape, on_hills, &(chunk){land, {by.x, by.y, by.z}, column, row}, cuts, cuts);
        if (!one_in(land->plan, 20)) sketch_mesh(land->plan, shape);
    }
}

random_world random_world_with_surfaces(sketch *plan, unsigned ingredients) {
    random_world land = random_world_fill(plan, ingredients);
    for (int i = 0; ingredients & WITH_FREE_SOUPS && i < 20; i++) add_free_soup(&land);
    if (ingredients & WITH_INSTANCED_SOUPS) add_instanced_soups(&land);
    for (int i = 0; ingredients & WITH_ODD_MODELS && i < 10; i++) add_odd_model(&land);
    if (ingredients & WITH_MESH_HILLS) add_mesh_hills(&land);
    return land;
}

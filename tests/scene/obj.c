#include "scratch.h"
#include "support/random.h"

#include <math.h>

SCRATCH_SUITE(obj);

Test(obj, see_through_materials_get_no_brush) {
    // A TGA picture of one pixel, half transparent.
    put_bytes("leaf.tga", "\0\0\2\0\0\0\0\0\0\0\0\0\1\0\1\0\x20\x08\0\xFF\0\x80", 22);
    put("m.mtl", "newmtl brick\nKd 1 0 0\nnewmtl glass\nd 0.5\nnewmtl fence\nmap_d "
                 "holes.png\nnewmtl leaf\nmap_Kd leaf.tga\nnewmtl mist\nTr 0.5\n");
#define CUBE(name) "o " name "\nusemtl " name "\n" BOX_OBJ(0, 0, 0, 1, 1, 1)
    const hd_scene *scene =
        LOAD(.meshes = put("m.obj", "mtllib m.mtl\n" CUBE("brick") CUBE("glass") CUBE("fence")
                                        CUBE("leaf") CUBE("mist")));
    cr_assert_eq(scene->model_count, 5);
    for (uint32_t i = 0; i < 5; i++)
        cr_expect_eq(scene->models[i].brush_count, i == 0, "%s", scene->meshes[i].name);
    cr_expect_arr_eq(scene->meshes[0].colours, "\xFF\0\0", 3);
}

Test(obj, an_obj_in_map_coordinates_keeps_its_millimetres) {
    put("m.obj", "mtllib lost.mtl\no shed\n" BOX_OBJ(747389.68, 4308505.04, 300, 747399.681,
                                                     4308509.543, 303));
    expect_box(LOAD(.meshes = "m.obj", .no_mesh_brushes = true), 0,
               (hd_box){{747389.68, 4308505.04, 300}, {747399.681, 4308509.543, 303}}, 1e-5);
    EXPECT_SAYS(warnings(), "lost.mtl");
}

#define UNIT_BOX BOX_OBJ(0, 0, 0, 1, 1, 1)

static uint32_t opaque_triangles(const char *obj) {
    return LOAD(.meshes = put("m.obj", obj), .no_mesh_brushes = true)->meshes[0].opaque_count;
}

Test(obj, materials_are_found_however_their_names_are_written) {
    put("glass.mtl", "newmtl  clear glass \t\r\n\td 0,3\r\n");
    put("my walls.mtl", "newmtl brick\nKd 0.5\n");
    put("walls.mtl", "newmtl brick\n");
    static const char *const libraries[] = {
        "walls.mtl ",       "\twalls.mtl\t",      "my walls.mtl",          "glass.mtl walls.mtl",
        "\"my walls.mtl\"", "C:\\art\\walls.mtl", "./walls.mtl # a remark"};
    for (size_t i = 0; i < COUNT(libraries); i++) {
        char text[512];
        snprintf(text, sizeof text, "mtllib %s\nusemtl brick \n" UNIT_BOX, libraries[i]);
        cr_expect_eq(opaque_triangles(text), 12, "%s: %s", libraries[i], warnings());
    }
    cr_expect_eq(opaque_triangles("mtllib glass.mtl \nusemtl clear glass\n" UNIT_BOX), 0);
    EXPECT_SILENT_ON("cannot");
}

Test(obj, a_material_that_is_not_known_to_be_opaque_hides_nothing) {
    static const struct {
        const char *properties;
        bool opaque;
    } cases[] = {{"d 1\nTr 0\nillum 2", true},
                 {"illum 4\nTf 1 1 1", true},
                 {"map_Kd lost.JPG", true},
                 {"map_Kd -s 2 2 1 -clamp on solid tile.tga", true},
                 {"map_Kd lost.png", false},
                 {"d -halo 0.6", false},
                 {"d half", false},
                 {"illum 7", false},
                 {"illum 4\nTf 0.2 0.2 0.2", false},
                 {"d 1\nnewmtl m\nd 0.5", false}};
    put_bytes("solid tile.tga", "\0\0\2\0\0\0\0\0\0\0\0\0\1\0\1\0\x20\x08\0\xFF\0\xFF", 22);
    for (size_t i = 0; i < COUNT(cases); i++) {
        char text[128];
        snprintf(text, sizeof text, "newmtl m\n%s\n", cases[i].properties);
        put("m.mtl", text);
        cr_expect_eq(opaque_triangles("mtllib m.mtl\nusemtl m\n" UNIT_BOX),
                     cases[i].opaque ? 12 : 0, "%s", text);
    }
    cr_expect_eq(opaque_triangles("mtllib m.mtl\nusemtl other\n" UNIT_BOX), 0);
    EXPECT_SAYS(warnings(), "\"other\"");
    cr_expect_eq(opaque_triangles("mtllib lost.mtl\nusemtl m\n" UNIT_BOX), 0);
    cr_expect_eq(opaque_triangles("usemtl (null)\n" UNIT_BOX), 12);
}

#define CORNERS "v 0 0 0\nv 4 0 0\nv 0 4 0\nv 4 4 0\nv 0 0 4\nv 4 0 4\nv 0 4 4\nv 4 4 4\n"
#define HALF "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\n"
#define OTHER_HALF "f 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n"

Test(obj, groups_stay_within_their_object) {
    const hd_scene *scene = LOAD(.meshes = put("m.obj", "o shed\n" CORNERS "g a\n" HALF
                                                        "g b\n" OTHER_HALF "o shed\n" UNIT_BOX));
    cr_assert_eq(scene->instance_count, 2);
    cr_expect_eq(scene->models[0].brush_count, 1);

    scene =
        LOAD(.meshes = put("m.obj", CORNERS "g z\n" HALF "g post\n" UNIT_BOX "g z\n" OTHER_HALF));
    cr_assert_eq(scene->instance_count, 2);
    cr_expect_str_eq(scene->meshes[0].name, "z");
    cr_expect(scene->meshes[0].triangle_count == 12 && scene->models[0].brush_count == 1);
}

Test(obj, an_assumed_up_axis_gets_a_warning) {
    put("m.obj", BOX_OBJ(0, 0, 0, 1, 9, 2) "v 0 12 0\nl 1 9\ncurv 0 1 1 2\n");
    expect_box(LOAD(.meshes = "m.obj"), 0, (hd_box){{0, 0, 0}, {1, 12, 2}}, 0);
    EXPECT_SAYS(warnings(), "--mesh-up");
    EXPECT_SAYS(warnings(), "\"curv\" is not read");
    expect_box(LOAD(.meshes = "m.obj", .mesh_up = "y"), 0, (hd_box){{0, -2, 0}, {1, 0, 12}}, 0);
    EXPECT_SILENT_ON("--mesh-up");
}

// The height of the plane through three points, over x and y. NaN outside their triangle.
static double height_over(const double *a, const double *b, const double *c, double x, double y) {
    double area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    double u = ((x - a[0]) * (c[1] - a[1]) - (y - a[1]) * (c[0] - a[0])) / area;
    double v = ((b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0])) / area;
    return fabs(area) > 1e-9 && u >= 0 && v >= 0 && u + v <= 1
               ? a[2] + u * (b[2] - a[2]) + v * (c[2] - a[2])
               : NAN;
}

// The highest of a model's opaque triangles over a point, or NaN.
static double model_top(const hd_scene_mesh *mesh, double x, double y) {
    double top = NAN;
    for (const uint32_t *t = mesh->triangles; t < mesh->triangles + 3 * mesh->opaque_count; t += 3)
        top = fmax(top, height_over(mesh->points + 3 * t[0], mesh->points + 3 * t[1],
                                    mesh->points + 3 * t[2], x, y));
    return top;
}

typedef enum winding {
    AS_USUAL,
    ALL_REVERSED,
    TOP_REVERSED,
    NO_FLOOR,
    WINDING_COUNT
} winding;

// Writes a face with vertices of its own, so that only their positions join it to its neighbours.
static void put_face(FILE *file, double (*corners)[3], int count, bool reversed) {
    for (int i = 0; i < count; i++)
        fprintf(file, "v %.17g %.17g %.17g\n", corners[i][0], corners[i][1], corners[i][2]);
    fputs("f", file);
    for (int i = 0; i < count; i++) fprintf(file, " %d", reversed ? -1 - i : i - count);
    fputs("\n", file);
}

// An upright prism whose top is one face through the points of `top`, starting from `first`.
static void put_prism(double (*top)[3], int count, int first, winding style) {
    FILE *file = fopen("m.obj", "w");
    cr_assert(file);
    double roof[8][3], floor[8][3];
    for (int i = 0; i < count; i++) {
        const double *a = top[(first + i) % count], *b = top[(first + i + 1) % count];
        double wall[4][3] = {
            {a[0], a[1], 0}, {b[0], b[1], 0}, {b[0], b[1], b[2]}, {a[0], a[1], a[2]}};
        put_face(file, wall, 4, style == ALL_REVERSED);
        memcpy(floor[i], wall[0], sizeof floor[i]);
        memcpy(roof[i], wall[3], sizeof roof[i]);
    }
    put_face(file, roof, count, style == ALL_REVERSED || style == TOP_REVERSED);
    if (style != NO_FLOOR) put_face(file, floor, count, style != ALL_REVERSED);
    cr_assert_eq(fclose(file), 0);
}

// The lowest that any triangle of the points lies over x and y.
static double lowest_surface(double (*top)[3], int count, double x, double y) {
    double lowest = NAN;
    for (int a = 0; a < count; a++)
        for (int b = 0; b < a; b++)
            for (int c = 0; c < b; c++)
                lowest = fmin(lowest, height_over(top[a], top[b], top[c], x, y));
    return lowest;
}

Test(obj, a_bent_face_is_cut_under_every_way_that_it_could_be_drawn) {
    rng random = rng_seeded(4);
    for (int round = 0; round < 80; round++) {
        int count = round < 40 ? 4 : 5 + (int)rng_below(&random, 4);
        double top[8][3];
        for (int i = 0; i < count; i++) {
            double angle = 2 * M_PI * i / count;
            top[i][0] = 4 * cos(angle), top[i][1] = 4 * sin(angle),
            top[i][2] = rng_between(&random, 3, 4);
        }
        put_prism(top, count, (int)rng_below(&random, 8), (winding)(round % WINDING_COUNT));
        const hd_scene *scene = LOAD(.meshes = "m.obj", .no_mesh_brushes = true);
        for (int sample = 0; sample < 20; sample++) {
            double x = rng_between(&random, -1.9, 1.9), y = rng_between(&random, -1.9, 1.9);
            EXPECT_NEAR(model_top(&scene->meshes[0], x, y), lowest_surface(top, count, x, y), 1e-9);
        }
    }
}

Test(obj, a_concave_face_leaves_its_notch_open) {
    static const char points[] = "v 0 0 1\nv 3 0 1\nv 3 1 1\nv 1 1 1\nv 1 3 1\nv 0 3 1\nv 0 1 1\n";
    for (int first = 0; first < 7; first++) {
        char text[256];
        int used = snprintf(text, sizeof text, "%sf", points);
        for (int i = 0; i < 7; i++) used += sprintf(text + used, " %d", (first + i) % 7 + 1);
        cr_assert_eq(opaque_triangles(text), 5);
        const hd_scene_mesh *mesh = LOAD(.meshes = "m.obj")->meshes;
        cr_expect(isnan(model_top(mesh, 1.4, 1.3)) && model_top(mesh, 2.7, 0.6) == 1 &&
                  model_top(mesh, 0.6, 2.7) == 1);
    }
    cr_expect_eq(opaque_triangles("v 0 0 0\nv 2 2 0\nv 3 0 0\nv 0 1 0\nf 1 2 3 4\n"), 0);
    EXPECT_SAYS(warnings(), "cross themselves");
}

Test(obj, broken_files_are_refused_with_their_line) {
    static const char *const cases[][2] = {
        {"v 0 0 0\nv 1 nan 0\nv 0 1 0\nf 1 2 3\n", "m.obj:2"},
        {"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n", "m.obj:4: object \"(unnamed)\" uses vertex 9"},
        {"v 0 0 0\n", "no faces"},
        {"", "no points"}};
    for (size_t i = 0; i < COUNT(cases); i++)
        EXPECT_SAYS(REFUSAL(.meshes = put("m.obj", cases[i][0])), cases[i][1]);
}

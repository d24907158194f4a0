// Objects that are given in floats, from an origin.
#include "../checks.h"

enum {
    COUNT = 60
};

static const double origin[3] = {6400000.25, -123456.5, 800};
static const hd_brush core = {.box = {{-1, -1, 0}, {1, 1, 2}}};
static const hd_model house = {
    .bounds = {{-2, -1, 0}, {2, 1, 3}}, .brushes = &core, .brush_count = 1};

// The same objects both ways.
typedef struct twins {
    hd_box boxes[COUNT];
    hd_sphere spheres[COUNT];
    hd_transform transforms[COUNT];
    hd_cylinder trunks[COUNT];
    float float_boxes[COUNT][6], float_spheres[COUNT][4], float_trunks[COUNT][5];
    float matrices[COUNT][4][4]; // by row
} twins;

static twins *make_twins(void) {
    twins *both = calloc(1, sizeof *both);
    if (!both) abort();
    rng random = rng_seeded(70);
    for (int i = 0; i < COUNT; i++) {
        for (int axis = 0; axis < 3; axis++) {
            volatile float at = (float)rng_between(&random, -200, 200), end = at + 3;
            both->float_boxes[i][axis] = both->float_spheres[i][axis] = at;
            both->float_trunks[i][axis] = both->matrices[i][axis][3] = at;
            both->float_boxes[i][3 + axis] = end;
            both->boxes[i].min[axis] = both->spheres[i].centre[axis] = origin[axis] + at;
            both->trunks[i].base[axis] = both->transforms[i].rows[axis][3] = origin[axis] + at;
            both->boxes[i].max[axis] = origin[axis] + end;
            for (int from = 0; from < 3; from++) {
                both->transforms[i].rows[axis][from] = both->matrices[i][axis][from] =
                    (float)rng_below(&random, 64) / 16 - 2;
            }
        }
        both->matrices[i][3][3] = 1;
        both->spheres[i].radius = both->float_spheres[i][3] = 2.5F;
        both->trunks[i].radius = both->float_trunks[i][3] = 0.25F;
        both->trunks[i].height = both->float_trunks[i][4] = 2;
    }
    return both;
}

static saved world_of(hd_objects objects, hd_up up) {
    objects.count = COUNT;
    hd_world *world = must_create(
        &(hd_world_desc){.objects = objects, .models = &house, .model_count = 1, .up = up});
    saved file = save_world(world);
    hd_world_destroy(world);
    return file;
}

static void expect_same_world(hd_objects doubles, hd_objects floats) {
    memcpy(floats.origin, origin, sizeof origin);
    for (hd_up up = HD_UP_Z; up <= HD_UP_Y; up++) {
        cr_assert(same_bytes(world_of(doubles, up), world_of(floats, up)));
    }
}

Test(floats, boxes_spheres_and_trunks_give_the_world_that_doubles_do) {
    twins *both = make_twins();
    expect_same_world(
        (hd_objects){.bounds = both->boxes, .trunks = both->trunks},
        (hd_objects){.float_bounds = *both->float_boxes, .float_trunks = *both->float_trunks});
    expect_same_world((hd_objects){.spheres = both->spheres},
                      (hd_objects){.float_spheres = *both->float_spheres});

    hd_sphere near[COUNT];
    for (int i = 0; i < COUNT; i++) {
        const float *given = both->float_spheres[i];
        near[i] = (hd_sphere){{given[0], given[1], given[2]}, given[3]};
    }
    expect_same_world((hd_objects){.spheres = both->spheres}, (hd_objects){.spheres = near});
    free(both);
}

Test(floats, matrices_in_every_layout_and_at_any_stride_give_the_world_that_doubles_do) {
    twins *both = make_twins();
    _Alignas(float) char bytes[COUNT * 80];
    for (hd_matrix_layout layout = 0; layout <= HD_MATRIX_COLUMNS_4X4; layout++) {
        size_t rows = layout == HD_MATRIX_ROWS_4X4 || layout == HD_MATRIX_COLUMNS_4X4 ? 4 : 3;
        bool by_rows = layout == HD_MATRIX_ROWS_3X4 || layout == HD_MATRIX_ROWS_4X4;
        for (size_t stride = 0; stride <= 77; stride += 77) {
            for (size_t i = 0; i < COUNT * rows * 4; i++) {
                size_t object = i / (rows * 4), row = i / 4 % rows, column = i % 4;
                size_t place = by_rows ? row * 4 + column : column * rows + row;
                memcpy(bytes + object * (stride ? stride : rows * 16) + place * 4,
                       &both->matrices[object][row][column], 4);
            }
            expect_same_world((hd_objects){.transforms = both->transforms},
                              (hd_objects){.float_transforms = (const float *)(void *)bytes,
                                           .transforms_stride = stride,
                                           .matrix_layout = layout});
        }
    }
    free(both);
}

Test(floats, each_fault_is_named) {
    const float moved[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 5, 6, 7, 1};
    const float bad[16] = {1, 1, 1, -1, NAN};
    const struct {
        hd_objects objects;
        const char *words;
    } cases[] = {
        {{.float_bounds = bad}, "objects.float_bounds[0] has a value that is NaN"},
        {{.float_spheres = bad}, "float_spheres[0] has a negative radius"},
        {{.float_transforms = bad}, "float_transforms[0] has a value that is NaN"},
        {{.float_spheres = moved, .float_trunks = bad}, "float_trunks[0]"},
        {{.float_transforms = moved, .matrix_layout = HD_MATRIX_ROWS_4X4}, "check matrix_layout"},
        {{.float_transforms = moved, .matrix_layout = (hd_matrix_layout)4}, "matrix_layout is 4"},
        {{.float_bounds = moved, .bounds_stride = 20}, "one value takes 24"},
        {{.float_bounds = moved, .bounds = &house.bounds}, "exactly one"},
        {{.float_spheres = moved, .float_trunks = moved, .trunks = &core.cylinder}, "both"},
        {{.float_spheres = moved, .origin = {INFINITY}}, "objects.origin"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hd_error error;
        hd_world_desc desc = {
            .objects = cases[i].objects, .models = &house, .model_count = 1, .error = &error};
        desc.objects.count = 1;
        hd_world *world;
        expect_refusal(hd_world_create(&desc, &world), &error, HD_ERROR_ARGUMENT, cases[i].words);
    }
}

// A stage of the user's own files.
#include "stage/catalogue.h"
#include "stage/stage.h"

#include <stb_perlin.h>
#include <stdlib.h>

// A free brush is drawn at this scale, so that the rasteriser's rounding cannot show what is
// behind.
static const double brush_cover = 1.002;

// A triangle that hides nothing is drawn at this scale, so that what is behind it shows.
static const float see_through_cover = 0.5F;

static vec3s wash(uint64_t *random) {
    static const uint32_t washes[] = {0xE8E0D0, 0xD8C4A8, 0xC8A088, 0xC4C8CC, 0xF0E8DC, 0xB4B0A8};
    return linear_colour(washes[pick(random, COUNT_OF(washes))]);
}

// Props are made to stand at height 0, with their foundations below it. A level has ground of its
// own, in pieces that are large beside the whole.
static bool stands_at_zero(const hd_scene *scene, const hd_box *all) {
    double width = fmax(all->max[0] - all->min[0], all->max[1] - all->min[1]);
    uint32_t count = hd_scene_object_count(scene),
             meshes = scene->instance_count - scene->building_count;
    for (uint32_t i = count - meshes; i < count; i++) {
        hd_box box = hd_scene_object_bounds(scene, i);
        if (box.max[2] <= 0 || (meshes > 1 && box.max[0] - box.min[0] > width / 4)) return false;
    }
    return meshes > 0 && all->min[2] < 0;
}

// Without a terrain, a flat one is laid under everything.
static void lay_ground(stage *stage, const hd_scene *scene) {
    enum {
        CELLS = 16 * TILE_CELLS
    };
    hd_box all = hd_scene_bounds(scene);
    double height = stands_at_zero(scene, &all) ? 0 : all.min[2];
    double reach = 200 + fmax(all.max[0] - all.min[0], all.max[1] - all.min[1]) * 0.65;
    float *heights = allocate(CELLS + 1, (CELLS + 1) * sizeof *heights);
    stage_set_terrain(
        stage, &(hd_terrain){.heights = heights,
                             .columns = CELLS + 1,
                             .rows = CELLS + 1,
                             .cell = {2 * reach / CELLS, 2 * reach / CELLS},
                             .origin = {(all.min[0] + all.max[0]) / 2 - reach,
                                        (all.min[1] + all.max[1]) / 2 - reach, height - 0.001}});
    free(heights);
}

static void add_boxed_tree(stage *stage, const hd_box *box, hd_cylinder trunk, uint64_t *random) {
    tree planted = {
        .base = {(box->min[0] + box->max[0]) / 2, (box->min[1] + box->max[1]) / 2, box->min[2]},
        .height = box->max[2] - box->min[2],
        .crown_radius = (box->max[0] - box->min[0]) / 2,
        .trunk_radius = trunk.radius,
        .trunk_height = trunk.height};
    // Wide crowns are broadleaves, and so are some stands of the rest.
    const double *corner = stage->ground.bounds.min;
    float stand = stb_perlin_noise3((float)((planted.base[0] - corner[0]) / 400),
                                    (float)((planted.base[1] - corner[1]) / 400), 0.5F, 0, 0, 0);
    planted.broadleaf =
        planted.crown_radius > 0.25 * planted.height || stand > roll(random, 0.15, 0.8);
    stage_add_tree(stage, planted, random);
}

static void add_box(stage *stage, uint32_t crate, const hd_box *box, uint64_t *random) {
    vec3s size;
    for (int i = 0; i < 3; i++) size.raw[i] = (float)fmax(box->max[i] - box->min[i], 0.001);
    APPEND(stage->objects, upright(crate, box->min, 0, size, wash(random)));
}

static paint triangle_paint(const hd_scene_mesh *source, size_t triangle) {
    if (!source->colours) return tinted(0xD0D0D0);
    const uint8_t *rgb = source->colours + 3 * triangle;
    uint32_t srgb = (uint32_t)(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
    // White is what a material has if it names no colour. Tints tell such objects apart.
    if (srgb == 0xFFFFFF)
        return tinted(source->opacities[triangle] == HD_SEE_THROUGH ? 0x70905C : 0xA8A49C);
    return plain(srgb);
}

static void read_corners(const hd_scene_mesh *source, size_t triangle, const double origin[3],
                         double scale, vec3s corners[3]) {
    for (size_t k = 0; k < 9; k++) {
        const double *point = source->points + 3 * (size_t)source->triangles[3 * triangle + k / 3];
        corners[k / 3].raw[k % 3] = (float)((point[k % 3] - origin[k % 3]) * scale);
    }
}

static void add_flat_triangle(mesh *mesh, const vec3s corners[3], paint paint, bool with_back) {
    vec3s normal = glms_vec3_normalize(glms_vec3_cross(glms_vec3_sub(corners[1], corners[0]),
                                                       glms_vec3_sub(corners[2], corners[0])));
    uint32_t first = mesh->vertices.count;
    for (int k = 0; k < 3; k++) mesh_add_vertex(mesh, (vertex){corners[k], normal, paint, 0});
    mesh_add_triangle(mesh, first, first + 1, first + 2);
    if (with_back) mesh_add_triangle(mesh, first, first + 2, first + 1);
}

// Adds triangles less `origin`, and scaled about it.
static void add_triangles(mesh *mesh, const hd_scene_mesh *source, const double origin[3],
                          double scale) {
    for (size_t i = 0; i < source->triangle_count; i++) {
        vec3s corners[3];
        read_corners(source, i, origin, scale, corners);
        add_flat_triangle(mesh, corners, triangle_paint(source, i), false);
    }
}

static model model_of_mesh(const hd_scene_mesh *source, bool mirrored) {
    model loaded = {.either_winding = true, .drops_backs = true, .mirrored = mirrored};
    for (size_t i = 0; i < source->triangle_count; i++) {
        hd_opacity opacity = source->opacities[i];
        vec3s corners[3];
        read_corners(source, i, (double[]){0, 0, 0}, 1, corners);
        if (opacity == HD_OPAQUE_FRONT || opacity == HD_OPAQUE_BOTH) {
            for (int k = 0; k < 3; k++) APPEND(loaded.surface_corners, corners[k]);
            APPEND(loaded.surface_sides,
                   opacity == HD_OPAQUE_BOTH ? HD_SIDES_BOTH : HD_SIDES_FRONT);
        } else if (opacity == HD_SEE_THROUGH) {
            scale_triangle(corners, see_through_cover);
        }
        add_flat_triangle(&loaded.lods[0], corners, triangle_paint(source, i),
                          opacity != HD_OPAQUE_FRONT);
    }
    return loaded;
}

static void copy_brush(model *model, const hd_brush *brush) {
    if (brush->shape == HD_BRUSH_POINTS) {
        model_add_brush(model, brush->points, brush->point_count, 1);
    } else if (brush->shape == HD_BRUSH_BOX) {
        double corners[8 * 3];
        for (int i = 0; i < 8 * 3; i++)
            corners[i] = (i / 3 >> i % 3) & 1 ? brush->box.max[i % 3] : brush->box.min[i % 3];
        model_add_brush(model, corners, 8, 1);
    }
}

static model model_of_building(const hd_scene *scene, uint32_t index) {
    model loaded = {.either_winding = true};
    add_triangles(&loaded.lods[0], &scene->meshes[index], (double[]){0, 0, 0}, 1);
    for (uint32_t i = 0; i < scene->models[index].brush_count; i++)
        copy_brush(&loaded, &scene->models[index].brushes[i]);
    return loaded;
}

// One draw has one winding, so the mirrored instances of a model get a copy of their own.
static void add_instances(stage *stage, const hd_scene *scene, uint64_t *random) {
    uint32_t(*staged)[2] = allocate(scene->model_count, sizeof *staged); // zero until it is
    for (uint32_t i = 0; i < scene->instance_count; i++) {
        object instance = {.tint = wash(random)};
        for (int row = 0; row < 3; row++) {
            for (int column = 0; column < 3; column++)
                instance.basis.raw[column][row] = (float)scene->transforms[i].rows[row][column];
            instance.position[row] = scene->transforms[i].rows[row][3];
        }
        uint32_t index = scene->instance_models[i];
        bool mirrored = glms_mat3_det(instance.basis) < 0;
        if (!staged[index][mirrored])
            staged[index][mirrored] = stage_add_model(
                stage, i < scene->building_count ? model_of_building(scene, index)
                                                 : model_of_mesh(&scene->meshes[index], mirrored));
        instance.model = staged[index][mirrored];
        APPEND(stage->objects, instance);
    }
    free(staged);
}

// A free brush stands for something opaque that the files do not show, so it is drawn itself.
static void add_free_brush(stage *stage, const hd_brush *brush, uint64_t *random) {
    double centre[3];
    mean_point(brush->points, brush->point_count, centre);
    double *local = allocate(brush->point_count, sizeof(double[3]));
    for (size_t i = 0; i < 3 * (size_t)brush->point_count; i++)
        local[i] = brush->points[i] - centre[i % 3];
    model drawn = {.either_winding = true};
    model_add_brush(&drawn, local, brush->point_count, 1);
    free(local);
    add_triangles(&drawn.lods[0],
                  &(hd_scene_mesh){.points = brush->points,
                                   .triangles = brush->triangles,
                                   .triangle_count = brush->triangle_count},
                  centre, brush_cover);
    uint32_t model = stage_add_model(stage, drawn);
    APPEND(stage->objects, upright(model, centre, 0, xyz(1, 1, 1), wash(random)));
}

static void add_scene(stage *stage, const hd_scene *scene, uint32_t crate, uint64_t *random) {
    for (uint32_t i = 0; i < scene->tree_count; i++)
        add_boxed_tree(stage, &scene->trees[i],
                       scene->trunks ? scene->trunks[i] : (hd_cylinder){{0}, 0, 0}, random);
    for (uint32_t i = 0; i < scene->box_count; i++) add_box(stage, crate, &scene->boxes[i], random);
    add_instances(stage, scene, random);
    for (uint32_t i = 0; i < scene->brush_count; i++)
        add_free_brush(stage, &scene->brushes[i], random);
}

typedef struct restoration {
    stage *stage;
    uint32_t crate;
    uint64_t *random;
} restoration;

static void add_saved_object(void *context, uint32_t id, uint16_t kind, const hd_box *box) {
    const restoration *into = context;
    (void)id;
    (void)kind;
    double width = box->max[0] - box->min[0];
    double depth = box->max[1] - box->min[1];
    bool tree_shaped = fabs(width - depth) < 0.1 * width && box->max[2] - box->min[2] > 1.5 * width;
    if (tree_shaped)
        add_boxed_tree(into->stage, box, (hd_cylinder){{0}, 0, 0}, into->random);
    else
        add_box(into->stage, into->crate, box, into->random);
}

// A saved world has no colours, so nothing could be drawn round its brushes. Its boxes are staged
// afresh.
static void add_saved_world(stage *stage, const hd_world *world, uint32_t crate, uint64_t *random) {
    if (hd_world_describe(world).up != HD_UP_Z)
        fail("the saved world has y up; the viewer needs one with z up");
    hd_world_visit(world, add_saved_object, &(restoration){stage, crate, random});
}

// Looks north over the objects, from high enough to see them.
static hd_pose overlook(const stage *stage) {
    hd_box area = stage->populated;
    double depth = fmax(area.max[1] - area.min[1], area.max[0] - area.min[0]);
    double x = (area.min[0] + area.max[0]) / 2;
    double y = (area.min[1] + area.max[1]) / 2 - fmin(0.7 * depth, 1500);
    double ground = fmax(terrain_height(&stage->ground, x, y), area.min[2]);
    return (hd_pose){.position = {x, y, ground + clamp(depth / 6, EYE_HEIGHT, 150)}, .pitch = -8};
}

stage stage_of_scene(const hd_scene *scene, uint64_t seed) {
    const double alpine_relief = 1000; // higher ranges get snow
    stage staged = {0};
    if (scene->terrain.columns)
        stage_set_terrain(&staged, &scene->terrain);
    else
        lay_ground(&staged, scene);
    stage_add_tree_models(&staged);
    uint32_t crate = stage_add_model(&staged, make_crate());
    if (scene->world)
        add_saved_world(&staged, scene->world, crate, &seed);
    else
        add_scene(&staged, scene, crate, &seed);
    const hd_box *land = &staged.ground.bounds;
    if (land->max[2] - land->min[2] > alpine_relief)
        staged.snow_line = mix(land->min[2], land->max[2], 0.85);
    stage_finish(&staged);
    staged.start = overlook(&staged);
    return staged;
}

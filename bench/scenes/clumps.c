// A forest of clumps and clearings. Each tree is an instance with a cone brush in its crown.
#include "scenes/scene.h"

#include <math.h>

enum {
    SIDES = 8,
    WAVES = 12,
    CONE_TRIANGLES = 2 * SIDES - 2
};

// A tree of height 1.
typedef struct conifer {
    hd_model model;
    hd_brush cone;
    hd_scene_mesh mesh;
    double points[SIDES + 1][3];
    uint32_t triangles[CONE_TRIANGLES][3];
} conifer;

static void shape_conifer(conifer *tree) {
    const double crown_radius = 0.15, cone_radius = 0.09, cone_base = 0.3, cone_tip = 0.9;
    for (uint32_t i = 0; i < SIDES; i++) {
        tree->points[i][0] = cone_radius * cos(2 * M_PI * i / SIDES);
        tree->points[i][1] = cone_radius * sin(2 * M_PI * i / SIDES);
        tree->points[i][2] = cone_base;
        uint32_t side[] = {i, (i + 1) % SIDES, SIDES}, floor[] = {0, i + 2, i + 1};
        for (int k = 0; k < 3; k++) {
            tree->triangles[i][k] = side[k];
            if (i < SIDES - 2) tree->triangles[SIDES + i][k] = floor[k];
        }
    }
    tree->points[SIDES][2] = cone_tip;
    tree->cone =
        (hd_brush){.shape = HD_BRUSH_POINTS, .points = *tree->points, .point_count = SIDES + 1};
    tree->model =
        (hd_model){.bounds = {{-crown_radius, -crown_radius, 0}, {crown_radius, crown_radius, 1}},
                   .brushes = &tree->cone,
                   .brush_count = 1};
    tree->mesh = (hd_scene_mesh){.points = *tree->points,
                                 .point_count = SIDES + 1,
                                 .triangles = *tree->triangles,
                                 .opaque_count = CONE_TRIANGLES};
}

// Draws a point of the half of the map where a sum of waves, 150 to 600 m long, is positive.
static void wooded_point(const hd_terrain *terrain, double waves[WAVES][3], rng *random,
                         double at[2]) {
    for (double sum = 0; sum <= 0;) {
        at[0] = rng_between(random, 0, terrain->columns - 1) * terrain->cell[0];
        at[1] = rng_between(random, 0, terrain->rows - 1) * terrain->cell[1];
        sum = 0;
        for (int i = 0; i < WAVES; i++)
            sum += sin(waves[i][0] * at[0] + waves[i][1] * at[1] + waves[i][2]);
    }
    for (int k = 0; k < 2; k++) at[k] += terrain->origin[k];
}

void scene_clumps(bench_scene *scene, const options *run) {
    scene_forest(scene, "forest", run);
    scene->name = "clumps";
    rng random = {run->seed};
    double waves[WAVES][3];
    for (int i = 0; i < WAVES; i++) {
        double bearing = rng_between(&random, 0, M_PI),
               pace = 2 * M_PI / rng_between(&random, 150, 600);
        waves[i][0] = pace * sin(bearing);
        waves[i][1] = pace * cos(bearing);
        waves[i][2] = rng_between(&random, 0, 2 * M_PI);
    }

    conifer *tree = scene_allocate(scene, 1, sizeof *tree);
    shape_conifer(tree);
    hd_transform *transforms = scene_allocate(scene, scene->object_count, sizeof *transforms);
    hd_cylinder *trunks = scene_allocate(scene, scene->object_count, sizeof *trunks);
    for (uint32_t i = 0; i < scene->object_count; i++) {
        // The even forest's tree, moved.
        double height = scene->bounds[i].max[2] - scene->bounds[i].min[2], *foot = trunks[i].base;
        trunks[i] = scene->loaded.trunks[i];
        wooded_point(&scene->desc.terrain, waves, &random, foot);
        foot[2] = scene_ground(scene, foot[0], foot[1]) - 1;
        for (int k = 0; k < 3; k++) {
            transforms[i].rows[k][k] = height;
            transforms[i].rows[k][3] = foot[k];
            scene->bounds[i].min[k] = foot[k] + height * tree->model.bounds.min[k];
            scene->bounds[i].max[k] = foot[k] + height * tree->model.bounds.max[k];
        }
    }
    scene->meshes = &tree->mesh;
    scene->desc = (hd_world_desc){
        .terrain = scene->desc.terrain,
        .objects = {.count = scene->object_count, .transforms = transforms, .trunks = trunks},
        .models = &tree->model,
        .model_count = 1};
}

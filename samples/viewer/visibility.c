#include "visibility.h"

#include <stdlib.h>

enum {
    LAYER_STILL = 1,
    LAYER_MOVING = 2
};

static const float reflection_metres = 1100; // the water shows no object beyond this

// The objects of one batch, in arrays that the world reads through strides.
typedef struct tree_record {
    hd_box bounds;
    hd_cylinder trunk;
    uint32_t id;
    uint16_t kind;
} tree_record;

typedef struct instance_record {
    hd_transform transform;
    uint32_t model, id;
    uint16_t kind;
} instance_record;

static uint32_t still_count(const stage *stage) {
    return stage->objects.count - stage->vehicles.count;
}

// A tree is a box and a trunk, which is the cheapest thing that the culler knows.
static hd_objects describe_trees(const stage *stage, tree_record *records) {
    uint32_t count = 0;
    for (uint32_t id = 0; id < still_count(stage); id++) {
        const object *tree = &stage->objects.items[id];
        if (!is_tree(tree)) continue;
        records[count++] = (tree_record){stage_object_bounds(stage, tree), stage_trunk(stage, tree),
                                         id, kind_of_model(tree->model)};
    }
    return (hd_objects){
        .count = count,
        .bounds = &records->bounds,
        .bounds_stride = sizeof *records,
        .trunks = &records->trunk,
        .trunks_stride = sizeof *records,
        .ids = &records->id,
        .ids_stride = sizeof *records,
        .kinds = &records->kind,
        .kinds_stride = sizeof *records,
    };
}

// Everything else is an instance, which shares its model's bounds and occluders.
static hd_objects describe_instances(const stage *stage, instance_record *records) {
    uint32_t count = 0;
    for (uint32_t id = 0; id < still_count(stage); id++) {
        const object *thing = &stage->objects.items[id];
        if (is_tree(thing)) continue;
        records[count++] = (instance_record){object_transform(thing), thing->model, id,
                                             kind_of_model(thing->model)};
    }
    return (hd_objects){
        .count = count,
        .transforms = &records->transform,
        .transforms_stride = sizeof *records,
        .models = &records->model,
        .models_stride = sizeof *records,
        .ids = &records->id,
        .ids_stride = sizeof *records,
        .kinds = &records->kind,
        .kinds_stride = sizeof *records,
    };
}

static hd_world *build_world(const stage *stage) {
    hd_model *models = allocate(stage->models.count, sizeof *models);
    hd_surface_desc *surfaces = allocate(stage->models.count, sizeof *surfaces);
    for (uint32_t i = 0; i < stage->models.count; i++) {
        const model *drawn = &stage->models.items[i];
        surfaces[i] = (hd_surface_desc){.positions = (const float *)drawn->surface_corners.items,
                                        .vertex_count = drawn->surface_corners.count,
                                        .triangle_count = drawn->surface_sides.count,
                                        .triangle_sides = drawn->surface_sides.items};
        models[i] = (hd_model){.bounds = drawn->bounds,
                               .brushes = drawn->brushes.items,
                               .brush_count = drawn->brushes.count,
                               .surfaces = &surfaces[i],
                               .surface_count = drawn->surface_sides.count > 0};
    }
    tree_record *trees = allocate(still_count(stage), sizeof *trees);
    instance_record *instances = allocate(still_count(stage), sizeof *instances);
    const hd_objects batches[] = {describe_trees(stage, trees),
                                  describe_instances(stage, instances)};

    hd_error error;
    hd_world *world;
    require(hd_world_create(&(hd_world_desc){.terrain = stage->ground.grid,
                                             .batches = batches,
                                             .batch_count = COUNT_OF(batches),
                                             .models = models,
                                             .model_count = stage->models.count,
                                             .capacity.movers = stage->vehicles.count,
                                             .error = &error},
                            &world),
            &error);
    free(models); // the world has its own copy of everything
    free(surfaces);
    free(trees);
    free(instances);
    return world;
}

static hd_mover *add_movers(const stage *stage, hd_world *world) {
    hd_mover *movers = allocate(stage->vehicles.count, sizeof *movers);
    for (uint32_t i = 0; i < stage->vehicles.count; i++) {
        uint32_t id = stage->vehicles.items[i].id;
        const object *body = &stage->objects.items[id];
        hd_transform transform = object_transform(body);
        hd_mover_desc desc = {.id = id,
                              .kind = kind_of_model(body->model),
                              .transform = &transform,
                              .model = body->model};
        require(hd_mover_add(world, &desc, &movers[i]), hd_world_error(world));
    }
    return movers;
}

// One kind for each model, so that each group of a list is one instanced draw.
static void describe_kinds(const stage *stage, float draw_distance, hd_kind *kinds,
                           uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        kinds[i] = (hd_kind){.layers = LAYER_STILL, .draw_distance = draw_distance};
        for (int lod = 0; lod < MAX_LODS - 1; lod++)
            kinds[i].lod_distances[lod] = stage->models.items[i].lod_distances[lod];
    }
    for (uint32_t i = 0; i < stage->vehicles.count; i++) {
        uint32_t model = stage->objects.items[stage->vehicles.items[i].id].model;
        kinds[kind_of_model(model)].layers = LAYER_MOVING;
    }
}

static hd_view *create_view(const stage *stage, const hd_world *world, purpose purpose) {
    uint32_t kind_count = least(stage->models.count, HD_MAX_KINDS);
    hd_kind *kinds = allocate(kind_count, sizeof *kinds);
    describe_kinds(stage, purpose == FOR_REFLECTION ? reflection_metres : 0, kinds, kind_count);

    hd_error error;
    hd_view_desc desc = {
        .quality = 10, // a tree costs far more to draw than to test
        .terrain_error_metres = TERRAIN_ERROR_METRES,
        .terrain_error_radians = TERRAIN_ERROR_RADIANS,
        .kinds = kinds,
        .kind_count = kind_count,
        .grouped = true,
        .queries = purpose == FOR_OCCLUSION, // for the inset depth image
        .error = &error,
    };
    if (purpose != FOR_OCCLUSION && purpose != FOR_REFLECTION)
        desc.skip = HD_PART_TERRAIN | HD_PART_BRUSHES | HD_PART_SURFACES;
    if (purpose == FOR_SHADOWS) desc.layer_mask = LAYER_STILL; // the shadow map outlasts a frame

    hd_view *view;
    require(hd_view_create(world, &desc, &view), &error);
    free(kinds);
    return view;
}

visibility visibility_create(const stage *stage) {
    visibility pass = {.stage = stage, .world = build_world(stage)};
    pass.movers = add_movers(stage, pass.world);
    for (purpose i = 0; i < PURPOSE_COUNT; i++) pass.views[i] = create_view(stage, pass.world, i);
    return pass;
}

void visibility_free(visibility *pass) {
    for (purpose i = 0; i < PURPOSE_COUNT; i++) hd_view_destroy(pass->views[i]);
    hd_world_destroy(pass->world);
    free(pass->movers);
}

void visibility_update(visibility *pass) {
    const stage *stage = pass->stage;
    for (uint32_t i = 0; i < stage->vehicles.count; i++) {
        hd_transform transform =
            object_transform(&stage->objects.items[stage->vehicles.items[i].id]);
        require(hd_mover_set_transform(pass->world, pass->movers[i], &transform),
                hd_world_error(pass->world));
    }
}

hd_visible visibility_cull(visibility *pass, purpose purpose, const hd_camera *camera) {
    hd_visible visible;
    require(hd_cull(pass->views[purpose], camera, &visible), hd_view_error(pass->views[purpose]));
    return visible;
}

hd_camera camera_at(const hd_pose *pose) {
    hd_error error;
    hd_camera camera;
    require(hd_camera_from_pose(pose, &camera, &error), &error);
    // Depth is NEAR_PLANE over distance, which a float buffer holds well out to the horizon.
    camera.projection[10] = 0;
    camera.projection[14] = NEAR_PLANE;
    camera.depth = HD_DEPTH_ONE_TO_ZERO;
    return camera;
}

const char *culling_name(culling mode) {
    static const char *const names[] = {"none", "frustum", "occlusion"};
    return names[mode];
}

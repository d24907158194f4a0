// Loads a scene step by step, and answers questions about it.
#include "scene/ids.h"
#include "scene/offline.h"
#include "scene/projection.h"
#include "scene/readers.h"

#include <math.h>

static void add_batch(hd_scene_store *store, hd_objects batch) {
    if (batch.count > 0) store->batches[store->batch_count++] = batch;
}

// Points the scene's public fields at what has been read.
static void publish(hd_scene *scene) {
    hd_scene_store *store = scene->store;
    scene->tree_count = (uint32_t)store->trees.count;
    scene->trees = store->trees.items;
    scene->trunks = store->trunks.items;
    scene->box_count = (uint32_t)store->boxes.count;
    scene->boxes = store->boxes.items;
    scene->instance_count = (uint32_t)store->transforms.count;
    scene->transforms = store->transforms.items;
    scene->instance_models = store->instance_models.items;
    scene->model_count = (uint32_t)store->models.count;
    scene->models = store->models.items;
    scene->meshes = store->meshes.items;
    scene->brush_count = (uint32_t)store->brushes.count;
    scene->brushes = store->brushes.items;

    store->batch_count = 0;
    add_batch(
        store,
        (hd_objects){.count = scene->tree_count, .bounds = scene->trees, .trunks = scene->trunks});
    add_batch(store, (hd_objects){.count = scene->box_count, .bounds = scene->boxes});
    add_batch(store, (hd_objects){.count = scene->instance_count,
                                  .transforms = scene->transforms,
                                  .models = scene->instance_models});
}

hd_status hd_check_capacity(const loader *load, const char *source, size_t extra) {
    if (extra <= HD_SCENE_MAX_OBJECTS - hd_store_object_count(load->store)) return HD_OK;
    return FAIL(load->error, HD_ERROR_LIMIT, "%s: the scene is past the limit of %u objects",
                source, HD_SCENE_MAX_OBJECTS);
}

static hd_status read_files(void *context) {
    loader *load = context;
    const hd_scene_desc *desc = load->desc;
    if (desc->terrain) TRY(hd_read_terrain(load));
    if (desc->trees) TRY(hd_read_trees(load));
    if (desc->plant) TRY(hd_plant_trees(load));
    if (desc->boxes) TRY(hd_read_boxes(load));
    if (desc->buildings) TRY(hd_read_buildings(load));
    if (desc->meshes) TRY(hd_read_meshes(load));
    if (desc->brushes) TRY(hd_read_brushes(load));
    // Any of the files may have given the scene its georeference, so these come last.
    TRY(hd_georeference_by_flag(load));
    return desc->boxes ? hd_place_boxes(load, desc->boxes, &load->store->boxes) : HD_OK;
}

static hd_status read_parts(loader *load) {
    const hd_scene_desc *desc = load->desc;
    if (desc->world) return hd_read_world(load);
    if (desc->generate.side) TRY(hd_generate_terrain(load));
    TRY(hd_run_offline(read_files, load, load->error));
    TRY(hd_check_ids(load));
    publish(load->scene);
    return desc->meshes && !desc->no_mesh_brushes ? hd_fit_mesh_brushes(load) : HD_OK;
}

hd_status hd_scene_load(const hd_scene_desc *desc, hd_scene *scene) {
    *scene = (hd_scene){0};
    TRY(hd_scene_check_desc(desc));
    scene->store = calloc(1, sizeof *scene->store);
    if (!scene->store) return OUT_OF_MEMORY(desc->error);
    loader load = {.desc = desc, .scene = scene, .store = scene->store, .error = desc->error};
    hd_status status = read_parts(&load);
    free(load.id_lines.items);
    free(load.filled_heights);
    if (status != HD_OK) hd_scene_free(scene);
    return status;
}

void hd_scene_free(hd_scene *scene) {
    hd_world_destroy(scene->world);
    hd_store_destroy(scene->store);
    *scene = (hd_scene){0};
}

hd_world_desc hd_scene_world_desc(const hd_scene *scene) {
    return (hd_world_desc){.terrain = scene->terrain,
                           .batches = scene->store->batches,
                           .batch_count = scene->store->batch_count,
                           .models = scene->models,
                           .model_count = scene->model_count,
                           .brushes = scene->brushes,
                           .brush_count = scene->brush_count};
}

uint32_t hd_scene_object_count(const hd_scene *scene) {
    return scene->tree_count + scene->box_count + scene->instance_count;
}

hd_box hd_scene_object_bounds(const hd_scene *scene, uint32_t object) {
    if (object < scene->tree_count) return scene->trees[object];
    object -= scene->tree_count;
    if (object < scene->box_count) return scene->boxes[object];
    object -= scene->box_count;
    const hd_box *local = &scene->models[scene->instance_models[object]].bounds;
    hd_box box;
    for (int axis = 0; axis < 3; axis++) {
        const double *row = scene->transforms[object].rows[axis];
        box.min[axis] = box.max[axis] = row[3];
        for (int i = 0; i < 3; i++) {
            box.min[axis] += fmin(row[i] * local->min[i], row[i] * local->max[i]);
            box.max[axis] += fmax(row[i] * local->min[i], row[i] * local->max[i]);
        }
    }
    return box;
}

// NaN leaves its axis alone.
static void enclose(hd_box *box, const double point[3]) {
    for (int axis = 0; axis < 3; axis++) {
        if (point[axis] < box->min[axis]) box->min[axis] = point[axis];
        if (point[axis] > box->max[axis]) box->max[axis] = point[axis];
    }
}

static void enclose_object(void *box, uint32_t id, uint16_t kind, const hd_box *bounds) {
    (void)id, (void)kind;
    enclose(box, bounds->min);
    enclose(box, bounds->max);
}

hd_box hd_scene_bounds(const hd_scene *scene) {
    hd_box box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    const hd_terrain *terrain = &scene->terrain;
    for (uint32_t row = 0; row < terrain->rows; row++)
        for (uint32_t i = 0; i < terrain->columns; i++)
            enclose(&box, (double[]){terrain->origin[0] + i * terrain->cell[0],
                                     terrain->origin[1] + row * terrain->cell[1],
                                     terrain->origin[2] +
                                         terrain->heights[(size_t)row * terrain->columns + i]});
    for (uint32_t i = 0; i < hd_scene_object_count(scene); i++) {
        hd_box bounds = hd_scene_object_bounds(scene, i);
        enclose_object(&box, i, 0, &bounds);
    }
    if (scene->world) hd_world_visit(scene->world, enclose_object, &box);
    for (uint32_t i = 0; i < scene->brush_count; i++)
        for (size_t point = 0; point < scene->brushes[i].point_count; point++)
            enclose(&box, scene->brushes[i].points + 3 * point);
    for (int axis = 0; axis < 3; axis++)
        if (box.min[axis] > box.max[axis]) box.min[axis] = box.max[axis] = 0;
    return box;
}

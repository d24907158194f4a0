#include "scene/mesh/wrong_brushes.h"

#include "scene/mesh/model.h"
#include "scene/mesh/triangle.h"

#include <hulldown/solid_world.h>

#include <math.h>
#include <string.h>

// Lines from outside to each brush. More find smaller openings, and take longer.
#define LINES 128
// A brush may be seen along this many of them, since models leak at their seams.
#define MOST_CLEAR_LINES 1
// A line ends this far from a brush's middle toward one of its corners.
#define TOWARD_CORNER 0.9
#define GOLDEN_ANGLE 2.399963229728653
// The objects that are tried in each instance, which bounds the work among many that overlap.
#define MOST_NEIGHBOURS 64

static hd_vector placed(const hd_transform *transform, hd_vector point) {
    double result[3];
    hd_transform_point(transform, (double[]){point.x, point.y, point.z}, result);
    return hd_vector_of(result);
}

static hd_vector middle_of(const hd_brush *brush) {
    hd_vector sum = {0, 0, 0};
    for (uint32_t i = 0; i < brush->point_count; i++) sum = hd_add(sum, point_at(brush->points, i));
    return hd_scale(sum, 1.0 / brush->point_count);
}

// The lines come from level with the brush or above it: the ground closes a model that has no
// floor.
static bool is_seen(const hd_world *world, const hd_query *query, const hd_brush *brush,
                    const hd_transform *transform) {
    hd_box box = hd_world_describe(world).bounds;
    double reach = hd_length(hd_sub(hd_vector_of(box.max), hd_vector_of(box.min)));
    hd_vector middle = middle_of(brush);
    int clear_lines = 0;
    for (uint32_t i = 0; i < LINES && clear_lines <= MOST_CLEAR_LINES; i++) {
        // Most are nearly level, as doors and windows are seen.
        double up = pow((i + 0.5) / LINES, 2), across = sqrt(1 - up * up), from[3], to[3];
        hd_vector way = {across * cos(GOLDEN_ANGLE * i), across * sin(GOLDEN_ANGLE * i), up};
        hd_vector end =
            placed(transform,
                   hd_lerp(middle, point_at(brush->points, i % brush->point_count), TOWARD_CORNER));
        hd_vector_store(hd_add_scaled(end, way, reach), from);
        hd_vector_store(end, to);
        bool clear = false;
        clear_lines += hd_world_line_of_sight(world, from, to, query, &clear) == HD_OK && clear;
    }
    return clear_lines > MOST_CLEAR_LINES;
}

// Judges a model alone, as one of its instances stands.
static hd_status drop_seen(const loader *load, hd_model *model, const hd_transform *transform) {
    hd_model alone = {.bounds = model->bounds,
                      .surfaces = model->surfaces,
                      .surface_count = model->surface_count};
    hd_world *world;
    hd_status status =
        hd_world_create(&(hd_world_desc){.objects = {.count = 1, .transforms = transform},
                                         .models = &alone,
                                         .model_count = 1,
                                         .jobs.threads = 1},
                        &world);
    // Any other fault is for the world of the whole scene to report.
    if (status != HD_OK) return status == HD_ERROR_MEMORY ? OUT_OF_MEMORY(load->error) : HD_OK;
    // OBJ does not say that faces are one-sided, and is often wound inside out.
    hd_query query = {.back_faces = hd_has_extension(load->desc->meshes, ".obj")};
    hd_brush *brushes = (hd_brush *)model->brushes;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < model->brush_count; i++)
        if (!is_seen(world, &query, &brushes[i], transform)) brushes[kept++] = brushes[i];
    model->brush_count = kept;
    hd_world_destroy(world);
    return HD_OK;
}

static bool holds(const hd_brush *brush, const hd_transform *transform, hd_vector point) {
    hd_vector middle = placed(transform, middle_of(brush));
    for (size_t i = 0; i < brush->triangle_count; i++) {
        hd_vector at[3];
        for (size_t k = 0; k < 3; k++)
            at[k] = placed(transform, point_at(brush->points, brush->triangles[3 * i + k]));
        hd_vector normal = triangle_normal(at[0], at[1], at[2]);
        if (hd_dot(normal, hd_sub(point, at[0])) * hd_dot(normal, hd_sub(middle, at[0])) < 0)
            return false;
    }
    return true;
}

static bool is_within(const hd_box *inner, const hd_box *outer) {
    bool smaller = false;
    for (int axis = 0; axis < 3; axis++) {
        if (inner->min[axis] < outer->min[axis] || inner->max[axis] > outer->max[axis])
            return false;
        smaller |= inner->max[axis] - inner->min[axis] < (outer->max[axis] - outer->min[axis]) / 2;
    }
    return smaller;
}

// Whether a smaller object stands in an instance's brushes.
static bool is_occupied(const hd_scene *scene, const hd_world *boxes, uint32_t instance) {
    uint32_t ids[MOST_NEIGHBOURS];
    hd_found found = {ids, MOST_NEIGHBOURS, 0};
    hd_box whole = hd_scene_object_bounds(scene, scene->tree_count + scene->box_count + instance);
    if (hd_world_find_in_box(boxes, &whole, NULL, &found) != HD_OK) return false;
    const hd_model *model = &scene->models[scene->instance_models[instance]];
    for (uint32_t i = 0; i < found.count && i < MOST_NEIGHBOURS; i++) {
        hd_box box = hd_scene_object_bounds(scene, ids[i]);
        hd_vector centre = hd_lerp(hd_vector_of(box.min), hd_vector_of(box.max), 0.5);
        for (uint32_t k = 0; k < model->brush_count && is_within(&box, &whole); k++)
            if (holds(&model->brushes[k], &scene->transforms[instance], centre)) return true;
    }
    return false;
}

// A shell that is drawn from within, with things in it, is a room or a sky.
static hd_status drop_rooms(const loader *load, const bool *two_sided, const char **why_none,
                            uint32_t first) {
    const hd_scene *scene = load->scene;
    uint32_t count = hd_scene_object_count(scene);
    hd_box *bounds = calloc((size_t)count + 1, sizeof *bounds);
    if (!bounds) return OUT_OF_MEMORY(load->error);
    for (uint32_t i = 0; i < count; i++) bounds[i] = hd_scene_object_bounds(scene, i);
    hd_world *boxes;
    hd_status status =
        hd_world_create(&(hd_world_desc){.objects = {.count = count, .bounds = bounds},
                                         .jobs.threads = load->desc->threads},
                        &boxes);
    free(bounds);
    if (status != HD_OK) return status == HD_ERROR_MEMORY ? OUT_OF_MEMORY(load->error) : HD_OK;
    for (uint32_t i = scene->building_count; i < scene->instance_count; i++) {
        uint32_t index = scene->instance_models[i];
        hd_model *model = &load->store->models.items[index];
        if (!two_sided[index] || model->brush_count == 0 || !is_occupied(scene, boxes, i)) continue;
        model->brush_count = 0;
        why_none[index - first] = "it is drawn from within, and other objects stand in it";
    }
    hd_world_destroy(boxes);
    return HD_OK;
}

hd_status hd_drop_wrong_brushes(loader *load, uint32_t first, const char **why_none) {
    const hd_scene *scene = load->scene;
    size_t count = scene->model_count;
    bool *judged = calloc(2 * count + 1, sizeof *judged), any_two_sided = false;
    if (!judged) return OUT_OF_MEMORY(load->error);
    bool *two_sided = judged + count;
    hd_status status = HD_OK;
    for (uint32_t i = scene->building_count; i < scene->instance_count && status == HD_OK; i++) {
        uint32_t index = scene->instance_models[i];
        hd_model *model = &load->store->models.items[index];
        if (judged[index] || model->brush_count == 0) continue;
        judged[index] = true;
        status = drop_seen(load, model, &scene->transforms[i]);
        if (model->brush_count == 0)
            why_none[index - first] = "its inside can be seen from outside";
        const hd_scene_mesh *mesh = &scene->meshes[index];
        two_sided[index] = memchr(mesh->opacities, HD_OPAQUE_BOTH, mesh->triangle_count) != NULL;
        any_two_sided |= two_sided[index];
    }
    if (status == HD_OK && any_two_sided) status = drop_rooms(load, two_sided, why_none, first);
    free(judged);
    return status;
}

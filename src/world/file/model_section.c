// Shapes and models in a file.
#include "base/memory.h"
#include "world/brushes/shape.h"
#include "world/fault.h"
#include "world/file/sections.h"
#include "world/objects/slot_copy.h"

enum {
    SHAPE_HEAD_BYTES = 16,
    MODEL_HEAD_BYTES = 56,
    EXACT_BRUSH_BYTES = 100
};

static const hd_record edge_record = {
    sizeof(hd_shape_edge),
    {{offsetof(hd_shape_edge, corner), 1, 2}, {offsetof(hd_shape_edge, face), 1, 2}}};

static const hd_record box_record = {
    sizeof(hd_box), {{offsetof(hd_box, min), 8, 3}, {offsetof(hd_box, max), 8, 3}}};

static const hd_record point_record = {sizeof(double[3]), {{0, 8, 3}}};

void hd_put_shape(hd_writer *writer, const hd_shape *shape) {
    hd_put_u32(writer, shape->corner_count);
    hd_put_u32(writer, shape->plane_count);
    hd_put_u32(writer, shape->edge_count);
    hd_put_u32(writer, shape->cylinder);
    hd_put(writer, shape->corners, 4, 3 * (size_t)shape->corner_count);
    hd_put(writer, shape->planes, 4, 4 * (size_t)shape->plane_count);
    hd_put_records(writer, &edge_record, shape->edges, shape->edge_count);
}

static hd_status check_shape(const hd_shape *shape, hd_error *error) {
    for (uint32_t i = 0; i < shape->corner_count; i++) {
        HD_REQUIRE(error, hd_within_reach(shape->corners[i], 3), "a shape's corner");
    }
    for (uint32_t i = 0; i < shape->plane_count; i++) {
        const float *plane = shape->planes[i];
        float length = plane[0] * plane[0] + plane[1] * plane[1] + plane[2] * plane[2];
        HD_REQUIRE(error, hd_within_reach(plane, 4) && length <= 1.001F, "a shape's plane");
    }
    for (uint32_t i = 0; i < shape->edge_count; i++) {
        const hd_shape_edge *edge = &shape->edges[i];
        HD_REQUIRE(error,
                   edge->corner[0] < shape->corner_count && edge->corner[1] < shape->corner_count &&
                       edge->face[0] < shape->plane_count && edge->face[1] < shape->plane_count,
                   "a shape's edge");
    }
    return HD_OK;
}

static hd_status get_shape(hd_reader *reader, const hd_allocator *allocator, hd_shape *shape,
                           hd_error *error) {
    uint32_t corners = shape->corner_count = hd_get_u32(reader);
    uint32_t planes = shape->plane_count = hd_get_u32(reader);
    uint32_t edges = shape->edge_count = hd_get_u32(reader);
    uint32_t cylinder = hd_get_u32(reader);
    HD_REQUIRE(error,
               corners >= 3 && corners <= HD_MAX_BRUSH_CORNERS && planes >= 2 &&
                   planes <= HD_MAX_BRUSH_CORNERS && edges >= 3 && edges <= HD_MAX_SHAPE_EDGES &&
                   cylinder <= 1,
               "a shape's count");
    shape->cylinder = cylinder;
    HD_TRY(hd_shape_reserve(allocator, shape));
    hd_get(reader, shape->corners, 4, 3 * (size_t)corners);
    hd_get(reader, shape->planes, 4, 4 * (size_t)planes);
    hd_get_records(reader, &edge_record, shape->edges, edges);
    hd_shape_bound(shape);
    return check_shape(shape, error);
}

hd_status hd_get_shapes(hd_reader *reader, const hd_world *world, const hd_allocator *allocator,
                        hd_shape **shapes, uint32_t *count, hd_error *error) {
    uint32_t saved = hd_get_u32(reader);
    if (!hd_has(reader, SHAPE_HEAD_BYTES, saved)) return HD_ERROR_FORMAT;
    if (saved == 0) return HD_OK;
    *shapes = HD_NEW_ZEROED(allocator, hd_shape, saved);
    if (!*shapes) return HD_ERROR_MEMORY;
    *count = saved;
    for (uint32_t i = 0; i < saved; i++) {
        HD_TRY(get_shape(reader, &world->allocator, &(*shapes)[i], error));
    }
    return HD_OK;
}

// The shapes of added models follow the world's, and are the world's once it is loaded.
void hd_put_models(hd_writer *writer, const hd_world *world) {
    hd_put_u32(writer, world->shape_count + world->added_shape_count);
    for (uint32_t i = 0; i < world->shape_count; i++) {
        hd_put_shape(writer, &world->shapes[i]);
    }
    for (uint32_t i = 0; i < world->model_count; i++) {
        const hd_stored_model *model = &world->models[i];
        for (uint32_t k = 0; k < model->shape_count; k++) hd_put_shape(writer, &model->shapes[k]);
    }
    hd_put_u32(writer, world->model_count);
    uint32_t first_own = world->shape_count;
    for (uint32_t i = 0; i < world->model_count; i++) {
        const hd_stored_model *model = &world->models[i];
        hd_put_records(writer, &box_record, &model->bounds, 1);
        hd_put_u32(writer, model->corner_count);
        hd_put_u32(writer, model->brush_count);
        hd_put_records(writer, &point_record, model->corners, model->corner_count);
        for (uint32_t k = 0; k < model->brush_count; k++) {
            const hd_shape *shape = model->exact_brushes[k].shape;
            size_t place = hd_place_among_shared_shapes(world, shape);
            if (place >= world->shape_count) place = first_own + (size_t)(shape - model->shapes);
            hd_put_u32(writer, (uint32_t)place);
            hd_put(writer, model->exact_brushes[k].placement.rows, 8, 12);
        }
        hd_put_surface(writer, model->surface);
        first_own += model->shape_count;
    }
}

// What was worked out from the model's own numbers may lie a little outside its box.
static bool lies_near(const hd_stored_model *model, const hd_box *box) {
    double slack = hd_box_longest_side(&model->bounds) / 16 + 1e-6;
    hd_box roomy = model->bounds;
    for (int axis = 0; axis < 3; axis++) {
        roomy.min[axis] -= slack;
        roomy.max[axis] += slack;
    }
    return hd_box_holds(&roomy, box);
}

static hd_status get_corners(hd_reader *reader, const hd_world *world, hd_stored_model *model,
                             hd_error *error) {
    if (model->corner_count == 0) return HD_OK;
    model->corners = hd_get_array(reader, &world->allocator, &point_record, model->corner_count);
    if (!model->corners) return hd_array_failure(reader);
    for (uint32_t i = 0; i < model->corner_count; i++) {
        const double *at = model->corners[i];
        HD_REQUIRE(error, lies_near(model, &(hd_box){{at[0], at[1], at[2]}, {at[0], at[1], at[2]}}),
                   "a model's corner");
    }
    return HD_OK;
}

static hd_status get_brushes(hd_reader *reader, const hd_world *world, hd_stored_model *model,
                             hd_error *error) {
    if (model->brush_count == 0) return HD_OK;
    HD_REQUIRE(error, model->brush_count <= HD_MAX_MODEL_BRUSHES, "a model's count of brushes");
    if (!hd_has(reader, EXACT_BRUSH_BYTES, model->brush_count)) return HD_ERROR_FORMAT;
    model->exact_brushes = HD_NEW(&world->allocator, hd_exact_brush, model->brush_count);
    if (!model->exact_brushes) return HD_ERROR_MEMORY;
    for (uint32_t i = 0; i < model->brush_count; i++) {
        hd_exact_brush *brush = &model->exact_brushes[i];
        uint32_t shape = hd_get_u32(reader);
        hd_get(reader, brush->placement.rows, 8, 12);
        HD_REQUIRE(error, shape < world->shape_count && !hd_fault_of_transform(&brush->placement),
                   "a model's brush");
        brush->shape = &world->shapes[shape];
        hd_box box = hd_transform_box(&brush->placement, &brush->shape->bounds);
        HD_REQUIRE(error, lies_near(model, &box), "the place of a model's brush");
    }
    return hd_model_place_brushes(&world->allocator, model);
}

hd_status hd_get_models(hd_reader *reader, hd_world *world, uint32_t version, hd_error *error) {
    HD_TRY(hd_get_shapes(reader, world, &world->allocator, &world->shapes, &world->shape_count,
                         error));
    HD_REQUIRE(error, world->shape_count >= HD_SHARED_SHAPES, "the count of shapes");
    uint32_t count = hd_get_u32(reader);
    HD_REQUIRE(error, count <= HD_MAX_MODELS && hd_has(reader, MODEL_HEAD_BYTES, count),
               "the count of models");
    HD_TRY(hd_models_reserve(world, count));
    for (uint32_t i = 0; i < count; i++) {
        hd_stored_model *model = &world->models[i];
        hd_get_records(reader, &box_record, &model->bounds, 1);
        HD_REQUIRE(error, hd_box_is_sound(&model->bounds), "a model's box");
        model->corner_count = hd_get_u32(reader);
        model->brush_count = hd_get_u32(reader);
        HD_TRY(get_corners(reader, world, model, error));
        HD_TRY(get_brushes(reader, world, model, error));
        if (version >= 3) HD_TRY(hd_get_model_surface(reader, world, i, error));
    }
    return HD_OK;
}

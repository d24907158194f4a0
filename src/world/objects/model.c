// The models that instances share.
#include "base/memory.h"
#include "geometry/hull.h"
#include "world/brushes/shape.h"
#include "world/fault.h"
#include "world/steps.h"
#include "world/world.h"

#include <string.h>

static hd_status check_model(const hd_model *model, hd_error *error) {
    if (model->points || model->point_count) {
        HD_TRY(hd_points_check(model->points, model->point_count, error));
    } else {
        HD_CHECK(error, hd_fault_of_box(&model->bounds), "%s", "bounds");
    }
    if (model->brush_count > HD_MAX_MODEL_BRUSHES) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "brush_count is %u; the most is %d",
                       model->brush_count, HD_MAX_MODEL_BRUSHES);
    }
    HD_TRY(hd_brushes_check(model->brushes, model->brush_count, error));
    return hd_surfaces_check(model->surfaces, model->surface_count, error);
}

static hd_status name_model(uint32_t index, hd_status status, hd_error *error) {
    if (status != HD_OK && status != HD_ERROR_MEMORY) hd_prefix_error(error, "models[%u].", index);
    return status;
}

hd_status hd_models_check(const hd_model *models, uint32_t count, uint64_t *triangle_count,
                          hd_error *error) {
    if (count > HD_MAX_MODELS) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "model_count is %u; the most is %u", count,
                       HD_MAX_MODELS);
    }
    if (count && !models) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "models is null, but model_count is %u", count);
    }
    // Too many triangles are refused before any is read.
    for (uint32_t i = 0; i < count; i++) {
        const hd_model *model = &models[i];
        HD_TRY(name_model(
            i, hd_surfaces_count(model->surfaces, model->surface_count, triangle_count, error),
            error));
    }
    for (uint32_t i = 0; i < count; i++)
        HD_TRY(name_model(i, check_model(&models[i], error), error));
    return HD_OK;
}

hd_status hd_model_place_brushes(const hd_allocator *allocator, hd_stored_model *model) {
    if (model->brush_count == 0) return HD_OK;
    model->brushes = HD_NEW(allocator, hd_placed_brush, model->brush_count);
    if (!model->brushes) return HD_ERROR_MEMORY;
    for (uint32_t i = 0; i < model->brush_count; i++) {
        const hd_exact_brush *brush = &model->exact_brushes[i];
        model->brushes[i] = hd_brush_place(brush, (const double[3]){0, 0, 0});
        model->brush_width = fmaxf(model->brush_width, hd_brush_width(brush));
    }
    return HD_OK;
}

// Adds the shapes that they need to `shapes`, which has room.
static hd_status store_brushes(const hd_world *world, const hd_model *model,
                               hd_stored_model *stored, hd_shape *shapes, uint32_t *shape_count,
                               hd_error *error) {
    if (model->brush_count == 0) return HD_OK;
    stored->exact_brushes = HD_NEW(&world->allocator, hd_exact_brush, model->brush_count);
    if (!stored->exact_brushes) return hd_name_shortage(error, HD_ERROR_MEMORY, "a model");
    for (uint32_t i = 0; i < model->brush_count; i++) {
        // A guess at an inside must not cull what the triangles themselves show.
        if (model->surface_count > 0 && model->brushes[i].guessed) continue;
        hd_exact_brush *exact = &stored->exact_brushes[stored->brush_count];
        hd_shape *own = &shapes[*shape_count];
        hd_status status = hd_brush_prepare(&world->allocator, world->up, &model->brushes[i],
                                            world->shapes, own, exact, error);
        if (status != HD_OK) {
            if (status != HD_ERROR_MEMORY) hd_prefix_error(error, "brushes[%u].", i);
            return status;
        }
        if (!exact->shape) continue;
        *shape_count += exact->shape == own;
        stored->brush_count++;
        // A frame takes every brush to lie in its object's box.
        hd_box box = hd_brush_bounds(world->up, &model->brushes[i]);
        hd_box_join(&stored->bounds, &box);
    }
    return hd_name_shortage(error, hd_model_place_brushes(&world->allocator, stored), "a model");
}

// Writes the corners of a model's brushes, and gives their number. `points` may be null.
static uint32_t list_brush_corners(const hd_stored_model *stored, double (*points)[3]) {
    // The prism grown by this much encloses the cylinder that it stands for.
    const double round_the_cylinder = 1.0196;
    uint32_t count = 0;
    for (uint32_t i = 0; i < stored->brush_count; i++) {
        const hd_exact_brush *brush = &stored->exact_brushes[i];
        double spread = brush->shape->cylinder ? round_the_cylinder : 1;
        for (uint32_t k = 0; points && k < brush->shape->corner_count; k++) {
            const float *corner = brush->shape->corners[k];
            const double point[3] = {corner[0] * spread, corner[1] * spread, corner[2]};
            hd_transform_point(&brush->placement, point, points[count + k]);
        }
        count += brush->shape->corner_count;
    }
    return count;
}

static hd_status keep_corners(const hd_allocator *allocator, double (*points)[3], uint32_t count,
                              hd_stored_model *stored) {
    hd_hull hull;
    HD_TRY(hd_hull_build(allocator, (const double *)points, count, 0, &hull));
    stored->corners = hd_allocate(allocator, hull.corner_count, sizeof *stored->corners);
    for (uint32_t i = 0; stored->corners && i < hull.corner_count; i++) {
        memcpy(stored->corners[stored->corner_count++], points[hull.corners[i]], sizeof *points);
    }
    hd_hull_release(allocator, &hull);
    return stored->corners ? HD_OK : HD_ERROR_MEMORY;
}

static hd_status store_corners(const hd_world *world, const hd_model *model,
                               hd_stored_model *stored) {
    uint32_t count = model->point_count + list_brush_corners(stored, NULL);
    double(*points)[3] = hd_allocate(&world->allocator, count, sizeof *points);
    if (!points) return HD_ERROR_MEMORY;
    for (size_t i = 0; i < model->point_count; i++) {
        hd_turn_point(world->up, model->points + 3 * i, points[i]);
    }
    list_brush_corners(stored, points + model->point_count);
    hd_status status = keep_corners(&world->allocator, points, count, stored);
    hd_release(&world->allocator, points);
    return status;
}

static hd_status store_model(const hd_world *world, const hd_model *model, hd_stored_model *stored,
                             hd_shape *shapes, uint32_t *shape_count, hd_error *error) {
    hd_box box =
        model->points ? hd_box_of_points(model->points, model->point_count) : model->bounds;
    stored->bounds = hd_turn_box(world->up, &box);
    HD_TRY(store_brushes(world, model, stored, shapes, shape_count, error));
    for (uint32_t i = 0; !model->points && i < model->surface_count; i++) {
        if (model->surfaces[i].triangle_count == 0) continue;
        hd_box drawn = hd_surface_bounds(world->up, &model->surfaces[i]);
        hd_box_join(&stored->bounds, &drawn);
    }
    if (!model->points) return HD_OK;
    return hd_name_shortage(error, store_corners(world, model, stored), "a model");
}

static hd_status make_shared_shapes(hd_world *world, const hd_model *models, uint32_t count) {
    size_t shape_count = HD_SHARED_SHAPES;
    for (uint32_t i = 0; i < count; i++) {
        shape_count += hd_brushes_with_points(models[i].brushes, models[i].brush_count);
    }
    world->shapes = HD_NEW_ZEROED(&world->allocator, hd_shape, shape_count);
    if (!world->shapes) return HD_ERROR_MEMORY;
    world->shape_count = HD_SHARED_SHAPES;
    HD_TRY(hd_shape_cube(&world->allocator, &world->shapes[HD_CUBE]));
    return hd_shape_prism(&world->allocator, &world->shapes[HD_PRISM]);
}

hd_status hd_models_reserve(hd_world *world, uint32_t count) {
    world->models = HD_NEW_ZEROED(&world->allocator, hd_stored_model, count);
    if (!world->models) return HD_ERROR_MEMORY;
    world->model_count = world->model_capacity = world->initial_model_count = count;
    return HD_OK;
}

hd_status hd_models_create(hd_world *world, const hd_model *models, uint32_t count,
                           hd_error *error) {
    HD_TRY(hd_name_shortage(error, make_shared_shapes(world, models, count), "the models"));
    HD_TRY(hd_name_shortage(error, hd_models_reserve(world, count), "the models"));
    for (uint32_t i = 0; i < count; i++) {
        hd_status status = store_model(world, &models[i], &world->models[i], world->shapes,
                                       &world->shape_count, error);
        HD_TRY(name_model(i, status, error));
    }
    return HD_OK;
}

hd_status hd_model_create_alone(const hd_world *world, const hd_model *model,
                                hd_stored_model *stored, hd_error *error) {
    const hd_allocator *allocator = &world->allocator;
    HD_TRY(hd_surfaces_count(model->surfaces, model->surface_count, &(uint64_t){0}, error));
    HD_TRY(check_model(model, error));
    size_t shapes = hd_brushes_with_points(model->brushes, model->brush_count);
    if (shapes) stored->shapes = HD_NEW_ZEROED(allocator, hd_shape, shapes);
    if (shapes && !stored->shapes) return hd_name_shortage(error, HD_ERROR_MEMORY, "a model");
    hd_shape unused;
    HD_TRY(store_model(world, model, stored, shapes ? stored->shapes : &unused,
                       &stored->shape_count, error));
    if (model->surface_count == 0) return HD_OK;
    hd_status status = hd_surface_create(allocator, world->up, model->surfaces,
                                         model->surface_count, 1, &stored->surface);
    return hd_name_shortage(error, status, "a surface");
}

void hd_model_release(const hd_allocator *allocator, hd_stored_model *model) {
    for (uint32_t i = 0; i < model->shape_count; i++)
        hd_release(allocator, model->shapes[i].corners);
    hd_release(allocator, model->shapes);
    hd_release(allocator, model->brushes);
    hd_release(allocator, model->exact_brushes);
    hd_release(allocator, model->corners);
    hd_surface_let_go(allocator, model->surface);
}

size_t hd_model_bytes(const hd_stored_model *model) {
    size_t bytes = hd_block_size(model->shapes) + hd_block_size(model->brushes) +
                   hd_block_size(model->exact_brushes) + hd_block_size(model->corners);
    for (uint32_t i = 0; i < model->shape_count; i++)
        bytes += hd_block_size(model->shapes[i].corners);
    return bytes + hd_surface_bytes(model->surface);
}

typedef struct surface_building {
    hd_world *world;
    const hd_model *models;
    const float *scales;
} surface_building;

static hd_status build_surface(void *data, uint32_t index, hd_error *error) {
    const surface_building *job = data;
    const hd_model *model = &job->models[index];
    hd_stored_surface **surface = &job->world->models[index].surface;
    hd_status status = hd_surface_create(&job->world->allocator, job->world->up, model->surfaces,
                                         model->surface_count, job->scales[index], surface);
    if (*surface) (*surface)->model = index;
    return hd_name_shortage(error, status, "a surface");
}

hd_status hd_models_create_surfaces(hd_world *world, const hd_model *models, const float *scales,
                                    const hd_jobs *jobs, hd_error *error) {
    surface_building job = {world, models, scales};
    const hd_steps steps = {.step = build_surface, .data = &job, .count = world->model_count};
    HD_TRY(hd_run_steps(jobs, &steps, error));
    for (uint32_t i = 0; i < world->model_count; i++)
        world->surface_count += world->models[i].surface != NULL;
    return HD_OK;
}

#include "scenes/prisms.h"

#include "support/oracle/vector.h"

#include <string.h>

// The arrays that one model and its mesh point into.
typedef struct model_arrays {
    hd_brush brushes[MAX_MODEL_PRISMS];
    double points[MAX_MODEL_PRISMS * 2 * MAX_PRISM_SIDES][3];
    uint32_t triangles[MAX_MODEL_PRISMS * 4 * MAX_PRISM_SIDES][3];
    float positions[MAX_MODEL_PRISMS * 2 * MAX_PRISM_SIDES][3];
    hd_surface_desc surface;
    uint32_t brush_count, point_count, triangle_count;
} model_arrays;

static void add_triangle(model_arrays *model, uint32_t a, uint32_t b, uint32_t c) {
    memcpy(model->triangles[model->triangle_count++], (uint32_t[]){a, b, c},
           sizeof *model->triangles);
}

static void add_prism(model_arrays *model, const prism *part, hd_up up) {
    uint32_t sides = part->sides, base = model->point_count, top = base + sides;
    double(*points)[3] = model->points, reach = sides == 4 ? M_SQRT2 : 1;
    for (uint32_t i = 0; i < sides; i++) {
        double angle = M_PI * (2 * i + 1) / sides, outward[] = {cos(angle), sin(angle)};
        for (int k = 0; k < 2; k++) {
            int axis = k ? row_axis(up) : 0;
            points[base + i][axis] = reach * outward[k] * part->half_size[k];
            points[top + i][axis] = points[base + i][axis] * part->taper[k];
        }
        points[base + i][up_axis(up)] = part->bottom;
        points[top + i][up_axis(up)] = part->top;
        uint32_t next = (i + 1) % sides;
        add_triangle(model, base + i, base + next, top + next);
        add_triangle(model, base + i, top + next, top + i);
        if (i == 0 || next == 0) continue;
        add_triangle(model, top, top + i, top + next);
        add_triangle(model, base, base + next, base + i);
    }
    model->point_count += 2 * sides;
    model->brushes[model->brush_count++] =
        (hd_brush){.shape = HD_BRUSH_POINTS, .points = points[base], .point_count = 2 * sides};
}

static hd_model surface_model(model_arrays *own, hd_box bounds, hd_up up) {
    for (uint32_t i = 0; i < own->point_count; i++)
        for (int k = 0; k < 3; k++) own->positions[i][k] = (float)own->points[i][k];
    own->surface = (hd_surface_desc){.positions = *own->positions,
                                     .vertex_count = own->point_count,
                                     .triangle_count = own->triangle_count,
                                     .indices = *own->triangles,
                                     .clockwise = up == HD_UP_Y};
    return (hd_model){
        .bounds = bounds, .surfaces = &own->surface, .surface_count = own->triangle_count > 0};
}

void scene_make_prism_models(bench_scene *scene, const prism_model *blueprints, uint32_t count,
                             bool as_surfaces) {
    model_arrays *arrays = scene_allocate(scene, count, sizeof *arrays);
    hd_model *models = scene_allocate(scene, count, sizeof *models);
    hd_scene_mesh *meshes = scene_allocate(scene, count, sizeof *meshes);
    for (uint32_t i = 0; i < count; i++) {
        model_arrays *own = &arrays[i];
        for (int k = 0; k < MAX_MODEL_PRISMS && blueprints[i].parts[k].sides; k++)
            add_prism(own, &blueprints[i].parts[k], scene->desc.up);
        models[i] = (hd_model){.bounds = blueprints[i].bounds,
                               .brushes = own->brushes,
                               .brush_count = own->brush_count};
        if (as_surfaces) models[i] = surface_model(own, blueprints[i].bounds, scene->desc.up);
        meshes[i] = (hd_scene_mesh){.points = *own->points,
                                    .point_count = own->point_count,
                                    .triangles = *own->triangles,
                                    .triangle_count = own->triangle_count,
                                    .opaque_count = own->triangle_count};
    }
    scene->desc.models = models;
    scene->desc.model_count = count;
    scene->meshes = meshes;
}

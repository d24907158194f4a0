#include "stage/stage.h"

#include "stage/catalogue.h"

#include <stdlib.h>
#include <string.h>

enum {
    TREE_VARIANTS = 2
};

// Added round a tree's box: the shader places vertices in single precision.
static const double slack_metres = 0.01;

void stage_set_terrain(stage *stage, const hd_terrain *source) {
    size_t samples = (size_t)source->columns * source->rows;
    stage->ground = terrain_create(source);
    stage->light = allocate(samples, sizeof *stage->light);
    stage->cover = allocate(samples, sizeof *stage->cover);
    stage->snow_line = HD_MAX_COORDINATE;
}

uint32_t stage_add_model(stage *stage, model model) {
    model.bounds = EMPTY_BOX;
    for (int lod = 0; lod < MAX_LODS; lod++) {
        for (uint32_t i = 0; i < model.lods[lod].vertices.count; i++) {
            vec3s at = model.lods[lod].vertices.items[i].position;
            include_point(&model.bounds, (double[]){at.x, at.y, at.z});
        }
    }
    if (model.bounds.min[0] > model.bounds.max[0]) model.bounds = (hd_box){{0}, {0}};
    for (int axis = 0; axis < 3; axis++) {
        double slack = (model.bounds.max[axis] - model.bounds.min[axis]) / 1000;
        model.bounds.min[axis] -= slack;
        model.bounds.max[axis] += slack;
    }
    APPEND(stage->models, model);
    return stage->models.count - 1;
}

object upright(uint32_t model, const double position[3], double yaw, vec3s scale, vec3s tint) {
    float c = (float)cos(yaw);
    float s = (float)sin(yaw);
    object result = {.tint = tint, .sunlight = 1, .model = model};
    memcpy(result.position, position, sizeof result.position);
    result.basis.col[0] = xyz(c * scale.x, s * scale.x, 0);
    result.basis.col[1] = xyz(-s * scale.y, c * scale.y, 0);
    result.basis.col[2] = xyz(0, 0, scale.z);
    return result;
}

void stage_add_tree_models(stage *stage) {
    for (uint64_t i = 0; i < TREE_VARIANTS; i++) stage_add_model(stage, make_conifer(i));
    for (uint64_t i = 0; i < TREE_VARIANTS; i++) stage_add_model(stage, make_broadleaf(i));
}

static vec3s leaf_colour(bool broadleaf, uint64_t *random) {
    static const uint32_t needles[] = {0x34532E, 0x2C4A32, 0x3E592C, 0x29452E, 0x4C6230};
    static const uint32_t leaves[] = {0x54742C, 0x62802E, 0x486A2C, 0x54742C,
                                      0x4C6C28, 0x7C8630, 0xAC8A2C, 0xA4662A};
    uint32_t srgb = broadleaf ? leaves[pick(random, COUNT_OF(leaves))]
                              : needles[pick(random, COUNT_OF(needles))];
    return glms_vec3_scale(linear_colour(srgb), rollf(random, 0.85F, 1.2F));
}

void stage_add_tree(stage *stage, tree tree, uint64_t *random) {
    const double smallest = 0.001; // keeps the basis invertible
    bool hides = tree.trunk_radius > 0 && tree.trunk_height > 0;
    double height = fmax(tree.height, smallest);
    double crown = fmax(tree.crown_radius, smallest);
    double trunk_radius = hides ? tree.trunk_radius : fmin(0.012 * height, crown / TRUNK_REACH);
    float across = (float)(crown / CROWN_RADIUS);

    uint32_t model = (tree.broadleaf ? TREE_VARIANTS : 0) + pick(random, TREE_VARIANTS);
    double yaw = roll(random, 0, TURN);
    object planted = upright(model, tree.base, yaw, xyz(across, across, (float)height),
                             leaf_colour(tree.broadleaf, random));
    planted.trunk[0] = (float)trunk_radius / across;
    planted.trunk[1] = hides ? (float)fmin(tree.trunk_height / height, 1) : 0.5F;
    planted.trunk_hides = hides;
    APPEND(stage->objects, planted);
}

void stage_move_vehicles(stage *stage, double seconds) {
    for (uint32_t i = 0; i < stage->vehicles.count; i++) {
        const vehicle *route = &stage->vehicles.items[i];
        object *body = &stage->objects.items[route->id];
        double angle = route->phase + seconds * route->speed / route->radius;
        const double position[] = {route->centre[0] + route->radius * cos(angle),
                                   route->centre[1] + route->radius * sin(angle), route->centre[2]};
        *body = upright(body->model, position, angle + copysign(TURN / 4, route->speed),
                        xyz(1, 1, 1), body->tint);
    }
}

hd_transform object_transform(const object *object) {
    hd_transform transform;
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++)
            transform.rows[row][column] = object->basis.raw[column][row];
        transform.rows[row][3] = object->position[row];
    }
    return transform;
}

hd_cylinder stage_trunk(const stage *stage, const object *object) {
    const double inset = 0.005; // of its length, at each end
    if (!object->trunk_hides) return (hd_cylinder){{0}, 0, 0};
    double length = (double)object->trunk[1] * object->basis.m22;
    return (hd_cylinder){
        .base = {object->position[0], object->position[1], object->position[2] + inset * length},
        .radius =
            (1 + stage->trunk_excess) * object->trunk[0] * glms_vec3_norm(object->basis.col[0]),
        .height = (1 - 2 * inset) * length};
}

void stage_oversize_occluders(stage *stage, double scale) {
    stage->trunk_excess = scale - 1;
    for (uint32_t i = 0; i < stage->models.count; i++) {
        const model *model = &stage->models.items[i];
        for (uint32_t k = 0; k < model->brushes.count; k++)
            scale_points((double *)model->brushes.items[k].points,
                         model->brushes.items[k].point_count, scale);
        for (uint32_t k = 0; k < model->surface_sides.count; k++)
            scale_triangle(model->surface_corners.items + 3 * (size_t)k, (float)scale);
    }
}

static hd_box tree_bounds(const object *tree) {
    const double *at = tree->position;
    double radius = slack_metres + (double)glms_vec3_norm(tree->basis.col[0]) *
                                       fmaxf(CROWN_RADIUS, TRUNK_REACH * tree->trunk[0]);
    return (hd_box){{at[0] - radius, at[1] - radius, at[2] - slack_metres},
                    {at[0] + radius, at[1] + radius, at[2] + tree->basis.m22 + slack_metres}};
}

hd_box stage_object_bounds(const stage *stage, const object *object) {
    if (is_tree(object)) return tree_bounds(object);
    const hd_box *local = &stage->models.items[object->model].bounds;
    hd_box box;
    for (int row = 0; row < 3; row++) {
        box.min[row] = box.max[row] = object->position[row];
        for (int column = 0; column < 3; column++) {
            double a = object->basis.raw[column][row] * local->min[column];
            double b = object->basis.raw[column][row] * local->max[column];
            box.min[row] += fmin(a, b);
            box.max[row] += fmax(a, b);
        }
    }
    return box;
}

void stage_finish(stage *stage) {
    hd_box area = stage->objects.count ? EMPTY_BOX : stage->ground.bounds;
    for (uint32_t i = 0; i < stage->objects.count; i++) {
        hd_box box = stage_object_bounds(stage, &stage->objects.items[i]);
        include_box(&area, &box);
    }
    stage->populated = area;
    stage_bake_light(stage);
}

void stage_free(stage *stage) {
    terrain_free(&stage->ground);
    free(stage->light);
    free(stage->cover);
    for (uint32_t i = 0; i < stage->models.count; i++) model_free(&stage->models.items[i]);
    free(stage->models.items);
    free(stage->objects.items);
    free(stage->vehicles.items);
    free(stage->cameras.items);
}

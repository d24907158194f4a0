// What the culler is told of a model is true of what is drawn, at every level of detail.
#include "stage/catalogue.h"
#include "stage/stage.h"
#include "support/random.h"

#include <criterion/criterion.h>

enum {
    TREES = 60,
    RAYS = 24
};

// One of each prop, and trees of sane and insane proportions.
static stage make_showroom(rng *random) {
    stage room = {0};
    stage_add_tree_models(&room);
    const model props[] = {make_rock(0),       make_rock(1), make_rock(2), make_house(4, 6, 2, 0),
                           make_church(),      make_wall(),  make_tower(), make_lorry(),
                           make_bridge_span(), make_boat(),  make_crate()};
    for (size_t i = 0; i < COUNT_OF(props); i++) {
        uint32_t model = stage_add_model(&room, props[i]);
        APPEND(room.objects, upright(model, (double[]){0, 0, 0}, rng_between(random, 0, TURN),
                                     xyz(1.3F, 1, 2), xyz(1, 1, 1)));
    }
    uint64_t looks = rng_bits(random);
    for (int i = 0; i < TREES; i++) {
        double height = rng_between(random, 1, 50);
        tree planted = {.height = height, .broadleaf = i % 2};
        planted.crown_radius = i % 7 ? height * rng_between(random, 0, 0.6) : 0;
        planted.trunk_radius = i % 5 ? height * rng_between(random, 0.005, 0.2) : 0;
        planted.trunk_height = height * rng_between(random, 0.1, 1.2);
        stage_add_tree(&room, planted, &looks);
    }
    return room;
}

// As object.glsl places it. Every object here stands at the origin.
static vec3s placed(const object *thing, const mesh *mesh, uint32_t index) {
    vertex corner = mesh->vertices.items[mesh->indices.items[index]];
    vec3s scale =
        corner.trunk > 0 ? xyz(thing->trunk[0], thing->trunk[0], thing->trunk[1]) : xyz(1, 1, 1);
    return glms_mat3_mulv(thing->basis, glms_vec3_mul(corner.position, scale));
}

Test(models, all_that_is_drawn_lies_in_its_bounds) {
    rng random = rng_seeded(1);
    stage room = make_showroom(&random);
    uint32_t outside = 0;
    for (uint32_t id = 0; id < room.objects.count; id++) {
        const object *thing = &room.objects.items[id];
        const model *model = &room.models.items[thing->model];
        hd_box box = stage_object_bounds(&room, thing);
        for (uint32_t lod = 0; lod < model_lod_count(model); lod++) {
            cr_assert_gt(model->lods[lod].indices.count, 0);
            for (uint32_t i = 0; i < model->lods[lod].indices.count; i++) {
                vec3s at = placed(thing, &model->lods[lod], i);
                outside += distance_to_box((double[]){at.x, at.y, at.z}, &box) > 0;
            }
        }
    }
    cr_assert_eq(outside, 0);
    stage_free(&room);
}

// Whether an eye far along `direction` has the front of a triangle between it and `point`.
static bool is_covered(const object *thing, const mesh *mesh, vec3s point, vec3s direction) {
    for (uint32_t i = 0; i < mesh->indices.count; i += 3) {
        vec3s corners[3];
        for (uint32_t k = 0; k < 3; k++)
            corners[k] = glms_vec3_sub(placed(thing, mesh, i + k), point);
        bool covers = glms_vec3_dot(glms_vec3_cross(glms_vec3_sub(corners[1], corners[0]),
                                                    glms_vec3_sub(corners[2], corners[0])),
                                    corners[0]) > 0;
        for (int k = 0; k < 3 && covers; k++)
            covers =
                glms_vec3_dot(glms_vec3_cross(corners[k], corners[(k + 1) % 3]), direction) >= 0;
        if (covers) return true;
    }
    return false;
}

static uint32_t count_leaks(const stage *room, const object *thing, vec3s point, rng *random) {
    const model *model = &room->models.items[thing->model];
    uint32_t leaks = 0;
    for (int ray = 0; ray < RAYS; ray++) {
        vec3s direction;
        for (int i = 0; i < 3; i++) direction.raw[i] = (float)rng_between(random, -1, 1);
        for (uint32_t lod = 0; lod < model_lod_count(model); lod++)
            leaks += !is_covered(thing, &model->lods[lod], point, direction);
    }
    return leaks;
}

// Tries the corners of every brush, and points round the ends of every trunk.
static uint32_t count_all_leaks(const stage *room, rng *random) {
    uint32_t leaks = 0;
    for (uint32_t id = 0; id < room->objects.count; id++) {
        const object *thing = &room->objects.items[id];
        const model *model = &room->models.items[thing->model];
        for (uint32_t b = 0; b < model->brushes.count; b++) {
            for (uint32_t i = 0; i < model->brushes.items[b].point_count; i++) {
                const double *at = model->brushes.items[b].points + 3 * i;
                vec3s corner = xyz((float)at[0], (float)at[1], (float)at[2]);
                leaks += count_leaks(room, thing, glms_mat3_mulv(thing->basis, corner), random);
            }
        }
        hd_cylinder trunk = stage_trunk(room, thing);
        for (int i = 0; i < 8 && trunk.radius > 0; i++) {
            double angle = rng_between(random, 0, TURN);
            leaks += count_leaks(room, thing,
                                 xyz((float)(trunk.radius * cos(angle)),
                                     (float)(trunk.radius * sin(angle)),
                                     (float)(trunk.base[2] + i % 2 * trunk.height)),
                                 random);
        }
    }
    return leaks;
}

Test(models, every_brush_is_covered_from_every_side_until_it_is_oversized) {
    rng random = rng_seeded(2);
    stage room = make_showroom(&random);
    cr_assert_eq(count_all_leaks(&room, &random), 0);
    stage_oversize_occluders(&room, 1.05);
    cr_assert_gt(count_all_leaks(&room, &random), 0);
    stage_free(&room);
}

#include "../checks.h"

#include "support/counting_allocator.h"

enum {
    ROOM = 40
};

static const hd_brush cab = {.box = {{0, 0, 0}, {1, 1, 1}}};
static const hd_model models[] = {
    {.bounds = {{0, 0, 0}, {1, 2, 3}}, .brushes = &cab, .brush_count = 1},
    {.bounds = {{0, 0, 0}, {1, 2, 3}}}};

static hd_world *yard(hd_up up, allocations *counts) {
    return must_create(&(hd_world_desc){.models = models,
                                        .model_count = 2,
                                        .up = up,
                                        .capacity.movers = ROOM,
                                        .allocator = counting_allocator(counts)});
}

static hd_transform moved_by(double x) {
    return (hd_transform){{{1, 0, 0, x}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
}

// What the test believes of the mover with one id. Odd ids are instances.
typedef struct belief {
    hd_mover handle;
    double x;
    bool live, enabled;
} belief;

static void act_at_random(hd_world *world, rng *random, uint32_t id, belief *mover) {
    double x = rng_below(random, 1000);
    hd_transform transform = moved_by(x);
    hd_box box = {{x, 0, 0}, {x + 1, 2, 3}};
    hd_status expected = mover->live ? HD_OK : HD_ERROR_NOT_FOUND;
    uint32_t action = rng_below(random, 4);
    if (action == 0 && !mover->live) {
        const hd_mover_desc desc = {
            .id = id, .kind = 9, .bounds = box, .transform = id % 2 ? &transform : NULL};
        *mover = (belief){.x = x, .live = true, .enabled = true};
        REQUIRE(hd_mover_add(world, &desc, &mover->handle) == HD_OK);
    } else if (action == 1) {
        REQUIRE(hd_mover_remove(world, mover->handle) == expected);
        mover->live = false;
    } else if (action == 2) {
        mover->enabled = !mover->enabled;
        REQUIRE(hd_mover_enable(world, mover->handle, mover->enabled) == expected);
    } else {
        mover->x = x;
        REQUIRE((id % 2 ? hd_mover_set_transform(world, mover->handle, &transform)
                        : hd_mover_set_bounds(world, mover->handle, &box)) == expected);
    }
}

Test(movers, handles_follow_their_movers_through_any_sequence_without_allocating) {
    allocations counts = {0};
    hd_world *world = yard(HD_UP_Z, &counts);
    size_t calls = counts.calls;
    belief beliefs[ROOM] = {0};
    rng random = rng_seeded(70);
    for (int step = 0; step < 20000; step++) {
        uint32_t id = rng_below(&random, ROOM);
        act_at_random(world, &random, id, &beliefs[id]);
        uint32_t live = 0;
        for (id = 0; id < ROOM; id++) live += beliefs[id].live;
        REQUIRE(world->movers.count == live);
        for (uint32_t place = 0; place < live; place++) {
            const hd_stored_mover *item = &world->movers.items[place];
            const belief *mover = &beliefs[item->id];
            REQUIRE(mover->live && item->enabled == mover->enabled && item->kind == 9);
            REQUIRE(item->bounds.min[0] == mover->x && item->bounds.max[2] == 3);
            REQUIRE(item->casting == item->id % 2);
            REQUIRE(!item->casting || world->movers.transforms[place].rows[0][3] == mover->x);
        }
    }
    cr_assert_eq(counts.calls, calls);
    hd_world_destroy(world);
}

Test(movers, are_turned_with_the_world_and_cast_only_if_they_may) {
    allocations counts = {0};
    hd_world *world = yard(HD_UP_Y, &counts);
    const hd_transform transform = {{{0, 0, -1, 10}, {0, 2, 0, 20}, {1, 0, 0, 30}}};
    const hd_mover_desc descs[] = {{.transform = &transform},
                                   {.transform = &transform, .hides_nothing = true},
                                   {.transform = &transform, .model = 1},
                                   {.bounds = {{7, 20, 30}, {10, 24, 31}}}};
    for (uint32_t i = 0; i < 4; i++) {
        hd_mover mover;
        cr_assert_eq(hd_mover_add(world, &descs[i], &mover), HD_OK);
        cr_assert_arr_eq(&world->movers.items[i].bounds, (&(hd_box){{7, 30, 20}, {10, 31, 24}}),
                         sizeof(hd_box));
        cr_assert_eq(world->movers.items[i].casting, i == 0);
    }
    hd_box placed = hd_transform_box(&world->movers.transforms[0], &world->models[0].bounds);
    cr_assert_arr_eq(&placed, &world->movers.items[0].bounds, sizeof placed);
    hd_world_destroy(world);
}

Test(movers, each_misuse_is_named_and_changes_nothing) {
    allocations counts = {0};
    hd_world *world = yard(HD_UP_Z, &counts);
    const hd_error *error = hd_world_error(world);
    hd_transform transform = moved_by(5);
    hd_mover box;
    hd_mover instance;
    hd_mover spare;
    cr_assert_eq(hd_mover_add(world, &(hd_mover_desc){0}, &box), HD_OK);
    cr_assert_eq(hd_mover_add(world, &(hd_mover_desc){.transform = &transform}, &instance), HD_OK);

    const hd_status bad = HD_ERROR_ARGUMENT;
    expect_refusal(hd_mover_set_bounds(world, instance, &cab.box), error, bad, "set_transform");
    expect_refusal(hd_mover_set_transform(world, box, &transform), error, bad, "set_bounds");
    expect_refusal(hd_mover_set_bounds(world, box, &(hd_box){{1}, {0}}), error, bad, "inverted");
    expect_refusal(hd_mover_set_bounds(world, box, NULL), error, bad, "bounds is null");
    expect_refusal(
        hd_mover_add(world, &(hd_mover_desc){.transform = &transform, .model = 2}, &spare), error,
        bad, "model is 2");
    expect_refusal(hd_mover_add(world, &(hd_mover_desc){.kind = HD_MAX_KINDS}, &spare), error,
                   HD_ERROR_LIMIT, "kind");
    expect_refusal(hd_mover_enable(world, (hd_mover){0}, false), error, HD_ERROR_NOT_FOUND,
                   "stale");
    expect_refusal(hd_mover_remove(world, (hd_mover){2, 1}), error, HD_ERROR_NOT_FOUND, "stale");
    transform = moved_by(1e9);
    expect_refusal(hd_mover_set_transform(world, instance, &transform), error, HD_ERROR_LIMIT,
                   "transform");
    for (int i = 0; i < 12; i++) {
        transform = moved_by(0);
        transform.rows[i / 4][i % 4] = NAN;
        expect_refusal(hd_mover_set_transform(world, instance, &transform), error, bad, "NaN");
    }
    cr_assert(world->movers.count == 2 && world->movers.items[1].bounds.min[0] == 5);

    for (int i = 2; i < ROOM; i++)
        cr_assert_eq(hd_mover_add(world, &(hd_mover_desc){0}, &spare), HD_OK);
    expect_refusal(hd_mover_add(world, &(hd_mover_desc){0}, &spare), error, HD_ERROR_LIMIT,
                   "capacity.movers");
    cr_assert_eq(spare.generation, 0);
    hd_world_destroy(world);
}

// An engine's own record, which a batch reads in place.
typedef struct actor {
    char tag;
    hd_mover handle;
    hd_box box;
    hd_transform transform;
    float float_box[6], columns[16];
} actor;

static void add_actors(hd_world *world, actor *actors, uint32_t count, bool instances) {
    const hd_transform start = moved_by(0);
    for (uint32_t i = 0; i < count; i++) {
        float x = (float)i * 10;
        actors[i] = (actor){.box = {{x, 1, 2}, {x + 3, 5, 8}},
                            .transform = {{{0, -1, 0, x}, {1, 0, 0, 7}, {0, 0, 2, 9}}},
                            .float_box = {x, 1, 2, x + 3, 5, 8},
                            .columns = {0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 2, 0, x, 7, 9, 1}};
        const hd_mover_desc desc = {.id = i, .transform = instances ? &start : NULL};
        REQUIRE(hd_mover_add(world, &desc, &actors[i].handle) == HD_OK);
    }
}

static hd_mover_batch batch_of(const actor *actors, uint32_t count, bool instances, bool floats) {
    return (hd_mover_batch){.count = count,
                            .movers = &actors->handle,
                            .movers_stride = sizeof *actors,
                            .bounds = !instances && !floats ? &actors->box : NULL,
                            .bounds_stride = sizeof *actors,
                            .transforms = instances && !floats ? &actors->transform : NULL,
                            .transforms_stride = sizeof *actors,
                            .float_bounds = !instances && floats ? actors->float_box : NULL,
                            .float_transforms = instances && floats ? actors->columns : NULL,
                            .matrix_layout = HD_MATRIX_COLUMNS_4X4,
                            .origin = {5e8, -200, 30}};
}

Test(movers, a_batch_in_any_form_moves_them_as_single_calls_do) {
    for (int form = 0; form < 8; form++) {
        bool instances = form & 1;
        allocations counts = {0};
        hd_world *batched = yard(form & 4 ? HD_UP_Y : HD_UP_Z, &counts);
        hd_world *single = yard(batched->up, &counts);
        actor actors[ROOM];
        add_actors(batched, actors, ROOM, instances);
        const hd_mover_batch batch = batch_of(actors, ROOM, instances, form & 2);
        size_t calls = counts.calls;
        cr_assert_eq(hd_mover_set_batch(batched, &batch), HD_OK);
        cr_assert_eq(counts.calls, calls);

        add_actors(single, actors, ROOM, instances);
        for (uint32_t i = 0; i < ROOM; i++) {
            actor *one = &actors[i];
            for (int axis = 0; axis < 3; axis++) {
                one->box.min[axis] += batch.origin[axis];
                one->box.max[axis] += batch.origin[axis];
                one->transform.rows[axis][3] += batch.origin[axis];
            }
            REQUIRE((instances ? hd_mover_set_transform(single, one->handle, &one->transform)
                               : hd_mover_set_bounds(single, one->handle, &one->box)) == HD_OK);
            cr_assert_arr_eq(&batched->movers.items[i].bounds, &single->movers.items[i].bounds,
                             sizeof(hd_box));
            if (!instances) continue;
            cr_assert_arr_eq(&batched->movers.transforms[i], &single->movers.transforms[i],
                             sizeof(hd_transform));
        }
        hd_world_destroy(batched);
        hd_world_destroy(single);
    }
}

Test(movers, a_batch_with_one_bad_entry_names_it_and_moves_none) {
    allocations counts = {0};
    hd_world *world = yard(HD_UP_Z, &counts);
    const hd_error *error = hd_world_error(world);
    const hd_status bad = HD_ERROR_ARGUMENT;
    actor boxes[3];
    actor instances[3];
    add_actors(world, boxes, 3, false);
    add_actors(world, instances, 3, true);

    hd_mover_batch batch = batch_of(boxes, 3, false, true);
    boxes[2].float_box[0] = NAN;
    expect_refusal(hd_mover_set_batch(world, &batch), error, bad, "float_bounds[2] has");
    boxes[1].handle = instances[0].handle;
    expect_refusal(hd_mover_set_batch(world, &batch), error, bad, "movers[1] is an instance");
    boxes[1].handle.generation += 2;
    expect_refusal(hd_mover_set_batch(world, &batch), error, HD_ERROR_NOT_FOUND, "movers[1]");
    batch.bounds_stride = 20;
    expect_refusal(hd_mover_set_batch(world, &batch), error, bad, "bounds_stride is 20");
    batch.bounds = &boxes->box;
    expect_refusal(hd_mover_set_batch(world, &batch), error, bad, "exactly one");
    expect_refusal(hd_mover_set_batch(world, NULL), error, bad, "batch is null");

    batch = batch_of(instances, 3, true, true);
    instances[2].columns[3] = 1;
    expect_refusal(hd_mover_set_batch(world, &batch), error, bad, "[2] is not affine");
    instances[1].columns[12] = 6e8F;
    expect_refusal(hd_mover_set_batch(world, &batch), error, HD_ERROR_LIMIT, "float_transforms[1]");
    for (uint32_t i = 0; i < 6; i++) cr_assert_eq(world->movers.items[i].bounds.min[0], 0);
    cr_assert_eq(hd_mover_set_batch(world, &(hd_mover_batch){0}), HD_OK);
    hd_world_destroy(world);
}

// The promise through random sequences of edits. The sketch is kept as the world should then be.
#include "cameras.h"
#include "random_world.h"
#include "support/oracle/must.h"
#include "support/oracle/vector.h"
#include "trial.h"

#include <criterion/criterion.h>
#include <string.h>

enum {
    MOVERS = 48,
    MAX_TILES = 256
};

typedef struct slot {
    hd_tile *tile; // null until it is built, and again once a terrain edit has left it behind
    bool attached;
} slot;

typedef struct history {
    random_world land;
    trial test;
    bool streams; // its tiles are built one by one; otherwise it is made whole and they stay
    uint32_t statics, tile_columns, tile_count; // the slot past the terrain's has the free brushes
    slot slots[MAX_TILES + 1];
    uint32_t homes[SKETCH_THINGS]; // each static object's slot
    bool off[SKETCH_THINGS];
    bool removed[SKETCH_THINGS];
    bool planted[SKETCH_THINGS]; // by an edit, where no tile was; so it belongs to none of `slots`
    hd_mover movers[MOVERS];
    bool added[MOVERS];
    bool drawn_holes[SKETCH_SAMPLES];
    batches sorted;
} history;

static void succeed(const history *past, hd_status status) {
    if (status != HD_OK)
        cr_assert_fail("case %u: %s", past->test.seed, hd_world_error(past->test.world)->message);
}

static uint32_t below(history *past, uint32_t count) {
    return rng_below(&past->land.plan->random, count);
}

static uint32_t slot_of_cell(const history *past, uint32_t column, uint32_t row) {
    uint32_t side = past->land.plan->terrain.tile_cells;
    return row / side * past->tile_columns + column / side;
}

static uint32_t slot_under(const history *past, const double point[3]) {
    const sketch *plan = past->land.plan;
    const hd_terrain *terrain = &plan->terrain;
    int along = row_axis(plan->up);
    double column = (point[0] - terrain->origin[0]) / terrain->cell[0];
    double row = (point[along] - terrain->origin[along]) / terrain->cell[1];
    bool on_map =
        column >= 0 && row >= 0 && column < terrain->columns - 1 && row < terrain->rows - 1;
    return on_map ? slot_of_cell(past, (uint32_t)column, (uint32_t)row) : past->tile_count;
}

// Packs the holes of the cells within a rectangle of samples.
static void copy_holes(const sketch *plan, const hd_terrain_edit *area, bool *holes) {
    for (uint32_t row = 0; row + 1 < area->rows; row++)
        memcpy(holes + row * (area->columns - 1),
               plan->holes + (area->row + row) * (plan->terrain.columns - 1) + area->column,
               area->columns - 1);
}

static hd_terrain_edit area_at(const sketch *plan, uint32_t column, uint32_t row, uint32_t side) {
    const hd_terrain *terrain = &plan->terrain;
    return (hd_terrain_edit){.column = column,
                             .row = row,
                             .columns = (uint32_t)fmin(side, terrain->columns - column),
                             .rows = (uint32_t)fmin(side, terrain->rows - row),
                             .heights = plan->heights + row * terrain->columns + column,
                             .row_stride = terrain->columns * sizeof(float)};
}

static void build_tile(history *past, uint32_t index) {
    const sketch *plan = past->land.plan;
    bool lives_here[SKETCH_THINGS] = {0}, holes[64 * 64];
    for (uint32_t i = 0; i < past->statics; i++) {
        lives_here[i] = past->homes[i] == index && !past->removed[i] && !past->planted[i];
        past->off[i] &= !lives_here[i];
    }
    sketch_sort(plan, lives_here, &past->sorted);
    hd_error error = {0};
    hd_tile_desc desc = {
        .batches = past->sorted.of_form, .batch_count = FORM_COUNT, .error = &error};
    if (index == past->tile_count) {
        desc.brushes = plan->brushes;
        desc.brush_count = plan->brush_count;
    } else {
        uint32_t side = plan->terrain.tile_cells;
        desc.column = index % past->tile_columns;
        desc.row = index / past->tile_columns;
        hd_terrain_edit patch = area_at(plan, desc.column * side, desc.row * side, side + 1);
        copy_holes(plan, &patch, holes);
        desc.heights = patch.heights;
        desc.row_stride = patch.row_stride;
        desc.holes = holes;
    }
    cr_assert_eq(hd_tile_create(past->test.world, &desc, &past->slots[index].tile), HD_OK,
                 "case %u: %s", past->test.seed, error.message);
}

static void toggle_tile(history *past, uint32_t index) {
    slot *place = &past->slots[index];
    if (!place->tile) build_tile(past, index);
    succeed(past,
            (place->attached ? hd_world_detach : hd_world_attach)(past->test.world, place->tile));
    place->attached = !place->attached;
}

static void drop_detached_tiles(history *past) {
    for (slot *place = past->slots; place <= past->slots + past->tile_count; place++) {
        if (place->attached) continue;
        hd_tile_destroy(place->tile);
        place->tile = NULL;
    }
}

// Mostly brings a missing tile back, so that the map stays nearly whole.
static void stream(history *past) {
    uint32_t index = below(past, past->tile_count + 1);
    for (uint32_t i = 0; i <= past->tile_count; i++)
        if (!past->slots[i].attached && below(past, 3)) index = i;
    if (past->streams) toggle_tile(past, index);
}

static bool is_in_world(const history *past, uint32_t id) {
    return !past->removed[id] && (past->planted[id] || past->slots[past->homes[id]].attached);
}

static void switch_objects(history *past) {
    for (int i = 0; i < 40; i++) {
        uint32_t id = below(past, past->statics);
        if (!is_in_world(past, id)) continue;
        succeed(past, hd_world_enable(past->test.world, id, past->off[id]));
        past->off[id] = !past->off[id];
    }
}

// Where the library puts an object, which goes by the middle of its box.
static uint32_t slot_of_thing(const history *past, const thing *object) {
    double middle[3];
    const hd_model *model = &past->land.plan->models[object->model];
    for (int axis = 0; axis < 3; axis++) {
        const double *row = object->transform.rows[axis];
        middle[axis] = object->form == FORM_INSTANCE ? row[3]
                       : object->form == FORM_SPHERE
                           ? object->sphere.centre[axis]
                           : (object->box.min[axis] + object->box.max[axis]) / 2;
        for (int from = 0; object->form == FORM_INSTANCE && from < 3; from++) {
            double least = model->points ? INFINITY : model->bounds.min[from];
            double greatest = model->points ? -INFINITY : model->bounds.max[from];
            for (size_t i = 0; model->points && i < model->point_count; i++) {
                least = fmin(least, (model->points + 3 * i)[from]);
                greatest = fmax(greatest, (model->points + 3 * i)[from]);
            }
            middle[axis] += row[from] * (least + greatest) / 2;
        }
    }
    return slot_under(past, middle);
}

// Takes an object to where another one stands, or nearly.
static void transplant(history *past, thing *object) {
    sketch *plan = past->land.plan;
    const thing *other = &plan->things[below(past, past->statics)];
    for (int axis = 0; axis < 3; axis++) {
        double shift = other->centre[axis] - object->centre[axis] + between(plan, -1, 1);
        double *moved[] = {object->centre, object->box.min, object->box.max, object->sphere.centre,
                           object->trunk.base};
        for (size_t i = 0; i < sizeof moved / sizeof *moved; i++) moved[i][axis] += shift;
        object->transform.rows[axis][3] += shift;
    }
}

// Removes and moves some objects, and adds some that were removed, all in one edit.
static void replant(history *past, uint32_t count) {
    uint32_t going[SKETCH_THINGS], going_count = 0;
    bool coming[SKETCH_THINGS] = {0};
    for (uint32_t i = 0, id = below(past, past->statics); i < count && id < past->statics;
         i++, id++) {
        if (is_in_world(past, id)) {
            going[going_count++] = id;
        } else if (past->removed[id]) {
            past->off[id] = false;
        } else {
            continue;
        }
        past->removed[id] = !below(past, 3);
        coming[id] = !past->removed[id];
        transplant(past, &past->land.plan->things[id]);
        past->homes[id] = slot_of_thing(past, &past->land.plan->things[id]);
        past->planted[id] =
            past->homes[id] == past->tile_count || !past->slots[past->homes[id]].attached;
    }
    sketch_sort(past->land.plan, coming, &past->sorted);
    const hd_object_edit edit = {going, going_count, .batches = past->sorted.of_form,
                                 .batch_count = FORM_COUNT};
    succeed(past, hd_world_edit_objects(past->test.world, &edit));
}

static void edit_objects(history *past) {
    for (int i = 0; i < 20; i++) replant(past, i ? 1 : 1 + below(past, 200));
}

// Raises a mound or digs a pit, or opens and closes holes.
static void edit_terrain(history *past) {
    sketch *plan = past->land.plan;
    uint32_t column = below(past, plan->terrain.columns - 1),
             row = below(past, plan->terrain.rows - 1);
    hd_terrain_edit edit = area_at(plan, column, row, 2 + below(past, 20));
    double change = plan->terrain.cell[0] * between(plan, -4, 3);
    bool holes[21 * 21], digs_holes = one_in(plan, 3);
    for (uint32_t y = row; y < row + edit.rows; y++) {
        for (uint32_t x = column; x < column + edit.columns; x++) {
            if (!digs_holes)
                plan->heights[y * plan->terrain.columns + x] += (float)change;
            else if (x + 1 < column + edit.columns && y + 1 < row + edit.rows)
                plan->holes[y * (plan->terrain.columns - 1) + x] = one_in(plan, 30);
        }
    }
    if (digs_holes) {
        copy_holes(plan, &edit, holes);
        edit.holes = holes;
        edit.heights = NULL;
    }
    succeed(past, hd_world_edit_terrain(past->test.world, &edit));
    drop_detached_tiles(past);
}

static void change_mover(history *past, uint32_t index) {
    hd_world *world = past->test.world;
    thing *object = &past->land.plan->things[past->statics + index];
    bool instance = object->form == FORM_INSTANCE, *off = &past->off[past->statics + index];
    hd_mover *mover = &past->movers[index];
    if (!past->added[index]) {
        hd_mover_desc desc = {.id = object->id,
                              .bounds = object->box,
                              .transform = instance ? &object->transform : NULL,
                              .model = object->model,
                              .hides_nothing = !object->occludes};
        succeed(past, hd_mover_add(world, &desc, mover));
        past->added[index] = true;
        *off = false;
    } else if (!below(past, 6)) {
        succeed(past, hd_mover_remove(world, *mover));
        past->added[index] = false;
    } else if (!below(past, 4)) {
        succeed(past, hd_mover_enable(world, *mover, *off));
        *off = !*off;
    } else {
        random_world_move(&past->land, object);
        succeed(past, instance ? hd_mover_set_transform(world, *mover, &object->transform)
                               : hd_mover_set_bounds(world, *mover, &object->box));
    }
}

static void change_movers(history *past) {
    for (int i = 0; i < MOVERS; i++) change_mover(past, below(past, MOVERS));
}

static void look(history *past) {
    sketch *plan = past->land.plan;
    bool present[SKETCH_THINGS];
    for (uint32_t i = 0; i < plan->thing_count; i++)
        present[i] = !past->off[i] &&
                     (i < past->statics ? is_in_world(past, i) : past->added[i - past->statics]);
    hd_world_desc now = sketch_world(plan, present);
    if (!past->slots[past->tile_count].attached) now.brush_count = 0;
    uint32_t across = plan->terrain.columns - 1;
    for (uint32_t cell = 0; cell < across * (plan->terrain.rows - 1); cell++)
        past->drawn_holes[cell] =
            plan->holes[cell] ||
            !past->slots[slot_of_cell(past, cell % across, cell / across)].attached;
    now.terrain.holes = past->drawn_holes;
    trial_set_truth(&past->test, &now);
    hd_camera camera =
        camera_of((one_in(plan, 4) ? random_world_flier : random_world_walker)(&past->land));
    trial_look(&past->test, &camera, 1);
}

static void begin(history *past, uint32_t seed, unsigned ingredients) {
    sketch *plan = sketch_begin(criterion_current_test->name, seed, QUARTER_TURNS);
    past->land = random_world_fill(plan, ingredients);
    past->statics = plan->thing_count;
    hd_world_desc desc = sketch_world(plan, NULL);
    if (past->streams)
        desc = (hd_world_desc){.terrain = desc.terrain,
                               .models = desc.models,
                               .model_count = desc.model_count,
                               .up = desc.up,
                               .capacity = {SKETCH_THINGS + SKETCH_BRUSHES, MAX_TILES + 1, MOVERS}};
    if (past->streams) desc.terrain.heights = NULL;
    trial_begin(&past->test, &desc, past->statics + MOVERS, seed);
    past->tile_columns = hd_world_describe(past->test.world).tile_columns;
    past->tile_count = past->test.tile_count;
    cr_assert_leq(past->tile_count, MAX_TILES);
    for (uint32_t i = 0; i < past->statics; i++)
        past->homes[i] = slot_under(past, plan->things[i].centre);
    for (uint32_t i = 0; i <= past->tile_count; i++) {
        if (past->streams) toggle_tile(past, i);
        past->slots[i].attached = true;
    }
    for (int i = 0; i < MOVERS; i++) {
        thing *object =
            i % 3 ? random_world_add_instance(&past->land) : sketch_thing(plan, FORM_BOX, (xyz){0});
        random_world_move(&past->land, object);
        if (i % 6 == 1) object->id = HD_NO_ID;
    }
}

static tally live_through_edits(bool streams, unsigned ingredients, bool only_movers) {
    static void (*const edits[])(history *) = {change_movers, switch_objects, edit_terrain, stream,
                                               stream,        edit_objects,   edit_objects};
    tally sums = {0};
    FOR_EACH_CASE(seed, 4) {
        history *past = must_allocate(1, sizeof *past);
        past->streams = streams;
        begin(past, seed, ingredients);
        past->test.sums = &sums;
        for (int round = 0; round < 7; round++) {
            for (uint32_t count = 1 + below(past, 5); count--;)
                edits[only_movers ? 0 : below(past, sizeof edits / sizeof *edits)](past);
            look(past);
        }
        drop_detached_tiles(past);
        trial_end(&past->test);
        free(past->land.plan);
        free(past);
    }
    return sums;
}

Test(edits, movers_are_listed_and_hide_where_they_now_are) {
    expect_hidden_kept_at_most(live_through_edits(false, WITH_TERRAIN | WITH_BRUSHES, true), 0.25);
}

Test(edits, a_world_made_whole_keeps_the_promise) {
    expect_hidden_kept_at_most(live_through_edits(false, WITH_ALL_BUT_HOLES, false), 0.25);
}

Test(edits, a_streamed_world_keeps_the_promise) {
    expect_hidden_kept_at_most(live_through_edits(true, WITH_ALL_BUT_HOLES, false), 0.25);
}

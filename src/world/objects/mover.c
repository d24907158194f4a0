// Movers lie packed, so that a frame sweeps them without gaps. Handles lead to their places.
#include "base/float_state.h"
#include "base/memory.h"
#include "world/fault.h"
#include "world/world.h"

hd_status hd_movers_reserve(const hd_allocator *allocator, uint32_t capacity, hd_movers *movers) {
    movers->items = HD_NEW(allocator, hd_stored_mover, capacity);
    movers->balls = HD_NEW_ZEROED(allocator, hd_mover_balls, (capacity + HD_WIDTH - 1) / HD_WIDTH);
    movers->transforms = HD_NEW(allocator, hd_transform, capacity);
    movers->models = HD_NEW(allocator, uint32_t, capacity);
    movers->handle_of = HD_NEW(allocator, uint32_t, capacity);
    movers->handles = HD_NEW(allocator, hd_mover_handle, capacity);
    bool whole = movers->items && movers->balls && movers->transforms && movers->models &&
                 movers->handle_of && movers->handles;
    return whole ? HD_OK : HD_ERROR_MEMORY;
}

static inline hd_status find(hd_world *world, hd_mover mover, uint32_t *place) {
    if (!world) return HD_ERROR_ARGUMENT;
    const hd_movers *movers = &world->movers;
    if (mover.index >= movers->handle_count || mover.generation % 2 == 0 ||
        movers->handles[mover.index].generation != mover.generation) {
        return HD_FAIL(&world->error, HD_ERROR_NOT_FOUND,
                       "mover {%u, %u} is stale: it was removed, or never added to this world",
                       mover.index, mover.generation);
    }
    *place = movers->handles[mover.index].place;
    return HD_OK;
}

// Half the sum of a box's sides is no less than half its diagonal, and needs no root.
static inline void refresh_ball(hd_movers *movers, uint32_t place) {
    const hd_box *box = &movers->items[place].bounds;
    hd_mover_balls *balls = &movers->balls[place / HD_WIDTH];
    for (int axis = 0; axis < 3; axis++)
        balls->centre[axis][place % HD_WIDTH] = (float)hd_box_middle(box, axis);
    double radius = (hd_box_side(box, 0) + hd_box_side(box, 1) + hd_box_side(box, 2)) / 2;
    balls->radius[place % HD_WIDTH] = movers->items[place].enabled ? (float)radius : -1;
}

// Takes the box by value, which lets the callers keep it in registers.
static hd_status refuse_box(hd_world *world, hd_box box, const char *field) {
    return hd_report_fault(&world->error, hd_fault_of_object_box(&box), "%s", field);
}

static inline hd_status place_box(hd_world *world, uint32_t place, const hd_box *bounds) {
    if (!hd_box_is_sound(bounds)) return refuse_box(world, *bounds, "bounds");
    world->movers.items[place].bounds = hd_turn_box(world->up, bounds);
    refresh_ball(&world->movers, place);
    world->revision++;
    return HD_OK;
}

// `y` and `z` are the columns of the user's `row` for the library's axes.
static inline hd_range range_of(const double row[4], int y, int z, const hd_box *box) {
    return hd_range_over(row[0], row[y], row[z], row[3], box);
}

static inline hd_status place_instance(hd_world *world, uint32_t place, uint32_t model,
                                       const hd_transform *transform) {
    if (!hd_transform_is_plainly_sound(transform)) {
        HD_CHECK(&world->error, hd_fault_of_transform(transform), "%s", "transform");
    }
    // Axis by axis and straight into place: a whole box or transform on the stack would be written
    // in eights and read in sixteens, which stalls for as long as all the rest takes.
    const hd_box *local = &world->models[model].bounds;
    const int y = hd_axis(world->up, 1);
    const int z = hd_axis(world->up, 2);
    hd_range along_x = range_of(transform->rows[0], y, z, local);
    hd_range along_y = range_of(transform->rows[y], y, z, local);
    hd_range along_z = range_of(transform->rows[z], y, z, local);
    double least = hd_min(along_x.least, hd_min(along_y.least, along_z.least));
    double greatest = hd_max(along_x.greatest, hd_max(along_y.greatest, along_z.greatest));
    double reach = hd_max(-least, greatest);
    if (reach > HD_MAX_COORDINATE) return refuse_box(world, (hd_box){{0}, {reach}}, "transform");
    world->movers.items[place].bounds =
        (hd_box){{along_x.least, along_y.least, along_z.least},
                 {along_x.greatest, along_y.greatest, along_z.greatest}};
    world->movers.transforms[place] = hd_turn_transform(world->up, transform);
    refresh_ball(&world->movers, place);
    world->revision++;
    return HD_OK;
}

static hd_status check_desc(hd_world *world, const hd_mover_desc *desc) {
    hd_error *error = &world->error;
    if (desc->kind >= HD_MAX_KINDS) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "kind is %u; every kind is below %d", desc->kind,
                       HD_MAX_KINDS);
    }
    if (desc->transform && desc->model >= world->model_count) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "model is %u, but the world has %u models",
                       desc->model, world->model_count);
    }
    if (world->movers.count == world->capacity.movers) {
        return HD_FAIL(error, HD_ERROR_LIMIT,
                       "the world is full with %u movers; remove one, or raise capacity.movers",
                       world->movers.count);
    }
    return HD_OK;
}

static hd_mover issue_handle(hd_movers *movers, uint32_t place) {
    uint32_t index = movers->free_handle;
    if (movers->handle_count == place) {
        index = movers->handle_count++;
        movers->handles[index].generation = 0;
    } else {
        movers->free_handle = movers->handles[index].place;
    }
    movers->handle_of[place] = index;
    movers->handles[index].place = place;
    return (hd_mover){index, ++movers->handles[index].generation};
}

static hd_status add_mover(hd_world *world, const hd_mover_desc *desc, hd_mover *mover) {
    if (mover) *mover = (hd_mover){0};
    if (!world) return HD_ERROR_ARGUMENT;
    if (!desc || !mover) {
        return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "%s is null", desc ? "mover" : "desc");
    }
    HD_TRY(check_desc(world, desc));
    hd_movers *movers = &world->movers;
    uint32_t place = movers->count;
    hd_stored_mover *item = &movers->items[place];
    item->id = desc->id;
    item->kind = desc->kind;
    item->enabled = true;
    item->casting =
        desc->transform && !desc->hides_nothing && world->models[desc->model].brush_count > 0;
    movers->models[place] = desc->transform ? desc->model : HD_NO_MODEL;
    HD_TRY(desc->transform ? place_instance(world, place, desc->model, desc->transform)
                           : place_box(world, place, &desc->bounds));
    *mover = issue_handle(movers, movers->count++);
    return HD_OK;
}

static hd_status set_bounds(hd_world *world, hd_mover mover, const hd_box *bounds) {
    uint32_t place = 0;
    HD_TRY(find(world, mover, &place));
    if (!bounds) return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "bounds is null");
    if (world->movers.models[place] != HD_NO_MODEL) {
        return HD_FAIL(&world->error, HD_ERROR_ARGUMENT,
                       "mover is an instance; move it with hd_mover_set_transform()");
    }
    return place_box(world, place, bounds);
}

static hd_status set_transform(hd_world *world, hd_mover mover, const hd_transform *transform) {
    uint32_t place = 0;
    HD_TRY(find(world, mover, &place));
    if (!transform) return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "transform is null");
    uint32_t model = world->movers.models[place];
    if (model == HD_NO_MODEL) {
        return HD_FAIL(&world->error, HD_ERROR_ARGUMENT,
                       "mover is a box; move it with hd_mover_set_bounds()");
    }
    return place_instance(world, place, model, transform);
}

static hd_status switch_mover(hd_world *world, hd_mover mover, bool enabled) {
    uint32_t place = 0;
    HD_TRY(find(world, mover, &place));
    world->movers.items[place].enabled = enabled;
    refresh_ball(&world->movers, place);
    world->revision++;
    return HD_OK;
}

static hd_status remove_mover(hd_world *world, hd_mover mover) {
    uint32_t place = 0;
    HD_TRY(find(world, mover, &place));
    hd_movers *movers = &world->movers;
    uint32_t last = --movers->count;
    movers->items[place] = movers->items[last];
    refresh_ball(movers, place);
    movers->models[place] = movers->models[last];
    if (movers->models[last] != HD_NO_MODEL) movers->transforms[place] = movers->transforms[last];
    movers->handle_of[place] = movers->handle_of[last];
    movers->handles[movers->handle_of[place]].place = place;

    movers->handles[mover.index] = (hd_mover_handle){mover.generation + 1, movers->free_handle};
    movers->free_handle = mover.index;
    world->revision++;
    return HD_OK;
}

hd_status hd_mover_add(hd_world *world, const hd_mover_desc *desc, hd_mover *mover) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, add_mover(world, desc, mover));
}

hd_status hd_mover_set_bounds(hd_world *world, hd_mover mover, const hd_box *bounds) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, set_bounds(world, mover, bounds));
}

hd_status hd_mover_set_transform(hd_world *world, hd_mover mover, const hd_transform *transform) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, set_transform(world, mover, transform));
}

hd_status hd_mover_enable(hd_world *world, hd_mover mover, bool enabled) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, switch_mover(world, mover, enabled));
}

hd_status hd_mover_remove(hd_world *world, hd_mover mover) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, remove_mover(world, mover));
}

// A frame with shadows: cull the camera, map what it sees for each cascade, and search the world
// against each map. The camera's marks and each cascade's take turns in the view's first worker.
#include "base/error.h"
#include "base/float_state.h"
#include "base/memory.h"
#include "cull/exempt.h"
#include "cull/view.h"

typedef struct cascade {
    hd_slice slice;
    hd_receiver_map map;
    hd_list_room room;
    hd_list_room outgrown; // holds its last list, if the shadows have grown since
} cascade;

struct hd_shadows {
    const hd_world *world;
    hd_view_desc settings; // the casters' rules; `kinds` is its own copy
    hd_lists lists;
    cascade *cascades;
    uint32_t cascade_count;
    hd_receiver_windows windows;
    hd_dependent dependent;
    bool has_culled; // since its lists were last made
};

// Makes its lists anew, for the world's capacity. The first cascade writes to the lists' own room.
static bool make_lists(void *owner) {
    hd_shadows *shadows = owner;
    const hd_world *world = shadows->world;
    hd_list_room rooms[HD_MAX_CASCADES] = {0};
    hd_lists lists;
    hd_status status = hd_lists_create(world, &shadows->settings, &lists);
    for (uint32_t i = 1; status == HD_OK && i < shadows->cascade_count; i++) {
        status = hd_list_room_create(world, &shadows->settings, &rooms[i]);
    }
    if (status != HD_OK) {
        for (uint32_t i = 1; i < shadows->cascade_count; i++)
            hd_list_room_destroy(world, &rooms[i]);
        hd_lists_destroy(world, &lists);
        return false;
    }
    for (uint32_t i = 0; i < shadows->cascade_count; i++) {
        cascade *next = &shadows->cascades[i];
        hd_list_room_retire(world, i ? &next->room : &shadows->lists.room, shadows->has_culled,
                            &next->outgrown);
        next->room = rooms[i];
    }
    hd_lists_destroy(world, &shadows->lists);
    shadows->lists = lists;
    shadows->has_culled = false;
    return true;
}

static bool make_room(hd_shadows *shadows, hd_view_desc settings, uint32_t count) {
    const hd_world *world = shadows->world;
    hd_kind *kinds = HD_NEW(&world->allocator, hd_kind, settings.kind_count);
    if (!kinds) return false;
    if (settings.kind_count) memcpy(kinds, settings.kinds, settings.kind_count * sizeof *kinds);
    settings.kinds = kinds;
    shadows->settings = settings;
    shadows->cascades = HD_NEW_ZEROED(&world->allocator, cascade, count);
    if (!shadows->cascades) return false;
    shadows->cascade_count = count;
    return make_lists(shadows);
}

static hd_status create(const hd_world *world, const hd_shadows_desc *desc, hd_shadows **shadows) {
    const hd_shadows_desc given = desc ? *desc : (hd_shadows_desc){0};
    if (shadows) *shadows = NULL;
    if (!world || !shadows)
        return HD_FAIL(given.error, HD_ERROR_ARGUMENT, "%s is null", world ? "shadows" : "world");
    if (given.cascade_count > HD_MAX_CASCADES) {
        return HD_FAIL(given.error, HD_ERROR_LIMIT, "cascade_count is %u; the limit is %d",
                       given.cascade_count, HD_MAX_CASCADES);
    }
    hd_view_desc settings = {.kinds = given.kinds,
                             .kind_count = given.kind_count,
                             .layer_mask = given.layer_mask,
                             .min_screen_size = given.min_screen_size,
                             .order = given.order,
                             .grouped = given.grouped};
    HD_TRY(hd_check_rules(&settings, given.error));

    hd_shadows *made = HD_NEW_ZEROED(&world->allocator, hd_shadows, 1);
    if (made) made->world = world;
    if (!made || !make_room(made, settings, given.cascade_count ? given.cascade_count : 1)) {
        hd_shadows_destroy(made);
        return HD_FAIL(given.error, HD_ERROR_MEMORY, "out of memory for the shadows of %u objects",
                       world->capacity.objects);
    }
    made->dependent = (hd_dependent){.grow = make_lists, .owner = made};
    hd_world_add_dependent(world, &made->dependent);
    *shadows = made;
    return HD_OK;
}

hd_status hd_shadows_create(const hd_world *world, const hd_shadows_desc *desc,
                            hd_shadows **shadows) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, create(world, desc, shadows));
}

void hd_shadows_destroy(hd_shadows *shadows) {
    if (!shadows) return;
    const hd_world *world = shadows->world;
    hd_world_remove_dependent(world, &shadows->dependent);
    for (uint32_t i = 0; i < shadows->cascade_count; i++) {
        hd_list_room_destroy(world, &shadows->cascades[i].room);
        hd_list_room_destroy(world, &shadows->cascades[i].outgrown);
    }
    hd_lists_destroy(world, &shadows->lists);
    hd_release(&world->allocator, shadows->cascades);
    hd_release(&world->allocator, (void *)shadows->settings.kinds);
    hd_release(&world->allocator, shadows);
}

static hd_status check_cascade(const hd_sun *sun, uint32_t i, hd_error *error) {
    double start = i ? sun->splits[i - 1] : 0, end = sun->splits[i], margin = sun->margin_metres[i];
    if (!(end > start && end <= HD_MAX_COORDINATE)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "sun.splits[%u] is %g; expected more than %g and at most %g", i, end, start,
                       HD_MAX_COORDINATE);
    }
    if (!(margin >= 0 && margin <= HD_MAX_COORDINATE)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "sun.margin_metres[%u] is %g; expected 0 to %g", i,
                       margin, HD_MAX_COORDINATE);
    }
    return HD_OK;
}

static hd_status check_fraction(const char *name, float value, hd_error *error) {
    if (value >= 0 && value <= 1) return HD_OK;
    return HD_FAIL(error, HD_ERROR_ARGUMENT, "sun.%s is %g; expected 0 to 1", name, (double)value);
}

static hd_status check_sun(const hd_sun *sun, uint32_t cascade_count, hd_error *error) {
    const double *way = sun->direction;
    if (!isfinite(way[0]) || !isfinite(way[1]) || !isfinite(way[2]) ||
        (way[0] == 0 && way[1] == 0 && way[2] == 0)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "sun.direction is (%g, %g, %g); expected a finite direction", way[0], way[1],
                       way[2]);
    }
    for (uint32_t i = 0; i < cascade_count; i++) HD_TRY(check_cascade(sun, i, error));
    HD_TRY(check_fraction("blend", sun->blend, error));
    return check_fraction("radius_radians", sun->radius_radians, error);
}

// Free surfaces are drawn, though no list holds them. So all of them receive, hidden or not.
static void mark_free_surfaces(const hd_world *world, hd_object_marks *marks) {
    for (uint32_t i = 0; world->surface_count && i < world->tree_count; i++) {
        const hd_object_tree *objects = world->trees[i];
        if (!objects->has_free_brushes || objects->surfaces.count == 0) continue;
        for (uint32_t word = 0; word < hd_words_for(objects->tree.slot_count); word++) {
            uint64_t unlisted =
                objects->enabled[word] & objects->present[word] & ~objects->listed[word];
            for (; unlisted; unlisted &= unlisted - 1) {
                uint32_t slot = word * 64 + hd_lowest_bit(unlisted);
                if (slot < objects->tree.slot_count && hd_slot_surface(objects, slot))
                    hd_set_bit(hd_begin_marking(marks, objects), slot, true);
            }
        }
    }
}

static void find_receivers(hd_view *view, const hd_eyes *eyes, hd_shadows *shadows,
                           const hd_sun *sun, hd_visible *visible) {
    hd_worker *worker = view->workers[0];
    hd_list_visible(view, eyes->frusta, eyes->count, true, visible);
    if (!sun->whole_slices) mark_free_surfaces(view->world, &worker->objects);
    for (uint32_t i = 0; i < shadows->cascade_count; i++) {
        cascade *next = &shadows->cascades[i];
        hd_slice_of(view->world, &view->settings, eyes, sun, i, &next->slice);
        if (!sun->whole_slices)
            view->kernel->map_receivers(view->world, worker, &next->slice, &next->map);
    }
    hd_worker_clear(view->world, worker);
}

static void find_casters(hd_view *view, const hd_eyes *eyes, hd_shadows *shadows, const hd_sun *sun,
                         hd_casters *casters) {
    hd_worker *worker = view->workers[0];
    hd_rules rules = hd_rules_in_view(view, &shadows->settings, eyes->frusta, eyes->count);
    hd_rules light = hd_viewer_of(eyes->frusta, eyes->count);
    light.orthographic = true;
    hd_vector_store(hd_scale(hd_toward_sun(sun, view->world->up), -1), light.forward);

    shadows->has_culled = true;
    casters->cascade_count = shadows->cascade_count;
    for (uint32_t i = 0; i < shadows->cascade_count; i++) {
        const cascade *next = &shadows->cascades[i];
        const hd_caster_search search = {.world = view->world,
                                         .slice = &next->slice,
                                         .map = sun->whole_slices ? NULL : &next->map,
                                         .windows = &shadows->windows,
                                         .rules = &rules};
        view->kernel->mark_casters(&search, worker);
        hd_mark_exempt(view->world, &rules, NULL, worker);
        hd_write_lists(view, &shadows->lists, &rules, &light,
                       i ? &next->room : &shadows->lists.room, (hd_written){0},
                       &casters->cascades[i]);
        casters->cascades[i].counts = worker->counts;
        hd_worker_clear(view->world, worker);
    }
}

static hd_status cull(hd_view *view, const hd_camera *const *cameras, uint32_t eye_count,
                      hd_shadows *shadows, const hd_sun *sun, hd_visible *visible,
                      hd_casters *casters) {
    if (visible) *visible = (hd_visible){0};
    if (casters) *casters = (hd_casters){0};
    if (!view) return HD_ERROR_ARGUMENT;
    hd_forget_last_cull(view);
    hd_error *error = &view->error;
    if (!shadows || !sun)
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s is null", sun ? "shadows" : "sun");
    if (!visible || !casters)
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s is null", visible ? "casters" : "visible");
    if (shadows->world != view->world)
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "shadows and view are of different worlds");
    HD_TRY(check_sun(sun, shadows->cascade_count, error));

    hd_eyes eyes = {.count = eye_count, .region = hd_listed_region(view)};
    HD_TRY(hd_frusta_of(cameras, eye_count, view->world->up, eyes.frusta, error));
    find_receivers(view, &eyes, shadows, sun, visible);
    find_casters(view, &eyes, shadows, sun, casters);
    return HD_OK;
}

hd_status hd_cull_shadows(hd_view *view, const hd_camera *camera, hd_shadows *shadows,
                          const hd_sun *sun, hd_visible *visible, hd_casters *casters) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, cull(view, &camera, 1, shadows, sun, visible, casters));
}

hd_status hd_cull_shadows_stereo(hd_view *view, const hd_camera *left, const hd_camera *right,
                                 hd_shadows *shadows, const hd_sun *sun, hd_visible *visible,
                                 hd_casters *casters) {
    const hd_camera *cameras[] = {left, right};
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, cull(view, cameras, 2, shadows, sun, visible, casters));
}

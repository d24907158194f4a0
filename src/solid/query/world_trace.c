// Rays, lines of sight and moving bodies on a whole world.
#include "base/bits.h"
#include "base/error.h"
#include "base/float_state.h"
#include "solid/query/world_probe.h"
#include "solid/query/world_walk.h"

typedef struct setting {
    const hd_world *world;
    const hd_query *query;
} setting;

typedef struct trace {
    setting in;
    hd_probe *probe;
} trace;

static void meet_brushes(const trace *tracing, const hd_object_tree *objects, uint32_t slot) {
    uint32_t id = objects->ids[slot];
    if (objects->trunks && objects->trunks[slot].radius > 0) {
        hd_probe_trunk(tracing->probe, objects->origin, &objects->trunks[slot], id);
    }
    if (!objects->first_brush) return;
    uint32_t first = objects->first_brush[slot], count = objects->first_brush[slot + 1] - first;
    if (count == 0) return;
    const double *origin = objects->origin;
    hd_transform shift = {{{1, 0, 0, origin[0]}, {0, 1, 0, origin[1]}, {0, 0, 1, origin[2]}}};
    hd_probe_brushes(tracing->probe, &shift, objects->brushes + first, count, id);
}

static void meet_object(void *context, const hd_object_tree *objects, const hd_packet *packet,
                        uint32_t slot) {
    (void)packet;
    const trace *tracing = context;
    const hd_query *query = tracing->in.query;
    bool brushes = !query->skip_brushes && hd_bit(objects->casting, slot);
    const hd_placed_surface *surface = query->skip_surfaces ? NULL : hd_slot_surface(objects, slot);
    if ((!brushes && !surface) || hd_query_ignores(query, objects->ids[slot])) return;
    if (brushes) meet_brushes(tracing, objects, slot);
    if (surface) hd_probe_surface(tracing->probe, surface, query->back_faces, objects->ids[slot]);
}

static bool passes_through(const hd_probe *probe, const hd_box *box) {
    hd_aabb near = hd_aabb_grown(hd_aabb_of_box(box), hd_probe_padding(probe));
    hd_interval way = {0, probe->reach};
    return !hd_interval_is_empty(hd_interval_in_aabb(way, probe->start, probe->direction, near));
}

static void meet_mover(const trace *tracing, uint32_t place) {
    const hd_world *world = tracing->in.world;
    const hd_stored_mover *mover = &world->movers.items[place];
    if (!mover->casting || !passes_through(tracing->probe, &mover->bounds) ||
        hd_query_ignores(tracing->in.query, mover->id)) {
        return;
    }
    const hd_stored_model *model = &world->models[world->movers.models[place]];
    const hd_query *query = tracing->in.query;
    if (!query->skip_brushes) {
        hd_probe_brushes(tracing->probe, &world->movers.transforms[place], model->brushes,
                         model->brush_count, mover->id);
    }
    hd_placed_surface surface;
    if (!query->skip_surfaces && hd_mover_surface(world, place, &surface)) {
        hd_probe_surface(tracing->probe, &surface, query->back_faces, mover->id);
    }
}

static void cross_movers(const trace *tracing) {
    const hd_movers *movers = &tracing->in.world->movers;
    const hd_probe *probe = tracing->probe;
    hd_mover_walk walk;
    hd_start_mover_walk(&walk, movers);
    for (const hd_mover_branch *branch; (branch = hd_next_mover_branch(&walk));) {
        if (!branch->casting || !passes_through(probe, &branch->bounds)) continue;
        uint32_t place = hd_open_mover_branch(&walk, branch);
        for (; place != HD_NO_MOVER && !hd_probe_is_done(probe); place = movers->next[place]) {
            meet_mover(tracing, place);
        }
    }
}

static void swap_probe_axes(hd_up up, hd_probe *probe) {
    probe->start = hd_swap_axes(up, probe->start);
    probe->direction = hd_swap_axes(up, probe->direction);
    probe->half_size = hd_swap_axes(up, probe->half_size);
    probe->contact.normal = hd_swap_axes(up, probe->contact.normal);
}

static void trace_world(const void *scene, hd_probe *probe) {
    trace tracing = {.in = *(const setting *)scene, .probe = probe};
    const hd_world *world = tracing.in.world;
    swap_probe_axes(world->up, probe);
    if (!tracing.in.query->skip_terrain) hd_probe_terrain(probe, world, tracing.in.query->diagonal);
    if (!tracing.in.query->skip_brushes || !tracing.in.query->skip_surfaces) {
        hd_walk_slots(world, probe, true, meet_object, &tracing);
        cross_movers(&tracing);
    }
    swap_probe_axes(world->up, probe);
}

hd_status hd_query_check(const hd_world *world, const hd_query **query, const void *result) {
    static const hd_query defaults = {0};
    if (!*query) *query = &defaults;
    hd_error *error = (*query)->error;
    if (!world) return HD_FAIL(error, HD_ERROR_ARGUMENT, "world is null");
    if (!result) return HD_FAIL(error, HD_ERROR_ARGUMENT, "the place for the result is null");
    if ((unsigned)(*query)->diagonal > HD_DIAGONAL_CHECKER) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "query.diagonal is %d; expected an hd_diagonal",
                       (int)(*query)->diagonal);
    }
    if ((*query)->ignored_count > 0 && !(*query)->ignored) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "query.ignored is null, but ignored_count is %u",
                       (*query)->ignored_count);
    }
    return HD_OK;
}

hd_status hd_world_ray(const hd_world *world, const hd_ray *ray, const hd_query *query,
                       hd_hit *hit) {
    HD_TRY(hd_query_check(world, &query, hit));
    return hd_trace_ray(trace_world, &(setting){world, query}, ray, hit, query->error);
}

static hd_status check_line(const hd_world *world, const double from[3], const double to[3],
                            const hd_query *query, bool *clear) {
    hd_probe probe;
    HD_TRY(hd_query_check(world, &query, clear));
    HD_TRY(hd_probe_between(from, to, &probe, query->error));
    trace_world(&(setting){world, query}, &probe);
    *clear = probe.surface == HD_SURFACE_NONE;
    return HD_OK;
}

hd_status hd_world_line_of_sight(const hd_world *world, const double from[3], const double to[3],
                                 const hd_query *query, bool *clear) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, check_line(world, from, to, query, clear));
}

hd_status hd_world_sweep(const hd_world *world, const hd_body *body, const double motion[3],
                         const hd_query *query, hd_hit *hit) {
    HD_TRY(hd_query_check(world, &query, hit));
    return hd_trace_sweep(trace_world, &(setting){world, query}, body, motion, hit, query->error);
}

hd_status hd_world_slide(const hd_world *world, const hd_body *body, const double motion[3],
                         const hd_query *query, hd_slide *slide) {
    HD_TRY(hd_query_check(world, &query, slide));
    return hd_trace_slide(trace_world, &(setting){world, query}, body, motion, slide, query->error);
}

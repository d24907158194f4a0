#include "frame/occluders.h"

/// A mover's id is this and its slot.
#define MOVER_BIT (1u << 31)

enum {
    /// After a build, the worker rests for this many times as long as it took.
    REST_PER_BUILD = 3,
    /// A build waits this long for a scene that keeps loading.
    PATIENCE_FRAMES = 120,
    /// Movers and dead objects slow a cull. This many, and a quarter of the rest, call for a build.
    TOLERATED_CHURN = 1024,
    ORIGIN_WITNESSES = 5,
};

/// Moving the origin rounds each position anew. One that is off by no more than the library's weld
/// distance counts as unmoved until the next build.
static const double ORIGIN_ROUNDING = 1e-3;

static const selection NO_PARTS = {-1, -1};

static bool includes(selection selected, const part *p) {
    return p->from <= selected.least && selected.most < p->to;
}

static bool switch_parts(occluders *o, seat *st, selection wanted) {
    bool changed = false;
    for (uint32_t i = 0; i < st->form->parts.count; i++) {
        bool on = includes(wanted, &st->form->parts.items[i]);
        if (on == includes(st->selected, &st->form->parts.items[i])) continue;
        if (st->how == SEAT_FIXED)
            hd_world_enable(o->current->world, st->first_id + i, on);
        else
            hd_mover_enable(o->current->world, st->movers[i], on);
        changed = true;
    }
    st->selected = wanted;
    return changed;
}

static void forget_seat(seat *st, scene *s) {
    form_release(&s->shapes, st->form);
    free(st->movers);
    *st = (seat){0};
}

static void remove_movers(occluders *o, seat *st, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) hd_mover_remove(o->current->world, st->movers[i]);
}

static void vacate(occluders *o, seat *st, scene *s) {
    if (st->how == SEAT_MOVING) remove_movers(o, st, st->form->parts.count);
    if (st->how == SEAT_FIXED) switch_parts(o, st, NO_PARTS);
    o->churn += st->how == SEAT_FIXED;
    forget_seat(st, s);
}

static bool add_movers(occluders *o, seat *st, uint32_t slot) {
    const form *f = st->form;
    if (!o->current || f->world != o->generation) return false;
    hd_transform transform = library_transform(&st->transform, o->offset);
    st->movers = allocate(f->parts.count, sizeof *st->movers);
    for (uint32_t i = 0; i < f->parts.count; i++) {
        hd_mover_desc desc = {
            .id = MOVER_BIT | slot, .transform = &transform, .model = f->first_model + i};
        if (hd_mover_add(o->current->world, &desc, &st->movers[i]) != HD_OK) {
            remove_movers(o, st, i);
            return false;
        }
        hd_mover_enable(o->current->world, st->movers[i], false);
    }
    st->how = SEAT_MOVING;
    st->selected = NO_PARTS;
    o->churn++;
    return true;
}

static bool move_movers(occluders *o, seat *st, const gd_transform *to) {
    hd_transform transform = library_transform(to, o->offset);
    for (uint32_t i = 0; i < st->form->parts.count; i++)
        if (hd_mover_set_transform(o->current->world, st->movers[i], &transform) != HD_OK)
            return false;
    return true;
}

/// How far a point has moved since the build, beyond what the origin has. True if that is nothing.
static bool drift(const occluders *o, const float *built, const float *now, double moved[3]) {
    bool shifted = !same_bits(o->offset, o->current->offset, sizeof o->offset), still = true;
    for (int i = 0; i < 3; i++) {
        moved[i] = ((double)now[i] - built[i]) - (o->offset[i] - o->current->offset[i]);
        still &= fabs(moved[i]) <= (shifted ? ORIGIN_ROUNDING : 0);
    }
    return still;
}

static bool stands_as_built(const occluders *o, const seat *st, const gd_transform *now) {
    double moved[3];
    return same_bits(st->transform.rows, now->rows, sizeof now->rows) &&
           drift(o, st->transform.origin, now->origin, moved);
}

static void make_room(occluders *o, const scene *s) {
    LIST_RESIZE(o->seats, s->nodes.count);
    LIST_RESIZE(o->settled_layers, s->nodes.count);
}

void occluders_follow_node(occluders *o, scene *s, uint32_t slot) {
    make_room(o, s);
    o->settled_layers.items[slot] = 0;
    seat *st = &o->seats.items[slot];
    const gd_transform *transform = &s->nodes.items[slot].placement.transform;
    form *f = node_form(&s->nodes.items[slot]);
    if (f && f == st->form) {
        if (st->how == SEAT_WAITING) return;
        if (st->how == SEAT_FIXED ? stands_as_built(o, st, transform)
                                  : move_movers(o, st, transform))
            return;
    }
    vacate(o, st, s);
    if (!f || f->is_left_out || (f->shape->is_read && f->parts.count == 0)) return;
    f->users++;
    *st = (seat){.form = f, .transform = *transform};
    if (!add_movers(o, st, slot)) o->is_outdated = true;
}

static void follow_all_nodes(occluders *o, scene *s) {
    for (uint32_t slot = 0; slot < s->nodes.count; slot++) occluders_follow_node(o, s, slot);
}

static void drop_world(occluders *o, scene *s) {
    for (uint32_t i = 0; i < o->seats.count; i++) forget_seat(&o->seats.items[i], s);
    for (uint32_t i = 0; i < o->views.count; i++) hd_view_destroy(o->views.items[i].view);
    o->views.count = 0;
    build_free(o->current, &s->shapes);
    o->current = NULL;
}

static void adopt(occluders *o, scene *s, build *b) {
    drop_world(o, s);
    o->current = b;
    o->generation++;
    LIST_PUSH(o->views, (eye_view){b->view, {.hides = true}});
    b->view = NULL;
    for (uint32_t i = 0, model = 0; i < b->forms.count; model += b->forms.items[i++]->parts.count) {
        b->forms.items[i]->world = o->generation;
        b->forms.items[i]->first_model = model;
    }
    for (uint32_t i = 0, id = 0; i < b->fixed.count; id += b->fixed.items[i++].form->parts.count) {
        const fixed_occluder *fixed = &b->fixed.items[i];
        const part *first = fixed->form->parts.items;
        fixed->form->users++;
        o->seats.items[fixed->slot] =
            (seat){fixed->form, {first->from, first->from}, SEAT_FIXED, id, NULL, fixed->transform};
    }
    o->is_outdated = !same_bits(o->offset, b->offset, sizeof o->offset);
    follow_all_nodes(o, s);
    o->churn = 0;
}

static void finish_build(occluders *o, scene *s) {
    if (!o->coming || !build_is_done(o->coming)) return;
    build *b = o->coming;
    o->coming = NULL;
    o->earliest_time = gd_now() + REST_PER_BUILD * b->microseconds;
    if (b->world) {
        o->error = (hd_error){0};
        adopt(o, s, b);
        return;
    }
    if (o->error.status == HD_OK) gd_warn(b->error.message);
    o->error = b->error;
    build_free(b, &s->shapes);
}

/// A game with a floating origin moves everything at once. If most of a few fixed nodes have moved
/// alike, the world as a whole is taken to have. Every node is then checked against that.
static bool find_shift(occluders *o, scene *s, const terrain *t, double shift[3]) {
    const build *b = o->current;
    double moved[ORIGIN_WITNESSES][3];
    uint32_t asked = 0, count = 0;
    for (size_t i = 0; i < ORIGIN_WITNESSES && i < b->fixed.count; i++) {
        size_t pick = b->fixed.count > ORIGIN_WITNESSES ? i * b->fixed.count / ORIGIN_WITNESSES : i;
        uint32_t slot = b->fixed.items[pick].slot;
        if (o->seats.items[slot].how != SEAT_FIXED) continue;
        node_follow_placement(s, slot);
        asked++;
        count += !drift(o, o->seats.items[slot].transform.origin,
                        s->nodes.items[slot].placement.transform.origin, moved[count]);
    }
    if (b->ground.patches.count && ground_same_layout(&b->ground, &t->ground))
        return !drift(o, b->ground.origin, t->ground.origin, shift);
    if (2 * count <= asked) return false;
    for (int axis = 0; axis < 3; axis++) {
        shift[axis] = moved[0][axis];
        if (fabs(moved[count - 1][axis] - shift[axis]) > ORIGIN_ROUNDING) return false;
    }
    return true;
}

static void follow_origin(occluders *o, scene *s, const terrain *t) {
    double shift[3];
    if (!find_shift(o, s, t, shift)) return;
    for (int i = 0; i < 3; i++) o->offset[i] += shift[i];
    scene_follow_all(s);
    follow_all_nodes(o, s);
    // Until then, every node would be built as a mover.
    o->earliest_frame = s->frame + RESTLESS_FRAMES + 2;
    o->is_outdated = true;
}

static void follow_terrain(occluders *o, const terrain *t) {
    build *b = o->current;
    o->has_terrain = b && ground_same_layout(&b->ground, &t->ground) &&
                     ground_edit(b->world, &b->ground, &t->ground) == HD_OK;
    bool is_coming = o->coming && ground_same_layout(&o->coming->ground, &t->ground);
    if (!o->has_terrain && !is_coming && t->ground.patches.count) o->is_outdated = true;
}

static void start_build_if_due(occluders *o, scene *s, const terrain *t) {
    if (o->current && o->churn > TOLERATED_CHURN + o->current->fixed.count / 4)
        o->is_outdated = true;
    if (!o->is_outdated || o->coming || s->frame < o->earliest_frame) return;
    if (scene_is_loading(s) && (scene_is_searching(s) || o->outdated_frames++ < PATIENCE_FRAMES))
        return;
    if (gd_now() < o->earliest_time) return;
    o->coming = build_start(s, &t->ground, o->offset);
    o->is_outdated = false;
    o->outdated_frames = 0;
}

void occluders_follow(occluders *o, scene *s, const terrain *t) {
    make_room(o, s);
    finish_build(o, s);
    if (o->current) follow_origin(o, s, t);
    follow_terrain(o, t);
    start_build_if_due(o, s, t);
}

/// Godot measures a visibility range to the centre of the box, and may fade or drop a node anywhere
/// within the margins.
static bool is_within_range(const look *l, const eye *e, const box *bounds) {
    if (l->range_begin <= 0 && l->range_end <= 0) return true;
    vec3 centre, half;
    box_about(bounds, e->position, centre, half);
    float distance = glm_vec3_norm(centre);
    return (l->range_begin <= 0 || distance * 0.999f > l->range_begin + l->begin_margin) &&
           (l->range_end <= 0 || distance * 1.001f < l->range_end - l->end_margin);
}

/// Godot measures for a level of detail to the nearest point of the box.
static selection drawn_levels(const node *n, const eye *e, const box *bounds) {
    vec3 centre, half, gap;
    box_about(bounds, e->position, centre, half);
    for (int i = 0; i < 3; i++) gap[i] = glm_max(fabsf(centre[i]) - half[i], 0);
    float distance = e->is_orthographic ? 1 : glm_vec3_norm(gap);
    float scale = transform_scale(&n->placement.transform) * n->look.lod_bias;
    if (!(e->lod_error[1] > 0)) return (selection){0, 0};
    if (!(scale > 0)) return (selection){FLT_MAX, FLT_MAX};
    return (selection){e->lod_error[0] * distance / scale, e->lod_error[1] * distance / scale};
}

static bool select_parts(occluders *o, const scene *s, const eye *e, uint32_t slot) {
    seat *st = &o->seats.items[slot];
    if (st->how == SEAT_WAITING) {
        o->settled_layers.items[slot] = UINT32_MAX;
        return false;
    }
    const mark *m = &s->marks.items[slot];
    bool is_settled =
        m->layers & e->layers && !(m->flags & FLAG_HAS_RANGE) && !st->form->has_levels;
    o->settled_layers.items[slot] = is_settled ? m->layers : 0;
    const node *n = &s->nodes.items[slot];
    const box *bounds = &s->boxes.items[slot];
    selection wanted = {0, 0};
    if (!(m->layers & e->layers) ||
        (m->flags & FLAG_HAS_RANGE && !is_within_range(&n->look, e, bounds)))
        wanted = NO_PARTS;
    else if (st->form->has_levels)
        wanted = drawn_levels(n, e, bounds);
    return !same_bits(&wanted, &st->selected, sizeof wanted) && switch_parts(o, st, wanted);
}

bool occluders_select(occluders *o, const scene *s, const eye *e, const index_list *slots) {
    bool changed = false;
    for (uint32_t i = 0; i < slots->count; i++)
        if (!(o->settled_layers.items[slots->items[i]] & e->layers))
            changed |= select_parts(o, s, e, slots->items[i]);
    return changed;
}

static hd_view *view_for(occluders *o, uint32_t index, terrain_use use) {
    while (o->views.count <= index) LIST_PUSH(o->views, (eye_view){0});
    eye_view *v = &o->views.items[index];
    if (v->view && v->use.hides == use.hides && v->use.margin == use.margin &&
        v->use.lod_distance == use.lod_distance)
        return v->view;
    hd_view_desc desc = {.queries = true,
                         .skip = use.hides ? 0 : HD_PART_TERRAIN,
                         .terrain_error_metres = use.margin,
                         .terrain_lod_distance = use.lod_distance,
                         .error = &o->error};
    if (v->view ? hd_view_configure(v->view, &desc)
                : hd_view_create(o->current->world, &desc, &v->view))
        return NULL;
    v->use = use;
    return v->view;
}

const hd_view *occluders_cull(occluders *o, const eye *e, uint32_t eye_index, const terrain *t,
                              hd_visible *visible) {
    vec3 corners[4];
    eye_corners(e, e->far, corners);
    float far_corner = 0;
    for (int i = 0; i < 4; i++) far_corner = glm_max(far_corner, glm_vec3_norm(corners[i]));
    terrain_use use =
        o->has_terrain ? terrain_use_for(t, e->position, far_corner, e->layers) : (terrain_use){0};

    hd_view *view = view_for(o, eye_index, use);
    hd_camera camera = e->camera;
    for (int i = 0; i < 3; i++) camera.origin[i] -= o->offset[i];
    return view && hd_cull(view, &camera, visible) == HD_OK ? view : NULL;
}

uint32_t occluders_slot(const occluders *o, uint32_t id) {
    return id & MOVER_BIT ? id & ~MOVER_BIT : o->current->slots.items[id];
}

void occluders_free(occluders *o, scene *s) {
    build_free(o->coming, &s->shapes);
    drop_world(o, s);
    free(o->seats.items);
    free(o->settled_layers.items);
    free(o->views.items);
}

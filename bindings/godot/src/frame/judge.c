// Finds what each node is needed for in this frame.
#include "frame/culler.h"
#include "frame/instances.h"

enum {
    /// Each cull may list occluders that prove to have changed. After this many, nothing is hidden.
    MOST_CULLS = 4,
    /// Checking an occluder for changes costs about what hiding a node saves. So beyond this many
    /// occluders, a frame must hide a node for each.
    FREE_OCCLUDERS = 256,
    NODES_PER_MULTIMESH = 32,
};

static bool is_drawn_for(const culler *c, const eye *e, uint32_t slot) {
    return c->scene.marks.items[slot].layers & e->layers;
}

/// Sets the verdicts of the clusters and of their members to IN_VIEW or to zero.
static void find_in_view(culler *c, const eye *e) {
    const clusters *all = &c->clusters;
    LIST_RESIZE(c->cluster_verdicts, all->all.count);
    LIST_RESIZE(c->verdicts, all->slots.count);
    LIST_RESERVE(c->in_view, all->slots.count + 1);
    uint8_t *verdicts = c->verdicts.items;
    memset(verdicts, 0, c->verdicts.count);
    sight_frustum(e, all->bounds.items, all->bounds.count, c->cluster_verdicts.items);
    uint32_t count = 0;
    for (uint32_t i = 0; i < all->all.count; i++) {
        if (!c->cluster_verdicts.items[i]) continue;
        cluster run = all->all.items[i];
        sight_frustum(e, all->boxes.items + run.first, run.count, verdicts + run.first);
        for (uint32_t place = run.first; place < run.first + run.count; place++) {
            c->in_view.items[count] = all->slots.items[place];
            count += verdicts[place];
        }
    }
    c->in_view.count = count;
}

/// Sets SEEN in the verdicts, or clears it.
static void ask_about_view(culler *c) {
    const clusters *all = &c->clusters;
    for (uint32_t i = 0; i < all->all.count; i++) {
        c->cluster_verdicts.items[i] &= IN_VIEW;
        if (c->cluster_verdicts.items[i]) sight_ask(&c->sight, &all->bounds.items[i], i);
    }
    sight_answer(&c->sight, c->cluster_verdicts.items, SEEN);

    for (uint32_t place = 0; place < c->verdicts.count; place++)
        c->verdicts.items[place] &= IN_VIEW;
    for (uint32_t i = 0; i < all->all.count; i++) {
        if (!(c->cluster_verdicts.items[i] & SEEN)) continue;
        cluster run = all->all.items[i];
        for (uint32_t place = run.first; place < run.first + run.count; place++)
            if (c->verdicts.items[place]) sight_ask(&c->sight, &all->boxes.items[place], place);
    }
    sight_answer(&c->sight, c->verdicts.items, SEEN);
}

static uint32_t count_seen(const culler *c) {
    uint32_t seen = 0;
    for (uint32_t place = 0; place < c->verdicts.count; place++)
        seen += c->verdicts.items[place] == (IN_VIEW | SEEN);
    return seen;
}

/// Whether the view hides a node's worth for each occluder that it rests on.
static bool is_worth_it(const culler *c, const eye *e, uint32_t occluder_count) {
    uint32_t worth = FREE_OCCLUDERS;
    for (uint32_t place = 0; place < c->verdicts.count && worth < occluder_count; place++) {
        if (c->verdicts.items[place] != IN_VIEW) continue;
        const mark *m = &c->scene.marks.items[c->clusters.slots.items[place]];
        if (m->flags & FLAG_HIDEABLE && m->layers & e->layers)
            worth += m->flags & FLAG_HAS_INSTANCES ? NODES_PER_MULTIMESH : 1;
    }
    return worth >= occluder_count;
}

/// An occluder that is not listed is itself hidden, so only the listed ones need to be as the
/// library has them.
static bool occluders_are_current(culler *c, const eye *e, const hd_visible *listed) {
    scene *s = &c->scene;
    LIST_RESIZE(c->listed, listed->count);
    for (uint32_t i = 0; i < listed->count; i++)
        c->listed.items[i] = occluders_slot(&c->occluders, listed->ids[i]);
    scene_verify(s, &c->listed);
    for (uint32_t i = 0; i < listed->count; i++) node_follow_visibility(s, c->listed.items[i]);
    bool current = s->changed.count == 0;
    culler_take_changes(c, true);
    return !occluders_select(&c->occluders, s, e, &c->listed) && current;
}

/// Leaves the sight with a view that can be trusted, or with none.
static void look_through(culler *c, const eye *e, uint32_t index, bool at_any_cost) {
    c->sight.eye = e;
    c->sight.offset = c->occluders.offset;
    for (int culls = 0; culls < MOST_CULLS; culls++) {
        occluders_select(&c->occluders, &c->scene, e, &c->in_view);
        hd_visible listed;
        c->sight.view = occluders_cull(&c->occluders, e, index, &c->terrain, &listed);
        if (!c->sight.view) break;
        ask_about_view(c);
        if (!at_any_cost && !is_worth_it(c, e, listed.count)) break;
        c->pays = true;
        if (!occluders_are_current(c, e, &listed)) continue;
        c->pays_well |= 2 * count_seen(c) < c->in_view.count;
        c->counts.occluders += listed.count;
        return;
    }
    c->sight.view = NULL;
    ask_about_view(c);
}

static void ask_about_shadows(culler *c, const sun *light) {
    const clusters *all = &c->clusters;
    sight_near_shadows(c->sight.eye, light, all->bounds.items, all->bounds.count,
                       c->cluster_verdicts.items);
    for (uint32_t i = 0; i < all->all.count; i++) {
        cluster run = all->all.items[i];
        if (c->cluster_verdicts.items[i] & NEAR_SHADOWS)
            sight_shadows(&c->sight, light, all->boxes.items + run.first, run.count,
                          c->verdicts.items + run.first);
    }
}

static void refine_multimeshes(culler *c, const eye *e, bool each) {
    const scene *s = &c->scene;
    for (uint32_t i = 0; i < s->multimeshes.count; i++) {
        uint32_t slot = s->multimeshes.items[i];
        uint8_t *verdict = &c->verdicts.items[c->clusters.places.items[slot] - 1];
        if (!(*verdict & (SEEN | SHADOW_SEEN)) || !is_drawn_for(c, e, slot)) continue;
        multimesh *m = s->nodes.items[slot].multimesh;
        if (m->count == 0 || !c->sight.view) {
            *verdict |= UNJUDGED;
            continue;
        }
        const lighting *lights = s->marks.items[slot].flags & FLAG_CASTS ? &c->lighting : NULL;
        unsigned found = instances_judge(m, &c->sight, lights, each);
        // The search may have ended at the first instance that is seen, short of any shadow.
        *verdict &= found & SEEN ? IN_VIEW | NEAR_SHADOWS | SHADOW_SEEN : IN_VIEW | NEAR_SHADOWS;
        *verdict |= (uint8_t)found;
        if (m->refined_frame != s->frame) LIST_PUSH(c->refined, slot);
        m->refined_frame = s->frame;
    }
}

static void add_verdicts_to_needs(culler *c, const eye *e) {
    const uint32_t *slots = c->clusters.slots.items;
    const uint8_t *verdicts = c->verdicts.items;
    const mark *marks = c->scene.marks.items;
    uint8_t *needs = c->needs.items;
    for (uint32_t i = 0, layers = e->layers; i < c->clusters.all.count; i++) {
        if (!c->cluster_verdicts.items[i]) continue;
        cluster run = c->clusters.all.items[i];
        for (uint32_t place = run.first; place < run.first + run.count; place++)
            if (marks[slots[place]].layers & layers) needs[slots[place]] |= verdicts[place];
    }
}

static void judge_for_eye(culler *c, uint32_t index, const settings *set) {
    const eye *e = &c->eyes.all.items[index];
    const lighting *lights = &c->lighting;
    find_in_view(c, e);
    look_through(c, e, index, set->frozen || set->cull_instances);
    for (uint32_t i = 0; i < lights->suns.count; i++) ask_about_shadows(c, &lights->suns.items[i]);
    refine_multimeshes(c, e, set->cull_instances);

    for (uint32_t i = 0; i < lights->lamps.count; i++)
        sight_ask(&c->sight, &lights->lamps.items[i], i);
    sight_answer(&c->sight, c->lamp_verdicts.items, SEEN);
    add_verdicts_to_needs(c, e);
}

/// Probes draw with cameras of their own. A lamp needs all its casters if any of its light is seen.
static void judge_for_probes_and_lamps(culler *c) {
    const box *boxes = c->scene.boxes.items;
    uint32_t count = c->scene.boxes.count;
    lighting *l = &c->lighting;
    sight_zones(&l->probes, boxes, count, c->needs.items, IN_PROBE);
    for (uint32_t i = 0; i < l->shadowed_probes.count; i++)
        for (uint32_t j = 0; j < l->suns.count; j++)
            sight_shadows_on(&l->shadowed_probes.items[i], &l->suns.items[j], boxes, count,
                             c->needs.items, CASTER);

    sight_zones(&l->probes, l->lamps.items, l->lamps.count, c->lamp_verdicts.items, SEEN);
    uint32_t seen = 0;
    for (uint32_t i = 0; i < l->lamps.count; i++)
        if (c->lamp_verdicts.items[i]) l->lamps.items[seen++] = l->lamps.items[i];
    l->lamps.count = seen;
    sight_zones(&l->lamps, boxes, count, c->needs.items, CASTER);
}

/// What the instances' boxes hide is hidden only if those are still right. The others are checked
/// in turn, lest old boxes keep a MultiMesh in view.
static void verify_multimeshes(culler *c, bool each) {
    scene *s = &c->scene;
    uint32_t count = 0;
    for (uint32_t i = 0; i < c->refined.count; i++) {
        uint32_t slot = c->refined.items[i];
        if (each || !(c->needs.items[slot] & SEEN) || (s->frame + slot) % 128 == 0)
            c->refined.items[count++] = slot;
    }
    c->refined.count = count;
    instances_verify(s, &c->refined);
    for (uint32_t i = 0; i < count; i++)
        if (s->nodes.items[c->refined.items[i]].multimesh->count == 0)
            c->needs.items[c->refined.items[i]] |= SEEN | UNJUDGED;
}

void culler_judge(culler *c, const settings *set) {
    const scene *s = &c->scene;
    clusters_tidy(&c->clusters);
    LIST_RESIZE(c->needs, s->nodes.count);
    LIST_RESIZE(c->lamp_verdicts, c->lighting.lamps.count);
    memset(c->needs.items, 0, c->needs.count);
    memset(c->lamp_verdicts.items, 0, c->lamp_verdicts.count);
    c->counts = (counts){0};
    c->refined.count = 0;
    c->pays = c->pays_well = false;
    for (uint32_t i = 0; set->cull_instances && i < s->multimeshes.count; i++) {
        multimesh *m = s->nodes.items[s->multimeshes.items[i]].multimesh;
        if (m->count) memset(m->needed, 0, m->count * sizeof *m->needed);
    }

    for (uint32_t i = 0; i < c->eyes.all.count; i++) judge_for_eye(c, i, set);
    judge_for_probes_and_lamps(c);
    verify_multimeshes(c, set->cull_instances);
}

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

static void find_in_view(culler *c, const eye *e) {
    const scene *s = &c->scene;
    sight_frustum(e, s->boxes.items, s->boxes.count, c->verdicts.items);
    LIST_RESERVE(c->in_view, s->boxes.count + 1);
    uint32_t count = 0;
    for (uint32_t slot = 0; slot < s->boxes.count; slot++) {
        c->in_view.items[count] = slot;
        count += c->verdicts.items[slot];
    }
    c->in_view.count = count;
}

/// Adds SEEN to the verdicts. Gives how many nodes' worth is hidden, and how many are seen.
static uint32_t ask_about_view(culler *c, const eye *e, uint32_t *seen) {
    const scene *s = &c->scene;
    for (uint32_t i = 0; i < c->in_view.count; i++) {
        uint32_t slot = c->in_view.items[i];
        c->verdicts.items[slot] = IN_VIEW;
        if (s->marks.items[slot].flags & FLAG_HIDEABLE && is_drawn_for(c, e, slot))
            sight_ask(&c->sight, &s->boxes.items[slot], slot);
    }
    uint32_t asked = c->sight.askers.count, hidden = 0;
    sight_answer(&c->sight, c->verdicts.items, SEEN);
    *seen = 0;
    for (uint32_t i = 0; i < asked; i++) {
        uint32_t slot = c->sight.askers.items[i];
        if (c->verdicts.items[slot] & SEEN)
            ++*seen;
        else
            hidden += s->marks.items[slot].flags & FLAG_HAS_INSTANCES ? NODES_PER_MULTIMESH : 1;
    }
    return hidden;
}

/// An occluder that is not listed is itself hidden, so only the listed ones need to be as the
/// library has them.
static bool occluders_are_current(culler *c, const eye *e, const hd_visible *listed) {
    scene *s = &c->scene;
    for (uint32_t i = 0; i < listed->count; i++) {
        uint32_t ahead =
            occluders_slot(&c->occluders, listed->ids[(i + PREFETCH_AHEAD) % listed->count]);
        prefetch_look(&s->layout, s->nodes.items[ahead].object);
        node_follow_look(s, occluders_slot(&c->occluders, listed->ids[i]));
    }
    bool current = c->scene.changed.count == 0;
    culler_take_changes(c, true);
    for (uint32_t i = 0; i < listed->count; i++)
        current &= !occluders_select(&c->occluders, &c->scene, e,
                                     occluders_slot(&c->occluders, listed->ids[i]));
    return current;
}

/// Leaves the sight with a view that can be trusted, or with none.
static void look_through(culler *c, const eye *e, uint32_t index, bool at_any_cost) {
    c->sight.eye = e;
    c->sight.offset = c->occluders.offset;
    uint32_t seen = 0;
    for (int culls = 0; culls < MOST_CULLS; culls++) {
        for (uint32_t i = 0; i < c->in_view.count; i++)
            occluders_select(&c->occluders, &c->scene, e, c->in_view.items[i]);
        hd_visible listed;
        c->sight.view = occluders_cull(&c->occluders, e, index, &c->terrain, &listed);
        if (!c->sight.view) break;
        uint32_t hidden = ask_about_view(c, e, &seen);
        if (!at_any_cost && listed.count > FREE_OCCLUDERS + hidden) break;
        c->pays = true;
        if (!occluders_are_current(c, e, &listed)) continue;
        c->pays_well |= hidden > seen;
        c->counts.occluders += listed.count;
        return;
    }
    c->sight.view = NULL;
    ask_about_view(c, e, &seen);
}

static void refine_multimeshes(culler *c, const eye *e, bool each) {
    const scene *s = &c->scene;
    for (uint32_t i = 0; i < s->multimeshes.count; i++) {
        uint32_t slot = s->multimeshes.items[i];
        multimesh *m = s->nodes.items[slot].multimesh;
        uint8_t *verdict = &c->verdicts.items[slot];
        if (!(*verdict & (SEEN | SHADOW_SEEN)) || !is_drawn_for(c, e, slot)) continue;
        if (m->count == 0 || !c->sight.view) {
            *verdict |= UNJUDGED;
            continue;
        }
        const lighting *lights = s->marks.items[slot].flags & FLAG_CASTS ? &c->lighting : NULL;
        *verdict &= IN_VIEW | SHADOW_IN_VIEW;
        *verdict |= (uint8_t)instances_judge(m, &c->sight, lights, each);
        if (m->refined_frame != s->frame) LIST_PUSH(c->refined, slot);
        m->refined_frame = s->frame;
    }
}

static void judge_for_eye(culler *c, uint32_t index, const settings *set) {
    const scene *s = &c->scene;
    const eye *e = &c->eyes.all.items[index];
    const lighting *lights = &c->lighting;
    find_in_view(c, e);
    look_through(c, e, index, set->frozen || set->cull_instances);
    for (uint32_t i = 0; i < lights->suns.count; i++)
        sight_shadows(&c->sight, &lights->suns.items[i], s->boxes.items, s->boxes.count,
                      c->verdicts.items);
    refine_multimeshes(c, e, set->cull_instances);

    for (uint32_t i = 0; i < lights->lamps.count; i++)
        sight_ask(&c->sight, &lights->lamps.items[i], i);
    sight_answer(&c->sight, c->lamp_verdicts.items, SEEN);

    const uint8_t *verdicts = c->verdicts.items;
    const mark *marks = s->marks.items;
    uint8_t *needs = c->needs.items;
    for (uint32_t slot = 0, count = s->marks.count, layers = e->layers; slot < count; slot++)
        needs[slot] |= (uint8_t)((verdicts[slot] ? WATCHED : 0) |
                                 (marks[slot].layers & layers ? verdicts[slot] : 0));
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
    LIST_RESIZE(c->verdicts, s->nodes.count);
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

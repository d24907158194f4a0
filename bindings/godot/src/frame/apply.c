// Gives each node one of four states in the rendering server: shown, casting no shadows, casting
// shadows only, or gone.
//
// Layers would be cheaper to switch, but Forward+ pairs lamps with nodes by their layers, and does
// not pair them again when those change.
#include "frame/culler.h"

/// A change of state costs more than drawing the node once. So a node that is needed is shown at
/// once, but a frame changes only so many others: of those that Godot would draw, and of the rest.
enum {
    HIDDEN_PER_FRAME = 256,
    TIDIED_PER_FRAME = 256
};

/// Whether the renderer needs a node among its own even while it draws none of it.
static bool must_stay(const culler *c, unsigned flags) {
    return flags & FLAG_RANGE_STATE || (flags & FLAG_STATIC_GI && c->eyes.uses_sdfgi);
}

static reason why_kept(const culler *c, unsigned flags, unsigned needs) {
    if (needs & IN_PROBE) return REASON_PROBE;
    if (flags & FLAG_DYNAMIC_GI && c->lighting.has_baked_gi) return REASON_DYNAMIC_GI;
    if (flags & FLAG_PLAIN_CASTER || !must_stay(c, flags)) return REASON_NONE;
    return flags & FLAG_RANGE_STATE ? REASON_RANGE : REASON_SDFGI;
}

reason culler_why_kept(const culler *c, uint32_t slot) {
    if (c->scene.nodes.items[slot].why_kept) return c->scene.nodes.items[slot].why_kept;
    return why_kept(c, c->scene.marks.items[slot].flags,
                    slot < c->needs.count ? c->needs.items[slot] : 0);
}

/// The most that may be done to a node.
static unsigned allowed_state(const culler *c, const mark *m, unsigned needs) {
    if (!(m->flags & FLAG_HIDEABLE) || why_kept(c, m->flags, needs)) return 0;
    bool casts = m->flags & FLAG_CASTS && needs & (SHADOW_SEEN | CASTER);
    if (needs & SEEN) {
        bool in_vain = !casts && needs & NEAR_SHADOWS && !(needs & UNJUDGED);
        return in_vain && m->flags & FLAG_PLAIN_CASTER ? STATE_SHADOWLESS : 0;
    }
    // A node that goes keeps SHADOWS_ONLY, which spares the renderer a change.
    if (!casts && !must_stay(c, m->flags)) return STATE_GONE | (m->state & STATE_SHADOWS_ONLY);
    bool gains = needs & IN_VIEW || m->state & STATE_SHADOWS_ONLY;
    return gains && m->flags & FLAG_PLAIN_CASTER ? STATE_SHADOWS_ONLY : 0;
}

/// Whether a node that Godot would not draw anyway is better off with a state. Godot drops it for
/// less than it costs to verify it, so only a trusted one is. Where most of the view is hidden such
/// a node goes in good time, since it will most likely be hidden once the camera turns or jumps.
static bool is_better_away(const culler *c, const mark *m) {
    return is_trusted(m) && !c->is_frozen && (m->state ? c->pays : c->pays_well);
}

/// Lists the nodes whose states may have to change.
static void find_concerned(culler *c) {
    const mark *marks = c->scene.marks.items;
    const uint8_t *needs = c->needs.items;
    LIST_RESERVE(c->concerned, c->needs.count + 1);
    uint32_t *concerned = c->concerned.items, count = 0;
    for (uint32_t slot = 0, end = c->needs.count; slot < end; slot++) {
        const mark *m = &marks[slot];
        bool is_out_of_place = m->state != 0;
        if (is_better_away(c, m)) is_out_of_place = !(m->state & STATE_GONE);
        // Every slot is written, to spare a branch that cannot be predicted.
        concerned[count] = slot;
        count += (needs[slot] | is_out_of_place) != 0;
    }
    c->concerned.count = count;
}

typedef struct budget {
    int hide, tidy;
} budget;

static unsigned affordable_state(const culler *c, const mark *m, unsigned needs, budget *left) {
    unsigned now = m->state & ~(unsigned)STATE_REPACKED, allowed = allowed_state(c, m, needs);
    if (!allowed) return 0;
    bool is_drawn = needs & IN_VIEW || (needs & NEAR_SHADOWS && m->flags & FLAG_CASTS);
    bool is_wanted = is_drawn || is_better_away(c, m);
    if (!is_wanted && (!now || c->is_frozen || left->tidy-- > 0)) return 0;
    if (allowed == now || now & STATE_GONE) return allowed;
    if (is_wanted && (c->is_frozen || (is_drawn ? left->hide-- : left->tidy--) > 0)) return allowed;
    return allowed & STATE_HIDDEN ? now & STATE_HIDDEN : 0;
}

/// The nodes that are in view and drawn, but cannot be seen. Tidying waits while they are many.
static uint32_t count_shown_in_vain(const culler *c) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < c->concerned.count; i++) {
        const mark *m = &c->scene.marks.items[c->concerned.items[i]];
        unsigned needs = c->needs.items[c->concerned.items[i]];
        count += (needs & (IN_VIEW | SEEN)) == IN_VIEW && !m->state && allowed_state(c, m, needs);
    }
    return count;
}

/// Fills `plans`, and lists in `relied_on` the nodes whose plans hold only if they are unchanged.
static void plan_states(culler *c) {
    LIST_RESIZE(c->plans, c->concerned.count);
    c->relied_on.count = 0;
    budget left = {HIDDEN_PER_FRAME,
                   count_shown_in_vain(c) > HIDDEN_PER_FRAME ? 0 : TIDIED_PER_FRAME};
    for (uint32_t i = 0; i < c->concerned.count; i++) {
        uint32_t slot = c->concerned.items[i];
        const mark *m = &c->scene.marks.items[slot];
        unsigned plan = affordable_state(c, m, c->needs.items[slot], &left);
        c->plans.items[i] = (uint8_t)plan;
        bool stays_hidden = plan == m->state && plan & STATE_HIDDEN;
        if (plan && !(stays_hidden && is_trusted(m))) LIST_PUSH(c->relied_on, slot);
    }
}

static bool repack(culler *c, uint32_t slot, unsigned needs) {
    const node *n = &c->scene.nodes.items[slot];
    unsigned flags = c->scene.marks.items[slot].flags;
    bool is_judged = n->multimesh->count && n->multimesh->refined_frame == c->scene.frame;
    if (!is_judged || needs & (UNJUDGED | CASTER)) return false;
    if (!(flags & FLAG_HIDEABLE) || must_stay(c, flags) || why_kept(c, flags, needs)) return false;
    return !(n->look.traits & TRAIT_READS_INDEX) && multimesh_repack(n->multimesh, n->object);
}

static void count_node(culler *c, uint32_t slot) {
    const mark *m = &c->scene.marks.items[slot];
    bool hidden = m->state & STATE_HIDDEN;
    c->counts.in_view++;
    c->counts.hidden += hidden;
    c->counts.shadows_only += hidden && !(m->state & STATE_GONE);
    if (!(m->flags & FLAG_HAS_INSTANCES) || !(hidden || m->state & STATE_REPACKED)) return;
    const multimesh *instances = c->scene.nodes.items[slot].multimesh;
    c->counts.hidden_instances += instances->drawn_count - (hidden ? 0 : instances->packed_count);
}

void culler_apply(culler *c, const settings *set) {
    scene *s = &c->scene;
    find_concerned(c);
    plan_states(c);
    // The verdicts were on the nodes as they were last read. One that has changed since is drawn.
    scene_verify(s, &c->relied_on);

    for (uint32_t i = 0; i < c->concerned.count; i++) {
        uint32_t slot = c->concerned.items[i];
        const mark *m = &s->marks.items[slot];
        unsigned needs = c->needs.items[slot], state = m->changed ? 0 : c->plans.items[i];
        if (set->cull_instances && m->flags & FLAG_HAS_INSTANCES && !m->changed &&
            !(state & STATE_GONE) && repack(c, slot, needs))
            state |= STATE_REPACKED;
        if (state != m->state) node_set_state(s, slot, state);
        if (needs & IN_VIEW && m->flags & FLAG_HIDEABLE) count_node(c, slot);
    }
}

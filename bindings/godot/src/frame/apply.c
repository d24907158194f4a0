// Gives each node one of three states in the rendering server: shown, casting shadows only, or
// gone.
//
// Layers would be cheaper to switch, but Forward+ pairs lamps with nodes by their layers, and does
// not pair them again when those change.
#include "frame/culler.h"

/// A change of state costs more than drawing the node once. So nodes are shown at once, but hidden
/// over several frames: this many in each, of those that Godot would draw and of the others.
enum {
    HIDDEN_PER_FRAME = 512,
    TIDIED_PER_FRAME = 128
};

typedef struct budget {
    int hide, tidy;
} budget;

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
    if (needs & SEEN || !(m->flags & FLAG_HIDEABLE) || why_kept(c, m->flags, needs)) return 0;
    bool casts = m->flags & FLAG_CASTS && needs & (SHADOW_SEEN | CASTER);
    // A node that goes keeps SHADOWS_ONLY, which spares the renderer a change.
    if (!casts && !must_stay(c, m->flags)) return STATE_GONE | (m->state & STATE_SHADOWS_ONLY);
    bool gains = needs & IN_VIEW || m->state & STATE_SHADOWS_ONLY;
    return gains && m->flags & FLAG_PLAIN_CASTER ? STATE_SHADOWS_ONLY : 0;
}

/// Godot drops what is out of view for less than it costs to follow a hidden node, so such a node
/// comes back. A static one needs no following. Where most of the view is hidden it goes in good
/// time, since it will most likely be hidden once the camera turns or jumps.
static unsigned affordable_state(const culler *c, const mark *m, unsigned needs, unsigned allowed,
                                 budget *left) {
    unsigned now = m->state & (STATE_GONE | STATE_SHADOWS_ONLY);
    bool is_drawn = needs & IN_VIEW || (needs & SHADOW_IN_VIEW && m->flags & FLAG_CASTS);
    bool is_static = !needs_following(m);
    bool comes_back = !is_drawn && now && !(is_static && c->pays);
    if (!is_drawn && now && (c->is_frozen || (comes_back && left->tidy-- > 0))) return 0;
    if (allowed == 0 || allowed == now || now & STATE_GONE) return allowed;
    if (is_drawn) return left->hide-- > 0 || c->is_frozen ? allowed : now;
    return is_static && c->pays_well && !c->is_frozen && left->tidy-- > 0 ? allowed : now;
}

static bool repack(culler *c, uint32_t slot, unsigned needs) {
    const node *n = &c->scene.nodes.items[slot];
    unsigned flags = c->scene.marks.items[slot].flags;
    bool is_judged = n->multimesh->count && n->multimesh->refined_frame == c->scene.frame;
    if (!is_judged || needs & (UNJUDGED | CASTER) || node_follow_look(&c->scene, slot))
        return false;
    if (!(flags & FLAG_HIDEABLE) || must_stay(c, flags) || why_kept(c, flags, needs)) return false;
    return !(n->look.traits & TRAIT_READS_INDEX) && multimesh_repack(n->multimesh, n->object);
}

static void count_node(culler *c, uint32_t slot) {
    const mark *m = &c->scene.marks.items[slot];
    bool hidden = m->state & (STATE_GONE | STATE_SHADOWS_ONLY);
    c->counts.in_view++;
    c->counts.hidden += hidden;
    c->counts.shadows_only += hidden && !(m->state & STATE_GONE);
    if (!(m->flags & FLAG_HAS_INSTANCES) || !m->state) return;
    const multimesh *instances = c->scene.nodes.items[slot].multimesh;
    c->counts.hidden_instances += instances->drawn_count - (hidden ? 0 : instances->packed_count);
}

void culler_apply(culler *c, const settings *set) {
    scene *s = &c->scene;
    budget left = {HIDDEN_PER_FRAME, TIDIED_PER_FRAME};
    c->states = 0;
    for (uint32_t slot = 0; slot < s->marks.count; slot++) {
        mark *m = &s->marks.items[slot];
        unsigned needs = c->needs.items[slot];
        unsigned state = affordable_state(c, m, needs, allowed_state(c, m, needs), &left);
        // The verdict was on the node as it was last read.
        bool relied_on = state && (needs || state != m->state);
        if (relied_on && (needs_following(m) || state != m->state) && node_follow_look(s, slot))
            state = 0;
        if (set->cull_instances && m->flags & FLAG_HAS_INSTANCES && !(state & STATE_GONE) &&
            repack(c, slot, needs))
            state |= STATE_REPACKED;
        if (state != m->state) node_set_state(s, slot, state);
        m->flags = (uint16_t)(needs ? m->flags | FLAG_WATCHED : m->flags & ~FLAG_WATCHED);
        c->states += state != 0;
        if (needs & IN_VIEW && m->flags & FLAG_HIDEABLE) count_node(c, slot);
    }
}

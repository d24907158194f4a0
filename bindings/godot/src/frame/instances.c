#include "frame/instances.h"

enum {
    /// Boxes are made for about this many instances in a frame, which takes a millisecond.
    PREPARED_PER_FRAME = 4096,
    /// A larger MultiMesh is seldom hidden whole, and is slow to check for changes.
    MOST_TO_HIDE_WHOLE = 16384,
    NEEDED = SEEN | SHADOW_SEEN,
};

static void judge_boxes(sight *s, const lighting *lights, const box *boxes, uint32_t count,
                        uint8_t *verdicts) {
    sight_frustum(s->eye, boxes, count, verdicts);
    for (uint32_t i = 0; i < count; i++)
        if (verdicts[i]) sight_ask(s, &boxes[i], i);
    sight_answer(s, verdicts, SEEN);
    for (uint32_t i = 0; lights && i < lights->suns.count; i++)
        sight_shadows(s, &lights->suns.items[i], boxes, count, verdicts);
}

static unsigned judge_group(multimesh *m, sight *s, const lighting *lights, uint32_t group,
                            bool each) {
    uint32_t first = group * GROUP_SIZE;
    uint32_t count = m->count - first < GROUP_SIZE ? m->count - first : GROUP_SIZE;
    uint8_t verdicts[GROUP_SIZE];
    judge_boxes(s, lights, m->boxes + first, count, verdicts);
    unsigned any = 0;
    for (uint32_t i = 0; i < count; i++) {
        any |= verdicts[i] & NEEDED;
        if (each && verdicts[i] & NEEDED) m->needed[m->indices[first + i]] = true;
    }
    if (any & SEEN) m->last_seen = group;
    return any;
}

unsigned instances_judge(multimesh *m, sight *s, const lighting *lights, bool each) {
    unsigned any = each ? 0 : judge_group(m, s, NULL, m->last_seen, false);
    uint32_t groups = multimesh_group_count(m);
    uint8_t verdicts[256];
    for (uint32_t first = 0; first < groups && (each || !(any & SEEN)); first += sizeof verdicts) {
        uint32_t count = groups - first < sizeof verdicts ? groups - first : sizeof verdicts;
        judge_boxes(s, lights, m->groups + first, count, verdicts);
        for (uint32_t i = 0; i < count && (each || !(any & SEEN)); i++) {
            bool wants_shadows = each || !(any & SHADOW_SEEN);
            if (verdicts[i] & (wants_shadows ? NEEDED : SEEN))
                any |= judge_group(m, s, wants_shadows ? lights : NULL, first + i, each);
        }
    }
    return any;
}

typedef struct fetch {
    scene *scene;
    const index_list *slots;
} fetch;

static void fetch_buffers(const gd_event *event) {
    const fetch *f = event->context;
    for (uint32_t i = 0; i < f->slots->count; i++) {
        const node *n = &f->scene->nodes.items[f->slots->items[i]];
        // One that has just changed may have no instances left to ask for.
        if (f->scene->frame >= n->multimesh->settled_frame) multimesh_fetch_buffer(n->multimesh);
    }
}

/// With a custom AABB, the instances may be placed by a shader, where they cannot be read.
static bool lacks_boxes(const scene *s, uint32_t slot, bool all) {
    const node *n = &s->nodes.items[slot];
    const multimesh *m = n->multimesh;
    return m->count == 0 && m->drawn_count > 1 && (all || m->drawn_count <= MOST_TO_HIDE_WHOLE) &&
           s->frame >= m->settled_frame && s->marks.items[slot].flags & FLAG_HIDEABLE && m->is_3d &&
           !m->has_custom_aabb && !aabb_is_set(&n->placement.custom_aabb);
}

bool instances_prepare(scene *s, bool all) {
    index_list slots = {0};
    for (uint32_t i = 0, total = 0; i < s->multimeshes.count && total < PREPARED_PER_FRAME; i++) {
        uint32_t slot = s->multimeshes.items[i];
        if (!lacks_boxes(s, slot, all)) continue;
        LIST_PUSH(slots, slot);
        total += s->nodes.items[slot].multimesh->drawn_count;
    }
    scene_verify(s, &slots);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < slots.count; i++)
        if (lacks_boxes(s, slots.items[i], all)) slots.items[kept++] = slots.items[i];
    slots.count = kept;
    if (slots.count) gd_on_render_thread(fetch_buffers, &(fetch){s, &slots});
    for (uint32_t i = 0; i < slots.count; i++) {
        const node *n = &s->nodes.items[slots.items[i]];
        box mesh = n->shape->bounds;
        if (aabb_is_set(&n->shape->custom_aabb))
            mesh = box_joined(mesh, box_of(&n->shape->custom_aabb));
        multimesh_make_boxes(n->multimesh, &mesh, (float)n->placement.margin,
                             &n->placement.transform);
        if (n->multimesh->count == 0) multimesh_forget(n->multimesh, s->frame);
    }
    free(slots.items);
    return slots.count > 0;
}

void instances_verify(scene *s, const index_list *slots) {
    scene_verify(s, slots);
    if (slots->count) gd_on_render_thread(fetch_buffers, &(fetch){s, slots});
    for (uint32_t i = 0; i < slots->count; i++) {
        multimesh *m = s->nodes.items[slots->items[i]].multimesh;
        if (m->count == 0 || multimesh_is_unchanged(m)) continue;
        node_set_state(s, slots->items[i], 0);
        multimesh_forget(m, s->frame);
    }
}

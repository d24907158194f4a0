#include "cull/exempt.h"

#include "world/objects/descent.h"

typedef struct search {
    const hd_rules *rules;
    const hd_frustum *frustum;
    hd_object_marks *marks;
} search;

// Whether objects that are culled so may be marked anywhere in a world box.
static bool may_be_marked(const search *job, hd_culling culling, const hd_box *box) {
    if (culling == HD_CULL_NEVER) return true;
    if (culling == HD_CULL_FULLY || !job->frustum) return false;
    hd_box from_eye = hd_box_from_eye(job->frustum, box);
    return !hd_frustum_excludes(job->frustum, &from_eye);
}

// The least culled of the objects in a run of slots.
static hd_culling culling_of_run(const search *job, const hd_object_tree *objects, uint32_t first,
                                 uint32_t end) {
    if (!objects->kinds) return hd_culling_of(job->rules, objects->kind);
    uint32_t least = HD_CULL_FULLY;
    for (uint32_t slot = first; slot < end; slot++) {
        least = hd_maxu(least, hd_culling_of(job->rules, objects->kinds[slot]));
    }
    return (hd_culling)least;
}

static void search_packet(const hd_descent *descent, const hd_packet *packet, uint32_t depth) {
    (void)depth;
    const search *job = descent->context;
    const hd_object_tree *objects = descent->objects;
    for (uint32_t lane = 0; lane < packet->count; lane++) {
        uint32_t slot = packet->first + lane;
        hd_box box = hd_lane_bounds(objects, &packet->boxes, lane);
        if (may_be_marked(job, culling_of_run(job, objects, slot, slot + 1), &box)) {
            hd_set_bit(hd_begin_marking(job->marks, objects), slot, true);
        }
    }
}

static bool may_hold_marks(const hd_descent *descent, const hd_node *node, uint32_t lane,
                           uint32_t depth) {
    (void)depth;
    const search *job = descent->context;
    hd_culling culling =
        culling_of_run(job, descent->objects, node->edge[lane], node->edge[lane + 1]);
    hd_box box = hd_lane_bounds(descent->objects, &node->boxes, lane);
    return may_be_marked(job, culling, &box);
}

static void search_tree(const search *job, const hd_object_tree *objects) {
    if (may_be_marked(job, hd_least_culling_in(job->rules, objects), &objects->bounds)) {
        hd_descend(&(hd_descent){objects, may_hold_marks, search_packet, (void *)job});
    }
}

// HD_MIXED_KINDS stands for any kind at all.
static hd_culling least_culling_of(const search *job, uint16_t kind) {
    return kind == HD_MIXED_KINDS ? job->rules->least_culling : hd_culling_of(job->rules, kind);
}

static void search_top_node(const search *job, const hd_top_node *node) {
    for (uint32_t lane = 0; lane < node->count; lane++) {
        hd_culling culling = least_culling_of(job, node->kind[lane]);
        hd_box box = hd_top_lane_bounds(node, lane);
        if (!may_be_marked(job, culling, &box)) continue;
        if (node->leaves >> lane & 1) {
            search_tree(job, node->child[lane].objects);
        } else {
            search_top_node(job, node->child[lane].node);
        }
    }
}

static void search_movers(const search *job, const hd_movers *movers, uint64_t *marks) {
    hd_mover_walk walk;
    hd_start_mover_walk(&walk, movers);
    for (const hd_mover_branch *branch; (branch = hd_next_mover_branch(&walk));) {
        if (!may_be_marked(job, least_culling_of(job, branch->kind), &branch->bounds)) continue;
        uint32_t place = hd_open_mover_branch(&walk, branch);
        for (; place != HD_NO_MOVER; place = movers->next[place]) {
            const hd_stored_mover *mover = &movers->items[place];
            if (may_be_marked(job, hd_culling_of(job->rules, mover->kind), &mover->bounds))
                hd_set_bit(marks, place, true);
        }
    }
}

void hd_mark_exempt(const hd_world *world, const hd_rules *rules, const hd_frustum *frustum,
                    hd_worker *worker) {
    if (rules->least_culling == HD_CULL_FULLY) return;
    const search job = {rules, frustum, &worker->objects};
    search_top_node(&job, &world->top_tree.root);
    search_movers(&job, &world->movers, worker->mover_marks);
}

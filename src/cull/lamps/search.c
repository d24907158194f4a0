#include "cull/lamps/search.h"

#include "cull/shadows/ground_fit.h"
#include "world/objects/descent.h"

// `kind` is HD_MIXED_KINDS for several, and for what has no id and so obeys no rule.
static hd_search_step judge_objects(const hd_search *search, const hd_box *box, hd_box_role role,
                                    uint32_t kind) {
    const hd_rules *rules = search->rules;
    if (rules->any) {
        hd_box from_eye = hd_box_from(box, rules->eye);
        if (hd_box_distance(&from_eye) > hd_possible_range_of_kind(rules, kind)) return HD_PASS_BY;
    }
    hd_culling culling = kind == HD_MIXED_KINDS ? rules->least_culling : hd_culling_of(rules, kind);
    return search->judge(search->context, box, role, culling);
}

static void take_slots(const hd_search *search, const hd_object_tree *objects, uint32_t first,
                       uint32_t end) {
    if (search->taken)
        hd_set_bit_run(hd_begin_marking(&search->taken->objects, objects), first, end);
}

static void search_packet(const hd_descent *descent, const hd_packet *packet, uint32_t depth) {
    (void)depth;
    const hd_search *search = descent->context;
    const hd_object_tree *objects = descent->objects;
    uint32_t drawn =
        hd_packet_bits(objects->enabled, packet) & hd_packet_bits(objects->present, packet);
    for (uint32_t rest = drawn; rest; rest &= rest - 1) {
        uint32_t lane = hd_lowest_bit(rest), slot = packet->first + lane;
        hd_box box = hd_lane_bounds(objects, &packet->boxes, lane);
        uint32_t kind =
            objects->ids[slot] == HD_NO_ID ? HD_MIXED_KINDS : hd_slot_kind(objects, slot);
        if (judge_objects(search, &box, HD_BOX_OF_OBJECT, kind) != HD_PASS_BY)
            take_slots(search, objects, slot, slot + 1);
    }
}

static bool search_child(const hd_descent *descent, const hd_node *node, uint32_t lane,
                         uint32_t depth) {
    (void)depth;
    const hd_search *search = descent->context;
    const hd_object_tree *objects = descent->objects;
    hd_box box = hd_lane_bounds(objects, &node->boxes, lane);
    hd_search_step step = judge_objects(search, &box, HD_BOX_OF_NODE, objects->kind);
    if (step == HD_TAKE) take_slots(search, objects, node->edge[lane], node->edge[lane + 1]);
    return step == HD_OPEN;
}

static void search_top_node(const hd_search *search, const hd_top_node *node) {
    for (uint32_t lane = 0; lane < node->count; lane++) {
        hd_box box = hd_top_lane_bounds(node, lane);
        if (judge_objects(search, &box, HD_BOX_OF_BRANCH, node->kind[lane]) == HD_PASS_BY) continue;
        if (node->leaves >> lane & 1) {
            hd_descend(&(hd_descent){node->child[lane].objects, search_child, search_packet,
                                     (void *)search});
        } else {
            search_top_node(search, node->child[lane].node);
        }
    }
}

static void search_movers(const hd_search *search) {
    const hd_movers *movers = &search->world->movers;
    hd_mover_walk walk;
    hd_start_mover_walk(&walk, movers);
    for (const hd_mover_branch *branch; (branch = hd_next_mover_branch(&walk));) {
        uint32_t kind = branch->has_no_id ? HD_MIXED_KINDS : branch->kind;
        if (judge_objects(search, &branch->bounds, HD_BOX_OF_BRANCH, kind) == HD_PASS_BY) continue;
        uint32_t place = hd_open_mover_branch(&walk, branch);
        for (; place != HD_NO_MOVER; place = movers->next[place]) {
            const hd_stored_mover *mover = &movers->items[place];
            kind = mover->id == HD_NO_ID ? HD_MIXED_KINDS : mover->kind;
            if (judge_objects(search, &mover->bounds, HD_BOX_OF_OBJECT, kind) != HD_PASS_BY &&
                search->taken)
                hd_set_bit(search->taken->mover_marks, place, true);
        }
    }
}

// For a piece of one tile that has been opened. Returns whether its tile is to be marked.
static bool search_piece(const hd_search *search, const hd_ground *ground, const hd_box *piece) {
    for (int i = 0; i < 4; i++) {
        hd_box quarter = *piece;
        (i & 1 ? quarter.min : quarter.max)[0] = hd_box_middle(piece, 0);
        (i & 2 ? quarter.min : quarter.max)[1] = hd_box_middle(piece, 1);
        if (!hd_fit_to_ground(ground, &search->world->terrain, &quarter)) continue;
        hd_search_step step =
            search->judge(search->context, &quarter, HD_BOX_OF_GROUND, HD_CULL_FULLY);
        if (step == HD_OPEN ? search_piece(search, ground, &quarter)
                            : step == HD_TAKE && search->taken)
            return true;
    }
    return false;
}

static void search_block(const hd_search *search, uint32_t level, uint32_t x, uint32_t y) {
    const hd_pyramid *pyramid = &search->world->pyramid;
    const hd_terrain_grid *grid = &search->world->terrain;
    if (!(hd_block_flags(pyramid, level, x, y) & HD_BLOCK_SOLID)) return;
    uint32_t shift = level < grid->tile_shift ? grid->tile_shift - level : 0;
    if (search->taken && shift &&
        hd_block_is_marked(grid, &search->taken->ground, grid->tile_shift, x >> shift, y >> shift))
        return;
    hd_box box = hd_block_bounds(pyramid, grid, level, x, y);
    hd_search_step step = search->judge(search->context, &box, HD_BOX_OF_GROUND, HD_CULL_FULLY);
    if (step == HD_OPEN && level > pyramid->first_block_level) {
        for (uint32_t i = 0; i < 4; i++)
            search_block(search, level - 1, 2 * x + i % 2, 2 * y + i / 2);
    } else if (step == HD_OPEN
                   ? search_piece(search, hd_ground_at(pyramid, grid, x >> shift, y >> shift), &box)
                   : step == HD_TAKE && search->taken) {
        hd_mark_blocks(grid, &search->taken->ground, level, 0, x, y, 1);
    }
}

void hd_search_world(const hd_search *search) {
    const hd_world *world = search->world;
    if (hd_patch_count(&world->terrain)) search_block(search, world->pyramid.top_level, 0, 0);
    search_top_node(search, &world->top_tree.root);
    search_movers(search);
}

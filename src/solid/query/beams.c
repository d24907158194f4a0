// Exact visibility, after Chin and Feiner, "Near real-time shadow generation using BSP trees"
// (1989). The beam tree is a BSP of planes through the eye, whose leaves are open or closed.
// Polygons come from near to far. A part that reaches an open leaf is visible, and closes its beam.
#include "solid/query/order.h"

#define OPEN HD_NONE
#define CLOSED (HD_NONE - 1)

// The thickness of a beam's side, as a part of the size of the solid. It is far
// below the solid's own, and above what rounding does to the corners of cut polygons.
#define SIDE_THICKNESS 1e-11

typedef struct beam_node {
    hd_cut side;          // faces out of the beam that made it
    uint32_t children[2]; // in front and behind
    uint32_t parent;      // as a slot
} beam_node;

// A slot names where a child is kept: twice its parent's index plus its side, or ROOT.
#define ROOT HD_NONE

typedef struct beam_tree {
    const hd_solid *solid;
    const hd_viewpoint *view;
    hd_error *error;
    double thickness;
    uint32_t root;
    HD_LIST(beam_node) nodes;
    hd_pieces stack; // parts on their way down; each one's `node` is the slot that it has reached
    hd_fragment_visitor *visit;
    void *context;
} beam_tree;

static uint32_t *child_in(beam_tree *beams, uint32_t slot) {
    return slot == ROOT ? &beams->root : &beams->nodes.items[slot / 2].children[slot % 2];
}

// Whether an edge lies in a plane that already bounds the leaf in `slot`.
static bool is_bounded(const beam_tree *beams, uint32_t slot, hd_outline edge) {
    for (; slot != ROOT; slot = beams->nodes.items[slot / 2].parent) {
        if (hd_side_of(edge, beams->nodes.items[slot / 2].side, beams->thickness) == HD_ON)
            return true;
    }
    return false;
}

// Closes a leaf, and each node above it that has nothing open left.
static void close_leaf(beam_tree *beams, uint32_t slot) {
    *child_in(beams, slot) = CLOSED;
    while (slot != ROOT && *child_in(beams, slot ^ 1) == CLOSED) {
        slot = beams->nodes.items[slot / 2].parent;
        *child_in(beams, slot) = CLOSED;
    }
}

// Closes the beam of a visible part of `whole`. The sides come from the whole polygon's edges,
// which are longer and so truer than the part's. The part's other edges bound its leaf already.
static hd_status close_beam(beam_tree *beams, uint32_t slot, hd_outline part, hd_outline whole,
                            double facing) {
    for (uint32_t i = 0; i < whole.count; i++) {
        hd_vector ends[2] = {whole.corners[i], hd_next_corner(whole, i)};
        hd_vector along = hd_sub(ends[1], ends[0]);
        if (hd_length(along) < 1e3 * beams->thickness) continue;
        hd_vector outward = hd_scale(hd_cross(along, hd_toward_eye(beams->view, ends[0])), facing);
        hd_cut side = hd_cut_through(ends[0], hd_direction_of(outward));
        uint32_t touching = 0;
        for (uint32_t k = 0; k < part.count; k++) {
            touching += hd_height(side, part.corners[k]) > -4 * beams->thickness;
        }
        if (touching == 0 || is_bounded(beams, slot, (hd_outline){ends, 2})) continue;
        if (beams->nodes.count == HD_MAX_SOLID_PARTS) {
            return HD_FAIL(beams->error, HD_ERROR_LIMIT,
                           "the beam tree outgrew its limit of %u nodes", HD_MAX_SOLID_PARTS);
        }
        HD_TRY(HD_APPEND(&beams->solid->allocator, beams->nodes,
                         (beam_node){side, {OPEN, OPEN}, slot}));
        *child_in(beams, slot) = beams->nodes.count - 1;
        slot = 2 * (beams->nodes.count - 1) + 1;
    }
    close_leaf(beams, slot);
    return HD_OK;
}

// Takes a part down to a leaf, and leaves on the stack what is cut off it on the way. The part is
// then empty if it has no width as the eye sees it.
static hd_status descend(beam_tree *beams, hd_loop *part, uint32_t *slot) {
    for (uint32_t child; (child = *child_in(beams, *slot)) != OPEN && child != CLOSED;) {
        hd_cut side = beams->nodes.items[child].side;
        hd_side where = hd_side_of(hd_outline_of(part), side, beams->thickness);
        *slot = 2 * child + (where == HD_BACK);
        if (where == HD_ON) {
            part->count = 0;
            break;
        }
        if (where != HD_ACROSS) continue;
        hd_loop front, back;
        hd_loop_split(hd_outline_of(part), side, beams->thickness, &front, &back);
        HD_TRY(hd_pieces_add(&beams->solid->allocator, &beams->stack, (hd_piece){.node = *slot + 1},
                             hd_outline_of(&back)));
        hd_loop_set(part, hd_outline_of(&front));
    }
    return HD_OK;
}

static void tell(const beam_tree *beams, const hd_piece *polygon, hd_outline part, bool visible) {
    double corners[3 * HD_MOST_CORNERS];
    hd_polygon fragment = hd_solid_export(beams->solid, polygon, part, corners);
    beams->visit(beams->context, &fragment, visible);
}

static hd_status add_polygon(void *context, const hd_piece *polygon, hd_outline outline) {
    beam_tree *beams = context;
    const hd_viewpoint *view = beams->view;
    hd_loop whole, part;
    hd_loop_set(&whole, outline);
    for (uint32_t i = 0; i < view->frustum_count; i++) {
        if (!hd_loop_clip(&whole, view->frustum[i], beams->thickness)) return HD_OK;
    }
    double height = hd_eye_height(view, polygon->plane);
    if (fabs(height) < 16 * (view->parallel ? SIDE_THICKNESS : beams->thickness) ||
        hd_outline_width(hd_outline_of(&whole)) < 1e4 * beams->thickness) {
        // Edge on, or too thin for its beam's sides to be sure of, it shows and hides nothing.
        tell(beams, polygon, hd_outline_of(&whole), false);
        return HD_OK;
    }
    HD_TRY(hd_pieces_add(&beams->solid->allocator, &beams->stack, (hd_piece){.node = ROOT},
                         hd_outline_of(&whole)));
    while (beams->stack.list.count > 0) {
        uint32_t slot = hd_pieces_pop(&beams->stack, &part).node;
        HD_TRY(descend(beams, &part, &slot));
        if (part.count == 0) continue;
        bool visible = *child_in(beams, slot) == OPEN;
        tell(beams, polygon, hd_outline_of(&part), visible);
        if (!visible || polygon->see_through) continue;
        HD_TRY(close_beam(beams, slot, hd_outline_of(&part), hd_outline_of(&whole),
                          copysign(1, height)));
    }
    return HD_OK;
}

hd_status hd_solid_visible(const hd_solid *solid, const hd_sight *sight, hd_fragment_visitor *visit,
                           void *context) {
    hd_order_walk walk = {.solid = solid, .visit = add_polygon};
    HD_TRY(hd_viewpoint_of(solid, sight, visit != NULL, &walk.view));
    double size = hd_extent_diagonal(solid->region);
    beam_tree beams = {.solid = solid,
                       .view = &walk.view,
                       .error = sight->error,
                       .thickness = SIDE_THICKNESS * size,
                       .root = OPEN,
                       .visit = visit,
                       .context = context};
    walk.context = &beams;
    hd_status status = hd_walk_in_order(&walk);
    hd_release(&solid->allocator, beams.nodes.items);
    hd_pieces_release(&solid->allocator, &beams.stack);
    return hd_explain_memory(status, sight->error);
}

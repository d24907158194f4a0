// Exact visibility, after Chin and Feiner, "Near real-time shadow generation using BSP trees"
// (1989). The beam tree is a BSP of planes through the eye, whose leaves are open or closed.
// Polygons come from near to far. A part that reaches an open leaf is visible, and closes its beam.
#include "base/float_state.h"
#include "solid/query/order.h"

#define OPEN HD_NONE
#define CLOSED (HD_NONE - 1)

// The thickness of a beam's side, as a part of the size of the solid. It is far
// below the solid's own, and above what rounding does to the corners of cut polygons.
#define SIDE_THICKNESS 1e-11

typedef struct beam_node {
    hd_plane side;        // faces out of the beam that made it
    uint32_t children[2]; // in front and behind
    uint32_t parent;      // as a link
} beam_node;

// A link names where a child is kept: twice its parent's index plus its side, or ROOT.
#define ROOT HD_NONE

typedef struct beam_tree {
    const hd_solid *solid;
    const hd_viewpoint *view;
    hd_error *error;
    double thickness;
    uint32_t root;
    HD_LIST(beam_node) nodes;
    hd_fragments
        stack; // parts on their way down; each one's `node` is the link that it has reached
    hd_fragment_visitor *visit;
    void *context;
} beam_tree;

static uint32_t *child_in(beam_tree *beams, uint32_t link) {
    return link == ROOT ? &beams->root : &beams->nodes.items[link / 2].children[link % 2];
}

// Whether an edge lies in a plane that already bounds the leaf in `link`.
static bool is_bounded(const beam_tree *beams, uint32_t link, hd_contour edge) {
    for (; link != ROOT; link = beams->nodes.items[link / 2].parent) {
        if (hd_classify(edge, beams->nodes.items[link / 2].side, beams->thickness) == HD_ON)
            return true;
    }
    return false;
}

// Closes a leaf, and each node above it that has nothing open left.
static void close_leaf(beam_tree *beams, uint32_t link) {
    *child_in(beams, link) = CLOSED;
    while (link != ROOT && *child_in(beams, link ^ 1) == CLOSED) {
        link = beams->nodes.items[link / 2].parent;
        *child_in(beams, link) = CLOSED;
    }
}

// Closes the beam of a visible part of `whole`. The sides come from the whole polygon's edges,
// which are longer and so truer than the part's. The part's other edges bound its leaf already.
static hd_status close_beam(beam_tree *beams, uint32_t link, hd_contour part, hd_contour whole,
                            double facing) {
    for (uint32_t i = 0; i < whole.count; i++) {
        hd_vector ends[2] = {whole.corners[i], hd_next_corner(whole, i)};
        hd_vector along = hd_sub(ends[1], ends[0]);
        if (hd_length(along) < 1e3 * beams->thickness) continue;
        hd_vector outward = hd_scale(hd_cross(along, hd_toward_eye(beams->view, ends[0])), facing);
        hd_plane side = hd_plane_through(ends[0], hd_unit_or_zero(outward));
        uint32_t touching = 0;
        for (uint32_t k = 0; k < part.count; k++) {
            touching += hd_plane_distance(side, part.corners[k]) > -4 * beams->thickness;
        }
        if (touching == 0 || is_bounded(beams, link, (hd_contour){ends, 2})) continue;
        if (beams->nodes.count == HD_MAX_SOLID_PARTS) {
            return HD_FAIL(beams->error, HD_ERROR_LIMIT,
                           "the beam tree outgrew its limit of %u nodes", HD_MAX_SOLID_PARTS);
        }
        HD_TRY(HD_APPEND(&beams->solid->allocator, beams->nodes,
                         (beam_node){side, {OPEN, OPEN}, link}));
        *child_in(beams, link) = beams->nodes.count - 1;
        link = 2 * (beams->nodes.count - 1) + 1;
    }
    close_leaf(beams, link);
    return HD_OK;
}

// Takes a part down to a leaf, and leaves on the stack what is cut off it on the way. The part is
// then empty if it has no width as the eye sees it.
static hd_status descend(beam_tree *beams, hd_contour_buffer *part, uint32_t *link) {
    for (uint32_t child; (child = *child_in(beams, *link)) != OPEN && child != CLOSED;) {
        hd_plane side = beams->nodes.items[child].side;
        hd_plane_side where = hd_classify(hd_contour_of(part), side, beams->thickness);
        *link = 2 * child + (where == HD_BACK);
        if (where == HD_ON) {
            part->count = 0;
            break;
        }
        if (where != HD_ACROSS) continue;
        hd_contour_buffer front, back;
        hd_contour_split(hd_contour_of(part), side, beams->thickness, &front, &back);
        HD_TRY(hd_fragments_add(&beams->solid->allocator, &beams->stack,
                                (hd_fragment){.node = *link + 1}, hd_contour_of(&back)));
        hd_contour_set(part, hd_contour_of(&front));
    }
    return HD_OK;
}

static void tell(const beam_tree *beams, const hd_fragment *polygon, hd_contour part,
                 bool visible) {
    double corners[3 * HD_MOST_CORNERS];
    hd_polygon fragment = hd_solid_export(beams->solid, polygon, part, corners);
    beams->visit(beams->context, &fragment, visible);
}

static hd_status add_polygon(void *context, const hd_fragment *polygon, hd_contour contour) {
    beam_tree *beams = context;
    const hd_viewpoint *view = beams->view;
    hd_contour_buffer whole, part;
    hd_contour_set(&whole, contour);
    for (uint32_t i = 0; i < view->frustum_count; i++) {
        if (!hd_contour_clip(&whole, view->frustum[i], beams->thickness)) return HD_OK;
    }
    double height = hd_eye_distance(view, polygon->plane);
    if (fabs(height) < 16 * (view->parallel ? SIDE_THICKNESS : beams->thickness) ||
        hd_contour_width(hd_contour_of(&whole)) < 1e4 * beams->thickness) {
        // Edge on, or too thin for its beam's sides to be sure of, it shows and hides nothing.
        tell(beams, polygon, hd_contour_of(&whole), false);
        return HD_OK;
    }
    HD_TRY(hd_fragments_add(&beams->solid->allocator, &beams->stack, (hd_fragment){.node = ROOT},
                            hd_contour_of(&whole)));
    while (beams->stack.list.count > 0) {
        uint32_t link = hd_fragments_pop(&beams->stack, &part).node;
        HD_TRY(descend(beams, &part, &link));
        if (part.count == 0) continue;
        bool visible = *child_in(beams, link) == OPEN;
        tell(beams, polygon, hd_contour_of(&part), visible);
        if (!visible || polygon->see_through) continue;
        HD_TRY(close_beam(beams, link, hd_contour_of(&part), hd_contour_of(&whole),
                          copysign(1, height)));
    }
    return HD_OK;
}

static hd_status find_visible(const hd_solid *solid, const hd_sight *sight,
                              hd_fragment_visitor *visit, void *context) {
    hd_order_walk walk = {.solid = solid, .visit = add_polygon};
    HD_TRY(hd_viewpoint_of(solid, sight, visit != NULL, &walk.view));
    double size = hd_aabb_diagonal(solid->region);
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
    hd_fragments_release(&solid->allocator, &beams.stack);
    return hd_name_memory_error(status, sight->error);
}

hd_status hd_solid_visible(const hd_solid *solid, const hd_sight *sight, hd_fragment_visitor *visit,
                           void *context) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, find_visible(solid, sight, visit, context));
}

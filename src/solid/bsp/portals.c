// Each node's plane is clipped to the node's cell, cut along the edges of the polygons in it, and
// then pushed down both of its sides.
#include "solid/bsp/portals.h"

#include "base/buckets.h"

// How far rounding may move a corner, as a part of the solid's size.
#define ROUNDING 1e-14
// Portals of any kind that one call may cut, for each node and polygon. Real models take under 20.
#define MOST_GROWTH 256U

hd_status hd_push_to_leaves(const hd_solid *solid, hd_fragment fragment, hd_contour contour,
                            int side, double thickness, hd_fragments *stack, hd_fragments *parts) {
    const hd_allocator *allocator = &solid->allocator;
    const hd_solid_node *nodes = solid->nodes.items;
    hd_vector toward = hd_scale(fragment.plane.normal, side ? -1 : 1);
    // While a part is on the stack, `leaves[side]` holds the node or leaf that it has reached.
    const hd_solid_node *own = &nodes[fragment.node];
    fragment.leaves[side] = own->children[hd_dot(toward, own->plane.normal) < 0];
    HD_TRY(hd_fragments_add(allocator, stack, fragment, contour));
    while (stack->list.count > 0) {
        hd_contour_buffer buffer, front, back;
        uint32_t child = hd_fragments_pop(stack, &buffer).leaves[side];
        while (!(child & HD_SOLID_LEAF)) {
            const hd_solid_node *node = &nodes[child];
            hd_plane_side where = hd_classify(hd_contour_of(&buffer), node->plane, thickness);
            if (where == HD_ON) where = hd_dot(toward, node->plane.normal) < 0 ? HD_BACK : HD_FRONT;
            child = node->children[where == HD_BACK];
            if (where != HD_ACROSS) continue;
            hd_contour_split(hd_contour_of(&buffer), node->plane, thickness, &front, &back);
            fragment.leaves[side] = node->children[1];
            HD_TRY(hd_fragments_add(allocator, stack, fragment, hd_contour_of(&back)));
            hd_contour_set(&buffer, hd_contour_of(&front));
        }
        fragment.leaves[side] = child & ~HD_SOLID_LEAF;
        HD_TRY(hd_fragments_add(allocator, parts, fragment, hd_contour_of(&buffer)));
    }
    return HD_OK;
}

typedef struct portal_search {
    const hd_solid *solid;
    unsigned wanted;
    double thickness;
    hd_fragments *portals;
    hd_fragments stack, fronts, both;
    // Pieces: the parts of a node's plane that are still to be cut. Each one's `source` is where
    // its run of `covers`, the polygons that may lie on it, starts.
    hd_fragments pieces;
    hd_indices covers, ahead;
    hd_buckets by_node;
    hd_rng rng;
    uint64_t budget;
    hd_error *error;
} portal_search;

static hd_status spend(portal_search *work, uint32_t portals) {
    if (portals > work->budget) {
        return HD_FAIL(work->error, HD_ERROR_LIMIT,
                       "the leaves meet in too many places; simplify the mesh");
    }
    work->budget -= portals;
    return HD_OK;
}

static hd_status offer(portal_search *work, hd_fragment portal, hd_contour contour) {
    const hd_solid *solid = work->solid;
    bool front = solid->leaves.items[portal.leaves[0]].solid;
    bool back = solid->leaves.items[portal.leaves[1]].solid;
    unsigned alike = front ? HD_PORTALS_SOLID : HD_PORTALS_EMPTY;
    if (!(work->wanted & (front == back ? alike : HD_PORTALS_SKIN))) return HD_OK;
    // A piece may reach past a polygon's edge by the thickness on every side, and so seem open
    // there.
    double narrowest = (portal.source == HD_NONE ? 4 : 1) * solid->thickness;
    if (work->by_node.first && hd_contour_width(contour) < narrowest) return HD_OK;
    if (work->portals->list.count >= HD_MAX_SOLID_PARTS) work->budget = 0;
    hd_contour_buffer buffer;
    hd_contour_set(&buffer, contour);
    if (front && !back) {
        uint32_t inner = portal.leaves[0];
        portal.leaves[0] = portal.leaves[1];
        portal.leaves[1] = inner;
        portal.plane = hd_plane_flipped(portal.plane);
        hd_contour_reverse(&buffer);
    }
    return hd_fragments_add(&solid->allocator, work->portals, portal, hd_contour_of(&buffer));
}

static hd_status part_by_leaves(portal_search *work, hd_fragment piece, hd_contour contour) {
    hd_fragments *fronts = &work->fronts, *both = &work->both;
    hd_fragments_keep(fronts, 0);
    HD_TRY(
        hd_push_to_leaves(work->solid, piece, contour, 0, work->thickness, &work->stack, fronts));
    for (uint32_t i = 0; i < fronts->list.count; i++) {
        hd_fragments_keep(both, 0);
        HD_TRY(hd_push_to_leaves(work->solid, fronts->list.items[i], hd_contour_at(fronts, i), 1,
                                 work->thickness, &work->stack, both));
        HD_TRY(spend(work, both->list.count));
        for (uint32_t k = 0; k < both->list.count; k++) {
            HD_TRY(offer(work, both->list.items[k], hd_contour_at(both, k)));
        }
    }
    return HD_OK;
}

// Where a piece lies against a polygon in its plane: HD_BACK within it, HD_FRONT clear of it, or
// HD_ACROSS one of its edges, whose plane is then `edge`.
static hd_plane_side against(hd_contour piece, hd_vector normal, hd_contour cover, double thickness,
                             hd_plane *edge) {
    double facing = hd_dot(hd_contour_area(cover), normal);
    if (fabs(facing) < thickness * thickness) return HD_FRONT;
    hd_plane_side found = HD_BACK;
    for (uint32_t i = 0; i < cover.count; i++) {
        hd_vector along = hd_sub(hd_next_corner(cover, i), cover.corners[i]);
        hd_vector outward = hd_cross(along, normal);
        double length = hd_length(outward);
        if (length < thickness / 16) continue;
        hd_plane cut =
            hd_plane_through(cover.corners[i], hd_scale(outward, copysign(1, facing) / length));
        hd_plane_side side = hd_classify(piece, cut, thickness);
        if (side == HD_FRONT) return HD_FRONT;
        if (side == HD_ACROSS) {
            found = HD_ACROSS;
            *edge = cut;
        }
    }
    return found;
}

// Cuts a piece in two, and gives each half the covers that may lie on it.
static hd_status halve_piece(portal_search *work, hd_fragment piece, hd_contour contour,
                             hd_plane edge) {
    const hd_allocator *allocator = &work->solid->allocator;
    hd_indices *covers = &work->covers;
    uint32_t behind = piece.source;
    work->ahead.count = 0;
    for (uint32_t i = piece.source; i < covers->count; i++) {
        uint32_t cover = covers->items[i];
        hd_plane_side side =
            hd_classify(hd_contour_at(&work->solid->polygons, cover), edge, work->thickness);
        if (side != HD_FRONT) covers->items[behind++] = cover;
        if (side != HD_BACK) HD_TRY(HD_APPEND(allocator, work->ahead, cover));
    }
    HD_TRY(spend(work, 1 + (covers->count - piece.source) / 16));
    covers->count = behind;
    for (uint32_t i = 0; i < work->ahead.count; i++) {
        HD_TRY(HD_APPEND(allocator, *covers, work->ahead.items[i]));
    }
    hd_contour_buffer front, back;
    hd_contour_split(contour, edge, work->thickness, &front, &back);
    HD_TRY(hd_fragments_add(allocator, &work->pieces, piece, hd_contour_of(&back)));
    piece.source = behind;
    return hd_fragments_add(allocator, &work->pieces, piece, hd_contour_of(&front));
}

// Settles the last piece as covered or open, or else halves it.
static hd_status settle_piece(portal_search *work) {
    const hd_fragments *polygons = &work->solid->polygons;
    hd_indices *covers = &work->covers;
    hd_contour_buffer buffer;
    hd_fragment piece = hd_fragments_pop(&work->pieces, &buffer);
    const hd_fragment *cover = NULL;
    while (!cover && covers->count > piece.source) {
        // Taking them at random keeps the halves even.
        uint32_t place = piece.source + hd_rng_below(&work->rng, covers->count - piece.source);
        hd_plane edge = piece.plane;
        hd_plane_side side =
            against(hd_contour_of(&buffer), piece.plane.normal,
                    hd_contour_at(polygons, covers->items[place]), work->thickness, &edge);
        if (side == HD_ACROSS) return halve_piece(work, piece, hd_contour_of(&buffer), edge);
        if (side == HD_BACK) cover = &polygons->list.items[covers->items[place]];
        covers->items[place] = covers->items[--covers->count];
    }
    covers->count = piece.source;
    if (!(work->wanted & (cover ? HD_PORTALS_COVERED : HD_PORTALS_OPEN))) return HD_OK;
    piece.source = cover ? cover->source : HD_NONE;
    return part_by_leaves(work, piece, hd_contour_of(&buffer));
}

// The part of a node's plane that lies in its cell. False if there is none.
static bool section_of(const hd_solid *solid, uint32_t index, double rounding,
                       hd_contour_buffer *buffer) {
    const hd_solid_node *nodes = solid->nodes.items;
    hd_contour_cover(buffer, nodes[index].plane, solid->region);
    for (; nodes[index].parent != HD_NONE; index = nodes[index].parent) {
        const hd_solid_node *parent = &nodes[nodes[index].parent];
        hd_plane wall =
            parent->children[0] == index ? hd_plane_flipped(parent->plane) : parent->plane;
        if (!hd_contour_clip(buffer, wall, rounding)) return false;
    }
    for (int side = 0; side < 6; side++) {
        if (!hd_contour_clip(buffer, hd_aabb_side(solid->region, side), rounding)) return false;
    }
    return true;
}

static hd_status find_portals_of_node(portal_search *work, uint32_t node, double rounding) {
    const hd_solid *solid = work->solid;
    hd_contour_buffer section;
    if (!section_of(solid, node, rounding, &section)) return HD_OK;
    hd_fragment piece = {.plane = solid->nodes.items[node].plane, .source = HD_NONE, .node = node};
    if (!work->by_node.first) return part_by_leaves(work, piece, hd_contour_of(&section));
    for (uint32_t i = work->by_node.first[node]; i < work->by_node.first[node + 1]; i++) {
        HD_TRY(HD_APPEND(&solid->allocator, work->covers, work->by_node.order[i]));
    }
    piece.source = 0;
    HD_TRY(hd_fragments_add(&solid->allocator, &work->pieces, piece, hd_contour_of(&section)));
    while (work->pieces.list.count > 0) HD_TRY(settle_piece(work));
    return HD_OK;
}

static hd_status find_portals(portal_search *work) {
    const hd_solid *solid = work->solid;
    const hd_fragments *polygons = &solid->polygons;
    double rounding = work->thickness = ROUNDING * hd_aabb_diagonal(solid->region);
    if (work->wanted & (HD_PORTALS_OPEN | HD_PORTALS_COVERED)) {
        work->thickness = solid->thickness;
        const uint32_t *nodes = polygons->list.count ? &polygons->list.items->node : NULL;
        HD_TRY(hd_bucket_sort(&solid->allocator, nodes, sizeof(hd_fragment), polygons->list.count,
                              solid->nodes.count, &work->by_node));
    }
    for (uint32_t node = 0; node < solid->nodes.count; node++) {
        HD_TRY(find_portals_of_node(work, node, rounding));
    }
    return HD_OK;
}

hd_status hd_solid_portals(const hd_solid *solid, unsigned wanted, hd_fragments *portals,
                           hd_error *error) {
    uint64_t parts = (uint64_t)solid->nodes.count + solid->polygons.list.count;
    portal_search work = {solid, wanted, .portals = portals, .budget = MOST_GROWTH * parts,
                          .error = error};
    hd_status status = find_portals(&work);
    const hd_allocator *allocator = &solid->allocator;
    hd_fragments_release(allocator, &work.stack);
    hd_fragments_release(allocator, &work.fronts);
    hd_fragments_release(allocator, &work.both);
    hd_fragments_release(allocator, &work.pieces);
    hd_release(allocator, work.covers.items);
    hd_release(allocator, work.ahead.items);
    hd_buckets_release(allocator, &work.by_node);
    return status;
}

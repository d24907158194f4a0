// Each node's plane is clipped to the node's cell, cut along the edges of the polygons in it, and
// then pushed down both of its sides.
#include "solid/bsp/facets.h"

// As a part of the solid's size.
#define ROUNDING 1e-14
// Facets of any kind that one call may cut, for each node and polygon. Real models take under 20.
#define MOST_GROWTH 256U

hd_status hd_push_to_leaves(const hd_solid *solid, hd_piece piece, hd_outline outline, int side,
                            double thickness, hd_pieces *stack, hd_pieces *parts) {
    const hd_allocator *allocator = &solid->allocator;
    const hd_solid_node *nodes = solid->nodes.items;
    hd_vector toward = hd_scale(piece.plane.normal, side ? -1 : 1);
    // On the stack, that one of a part's `leaves` is the child that it has reached.
    const hd_solid_node *own = &nodes[piece.node];
    piece.leaves[side] = own->children[hd_dot(toward, own->plane.normal) < 0];
    HD_TRY(hd_pieces_add(allocator, stack, piece, outline));
    while (stack->list.count > 0) {
        hd_loop loop, front, back;
        uint32_t child = hd_pieces_pop(stack, &loop).leaves[side];
        while (!(child & HD_SOLID_LEAF)) {
            const hd_solid_node *node = &nodes[child];
            hd_side where = hd_side_of(hd_outline_of(&loop), node->plane, thickness);
            if (where == HD_ON) where = hd_dot(toward, node->plane.normal) < 0 ? HD_BACK : HD_FRONT;
            child = node->children[where == HD_BACK];
            if (where != HD_ACROSS) continue;
            hd_loop_split(hd_outline_of(&loop), node->plane, thickness, &front, &back);
            piece.leaves[side] = node->children[1];
            HD_TRY(hd_pieces_add(allocator, stack, piece, hd_outline_of(&back)));
            hd_loop_set(&loop, hd_outline_of(&front));
        }
        piece.leaves[side] = child & ~HD_SOLID_LEAF;
        HD_TRY(hd_pieces_add(allocator, parts, piece, hd_outline_of(&loop)));
    }
    return HD_OK;
}

typedef struct faceting {
    const hd_solid *solid;
    unsigned wanted;
    double thickness;
    hd_pieces *facets;
    hd_pieces stack, fronts, both;
    // The parts of a node's plane that are still to be cut. Each one's `source` is where its run of
    // `covers`, the polygons that may lie on it, starts.
    hd_pieces tiles;
    hd_indices covers, ahead;
    hd_groups by_node;
    hd_rng rng;
    uint64_t allowance;
    hd_error *error;
} faceting;

static hd_status spend(faceting *work, uint32_t facets) {
    if (facets > work->allowance) {
        return HD_FAIL(work->error, HD_ERROR_LIMIT,
                       "the leaves meet in too many places; simplify the mesh");
    }
    work->allowance -= facets;
    return HD_OK;
}

static hd_status offer(faceting *work, hd_piece facet, hd_outline outline) {
    const hd_solid *solid = work->solid;
    bool front = solid->leaves.items[facet.leaves[0]].solid;
    bool back = solid->leaves.items[facet.leaves[1]].solid;
    unsigned alike = front ? HD_FACETS_SOLID : HD_FACETS_EMPTY;
    if (!(work->wanted & (front == back ? alike : HD_FACETS_SKIN))) return HD_OK;
    // A tile may reach past a polygon's edge by the thickness on every side, and so seem open
    // there.
    double narrowest = (facet.source == HD_NONE ? 4 : 1) * solid->thickness;
    if (work->by_node.first && hd_outline_width(outline) < narrowest) return HD_OK;
    if (work->facets->list.count >= HD_MAX_SOLID_PARTS) work->allowance = 0;
    hd_loop loop;
    hd_loop_set(&loop, outline);
    if (front && !back) {
        uint32_t inner = facet.leaves[0];
        facet.leaves[0] = facet.leaves[1];
        facet.leaves[1] = inner;
        facet.plane = hd_cut_reversed(facet.plane);
        hd_loop_reverse(&loop);
    }
    return hd_pieces_add(&solid->allocator, work->facets, facet, hd_outline_of(&loop));
}

static hd_status part_by_leaves(faceting *work, hd_piece tile, hd_outline outline) {
    hd_pieces *fronts = &work->fronts, *both = &work->both;
    hd_pieces_keep(fronts, 0);
    HD_TRY(hd_push_to_leaves(work->solid, tile, outline, 0, work->thickness, &work->stack, fronts));
    for (uint32_t i = 0; i < fronts->list.count; i++) {
        hd_pieces_keep(both, 0);
        HD_TRY(hd_push_to_leaves(work->solid, fronts->list.items[i], hd_outline_at(fronts, i), 1,
                                 work->thickness, &work->stack, both));
        HD_TRY(spend(work, both->list.count));
        for (uint32_t k = 0; k < both->list.count; k++) {
            HD_TRY(offer(work, both->list.items[k], hd_outline_at(both, k)));
        }
    }
    return HD_OK;
}

// Where a tile lies against a polygon in its plane: HD_BACK within it, HD_FRONT clear of it, or
// HD_ACROSS one of its edges, whose plane is then `edge`.
static hd_side against(hd_outline tile, hd_vector normal, hd_outline cover, double thickness,
                       hd_cut *edge) {
    double facing = hd_dot(hd_outline_area(cover), normal);
    if (fabs(facing) < thickness * thickness) return HD_FRONT;
    hd_side found = HD_BACK;
    for (uint32_t i = 0; i < cover.count; i++) {
        hd_vector along = hd_sub(hd_next_corner(cover, i), cover.corners[i]);
        hd_vector outward = hd_cross(along, normal);
        double length = hd_length(outward);
        if (length < thickness / 16) continue;
        hd_cut cut =
            hd_cut_through(cover.corners[i], hd_scale(outward, copysign(1, facing) / length));
        hd_side side = hd_side_of(tile, cut, thickness);
        if (side == HD_FRONT) return HD_FRONT;
        if (side == HD_ACROSS) {
            found = HD_ACROSS;
            *edge = cut;
        }
    }
    return found;
}

// Cuts a tile in two, and deals the covers from `tile.source` on to the halves.
static hd_status halve_tile(faceting *work, hd_piece tile, hd_outline outline, hd_cut edge) {
    const hd_allocator *allocator = &work->solid->allocator;
    hd_indices *covers = &work->covers;
    uint32_t behind = tile.source;
    work->ahead.count = 0;
    for (uint32_t i = tile.source; i < covers->count; i++) {
        uint32_t cover = covers->items[i];
        hd_side side =
            hd_side_of(hd_outline_at(&work->solid->polygons, cover), edge, work->thickness);
        if (side != HD_FRONT) covers->items[behind++] = cover;
        if (side != HD_BACK) HD_TRY(HD_APPEND(allocator, work->ahead, cover));
    }
    HD_TRY(spend(work, 1 + (covers->count - tile.source) / 16));
    covers->count = behind;
    for (uint32_t i = 0; i < work->ahead.count; i++) {
        HD_TRY(HD_APPEND(allocator, *covers, work->ahead.items[i]));
    }
    hd_loop front, back;
    hd_loop_split(outline, edge, work->thickness, &front, &back);
    HD_TRY(hd_pieces_add(allocator, &work->tiles, tile, hd_outline_of(&back)));
    tile.source = behind;
    return hd_pieces_add(allocator, &work->tiles, tile, hd_outline_of(&front));
}

// Settles the last tile as covered or open, or else halves it.
static hd_status settle_tile(faceting *work) {
    const hd_pieces *polygons = &work->solid->polygons;
    hd_indices *covers = &work->covers;
    hd_loop loop;
    hd_piece tile = hd_pieces_pop(&work->tiles, &loop);
    const hd_piece *cover = NULL;
    while (!cover && covers->count > tile.source) {
        // Taking them at random keeps the halves even.
        uint32_t place = tile.source + hd_rng_below(&work->rng, covers->count - tile.source);
        hd_cut edge = tile.plane;
        hd_side side =
            against(hd_outline_of(&loop), tile.plane.normal,
                    hd_outline_at(polygons, covers->items[place]), work->thickness, &edge);
        if (side == HD_ACROSS) return halve_tile(work, tile, hd_outline_of(&loop), edge);
        if (side == HD_BACK) cover = &polygons->list.items[covers->items[place]];
        covers->items[place] = covers->items[--covers->count];
    }
    covers->count = tile.source;
    if (!(work->wanted & (cover ? HD_FACETS_COVERED : HD_FACETS_OPEN))) return HD_OK;
    tile.source = cover ? cover->source : HD_NONE;
    return part_by_leaves(work, tile, hd_outline_of(&loop));
}

// The part of a node's plane that lies in its cell. False if there is none.
static bool section_of(const hd_solid *solid, uint32_t index, double rounding, hd_loop *loop) {
    const hd_solid_node *nodes = solid->nodes.items;
    hd_loop_cover(loop, nodes[index].plane, solid->region);
    for (; nodes[index].parent != HD_NONE; index = nodes[index].parent) {
        const hd_solid_node *parent = &nodes[nodes[index].parent];
        hd_cut wall = parent->children[0] == index ? hd_cut_reversed(parent->plane) : parent->plane;
        if (!hd_loop_clip(loop, wall, rounding)) return false;
    }
    for (int side = 0; side < 6; side++) {
        if (!hd_loop_clip(loop, hd_extent_side(solid->region, side), rounding)) return false;
    }
    return true;
}

static hd_status facet_node(faceting *work, uint32_t node, double rounding) {
    const hd_solid *solid = work->solid;
    hd_loop section;
    if (!section_of(solid, node, rounding, &section)) return HD_OK;
    hd_piece tile = {.plane = solid->nodes.items[node].plane, .source = HD_NONE, .node = node};
    if (!work->by_node.first) return part_by_leaves(work, tile, hd_outline_of(&section));
    for (uint32_t i = work->by_node.first[node]; i < work->by_node.first[node + 1]; i++) {
        HD_TRY(HD_APPEND(&solid->allocator, work->covers, work->by_node.order[i]));
    }
    tile.source = 0;
    HD_TRY(hd_pieces_add(&solid->allocator, &work->tiles, tile, hd_outline_of(&section)));
    while (work->tiles.list.count > 0) HD_TRY(settle_tile(work));
    return HD_OK;
}

static hd_status facet_nodes(faceting *work) {
    const hd_solid *solid = work->solid;
    const hd_pieces *polygons = &solid->polygons;
    double rounding = work->thickness = ROUNDING * hd_extent_diagonal(solid->region);
    if (work->wanted & (HD_FACETS_OPEN | HD_FACETS_COVERED)) {
        work->thickness = solid->thickness;
        const uint32_t *nodes = polygons->list.count ? &polygons->list.items->node : NULL;
        HD_TRY(hd_group_by(&solid->allocator, nodes, sizeof(hd_piece), polygons->list.count,
                           solid->nodes.count, &work->by_node));
    }
    for (uint32_t node = 0; node < solid->nodes.count; node++) {
        HD_TRY(facet_node(work, node, rounding));
    }
    return HD_OK;
}

hd_status hd_solid_facets(const hd_solid *solid, unsigned wanted, hd_pieces *facets,
                          hd_error *error) {
    uint64_t parts = (uint64_t)solid->nodes.count + solid->polygons.list.count;
    faceting work = {solid, wanted, .facets = facets, .allowance = MOST_GROWTH * parts,
                     .error = error};
    hd_status status = facet_nodes(&work);
    const hd_allocator *allocator = &solid->allocator;
    hd_pieces_release(allocator, &work.stack);
    hd_pieces_release(allocator, &work.fronts);
    hd_pieces_release(allocator, &work.both);
    hd_pieces_release(allocator, &work.tiles);
    hd_release(allocator, work.covers.items);
    hd_release(allocator, work.ahead.items);
    hd_groups_release(allocator, &work.by_node);
    return status;
}

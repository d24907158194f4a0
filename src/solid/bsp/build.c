// The tree grows depth first, from a stack of the cells that are still to be divided. Their
// polygons and their faces lie on two more stacks, in the same order.
#include "solid/bsp/build.h"

#include "base/buckets.h"
#include "solid/bsp/portals.h"

enum {
    DEFAULT_CANDIDATES = 6,
    MOST_CANDIDATES = 256,
    // Real models grow to between 2 and 10 parts a triangle. The rest is for cells near leaks.
    DEFAULT_GROWTH = 64,
    DEFAULT_SPARE_PARTS = 500000
};

#define MOST_SPLIT_COST 1e6

// A cell that is still to be divided.
typedef struct pending {
    uint32_t first_polygon, first_face;
    uint32_t parent;
    uint32_t depth;
    int side;  // of the parent
    int fence; // the next of the plan's fences to cut along, if it has that many
} pending;

typedef struct growth {
    hd_solid *solid;
    const hd_bsp_plan *plan;
    hd_fragments *polygons;
    hd_fragments faces, polygon_sides[3], face_sides[3];
    hd_aabb bounds;
    uint32_t most_parts;
    pending stack[HD_MAX_SOLID_DEPTH + 2];
    int top;
    hd_rng rng;
} growth;

hd_status hd_solid_options_check(const hd_solid_options *given, hd_solid_options *options) {
    *options = given ? *given : (hd_solid_options){0};
    hd_error *error = options->error;
    if ((unsigned)options->layout > HD_POLYGONS_IN_LEAVES) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "layout is %d; expected an hd_solid_layout",
                       (int)options->layout);
    }
    if (!(options->thickness >= 0) || !isfinite(options->thickness)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "thickness is %g; expected a length, zero or more",
                       options->thickness);
    }
    if (!(options->split_cost >= 0 && options->split_cost <= MOST_SPLIT_COST)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "split_cost is %g; expected 0 to %g",
                       options->split_cost, MOST_SPLIT_COST);
    }
    if (options->candidates > MOST_CANDIDATES) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "candidates is %u; the limit is %d",
                       options->candidates, MOST_CANDIDATES);
    }
    if (options->max_parts > HD_MAX_SOLID_PARTS) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "max_parts is %u; the limit is %u",
                       options->max_parts, HD_MAX_SOLID_PARTS);
    }
    if (options->split_cost == 0) options->split_cost = 1;
    if (options->candidates == 0) options->candidates = DEFAULT_CANDIDATES;
    return HD_OK;
}

static uint32_t most_parts(const hd_solid_options *options, uint32_t polygons) {
    if (options->max_parts > 0) return options->max_parts;
    uint64_t parts = (uint64_t)polygons * DEFAULT_GROWTH + DEFAULT_SPARE_PARTS;
    return parts < HD_MAX_SOLID_PARTS ? (uint32_t)parts : HD_MAX_SOLID_PARTS;
}

static hd_status outgrown(const hd_solid_options *options, uint32_t limit) {
    return HD_FAIL(options->error, HD_ERROR_LIMIT,
                   "the tree outgrew its limit of %u nodes or polygons; the mesh crosses itself "
                   "too often, so simplify it",
                   limit);
}

static void link(hd_solid *solid, uint32_t parent, int side, uint32_t child) {
    if (parent != HD_NONE) solid->nodes.items[parent].children[side] = child;
}

// Undoes the last nodes for as long as each only parts two leaves that are alike.
static void merge_leaves(hd_solid *solid) {
    while (solid->nodes.count > 0 && solid->leaves.count > 1) {
        uint32_t index = solid->nodes.count - 1, first = solid->leaves.count - 2;
        const hd_solid_node *node = &solid->nodes.items[index];
        hd_solid_leaf_data *pair = &solid->leaves.items[first];
        const hd_fragments *polygons = &solid->polygons;
        if (node->children[0] != (HD_SOLID_LEAF | first) || pair[0].solid != pair[1].solid ||
            (polygons->list.count > 0 &&
             polygons->list.items[polygons->list.count - 1].node == index)) {
            return;
        }
        double volume = pair[0].volume + pair[1].volume;
        if (volume > 0) {
            pair->centre = hd_lerp(pair[0].centre, pair[1].centre, pair[1].volume / volume);
        }
        pair->volume = volume;
        pair->outer = pair[0].outer || pair[1].outer;
        uint32_t parent = node->parent;
        int side = parent != HD_NONE && solid->nodes.items[parent].children[0] != index;
        link(solid, parent, side, HD_SOLID_LEAF | first);
        solid->nodes.count--;
        solid->leaves.count--;
    }
}

static hd_status add_leaf(growth *growing, const pending *work, const hd_cell *cell, bool inside) {
    hd_solid *solid = growing->solid;
    link(solid, work->parent, work->side, HD_SOLID_LEAF | solid->leaves.count);
    hd_solid_leaf_data leaf = {cell->centre, cell->volume, .solid = inside, .outer = cell->outer};
    HD_TRY(HD_APPEND(&solid->allocator, solid->leaves, leaf));
    hd_fragments_keep(&growing->faces, work->first_face);
    merge_leaves(solid);
    return HD_OK;
}

static hd_status push_side(growth *growing, pending child) {
    const hd_allocator *allocator = &growing->solid->allocator;
    hd_plane_side side = child.side ? HD_BACK : HD_FRONT;
    child.first_polygon = growing->polygons->list.count;
    child.first_face = growing->faces.list.count;
    growing->stack[growing->top++] = child;
    HD_TRY(hd_fragments_add_all(allocator, growing->polygons, &growing->polygon_sides[side]));
    return hd_fragments_add_all(allocator, &growing->faces, &growing->face_sides[side]);
}

static hd_status add_node(growth *growing, const pending *work, hd_plane cut) {
    hd_solid *solid = growing->solid;
    const hd_allocator *allocator = &solid->allocator;
    if (work->depth == HD_MAX_SOLID_DEPTH) {
        return HD_FAIL(growing->plan->options.error, HD_ERROR_LIMIT,
                       "the tree outgrew its limit of %d levels; simplify the mesh",
                       HD_MAX_SOLID_DEPTH);
    }
    uint32_t index = solid->nodes.count;
    link(solid, work->parent, work->side, index);
    HD_TRY(
        HD_APPEND(allocator, solid->nodes, (hd_solid_node){.plane = cut, .parent = work->parent}));
    HD_TRY(hd_fragments_split(allocator, growing->polygons, work->first_polygon, cut,
                              solid->thickness, growing->polygon_sides));
    HD_TRY(hd_cell_split(allocator, &growing->faces, work->first_face, cut, growing->face_sides));
    hd_fragments_keep(growing->polygons, work->first_polygon);
    hd_fragments_keep(&growing->faces, work->first_face);

    hd_fragments *own = &growing->polygon_sides[HD_ON];
    for (uint32_t i = 0; i < own->list.count; i++) own->list.items[i].node = index;
    HD_TRY(hd_fragments_add_all(allocator, &solid->polygons, own));
    pending child = {.parent = index, .depth = work->depth + 1, .side = 1};
    child.fence = work->fence + 1;
    HD_TRY(push_side(growing, child));
    child.side = 0;
    child.fence = growing->plan->fence_count;
    return push_side(growing, child);
}

static hd_status divide(growth *growing, const pending *work) {
    const hd_bsp_plan *plan = growing->plan;
    if (work->fence < plan->fence_count) {
        return add_node(growing, work, plan->fences[work->fence]);
    }
    if (work->first_polygon < growing->polygons->list.count) {
        return add_node(growing, work,
                        hd_choose_splitter(growing->polygons, work->first_polygon,
                                           growing->solid->thickness, &plan->options, work->depth,
                                           &growing->rng));
    }
    hd_cell cell = hd_cell_measure(&growing->faces, work->first_face);
    hd_cell_verdict verdict =
        cell.outer || cell.corners.count == 0 ? HD_CELL_EMPTY : plan->judge(plan->context, &cell);
    if (verdict == HD_CELL_TOO_COSTLY) {
        return HD_FAIL(plan->options.error, HD_ERROR_LIMIT,
                       "finding the inside passed its limit of work; the mesh has too many long "
                       "triangles that overlap, so simplify it");
    }
    if (verdict != HD_CELL_MIXED || work->depth == HD_MAX_SOLID_DEPTH) {
        return add_leaf(growing, work, &cell, verdict == HD_CELL_SOLID);
    }
    hd_vector axis = hd_axis_vector(hd_longest_axis(hd_aabb_half(cell.bounds)), 1);
    return add_node(growing, work, hd_plane_through(hd_aabb_centre(cell.bounds), axis));
}

static hd_status grow(growth *growing) {
    hd_solid *solid = growing->solid;
    hd_vector half = hd_aabb_half(growing->bounds);
    double margin = hd_length(half) / 8 + 16 * solid->thickness;
    solid->region = hd_aabb_grown(growing->bounds, hd_splat(margin));
    HD_TRY(hd_cell_add_box(&solid->allocator, &growing->faces, solid->region));
    growing->stack[growing->top++] = (pending){.parent = HD_NONE};
    while (growing->top > 0) {
        pending work = growing->stack[--growing->top];
        HD_TRY(divide(growing, &work));
        if (solid->nodes.count > growing->most_parts ||
            solid->polygons.list.count + growing->polygons->list.count > growing->most_parts) {
            return outgrown(&growing->plan->options, growing->most_parts);
        }
    }
    return HD_OK;
}

hd_status hd_bsp_grow(hd_solid *solid, hd_fragments *polygons, const hd_bsp_plan *plan) {
    growth growing = {.solid = solid,
                      .plan = plan,
                      .polygons = polygons,
                      .most_parts = most_parts(&plan->options, polygons->list.count)};
    if (polygons->list.count > 0) growing.bounds = hd_fragments_bounds(polygons, 0);
    hd_status status = grow(&growing);
    hd_fragments_release(&solid->allocator, &growing.faces);
    for (int side = 0; side < 3; side++) {
        hd_fragments_release(&solid->allocator, &growing.polygon_sides[side]);
        hd_fragments_release(&solid->allocator, &growing.face_sides[side]);
    }
    return status;
}

static hd_status cut_to_leaves(hd_solid *solid, const hd_solid_options *options,
                               hd_fragments *stack, hd_fragments *parts, hd_buckets *by_leaf) {
    hd_fragments *polygons = &solid->polygons;
    uint32_t limit = most_parts(options, polygons->list.count);
    for (uint32_t i = 0; i < polygons->list.count; i++) {
        HD_TRY(hd_push_to_leaves(solid, polygons->list.items[i], hd_contour_at(polygons, i), 0,
                                 solid->thickness, stack, parts));
        if (parts->list.count > limit) return outgrown(options, limit);
    }
    if (parts->list.count == 0) return HD_OK;
    HD_TRY(hd_bucket_sort(&solid->allocator, parts->list.items->leaves, sizeof(hd_fragment),
                          parts->list.count, solid->leaves.count, by_leaf));
    hd_fragments_keep(polygons, 0);
    for (uint32_t i = 0; i < parts->list.count; i++) {
        uint32_t part = by_leaf->order[i];
        HD_TRY(hd_fragments_add(&solid->allocator, polygons, parts->list.items[part],
                                hd_contour_at(parts, part)));
    }
    return HD_OK;
}

hd_status hd_bsp_finish(hd_solid *solid, const hd_solid_options *options) {
    solid->layout = options->layout;
    if (solid->layout == HD_POLYGONS_IN_LEAVES) {
        hd_fragments stack = {0}, parts = {0};
        hd_buckets by_leaf = {0};
        hd_status status = cut_to_leaves(solid, options, &stack, &parts, &by_leaf);
        hd_fragments_release(&solid->allocator, &stack);
        hd_fragments_release(&solid->allocator, &parts);
        hd_buckets_release(&solid->allocator, &by_leaf);
        HD_TRY(status);
    }
    hd_solid_index(solid);
    return HD_OK;
}

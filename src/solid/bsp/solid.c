// A solid's life, and what can be read straight from it.
#include "solid/bsp/solid.h"

hd_status hd_solid_start(const hd_allocator *allocator, hd_solid **solid) {
    *solid = HD_NEW_ZEROED(allocator, hd_solid, 1);
    if (!*solid) return HD_ERROR_MEMORY;
    (*solid)->allocator = *allocator;
    return HD_OK;
}

void hd_solid_destroy(hd_solid *solid) {
    if (!solid) return;
    hd_allocator allocator = solid->allocator;
    hd_release(&allocator, solid->nodes.items);
    hd_release(&allocator, solid->leaves.items);
    hd_pieces_release(&allocator, &solid->polygons);
    hd_release(&allocator, solid);
}

static hd_extent extent_of_run(const hd_solid *solid, hd_run run) {
    hd_extent extent = hd_no_extent();
    for (uint32_t i = run.first; i < run.first + run.count; i++) {
        hd_outline outline = hd_outline_at(&solid->polygons, i);
        extent = hd_extent_join(extent, hd_extent_of(outline.corners, outline.count));
    }
    return extent;
}

void hd_solid_index(hd_solid *solid) {
    for (uint32_t i = 0; i < solid->polygons.list.count; i++) {
        const hd_piece *piece = &solid->polygons.list.items[i];
        hd_run *run = solid->layout == HD_POLYGONS_IN_LEAVES
                          ? &solid->leaves.items[piece->leaves[0]].polygons
                          : &solid->nodes.items[piece->node].polygons;
        if (run->count++ == 0) run->first = i;
    }
    for (uint32_t i = solid->nodes.count; i-- > 0;) {
        hd_solid_node *node = &solid->nodes.items[i];
        node->extent = extent_of_run(solid, node->polygons);
        for (int side = 0; side < 2; side++) {
            uint32_t child = node->children[side], index = child & ~HD_SOLID_LEAF;
            hd_extent below = child & HD_SOLID_LEAF
                                  ? extent_of_run(solid, solid->leaves.items[index].polygons)
                                  : solid->nodes.items[index].extent;
            node->extent = hd_extent_join(node->extent, below);
        }
    }
}

static uint32_t depth_of(const hd_solid *solid) {
    // In preorder, a node's parent is on the way down to the node before it.
    uint32_t way[HD_MAX_SOLID_DEPTH], depth = 0, deepest = 0;
    for (uint32_t i = 0; i < solid->nodes.count; i++) {
        while (depth > 0 && way[depth - 1] != solid->nodes.items[i].parent) depth--;
        way[depth++] = i;
        if (depth > deepest) deepest = depth;
    }
    return deepest;
}

hd_solid_info hd_solid_describe(const hd_solid *solid) {
    hd_solid_info info = {.nodes = solid->nodes.count,
                          .leaves = solid->leaves.count,
                          .polygons = solid->polygons.list.count,
                          .triangles = solid->triangle_count,
                          .depth = depth_of(solid),
                          .layout = solid->layout,
                          .thickness = solid->thickness};
    for (uint32_t i = 0; i < solid->leaves.count; i++) {
        if (solid->leaves.items[i].solid) info.volume += solid->leaves.items[i].volume;
    }
    if (info.polygons > 0) {
        hd_vector_store(hd_add(solid->origin, solid->nodes.items[0].extent.low), info.bounds.min);
        hd_vector_store(hd_add(solid->origin, solid->nodes.items[0].extent.high), info.bounds.max);
    }
    return info;
}

hd_polygon hd_solid_export(const hd_solid *solid, const hd_piece *piece, hd_outline outline,
                           double *corners) {
    for (uint32_t i = 0; i < outline.count; i++) {
        hd_vector_store(hd_add(solid->origin, outline.corners[i]), corners + 3 * i);
    }
    hd_polygon polygon = {.corners = corners,
                          .corner_count = outline.count,
                          .triangle = piece->source,
                          .see_through = piece->see_through};
    hd_vector_store(piece->plane.normal, polygon.normal);
    return polygon;
}

void hd_solid_tell(const hd_solid *solid, const hd_piece *piece, hd_outline outline,
                   hd_polygon_visitor *visit, void *context) {
    double corners[3 * HD_MOST_CORNERS];
    hd_polygon polygon = hd_solid_export(solid, piece, outline, corners);
    visit(context, &polygon);
}

static void visit_run(const hd_solid *solid, hd_run run, hd_polygon_visitor *visit, void *context) {
    const hd_pieces *polygons = &solid->polygons;
    for (uint32_t i = run.first; i < run.first + run.count; i++) {
        hd_solid_tell(solid, &polygons->list.items[i], hd_outline_at(polygons, i), visit, context);
    }
}

void hd_solid_visit(const hd_solid *solid, hd_polygon_visitor *visit, void *context) {
    visit_run(solid, (hd_run){0, solid->polygons.list.count}, visit, context);
}

void hd_solid_visit_leaf(const hd_solid *solid, uint32_t leaf, hd_polygon_visitor *visit,
                         void *context) {
    if (leaf >= solid->leaves.count) return;
    visit_run(solid, solid->leaves.items[leaf].polygons, visit, context);
}

uint32_t hd_solid_locate(const hd_solid *solid, hd_vector point) {
    uint32_t child = hd_solid_root(solid);
    while (!(child & HD_SOLID_LEAF)) {
        const hd_solid_node *node = &solid->nodes.items[child];
        child = node->children[hd_height(node->plane, point) < 0];
    }
    return child & ~HD_SOLID_LEAF;
}

uint32_t hd_solid_leaf_at(const hd_solid *solid, const double point[3]) {
    return hd_solid_locate(solid, hd_sub(hd_vector_of(point), solid->origin));
}

hd_leaf hd_solid_leaf(const hd_solid *solid, uint32_t leaf) {
    if (leaf >= solid->leaves.count) return (hd_leaf){0};
    const hd_solid_leaf_data *data = &solid->leaves.items[leaf];
    hd_leaf described = {.solid = data->solid, .outer = data->outer, .volume = data->volume};
    hd_vector_store(hd_add(solid->origin, data->centre), described.centre);
    return described;
}

bool hd_solid_contains(const hd_solid *solid, const double point[3]) {
    hd_vector own = hd_sub(hd_vector_of(point), solid->origin);
    return hd_extents_touch((hd_extent){own, own}, solid->region) &&
           solid->leaves.items[hd_solid_locate(solid, own)].solid;
}

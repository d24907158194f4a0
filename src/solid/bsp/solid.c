// A solid's life, and what can be read straight from it.
#include "solid/bsp/solid.h"

#include "base/float_state.h"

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
    hd_fragments_release(&allocator, &solid->polygons);
    hd_release(&allocator, solid);
}

static hd_aabb bounds_of_range(const hd_solid *solid, hd_polygon_range run) {
    hd_aabb bounds = hd_aabb_empty();
    for (uint32_t i = run.first; i < run.first + run.count; i++) {
        hd_contour contour = hd_contour_at(&solid->polygons, i);
        bounds = hd_aabb_union(bounds, hd_aabb_of(contour.corners, contour.count));
    }
    return bounds;
}

void hd_solid_index(hd_solid *solid) {
    for (uint32_t i = 0; i < solid->polygons.list.count; i++) {
        const hd_fragment *fragment = &solid->polygons.list.items[i];
        hd_polygon_range *run = solid->layout == HD_POLYGONS_IN_LEAVES
                                    ? &solid->leaves.items[fragment->leaves[0]].polygons
                                    : &solid->nodes.items[fragment->node].polygons;
        if (run->count++ == 0) run->first = i;
    }
    for (uint32_t i = solid->nodes.count; i-- > 0;) {
        hd_solid_node *node = &solid->nodes.items[i];
        node->bounds = bounds_of_range(solid, node->polygons);
        for (int side = 0; side < 2; side++) {
            uint32_t child = node->children[side], index = child & ~HD_SOLID_LEAF;
            hd_aabb below = child & HD_SOLID_LEAF
                                ? bounds_of_range(solid, solid->leaves.items[index].polygons)
                                : solid->nodes.items[index].bounds;
            node->bounds = hd_aabb_union(node->bounds, below);
        }
    }
}

static uint32_t depth_of(const hd_solid *solid) {
    // In preorder, a node's parent is on the way down to the node before it.
    uint32_t way[HD_MAX_SOLID_DEPTH], depth = 0, deepest = 0;
    for (uint32_t i = 0; i < solid->nodes.count; i++) {
        while (depth > 0 && way[depth - 1] != solid->nodes.items[i].parent) depth--;
        way[depth++] = i;
        deepest = hd_maxu(deepest, depth);
    }
    return deepest;
}

static void describe(const hd_solid *solid, hd_solid_info *info) {
    *info = (hd_solid_info){.nodes = solid->nodes.count,
                            .leaves = solid->leaves.count,
                            .polygons = solid->polygons.list.count,
                            .triangles = solid->triangle_count,
                            .depth = depth_of(solid),
                            .layout = solid->layout,
                            .thickness = solid->thickness};
    for (uint32_t i = 0; i < solid->leaves.count; i++) {
        if (solid->leaves.items[i].solid) info->volume += solid->leaves.items[i].volume;
    }
    if (info->polygons > 0) {
        hd_vector_store(hd_add(solid->origin, solid->nodes.items[0].bounds.min), info->bounds.min);
        hd_vector_store(hd_add(solid->origin, solid->nodes.items[0].bounds.max), info->bounds.max);
    }
}

hd_solid_info hd_solid_describe(const hd_solid *solid) {
    hd_solid_info info;
    hd_float_state host = hd_float_enter();
    describe(solid, &info);
    // The copy is volatile so that all the arithmetic is done before the state is put back.
    volatile hd_solid_info result = info;
    hd_float_leave(host, HD_OK);
    return result;
}

hd_polygon hd_solid_export(const hd_solid *solid, const hd_fragment *fragment, hd_contour contour,
                           double *corners) {
    for (uint32_t i = 0; i < contour.count; i++) {
        hd_vector_store(hd_add(solid->origin, contour.corners[i]), corners + 3 * i);
    }
    hd_polygon polygon = {.corners = corners,
                          .corner_count = contour.count,
                          .triangle = fragment->source,
                          .see_through = fragment->see_through};
    hd_vector_store(fragment->plane.normal, polygon.normal);
    return polygon;
}

void hd_solid_visit_fragment(const hd_solid *solid, const hd_fragment *fragment, hd_contour contour,
                             hd_polygon_visitor *visit, void *context) {
    double corners[3 * HD_MOST_CORNERS];
    hd_polygon polygon = hd_solid_export(solid, fragment, contour, corners);
    visit(context, &polygon);
}

static void visit_range(const hd_solid *solid, hd_polygon_range run, hd_polygon_visitor *visit,
                        void *context) {
    hd_float_state host = hd_float_enter();
    const hd_fragments *polygons = &solid->polygons;
    for (uint32_t i = run.first; i < run.first + run.count; i++) {
        hd_solid_visit_fragment(solid, &polygons->list.items[i], hd_contour_at(polygons, i), visit,
                                context);
    }
    hd_float_leave(host, HD_OK);
}

void hd_solid_visit(const hd_solid *solid, hd_polygon_visitor *visit, void *context) {
    visit_range(solid, (hd_polygon_range){0, solid->polygons.list.count}, visit, context);
}

void hd_solid_visit_leaf(const hd_solid *solid, uint32_t leaf, hd_polygon_visitor *visit,
                         void *context) {
    if (leaf >= solid->leaves.count) return;
    visit_range(solid, solid->leaves.items[leaf].polygons, visit, context);
}

uint32_t hd_solid_locate(const hd_solid *solid, hd_vector point) {
    uint32_t child = hd_solid_root(solid);
    while (!(child & HD_SOLID_LEAF)) {
        const hd_solid_node *node = &solid->nodes.items[child];
        child = node->children[hd_plane_distance(node->plane, point) < 0];
    }
    return child & ~HD_SOLID_LEAF;
}

uint32_t hd_solid_leaf_at(const hd_solid *solid, const double point[3]) {
    hd_float_state host = hd_float_enter();
    volatile uint32_t leaf = hd_solid_locate(solid, hd_sub(hd_vector_of(point), solid->origin));
    hd_float_leave(host, HD_OK);
    return leaf;
}

hd_leaf hd_solid_leaf(const hd_solid *solid, uint32_t leaf) {
    if (leaf >= solid->leaves.count) return (hd_leaf){0};
    hd_float_state host = hd_float_enter();
    const hd_solid_leaf_data *data = &solid->leaves.items[leaf];
    hd_leaf described = {.solid = data->solid, .outer = data->outer, .volume = data->volume};
    hd_vector_store(hd_add(solid->origin, data->centre), described.centre);
    volatile hd_leaf result = described;
    hd_float_leave(host, HD_OK);
    return result;
}

bool hd_solid_contains(const hd_solid *solid, const double point[3]) {
    hd_float_state host = hd_float_enter();
    hd_vector own = hd_sub(hd_vector_of(point), solid->origin);
    volatile bool inside = hd_aabbs_touch(hd_aabb_at(own), solid->region) &&
                           solid->leaves.items[hd_solid_locate(solid, own)].solid;
    hd_float_leave(host, HD_OK);
    return inside;
}

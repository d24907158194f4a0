// In Simple 3D Buildings an outline has its building's greatest height, and is not drawn if parts
// lie within it. A tower on a podium, or an arch between two wings, would otherwise hide its air.
#include "scene/buildings/footprints.h"

#include <cpl_quad_tree.h>
#include <math.h>

#define PASSAGE_STEP 1.0 // Metres between the points at which a passage is tried.
#define MAX_PASSAGE_STEPS 1000

hd_status hd_partition_footprint(const footprint_set *set, const footprint *building,
                                 piece_list *pieces) {
    const double *points = set->points.items + 2 * building->first_point;
    const uint32_t *rings = set->ring_sizes.items + building->first_ring;
    pieces->points.count = pieces->sizes.count = 0;
    for (size_t part = 0; part < building->part_count; part++) {
        uint32_t ring_count = set->part_sizes.items[building->first_part + part];
        hd_status status = hd_convex_partition(points, rings, ring_count, pieces);
        if (status == HD_ERROR_MEMORY) return OUT_OF_MEMORY(set->load->error);
        if (status != HD_OK)
            return FAIL(
                set->load->error, status,
                "%s: feature %u cannot be cut into convex pieces; mend it with ogr2ogr -makevalid",
                set->path, building->feature);
        for (uint32_t i = 0; i < ring_count; i++) points += 2 * (size_t)*rings++;
    }
    return HD_OK;
}

static CPLRectObj bounds_of(const double *points, size_t count) {
    CPLRectObj bounds = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (const double *at = points; at < points + 2 * count; at += 2)
        bounds = (CPLRectObj){fmin(bounds.minx, at[0]), fmin(bounds.miny, at[1]),
                              fmax(bounds.maxx, at[0]), fmax(bounds.maxy, at[1])};
    return bounds;
}

static bool encloses(const footprint_set *set, const footprint *building, double x, double y) {
    const double *points = set->points.items + 2 * building->first_point;
    bool inside = false;
    for (size_t i = 0; i < building->ring_count; i++) {
        uint32_t size = set->ring_sizes.items[building->first_ring + i];
        inside ^= hd_ring_encloses(points, size, x, y);
        points += 2 * (size_t)size;
    }
    return inside;
}

static void open_footprints_at(const footprint_set *set, CPLQuadTree *tree, double x, double y,
                               openness cause) {
    int count = 0;
    void **found = CPLQuadTreeSearch(tree, &(CPLRectObj){x, y, x, y}, &count);
    for (int i = 0; i < count; i++) {
        footprint *building = found[i];
        if (building->shape.open == SOLID && !(cause == HAS_PARTS && building->tags.is_part) &&
            encloses(set, building, x, y))
            building->shape.open = cause;
    }
    VSIFree(found);
}

// The middle of each convex piece is well inside the part, clear of the walls that it shares with
// the buildings next door.
static hd_status open_outlines_of(const footprint_set *set, CPLQuadTree *tree,
                                  const footprint *part, piece_list *pieces) {
    TRY(hd_partition_footprint(set, part, pieces));
    const double *corner = pieces->points.items;
    for (size_t i = 0; i < pieces->sizes.count; i++) {
        double x = 0, y = 0, size = pieces->sizes.items[i];
        for (uint32_t k = 0; k < pieces->sizes.items[i]; k++, corner += 2)
            x += corner[0] / size, y += corner[1] / size;
        open_footprints_at(set, tree, x, y, HAS_PARTS);
    }
    return HD_OK;
}

static void open_footprints_along(const footprint_set *set, CPLQuadTree *tree,
                                  const footprint *passage) {
    const double *from = set->points.items + 2 * passage->first_point;
    for (size_t i = 1; i < passage->point_count; i++, from += 2) {
        double east = from[2] - from[0], north = from[3] - from[1];
        int steps = (int)fmin(ceil(hypot(east, north) / PASSAGE_STEP), MAX_PASSAGE_STEPS);
        for (int step = 0; step < steps; step++)
            open_footprints_at(set, tree, from[0] + east * (step + 0.5) / steps,
                               from[1] + north * (step + 0.5) / steps, HAS_PASSAGE);
    }
}

hd_status hd_open_overlapped_footprints(footprint_set *set) {
    size_t count = set->footprints.count, openers = 0;
    footprint *all = set->footprints.items;
    for (size_t i = 0; i < count; i++) openers += all[i].is_passage || all[i].tags.is_part;
    if (openers == 0) return HD_OK;

    CPLRectObj bounds = bounds_of(set->points.items, set->points.count / 2);
    CPLQuadTree *tree = CPLQuadTreeCreate(&bounds, NULL);
    CPLQuadTreeSetMaxDepth(tree, CPLQuadTreeGetAdvisedMaxDepth((int)count));
    for (footprint *each = all; each < all + count; each++) {
        // A part that starts well above the ground stands over any passage.
        if (each->is_passage || (each->tags.is_part && each->shape.solid_bottom > 0)) continue;
        bounds = bounds_of(set->points.items + 2 * each->first_point, each->point_count);
        CPLQuadTreeInsertWithBounds(tree, each, &bounds);
    }
    piece_list pieces = {0};
    hd_status status = HD_OK;
    for (const footprint *each = all; each < all + count && status == HD_OK; each++) {
        if (each->is_passage)
            open_footprints_along(set, tree, each);
        else if (each->tags.is_part)
            status = open_outlines_of(set, tree, each, &pieces);
    }
    free(pieces.points.items);
    free(pieces.sizes.items);
    CPLQuadTreeDestroy(tree);
    return status;
}

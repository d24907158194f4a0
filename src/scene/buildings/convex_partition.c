// GEOS triangulates the polygon. Triangles then join across every diagonal that no
// corner needs, as in Hertel and Mehlhorn, "Fast triangulation of simple polygons" (1983).
#include "scene/buildings/convex_partition.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>
#include <math.h>

#define MAX_HALVINGS 8  // Of a polygon that the triangulator gets wrong.
#define MAX_FACES 10000 // That a ring may cut itself into.
#define AREA_ERROR 1e-9 // As a part of the area: triangles that miss by more are wrong.
#define NONE UINT32_MAX

// One side of a triangle, and later of a piece.
typedef struct edge {
    double from[2], to[2];
    uint32_t next, previous; // Round its piece. NONE once it is gone.
} edge;

typedef struct partition {
    GEOSContextHandle_t geos;
    LIST(edge) edges;
    piece_list *pieces;
} partition;

static double turn(const double a[2], const double b[2], const double c[2]) {
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

// Returns the triangle's area, or NaN on failure.
static double add_triangle(partition *cut, const GEOSGeometry *triangle) {
    const GEOSGeometry *ring = GEOSGetExteriorRing_r(cut->geos, triangle);
    const GEOSCoordSequence *corners = ring ? GEOSGeom_getCoordSeq_r(cut->geos, ring) : NULL;
    double p[3][2];
    for (unsigned i = 0; i < 3; i++)
        if (!corners || !GEOSCoordSeq_getXY_r(cut->geos, corners, i, &p[i][0], &p[i][1]))
            return NAN;
    double area = turn(p[0], p[1], p[2]) / 2;
    if (area == 0) return 0;
    if (!LIST_RESERVE(cut->edges, 3)) return NAN;
    uint32_t first = (uint32_t)cut->edges.count;
    for (uint32_t i = 0; i < 3; i++) {
        const double *from = p[area > 0 ? i : 2 - i], *to = p[area > 0 ? (i + 1) % 3 : (4 - i) % 3];
        cut->edges.items[cut->edges.count++] =
            (edge){{from[0], from[1]}, {to[0], to[1]}, first + (i + 1) % 3, first + (i + 2) % 3};
    }
    return fabs(area);
}

// An edge's ends in an order that its twin shares, after its length.
typedef struct edge_key {
    double numbers[5];
    uint32_t index;
} edge_key;

static int compare_lines(const edge_key *a, const edge_key *b) {
    for (int i = 0; i < 5; i++)
        if (a->numbers[i] != b->numbers[i]) return a->numbers[i] > b->numbers[i] ? -1 : 1;
    return 0;
}

static int longest_first(const void *left, const void *right) {
    const edge_key *a = left, *b = right;
    int order = compare_lines(a, b);
    return order ? order : (a->index > b->index) - (a->index < b->index);
}

static uint32_t count_corners(const edge *edges, uint32_t start) {
    uint32_t count = 1;
    for (uint32_t at = edges[start].next; at != start; at = edges[at].next) count++;
    return count;
}

// Joins the pieces on the two sides of a diagonal, if the result is convex.
static void try_join(edge *edges, uint32_t left, uint32_t right) {
    edge *a = &edges[left], *b = &edges[right];
    if (a->from[0] != b->to[0] || a->from[1] != b->to[1]) return;
    if (turn(edges[a->previous].from, a->from, edges[b->next].to) < 0 ||
        turn(edges[b->previous].from, b->from, edges[a->next].to) < 0 ||
        count_corners(edges, left) + count_corners(edges, right) - 2 > MAX_PIECE_CORNERS)
        return;
    edges[a->previous].next = b->next, edges[b->next].previous = a->previous;
    edges[b->previous].next = a->next, edges[a->next].previous = b->previous;
    a->next = b->next = NONE;
}

// The longest diagonals go first, which leaves broad pieces and short seams.
static bool join_triangles(partition *cut) {
    size_t count = cut->edges.count;
    edge_key *keys = malloc((count + 1) * sizeof *keys);
    if (!keys) return false;
    for (uint32_t i = 0; i < count; i++) {
        const edge *side = &cut->edges.items[i];
        bool forward = side->from[0] != side->to[0] ? side->from[0] < side->to[0]
                                                    : side->from[1] < side->to[1];
        const double *a = forward ? side->from : side->to, *b = forward ? side->to : side->from;
        keys[i] = (edge_key){{hypot(b[0] - a[0], b[1] - a[1]), a[0], a[1], b[0], b[1]}, i};
    }
    qsort(keys, count, sizeof *keys, longest_first);
    for (size_t i = 0; i + 1 < count; i++) {
        if (compare_lines(&keys[i], &keys[i + 1]) != 0) continue;
        try_join(cut->edges.items, keys[i].index, keys[i + 1].index);
        i++;
    }
    free(keys);
    return true;
}

static bool collect_pieces(partition *cut) {
    edge *edges = cut->edges.items;
    for (uint32_t start = 0; start < cut->edges.count; start++) {
        uint32_t size = 0;
        for (uint32_t at = start, next; (next = edges[at].next) != NONE; at = next, size++) {
            if (!LIST_PUSH(cut->pieces->points, edges[at].from[0]) ||
                !LIST_PUSH(cut->pieces->points, edges[at].from[1]))
                return false;
            edges[at].next = NONE;
        }
        if (size > 0 && !LIST_PUSH(cut->pieces->sizes, size)) return false;
    }
    return true;
}

// Fills `cut->edges`. False if the triangles do not cover the polygon.
static bool triangulate(partition *cut, const GEOSGeometry *polygon, double area) {
    GEOSGeometry *triangles = GEOSConstrainedDelaunayTriangulation_r(cut->geos, polygon);
    if (!triangles) return false;
    double covered = 0;
    cut->edges.count = 0;
    for (int i = 0, count = GEOSGetNumGeometries_r(cut->geos, triangles); i < count; i++)
        covered += add_triangle(cut, GEOSGetGeometryN_r(cut->geos, triangles, i));
    GEOSGeom_destroy_r(cut->geos, triangles);
    return fabs(covered - area) <= AREA_ERROR * area;
}

static hd_status cut_geometry(partition *cut, const GEOSGeometry *shape, int halvings);

// Courtyards that touch can defeat the triangulator. A cut through them leaves simpler polygons.
static hd_status cut_halves(partition *cut, const GEOSGeometry *polygon, int halvings) {
    double low[2], high[2];
    if (halvings == MAX_HALVINGS ||
        !GEOSGeom_getExtent_r(cut->geos, polygon, &low[0], &low[1], &high[0], &high[1]))
        return HD_ERROR_FORMAT;
    int axis = high[1] - low[1] > high[0] - low[0];
    for (int side = 0; side < 2; side++) {
        double from[2] = {low[0] - 1, low[1] - 1}, to[2] = {high[0] + 1, high[1] + 1};
        (side ? from : to)[axis] = (low[axis] + high[axis]) / 2;
        GEOSGeometry *window =
            GEOSGeom_createRectangle_r(cut->geos, from[0], from[1], to[0], to[1]);
        GEOSGeometry *half = window ? GEOSIntersection_r(cut->geos, polygon, window) : NULL;
        hd_status status = half ? cut_geometry(cut, half, halvings + 1) : HD_ERROR_FORMAT;
        GEOSGeom_destroy_r(cut->geos, half);
        GEOSGeom_destroy_r(cut->geos, window);
        TRY(status);
    }
    return HD_OK;
}

static hd_status cut_geometry(partition *cut, const GEOSGeometry *shape, int halvings) {
    double area = 0;
    if (!GEOSArea_r(cut->geos, shape, &area)) return HD_ERROR_FORMAT;
    if (area == 0) return HD_OK;
    if (GEOSGeomTypeId_r(cut->geos, shape) != GEOS_POLYGON) {
        for (int i = 0, count = GEOSGetNumGeometries_r(cut->geos, shape); i < count; i++)
            TRY(cut_geometry(cut, GEOSGetGeometryN_r(cut->geos, shape, i), halvings));
        return HD_OK;
    }
    if (!triangulate(cut, shape, area)) return cut_halves(cut, shape, halvings);
    return join_triangles(cut) && collect_pieces(cut) ? HD_OK : HD_ERROR_MEMORY;
}

bool hd_ring_encloses(const double *points, uint32_t size, double x, double y) {
    bool inside = false;
    for (uint32_t i = 0; i < size; i++) {
        const double *a = points + 2 * i, *b = points + 2 * ((i + 1) % size);
        if ((a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1]))
            inside = !inside;
    }
    return inside;
}

// Joins those of `faces` that lie inside a ring.
static GEOSGeometry *join_inner_faces(GEOSContextHandle_t geos, const GEOSGeometry *faces,
                                      const double *points, uint32_t size) {
    int count = GEOSGetNumGeometries_r(geos, faces);
    GEOSGeometry **inner =
        count >= 0 && count <= MAX_FACES ? calloc((size_t)count + 1, sizeof(GEOSGeometry *)) : NULL;
    if (!inner) return NULL;
    unsigned kept = 0;
    for (int i = 0; i < count; i++) {
        const GEOSGeometry *face = GEOSGetGeometryN_r(geos, faces, i);
        GEOSGeometry *probe = GEOSPointOnSurface_r(geos, face);
        double x, y;
        if (probe && GEOSGeomGetX_r(geos, probe, &x) == 1 && GEOSGeomGetY_r(geos, probe, &y) == 1 &&
            hd_ring_encloses(points, size, x, y)) {
            inner[kept] = GEOSGeom_clone_r(geos, face);
            kept += inner[kept] != NULL;
        }
        GEOSGeom_destroy_r(geos, probe);
    }
    GEOSGeometry *parts = GEOSGeom_createCollection_r(geos, GEOS_MULTIPOLYGON, inner, kept);
    GEOSGeometry *area = parts ? GEOSUnaryUnion_r(geos, parts) : NULL;
    GEOSGeom_destroy_r(geos, parts);
    free(inner);
    return area;
}

// The area inside one ring, mended if the ring crosses itself. Null on failure.
static GEOSGeometry *fill_ring(GEOSContextHandle_t geos, const double *points, uint32_t size) {
    if (size < 3) return GEOSGeom_createEmptyPolygon_r(geos);
    GEOSCoordSequence *corners = GEOSCoordSeq_create_r(geos, size + 1, 2);
    if (!corners) return NULL;
    for (uint32_t i = 0; i <= size; i++)
        GEOSCoordSeq_setXY_r(geos, corners, i, points[2 * (i % size)], points[2 * (i % size) + 1]);
    GEOSGeometry *ring = GEOSGeom_createLinearRing_r(geos, corners);
    GEOSGeometry *polygon = ring ? GEOSGeom_createPolygon_r(geos, ring, NULL, 0) : NULL;
    if (!polygon || GEOSisValid_r(geos, polygon) == 1) return polygon;
    // Not GEOSMakeValid(), which fills a gap that two spikes enclose.
    GEOSGeometry *lines = GEOSUnaryUnion_r(geos, GEOSGetExteriorRing_r(geos, polygon));
    GEOSGeometry *faces = lines ? GEOSPolygonize_r(geos, (const GEOSGeometry *[]){lines}, 1) : NULL;
    GEOSGeometry *area = faces ? join_inner_faces(geos, faces, points, size) : NULL;
    GEOSGeom_destroy_r(geos, faces);
    GEOSGeom_destroy_r(geos, lines);
    GEOSGeom_destroy_r(geos, polygon);
    return area;
}

// Courtyards are taken away one by one, so that they stay open even where they overlap.
static GEOSGeometry *make_shape(GEOSContextHandle_t geos, const double *points,
                                const uint32_t *ring_sizes, size_t ring_count) {
    GEOSGeometry *shape = fill_ring(geos, points, ring_sizes[0]);
    for (size_t i = 1; shape && i < ring_count; i++) {
        points += 2 * (size_t)ring_sizes[i - 1];
        GEOSGeometry *courtyard = fill_ring(geos, points, ring_sizes[i]);
        GEOSGeometry *rest = courtyard ? GEOSDifference_r(geos, shape, courtyard) : NULL;
        GEOSGeom_destroy_r(geos, courtyard);
        GEOSGeom_destroy_r(geos, shape);
        shape = rest;
    }
    return shape;
}

hd_status hd_convex_partition(const double *points, const uint32_t *ring_sizes, size_t ring_count,
                              piece_list *pieces) {
    partition cut = {.geos = GEOS_init_r(), .pieces = pieces};
    if (!cut.geos) return HD_ERROR_MEMORY;
    GEOSGeometry *shape = make_shape(cut.geos, points, ring_sizes, ring_count);
    hd_status status = shape ? cut_geometry(&cut, shape, 0) : HD_ERROR_FORMAT;
    GEOSGeom_destroy_r(cut.geos, shape);
    GEOS_finish_r(cut.geos);
    free(cut.edges.items);
    return status;
}

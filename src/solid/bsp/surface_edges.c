// What a mesh's edges tell: which triangles are flipped, and where the mesh is open.
#include "base/buckets.h"
#include "solid/bsp/surface.h"

// Edge 3 t + k runs from corner k of triangle t to the next.
typedef struct edge {
    uint32_t low, high; // its points
    bool rising;        // it runs from `low` to `high`
} edge;

// All edges, sorted so that those between the same two points are neighbours.
typedef struct edge_order {
    edge *edges;
    uint32_t *order;
    uint32_t count;
} edge_order;

static hd_status sort_edges(const hd_allocator *allocator, const hd_surface_mesh *surface,
                            edge_order *sorted) {
    uint32_t count = 3 * surface->triangles.count, points = surface->points.count;
    *sorted =
        (edge_order){HD_NEW(allocator, edge, count), HD_NEW(allocator, uint32_t, count), count};
    if (!sorted->edges || !sorted->order) return HD_ERROR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *corners = surface->triangles.items[i / 3].points;
        uint32_t from = corners[i % 3], to = corners[(i + 1) % 3];
        sorted->edges[i] = from < to ? (edge){from, to, true} : (edge){to, from, false};
    }
    hd_buckets by_high = {0}, by_low = {0};
    hd_status status =
        hd_bucket_sort(allocator, &sorted->edges->high, sizeof(edge), count, points, &by_high);
    if (status == HD_OK) {
        for (uint32_t i = 0; i < count; i++) sorted->order[i] = sorted->edges[by_high.order[i]].low;
        status = hd_bucket_sort(allocator, sorted->order, sizeof(uint32_t), count, points, &by_low);
    }
    for (uint32_t i = 0; status == HD_OK && i < count; i++) {
        sorted->order[i] = by_high.order[by_low.order[i]];
    }
    hd_buckets_release(allocator, &by_high);
    hd_buckets_release(allocator, &by_low);
    return status;
}

// Where the edges that join the same points as the one at `first` end.
static uint32_t end_of_run(const edge_order *sorted, uint32_t first) {
    edge same = sorted->edges[sorted->order[first]];
    uint32_t end = first + 1;
    while (end < sorted->count && sorted->edges[sorted->order[end]].low == same.low &&
           sorted->edges[sorted->order[end]].high == same.high) {
        end++;
    }
    return end;
}

typedef struct orienting {
    hd_surface_mesh *surface;
    edge_order sorted;
    uint32_t *partners; // by edge: the only other one like it, or HD_NONE
    uint32_t *queue;
    uint8_t *kinds;
    bool *flips;
} orienting;

// Kinds of opaque triangle, as bits.
enum {
    ONE_SIDED = 1,
    TWO_SIDED = 2,
    NEEDLE = 4
};

static unsigned kind_of(const hd_surface_mesh *surface, const hd_face *face) {
    if (face->see_through) return 0;
    if (hd_face_is_needle(surface, face)) return NEEDLE;
    return face->two_sided ? TWO_SIDED : ONE_SIDED;
}

// Pairs the unpaired edges in a run whose triangles are of these kinds, if there are just two.
static void pair_run(const orienting *work, uint32_t first, uint32_t end, unsigned kinds) {
    uint32_t pair[2] = {0, 0}, count = 0;
    for (uint32_t i = first; i < end; i++) {
        uint32_t index = work->sorted.order[i];
        if (work->partners[index] == HD_NONE && work->kinds[index / 3] & kinds)
            pair[count++ % 2] = index;
    }
    if (count != 2) return;
    work->partners[pair[0]] = pair[1];
    work->partners[pair[1]] = pair[0];
}

// Floods the component of triangle `seed` into the queue, and gives its size.
static uint32_t flood_component(const orienting *work, uint32_t seed, bool *closed) {
    hd_face *triangles = work->surface->triangles.items;
    uint32_t count = 0;
    work->queue[count++] = triangles[seed].component = seed;
    *closed = true;
    for (uint32_t i = 0; i < 3 * count; i++) {
        uint32_t own = 3 * work->queue[i / 3] + i % 3, twin = work->partners[own];
        *closed = *closed && twin != HD_NONE;
        if (twin == HD_NONE) triangles[own / 3].rim |= (uint8_t)(1U << own % 3);
        if (twin == HD_NONE || triangles[twin / 3].component != HD_NONE) continue;
        // Neighbours that agree run along their edge in opposite directions.
        bool disagree = work->sorted.edges[own].rising == work->sorted.edges[twin].rising;
        work->flips[twin / 3] = work->flips[own / 3] != disagree;
        triangles[twin / 3].component = seed;
        work->queue[count++] = twin / 3;
    }
    return count;
}

static void orient_component(const orienting *work, uint32_t seed) {
    hd_face *triangles = work->surface->triangles.items;
    bool closed;
    uint32_t count = flood_component(work, seed, &closed);
    double flipped_area = 0;
    for (uint32_t i = 0; i < count; i++) {
        hd_vector corners[3];
        double area = hd_length(
            hd_contour_area(hd_face_contour(work->surface, &triangles[work->queue[i]], corners)));
        flipped_area += work->flips[work->queue[i]] ? area : -area;
    }
    for (uint32_t i = 0; i < count; i++) {
        hd_face *face = &triangles[work->queue[i]];
        face->closed = closed;
        if (work->flips[work->queue[i]] != (flipped_area > 0)) hd_face_flip(face);
    }
}

static void orient_components(const orienting *work) {
    // Like goes with like first, so that a stray sheet or needle on an edge does not part a
    // component.
    static const unsigned rounds[] = {ONE_SIDED, TWO_SIDED, ONE_SIDED | TWO_SIDED,
                                      ONE_SIDED | TWO_SIDED | NEEDLE};
    hd_face *triangles = work->surface->triangles.items;
    uint32_t count = work->surface->triangles.count;
    for (uint32_t i = 0; i < count; i++)
        work->kinds[i] = (uint8_t)kind_of(work->surface, &triangles[i]);
    for (uint32_t i = 0; i < work->sorted.count; i++) work->partners[i] = HD_NONE;
    for (uint32_t first = 0, end; first < work->sorted.count; first = end) {
        end = end_of_run(&work->sorted, first);
        for (size_t i = 0; i < sizeof rounds / sizeof *rounds; i++)
            pair_run(work, first, end, rounds[i]);
    }
    for (uint32_t i = 0; i < count; i++) triangles[i].component = HD_NONE;
    for (uint32_t i = 0; i < count; i++) {
        if (triangles[i].component == HD_NONE) orient_component(work, i);
    }
}

hd_status hd_surface_orient(const hd_allocator *allocator, hd_surface_mesh *surface) {
    uint32_t count = surface->triangles.count;
    orienting work = {.surface = surface,
                      .partners = HD_NEW(allocator, uint32_t, 3 * (size_t)count),
                      .queue = HD_NEW(allocator, uint32_t, count),
                      .kinds = HD_NEW(allocator, uint8_t, count),
                      .flips = HD_NEW_ZEROED(allocator, bool, count)};
    hd_status status = sort_edges(allocator, surface, &work.sorted);
    if (!work.partners || !work.queue || !work.kinds || !work.flips) status = HD_ERROR_MEMORY;
    if (status == HD_OK) orient_components(&work);
    hd_release(allocator, work.sorted.edges);
    hd_release(allocator, work.sorted.order);
    hd_release(allocator, work.partners);
    hd_release(allocator, work.queue);
    hd_release(allocator, work.kinds);
    hd_release(allocator, work.flips);
    return status;
}

// Adds an edge once for each triangle that no other cancels. Its source is a see-through triangle
// that it borders, if there is one.
static hd_status add_open_run(const hd_allocator *allocator, const hd_surface_mesh *surface,
                              const edge_order *sorted, uint32_t first, uint32_t end,
                              hd_fragments *edges) {
    int rising = 0;
    hd_fragment fragment = {.source = HD_NONE};
    for (uint32_t i = first; i < end; i++) {
        uint32_t index = sorted->order[i];
        const hd_face *face = &surface->triangles.items[index / 3];
        if (hd_face_encloses(face)) rising += sorted->edges[index].rising ? 1 : -1;
        if (face->see_through) fragment.source = index / 3;
    }
    edge open = sorted->edges[sorted->order[first]];
    hd_vector ends[2] = {surface->points.items[rising > 0 ? open.low : open.high],
                         surface->points.items[rising > 0 ? open.high : open.low]};
    for (; rising != 0; rising -= rising > 0 ? 1 : -1) {
        HD_TRY(hd_fragments_add(allocator, edges, fragment, (hd_contour){ends, 2}));
    }
    return HD_OK;
}

hd_status hd_surface_open_edges(const hd_allocator *allocator, const hd_surface_mesh *surface,
                                hd_fragments *edges) {
    edge_order sorted;
    hd_status status = sort_edges(allocator, surface, &sorted);
    for (uint32_t first = 0, end; status == HD_OK && first < sorted.count; first = end) {
        end = end_of_run(&sorted, first);
        status = add_open_run(allocator, surface, &sorted, first, end, edges);
    }
    hd_release(allocator, sorted.edges);
    hd_release(allocator, sorted.order);
    return status;
}

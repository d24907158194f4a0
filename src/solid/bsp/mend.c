#include "solid/bsp/mend.h"

#include <stdlib.h>

enum {
    // A joined polygon still has to fit a loop after it has been down a tree.
    MOST_CORNERS = 32,
    // A part is tried against this many that came just before it, which is where its neighbours
    // are.
    RECENT = 64
};

typedef struct patch {
    hd_piece piece;
    hd_vector corners[MOST_CORNERS];
    uint32_t count;
    hd_extent extent;
    double area;
} patch;

// The corner that follows `from` round the hull of `points`: the farthest of those that have all
// the others to their left.
static uint32_t next_round(hd_outline points, hd_vector normal, uint32_t from, double tolerance) {
    uint32_t best = from;
    hd_vector way = {0, 0, 0};
    for (uint32_t i = 0; i < points.count; i++) {
        hd_vector arm = hd_sub(points.corners[i], points.corners[from]);
        double length = hd_length(arm), right = hd_dot(hd_cross(arm, way), normal);
        double margin = tolerance * hd_max(length, hd_length(way));
        if (right > margin || (right >= -margin && length > hd_length(way))) {
            best = i;
            way = arm;
        }
    }
    return best;
}

// Wraps a hull round points in the plane of `joined`. False if it has too many corners.
static bool wrap(hd_outline points, double tolerance, patch *joined) {
    uint32_t start = 0;
    for (uint32_t i = 1; i < points.count; i++) {
        // The point farthest from any other is a corner.
        if (hd_length(hd_sub(points.corners[i], points.corners[0])) >
            hd_length(hd_sub(points.corners[start], points.corners[0]))) {
            start = i;
        }
    }
    joined->count = 0;
    for (uint32_t corner = start; joined->count < MOST_CORNERS;) {
        joined->corners[joined->count++] = points.corners[corner];
        corner = next_round(points, joined->piece.plane.normal, corner, tolerance);
        if (hd_length(hd_sub(points.corners[corner], points.corners[start])) <= 4 * tolerance) {
            return joined->count >= 3;
        }
    }
    return false;
}

// Grows `own` over `other` if their hull holds nothing else.
static bool absorb(patch *own, const patch *other, double thickness) {
    hd_vector margin = {thickness, thickness, thickness};
    if (!hd_extents_touch(hd_extent_grown(own->extent, margin), other->extent)) return false;
    hd_vector points[2 * MOST_CORNERS];
    for (uint32_t i = 0; i < own->count; i++) points[i] = own->corners[i];
    for (uint32_t i = 0; i < other->count; i++) points[own->count + i] = other->corners[i];
    patch joined = {own->piece, .extent = hd_extent_join(own->extent, other->extent),
                    .area = own->area + other->area};
    if (!wrap((hd_outline){points, own->count + other->count}, thickness / 64, &joined))
        return false;
    double area = hd_length(hd_outline_area((hd_outline){joined.corners, joined.count}));
    // What little the hull adds may lie in a compact corner, so it must be very little.
    if (fabs(area - joined.area) > thickness * hd_extent_diagonal(joined.extent) / 1024)
        return false;
    *own = joined;
    return true;
}

typedef struct mending {
    const hd_allocator *allocator;
    double thickness;
    hd_pieces *mended;
    patch *recent;
    uint32_t recent_count;
} mending;

static hd_status flush(mending *work) {
    for (uint32_t i = 0; i < work->recent_count; i++) {
        const patch *done = &work->recent[i];
        HD_TRY(hd_pieces_add(work->allocator, work->mended, done->piece,
                             (hd_outline){done->corners, done->count}));
    }
    work->recent_count = 0;
    return HD_OK;
}

static bool are_alike(const hd_piece *a, const hd_piece *b, double thickness) {
    return a->source == b->source && hd_dot(a->plane.normal, b->plane.normal) > 1 - 1e-12 &&
           fabs(a->plane.offset - b->plane.offset) < thickness / 64;
}

static hd_status take(mending *work, const hd_piece *piece, hd_outline outline) {
    if (outline.count > MOST_CORNERS)
        return hd_pieces_add(work->allocator, work->mended, *piece, outline);
    patch own = {*piece, .count = outline.count,
                 .extent = hd_extent_of(outline.corners, outline.count),
                 .area = hd_length(hd_outline_area(outline))};
    for (uint32_t i = 0; i < outline.count; i++) own.corners[i] = outline.corners[i];
    for (uint32_t i = work->recent_count; i-- > 0;) {
        const patch *other = &work->recent[i];
        if (!are_alike(piece, &other->piece, work->thickness) ||
            !absorb(&own, other, work->thickness))
            continue;
        work->recent[i] = work->recent[--work->recent_count];
        i = work->recent_count;
    }
    if (work->recent_count == RECENT) HD_TRY(flush(work));
    work->recent[work->recent_count++] = own;
    return HD_OK;
}

static int compare_keys(const void *a, const void *b) {
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

static hd_status take_all(mending *work, const hd_pieces *parts, uint64_t *keys) {
    if (!keys || !work->recent) return HD_ERROR_MEMORY;
    uint32_t count = parts->list.count;
    for (uint32_t i = 0; i < count; i++) keys[i] = (uint64_t)parts->list.items[i].source << 32 | i;
    qsort(keys, count, sizeof *keys, compare_keys);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t part = (uint32_t)keys[i];
        if (i > 0 && keys[i] >> 32 != keys[i - 1] >> 32) HD_TRY(flush(work));
        HD_TRY(take(work, &parts->list.items[part], hd_outline_at(parts, part)));
    }
    return flush(work);
}

hd_status hd_mend(const hd_allocator *allocator, const hd_pieces *parts, double thickness,
                  hd_pieces *mended) {
    mending work = {allocator, thickness, mended, .recent = HD_NEW(allocator, patch, RECENT)};
    uint64_t *keys = HD_NEW(allocator, uint64_t, parts->list.count);
    hd_status status = take_all(&work, parts, keys);
    hd_release(allocator, keys);
    hd_release(allocator, work.recent);
    return status;
}

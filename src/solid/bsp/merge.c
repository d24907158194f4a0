#include "solid/bsp/merge.h"

#include "base/sort.h"

enum {
    // A joined polygon still has to fit a buffer after it has been down a tree.
    MOST_CORNERS = 32,
    // A part is tried against this many that came just before it, which is where its neighbours
    // are.
    RECENT = 64
};

typedef struct merged_polygon {
    hd_fragment fragment;
    hd_vector corners[MOST_CORNERS];
    uint32_t count;
    hd_aabb bounds;
    double area;
} merged_polygon;

// The corner that follows `from` round the hull of `points`: the farthest of those that have all
// the others to their left.
static uint32_t next_round(hd_contour points, hd_vector normal, uint32_t from, double tolerance) {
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
static bool gift_wrap(hd_contour points, double tolerance, merged_polygon *joined) {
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
        corner = next_round(points, joined->fragment.plane.normal, corner, tolerance);
        if (hd_length(hd_sub(points.corners[corner], points.corners[start])) <= 4 * tolerance) {
            return joined->count >= 3;
        }
    }
    return false;
}

// Grows `own` over `other` if their hull holds nothing else.
static bool absorb(merged_polygon *own, const merged_polygon *other, double thickness) {
    hd_vector margin = {thickness, thickness, thickness};
    if (!hd_aabbs_touch(hd_aabb_grown(own->bounds, margin), other->bounds)) return false;
    hd_vector points[2 * MOST_CORNERS];
    for (uint32_t i = 0; i < own->count; i++) points[i] = own->corners[i];
    for (uint32_t i = 0; i < other->count; i++) points[own->count + i] = other->corners[i];
    merged_polygon joined = {own->fragment, .bounds = hd_aabb_union(own->bounds, other->bounds),
                             .area = own->area + other->area};
    if (!gift_wrap((hd_contour){points, own->count + other->count}, thickness / 64, &joined))
        return false;
    double area = hd_length(hd_contour_area((hd_contour){joined.corners, joined.count}));
    // The area that the hull adds may all lie in one small notch, rather than in a thin strip along
    // an edge. So allow far less than a strip of the thickness would have.
    if (fabs(area - joined.area) > thickness * hd_aabb_diagonal(joined.bounds) / 1024) return false;
    *own = joined;
    return true;
}

typedef struct merger {
    const hd_allocator *allocator;
    double thickness;
    hd_fragments *merged;
    merged_polygon *recent;
    uint32_t recent_count;
} merger;

static hd_status flush(merger *work) {
    for (uint32_t i = 0; i < work->recent_count; i++) {
        const merged_polygon *done = &work->recent[i];
        HD_TRY(hd_fragments_add(work->allocator, work->merged, done->fragment,
                                (hd_contour){done->corners, done->count}));
    }
    work->recent_count = 0;
    return HD_OK;
}

static bool are_alike(const hd_fragment *a, const hd_fragment *b, double thickness) {
    return a->source == b->source && hd_dot(a->plane.normal, b->plane.normal) > 1 - 1e-12 &&
           fabs(a->plane.offset - b->plane.offset) < thickness / 64;
}

static hd_status take(merger *work, const hd_fragment *fragment, hd_contour contour) {
    if (contour.count > MOST_CORNERS)
        return hd_fragments_add(work->allocator, work->merged, *fragment, contour);
    merged_polygon own = {*fragment, .count = contour.count,
                          .bounds = hd_aabb_of(contour.corners, contour.count),
                          .area = hd_length(hd_contour_area(contour))};
    for (uint32_t i = 0; i < contour.count; i++) own.corners[i] = contour.corners[i];
    for (uint32_t i = work->recent_count; i-- > 0;) {
        const merged_polygon *other = &work->recent[i];
        if (!are_alike(fragment, &other->fragment, work->thickness) ||
            !absorb(&own, other, work->thickness))
            continue;
        work->recent[i] = work->recent[--work->recent_count];
        i = work->recent_count;
    }
    if (work->recent_count == RECENT) HD_TRY(flush(work));
    work->recent[work->recent_count++] = own;
    return HD_OK;
}

// `order` has room for twice the parts.
static hd_status take_all(merger *work, const hd_fragments *parts, hd_ranked *order) {
    if (!order || !work->recent) return HD_ERROR_MEMORY;
    uint32_t count = parts->list.count;
    for (uint32_t i = 0; i < count; i++) order[i] = (hd_ranked){parts->list.items[i].source, i};
    hd_sort_ranked(order, count, order + count);
    for (uint32_t i = 0; i < count; i++) {
        if (i > 0 && order[i].rank != order[i - 1].rank) HD_TRY(flush(work));
        HD_TRY(take(work, &parts->list.items[order[i].item], hd_contour_at(parts, order[i].item)));
    }
    return flush(work);
}

hd_status hd_merge_coplanar(const hd_allocator *allocator, const hd_fragments *parts,
                            double thickness, hd_fragments *merged) {
    merger work = {allocator, thickness, merged,
                   .recent = HD_NEW(allocator, merged_polygon, RECENT)};
    hd_ranked *order = HD_NEW(allocator, hd_ranked, 2 * (size_t)parts->list.count);
    hd_status status = take_all(&work, parts, order);
    hd_release(allocator, order);
    hd_release(allocator, work.recent);
    return status;
}

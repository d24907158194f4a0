#include "cull/brushes/patch.h"

#include "cull/heuristics.h"
#include "geometry/aabb.h"
#include "geometry/gjk.h"

// A brush with its silhouette, and the planes that hold it.
typedef struct piece {
    const hd_occluder *occluder;
    hd_silhouette loop;
    hd_plane planes[HD_MAX_SHAPE_EDGES + HD_MAX_BRUSH_CORNERS]; // facing out: sides, then faces
    uint32_t plane_count;                                       // zero until they are needed
} piece;

static hd_vector end_of(const piece *brush, uint32_t edge, int end) {
    return brush->loop.corners[brush->loop.edges[edge][end]];
}

// The faces alone would not bound a flat brush.
static void find_planes(piece *brush) {
    for (uint32_t i = 0; i < brush->loop.count; i++) {
        hd_vector normal = hd_unit_or_zero(hd_cross(end_of(brush, i, 0), end_of(brush, i, 1)));
        brush->planes[brush->plane_count++] =
            (hd_plane){hd_scale(normal, hd_dot(normal, brush->loop.centre) > 0 ? -1 : 1), 0};
    }
    for (uint32_t i = 0; i < brush->occluder->posed.shape->plane_count; i++)
        brush->planes[brush->plane_count++] = hd_inner_plane(brush->occluder, i);
}

static bool is_within(const hd_occluder *brush, hd_vector point, double distance) {
    hd_gjk gjk = {0};
    hd_vector corner = brush->corners[0];
    while (hd_gjk_step(&gjk, hd_sub(corner, point)) && gjk.distance_squared > distance * distance) {
        for (uint32_t i = 0; i < brush->posed.shape->corner_count; i++) {
            if (hd_dot(hd_sub(brush->corners[i], corner), gjk.nearest) < 0)
                corner = brush->corners[i];
        }
    }
    return hd_length(gjk.nearest) <= distance;
}

// Cuts a segment down to its part that is about within `slack` of a brush. False if none is.
static bool clip_to(const piece *brush, double slack, hd_vector ends[2]) {
    hd_vector from = ends[0], along = hd_sub(ends[1], from);
    hd_interval part = {0, 1};
    for (uint32_t i = brush->plane_count; i-- > 0;) {
        hd_plane plane = brush->planes[i];
        part = hd_interval_below(part, hd_plane_distance(plane, from) - slack,
                                 hd_dot(plane.normal, along));
        if (hd_interval_is_empty(part)) return false;
    }
    ends[0] = hd_add_scaled(from, along, part.from);
    ends[1] = hd_add_scaled(from, along, part.to);
    return true;
}

// How far a point lies inside a brush's silhouette.
static double depth_in_outline(const piece *brush, hd_vector point) {
    double depth = HD_UNBOUNDED;
    for (uint32_t i = 0; i < brush->loop.count; i++)
        depth = hd_min(depth, -hd_plane_distance(brush->planes[i], point));
    return depth;
}

// For each end of a seam, a point of a brush that lies beside it, up to `reach` along `away`.
// Returns how far away the nearer of the two is.
static double find_wing(const piece *brush, const hd_vector seam[2], hd_vector away, double reach,
                        hd_vector wing[2]) {
    hd_vector along = hd_sub(seam[1], seam[0]);
    double length = hd_length(along), best[2] = {-HD_UNBOUNDED, -HD_UNBOUNDED}, least = reach;
    along = hd_scale(along, 1 / length);
    wing[0] = seam[0], wing[1] = seam[1];
    for (uint32_t i = 0; i < brush->loop.count; i++) {
        hd_vector from = end_of(brush, i, 0), edge = hd_sub(end_of(brush, i, 1), from);
        // An edge that is level with an end of the seam must not be lost to rounding.
        hd_interval beside =
            hd_interval_within((hd_interval){0, 1}, hd_dot(hd_sub(from, seam[0]), along),
                               hd_dot(edge, along), -length / 256, length + length / 256);
        for (int k = 0; k < 4 && !hd_interval_is_empty(beside); k++) {
            int end = k / 2;
            hd_vector point = hd_add_scaled(from, edge, k % 2 ? beside.to : beside.from);
            double merit = hd_dot(point, away) - fabs(hd_dot(hd_sub(point, seam[end]), along));
            if (merit > best[end]) wing[end] = point;
            best[end] = hd_max(best[end], merit);
        }
    }
    for (int end = 0; end < 2; end++) {
        double width = hd_dot(wing[end], away);
        if (width > reach) wing[end] = hd_lerp(seam[end], wing[end], reach / width);
        least = hd_min(least, width);
    }
    return least;
}

static bool patch_over(const piece *a, const piece *b, const hd_vector seam[2], double radius,
                       hd_patch *patch) {
    hd_vector away = hd_unit_or_zero(hd_cross(seam[0], seam[1])), wings[2][2];
    if (hd_dot(away, a->loop.centre) < 0) away = hd_scale(away, -1);
    double reach = patch_radii * radius;
    double in_b = find_wing(b, seam, hd_scale(away, -1), reach, wings[1]);
    double in_a = find_wing(a, seam, away, reach, wings[0]);
    *patch = (hd_patch){{seam[0], wings[0][0], wings[0][1], seam[1], wings[1][1], wings[1][0]}};
    return in_b > 0 && in_a + in_b > 2 * radius;
}

typedef struct patching {
    double radius, weld;
    hd_patch *patches;
    uint32_t count;
    bool has_seam; // which may need no patch
} patching;

// Patches the part of an edge of `a` that touches `b`.
static void patch_edge(patching *job, const piece *a, const uint8_t corners[2], piece *b) {
    hd_vector seam[2] = {a->loop.corners[corners[0]], a->loop.corners[corners[1]]};
    hd_aabb near_b = hd_aabb_grown(hd_aabb_of_box(&b->occluder->bounds), hd_splat(job->weld));
    if (job->count == HD_MAX_PATCHES || !hd_aabbs_touch(hd_aabb_of(seam, 2), near_b)) return;
    if (!b->plane_count) find_planes(b);
    if (!clip_to(b, job->weld / 4, seam) || hd_length(hd_sub(seam[1], seam[0])) <= 2 * job->radius)
        return;
    job->has_seam = true;
    // This far inside, the two overlap even when they have shrunk.
    if (depth_in_outline(b, hd_lerp(seam[0], seam[1], 0.5)) > 2 * job->radius) return;
    // Near a sharp corner, a point can be close to every plane and still far from the brush.
    job->count += patch_over(a, b, seam, job->radius, &job->patches[job->count]) &&
                  is_within(b->occluder, seam[0], job->weld / 2) &&
                  is_within(b->occluder, seam[1], job->weld / 2);
}

uint32_t hd_find_patches(const hd_occluder *a, const hd_occluder *b, double radius, double weld,
                         hd_patch patches[HD_MAX_PATCHES]) {
    // Half the weld is for the gap that can be measured, and half for what rounding may add.
    if (a->posed.error + b->posed.error > weld / 2) return 0;
    piece pieces[2];
    for (int i = 0; i < 2; i++) {
        pieces[i].occluder = i ? b : a;
        pieces[i].plane_count = 0;
        hd_find_silhouette(pieces[i].occluder, HD_WHOLE_BRUSH, &pieces[i].loop);
    }
    patching job = {radius, weld, patches, 0, false};
    for (int own = 0; own < 2 && !job.has_seam; own++) {
        for (uint32_t i = 0; i < pieces[own].loop.count; i++)
            patch_edge(&job, &pieces[own], pieces[own].loop.edges[i], &pieces[1 - own]);
    }
    // Where two walls are out of line, the silhouette of each may stand clear of the other.
    const hd_shape *shape = a->posed.shape;
    for (uint32_t i = 0; i < shape->edge_count && !job.has_seam; i++)
        patch_edge(&job, &pieces[0], shape->edges[i].corner, &pieces[1]);
    return job.count;
}

#include "cull/reuse/region.h"

#include "base/error.h"
#include "cull/heuristics.h"
#include "cull/numbers.h"

#include <string.h>

// More than two cameras of one shape differ by, in the rounding of their float matrices: as an
// angle, and as a part of a length.
static const double shape_rounding = 1e-4;
// Floats hold a far plane loosely, and up to the root of 3 times more so in one attitude than in
// another. This allows for more.
static const double far_rounding_growth = 3;
// Orthographic cameras that differ by no more than this have the same lines of sight.
static const double parallel_radians = 1e-12;
// A pyramid whose edges lean farther from its axis than this cosine gives way to a view all round.
static const double widest_edge = 0.1;

hd_status hd_check_region(const hd_view_desc *desc, hd_error *error) {
    if (!(desc->eye_radius >= 0 && desc->eye_radius <= HD_MAX_COORDINATE)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "eye_radius is %g; expected 0 to %g metres",
                       (double)desc->eye_radius, HD_MAX_COORDINATE);
    }
    if (desc->refine && desc->movers_only) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "refine and movers_only are both set; choose one");
    }
    if (desc->refine && desc->eye_radius == 0 && desc->eye_turn == 0) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "refine is set, but neither eye_radius nor eye_turn");
    }
    if (desc->eye_turn >= 0 && desc->eye_turn <= 180) return HD_OK;
    return HD_FAIL(error, HD_ERROR_ARGUMENT, "eye_turn is %g; expected 0 to 180 degrees",
                   (double)desc->eye_turn);
}

double hd_turned_reach(hd_vector point, hd_vector direction, double turn) {
    double along = hd_dot(point, direction), aside = hd_length(hd_cross(point, direction));
    if (turn == 0) return along;
    return atan2(aside, along) <= turn ? hd_length(point) : along * cos(turn) + aside * sin(turn);
}

// The same over four points. It is convex in the point, so it bounds all that lies between them.
static double reach_of_face(const hd_vector corners[4], hd_vector direction, double turn) {
    double reach = -HUGE_VAL;
    for (int i = 0; i < 4; i++) reach = hd_max(reach, hd_turned_reach(corners[i], direction, turn));
    return reach;
}

// A convex fan of directions. As in a frustum, ray i joins sides i and i + 1.
typedef struct pyramid {
    hd_vector rays[4], sides[4];
} pyramid;

// Finds a pyramid that holds every direction within `angle` of one that has these `rays`. False if
// it would be nearly flat.
static bool open_pyramid(const hd_vector rays[4], hd_vector forward, double angle, pyramid *wider) {
    if (angle >= HD_PI / 2) return false;
    for (int i = 0; i < 4; i++) {
        // The side swings out about the eye, until both its rays are `angle` inside it.
        hd_vector from = rays[(i + 3) % 4], middle = hd_unit(hd_add(from, rays[i]));
        hd_vector inward = hd_unit_or_zero(hd_cross(from, rays[i]));
        if (hd_dot(inward, hd_add(rays[(i + 1) % 4], rays[(i + 2) % 4])) < 0)
            inward = hd_scale(inward, -1);
        double sine = sin(angle) / hd_dot(middle, from);
        if (!(sine < 1)) return false;
        wider->sides[i] = hd_add_scaled(hd_scale(inward, sqrt(1 - sine * sine)), middle, sine);
        for (int k = 0; k < 4; k++) {
            if (!(hd_dot(wider->sides[i], rays[k]) >= sin(angle) * (1 - 1e-6))) return false;
        }
    }
    for (int i = 0; i < 4; i++) {
        hd_vector ray = hd_unit_or_zero(hd_cross(wider->sides[i], wider->sides[(i + 1) % 4]));
        if (hd_dot(ray, wider->sides[(i + 2) % 4]) < 0) ray = hd_scale(ray, -1);
        if (!(hd_dot(ray, forward) >= widest_edge)) return false;
        if (!(hd_dot(ray, wider->sides[(i + 3) % 4]) > 0)) return false;
        wider->rays[i] = ray;
    }
    return true;
}

// Where the view's edges end, if the rounding of its far plane grows by a part `rounding_growth`.
// False if they need not.
static bool find_far_face(const hd_frustum *camera, double rounding_growth, hd_vector corners[4]) {
    if (camera->plane_count <= HD_FAR_PLANE) return false;
    hd_plane rows[HD_CLIP_PLANES];
    hd_clip_planes(&camera->clip, camera->depth, rows);
    for (int i = 0; i < 4; i++) {
        hd_vector ray = camera->rays[i];
        hd_vector start = camera->orthographic ? camera->near_corners[i] : hd_splat(0);
        hd_plane outer = camera->planes[HD_FAR_PLANE], exact = rows[HD_CLIP_FAR];
        double inverse = -hd_dot(outer.normal, ray) / hd_plane_distance(outer, start);
        double exact_inverse = -hd_dot(exact.normal, ray) / hd_plane_distance(exact, start);
        inverse -= rounding_growth * fabs(exact_inverse - inverse);
        if (!(inverse > 1 / (16 * HD_MAX_COORDINATE))) return false;
        corners[i] = hd_add_scaled(start, ray, (1 + rounding_growth * shape_rounding) / inverse);
    }
    return true;
}

// Parallel lines are the same lines from wherever the eye moves to, so nothing need shrink.
static hd_frustum slid(const hd_frustum *camera, double radius) {
    hd_frustum wide = *camera;
    radius += shape_rounding * (radius + camera->near_reach);
    for (int i = 0; i < HD_FRUSTUM_PLANES; i++) wide.planes[i].offset -= radius;
    wide.planes[HD_FAR_PLANE].offset -= shape_rounding * fabs(wide.planes[HD_FAR_PLANE].offset);
    wide.planes[HD_NEAR_PLANE].offset += radius;
    for (int i = 0; i < 4; i++) {
        hd_planes_meet(wide.planes[i], wide.planes[(i + 1) % 4], wide.planes[HD_NEAR_PLANE],
                       &wide.near_corners[i]);
        wide.near_reach = hd_max(wide.near_reach, hd_length(wide.near_corners[i]));
    }
    return wide;
}

// `ends` is null if the view has none.
static void open_all_round(const hd_vector *ends, double spare, hd_frustum *wide) {
    double reach = 0;
    for (int i = 0; ends && i < 4; i++) reach = hd_max(reach, hd_length(ends[i]));
    for (int i = 0; i < HD_FRUSTUM_PLANES; i++)
        wide->planes[i] = (hd_plane){hd_axis_vector(i / 2, i % 2 ? -1 : 1), -reach - spare};
    for (int i = 0; i < 4; i++) wide->rays[i] = hd_axis_vector(i % 2, i < 2 ? 1 : -1);
    wide->all_round = true;
    wide->plane_count = ends ? HD_FRUSTUM_PLANES : 0;
    wide->planes[HD_NEAR_PLANE] = (hd_plane){wide->forward, HD_UNBOUNDED};
}

// The near planes: one that no line of sight starts behind, and one that all start behind.
static void move_near_planes(const hd_frustum *camera, double turn, double spare,
                             hd_frustum *wide) {
    hd_plane *least = &wide->planes[HD_CLIP_NEAR], *greatest = &wide->planes[HD_NEAR_PLANE];
    if (turn == 0) {
        least->offset -= spare;
    } else {
        *least = (hd_plane){camera->forward, -spare};
    }
    if (!isinf(camera->near_reach)) {
        greatest->offset = reach_of_face(camera->near_corners, greatest->normal, turn) + spare;
    } else {
        greatest->offset = turn == 0 ? greatest->offset + spare : HD_UNBOUNDED;
    }
}

hd_frustum hd_widened(const hd_frustum *camera, hd_region region) {
    if (hd_is_one_eye(region)) return *camera;
    if (camera->orthographic && region.turn == 0) return slid(camera, region.radius);

    // Every eye's view lies within `spare` of a pyramid at this one's, and so do their roundings.
    double spare = region.radius * (1 + shape_rounding), turn = region.turn + shape_rounding;
    hd_frustum wide = *camera;
    hd_vector rays[4], ends[4];
    memcpy(rays, camera->rays, sizeof rays);
    if (camera->orthographic) {
        // Once it turns, each point of its near face is the eye of a very narrow perspective view.
        hd_vector across[2];
        hd_tangents(camera->forward, across);
        for (int i = 0; i < 4; i++)
            rays[i] = hd_unit(hd_add_scaled(camera->forward, across[i % 2], i < 2 ? 1e-3 : -1e-3));
        spare += camera->near_reach * (1 + shape_rounding);
        wide.near_reach = 0;
    }
    wide.orthographic = false;
    wide.wide = true;
    wide.radius = spare;
    wide.near_reach = wide.near_reach * (1 + shape_rounding) + spare;
    if (!isinf(camera->near_reach)) spare += shape_rounding * camera->near_reach;
    for (int i = 0; !camera->orthographic && i < 4; i++) spare -= camera->planes[i].offset;

    bool closed = find_far_face(camera, far_rounding_growth, ends);
    double guard = wide.radius > 0 ? guard_radians : shape_rounding;
    pyramid seen, covered;
    if (!open_pyramid(rays, camera->forward, turn, &seen) ||
        !open_pyramid(seen.rays, camera->forward, guard, &covered)) {
        open_all_round(closed ? ends : NULL, spare, &wide);
        return wide;
    }
    for (int i = 0; i < 4; i++) {
        wide.planes[i] = (hd_plane){seen.sides[i], -spare};
        wide.rays[i] = covered.rays[i];
        wide.sector_sides[i] = covered.sides[i];
    }
    // A line that starts within the radius, and runs `guard` inside the sectors' sides, has crossed
    // them by this depth.
    wide.fringe_depth = wide.radius > 0 ? wide.radius * (1 + 1 / sin(guard)) : 0;
    move_near_planes(camera, region.turn > 0 ? turn : 0, spare, &wide);
    wide.plane_count = closed ? HD_FRUSTUM_PLANES : HD_FRUSTUM_PLANES - 1;
    if (closed) {
        wide.planes[HD_FAR_PLANE] = (hd_plane){hd_scale(camera->forward, -1),
                                               -reach_of_face(ends, camera->forward, turn) - spare};
    }
    return wide;
}

bool hd_box_in_fringe(const hd_frustum *wide, const hd_box *box) {
    if (wide->fringe_depth == 0 ||
        hd_least_clearance((hd_plane){wide->forward, wide->fringe_depth}, box) > 0)
        return false;
    for (int i = 0; i < 4; i++) {
        if (hd_least_clearance((hd_plane){wide->sector_sides[i], 0}, box) <= 0) return true;
    }
    return false;
}

// Whether the corners of a face, which count from `shift`, are `gap` or more in front of a plane.
static bool face_is_before(const hd_vector corners[4], hd_vector shift, hd_plane plane,
                           double gap) {
    for (int i = 0; i < 4; i++) {
        if (!(hd_plane_distance(plane, hd_add(corners[i], shift)) >= gap)) return false;
    }
    return true;
}

static bool covers_lines(const hd_frustum *wide, const hd_frustum *camera, hd_vector shift) {
    if (wide->orthographic) {
        bool inside = camera->orthographic &&
                      hd_length(hd_sub(camera->forward, wide->forward)) <= parallel_radians;
        for (int i = 0; i < 4; i++)
            inside = inside && face_is_before(camera->near_corners, shift, wide->planes[i], 0);
        return inside;
    }
    double metres = hd_length(shift);
    if (!wide->wide || metres + (camera->orthographic ? camera->near_reach : 0) > wide->radius ||
        metres + camera->near_reach > wide->near_reach)
        return false;
    for (int i = 0; i < 4 && !wide->all_round; i++) {
        if (!face_is_before(camera->rays, hd_splat(0), (hd_plane){wide->planes[i].normal, 0}, 0))
            return false;
    }
    return true;
}

static bool covers_starts(const hd_frustum *wide, const hd_frustum *camera, hd_vector shift) {
    if (wide->all_round) return true;
    if (isinf(camera->near_reach)) return false;
    // Floats may keep a little that lies before the corners.
    double gap = camera->planes[HD_NEAR_PLANE].offset - camera->planes[HD_CLIP_NEAR].offset;
    return face_is_before(camera->near_corners, shift, wide->planes[HD_CLIP_NEAR], gap) &&
           face_is_before(camera->near_corners, shift,
                          hd_plane_flipped(wide->planes[HD_NEAR_PLANE]), 0);
}

static bool covers_ends(const hd_frustum *wide, const hd_frustum *camera, hd_vector shift) {
    if (wide->plane_count <= HD_FAR_PLANE) return true;
    hd_vector ends[4];
    bool inside = find_far_face(camera, 0, ends);
    for (int i = wide->all_round ? 0 : HD_FAR_PLANE; i < HD_FRUSTUM_PLANES; i++)
        inside = inside && face_is_before(ends, shift, wide->planes[i], 0);
    return inside;
}

bool hd_frustum_covers(const hd_frustum *wide, const hd_frustum *camera) {
    hd_vector shift = hd_sub(hd_vector_of(camera->eye), hd_vector_of(wide->eye));
    return covers_lines(wide, camera, shift) && covers_starts(wide, camera, shift) &&
           covers_ends(wide, camera, shift);
}

hd_frustum hd_frustum_moved(const hd_frustum *camera, hd_vector step, hd_vector axis,
                            double angle) {
    hd_frustum moved = *camera;
    hd_vector_store(hd_add(hd_vector_of(camera->eye), step), moved.eye);
    if (angle == 0) return moved;
    hd_vector *ways[5 + HD_FRUSTUM_PLANES + 1 + 8] = {&moved.forward, &moved.clip.x.normal,
                                                      &moved.clip.y.normal, &moved.clip.z.normal,
                                                      &moved.clip.w.normal};
    size_t count = 5;
    for (int i = 0; i <= HD_FRUSTUM_PLANES; i++) ways[count++] = &moved.planes[i].normal;
    for (int i = 0; i < 4; i++) {
        ways[count++] = &moved.rays[i];
        ways[count++] = &moved.near_corners[i];
    }
    const double cosine = cos(angle), sine = sin(angle);
    for (size_t i = 0; i < count; i++) {
        hd_vector way = *ways[i], along = hd_scale(axis, hd_dot(axis, way));
        *ways[i] = hd_add_scaled(hd_lerp(along, way, cosine), hd_cross(axis, way), sine);
    }
    return moved;
}

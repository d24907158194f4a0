// The view is what a renderer's clip test keeps, and that test is made in floats. A row of the clip
// matrix is off there by a part of the magnitudes of its terms. That is little for most planes, but
// a far plane is the difference of two rows that agree in most of their digits. So every plane
// moves out by the most that it can be off.
#include "cull/frustum.h"

#include "base/error.h"
#include "cull/numbers.h"
#include "world/world.h"

// A point meets two products of four terms, whichever of them the renderer takes first. See Higham,
// "Accuracy and Stability of Numerical Algorithms", section 3.1.
static const double clip_rounding = 8 * 0x1p-24;
// An eye that is far from its camera's origin is off by a length, which is a wide angle close by.
// The edges of the view spread by at most this part for it, since all their columns cost time.
static const double most_spread = 1.0 / 16;

static hd_plane turned(hd_plane row, hd_up up) {
    if (up == HD_UP_Y) row.normal = (hd_vector){row.normal.x, row.normal.z, row.normal.y};
    return row;
}

// For points with z up that count from the camera's origin.
static hd_clip_matrix clip_matrix_of(const hd_camera *camera, hd_up up) {
    hd_clip_matrix clip = hd_clip_matrix_of(camera, hd_vector_of(camera->origin));
    return (hd_clip_matrix){turned(clip.x, up), turned(clip.y, up), turned(clip.z, up),
                            turned(clip.w, up)};
}

static hd_plane counted_from(hd_plane row, hd_vector eye) {
    return (hd_plane){row.normal, -hd_plane_distance(row, eye)};
}

static hd_status check_fields(const hd_camera *camera, const char *name, hd_error *error) {
    for (int i = 0; i < 16; i++) {
        if (isfinite(camera->view[i]) && isfinite(camera->projection[i])) continue;
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s.%s[%d] is not finite", name,
                       isfinite(camera->view[i]) ? "projection" : "view", i);
    }
    for (int i = 0; i < 3; i++) {
        if (isfinite(camera->origin[i])) continue;
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s.origin[%d] is not finite", name, i);
    }
    if ((unsigned)camera->depth > HD_DEPTH_ONE_TO_MINUS_ONE) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s.depth is %d; expected an hd_depth", name,
                       (int)camera->depth);
    }
    return HD_OK;
}

// The direction in which two sides meet.
static hd_vector edge_between(hd_vector side, hd_vector next, hd_vector forward) {
    hd_vector ray = hd_unit_or_zero(hd_cross(hd_unit_or_zero(side), hd_unit_or_zero(next)));
    return hd_dot(ray, forward) < 0 ? hd_scale(ray, -1) : ray;
}

// Fills the near face, from the rays and from rows that count from the eye.
static void find_near_face(const hd_plane sides[4], hd_plane near_row, hd_frustum *frustum) {
    frustum->planes[HD_NEAR_PLANE] = hd_plane_normalised(near_row);
    frustum->near_reach = 0;
    for (int i = 0; i < 4; i++) {
        // An oblique near plane may lean so far that an edge never reaches it.
        hd_vector *corner = &frustum->near_corners[i];
        bool reached = hd_dot(frustum->rays[i], near_row.normal) > 0 &&
                       hd_planes_meet(sides[i], sides[(i + 1) % 4], near_row, corner);
        frustum->near_reach = hd_max(frustum->near_reach, reached ? hd_length(*corner) : HUGE_VAL);
    }
}

static hd_status check_shape(const hd_frustum *frustum, const char *name, hd_error *error) {
    for (int i = 0; i < 3; i++) {
        if (fabs(frustum->eye[i]) <= 2 * HD_MAX_COORDINATE) continue;
        return HD_FAIL(error, HD_ERROR_LIMIT, "%s is more than %g m from the origin", name,
                       2 * HD_MAX_COORDINATE);
    }
    if (frustum->orthographic && !(frustum->near_reach <= HD_MAX_COORDINATE)) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "%s is more than %g m wide", name, HD_MAX_COORDINATE);
    }
    if (!frustum->orthographic && frustum->planes[HD_NEAR_PLANE].offset < 0) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "%s has its near plane behind the eye; check that %s.depth is the range of "
                       "its projection, reversed or not",
                       name, name);
    }
    return HD_OK;
}

// For a point in view, a row is off by at most `fixed`, plus `growth` times the point's depth.
typedef struct slack {
    double fixed, growth;
} slack;

// `eye` counts from the camera's origin, and `frustum` has its exact edges.
static void find_slacks(const hd_camera *camera, hd_up up, hd_vector eye, const hd_frustum *frustum,
                        slack slacks[HD_CLIP_PLANES]) {
    hd_camera magnitudes = *camera;
    for (int i = 0; i < 16; i++) {
        magnitudes.view[i] = fabsf(camera->view[i]);
        magnitudes.projection[i] = fabsf(camera->projection[i]);
    }
    // A plane may subtract its row from w, but their errors add. One of these two has that sum.
    hd_clip_matrix terms = clip_matrix_of(&magnitudes, up), negated = terms;
    negated.x = hd_plane_flipped(terms.x);
    negated.y = hd_plane_flipped(terms.y);
    negated.z = hd_plane_flipped(terms.z);
    hd_plane sums[2][HD_CLIP_PLANES];
    hd_clip_planes(&terms, camera->depth, sums[0]);
    hd_clip_planes(&negated, camera->depth, sums[1]);

    // A point in view is no farther from the eye than `spare`, plus `slant` times its depth.
    double spare = frustum->orthographic ? 3 * frustum->near_reach : 0, slant = 1;
    for (int i = 0; i < 4; i++)
        slant = hd_max(slant, 1 / hd_max(hd_dot(frustum->rays[i], frustum->forward), 1e-6));
    for (int i = 0; i < HD_CLIP_PLANES; i++) {
        slacks[i] = (slack){0, 0};
        for (int k = 0; k < 2; k++) {
            double size = hd_length(sums[k][i].normal);
            double fixed = hd_plane_distance(sums[k][i], hd_abs(eye)) + size * spare;
            slacks[i].fixed = hd_max(slacks[i].fixed, clip_rounding * fixed);
            slacks[i].growth = hd_max(slacks[i].growth, clip_rounding * size * slant);
        }
    }
}

// `sign` is 1 to move a row out of the view, and -1 to move it in.
static hd_plane moved(hd_plane row, slack by, double sign, hd_vector forward) {
    return (hd_plane){hd_add_scaled(row.normal, forward, sign * by.growth),
                      row.offset - sign * by.fixed};
}

// Perspective edges start at the eye, so they must spread to take in sides that pass behind it.
static void spread_edges(const hd_plane sides[4], hd_frustum *frustum) {
    double nearest = HUGE_VAL, most = most_spread * hd_length(frustum->clip.w.normal);
    for (int i = 0; i < 4; i++)
        nearest = hd_min(nearest, hd_dot(frustum->near_corners[i], frustum->forward));
    hd_vector normals[4];
    for (int i = 0; i < 4; i++) {
        double spread = hd_min(-2 * sides[i].offset / hd_max(nearest, 1e-9), most);
        normals[i] = hd_add_scaled(sides[i].normal, frustum->forward, spread);
    }
    for (int i = 0; i < 4; i++)
        frustum->rays[i] = edge_between(normals[i], normals[(i + 1) % 4], frustum->forward);
}

// `rows` are the exact planes, and count from the eye.
static void give_slack(const hd_plane rows[HD_CLIP_PLANES], const slack slacks[HD_CLIP_PLANES],
                       hd_frustum *frustum) {
    hd_plane outer[HD_CLIP_PLANES];
    for (int i = 0; i < HD_CLIP_PLANES; i++) {
        outer[i] = moved(rows[i], slacks[i], 1, frustum->forward);
        frustum->planes[i] = hd_plane_normalised(outer[i]);
    }
    if (!frustum->orthographic) spread_edges(outer, frustum);
    find_near_face(outer, moved(rows[HD_CLIP_NEAR], slacks[HD_CLIP_NEAR], -1, frustum->forward),
                   frustum);

    // Where the slack outgrows the far plane, floats never reach it.
    bool closed = false;
    for (int i = 0; i < 4; i++) closed |= hd_dot(outer[HD_CLIP_FAR].normal, frustum->rays[i]) < 0;
    frustum->plane_count = closed ? HD_FRUSTUM_PLANES : HD_FRUSTUM_PLANES - 1;
}

static void take_axis(hd_vector near_normal, hd_frustum *frustum) {
    const hd_clip_matrix *clip = &frustum->clip;
    if (frustum->orthographic) {
        frustum->forward = edge_between(clip->x.normal, clip->y.normal, near_normal);
        frustum->height = -2 * clip->w.offset / hd_length(clip->y.normal);
    } else {
        frustum->forward = hd_unit(clip->w.normal);
        frustum->height =
            2 * hd_length(clip->w.normal) / hd_length(hd_cross(clip->y.normal, frustum->forward));
    }
}

hd_status hd_frustum_of(const hd_camera *camera, hd_up up, const char *name, hd_frustum *frustum,
                        hd_error *error) {
    if (!camera) return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s is null", name);
    HD_TRY(check_fields(camera, name, error));
    hd_clip_matrix clip = clip_matrix_of(camera, up);
    hd_plane rows[HD_CLIP_PLANES];
    hd_clip_planes(&clip, camera->depth, rows);

    *frustum = (hd_frustum){.orthographic = hd_length(clip.w.normal) == 0};
    hd_plane near_row = rows[HD_CLIP_NEAR];
    hd_vector eye;
    if (!hd_planes_meet(clip.x, clip.y, frustum->orthographic ? near_row : clip.w, &eye) ||
        (frustum->orthographic && !(clip.w.offset < 0)) || !(hd_length(near_row.normal) > 0)) {
        return HD_FAIL(
            error, HD_ERROR_ARGUMENT,
            "%s is degenerate: its matrices are singular, or %s.depth is not their range", name,
            name);
    }
    for (int i = 0; i < 3; i++) frustum->eye[i] = camera->origin[hd_axis(up, i)] + hd_along(eye, i);
    frustum->depth = camera->depth;
    frustum->clip = (hd_clip_matrix){counted_from(clip.x, eye), counted_from(clip.y, eye),
                                     counted_from(clip.z, eye), counted_from(clip.w, eye)};
    take_axis(near_row.normal, frustum);

    for (int i = 0; i < HD_CLIP_PLANES; i++) rows[i] = counted_from(rows[i], eye);
    for (int i = 0; i < 4; i++) {
        if (!frustum->orthographic) rows[i].offset = 0;
        frustum->rays[i] = edge_between(rows[i].normal, rows[(i + 1) % 4].normal, frustum->forward);
    }
    find_near_face(rows, rows[HD_CLIP_NEAR], frustum);
    HD_TRY(check_shape(frustum, name, error));

    slack slacks[HD_CLIP_PLANES];
    find_slacks(camera, up, eye, frustum, slacks);
    give_slack(rows, slacks, frustum);
    return check_shape(frustum, name, error);
}

double hd_greatest_clearance(hd_plane plane, const hd_box *box) {
    double sum = -plane.offset;
    for (int i = 0; i < 3; i++) {
        double weight = hd_along(plane.normal, i);
        sum += hd_max(weight * box->min[i], weight * box->max[i]);
    }
    return sum;
}

hd_status hd_frusta_of(const hd_camera *const *cameras, uint32_t count, hd_up up,
                       hd_frustum *frusta, hd_error *error) {
    if (count == 1) return hd_frustum_of(cameras[0], up, "camera", frusta, error);
    HD_TRY(hd_frustum_of(cameras[0], up, "left", &frusta[0], error));
    HD_TRY(hd_frustum_of(cameras[1], up, "right", &frusta[1], error));
    if (frusta[0].orthographic == frusta[1].orthographic) return HD_OK;
    return HD_FAIL(error, HD_ERROR_ARGUMENT, "one eye is orthographic and the other is not");
}

double hd_least_clearance(hd_plane plane, const hd_box *box) {
    return -hd_greatest_clearance(hd_plane_flipped(plane), box);
}

bool hd_frustum_excludes(const hd_frustum *frustum, const hd_box *box) {
    for (uint32_t i = 0; i < frustum->plane_count; i++) {
        if (hd_greatest_clearance(frustum->planes[i], box) < 0) return true;
    }
    return false;
}

hd_box hd_box_from_eye(const hd_frustum *frustum, const hd_box *box) {
    hd_box moved;
    for (int i = 0; i < 3; i++) {
        moved.min[i] = box->min[i] - frustum->eye[i];
        moved.max[i] = box->max[i] - frustum->eye[i];
    }
    return moved;
}

double hd_box_distance(const hd_box *box) {
    double gap[3];
    for (int i = 0; i < 3; i++) gap[i] = hd_clamp(0, box->min[i], box->max[i]);
    return hd_length(hd_vector_of(gap));
}

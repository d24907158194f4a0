// The planes are sums and differences of the rows of projection x view, as in Gribb and Hartmann,
// "Fast Extraction of Viewing Frustum Planes from the World-View-Projection Matrix" (2001). It is
// all in doubles: a far plane is the difference of two rows that agree in most of their digits.
#include "cull/frustum.h"

#include "base/error.h"
#include "cull/numbers.h"
#include "world/world.h"

// Three unit normals that span less than this are taken to be dependent.
static const double least_volume = 1e-12;

// One row of the clip matrix, or a sum of them: a half-space of any scale.
typedef hd_half_space clip_row;

static clip_row read_row(const hd_camera *camera, hd_up up, int row) {
    double sum[4] = {0};
    for (int column = 0; column < 4; column++) {
        for (int k = 0; k < 4; k++) {
            sum[column] += (double)camera->projection[4 * k + row] * camera->view[4 * column + k];
        }
    }
    return (clip_row){{sum[0], sum[hd_axis(up, 1)], sum[hd_axis(up, 2)]}, sum[3]};
}

static clip_row mix(clip_row a, double weight, clip_row b) {
    return (clip_row){hd_add(a.normal, hd_scale(b.normal, weight)), a.offset + weight * b.offset};
}

static hd_vector unit(hd_vector v) {
    double length = hd_length(v);
    return length > 0 ? hd_scale(v, 1 / length) : v;
}

static hd_half_space normalised(clip_row row) {
    double length = hd_length(row.normal);
    return length > 0 ? (hd_half_space){unit(row.normal), row.offset / length} : row;
}

// The point on all three planes, if there is just one.
static bool meet(clip_row first, clip_row second, clip_row third, hd_vector *point) {
    hd_half_space a = normalised(first), b = normalised(second), c = normalised(third);
    hd_vector bc = hd_cross(b.normal, c.normal);
    double volume = hd_dot(a.normal, bc);
    if (!(fabs(volume) > least_volume)) return false;
    hd_vector sum =
        hd_add(hd_scale(bc, a.offset), hd_scale(hd_cross(c.normal, a.normal), b.offset));
    *point = hd_scale(hd_add(sum, hd_scale(hd_cross(a.normal, b.normal), c.offset)), -1 / volume);
    return true;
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

static void find_edges(hd_frustum *frustum) {
    hd_half_space near_plane = frustum->planes[HD_NEAR_PLANE];
    frustum->near_reach = 0;
    for (int i = 0; i < 4; i++) {
        hd_half_space side = frustum->planes[i], next = frustum->planes[(i + 1) % 4];
        hd_vector ray = unit(hd_cross(side.normal, next.normal));
        frustum->rays[i] = hd_dot(ray, frustum->forward) < 0 ? hd_scale(ray, -1) : ray;

        // An oblique near plane may lean so far that an edge never reaches it.
        hd_vector *corner = &frustum->near_corners[i];
        bool reached =
            hd_dot(frustum->rays[i], near_plane.normal) > 0 && meet(side, next, near_plane, corner);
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
    if (!frustum->orthographic && frustum->planes[HD_NEAR_PLANE].offset > 0) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "%s has its near plane behind the eye; check that %s.depth is the range of "
                       "its projection, reversed or not",
                       name, name);
    }
    return HD_OK;
}

hd_status hd_frustum_of(const hd_camera *camera, hd_up up, const char *name, hd_frustum *frustum,
                        hd_error *error) {
    if (!camera) return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s is null", name);
    HD_TRY(check_fields(camera, name, error));

    clip_row x = read_row(camera, up, 0), y = read_row(camera, up, 1);
    clip_row z = read_row(camera, up, 2), w = read_row(camera, up, 3);
    bool from_zero = camera->depth == HD_DEPTH_ZERO_TO_ONE || camera->depth == HD_DEPTH_ONE_TO_ZERO;
    bool reversed = camera->depth >= HD_DEPTH_ONE_TO_ZERO;
    clip_row low_z = from_zero ? z : mix(w, 1, z), high_z = mix(w, -1, z);
    clip_row rows[HD_FRUSTUM_PLANES] = {mix(w, 1, x),
                                        mix(w, 1, y),
                                        mix(w, -1, x),
                                        mix(w, -1, y),
                                        reversed ? high_z : low_z,
                                        reversed ? low_z : high_z};

    *frustum = (hd_frustum){.orthographic = hd_length(w.normal) == 0};
    clip_row near_row = rows[HD_NEAR_PLANE];
    hd_vector eye;
    if (!meet(x, y, frustum->orthographic ? near_row : w, &eye) ||
        (frustum->orthographic && !(w.offset > 0)) || !(hd_length(near_row.normal) > 0)) {
        return HD_FAIL(
            error, HD_ERROR_ARGUMENT,
            "%s is degenerate: its matrices are singular, or %s.depth is not their range", name,
            name);
    }
    for (int i = 0; i < 3; i++) frustum->eye[i] = camera->origin[hd_axis(up, i)] + hd_along(eye, i);

    const clip_row matrix[4] = {x, y, z, w};
    for (int i = 0; i < 4; i++)
        frustum->clip[i] = (clip_row){matrix[i].normal, hd_clearance(matrix[i], eye)};
    float low_depth = from_zero ? 0 : -1;
    frustum->near_depth = reversed ? 1 : low_depth;
    frustum->far_depth = reversed ? low_depth : 1;

    frustum->plane_count = hd_length(rows[HD_FAR_PLANE].normal) > 0 ? 6 : 5;
    for (uint32_t i = 0; i < frustum->plane_count; i++) {
        frustum->planes[i] = normalised((clip_row){rows[i].normal, hd_clearance(rows[i], eye)});
        if (i < HD_NEAR_PLANE && !frustum->orthographic) frustum->planes[i].offset = 0;
    }

    if (frustum->orthographic) {
        hd_vector along = unit(hd_cross(x.normal, y.normal));
        frustum->forward = hd_dot(along, near_row.normal) < 0 ? hd_scale(along, -1) : along;
        frustum->height = 2 * w.offset / hd_length(y.normal);
    } else {
        frustum->forward = unit(w.normal);
        frustum->height = 2 * hd_length(w.normal) / hd_length(hd_cross(y.normal, frustum->forward));
    }
    find_edges(frustum);
    return check_shape(frustum, name, error);
}

double hd_greatest_clearance(hd_half_space space, const hd_box *box) {
    double sum = space.offset;
    for (int i = 0; i < 3; i++) {
        double weight = hd_along(space.normal, i);
        sum += hd_max(weight * box->min[i], weight * box->max[i]);
    }
    return sum;
}

double hd_least_clearance(hd_half_space space, const hd_box *box) {
    return -hd_greatest_clearance((hd_half_space){hd_scale(space.normal, -1), -space.offset}, box);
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

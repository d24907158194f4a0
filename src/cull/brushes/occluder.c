#include "cull/brushes/occluder.h"

#include "cull/numbers.h"

// The relative error of a position that went through doubles as large as the eye's.
static const double double_error = 0x1p-50;

// The gap between a circle of radius 1 and the sides of the 16-sided polygon in it, rounded up.
static const double prism_sag = 0.02;

static inline hd_vector place(const double rows[3][4], const float corner[3]) {
    hd_vector point = hd_vector_of_floats(corner);
    return (hd_vector){hd_dot(hd_vector_of(rows[0]), point) + rows[0][3],
                       hd_dot(hd_vector_of(rows[1]), point) + rows[1][3],
                       hd_dot(hd_vector_of(rows[2]), point) + rows[2][3]};
}

static void begin_pose(const hd_frustum *frustum, const hd_shape *shape, double error,
                       hd_posed_brush *posed) {
    const double *eye = frustum->eye;
    posed->shape = shape;
    posed->error = error + (fabs(eye[0]) + fabs(eye[1]) + fabs(eye[2]) + 1) * double_error;
}

void hd_pose_brush(const hd_frustum *frustum, const double origin[3], const hd_placed_brush *brush,
                   hd_posed_brush *posed) {
    for (int i = 0; i < 3; i++) {
        for (int k = 0; k < 3; k++) posed->rows[i][k] = brush->rows[i][k];
        posed->rows[i][3] = brush->rows[i][3] + (origin[i] - frustum->eye[i]);
    }
    begin_pose(frustum, brush->shape, hd_brush_rounding(brush), posed);
}

void hd_pose_mover_brush(const hd_frustum *frustum, const hd_transform *transform,
                         const hd_placed_brush *brush, hd_posed_brush *posed) {
    double stretch = 0;
    for (int i = 0; i < 3; i++) {
        const double *row = transform->rows[i];
        for (int k = 0; k < 4; k++) {
            posed->rows[i][k] = row[0] * brush->rows[0][k] + row[1] * brush->rows[1][k] +
                                row[2] * brush->rows[2][k];
        }
        posed->rows[i][3] += row[3] - frustum->eye[i];
        stretch = hd_max(stretch, fabs(row[0]) + fabs(row[1]) + fabs(row[2]));
    }
    begin_pose(frustum, brush->shape, hd_brush_rounding(brush) * stretch, posed);
}

static void place_corners(hd_occluder *occluder) {
    const hd_posed_brush *posed = &occluder->posed;
    hd_vector low = hd_splat(HD_UNBOUNDED), high = hd_splat(-HD_UNBOUNDED);
    for (uint32_t i = 0; i < posed->shape->corner_count; i++) {
        hd_vector at = occluder->corners[i] = place(posed->rows, posed->shape->corners[i]);
        low = (hd_vector){hd_min(low.x, at.x), hd_min(low.y, at.y), hd_min(low.z, at.z)};
        high = (hd_vector){hd_max(high.x, at.x), hd_max(high.y, at.y), hd_max(high.z, at.z)};
    }
    hd_vector_store(low, occluder->bounds.min);
    hd_vector_store(high, occluder->bounds.max);
}

static hd_vector column_of(const hd_posed_brush *posed, int column) {
    return (hd_vector){posed->rows[0][column], posed->rows[1][column], posed->rows[2][column]};
}

void hd_occluder_finish(hd_occluder *occluder, const hd_frustum *frustum, hd_vector sight) {
    const hd_posed_brush *posed = &occluder->posed;
    place_corners(occluder);
    occluder->sight = sight;
    hd_vector axes[3] = {column_of(posed, 0), column_of(posed, 1), column_of(posed, 2)};
    double volume = hd_dot(axes[0], hd_cross(axes[1], axes[2]));
    occluder->volume = fabs(volume);

    // The eye in the shape's space, times the volume. That of an orthographic view is at infinity.
    hd_vector away = frustum->orthographic ? sight : column_of(posed, 3);
    double eye[3], weight = frustum->orthographic ? 0 : occluder->volume;
    for (int k = 0; k < 3; k++) {
        occluder->cofactors[k] =
            hd_scale(hd_cross(axes[(k + 1) % 3], axes[(k + 2) % 3]), volume < 0 ? -1 : 1);
        eye[k] = -hd_dot(occluder->cofactors[k], away);
    }
    for (uint32_t i = 0; i < posed->shape->plane_count; i++) {
        const float *plane = posed->shape->planes[i];
        occluder->front[i] =
            hd_dot(hd_vector_of_floats(plane), hd_vector_of(eye)) + plane[3] * weight > 0;
    }
}

hd_plane hd_inner_plane(const hd_occluder *occluder, uint32_t face) {
    const float *plane = occluder->posed.shape->planes[face];
    hd_vector normal = hd_scale(occluder->cofactors[0], plane[0]);
    for (int k = 1; k < 3; k++) normal = hd_add_scaled(normal, occluder->cofactors[k], plane[k]);
    double offset = plane[3] * occluder->volume - hd_dot(normal, column_of(&occluder->posed, 3));
    double length = hd_length(normal), scale = length > 0 ? 1 / length : 0;
    return (hd_plane){hd_scale(normal, scale), -offset * scale};
}

hd_plane hd_outer_plane(const hd_occluder *occluder, uint32_t face) {
    hd_vector normal = hd_inner_plane(occluder, face).normal;
    double reach = -HD_UNBOUNDED;
    for (uint32_t i = 0; i < occluder->posed.shape->corner_count; i++)
        reach = hd_max(reach, hd_dot(normal, occluder->corners[i]));
    return (hd_plane){normal, reach};
}

// How far the real solid may reach beyond the shape. A cylinder bulges past its prism's sides.
static double bulge_of(const hd_posed_brush *posed) {
    if (!posed->shape->cylinder) return posed->error;
    double radii = 0;
    for (int i = 0; i < 3; i++) {
        radii += posed->rows[i][0] * posed->rows[i][0] + posed->rows[i][1] * posed->rows[i][1];
    }
    return posed->error + prism_sag * sqrt(radii);
}

bool hd_near_plane_cuts(const hd_occluder *occluder, const hd_frustum *frustum) {
    const hd_shape *shape = occluder->posed.shape;
    double bulge = bulge_of(&occluder->posed), clearance = HD_UNBOUNDED;
    if (!frustum->orthographic && hd_box_distance(&occluder->bounds) > frustum->near_reach + bulge)
        return false;
    for (uint32_t i = 0; i < shape->corner_count; i++) {
        clearance = hd_min(clearance,
                           hd_plane_distance(frustum->planes[HD_NEAR_PLANE], occluder->corners[i]));
    }
    if (clearance > bulge) return false;
    if (frustum->orthographic || isinf(frustum->near_reach)) return true;

    // It reaches behind the near plane, but perhaps only out of view, as a wall beside the eye
    // does.
    for (uint32_t i = 0; i < shape->plane_count; i++) {
        if (!occluder->front[i]) continue;
        hd_plane outside = hd_outer_plane(occluder, i);
        bool separates = -outside.offset > bulge;
        // The lines of a region's eyes may start anywhere within its reach.
        if (frustum->wide) separates = -outside.offset > frustum->near_reach + bulge;
        for (int k = 0; k < 4 && !frustum->wide; k++)
            separates &= hd_plane_distance(outside, frustum->near_corners[k]) > bulge;
        if (separates) return false;
    }
    return true;
}

#include "cull/surfaces/instance.h"

// A coordinate takes six roundings of 2^-24: of the vertex less the base, of the matrix, of the
// product, and of three sums. The rest covers an orthographic sector's rounded lean.
static const double rounding = 0x1p-21;
// Moving a vertex farther than this to close a seam would cost more at the outline than it saves.
static const double widest_joint_metres = 0.002;

hd_surface_lens hd_surface_lens_of(const hd_frustum *frustum, const hd_sector *sector,
                                   const hd_tuning *tuning, const hd_depth_buffer *buffer) {
    hd_plane near_plane = frustum->planes[HD_NEAR_PLANE];
    near_plane.normal = hd_in_sector(sector, near_plane.normal);
    if (frustum->wide) near_plane = (hd_plane){{1, 0, 0}, frustum->near_reach};
    // Starting later hides less, so it is safe.
    if (!sector->orthographic) near_plane.offset = hd_max(near_plane.offset, 0);
    hd_vector normal = near_plane.normal;

    hd_surface_lens lens = {
        .sector = sector,
        .eye = frustum->eye,
        .near_plane = {(float)normal.x, (float)normal.y, (float)normal.z,
                       -hd_float_over(hd_min(near_plane.offset, HD_UNBOUNDED))},
        .radius = tuning->eye_radius,
        // Two vertices may lie on opposite sides of the one that they are both moved to.
        .joint_metres = (float)hd_min(0.45 * tuning->weld_metres, widest_joint_metres),
        .farthest = 1e11 / hd_max(hd_maxf(buffer->scale[0], buffer->scale[1]), 1)};
    if (!sector->orthographic && !frustum->wide) {
        double fastest = fabs(normal.x) + fabs(normal.y) * buffer->widest[0] +
                         fabs(normal.z) * buffer->widest[1];
        lens.least_depth_part = (float)(0.5 / hd_max(fastest, 1));
    }
    // A vertex may be moved to a joint, from an instance whose rounding is a tenth of that reach.
    lens.play = lens.radius + 1.1F * lens.joint_metres;
    lens.setback =
        (float)(hd_clamp(0.05 * near_plane.offset, 0.004, 0.02) + 1.1 * lens.joint_metres);
    if (sector->orthographic) lens.setback = 0.025F;
    for (int i = 0; i < 2; i++) {
        double lean = sector->orthographic ? sector->lean[i] : buffer->widest[i];
        lens.spread[i] = (float)(1.001 * sqrt(1 + lean * lean) * buffer->scale[i]);
    }
    return lens;
}

static hd_vector column_of(const hd_surface_instance *instance, int column) {
    return (hd_vector){instance->exact[0][column], instance->exact[1][column],
                       instance->exact[2][column]};
}

// Returns the rounding of the doubles.
static double put_in_sector(const hd_surface_lens *lens, const hd_transform *placement,
                            hd_surface_instance *instance) {
    double size = 0;
    for (int i = 0; i < 3; i++) {
        int axis = lens->sector->axis[i];
        double sign = i == 0 ? lens->sector->sign : 1;
        for (int k = 0; k < 3; k++) instance->exact[i][k] = sign * placement->rows[axis][k];
        instance->exact[i][3] = sign * (placement->rows[axis][3] - lens->eye[axis]);
        size += fabs(placement->rows[axis][3]) + fabs(lens->eye[axis]);
    }
    return 0x1p-49 * size;
}

bool hd_surface_instance_of(const hd_surface_lens *lens, const hd_placed_surface *placed,
                            hd_surface_instance *instance) {
    const hd_stored_surface *surface = instance->surface = placed->surface;
    const hd_sector *sector = lens->sector;
    double error = put_in_sector(lens, &placed->placement, instance);
    hd_vector columns[3], cofactors[3], shift = column_of(instance, 3);
    for (int k = 0; k < 3; k++) columns[k] = column_of(instance, k);
    double longest = 0, widest = 0, size = 0;
    for (int k = 0; k < 3; k++) {
        cofactors[k] = hd_cross(columns[(k + 1) % 3], columns[(k + 2) % 3]);
        longest = hd_max(longest, hd_dot(columns[k], columns[k]));
        widest = hd_max(widest, hd_dot(cofactors[k], cofactors[k]));
        size += hd_max(-surface->bounds.min[k], surface->bounds.max[k]);
    }
    double volume = hd_dot(columns[0], cofactors[0]), stretch = sqrt(longest);
    if (!hd_handedness(&placed->placement) || !(widest > 1e-60)) return false;
    if (stretch * size + fabs(shift.x) + fabs(shift.y) + fabs(shift.z) > lens->farthest)
        return false;

    hd_vector eye = hd_scale(shift, -1 / volume), rest = shift;
    hd_vector back = hd_scale((hd_vector){1, sector->lean[0], sector->lean[1]}, -1 / volume);
    double area = sqrt(widest), to_unit = 1 / area;
    for (int k = 0; k < 3; k++) {
        double own = hd_dot(cofactors[k], eye);
        instance->viewer[k] =
            (float)hd_clamp(sector->orthographic ? hd_dot(cofactors[k], back) : own, -1e20, 1e20);
        volatile float base = (float)hd_clamp(own, surface->bounds.min[k], surface->bounds.max[k]);
        instance->base[k] = base; // through memory, or GCC 12 may fold the rounding away
        rest = hd_add_scaled(rest, columns[k], base);
        for (int i = 0; i < 3; i++) {
            instance->rows[i][k] = (float)instance->exact[i][k];
            instance->normals[i][k] = (float)(hd_along(cofactors[k], i) * to_unit);
        }
    }
    for (int i = 0; i < 3; i++) instance->rows[i][3] = (float)hd_along(rest, i);
    error += stretch * (sqrt(3) * surface->rounding + 0x1p-49 * size);
    instance->joins = error <= 0.1 * lens->joint_metres;
    instance->error =
        (float)(1.001 * error + rounding * (fabs(rest.x) + fabs(rest.y) + fabs(rest.z)));
    instance->error_rate = (float)(rounding * stretch);
    instance->viewer[3] = sector->orthographic ? 0 : 1;
    // Depth, across and rise are a right-handed triple that is seen from behind.
    instance->turn = volume > 0 ? -1 : 1;
    instance->normal_scale = (float)hd_clamp(area / volume, -1e20, 1e20);
    instance->scale = (float)sqrt(area);
    return true;
}

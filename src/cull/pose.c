// Making cameras: from a pose, or from an engine's matrices.
#include "base/error.h"
#include "base/float_state.h"
#include "cull/frustum.h"

#include <hulldown/camera.h>
#include <string.h>

static const double radians_per_degree = 3.14159265358979323846 / 180;

static hd_status check_pose(const hd_pose *pose, hd_error *error) {
    const struct {
        const char *name;
        double value;
        bool signed_value;
    } fields[] = {
        {"position[0]", pose->position[0], true},
        {"position[1]", pose->position[1], true},
        {"position[2]", pose->position[2], true},
        {"heading", pose->heading, true},
        {"pitch", pose->pitch, true},
        {"roll", pose->roll, true},
        {"fov", pose->fov, false},
        {"aspect", pose->aspect, false},
        {"near_plane", pose->near_plane, pose->ortho_height > 0},
        {"far_plane", pose->far_plane, false},
        {"ortho_height", pose->ortho_height, false},
    };
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        double value = fields[i].value;
        if (!isfinite(value) || (value < 0 && !fields[i].signed_value)) {
            return HD_FAIL(error, HD_ERROR_ARGUMENT, "pose.%s is %g; expected a finite number%s",
                           fields[i].name, value, fields[i].signed_value ? "" : ", not negative");
        }
    }
    if (pose->fov >= 180) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "pose.fov is %g; expected less than 180 degrees",
                       pose->fov);
    }
    if ((unsigned)pose->up > HD_UP_Y) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "pose.up is %d; expected an hd_up", (int)pose->up);
    }
    return HD_OK;
}

// Writes a direction given as east, north and up into one row of a view matrix.
static void set_view_row(float view[16], int row, hd_vector direction, hd_up up) {
    view[row] = (float)direction.x;
    view[4 + row] = (float)(up == HD_UP_Y ? direction.z : direction.y);
    view[8 + row] = (float)(up == HD_UP_Y ? -direction.y : direction.z);
}

static void set_view(float view[16], const hd_pose *pose) {
    double heading = fmod(pose->heading, 360) * radians_per_degree;
    double pitch = fmod(pose->pitch, 360) * radians_per_degree;
    double roll = fmod(pose->roll, 360) * radians_per_degree;
    hd_vector forward = {sin(heading) * cos(pitch), cos(heading) * cos(pitch), sin(pitch)};
    hd_vector level = {cos(heading), -sin(heading), 0};
    hd_vector right =
        hd_sub(hd_scale(level, cos(roll)), hd_scale(hd_cross(level, forward), sin(roll)));
    set_view_row(view, 0, right, pose->up);
    set_view_row(view, 1, hd_cross(right, forward), pose->up);
    set_view_row(view, 2, hd_scale(forward, -1), pose->up);
    view[15] = 1;
}

// The least float that is no less than `value`.
static float rounded_up(double value) {
    float nearest = (float)value;
    return nearest < value ? nextafterf(nearest, HUGE_VALF) : nearest;
}

// Floats hold a far plane loosely, so both of these round toward a deeper view.
static void set_perspective_depth(float projection[16], double near_plane, double far_plane) {
    double ratio = far_plane > 0 ? near_plane / far_plane : 0;
    projection[10] = rounded_up((ratio + 1) / (ratio - 1));
    projection[11] = -1;
    projection[14] = (float)(near_plane * ((double)projection[10] - 1));
}

// Depth runs from 0 to 1 here. From -1, the near plane would be lost in the rounding of a far one.
static void set_orthographic_depth(float projection[16], double near_plane, double far_plane) {
    if (far_plane == 0) far_plane = 8 * HD_MAX_COORDINATE;
    projection[10] = rounded_up(-1 / (far_plane - near_plane));
    projection[14] = (float)(near_plane * projection[10]);
    projection[15] = 1;
}

static hd_status camera_from_pose(const hd_pose *pose, hd_camera *camera, hd_error *error) {
    if (!pose || !camera) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s is null", pose ? "camera" : "pose");
    }
    HD_TRY(check_pose(pose, error));
    double near_plane = pose->near_plane != 0 ? pose->near_plane : 0.25;
    if (pose->far_plane != 0 && pose->far_plane <= near_plane) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "pose.far_plane is %g; expected more than the near plane's %g",
                       pose->far_plane, near_plane);
    }

    *camera = (hd_camera){.origin = {pose->position[0], pose->position[1], pose->position[2]}};
    set_view(camera->view, pose);
    double half_height = pose->ortho_height / 2;
    if (half_height > 0) {
        camera->depth = HD_DEPTH_ZERO_TO_ONE;
        set_orthographic_depth(camera->projection, near_plane, pose->far_plane);
    } else {
        half_height = tan((pose->fov > 0 ? pose->fov : 60) / 2 * radians_per_degree);
        set_perspective_depth(camera->projection, near_plane, pose->far_plane);
    }
    camera->projection[0] =
        (float)(1 / (half_height * (pose->aspect > 0 ? pose->aspect : 16.0 / 9)));
    camera->projection[5] = (float)(1 / half_height);
    return HD_OK;
}

hd_status hd_camera_from_pose(const hd_pose *pose, hd_camera *camera, hd_error *error) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, camera_from_pose(pose, camera, error));
}

static hd_status camera_from_matrices(const float view[16], const float projection[16],
                                      hd_depth depth, hd_camera *camera, hd_error *error) {
    if (!camera) return HD_FAIL(error, HD_ERROR_ARGUMENT, "camera is null");
    if (!view || !projection)
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s is null", view ? "projection" : "view");
    hd_camera made = {.depth = depth};
    memcpy(made.view, view, sizeof made.view);
    memcpy(made.projection, projection, sizeof made.projection);
    hd_frustum frustum;
    HD_TRY(hd_frustum_of(&made, HD_UP_Z, "camera", &frustum, error));
    *camera = made;
    return HD_OK;
}

hd_status hd_camera_from_matrices(const float view[16], const float projection[16], hd_depth depth,
                                  hd_camera *camera, hd_error *error) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, camera_from_matrices(view, projection, depth, camera, error));
}

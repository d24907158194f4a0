#include "cameras.h"

#include "support/oracle/vector.h"

#define CGLM_CLIPSPACE_INCLUDE_ALL
#include <cglm/cglm.h>
#include <criterion/criterion.h>
#include <string.h>

hd_camera camera_of(hd_pose pose) {
    hd_camera camera;
    hd_error error = {0};
    if (hd_camera_from_pose(&pose, &camera, &error) != HD_OK) cr_assert_fail("%s", error.message);
    return camera;
}

static void project(hd_pose pose, clip_space space, const double shift[2], mat4 out) {
    typedef void from_window(float, float, float, float, float, float, mat4);
    typedef void from_angle(float, float, float, float, mat4);
    static from_window *const orthos[] = {glm_ortho_rh_no, glm_ortho_rh_zo, glm_ortho_lh_no,
                                          glm_ortho_lh_zo};
    static from_window *const frustums[] = {glm_frustum_rh_no, glm_frustum_rh_zo, glm_frustum_lh_no,
                                            glm_frustum_lh_zo};
    static from_angle *const perspectives[] = {glm_perspective_rh_no, glm_perspective_rh_zo,
                                               glm_perspective_lh_no, glm_perspective_lh_zo};
    float fov = glm_rad(pose.fov > 0 ? (float)pose.fov : 60);
    float aspect = pose.aspect > 0 ? (float)pose.aspect : 16.0F / 9;
    float near_plane = pose.near_plane > 0 ? (float)pose.near_plane : 0.25F;
    bool ortho = pose.ortho_height > 0;
    if (!ortho && shift[0] == 0 && shift[1] == 0) {
        perspectives[space](fov, aspect, near_plane, (float)pose.far_plane, out);
        return;
    }
    float y = ortho ? (float)pose.ortho_height / 2 : near_plane * tanf(fov / 2), x = y * aspect;
    float across = (float)shift[0], up = (float)shift[1];
    (ortho ? orthos : frustums)[space](x * (across - 1), x * (across + 1), y * (up - 1),
                                       y * (up + 1), near_plane, (float)pose.far_plane, out);
}

hd_camera camera_from_cglm(hd_pose pose, clip_space space, const double shift[2]) {
    hd_camera camera = camera_of(pose);
    const float *axes = camera.view;
    vec3 eye = {0}, up = {axes[1], axes[5], axes[9]}, ahead = {-axes[2], -axes[6], -axes[10]};
    mat4 view, projection;
    (space >= LEFT_HANDED_NO ? glm_lookat_lh : glm_lookat_rh)(eye, ahead, up, view);
    project(pose, space, shift, projection);
    memcpy(camera.view, view, sizeof view);
    memcpy(camera.projection, projection, sizeof projection);
    bool from_zero = space == RIGHT_HANDED_ZO || space == LEFT_HANDED_ZO;
    camera.depth = from_zero ? HD_DEPTH_ZERO_TO_ONE : HD_DEPTH_MINUS_ONE_TO_ONE;
    return camera;
}

static float near_depth(const hd_camera *camera) {
    return camera->depth == HD_DEPTH_ZERO_TO_ONE ? 0 : -1;
}

void camera_drop_far_plane(hd_camera *camera) {
    float *m = camera->projection;
    if (m[11] == 0) return; // an orthographic view needs one
    float distance = m[14] / (near_depth(camera) - m[10] / m[11]);
    m[10] = m[11];
    m[14] = (near_depth(camera) - 1) * distance;
}

void camera_reverse_depth(hd_camera *camera) {
    bool from_zero = camera->depth == HD_DEPTH_ZERO_TO_ONE;
    for (float *column = camera->projection; column < camera->projection + 16; column += 4)
        column[2] = (from_zero ? column[3] : 0) - column[2];
    camera->depth = from_zero ? HD_DEPTH_ONE_TO_ZERO : HD_DEPTH_ONE_TO_MINUS_ONE;
}

static void relative_plane(const hd_camera *camera, const double point[3], const double normal[3],
                           vec4 plane) {
    double offset[3];
    subtract3(point, camera->origin, offset);
    for (int i = 0; i < 3; i++) plane[i] = (float)normal[i];
    plane[3] = (float)-dot3(normal, offset);
}

// After Lengyel, "Oblique View Frustum Depth Projection and Clipping", 2005.
void camera_clip_at(hd_camera *camera, const double point[3], const double normal[3]) {
    mat4 matrix, inverse;
    vec4 in_world, plane;
    relative_plane(camera, point, normal, in_world);
    memcpy(matrix, camera->view, sizeof matrix);
    glm_mat4_inv(matrix, inverse);
    for (int i = 0; i < 4; i++) plane[i] = glm_vec4_dot(in_world, inverse[i]);

    // The new far plane passes through the old one's corner that is farthest beyond the plane.
    memcpy(matrix, camera->projection, sizeof matrix);
    glm_mat4_inv(matrix, inverse);
    float reach = fabsf(glm_vec4_dot(plane, inverse[0])) + fabsf(glm_vec4_dot(plane, inverse[1])) +
                  glm_vec4_dot(plane, inverse[2]) + glm_vec4_dot(plane, inverse[3]);
    if (reach <= 0) return;
    float low = near_depth(camera);
    for (int i = 0; i < 4; i++)
        camera->projection[4 * i + 2] = (1 - low) * plane[i] / reach + low * matrix[i][3];
}

static void multiply_view(hd_camera *camera, mat4 first) {
    mat4 view, product;
    memcpy(view, camera->view, sizeof view);
    glm_mat4_mul(view, first, product);
    memcpy(camera->view, product, sizeof product);
}

void camera_reflect(hd_camera *camera, const double point[3], const double normal[3]) {
    vec4 plane;
    relative_plane(camera, point, normal, plane);
    mat4 mirror = GLM_MAT4_IDENTITY_INIT;
    for (int column = 0; column < 4; column++)
        for (int row = 0; row < 3; row++) mirror[column][row] -= 2 * plane[row] * plane[column];
    multiply_view(camera, mirror);
}

void camera_move_origin(hd_camera *camera, const double by[3]) {
    mat4 shift;
    glm_translate_make(shift, (vec3){(float)by[0], (float)by[1], (float)by[2]});
    multiply_view(camera, shift);
    for (int i = 0; i < 3; i++) camera->origin[i] += by[i];
}

void camera_step_aside(hd_camera *camera, double metres) {
    camera->view[12] -= (float)metres;
}

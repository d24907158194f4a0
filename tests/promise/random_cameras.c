#include "random_cameras.h"

#include "support/oracle/vector.h"

int walker(const random_world *land, hd_camera cameras[2]) {
    cameras[0] = camera_of(random_world_walker(land));
    return 1;
}

int flier(const random_world *land, hd_camera cameras[2]) {
    cameras[0] = camera_of(random_world_flier(land));
    return 1;
}

hd_pose any_pose(const random_world *land) {
    return one_in(land->plan, 2) ? random_world_walker(land) : random_world_flier(land);
}

int walker_or_flier(const random_world *land, hd_camera cameras[2]) {
    cameras[0] = camera_of(any_pose(land));
    return 1;
}

int looking_down(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    xyz eye = random_world_place(land, true);
    eye.z += around(plan, 2, 150);
    hd_pose pose = sketch_pose(plan, eye, between(plan, 0, 360), between(plan, -90, -35));
    pose.roll = between(plan, -180, 180);
    pose.fov = between(plan, 20, 130);
    cameras[0] = camera_of(pose);
    return 1;
}

int any_lens(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    hd_pose pose = any_pose(land);
    pose.fov = one_in(plan, 3) ? around(plan, 1, 20) : between(plan, 90, 170);
    if (one_in(plan, 4)) pose.fov = pose.fov < 90 ? 1 : 170;
    pose.aspect = around(plan, 0.1, 10);
    if (pose.fov < 90) pose.pitch = between(plan, -5, 5);
    cameras[0] = camera_of(pose);
    return 1;
}

hd_camera engine_camera(const random_world *land, hd_pose pose, bool off_centre) {
    sketch *plan = land->plan;
    double shift[2] = {0};
    for (int i = 0; off_centre && i < 2; i++) shift[i] = between(plan, -2, 2) / (1 + i);
    if (pose.far_plane == 0) pose.far_plane = land->reach[0] * between(plan, 1, 4) + 20;
    hd_camera camera =
        camera_from_cglm(pose, (clip_space)rng_below(&plan->random, CLIP_SPACE_COUNT), shift);
    if (one_in(plan, 3)) camera_drop_far_plane(&camera);
    return camera;
}

int finish(sketch *plan, hd_camera *camera) {
    if (one_in(plan, 2)) camera_reverse_depth(camera);
    if (one_in(plan, 4))
        for (int i = 1; i < 16; i += 4) camera->projection[i] *= -1;
    if (one_in(plan, 2)) {
        double reach = around(plan, 1, 5000), by[3];
        for (int i = 0; i < 3; i++) by[i] = between(plan, -reach, reach);
        camera_move_origin(camera, by);
    }
    return 1;
}

int from_cglm(const random_world *land, hd_camera cameras[2]) {
    cameras[0] = engine_camera(land, any_pose(land), false);
    return finish(land->plan, cameras);
}

int off_centre(const random_world *land, hd_camera cameras[2]) {
    cameras[0] = engine_camera(land, any_pose(land), true);
    return finish(land->plan, cameras);
}

// A plane some way ahead of the camera, and tilted. Its normal points away from the eye.
static void plane_ahead(sketch *plan, const hd_pose *pose, double point[3], double normal[3]) {
    hd_camera camera = camera_of(*pose);
    double distance = around(plan, 0.5, 40);
    for (int i = 0; i < 3; i++) {
        point[i] = pose->position[i] - distance * camera.view[4 * i + 2];
        normal[i] = between(plan, -0.55, 0.55) - camera.view[4 * i + 2];
    }
    double length = sqrt(dot3(normal, normal));
    for (int i = 0; i < 3; i++) normal[i] /= length;
}

int oblique_or_mirrored(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    hd_pose pose = any_pose(land);
    double point[3], normal[3];
    plane_ahead(plan, &pose, point, normal);
    cameras[0] = engine_camera(land, pose, one_in(plan, 4));
    bool mirrored = one_in(plan, 2);
    if (mirrored) camera_reflect(cameras, point, normal);
    for (int i = 0; mirrored && i < 3; i++) normal[i] *= -1;
    if (!mirrored || !one_in(plan, 4)) camera_clip_at(cameras, point, normal);
    return finish(plan, cameras);
}

int orthographic(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    hd_pose pose = any_pose(land);
    pose.ortho_height = around(plan, 10, 300);
    pose.pitch = one_in(plan, 5) ? 0 : one_in(plan, 5) ? -90 : -around(plan, 1, 80);
    double back = one_in(plan, 4) ? 0 : land->reach[0] * around(plan, 0.1, 3);
    hd_camera plain = camera_of(pose);
    for (int i = 0; i < 3; i++) pose.position[i] += back * plain.view[4 * i + 2];
    if (pose.far_plane > 0) pose.far_plane += back;
    if (one_in(plan, 3)) {
        cameras[0] = camera_of(pose);
        return 1;
    }
    pose.far_plane = back + 2 * land->reach[0] + 50;
    cameras[0] = engine_camera(land, pose, one_in(plan, 4));
    if (one_in(plan, 5)) {
        double point[3], normal[3];
        plane_ahead(plan, &pose, point, normal);
        camera_clip_at(cameras, point, normal);
    }
    return finish(plan, cameras);
}

int stereo(const random_world *land, hd_camera cameras[2]) {
    sketch *plan = land->plan;
    hd_pose pose = any_pose(land);
    double apart = one_in(plan, 3) ? around(plan, 0.1, 5) : 0.065;
    double canted = one_in(plan, 3) ? between(plan, 0, 15) : 0, shift = between(plan, 0, 0.2);
    pose.far_plane = 3 * land->reach[0] + 50;
    for (int i = 0; i < 2; i++) {
        hd_pose own = pose;
        double side = i ? 1 : -1;
        own.heading += side * canted;
        cameras[i] = camera_from_cglm(own, RIGHT_HANDED_ZO, (double[]){side * shift, 0});
        camera_step_aside(&cameras[i], side * apart / 2);
    }
    return 2;
}

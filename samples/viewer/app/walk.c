#include "app/walk.h"

#include <hulldown/solid_world.h>
#include <string.h>

static const double girth = 0.45;     // the capsule's radius, which keeps walls off the near plane
static const double half_height = 1;  // of the capsule, ends included
static const double step_down = 0.35; // a walker follows the ground down this far without falling
static const double gravity = 9.81;
static const double jump_speed = 4.5;
static const double swimming_eye = 0.4; // above the water

static hd_body body_at(const double eye[3]) {
    return (hd_body){.centre = {eye[0], eye[1], eye[2] - EYE_HEIGHT + half_height},
                     .half_size = {0, 0, half_height - girth},
                     .radius = girth};
}

static void put_eye(double eye[3], const double centre[3]) {
    memcpy(eye, centre, sizeof(double[3]));
    eye[2] += EYE_HEIGHT - half_height;
}

// Straight up or down, with no sliding, so that a walker can stand on a slope.
static hd_hit sweep_upright(const hd_world *world, const double eye[3], double rise) {
    hd_error error;
    hd_body body = body_at(eye);
    hd_hit hit;
    require(
        hd_world_sweep(world, &body, (double[]){0, 0, rise}, &(hd_query){.error = &error}, &hit),
        &error);
    return hit;
}

bool walker_land(walker *walker, const stage *stage, const hd_world *world, double eye[3]) {
    const double clearance = 2 * EYE_HEIGHT;
    double ground = terrain_height(&stage->ground, eye[0], eye[1]);
    double start[] = {eye[0], eye[1], fmax(eye[2], ground + clearance)};
    hd_hit hit =
        sweep_upright(world, start, fmin(stage->ground.bounds.min[2] - start[2], 0) - clearance);
    if (hit.surface == HD_SURFACE_NONE) return false;
    put_eye(eye, hit.position);
    *walker = (struct walker){.on_ground = true};
    return true;
}

static void fall(walker *walker, const hd_world *world, double eye[3], double seconds) {
    walker->rising -= gravity * seconds;
    double rise = walker->rising * seconds;
    hd_hit hit = sweep_upright(world, eye, walker->on_ground ? rise - step_down : rise);
    bool stopped = hit.surface != HD_SURFACE_NONE;
    if (stopped)
        put_eye(eye, hit.position);
    else
        eye[2] += rise;
    walker->on_ground = stopped && rise <= 0;
    if (stopped) walker->rising = 0;
}

void walker_step(walker *walker, const stage *stage, const hd_world *world, double eye[3],
                 const double stride[2], double seconds) {
    const hd_box *map = &stage->ground.bounds;
    double motion[3] = {0};
    for (int i = 0; i < 2; i++)
        motion[i] = clamp(eye[i] + stride[i], map->min[i], map->max[i]) - eye[i];
    hd_error error;
    hd_body body = body_at(eye);
    hd_slide slide;
    require(hd_world_slide(world, &body, motion, &(hd_query){.error = &error}, &slide), &error);
    put_eye(eye, slide.position);
    fall(walker, world, eye, seconds);
    if (stage->has_water && eye[2] < swimming_eye) {
        eye[2] = swimming_eye;
        walker->rising = 0;
    }
}

void walker_jump(walker *walker) {
    if (walker->on_ground) *walker = (struct walker){.rising = jump_speed};
}

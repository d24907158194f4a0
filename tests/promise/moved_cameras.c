#include "moved_cameras.h"

#include "support/oracle/lens.h"
#include "support/oracle/vector.h"

void random_direction(rng *random, double way[3]) {
    double height = rng_between(random, -1, 1), bearing = rng_between(random, 0, 6.283185307179586);
    way[0] = sqrt(1 - height * height) * cos(bearing);
    way[1] = sqrt(1 - height * height) * sin(bearing);
    way[2] = height;
}

static void find_eye(const hd_camera *camera, double eye[3]) {
    lens optics = lens_of(camera);
    ray middle = lens_ray(&optics, (spot){0, 0});
    double along = optics.perspective ? 0 : middle.start;
    for (int i = 0; i < 3; i++) eye[i] = middle.origin[i] + along * middle.direction[i];
}

void camera_turn(hd_camera *camera, const double axis[3], double degrees) {
    const double angle = degrees * 0.017453292519943295;
    double before[3], after[3];
    find_eye(camera, before);
    for (float *column = camera->view; column < camera->view + 16; column += 4) {
        double old[3] = {column[0], column[1], column[2]}, aside[3];
        cross3(axis, old, aside);
        for (int i = 0; i < 3; i++) {
            column[i] = (float)(old[i] * cos(angle) + aside[i] * sin(angle) +
                                axis[i] * dot3(axis, old) * (1 - cos(angle)));
        }
    }
    find_eye(camera, after);
    for (int i = 0; i < 3; i++) camera->origin[i] += before[i] - after[i];
}

static void random_way(rng *random, double way[3]) {
    random_direction(random, way);
    if (rng_below(random, 2)) return;
    uint32_t axis = rng_below(random, 3);
    for (uint32_t i = 0; i < 3; i++) way[i] = i == axis ? copysign(1, way[i]) : 0;
}

static double random_part(rng *random) {
    return rng_below(random, 4) ? 1 : rng_between(random, 0, 1);
}

hd_camera camera_nearby(const hd_camera *camera, double radius, double degrees, rng *random) {
    hd_camera moved = *camera;
    double way[3];
    random_way(random, way);
    if (degrees > 0)
        camera_turn(&moved, way,
                    degrees < 180 ? degrees * random_part(random) : rng_between(random, 0, 180));
    random_way(random, way);
    double metres = radius * random_part(random);
    for (int i = 0; i < 3; i++) moved.origin[i] += metres * way[i];
    return moved;
}

#include "app/path.h"

#include "stage/catalogue.h"

#include <hulldown/solid_world.h>
#include <stdio.h>

// The ground, the water or a level's floor under a place, or `otherwise` over a hole.
static double ground_under(const visibility *pass, const double place[3], double otherwise) {
    const stage *stage = pass->stage;
    double ground = terrain_height(&stage->ground, place[0], place[1]);
    if (stage->has_water && ground < 0) ground = 0;
    hd_error error;
    hd_hit hit;
    require(hd_world_ray(pass->world, &(hd_ray){{place[0], place[1], place[2]}, {0, 0, -1}, 0},
                         &(hd_query){.error = &error}, &hit),
            &error);
    if (hit.surface == HD_SURFACE_TRIANGLE) ground = fmax(ground, hit.position[2]);
    return isnan(ground) ? otherwise : ground;
}

hd_pose pose_on_foot(const visibility *pass, uint64_t *random) {
    const hd_box *map = &pass->stage->populated;
    hd_pose pose = {.position[2] = map->max[2]};
    for (int i = 0; i < 2; i++)
        pose.position[i] = mix(map->min[i], map->max[i], roll(random, 0.15, 0.85));
    pose.position[2] = ground_under(pass, pose.position, map->max[2]) + EYE_HEIGHT;
    pose.heading = roll(random, 0, 360);
    pose.pitch = roll(random, -6, 6);
    return pose;
}

// Chooses a model before an object, so that one church is not lost among a million trees.
static const object *pick_landmark(const stage *stage, uint64_t *random) {
    enum {
        TRIES = 16
    };
    uint32_t count = stage->objects.count;
    uint32_t first = pick(random, count);
    for (int attempt = 0; attempt < TRIES; attempt++) {
        uint32_t model = pick(random, stage->models.count);
        for (uint32_t i = 0; i < count; i++)
            if (stage->objects.items[(first + i) % count].model == model)
                return &stage->objects.items[(first + i) % count];
    }
    return &stage->objects.items[first];
}

// Distances are in the landmark's own size, so that toy models get the same views as real ones.
static hd_pose pose_at_landmark(const visibility *pass, bool flying, uint64_t *random) {
    const stage *stage = pass->stage;
    hd_box box = stage_object_bounds(stage, pick_landmark(stage, random));
    double across = hypot(box.max[0] - box.min[0], box.max[1] - box.min[1]);
    double size = fmax(hypot(across, box.max[2] - box.min[2]), 1);
    double bearing = roll(random, 0, TURN);
    double back = size * (flying ? roll(random, 2, 8) : roll(random, 0.6, 2));
    hd_pose pose = {.position = {(box.min[0] + box.max[0]) / 2 - back * sin(bearing),
                                 (box.min[1] + box.max[1]) / 2 - back * cos(bearing), box.max[2]}};
    double lift = flying ? size * roll(random, 1, 4) : fmin(EYE_HEIGHT, size / 6);
    pose.position[2] = ground_under(pass, pose.position, box.min[2]) + lift;
    pose.heading = bearing / DEGREE + roll(random, -20, 20);
    pose.pitch = flying ? roll(random, -25, -5) : roll(random, -4, 8);
    pose.roll = flying ? roll(random, -30, 30) : 0;
    return pose;
}

// A model is drawn as a hollow shell. From inside it, its brushes would hide things with nothing
// drawn in their place, so no view of the tour may stand where a model could be solid. Surfaces
// hide only as they are drawn, so they are right from anywhere.
static bool is_in_the_open(const stage *stage, const double eye[3]) {
    const double clearance = 0.6; // to the corners of the near plane
    for (uint32_t id = 0; id < stage->objects.count; id++) {
        const object *thing = &stage->objects.items[id];
        if (stage->models.items[thing->model].drops_backs) continue;
        hd_box box = stage_object_bounds(stage, thing);
        if (distance_to_box(eye, &box) > clearance) continue;
        if (!is_tree(thing) || hypot(eye[0] - thing->position[0], eye[1] - thing->position[1]) <
                                   clearance + TRUNK_REACH * stage_trunk(stage, thing).radius)
            return false;
    }
    return true;
}

hd_pose pose_on_tour(const visibility *pass, uint32_t stop, uint64_t *random) {
    enum {
        TRIES = 64
    };
    const stage *stage = pass->stage;
    hd_pose pose;
    for (int attempt = 0; attempt < TRIES; attempt++) {
        pose = stop % 3 == 1 || !stage->objects.count
                   ? pose_on_foot(pass, random)
                   : pose_at_landmark(pass, stop % 3 == 2, random);
        if (is_in_the_open(stage, pose.position)) return pose;
    }
    pose.position[2] = fmax(pose.position[2], stage->populated.max[2] + EYE_HEIGHT);
    return pose;
}

pose_text describe_pose(const hd_pose *pose) {
    pose_text result;
    snprintf(result.text, sizeof result.text, "%.12g,%.12g,%.12g,%.9g,%.9g,%.9g,%g",
             pose->position[0], pose->position[1], pose->position[2], pose->heading, pose->pitch,
             pose->roll, pose->fov > 0 ? pose->fov : 60);
    return result;
}

#include "case.h"

#include "support/oracle/vector.h"
#include "trial.h"

#include <criterion/criterion.h>

enum {
    CASES = 8,
    BYSTANDERS = 60
};

viewing from_pose(hd_pose pose) {
    return (viewing){.cameras = {camera_of(pose)}};
}

viewing looking_ahead(sketch *plan) {
    hd_pose pose = sketch_pose(plan, EYE, 0, 0);
    if (one_in(plan, 4)) return from_pose(pose);
    pose.heading += between(plan, -6, 6);
    pose.pitch = between(plan, -5, 5);
    pose.roll = between(plan, -10, 10);
    return from_pose(pose);
}

void level_ground(sketch *plan, double cell) {
    sketch_terrain(plan, 65, 65, (double[]){cell, cell});
}

xyz beyond(xyz eye, xyz through, double times) {
    return (xyz){eye.x + times * (through.x - eye.x), eye.y + times * (through.y - eye.y),
                 eye.z + times * (through.z - eye.z)};
}

void add_hidden_object(sketch *plan, xyz eye, double distance) {
    xyz middle = {eye.x + 0.55 * distance, eye.y + distance, eye.z};
    double half = 0.2 * distance;
    sketch_wall(plan, (xyz){middle.x - half, middle.y, middle.z - half},
                (xyz){middle.x + half, middle.y + 0.3, middle.z + half});
    sketch_marker(plan, beyond(eye, middle, between(plan, 1.5, 4)), 0.05 * distance, CULLED);
}

static double distance_between(const double a[3], const double b[3]) {
    double offset[3];
    subtract3(a, b, offset);
    return sqrt(dot3(offset, offset));
}

// A view may list a small group whole, so none stands close to an object that must be culled.
static void add_bystanders(sketch *plan, const double eye[3]) {
    uint32_t marked = plan->thing_count;
    for (int i = 0; i < BYSTANDERS; i++) {
        const double *guide = plan->things[rng_below(&plan->random, marked)].centre;
        double range = distance_between(guide, eye) + 1, spread = range * around(plan, 0.01, 0.7);
        thing *added = sketch_marker(plan, (xyz){0}, range * around(plan, 0.001, 0.02), EITHER);
        for (int k = 0; k < 3; k++) {
            double shift = guide[k] + between(plan, -spread, spread) - added->centre[k];
            added->centre[k] += shift;
            added->box.min[k] += shift;
            added->box.max[k] += shift;
        }
        bool crowds = false;
        for (const thing *other = plan->things; other < plan->things + marked; other++)
            crowds |= other->fate == CULLED && distance_between(other->centre, added->centre) <
                                                   0.15 * distance_between(other->centre, eye);
        plan->thing_count -= crowds;
    }
}

static void shuffle_brushes(sketch *plan) {
    // Each brush moves, so that two are sure to change places.
    for (uint32_t i = plan->brush_count; i > 1; i--) {
        uint32_t other = rng_below(&plan->random, i - 1);
        hd_brush held = plan->brushes[i - 1];
        plan->brushes[i - 1] = plan->brushes[other];
        plan->brushes[other] = held;
    }
}

static void prove_once(sketch *plan, const viewing *seen) {
    hd_world_desc desc = sketch_world(plan, NULL);
    trial test;
    trial_begin(&test, &desc, plan->thing_count, plan->seed);
    test.base = seen->base;
    if (seen->on_water) test.real_eye = seen->real_eye;
    if (seen->drawn_heights) {
        desc.terrain.heights = seen->drawn_heights;
        trial_set_truth(&test, &desc);
    }
    trial_look(&test, seen->cameras, seen->stereo ? 2 : 1);
    for (const thing *object = plan->things; object < plan->things + plan->thing_count; object++) {
        if (object->fate == STAYS) trial_expect_stays(&test, object->id, object->centre);
        if (object->fate == CULLED) trial_expect_culled(&test, object->id);
    }
    trial_end(&test);
}

void prove(case_maker *make, turning turns) {
    FOR_EACH_CASE(seed, CASES) {
        sketch *plan = sketch_begin(criterion_current_test->name, seed, turns);
        viewing seen = make(plan);
        prove_once(plan, &seen);
        shuffle_brushes(plan);
        add_bystanders(plan, seen.cameras[0].origin);
        prove_once(plan, &seen);
        free(plan);
    }
}

#include "exploration.h"

#include <criterion/criterion.h>

tally explore_worlds(world_filler *fill, uint32_t cases, unsigned ingredients, camera_maker *make) {
    tally sums = {0};
    FOR_EACH_CASE(seed, cases) {
        sketch *plan = sketch_begin(criterion_current_test->name, seed, QUARTER_TURNS);
        random_world land = fill(plan, ingredients);
        hd_world_desc desc = sketch_world(plan, NULL);
        desc.pairing = seed % 4 == 3 ? HD_PAIRING_HULL : HD_PAIRING_SPHERE;
        trial test;
        trial_begin(&test, &desc, plan->thing_count, seed);
        test.sums = &sums;
        for (int look = 0; look < 4; look++) {
            hd_camera cameras[2];
            trial_look(&test, cameras, make(&land, cameras));
        }
        trial_end(&test);
        free(plan);
    }
    return sums;
}

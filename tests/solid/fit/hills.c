#include "../random_terrain.h"
#include "../ray_caster.h"

static random_terrain land;

static hd_brush_set blocks_of(uint32_t most, double margin) {
    hd_error error = {0};
    hd_brush_set set;
    hd_hill_brushes_desc desc = {land.terrain, land.up, most, margin, .error = &error};
    cr_assert_eq(hd_brushes_from_terrain(&desc, &set), HD_OK, "%s", error.message);
    cr_assert_leq(set.count, most);
    for (uint32_t i = 0; i < set.count; i++) {
        cr_assert_eq(hd_brush_check(&set.brushes[i], NULL, &error), HD_OK, "%s", error.message);
    }
    return set;
}

// Drops rays on the ground and on the blocks. Gives the mean depth of the blocks under the ground.
static double mean_depth(const hd_brush_set *set, double margin, rng *random) {
    model blocks = {0}, ground = {0};
    add_brushes(&blocks, set->brushes, set->count);
    add_ground(&ground, &land, (hd_diagonal)rng_below(random, 2));
    ray_caster on_blocks = ray_caster_of(&blocks), on_ground = ray_caster_of(&ground);
    hd_vector down = upright(land.up, at(0, 0, -1));
    hd_box bounds = bounds_of(&ground, 1);
    double sum = 0, count = 0;
    for (int i = 0; i < 4000; i++) {
        hd_vector from = step(random_point(random, bounds), down, -200);
        double depth = cast_ray(&on_blocks, from, down).time;
        if (isinf(depth)) continue;
        depth -= cast_ray(&on_ground, from, down).time;
        if (!(depth > margin - 1e-3)) cr_assert_fail("a block is only %g under the ground", depth);
        sum += depth - margin;
        count++;
    }
    cr_assert_gt(count, 2000);
    caster_release(&on_blocks);
    caster_release(&on_ground);
    model_release(&blocks);
    model_release(&ground);
    return sum / count;
}

Test(hills, blocks_stay_under_either_diagonal_and_clear_of_holes) {
    rng random = rng_seeded(70);
    for (int round = 0; round < 8; round++) {
        raise_hills(&land, &random, 20 + rng_below(&random, 50), 20 + rng_below(&random, 50), 10,
                    40, round % 2 ? 200 : 0);
        land.up = (hd_up)(round / 2 % 2);
        hd_vector_store(at(100, -300, 50), land.terrain.origin);
        double margin = round < 4 ? 0 : 1.5;
        hd_brush_set set = blocks_of(300, margin);
        cr_assert_lt(mean_depth(&set, margin, &random), 4);
        cr_assert(set.count > 250 && set.filled > 0.7 && set.filled < 1, "%u fill %g", set.count,
                  set.filled);
        hd_brush_set_release(&set);
    }
}

Test(hills, more_blocks_fit_closer) {
    rng random = rng_seeded(71);
    raise_hills(&land, &random, 65, 65, 10, 40, 0);
    double last = INFINITY;
    for (uint32_t most = 8; most <= 512; most *= 8) {
        hd_brush_set set = blocks_of(most, 0);
        double depth = mean_depth(&set, 0, &random);
        cr_assert_lt(depth, last / 2);
        last = depth;
        hd_brush_set_release(&set);
    }
}

Test(hills, a_slope_is_one_block_and_a_terrain_of_holes_is_none) {
    rng random = rng_seeded(72);
    raise_hills(&land, &random, 30, 17, 10, 0, 0);
    for (int i = 0; i < 30 * 17; i++) {
        int column = i % 30, row = i / 30;
        land.heights[i] = (float)(2 * column - 3 * row);
    }
    hd_brush_set set = blocks_of(100, 0);
    cr_assert(set.count == 1 && mean_depth(&set, 0, &random) < 0.01);
    hd_brush_set_release(&set);
    for (int i = 0; i < 30 * 17; i++) land.heights[i] = NAN;
    set = blocks_of(100, 0);
    cr_assert(set.count == 0 && set.why_none);
}

#include "support/counting_allocator.h"
#include "viewed_world.h"

#include <math.h>
#include <string.h>

Test(settings, an_empty_world_gives_an_empty_list) {
    viewed_world place = viewed_world_of((hd_world_desc){0}, (hd_view_desc){0});
    for (int orthographic = 0; orthographic < 2; orthographic++) {
        hd_visible visible = look(place, (hd_pose){.ortho_height = orthographic});
        cr_expect(visible.count == 0 && visible.tile_count == 0);
    }
    viewed_world_free(place);
}

Test(settings, a_bad_one_is_named_and_the_old_ones_stay) {
    const struct {
        hd_view_desc desc;
        const char *name;
    } cases[] = {
        {{.quality = 11}, "quality"},
        {{.quality = NAN}, "quality"},
        {{.weld_metres = INFINITY}, "weld_metres"},
        {{.terrain_error_metres = -1}, "terrain_error_metres"},
        {{.terrain_error_radians = 2}, "terrain_error_radians"},
        {{.min_brush_radians = NAN}, "min_brush_radians"},
        {{.skip = 64}, "skip"},
        {{.simd = (hd_simd)99}, "simd"},
    };
    viewed_world place =
        viewed_world_of((hd_world_desc){0}, (hd_view_desc){.simd = HD_SIMD_SCALAR});
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        cr_expect_eq(hd_view_configure(place.view, &cases[i].desc), HD_ERROR_ARGUMENT);
        cr_expect_not_null(strstr(hd_view_error(place.view)->message, cases[i].name));
        cr_expect_eq(hd_view_simd(place.view), HD_SIMD_SCALAR);
    }
    viewed_world_free(place);
}

Test(settings, a_missing_instruction_set_is_refused) {
    viewed_world place = viewed_world_of((hd_world_desc){0}, (hd_view_desc){0});
    cr_expect_neq(hd_view_simd(place.view), HD_SIMD_BEST);
    hd_simd foreign = hd_simd_available(HD_SIMD_NEON) ? HD_SIMD_SSE2 : HD_SIMD_NEON;
    cr_expect_eq(hd_view_configure(place.view, &(hd_view_desc){.simd = foreign}),
                 HD_ERROR_UNSUPPORTED);
    viewed_world_free(place);
}

Test(settings, each_allocation_of_a_view_may_fail) {
    allocations counts = {0};
    hd_box box = cube_at(0, 10, 0, 1);
    viewed_world place = viewed_world_of((hd_world_desc){.objects = {.bounds = &box, .count = 1},
                                                         .allocator = counting_allocator(&counts)},
                                         (hd_view_desc){0});
    hd_view_desc rich = {.kinds = &(hd_kind){0},
                         .kind_count = 1,
                         .grouped = true,
                         .order = HD_ORDER_FAR_TO_NEAR,
                         .jobs.threads = 2};
    size_t held = counts.live_bytes, failures = 0;
    for (hd_view *view = NULL; !view; failures++) {
        counts.failing_call = counts.calls + failures + 1;
        hd_status status = hd_view_create(place.world, &rich, &view);
        cr_assert_eq(status, view ? HD_OK : HD_ERROR_MEMORY);
        hd_view_destroy(view);
        cr_assert_eq(counts.live_bytes, held);
    }
    cr_expect_gt(failures, 10);

    for (size_t call = 1;; call++) {
        counts.failing_call = counts.calls + call;
        if (hd_view_configure(place.view, &rich) == HD_OK) break;
        cr_assert_eq(counts.live_bytes, held);
        cr_assert_eq(look(place, (hd_pose){0}).count, 1);
    }
    viewed_world_free(place);
    cr_expect_eq(counts.live_bytes, 0);
}

// A row of walls from near to far, each beside the last, and a marker behind each.
enum {
    WALLS = 6
};

static uint32_t markers_listed(hd_view_desc settings, uint32_t *beams) {
    hd_brush walls[WALLS];
    hd_box markers[WALLS];
    for (int i = 0; i < WALLS; i++) {
        double y = 20 * (i + 1), bearing = 0.12 * (i + 1);
        walls[i] = (hd_brush){.box = {{bearing * y - 1, y, -1}, {bearing * y + 1, y + 0.1, 1}}};
        markers[i] = cube_at(bearing * 400, 400, 0, 0.5);
    }
    viewed_world place = viewed_world_of(
        (hd_world_desc){
            .objects = {.bounds = markers, .count = WALLS}, .brushes = walls, .brush_count = WALLS},
        settings);
    hd_visible visible = look(place, (hd_pose){0});
    *beams = visible.counts.brush_beams;
    uint32_t listed = 0;
    for (uint32_t i = 0; i < WALLS; i++) listed |= (uint32_t)lists(visible, i) << i;
    viewed_world_free(place);
    return listed;
}

Test(settings, a_brush_that_looks_too_small_casts_no_beam) {
    uint32_t beams;
    cr_expect_eq(markers_listed((hd_view_desc){0}, &beams), 0);
    cr_expect_eq(beams, WALLS);
    // The diagonals look 0.14, 0.07, 0.045, 0.032, 0.024 and 0.019 wide.
    cr_expect_eq(markers_listed((hd_view_desc){.min_brush_radians = 0.04F}, &beams), 0x38);
    cr_expect_eq(beams, 3);
}

Test(settings, the_budget_goes_to_the_nearest_brushes) {
    uint32_t beams;
    uint32_t listed = markers_listed((hd_view_desc){.brush_budget = 2}, &beams);
    cr_expect((listed & 0x03) == 0 && (listed & 0x20) != 0, "%x", listed);
    cr_expect_leq(beams, 2);
    cr_expect_eq(markers_listed((hd_view_desc){.skip = HD_PART_BRUSHES}, &beams), 0x3F);
    cr_expect_eq(beams, 0);
}

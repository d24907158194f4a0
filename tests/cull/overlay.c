#include "viewed_world.h"

#include <math.h>

typedef struct drawing {
    uint32_t kinds;
    hd_box bounds;
} drawing;

static void note_line(void *context, hd_overlay what, const double from[3], const double to[3]) {
    drawing *page = context;
    for (int i = 0; i < 3; i++) {
        page->bounds.min[i] =
            fmin(page->kinds ? page->bounds.min[i] : from[i], fmin(from[i], to[i]));
        page->bounds.max[i] =
            fmax(page->kinds ? page->bounds.max[i] : from[i], fmax(from[i], to[i]));
    }
    page->kinds |= what;
}

static drawing draw(viewed_world place, hd_pose pose, uint32_t overlays) {
    drawing page = {0};
    hd_camera camera = camera_at(pose);
    cr_assert_eq(hd_view_draw(place.view, &camera, overlays, note_line, &page), HD_OK);
    cr_expect_eq(page.kinds, overlays);
    return page;
}

// With y up and far from the origin, so that a slip in either shows. The horizon is drawn at the
// end of a layer, and the highest quality has thin ones.
Test(overlay, lines_lie_where_the_wall_and_its_beam_are) {
    hd_brush wall = {.box = {{997, -30, -521}, {1003, 4, -520}}};
    hd_box boxes[] = {cube_at(1000, 0, -510, 1), cube_at(1000, 0, -560, 1)};
    viewed_world place = viewed_world_of((hd_world_desc){.objects = {.bounds = boxes, .count = 2},
                                                         .brushes = &wall,
                                                         .brush_count = 1,
                                                         .up = HD_UP_Y},
                                         (hd_view_desc){.quality = 10});
    hd_pose pose = {.position = {1000, 0, -500}, .up = HD_UP_Y};
    hd_visible visible = look(place, pose);

    hd_box horizon = draw(place, pose, HD_OVERLAY_HORIZON).bounds;
    cr_expect(horizon.min[1] > 3.8 && horizon.max[1] < 4.4, "%g to %g", horizon.min[1],
              horizon.max[1]);
    cr_expect(horizon.min[2] > -522 && horizon.max[2] <= -520 && horizon.min[0] < 997.1 &&
              horizon.max[0] > 1002.9);
    hd_box beams = draw(place, pose, HD_OVERLAY_BEAMS).bounds;
    cr_expect(fabs(beams.max[2] + 520) < 1e-3 && fabs(beams.max[0] - 1012) < 1e-3);
    hd_box spheres = draw(place, pose, HD_OVERLAY_SPHERES).bounds;
    cr_expect(spheres.min[2] < -561 && spheres.max[2] > -509);
    hd_box tiles = draw(place, pose, HD_OVERLAY_TILES).bounds;
    cr_expect(fabs(tiles.min[2] + 561) < 0.01 && fabs(tiles.max[1] - 4) < 0.01);
    cr_expect_float_eq(draw(place, pose, HD_OVERLAY_FRUSTUM).bounds.max[2], -500.25, 1e-4);

    cr_expect(visible.count == 1 && visible.ids[0] == 0, "drawing changed the last list");
    cr_expect_eq(look(place, pose).counts.objects_tested, visible.counts.objects_tested);
    viewed_world_free(place);
}

// A one-sided wall 6 m square, 20 m from the eye in each direction in turn.
Test(overlay, a_surface_is_outlined_only_where_it_hides) {
    static const float square[] = {-2, 20, -1, 4, 20, -1, 4,  20, 5,
                                   -2, 20, -1, 4, 20, 5,  -2, 20, 5};
    hd_model wall = {
        .surfaces = &(hd_surface_desc){.positions = square, .vertex_count = 6, .triangle_count = 2},
        .surface_count = 1};
    for (int turn = 0; turn < 8; turn++) {
        double c = cos(turn * acos(0)), s = sin(turn * acos(0));
        hd_transform place = {{{c, s, 0, 1000}, {-s, c, 0, -500}, {0, 0, 1, 0}}};
        hd_box behind = cube_at(1000 + 40 * s, -500 + 40 * c, 2, 1);
        viewed_world yard =
            viewed_world_of((hd_world_desc){.objects = {.transforms = &place, .count = 1},
                                            .batches = &(hd_objects){.bounds = &behind, .count = 1},
                                            .batch_count = 1,
                                            .models = &wall,
                                            .model_count = 1},
                            (hd_view_desc){0});
        hd_pose pose = {.position = {1000, -500, 0},
                        .heading = 90 * turn,
                        .pitch = 5,
                        .ortho_height = turn < 4 ? 0 : 30};
        hd_box lines = draw(yard, pose, HD_OVERLAY_SURFACES).bounds;
        const double ends[2][3] = {{1000 - 2 * c + 20 * s, -500 + 2 * s + 20 * c, -1},
                                   {1000 + 4 * c + 20 * s, -500 - 4 * s + 20 * c, 5}};
        for (int axis = 0; axis < 3; axis++) {
            cr_expect_float_eq(lines.min[axis], fmin(ends[0][axis], ends[1][axis]), 1e-3, "turn %d",
                               turn);
            cr_expect_float_eq(lines.max[axis], fmax(ends[0][axis], ends[1][axis]), 1e-3, "turn %d",
                               turn);
        }
        drawing from_behind = {0};
        hd_camera camera = camera_at(
            (hd_pose){.position = {1000 + 30 * s, -500 + 30 * c, 0}, .heading = 90 * turn + 180});
        cr_assert_eq(hd_view_draw(yard.view, &camera, HD_OVERLAY_SURFACES, note_line, &from_behind),
                     HD_OK);
        cr_expect_eq(from_behind.kinds, 0);
        viewed_world_free(yard);
    }
}

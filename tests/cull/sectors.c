#include "cull/sector.h"
#include "support/random.h"
#include "viewed_world.h"

static bool covers(const hd_sector *sector, hd_vector point) {
    point = hd_in_sector(sector, point);
    if (!sector->orthographic && point.x <= 0) return false;
    double column = hd_column_of(sector, point.x, point.y);
    double slope = sector->orthographic ? point.z - sector->lean[1] * point.x : point.z / point.x;
    return column >= 0 && column <= sector->columns && slope >= sector->lowest_slope &&
           slope <= sector->highest_slope;
}

// Often exactly on an edge or a corner of the view.
static hd_vector point_in_view(const hd_frustum *frustum, rng *random) {
    hd_vector point = {0, 0, 0};
    double weights[4], sum = 0, along = rng_between(random, 0, 500);
    for (int i = 0; i < 4; i++)
        sum += weights[i] = rng_below(random, 2) ? rng_between(random, 0, 1) : 1e-30;
    for (int i = 0; i < 4; i++) {
        hd_vector edge = hd_add(frustum->near_corners[i], hd_scale(frustum->rays[i], along));
        point = hd_add(point, hd_scale(edge, weights[i] / sum));
    }
    return point;
}

static double angle(rng *random, double limit) {
    double degrees = rng_between(random, -limit, limit);
    return rng_below(random, 2) ? degrees : 45 * round(degrees / 45);
}

Test(sectors, cover_every_line_of_sight_within_their_limits) {
    rng random = rng_seeded(3);
    hd_brush wall = {.box = cube_at(0, 0, 0, 50)};
    viewed_world place =
        viewed_world_of((hd_world_desc){.brushes = &wall, .brush_count = 1}, (hd_view_desc){0});
    for (int i = 0; i < 1500; i++) {
        hd_camera camera =
            camera_at((hd_pose){.heading = angle(&random, 180),
                                .pitch = angle(&random, 90),
                                .roll = angle(&random, 180),
                                .fov = i % 7 ? rng_between(&random, 0.01, 175) : 90,
                                .aspect = i % 7 ? rng_between(&random, 0.2, 5) : 1,
                                .ortho_height = i % 5 ? 0 : rng_between(&random, 0.1, 5000)});
        hd_frustum frustum;
        cr_assert_eq(hd_frustum_of(&camera, HD_UP_Z, "camera", &frustum, NULL), HD_OK);
        hd_tuning tuning =
            hd_tune(&(hd_view_desc){.quality = (float)(1 + i % 10)}, place.world, true);
        hd_sector sectors[HD_MAX_SECTORS];
        uint32_t count = hd_plan_sectors(place.world, &frustum, &tuning, sectors);
        bool sound = count <= HD_MAX_SECTORS;
        for (uint32_t k = 0; k < count; k++) {
            sound &=
                sectors[k].columns <= HD_MAX_COLUMNS && sectors[k].layer_count <= HD_MAX_LAYERS;
        }
        for (int ray = 0; ray < 50; ray++) {
            hd_vector point = point_in_view(&frustum, &random);
            // Straight up or down has no bearing. Any box there is grown into all four faces.
            bool covered = !frustum.orthographic && hypot(point.x, point.y) < 1e-9;
            for (uint32_t k = 0; k < count; k++) covered |= covers(&sectors[k], point);
            sound &= covered;
        }
        cr_assert(sound, "camera %d", i);
    }
    viewed_world_free(place);
}

// A frame has fixed room. When that runs out it may list more, and never less.
#include "cull/view.h"
#include "support/random.h"
#include "viewed_world.h"

#include <stdlib.h>

Test(limits, a_full_queue_lists_nodes_whole) {
    enum {
        OBJECTS = 2000
    };
    static hd_box boxes[OBJECTS];
    rng random = rng_seeded(7);
    for (int i = 0; i < OBJECTS; i++)
        boxes[i] = cube_at(rng_between(&random, -90, 90), rng_between(&random, 100, 300), 0, 1);
    hd_brush wall = {.box = {{-50, 20, -5}, {0, 21, 5}}};
    viewed_world place = viewed_world_of(
        (hd_world_desc){
            .objects = {.bounds = boxes, .count = OBJECTS}, .brushes = &wall, .brush_count = 1},
        (hd_view_desc){0});
    uint32_t with_room = look(place, (hd_pose){0}).count;

    // Leave only the room that is kept for tiles, and a little more.
    hd_queue *queue = &place.view->workers[0]->queue;
    queue->capacity = queue->spare_count = queue->kept_room + 12;
    hd_visible visible = look(place, (hd_pose){0});
    cr_expect_gt(visible.counts.nodes_accepted, 0);
    cr_expect_gt(visible.count, with_room);
    for (uint32_t i = 0; i < OBJECTS; i++) cr_assert(boxes[i].max[0] <= 0 || lists(visible, i));
    viewed_world_free(place);
}

Test(limits, more_brushes_at_one_depth_than_can_wait_still_hide) {
    enum {
        BRUSHES = 2 * (2 * HD_MAX_WAITING_TRUNKS + HD_MAX_WAITING_BEAMS)
    };
    hd_brush *brushes = calloc(BRUSHES, sizeof *brushes);
    cr_assert_not_null(brushes);
    for (int i = 0; i < BRUSHES; i++) {
        brushes[i] = (hd_brush){.shape = i % 2 ? HD_BRUSH_BOX : HD_BRUSH_CYLINDER,
                                .box = cube_at(-8, 30, 0, 0.5),
                                .cylinder = {{-12, 30, -1}, 0.5, 2}};
    }
    hd_box markers[] = {cube_at(-16, 60, 0, 0.2), cube_at(-24, 60, 0, 0.2),
                        cube_at(-20, 60, 0, 0.2)};
    viewed_world place = viewed_world_of((hd_world_desc){.objects = {.bounds = markers, .count = 3},
                                                         .brushes = brushes,
                                                         .brush_count = BRUSHES},
                                         (hd_view_desc){.quality = 10});
    hd_visible visible = look(place, (hd_pose){0});
    cr_expect(visible.count == 1 && lists(visible, 2));
    viewed_world_free(place);
    free(brushes);
}

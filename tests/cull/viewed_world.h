// Small worlds for the tests of the frame.
#ifndef HD_TESTS_CULL_VIEWED_WORLD_H
#define HD_TESTS_CULL_VIEWED_WORLD_H

#include <criterion/criterion.h>
#include <hulldown/hulldown.h>

typedef struct viewed_world {
    hd_world *world;
    hd_view *view;
} viewed_world;

static inline viewed_world viewed_world_of(hd_world_desc world, hd_view_desc view) {
    hd_error error = {0};
    world.error = view.error = &error;
    viewed_world made;
    cr_assert_eq(hd_world_create(&world, &made.world), HD_OK, "%s", error.message);
    cr_assert_eq(hd_view_create(made.world, &view, &made.view), HD_OK, "%s", error.message);
    return made;
}

static inline void viewed_world_free(viewed_world place) {
    hd_view_destroy(place.view);
    hd_world_destroy(place.world);
}

static inline hd_camera camera_at(hd_pose pose) {
    hd_camera camera;
    hd_error error = {0};
    cr_assert_eq(hd_camera_from_pose(&pose, &camera, &error), HD_OK, "%s", error.message);
    return camera;
}

static inline hd_visible look(viewed_world place, hd_pose pose) {
    hd_camera camera = camera_at(pose);
    hd_visible visible;
    cr_assert_eq(hd_cull(place.view, &camera, &visible), HD_OK, "%s",
                 hd_view_error(place.view)->message);
    return visible;
}

static inline bool lists(hd_visible visible, uint32_t id) {
    for (uint32_t i = 0; i < visible.count; i++) {
        if (visible.ids[i] == id) return true;
    }
    return false;
}

static inline hd_box cube_at(double x, double y, double z, double half) {
    return (hd_box){{x - half, y - half, z - half}, {x + half, y + half, z + half}};
}

#endif

// Proxies: each member is drawn exactly once from everywhere, and what is not shown hides nothing.
#include "../box_world.h"

#include <hulldown/explain.h>

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

// Houses stand in villages, and villages in valleys. Ids count the houses, then the rest.
enum {
    VALLEYS = 4,
    VILLAGES = VALLEYS * 9,
    HOUSES = VILLAGES * 250,
    FIRST_VILLAGE = HOUSES,
    FIRST_VALLEY = HOUSES + VILLAGES,
    THINGS = FIRST_VALLEY + VALLEYS
};

typedef struct thing {
    hd_box box;
    hd_sphere within, beyond;
    uint32_t id;
    uint16_t kind;
} thing;

static thing things[THINGS];

static uint32_t proxy_of(uint32_t id) {
    return id < HOUSES ? FIRST_VILLAGE + id % VILLAGES : FIRST_VALLEY + id % VALLEYS;
}

static void place(rng *random, uint32_t id, double spread, double radius) {
    thing *it = &things[id];
    *it = (thing){.beyond.radius = radius, .id = id, .kind = id >= HOUSES};
    if (id < FIRST_VALLEY) it->within = things[proxy_of(id)].beyond;
    for (int axis = 0; axis < 3; axis++) {
        double centre = it->within.centre[axis] + rng_between(random, -spread, spread);
        it->box.min[axis] = centre - 2 - radius / 4;
        it->box.max[axis] = centre + 2 + radius / 4;
        it->beyond.centre[axis] = centre;
    }
}

static hd_objects batch_of(uint32_t first, uint32_t end) {
    const thing *it = &things[first];
    return (hd_objects){.count = end - first,
                        .bounds = &it->box,
                        .bounds_stride = sizeof *it,
                        .ids = &it->id,
                        .ids_stride = sizeof *it,
                        .kinds = &it->kind,
                        .kinds_stride = sizeof *it,
                        .shown_within = &it->within,
                        .shown_within_stride = sizeof *it,
                        .shown_beyond = &it->beyond,
                        .shown_beyond_stride = sizeof *it};
}

// Half of the eyes lie on a sphere, as nearly as doubles can.
static hd_pose pose_among(rng *random, hd_up up) {
    const hd_sphere *sphere = &things[FIRST_VILLAGE + rng_below(random, VILLAGES + VALLEYS)].beyond;
    double way[3], length = 0;
    for (int i = 0; i < 3; i++) length += pow(way[i] = rng_between(random, -1, 1), 2);
    double scale = sphere->radius / sqrt(length) * (rng_below(random, 2) ? 1 : length);
    hd_pose pose = {.up = up, .heading = rng_between(random, 0, 360), .fov = 120};
    for (int i = 0; i < 3; i++) pose.position[i] = sphere->centre[i] + scale * way[i];
    return pose;
}

// Kinds that are never culled show the whole choice. An ordinary view lists a part of it.
static void check_each_once(const hd_world *world, hd_up up, rng *random) {
    const hd_kind always[] = {{.culling = HD_CULL_NEVER}, {.culling = HD_CULL_NEVER}};
    hd_view *whole = view_of(world, (hd_view_desc){.kinds = always, .kind_count = 2});
    hd_view *plain = view_of(world, (hd_view_desc){0});
    const hd_kind seen[] = {{.culling = HD_CULL_NEVER_OCCLUDED},
                            {.culling = HD_CULL_NEVER_OCCLUDED}};
    hd_view *searched = view_of(world, (hd_view_desc){.kinds = seen, .kind_count = 2});
    uint32_t by_level[3] = {0};
    for (int round = 0; round < 40; round++) {
        hd_camera camera = posed(pose_among(random, up));
        hd_visible all = cull_with(whole, &camera), some = cull_with(plain, &camera);
        uint32_t *places = places_in(&all, THINGS), wrong = 0;
        for (uint32_t id = 0; id < HOUSES; id++) {
            uint32_t chain[] = {id, proxy_of(id), proxy_of(proxy_of(id))}, drawn = 0;
            for (int level = 0; level < 3; level++) {
                drawn += places[chain[level]] != HD_NO_ID;
                by_level[level] += places[chain[level]] != HD_NO_ID;
            }
            wrong += drawn != 1;
        }
        for (uint32_t i = 0; i < some.count; i++) wrong += places[some.ids[i]] == HD_NO_ID;
        cr_assert_eq(wrong, 0);
        cr_assert_leq(cull_with(searched, &camera).count, some.count, "the walk lost some");
        free(places);
    }
    cr_assert(by_level[0] > 5000 && by_level[1] > 5000 && by_level[2] > 5000);
    hd_view_destroy(whole);
    hd_view_destroy(plain);
    hd_view_destroy(searched);
}

static hd_world *saved_and_loaded(hd_world *world) {
    static char bytes[4 << 20];
    size_t size;
    hd_save_desc to = {.memory = bytes, .memory_size = sizeof bytes};
    cr_assert_eq(hd_world_save(world, &to, &size), HD_OK);
    hd_world_destroy(world);
    hd_error error;
    hd_load_desc from = {.memory = bytes, .memory_size = size, .error = &error};
    cr_assert_eq(hd_world_load(&from, &world), HD_OK, "%s", error.message);
    return world;
}

Test(proxies, draw_each_member_once_when_built_edited_and_loaded) {
    for (uint32_t seed = 0; seed < 2; seed++) {
        rng random = rng_seeded(seed);
        hd_up up = seed ? HD_UP_Y : HD_UP_Z;
        for (uint32_t id = THINGS; id-- > FIRST_VALLEY;) place(&random, id, 2000, 1000);
        for (uint32_t id = FIRST_VALLEY; id-- > FIRST_VILLAGE;) place(&random, id, 200, 300);
        for (uint32_t id = 0; id < HOUSES; id++) place(&random, id, 60, 0);
        const uint32_t late = 40;
        hd_objects proxies = batch_of(HOUSES, THINGS);
        hd_world_desc desc = {
            .objects = batch_of(late, HOUSES), .batches = &proxies, .batch_count = 1};
        desc.up = up;
        hd_world *world;
        cr_assert_eq(hd_world_create(&desc, &world), HD_OK);
        for (uint32_t id = 0; id < late; id++) {
            hd_object_edit edit = {.objects = batch_of(id, id + 1)};
            cr_assert_eq(hd_world_edit_objects(world, &edit), HD_OK);
        }
        check_each_once(world, up, &random);
        world = saved_and_loaded(world);
        check_each_once(world, up, &random);
        hd_world_destroy(world);
    }
}

enum {
    MEMBER,
    PROXY,
    BEHIND
};

// A member and its proxy 30 m north of the origin, of which one is a wall, and a box behind them.
static hd_world *walled_world(uint32_t wall, double radius) {
    const hd_box front = {{-5, 30, -5}, {5, 31, 5}},
                 boxes[] = {front, front, {{0, 90}, {1, 91, 1}}};
    const hd_sphere sphere = {{0, 30, 0}, radius};
    hd_cylinder trunks[3] = {0};
    trunks[wall] = (hd_cylinder){{0, 30, -5}, 4, 10};
    hd_world_desc desc = {.objects = {.count = 3,
                                      .bounds = boxes,
                                      .trunks = trunks,
                                      .shown_within = (hd_sphere[3]){[MEMBER] = sphere},
                                      .shown_beyond = (hd_sphere[3]){[PROXY] = sphere}}};
    hd_world *world;
    cr_assert_eq(hd_world_create(&desc, &world), HD_OK);
    return world;
}

Test(proxies, only_the_one_that_is_shown_hides_anything) {
    hd_camera camera = posed((hd_pose){.fov = 60});
    for (uint32_t round = 0; round < 4; round++) {
        uint32_t wall = round % 2, shown = round / 2;
        hd_world *world = walled_world(wall, shown == MEMBER ? 30 : 29.999);
        hd_view *view = view_of(world, (hd_view_desc){0});
        hd_visible visible = cull_with(view, &camera);
        uint32_t bits = 0;
        for (uint32_t i = 0; i < visible.count; i++) bits |= 1U << visible.ids[i];
        cr_assert_eq(bits, 1U << shown | (wall == shown ? 0 : 1U << BEHIND), "round %u", round);

        hd_explanation why;
        cr_assert_eq(hd_explain(view, &camera, 1 - shown, &why), HD_OK);
        cr_assert_eq(why.verdict, HD_VERDICT_REPLACED, "%s", why.text);
        hd_view_destroy(view);
        hd_world_destroy(world);
    }
}

Test(proxies, bad_spheres_and_huge_boxes_are_refused_by_name) {
    const hd_box box = {{0}, {1, 1, 1}}, huge = {{-1e30}, {1e30}}, endless = {{0}, {INFINITY}};
    const struct {
        hd_objects objects;
        const char *cause;
    } cases[] = {
        {{.count = 1, .bounds = &box, .shown_within = &(hd_sphere){.radius = -1}},
         "shown_within[0] has a negative"},
        {{.count = 1, .bounds = &box, .shown_beyond = &(hd_sphere){{NAN}, 1}},
         "shown_beyond[0] has a value"},
        {{.count = 1, .bounds = &box, .shown_beyond_stride = 8}, "shown_beyond_stride"},
        {{.count = 1, .bounds = &huge}, "HD_CULL_NEVER"},
        {{.count = 1, .bounds = &endless}, "HD_CULL_NEVER"},
        {{.count = 1, .spheres = &(hd_sphere){.radius = 1e10}}, "HD_CULL_NEVER"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hd_error error = {0};
        hd_world_desc desc = {.objects = cases[i].objects, .error = &error};
        hd_world *world;
        cr_assert_neq(hd_world_create(&desc, &world), HD_OK);
        cr_assert(strstr(error.message, cases[i].cause), "%s", error.message);
    }
}

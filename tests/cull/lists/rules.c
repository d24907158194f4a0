// Layers, draw distances, the smallest size and groups, against their definitions.
#include "../box_world.h"

#include "support/oracle/oracle.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

enum {
    RULED_KINDS = 5
};

// More than a stored box is larger than the one given, in metres.
#define SLACK 0.05

typedef struct look {
    hd_view_desc desc;
    hd_kind kinds[RULED_KINDS];
    hd_pose pose;
} look;

static void choose_rules(box_world *trees, look *seen) {
    rng *random = &trees->random;
    *seen = (look){.pose = box_world_pose(trees)};
    for (hd_kind *kind = seen->kinds; kind < seen->kinds + RULED_KINDS; kind++) {
        kind->layers = rng_below(random, 8);
        kind->draw_distance = rng_below(random, 3) ? (float)rng_between(random, 20, 400) : 0;
        float distance = 0;
        for (uint32_t i = 0, count = rng_below(random, HD_MAX_LODS); i < count; i++)
            kind->lod_distances[i] = distance += (float)rng_between(random, 5, 50);
    }
    seen->desc = (hd_view_desc){.kinds = seen->kinds, .grouped = rng_below(random, 3) > 0};
    seen->desc.kind_count = rng_below(random, RULED_KINDS + 1);
    seen->desc.layer_mask = rng_below(random, 8);
    seen->desc.min_screen_size = rng_below(random, 2) ? (float)rng_between(random, 0, 0.02) : 0;
    seen->desc.order = (hd_order)rng_below(random, 3);
}

static double distance_to(const look *seen, const hd_box *box) {
    double sum = 0;
    for (int i = 0; i < 3; i++) {
        double eye = seen->pose.position[i];
        sum += pow(fmax(0, fmax(box->min[i] - eye, eye - box->max[i])), 2);
    }
    return sqrt(sum);
}

// An orthographic view counts from its near face.
static double eye_doubt(const look *seen) {
    return seen->pose.ortho_height > 0 ? 0.26 : 0;
}

static hd_kind rules_for(const look *seen, uint16_t kind) {
    return kind < seen->desc.kind_count ? seen->kinds[kind] : (hd_kind){0};
}

static bool passes(const box_world *trees, const look *seen, uint32_t id, bool leniently) {
    const hd_box *box = &trees->boxes[id];
    hd_kind kind = rules_for(seen, trees->kinds[id]);
    double distance =
        distance_to(seen, box) + (leniently ? -SLACK - eye_doubt(seen) : eye_doubt(seen));
    double diagonal = leniently ? SLACK : 0, sum = 0;
    for (int i = 0; i < 3; i++) sum += pow(box->max[i] - box->min[i], 2);
    diagonal += sqrt(sum);
    double height = seen->pose.ortho_height;
    if (height == 0) height = 2 * tan(seen->pose.fov / 2 * acos(-1) / 180) * distance;
    uint32_t mask = seen->desc.layer_mask;
    return (!kind.layers || !mask || (kind.layers & mask)) &&
           (kind.draw_distance == 0 || distance <= kind.draw_distance) &&
           diagonal >= seen->desc.min_screen_size * height;
}

static uint32_t level_at(hd_kind kind, double distance) {
    uint32_t level = 0;
    while (level < HD_MAX_LODS - 1 && kind.lod_distances[level] != 0 &&
           distance > kind.lod_distances[level])
        level++;
    return level;
}

static void check_groups(const box_world *trees, const look *seen, const hd_visible *visible) {
    uint32_t place = 0;
    int last_key = -1;
    for (const hd_group *group = visible->groups; group < visible->groups + visible->group_count;
         group++) {
        int key = group->kind * HD_MAX_LODS + group->lod;
        cr_assert(key > last_key && group->first == place && group->count > 0);
        last_key = key;
        hd_kind kind = rules_for(seen, group->kind);
        for (; place < group->first + group->count; place++) {
            uint32_t id = visible->ids[place];
            double distance = distance_to(seen, &trees->boxes[id]);
            if (trees->kinds[id] != group->kind ||
                group->lod > level_at(kind, distance + eye_doubt(seen)) ||
                group->lod < level_at(kind, distance - SLACK - eye_doubt(seen)))
                cr_assert_fail("%u at %g m is in kind %u, level %u", id, distance, group->kind,
                               group->lod);
        }
    }
    cr_assert_eq(place, visible->count);
}

static box_world *varied_world(uint32_t seed) {
    return box_world_create(seed,
                            (box_world_plan){.objects = 5000,
                                             .movers = 200,
                                             .kinds = (uint32_t[]){1, 7, HD_MAX_KINDS}[seed % 3],
                                             .tile_cells = (uint32_t[]){8, 32, 0, 8}[seed % 4],
                                             .largest = 6});
}

static bool rays_reach(const box_world *trees, const hd_camera *camera, uint32_t id) {
    const hd_world_desc alone = {.terrain = trees->terrain,
                                 .up = trees->up,
                                 .objects = {.count = 1, .bounds = &trees->boxes[id]}};
    oracle *truth = oracle_create(&alone, DIAGONAL_RISING);
    const lens eye = lens_of(camera);
    rng random = rng_seeded(id);
    bool reached = oracle_aim(truth, &eye, 0, 100000, 0, &random, &(spot){0});
    oracle_destroy(truth);
    return reached;
}

Test(rules, list_just_what_they_define) {
    uint32_t kept = 0, left_out = 0, extra = 0;
    for (uint32_t seed = 0; seed < 12; seed++) {
        box_world *trees = varied_world(seed);
        for (uint32_t id = 0; id < trees->plan.objects; id += 97)
            hd_world_enable(trees->world, id, false);
        hd_view *plain = view_of(trees->world, (hd_view_desc){0});
        hd_view *tight = view_of(trees->world, (hd_view_desc){.quality = 10});
        hd_view *ruled = view_of(trees->world, (hd_view_desc){0});
        for (int round = 0; round < 25; round++) {
            look seen;
            choose_rules(trees, &seen);
            cr_assert_eq(hd_view_configure(ruled, &seen.desc), HD_OK);
            hd_camera camera = posed(seen.pose);
            cull_with(ruled, (hd_camera[]){posed(box_world_pose(trees))}); // leaves nothing behind
            hd_visible all = cull_with(plain, &camera), some = cull_with(ruled, &camera);
            hd_visible least = cull_with(tight, &camera);
            uint32_t *before = places_in(&all, trees->count),
                     *after = places_in(&some, trees->count);
            uint32_t *closely = places_in(&least, trees->count);
            // Rules change which nodes are listed whole, so the lists may differ in what is hidden.
            for (uint32_t id = 0; id < trees->count; id++) {
                bool listed = after[id] != HD_NO_ID, allowed = passes(trees, &seen, id, listed);
                bool culled = before[id] == HD_NO_ID || closely[id] == HD_NO_ID;
                if (listed != allowed && (listed || (!culled && rays_reach(trees, &camera, id))))
                    cr_assert_fail("seed %u, round %d: %u has listed = %d", seed, round, id,
                                   listed);
                extra += listed && before[id] == HD_NO_ID;
            }
            cr_assert_eq(some.tile_count, all.tile_count);
            if (seen.desc.grouped)
                check_groups(trees, &seen, &some);
            else
                cr_assert(!some.groups && !some.group_count);
            kept += some.count;
            left_out += all.count - some.count;
            free(before);
            free(after);
            free(closely);
        }
        hd_view_destroy(plain);
        hd_view_destroy(tight);
        hd_view_destroy(ruled);
        box_world_destroy(trees);
    }
    cr_assert(kept > 30000 && left_out > 30000, "%u kept, %u left out", kept, left_out);
    cr_assert_leq(extra, kept / 1000);
}

Test(rules, give_the_same_lists_on_every_kernel_and_thread_count) {
    for (uint32_t seed = 0; seed < 6; seed++) {
        box_world *trees = varied_world(seed);
        look seen;
        choose_rules(trees, &seen);
        hd_camera camera = posed(seen.pose);
        hd_view *first = view_of(trees->world, seen.desc);
        hd_visible expected = cull_with(first, &camera);
        for (hd_simd simd = HD_SIMD_SCALAR; hd_simd_name(simd); simd++) {
            if (!hd_simd_available(simd)) continue;
            seen.desc.simd = simd;
            seen.desc.jobs.threads = 1 + (uint32_t)simd % 2;
            hd_view *view = view_of(trees->world, seen.desc);
            hd_visible got = cull_with(view, &camera);
            cr_assert(got.count == expected.count && got.group_count == expected.group_count);
            cr_assert_arr_eq(got.ids, expected.ids, got.count * sizeof *got.ids);
            hd_view_destroy(view);
        }
        hd_view_destroy(first);
        box_world_destroy(trees);
    }
}

enum {
    WALL,
    BEHIND_WALL
};

// A wall of kind 0 that is 30 m north of the origin, and a box of kind 1 behind it.
static hd_world *walled_world(bool moving) {
    hd_box bounds = {{-5, 30, -5}, {5, 31, 5}}, behind = {{-4, 100, -4}, {4, 200, 4}};
    hd_transform still = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    hd_model model = {.bounds = bounds, .brushes = &(hd_brush){.box = bounds}, .brush_count = 1};
    hd_objects wall = {.count = 1, .transforms = &still, .ids = (uint32_t[]){WALL}};
    hd_world_desc desc = {.objects = {.count = 1,
                                      .bounds = &behind,
                                      .ids = (uint32_t[]){BEHIND_WALL},
                                      .kinds = (uint16_t[]){1}},
                          .batches = &wall,
                          .batch_count = !moving,
                          .models = &model,
                          .model_count = 1};
    hd_world *world;
    cr_assert_eq(hd_world_create(&desc, &world), HD_OK);
    if (moving) {
        hd_mover_desc mover = {.id = WALL, .transform = &still};
        cr_assert_eq(hd_mover_add(world, &mover, &(hd_mover){0}), HD_OK);
    }
    return world;
}

// A bit for each id in the list.
static uint32_t listed_under(const hd_world *world, hd_kind wall, float min_screen_size) {
    hd_view *view = view_of(world, (hd_view_desc){.kinds = &wall,
                                                  .kind_count = 1,
                                                  .layer_mask = 1,
                                                  .min_screen_size = min_screen_size});
    hd_visible visible = cull_with(view, (hd_camera[]){posed((hd_pose){.fov = 60})});
    uint32_t bits = 0;
    for (uint32_t i = 0; i < visible.count; i++) bits |= 1U << visible.ids[i];
    hd_view_destroy(view);
    return bits;
}

Test(rules, what_they_leave_out_hides_nothing) {
    for (int moving = 0; moving < 2; moving++) {
        hd_world *world = walled_world(moving);
        cr_assert_eq(listed_under(world, (hd_kind){.layers = 1, .draw_distance = 31}, 0.4F),
                     1U << WALL);
        cr_assert_eq(listed_under(world, (hd_kind){.layers = 2}, 0), 1U << BEHIND_WALL);
        cr_assert_eq(listed_under(world, (hd_kind){.draw_distance = 29}, 0), 1U << BEHIND_WALL);
        cr_assert_eq(listed_under(world, (hd_kind){0}, 0.42F), 1U << BEHIND_WALL);
        cr_assert(listed_under(world, (hd_kind){.draw_distance = 30}, 0) & 1U << WALL);
        // On either side of each limit, one or the other is drawn.
        for (int i = -60; i <= 60; i++) {
            float nudge = 1 + (float)(i * i * i) * 2e-8F;
            cr_assert(listed_under(world, (hd_kind){.draw_distance = 30 * nudge}, 0));
            cr_assert(listed_under(world, (hd_kind){0}, 0.40927F * nudge));
        }
        hd_world_destroy(world);
    }
}

Test(rules, extreme_values_mean_what_they_say) {
    hd_world *world = walled_world(false);
    cr_assert_eq(listed_under(world, (hd_kind){.draw_distance = INFINITY}, 1e-30F), 1U << WALL);
    cr_assert_eq(listed_under(world, (hd_kind){.draw_distance = 1e30F}, 0), 1U << WALL);
    cr_assert_eq(listed_under(world, (hd_kind){.draw_distance = 1e-30F}, 0), 1U << BEHIND_WALL);
    cr_assert_eq(listed_under(world, (hd_kind){0}, 1e30F), 0);
    hd_world_destroy(world);
}

Test(rules, bad_ones_are_refused_by_name) {
    hd_world *world = walled_world(false);
    const struct {
        hd_view_desc desc;
        const char *cause;
    } cases[] = {
        {{.kind_count = 1}, "kinds is null"},
        {{.kinds = &(hd_kind){0}, .kind_count = HD_MAX_KINDS + 1}, "kind_count"},
        {{.kinds = &(hd_kind){.draw_distance = NAN}, .kind_count = 1}, "kinds[0].draw_distance"},
        {{.kinds = &(hd_kind){.lod_distances = {9, 9}}, .kind_count = 1}, "lod_distances[1]"},
        {{.kinds = &(hd_kind){.lod_sizes = {1, 2}}, .kind_count = 1}, "kinds[0].lod_sizes[1]"},
        {{.kinds = &(hd_kind){.lod_sizes = {-1}}, .kind_count = 1}, "lod_sizes[0]"},
        {{.kinds = &(hd_kind){.lod_distances = {1}, .lod_sizes = {1}}, .kind_count = 1}, "both"},
        {{.kinds = &(hd_kind){.lod_fade = 2}, .kind_count = 1}, "lod_fade"},
        {{.kinds = &(hd_kind){.culling = (hd_culling)3}, .kind_count = 1}, "culling"},
        {{.kinds = &(hd_kind){.draw_distance = 1, .culling = HD_CULL_NEVER}, .kind_count = 1},
         "HD_CULL_NEVER"},
        {{.min_screen_size = -1}, "min_screen_size"},
        {{.order = (hd_order)3}, "order"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hd_error error = {0};
        hd_view_desc desc = cases[i].desc;
        desc.error = &error;
        hd_view *view;
        cr_assert_neq(hd_view_create(world, &desc, &view), HD_OK);
        cr_assert(strstr(error.message, cases[i].cause), "%s", error.message);
    }
    hd_world_destroy(world);
}

static const hd_view_desc every_option = {
    .kinds = &(const hd_kind){.draw_distance = 200, .lod_distances = {50}, .lod_fade = 0.1F},
    .kind_count = 1,
    .min_screen_size = 0.005F,
    .order = HD_ORDER_FAR_TO_NEAR,
    .grouped = true};

Test(rules, take_no_memory_in_a_frame_or_once_they_are_dropped) {
    box_world *trees = varied_world(1);
    hd_view *view = view_of(trees->world, (hd_view_desc){0});
    size_t plain_bytes = trees->memory.live_bytes;
    cr_assert_eq(hd_view_configure(view, &every_option), HD_OK);
    cr_assert_gt(trees->memory.live_bytes, plain_bytes);
    size_t calls = trees->memory.calls;
    for (int i = 0; i < 10; i++) cull_with(view, (hd_camera[]){posed(box_world_pose(trees))});
    cr_assert_eq(trees->memory.calls, calls);
    cr_assert_eq(hd_view_configure(view, NULL), HD_OK);
    cr_assert_eq(trees->memory.live_bytes, plain_bytes);
    hd_view_destroy(view);
    box_world_destroy(trees);
}

Test(rules, a_view_survives_the_failure_of_each_allocation) {
    box_world *trees = varied_world(1);
    hd_view *view = view_of(trees->world, (hd_view_desc){0});
    hd_camera camera = posed(box_world_pose(trees));
    uint32_t count = cull_with(view, &camera).count;
    size_t bytes = trees->memory.live_bytes, failing = 1;
    for (;; failing++) {
        trees->memory.failing_call = trees->memory.calls + failing;
        hd_status status = hd_view_configure(view, &every_option);
        if (status == HD_OK) break;
        cr_assert(status == HD_ERROR_MEMORY && trees->memory.live_bytes == bytes);
        cr_assert_eq(cull_with(view, &camera).count, count);
    }
    cr_assert_gt(failing, 10);
    hd_view_destroy(view);
    box_world_destroy(trees);
}

#include "trial.h"

#include "depth_check.h"
#include "support/ceilings.h"
#include "support/oracle/must.h"
#include "support/oracle/vector.h"
#include "support/sanitized.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>

enum {
    GRID_WIDTH = 80,
    GRID_HEIGHT = 45,
    AIMED_RAYS = 40, // a box's corners, two points on each edge, and eight more
    CHECKED_PIXELS = 60,
    MOST_COMPLAINTS = 6
};

static const double default_weld = 0.001;

static uint32_t number_in(const char *variable, uint32_t otherwise) {
    const char *text = getenv(variable);
    return text ? (uint32_t)strtoul(text, NULL, 10) : otherwise;
}

uint32_t first_case(void) {
    return number_in("HULLDOWN_CASE", 0);
}

uint32_t end_of_cases(uint32_t count) {
    if (sanitized) count = (count + 7) / 8;

    return getenv("HULLDOWN_CASE") ? first_case() + 1 : count * number_in("HULLDOWN_ROUNDS", 1);
}

static void describe_camera(FILE *text, const hd_camera *camera) {
    fprintf(text, "\ncamera {.origin = {%.17g, %.17g, %.17g}, .depth = %d", camera->origin[0],
            camera->origin[1], camera->origin[2], camera->depth);
    for (int i = 0; i < 32; i++)
        fprintf(text, "%s%.9g%s",
                i == 0    ? ",\n  .view = {"
                : i == 16 ? ",\n  .projection = {"
                          : "",
                i < 16 ? camera->view[i] : camera->projection[i - 16], i % 16 < 15 ? ", " : "}");
    fputc('}', text);
}

// Fails the test, and says all that is needed to find the fault again.
__attribute__((format(printf, 3, 4))) static void complain(const trial *test, int setting,
                                                           const char *format, ...) {
    static int complaints; // each test is a process of its own
    if (++complaints > MOST_COMPLAINTS) return;
    char message[2048] = "";
    FILE *text = fmemopen(message, sizeof message - 1, "w");
    cr_assert_not_null(text);
    fprintf(text, "HULLDOWN_SEED=%u HULLDOWN_CASE=%u, look %u: ", number_in("HULLDOWN_SEED", 0),
            test->seed, test->look);
    va_list arguments;
    va_start(arguments, format);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): only when several files share a run
    vfprintf(text, format, arguments);
    va_end(arguments);
    const hd_view_desc *used = &test->settings[setting];
    fprintf(text,
            "\nquality %g, weld %g, budget %u, least brush %g, skip %u, margin %g + %g, %c up%s",
            used->quality, used->weld_metres, used->brush_budget, used->min_brush_radians,
            used->skip, used->terrain_error_metres, used->terrain_error_radians,
            hd_world_describe(test->world).up == HD_UP_Y ? 'y' : 'z',
            used->queries ? ", with queries" : "");
    for (int i = 0; i < test->eye_count; i++) describe_camera(text, &test->cameras[i]);
    (void)fclose(text);
    cr_expect_fail("%s", message);
}

void trial_begin(trial *test, const hd_world_desc *desc, uint32_t id_limit, uint32_t seed) {
    *test = (trial){
        .seed = seed, .random = rng_seeded(seed), .id_limit = id_limit, .aimed_rays = AIMED_RAYS};
    hd_error error = {0};
    hd_world_desc checked = *desc;
    checked.error = &error;
    cr_assert_eq(hd_world_create(&checked, &test->world), HD_OK, "case %u: %s", seed,
                 error.message);
    cr_assert_eq(hd_view_create(test->world, &(hd_view_desc){.error = &error}, &test->view), HD_OK,
                 "case %u: %s", seed, error.message);
    hd_world_info info = hd_world_describe(test->world);
    test->tile_count = info.tile_columns * info.tile_rows;
    size_t slots = (size_t)id_limit + test->tile_count;
    for (int i = 0; i < SETTING_COUNT; i++) test->listed[i] = must_allocate(slots, sizeof(bool));
    test->witnesses = must_allocate(slots, sizeof *test->witnesses);
    test->objects = must_allocate(id_limit, sizeof *test->objects);
    trial_set_truth(test, desc);
}

void trial_set_truth(trial *test, const hd_world_desc *desc) {
    for (int i = 0; i < test->cut_count; i++) oracle_destroy(test->truths[i]);
    static const diagonal named_cuts[] = {[HD_DRAWN_ANTI] = DIAGONAL_FALLING,
                                          [HD_DRAWN_CHECKER] = DIAGONAL_CHECKER,
                                          [HD_DRAWN_MAIN] = DIAGONAL_RISING};
    test->cut_count = desc->terrain.heights && !test->base.terrain_diagonal ? 2 : 1;
    for (int i = 0; i < test->cut_count; i++) {
        test->cuts[i] = (diagonal)((test->seed % 2 ? DIAGONAL_LOWER : DIAGONAL_RISING) + i);
        if (test->base.terrain_diagonal) test->cuts[i] = named_cuts[test->base.terrain_diagonal];
        test->truths[i] = oracle_create(desc, test->cuts[i]);
    }
    for (uint32_t id = 0; id < test->id_limit; id++) test->objects[id] = HD_NO_ID;
    for (uint32_t object = 0; object < oracle_object_count(test->truths[0]); object++) {
        uint32_t id = oracle_object_id(test->truths[0], object);
        if (id != HD_NO_ID) test->objects[id] = object;
    }
}

void trial_end(trial *test) {
    hd_view_destroy(test->view);
    hd_world_destroy(test->world);
    for (int i = 0; i < test->cut_count; i++) oracle_destroy(test->truths[i]);
    for (int i = 0; i < SETTING_COUNT; i++) free(test->listed[i]);
    free(test->witnesses);
    free(test->objects);
}

void mark_listed(const hd_visible *visible, uint32_t id_limit, uint32_t tile_count, bool *listed) {
    memset(listed, 0, (size_t)id_limit + tile_count);
    for (uint32_t i = 0; i < visible->count + visible->tile_count; i++) {
        bool tile = i >= visible->count;
        uint32_t entry = tile ? visible->tiles[i - visible->count] : visible->ids[i];
        uint32_t slot = tile ? id_limit + entry : entry;
        if (entry >= (tile ? tile_count : id_limit) || listed[slot])
            cr_assert_fail("%s %u is unknown or listed twice", tile ? "tile" : "object", entry);
        listed[slot] = true;
    }
}

// A job system that shares nothing, and takes the tasks in an order that no loop would.
static void run_backward(void *context, hd_task *task, void *data, uint32_t count) {
    (void)context;
    while (count--) task(data, count);
}

static void cull(trial *test, hd_view_desc settings, bool *listed) {
    hd_error error = {0};
    settings.error = &error;
    hd_visible visible;
    if (hd_view_configure(test->view, &settings) != HD_OK) cr_assert_fail("%s", error.message);
    hd_status status = test->eye_count == 1 ? hd_cull(test->view, test->cameras, &visible)
                                            : hd_cull_stereo(test->view, &test->cameras[0],
                                                             &test->cameras[1], &visible);
    if (status != HD_OK) complain(test, 0, "refused: %s", hd_view_error(test->view)->message);
    mark_listed(&visible, test->id_limit, test->tile_count, listed);
}

static void compare_kernels(trial *test, int setting) {
    size_t slots = (size_t)test->id_limit + test->tile_count;
    hd_simd best = hd_view_simd(test->view);
    bool *other = must_allocate(slots, sizeof *other);
    for (hd_simd simd = HD_SIMD_BEST; hd_simd_name(simd); simd++) {
        if (!hd_simd_available(simd) || simd == best) continue;
        if (sanitized && simd == HD_SIMD_SCALAR && (setting || test->look > 1)) continue;
        hd_view_desc variant = test->settings[setting];
        variant.simd = simd;
        if (simd == HD_SIMD_BEST)
            variant.jobs =
                (hd_jobs){.run = run_backward, .threads = 2 + rng_below(&test->random, 7)};
        cull(test, variant, other);
        if (memcmp(other, test->listed[setting], slots) != 0)
            complain(test, setting, "the %s kernel with %u threads gives another set",
                     hd_simd_name(simd), variant.jobs.threads);
    }
    free(other);
}

static void choose_settings(trial *test) {
    rng *random = &test->random;
    for (int i = 0; i < SETTING_COUNT; i++) {
        test->settings[i] = test->base;
        if (i != SETTING_DEFAULT) test->settings[i].weld_metres = -1;
    }
    test->settings[SETTING_TIGHTEST].quality = 10;
    hd_view_desc *odd = &test->settings[SETTING_RANDOM];
    odd->quality =
        (float)(rng_below(random, 2) ? 1 + rng_below(random, 10) : rng_between(random, 1, 10));
    if (!rng_below(random, 2)) odd->weld_metres = 0;
    if (!rng_below(random, 3)) odd->brush_budget = 1U << rng_below(random, 16);
    if (!rng_below(random, 3)) odd->min_brush_radians = (float)exp(rng_between(random, -14, -2));
    if (!rng_below(random, 3)) odd->skip = rng_below(random, 8);
}

// Whether a ray reaches what `slot` stands for: an object, or past them a tile.
static bool reaches(trial *test, uint32_t slot, const witness *by, double weld) {
    ray line = lens_ray(&test->eyes[by->eye], by->at);
    oracle *truth = test->truths[by->cut];
    return slot < test->id_limit ? oracle_reaches(truth, &line, test->objects[slot], weld)
                                 : oracle_reaches_tile(truth, &line, slot - test->id_limit, weld);
}

static witness aim(trial *test, uint32_t slot, double weld) {
    for (int i = 0; i < test->eye_count * test->cut_count; i++) {
        witness by = {.eye = i % test->eye_count, .cut = i / test->eye_count};
        oracle *truth = test->truths[by.cut];
        const lens *eye = &test->eyes[by.eye];
        by.found = slot < test->id_limit ? oracle_aim(truth, eye, test->objects[slot],
                                                      test->aimed_rays, weld, &test->random, &by.at)
                                         : oracle_aim_at_tile(truth, eye, slot - test->id_limit,
                                                              weld, &test->random, &by.at);
        if (by.found) return by;
    }
    return (witness){0};
}

static void cast_grid(trial *test, int eye, int cut) {
    oracle *truth = test->truths[cut];
    screen grid = {test->eyes[eye], GRID_WIDTH, GRID_HEIGHT};
    float depths[GRID_WIDTH * GRID_HEIGHT];
    uint32_t tiles[GRID_WIDTH * GRID_HEIGHT];
    oracle_depths(truth, &grid, depths, tiles);
    for (uint32_t pixel = 0; pixel < GRID_WIDTH * GRID_HEIGHT; pixel++)
        if (tiles[pixel] != HD_NO_ID)
            test->witnesses[test->id_limit + tiles[pixel]] =
                (witness){true, eye, cut, pixel_centre(pixel, GRID_WIDTH, GRID_HEIGHT)};

    sighting *seen = must_allocate(oracle_object_count(truth), sizeof *seen);
    for (uint32_t i = oracle_sightings(truth, &grid, depths, seen); i--;) {
        uint32_t id = oracle_object_id(truth, seen[i].object);
        if (id != HD_NO_ID && !test->witnesses[id].found &&
            oracle_confirm(truth, &grid, &seen[i], 0))
            test->witnesses[id] =
                (witness){true, eye, cut, pixel_centre(seen[i].pixel, GRID_WIDTH, GRID_HEIGHT)};
    }
    free(seen);
}

static bool exists(const trial *test, uint32_t slot) {
    return slot >= test->id_limit || test->objects[slot] != HD_NO_ID;
}

bool trial_starts_at_the_ground(const trial *test, const lens *eye) {
    static const double across[] = {-1, -0.5, 0, 0.5, 1};
    sheet lower = *oracle_ground(test->truths[0]), upper = lower;
    if (!test->base.terrain_diagonal) {
        lower.cut = DIAGONAL_LOWER;
        upper.cut = DIAGONAL_UPPER;
    }
    for (int place = 0; place < 25; place++) {
        ray line = lens_ray(eye, (spot){across[place % 5], across[place / 5]});
        double start[3];
        for (int i = 0; i < 3; i++) start[i] = line.origin[i] + line.start * line.direction[i];
        double height = start[up_axis(lower.up)], along = start[row_axis(lower.up)];
        // The truth may itself be drawn a margin away from the world's terrain.
        double margin =
            2 * (test->base.terrain_error_metres + test->base.terrain_error_radians * line.start);
        if (height >= sheet_height(&lower, start[0], along) - margin &&
            height <= sheet_height(&upper, start[0], along) + margin)
            return true;
    }
    return false;
}

static void find_witnesses(trial *test) {
    for (int cut = 0; cut < test->cut_count; cut++) {
        oracle_ground(test->truths[cut])->has_underside =
            trial_starts_at_the_ground(test, test->eyes);
        oracle_reflect(test->truths[cut], test->real_eye);
    }
    uint32_t slots = test->id_limit + test->tile_count;
    memset(test->witnesses, 0, slots * sizeof *test->witnesses);
    for (int eye = 0; eye < test->eye_count; eye++)
        for (int cut = 0; cut < test->cut_count; cut++) cast_grid(test, eye, cut);
    for (uint32_t slot = 0; slot < slots; slot++)
        if (exists(test, slot) && !test->witnesses[slot].found)
            test->witnesses[slot] = aim(test, slot, 0);
}

static void complain_of_wrong_cull(trial *test, int setting, uint32_t slot, const witness *by) {
    static const char *const cuts[] = {"rising", "falling", "lower", "upper", "checker"};
    bool object = slot < test->id_limit;
    oracle *truth = test->truths[by->cut];
    ray line = lens_ray(&test->eyes[by->eye], by->at);
    hd_box box = object ? oracle_object_bounds(truth, test->objects[slot])
                        : oracle_tile_bounds(truth, slot - test->id_limit);
    const double *from = line.origin;
    complain(
        test, setting,
        "WRONG CULL of %s %u, which spans (%.4f, %.4f, %.4f) to (%.4f, %.4f, %.4f) from the "
        "ray's origin.\nEye %d sees it at (%.9g, %.9g) on the screen, along (%.9g, %.9g, %.9g) "
        "from t = %g, with the %s diagonals",
        object ? "object" : "tile", object ? slot : slot - test->id_limit, box.min[0] - from[0],
        box.min[1] - from[1], box.min[2] - from[2], box.max[0] - from[0], box.max[1] - from[1],
        box.max[2] - from[2], by->eye, by->at.x, by->at.y, line.direction[0], line.direction[1],
        line.direction[2], line.start, cuts[test->cuts[by->cut]]);
}

static bool judge(trial *test, int setting, uint32_t slot) {
    witness by = test->witnesses[slot];
    if (test->listed[setting][slot]) {
        if (!exists(test, slot)) complain(test, setting, "object %u is listed but absent", slot);
        return exists(test, slot);
    }
    bool welds = test->settings[setting].weld_metres == 0;
    if (by.found && welds && !reaches(test, slot, &by, default_weld))
        by = aim(test, slot, default_weld);
    if (by.found) complain_of_wrong_cull(test, setting, slot, &by);
    return !by.found;
}

static bool in_view(const trial *test, uint32_t slot) {
    if (!exists(test, slot)) return false;
    hd_box box = slot < test->id_limit ? oracle_object_bounds(test->truths[0], test->objects[slot])
                                       : oracle_tile_bounds(test->truths[0], slot - test->id_limit);
    footprint print;
    for (int i = 0; i < test->eye_count && box.min[0] <= box.max[0]; i++)
        if (lens_footprint(&test->eyes[i], &box, &print)) return true;
    return false;
}

static void add_to_tally(const trial *test, tally *sums) {
    for (uint32_t slot = 0; slot < test->id_limit + test->tile_count; slot++) {
        bool object = slot < test->id_limit;
        *(object ? &sums->in_view : &sums->tiles_in_view) += in_view(test, slot);
        *(object ? &sums->seen : &sums->tiles_seen) += test->witnesses[slot].found;
        *(object ? &sums->listed : &sums->tiles_listed) += test->listed[SETTING_DEFAULT][slot];
    }
}

// Culls with a record, and then replaces the list's verdict on each object with a query's.
static void ask(trial *test, hd_view_desc settings, bool *shown, const hd_depth_image *image,
                float *depths) {
    cull(test, settings, shown);
    hd_box *boxes = must_allocate(test->id_limit, sizeof *boxes);
    for (uint32_t id = 0; id < test->id_limit; id++)
        if (exists(test, id)) boxes[id] = oracle_object_bounds(test->truths[0], test->objects[id]);
    cr_assert_eq(hd_query_batch(test->view, &(hd_queries){test->id_limit, .boxes = boxes}, shown),
                 HD_OK);
    for (uint32_t id = 0; id < test->id_limit; id++) shown[id] &= exists(test, id);
    cr_assert_eq(hd_query_depths(test->view, image, depths), HD_OK);
    free(boxes);
}

static void judge_depths(trial *test, int setting, const hd_depth_image *image, const float *depths,
                         rng *random) {
    depth_check check = {.camera = &test->cameras[image->right_eye],
                         .image = image,
                         .depths = depths,
                         .rays_a_side = 3};
    for (int i = 0; i < CHECKED_PIXELS; i++)
        check_pixel(&check, test->truths[i % test->cut_count],
                    rng_below(random, image->width * image->height));
    if (check.wrong)
        complain(test, setting, "WRONG DEPTH in a %u x %u image: eye %d sees farther at (%g, %g)",
                 image->width, image->height, image->right_eye, check.last_wrong.x,
                 check.last_wrong.y);
    if (!test->sums) return;
    test->sums->closed_pixels += check.closed;
    test->sums->loose_pixels += check.loose;
}

static void check_queries(trial *test, int setting, rng *random) {
    uint32_t longest = (uint32_t[]){12, 48, 48, 160}[rng_below(random, 4)],
             slots = test->id_limit + test->tile_count;
    hd_depth_image image = {.width = longest - rng_below(random, 12),
                            .height = longest - rng_below(random, 12),
                            .flip_rows = rng_below(random, 2),
                            .right_eye = rng_below(random, (uint32_t)test->eye_count)};
    size_t pixels = (size_t)image.width * image.height;
    float *depths = must_allocate(2 * pixels, sizeof *depths);
    bool *listed = test->listed[setting], *shown = must_allocate(2, slots);
    test->listed[setting] = shown;
    test->settings[setting].queries = true;

    hd_view_desc settings = test->settings[setting];
    ask(test, settings, shown, &image, depths);
    for (uint32_t slot = 0; slot < slots && judge(test, setting, slot);) slot++;
    for (uint32_t id = 0; test->sums && setting == SETTING_NO_WELD && id < test->id_limit; id++)
        test->sums->shown += shown[id];
    if (settings.weld_metres < 0) judge_depths(test, setting, &image, depths, random);

    if (!rng_below(random, 3)) { // another kernel, on a shared frame
        do settings.simd = (hd_simd)(1 + rng_below(random, 8));
        while (!hd_simd_available(settings.simd));
        settings.jobs = (hd_jobs){.run = run_backward, .threads = 3};
        ask(test, settings, shown + slots, &image, depths + pixels);
        if (memcmp(shown, shown + slots, slots) != 0 ||
            memcmp(depths, depths + pixels, pixels * sizeof *depths) != 0)
            complain(test, setting, "the %s kernel gives other answers",
                     hd_simd_name(settings.simd));
    }

    test->settings[setting].queries = false;
    test->listed[setting] = listed;
    free(shown);
    free(depths);
}

void trial_look(trial *test, const hd_camera *cameras, int count) {
    test->look++;
    test->eye_count = count;
    for (int i = 0; i < count; i++) {
        test->cameras[i] = cameras[i];
        test->eyes[i] = lens_of(&cameras[i]);
    }
    choose_settings(test);
    find_witnesses(test);
    int also_compared = 1 + (int)rng_below(&test->random, SETTING_COUNT - 1);
    bool kept_promise = true; // one complaint is enough for a look
    for (int setting = 0; setting < SETTING_COUNT; setting++) {
        cull(test, test->settings[setting], test->listed[setting]);
        if (setting == SETTING_DEFAULT || setting == also_compared) compare_kernels(test, setting);
        for (uint32_t slot = 0; kept_promise && slot < test->id_limit + test->tile_count; slot++)
            kept_promise = judge(test, setting, slot);
    }
    rng own = test->random;
    if ((test->sums && !sanitized) || !rng_below(&own, 3))
        check_queries(test, SETTING_NO_WELD, &own);
    if (!rng_below(&own, 8)) check_queries(test, SETTING_RANDOM, &own);
    if (test->sums) add_to_tally(test, test->sums);
}

void trial_expect_stays(trial *test, uint32_t id, const double point[3]) {
    witness *by = &test->witnesses[id];
    for (int eye = 0; eye < test->eye_count && !by->found; eye++) {
        *by = (witness){.eye = eye};
        by->found = lens_aim(&test->eyes[eye], point, &by->at) && reaches(test, id, by, 0);
    }
    if (!by->found && judges_each_case())
        complain(test, 0, "the case is at fault: no ray reaches object %u", id);
    for (int setting = 0; by->found && setting < SETTING_COUNT; setting++) {
        if (test->listed[setting][id]) continue;
        complain_of_wrong_cull(test, setting, id, by);
        return;
    }
}

void trial_expect_culled(trial *test, uint32_t id) {
    if (!judges_each_case()) return;
    if (test->witnesses[id].found || !in_view(test, id)) {
        complain(test, 0, "the case is at fault: object %u is seen or out of view", id);
    } else if (test->listed[SETTING_DEFAULT][id]) {
        hd_box box = oracle_object_bounds(test->truths[0], test->objects[id]);
        const double *from = test->cameras[0].origin;
        complain(test, 0, "NOT CULLED: object %u, %.2f wide from (%.2f, %.2f, %.2f) off the origin",
                 id, box.max[0] - box.min[0], box.min[0] - from[0], box.min[1] - from[1],
                 box.min[2] - from[2]);
    }
}

static void expect_share(const char *what, double in_view, double seen, double listed,
                         double share) {
    if (!judges_sums()) return;
    cr_log_info("%.0f %s in view, %.0f seen, %.0f listed: %.3f of the hidden, kept %.3f", in_view,
                what, seen, listed, (listed - seen) / (in_view - seen), listed / seen);
    cr_expect(seen > 0 && in_view > seen, "the cases must both show and hide %s", what);
    cr_expect(listed <= seen + share * (in_view - seen),
              "%.0f %s are in view and %.0f seen, yet %.0f are listed: over %g of the hidden",
              in_view, what, seen, listed, share);
}

void expect_hidden_kept_at_most(tally sums, double share) {
    expect_share("objects", sums.in_view, sums.seen, sums.listed, share);
    expect_share("queried boxes", sums.in_view, sums.seen, sums.shown, share);
}

void expect_loose_pixels_at_most(tally sums, double share) {
    if (!judges_sums()) return;
    cr_log_info("%.0f pixels closed, %.3f of them loose", sums.closed_pixels,
                sums.loose_pixels / sums.closed_pixels);
    cr_expect(sums.closed_pixels > 0 && sums.loose_pixels <= share * sums.closed_pixels,
              "%.0f pixels are closed, and %.0f of those lie too far: over %g", sums.closed_pixels,
              sums.loose_pixels, share);
}

void expect_hidden_tiles_kept_at_most(tally sums, double share) {
    expect_share("tiles", sums.tiles_in_view, sums.tiles_seen, sums.tiles_listed, share);
}

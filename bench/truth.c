#include "truth.h"

#include "support/oracle/must.h"
#include "support/oracle/soup.h"
#include "support/oracle/vector.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    PATH_SIZE = 4096
};

static void mix(uint64_t *hash, const void *data, size_t size) {
    for (size_t i = 0; data && i < size; i += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, (const char *)data + i, size - i < sizeof word ? size - i : sizeof word);
        *hash = rng_bits(&(rng){*hash ^ word});
    }
}

static void mix_brushes(uint64_t *hash, const hd_brush *brushes, uint32_t count) {
    for (const hd_brush *brush = brushes; count--; brush++) {
        mix(hash, &brush->box, sizeof brush->box);
        mix(hash, &brush->cylinder, sizeof brush->cylinder);
        mix(hash, brush->points, 3 * sizeof(double) * brush->point_count);
    }
}

static void mix_surfaces(uint64_t *hash, const hd_surface_desc *surfaces, uint32_t count) {
    if (!count) return;
    soup drawn = soup_of(surfaces, count);
    for (const facet *one = drawn.facets; drawn.count--; one++) {
        mix(hash, one->corners, sizeof one->corners);
        *hash += one->two_sided;
    }
    free(drawn.facets);
}

uint64_t truth_key(const bench_scene *scene) {
    const hd_world_desc *desc = &scene->desc;
    const hd_terrain *terrain = &desc->terrain;
    uint64_t hash = terrain->columns;
    mix(&hash, terrain->heights, sizeof(float) * terrain->columns * terrain->rows);
    mix(&hash, terrain->cell, sizeof terrain->cell);
    mix(&hash, terrain->origin, sizeof terrain->origin);
    mix(&hash, scene->bounds, scene->object_count * sizeof *scene->bounds);
    for (uint32_t i = 0; i <= desc->batch_count; i++) {
        const hd_objects *batch = i ? &desc->batches[i - 1] : &desc->objects;
        mix(&hash, batch->trunks, batch->count * sizeof *batch->trunks);
        mix(&hash, batch->transforms, batch->count * sizeof *batch->transforms);
        mix(&hash, batch->models, batch->count * sizeof *batch->models);
        mix(&hash, batch->kinds, batch->count * sizeof *batch->kinds);
    }
    for (uint32_t i = 0; i < desc->model_count; i++) {
        mix_brushes(&hash, desc->models[i].brushes, desc->models[i].brush_count);
        mix_surfaces(&hash, desc->models[i].surfaces, desc->models[i].surface_count);
    }
    mix_surfaces(&hash, desc->surfaces, desc->surface_count);
    mix_brushes(&hash, desc->brushes, desc->brush_count);
    return hash;
}

static void cache_path(const char *folder, uint64_t key, char path[PATH_SIZE]) {
    snprintf(path, PATH_SIZE, "%s/%016llx.truth", folder, (unsigned long long)key);
}

// A cache file holds a count and then the sightings. One that does not add up is cast afresh.
static bool read_cached(const char *folder, uint64_t key, uint32_t objects, sighting *seen,
                        uint32_t *count) {
    char path[PATH_SIZE];
    cache_path(folder, key, path);
    FILE *file = fopen(path, "rb");
    if (!file) return false;
    bool whole = fread(count, sizeof *count, 1, file) == 1 && *count <= objects &&
                 fread(seen, sizeof *seen, *count, file) == *count;
    (void)fclose(file);
    for (uint32_t i = 0; whole && i < *count; i++) whole = seen[i].object < objects;
    return whole;
}

static void write_cached(const char *folder, uint64_t key, const sighting *seen, uint32_t count) {
    char path[PATH_SIZE], draft[PATH_SIZE + 32];
    cache_path(folder, key, path);
    snprintf(draft, sizeof draft, "%s.%ld", path, (long)getpid());
    FILE *file = mkdir(folder, 0777) && errno != EEXIST ? NULL : fopen(draft, "wb");
    if (!file || fwrite(&count, sizeof count, 1, file) != 1 ||
        fwrite(seen, sizeof *seen, count, file) != count || fclose(file) || rename(draft, path))
        fail("cannot write to the cache %s: %s", folder, strerror(errno));
}

static bool past_draw_distance(const hd_box *box, const double eye[3], double limit) {
    double gap[3];
    for (int k = 0; k < 3; k++)
        gap[k] = greater(0, greater(box->min[k] - eye[k], eye[k] - box->max[k]));
    return limit > 0 && dot3(gap, gap) > limit * limit;
}

oracle *truth_oracle(frame_truth *truth) {
    bench_scene *scene = truth->scene;
    const camera_set *views = truth->views;
    if (views->kind_count && !truth->omitted) {
        truth->omitted = must_allocate(scene->object_count, sizeof *truth->omitted);
        for (uint32_t i = 0; i < scene->object_count; i++)
            truth->omitted[i] =
                past_draw_distance(&scene->bounds[i], truth->grid.eye.origin,
                                   views->kinds[scene->desc.objects.kinds[i]].draw_distance);
    }
    oracle_omit(scene_oracle(scene), truth->omitted);
    return scene_oracle(scene);
}

// A level has so few objects that each sighting can be checked at once. A run that reads them from
// the cache then casts no ray unless a list lacks one.
static void keep_confirmed(frame_truth *truth) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < truth->count; i++)
        if (oracle_confirm(truth_oracle(truth), &truth->grid, &truth->seen[i], WELD_METRES))
            truth->seen[kept++] = truth->seen[i];
    truth->count = kept;
}

static void cast_rays(frame_truth *truth) {
    const bench_scene *scene = truth->scene;
    float *depths = must_allocate((size_t)truth->grid.width * truth->grid.height, sizeof *depths);
    oracle_draft_depths(truth_oracle(truth), &truth->grid, depths);
    truth->count = oracle_sightings(truth_oracle(truth), &truth->grid, depths, truth->seen);
    if (scene->is_level) {
        keep_confirmed(truth);
        hd_world_desc desc = {.objects = {.count = scene->object_count, .bounds = scene->bounds}};
        oracle *boxes = oracle_create(&desc, TRUTH_DIAGONAL);
        truth->box_count = oracle_sightings(boxes, &truth->grid, depths, truth->boxes_seen);
        oracle_destroy(boxes);
    }
    free(depths);
}

frame_truth truth_of(bench_scene *scene, uint64_t key, const camera_set *views, uint32_t camera,
                     const options *run) {
    const hd_camera *eye = &views->cameras[camera];
    frame_truth truth = {.scene = scene,
                         .views = views,
                         .grid = {lens_of(eye), run->quick ? 480 : 1920, run->quick ? 270 : 1080},
                         .seen = must_allocate(scene->object_count, sizeof *truth.seen)};
    mix(&key, &views->poses[camera], offsetof(hd_pose, up));
    mix(&key, &truth.grid.width, sizeof truth.grid.width);
    for (uint32_t i = 0; i < views->kind_count; i++)
        mix(&key, &views->kinds[i].draw_distance, sizeof(float));
    const uint32_t objects = scene->object_count;
    if (scene->is_level) truth.boxes_seen = must_allocate(objects, sizeof *truth.boxes_seen);
    if (run->cache && read_cached(run->cache, key, objects, truth.seen, &truth.count) &&
        (!scene->is_level ||
         read_cached(run->cache, ~key, objects, truth.boxes_seen, &truth.box_count)))
        return truth;

    cast_rays(&truth);
    if (run->cache) write_cached(run->cache, key, truth.seen, truth.count);
    if (run->cache && scene->is_level)
        write_cached(run->cache, ~key, truth.boxes_seen, truth.box_count);
    return truth;
}

void truth_free(frame_truth *truth) {
    if (truth->scene->truth) oracle_omit(truth->scene->truth, NULL);
    free(truth->omitted);
    free(truth->seen);
    free(truth->boxes_seen);
}

static void note_missing(list_errors *result, uint32_t object, spot witness) {
    if (result->wrong++) return;
    result->first_wrong = object;
    result->witness = witness;
}

hidden_count truth_count_hidden(const frame_truth *truth, const hd_visible *list, outline by) {
    const bench_scene *scene = truth->scene;
    bool *hidden = must_allocate(scene->object_count, sizeof *hidden);
    for (uint32_t i = 0; i < scene->object_count; i++)
        hidden[i] = lens_footprint(&truth->grid.eye, &scene->bounds[i], &(footprint){0});
    for (uint32_t i = 0; i < truth->count; i++) hidden[truth->seen[i].object] = false;
    for (uint32_t i = 0; by == WORLD_BOX && i < truth->box_count; i++)
        hidden[truth->boxes_seen[i].object] = false;
    hidden_count count = {0};
    for (uint32_t i = 0; i < scene->object_count; i++) count.all += hidden[i];
    for (uint32_t i = 0; i < list->count; i++)
        count.listed += list->ids[i] < scene->object_count && hidden[list->ids[i]];
    free(hidden);
    return count;
}

list_errors truth_check(frame_truth *truth, const hd_visible *list, uint32_t aimed_rays) {
    const bench_scene *scene = truth->scene;
    list_errors result = {0};
    bool *settled = must_allocate(scene->object_count, sizeof *settled);
    for (uint32_t i = 0; i < list->count && !result.malformed; i++) {
        result.malformed = list->ids[i] >= scene->object_count || settled[list->ids[i]];
        if (!result.malformed) settled[list->ids[i]] = true;
    }
    const screen *grid = &truth->grid;
    for (uint32_t i = 0; i < truth->count; i++) {
        sighting seen = truth->seen[i];
        if (settled[seen.object] || !oracle_confirm(truth_oracle(truth), grid, &seen, WELD_METRES))
            continue;
        settled[seen.object] = true;
        note_missing(&result, seen.object, pixel_centre(seen.pixel, grid->width, grid->height));
    }
    rng random = {0};
    for (uint32_t object = 0; aimed_rays && object < scene->object_count; object++) {
        spot witness;
        if (!settled[object] && oracle_aim(truth_oracle(truth), &grid->eye, object, aimed_rays,
                                           WELD_METRES, &random, &witness))
            note_missing(&result, object, witness);
    }
    free(settled);
    return result;
}

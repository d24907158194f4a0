#include "stage.h"

#include "output.h"

#include <math.h>

#define TIGHTEST 10.0F // A view that leaves parts out is there to count, and is never timed.

outcome load_stage(options *given, stage *set) {
    hd_status status = hd_scene_check_desc(&given->inputs);
    if (status != HD_OK)
        return REFUSE(status == HD_ERROR_LIMIT ? BAD_INPUT : BAD_USAGE, "%s", given->error.message);
    show_progress("loading", 0, 0);
    double start = seconds_now();
    status = hd_scene_load(&given->inputs, &set->scene);
    if (status == HD_OK && given->cameras)
        status = hd_scene_read_cameras(&given->inputs, &set->scene, given->cameras, &set->cameras);
    set->load_seconds = seconds_now() - start;
    set->world = set->scene.world;
    end_progress();
    return status == HD_OK ? SUCCEEDED : REFUSE(BAD_INPUT, "%s", given->error.message);
}

outcome build_world(options *given, stage *set) {
    if (set->world) return SUCCEEDED;
    hd_world_desc desc = hd_scene_world_desc(&set->scene);
    desc.jobs.threads = given->threads;
    desc.progress = show_progress;
    desc.progress_context = "building the world";
    desc.error = &given->error;
    double start = seconds_now();
    hd_status status = hd_world_create(&desc, &set->built);
    set->build_seconds = seconds_now() - start;
    set->world = set->built;
    end_progress();
    return status == HD_OK ? SUCCEEDED
                           : REFUSE(BAD_INPUT, "cannot build the world: %s", given->error.message);
}

outcome open_view(options *given, stage *set, uint32_t skip) {
    hd_view_desc desc = {.quality = skip ? TIGHTEST : (float)given->quality,
                         .skip = skip,
                         .simd = given->simd,
                         .jobs.threads = given->threads,
                         .error = &given->error};
    hd_status status = set->view ? hd_view_configure(set->view, &desc)
                                 : hd_view_create(set->world, &desc, &set->view);
    return status == HD_OK ? SUCCEEDED : REFUSE(BAD_INPUT, "%s", given->error.message);
}

outcome timed_cull(stage *set, const hd_camera *camera, uint32_t frame, hd_visible *visible,
                   double *best) {
    double start = seconds_now();
    hd_status status = hd_cull(set->view, camera, visible);
    double seconds = seconds_now() - start;
    *best = fmin(*best, 1e6 * seconds);
    if (status == HD_OK) return SUCCEEDED;
    return REFUSE(BAD_INPUT, "camera %u: %s", frame, hd_view_error(set->view)->message);
}

outcome with_stage(options *given, outcome (*work)(options *given, stage *set)) {
    stage set = {0};
    outcome result = work(given, &set);
    hd_view_destroy(set.view);
    hd_world_destroy(set.built);
    hd_scene_free_cameras(&set.cameras);
    hd_scene_free(&set.scene);
    return result;
}

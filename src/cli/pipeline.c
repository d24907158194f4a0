#include "pipeline.h"

#include "output.h"

#include <math.h>

#define TIGHTEST 10.0F // A view that leaves parts out is there to count, and is never timed.

outcome load_inputs(options *given, pipeline *state) {
    hd_status status = hd_scene_check_desc(&given->inputs);
    if (status != HD_OK)
        return REFUSE(status == HD_ERROR_LIMIT ? BAD_INPUT : BAD_USAGE, "%s", given->error.message);
    show_progress("loading", 0, 0);
    double start = seconds_now();
    status = hd_scene_load(&given->inputs, &state->scene);
    if (status == HD_OK && given->cameras)
        status =
            hd_scene_read_cameras(&given->inputs, &state->scene, given->cameras, &state->cameras);
    if (status == HD_OK && given->queries)
        status = hd_scene_read_boxes(&given->inputs, &state->scene, given->queries, &state->queries,
                                     &state->query_count);
    state->load_seconds = seconds_now() - start;
    state->world = state->scene.world;
    end_progress();
    if (status != HD_OK) return REFUSE(BAD_INPUT, "%s", given->error.message);
    if (given->typed_camera_count > 0 &&
        hd_scene_parse_cameras(&given->inputs, &state->scene, given->typed_cameras,
                               given->typed_camera_count, &state->cameras) != HD_OK)
        return REFUSE(BAD_USAGE, "%s", given->error.message);
    return SUCCEEDED;
}

outcome build_world(options *given, pipeline *state) {
    if (state->world) return SUCCEEDED;
    if (given->inputs.meshes && !given->inputs.no_mesh_brushes)
        show_warning(NULL, "--mesh-brushes changes no list: a model hides with its triangles, and "
                           "the world leaves its fitted brushes out");
    hd_world_desc desc = hd_scene_world_desc(&state->scene);
    desc.jobs.threads = given->threads;
    desc.progress = show_progress;
    desc.progress_context = "building the world";
    desc.error = &given->error;
    double start = seconds_now();
    hd_status status = hd_world_create(&desc, &state->built);
    state->build_seconds = seconds_now() - start;
    state->world = state->built;
    end_progress();
    return status == HD_OK ? SUCCEEDED
                           : REFUSE(BAD_INPUT, "cannot build the world: %s", given->error.message);
}

outcome open_view(options *given, pipeline *state, uint32_t skip) {
    hd_view_desc desc = {.quality = skip ? TIGHTEST : (float)given->quality,
                         .skip = skip,
                         .eye_radius = given->eye_radius,
                         .queries = given->queries != NULL,
                         .simd = given->simd,
                         .jobs.threads = given->threads,
                         .error = &given->error};
    hd_status status = state->view ? hd_view_configure(state->view, &desc)
                                   : hd_view_create(state->world, &desc, &state->view);
    return status == HD_OK ? SUCCEEDED : REFUSE(BAD_INPUT, "%s", given->error.message);
}

outcome timed_cull(pipeline *state, const hd_camera *camera, uint32_t frame, hd_visible *visible,
                   double *best) {
    double start = seconds_now();
    hd_status status = hd_cull(state->view, camera, visible);
    double seconds = seconds_now() - start;
    *best = fmin(*best, 1e6 * seconds);
    if (status == HD_OK) return SUCCEEDED;
    return REFUSE(BAD_INPUT, "camera %u: %s", frame, hd_view_error(state->view)->message);
}

outcome with_pipeline(options *given, outcome (*work)(options *given, pipeline *state)) {
    pipeline state = {0};
    outcome result = work(given, &state);
    hd_view_destroy(state.view);
    hd_world_destroy(state.built);
    hd_scene_free_cameras(&state.cameras);
    hd_scene_free(&state.scene);
    return result;
}

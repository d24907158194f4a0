#include "cull/view.h"

#include "base/error.h"
#include "base/float_state.h"
#include "base/memory.h"
#include "base/parallel.h"

static hd_status choose_kernel(hd_simd simd, const hd_kernel **kernel, hd_error *error) {
    if (!hd_simd_name(simd)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "simd is %d; expected an hd_simd", (int)simd);
    }
    *kernel = hd_kernel_for(simd);
    if (*kernel) return HD_OK;
    return HD_FAIL(error, HD_ERROR_UNSUPPORTED, "simd is %s, which this processor or build lacks",
                   hd_simd_name(simd));
}

static void destroy_workers_from(hd_view *view, uint32_t first) {
    for (uint32_t i = first; i < HD_MAX_WORKERS; i++) {
        hd_worker_destroy(view->world, view->workers[i]);
        view->workers[i] = NULL;
    }
}

static bool create_workers(hd_view *view, uint32_t count) {
    for (uint32_t i = view->worker_count; i < count; i++) {
        view->workers[i] = hd_worker_create(view->world);
        if (!view->workers[i]) return false;
    }
    return true;
}

static bool grow(void *owner) {
    hd_view *view = owner;
    const hd_world *world = view->world;
    for (uint32_t i = 0; i < view->worker_count; i++) {
        hd_worker *worker = hd_worker_create(world);
        if (!worker) return false;
        hd_worker_destroy(world, view->workers[i]);
        view->workers[i] = worker;
    }
    if (view->kept) {
        hd_kept *kept = hd_kept_create(world);
        if (!kept) return false;
        hd_kept_destroy(world, view->kept);
        view->kept = kept;
    }
    hd_lists lists;
    if (hd_lists_create(world, &view->settings, &lists) != HD_OK) return false;
    hd_list_room_retire(world, &view->lists.room, view->has_culled, &view->outgrown);
    hd_lists_destroy(world, &view->lists);
    view->lists = lists;
    view->has_culled = false;
    return true;
}

// Gets all that the new settings need before it gives up any of the old.
static hd_status configure(hd_view *view, const hd_view_desc *desc, hd_error *error) {
    const hd_kernel *kernel;
    HD_TRY(hd_check_settings(desc, error));
    HD_TRY(hd_check_rules(desc, error));
    HD_TRY(hd_check_region(desc, error));
    HD_TRY(choose_kernel(desc->simd, &kernel, error));

    const hd_world *world = view->world;
    uint32_t workers = (uint32_t)hd_clamp(desc->jobs.threads, 1, HD_MAX_WORKERS);
    hd_kind *kinds = HD_NEW(&world->allocator, hd_kind, desc->kind_count);
    hd_lists lists = {0};
    bool records = desc->queries || desc->refine;
    hd_cull_record *record = records ? hd_record_create(&world->allocator) : NULL;
    hd_kept *kept = desc->refine ? hd_kept_create(world) : NULL;
    if (!kinds || (records && !record) || (desc->refine && !kept) ||
        !create_workers(view, workers) || hd_lists_create(world, desc, &lists) != HD_OK) {
        hd_release(&world->allocator, kinds);
        hd_record_destroy(&world->allocator, record);
        hd_kept_destroy(world, kept);
        destroy_workers_from(view, view->worker_count);
        return HD_FAIL(error, HD_ERROR_MEMORY, "out of memory for a view of %u objects",
                       world->capacity.objects);
    }

    if (desc->kind_count) memcpy(kinds, desc->kinds, desc->kind_count * sizeof *kinds);
    hd_release(&world->allocator, (void *)view->settings.kinds);
    hd_lists_destroy(world, &view->lists);
    hd_list_room_destroy(world, &view->outgrown);
    destroy_workers_from(view, workers);
    hd_record_destroy(&world->allocator, view->record);
    view->record = record;
    hd_kept_destroy(world, view->kept);
    view->kept = kept;
    view->settings = *desc;
    view->settings.kinds = kinds;
    view->settings.error = NULL;
    view->kernel = kernel;
    view->worker_count = workers;
    view->lists = lists;
    return HD_OK;
}

hd_status hd_view_configure(hd_view *view, const hd_view_desc *desc) {
    if (!view) return HD_FAIL(desc ? desc->error : NULL, HD_ERROR_ARGUMENT, "view is null");
    hd_float_state host = hd_float_enter();
    hd_status status =
        hd_float_leave(host, configure(view, desc ? desc : &(hd_view_desc){0}, &view->error));
    if (status == HD_OK) hd_team_configure(&view->team, &view->settings.jobs);
    if (status != HD_OK && desc && desc->error) *desc->error = view->error;
    return status;
}

hd_status hd_view_create(const hd_world *world, const hd_view_desc *desc, hd_view **view) {
    hd_error *error = desc ? desc->error : NULL;
    if (view) *view = NULL;
    if (!world || !view)
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s is null", world ? "view" : "world");

    hd_view *made = HD_NEW_ZEROED(&world->allocator, hd_view, 1);
    if (!made) return HD_FAIL(error, HD_ERROR_MEMORY, "out of memory for a view");
    made->world = world;
    hd_status status = hd_view_configure(made, desc);
    if (status != HD_OK) {
        hd_view_destroy(made);
        return status;
    }
    made->dependent = (hd_dependent){.grow = grow, .owner = made};
    hd_world_add_dependent(world, &made->dependent);
    *view = made;
    return HD_OK;
}

void hd_view_destroy(hd_view *view) {
    if (!view) return;
    hd_world_remove_dependent(view->world, &view->dependent);
    hd_list_room_destroy(view->world, &view->outgrown);
    destroy_workers_from(view, 0);
    hd_record_destroy(&view->world->allocator, view->record);
    hd_kept_destroy(view->world, view->kept);
    hd_lists_destroy(view->world, &view->lists);
    hd_release(&view->world->allocator, (void *)view->settings.kinds);
    hd_release(&view->world->allocator, view);
}

static hd_status set_lod_camera(hd_view *view, const hd_camera *camera) {
    if (!view) return HD_ERROR_ARGUMENT;
    if (camera) {
        hd_frustum frustum;
        HD_TRY(hd_frustum_of(camera, view->world->up, "camera", &frustum, &view->error));
        view->lod_camera = frustum;
    }
    view->has_lod_camera = camera != NULL;
    return HD_OK;
}

hd_status hd_view_set_lod_camera(hd_view *view, const hd_camera *camera) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, set_lod_camera(view, camera));
}

const hd_error *hd_view_error(const hd_view *view) {
    return &view->error;
}

hd_simd hd_view_simd(const hd_view *view) {
    return view->kernel->simd;
}

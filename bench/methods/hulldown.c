#include "methods/method.h"

#include "support/oracle/must.h"

static void cull(void *view, const hd_camera *camera, hd_visible *list) {
    if (hd_cull(view, camera, list) != HD_OK) fail("%s", hd_view_error(view)->message);
}

static void destroy(void *view) {
    hd_view_destroy(view);
}

method hulldown_method(const hd_world *world, hd_view_desc settings, const char *name,
                       const char *setting) {
    hd_error error = {0};
    hd_view *view;
    settings.error = &error;
    require(hd_view_create(world, &settings, &view), &error);
    method culler = {.is_hulldown = true, .state = view, .cull = cull, .destroy = destroy};
    snprintf(culler.name, sizeof culler.name, "%s", name);
    snprintf(culler.setting, sizeof culler.setting, "%s", setting);
    return culler;
}

typedef struct sunlit_view {
    method camera_only;
    hd_shadows *shadows;
    shadow_lists lists;
} sunlit_view;

static void cull_shadows(void *state, const hd_camera *camera, hd_visible *list) {
    sunlit_view *lit = state;
    hd_view *view = lit->camera_only.state;
    if (hd_cull_shadows(view, camera, lit->shadows, lit->lists.sun, list, &lit->lists.casters) !=
        HD_OK)
        fail("%s", hd_view_error(view)->message);
}

static void destroy_shadows(void *state) {
    sunlit_view *lit = state;
    hd_shadows_destroy(lit->shadows);
    destroy(lit->camera_only.state);
    free(lit);
}

method hulldown_shadows_method(const hd_world *world, hd_view_desc settings,
                               hd_shadows_desc casting, const hd_sun *sun, const char *setting) {
    method culler = hulldown_method(world, settings, "Hulldown", setting);
    sunlit_view *lit = must_allocate(1, sizeof *lit);
    *lit = (sunlit_view){.camera_only = culler,
                         .lists = {.sun = sun, .layer_mask = casting.layer_mask}};
    hd_error error = {0};
    casting.error = &error;
    require(hd_shadows_create(world, &casting, &lit->shadows), &error);
    culler.state = lit;
    culler.cull = cull_shadows;
    culler.shadows = &lit->lists;
    culler.destroy = destroy_shadows;
    return culler;
}

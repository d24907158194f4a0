#include "method.h"

#include <stdio.h>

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

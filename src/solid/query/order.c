#include "solid/query/order.h"

#include "base/float_state.h"
#include "geometry/frustum.h"
#include "solid/arguments.h"

// On the stack, stands for a node's own polygons rather than for all that is under it.
#define OWN_POLYGONS 0x40000000U

// False if the matrices are singular or not finite.
static bool find_eye(const hd_clip_matrix *clip, hd_plane near_plane, hd_viewpoint *view) {
    if (!isfinite(clip->x.offset + clip->y.offset + clip->z.offset + clip->w.offset)) return false;
    view->parallel = hd_length(clip->w.normal) == 0;
    if (!view->parallel) return hd_planes_meet(clip->x, clip->y, clip->w, &view->eye);
    hd_vector axis = hd_cross(clip->x.normal, clip->y.normal);
    double forward = hd_dot(axis, near_plane.normal);
    view->eye = hd_unit_or_zero(hd_scale(axis, forward > 0 ? -1 : 1));
    return forward != 0;
}

static hd_status view_camera(const hd_camera *camera, hd_vector origin, hd_viewpoint *view,
                             hd_error *error) {
    HD_TRY(hd_check_point(camera->origin, "camera.origin", error));
    if ((unsigned)camera->depth > HD_DEPTH_ONE_TO_MINUS_ONE) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "camera.depth is %d; expected an hd_depth",
                       (int)camera->depth);
    }
    hd_clip_matrix clip = hd_clip_matrix_of(camera, origin);
    hd_plane planes[HD_CLIP_PLANES];
    hd_clip_planes(&clip, camera->depth, planes);
    if (!find_eye(&clip, planes[HD_CLIP_NEAR], view)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "the camera's matrices are singular or not finite");
    }
    for (int i = 0; i < HD_CLIP_PLANES; i++) {
        // A far plane at infinity leaves only the rounding of floats.
        double rounding = i >= HD_CLIP_NEAR ? 1e-6 * hd_length(clip.z.normal) : 0;
        if (hd_length(planes[i].normal) <= rounding) continue;
        view->frustum[view->frustum_count++] = hd_plane_flipped(hd_plane_normalised(planes[i]));
    }
    return HD_OK;
}

hd_status hd_viewpoint_of(const hd_solid *solid, const hd_sight *sight, bool has_visitor,
                          hd_viewpoint *view) {
    if (!sight) return HD_ERROR_ARGUMENT;
    if (!solid) return HD_FAIL(sight->error, HD_ERROR_ARGUMENT, "solid is null");
    if (!has_visitor) return HD_FAIL(sight->error, HD_ERROR_ARGUMENT, "visit is null");
    *view = (hd_viewpoint){.cull_back_faces = sight->cull_back_faces};
    if (sight->camera) return view_camera(sight->camera, solid->origin, view, sight->error);
    HD_TRY(hd_check_point(sight->direction, "sight.direction", sight->error));
    view->eye = hd_unit_or_zero(hd_scale(hd_vector_of(sight->direction), -1));
    view->parallel = hd_length(view->eye) > 0;
    if (view->parallel) return HD_OK;
    HD_TRY(hd_check_point(sight->eye, "sight.eye", sight->error));
    view->eye = hd_sub(hd_vector_of(sight->eye), solid->origin);
    return HD_OK;
}

static bool box_is_in_view(const hd_viewpoint *view, hd_aabb box) {
    if (box.min.x > box.max.x) return false;
    for (uint32_t i = 0; i < view->frustum_count; i++) {
        if (hd_aabb_least_distance(view->frustum[i], box) > 0) return false;
    }
    return true;
}

static bool polygon_is_in_view(const hd_viewpoint *view, hd_contour contour) {
    hd_contour_buffer buffer;
    hd_contour_set(&buffer, contour);
    for (uint32_t i = 0; i < view->frustum_count; i++) {
        if (!hd_contour_clip(&buffer, view->frustum[i], 0)) return false;
    }
    return true;
}

// A leaf's polygons bound it and face into it. A ray enters the leaf through the back of one and
// leaves through the front of another, so backs are nearer than fronts. In a node they are
// coplanar, and any order will do.
static hd_status visit_range(const hd_order_walk *walk, hd_polygon_range run) {
    const hd_fragments *polygons = &walk->solid->polygons;
    for (int pass = 0; pass < 2; pass++) {
        bool fronts = (pass == 0) == walk->far_first;
        for (uint32_t i = run.first; i < run.first + run.count; i++) {
            const hd_fragment *polygon = &polygons->list.items[i];
            if ((hd_eye_distance(&walk->view, polygon->plane) > 0) != fronts) continue;
            if (!fronts && walk->view.cull_back_faces && !polygon->two_sided) continue;
            if (!polygon_is_in_view(&walk->view, hd_contour_at(polygons, i))) continue;
            HD_TRY(walk->visit(walk->context, polygon, hd_contour_at(polygons, i)));
        }
    }
    return HD_OK;
}

hd_status hd_walk_in_order(const hd_order_walk *walk) {
    const hd_solid *solid = walk->solid;
    uint32_t stack[2 * HD_MAX_SOLID_DEPTH + 1] = {hd_solid_root(solid)};
    for (int top = 1; top > 0;) {
        uint32_t next = stack[--top], index = next & ~(HD_SOLID_LEAF | OWN_POLYGONS);
        if (next & HD_SOLID_LEAF) {
            HD_TRY(visit_range(walk, solid->leaves.items[index].polygons));
            continue;
        }
        const hd_solid_node *node = &solid->nodes.items[index];
        if (next & OWN_POLYGONS) {
            HD_TRY(visit_range(walk, node->polygons));
        } else if (box_is_in_view(&walk->view, node->bounds)) {
            int sooner = (hd_eye_distance(&walk->view, node->plane) > 0) == walk->far_first;
            stack[top++] = node->children[1 - sooner];
            stack[top++] = OWN_POLYGONS | index;
            stack[top++] = node->children[sooner];
        }
    }
    return HD_OK;
}

typedef struct listener {
    const hd_solid *solid;
    hd_polygon_visitor *visit;
    void *context;
} listener;

static hd_status tell(void *context, const hd_fragment *polygon, hd_contour contour) {
    const listener *caller = context;
    hd_solid_visit_fragment(caller->solid, polygon, contour, caller->visit, caller->context);
    return HD_OK;
}

static hd_status visit_in_order(const hd_solid *solid, const hd_sight *sight, hd_order order,
                                hd_polygon_visitor *visit, void *context) {
    listener caller = {solid, visit, context};
    hd_order_walk walk = {.solid = solid,
                          .far_first = order == HD_ORDER_FAR_TO_NEAR,
                          .visit = tell,
                          .context = &caller};
    HD_TRY(hd_viewpoint_of(solid, sight, visit != NULL, &walk.view));
    if ((unsigned)order > HD_ORDER_FAR_TO_NEAR) {
        return HD_FAIL(sight->error, HD_ERROR_ARGUMENT, "order is %d; expected an hd_order",
                       (int)order);
    }
    return hd_walk_in_order(&walk);
}

hd_status hd_solid_order(const hd_solid *solid, const hd_sight *sight, hd_order order,
                         hd_polygon_visitor *visit, void *context) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, visit_in_order(solid, sight, order, visit, context));
}

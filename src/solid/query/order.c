#include "solid/query/order.h"

#include "solid/arguments.h"

// On the stack, stands for a node's own polygons rather than for all that is under it.
#define OWN_POLYGONS 0x40000000U

// One row of the map from the solid's space to clip space, as a plane that is not of unit length.
static hd_plane clip_row(const hd_camera *camera, hd_vector origin, int row) {
    double parts[4] = {0};
    for (int column = 0; column < 4; column++) {
        for (int k = 0; k < 4; k++) {
            parts[column] += (double)camera->projection[4 * k + row] * camera->view[4 * column + k];
        }
    }
    hd_vector normal = hd_vector_of(parts), shift = hd_sub(origin, hd_vector_of(camera->origin));
    return (hd_plane){normal, -parts[3] - hd_dot(normal, shift)};
}

// Keeps the side where `value` is at most `bound` times `w`, or at least that if `sign` is -1.
static void add_frustum_plane(hd_viewpoint *view, hd_plane value, hd_plane w, double bound,
                              double sign) {
    hd_vector normal = hd_add_scaled(value.normal, w.normal, -bound);
    double length = hd_length(normal);
    // A far plane at infinity leaves only the rounding of floats.
    if (length <= 1e-6 * hd_length(value.normal)) return;
    view->frustum[view->frustum_count++] = (hd_plane){
        hd_scale(normal, sign / length), (value.offset - bound * w.offset) * sign / length};
}

static hd_status view_camera(const hd_camera *camera, hd_vector origin, hd_viewpoint *view,
                             hd_error *error) {
    static const double depths[4][2] = {{-1, 1}, {0, 1}, {1, 0}, {1, -1}}; // near and far
    HD_TRY(hd_check_point(camera->origin, "camera.origin", error));
    if ((unsigned)camera->depth > HD_DEPTH_ONE_TO_MINUS_ONE) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "camera.depth is %d; expected an hd_depth",
                       (int)camera->depth);
    }
    hd_plane x = clip_row(camera, origin, 0), y = clip_row(camera, origin, 1);
    hd_plane z = clip_row(camera, origin, 2), w = clip_row(camera, origin, 3);
    const double *depth = depths[camera->depth];
    double deeper = depth[1] > depth[0] ? 1 : -1;
    // The eye is where x, y and w are all zero.
    hd_vector axis = hd_cross(x.normal, y.normal);
    view->parallel = hd_length(w.normal) == 0;
    double volume = hd_dot(axis, view->parallel ? z.normal : w.normal);
    if (volume == 0 || !isfinite(volume + x.offset + y.offset + z.offset + w.offset)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "the camera's matrices are singular or not finite");
    }
    hd_vector sum = hd_add_scaled(hd_scale(axis, w.offset), hd_cross(y.normal, w.normal), x.offset);
    sum = hd_add_scaled(sum, hd_cross(w.normal, x.normal), y.offset);
    view->eye = view->parallel ? hd_unit_or_zero(hd_scale(axis, volume * deeper > 0 ? -1 : 1))
                               : hd_scale(sum, 1 / volume);
    for (int side = -1; side <= 1; side += 2) {
        add_frustum_plane(view, x, w, side, side);
        add_frustum_plane(view, y, w, side, side);
        add_frustum_plane(view, z, w, depth[side > 0], side * deeper);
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
    hd_contour_buffer loop;
    hd_contour_set(&loop, contour);
    for (uint32_t i = 0; i < view->frustum_count; i++) {
        if (!hd_contour_clip(&loop, view->frustum[i], 0)) return false;
    }
    return true;
}

// A leaf's polygons bound it and face into it, so a ray meets one from behind on its way in, and
// one from the front on its way out. In a node they are coplanar, and any order will do.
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

hd_status hd_solid_order(const hd_solid *solid, const hd_sight *sight, hd_order order,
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

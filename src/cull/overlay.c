// Lines for a debug overlay, drawn by watching a real walk.
#include "base/bits.h"
#include "base/error.h"
#include "base/float_state.h"
#include "cull/surfaces/surface_work.h"
#include "cull/view.h"
#include "world/objects/descent.h"

#include <hulldown/debug.h>

// Beams are drawn this many times as far as their brush.
static const double beam_reach = 4;
// Node spheres are drawn for an object tree's root and this many levels under it.
enum {
    SPHERE_LEVELS = 1,
    CIRCLE_SIDES = 16
};

typedef struct pen {
    const hd_world *world;
    const hd_frustum *frustum;
    uint32_t overlays;
    hd_line_visitor *visit;
    void *context;
    // The sector that is being walked: each column's ground, and the depth at which it last rose.
    float ground[HD_MAX_COLUMNS], depth[HD_MAX_COLUMNS];
    bool started;
} pen;

// Both ends are relative to the eye.
static void draw_line(const pen *p, hd_overlay what, hd_vector from, hd_vector to) {
    double ends[2][3];
    for (int i = 0; i < 3; i++) {
        ends[0][hd_axis(p->world->up, i)] = p->frustum->eye[i] + hd_along(from, i);
        ends[1][hd_axis(p->world->up, i)] = p->frustum->eye[i] + hd_along(to, i);
    }
    p->visit(p->context, what, ends[0], ends[1]);
}

static hd_vector point_on_face(const hd_sector *sector, double depth, double column, double slope) {
    double point[3];
    point[sector->axis[0]] = sector->sign * depth;
    point[sector->axis[1]] = hd_across_of(sector, depth, column);
    point[sector->axis[2]] = sector->orthographic ? slope + sector->lean[1] * depth : slope * depth;
    return hd_vector_of(point);
}

static void watch_layer(void *context, const hd_sector *sector, const hd_horizon *horizon,
                        double depth) {
    pen *p = context;
    const float *ground = hd_ground_of(horizon).slopes;
    for (uint32_t i = 0; i < sector->columns; i++) {
        if (!p->started) p->ground[i] = sector->lowest_slope;
        if (ground[i] <= p->ground[i]) continue;
        p->ground[i] = ground[i];
        p->depth[i] = (float)depth;
    }
    p->started = (p->overlays & HD_OVERLAY_HORIZON) != 0;
}

static void draw_horizon(void *context, const hd_sector *sector) {
    pen *p = context;
    for (uint32_t i = 0; p->started && i < sector->columns; i++) {
        if (p->ground[i] <= sector->lowest_slope) continue;
        double slope = hd_min(p->ground[i], sector->highest_slope);
        hd_vector left = point_on_face(sector, p->depth[i], i, slope);
        draw_line(p, HD_OVERLAY_HORIZON, left, point_on_face(sector, p->depth[i], i + 1, slope));

        // Join it to its neighbour, unless that is another ridge.
        if (i == 0 || p->ground[i - 1] <= sector->lowest_slope) continue;
        if (fabsf(p->depth[i] - p->depth[i - 1]) > 0.2F * fabsf(p->depth[i])) continue;
        slope = hd_min(p->ground[i - 1], sector->highest_slope);
        draw_line(p, HD_OVERLAY_HORIZON, point_on_face(sector, p->depth[i - 1], i, slope), left);
    }
    p->started = false;
}

static void draw_beam(void *context, const hd_occluder *occluder) {
    const pen *p = context;
    const hd_shape *shape = occluder->posed.shape;
    for (uint32_t i = 0; i < shape->edge_count && (p->overlays & HD_OVERLAY_BEAMS); i++) {
        const hd_shape_edge *edge = &shape->edges[i];
        hd_vector ends[2] = {occluder->corners[edge->corner[0]],
                             occluder->corners[edge->corner[1]]},
                  beyond[2];
        draw_line(p, HD_OVERLAY_BEAMS, ends[0], ends[1]);
        if (occluder->front[edge->face[0]] == occluder->front[edge->face[1]]) continue;
        for (int k = 0; k < 2; k++) {
            beyond[k] = p->frustum->orthographic
                            ? hd_add(ends[k], hd_scale(p->frustum->forward, p->frustum->height))
                            : hd_scale(ends[k], beam_reach);
            draw_line(p, HD_OVERLAY_BEAMS, ends[k], beyond[k]);
        }
        draw_line(p, HD_OVERLAY_BEAMS, beyond[0], beyond[1]);
    }
}

static void draw_cluster(void *context, const hd_sector *sector, const hd_surface_work *work) {
    const pen *p = context;
    const hd_contour *contour = &work->contour;
    for (uint32_t i = 0; i < contour->count && (p->overlays & HD_OVERLAY_SURFACES); i++) {
        if (contour->seam[i] < 0) continue; // the cluster beside it has drawn this edge
        double ends[2][3];
        for (int axis = 0; axis < 3; axis++) {
            double sign = axis == 0 ? sector->sign : 1;
            ends[0][sector->axis[axis]] = sign * work->vertices.point[axis][contour->from[i]];
            ends[1][sector->axis[axis]] = sign * work->vertices.point[axis][contour->to[i]];
        }
        draw_line(p, HD_OVERLAY_SURFACES, hd_vector_of(ends[0]), hd_vector_of(ends[1]));
    }
}

static void draw_frustum(const pen *p) {
    const hd_frustum *frustum = p->frustum;
    hd_box bounds = hd_box_from_eye(frustum, &p->world->bounds);
    double reach = hd_max(hd_greatest_clearance((hd_plane){frustum->forward, 0}, &bounds), 100);
    hd_vector starts[4], ends[4];
    for (int i = 0; i < 4; i++) {
        starts[i] = isinf(frustum->near_reach) ? (hd_vector){0, 0, 0} : frustum->near_corners[i];
        double length = reach / hd_max(hd_dot(frustum->rays[i], frustum->forward), 0.1);
        hd_plane far_plane = frustum->planes[HD_FAR_PLANE];
        double closing =
            frustum->plane_count > HD_FAR_PLANE ? -hd_dot(far_plane.normal, frustum->rays[i]) : 0;
        if (closing > 0) length = hd_min(length, hd_plane_distance(far_plane, starts[i]) / closing);
        ends[i] = hd_add(starts[i], hd_scale(frustum->rays[i], length));
    }
    for (int i = 0; i < 4; i++) {
        draw_line(p, HD_OVERLAY_FRUSTUM, starts[i], starts[(i + 1) % 4]);
        draw_line(p, HD_OVERLAY_FRUSTUM, starts[i], ends[i]);
        draw_line(p, HD_OVERLAY_FRUSTUM, ends[i], ends[(i + 1) % 4]);
    }
}

static hd_vector corner_of(const hd_box *box, int corner) {
    return (hd_vector){(corner & 1 ? box->max : box->min)[0], (corner & 2 ? box->max : box->min)[1],
                       (corner & 4 ? box->max : box->min)[2]};
}

static void draw_tile(void *context, const hd_box *bounds) {
    const pen *p = context;
    hd_box box = hd_box_from_eye(p->frustum, bounds);
    for (int corner = 0; corner < 8; corner++) {
        for (int step = 1; step < 8; step *= 2) {
            if (!(corner & step))
                draw_line(p, HD_OVERLAY_TILES, corner_of(&box, corner),
                          corner_of(&box, corner | step));
        }
    }
}

static void draw_sphere(const pen *p, const hd_object_tree *objects, const float sphere[4]) {
    const double turn = 2 * 3.14159265358979323846 / CIRCLE_SIDES;
    for (int axis = 0; axis < 3; axis++) {
        hd_vector last = {0, 0, 0};
        for (int i = 0; i <= CIRCLE_SIDES; i++) {
            double point[3];
            for (int k = 0; k < 3; k++)
                point[k] = objects->origin[k] - p->frustum->eye[k] + sphere[k];
            point[(axis + 1) % 3] += sphere[3] * cos(i * turn);
            point[(axis + 2) % 3] += sphere[3] * sin(i * turn);
            if (i > 0) draw_line(p, HD_OVERLAY_SPHERES, last, hd_vector_of(point));
            last = hd_vector_of(point);
        }
    }
}

typedef struct marked_pen {
    const pen *p;
    const uint64_t *marks;
} marked_pen;

static bool draw_child_sphere(const hd_descent *descent, const hd_node *node, uint32_t lane,
                              uint32_t depth) {
    const marked_pen *with = descent->context;
    if ((node->first_child & HD_LEAF) ||
        !hd_any_bit_in_run(with->marks, node->edge[lane], node->edge[lane + 1]))
        return false;
    draw_sphere(with->p, descent->objects,
                descent->objects->tree.nodes[node->first_child + lane].sphere);
    return depth + 1 < SPHERE_LEVELS;
}

static void draw_spheres(const pen *p, const hd_object_tree *objects, const uint64_t *marks) {
    draw_sphere(p, objects, objects->tree.nodes->sphere);
    hd_descend(&(hd_descent){objects, draw_child_sphere, NULL, &(marked_pen){p, marks}});
}

static void draw_trees(pen *p, const hd_object_marks *marked, uint32_t overlays) {
    for (uint32_t i = 0; i < marked->tree_count; i++) {
        const hd_object_tree *objects = marked->trees[i];
        const uint64_t *marks = hd_marks_of(marked, objects);
        if (!hd_any_bit_in_run(marks, 0, objects->tree.slot_count)) continue;
        // A tile with no ground has no box but that of its objects.
        if ((overlays & HD_OVERLAY_TILES) && !objects->end_tile[0]) draw_tile(p, &objects->bounds);
        if (overlays & HD_OVERLAY_SPHERES) draw_spheres(p, objects, marks);
    }
}

static hd_status draw(hd_view *view, const hd_camera *camera, uint32_t overlays,
                      hd_line_visitor *visit, void *context) {
    if (!view) return HD_ERROR_ARGUMENT;
    if (!visit) return HD_FAIL(&view->error, HD_ERROR_ARGUMENT, "visit is null");
    hd_frustum frustum;
    HD_TRY(hd_frustum_of(camera, view->world->up, "camera", &frustum, &view->error));

    pen p = {.world = view->world,
             .frustum = &frustum,
             .overlays = overlays,
             .visit = visit,
             .context = context};
    hd_rules rules = hd_rules_in_view(view, &view->settings, &frustum, 1);
    hd_observer observer = {watch_layer, draw_horizon, draw_beam, draw_cluster, &p};
    hd_mark_visible(view, &frustum, &rules, true, &observer);
    if (overlays & HD_OVERLAY_FRUSTUM) draw_frustum(&p);
    if (overlays & HD_OVERLAY_TILES)
        hd_visit_marked_ground(view->world, &view->workers[0]->ground, draw_tile, &p);
    draw_trees(&p, &view->workers[0]->objects, overlays);
    hd_worker_clear(view->world, view->workers[0]);
    return HD_OK;
}

hd_status hd_view_draw(hd_view *view, const hd_camera *camera, uint32_t overlays,
                       hd_line_visitor *visit, void *context) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, draw(view, camera, overlays, visit, context));
}

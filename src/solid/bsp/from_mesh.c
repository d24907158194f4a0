#include "solid/bsp/from_mesh.h"

#include "base/float_state.h"
#include "solid/bsp/build.h"
#include "solid/bsp/floor.h"

// The radius down to which cells near a leak are halved, as a part of the mesh's diagonal. Less
// follows the leak more closely, and takes longer.
#define FINEST_CELL (1.0 / 64)
// How far above one half a cautious leaf's winding number must be wherever it is probed. It covers
// what happens between the probes, and costs a little room near leaks.
#define CAUTION 0.08
#define HOPELESS_DEPTH 0.3

// How far inside a point is: above zero if it is at all.
static double depth_at(hd_mesh_bsp *model, hd_vector point) {
    double margin = model->cautious ? CAUTION : 0;
    if (model->has_floor) {
        // Over a missing floor the number starts at one half, and rises at least twice this fast.
        double height =
            -hd_plane_distance(model->floor, point) / hd_aabb_diagonal(model->surface.bounds);
        if (height >= 0) margin = hd_min(margin, height / 2);
    }
    return hd_winding_at(&model->winding, point) - 0.5 - margin;
}

static bool corners_are_inside(hd_mesh_bsp *model, const hd_cell *cell) {
    const hd_vector *corners = cell->corners.corners;
    for (uint32_t i = 0; i < cell->corners.count; i++) {
        bool seen = false;
        for (uint32_t k = 0; k < i && !seen; k++) {
            hd_vector apart = hd_sub(corners[i], corners[k]);
            seen = hd_dot(apart, apart) < 0.01 * cell->radius * cell->radius;
        }
        // A corner itself may lie on a triangle, where the number jumps.
        if (!seen && depth_at(model, hd_lerp(corners[i], cell->centre, 0.05)) <= 0) return false;
    }
    return true;
}

static hd_cell_verdict judge(void *context, const hd_cell *cell) {
    hd_mesh_bsp *model = context;
    if (hd_winding_is_spent(&model->winding)) return HD_CELL_TOO_COSTLY;
    double depth = depth_at(model, cell->centre);
    hd_cell_verdict verdict = depth > 0 ? HD_CELL_SOLID : HD_CELL_EMPTY;
    // At a distance d from the nearest open edge, the number changes by about 1 / 2d a metre at
    // most. Calling a cell solid is the graver mistake, so that allows for twice as much.
    double reach = cell->radius * (depth > 0 ? 1 : 0.5) / hd_max(fabs(depth), 1e-3);
    if (!hd_winding_is_open_near(&model->winding, cell->centre, hd_max(reach, cell->radius))) {
        return verdict;
    }
    double finest = FINEST_CELL * hd_aabb_diagonal(model->surface.bounds);
    bool sliver = depth <= 0 && cell->volume < finest * finest * finest;
    // A small cell that is far from being inside has little room to give a brush.
    bool hopeless = model->cautious && depth < -HOPELESS_DEPTH && cell->radius < 3 * finest;
    if (cell->radius > finest && !sliver && !hopeless) return HD_CELL_MIXED;
    if (verdict == HD_CELL_EMPTY || !model->cautious) return verdict;
    return corners_are_inside(model, cell) ? HD_CELL_SOLID : HD_CELL_EMPTY;
}

// The polygons of an open mesh give no plane where it is open, so the sides of its box and its
// floor come first. Leaves then end there exactly, and need not be halved to follow the opening.
static void plan_fences(hd_mesh_bsp *model, hd_aabb bounds, hd_bsp_plan *plan) {
    const hd_fragments *open_edges = &model->winding.open_edges;
    double thickness = model->surface.thickness;
    hd_vector half = hd_aabb_half(bounds);
    bool flat = hd_min(half.x, hd_min(half.y, half.z)) < 2 * thickness;
    if (open_edges->list.count == 0 || flat) return;
    for (; plan->fence_count < 6; plan->fence_count++)
        plan->fences[plan->fence_count] = hd_aabb_side(bounds, plan->fence_count);
    model->has_floor = model->cautious && hd_find_missing_floor(open_edges, bounds, &model->floor);
    if (model->has_floor &&
        hd_aabb_least_distance(hd_plane_flipped(model->floor), bounds) < -thickness)
        plan->fences[plan->fence_count++] = model->floor;
}

static bool is_any(const hd_face *face) {
    (void)face;
    return true;
}

static bool is_opaque(const hd_face *face) {
    return !face->see_through;
}

hd_status hd_mesh_bsp_build(const hd_mesh *mesh, const hd_solid_options *options, bool cautious,
                            hd_mesh_bsp *model) {
    const hd_allocator *allocator = &options->allocator;
    *model = (hd_mesh_bsp){.cautious = cautious};
    hd_surface_mesh *surface = &model->surface;
    HD_TRY(hd_surface_read(allocator, mesh, options->thickness, surface, options->error));
    HD_TRY(hd_winding_build(allocator, surface, &model->winding));
    HD_TRY(hd_solid_start(allocator, &model->solid));
    model->solid->origin = surface->origin;
    model->solid->thickness = surface->thickness;
    model->solid->triangle_count = mesh->triangle_count;

    hd_fragments polygons = {0};
    hd_status status =
        hd_surface_polygons(allocator, surface, cautious ? is_opaque : is_any, &polygons);
    if (status == HD_OK) {
        hd_bsp_plan plan = {*options, judge, .context = model};
        plan_fences(model, hd_fragments_bounds(&polygons, 0), &plan);
        status = hd_bsp_grow(model->solid, &polygons, &plan);
    }
    hd_fragments_release(allocator, &polygons);
    return status;
}

void hd_mesh_bsp_release(const hd_allocator *allocator, hd_mesh_bsp *model) {
    hd_surface_release(allocator, &model->surface);
    hd_winding_release(allocator, &model->winding);
    hd_solid_destroy(model->solid);
    model->solid = NULL;
}

static hd_status create(const hd_mesh *mesh, const hd_solid_options *options, hd_solid **solid) {
    if (solid) *solid = NULL;
    hd_solid_options checked;
    HD_TRY(hd_solid_options_check(options, &checked));
    if (!solid) return HD_FAIL(checked.error, HD_ERROR_ARGUMENT, "the place for the solid is null");
    hd_mesh_bsp model;
    hd_status status = hd_mesh_bsp_build(mesh, &checked, false, &model);
    if (status == HD_OK && model.solid->polygons.list.count == 0) {
        status = HD_FAIL(checked.error, HD_ERROR_ARGUMENT, "no triangle of the mesh has any area");
    }
    if (status == HD_OK) status = hd_bsp_finish(model.solid, &checked);
    if (status == HD_OK) {
        *solid = model.solid;
        model.solid = NULL;
    }
    hd_mesh_bsp_release(&checked.allocator, &model);
    return hd_name_memory_error(status, checked.error);
}

hd_status hd_solid_create(const hd_mesh *mesh, const hd_solid_options *options, hd_solid **solid) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, create(mesh, options, solid));
}

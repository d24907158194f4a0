// The culler's module: the fields that JavaScript uses, and the calls that pass structs by value.
#include "layout.h"

#include <hulldown/hulldown.h>

// JavaScript gives these as runs of numbers in a typed array.
_Static_assert(sizeof(hd_box) == 6 * sizeof(double), "min, then max");
_Static_assert(sizeof(hd_sphere) == 4 * sizeof(double), "centre, then radius");
_Static_assert(sizeof(hd_cylinder) == 5 * sizeof(double), "base, radius, then height");
_Static_assert(sizeof(hd_transform) == 12 * sizeof(double), "three rows");
_Static_assert(sizeof(hd_mover) == 2 * sizeof(uint32_t), "index, then generation");

static const layout_entry entries[] = {
    STRUCT(hd_error),
    FIELD(hd_error, status),
    FIELD(hd_error, message),

    STRUCT(hd_box),
    FIELD(hd_box, min),
    FIELD(hd_box, max),

    STRUCT(hd_terrain),
    FIELD(hd_terrain, heights),
    FIELD(hd_terrain, columns),
    FIELD(hd_terrain, rows),
    FIELD(hd_terrain, cell),
    FIELD(hd_terrain, origin),
    FIELD(hd_terrain, holes),
    FIELD(hd_terrain, tile_cells),
    FIELD(hd_terrain, heights16),
    FIELD(hd_terrain, height_scale),
    FIELD(hd_terrain, flip_rows),

    STRUCT(hd_terrain_edit),
    FIELD(hd_terrain_edit, column),
    FIELD(hd_terrain_edit, row),
    FIELD(hd_terrain_edit, columns),
    FIELD(hd_terrain_edit, rows),
    FIELD(hd_terrain_edit, heights),
    FIELD(hd_terrain_edit, holes),
    FIELD(hd_terrain_edit, heights16),
    FIELD(hd_terrain_edit, flip_rows),

    STRUCT(hd_brush),
    FIELD(hd_brush, shape),
    FIELD(hd_brush, box.min),
    FIELD(hd_brush, box.max),
    FIELD(hd_brush, cylinder.base),
    FIELD(hd_brush, cylinder.radius),
    FIELD(hd_brush, cylinder.height),
    FIELD(hd_brush, points),
    FIELD(hd_brush, point_count),
    FIELD(hd_brush, triangles),
    FIELD(hd_brush, triangle_count),

    STRUCT(hd_surface_desc),
    FIELD(hd_surface_desc, positions),
    FIELD(hd_surface_desc, position_stride),
    FIELD(hd_surface_desc, vertex_count),
    FIELD(hd_surface_desc, triangle_count),
    FIELD(hd_surface_desc, indices),
    FIELD(hd_surface_desc, clockwise),
    FIELD(hd_surface_desc, sides),
    FIELD(hd_surface_desc, triangle_sides),
    FIELD(hd_surface_desc, origin),

    STRUCT(hd_model),
    FIELD(hd_model, bounds.min),
    FIELD(hd_model, bounds.max),
    FIELD(hd_model, points),
    FIELD(hd_model, point_count),
    FIELD(hd_model, brushes),
    FIELD(hd_model, brush_count),
    FIELD(hd_model, surfaces),
    FIELD(hd_model, surface_count),

    STRUCT(hd_objects),
    FIELD(hd_objects, count),
    FIELD(hd_objects, bounds),
    FIELD(hd_objects, spheres),
    FIELD(hd_objects, transforms),
    FIELD(hd_objects, models),
    FIELD(hd_objects, trunks),
    FIELD(hd_objects, occludes),
    FIELD(hd_objects, ids),
    FIELD(hd_objects, kinds),
    FIELD(hd_objects, float_bounds),
    FIELD(hd_objects, float_spheres),
    FIELD(hd_objects, float_transforms),
    FIELD(hd_objects, float_trunks),
    FIELD(hd_objects, matrix_layout),
    FIELD(hd_objects, origin),
    FIELD(hd_objects, shown_within),
    FIELD(hd_objects, shown_beyond),

    STRUCT(hd_object_edit),
    FIELD(hd_object_edit, removed),
    FIELD(hd_object_edit, removed_count),
    FIELD(hd_object_edit, objects),
    FIELD(hd_object_edit, batches),
    FIELD(hd_object_edit, batch_count),
    FIELD(hd_object_edit, brushes),
    FIELD(hd_object_edit, brush_count),
    FIELD(hd_object_edit, brush_ids),
    FIELD(hd_object_edit, surfaces),
    FIELD(hd_object_edit, surface_count),
    FIELD(hd_object_edit, surface_ids),

    STRUCT(hd_capacity),
    FIELD(hd_capacity, movers),

    STRUCT(hd_world_desc),
    FIELD(hd_world_desc, terrain),
    FIELD(hd_world_desc, objects),
    FIELD(hd_world_desc, batches),
    FIELD(hd_world_desc, batch_count),
    FIELD(hd_world_desc, models),
    FIELD(hd_world_desc, model_count),
    FIELD(hd_world_desc, brushes),
    FIELD(hd_world_desc, brush_count),
    FIELD(hd_world_desc, brush_ids),
    FIELD(hd_world_desc, surfaces),
    FIELD(hd_world_desc, surface_count),
    FIELD(hd_world_desc, surface_ids),
    FIELD(hd_world_desc, up),
    FIELD(hd_world_desc, capacity),
    FIELD(hd_world_desc, error),

    STRUCT(hd_world_info),
    FIELD(hd_world_info, objects),
    FIELD(hd_world_info, brushes),
    FIELD(hd_world_info, movers),
    FIELD(hd_world_info, tile_columns),
    FIELD(hd_world_info, tile_rows),
    FIELD(hd_world_info, terrain.tile_cells),
    FIELD(hd_world_info, terrain.height_scale),
    FIELD(hd_world_info, bounds.min),
    FIELD(hd_world_info, bounds.max),
    FIELD(hd_world_info, up),
    FIELD(hd_world_info, bytes),

    STRUCT(hd_load_desc),
    FIELD(hd_load_desc, memory),
    FIELD(hd_load_desc, memory_size),
    FIELD(hd_load_desc, capacity),
    FIELD(hd_load_desc, error),

    STRUCT(hd_save_desc),
    FIELD(hd_save_desc, memory),
    FIELD(hd_save_desc, memory_size),
    FIELD(hd_save_desc, error),

    STRUCT(hd_mover),

    STRUCT(hd_mover_desc),
    FIELD(hd_mover_desc, id),
    FIELD(hd_mover_desc, kind),
    FIELD(hd_mover_desc, bounds.min),
    FIELD(hd_mover_desc, bounds.max),
    FIELD(hd_mover_desc, transform),
    FIELD(hd_mover_desc, model),
    FIELD(hd_mover_desc, hides_nothing),

    STRUCT(hd_mover_batch),
    FIELD(hd_mover_batch, count),
    FIELD(hd_mover_batch, movers),
    FIELD(hd_mover_batch, bounds),
    FIELD(hd_mover_batch, transforms),
    FIELD(hd_mover_batch, float_bounds),
    FIELD(hd_mover_batch, float_transforms),
    FIELD(hd_mover_batch, matrix_layout),
    FIELD(hd_mover_batch, origin),

    STRUCT(hd_camera),
    FIELD(hd_camera, view),
    FIELD(hd_camera, projection),
    FIELD(hd_camera, origin),
    FIELD(hd_camera, depth),

    STRUCT(hd_pose),
    FIELD(hd_pose, position),
    FIELD(hd_pose, heading),
    FIELD(hd_pose, pitch),
    FIELD(hd_pose, roll),
    FIELD(hd_pose, fov),
    FIELD(hd_pose, aspect),
    FIELD(hd_pose, near_plane),
    FIELD(hd_pose, far_plane),
    FIELD(hd_pose, ortho_height),
    FIELD(hd_pose, up),

    STRUCT(hd_kind),
    FIELD(hd_kind, layers),
    FIELD(hd_kind, draw_distance),
    FIELD(hd_kind, lod_distances),
    FIELD(hd_kind, lod_sizes),
    FIELD(hd_kind, lod_fade),
    FIELD(hd_kind, culling),

    STRUCT(hd_view_desc),
    FIELD(hd_view_desc, quality),
    FIELD(hd_view_desc, weld_metres),
    FIELD(hd_view_desc, terrain_error_metres),
    FIELD(hd_view_desc, terrain_error_radians),
    FIELD(hd_view_desc, min_brush_radians),
    FIELD(hd_view_desc, brush_budget),
    FIELD(hd_view_desc, skip),
    FIELD(hd_view_desc, kinds),
    FIELD(hd_view_desc, kind_count),
    FIELD(hd_view_desc, layer_mask),
    FIELD(hd_view_desc, min_screen_size),
    FIELD(hd_view_desc, order),
    FIELD(hd_view_desc, grouped),
    FIELD(hd_view_desc, queries),
    FIELD(hd_view_desc, terrain_diagonal),
    FIELD(hd_view_desc, terrain_lod_distance),
    FIELD(hd_view_desc, eye_radius),
    FIELD(hd_view_desc, eye_turn),
    FIELD(hd_view_desc, refine),
    FIELD(hd_view_desc, movers_only),
    FIELD(hd_view_desc, error),

    STRUCT(hd_group),
    FIELD(hd_group, kind),
    FIELD(hd_group, lod),
    FIELD(hd_group, first),
    FIELD(hd_group, count),

    STRUCT(hd_visible),
    FIELD(hd_visible, ids),
    FIELD(hd_visible, count),
    FIELD(hd_visible, tiles),
    FIELD(hd_visible, tile_count),
    FIELD(hd_visible, groups),
    FIELD(hd_visible, group_count),
    FIELD(hd_visible, blends),

    STRUCT(hd_queries),
    FIELD(hd_queries, count),
    FIELD(hd_queries, boxes),
    FIELD(hd_queries, spheres),
    FIELD(hd_queries, float_boxes),
    FIELD(hd_queries, float_spheres),
    FIELD(hd_queries, origin),
    FIELD(hd_queries, error),

    STRUCT(hd_shadows_desc),
    FIELD(hd_shadows_desc, cascade_count),
    FIELD(hd_shadows_desc, kinds),
    FIELD(hd_shadows_desc, kind_count),
    FIELD(hd_shadows_desc, layer_mask),
    FIELD(hd_shadows_desc, min_screen_size),
    FIELD(hd_shadows_desc, order),
    FIELD(hd_shadows_desc, grouped),
    FIELD(hd_shadows_desc, error),

    STRUCT(hd_sun),
    FIELD(hd_sun, direction),
    FIELD(hd_sun, splits),
    FIELD(hd_sun, blend),
    FIELD(hd_sun, margin_metres),
    FIELD(hd_sun, radius_radians),
    FIELD(hd_sun, whole_slices),

    STRUCT(hd_casters),
    FIELD(hd_casters, cascades),
    FIELD(hd_casters, cascade_count),

    {0},
};

const layout_entry *layout(void) {
    return entries;
}

EXPORT(world_describe) void world_describe(const hd_world *world, hd_world_info *info) {
    *info = hd_world_describe(world);
}

EXPORT(mover_set_bounds)
hd_status mover_set_bounds(hd_world *world, const hd_mover *mover, const hd_box *bounds) {
    return hd_mover_set_bounds(world, *mover, bounds);
}

EXPORT(mover_set_transform)
hd_status mover_set_transform(hd_world *world, const hd_mover *mover, const hd_transform *to) {
    return hd_mover_set_transform(world, *mover, to);
}

EXPORT(mover_enable) hd_status mover_enable(hd_world *world, const hd_mover *mover, bool enabled) {
    return hd_mover_enable(world, *mover, enabled);
}

EXPORT(mover_remove) hd_status mover_remove(hd_world *world, const hd_mover *mover) {
    return hd_mover_remove(world, *mover);
}

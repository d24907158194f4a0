// The module that fits brushes to meshes: the fields that JavaScript uses.
#include "layout.h"

#include <hulldown/solid_brushes.h>

static const layout_entry entries[] = {
    STRUCT(hd_error),
    FIELD(hd_error, status),
    FIELD(hd_error, message),

    STRUCT(hd_mesh_brushes_desc),
    FIELD(hd_mesh_brushes_desc, mesh.points),
    FIELD(hd_mesh_brushes_desc, mesh.float_points),
    FIELD(hd_mesh_brushes_desc, mesh.point_count),
    FIELD(hd_mesh_brushes_desc, mesh.triangles),
    FIELD(hd_mesh_brushes_desc, mesh.triangle_count),
    FIELD(hd_mesh_brushes_desc, mesh.see_through),
    FIELD(hd_mesh_brushes_desc, max_brushes),
    FIELD(hd_mesh_brushes_desc, error),

    STRUCT(hd_brush_set),
    FIELD(hd_brush_set, brushes),
    FIELD(hd_brush_set, count),
    FIELD(hd_brush_set, filled),
    FIELD(hd_brush_set, why_none),

    STRUCT(hd_brush),
    FIELD(hd_brush, points),
    FIELD(hd_brush, point_count),
    FIELD(hd_brush, triangles),
    FIELD(hd_brush, triangle_count),

    {0},
};

const layout_entry *layout(void) {
    return entries;
}

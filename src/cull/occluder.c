#include "cull/occluder.h"

#include "cull/numbers.h"

// The relative error of one float, with room for the three axes to add up.
static const double float_error = 0x1p-23;
// The same for a position that went through doubles as large as the eye's.
static const double double_error = 0x1p-50;

// The gap between a circle of radius 1 and the sides of the 16-sided polygon in it, rounded up.
static const double prism_sag = 0.02;

static inline hd_vector place(const double rows[3][4], const float corner[3]) {
    hd_vector point = hd_vector_of_floats(corner);
    return (hd_vector){hd_dot(hd_vector_of(rows[0]), point) + rows[0][3],
                       hd_dot(hd_vector_of(rows[1]), point) + rows[1][3],
                       hd_dot(hd_vector_of(rows[2]), point) + rows[2][3]};
}

// How far the floats of a shape and of its placement may have moved a corner.
static double rounding_of(const hd_placed_brush *brush) {
    const hd_box *bounds = &brush->shape->bounds;
    double reach[3], worst = 0;
    for (int k = 0; k < 3; k++) reach[k] = hd_max(-bounds->min[k], bounds->max[k]);
    for (int i = 0; i < 3; i++) {
        const float *row = brush->rows[i];
        double turned =
            fabsf(row[0]) * reach[0] + fabsf(row[1]) * reach[1] + fabsf(row[2]) * reach[2];
        worst = hd_max(worst, 2 * turned + fabsf(row[3]));
    }
    return worst * float_error;
}

static void begin_caster(const hd_frustum *frustum, const hd_shape *shape, double error,
                         hd_caster *caster) {
    const double *eye = frustum->eye;
    caster->shape = shape;
    caster->error = error + (fabs(eye[0]) + fabs(eye[1]) + fabs(eye[2]) + 1) * double_error;
    caster->face = HD_WHOLE_BRUSH;
}

void hd_caster_in_tree(const hd_frustum *frustum, const hd_object_tree *objects,
                       const hd_placed_brush *brush, hd_caster *caster) {
    for (int i = 0; i < 3; i++) {
        for (int k = 0; k < 3; k++) caster->rows[i][k] = brush->rows[i][k];
        caster->rows[i][3] = brush->rows[i][3] + (objects->origin[i] - frustum->eye[i]);
    }
    begin_caster(frustum, brush->shape, rounding_of(brush) + objects->brush_drift, caster);
}

void hd_caster_on_mover(const hd_frustum *frustum, const hd_transform *transform,
                        const hd_placed_brush *brush, hd_caster *caster) {
    double stretch = 0;
    for (int i = 0; i < 3; i++) {
        const double *row = transform->rows[i];
        for (int k = 0; k < 4; k++) {
            caster->rows[i][k] = row[0] * brush->rows[0][k] + row[1] * brush->rows[1][k] +
                                 row[2] * brush->rows[2][k];
        }
        caster->rows[i][3] += row[3] - frustum->eye[i];
        stretch = hd_max(stretch, fabs(row[0]) + fabs(row[1]) + fabs(row[2]));
    }
    begin_caster(frustum, brush->shape, rounding_of(brush) * stretch, caster);
}

void hd_caster_in_trunk(const hd_frustum *frustum, const hd_object_tree *objects,
                        const hd_trunk *trunk, hd_caster *caster) {
    hd_placed_brush brush = {&objects->world->shapes[HD_PRISM],
                             {{trunk->radius, 0, 0, trunk->x},
                              {0, trunk->radius, 0, trunk->y},
                              {0, 0, trunk->top - trunk->bottom, trunk->bottom}}};
    hd_caster_in_tree(frustum, objects, &brush, caster);
}

void hd_caster_bounds(const hd_caster *caster, hd_box *bounds) {
    for (int i = 0; i < 3; i++) {
        const double *row = caster->rows[i];
        hd_range range = hd_range_over(row[0], row[1], row[2], row[3], &caster->shape->bounds);
        bounds->min[i] = range.least;
        bounds->max[i] = range.greatest;
    }
}

static uint8_t add_corner(hd_occluder *occluder, hd_vector corner) {
    occluder->corners[occluder->corner_count] = corner;
    return (uint8_t)occluder->corner_count++;
}

static void add_edge(hd_occluder *occluder, uint8_t from, uint8_t to) {
    occluder->edges[occluder->edge_count][0] = from;
    occluder->edges[occluder->edge_count++][1] = to;
}

static void take_whole(const hd_caster *caster, hd_occluder *occluder) {
    const hd_shape *shape = caster->shape;
    for (uint32_t i = 0; i < shape->corner_count; i++) {
        add_corner(occluder, place(caster->rows, shape->corners[i]));
    }
    for (uint32_t i = 0; i < shape->edge_count; i++) {
        add_edge(occluder, shape->edges[i].corner[0], shape->edges[i].corner[1]);
    }
}

// The part of one face that lies beyond the near plane.
static void take_face(const hd_caster *caster, hd_half_space near_plane, hd_occluder *occluder) {
    enum {
        UNUSED = 0xFF
    };
    const hd_shape *shape = caster->shape;
    uint8_t index_of[HD_MAX_BRUSH_CORNERS], crossings[2];
    uint32_t crossing_count = 0;
    for (uint32_t i = 0; i < HD_MAX_BRUSH_CORNERS; i++) index_of[i] = UNUSED;

    for (uint32_t i = 0; i < shape->edge_count; i++) {
        const hd_shape_edge *edge = &shape->edges[i];
        if (edge->face[0] != caster->face && edge->face[1] != caster->face) continue;
        hd_vector end[2];
        double clearance[2];
        for (int k = 0; k < 2; k++) {
            uint8_t corner = edge->corner[k];
            end[k] = place(caster->rows, shape->corners[corner]);
            clearance[k] = hd_clearance(near_plane, end[k]) - caster->error;
            if (clearance[k] >= 0 && index_of[corner] == UNUSED)
                index_of[corner] = add_corner(occluder, end[k]);
        }
        if (clearance[0] >= 0 && clearance[1] >= 0) {
            add_edge(occluder, index_of[edge->corner[0]], index_of[edge->corner[1]]);
        } else if ((clearance[0] >= 0 || clearance[1] >= 0) && crossing_count < 2) {
            double part = clearance[0] / (clearance[0] - clearance[1]);
            uint8_t crossing =
                add_corner(occluder, hd_add(end[0], hd_scale(hd_sub(end[1], end[0]), part)));
            add_edge(occluder, index_of[edge->corner[clearance[0] < 0]], crossing);
            crossings[crossing_count++] = crossing;
        }
    }
    if (crossing_count == 2) {
        add_edge(occluder, crossings[0], crossings[1]);
    }
}

void hd_occluder_of(const hd_caster *caster, const hd_frustum *frustum, hd_occluder *occluder) {
    occluder->corner_count = occluder->edge_count = 0;
    if (caster->face == HD_WHOLE_BRUSH) {
        take_whole(caster, occluder);
    } else {
        take_face(caster, frustum->planes[HD_NEAR_PLANE], occluder);
    }

    hd_box bounds = {{HD_UNBOUNDED, HD_UNBOUNDED, HD_UNBOUNDED},
                     {-HD_UNBOUNDED, -HD_UNBOUNDED, -HD_UNBOUNDED}};
    for (uint32_t i = 0; i < occluder->corner_count; i++) {
        for (int k = 0; k < 3; k++) {
            bounds.min[k] = hd_min(bounds.min[k], hd_along(occluder->corners[i], k));
            bounds.max[k] = hd_max(bounds.max[k], hd_along(occluder->corners[i], k));
        }
    }
    occluder->bounds = bounds;
}

void hd_faces_of(const hd_caster *caster, const hd_occluder *whole, const hd_frustum *frustum,
                 hd_faces *faces) {
    // Normals go by the cofactors, which a flat placement has although it has no inverse.
    hd_vector axis[3];
    for (int k = 0; k < 3; k++) {
        axis[k] = (hd_vector){caster->rows[0][k], caster->rows[1][k], caster->rows[2][k]};
    }
    hd_vector cofactor[3] = {hd_cross(axis[1], axis[2]), hd_cross(axis[2], axis[0]),
                             hd_cross(axis[0], axis[1])};
    double handedness = hd_dot(axis[0], cofactor[0]) < 0 ? -1 : 1;

    for (uint32_t i = 0; i < caster->shape->plane_count; i++) {
        hd_vector normal = {0, 0, 0};
        for (int k = 0; k < 3; k++) {
            normal = hd_add(normal, hd_scale(cofactor[k], caster->shape->planes[i][k]));
        }
        double length = hd_length(normal), reach = -HD_UNBOUNDED;
        if (length > 0) normal = hd_scale(normal, handedness / length);
        for (uint32_t k = 0; k < whole->corner_count; k++) {
            reach = hd_max(reach, hd_dot(normal, whole->corners[k]));
        }
        faces->outside[i] = (hd_half_space){normal, -reach};
        faces->toward_eye[i] = frustum->orthographic
                                   ? hd_dot(normal, frustum->forward) < -float_error
                                   : -reach > caster->error;
    }
}

// How far the real solid may reach beyond the shape. A cylinder bulges past its prism's sides.
static double bulge_of(const hd_caster *caster) {
    if (!caster->shape->cylinder) return caster->error;
    double radii = 0;
    for (int i = 0; i < 3; i++) {
        radii += caster->rows[i][0] * caster->rows[i][0] + caster->rows[i][1] * caster->rows[i][1];
    }
    return caster->error + prism_sag * sqrt(radii);
}

bool hd_near_plane_cuts(const hd_caster *caster, const hd_occluder *whole,
                        const hd_frustum *frustum) {
    double bulge = bulge_of(caster), clearance = HD_UNBOUNDED;
    for (uint32_t i = 0; i < whole->corner_count; i++) {
        clearance =
            hd_min(clearance, hd_clearance(frustum->planes[HD_NEAR_PLANE], whole->corners[i]));
    }
    if (clearance > bulge) return false;
    if (frustum->orthographic || isinf(frustum->near_reach)) return true;
    if (hd_box_distance(&whole->bounds) > frustum->near_reach + bulge) return false;

    // It reaches behind the near plane, but perhaps only out of view, as a wall beside the eye
    // does.
    hd_faces faces;
    hd_faces_of(caster, whole, frustum, &faces);
    for (uint32_t i = 0; i < caster->shape->plane_count; i++) {
        bool separates = faces.outside[i].offset > bulge;
        for (int k = 0; k < 4; k++) {
            separates &= hd_clearance(faces.outside[i], frustum->near_corners[k]) > bulge;
        }
        if (separates) return false;
    }
    return true;
}

#include "solid/bsp/cell.h"

// What rounding may do to a corner's height, as a part of its distance from the origin.
#define ROUNDING 1e-14

hd_status hd_cell_add_box(const hd_allocator *allocator, hd_fragments *faces, hd_aabb box) {
    for (int side = 0; side < 6; side++) {
        hd_fragment face = {.plane = hd_aabb_side(box, side), .source = HD_BOX_FACE};
        hd_contour_buffer buffer;
        hd_contour_cover(&buffer, face.plane, box);
        for (int other = 0; other < 6; other++) {
            if (other / 2 != side / 2) hd_contour_clip(&buffer, hd_aabb_side(box, other), 0);
        }
        HD_TRY(hd_fragments_add(allocator, faces, face, hd_contour_of(&buffer)));
    }
    return HD_OK;
}

hd_status hd_cell_split(const hd_allocator *allocator, const hd_fragments *faces, uint32_t first,
                        hd_plane cut, hd_fragments sides[3]) {
    hd_aabb bounds = hd_fragments_bounds(faces, first);
    double rounding = ROUNDING * (hd_length(bounds.min) + hd_length(bounds.max));
    HD_TRY(hd_fragments_split(allocator, faces, first, cut, rounding, sides));
    hd_fragments *front = &sides[HD_FRONT], *back = &sides[HD_BACK];
    if (front->list.count == 0 || back->list.count == 0) {
        return hd_fragments_add_all(allocator, front->list.count ? front : back, &sides[HD_ON]);
    }
    hd_contour_buffer cap;
    hd_contour_cover(&cap, cut, bounds);
    for (uint32_t i = first; i < faces->list.count; i++) {
        if (!hd_contour_clip(&cap, faces->list.items[i].plane, rounding)) return HD_OK;
    }
    hd_fragment face = {.plane = cut, .source = HD_NONE};
    HD_TRY(hd_fragments_add(allocator, back, face, hd_contour_of(&cap)));
    hd_contour_reverse(&cap);
    face.plane = hd_plane_flipped(cut);
    return hd_fragments_add(allocator, front, face, hd_contour_of(&cap));
}

hd_cell hd_cell_measure(const hd_fragments *faces, uint32_t first) {
    hd_cell cell = {0};
    if (first >= faces->list.count) return cell;
    uint32_t corner = faces->list.items[first].first;
    cell.corners = (hd_contour){faces->corners.items + corner, faces->corners.count - corner};
    cell.bounds = hd_fragments_bounds(faces, first);
    hd_vector apex = hd_contour_middle(cell.corners), moment = {0, 0, 0};
    for (uint32_t i = first; i < faces->list.count; i++) {
        hd_contour face = hd_contour_at(faces, i);
        cell.outer = cell.outer || faces->list.items[i].source == HD_BOX_FACE;
        hd_vector a = hd_sub(face.corners[0], apex);
        for (uint32_t k = 2; k < face.count; k++) {
            hd_vector b = hd_sub(face.corners[k - 1], apex), c = hd_sub(face.corners[k], apex);
            double volume = hd_max(hd_dot(a, hd_cross(b, c)) / 6, 0);
            cell.volume += volume;
            moment = hd_add_scaled(moment, hd_add(a, hd_add(b, c)), volume / 4);
        }
    }
    cell.centre = cell.volume > 1e-300 ? hd_add_scaled(apex, moment, 1 / cell.volume) : apex;
    for (uint32_t i = 0; i < cell.corners.count; i++) {
        hd_vector arm = hd_sub(cell.corners.corners[i], cell.centre);
        cell.radius = hd_max(cell.radius, hd_dot(arm, arm));
    }
    cell.radius = sqrt(cell.radius);
    return cell;
}

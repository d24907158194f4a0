#include "solid/bsp/cell.h"

// What rounding may do to a corner's height, as a part of its distance from the origin.
#define ROUNDING 1e-14

hd_status hd_cell_add_box(const hd_allocator *allocator, hd_pieces *faces, hd_extent box) {
    for (int side = 0; side < 6; side++) {
        hd_piece face = {.plane = hd_extent_side(box, side), .source = HD_BOX_FACE};
        hd_loop loop;
        hd_loop_cover(&loop, face.plane, box);
        for (int other = 0; other < 6; other++) {
            if (other / 2 != side / 2) hd_loop_clip(&loop, hd_extent_side(box, other), 0);
        }
        HD_TRY(hd_pieces_add(allocator, faces, face, hd_outline_of(&loop)));
    }
    return HD_OK;
}

hd_status hd_cell_split(const hd_allocator *allocator, const hd_pieces *faces, uint32_t first,
                        hd_cut cut, hd_pieces sides[3]) {
    hd_extent extent = hd_pieces_extent(faces, first);
    double rounding = ROUNDING * (hd_length(extent.low) + hd_length(extent.high));
    HD_TRY(hd_pieces_split(allocator, faces, first, cut, rounding, sides));
    hd_pieces *front = &sides[HD_FRONT], *back = &sides[HD_BACK];
    if (front->list.count == 0 || back->list.count == 0) {
        return hd_pieces_add_all(allocator, front->list.count ? front : back, &sides[HD_ON]);
    }
    hd_loop cap;
    hd_loop_cover(&cap, cut, extent);
    for (uint32_t i = first; i < faces->list.count; i++) {
        if (!hd_loop_clip(&cap, faces->list.items[i].plane, rounding)) return HD_OK;
    }
    hd_piece face = {.plane = cut, .source = HD_NONE};
    HD_TRY(hd_pieces_add(allocator, back, face, hd_outline_of(&cap)));
    hd_loop_reverse(&cap);
    face.plane = hd_cut_reversed(cut);
    return hd_pieces_add(allocator, front, face, hd_outline_of(&cap));
}

hd_cell hd_cell_measure(const hd_pieces *faces, uint32_t first) {
    hd_cell cell = {0};
    if (first >= faces->list.count) return cell;
    uint32_t corner = faces->list.items[first].first;
    cell.corners = (hd_outline){faces->corners.items + corner, faces->corners.count - corner};
    cell.extent = hd_pieces_extent(faces, first);
    hd_vector apex = hd_outline_middle(cell.corners), moment = {0, 0, 0};
    for (uint32_t i = first; i < faces->list.count; i++) {
        hd_outline face = hd_outline_at(faces, i);
        cell.outer = cell.outer || faces->list.items[i].source == HD_BOX_FACE;
        hd_vector a = hd_sub(face.corners[0], apex);
        for (uint32_t k = 2; k < face.count; k++) {
            hd_vector b = hd_sub(face.corners[k - 1], apex), c = hd_sub(face.corners[k], apex);
            double volume = hd_max(hd_dot(a, hd_cross(b, c)) / 6, 0);
            cell.volume += volume;
            moment = hd_advance(moment, hd_add(a, hd_add(b, c)), volume / 4);
        }
    }
    cell.centre = cell.volume > 1e-300 ? hd_advance(apex, moment, 1 / cell.volume) : apex;
    for (uint32_t i = 0; i < cell.corners.count; i++) {
        hd_vector arm = hd_sub(cell.corners.corners[i], cell.centre);
        cell.radius = hd_max(cell.radius, hd_dot(arm, arm));
    }
    cell.radius = sqrt(cell.radius);
    return cell;
}

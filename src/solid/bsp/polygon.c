#include "solid/bsp/polygon.h"

#include <string.h>

// Only a polygon that rounding has made concave can fill a loop, and it then loses a sliver.
static void add_corner(hd_loop *loop, hd_vector corner) {
    if (loop->count < HD_MOST_CORNERS) loop->corners[loop->count++] = corner;
}

void hd_loop_split(hd_outline outline, hd_cut cut, double thickness, hd_loop *front,
                   hd_loop *back) {
    front->count = back->count = 0;
    hd_vector a = outline.corners[outline.count - 1];
    double height_a = hd_height(cut, a);
    for (uint32_t i = 0; i < outline.count; i++) {
        hd_vector b = outline.corners[i];
        double height_b = hd_height(cut, b);
        bool falls = height_a > thickness && height_b < -thickness;
        if (falls || (height_a < -thickness && height_b > thickness)) {
            // Always from the front end to the back.
            hd_vector crossing = falls ? hd_between(a, b, height_a / (height_a - height_b))
                                       : hd_between(b, a, height_b / (height_b - height_a));
            add_corner(front, crossing);
            add_corner(back, crossing);
        }
        if (height_b >= -thickness) add_corner(front, b);
        if (height_b <= thickness) add_corner(back, b);
        a = b;
        height_a = height_b;
    }
}

bool hd_loop_clip(hd_loop *loop, hd_cut cut, double thickness) {
    hd_side side = hd_side_of(hd_outline_of(loop), cut, thickness);
    if (side == HD_FRONT) loop->count = 0;
    if (side == HD_ACROSS) {
        hd_loop front, back;
        hd_loop_split(hd_outline_of(loop), cut, thickness, &front, &back);
        hd_loop_set(loop, hd_outline_of(&back));
    }
    return loop->count > 0;
}

void hd_loop_set(hd_loop *loop, hd_outline outline) {
    loop->count = outline.count;
    memcpy(loop->corners, outline.corners, outline.count * sizeof *outline.corners);
}

void hd_loop_reverse(hd_loop *loop) {
    for (uint32_t i = 0; i < loop->count / 2; i++) {
        hd_vector corner = loop->corners[i];
        loop->corners[i] = loop->corners[loop->count - 1 - i];
        loop->corners[loop->count - 1 - i] = corner;
    }
}

void hd_loop_cover(hd_loop *loop, hd_cut plane, hd_extent extent) {
    hd_vector centre = hd_extent_centre(extent), across[2];
    centre = hd_advance(centre, plane.normal, -hd_height(plane, centre));
    hd_vectors_across(plane.normal, across);
    double reach = hd_extent_diagonal(extent);
    loop->count = 4;
    for (int i = 0; i < 4; i++) {
        loop->corners[i] = hd_advance(centre, across[i % 2], i < 2 ? reach : -reach);
    }
}

// The area of the triangle of a fan that ends at `corner`, as hd_outline_area() gives it.
static hd_vector fan_area(hd_outline outline, uint32_t corner) {
    const hd_vector *corners = outline.corners;
    return hd_scale(
        hd_cross(hd_sub(corners[corner - 1], corners[0]), hd_sub(corners[corner], corners[0])),
        0.5);
}

hd_vector hd_outline_area(hd_outline outline) {
    hd_vector area = {0, 0, 0};
    for (uint32_t i = 2; i < outline.count; i++) area = hd_add(area, fan_area(outline, i));
    return area;
}

double hd_outline_width(hd_outline outline) {
    double length = hd_extent_diagonal(hd_extent_of(outline.corners, outline.count));
    return length > 0 ? 2 * hd_length(hd_outline_area(outline)) / length : 0;
}

hd_vector hd_outline_middle(hd_outline outline) {
    hd_vector sum = {0, 0, 0};
    for (uint32_t i = 0; i < outline.count; i++) sum = hd_add(sum, outline.corners[i]);
    return hd_scale(sum, 1.0 / outline.count);
}

hd_vector hd_outline_sample(hd_outline outline, hd_rng *rng) {
    double left = hd_rng_unit(rng) * hd_length(hd_outline_area(outline));
    uint32_t corner = 2;
    for (; corner + 1 < outline.count; corner++) {
        left -= hd_length(fan_area(outline, corner));
        if (left < 0) break;
    }
    hd_vector edge =
        hd_between(outline.corners[corner - 1], outline.corners[corner], hd_rng_unit(rng));
    return hd_between(outline.corners[0], edge, sqrt(hd_rng_unit(rng)));
}

hd_vector hd_outline_nearest(hd_outline outline) {
    hd_vector normal = hd_direction_of(hd_outline_area(outline)), best = outline.corners[0];
    bool within = hd_dot(normal, normal) > 0;
    for (uint32_t i = 0; i < outline.count; i++) {
        hd_vector from = outline.corners[i], edge = hd_sub(hd_next_corner(outline, i), from);
        double square = hd_dot(edge, edge);
        if (square == 0) continue;
        within = within && hd_dot(hd_cross(from, edge), normal) > 0;
        double part = hd_max(0, hd_min(-hd_dot(from, edge) / square, 1));
        hd_vector point = hd_advance(from, edge, part);
        if (hd_dot(point, point) < hd_dot(best, best)) best = point;
    }
    return within ? hd_scale(normal, hd_dot(normal, best)) : best;
}

bool hd_outline_meets_line(hd_outline outline, hd_cut plane, hd_vector start, hd_vector direction,
                           double margin, double *distance) {
    double rate = hd_dot(plane.normal, direction);
    if (fabs(rate) < 1e-14) return false;
    *distance = -hd_height(plane, start) / rate;
    hd_vector point = hd_advance(start, direction, *distance);
    for (uint32_t i = 0; i < outline.count; i++) {
        hd_vector edge = hd_sub(hd_next_corner(outline, i), outline.corners[i]);
        double outside = hd_dot(hd_cross(hd_sub(point, outline.corners[i]), edge), plane.normal);
        if (outside > 0 && outside * outside > margin * margin * hd_dot(edge, edge)) return false;
    }
    // The margins of a sharp corner's edges cross far beyond it.
    hd_extent near =
        hd_extent_grown((hd_extent){point, point}, (hd_vector){margin, margin, margin});
    return hd_extents_touch(near, hd_extent_of(outline.corners, outline.count));
}

hd_status hd_pieces_add(const hd_allocator *allocator, hd_pieces *pieces, hd_piece piece,
                        hd_outline outline) {
    HD_TRY(HD_RESERVE(allocator, pieces->corners, outline.count));
    piece.first = pieces->corners.count;
    piece.count = outline.count;
    HD_TRY(HD_APPEND(allocator, pieces->list, piece));
    for (uint32_t i = 0; i < outline.count; i++) {
        pieces->corners.items[pieces->corners.count++] = outline.corners[i];
    }
    return HD_OK;
}

hd_status hd_pieces_add_all(const hd_allocator *allocator, hd_pieces *pieces,
                            const hd_pieces *more) {
    for (uint32_t i = 0; i < more->list.count; i++) {
        HD_TRY(hd_pieces_add(allocator, pieces, more->list.items[i], hd_outline_at(more, i)));
    }
    return HD_OK;
}

void hd_pieces_keep(hd_pieces *pieces, uint32_t count) {
    if (count >= pieces->list.count) return;
    pieces->corners.count = pieces->list.items[count].first;
    pieces->list.count = count;
}

hd_piece hd_pieces_pop(hd_pieces *pieces, hd_loop *loop) {
    uint32_t last = pieces->list.count - 1;
    hd_loop_set(loop, hd_outline_at(pieces, last));
    hd_pieces_keep(pieces, last);
    return pieces->list.items[last];
}

hd_status hd_pieces_split(const hd_allocator *allocator, const hd_pieces *pieces, uint32_t first,
                          hd_cut cut, double thickness, hd_pieces sides[3]) {
    for (int side = 0; side < 3; side++) hd_pieces_keep(&sides[side], 0);
    for (uint32_t i = first; i < pieces->list.count; i++) {
        hd_piece piece = pieces->list.items[i];
        hd_outline outline = hd_outline_at(pieces, i);
        hd_side side = hd_side_of(outline, cut, thickness);
        if (side != HD_ACROSS) {
            HD_TRY(hd_pieces_add(allocator, &sides[side], piece, outline));
            continue;
        }
        hd_loop front, back;
        hd_loop_split(outline, cut, thickness, &front, &back);
        HD_TRY(hd_pieces_add(allocator, &sides[HD_FRONT], piece, hd_outline_of(&front)));
        HD_TRY(hd_pieces_add(allocator, &sides[HD_BACK], piece, hd_outline_of(&back)));
    }
    return HD_OK;
}

hd_extent hd_pieces_extent(const hd_pieces *pieces, uint32_t first) {
    if (first >= pieces->list.count) return hd_no_extent();
    uint32_t corner = pieces->list.items[first].first;
    return hd_extent_of(pieces->corners.items + corner, pieces->corners.count - corner);
}

void hd_pieces_release(const hd_allocator *allocator, hd_pieces *pieces) {
    hd_release(allocator, pieces->list.items);
    hd_release(allocator, pieces->corners.items);
    *pieces = (hd_pieces){0};
}

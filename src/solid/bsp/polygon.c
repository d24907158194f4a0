#include "solid/bsp/polygon.h"

#include <string.h>

// Only a polygon that rounding has made concave can fill a buffer, and it then loses a sliver.
static void add_corner(hd_contour_buffer *buffer, hd_vector corner) {
    if (buffer->count < HD_MOST_CORNERS) buffer->corners[buffer->count++] = corner;
}

void hd_contour_split(hd_contour contour, hd_plane cut, double thickness, hd_contour_buffer *front,
                      hd_contour_buffer *back) {
    front->count = back->count = 0;
    hd_vector a = contour.corners[contour.count - 1];
    double height_a = hd_plane_distance(cut, a);
    for (uint32_t i = 0; i < contour.count; i++) {
        hd_vector b = contour.corners[i];
        double height_b = hd_plane_distance(cut, b);
        bool falls = height_a > thickness && height_b < -thickness;
        if (falls || (height_a < -thickness && height_b > thickness)) {
            // Always from the front end to the back.
            hd_vector crossing = falls ? hd_lerp(a, b, height_a / (height_a - height_b))
                                       : hd_lerp(b, a, height_b / (height_b - height_a));
            add_corner(front, crossing);
            add_corner(back, crossing);
        }
        if (height_b >= -thickness) add_corner(front, b);
        if (height_b <= thickness) add_corner(back, b);
        a = b;
        height_a = height_b;
    }
}

bool hd_contour_clip(hd_contour_buffer *buffer, hd_plane cut, double thickness) {
    hd_plane_side side = hd_classify(hd_contour_of(buffer), cut, thickness);
    if (side == HD_FRONT) buffer->count = 0;
    if (side == HD_ACROSS) {
        hd_contour_buffer front, back;
        hd_contour_split(hd_contour_of(buffer), cut, thickness, &front, &back);
        hd_contour_set(buffer, hd_contour_of(&back));
    }
    return buffer->count > 0;
}

void hd_contour_set(hd_contour_buffer *buffer, hd_contour contour) {
    buffer->count = contour.count;
    memcpy(buffer->corners, contour.corners, contour.count * sizeof *contour.corners);
}

void hd_contour_reverse(hd_contour_buffer *buffer) {
    for (uint32_t i = 0; i < buffer->count / 2; i++) {
        hd_vector corner = buffer->corners[i];
        buffer->corners[i] = buffer->corners[buffer->count - 1 - i];
        buffer->corners[buffer->count - 1 - i] = corner;
    }
}

void hd_contour_cover(hd_contour_buffer *buffer, hd_plane plane, hd_aabb bounds) {
    hd_vector centre = hd_aabb_centre(bounds), across[2];
    centre = hd_add_scaled(centre, plane.normal, -hd_plane_distance(plane, centre));
    hd_tangents(plane.normal, across);
    double reach = hd_aabb_diagonal(bounds);
    buffer->count = 4;
    for (int i = 0; i < 4; i++) {
        buffer->corners[i] = hd_add_scaled(centre, across[i % 2], i < 2 ? reach : -reach);
    }
}

// The area of the triangle of a fan that ends at `corner`, as hd_contour_area() gives it.
static hd_vector fan_area(hd_contour contour, uint32_t corner) {
    const hd_vector *corners = contour.corners;
    return hd_scale(
        hd_cross(hd_sub(corners[corner - 1], corners[0]), hd_sub(corners[corner], corners[0])),
        0.5);
}

hd_vector hd_contour_area(hd_contour contour) {
    hd_vector area = {0, 0, 0};
    for (uint32_t i = 2; i < contour.count; i++) area = hd_add(area, fan_area(contour, i));
    return area;
}

double hd_contour_width(hd_contour contour) {
    double length = hd_aabb_diagonal(hd_aabb_of(contour.corners, contour.count));
    return length > 0 ? 2 * hd_length(hd_contour_area(contour)) / length : 0;
}

hd_vector hd_contour_middle(hd_contour contour) {
    hd_vector sum = {0, 0, 0};
    for (uint32_t i = 0; i < contour.count; i++) sum = hd_add(sum, contour.corners[i]);
    return hd_scale(sum, 1.0 / contour.count);
}

hd_vector hd_contour_sample(hd_contour contour, hd_rng *rng) {
    double left = hd_rng_unit(rng) * hd_length(hd_contour_area(contour));
    uint32_t corner = 2;
    for (; corner + 1 < contour.count; corner++) {
        left -= hd_length(fan_area(contour, corner));
        if (left < 0) break;
    }
    hd_vector edge =
        hd_lerp(contour.corners[corner - 1], contour.corners[corner], hd_rng_unit(rng));
    return hd_lerp(contour.corners[0], edge, sqrt(hd_rng_unit(rng)));
}

hd_vector hd_contour_nearest(hd_contour contour) {
    hd_vector normal = hd_unit_or_zero(hd_contour_area(contour)), best = contour.corners[0];
    bool within = hd_dot(normal, normal) > 0;
    for (uint32_t i = 0; i < contour.count; i++) {
        hd_vector from = contour.corners[i], edge = hd_sub(hd_next_corner(contour, i), from);
        double square = hd_dot(edge, edge);
        if (square == 0) continue;
        within = within && hd_dot(hd_cross(from, edge), normal) > 0;
        double part = hd_max(0, hd_min(-hd_dot(from, edge) / square, 1));
        hd_vector point = hd_add_scaled(from, edge, part);
        if (hd_dot(point, point) < hd_dot(best, best)) best = point;
    }
    return within ? hd_scale(normal, hd_dot(normal, best)) : best;
}

bool hd_contour_meets_line(hd_contour contour, hd_plane plane, hd_vector start, hd_vector direction,
                           double margin, double *distance) {
    double rate = hd_dot(plane.normal, direction);
    if (fabs(rate) < 1e-14) return false;
    *distance = -hd_plane_distance(plane, start) / rate;
    hd_vector point = hd_add_scaled(start, direction, *distance);
    for (uint32_t i = 0; i < contour.count; i++) {
        hd_vector edge = hd_sub(hd_next_corner(contour, i), contour.corners[i]);
        double outside = hd_dot(hd_cross(hd_sub(point, contour.corners[i]), edge), plane.normal);
        if (outside > 0 && outside * outside > margin * margin * hd_dot(edge, edge)) return false;
    }
    // The margins of a sharp corner's edges cross far beyond it.
    hd_aabb near = hd_aabb_grown(hd_aabb_at(point), hd_splat(margin));
    return hd_aabbs_touch(near, hd_aabb_of(contour.corners, contour.count));
}

hd_status hd_fragments_add(const hd_allocator *allocator, hd_fragments *fragments,
                           hd_fragment fragment, hd_contour contour) {
    HD_TRY(HD_RESERVE(allocator, fragments->corners, contour.count));
    fragment.first = fragments->corners.count;
    fragment.count = contour.count;
    HD_TRY(HD_APPEND(allocator, fragments->list, fragment));
    for (uint32_t i = 0; i < contour.count; i++) {
        fragments->corners.items[fragments->corners.count++] = contour.corners[i];
    }
    return HD_OK;
}

hd_status hd_fragments_add_all(const hd_allocator *allocator, hd_fragments *fragments,
                               const hd_fragments *more) {
    for (uint32_t i = 0; i < more->list.count; i++) {
        HD_TRY(hd_fragments_add(allocator, fragments, more->list.items[i], hd_contour_at(more, i)));
    }
    return HD_OK;
}

void hd_fragments_keep(hd_fragments *fragments, uint32_t count) {
    if (count >= fragments->list.count) return;
    fragments->corners.count = fragments->list.items[count].first;
    fragments->list.count = count;
}

hd_fragment hd_fragments_pop(hd_fragments *fragments, hd_contour_buffer *buffer) {
    uint32_t last = fragments->list.count - 1;
    hd_contour_set(buffer, hd_contour_at(fragments, last));
    hd_fragments_keep(fragments, last);
    return fragments->list.items[last];
}

hd_status hd_fragments_split(const hd_allocator *allocator, const hd_fragments *fragments,
                             uint32_t first, hd_plane cut, double thickness,
                             hd_fragments sides[3]) {
    for (int side = 0; side < 3; side++) hd_fragments_keep(&sides[side], 0);
    for (uint32_t i = first; i < fragments->list.count; i++) {
        hd_fragment fragment = fragments->list.items[i];
        hd_contour contour = hd_contour_at(fragments, i);
        hd_plane_side side = hd_classify(contour, cut, thickness);
        if (side != HD_ACROSS) {
            HD_TRY(hd_fragments_add(allocator, &sides[side], fragment, contour));
            continue;
        }
        hd_contour_buffer front, back;
        hd_contour_split(contour, cut, thickness, &front, &back);
        HD_TRY(hd_fragments_add(allocator, &sides[HD_FRONT], fragment, hd_contour_of(&front)));
        HD_TRY(hd_fragments_add(allocator, &sides[HD_BACK], fragment, hd_contour_of(&back)));
    }
    return HD_OK;
}

hd_aabb hd_fragments_bounds(const hd_fragments *fragments, uint32_t first) {
    if (first >= fragments->list.count) return hd_aabb_empty();
    uint32_t corner = fragments->list.items[first].first;
    return hd_aabb_of(fragments->corners.items + corner, fragments->corners.count - corner);
}

void hd_fragments_release(const hd_allocator *allocator, hd_fragments *fragments) {
    hd_release(allocator, fragments->list.items);
    hd_release(allocator, fragments->corners.items);
    *fragments = (hd_fragments){0};
}

// Lines of sight to a hidden box, stopped only by what a cull may use to hide it.
#include "solid/explain/explain.h"

#include "solid/bsp/polygon.h"
#include "solid/query/world_probe.h"

#include <string.h>

enum {
    LINES_FOR_A_FACE = HD_MAX_BLOCKERS / 3,
    MOST_PASSED = 4096, // things that hide nothing, on one line
    MOST_IGNORED = 16,  // of those, how many may overlap
};

// Lines go this part of the way from the middle of a face to its corners, so none grazes the view.
#define SPREAD 0.95
// Carries a line past a surface, and covers the rounding of a hit. In metres.
#define NUDGE 1e-3

// The part of one face of an eye-relative box that is in view. False if there is none.
static bool face_in_view(const hd_frustum *frustum, const hd_box *box, int axis, int side,
                         hd_contour_buffer *face) {
    face->count = 4;
    for (int i = 0; i < 4; i++) {
        double corner[3];
        int first = (axis + 1) % 3, second = (axis + 2) % 3;
        corner[axis] = (side ? box->max : box->min)[axis];
        corner[first] = (i == 1 || i == 2 ? box->max : box->min)[first];
        corner[second] = (i >= 2 ? box->max : box->min)[second];
        face->corners[i] = hd_vector_of(corner);
    }
    for (uint32_t i = 0; i < frustum->plane_count; i++) {
        if (!hd_contour_clip(face, hd_plane_flipped(frustum->planes[i]), 0)) return false;
    }
    return true;
}

bool hd_box_in_view(const hd_frustum *frustum, const hd_box *box) {
    hd_box from_eye = hd_box_from_eye(frustum, box);
    hd_contour_buffer face;
    for (int i = 0; i < 6; i++) {
        if (face_in_view(frustum, &from_eye, i / 2, i % 2, &face)) return true;
    }
    return false;
}

// Whether the rules let an object with this id, and with an occluder at `point`, hide anything.
static bool may_hide(const hd_inquiry *inquiry, uint32_t id, const double point[3]) {
    const hd_world *world = inquiry->world;
    const hd_rules *rules = &inquiry->rules;
    if (id == HD_NO_ID) return true;
    for (uint32_t i = 0; i < world->tree_count; i++) {
        const hd_object_tree *objects = world->trees[i];
        hd_box from_point = hd_box_from(&objects->bounds, point);
        if (hd_box_distance(&from_point) > NUDGE) continue;
        for (uint32_t slot = 0; slot < objects->tree.slot_count; slot++) {
            if (objects->ids[slot] != id || !hd_bit(objects->present, slot)) continue;
            const hd_packet *packet = hd_packet_of(&objects->tree, slot);
            if (hd_lane_may_cast(rules, objects, packet, slot - packet->first)) return true;
        }
    }
    for (uint32_t i = 0; i < world->movers.count; i++) {
        const hd_stored_mover *mover = &world->movers.items[i];
        if (mover->id == id && hd_mover_may_cast(rules, mover)) return true;
    }
    return false;
}

// Whether a triangle that a line has met on its `way` to the eye is drawn on the eye's side.
static bool faces_the_eye(const hd_inquiry *inquiry, const hd_hit *hit, hd_vector way) {
    way = hd_swap_axes(inquiry->world->up, way);
    hd_ray ray = {.length = 2 * NUDGE};
    hd_vector_store(hd_add_scaled(hd_vector_of(hit->position), way, NUDGE), ray.origin);
    hd_vector_store(hd_scale(way, -1), ray.direction);
    hd_query surfaces = {.skip_terrain = true, .skip_brushes = true};
    hd_hit front;
    return hd_world_ray(inquiry->world, &ray, &surfaces, &front) == HD_OK &&
           front.surface != HD_SURFACE_NONE;
}

// The first thing between two points in world space that may hide the object. The terrain counts
// only where a line from the eye goes down through it.
static hd_hit first_hit(const hd_inquiry *inquiry, hd_vector from, hd_vector to, bool from_eye) {
    const hd_world *world = inquiry->world;
    uint32_t skip = inquiry->settings->skip, ignored[1 + MOST_IGNORED] = {inquiry->id};
    hd_query query = {.skip_terrain = skip & HD_PART_TERRAIN,
                      .skip_brushes = skip & HD_PART_BRUSHES,
                      .skip_surfaces = skip & HD_PART_SURFACES,
                      .back_faces = !from_eye,
                      .ignored = ignored,
                      .ignored_count = 1};
    hd_ray ray = {.length = hd_length(hd_sub(to, from))};
    hd_vector way = hd_unit_or_zero(hd_sub(to, from));
    hd_vector_store(hd_swap_axes(world->up, way), ray.direction);
    for (uint32_t passed = 0; passed < MOST_PASSED && ray.length > 0; passed++) {
        hd_hit hit;
        hd_vector_store(hd_swap_axes(world->up, from), ray.origin);
        if (hd_world_ray(world, &ray, &query, &hit) != HD_OK || hit.surface == HD_SURFACE_NONE)
            break;
        double point[3], onward = hit.distance;
        hd_turn_point(world->up, hit.position, point);
        if (hit.surface == HD_SURFACE_TERRAIN) {
            if ((hit.normal[hd_axis(world->up, 2)] > 0) == from_eye) return hit;
            onward += NUDGE;
        } else if (hit.surface == HD_SURFACE_TRIANGLE && !from_eye &&
                   !faces_the_eye(inquiry, &hit, way)) {
            onward += NUDGE;
        } else if (may_hide(inquiry, hit.id, point)) {
            return hit;
        } else {
            ignored[1 + passed % MOST_IGNORED] = hit.id;
            query.ignored_count += query.ignored_count <= MOST_IGNORED;
        }
        from = hd_add_scaled(from, way, onward);
        ray.length -= onward;
    }
    return (hd_hit){.surface = HD_SURFACE_NONE};
}

// `target` is relative to the eye.
static void follow_line(const hd_inquiry *inquiry, hd_vector target, hd_explanation *explanation) {
    const hd_frustum *frustum = &inquiry->frustum;
    hd_plane near_plane = frustum->planes[HD_NEAR_PLANE];
    hd_vector way = frustum->orthographic ? frustum->forward : target;
    double back = hd_plane_distance(near_plane, target) / hd_dot(near_plane.normal, way);
    hd_vector to = hd_add(hd_vector_of(frustum->eye), target), from = hd_add_scaled(to, way, -back);

    hd_hit hit = first_hit(inquiry, from, to, true);
    // A brush that the line starts in hides nothing, so trace back from the object: any other
    // blocker is then met before that brush.
    // NOLINTNEXTLINE(readability-suspicious-call-argument)
    if (hit.started_inside) hit = first_hit(inquiry, to, from, false);
    if (hit.surface == HD_SURFACE_NONE) return;
    hd_blocker *blocker = &explanation->blockers[explanation->blocker_count++];
    *blocker = (hd_blocker){.surface = hit.surface, .id = hit.id};
    memcpy(blocker->point, hit.position, sizeof blocker->point);
    hd_vector_store(hd_swap_axes(inquiry->world->up, to), blocker->target);
}

void hd_find_blockers(const hd_inquiry *inquiry, const hd_box *box, hd_explanation *explanation) {
    const hd_frustum *frustum = &inquiry->frustum;
    hd_box from_eye = hd_box_from_eye(frustum, box);
    for (int axis = 0; axis < 3; axis++) {
        double along = frustum->orthographic
                           ? inquiry->rules.forward[axis]
                           : hd_min(hd_max(0, from_eye.min[axis]), from_eye.max[axis]);
        hd_contour_buffer face;
        if (along == 0 || !face_in_view(frustum, &from_eye, axis, along < 0, &face)) continue;
        hd_vector middle = hd_contour_middle(hd_contour_of(&face));
        follow_line(inquiry, middle, explanation);
        uint32_t count = face.count < LINES_FOR_A_FACE ? face.count : LINES_FOR_A_FACE - 1;
        for (uint32_t i = 0; i < count; i++) {
            hd_vector outward = hd_sub(face.corners[i * face.count / count], middle);
            follow_line(inquiry, hd_add_scaled(middle, outward, SPREAD), explanation);
        }
    }
}

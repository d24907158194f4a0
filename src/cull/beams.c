#include "cull/beams.h"

#include "cull/numbers.h"

static bool add_plane(hd_beam *beam, hd_vector normal, double offset) {
    if (beam->plane_count == HD_MAX_BEAM_PLANES) return false;
    beam->planes[beam->plane_count++] = (hd_half_space){normal, offset};
    return true;
}

// The plane that holds an edge of the silhouette and the lines of sight that graze it.
static bool add_side(hd_beam *beam, const hd_frustum *frustum, hd_vector from, hd_vector to,
                     hd_vector centre) {
    hd_vector sight = frustum->orthographic ? frustum->forward : from;
    hd_vector normal = hd_cross(sight, hd_sub(to, from));
    double length = hd_length(normal);
    if (!(length > 0)) return true; // a flat box has edges of no length
    double inward = hd_dot(normal, hd_sub(centre, from));
    if (inward == 0) return false;
    normal = hd_scale(normal, (inward > 0 ? 1 : -1) / length);
    return add_plane(beam, normal,
                     frustum->orthographic ? -hd_dot(normal, from) - beam->caster.error : 0);
}

bool hd_beam_of(const hd_caster *caster, const hd_occluder *whole, const hd_frustum *frustum,
                hd_beam *beam) {
    if (hd_near_plane_cuts(caster, whole, frustum)) return false;
    const hd_shape *shape = caster->shape;
    hd_faces faces;
    hd_faces_of(caster, whole, frustum, &faces);
    beam->caster = *caster;
    beam->bounds = whole->bounds;
    beam->plane_count = 0;

    hd_vector centre = {0, 0, 0};
    for (uint32_t i = 0; i < whole->corner_count; i++) {
        centre = hd_add(centre, hd_scale(whole->corners[i], 1.0 / whole->corner_count));
    }
    // The sides come first, since most boxes fail at one of them.
    for (uint32_t i = 0; i < shape->edge_count; i++) {
        const hd_shape_edge *edge = &shape->edges[i];
        if (faces.toward_eye[edge->face[0]] == faces.toward_eye[edge->face[1]]) continue;
        hd_vector from = whole->corners[edge->corner[0]], to = whole->corners[edge->corner[1]];
        if (!add_side(beam, frustum, from, to, centre)) return false;
    }
    if (beam->plane_count < 3) return false;

    double distance = hd_box_distance(&whole->bounds);
    for (uint32_t i = 0; i < shape->plane_count; i++) {
        if (!faces.toward_eye[i]) continue;
        // Behind the face's deepest corner, should rounding have warped it.
        hd_half_space outside = faces.outside[i];
        double sunk = 0;
        for (uint32_t k = 0; k < shape->edge_count; k++) {
            const hd_shape_edge *edge = &shape->edges[k];
            if (edge->face[0] != i && edge->face[1] != i) continue;
            for (int end = 0; end < 2; end++) {
                sunk = hd_min(sunk, hd_clearance(outside, whole->corners[edge->corner[end]]));
            }
        }
        if (!add_plane(beam, hd_scale(outside.normal, -1), sunk - outside.offset - caster->error))
            return false;
        distance = hd_max(distance, outside.offset);
    }
    beam->tilt = frustum->orthographic ? 0 : caster->error / distance;
    return true;
}

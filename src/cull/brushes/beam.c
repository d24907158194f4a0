// The silhouette is the loop of edges between front and back faces, so it needs no hull and no
// sorting. It is safe even if rounding puts a face on the wrong side. The sides enclose a convex
// region that no edge of the loop enters, and that holds a point round which the loop winds. So the
// loop winds round all of the region, which therefore lies within the brush's outline.
//
// For an eye with a radius, each side is turned until its edge is that far outside. A line of sight
// can then move by the radius and never cross the loop, so it still passes through the brush.
#include "cull/brushes/beam.h"

// An edge that looks shorter than this is seen end on. Its direction is noise, and the margin that
// covers the floats of its neighbours covers it too.
static const double end_on_radians = 0x1p-31;
// The most that a side is swung in order to clear each end of its edge by no more than the error.
static const double greatest_swing = 0x1p-8;

void hd_find_silhouette(const hd_occluder *occluder, int face, hd_silhouette *loop) {
    const hd_shape *shape = occluder->posed.shape;
    uint32_t count = 0;
    for (const hd_shape_edge *edge = shape->edges; edge < shape->edges + shape->edge_count;
         edge++) {
        bool left = face == HD_WHOLE_BRUSH ? occluder->front[edge->face[0]] : edge->face[0] == face;
        bool right =
            face == HD_WHOLE_BRUSH ? occluder->front[edge->face[1]] : edge->face[1] == face;
        loop->edges[count][0] = edge->corner[right];
        loop->edges[count][1] = edge->corner[!right];
        count += left != right;
    }
    hd_vector sum = {0, 0, 0};
    for (uint32_t i = 0; i < count; i++) sum = hd_add(sum, occluder->corners[loop->edges[i][0]]);
    loop->corners = occluder->corners;
    loop->count = count;
    loop->centre = hd_scale(sum, 1.0 / hd_maxu(count, 1));
}

static inline void add_plane(hd_plane plane, const hd_sector *sector, hd_plane_pool *pool,
                             hd_beam *beam) {
    double normal[3];
    hd_vector_store(plane.normal, normal);
    uint32_t at = beam->first_plane + beam->plane_count++;
    pool->parts[0][at] = sector->sign * (float)normal[sector->axis[0]];
    pool->parts[1][at] = (float)normal[sector->axis[1]];
    pool->parts[2][at] = (float)normal[sector->axis[2]];
    pool->parts[3][at] = (float)hd_clamp(-plane.offset, -HD_UNBOUNDED, HD_UNBOUNDED);
}

// Turns a plane through the eye and an edge, so that both ends of the edge are `error` outside it.
// `across` is the cross product of the ends, and `squared` its length squared.
static inline bool turn_inward(hd_vector from, hd_vector to, hd_vector across, double squared,
                               double error, hd_vector *normal) {
    hd_vector along = hd_sub(to, from);
    if (error * error * hd_dot(along, along) < greatest_swing * greatest_swing * squared) {
        *normal = hd_add_scaled(*normal, hd_cross(along, across), -error / squared);
        return true;
    }
    // An edge that points at the eye is cleared all along by what its nearer end needs.
    double nearer = hd_min(hd_dot(from, from), hd_dot(from, to));
    if (!(error * error * hd_dot(from, from) < greatest_swing * greatest_swing * nearer * nearer))
        return false;
    *normal = hd_add_scaled(*normal, from, -error / nearer);
    return nearer > 0;
}

// The same for an eye's radius, which may turn a plane a long way. Of the same two turns, it takes
// the one that leaves `centre` farther inside.
static bool turn_far_inward(hd_vector from, hd_vector to, hd_vector across, double squared,
                            double by, hd_vector centre, hd_vector *normal) {
    hd_vector near_end = hd_dot(from, from) < hd_dot(to, to) ? from : to, flat = *normal;
    double nearer = hd_min(hd_dot(near_end, near_end), hd_dot(from, to)), most = 0;
    // Each lies in the plane, and has a dot product of `-by` or less with both ends.
    hd_vector pushes[2] = {hd_scale(hd_cross(hd_sub(to, from), across), -by / squared),
                           hd_scale(near_end, nearer > 0 ? -by / nearer : 0)};
    for (int i = 0; i < (nearer > 0 ? 2 : 1); i++) {
        double rest = 1 - hd_dot(pushes[i], pushes[i]);
        if (!(rest > 0)) continue;
        hd_vector turned = hd_add_scaled(pushes[i], flat, sqrt(rest));
        if (hd_dot(turned, centre) > most) *normal = turned;
        most = hd_max(most, hd_dot(turned, centre));
    }
    return most > 0;
}

// `sight` is the direction of an orthographic view's lines of sight.
static bool add_sides(const hd_silhouette *loop, double error, double radius, hd_vector sight,
                      const hd_sector *sector, hd_plane_pool *pool, hd_beam *beam) {
    double by = error * (1 + 2 * greatest_swing) + radius, turning = 0;
    for (uint32_t i = 0; i < loop->count; i++) {
        hd_vector from = loop->corners[loop->edges[i][0]], to = loop->corners[loop->edges[i][1]];
        hd_vector across =
            sector->orthographic ? hd_cross(sight, hd_sub(to, from)) : hd_cross(from, to);
        double squared = hd_dot(across, across);
        double scale = sector->orthographic ? sector->widest * sector->widest
                                            : hd_dot(from, to) * fabs(hd_dot(from, to));
        if (squared <= end_on_radians * end_on_radians * scale) continue;
        if (!(squared > 0)) return false;

        // A mirrored brush winds the other way, but all its edges must agree.
        if (turning == 0) turning = hd_dot(across, hd_sub(loop->centre, from)) > 0 ? 1 : -1;
        hd_plane side = {hd_scale(across, turning / sqrt(squared)), 0};
        if (sector->orthographic) {
            side.offset = hd_dot(side.normal, from) + by;
        } else if (radius > 0) {
            if (!(hd_dot(side.normal, loop->centre) > 0) ||
                !turn_far_inward(from, to, across, squared, by, loop->centre, &side.normal))
                return false;
        } else if (!turn_inward(from, to, across, squared, by, &side.normal)) {
            return false;
        }
        if (!(hd_plane_distance(side, loop->centre) > 0)) return false;
        add_plane(side, sector, pool, beam);
    }
    return beam->plane_count >= 3;
}

// The side that keeps the lines of sight that meet a face beyond the near plane. It passes through
// the eye, and through the line where the two planes meet.
static bool add_near_side(const hd_occluder *occluder, uint32_t face, const hd_frustum *frustum,
                          const hd_sector *sector, hd_plane_pool *pool, hd_beam *beam) {
    hd_plane outer = hd_outer_plane(occluder, face), near = frustum->planes[HD_NEAR_PLANE];
    outer.offset += occluder->posed.error;
    near.offset += occluder->posed.error;
    double to_face = sector->orthographic ? -hd_dot(outer.normal, occluder->sight) : -outer.offset;
    double to_near = sector->orthographic ? -hd_dot(near.normal, occluder->sight) : -near.offset;
    if (!(to_face > 0)) return false;

    hd_vector normal = hd_add_scaled(hd_scale(near.normal, to_face), outer.normal, -to_near);
    double offset = sector->orthographic ? near.offset * to_face - outer.offset * to_near : 0;
    double length = hd_length(normal);
    if (!(length > 0x1p-40 * (to_face + fabs(to_near)))) return offset < 0; // they are parallel
    add_plane((hd_plane){hd_scale(normal, 1 / length), offset / length}, sector, pool, beam);
    return true;
}

static void finish_beam(const hd_silhouette *loop, double error, double radius,
                        const hd_sector *sector, hd_plane_pool *pool, hd_beam *beam) {
    double nearest = HD_UNBOUNDED, farthest = -HD_UNBOUNDED;
    for (uint32_t i = 0; i < loop->count; i++) {
        double depth = sector->sign * hd_along(loop->corners[loop->edges[i][0]], sector->axis[0]);
        nearest = hd_min(nearest, depth);
        farthest = hd_max(farthest, depth);
    }
    beam->nearest = (float)nearest;
    beam->farthest = (float)(farthest + 2 * error + radius + 0x1p-22 * (fabs(farthest) + radius));
    pool->count += beam->plane_count;
}

bool hd_beam_of(const hd_occluder *occluder, int face, const hd_frustum *frustum,
                const hd_sector *sector, hd_plane_pool *pool, hd_beam *beam) {
    double error = occluder->posed.error, radius = frustum->radius;
    hd_silhouette loop;
    hd_find_silhouette(occluder, face, &loop);
    *beam = (hd_beam){.first_plane = pool->count};
    if (loop.count > HD_MAX_BRUSH_CORNERS ||
        !add_sides(&loop, error, radius, occluder->sight, sector, pool, beam))
        return false;
    if (face != HD_WHOLE_BRUSH &&
        !add_near_side(occluder, (uint32_t)face, frustum, sector, pool, beam))
        return false;
    beam->side_count = beam->plane_count;

    for (uint32_t i = 0; i < occluder->posed.shape->plane_count; i++) {
        if (face == HD_WHOLE_BRUSH ? !occluder->front[i] : i != (uint32_t)face) continue;
        hd_plane inner = hd_inner_plane(occluder, i);
        add_plane((hd_plane){hd_scale(inner.normal, -1), error + radius - inner.offset}, sector,
                  pool, beam);
    }
    finish_beam(&loop, error, radius, sector, pool, beam);
    return true;
}

bool hd_beam_of_loop(const hd_vector *corners, uint32_t count, double error,
                     const hd_frustum *frustum, const hd_sector *sector, hd_plane_pool *pool,
                     hd_beam *beam) {
    hd_silhouette loop = {.corners = corners, .count = count};
    for (uint32_t i = 0; i < count; i++) {
        loop.edges[i][0] = (uint8_t)i;
        loop.edges[i][1] = (uint8_t)((i + 1) % count);
        loop.centre = hd_add_scaled(loop.centre, corners[i], 1.0 / count);
    }
    // Otherwise the line that the loop winds round might meet the sheet behind the eye.
    for (uint32_t i = 0; i < count; i++) {
        if (!(hd_dot(corners[i], loop.centre) > 0)) return false;
    }
    *beam = (hd_beam){.first_plane = pool->count};
    if (!add_sides(&loop, error, frustum->radius, hd_splat(0), sector, pool, beam)) return false;
    beam->side_count = beam->plane_count;
    finish_beam(&loop, error, frustum->radius, sector, pool, beam);
    return true;
}

// After Deits and Tedrake, "Computing large convex regions of obstacle-free space through
// semidefinite programming" (2014). An ellipsoid swells from its centre, and a wall shuts out each
// part of the skin that it meets. The ellipsoid is then fitted to what the walls hold, and all is
// done again. Here the fit is to the samples, which draws a region to what others have left.
#include "solid/fit/inflate.h"

enum {
    FITS = 3,
    BOX_WALLS = 6,
    CHOICES = 5, // for each wall
    // The samples that choose between them. More choose a little better, and take most of the time.
    MOST_SCORED_SAMPLES = 300
};

// The ellipsoid is fitted again only while each fit holds this much more than the last.
#define LEAST_GROWTH 1.1

#define POLYGON 0x80000000U // set in a queued item that is no box

// A new wall is set this part of the way in from the polygon that it shuts out, toward the centre.
// One wall then shuts out the fine detail near that polygon too. If a region still needs more than
// HD_MOST_WALLS, the next part is tried.
static const double shortfalls[] = {0.02, 0.07, 0.18, 0.4, 0.7};
#define SHORTFALLS (sizeof shortfalls / sizeof *shortfalls)

typedef struct ellipsoid {
    hd_vector centre;
    hd_vector rows[3]; // take a place from the centre to the unit ball
} ellipsoid;

static hd_vector in_ball(const ellipsoid *shape, hd_vector point) {
    hd_vector arm = hd_sub(point, shape->centre);
    return (hd_vector){hd_dot(shape->rows[0], arm), hd_dot(shape->rows[1], arm),
                       hd_dot(shape->rows[2], arm)};
}

// No more than the distance to a box, in the ellipsoid's measure.
static double distance_to_box(const ellipsoid *shape, hd_aabb box) {
    hd_vector centre = in_ball(shape, hd_aabb_centre(box)), half = hd_aabb_half(box);
    double square = 0;
    for (int axis = 0; axis < 3; axis++) {
        double gap = fabs(hd_along(centre, axis)) - hd_dot(hd_abs(shape->rows[axis]), half);
        if (gap > 0) square += gap * gap;
    }
    return sqrt(square);
}

static hd_plane inset(const hd_inflater *inflater, hd_plane wall) {
    return (hd_plane){wall.normal, wall.offset - inflater->tolerance};
}

// Whether a wall other than `but` shuts out a box.
static bool shuts_out(const hd_inflater *inflater, const hd_convex_region *region, uint32_t but,
                      hd_aabb box) {
    hd_vector centre = hd_aabb_centre(box), half = hd_aabb_half(box);
    for (uint32_t i = region->count; i-- > 0;) {
        hd_plane wall = inset(inflater, region->walls[i]);
        if (i != but && hd_plane_distance(wall, centre) > hd_dot(hd_abs(wall.normal), half))
            return true;
    }
    return false;
}

// The part of a polygon of the skin that the walls other than `but` let in. False if there is none.
static bool intrusion(const hd_inflater *inflater, const hd_convex_region *region, uint32_t but,
                      uint32_t polygon, hd_contour_buffer *buffer) {
    hd_contour_set(buffer, hd_contour_at(inflater->skin->fragments, polygon));
    for (uint32_t i = region->count; i-- > 0;) {
        if (i != but && !hd_contour_clip(buffer, inset(inflater, region->walls[i]), 0))
            return false;
    }
    return true;
}

// The plane with this normal that has all of a polygon in front of it, or on it.
static hd_plane support(hd_contour contour, hd_vector normal) {
    hd_plane wall = {normal, INFINITY};
    for (uint32_t i = 0; i < contour.count; i++) {
        wall.offset = hd_min(wall.offset, hd_dot(normal, contour.corners[i]));
    }
    return wall;
}

typedef struct inflation {
    hd_inflater *inflater;
    ellipsoid shape;
    double shortfall;
    hd_convex_region *region;
    uint32_t held; // the samples that the walls still hold
} inflation;

// The wall that would keep most. Prizes far beyond the ellipsoid will be lost anyway, and count
// less.
static hd_plane best_wall(const inflation *growth, const hd_plane *walls, int count,
                          double radius) {
    double weights[CHOICES] = {0}, scale = 1 / (9 * radius * radius);
    for (uint32_t i = 0; i < growth->held && count > 1;
         i += 1 + growth->held / MOST_SCORED_SAMPLES) {
        const hd_sample *sample = &growth->inflater->held[i];
        hd_vector place = in_ball(&growth->shape, sample->point);
        double falloff = 1 + hd_dot(place, place) * scale,
               weight = sample->weight / (falloff * falloff);
        for (int k = 0; k < count; k++)
            weights[k] += weight * (hd_plane_distance(walls[k], sample->point) <= 0);
    }
    int best = 0;
    for (int k = 1; k < count; k++) best = weights[k] > weights[best] ? k : best;
    return walls[best];
}

// Shuts out a polygon by its own plane, by the ellipsoid's tangent or square to an axis, whichever
// keeps most. `nearest` is its nearest point in the unit ball's space. False if none will do.
static bool add_wall(inflation *growth, hd_contour polygon, hd_vector inward, hd_vector nearest) {
    const ellipsoid *shape = &growth->shape;
    hd_vector tangent = hd_scale(shape->rows[0], nearest.x);
    tangent =
        hd_add_scaled(hd_add_scaled(tangent, shape->rows[1], nearest.y), shape->rows[2], nearest.z);
    hd_vector normals[CHOICES] = {inward, hd_unit_or_zero(tangent)};
    hd_vector toward = hd_sub(polygon.corners[0], shape->centre);
    for (int axis = 0; axis < 3; axis++) {
        normals[2 + axis] = hd_axis_vector(axis, copysign(1, hd_along(toward, axis)));
    }
    hd_plane walls[CHOICES];
    int count = 0;
    for (int i = 0; i < CHOICES; i++) {
        walls[count] = support(polygon, normals[i]);
        bool repeats = i > 0 && hd_dot(normals[i], inward) > 1 - 1e-9;
        count += !repeats &&
                 hd_plane_distance(walls[count], shape->centre) < -4 * growth->inflater->tolerance;
    }
    if (count == 0 || growth->region->count == HD_MOST_WALLS) return false;
    hd_plane best = best_wall(growth, walls, count, hd_length(nearest));
    best.offset += growth->shortfall * hd_plane_distance(best, shape->centre);
    growth->region->walls[growth->region->count++] = best;
    hd_sample *held = growth->inflater->held;
    for (uint32_t i = growth->held; i-- > 0;) {
        if (hd_plane_distance(best, held[i].point) > 0) held[i] = held[--growth->held];
    }
    return true;
}

// Shuts a polygon out if it is the nearest thing left, and otherwise queues it by its distance.
static hd_status meet_polygon(inflation *growth, uint32_t polygon, bool *failed) {
    hd_inflater *inflater = growth->inflater;
    hd_contour_buffer buffer, scaled;
    if (!intrusion(inflater, growth->region, HD_NONE, polygon, &buffer)) return HD_OK;
    scaled.count = buffer.count;
    for (uint32_t i = 0; i < buffer.count; i++)
        scaled.corners[i] = in_ball(&growth->shape, buffer.corners[i]);
    hd_vector nearest = hd_contour_nearest(hd_contour_of(&scaled));
    // A polygon goes ahead of boxes that are barely nearer, or all of a ball would be opened at
    // once.
    double key = hd_length(nearest) * (1 - growth->shortfall);
    if (inflater->queue.count > 0 && key > inflater->queue.items[0].key) {
        return hd_heap_push(inflater->allocator, &inflater->queue, key, POLYGON | polygon);
    }
    hd_vector inward = inflater->skin->fragments->list.items[polygon].plane.normal;
    *failed = !add_wall(growth, hd_contour_of(&buffer), inward, nearest);
    return HD_OK;
}

static hd_status open_box(const inflation *growth, hd_heap_entry queued) {
    hd_inflater *inflater = growth->inflater;
    const hd_bvh *skin = inflater->skin;
    const hd_bvh_node *box = &skin->nodes.items[queued.item];
    if (shuts_out(inflater, growth->region, HD_NONE, box->bounds)) return HD_OK;
    for (uint32_t i = 0; i < (box->children ? 2 : box->count); i++) {
        uint32_t item = box->children ? box->children + i : POLYGON | skin->order[box->first + i];
        double key = box->children ? distance_to_box(&growth->shape, skin->nodes.items[item].bounds)
                                   : queued.key;
        HD_TRY(hd_heap_push(inflater->allocator, &inflater->queue, key, item));
    }
    return HD_OK;
}

// Leaves the region with no walls if they run out.
static hd_status wall_in(inflation *growth) {
    hd_inflater *inflater = growth->inflater;
    hd_convex_region *region = growth->region;
    for (region->count = 0; region->count < BOX_WALLS; region->count++) {
        region->walls[region->count] =
            hd_aabb_side(inflater->skin->nodes.items[0].bounds, (int)region->count);
    }
    for (growth->held = 0; growth->held < inflater->sample_count; growth->held++) {
        inflater->held[growth->held] = inflater->samples[growth->held];
    }
    inflater->queue.count = 0;
    HD_TRY(hd_heap_push(inflater->allocator, &inflater->queue, 0, 0));
    bool failed = false;
    while (inflater->queue.count > 0 && !failed) {
        hd_heap_entry next = hd_heap_pop(&inflater->queue);
        HD_TRY(next.item & POLYGON ? meet_polygon(growth, next.item & ~POLYGON, &failed)
                                   : open_box(growth, next));
    }
    if (failed) region->count = 0;
    return HD_OK;
}

// Fits the ellipsoid to the samples that are held, and gives their weight.
static double refit(inflation *growth) {
    const hd_sample *held = growth->inflater->held;
    double weight = 0;
    hd_vector sum = {0, 0, 0}, spread[3] = {{0}};
    for (uint32_t i = 0; i < growth->held; i++) {
        weight += held[i].weight;
        sum = hd_add_scaled(sum, held[i].point, held[i].weight);
    }
    if (growth->held < 4 || !(weight > 0)) return weight;
    hd_vector centre = hd_scale(sum, 1 / weight);
    for (uint32_t i = 0; i < growth->held; i++) {
        hd_vector arm = hd_sub(held[i].point, centre);
        for (int axis = 0; axis < 3; axis++) {
            spread[axis] =
                hd_add_scaled(spread[axis], arm, hd_along(arm, axis) * held[i].weight / weight);
        }
    }
    // The inverse of the Cholesky factor, of a spread that is rounded off so that it has one.
    double least = 1e-4 * (spread[0].x + spread[1].y + spread[2].z) +
                   growth->inflater->tolerance * growth->inflater->tolerance;
    double xx = sqrt(spread[0].x + least), yx = spread[1].x / xx, zx = spread[2].x / xx;
    double yy = sqrt(spread[1].y + least - yx * yx), zy = (spread[2].y - zx * yx) / yy;
    double zz = sqrt(spread[2].z + least - zx * zx - zy * zy);
    hd_vector *rows = growth->shape.rows;
    rows[0] = (hd_vector){1 / xx, 0, 0};
    rows[1] = hd_scale(hd_add_scaled((hd_vector){0, 1, 0}, rows[0], -yx), 1 / yy);
    rows[2] = hd_scale(
        hd_add_scaled(hd_add_scaled((hd_vector){0, 0, 1}, rows[0], -zx), rows[1], -zy), 1 / zz);
    growth->shape.centre = centre;
    return weight;
}

// How far out a wall can go before it meets the skin within the others. Infinite if it never does.
static double free_offset(const hd_inflater *inflater, const hd_convex_region *region,
                          uint32_t wall) {
    hd_plane reach = {region->walls[wall].normal, INFINITY};
    hd_bvh_walk walk;
    hd_bvh_start(&walk, inflater->skin);
    for (const hd_bvh_node *box; (box = hd_bvh_next(&walk)) != NULL;) {
        if (hd_aabb_least_distance(reach, box->bounds) >= 0) continue;
        if (shuts_out(inflater, region, wall, box->bounds)) continue;
        for (uint32_t i = hd_bvh_open(&walk, box, reach.normal); i-- > 0;) {
            uint32_t polygon = inflater->skin->order[box->first + i];
            hd_contour_buffer buffer;
            if (hd_classify(hd_contour_at(inflater->skin->fragments, polygon), reach, 0) &
                    HD_BACK &&
                intrusion(inflater, region, wall, polygon, &buffer)) {
                reach.offset =
                    hd_min(reach.offset, support(hd_contour_of(&buffer), reach.normal).offset);
            }
        }
    }
    return reach.offset;
}

// Takes back the shortfall wherever the skin allows, and drops the walls that are not needed.
static void push_walls_out(const hd_inflater *inflater, hd_convex_region *region) {
    for (uint32_t wall = BOX_WALLS; wall < region->count;) {
        region->walls[wall].offset = free_offset(inflater, region, wall);
        if (isfinite(region->walls[wall].offset)) {
            wall++;
            continue;
        }
        region->count--;
        for (uint32_t i = wall; i < region->count; i++) region->walls[i] = region->walls[i + 1];
    }
}

hd_status hd_inflate(hd_inflater *inflater, hd_vector seed, hd_convex_region *region) {
    hd_convex_region trial;
    inflation growth = {inflater, {seed, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, .region = &trial};
    double best = -1;
    region->count = 0;
    for (size_t fit = 0, level = 0; fit < FITS && level < SHORTFALLS;) {
        growth.shortfall = shortfalls[level];
        HD_TRY(wall_in(&growth));
        if (trial.count == 0) {
            level++;
            continue;
        }
        double weight = refit(&growth);
        if (weight > best) *region = trial;
        if (weight < LEAST_GROWTH * best) break;
        best = weight;
        fit++;
    }
    push_walls_out(inflater, region);
    return HD_OK;
}

// Only the normals of the planes come from the slice's shape. Each plane is then pushed out to the
// last corner, so the volumes hold every eye's slice, however thin or skewed.
#include "cull/shadows/slice.h"

#include "cull/numbers.h"

typedef struct corners {
    hd_vector eye[16], at[16]; // each counts from its own eye, about which it may turn
    hd_region region;
    uint32_t count;
    double reach; // the farthest from the eye
} corners;

hd_vector hd_toward_sun(const hd_sun *sun, hd_up up) {
    double way[3];
    hd_turn_point(up, sun->direction, way);
    // So that the squares neither overflow nor vanish.
    double longest = hd_max(fabs(way[0]), hd_max(fabs(way[1]), fabs(way[2])));
    return hd_unit((hd_vector){way[0] / longest, way[1] / longest, way[2] / longest});
}

// An infinite depth stands for where the edges start: the eye, or an orthographic near face.
static void add_corners(const hd_frustum *frustum, const double eye[3], double depth,
                        corners *all) {
    hd_vector shift = hd_sub(hd_vector_of(frustum->eye), hd_vector_of(eye));
    for (int i = 0; i < 4; i++) {
        hd_vector start = frustum->orthographic ? frustum->near_corners[i] : (hd_vector){0, 0, 0};
        double way =
            (depth - hd_dot(start, frustum->forward)) / hd_dot(frustum->rays[i], frustum->forward);
        if (isinf(depth)) way = 0;
        hd_vector corner = hd_add_scaled(start, frustum->rays[i], way);
        all->eye[all->count] = shift;
        all->at[all->count++] = corner;
        all->reach = hd_max(all->reach, hd_length(shift) + hd_length(corner) + all->region.radius);
    }
}

static double least_along(const corners *all, hd_vector direction) {
    double least = HUGE_VAL;
    for (uint32_t i = 0; i < all->count; i++) {
        double back = hd_turned_reach(all->at[i], hd_scale(direction, -1), all->region.turn);
        least = hd_min(least, hd_dot(all->eye[i], direction) - back);
    }
    return least - all->region.radius - HD_SLICE_SLACK * all->reach;
}

static void store(hd_vector v, float to[3]) {
    for (int i = 0; i < 3; i++) to[i] = (float)hd_along(v, i);
}

static void add_plane(hd_volume *volume, const corners *all, hd_vector normal) {
    hd_volume_cut(volume, (hd_plane){normal, least_along(all, normal)});
}

// Where a face that the sweep keeps meets one that it opens, their edge draws a plane.
static void add_edge(hd_volume *swept, const corners *all, hd_vector sun, hd_vector a,
                     hd_vector b) {
    double facing_a = hd_dot(a, sun), facing_b = hd_dot(b, sun);
    if ((facing_a >= 0) == (facing_b >= 0)) return;
    hd_vector normal = hd_add(hd_scale(a, fabs(facing_b)), hd_scale(b, fabs(facing_a)));
    // Faces that are nearly back to back leave too few digits to keep it square to the sun.
    if (hd_length(normal) > 1e-6 * (fabs(facing_a) + fabs(facing_b)))
        add_plane(swept, all, hd_unit(normal));
}

static void find_volumes(const hd_frustum *frustum, const corners *all, hd_vector sun,
                         hd_slice *slice) {
    hd_vector faces[6] = {[4] = frustum->forward, [5] = hd_scale(frustum->forward, -1)};
    for (int i = 0; i < 4; i++) faces[i] = frustum->planes[i].normal;
    for (int i = 0; i < 6; i++) {
        add_plane(&slice->within, all, faces[i]);
        if (hd_dot(faces[i], sun) >= 0) add_plane(&slice->swept, all, faces[i]);
    }
    for (int i = 0; i < 4; i++) {
        add_edge(&slice->swept, all, sun, faces[i], faces[(i + 1) % 4]);
        add_edge(&slice->swept, all, sun, faces[i], faces[4]);
        add_edge(&slice->swept, all, sun, faces[i], faces[5]);
    }
}

// The box round the slice, less what lies outside the world's tiles if that leaves any.
static hd_box busy_part(const hd_world *world, const corners *all, const double eye[3]) {
    hd_box box, tiles = hd_box_from(&world->bounds, eye);
    for (int i = 0; i < 3; i++) {
        box.min[i] = least_along(all, hd_axis_vector(i, 1));
        box.max[i] = -least_along(all, hd_axis_vector(i, -1));
    }
    for (int i = 0; i < 3; i++) {
        tiles.min[i] = hd_max(tiles.min[i], box.min[i]);
        tiles.max[i] = hd_min(tiles.max[i], box.max[i]);
        if (world->tile_count == 0 || tiles.min[i] > tiles.max[i]) return box;
    }
    return tiles;
}

static void face_the_sun(const hd_world *world, const corners *all, hd_vector sun,
                         hd_slice *slice) {
    hd_vector pole = fabs(sun.z) < 0.999 ? (hd_vector){0, 0, 1} : (hd_vector){0, 1, 0};
    hd_vector level = hd_unit(hd_cross(pole, sun)), axes[3] = {level, hd_cross(sun, level), sun};
    hd_box busy = busy_part(world, all, slice->eye);
    for (int i = 0; i < 3; i++) store(axes[i], slice->axes[i]);
    for (int i = 0; i < 2; i++) {
        hd_plane along = {axes[i], 0};
        slice->low[i] = (float)hd_max(least_along(all, axes[i]), hd_least_clearance(along, &busy));
        slice->high[i] = (float)hd_min(-least_along(all, hd_scale(axes[i], -1)),
                                       hd_greatest_clearance(along, &busy));
    }
    slice->diameter = (float)hd_box_diagonal(&busy);
    slice->deepest = (float)least_along(all, sun);
}

void hd_slice_of(const hd_world *world, const hd_view_desc *settings, const hd_eyes *eyes,
                 const hd_sun *sun, uint32_t cascade, hd_slice *slice) {
    const hd_frustum *first = &eyes->frusta[0], *last = &eyes->frusta[eyes->count - 1];
    double apart = hd_length(hd_sub(hd_vector_of(last->eye), hd_vector_of(first->eye)));
    apart += eyes->region.radius;
    *slice = (hd_slice){
        .eye = {first->eye[0], first->eye[1], first->eye[2]},
        .margin = sun->margin_metres[cascade] * (1 + HD_SLICE_SLACK),
        .spread = tanf(sun->radius_radians) * (1 + HD_SLICE_SLACK),
        .stray_metres =
            settings->terrain_error_metres + settings->terrain_error_radians * (float)apart,
        .stray_radians = settings->terrain_error_radians,
        .lod_distance = settings->terrain_lod_distance,
        .eyes_apart = (float)apart,
    };
    corners all = {.region = eyes->region};
    double start = cascade ? sun->splits[cascade - 1] * (1.0 - sun->blend) : -HUGE_VAL;
    for (const hd_frustum *frustum = first; frustum <= last; frustum++) {
        add_corners(frustum, slice->eye, start, &all);
        add_corners(frustum, slice->eye, sun->splits[cascade], &all);
    }
    hd_vector toward = hd_toward_sun(sun, world->up);
    find_volumes(first, &all, toward, slice);
    face_the_sun(world, &all, toward, slice);
}

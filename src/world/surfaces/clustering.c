// Both steps grow regions greedily, from seeds that are taken along the soup's Morton curve.
#include "world/surfaces/clustering.h"

#include "base/heap.h"

enum {
    FACE_TRIANGLES = 96,
    STRAYS_TRIED = 24 // faces along the curve, for a cluster that has no neighbours left
};

// A face takes triangles within about 5 degrees of its first. More makes fewer edges to look at,
// and a contour that strays farther from the true one.
static const double least_flatness = 0.996;
// A frame gives all of a cluster the depth of its far side, or of a plane behind it. Larger and
// thicker clusters are fewer to draw and have fewer seams, but hide less of what is close behind.
static const double longest_metres = 80;
static const double thickest_metres = 8;
// One that is hollow, as a tunnel is, has no plane close behind it, so it is shorter. It is hollow
// if it is concave, and its faces' normals sum to less than this part of their area.
static const double longest_hollow_metres = 40;
static const double least_flat_part = 0.85;
// A wall is a face with this part of its piece's area. A cluster with one in it is thinner, so that
// a house hides what is inside it: as thick as that area over `house_metres`, within these limits.
static const double wall_part = 0.1;
static const double house_metres = 160;
static const double thin_metres = 1.5;
// Separate pieces share a cluster, to save memory, if it is no longer than this many of them.
static const double longest_in_pieces = 8;

static void grow_face(hd_clustering *cut, uint32_t seed, hd_face *face) {
    const hd_adjacency *mesh = cut->mesh;
    const hd_triangle *triangles = mesh->soup->triangles;
    uint32_t *own = cut->triangles + face->first;
    hd_vector first_normal = hd_normal_of(mesh, seed);
    own[face->count++] = seed;
    cut->face_of[seed] = cut->faces.count;
    for (uint32_t i = 0; i < 3 * face->count && face->count < FACE_TRIANGLES; i++) {
        uint32_t twin = mesh->twin[3 * own[i / 3] + i % 3], other = twin / 3;
        if (twin == HD_NONE || cut->face_of[other] != HD_NONE ||
            triangles[other].two_sided != triangles[seed].two_sided)
            continue;
        if (mesh->area[other] > 0 &&
            hd_dot(first_normal, hd_normal_of(mesh, other)) < least_flatness)
            continue;
        own[face->count++] = other;
        cut->face_of[other] = cut->faces.count;
    }
}

static void measure_face(const hd_clustering *cut, hd_face *face) {
    const hd_adjacency *mesh = cut->mesh;
    hd_vector normal = {0, 0, 0}, centre = {0, 0, 0};
    double total = 0;
    for (uint32_t i = face->first; i < face->first + face->count; i++) {
        uint32_t triangle = cut->triangles[i];
        double area = mesh->area[triangle] + 1e-30;
        normal = hd_add_scaled(normal, hd_normal_of(mesh, triangle), area);
        for (uint32_t k = 0; k < 3; k++)
            centre = hd_add_scaled(centre, hd_corner_of(mesh->soup, triangle, k), area);
        total += 3 * area;
    }
    for (int axis = 0; axis < 3; axis++) {
        face->weighted_normal[axis] = (float)hd_along(normal, axis);
        face->centre[axis] = (float)(hd_along(centre, axis) / total);
    }
}

static hd_status find_faces(const hd_allocator *allocator, hd_clustering *cut) {
    uint32_t count = cut->mesh->soup->triangle_count, taken = 0;
    for (uint32_t i = 0; i < count; i++) cut->face_of[i] = HD_NONE;
    // Triangles with no area close T-junctions. They are seeds only if no face has taken them.
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t seed = 0; seed < count; seed++) {
            if (cut->face_of[seed] != HD_NONE || (pass == 0 && cut->mesh->area[seed] == 0))
                continue;
            hd_face face = {.first = taken, .cluster = HD_NONE};
            grow_face(cut, seed, &face);
            measure_face(cut, &face);
            taken += face.count;
            HD_TRY(HD_APPEND(allocator, cut->faces, face));
        }
    }
    return HD_OK;
}

// The cluster that is growing.
typedef struct growth {
    const hd_allocator *allocator;
    hd_clustering *cut;
    hd_heap neighbours; // by their distance from `seed`
    const hd_face *seed;
    uint32_t member_count; // in all clusters so far
    uint32_t face_count;
    // A face of n triangles has at most n + 2 vertices and as many edges round it.
    uint32_t item_count;
    uint32_t point_count;
    hd_vector points[HD_CLUSTER_ITEMS];
    uint32_t *last_seen; // by point: the last `trial` that took it
    uint32_t trial;      // counts the clusters, from 1
    hd_vector normal;
    hd_aabb bounds;
    double area;
    double bulge; // the sum of each face's weighted normal times its centre
    bool has_wall;
    double longest, longest_hollow, thickest, thin, wall_area; // in the soup's units
} growth;

static double thickness_along(const hd_vector *points, uint32_t count, hd_vector direction) {
    double least = INFINITY, greatest = -INFINITY;
    for (uint32_t i = 0; i < count; i++) {
        least = hd_min(least, hd_dot(points[i], direction));
        greatest = hd_max(greatest, hd_dot(points[i], direction));
    }
    return greatest - least;
}

// Adds a face's corners after the cluster's points, and returns the count of both.
static uint32_t try_points(growth *cluster, const hd_face *face, uint32_t *taken) {
    const hd_soup *soup = cluster->cut->mesh->soup;
    uint32_t count = cluster->point_count;
    for (uint32_t i = 0; i < 3 * face->count; i++) {
        uint32_t point =
            soup->triangles[cluster->cut->triangles[face->first + i / 3]].corner[i % 3];
        if (cluster->last_seen[point] == cluster->trial) continue;
        cluster->last_seen[point] = cluster->trial;
        taken[count - cluster->point_count] = point;
        cluster->points[count++] = hd_vector_of_floats(soup->points[point]);
    }
    return count;
}

static bool has_room_for(growth *cluster, const hd_face *face, double longest) {
    if (cluster->item_count + face->count + 2 > HD_CLUSTER_ITEMS) return false;
    uint32_t taken[FACE_TRIANGLES + 2], count = try_points(cluster, face, taken);
    uint32_t added = count - cluster->point_count;
    hd_aabb bounds =
        hd_aabb_union(cluster->bounds, hd_aabb_of(cluster->points + cluster->point_count, added));
    hd_vector normal = hd_add(cluster->normal, hd_vector_of_floats(face->weighted_normal));
    hd_vector direction = hd_unit_or_zero(normal);
    double length = hd_aabb_diagonal(bounds);
    double area = hd_length(hd_vector_of_floats(face->weighted_normal));
    double bulge = cluster->bulge + hd_dot(hd_vector_of_floats(face->weighted_normal),
                                           hd_vector_of_floats(face->centre));
    if (hd_length(normal) < least_flat_part * (cluster->area + area) &&
        bulge < hd_dot(normal, hd_aabb_centre(bounds)))
        longest = hd_min(longest, cluster->longest_hollow);
    bool has_wall = cluster->has_wall || area >= cluster->wall_area;
    double thickest = has_wall ? cluster->thin : cluster->thickest;
    bool thin =
        length <= thickest ||
        (hd_length(normal) > 0 && thickness_along(cluster->points, count, direction) <= thickest);
    if (cluster->face_count > 0 && (length > longest || !thin)) {
        for (uint32_t i = 0; i < added; i++) cluster->last_seen[taken[i]] = 0;
        return false;
    }
    cluster->point_count = count;
    cluster->item_count += face->count + 2;
    cluster->bounds = bounds;
    cluster->normal = normal;
    cluster->has_wall = has_wall;
    cluster->area += area;
    cluster->bulge = bulge;
    return true;
}

static hd_status try_face(growth *cluster, uint32_t number, double longest) {
    hd_clustering *cut = cluster->cut;
    hd_face *face = &cut->faces.items[number];
    if (face->cluster != HD_NONE || !has_room_for(cluster, face, longest)) return HD_OK;
    face->cluster = cut->ends.count;
    face->place = cluster->face_count++;
    cut->members[cluster->member_count++] = number;
    for (uint32_t i = 0; i < 3 * face->count; i++) {
        uint32_t twin = cut->mesh->twin[3 * cut->triangles[face->first + i / 3] + i % 3];
        if (twin == HD_NONE) continue;
        uint32_t next = cut->face_of[twin / 3];
        if (cut->faces.items[next].cluster != HD_NONE) continue;
        hd_vector apart = hd_sub(hd_vector_of_floats(cut->faces.items[next].centre),
                                 hd_vector_of_floats(cluster->seed->centre));
        HD_TRY(hd_heap_push(cluster->allocator, &cluster->neighbours, hd_dot(apart, apart), next));
    }
    return HD_OK;
}

static hd_status take_neighbours(growth *cluster) {
    while (cluster->neighbours.count && cluster->face_count < HD_CLUSTER_FACES)
        HD_TRY(try_face(cluster, hd_heap_pop(&cluster->neighbours).item, cluster->longest));
    cluster->neighbours.count = 0;
    return HD_OK;
}

static double piece_size_of(const hd_clustering *cut, uint32_t face) {
    return cut->mesh->piece_size[cut->triangles[cut->faces.items[face].first]];
}

static hd_status grow_cluster(growth *cluster, uint32_t seed) {
    hd_clustering *cut = cluster->cut;
    cluster->seed = &cut->faces.items[seed];
    cluster->face_count = cluster->item_count = cluster->point_count = 0;
    cluster->normal = hd_splat(0);
    cluster->bounds = hd_aabb_empty();
    cluster->trial++;
    double size = piece_size_of(cut, seed), scale = cut->mesh->soup->scale;
    cluster->wall_area = wall_part * size * size;
    cluster->thin =
        hd_clamp(size * size * scale / house_metres, thin_metres / scale, cluster->thickest);
    cluster->has_wall = false;
    cluster->area = cluster->bulge = 0;
    HD_TRY(try_face(cluster, seed, cluster->longest));
    HD_TRY(take_neighbours(cluster));

    // Pieces too small to be drawn from even a few metres off may lie anywhere in the cluster.
    double longest = hd_min(hd_max(longest_in_pieces * size, 2 * cluster->thin), cluster->longest);
    uint32_t end = hd_minu(seed + 1 + STRAYS_TRIED, cut->faces.count);
    for (uint32_t next = seed + 1; next < end && cluster->face_count < HD_CLUSTER_FACES; next++) {
        double other = piece_size_of(cut, next);
        if (hd_max(other, size) > hd_max(2 * hd_min(other, size), cluster->thin / 2)) continue;
        HD_TRY(try_face(cluster, next, longest));
        HD_TRY(take_neighbours(cluster));
    }
    return HD_APPEND(cluster->allocator, cut->ends, cluster->member_count);
}

hd_status hd_find_clusters(const hd_allocator *allocator, const hd_adjacency *mesh,
                           hd_clustering *cut) {
    const hd_soup *soup = mesh->soup;
    *cut = (hd_clustering){.mesh = mesh,
                           .triangles = HD_NEW(allocator, uint32_t, soup->triangle_count),
                           .face_of = HD_NEW(allocator, uint32_t, soup->triangle_count)};
    if (!cut->triangles || !cut->face_of) return HD_ERROR_MEMORY;
    HD_TRY(find_faces(allocator, cut));
    cut->members = HD_NEW(allocator, uint32_t, cut->faces.count);
    growth cluster = {.allocator = allocator,
                      .cut = cut,
                      .last_seen = HD_NEW_ZEROED(allocator, uint32_t, soup->point_count),
                      .longest = longest_metres / soup->scale,
                      .longest_hollow = longest_hollow_metres / soup->scale,
                      .thickest = thickest_metres / soup->scale};
    hd_status status = cut->members && cluster.last_seen ? HD_OK : HD_ERROR_MEMORY;
    for (uint32_t seed = 0; status == HD_OK && seed < cut->faces.count; seed++) {
        if (cut->faces.items[seed].cluster == HD_NONE) status = grow_cluster(&cluster, seed);
    }
    hd_release(allocator, cluster.last_seen);
    hd_release(allocator, cluster.neighbours.items);
    return status;
}

void hd_clustering_release(const hd_allocator *allocator, hd_clustering *cut) {
    hd_release(allocator, cut->triangles);
    hd_release(allocator, cut->face_of);
    hd_release(allocator, cut->faces.items);
    hd_release(allocator, cut->members);
    hd_release(allocator, cut->ends.items);
}

// Triangles that share edges form shells, and within a shell each is wound to agree with its
// neighbours. The generalized winding number then tells which side of a whole shell is solid: see
// Jacobson, Kavan and Sorkine-Hornung, "Robust inside-outside segmentation using generalized
// winding numbers" (2013).
#include "scene/mesh/orientation.h"

#include "scene/mesh/triangle.h"

#include <stdlib.h>

// Each shell costs one solid angle for each triangle of the model. Past this many in all, about a
// second's work, the remaining shells are taken to be wound as most of the others were.
#define MAX_SOLID_ANGLES 2e7

#define INSIDE_OUT (-0.1) // A closed shell's winding number on itself is 0.5, or -0.5 inside out.

// An edge of a triangle, known by where its ends are, since files often repeat vertices.
typedef struct half_edge {
    hd_vector ends[2]; // In sorted order.
    uint32_t triangle;
    bool reversed; // The triangle runs from the second end to the first.
} half_edge;

typedef struct shell {
    int32_t votes;    // For the winding of its first triangle, less those against.
    uint32_t largest; // Its largest triangle among those that are wanted...
    double area;      // ...and that one's size, or 0 if none is wanted.
    int8_t side;      // 1 if most of its triangles are counter-clockwise from outside.
} shell;

typedef struct oriented_mesh {
    const double *points;
    const uint32_t *triangles;
    uint32_t count;
    uint32_t
        *parents; // Disjoint sets of windings: 2i is triangle i as written, and 2i + 1 reversed.
    int8_t *windings; // 1 where a triangle is wound as most of its shell is, and else -1.
    shell *shells;    // By each shell's first triangle.
} oriented_mesh;

static hd_vector corner(const oriented_mesh *mesh, uint32_t triangle, uint32_t which) {
    return point_at(mesh->points, mesh->triangles[3 * (size_t)triangle + which % 3]);
}

static int compare_points(hd_vector a, hd_vector b) {
    double difference = a.x != b.x ? a.x - b.x : a.y != b.y ? a.y - b.y : a.z - b.z;
    return (difference > 0) - (difference < 0);
}

static int compare_edges(const void *left, const void *right) {
    const half_edge *a = left, *b = right;
    int order = compare_points(a->ends[0], b->ends[0]);
    return order ? order : compare_points(a->ends[1], b->ends[1]);
}

static uint32_t find_root(uint32_t *parents, uint32_t item) {
    while (parents[item] != item) item = parents[item] = parents[parents[item]];
    return item;
}

// The lesser root stays, so a shell's roots are the two windings of its first triangle.
static void join(uint32_t *parents, uint32_t a, uint32_t b) {
    a = find_root(parents, a), b = find_root(parents, b);
    parents[a > b ? a : b] = a > b ? b : a;
}

// Two triangles agree if they run along their shared edge in opposite directions. An edge with more
// than two triangles says nothing.
static bool join_neighbours(oriented_mesh *mesh) {
    size_t count = 3 * (size_t)mesh->count;
    half_edge *edges = calloc(count + 1, sizeof *edges);
    if (!edges) return false;
    for (size_t i = 0; i < count; i++) {
        uint32_t triangle = (uint32_t)(i / 3), which = (uint32_t)(i % 3);
        hd_vector from = corner(mesh, triangle, which), to = corner(mesh, triangle, which + 1);
        bool reversed = compare_points(from, to) > 0;
        edges[i] = (half_edge){{reversed ? to : from, reversed ? from : to}, triangle, reversed};
    }
    qsort(edges, count, sizeof *edges, compare_edges);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && compare_edges(&edges[first], &edges[end]) == 0) end++;
        if (end - first != 2) continue;
        uint32_t a = 2 * edges[first].triangle, b = 2 * edges[first + 1].triangle;
        uint32_t disagree = edges[first].reversed == edges[first + 1].reversed;
        join(mesh->parents, a, b + disagree);
        join(mesh->parents, a + 1, b + 1 - disagree);
    }
    free(edges);
    return true;
}

static shell *shell_of(const oriented_mesh *mesh, uint32_t triangle) {
    return &mesh->shells[find_root(mesh->parents, 2 * triangle) / 2];
}

static void survey_shells(oriented_mesh *mesh, const int8_t *wanted) {
    for (uint32_t i = 0; i < mesh->count; i++) {
        shell *own = shell_of(mesh, i);
        mesh->windings[i] = find_root(mesh->parents, 2 * i) % 2 ? -1 : 1;
        own->votes += mesh->windings[i];
        double area =
            hd_length(triangle_normal(corner(mesh, i, 0), corner(mesh, i, 1), corner(mesh, i, 2)));
        if (wanted[i] && area > own->area) own->area = area, own->largest = i;
    }
    for (uint32_t i = 0; i < mesh->count; i++)
        if (shell_of(mesh, i)->votes < 0) mesh->windings[i] = (int8_t)-mesh->windings[i];
}

// The winding number at the middle of one triangle, by Van Oosterom and Strackee's solid angles.
static double winding_number(const oriented_mesh *mesh, uint32_t on) {
    hd_vector sum = hd_add(hd_add(corner(mesh, on, 0), corner(mesh, on, 1)), corner(mesh, on, 2));
    hd_vector middle = {sum.x / 3, sum.y / 3, sum.z / 3};
    double half_angles = 0;
    for (uint32_t i = 0; i < mesh->count; i++) {
        hd_vector a = hd_sub(corner(mesh, i, 0), middle), b = hd_sub(corner(mesh, i, 1), middle),
                  c = hd_sub(corner(mesh, i, 2), middle);
        double la = hd_length(a), lb = hd_length(b), lc = hd_length(c);
        double volume = hd_dot(a, triangle_normal(a, b, c));
        // A triangle through the point itself has no side that faces it.
        if (i == on || fabs(volume) <= 1e-9 * la * lb * lc) continue;
        half_angles += mesh->windings[i] * atan2(volume, la * lb * lc + hd_dot(a, b) * lc +
                                                             hd_dot(b, c) * la + hd_dot(c, a) * lb);
    }
    return half_angles / (2 * M_PI);
}

static void choose_sides(oriented_mesh *mesh) {
    double spent = 0;
    int64_t votes = 0;
    for (shell *each = mesh->shells; each < mesh->shells + mesh->count; each++) {
        each->side = votes < 0 ? -1 : 1;
        if (each->area == 0 || spent > MAX_SOLID_ANGLES) continue;
        each->side = winding_number(mesh, each->largest) < INSIDE_OUT ? -1 : 1;
        votes += each->side;
        spent += mesh->count;
    }
}

bool hd_find_outward_sides(const double *points, const uint32_t *triangles, uint32_t count,
                           int8_t *outward) {
    oriented_mesh mesh = {points,
                          triangles,
                          count,
                          calloc(2 * (size_t)count + 1, sizeof *mesh.parents),
                          calloc((size_t)count + 1, 1),
                          calloc((size_t)count + 1, sizeof *mesh.shells)};
    for (uint32_t i = 0; mesh.parents && i < 2 * count; i++) mesh.parents[i] = i;
    bool done = mesh.parents && mesh.windings && mesh.shells && join_neighbours(&mesh);
    if (done) {
        survey_shells(&mesh, outward);
        choose_sides(&mesh);
        for (uint32_t i = 0; i < count; i++)
            if (outward[i]) outward[i] = (int8_t)(mesh.windings[i] * shell_of(&mesh, i)->side);
    }
    free(mesh.parents);
    free(mesh.windings);
    free(mesh.shells);
    return done;
}

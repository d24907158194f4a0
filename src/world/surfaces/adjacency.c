#include "world/surfaces/adjacency.h"

#include "base/sort.h"
#include "base/union_find.h"

// Where more triangles than this meet at an edge, they are paired so many at a time.
enum {
    MOST_RIVALS = 16
};

static void measure_triangles(const hd_adjacency *mesh) {
    const hd_soup *soup = mesh->soup;
    for (uint32_t i = 0; i < soup->triangle_count; i++) {
        hd_vector first = hd_corner_of(soup, i, 0);
        hd_vector doubled = hd_cross(hd_sub(hd_corner_of(soup, i, 1), first),
                                     hd_sub(hd_corner_of(soup, i, 2), first));
        hd_vector normal = hd_unit_or_zero(doubled);
        for (int axis = 0; axis < 3; axis++) mesh->normal[i][axis] = (float)hd_along(normal, axis);
        mesh->area[i] = (float)(hd_length(doubled) / 2);
    }
}

// Of several triangles on one edge, the flattest pairs are joined, and then the largest. So the
// fronts of two boxes that touch become one sheet, and the sides between them are left out of it.
static double fitness(const hd_adjacency *mesh, uint32_t a, uint32_t b) {
    double flatness = hd_dot(hd_normal_of(mesh, a / 3), hd_normal_of(mesh, b / 3));
    double size = sqrt(hd_min(mesh->area[a / 3], mesh->area[b / 3]));
    return round(4 * flatness) + size / (1 + size);
}

// Joins the best two of some half-edges along one edge, and says whether any could be.
static bool pair_best(const hd_adjacency *mesh, const hd_ranked *edges, uint32_t count) {
    uint32_t best[2] = {HD_NONE, HD_NONE};
    double most = -INFINITY;
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t k = 0; k < i; k++) {
            uint32_t a = edges[i].item, b = edges[k].item;
            if (mesh->twin[a] != HD_NONE || mesh->twin[b] != HD_NONE ||
                hd_edge_start(mesh->soup, a) == hd_edge_start(mesh->soup, b))
                continue;
            double fit = count > 2 ? fitness(mesh, a, b) : 0;
            if (fit <= most) continue;
            most = fit;
            best[0] = a;
            best[1] = b;
        }
    }
    if (best[0] == HD_NONE) return false;
    mesh->twin[best[0]] = best[1];
    mesh->twin[best[1]] = best[0];
    return true;
}

// Its lesser end, and then its greater.
static uint32_t rank_of_edge(const void *soup, uint32_t edge, int key) {
    uint32_t start = hd_edge_start(soup, edge), end = hd_edge_end(soup, edge);
    return key ? hd_maxu(start, end) : hd_minu(start, end);
}

static bool share_ends(const hd_soup *soup, uint32_t a, uint32_t b) {
    return rank_of_edge(soup, a, 0) == rank_of_edge(soup, b, 0) &&
           rank_of_edge(soup, a, 1) == rank_of_edge(soup, b, 1);
}

static void find_twins(const hd_adjacency *mesh, hd_ranked *edges, hd_ranked *spare) {
    const hd_soup *soup = mesh->soup;
    uint32_t count = 3 * soup->triangle_count;
    for (uint32_t i = 0; i < count; i++) {
        edges[i].item = i;
        mesh->twin[i] = HD_NONE;
    }
    hd_sort_by_keys(&(hd_sort_keys){rank_of_edge, soup, 2}, edges, count, spare);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        while (end < count && end - first < MOST_RIVALS &&
               share_ends(soup, edges[first].item, edges[end].item))
            end++;
        while (pair_best(mesh, edges + first, end - first)) continue;
    }
}

static void take_corners(const hd_soup *soup, uint32_t triangle, bool first, float box[2][3]) {
    for (int k = 0; k < 3; k++) {
        const float *point = soup->points[soup->triangles[triangle].corner[k]];
        for (int axis = 0; axis < 3; axis++) {
            box[0][axis] = first && k == 0 ? point[axis] : hd_minf(box[0][axis], point[axis]);
            box[1][axis] = first && k == 0 ? point[axis] : hd_maxf(box[1][axis], point[axis]);
        }
    }
}

// The root of its area, or about its width if it is long and thin: posts and rails hide little.
static float size_of_piece(double area, float box[2][3]) {
    double length = hd_length(hd_sub(hd_vector_of_floats(box[1]), hd_vector_of_floats(box[0])));
    return (float)hd_min(sqrt(area), area / hd_max(length, 1e-30));
}

static void find_pieces(const hd_adjacency *mesh, float (*boxes)[2][3]) {
    uint32_t count = mesh->soup->triangle_count;
    for (uint32_t edge = 0; edge < 3 * count; edge++) {
        if (mesh->twin[edge] < edge) hd_unite_sets(mesh->piece, edge / 3, mesh->twin[edge] / 3);
    }
    for (uint32_t i = 0; i < count; i++) {
        mesh->piece[i] = hd_find_set(mesh->piece, i);
        mesh->piece_size[mesh->piece[i]] += mesh->area[i];
        take_corners(mesh->soup, i, mesh->piece[i] == i, boxes[mesh->piece[i]]);
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t first = mesh->piece[i];
        mesh->piece_size[i] =
            first == i ? size_of_piece(mesh->piece_size[i], boxes[i]) : mesh->piece_size[first];
    }
}

hd_status hd_find_adjacency(const hd_allocator *allocator, const hd_soup *soup,
                            hd_adjacency *mesh) {
    size_t count = soup->triangle_count;
    *mesh = (hd_adjacency){.soup = soup,
                           .twin = HD_NEW(allocator, uint32_t, 3 * count),
                           .normal = hd_allocate(allocator, count, sizeof *mesh->normal),
                           .area = HD_NEW(allocator, float, count),
                           .piece = hd_union_find_create(allocator, soup->triangle_count),
                           .piece_size = HD_NEW_ZEROED(allocator, float, count)};
    hd_ranked *edges = HD_NEW(allocator, hd_ranked, 6 * count);
    bool whole =
        edges && mesh->twin && mesh->normal && mesh->area && mesh->piece && mesh->piece_size;
    if (whole) {
        measure_triangles(mesh);
        find_twins(mesh, edges, edges + 3 * count);
        find_pieces(mesh, (void *)edges); // which has done its work, and is twice as large
    }
    hd_release(allocator, edges);
    return whole ? HD_OK : HD_ERROR_MEMORY;
}

void hd_adjacency_release(const hd_allocator *allocator, hd_adjacency *mesh) {
    hd_release(allocator, mesh->twin);
    hd_release(allocator, mesh->normal);
    hd_release(allocator, mesh->area);
    hd_release(allocator, mesh->piece);
    hd_release(allocator, mesh->piece_size);
}

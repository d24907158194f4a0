#include "world/surfaces/surface.h"

#include "base/archive/checksum.h"
#include "base/atomic.h"
#include "world/space.h"
#include "world/surfaces/packing.h"

static uint64_t checksum_of(const hd_soup *soup) {
    const double numbers[] = {soup->origin[0], soup->origin[1], soup->origin[2], soup->rounding};
    uint64_t sum = hd_checksum((const uint8_t *)numbers, sizeof numbers, 0);
    sum = hd_checksum((const uint8_t *)soup->points, soup->point_count * sizeof *soup->points, sum);
    return hd_checksum((const uint8_t *)soup->triangles,
                       soup->triangle_count * sizeof *soup->triangles, sum);
}

static hd_status lay_out(const hd_allocator *allocator, const hd_clustering *cut,
                         hd_stored_surface *surface) {
    hd_cluster_leaf *leaves = HD_NEW(allocator, hd_cluster_leaf, cut->ends.count);
    hd_status status = leaves ? hd_pack_clusters(allocator, cut, surface, leaves) : HD_ERROR_MEMORY;
    if (status == HD_OK) status = hd_build_cluster_tree(allocator, leaves, surface);
    hd_release(allocator, leaves);
    return status;
}

hd_status hd_surface_from_soup(const hd_allocator *allocator, hd_soup *soup,
                               hd_stored_surface **surface) {
    *surface = NULL;
    HD_TRY(hd_soup_weld(allocator, soup));
    if (soup->triangle_count == 0) return HD_OK;
    hd_stored_surface *made = HD_NEW(allocator, hd_stored_surface, 1);
    if (!made) return HD_ERROR_MEMORY;
    *made = (hd_stored_surface){.origin = {soup->origin[0], soup->origin[1], soup->origin[2]},
                                .rounding = soup->rounding,
                                .scale = soup->scale,
                                .checksum = checksum_of(soup),
                                .model = HD_NO_MODEL,
                                .holder_count = 1};
    hd_adjacency mesh;
    hd_clustering cut = {0};
    hd_status status = hd_find_adjacency(allocator, soup, &mesh);
    if (status == HD_OK) status = hd_find_clusters(allocator, &mesh, &cut);
    if (status == HD_OK) status = lay_out(allocator, &cut, made);
    hd_clustering_release(allocator, &cut);
    hd_adjacency_release(allocator, &mesh);
    if (status == HD_OK) {
        *surface = made;
    } else {
        hd_surface_let_go(allocator, made);
    }
    return status;
}

hd_status hd_surface_create(const hd_allocator *allocator, hd_up up, const hd_surface_desc *parts,
                            uint32_t count, float scale, hd_stored_surface **surface) {
    *surface = NULL;
    if (count == 0) return HD_OK;
    hd_soup soup = {.scale = scale};
    hd_status status = hd_soup_read(allocator, up, parts, count, &soup);
    if (status == HD_OK) status = hd_surface_from_soup(allocator, &soup, surface);
    hd_soup_release(allocator, &soup);
    return status;
}

// Counting its holders is no change that a reader could see.
void hd_surface_hold(const hd_stored_surface *surface) {
    hd_atomic_add((uint32_t *)&surface->holder_count, 1);
}

void hd_surface_let_go(const hd_allocator *allocator, const hd_stored_surface *surface) {
    if (!surface || hd_atomic_add((uint32_t *)&surface->holder_count, UINT32_MAX) > 1) return;
    hd_release(allocator, surface->nodes);
    hd_release(allocator, surface->clusters);
    hd_release(allocator, (void *)surface);
}

size_t hd_surface_bytes(const hd_stored_surface *surface) {
    if (!surface) return 0;
    return hd_block_size(surface) + hd_block_size(surface->nodes) +
           hd_block_size(surface->clusters);
}

hd_placed_surface hd_surface_place(const hd_stored_surface *surface,
                                   const hd_transform *transform) {
    static const hd_transform in_place = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    hd_placed_surface placed = {surface, transform ? *transform : in_place};
    double origin[3];
    hd_transform_point(&placed.placement, surface->origin, origin);
    for (int axis = 0; axis < 3; axis++) placed.placement.rows[axis][3] = origin[axis];
    return placed;
}

double hd_scale_of_areas(const hd_transform *transform) {
    const double(*rows)[4] = transform->rows;
    double most = 0;
    for (int axis = 0; axis < 3; axis++) {
        hd_vector a = {rows[0][axis], rows[1][axis], rows[2][axis]};
        hd_vector b = {rows[0][(axis + 1) % 3], rows[1][(axis + 1) % 3], rows[2][(axis + 1) % 3]};
        most = hd_max(most, hd_dot(hd_cross(a, b), hd_cross(a, b)));
    }
    return sqrt(sqrt(most));
}

int hd_handedness(const hd_transform *transform) {
    hd_vector columns[3];
    double lengths = 1;
    for (int k = 0; k < 3; k++) {
        columns[k] =
            (hd_vector){transform->rows[0][k], transform->rows[1][k], transform->rows[2][k]};
        lengths *= hd_dot(columns[k], columns[k]);
    }
    double volume = hd_dot(columns[0], hd_cross(columns[1], columns[2]));
    if (!(volume * volume > 1e-12 * lengths)) return 0;
    return volume > 0 ? 1 : -1;
}

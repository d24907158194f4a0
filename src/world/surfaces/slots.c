#include "world/surfaces/slots.h"

#include "base/scalar.h"

#include <string.h>

static hd_status hold(const hd_allocator *allocator, hd_slot_surfaces *surfaces,
                      const hd_stored_surface *surface) {
    if (surface->model != HD_NO_MODEL && !surface->may_outlive_model) return HD_OK;
    for (uint32_t i = 0; surface->has_instances && i < surfaces->held.count; i++) {
        if (surfaces->held.items[i] == surface) return HD_OK;
    }
    HD_TRY(HD_APPEND(allocator, surfaces->held, surface));
    hd_surface_hold(surface);
    return HD_OK;
}

hd_status hd_slot_surfaces_reserve(const hd_allocator *allocator, uint32_t slot_count,
                                   uint32_t count, hd_slot_surfaces *surfaces) {
    surfaces->placed = HD_NEW(allocator, hd_placed_surface, count);
    surfaces->index_of = HD_NEW(allocator, uint32_t, slot_count);
    surfaces->piece_size = HD_NEW_ZEROED(allocator, float, (size_t)slot_count + HD_WIDTH);
    if (!surfaces->placed || !surfaces->index_of || !surfaces->piece_size) return HD_ERROR_MEMORY;
    memset(surfaces->index_of, 0xFF, slot_count * sizeof *surfaces->index_of);
    return HD_OK;
}

hd_status hd_slot_surfaces_add(const hd_allocator *allocator, hd_slot_surfaces *surfaces,
                               uint32_t slot, const hd_placed_surface *placed) {
    HD_TRY(hold(allocator, surfaces, placed->surface));
    surfaces->index_of[slot] = surfaces->count;
    surfaces->placed[surfaces->count++] = *placed;
    double size = placed->surface->piece_size * hd_scale_of_areas(&placed->placement);
    surfaces->piece_size[slot] = (float)hd_min(size, HD_MAX_COORDINATE);
    return HD_OK;
}

void hd_slot_surfaces_measure(const hd_slot_surfaces *surfaces, hd_wide_tree *tree) {
    for (hd_node *node = tree->nodes; node < tree->nodes + tree->node_count; node++) {
        node->piece_size = 0;
        if (!surfaces->piece_size) continue;
        for (uint32_t slot = node->edge[0]; slot < node->edge[node->count]; slot++)
            node->piece_size = hd_maxf(node->piece_size, surfaces->piece_size[slot]);
    }
}

size_t hd_slot_surfaces_bytes(const hd_slot_surfaces *surfaces) {
    size_t bytes = hd_block_size(surfaces->placed) + hd_block_size(surfaces->index_of) +
                   hd_block_size(surfaces->piece_size) +
                   hd_block_size((const void *)surfaces->held.items) +
                   hd_assemblies_bytes(&surfaces->assemblies);
    for (uint32_t i = 0; i < surfaces->held.count; i++) {
        const hd_stored_surface *surface = surfaces->held.items[i];
        if (surface->model == HD_NO_MODEL) bytes += hd_surface_bytes(surface);
    }
    return bytes;
}

void hd_slot_surfaces_release(const hd_allocator *allocator, hd_slot_surfaces *surfaces) {
    for (uint32_t i = 0; i < surfaces->held.count; i++)
        hd_surface_let_go(allocator, surfaces->held.items[i]);
    hd_release(allocator, (void *)surfaces->held.items);
    hd_assemblies_release(allocator, &surfaces->assemblies);
    hd_release(allocator, surfaces->placed);
    hd_release(allocator, surfaces->index_of);
    hd_release(allocator, surfaces->piece_size);
}

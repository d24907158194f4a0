#include "cull/queries/record.h"

#include "base/memory.h"

enum {
    // 8 MB, of which a usual frame touches under one. A frame that needs more skips snapshots.
    ROOM_WORDS = 2 << 20,
    // The log2 of the most snapshots for each doubling of depth: over bare terrain, and one more
    // among brushes. More hide what is closer behind an occluder, and each costs a copy of the
    // horizon.
    SNAPSHOT_BITS = 3
};

hd_cull_record *hd_record_create(const hd_allocator *allocator) {
    hd_cull_record *record = HD_NEW(allocator, hd_cull_record, 1);
    if (!record) return NULL;
    record->eye_count = 0;
    record->room = HD_NEW(allocator, uint32_t, ROOM_WORDS);
    record->cells = HD_NEW(allocator, int16_t, (size_t)2 * HD_VIEW_CELLS);
    if (record->room && record->cells) return record;
    hd_record_destroy(allocator, record);
    return NULL;
}

void hd_record_destroy(const hd_allocator *allocator, hd_cull_record *record) {
    if (!record) return;
    hd_release(allocator, record->room);
    hd_release(allocator, record->cells);
    hd_release(allocator, record);
}

void hd_record_cull(hd_cull_record *record, const hd_world *world, uint32_t eye_count,
                    bool has_movers) {
    record->eye_count = eye_count;
    record->revision = world->revision;
    record->has_movers = has_movers;
    if (has_movers) record->mover_revision = world->movers.revision;
    for (uint32_t i = 0; i < eye_count; i++) {
        hd_eye_record *eye = &record->eyes[i];
        eye->room_size = ROOM_WORDS / eye_count;
        eye->room = record->room + (size_t)i * eye->room_size;
        eye->cells = record->cells + (size_t)i * HD_VIEW_CELLS;
    }
}

static void store_plane(hd_plane plane, float to[4]) {
    for (int axis = 0; axis < 3; axis++) to[axis] = (float)hd_along(plane.normal, axis);
    to[3] = (float)hd_clamp(-plane.offset, -HD_UNBOUNDED, HD_UNBOUNDED);
}

void hd_record_sectors(hd_eye_record *eye, const hd_frustum *frustum, const hd_tuning *tuning,
                       const hd_sector *sectors, uint32_t count) {
    // The narrowest sector still has its exact beams to keep.
    const uint32_t least_room = eye->room_size / 8 / HD_MAX_SECTORS;
    const uint32_t bits = SNAPSHOT_BITS + (uint32_t)tuning->brushes;
    uint32_t columns = 0;
    for (uint32_t i = 0; i < count; i++) columns += sectors[i].columns;
    uint32_t per_column = (eye->room_size - count * least_room) / hd_maxu(columns, 1);

    eye->frustum = *frustum;
    for (uint32_t i = 0; i < frustum->plane_count; i++)
        store_plane(hd_plane_flipped(frustum->planes[i]), eye->planes[i]);
    store_plane((hd_plane){frustum->forward, frustum->fringe_depth}, eye->fringe_end);
    for (int i = 0; i < 4; i++)
        store_plane((hd_plane){frustum->sector_sides[i], 0}, eye->sector_sides[i]);
    eye->sector_count = count;
    uint32_t *room = eye->room;
    for (uint32_t i = 0; i < count; i++) {
        hd_sector_record *record = &eye->sectors[i];
        record->sector = sectors[i];
        record->room = room;
        record->surfaces =
            (hd_depth_buffer){.cells = eye->cells + (size_t)i * hd_cells_per_sector(count)};
        record->room_size = least_room + per_column * sectors[i].columns;
        record->layer_step = 1U << (hd_maxu(tuning->layer_bits, bits) - bits);
        record->used = record->beam_count = record->snapshot_count = record->layers_known = 0;
        room += record->room_size;
    }
}

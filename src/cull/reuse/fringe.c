#include "cull/reuse/fringe.h"

#include "cull/reuse/region.h"

// The part of the frustum that lies outside one side of the sectors.
static hd_volume wedge_beside(const hd_frustum *frustum, int side) {
    hd_volume wedge = {.count = 0};
    hd_volume_cut(&wedge, (hd_plane){hd_scale(frustum->sector_sides[side], -1), 0});
    hd_volume_cut(&wedge, hd_plane_flipped((hd_plane){frustum->forward, frustum->fringe_depth}));
    for (uint32_t i = 0; i < HD_FAR_PLANE; i++) hd_volume_cut(&wedge, frustum->planes[i]);
    return wedge;
}

static bool is_in_fringe(const hd_frustum *frustum, const hd_box *bounds) {
    hd_box box = hd_box_from_eye(frustum, bounds);
    return hd_box_in_fringe(frustum, &box) && !hd_frustum_excludes(frustum, &box);
}

static void mark_movers(const hd_frustum *frustum, const hd_movers *movers, uint64_t *marks) {
    hd_mover_walk walk;
    hd_start_mover_walk(&walk, movers);
    for (const hd_mover_branch *branch; (branch = hd_next_mover_branch(&walk));) {
        if (!is_in_fringe(frustum, &branch->bounds)) continue;
        uint32_t place = hd_open_mover_branch(&walk, branch);
        for (; place != HD_NO_MOVER; place = movers->next[place]) {
            if (is_in_fringe(frustum, &movers->items[place].bounds)) hd_set_bit(marks, place, true);
        }
    }
}

void hd_mark_fringe(const hd_kernel *kernel, const hd_frame *frame, hd_worker *worker) {
    const hd_frustum *frustum = &frame->frustum;
    if (frustum->fringe_depth == 0) return;
    // With no map of receivers, the search for casters finds all that is in a volume.
    const hd_tuning *tuning = &frame->tuning;
    hd_slice slice = {.eye = {frustum->eye[0], frustum->eye[1], frustum->eye[2]},
                      .stray_metres = tuning->terrain_error_metres,
                      .stray_radians = tuning->terrain_error_radians,
                      .lod_distance = tuning->terrain_lod_distance};
    // Shadows may fall on any of the ground that it finds.
    const hd_caster_search search = {.world = frame->world,
                                     .slice = &slice,
                                     .rules = &frame->rules,
                                     .without_movers = true,
                                     .every_part = true};
    for (int side = 0; side < 4 && !tuning->movers_only; side++) {
        slice.swept = wedge_beside(frustum, side);
        kernel->mark_casters(&search, worker);
    }
    if (tuning->with_movers) mark_movers(frustum, &frame->world->movers, worker->mover_marks);
}

// Single boxes of a tree, in doubles, for the work that is not done eight at a time.
#ifndef HD_CULL_TILE_BOXES_H
#define HD_CULL_TILE_BOXES_H

#include "cull/rules.h"
#include "world/world.h"

// One lane's box, in world space.
static inline hd_box hd_lane_box(const double origin[3], const hd_grid *grid, const hd_boxes *boxes,
                                 uint32_t lane) {
    hd_box box;
    for (int i = 0; i < 3; i++) {
        double low = origin[i] + grid->low[i], step = grid->step[i];
        box.min[i] = low + boxes->corner[0][i][lane] * step;
        box.max[i] = low + boxes->corner[1][i][lane] * step;
    }
    return box;
}

// Whether the rules let the brushes in one lane of a packet hide anything.
static inline bool hd_lane_may_cast(const hd_rules *rules, const hd_tile *tile,
                                    const hd_packet *packet, uint32_t lane) {
    uint32_t slot = packet->first + lane;
    if (!rules->any || tile->ids[slot] == HD_NO_ID) return true;
    hd_box box = hd_lane_box(tile->origin, &tile->tree.grid, &packet->boxes, lane);
    return hd_rules_surely_list(rules, tile->kinds ? tile->kinds[slot] : 0, &box);
}

static inline bool hd_mover_may_cast(const hd_rules *rules, const hd_stored_mover *mover) {
    if (!mover->casting || !mover->enabled) return false;
    return !rules->any || mover->id == HD_NO_ID ||
           hd_rules_surely_list(rules, mover->kind, &mover->bounds);
}

#endif

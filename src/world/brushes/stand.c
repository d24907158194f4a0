#include "world/brushes/stand.h"

#include "world/space.h"
#include "world/tile.h"

#include <cglm/util.h>

// A fence in an open wood gives the tile this part of its own cover. A greater part would let
// chance clusters do so too.
static const double fence_part = 0.05;

// Over some trunks: their count, their sizes, and the area of the ground that they stand on.
typedef struct sums {
    double count, width, height, area;
} sums;

static sums sum_up(const hd_trunk *trunks, uint32_t count) {
    float west = INFINITY, east = -INFINITY, south = INFINITY, north = -INFINITY;
    float radii = 0, heights = 0;
    uint32_t found = 0;
    for (const hd_trunk *trunk = trunks; trunk < trunks + count; trunk++) {
        if (!(trunk->radius > 0)) continue;
        west = glm_min(west, trunk->x - trunk->radius);
        east = glm_max(east, trunk->x + trunk->radius);
        south = glm_min(south, trunk->y - trunk->radius);
        north = glm_max(north, trunk->y + trunk->radius);
        radii += trunk->radius;
        heights += trunk->top - trunk->bottom;
        found++;
    }
    return (sums){found, 2 * radii, heights, found ? (east - west) * (north - south) : 0};
}

hd_stand hd_stand_of(const hd_wide_tree *tree, const hd_trunk *trunks) {
    sums all = {0};
    double thickest = 0;
    for (const hd_packet *packet = tree->packets; packet < tree->packets + tree->packet_count;
         packet++) {
        sums own = sum_up(trunks + packet->first, packet->count);
        if (!(own.area > 0)) continue;
        all = (sums){all.count + own.count, all.width + own.width, all.height + own.height,
                     all.area + own.area};
        // One trunk alone fills its own box, and is no fence.
        if (own.count > 2) thickest = hd_max(own.width / own.area, thickest);
    }
    if (all.count == 0) return (hd_stand){0};
    double cover = hd_max(all.width / all.area, fence_part * thickest);
    return (hd_stand){(float)(all.height / all.count), (float)hd_min(cover, 1)};
}

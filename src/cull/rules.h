// The rules that leave an object out of a list although it may be seen: layers, draw distances
// and the smallest screen size.
#ifndef HD_CULL_RULES_H
#define HD_CULL_RULES_H

#include "cull/frustum.h"
#include "world/tile.h"

#include <hulldown/view.h>

typedef struct hd_rules {
    bool any;             // false if they leave nothing out
    const hd_kind *kinds; // the view's copy
    uint32_t kind_count;
    uint32_t layer_mask;
    double eye[3];     // in world space; between the eyes of a stereo pair
    double forward[3]; // the direction of every line of sight, if orthographic
    bool orthographic;
    // The shortest diagonal that is listed: in metres if orthographic, or else at a distance of 1.
    double least_diagonal;
} hd_rules;

// A `layer_mask` of zero means all.
static inline bool hd_kind_on_layers(const hd_kind *kind, uint32_t layer_mask) {
    return kind->layers == 0 || layer_mask == 0 || (kind->layers & layer_mask) != 0;
}

hd_status hd_check_rules(const hd_view_desc *desc, hd_error *error);

// `desc->kinds` must outlive the result. `other` is the second eye, or the first again.
hd_rules hd_rules_of(const hd_view_desc *desc, const hd_frustum *frustum, const hd_frustum *other);

// Whether an object is listed with room to spare, so that no rounding can leave it out. Only such
// an object is sure to be drawn, and only such an object may hide others. `bounds` is in world
// space.
bool hd_rules_surely_list(const hd_rules *rules, uint16_t kind, const hd_box *bounds);

// Whether layers and draw distances leave out every object of a tile, with the same room to spare,
// and it has no free brush. Its tree then needs no walk.
bool hd_rules_surely_omit(const hd_rules *rules, const hd_tile *tile);

#endif

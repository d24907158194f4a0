// The rules that leave an object out of a list although it may be seen: layers, draw distances
// and the smallest screen size.
#ifndef HD_CULL_RULES_H
#define HD_CULL_RULES_H

#include "cull/frustum.h"
#include "world/world.h"

#include <hulldown/view.h>

// Farther than anything can be, and still a float when it is squared.
#define HD_ANY_RANGE 1e18F

// More than the rounding of a squared distance or size, and less than an hd_draw_range spares.
#define HD_LENIENCE (1 + 0x1p-18F)

typedef struct hd_rules {
    bool any;             // false if they leave nothing out
    const hd_kind *kinds; // the view's copy
    uint32_t kind_count;
    uint32_t layer_mask;
    double eye[3];     // in world space; between the eyes of a stereo pair
    float radius;      // they list what they would from any eye this near to `eye`
    double forward[3]; // the direction of every line of sight, if orthographic
    bool orthographic;
    double height;            // of the view: in metres if orthographic, or else at a depth of 1
    hd_culling least_culling; // that of the kind that is culled least
    // The shortest diagonal that is listed: in metres if orthographic, or else at a distance of 1.
    double least_diagonal;
    float size_limit; // the same, less some room to spare
} hd_rules;

// A `layer_mask` of zero means all.
static inline bool hd_kind_on_layers(const hd_kind *kind, uint32_t layer_mask) {
    return kind->layers == 0 || layer_mask == 0 || (kind->layers & layer_mask) != 0;
}

static inline hd_culling hd_culling_of(const hd_rules *rules, uint32_t kind) {
    return kind < rules->kind_count ? rules->kinds[kind].culling : HD_CULL_FULLY;
}

hd_status hd_check_rules(const hd_view_desc *desc, hd_error *error);

// `desc->kinds` must outlive the result. `other` is the second eye, or the first again.
hd_rules hd_rules_of(const hd_view_desc *desc, const hd_frustum *frustum, const hd_frustum *other);

// The rules of `desc`, counted from wherever `origin` counts.
hd_rules hd_rules_from(const hd_view_desc *desc, const hd_rules *origin);

// Whether a cull under the rules `wide` marks all that `rules` list, and hides with nothing that
// they leave out. Both are of the same settings.
bool hd_rules_cover(const hd_rules *wide, const hd_rules *rules);

// That of the kind in a tree that is culled least.
hd_culling hd_least_culling_in(const hd_rules *rules, const hd_object_tree *objects);

// Just the place and the direction that a list is ordered by, for one eye or two.
static inline hd_rules hd_viewer_of(const hd_frustum *eyes, uint32_t count) {
    return hd_rules_of(&(hd_view_desc){0}, &eyes[0], &eyes[count - 1]);
}

// Whether an object is listed with room to spare, so that no rounding and no eye can leave it out.
// Only such an object is sure to be drawn, and only such an object may hide others. `bounds` is in
// world space.
bool hd_rules_surely_list(const hd_rules *rules, uint16_t kind, const hd_box *bounds);

// How far off some objects are drawn, in metres, with the same room to spare. Either is negative if
// there is no such distance.
typedef struct hd_draw_range {
    float sure;     // all are listed within this
    float possible; // none is listed beyond this
} hd_draw_range;

// By layers and draw distance. HD_MIXED_KINDS stands for any kind at all.
float hd_possible_range_of_kind(const hd_rules *rules, uint32_t kind);

// By screen size, for objects whose boxes have no longer a diagonal.
static inline float hd_possible_range_of_size(const hd_rules *rules, float diagonal) {
    if (rules->orthographic) return diagonal >= rules->size_limit ? HD_ANY_RANGE : -1;
    return rules->size_limit > 0
               ? hd_minf(diagonal / rules->size_limit + rules->radius, HD_ANY_RANGE)
               : HD_ANY_RANGE;
}

// By all the rules, and the spheres of proxies. Free brushes count as drawn at any distance.
hd_draw_range hd_range_of_tree(const hd_rules *rules, const hd_object_tree *objects);

static inline bool hd_rules_apply_to(const hd_rules *rules, const hd_object_tree *objects) {
    return rules->any || objects->proxy_switches.runs;
}

// Whether the rules let the brushes in one lane of a packet hide anything.
static inline bool hd_lane_may_cast(const hd_rules *rules, const hd_object_tree *objects,
                                    const hd_packet *packet, uint32_t lane) {
    uint32_t slot = packet->first + lane;
    if (objects->proxy_switches.runs &&
        !hd_slot_is_shown(&objects->proxy_switches, slot, rules->eye, -rules->radius))
        return false;
    if (!rules->any || objects->ids[slot] == HD_NO_ID) return true;
    hd_box box = hd_lane_bounds(objects, &packet->boxes, lane);
    return hd_rules_surely_list(rules, hd_slot_kind(objects, slot), &box);
}

static inline bool hd_mover_may_cast(const hd_rules *rules, const hd_stored_mover *mover) {
    if (!mover->casting || !mover->enabled) return false;
    return !rules->any || mover->id == HD_NO_ID ||
           hd_rules_surely_list(rules, mover->kind, &mover->bounds);
}

#endif

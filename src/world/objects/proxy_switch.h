// Proxy switches: where the members of a group give way to the proxy that stands in for them.
//
// Nothing links a member to its proxy. Each holds a copy of one sphere, and one test of the eye
// against it shows exactly one of them, whichever trees and tiles they are in. Members stand
// together, so a tree keeps its spheres by runs of slots.
#ifndef HD_WORLD_OBJECTS_PROXY_SWITCH_H
#define HD_WORLD_OBJECTS_PROXY_SWITCH_H

#include "tree/wide.h"

#include <hulldown/shapes.h>

// In world space. A radius of zero is none.
typedef struct hd_proxy_switch {
    hd_sphere within, beyond;
} hd_proxy_switch;

typedef struct hd_proxy_switch_run {
    hd_proxy_switch spheres;
    uint32_t end; // it starts where the run before it ends
} hd_proxy_switch_run;

// All zero if no object in the tree is a member or a proxy.
typedef struct hd_proxy_switches {
    hd_proxy_switch_run *runs; // they cover every slot
    uint32_t count;
    float reach; // no object is shown farther than this from its box; may be infinite
} hd_proxy_switches;

// Makes the runs from one proxy switch for each slot.
hd_status hd_proxy_switches_create(const hd_allocator *allocator, const hd_proxy_switch *by_slot,
                                   uint32_t slot_count, hd_proxy_switches *proxy_switches);

// Works out `reach`, for a tree whose floats count from `origin`.
void hd_proxy_switches_measure(hd_proxy_switches *proxy_switches, const hd_wide_tree *tree,
                               const double origin[3]);

hd_proxy_switch hd_proxy_switch_of_slot(const hd_proxy_switches *proxy_switches, uint32_t slot);

// With a `leeway` above zero: whether it may be shown from an eye within so many metres. With one
// below: whether it is from all of those.
bool hd_slot_is_shown(const hd_proxy_switches *proxy_switches, uint32_t slot, const double eye[3],
                      double leeway);

// Clears the bits, in a set by slot, of the objects that are not shown.
void hd_clear_unshown(const hd_proxy_switches *proxy_switches, const double eye[3], double leeway,
                      uint64_t *bits);

#endif

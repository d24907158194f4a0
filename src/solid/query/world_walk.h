// What a probe passes through in a world, nearest first. Of the queries, this alone knows how the
// world's trees are laid out. A visitor may shorten the probe's reach, which ends a walk sooner.
#ifndef HD_SOLID_QUERY_WORLD_WALK_H
#define HD_SOLID_QUERY_WORLD_WALK_H

#include "solid/query/probe.h"
#include "world/world.h"

typedef void hd_slot_visitor(void *context, const hd_object_tree *objects, const hd_packet *packet,
                             uint32_t slot);

// With `occluders_only`, it skips the nodes that have no brush, trunk or surface below them.
void hd_walk_slots(const hd_world *world, const hd_probe *probe, bool occluders_only,
                   hd_slot_visitor *visit, void *context);

#endif

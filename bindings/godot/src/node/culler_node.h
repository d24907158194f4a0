// HulldownCuller3D: the node's life, its settings, and what it reports.
#pragma once

#include "frame/culler.h"

#define NODE_CLASS "HulldownCuller3D"

typedef enum property {
    PROPERTY_ENABLED,
    PROPERTY_CULL_INSTANCES,
    PROPERTY_FROZEN,
    PROPERTY_TERRAIN,
    PROPERTY_TERRAIN_IMAGE,
    PROPERTY_TERRAIN_BOUNDS,
    PROPERTY_TERRAIN_LAYERS,
    PROPERTY_TERRAIN_MARGIN,
    PROPERTY_TERRAIN_LOD_DISTANCE,
    PROPERTY_COUNT,
} property;

typedef struct culler_node {
    gd_object object;
    gd_variant values[PROPERTY_COUNT];
    settings settings; ///< The same values, as C has them.
    culler *culler;    ///< Null until it has a world to itself and something to do.
    uint64_t world;    ///< Zero while it is in none.
    const char *warned;
} culler_node;

culler_node *culler_node_create(gd_object object);
void culler_node_destroy(culler_node *n);
void culler_node_notify(culler_node *n, int32_t what);
void culler_node_set(culler_node *n, property which, const gd_variant *value);

/// Whether another node has charge of this one's world.
bool culler_node_has_rival(const culler_node *n);

/// The sum of the counts of every node.
counts culler_node_totals(void);

// In reports.c. Each is a method of the class, and takes its one argument or null.
gd_variant report_is_building(culler_node *n, const gd_variant *argument);
gd_variant report_is_hidden(culler_node *n, const gd_variant *argument);
gd_variant report_status(culler_node *n, const gd_variant *argument);
gd_variant report_counts(culler_node *n, const gd_variant *argument);
gd_variant report_left_alone(culler_node *n, const gd_variant *argument);

/// Appends the editor's warnings to a PackedStringArray.
void report_warnings(culler_node *n, gd_packed *warnings);

/// Adds the counts to the debugger's monitors, or removes them.
void report_to_monitors(bool on);

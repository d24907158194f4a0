// Keeps the library's world in step with the scene.
//
// The world holds only what hides. A node that has stood still since the last build is a static
// object. One that has moved or come since is a mover, if the world has its models. Anything else
// hides nothing until the next build.
#pragma once

#include "frame/build.h"
#include "frame/eyes.h"
#include "scene/terrain.h"

#include <hulldown/mover.h>

/// Which of a node's parts are switched on: those drawn at every error from `least` to `most`.
typedef struct selection {
    float least, most;
} selection;

/// A node as the world has it.
typedef struct seat {
    form *form; ///< Null if it has nothing to hide with.
    selection selected;
    enum {
        SEAT_WAITING,
        SEAT_FIXED,
        SEAT_MOVING
    } how;
    uint32_t first_id; ///< Of its objects, if it is fixed.
    hd_mover *movers;  ///< One for each part, if it is moving.
    gd_transform transform;
} seat;

typedef struct eye_view {
    hd_view *view;
    terrain_use use;
} eye_view;

typedef struct occluders {
    build *current, *coming;
    uint64_t generation; ///< Counts the worlds that have been `current`.
    LIST(seat) seats;    ///< Beside the scene's nodes.
    /// Beside `seats`: the layers for which each is known to be selected as it should be, wherever
    /// the eye is.
    index_list settled_layers;
    LIST(eye_view) views;
    double offset[3]; ///< Where the world's origin now lies in the game's coordinates.
    bool has_terrain; ///< The world's terrain is the one that is drawn.
    bool is_outdated; ///< A new build would hide more, or cost less.
    uint32_t churn;   ///< Seats that have changed since the build.
    uint32_t outdated_frames, earliest_frame;
    int64_t earliest_time; ///< For the next build.
    hd_error error;        ///< The last failure.
} occluders;

/// Takes over a build that has ended, follows the origin and the terrain, and starts a build if one
/// is due. Call it before the scene's changes are passed on.
void occluders_follow(occluders *o, scene *s, const terrain *t);

/// Passes on a change of the scene's.
void occluders_follow_node(occluders *o, scene *s, uint32_t slot);

/// Switches on just what the renderer is sure to draw of some nodes for this eye. True if that
/// changed anything.
bool occluders_select(occluders *o, const scene *s, const eye *e, const index_list *slots);

/// Culls for one of the frame's eyes. Null on failure. Pass the list's ids to occluders_slot().
const hd_view *occluders_cull(occluders *o, const eye *e, uint32_t eye_index, const terrain *t,
                              hd_visible *visible);

uint32_t occluders_slot(const occluders *o, uint32_t id);

void occluders_free(occluders *o, scene *s);

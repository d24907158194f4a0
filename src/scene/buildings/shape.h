// Decides from a building's tags how high it reaches, and how much of it is surely solid.
//
//          /\     <- top
//         /  \                  The bounds hold all that may be drawn.
//        |----|   <- solid top, at the eaves
//        |####|                 The brushes fill only the walls.
//        |----|   <- bottom
//
//     -----------    the lowest ground under the footprint, from which all these count
#ifndef HD_SCENE_BUILDING_SHAPE_H
#define HD_SCENE_BUILDING_SHAPE_H

#include "scene/buildings/tags.h"

// Why a building gets no brush.
typedef enum openness {
    SOLID,
    NO_HEIGHT, // Nothing usable gave its height.
    NO_WALLS,  // A roof on posts, a greenhouse, a ruin or the like.
    UNDERGROUND,
    RAISED,        // It may have air under it, and does not say how much.
    UNKNOWN_EAVES, // Its roof is not flat, and nothing says where that begins.
    HAS_PARTS,     // Its parts have the true shape, and its outline is only their shadow.
    HAS_PASSAGE,   // A way runs through it.
    CUT_OFF,       // The file lacks some of its corners.
    NOT_BUILDING,  // It is some other area of OpenStreetMap's, such as a wood.
    OPENNESS_COUNT
} openness;

// A length that waits for its layer's unit: metres + in_unit * that unit.
typedef struct tagged_length {
    double metres, in_unit;
} tagged_length;

typedef struct building_tags {
    tagged_length height, min_height, roof_height, eave_height; // NaN where absent.
    double levels, min_level, roof_levels;                      // The same.
    bool pitched;                       // Its roof has a shape other than flat.
    bool bad_top, bad_bottom, bad_roof; // A tag is there and cannot be read.
    bool bottom_is_ambiguous;           // One field may be either min_height or min_level.
    bool is_part;
    openness open;
} building_tags;

// In metres.
typedef struct building_shape {
    double bottom, top, solid_bottom, solid_top;
    bool from_levels, used_unit;
    openness open;
} building_shape;

building_tags hd_interpret_tags(const tag_value tags[TAG_COUNT]);

// `unit` is the metres in each unit of the lengths that name none.
building_shape hd_building_shape(const building_tags *tags, double unit);

#endif

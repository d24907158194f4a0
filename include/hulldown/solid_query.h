/// @file
/// Rays, moving bodies and what they hit: the terms of queries on a world and on a solid.
#ifndef HULLDOWN_SOLID_QUERY_H
#define HULLDOWN_SOLID_QUERY_H

#include "objects.h"

HD_BEGIN_DECLARATIONS

#define HD_MAX_SLIDE_CONTACTS 8 ///< The most surfaces that one slide is turned by.

/// A half line, or a part of one.
typedef struct hd_ray {
    double origin[3];    ///< Where it starts.
    double direction[3]; ///< Of any length but zero.
    double length;       ///< How far it reaches, in metres. Zero means no limit.
} hd_ray;

/// An axis-aligned box, grown by a radius. With `radius` alone it is a sphere, with `half_size`
/// alone a box, and with `radius` and one `half_size` a capsule.
typedef struct hd_body {
    double centre[3];    ///< Where it starts.
    double half_size[3]; ///< From the centre to the box's faces. Zero or more.
    double radius;       ///< Zero or more.
} hd_body;

/// What kind of thing was hit.
typedef enum hd_surface {
    HD_SURFACE_NONE = 0, ///< Nothing: the way is clear.
    HD_SURFACE_TERRAIN,  ///< A world's terrain, from above or below.
    HD_SURFACE_BRUSH,    ///< A brush in a world: free, on an object, or a trunk.
    HD_SURFACE_POLYGON,  ///< A polygon of a solid.
    HD_SURFACE_TRIANGLE, ///< A triangle of a surface in a world: free, or of an object's model.
} hd_surface;

/// The first contact of a ray or a moving body. With HD_SURFACE_NONE, `id` is HD_NO_ID, and `time`,
/// `distance` and `position` are those of the end of the way, or infinite and the start if it has
/// none.
typedef struct hd_hit {
    hd_surface surface; ///< What was hit.
    /// The id of a brush's or a surface's object, or the index of a polygon's triangle in its mesh.
    /// HD_NO_ID for the terrain, and for a free brush or surface with no id.
    uint32_t id;
    double time;        ///< Multiples of the motion, or of the ray's direction, up to the contact.
    double distance;    ///< Metres up to the contact.
    double position[3]; ///< Where the ray meets the surface, or where the body's centre stops.
    double normal[3];   ///< Of unit length, from the surface toward the ray or the body.
    /// The ray began inside what it hit, or the body overlapped it. `time` is then zero.
    bool started_inside;

    uint64_t reserved[2]; ///< Room for later releases. Zero.
} hd_hit;

/// Where a sliding body ends.
typedef struct hd_slide {
    double position[3];                     ///< Its centre.
    hd_hit contacts[HD_MAX_SLIDE_CONTACTS]; ///< What turned it, in order.
    uint32_t contact_count;                 ///< The number of `contacts`.
} hd_slide;

HD_END_DECLARATIONS

#endif

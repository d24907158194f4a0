/// @file
/// The casters for each cascade of a sun's shadow map, less those whose shadows cannot be seen.
#ifndef HULLDOWN_SHADOWS_H
#define HULLDOWN_SHADOWS_H

#include "view.h"

HD_BEGIN_DECLARATIONS

#define HD_MAX_CASCADES 8 ///< The most cascades that a sun may have.

/// The settings and the room for lists of shadow casters. Use each on one thread at a time.
typedef struct hd_shadows hd_shadows;

/// Which objects may cast, and how they are listed. All zero is one cascade, in which all may.
/// The rules work as a view's do, from the camera's eye. So the view's own `kinds` give each caster
/// the level of detail that it is drawn with, and another `layer_mask` keeps grass from casting.
typedef struct hd_shadows_desc {
    uint32_t cascade_count; ///< Up to HD_MAX_CASCADES. Zero means 1.
    const hd_kind *kinds;   ///< Rules for each kind. Kinds past the end have none. Copied.
    uint32_t kind_count;    ///< The number of `kinds`.
    uint32_t layer_mask;    ///< Lists only kinds on one of these layers. Zero means all.
    float min_screen_size;  ///< Drops a caster that would look smaller than this to the camera.
    hd_order order;         ///< The order of each list, as the sun sees it.
    bool grouped;           ///< Sorts each list by kind and level of detail, and fills `groups`.
    hd_error *error;        ///< Optional: receives the cause of a failure to create.

    uint64_t reserved[8]; ///< Room for later releases. Zero.
} hd_shadows_desc;

/// A sun and its cascades in one frame.
typedef struct hd_sun {
    double direction[3]; ///< Toward the sun, in the world's axes. Of any length but zero.
    /// The depth at which each cascade ends, rising. Depths are metres along the view direction:
    /// from the eye, or from the near plane of an orthographic camera.
    float splits[HD_MAX_CASCADES];
    /// From 0 to 1: each cascade starts this part of the split before it early, to be blended in.
    float blend;
    /// For each cascade, the farthest from a point that its shadow is looked up: the filter's
    /// radius plus any bias.
    float margin_metres[HD_MAX_CASCADES];
    /// The sun's angular radius, for shadows that soften with distance. Up to 1.
    float radius_radians;
    /// Counts all of the view within a cascade as receiving shadows, hidden or empty. For lit fog,
    /// and for receivers that the world does not know.
    bool whole_slices;

    uint64_t reserved[8]; ///< Room for later releases. Zero.
} hd_sun;

/// What to draw into each cascade. The arrays belong to the hd_shadows and last until its next use.
typedef struct hd_casters {
    /// The objects and terrain tiles that may shade anything visible in each cascade.
    hd_visible cascades[HD_MAX_CASCADES];
    uint32_t cascade_count; ///< The number of `cascades`.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_casters;

/// Makes room for the casters of `world`, which must outlive it. On failure `*shadows` is null.
HD_API hd_status hd_shadows_create(const hd_world *world, const hd_shadows_desc *desc,
                                   hd_shadows **shadows);

/// Frees the room for casters. Null is fine.
HD_API void hd_shadows_destroy(hd_shadows *shadows);

/// Does hd_cull(), and lists the casters that may shade what it lists. Allocates nothing. On
/// failure the lists are empty, and the cause is in hd_view_error().
HD_API hd_status hd_cull_shadows(hd_view *view, const hd_camera *camera, hd_shadows *shadows,
                                 const hd_sun *sun, hd_visible *visible, hd_casters *casters);

/// The same with hd_cull_stereo(). A cascade takes in what lies at its depths from either eye.
HD_API hd_status hd_cull_shadows_stereo(hd_view *view, const hd_camera *left,
                                        const hd_camera *right, hd_shadows *shadows,
                                        const hd_sun *sun, hd_visible *visible,
                                        hd_casters *casters);

HD_END_DECLARATIONS

#endif

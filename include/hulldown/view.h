/// @file
/// Views, and the cull that runs each frame.
#ifndef HULLDOWN_VIEW_H
#define HULLDOWN_VIEW_H

#include "camera.h"
#include "world.h"

HD_BEGIN_DECLARATIONS

#define HD_MAX_LODS 8 ///< The most levels of detail that a kind may have.

/// The settings and working memory for culling one world. Use each on one thread at a time.
typedef struct hd_view hd_view;

/// An instruction set. All give the same lists.
typedef enum hd_simd {
    HD_SIMD_BEST = 0, ///< The fastest that this processor has.
    HD_SIMD_SCALAR,   ///< Plain C.
    HD_SIMD_SSE2,     ///< Any x86-64.
    HD_SIMD_AVX2,     ///< x86-64 with AVX2.
    HD_SIMD_NEON,     ///< Any AArch64.
    HD_SIMD_SIMD128,  ///< WebAssembly.
} hd_simd;

/// The order of a list, or of each group in it.
typedef enum hd_order {
    HD_ORDER_ANY = 0,     ///< Whatever is fastest.
    HD_ORDER_NEAR_TO_FAR, ///< For opaque things.
    HD_ORDER_FAR_TO_NEAR, ///< For blending.
} hd_order;

/// Parts of the method that can be left out, to measure them or to trace a fault.
typedef enum hd_part {
    HD_PART_TERRAIN = 1,  ///< Beams from the terrain.
    HD_PART_BRUSHES = 2,  ///< Beams from brushes.
    HD_PART_MERGING = 4,  ///< Merging the brushes' beams. The largest still hide, each on its own.
    HD_PART_SURFACES = 8, ///< Surfaces.
} hd_part;

/// How the renderer cuts each cell of the terrain into two triangles.
typedef enum hd_drawn_diagonal {
    HD_DRAWN_EITHER = 0, ///< Not known, or not the same from frame to frame.
    HD_DRAWN_ANTI,       ///< From sample (column + 1, row) to (column, row + 1).
    HD_DRAWN_CHECKER,    ///< The main diagonal where column + row is even, and the other elsewhere.
    HD_DRAWN_MAIN,       ///< From sample (column, row) to (column + 1, row + 1).
} hd_drawn_diagonal;

/// Which tests may drop an object. Layers and hd_world_enable() apply under all of them.
typedef enum hd_culling {
    HD_CULL_FULLY = 0,      ///< All of them.
    HD_CULL_NEVER_OCCLUDED, ///< All but occlusion: for outlines and markers that show through
                            ///< walls.
    HD_CULL_NEVER,          ///< None: for the sky. It is listed wherever its box is.
} hd_culling;

/// How a view treats one kind of object. Distances run from the eye to the nearest point of an
/// object's box. An object that these rules leave out hides nothing.
typedef struct hd_kind {
    uint32_t layers;     ///< The layers that it is on, one bit each. Zero means all.
    float draw_distance; ///< It is not listed beyond this. Zero means no limit.
    /// Where each level of detail gives way to the next: rising, and ended by a zero.
    float lod_distances[HD_MAX_LODS - 1];
    /// The same by size on screen, as `min_screen_size` counts it: falling, and ended by a zero.
    /// Give these or `lod_distances`.
    float lod_sizes[HD_MAX_LODS - 1];
    /// From 0 to 1: each level fades into the next over this last part of the way to it. In that
    /// band an object is listed at both. See hd_visible's `blends`.
    float lod_fade;
    hd_culling culling; ///< Which tests may drop it.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_kind;

/// A view's settings. All zero suits most uses.
typedef struct hd_view_desc {
    /// From 1, the fastest, to 10, the tightest. Zero means 5. Nothing visible is dropped at any.
    float quality;
    /// Gaps between occluders that are narrower than this count as closed. Zero means 1 mm, and a
    /// negative value closes none.
    float weld_metres;
    /// How far above or below its samples the terrain may be drawn, at any distance...
    float terrain_error_metres;
    /// ...plus this much for each metre from the eye.
    float terrain_error_radians;
    /// A brush that looks narrower than this casts no beam. Zero lets `quality` choose.
    float min_brush_radians;
    /// The most brushes whose beams are merged in a frame. Each part of the view spends its share
    /// on the nearest. Zero lets `quality` choose.
    uint32_t brush_budget;
    /// The hd_part bits to leave out. The terrain and brushes together mean the frustum only, and
    /// leave out surfaces too.
    uint32_t skip;

    const hd_kind *kinds; ///< Rules for each kind. Kinds past the end have none. Copied.
    uint32_t kind_count;  ///< The number of `kinds`.
    uint32_t layer_mask;  ///< Lists only kinds on one of these layers. Zero means all.
    /// Drops an object whose box's diagonal looks shorter than this part of the view's height.
    float min_screen_size;
    hd_order order; ///< The order of the list.
    bool grouped;   ///< Sorts the list by kind and level of detail, and fills `groups`.

    hd_simd simd;    ///< The instruction set.
    hd_jobs jobs;    ///< Set `threads` above 1 to share each frame between threads.
    hd_error *error; ///< Optional: receives the cause of a failure to create or configure.

    bool queries; ///< Makes each cull keep what hd_query_batch() and hd_query_depths() need.
    /// Tells an eye between a cell's two possible surfaces which side of the ground it is on.
    hd_drawn_diagonal terrain_diagonal;
    /// For a renderer that coarsens distant terrain, as clipmaps do. It draws every sample within
    /// this distance of the eye. Beyond it, it may join every second sample of every second row,
    /// beyond twice it every fourth, and so on, counting from the terrain's `origin`. Any triangles
    /// or morphing within those coarse cells will do. Zero means that it draws every sample.
    HD_ADDED(float, terrain_lod_distance);

    /// Makes each cull hold for every eye within this many metres of the camera's, with the same
    /// projection. So do its rules, box queries and shadow casters.
    HD_ADDED(float, eye_radius);
    /// The same for every turn of the camera, about any axis, by up to this many degrees. 180 looks
    /// all round.
    HD_ADDED(float, eye_turn);
    /// Keeps the cull of that region, and makes each cull pick its own camera's list out of it,
    /// with the movers where they now are. It culls afresh whenever the camera has left the region
    /// or anything but a mover has changed. Movers hide nothing. See reuse.h.
    HD_ADDED(bool, refine);
    /// Lists only movers, and no static object or terrain tile. Those still hide.
    HD_ADDED(bool, movers_only);

    uint64_t reserved[11]; ///< Room for later releases. Zero.
} hd_view_desc;

/// A run of the list that one instanced draw can take.
typedef struct hd_group {
    uint16_t kind;  ///< The objects' kind.
    uint16_t lod;   ///< Their level of detail, from 0 for the nearest.
    uint32_t first; ///< Where the run starts in `ids`.
    uint32_t count; ///< Its length.
} hd_group;

/// The work of one cull. A box on the border between two sectors of the view counts in both.
typedef struct hd_counts {
    uint32_t tiles_tested;        ///< Tiles that the walk reached.
    uint32_t nodes_tested;        ///< Boxes of nodes and tiles tested.
    uint32_t nodes_outside;       ///< Those dropped whole as out of view.
    uint32_t nodes_occluded;      ///< Those dropped whole as hidden.
    uint32_t nodes_accepted;      ///< Those listed whole.
    uint32_t objects_tested;      ///< Boxes of single objects tested.
    uint32_t objects_outside;     ///< Those dropped as out of view.
    uint32_t objects_occluded;    ///< Those dropped as hidden.
    uint32_t brush_beams;         ///< Brushes that cast beams.
    uint32_t terrain_lines;       ///< Lines of the terrain that cast beams.
    HD_ADDED(uint32_t, clusters); ///< Clusters of surfaces' triangles that were drawn.

    uint64_t reserved[3]; ///< Room for later releases. Zero.
} hd_counts;

/// What a camera may see. The arrays belong to the view and last until it is next used.
typedef struct hd_visible {
    const uint32_t *ids;    ///< Each object that may be seen: once, or twice as it fades.
    uint32_t count;         ///< The number of `ids`.
    const uint32_t *tiles;  ///< Each terrain tile that may be seen: see hd_world_info.
    uint32_t tile_count;    ///< The number of `tiles`.
    const hd_group *groups; ///< If the view is `grouped`: its runs, by kind and then by level.
    uint32_t group_count;   ///< The number of `groups`.
    hd_counts counts;       ///< The work that it took.
    /// Beside `ids`, if the view is `grouped` and a kind has a `lod_fade`: how much of each to
    /// draw. It is 1 outside a band. At a part t of the way through one, it is 1 - t at the finer
    /// level and -t at the coarser, whose sign tells a dither to take the other pixels.
    const float *blends;

    uint64_t reserved[8]; ///< Room for later releases. Zero.
} hd_visible;

/// Makes a view of `world`, which must outlive it. On failure `*view` is null.
HD_API hd_status hd_view_create(const hd_world *world, const hd_view_desc *desc, hd_view **view);

/// Replaces all of a view's settings. May allocate.
HD_API hd_status hd_view_configure(hd_view *view, const hd_view_desc *desc);

/// Frees a view. Null is fine.
HD_API void hd_view_destroy(hd_view *view);

/// The cause of the last failed call on `view`.
HD_API const hd_error *hd_view_error(const hd_view *view);

/// The instruction set that `view` runs on. Never HD_SIMD_BEST.
HD_API hd_simd hd_view_simd(const hd_view *view);

/// Lists the objects that `camera` may see. Allocates nothing. On failure the lists are empty.
HD_API hd_status hd_cull(hd_view *view, const hd_camera *camera, hd_visible *visible);

/// Lists what either eye may see, each object once. Order, distances and levels of detail are those
/// of the point between the eyes, so both draw the same. Allocates nothing.
HD_API hd_status hd_cull_stereo(hd_view *view, const hd_camera *left, const hd_camera *right,
                                hd_visible *visible);

/// Makes the view's distances, screen sizes, levels of detail and proxies count from `camera`, and
/// not from the one that it culls. So a lamp's or a mirror's pass draws what the player's does. It
/// holds until the next call, and null ends it. The order of a list is still the culled camera's.
HD_API hd_status hd_view_set_lod_camera(hd_view *view, const hd_camera *camera);

/// Whether this processor and this build have an instruction set.
HD_API bool hd_simd_available(hd_simd simd);

/// "best", "scalar", "sse2", "avx2", "neon" or "simd128". Null for any other value.
HD_API const char *hd_simd_name(hd_simd simd);

HD_END_DECLARATIONS

#endif

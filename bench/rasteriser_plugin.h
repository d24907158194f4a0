/// @file
/// The interface through which hulldown-bench measures a software occlusion rasteriser.
/// A plug-in is a shared library that exports `hd_bench_plugin`. It needs no other header.
#ifndef HD_BENCH_RASTERISER_PLUGIN_H
#define HD_BENCH_RASTERISER_PLUGIN_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/// Rises whenever this interface grows. Plug-ins for earlier versions still load.
#define HD_BENCH_PLUGIN_VERSION 2

/// A point in clip space. It is on the screen where x and y lie between -w and w, and y is up.
typedef struct hd_bench_vertex {
    float x, y;
    float unused; ///< Pads it to 16 bytes.
    float w;      ///< Metres along the view direction.
} hd_bench_vertex;

/// The part of the screen, from -1 to 1 each way, that holds an object.
typedef struct hd_bench_rect {
    float min_x, min_y, max_x, max_y;
    float w; ///< The least w of the object. It is beyond the near plane.
} hd_bench_rect;

/// A rasteriser. All calls come from one thread, and tests come between draws.
typedef struct hd_bench_rasteriser {
    uint32_t version; ///< HD_BENCH_PLUGIN_VERSION.
    const char *name; ///< For the tables and the chart.

    /// Makes a depth buffer, or returns null. `width` is a multiple of 32, and `height` of 8.
    void *(*create)(uint32_t width, uint32_t height, float near_w);
    /// Frees it.
    void (*destroy)(void *buffer);
    /// Starts a frame, in which nothing is hidden.
    void (*clear)(void *buffer);
    /// Draws `count` triangles of three indices each. Those that are clockwise on the screen face
    /// away, and may be skipped. Without `needs_clipping`, all lie wholly in view.
    void (*draw)(void *buffer, const hd_bench_vertex *vertices, const uint32_t *triangles,
                 uint32_t count, bool needs_clipping);
    /// Sets each of `visible` to whether its rectangle may show past what has been drawn.
    void (*test)(void *buffer, const hd_bench_rect *rects, uint32_t count, bool *visible);

    // The rest came with version 2, and each may be null.

    /// Turns a mesh into the rasteriser's own form, outside any frame that is timed. `points` holds
    /// x, y and z for each point. Returning null has the mesh drawn through `draw`.
    void *(*bake)(const float *points, uint32_t point_count, const uint32_t *triangles,
                  uint32_t triangle_count);
    /// Frees what `bake` made.
    void (*free_baked)(void *mesh);
    /// Draws a baked mesh. The rows of `to_clip` take (x, y, z, 1) to x, y and w.
    void (*draw_baked)(void *buffer, void *mesh, const float to_clip[3][4]);
    /// Follows a frame's last draw, before the objects are tested.
    void (*finish)(void *buffer);
} hd_bench_rasteriser;

/// What a plug-in exports.
__attribute__((visibility("default"))) const hd_bench_rasteriser *hd_bench_plugin(void);

#ifdef __cplusplus
}
#endif

#endif

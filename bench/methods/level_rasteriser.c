// Feeds a level to a rasteriser plug-in: clusters from near to far, each tested before it is drawn.
#include "methods/rasteriser.h"

#include "methods/clusters.h"
#include "support/oracle/must.h"

#include <math.h>
#include <string.h>

enum {
    // Distances are sorted by their float's exponent and the first bits of its mantissa.
    BUCKET_SHIFT = 21,
    BUCKETS = 128
};

// A cluster that is in view and looks large enough.
typedef struct candidate {
    hd_bench_rect rect;
    uint32_t cluster, bucket;
} candidate;

typedef struct level_raster {
    const bench_scene *scene;
    const hd_bench_rasteriser *plugin;
    raster_setting setting;
    cluster_set clusters;
    void **baked; // for each cluster; null where the plug-in does not bake it
    bvh tree, *objects;
    lane_values *widest; // for each lane of each node, the widest cluster in it
    candidate *found, *sorted;
    depth_test depths;
} level_raster;

static uint32_t bucket_of(float squared_distance) {
    const uint32_t bits_of_one = 0x3F800000;
    float beyond_one = 1 + squared_distance;
    uint32_t bits;
    memcpy(&bits, &beyond_one, sizeof bits);
    uint32_t bucket = (bits - bits_of_one) >> BUCKET_SHIFT;
    return bucket < BUCKETS ? bucket : BUCKETS - 1;
}

static uint32_t find_candidates(level_raster *frame, const float_camera *from) {
    const float least = frame->setting.min_occluder;
    uint32_t count = 0, queued = 1, *queue = frame->tree.queue;
    for (uint32_t next = 0; next < queued; next++) {
        const bvh_node *node = &frame->tree.nodes[queue[next]];
        const float *widest = frame->widest[queue[next]];
        projected_node image;
        bvh_node_project(node, from, &image);
        for (int i = 0; i < BVH_WIDTH && node->count[i]; i++) {
            if (image.clearance[i] < 0 || widest[i] * widest[i] < least * least * image.distance[i])
                continue;
            if (node->child[i])
                queue[queued++] = node->child[i];
            else
                frame->found[count++] =
                    (candidate){projected_rect(&image, i), frame->tree.items[node->first[i]],
                                bucket_of(image.distance[i])};
        }
    }
    return count;
}

static void sort_candidates(level_raster *frame, uint32_t count) {
    uint32_t starts[BUCKETS + 1] = {0};
    for (uint32_t i = 0; i < count; i++) starts[frame->found[i].bucket + 1]++;
    for (int i = 1; i < BUCKETS; i++) starts[i] += starts[i - 1];
    for (uint32_t i = 0; i < count; i++)
        frame->sorted[starts[frame->found[i].bucket]++] = frame->found[i];
}

// The rows that take a point, relative to the scene's centre, to x, y and w.
static void clip_rows(const float_camera *from, float to_clip[3][4]) {
    const float *rows[] = {from->x, from->y, from->w};
    for (int i = 0; i < 3; i++) {
        to_clip[i][3] = 0;
        for (int k = 0; k < 3; k++) to_clip[i][3] -= (to_clip[i][k] = rows[i][k]) * from->eye[k];
    }
}

static void draw_plainly(const level_raster *frame, const cluster *group, const float to_clip[3][4],
                         bool clipped) {
    typedef float vector __attribute__((vector_size(sizeof(hd_bench_vertex))));
    vector columns[4], vertices[MAX_CLUSTER_POINTS];
    for (int k = 0; k < 4; k++)
        columns[k] = (vector){to_clip[0][k], to_clip[1][k], 0, to_clip[2][k]};
    for (uint32_t i = 0; i < group->point_count; i++) {
        const float *point = group->points[i];
        vertices[i] =
            columns[0] * point[0] + columns[1] * point[1] + columns[2] * point[2] + columns[3];
    }
    frame->plugin->draw(frame->depths.buffer, (const hd_bench_vertex *)vertices, group->triangles,
                        group->triangle_count, clipped);
}

static void cull(void *state, const hd_camera *camera, hd_visible *list) {
    level_raster *frame = state;
    const float_camera from = float_camera_of(camera, frame->scene->centre);
    float rows[3][4];
    const float(*to_clip)[4] = (const float(*)[4])rows;
    clip_rows(&from, rows);
    uint32_t count = find_candidates(frame, &from);
    sort_candidates(frame, count);

    frame->plugin->clear(frame->depths.buffer);
    for (const candidate *next = frame->sorted; next < frame->sorted + count; next++) {
        if (!rect_may_show(&next->rect, &frame->depths)) continue;
        if (frame->baked[next->cluster])
            frame->plugin->draw_baked(frame->depths.buffer, frame->baked[next->cluster], to_clip);
        else
            draw_plainly(frame, &frame->clusters.all[next->cluster], to_clip,
                         rect_needs_clipping(&next->rect));
    }
    if (frame->plugin->finish) frame->plugin->finish(frame->depths.buffer);
    count = bvh_cull(frame->objects, &from, &frame->depths, frame->setting.accept_below);
    *list = (hd_visible){.ids = frame->objects->ids, .count = count};
}

static void destroy(void *state) {
    level_raster *frame = state;
    for (uint32_t i = 0; i < frame->clusters.count; i++)
        if (frame->baked[i]) frame->plugin->free_baked(frame->baked[i]);
    frame->plugin->destroy(frame->depths.buffer);
    clusters_free(&frame->clusters);
    bvh_free(&frame->tree);
    free((void *)frame->baked);
    free(frame->widest);
    free(frame->found);
    free(frame->sorted);
    free(frame);
}

static void prepare_clusters(level_raster *frame) {
    const cluster_set *set = &frame->clusters;
    const bvh tree =
        bvh_build(set->bounds, set->count, frame->scene->centre, frame->scene->desc.up);
    frame->baked = (void **)must_allocate(set->count, sizeof *frame->baked);
    float *widths = must_allocate(set->count, sizeof *widths);
    for (uint32_t i = 0; i < set->count; i++) {
        const cluster *group = &set->all[i];
        widths[i] = set->all[tree.items[i]].width;
        if (frame->plugin->bake)
            frame->baked[i] = frame->plugin->bake(*group->points, group->point_count,
                                                  group->triangles, group->triangle_count);
    }
    frame->tree = tree;
    frame->widest = bvh_greatest(&tree, widths);
    free(widths);
}

static void require_usual_cameras(const bench_scene *scene) {
    for (uint32_t i = 0; i < scene->camera_count; i++) {
        const hd_pose *pose = &scene->poses[i];
        if (pose->ortho_height > 0 || (pose->near_plane > 0 && pose->near_plane != NEAR_METRES))
            fail("camera %u of %s: a rasteriser is measured only in perspective, with a near plane "
                 "of %g m",
                 i, scene->name, NEAR_METRES);
    }
}

method level_raster_method(bench_scene *scene, const hd_bench_rasteriser *plugin,
                           raster_setting setting) {
    require_usual_cameras(scene);
    level_raster *frame = must_allocate(1, sizeof *frame);
    *frame =
        (level_raster){.scene = scene,
                       .plugin = plugin,
                       .setting = setting,
                       .clusters = clusters_of(scene, setting.least_area, setting.cluster_size),
                       .objects = scene_bvh(scene),
                       .depths = raster_buffer(plugin, setting)};
    prepare_clusters(frame);
    frame->found = must_allocate(frame->clusters.count, sizeof *frame->found);
    frame->sorted = must_allocate(frame->clusters.count, sizeof *frame->sorted);
    method culler = {.state = frame, .cull = cull, .destroy = destroy};
    snprintf(culler.name, sizeof culler.name, "%s", plugin->name);
    snprintf(culler.setting, sizeof culler.setting, "%ux%u,%g,%g,%g,%u", setting.width,
             setting.height, setting.least_area, 1000 * setting.min_occluder,
             100 * setting.accept_below, setting.cluster_size);
    return culler;
}

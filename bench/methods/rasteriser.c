// Draws occluders from near to far, skipping those that are already hidden, and then walks the
// objects.
#include "methods/rasteriser.h"

#include "machine.h"
#include "methods/occluders.h"
#include "methods/terrain_patches.h"
#include "support/oracle/must.h"
#include "support/oracle/vector.h"

#include <string.h>

// An occluder in the order of the tree, with its trunk relative to the scene's centre.
typedef struct ready_occluder {
    float base[3], radius, height;
    float mesh_width;
    const hd_scene_mesh *mesh;
    const hd_transform *transform;
} ready_occluder;

struct raster_scene {
    const bench_scene *scene;
    patches *ground;
    bvh tree;
    ready_occluder *occluders;
    lane_values *widest;                  // for each lane of each node, the widest occluder in it
    uint32_t most_points, most_triangles; // of one occluder
};

// A node to open or a patch to draw.
typedef struct job {
    float distance;
    enum {
        OPEN_PATCHES,
        OPEN_OCCLUDERS,
        DRAW_PATCH
    } kind;
    uint32_t index;
    hd_bench_rect rect;
} job;

// Each is baked when it is first drawn, which is in a frame that is not timed.
typedef struct baked_mesh {
    void *mesh; // null if the plug-in does not bake it
    bool tried;
} baked_mesh;

typedef struct raster {
    const raster_scene *ready;
    const hd_bench_rasteriser *plugin;
    baked_mesh *baked; // one for each model, and then one for each patch
    raster_setting setting;
    bvh *objects;
    depth_test depths;
    float_camera from;
    job *heap; // nearest first
    uint32_t jobs;
    hd_bench_vertex *vertices; // one node's occluders, drawn in one call
    uint32_t *triangles, vertex_count, triangle_count;
} raster;

static void push(raster *frame, job added) {
    uint32_t at = frame->jobs++;
    for (; at && frame->heap[(at - 1) / 2].distance > added.distance; at = (at - 1) / 2)
        frame->heap[at] = frame->heap[(at - 1) / 2];
    frame->heap[at] = added;
}

static job pop(raster *frame) {
    job *heap = frame->heap, nearest = heap[0], last = heap[--frame->jobs];
    uint32_t at = 0;
    for (uint32_t child = 1; child < frame->jobs; at = child, child = 2 * child + 1) {
        child += child + 1 < frame->jobs && heap[child + 1].distance < heap[child].distance;
        if (last.distance <= heap[child].distance) break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return nearest;
}

static void add_triangles(raster *frame, const uint32_t *corners, uint32_t count) {
    for (uint32_t i = 0; i < 3 * count; i++)
        frame->triangles[3 * frame->triangle_count + i] = frame->vertex_count + corners[i];
    frame->triangle_count += count;
}

// A trunk is drawn as the quad through its axis that faces the eye. One that the near plane may
// cut is left out, since a renderer sees through the cut.
static void add_trunk(raster *frame, const ready_occluder *one) {
    const float_camera *from = &frame->from;
    float x = one->base[0] - from->eye[0], y = one->base[1] - from->eye[1];
    float z = one->base[2] - from->eye[2], distance = sqrtf(x * x + y * y);
    float side = one->radius / distance;
    if (2 * side < frame->setting.min_occluder || distance <= one->radius + from->near_reach)
        return;
    add_triangles(frame, (uint32_t[]){0, 1, 3, 0, 3, 2}, 2);
    for (int i = 0; i < 4; i++) {
        float right = i & 1 ? side : -side;
        frame->vertices[frame->vertex_count++] =
            float_camera_clip(from, x + right * y, y - right * x, i & 2 ? z + one->height : z);
    }
}

// Draws a baked mesh that `transform` places in the world.
static void draw_baked(raster *frame, void *mesh, const hd_transform *transform) {
    const float_camera *from = &frame->from;
    const float *clip_rows[] = {from->x, from->y, from->w};
    float to_clip[3][4] = {0};
    for (int k = 0; k < 3; k++) {
        const double *row = transform->rows[k];
        float from_eye[] = {(float)row[0], (float)row[1], (float)row[2],
                            (float)(row[3] - frame->ready->scene->centre[k]) - from->eye[k]};
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 4; j++) to_clip[i][j] += clip_rows[i][k] * from_eye[j];
    }
    frame->plugin->draw_baked(frame->depths.buffer, mesh, (const float(*)[4])to_clip);
}

static void *baked_model(raster *frame, const hd_scene_mesh *mesh) {
    baked_mesh *baked = &frame->baked[mesh - frame->ready->scene->meshes];
    if (!frame->plugin->bake || baked->tried) return baked->mesh;
    float *points = must_allocate(mesh->point_count, 3 * sizeof *points);
    for (uint32_t i = 0; i < 3 * mesh->point_count; i++) points[i] = (float)mesh->points[i];
    *baked = (baked_mesh){
        frame->plugin->bake(points, mesh->point_count, mesh->triangles, mesh->opaque_count), true};
    free(points);
    return baked->mesh;
}

static void *baked_patch(raster *frame, uint32_t index) {
    if (!frame->plugin->bake) return NULL;
    baked_mesh *baked = &frame->baked[frame->ready->scene->desc.model_count + index];
    if (baked->tried) return baked->mesh;
    // This camera leaves points where they are, but for z, which it puts in w.
    const float_camera identity = {.x = {1}, .y = {0, 1}, .w = {0, 0, 1}};
    hd_bench_vertex vertices[PATCH_VERTICES];
    const uint32_t *triangles = patch_mesh(frame->ready->ground, index, &identity, vertices);
    float points[PATCH_VERTICES][3];
    for (int i = 0; i < PATCH_VERTICES; i++)
        memcpy(points[i], (float[]){vertices[i].x, vertices[i].y, vertices[i].w}, sizeof *points);
    *baked = (baked_mesh){frame->plugin->bake(*points, PATCH_VERTICES, triangles, PATCH_TRIANGLES),
                          true};
    return baked->mesh;
}

static void draw_patch(raster *frame, uint32_t index, bool clipped) {
    void *baked = baked_patch(frame, index);
    if (baked) {
        const double *centre = frame->ready->scene->centre;
        draw_baked(
            frame, baked,
            &(hd_transform){{{1, 0, 0, centre[0]}, {0, 1, 0, centre[1]}, {0, 0, 1, centre[2]}}});
        return;
    }
    hd_bench_vertex vertices[PATCH_VERTICES];
    const uint32_t *triangles = patch_mesh(frame->ready->ground, index, &frame->from, vertices);
    frame->plugin->draw(frame->depths.buffer, vertices, triangles, PATCH_TRIANGLES, clipped);
}

static void add_mesh(raster *frame, const ready_occluder *one) {
    void *baked = baked_model(frame, one->mesh);
    if (baked) {
        draw_baked(frame, baked, one->transform);
        return;
    }
    const double(*rows)[4] = one->transform->rows, *centre = frame->ready->scene->centre;
    add_triangles(frame, one->mesh->triangles, one->mesh->opaque_count);
    for (uint32_t i = 0; i < one->mesh->point_count; i++) {
        float at[3];
        for (int k = 0; k < 3; k++)
            at[k] = (float)(affine3(rows[k], one->mesh->points + 3 * i) - centre[k]) -
                    frame->from.eye[k];
        frame->vertices[frame->vertex_count++] =
            float_camera_clip(&frame->from, at[0], at[1], at[2]);
    }
}

static job job_in_lane(const projected_node *image, int i) {
    return (job){.distance = sqrtf(image->distance[i]), .rect = projected_rect(image, i)};
}

static void open_patches(raster *frame, const bvh_node *node) {
    projected_node image;
    bvh_node_project(node, &frame->from, &image);
    for (int i = 0; i < BVH_WIDTH && node->count[i]; i++) {
        if (image.clearance[i] < 0) continue;
        job next = job_in_lane(&image, i);
        float error = frame->ready->ground->all[node->first[i]].error;
        bool opens = node->child[i] && error > frame->setting.terrain_error * next.distance;
        next.kind = opens ? OPEN_PATCHES : DRAW_PATCH;
        next.index = opens ? node->child[i] : node->first[i];
        push(frame, next);
    }
}

static void open_occluders(raster *frame, const bvh_node *node, bool clipped) {
    const raster_scene *ready = frame->ready;
    const float *widest = ready->widest[node - ready->tree.nodes];
    projected_node image;
    bvh_node_project(node, &frame->from, &image);
    frame->vertex_count = frame->triangle_count = 0;
    for (int i = 0; i < BVH_WIDTH && node->count[i]; i++) {
        job next = job_in_lane(&image, i);
        float least_width = frame->setting.min_occluder * next.distance;
        if (image.clearance[i] < 0 || widest[i] < least_width) continue;
        if (node->child[i]) {
            next.kind = OPEN_OCCLUDERS;
            next.index = node->child[i];
            push(frame, next);
            continue;
        }
        const ready_occluder *one = &ready->occluders[node->first[i]];
        // A test costs about as much as a trunk's two triangles, and far less than a mesh.
        bool shows = true;
        if (one->mesh && next.rect.w > NEAR_METRES)
            frame->depths.test(frame->depths.buffer, &next.rect, 1, &shows);
        if (shows && one->radius > 0) add_trunk(frame, one);
        if (shows && one->mesh && one->mesh_width >= least_width) add_mesh(frame, one);
    }
    if (frame->triangle_count)
        frame->plugin->draw(frame->depths.buffer, frame->vertices, frame->triangles,
                            frame->triangle_count, clipped);
}

static void do_job(raster *frame, const job *next) {
    const raster_scene *ready = frame->ready;
    if (!rect_may_show(&next->rect, &frame->depths)) return;
    bool clipped = rect_needs_clipping(&next->rect);
    if (next->kind == OPEN_PATCHES) {
        open_patches(frame, &ready->ground->nodes[next->index]);
    } else if (next->kind == OPEN_OCCLUDERS) {
        open_occluders(frame, &ready->tree.nodes[next->index], clipped);
    } else {
        draw_patch(frame, next->index, clipped);
    }
}

static void cull(void *state, const hd_camera *camera, hd_visible *list) {
    raster *frame = state;
    frame->from = float_camera_of(camera, frame->ready->scene->centre);
    frame->plugin->clear(frame->depths.buffer);
    push(frame, (job){.kind = OPEN_PATCHES});
    push(frame, (job){.kind = OPEN_OCCLUDERS});
    while (frame->jobs) {
        job next = pop(frame);
        do_job(frame, &next);
    }
    if (frame->plugin->finish) frame->plugin->finish(frame->depths.buffer);
    uint32_t count =
        bvh_cull(frame->objects, &frame->from, &frame->depths, frame->setting.accept_below);
    *list = (hd_visible){.ids = frame->objects->ids, .count = count};
}

static uint32_t baked_count(const raster_scene *ready) {
    return ready->scene->desc.model_count + ready->ground->count;
}

static void destroy(void *state) {
    raster *frame = state;
    for (uint32_t i = 0; i < baked_count(frame->ready); i++)
        if (frame->baked[i].mesh) frame->plugin->free_baked(frame->baked[i].mesh);
    free(frame->baked);
    frame->plugin->destroy(frame->depths.buffer);
    free(frame->heap);
    free(frame->vertices);
    free(frame->triangles);
    free(frame);
}

depth_test raster_buffer(const hd_bench_rasteriser *plugin, raster_setting setting) {
    void *buffer = plugin->create(setting.width, setting.height, NEAR_METRES);
    if (!buffer)
        fail("%s cannot make a buffer of %u x %u", plugin->name, setting.width, setting.height);
    return (depth_test){plugin->test, buffer};
}

method raster_method(const raster_scene *ready, const hd_bench_rasteriser *plugin, bvh *tree,
                     raster_setting setting) {
    raster *frame = must_allocate(1, sizeof *frame);
    *frame = (raster){
        .ready = ready,
        .plugin = plugin,
        .baked = must_allocate(baked_count(ready), sizeof *frame->baked),
        .setting = setting,
        .objects = tree,
        .depths = raster_buffer(plugin, setting),
        .heap = must_allocate(ready->ground->count + ready->tree.node_count + 2, sizeof(job)),
        .vertices = must_allocate(BVH_WIDTH * (ready->most_points + 4), sizeof *frame->vertices),
        .triangles = must_allocate(BVH_WIDTH * (ready->most_triangles + 2), 3 * sizeof(uint32_t))};
    method culler = {.charted = true, .state = frame, .cull = cull, .destroy = destroy};
    snprintf(culler.name, sizeof culler.name, "%s", plugin->name);
    snprintf(culler.setting, sizeof culler.setting, "%u x %u, %g/%g mrad, %g%%", setting.width,
             setting.height, 1000 * setting.terrain_error, 1000 * setting.min_occluder,
             100 * setting.accept_below);
    return culler;
}

const depth_test *raster_depths(const method *culler) {
    return &((const raster *)culler->state)->depths;
}

static ready_occluder make_ready(raster_scene *ready, const occluder *given, const hd_box *box) {
    ready_occluder one = {.mesh = given->mesh, .transform = given->transform};
    if (given->trunk) {
        for (int k = 0; k < 3; k++)
            one.base[k] = (float)(given->trunk->base[k] - ready->scene->centre[k]);
        one.radius = (float)given->trunk->radius;
        one.height = (float)given->trunk->height;
    }
    if (one.mesh) {
        one.mesh_width = (float)greater(box->max[0] - box->min[0], box->max[1] - box->min[1]);
        if (one.mesh->point_count > ready->most_points) ready->most_points = one.mesh->point_count;
        if (one.mesh->opaque_count > ready->most_triangles)
            ready->most_triangles = one.mesh->opaque_count;
    }
    return one;
}

raster_scene *raster_scene_open(const bench_scene *scene) {
    show_progress(scene->name, "preparing the rasteriser's occluders");
    raster_scene *ready = must_allocate(1, sizeof *ready);
    ready->scene = scene;
    ready->ground = patches_build(scene);
    uint32_t count;
    hd_box *bounds;
    occluder *all = occluders_of(scene, &count, &bounds);
    ready->tree = bvh_build(bounds, count, scene->centre, HD_UP_Z);
    ready->occluders = must_allocate(count, sizeof *ready->occluders);
    float *widths = must_allocate(count, sizeof *widths);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t item = ready->tree.items[i];
        ready->occluders[i] = make_ready(ready, &all[item], &bounds[item]);
        widths[i] = max_float(2 * ready->occluders[i].radius, ready->occluders[i].mesh_width);
    }
    ready->widest = bvh_greatest(&ready->tree, widths);
    free(widths);
    free(all);
    free(bounds);
    return ready;
}

void raster_scene_close(raster_scene *ready) {
    if (!ready) return;
    patches_free(ready->ground);
    bvh_free(&ready->tree);
    free(ready->occluders);
    free(ready->widest);
    free(ready);
}

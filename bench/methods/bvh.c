#include "methods/bvh.h"

#include "support/oracle/must.h"
#include "support/oracle/shape.h"
#include "support/oracle/vector.h"

#include <math.h>
#include <string.h>

typedef struct entry {
    float at[2]; // its middle on the ground: these worlds are wide and low
    uint32_t item;
} entry;

typedef struct run_of_entries {
    uint32_t first, count;
} run_of_entries;

// Hoare's selection: moves the `rank` least entries along `axis` to the front.
static void select_least(entry *entries, uint32_t count, uint32_t rank, int axis) {
    for (int64_t low = 0, high = count - 1; low < high;) {
        float pivot = entries[(low + high) / 2].at[axis];
        int64_t i = low, j = high;
        while (i <= j) {
            while (entries[i].at[axis] < pivot) i++;
            while (entries[j].at[axis] > pivot) j--;
            if (i > j) break;
            entry held = entries[i];
            entries[i++] = entries[j];
            entries[j--] = held;
        }
        if (j < rank) low = i;
        if (rank < i) high = j;
    }
}

// Cuts a run across its longer side, between whole children of `each` entries.
static run_of_entries cut(entry *entries, run_of_entries *run, uint32_t each) {
    float low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (const entry *at = entries + run->first; at < entries + run->first + run->count; at++) {
        for (int k = 0; k < 2; k++) {
            low[k] = at->at[k] < low[k] ? at->at[k] : low[k];
            high[k] = at->at[k] > high[k] ? at->at[k] : high[k];
        }
    }
    uint32_t kept = (run->count + each - 1) / each / 2 * each;
    select_least(entries + run->first, run->count, kept, high[1] - low[1] > high[0] - low[0]);
    run_of_entries rest = {run->first + kept, run->count - kept};
    run->count = kept;
    return rest;
}

// Divides a run among a node's lanes, so that all nodes but one at each depth are full.
static void divide(entry *entries, run_of_entries whole, run_of_entries lanes[BVH_WIDTH]) {
    uint32_t each = 1;
    while (each * BVH_WIDTH < whole.count) each *= BVH_WIDTH;
    lanes[0] = whole;
    for (int lane = 0, used = 1; lane < used; lane++)
        while (lanes[lane].count > each) lanes[used++] = cut(entries, &lanes[lane], each);
}

void bvh_node_set(bvh_node *node, int lane, const hd_box *box, const double centre[3]) {
    const double rounding_metres = 0.002;
    for (int k = 0; k < 3; k++) {
        node->centre[k][lane] = (float)((box->min[k] + box->max[k]) / 2 - centre[k]);
        node->half[k][lane] = (float)((box->max[k] - box->min[k]) / 2 + rounding_metres);
    }
}

static hd_box enclose(const bvh_node *node) {
    hd_box box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (int lane = 0; lane < BVH_WIDTH && node->count[lane]; lane++) {
        for (int k = 0; k < 3; k++) {
            box.min[k] = fmin(box.min[k], node->centre[k][lane] - node->half[k][lane]);
            box.max[k] = fmax(box.max[k], node->centre[k][lane] + node->half[k][lane]);
        }
    }
    return box;
}

static void lay_out(bvh *tree, entry *entries, uint32_t count, size_t room) {
    run_of_entries *runs = must_allocate(room, sizeof *runs);
    runs[tree->node_count++] = (run_of_entries){0, count};
    for (uint32_t i = 0; i < tree->node_count; i++) {
        run_of_entries lanes[BVH_WIDTH] = {0};
        divide(entries, runs[i], lanes);
        for (int lane = 0; lane < BVH_WIDTH; lane++) {
            tree->nodes[i].first[lane] = lanes[lane].first;
            tree->nodes[i].count[lane] = lanes[lane].count;
            if (lanes[lane].count < 2) continue;
            tree->nodes[i].child[lane] = tree->node_count;
            runs[tree->node_count++] = lanes[lane];
        }
    }
    free(runs);
}

bvh bvh_build(const hd_box *boxes, uint32_t count, const double centre[3], hd_up up) {
    entry *entries = must_allocate(count, sizeof *entries);
    for (uint32_t i = 0; i < count; i++) {
        entries[i].item = i;
        for (int k = 0; k < 2; k++) {
            int axis = k ? row_axis(up) : 0;
            entries[i].at[k] =
                (float)((boxes[i].min[axis] + boxes[i].max[axis]) / 2 - centre[axis]);
        }
    }
    size_t room = count / (BVH_WIDTH - 1) + 32;
    bvh tree = {.nodes = must_allocate(room, sizeof *tree.nodes),
                .items = must_allocate(count + BVH_WIDTH, sizeof *tree.items),
                .queue = must_allocate(room, sizeof *tree.queue),
                .ids = must_allocate(count + BVH_WIDTH, sizeof *tree.ids)};
    lay_out(&tree, entries, count, room);
    for (uint32_t i = 0; i < count; i++) tree.items[i] = entries[i].item;
    free(entries);

    for (bvh_node *node = tree.nodes + tree.node_count; node-- > tree.nodes;) {
        for (int lane = 0; lane < BVH_WIDTH && node->count[lane]; lane++) {
            uint32_t child = node->child[lane];
            hd_box box = child ? enclose(&tree.nodes[child]) : boxes[tree.items[node->first[lane]]];
            bvh_node_set(node, lane, &box, child ? (double[3]){0} : centre);
        }
    }
    return tree;
}

void bvh_free(bvh *tree) {
    free(tree->nodes);
    free(tree->items);
    free(tree->queue);
    free(tree->ids);
}

lane_values *bvh_greatest(const bvh *tree, const float *values) {
    lane_values *greatest = must_allocate(tree->node_count, sizeof *greatest);
    for (uint32_t n = 0; n < tree->node_count; n++) {
        const bvh_node *node = &tree->nodes[n];
        for (int lane = 0; lane < BVH_WIDTH; lane++)
            for (uint32_t i = 0; i < node->count[lane]; i++)
                greatest[n][lane] = max_float(greatest[n][lane], values[node->first[lane] + i]);
    }
    return greatest;
}

static bool crosses_lane(const bvh_node *node, int lane, const ray *line, const double centre[3]) {
    shape solid = {.kind = SHAPE_BOX};
    for (int k = 0; k < 3; k++) {
        solid.box.min[k] = centre[k] + node->centre[k][lane] - node->half[k][lane];
        solid.box.max[k] = centre[k] + node->centre[k][lane] + node->half[k][lane];
    }
    double span[2];
    return shape_span(&solid, line, 0, span) && span[1] >= line->start && span[0] <= line->end;
}

uint32_t bvh_along_ray(bvh *tree, const ray *line, const double centre[3]) {
    uint32_t listed = 0, queued = 1;
    for (uint32_t next = 0; next < queued; next++) {
        const bvh_node *node = &tree->nodes[tree->queue[next]];
        for (int lane = 0; lane < BVH_WIDTH && node->count[lane]; lane++) {
            if (!crosses_lane(node, lane, line, centre)) continue;
            if (node->child[lane])
                tree->queue[queued++] = node->child[lane];
            else
                tree->ids[listed++] = tree->items[node->first[lane]];
        }
    }
    return listed;
}

static inline float along(const float row[3], float x, float y, float z) {
    return row[0] * x + row[1] * y + row[2] * z;
}

// Compiled for AVX2 as well, so that the peers are not held back by the harness.
#ifdef __x86_64__
__attribute__((target_clones("avx2", "default")))
#endif
static void
project_lanes(const bvh_node *restrict node, const float_camera *restrict from,
              projected_node *restrict image) {
#pragma omp simd
    for (int i = 0; i < BVH_WIDTH; i++) {
        float x = node->centre[0][i], y = node->centre[1][i], z = node->centre[2][i];
        float dx = node->half[0][i], dy = node->half[1][i], dz = node->half[2][i];
        float clearance = INFINITY;
#pragma GCC unroll 5
        for (int p = 0; p < FRUSTUM_PLANES; p++) {
            const float *n = from->planes[p];
            clearance = min_float(clearance, along(n, x, y, z) + n[3] + fabsf(n[0]) * dx +
                                                 fabsf(n[1]) * dy + fabsf(n[2]) * dz);
        }
        x -= from->eye[0];
        y -= from->eye[1];
        z -= from->eye[2];
        float min_x = INFINITY, min_y = INFINITY, max_x = -INFINITY, max_y = -INFINITY,
              w = INFINITY;
#pragma GCC unroll 8
        for (int corner = 0; corner < 8; corner++) {
            float cx = corner & 1 ? x + dx : x - dx, cy = corner & 2 ? y + dy : y - dy;
            float cz = corner & 4 ? z + dz : z - dz, depth = along(from->w, cx, cy, cz);
            float scale = 1 / depth;
            float across = along(from->x, cx, cy, cz) * scale,
                  up = along(from->y, cx, cy, cz) * scale;
            min_x = min_float(min_x, across);
            max_x = max_float(max_x, across);
            min_y = min_float(min_y, up);
            max_y = max_float(max_y, up);
            w = min_float(w, depth);
        }
        image->min_x[i] = max_float(min_x, -1);
        image->max_x[i] = min_float(max_x, 1);
        image->min_y[i] = max_float(min_y, -1);
        image->max_y[i] = min_float(max_y, 1);
        image->w[i] = w;
        image->clearance[i] = clearance;
        float gap_x = max_float(fabsf(x) - dx, 0), gap_y = max_float(fabsf(y) - dy, 0);
        float gap_z = max_float(fabsf(z) - dz, 0);
        image->distance[i] = gap_x * gap_x + gap_y * gap_y + gap_z * gap_z;
    }
}

void bvh_node_project(const bvh_node *node, const float_camera *from, projected_node *image) {
    project_lanes(node, from, image);
}

unsigned bvh_node_test(const bvh_node *node, const projected_node *image,
                       const depth_test *depths) {
    hd_bench_rect rects[BVH_WIDTH];
    bool visible[BVH_WIDTH];
    unsigned passed = 0, lanes[BVH_WIDTH], count = 0;
    for (unsigned i = 0; i < BVH_WIDTH; i++) {
        bool in_view = (node->count[i] > 0) & (image->clearance[i] >= 0);
        bool near = image->w[i] <= NEAR_METRES;
        bool on_screen =
            (image->min_x[i] <= image->max_x[i]) & (image->min_y[i] <= image->max_y[i]);
        passed |= (unsigned)(in_view & near) << i;
        rects[count] = projected_rect(image, (int)i);
        lanes[count] = i;
        count += in_view & !near & on_screen;
    }
    depths->test(depths->buffer, rects, count, visible);
    for (unsigned i = 0; i < count; i++) passed |= (unsigned)visible[i] << lanes[i];
    return passed;
}

uint32_t bvh_cull(bvh *tree, const float_camera *from, const depth_test *depths,
                  float accept_below) {
    uint32_t listed = 0, queued = 1;
    for (uint32_t next = 0; next < queued; next++) {
        const bvh_node *node = &tree->nodes[tree->queue[next]];
        projected_node image;
        bvh_node_project(node, from, &image);
        for (unsigned lanes = bvh_node_test(node, &image, depths); lanes; lanes &= lanes - 1) {
            int i = __builtin_ctz(lanes);
            float width = 2 * max_float(node->half[0][i], node->half[1][i]);
            if (node->child[i] && width * width > accept_below * accept_below * image.distance[i]) {
                tree->queue[queued++] = node->child[i];
                for (size_t line = 0; line < sizeof *node; line += 64)
                    __builtin_prefetch((const char *)&tree->nodes[node->child[i]] + line);
                continue;
            }
            // Most runs are short, and a copy of one size is a single instruction.
            const uint32_t *items = tree->items + node->first[i];
            if (node->count[i] <= BVH_WIDTH)
                memcpy(tree->ids + listed, items, BVH_WIDTH * sizeof *items);
            else
                memcpy(tree->ids + listed, items, node->count[i] * sizeof *items);
            listed += node->count[i];
        }
    }
    return listed;
}

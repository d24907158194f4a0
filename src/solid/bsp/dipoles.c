// Follows Barill, Dickson, Schmidt, Levin and Jacobson, "Fast winding numbers for soups and clouds"
// (2018), with solid angles from Van Oosterom and Strackee (1983).
//
// Most of the time of fitting a leaky model goes here. So dipoles and triangles are floats, in
// fours, and their loops have no branches, which lets a compiler do each four at once.
#include "solid/bsp/dipoles.h"

// A box this many radii away counts as a dipole. More is more exact, and slower.
#define FAR_RADII 2.2
// Floats cannot place a point that is nearer than this to a triangle, as a part of the diagonal.
#define TOO_NEAR 2e-5F

enum {
    WIDTH = 4,
    LEAF_PACKETS = 2,
    LEAF_TRIANGLES = LEAF_PACKETS * WIDTH,
    BATCH = 4
};

typedef struct hd_dipole_node {
    float centre[3][WIDTH], area[3][WIDTH];
    // The sum of each triangle's area times its place from `centre`, as a quadratic form: xx, yy
    // and zz, and then xy, yz and zx.
    float spread[6][WIDTH];
    float far_square[WIDTH];  // from this distance, squared, the dipole is exact enough
    uint32_t children[WIDTH]; // a node, or the first of a leaf's packets
    uint32_t packets[WIDTH];  // of a leaf; zero for a node
    uint32_t box;             // the BVH's node that this one divides
} hd_dipole_node;

// A lane that is not used is all zero, and has no angle.
typedef struct hd_triangle_packet {
    float corners[3][3][WIDTH], normal[3][WIDTH], twice_area[WIDTH], too_near[WIDTH];
    uint32_t first; // in the BVH's order
} hd_triangle_packet;

static hd_contour triangle_at(const hd_bvh *bvh, uint32_t place) {
    return hd_contour_at(bvh->fragments, bvh->order[place]);
}

static void set_lane(float lanes[3][WIDTH], uint32_t lane, hd_vector value) {
    for (int axis = 0; axis < 3; axis++) lanes[axis][lane] = (float)hd_along(value, axis);
}

static void set_dipole(const hd_dipole_tree *tree, const hd_bvh_node *box, hd_dipole_node *node,
                       uint32_t lane) {
    hd_vector centre = hd_aabb_centre(box->bounds), sum = {0}, along = {0}, across = {0};
    double square = 0, scale = tree->scale;
    for (uint32_t i = 0; i < box->count; i++) {
        hd_contour triangle = triangle_at(tree->bvh, box->first + i);
        hd_vector area = hd_scale(hd_contour_area(triangle), scale * scale);
        hd_vector at = hd_scale(hd_sub(hd_contour_middle(triangle), centre), scale);
        sum = hd_add(sum, area);
        along = hd_add(along, (hd_vector){area.x * at.x, area.y * at.y, area.z * at.z});
        across =
            hd_add(across, (hd_vector){area.x * at.y + area.y * at.x, area.y * at.z + area.z * at.y,
                                       area.z * at.x + area.x * at.z});
        for (int k = 0; k < 3; k++) {
            hd_vector arm = hd_scale(hd_sub(triangle.corners[k], centre), FAR_RADII * scale);
            square = hd_max(square, hd_dot(arm, arm));
        }
    }
    set_lane(node->centre, lane, hd_scale(centre, scale));
    set_lane(node->area, lane, sum);
    set_lane(node->spread, lane, along);
    set_lane(node->spread + 3, lane, across);
    node->far_square[lane] = (float)square + TOO_NEAR * TOO_NEAR;
}

static hd_status add_packets(const hd_allocator *allocator, hd_dipole_tree *tree,
                             const hd_bvh_node *box) {
    for (uint32_t done = 0; done < box->count; done += WIDTH) {
        hd_triangle_packet packet = {.first = box->first + done};
        for (uint32_t lane = 0; lane < hd_minu(WIDTH, box->count - done); lane++) {
            hd_contour triangle = triangle_at(tree->bvh, packet.first + lane);
            for (int k = 0; k < 3; k++)
                set_lane(packet.corners[k], lane, hd_scale(triangle.corners[k], tree->scale));
            hd_vector area = hd_scale(hd_contour_area(triangle), tree->scale * tree->scale);
            set_lane(packet.normal, lane, hd_unit_or_zero(area));
            packet.too_near[lane] = TOO_NEAR;
            packet.twice_area[lane] = (float)(2 * hd_length(area));
        }
        HD_TRY(HD_APPEND(allocator, tree->packets, packet));
    }
    return HD_OK;
}

// Takes the largest box apart until there are four, or only leaves.
static uint32_t choose_children(const hd_bvh_node *boxes, uint32_t parent, uint32_t chosen[WIDTH]) {
    uint32_t count = 1;
    for (chosen[0] = parent; count < WIDTH; count++) {
        uint32_t *largest = chosen;
        for (uint32_t i = 1; i < count; i++) {
            if (boxes[chosen[i]].count > boxes[*largest].count) largest = &chosen[i];
        }
        if (boxes[*largest].count <= LEAF_TRIANGLES) break;
        *largest = boxes[*largest].children;
        chosen[count] = *largest + 1;
    }
    return count;
}

hd_status hd_dipole_tree_build(const hd_allocator *allocator, const hd_bvh *bvh,
                               hd_dipole_tree *tree) {
    *tree = (hd_dipole_tree){.bvh = bvh};
    if (bvh->nodes.count == 0) return HD_OK;
    const hd_bvh_node *boxes = bvh->nodes.items;
    tree->scale = 1 / hd_aabb_diagonal(hd_aabb_union(boxes->bounds, hd_aabb_at(hd_splat(0))));
    HD_TRY(HD_APPEND(allocator, tree->nodes, (hd_dipole_node){0}));
    for (uint32_t i = 0; i < tree->nodes.count; i++) {
        HD_TRY(HD_RESERVE(allocator, tree->nodes, WIDTH));
        hd_dipole_node *node = &tree->nodes.items[i];
        uint32_t chosen[WIDTH], count = choose_children(boxes, node->box, chosen);
        for (uint32_t lane = 0; lane < count; lane++) {
            const hd_bvh_node *box = &boxes[chosen[lane]];
            set_dipole(tree, box, node, lane);
            if (box->count > LEAF_TRIANGLES) {
                node->children[lane] = tree->nodes.count;
                tree->nodes.items[tree->nodes.count++] = (hd_dipole_node){.box = chosen[lane]};
                continue;
            }
            node->children[lane] = tree->packets.count;
            node->packets[lane] = (box->count + WIDTH - 1) / WIDTH;
            HD_TRY(add_packets(allocator, tree, box));
        }
    }
    return HD_OK;
}

void hd_dipole_tree_release(const hd_allocator *allocator, hd_dipole_tree *tree) {
    hd_release(allocator, tree->nodes.items);
    hd_release(allocator, tree->packets.items);
    *tree = (hd_dipole_tree){0};
}

// An angle in each lane, which counts only where `margin` is not negative.
typedef struct lane_angles {
    float angle[WIDTH], margin[WIDTH];
} lane_angles;

static inline lane_angles dipole_angles(const hd_dipole_node *node, const float point[3]) {
    lane_angles found;
    for (int i = 0; i < WIDTH; i++) {
        float x = node->centre[0][i] - point[0], y = node->centre[1][i] - point[1],
              z = node->centre[2][i] - point[2];
        const float(*spread)[WIDTH] = node->spread;
        float form = x * (spread[0][i] * x + spread[3][i] * y) +
                     y * (spread[1][i] * y + spread[4][i] * z) +
                     z * (spread[2][i] * z + spread[5][i] * x);
        float facing = node->area[0][i] * x + node->area[1][i] * y + node->area[2][i] * z;
        float square = x * x + y * y + z * z, inverse = 1 / (square + 1e-16F);
        found.angle[i] =
            (facing + spread[0][i] + spread[1][i] + spread[2][i] - 3 * form * inverse) * inverse *
            sqrtf(inverse);
        found.margin[i] = square - node->far_square[i];
    }
    return found;
}

// atan2 to within 3e-5, and exact along the axes, by an odd polynomial about the diagonal.
static inline float quick_atan2(float y, float x) {
    const float eighth = (float)(HD_PI / 4);
    float t = (fabsf(x) - fabsf(y)) / (fabsf(x) + fabsf(y) + 1e-30F), u = t * t;
    float from_y_axis =
        eighth + t * (0.9998546F +
                      u * (-0.3302995F + u * (0.1801410F + u * (-0.0851330F + u * 0.0208351F))));
    return copysignf(2 * eighth - copysignf(from_y_axis, x), y);
}

static inline lane_angles triangle_angles(const hd_triangle_packet *packet, const float point[3]) {
    lane_angles found;
    for (int i = 0; i < WIDTH; i++) {
        const float(*at)[3][WIDTH] = packet->corners;
        float ax = at[0][0][i] - point[0], ay = at[0][1][i] - point[1], az = at[0][2][i] - point[2];
        float bx = at[1][0][i] - point[0], by = at[1][1][i] - point[1], bz = at[1][2][i] - point[2];
        float cx = at[2][0][i] - point[0], cy = at[2][1][i] - point[1], cz = at[2][2][i] - point[2];
        float la = sqrtf(ax * ax + ay * ay + az * az), lb = sqrtf(bx * bx + by * by + bz * bz),
              lc = sqrtf(cx * cx + cy * cy + cz * cz);
        float height =
            packet->normal[0][i] * ax + packet->normal[1][i] * ay + packet->normal[2][i] * az;
        float cosine = la * lb * lc + (ax * bx + ay * by + az * bz) * lc +
                       (bx * cx + by * cy + bz * cz) * la + (cx * ax + cy * ay + cz * az) * lb;
        found.angle[i] = 2 * quick_atan2(height * packet->twice_area[i], cosine);
        found.margin[i] = fabsf(height) - packet->too_near[i];
    }
    return found;
}

// Puts right the angles of the triangles whose planes are too near for floats.
static double correction(const hd_dipole_tree *tree, const hd_triangle_packet *packet,
                         const lane_angles *found, hd_vector point) {
    double sum = 0;
    for (uint32_t i = 0; i < WIDTH; i++) {
        if (found->margin[i] >= 0) continue;
        const hd_vector *at = triangle_at(tree->bvh, packet->first + i).corners;
        sum += hd_solid_angle(hd_sub(at[0], point), hd_sub(at[1], point), hd_sub(at[2], point)) -
               (double)found->angle[i];
    }
    return sum;
}

// Nodes and packets wait in batches. Those of one batch do not depend on each other, so the
// processor overlaps them.
typedef struct summing {
    const hd_dipole_tree *tree;
    hd_vector exact;
    float point[3];
    uint32_t nodes[BATCH * (WIDTH - 1) * HD_BVH_STACK], node_count;
    uint32_t packets[BATCH * WIDTH * LEAF_PACKETS + LEAF_PACKETS], packet_count;
    double angle;
} summing;

static void sum_nodes(summing *sum, uint32_t count) {
    const hd_dipole_node *nodes[BATCH];
    lane_angles found[BATCH];
    for (uint32_t k = 0; k < count; k++) {
        nodes[k] = &sum->tree->nodes.items[sum->nodes[--sum->node_count]];
        found[k] = dipole_angles(nodes[k], sum->point);
    }
    uint32_t node_count = sum->node_count, packet_count = 0;
    float angle = 0;
    for (uint32_t k = 0; k < count; k++) {
        for (int i = 0; i < WIDTH; i++) {
            uint32_t opened = found[k].margin[i] < 0, packets = nodes[k]->packets[i];
            angle += found[k].angle[i] * (float)(1 - (int)opened);
            sum->nodes[node_count] = sum->packets[packet_count] = nodes[k]->children[i];
            sum->packets[packet_count + 1] = nodes[k]->children[i] + 1;
            node_count += opened & (packets == 0);
            packet_count += opened * packets;
        }
    }
    sum->node_count = node_count;
    sum->packet_count = packet_count;
    sum->angle += (double)angle;
}

static void sum_packets(summing *sum) {
    for (uint32_t k = 0; k < sum->packet_count; k++) {
        const hd_triangle_packet *packet = &sum->tree->packets.items[sum->packets[k]];
        lane_angles found = triangle_angles(packet, sum->point);
        const float *angle = found.angle, *margin = found.margin;
        sum->angle += (double)((angle[0] + angle[1]) + (angle[2] + angle[3]));
        if ((margin[0] < 0) | (margin[1] < 0) | (margin[2] < 0) | (margin[3] < 0))
            sum->angle += correction(sum->tree, packet, &found, sum->exact);
    }
}

double hd_dipole_tree_angle(const hd_dipole_tree *tree, hd_vector point, uint64_t *steps) {
    summing sum; // Its lists are large, and are not cleared.
    sum.tree = tree;
    sum.exact = point;
    for (int axis = 0; axis < 3; axis++)
        sum.point[axis] = (float)(hd_along(point, axis) * tree->scale);
    sum.nodes[0] = 0;
    sum.node_count = tree->nodes.count > 0;
    sum.angle = 0;
    while (sum.node_count > 0) {
        uint32_t count = hd_minu(sum.node_count, BATCH);
        sum_nodes(&sum, count);
        sum_packets(&sum);
        *steps += (uint64_t)WIDTH * (count + sum.packet_count);
    }
    return sum.angle;
}

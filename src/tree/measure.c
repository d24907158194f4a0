// What a node knows of the sizes below it. All of it comes from the boxes on the grid, since those
// are what a frame tests.
#include "base/scalar.h"
#include "tree/wide.h"

#include <math.h>

// More than the rounding of a few floats.
#define SLACK 0x1p-20F

static void measure_objects(const hd_grid *grid, const hd_packet *packet, hd_node *parent) {
    float squared[HD_WIDTH] = {0};
    for (int axis = 0; axis < 3; axis++) {
        const uint16_t *low = packet->boxes.corner[0][axis], *high = packet->boxes.corner[1][axis];
        for (int lane = 0; lane < HD_WIDTH; lane++) {
            float side = (float)(high[lane] - low[lane]) * grid->step[axis];
            squared[lane] += side * side;
        }
    }
    float least = squared[0], greatest = squared[0];
    for (uint32_t lane = 1; lane < packet->count; lane++) {
        least = hd_minf(least, squared[lane]);
        greatest = hd_maxf(greatest, squared[lane]);
    }
    parent->least_diagonal = hd_minf(parent->least_diagonal, sqrtf(least) * (1 - SLACK));
    parent->greatest_diagonal = hd_maxf(parent->greatest_diagonal, sqrtf(greatest) * (1 + SLACK));
}

// The sphere stands at the middle of the children's boxes, and reaches their farthest corner.
static void find_sphere(const hd_grid *grid, hd_node *node) {
    float squared[HD_WIDTH] = {0}, farthest = 0, off_origin = 0;
    for (int axis = 0; axis < 3; axis++) {
        const uint16_t *low = node->boxes.corner[0][axis], *high = node->boxes.corner[1][axis];
        uint32_t least = low[0], greatest = high[0];
        for (uint32_t lane = 1; lane < node->count; lane++) {
            least = hd_minu(least, low[lane]);
            greatest = hd_maxu(greatest, high[lane]);
        }
        float middle = (float)(least + greatest) / 2;
        for (int lane = 0; lane < HD_WIDTH; lane++) {
            float reach = hd_maxf(middle - (float)low[lane], (float)high[lane] - middle);
            squared[lane] += (reach * grid->step[axis]) * (reach * grid->step[axis]);
        }
        node->sphere[axis] = grid->low[axis] + middle * grid->step[axis];
        off_origin += fabsf(node->sphere[axis]);
    }
    for (uint32_t lane = 0; lane < node->count; lane++) farthest = hd_maxf(farthest, squared[lane]);
    node->sphere[3] = sqrtf(farthest) * (1 + SLACK) + off_origin * SLACK;
}

void hd_wide_tree_measure(hd_wide_tree *tree) {
    // Children lie after their parents.
    for (uint32_t index = tree->node_count; index-- > 0;) {
        hd_node *node = &tree->nodes[index];
        find_sphere(&tree->grid, node);
        node->least_diagonal = INFINITY;
        node->greatest_diagonal = 0;
        for (uint32_t lane = 0; lane < node->count; lane++) {
            uint32_t child = node->first_child + lane;
            if (child & HD_LEAF) {
                measure_objects(&tree->grid, &tree->packets[child & ~HD_LEAF], node);
                continue;
            }
            const hd_node *below = &tree->nodes[child];
            node->least_diagonal = hd_minf(node->least_diagonal, below->least_diagonal);
            node->greatest_diagonal = hd_maxf(node->greatest_diagonal, below->greatest_diagonal);
        }
    }
}

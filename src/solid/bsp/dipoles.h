// The sum of the solid angles of many triangles, in which far groups of them count as dipoles.
#ifndef HD_SOLID_BSP_DIPOLES_H
#define HD_SOLID_BSP_DIPOLES_H

#include "solid/bsp/bvh.h"

// All zero is an empty tree.
typedef struct hd_dipole_tree {
    const hd_bvh *bvh;
    double scale; // from the mesh's units to those of the tree, in which its diagonal is 1
    HD_LIST(struct hd_dipole_node) nodes;
    HD_LIST(struct hd_triangle_packet) packets;
} hd_dipole_tree;

// `bvh` is of triangles round the origin, and must outlive the tree. Release the tree whether or
// not this fails.
hd_status hd_dipole_tree_build(const hd_allocator *allocator, const hd_bvh *bvh,
                               hd_dipole_tree *tree);

void hd_dipole_tree_release(const hd_allocator *allocator, hd_dipole_tree *tree);

// Adds the number of dipoles and triangles that it sums to `steps`.
double hd_dipole_tree_angle(const hd_dipole_tree *tree, hd_vector point, uint64_t *steps);

// Of one triangle, from the origin. Positive from behind.
static inline double hd_solid_angle(hd_vector a, hd_vector b, hd_vector c) {
    double la = hd_length(a), lb = hd_length(b), lc = hd_length(c);
    return 2 * atan2(hd_dot(a, hd_cross(b, c)),
                     la * lb * lc + hd_dot(a, b) * lc + hd_dot(b, c) * la + hd_dot(c, a) * lb);
}

#endif

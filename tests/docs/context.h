// What the manual's C examples take to exist in the reader's own program. See .ci/docs.sh.
#ifndef HD_TESTS_DOCS_CONTEXT_H
#define HD_TESTS_DOCS_CONTEXT_H

#include <hulldown/explain.h>
#include <hulldown/hulldown.h>
#include <hulldown/scene.h>
#include <hulldown/solid.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// What an earlier example has made.
extern hd_world *world;
extern hd_view *view;
extern hd_tile *tile;
extern hd_camera camera;
extern hd_visible visible;
extern hd_error error;

// The game's content.
enum {
    TREE,
    MARKER,
    LORRY,
    NODE_COUNT = 1000,
    GAME_LAYER = 1,
    EDITOR_LAYER = 2
};
typedef struct vertex {
    float position[3], normal[3];
} vertex;
extern const struct node { float bounds[6]; } nodes[NODE_COUNT];
extern const float *heights, *patch_heights, *crater, *vertices, *positions;
extern const hd_box bounds, village_box, *boxes, *house_boxes, *tree_boxes;
extern const hd_cylinder *tree_trunks;
extern const hd_transform place, *house_transforms;
extern const uint32_t *ids, *indices;
extern const uint16_t *pixels;
extern const bool *cut_out;
extern uint32_t id, felled_tree_id;
extern uint32_t count, tree_count, house_count, vertex_count, index_count, triangle_count;
extern double x, y, z, eye_x, eye_y, eye_z, motion[3];
extern void *buffer;

// The renderer.
extern const float view_matrix[16], projection_matrix[16];
extern const struct mesh *meshes[HD_MAX_KINDS][HD_MAX_LODS];
void draw_tree(uint32_t object);
void draw_house(uint32_t object);
void draw_instanced(const struct mesh *mesh, const uint32_t *objects, uint32_t object_count);
void draw_shadow_map(uint32_t cascade, const hd_visible *casters);
extern const float *positions;
extern uint32_t triangle_count;

#endif

// The memory in which one thread draws surfaces.
#ifndef HD_CULL_SURFACES_SURFACE_WORK_H
#define HD_CULL_SURFACES_SURFACE_WORK_H

#include "cull/surfaces/depth_buffer.h"
#include "cull/surfaces/instance.h"

// Whatever finds one of these full is not drawn, or leaves a seam open.
enum {
    HD_MAX_INSTANCES = 4096,        // in one sector
    HD_MAX_WAITING_CLUSTERS = 8192, // and nodes
    HD_MET_ASSEMBLIES = 256,
    HD_RIM_SLOTS = 1 << 17,
    HD_MAX_JOINTS = 4095,
    HD_JOINT_SLOTS = 8192,
    // The sum of the weights of one contour's edges. The windings have eight bits.
    HD_MAX_CONTOUR = 127,
    HD_MAX_VERTICES = HD_CLUSTER_ITEMS + 1 + 4 * (HD_MAX_CONTOUR + 1),
    // A queue of steps is emptied once it is this long. Eight more edges may come first.
    HD_MAX_STEPS = 1024,
    // Arrays that are read side by side each start in another quarter of a page.
    HD_STEP_ROOM = HD_MAX_STEPS + HD_WIDTH * HD_MAX_STRIPS * HD_STRIP_COLUMNS + 256,
    HD_WAITING_ROOM = HD_MAX_WAITING_CLUSTERS + 512,
    HD_PLANE_CELLS = HD_SECTOR_CELLS + 512
};

// Some cells, from the first of each kind to the last, and the nearness that hides a box in them.
typedef struct hd_cell_rect {
    uint16_t columns[2], rows[2];
    int16_t nearness; // a cell must hold more
} hd_cell_rect;

// A node or a cluster of one instance.
typedef struct hd_waiting_child {
    uint32_t child; // as in hd_surface_node
    float radians;  // how large its piece looks
    uint16_t instance;
    int16_t far_nearness; // of its box's far side; HD_NEAREST in an orthographic view
} hd_waiting_child;

// Those that wait to be drawn, and the parts of each one's hd_cell_rect.
typedef struct hd_waiting {
    hd_waiting_child children[HD_MAX_WAITING_CLUSTERS];
    int16_t columns[2][HD_WAITING_ROOM], rows[2][HD_WAITING_ROOM], nearness[HD_WAITING_ROOM];
} hd_waiting;

typedef struct hd_met_assembly {
    const hd_assembly *assembly;
    bool whole; // and so it has been entered
} hd_met_assembly;

// A vertex on the border of a surface, where another may meet it.
typedef struct hd_joint {
    double point[3]; // from the eye, in the sector's axes
    // The joints that borders from this one have been drawn to, or zeros. Where four meshes meet,
    // two may be drawn before the others.
    uint16_t pending[4];
} hd_joint;

// The vertices of the cluster at hand, and then those that clipping makes.
typedef struct hd_cluster_vertices {
    float point[3][HD_MAX_VERTICES];  // from the eye, in the sector's axes
    float error[HD_MAX_VERTICES];     // the farthest that the true point can be from that
    float clearance[HD_MAX_VERTICES]; // beyond the plane that is being clipped to
    float cell[2][HD_MAX_VERTICES];   // the column and the row
    float margin[HD_MAX_VERTICES];    // `error` and the eye's radius, at a depth of 1
    uint16_t joint[HD_CLUSTER_ITEMS]; // of those on a border, or zero
    uint32_t count;
} hd_cluster_vertices;

// The edges round some faces of a cluster.
typedef struct hd_contour {
    uint32_t from[HD_MAX_VERTICES], to[HD_MAX_VERTICES];
    float weight[HD_MAX_VERTICES];    // by which the winding is greater on its left
    float seam[HD_MAX_VERTICES];      // 1 if another cluster may share it, -1 if one has, or else 0
    uint32_t source[HD_MAX_VERTICES]; // its index among the cluster's edges
    uint32_t count;
} hd_contour;

// The column, the row and the margin of one end of each edge of a contour.
typedef float hd_edge_ends[3][HD_MAX_CONTOUR + 1 + HD_WIDTH];

// For each column that an edge touches: the two cells that get a step, and the steps.
typedef struct hd_step_queue {
    uint32_t cells[2][HD_STEP_ROOM];
    uint32_t steps[HD_STEP_ROOM]; // the first cell's in the lower half
} hd_step_queue;

typedef struct hd_surface_work {
    // Each is laid out as the depth buffer is.
    int16_t cells[HD_PLANE_CELLS]; // that buffer's own, unless queries keep it
    int16_t steps[HD_PLANE_CELLS]; // from one row's winding to the next; all zero between clusters
    int16_t seam_windings[HD_PLANE_CELLS], seam_farness[HD_PLANE_CELLS];

    hd_surface_instance instances[HD_MAX_INSTANCES];
    hd_met_assembly met_assemblies[HD_MET_ASSEMBLIES]; // the latest
    hd_waiting waiting;
    uint8_t rims[HD_RIM_SLOTS]; // see kernel/surfaces/seams.h
    hd_joint joints[HD_MAX_JOINTS + 1];
    uint16_t joint_slots[HD_JOINT_SLOTS];

    hd_cluster_vertices vertices;
    hd_contour contour;
    hd_edge_ends ends[2];
    hd_step_queue queue;
    // By strip, and spread over eight lanes: the first row with a step in it, and the last.
    float step_rows[HD_MAX_STRIPS][2][HD_WIDTH];
    float strip_tops[HD_MAX_STRIPS];      // about the highest slope that is covered
    uint32_t rows_in_view[HD_MAX_STRIPS]; // where the first of its columns leaves the view
} hd_surface_work;

// The part of a walk that draws surfaces.
typedef struct hd_drawing {
    hd_surface_work *work;
    hd_depth_buffer buffer;
    hd_surface_lens lens;
    float least_radians; // of a piece that is drawn; it grows with each cluster
    float radians_per_cluster, large_radians; // by this much, and up to this
    uint32_t cluster_budget;
    uint32_t instance_count, assembly_count, rim_count, joint_count;
    uint32_t waiting_count;
    // The boxes tested and the children put to wait, since all that was due was last drawn.
    uint32_t backlog;
    uint64_t seam_strips; // a bit for each whose seams have been cleared
} hd_drawing;

#endif

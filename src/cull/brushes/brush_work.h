// The memory in which a worker turns brushes into beams.
#ifndef HD_CULL_BRUSHES_BRUSH_WORK_H
#define HD_CULL_BRUSHES_BRUSH_WORK_H

#include "cull/brushes/patch.h"
#include "cull/brushes/row_cast.h"
#include "cull/horizon/horizon.h"
#include "world/objects/object_tree.h"

enum {
    HD_MAX_SEEN_PACKETS = 64,
    HD_MAX_CANDIDATES = 256,
    // Past these, further brushes cast no beam until some have entered the horizon.
    HD_MAX_WAITING_TRUNKS = 2048,
    HD_MAX_WAITING_OCTAGONS = 512, // blocks of eight
    HD_MAX_WAITING_BEAMS = 1024,
    HD_MAX_NEIGHBOURS = 128, // the latest outlines, which a new one may have a seam with
    HD_MAX_EXACT_BEAMS = 12,
    HD_MAX_EXACT_PLANES = 32,
    HD_CHAIN_SIDES = 4,  // along an octagon's bottom, and along its top
    HD_STEEP_EDGES = 16, // the latest so many of each hand are kept
};

// Objects with brushes that have been listed, and whose brushes have been asked for from memory.
typedef struct hd_seen_packet {
    const hd_object_tree *objects;
    uint32_t first_slot;
    uint8_t slot_count;
    uint8_t trunk_lanes, brush_lanes; // those whose trunks may cast, and whose other brushes may
    uint32_t most_brushes[HD_WIDTH];  // how many of each object's brushes cast
} hd_seen_packet;

// A brush that has been seen, and that has been asked for from memory.
typedef struct hd_candidate {
    const hd_placed_brush *brush;
    const double *origin; // in world space
    // The origin from the eye, and then how far the brush may be off before its own floats count.
    float offset[4];
} hd_candidate;

// Eight small brushes as they look, waiting for the walk to pass them.
typedef struct hd_octagons {
    // In column k, a side covers up or down to `slope + gradient * k`.
    float slope[2][HD_CHAIN_SIDES][HD_WIDTH], gradient[2][HD_CHAIN_SIDES][HD_WIDTH];
    float first[HD_WIDTH], end[HD_WIDTH]; // the columns that each covers from edge to edge
    float top[HD_WIDTH], farthest[HD_WIDTH];
} hd_octagons;

enum {
    HD_TRUNK_DEPTH,
    HD_TRUNK_ACROSS,
    HD_TRUNK_RADIUS,
    HD_TRUNK_BOTTOM,
    HD_TRUNK_TOP,
    HD_TRUNK_FIELDS
};

// A large brush enters in slices, each from its near side to the depth that the walk has reached.
typedef struct hd_waiting_beam {
    hd_beam beam;
    float low[3], high[3]; // the brush's box, in the sector's axes
    float due;             // the depth at which it next enters
    float stride;          // orthographic only: from one slice to the next
    float merged[2];       // between these columns, earlier slices have left nothing to add
} hd_waiting_beam;

// A beam that boxes are tested against plane by plane, until the horizon holds it.
typedef struct hd_exact_beam {
    float planes[HD_MAX_EXACT_PLANES][4];
    uint32_t plane_count;
    float first_column, end_column, top; // it hides nothing that passes these
    float area;                          // roughly, of the face
    float last_depth;                    // past this, the horizon hides all that it does
} hd_exact_beam;

// A straight side of a beam's section. Its slope at column edge k is `slope + gradient * k`.
typedef struct hd_section_side {
    float slope, gradient;
    float ends[2]; // roughly, the columns between which it is on the border
} hd_section_side;

// A side of a brush that leans a little from upright. Steep edges that meet make spans.
typedef struct hd_steep_edge {
    hd_section_side side;
    float backing;           // the brush covers all from its side to this column edge...
    float bottom, top;       // ...between these slopes
    float nearest, farthest; // the brush's depths
} hd_steep_edge;

// A beam's cross-section at some depth, as it looks on the face: a convex polygon. It covers what
// lies between `left` and `right`, over every bottom side and under every top one.
typedef struct hd_section {
    double left, right; // among the columns, and at most HD_MAX_WELD_COLUMNS beyond
    // Where the sides at its left and right end that are steep, or shorter than a column. A
    // neighbour may meet it there, as where two blocks touch and the eye sees a little of the face
    // between them.
    double steep_ends[2];
    float nearest, farthest; // the depths of the corners that form it
    bool full_height;        // no front face cuts its bottom or its top
    uint32_t side_count[2];
    hd_section_side sides[2][HD_MAX_BEAM_PLANES];
} hd_section;

// The line of each of a beam's planes on the face, before they are sorted into a section's sides.
typedef struct hd_section_lines {
    float slope[HD_MAX_BEAM_PLANES + HD_WIDTH], gradient[HD_MAX_BEAM_PLANES + HD_WIDTH];
    float facing[HD_MAX_BEAM_PLANES + HD_WIDTH];  // 1 for a top, and -1 for a bottom
    float ends[2][HD_MAX_BEAM_PLANES + HD_WIDTH]; // the columns between which it is a side
} hd_section_lines;

typedef struct hd_brush_work {
    hd_octagons octagons[HD_MAX_WAITING_OCTAGONS];
    uint8_t octagon_lanes[HD_MAX_WAITING_OCTAGONS];                         // those still waiting
    uint32_t trunks[HD_TRUNK_FIELDS][HD_MAX_WAITING_TRUNKS + 2 * HD_WIDTH]; // floats, as bits
    hd_seen_packet seen[HD_MAX_SEEN_PACKETS];
    hd_candidate candidates[HD_MAX_CANDIDATES + HD_WIDTH];
    hd_placed_brush made_brushes[HD_MAX_CANDIDATES]; // for candidates that the world does not hold
    hd_waiting_beam beams[HD_MAX_WAITING_BEAMS];
    hd_cast_rows cast_rows;
    hd_plane_pool planes;
    hd_exact_beam exact_beams[HD_MAX_EXACT_BEAMS];
    hd_occluder occluder, neighbour;
    // Only for an eye with a radius. The bounds are by corner and world axis.
    hd_posed_brush neighbours[HD_MAX_NEIGHBOURS];
    float neighbour_bounds[2][3][HD_MAX_NEIGHBOURS];
    hd_section_lines lines;
    hd_section section;
    hd_steep_edge steep_edges[2][HD_STEEP_EDGES]; // by the hand of the brush that they are on
    float earlier_tops[HD_MAX_COLUMNS]; // the horizon's brush tops, up to half a doubling of depth
                                        // ago
} hd_brush_work;

enum {
    HD_TRUNKS,
    HD_OTHER_BRUSHES
};

// What a walk keeps count of. kernel/brushes/budget.h explains the first part.
typedef struct hd_casting {
    float spent;               // all the work so far
    float recent_work, budget; // what the leaky bucket holds, and its size
    uint32_t reviewed_layer;
    // In its own widths, how far off a brush casts: within the budget, and now. For a trunk, then
    // any other.
    float full_range[2], range[2];
    float diagonal_range;  // the same in diagonals, if the view sets a least angle
    float large_width;     // the bearing that a brush must span to get an exact outline
    float wall_width;      // the same for a brush with an upright side
    uint32_t brushes_left; // of the sector's `brush_budget`

    uint32_t seen_count, candidate_count, trunk_count, octagon_count, beam_count, exact_beam_count;
    uint32_t steep_edge_count[2], neighbour_count; // of all so far
    float patch_work;                              // spent on looking for seams
    float next_beam_due;                           // no waiting beam is due sooner
    bool has_new_exact_beam;
    bool has_cast_rows;        // until it has, `cast_rows` holds those of another sector
    bool pool_has_gaps;        // some planes in it are those of beams that are done
    double lower_bound_metres; // from the eye; see kernel/brushes/lower_bound.h
} hd_casting;

#endif

// Every number in a frame that trades time against a shorter list. They were found by measuring,
// and no value of any of them can cull something visible. The margins that cover rounding are not
// here: each stands beside the arithmetic that it covers. Nor are the sizes of arrays, or the
// sizes of clusters, which are fixed before any frame: see world/surfaces/clustering.c.
#ifndef HD_CULL_HEURISTICS_H
#define HD_CULL_HEURISTICS_H

// A number that follows the view's `quality`: its values at 1, at the default of 5, and at 10.
typedef struct hd_quality_curve {
    double fastest, usual, tightest;
} hd_quality_curve;

// ---- A region of eyes: see reuse/region.h

// The sectors reach this far past the view's sides. More costs columns, and less makes the fringe
// longer, in which nothing is hidden.
static const double guard_radians = 0.04;
// A view that refines culls wide only if the camera, at its present pace, would take this many
// frames from the region's middle to its border. A wide cull costs up to two ordinary ones.
static const double fewest_frames_to_border = 1.25;
// It puts the middle this part of that way ahead of the camera, and at most so many frames. More
// lasts longer while the camera keeps its course, and less leaves room for it to change.
static const double lead_part = 0.97, longest_lead_frames = 30;
// It keeps no more objects than this, at 48 bytes each. An ordinary frame lists whole nodes of so
// long a list, which is quicker than testing each object again.
static const unsigned longest_kept_list = 1U << 17;
// It keeps them in chunks, each from a node of up to this many. Larger ones are fewer to test, and
// more often cross the edge of the view or of a level of detail.
static const unsigned most_slots_in_a_chunk = 128;

// ---- Lamps

// A receiver is cut into pieces of this part of the lamp's range. Smaller ones tell more closely
// which of it can be seen, and their number grows as the cube.
static const double lamp_grain_part = 0.25;
// A node that looks narrower than this from the lamp receives, or casts, whole.
static const double lamp_node_radians = 0.25;

// ---- The horizon

// Columns for each unit of bearing. Finer ones follow the skyline more closely, and cost time on
// every terrain line and in every layer. A brush raises only the columns that it fills, and trunks
// are thin, so a world with brushes gets more.
static const hd_quality_curve columns_for_terrain = {96, 176, 768};
static const hd_quality_curve columns_for_brushes = {384, 768, 2048};
// Under this quality, one of the terrain's own columns spans four of those, and from it on two.
static const double fine_terrain_quality = 7;
// The bearing that a 60 degree, 16:9 view spans, and the chord between its opposite corners. A
// narrower view gets as many columns, and the angles below shrink with it.
static const double usual_span = 1.8, usual_chord = 1.5;
// A view is not cut for a second thread if a face already ends within this part of its middle.
static const double uneven_halves = 1.0 / 16;
// The log2 of the layers for each doubling of depth. Thinner layers let an occluder hide what is
// closer behind it. Each one rebuilds the horizon's table, which takes longer with more columns.
static const hd_quality_curve layer_bits_for_terrain = {2.5, 4, 5};
static const hd_quality_curve layer_bits_for_brushes = {2, 3, 4.8};
// An orthographic view has even layers, 2^this times as many as one doubling has.
static const unsigned orthographic_layer_bits = 4;
// The log2 of the metres within which layers get no thinner. So few objects are that near that thin
// layers would cost more than their tests.
static const hd_quality_curve even_layer_bits = {5, 4, 0};
// Brushes that are this thick on average are blocks, as a town's buildings are. A block hides only
// once the walk is past it, and fills many columns, so thin layers and columns add little.
static const double least_block_metres = 4;
static const hd_quality_curve columns_for_blocks = {384, 576, 2048};
static const hd_quality_curve even_layer_bits_for_blocks = {6, 6, 0};
// An orthographic view that is steeper than this, about 70 degrees, measures depth along z.
static const double least_level_part = 0.34;
// A perspective view that looks down more steeply than this, about 35 degrees, may get a level
// face.
static const double least_level_face_part = 0.57;

// ---- The terrain

// The depth of a strip of terrain that is tested at once, as a part of its distance. Thinner strips
// list fewer hidden tiles, and each costs a row of tests and a swept line.
static const hd_quality_curve strip_depth = {0.125, 0.0625, 0.016};
// Between two strips' lines, more are swept only where a ridge stands out by this angle...
static const hd_quality_curve crest_radians = {0.006, 0.0015, 0.0001};
// ...and by this part of the view's margin in metres, which lowers every line by more anyway...
static const double crest_part_of_margin = 0.5;
// ...and no closer together than this part of their distance.
static const hd_quality_curve line_spacing = {0.06, 0.018, 0.004};
// The spacing of the closest lines grows from its finest to the tuned value over this depth. A
// ridge one sample wide is caught as long as the spacing is under two cells.
static const double full_spacing_metres = 4000, finest_spacing = 0.1;
// A line comes from the pyramid, not the tiles, if that leaves its samples at most this many
// columns apart: on rough ground, and on smooth. More is quicker, and rounds off more of each
// valley's side.
static const double coarsest_samples[2] = {4, 16};
// A block with holes that spans fewer of the terrain's columns than this counts as one hole. Less
// keeps the gaps closer to the holes, and tests more blocks.
static const double widest_whole_rim = 2;

// ---- The nearest objects, which are the dearest to draw

// No node is listed whole until this many packets have been opened.
static const hd_quality_curve first_packets_for_terrain = {0, 48, 1024};
static const hd_quality_curve first_packets_for_brushes = {0, 64, 1024};
// Until a sector has listed this many objects, each is tested in its own layer, and among
// brushes it gets a second look from within that layer...
static const hd_quality_curve first_objects = {0, 24, 4096};
// ...for which the horizon moves on at most this often.
static const double second_looks_in_a_layer = 8;
// A layer whose second looks hide nothing counts as this many more objects.
static const int fruitless_look_objects = 8;
// After that, an object that shows this many layers early is listed with no further test.
static const unsigned layer_slack = 1;

// ---- Listing a node whole, which saves its tests and keeps those of its objects that are hidden

// The widest that such a node may look, in radians.
static const hd_quality_curve accept_radians_for_terrain = {0.7, 0.5, 0.03};
static const hd_quality_curve accept_radians_for_brushes = {0.7, 0.2, 0.03};
// The most hidden objects that it is expected to hold. The estimate suits a smooth skyline, and
// brushes make a jagged one, so among them fewer are allowed.
static const hd_quality_curve accept_waste_for_terrain = {20, 5.5, 0.3};
static const hd_quality_curve accept_waste_for_brushes = {16, 1, 0.2};
// That limit has doubled once this many objects are listed, since a few more then matter less.
static const float long_list = 26000;
// For the estimate: objects fill a box's corners thinly, so only this middle part of it counts as
// cut off by the frustum.
static const float filled_part_of_box = 2.0F / 3;
// From above, one layer may hold all the view. Its packets get a turn after this many batches of
// nodes, so that what their brushes earn is known before the rest are opened.
static const int batches_in_a_row = 4;
// For the estimate: the terrain that is still to be swept before a node is taken to raise the
// horizon by this part of its relief. More descends further on rough terrain, where that pays.
static const float climb_for_terrain = 0.4F, climb_for_brushes = 0.7F;

// ---- Which brushes cast beams: see kernel/brushes/budget.h

// The units of work, in about the ratio of their times.
enum {
    HD_VISIT_COST = 1, // of walking down to an object for the sake of its brushes
    HD_TRUNK_COST = 1,
    HD_OCTAGON_COST = 2,
    HD_OUTLINE_COST = 12
};
// The budget of a whole view before brushes cover any of it, and what it gains once they cover
// all. More closes a crowd of brushes that hides only when it is deep, and is lost on one that
// never does. Their sum bounds the worst frame.
static const hd_quality_curve trusted_work = {300, 600, 65536};
static const hd_quality_curve earned_work = {10000, 44000, 200000};
// What brushes cover is not measured until this part of the trusted work is spent.
static const float reviewed_part = 0.5F;
// The narrowest that a brush may look, in radians. Even the thinnest trunks close gaps between
// nearer ones.
static const hd_quality_curve least_width_radians = {0.001, 0.0005, 0.0002};
// The default for the view's `brush_budget`. The budget seldom lets a frame come near it.
static const hd_quality_curve brush_budget = {8192, 65536, 131072};

// ---- How they cast

// Exact outlines close the seams between brushes, and octagons do not. Every brush gets one until
// this much work is spent...
static const hd_quality_curve exact_work = {48, 192, 6144};
// ...and after that only those that look wider than this, in radians...
static const hd_quality_curve large_radians = {0.5, 0.25, 0.02};
// ...or wider than this if they may be walls: if their left or right side leans less than
// `wall_lean` over `wall_side_part` of their height.
static const hd_quality_curve wall_radians = {0.1, 0.03, 0.002};
static const float wall_lean = 0.001F, wall_side_part = 0.5F;
// A wall's two ends look narrower than this many columns. A deep block counts as one only if one
// of its ends does, and it looks so many times wider still.
static const float thin_end_columns = 1.5F, block_over_wall = 3;
// A trunk that looks wider than this is outlined as a prism, so that it can be an exact beam.
static const float tower_radians = 0.25F;
// An octagon raises only the columns that it fills, so a narrower brush than this gets none.
static const hd_quality_curve least_octagon_columns = {4, 1.5, 1};
// An object casts its first brush, and one more for each so many columns that it spans.
static const hd_quality_curve columns_for_each_brush = {32, 16, 1};
// The depth of each slice of a deep brush, as a part of its distance. Thinner slices hide more of
// what is close behind a slanting wall, and merge it more often.
static const hd_quality_curve slice_depth = {0.6, 0.3, 0.015};
// Slices are measured from no nearer than this.
static const float nearest_slice_metres = 0.1F;
// An orthographic view has the slices that a perspective one would, this part of the way in...
static const float orthographic_slice_part = 0.25F;
// ...and takes a brush in at most this many.
static const float most_orthographic_slices = 16;
// A patch reaches this many of the eye's radii to each side of its seam. Under 2, it would not meet
// the shrunken brushes. More makes it deeper, so that it enters the horizon later.
static const double patch_radii = 3;
// A brush looks for seams with at most this many of those whose boxes it touches.
static const unsigned most_neighbours_tried = 12;
// The search has a budget of its own, as large as `exact_work`, which the nearest pairs spend. One
// that needs no patch costs more of it, since fitted brushes make a great many of those.
static const float seam_found_cost = 1.5F, seam_missed_cost = 6;
// A side that rises more than this for each unit of bearing is steep.
static const float steep_side = 4;
// A leaning side is kept for a seam only if its height in columns, times its rise for each unit of
// bearing, is more than this. Short sides that are only just steep are many, and seldom meet.
static const double least_steep_edge_worth = 1024;

// ---- Surfaces

// The cells of their depth buffer, for each unit of bearing and of slope. Finer ones lose less at
// every outline and gap. Rows are the cheaper, since sixteen columns are filled at once.
static const hd_quality_curve cell_columns = {80, 144, 400};
static const hd_quality_curve cell_rows = {128, 240, 480};
// A connected piece is drawn if it looks larger than this, in radians. The limit
// rises by as much again with each so many clusters, so a crowded view keeps to its large pieces.
static const hd_quality_curve least_piece_radians = {0.1, 0.04, 0.004};
static const hd_quality_curve cheap_clusters = {60, 120, 1000};
// It stops at this many times its start, so that a large piece is drawn however finely it is cut.
static const float large_piece = 6;
// A box that spans fewer columns of cells is tested only as a rectangle.
static const int least_outline_columns = 6;
// Clusters wait until a test needs them. But after this many tests and newcomers, all that the walk
// has reached are drawn. Fewer draws more in vain, and more makes each test search longer.
static const unsigned longest_backlog = 4096;
// Among surfaces alone, one face takes the whole view if it need reach no wider a bearing.
static const double widest_only_face = 1.5;
// The most clusters in a frame. It bounds the cost of a large mesh that is finely cut.
static const hd_quality_curve cluster_budget = {1024, 4096, 32768};

// ---- The depth image

// A pixel may lie fewer than this many snapshots too deep. More lets more pixels share a search.
static const unsigned overlooked_snapshots = 4;

#endif

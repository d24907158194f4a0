// Footprints and their heights, on their way from a vector file into the scene.
#ifndef HD_SCENE_FOOTPRINTS_H
#define HD_SCENE_FOOTPRINTS_H

#include "scene/buildings/convex_partition.h"
#include "scene/buildings/shape.h"

typedef struct footprint {
    uint32_t feature;        // Its place in the file, from 1.
    uint32_t skipped_before; // The features before it that had no polygon.
    size_t first_point, first_ring, first_part;
    size_t point_count, ring_count, part_count;
    size_t id;       // Into `id_text`, or SIZE_MAX.
    bool is_passage; // It is no building, but a line that runs through one. It has only points.
    building_tags tags;
    building_shape shape; // Known once its layer has been projected.
} footprint;

typedef struct footprint_set {
    loader *load;
    const char *path;
    LIST(footprint) footprints;
    double_list points;    // x and y of each corner, ring after ring.
    index_list ring_sizes; // Each ring's corners.
    index_list part_sizes; // Each polygon's rings: its outline, and then its courtyards.
    char_list id_text;
} footprint_set;

// Replaces `pieces` with the convex pieces of a footprint.
hd_status hd_partition_footprint(const footprint_set *set, const footprint *building,
                                 piece_list *pieces);

// Takes the brushes from outlines that have parts in them, and from whatever a passage runs
// through.
hd_status hd_open_overlapped_footprints(footprint_set *set);

// Takes the brushes from buildings whose nodes are not all in their OpenStreetMap file.
hd_status hd_open_cut_footprints(footprint_set *set, const char *gdal_path);

// Adds each footprint to the scene, as a model of prisms and an instance of it.
hd_status hd_raise_buildings(footprint_set *set);

#endif

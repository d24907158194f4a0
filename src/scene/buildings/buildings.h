// Footprints and their heights, between the vector file and the scene.
#ifndef HD_SCENE_BUILDINGS_H
#define HD_SCENE_BUILDINGS_H

#include "scene/store.h"

#include <ogr_api.h>

typedef struct footprint {
    uint32_t feature;        // Its place in the file, from 1.
    uint32_t skipped_before; // The features before it that had no polygon.
    size_t first_point, first_ring, first_part;
    size_t point_count, part_count;
    size_t id;          // Into `id_text`, or SIZE_MAX.
    double bottom, top; // Above the ground.
    bool guessed;       // Nothing gave its height, so it must not hide.
} footprint;

typedef struct building_reader {
    loader *load;
    const char *path;
    LIST(footprint) footprints;
    double_list points;    // x and y of each corner, ring after ring.
    index_list ring_sizes; // Each ring's corners.
    index_list part_sizes; // Each polygon's rings: its outline, and then its courtyards.
    char_list id_text;
    bool numbered_by_file; // The numbers that GDAL gives the features are the ids in the file.
    uint32_t features, skipped;
    uint32_t from_levels, guessed;
    char first_guess[128]; // Which feature first had no usable height, and why.
} building_reader;

// Fills a footprint's `bottom`, `top` and `guessed` from a feature's fields.
void hd_read_building_height(building_reader *buildings, OGRFeatureH feature, footprint *building);

// Adds each footprint to the scene, as a model of prisms and an instance of it.
hd_status hd_raise_buildings(building_reader *buildings);

#endif

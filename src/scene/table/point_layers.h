// Turns the layers of points in a vector file into tables, so that the names, units and numbers in
// their fields are read just as a CSV file's are.
#ifndef HD_SCENE_POINT_LAYERS_H
#define HD_SCENE_POINT_LAYERS_H

#include "scene/layers.h"

typedef struct point_layer {
    OGRLayerH layer;
    char_list text; // CSV: x, y and each field. Line n + 1 is feature n's, and may be empty.
    size_t points;
    bool own_z, own_id; // The table has a column for the geometry's z, and for the feature's id.
    int other_tags;     // For a layer from OpenStreetMap. Else -1.
} point_layer;

// All zero is an empty set.
typedef struct point_layers {
    vector_file file;
    LIST(point_layer) layers;
} point_layers;

// Leaves `layers` empty, with no failure, for a file that is better read as delimited text. Of
// OpenStreetMap's points it takes the trees. Free the layers whether or not this succeeds.
hd_status hd_read_point_layers(const loader *load, const char *path, point_layers *set);
void hd_free_point_layers(point_layers *set);

#endif

// Reads the features of vector files through GDAL, for the readers of buildings and of trees.
#ifndef HD_SCENE_LAYERS_H
#define HD_SCENE_LAYERS_H

#include "scene/dataset.h"
#include "scene/text.h"

#include <ogr_api.h>

// All zero is a closed one.
typedef struct vector_file {
    const loader *load;
    const char *path;
    gdal_file source;
    bool numbered_by_file; // The numbers that GDAL gives the features are the ids in the file.
    bool is_osm;           // It is OpenStreetMap's own XML or PBF.
    uint32_t features;     // How many have been read.
} vector_file;

// Whether a name is that of a well-known vector format.
bool hd_has_vector_extension(const char *path);

// Close `source` whether or not this succeeds.
hd_status hd_open_vector_file(const loader *load, const char *path, vector_file *file);

// The next feature of any layer, or null at the end or with a failure in `status`. OpenStreetMap's
// layers come mixed together, and others' one after another. The caller destroys the feature.
OGRFeatureH hd_next_feature(vector_file *file, OGRLayerH *layer, hd_status *status);

// The text of a field, or an empty one if `index` is negative or the feature has no value there.
// It lasts until the feature is asked for another.
string_view hd_field_text(OGRFeatureH feature, int index);

// The index of the field in which GDAL gathers the OpenStreetMap tags that have no field of their
// own, or -1.
int hd_find_other_tags(OGRLayerH layer);

// The value of a key in such a field's text, or an empty one.
string_view hd_other_tag(string_view tags, const char *key);

#define MAX_FEATURE_NUMBER 48

// A feature's id, such as "way/7", or an empty one. It may point into `scratch`.
string_view hd_feature_id(const vector_file *file, OGRLayerH layer, OGRFeatureH feature,
                          char scratch[MAX_FEATURE_NUMBER]);

// Appends text as UTF-8. A shapefile that names no code page comes as its own bytes, which are
// taken to be in --encoding, or else in Windows-1252. False if memory ran out.
bool hd_append_utf8(const loader *load, char_list *list, string_view text);

#endif

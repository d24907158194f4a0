// Looks a building's tags up under the names that OpenStreetMap, Overture and others give them, in
// whatever form the file's format has left those names.
#ifndef HD_SCENE_TAGS_H
#define HD_SCENE_TAGS_H

#include "scene/layers.h"

typedef enum building_tag {
    TAG_HEIGHT,
    TAG_MIN_HEIGHT,
    TAG_LEVELS,
    TAG_MIN_LEVEL,
    TAG_ROOF_HEIGHT,
    TAG_ROOF_LEVELS,
    TAG_ROOF_SHAPE,
    TAG_EAVE_HEIGHT,
    TAG_BUILDING,
    TAG_PART,
    TAG_PARENT,
    TAG_HAS_PARTS,
    TAG_CLASS,
    TAG_AMENITY,
    TAG_MAN_MADE,
    TAG_WALL,
    TAG_LOCATION,
    TAG_PARKING,
    TAG_IS_UNDERGROUND,
    TAG_LAYER,
    TAG_TUNNEL,
    TAG_COUNT
} building_tag;

#define MAX_TAG_NAMES 6

// Which of a layer's fields hold each tag.
typedef struct tag_fields {
    int fields[TAG_COUNT][MAX_TAG_NAMES]; // For each of the tag's names, or -1.
    int other_tags;                       // The field of OpenStreetMap's other tags, or -1.
    bool from_osm;                        // So its lengths are metres unless they say otherwise.
} tag_fields;

typedef struct tag_value {
    char text[64];    // Empty if the feature lacks the tag.
    const char *name; // The name that it had.
    int field;        // Where it was, or -1 among the other tags.
    bool in_metres;   // Even if the text names no unit.
} tag_value;

void hd_find_tag_fields(OGRLayerH layer, tag_fields *fields);
void hd_read_tags(const tag_fields *fields, OGRFeatureH feature, tag_value tags[TAG_COUNT]);

// Whether a tag has one of the values in `words`, which spaces separate.
bool hd_tag_is(const tag_value *tag, const char *words);

// Whether a tag is there, and does not say no.
bool hd_tag_is_set(const tag_value *tag);

#endif

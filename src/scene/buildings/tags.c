#include "scene/buildings/tags.h"

#include <ctype.h>
#include <stdio.h>

#define SHAPEFILE_NAME_LENGTH 10

// Each tag's names, best first. OpenStreetMap's comes first, and Overture's mostly next.
static const char *const tag_names[TAG_COUNT][MAX_TAG_NAMES] = {
    [TAG_HEIGHT] = {"height", "building:height", "height_m", "render_height", "measuredHeight"},
    [TAG_MIN_HEIGHT] = {"min_height", "building:min_height", "minHeight", "render_min_height"},
    [TAG_LEVELS] = {"building:levels", "num_floors", "levels", "numFloors"},
    [TAG_MIN_LEVEL] = {"building:min_level", "min_floor", "min_level", "minFloor"},
    [TAG_ROOF_HEIGHT] = {"roof:height", "roof_height", "building:roof:height", "roofHeight"},
    [TAG_ROOF_LEVELS] = {"roof:levels", "building:roof:levels"},
    [TAG_ROOF_SHAPE] = {"roof:shape", "roof_shape", "building:roof:shape", "roofShape"},
    [TAG_EAVE_HEIGHT] = {"eave_height", "eaveHeight"},
    [TAG_BUILDING] = {"building"},
    [TAG_PART] = {"building:part"},
    [TAG_PARENT] = {"building_id", "buildingId"},
    [TAG_HAS_PARTS] = {"has_parts", "hasParts", "hide_3d"},
    [TAG_CLASS] = {"class", "type"},
    [TAG_AMENITY] = {"amenity"},
    [TAG_MAN_MADE] = {"man_made"},
    [TAG_WALL] = {"wall", "walls", "building:walls"},
    [TAG_LOCATION] = {"location"},
    [TAG_PARKING] = {"parking"},
    [TAG_IS_UNDERGROUND] = {"is_underground", "isUnderground"},
    [TAG_LAYER] = {"layer"},
    [TAG_TUNNEL] = {"tunnel"},
};

// Ways in which a format may have changed a name, one bit each.
enum {
    CUT_SHORT = 1, // A shapefile keeps ten letters.
    NO_COLONS = 2, // Several formats turn them into underscores.
    CHANGES_END = 4
};

static bool is_form_of(const char *written, const char *name, unsigned changes) {
    size_t length = 0;
    for (; written[length]; length++) {
        char letter = name[length] == ':' && changes & NO_COLONS ? '_' : name[length];
        if (tolower((unsigned char)written[length]) != tolower((unsigned char)letter)) return false;
    }
    if (!(changes & CUT_SHORT)) return !name[length];
    // Ten letters of "building:roof:..." say too little to tell which tag it was.
    return length == SHAPEFILE_NAME_LENGTH && strncmp(name, "building:roof", 13) != 0;
}

static int find_field(OGRFeatureDefnH layer, const char *name) {
    for (unsigned changes = 0; changes < CHANGES_END; changes++)
        for (int i = 0; i < OGR_FD_GetFieldCount(layer); i++)
            if (is_form_of(OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(layer, i)), name, changes))
                return i;
    return -1;
}

void hd_find_tag_fields(OGRLayerH layer, tag_fields *fields) {
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(layer);
    for (int tag = 0; tag < TAG_COUNT; tag++)
        for (int i = 0; i < MAX_TAG_NAMES; i++)
            fields->fields[tag][i] =
                tag_names[tag][i] ? find_field(definition, tag_names[tag][i]) : -1;
    fields->other_tags = hd_find_other_tags(layer);
    fields->from_osm = fields->other_tags >= 0 || find_field(definition, "osm_id") >= 0;
}

static tag_value read_tag(const tag_fields *fields, OGRFeatureH feature, int tag) {
    for (int i = 0; i < MAX_TAG_NAMES && tag_names[tag][i]; i++) {
        tag_value value = {.name = tag_names[tag][i], .field = fields->fields[tag][i]};
        string_view text = hd_field_text(feature, value.field);
        if (text.length == 0 && fields->other_tags >= 0) {
            text = hd_other_tag(hd_field_text(feature, fields->other_tags), value.name);
            value.field = -1;
        }
        if (text.length == 0) continue;
        value.in_metres = fields->from_osm || strcmp(value.name, "height_m") == 0;
        snprintf(value.text, sizeof value.text, "%.*s", EXCERPT(text));
        return value;
    }
    return (tag_value){.name = tag_names[tag][0], .field = -1};
}

void hd_read_tags(const tag_fields *fields, OGRFeatureH feature, tag_value tags[TAG_COUNT]) {
    for (int tag = 0; tag < TAG_COUNT; tag++) tags[tag] = read_tag(fields, feature, tag);
    // A shapefile's "building:m" was min_height or min_level if it is a number, and else material.
    tag_value *height = &tags[TAG_MIN_HEIGHT], *level = &tags[TAG_MIN_LEVEL];
    if (level->field >= 0 && level->field == fields->fields[TAG_MIN_HEIGHT][1] &&
        isalpha((unsigned char)*level->text)) {
        if (height->field == level->field) *height->text = 0;
        *level->text = 0;
    }
}

bool hd_tag_is(const tag_value *tag, const char *words) {
    while (*tag->text && *words) {
        string_view word = {words, strcspn(words, " ")};
        if (hd_text_is(word, tag->text)) return true;
        words += word.length + (words[word.length] == ' ');
    }
    return false;
}

bool hd_tag_is_set(const tag_value *tag) {
    return *tag->text && !hd_tag_is(tag, "no false f 0");
}

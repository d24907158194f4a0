// Reads a building's height from its fields, as OpenStreetMap and others write them.
#include "scene/buildings/buildings.h"
#include "scene/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define METRES_PER_LEVEL 3.0
#define GUESSED_HEIGHT 10.0

// The first of `names` that a feature has a value for, or -1. GDAL matches them in any case.
static int find_field(OGRFeatureH feature, const char *const *names) {
    for (; *names; names++) {
        int index = OGR_F_GetFieldIndex(feature, *names);
        if (index >= 0 && OGR_F_IsFieldSetAndNotNull(feature, index) &&
            *OGR_F_GetFieldAsString(feature, index))
            return index;
    }
    return -1;
}

// No building is thousands of metres high, so either mark is a decimal one.
static double plain_number(string_view text) {
    double value;
    text = hd_trim(text);
    return hd_parse_number(text, memchr(text.start, ',', text.length) ? ',' : '.', &value) ? value
                                                                                           : NAN;
}

// Takes 12, 12.5 m, 40 ft or 40'6". NaN for anything else.
static double parse_length(const char *text) {
    size_t digits = strspn(text, " +-0123456789.,");
    double value = plain_number((string_view){text, digits});
    string_view unit = hd_trim((string_view){text + digits, strlen(text + digits)});
    if (unit.length == 0 || hd_text_is(unit, "m") || hd_text_is(unit, "metres") ||
        hd_text_is(unit, "meters"))
        return value;
    if (hd_text_is(unit, "ft") || hd_text_is(unit, "feet") || hd_text_is(unit, "'"))
        return value * METRES_PER_FOOT;
    if (unit.length > 2 && unit.start[0] == '\'' && unit.start[unit.length - 1] == '"')
        return (value + plain_number((string_view){unit.start + 1, unit.length - 2}) / 12) *
               METRES_PER_FOOT;
    return plain_number((string_view){text, strlen(text)});
}

static double read_length(OGRFeatureH feature, int index) {
    return parse_length(OGR_F_GetFieldAsString(feature, index));
}

static void guess(building_reader *buildings, OGRFeatureH feature, footprint *building,
                  int culprit) {
    // The bounds reach at least as high as the file says.
    building->top = building->top > GUESSED_HEIGHT && building->top <= HD_MAX_COORDINATE
                        ? building->top
                        : GUESSED_HEIGHT;
    building->bottom = 0;
    building->guessed = true;
    if (buildings->guessed++ > 0) return;
    char *note = buildings->first_guess;
    if (culprit < 0) {
        snprintf(note, sizeof buildings->first_guess, "feature %u has none", building->feature);
        return;
    }
    const char *text = OGR_F_GetFieldAsString(feature, culprit);
    snprintf(note, sizeof buildings->first_guess, "feature %u has %s \"%.*s\"", building->feature,
             OGR_Fld_GetNameRef(OGR_F_GetFieldDefnRef(feature, culprit)),
             EXCERPT(((string_view){text, strlen(text)})));
}

void hd_read_building_height(building_reader *buildings, OGRFeatureH feature, footprint *building) {
    // Shapefiles cut names to ten letters, and several formats turn a colon into an underscore.
    static const char *const heights[] = {"height",   "building:height", "building_height",
                                          "height_m", "render_height",   "measuredHeight",
                                          NULL};
    static const char *const levels[] = {"building:levels", "building_levels", "levels",
                                         "num_floors", NULL};
    static const char *const min_heights[] = {"min_height", "building:min_height", "minHeight",
                                              "render_min_height", NULL};
    static const char *const min_levels[] = {"building:min_level", "building_min_level",
                                             "min_level", NULL};
    int top = find_field(feature, heights), bottom = find_field(feature, min_heights);
    bool top_in_levels = top < 0, bottom_in_levels = bottom < 0;
    if (top_in_levels) top = find_field(feature, levels);
    if (bottom_in_levels) bottom = find_field(feature, min_levels);

    building->top =
        top < 0 ? NAN : read_length(feature, top) * (top_in_levels ? METRES_PER_LEVEL : 1);
    building->bottom =
        bottom < 0 ? 0 : read_length(feature, bottom) * (bottom_in_levels ? METRES_PER_LEVEL : 1);
    if (!(building->top > 0 && building->top <= HD_MAX_COORDINATE))
        guess(buildings, feature, building, top);
    else if (!(building->bottom <= building->top && building->bottom >= -HD_MAX_COORDINATE))
        guess(buildings, feature, building, bottom);
    else
        buildings->from_levels += top_in_levels;
}

// Follows OpenStreetMap's Simple 3D Buildings, which Overture's schema shares: `height` includes
// the roof, `building:levels` does not, and both count from the ground even for a part that is
// raised.
#include "scene/buildings/shape.h"

#include "scene/units.h"

#include <math.h>

#define METRES_PER_LEVEL 3.0
#define GUESSED_HEIGHT 10.0
#define GUESSED_ROOF_HEIGHT 6.0 // Only bounds grow by it.

// Values of `building`, `building:part` and Overture's `class` for what can be seen through.
#define OPEN_KINDS                                                                                 \
    "no roof carport canopy awning shelter pavilion gazebo bandstand pergola porch balcony "       \
    "greenhouse glasshouse conservatory stadium grandstand water_tower construction ruins "        \
    "collapsed demolished proposed"

static double read_number(const tag_value *tag, bool *has_unit, bool *bad) {
    *has_unit = false;
    if (!*tag->text) return NAN;
    double value = hd_parse_length(hd_string_view(tag->text), has_unit);
    if (fabs(value) <= HD_MAX_COORDINATE / 1000 && !hd_is_no_data_mark(value)) return value;
    *bad = true;
    return NAN;
}

static tagged_length read_length(const tag_value *tag, bool *bad) {
    bool has_unit;
    double value = read_number(tag, &has_unit, bad);
    return has_unit || tag->in_metres || isnan(value) ? (tagged_length){value, 0}
                                                      : (tagged_length){0, value};
}

// Levels stand in for a length, so a bad count matters only where the length is absent.
static double read_levels(const tag_value *tag, const tag_value *length, bool *bad) {
    bool has_unit, unreadable = false;
    double levels = read_number(tag, &has_unit, &unreadable);
    if (unreadable && !*length->text) *bad = true;
    return levels;
}

static bool is_kind(const tag_value *tags, const char *kinds) {
    // A part may be tagged building=no, and a building building:part=no, to say what it is not.
    const tag_value *own = hd_tag_is_set(&tags[TAG_PART]) ? &tags[TAG_PART] : &tags[TAG_BUILDING];
    return hd_tag_is(own, kinds) || hd_tag_is(&tags[TAG_CLASS], kinds) ||
           (hd_tag_is_set(&tags[TAG_BUILDING]) && hd_tag_is(&tags[TAG_BUILDING], kinds));
}

static openness judge_kind(const tag_value *tags) {
    bool has_unit, bad;
    double layer = read_number(&tags[TAG_LAYER], &has_unit, &bad);
    if (hd_tag_is_set(&tags[TAG_IS_UNDERGROUND]) || is_kind(tags, "cellar basement underground") ||
        hd_tag_is(&tags[TAG_LOCATION], "underground underwater") ||
        hd_tag_is(&tags[TAG_PARKING], "underground") || layer < 0)
        return UNDERGROUND;
    if (is_kind(tags, OPEN_KINDS) || hd_tag_is(&tags[TAG_WALL], "no none") ||
        hd_tag_is(&tags[TAG_AMENITY], "shelter") ||
        hd_tag_is(&tags[TAG_MAN_MADE], "canopy mast crane gantry water_tower"))
        return NO_WALLS;
    if (hd_tag_is_set(&tags[TAG_HAS_PARTS])) return HAS_PARTS;
    bool raised = is_kind(tags, "bridge bridge_structure stilt_house tree_house") || layer > 0 ||
                  hd_tag_is(&tags[TAG_MAN_MADE], "bridge") ||
                  hd_tag_is(&tags[TAG_LOCATION], "roof rooftop overhead");
    return raised && !*tags[TAG_MIN_HEIGHT].text && !*tags[TAG_MIN_LEVEL].text ? RAISED : SOLID;
}

building_tags hd_interpret_tags(const tag_value tags[TAG_COUNT]) {
    building_tags read = {
        .pitched = *tags[TAG_ROOF_SHAPE].text && !hd_tag_is(&tags[TAG_ROOF_SHAPE], "flat"),
        .bottom_is_ambiguous = tags[TAG_MIN_LEVEL].field >= 0 &&
                               tags[TAG_MIN_LEVEL].field == tags[TAG_MIN_HEIGHT].field,
        .is_part = hd_tag_is_set(&tags[TAG_PART]) || *tags[TAG_PARENT].text ||
                   hd_tag_is(&tags[TAG_CLASS], "building_part"),
        .open = judge_kind(tags)};
    read.height = read_length(&tags[TAG_HEIGHT], &read.bad_top);
    read.min_height = read_length(&tags[TAG_MIN_HEIGHT], &read.bad_bottom);
    read.roof_height = read_length(&tags[TAG_ROOF_HEIGHT], &read.bad_roof);
    read.eave_height = read_length(&tags[TAG_EAVE_HEIGHT], &read.bad_roof);
    read.levels = read_levels(&tags[TAG_LEVELS], &tags[TAG_HEIGHT], &read.bad_top);
    read.min_level = read_levels(&tags[TAG_MIN_LEVEL], &tags[TAG_MIN_HEIGHT], &read.bad_bottom);
    read.roof_levels = read_levels(&tags[TAG_ROOF_LEVELS], &tags[TAG_ROOF_HEIGHT], &read.bad_roof);
    return read;
}

// The length, or else what its levels come to. NaN if there is neither.
static double to_metres(tagged_length length, double levels, double unit, bool *used_unit) {
    *used_unit |= length.in_unit != 0;
    return isnan(length.metres) ? levels * METRES_PER_LEVEL : length.metres + length.in_unit * unit;
}

// Sets `top` and `solid_top`. The second is NaN if the eaves are not known.
static void find_top(const building_tags *tags, double unit, building_shape *shape) {
    double walls = tags->levels * METRES_PER_LEVEL;
    double height = to_metres(tags->height, NAN, unit, &shape->used_unit);
    double eaves = to_metres(tags->eave_height, NAN, unit, &shape->used_unit);
    double roof = to_metres(tags->roof_height, tags->roof_levels, unit, &shape->used_unit);
    // No levels in a pitched roof means that nobody lives there, not that it has no height.
    bool roof_unknown = tags->bad_roof || roof < 0 ||
                        (tags->pitched && isnan(tags->roof_height.metres) && !(roof > 0));
    shape->from_levels = isnan(height);
    if (shape->from_levels) {
        shape->top = walls + (roof_unknown ? GUESSED_ROOF_HEIGHT : fmax(roof, 0));
        shape->solid_top = fmin(walls, eaves);
    } else {
        shape->top = height;
        shape->solid_top = !roof_unknown                 ? fmin(height - fmax(roof, 0), eaves)
                           : fmin(eaves, walls) < height ? fmin(eaves, walls)
                                                         : NAN;
    }
}

building_shape hd_building_shape(const building_tags *tags, double unit) {
    building_shape shape = {.open = tags->open};
    find_top(tags, unit, &shape);
    shape.bottom = to_metres(tags->min_height, tags->min_level, unit, &shape.used_unit);
    if (isnan(shape.bottom)) shape.bottom = 0;
    shape.solid_bottom = fmax(shape.bottom, 0);
    if (tags->bottom_is_ambiguous)
        shape.solid_bottom = fmax(shape.solid_bottom, tags->min_level * METRES_PER_LEVEL);

    if (tags->bad_top || tags->bad_bottom || !(shape.top > 0 && shape.bottom <= shape.top)) {
        // The bounds reach at least as high as the file says.
        shape.top = fmax(shape.top, GUESSED_HEIGHT);
        shape.bottom = 0;
        shape.from_levels = false;
        if (shape.open == SOLID) shape.open = NO_HEIGHT;
    } else if (shape.open == SOLID && isnan(shape.solid_top)) {
        shape.open = UNKNOWN_EAVES;
    } else if (shape.open == SOLID && shape.solid_top <= shape.solid_bottom) {
        shape.open = NO_WALLS;
    }
    // Renderers differ on whether what is underground is drawn above the ground or below it.
    if (shape.open == UNDERGROUND) shape.bottom = fmin(shape.bottom, -shape.top);
    return shape;
}

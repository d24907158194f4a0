#include "scene/units.h"

#include "scene/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define METRES_PER_FOOT 0.3048

double hd_metres_per_unit(string_view name) {
    static const struct {
        double metres;
        const char *names[7];
    } units[] = {
        {1, {"m", "metre", "meter", "metres", "meters"}},
        {METRES_PER_FOOT, {"ft", "foot", "feet", "international foot"}},
        {1200.0 / 3937, {"US survey foot", "US survey feet", "ftUS", "usft", "us-ft", "Foot_US"}},
        {METRES_PER_FOOT / 12, {"in", "inch", "inches"}},
        {0.1, {"dm", "decimetre", "decimeter", "decimetres", "decimeters"}},
        {0.01, {"cm", "centimetre", "centimeter", "centimetres", "centimeters"}},
        {0.001, {"mm", "millimetre", "millimeter", "millimetres", "millimeters"}},
        {1000, {"km", "kilometre", "kilometer", "kilometres", "kilometers"}},
    };
    for (size_t i = 0; i < COUNT_OF(units); i++)
        for (const char *const *each = units[i].names; *each; each++)
            if (hd_text_is(name, *each)) return units[i].metres;
    return 0;
}

// No building or tree is thousands of metres high, so either mark is a decimal one.
static double plain_number(string_view text) {
    double value;
    text = hd_trim(text);
    char mark = memchr(text.start, ',', text.length) ? ',' : '.';
    return hd_parse_number(text, mark, &value) ? value : NAN;
}

double hd_parse_length(string_view text, bool *has_unit) {
    double value = plain_number(text);
    *has_unit = isnan(value);
    if (!*has_unit) return value;
    size_t digits = 0;
    while (digits < text.length && strchr(" +-0123456789.,", text.start[digits])) digits++;
    value = plain_number((string_view){text.start, digits});
    string_view unit = hd_trim((string_view){text.start + digits, text.length - digits});
    if (hd_metres_per_unit(unit) > 0) return value * hd_metres_per_unit(unit);
    if (unit.length == 0 || *unit.start != '\'') return NAN;
    // Inside OpenStreetMap's other_tags, the mark for inches has a backslash before it.
    string_view inches = {unit.start + 1, unit.length - 1};
    while (inches.length > 0 && strchr("\"\\", inches.start[inches.length - 1])) inches.length--;
    return (value + (inches.length ? plain_number(inches) / 12 : 0)) * METRES_PER_FOOT;
}

bool hd_is_no_data_mark(double value) {
    return value == -9999 || value == -99999 || value == -32767 || value == -32768;
}

height_unit hd_height_unit(OGRSpatialReferenceH system) {
    height_unit unit = {.metres = 1};
    char *name = NULL;
    if (system && OSRIsVertical(system)) {
        OGRAxisOrientation direction = OAO_Up;
        OSRGetAxis(system, NULL, OSRGetAxesCount(system) - 1, &direction);
        unit.down = direction == OAO_Down;
        unit.metres = OSRGetTargetLinearUnits(system, "VERT_CS", &name);
    } else if (system && !OSRIsGeographic(system)) {
        unit.metres = OSRGetLinearUnits(system, &name);
        unit.assumed = unit.metres != 1;
    }
    if (!(unit.metres > 0 && isfinite(unit.metres))) unit = (height_unit){.metres = 1};
    snprintf(unit.name, sizeof unit.name, "%s", unit.metres == 1 || !name ? "metre" : name);
    return unit;
}

void hd_warn_of_height_unit(const loader *load, const char *path, const height_unit *unit,
                            const char *remedy) {
    if (unit->assumed)
        hd_loader_warn(load,
                       "%s: heights name no unit, and were taken in the grid's own (%s); if they "
                       "are metres, %s",
                       path, unit->name, remedy);
}

void hd_override_height_unit(const loader *load, height_unit *unit) {
    if (load->desc->height_unit > 0)
        *unit = (height_unit){.metres = load->desc->height_unit, .down = unit->down};
}

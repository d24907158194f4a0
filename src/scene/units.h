// Units of length, and what a height means when its file does not say. Every reader decides here.
#ifndef HD_SCENE_UNITS_H
#define HD_SCENE_UNITS_H

#include "scene/text.h"

#include <ogr_srs_api.h>

// The metres in a unit such as "ft" or "Centimetres". Zero if the name is not known.
double hd_metres_per_unit(string_view name);

// Reads a length as OpenStreetMap writes one: 12, "12.5 m", "40 ft" or 40'6". A bare number is left
// as it is, and `has_unit` is then false. Others become metres. NaN for any other text.
double hd_parse_length(string_view text, bool *has_unit);

// Whether a value is one of those that files commonly use for "no data" without saying so.
bool hd_is_no_data_mark(double value);

// What a file's heights are measured in where they name no unit of their own.
typedef struct height_unit {
    double metres;
    bool down;    // Its z is depth.
    bool assumed; // Nothing states it: it is the unit of x and y, which is not the metre.
    char name[48];
} height_unit;

// The unit of the system's vertical part, or else that of its x and y, or else the metre. `system`
// may be null.
height_unit hd_height_unit(OGRSpatialReferenceH system);

// Warns if the unit was assumed. `remedy` completes "if they are metres, ...".
void hd_warn_of_height_unit(const loader *load, const char *path, const height_unit *unit,
                            const char *remedy);

// Applies --height-unit, if that was given.
void hd_override_height_unit(const loader *load, height_unit *unit);

#endif

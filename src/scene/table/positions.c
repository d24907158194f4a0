#include "scene/table/positions.h"

#include "scene/georeference.h"

#include <math.h>

// Limits on how far apart the points of one file lie, in degrees.
#define MAX_SPREAD 10.0    // Past this they are metres, whatever the file says.
#define CERTAIN_SPREAD 0.5 // Within this they are degrees: no wood stands on half a square metre.

int hd_position_column(const table *rows) {
    bool degrees = !(hd_table_has(rows, COLUMN_X) && hd_table_has(rows, COLUMN_Y)) &&
                   (hd_table_has(rows, COLUMN_LONGITUDE) || hd_table_has(rows, COLUMN_LATITUDE));
    return degrees ? COLUMN_LONGITUDE : COLUMN_X;
}

hd_status hd_require_position(const table *rows) {
    int first = hd_position_column(rows);
    TRY(hd_table_require(rows, first));
    return hd_table_require(rows, first + 1);
}

hd_status hd_read_position(table *rows, double_list *points) {
    int first = hd_position_column(rows);
    double x, y;
    TRY(hd_table_number(rows, first, &x));
    TRY(hd_table_number(rows, first + 1, &y));
    if (first == COLUMN_LONGITUDE && fabs(x) > 360)
        return BAD_CELL(rows, first, "degrees from -180 to 360");
    if (first == COLUMN_LONGITUDE && fabs(y) > 90)
        return BAD_CELL(rows, first + 1, "degrees from -90 to 90");
    return LIST_PUSH(*points, x) && LIST_PUSH(*points, y) ? HD_OK
                                                          : OUT_OF_MEMORY(rows->load->error);
}

// A column such as x_ft has been turned into metres, and --crs wants its own unit. The two kinds of
// foot differ by metres at map coordinates, so there "ft" is whichever the system uses.
static hd_status restore_flagged_unit(const loader *load, const table *rows, point_batch batch) {
    OGRSpatialReferenceH system;
    TRY(hd_flagged_system(load, &system));
    double unit = OSRIsProjected(system) ? OSRGetLinearUnits(system, NULL) : 1;
    OSRRelease(system);
    for (size_t i = 0; i < 2 * batch.count; i++) {
        const column_match *match = &rows->matches[COLUMN_X + i % 2];
        if (match->names_unit)
            batch.points[i] /= fabs(match->scale / unit - 1) < 1e-5 ? match->scale : unit;
    }
    return HD_OK;
}

// Positions in metres are seldom finer than a millimetre, and those in degrees nearly always are.
static bool has_fine_digits(point_batch batch) {
    for (size_t i = 0; i < 2 * batch.count; i++)
        if (fabs(remainder(1000 * batch.points[i], 1)) > 1e-6) return true;
    return false;
}

// GIS programs export longitude and latitude under the names x and y.
static bool xy_are_degrees(const loader *load, const table *rows, point_batch batch) {
    if (rows->matches[COLUMN_X].names_unit) return false;
    if (load->store->place.wkt) return hd_fit_scene_as_degrees(load, batch);
    if (!batch.scattered || !hd_could_be_degrees(batch, MAX_SPREAD) || !has_fine_digits(batch))
        return false;
    if (!load->scene->terrain.heights && hd_could_be_degrees(batch, CERTAIN_SPREAD) &&
        !hd_could_be_degrees(batch, 0))
        return true;
    hd_loader_warn(load,
                   "%s: x and y were taken as metres, but look like degrees; if they are, name "
                   "the columns longitude and latitude, or give --crs EPSG:4326",
                   batch.path);
    return false;
}

hd_status hd_project_positions(loader *load, const table *rows, OGRSpatialReferenceH declared,
                               point_batch batch, height_unit *heights) {
    // GeoJSON is in degrees by its standard, and people fill it with metres all the same.
    if (declared && (OSRIsProjected(declared) ||
                     (OSRIsGeographic(declared) && hd_could_be_degrees(batch, MAX_SPREAD))))
        return hd_project(load, batch, declared, heights);
    if (declared && OSRIsGeographic(declared)) hd_warn_of_false_degrees(load, batch.path);

    bool degrees = hd_position_column(rows) == COLUMN_LONGITUDE;
    if (!degrees && load->desc->crs) {
        TRY(restore_flagged_unit(load, rows, batch));
    } else if (!degrees && xy_are_degrees(load, rows, batch)) {
        hd_loader_warn(load, "%s: x and y were read as degrees of longitude and latitude",
                       batch.path);
        degrees = true;
    }
    OGRSpatialReferenceH source = degrees ? hd_degrees_system() : NULL;
    hd_status status = hd_project(load, batch, source, heights);
    if (source) OSRRelease(source);
    return status;
}

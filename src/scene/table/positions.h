// The columns that say where each row of a table is, and their way into the scene's coordinates.
#ifndef HD_SCENE_POSITIONS_H
#define HD_SCENE_POSITIONS_H

#include "scene/projection.h"
#include "scene/table/table.h"

// The first columns of a table whose rows each have a position.
enum {
    COLUMN_X,
    COLUMN_Y,
    COLUMN_LONGITUDE,
    COLUMN_LATITUDE,
    POSITION_COLUMN_COUNT
};

#define POSITION_COLUMNS                                                                           \
    [COLUMN_X] = {"x", QUANTITY_LENGTH, {"easting"}},                                              \
    [COLUMN_Y] = {"y", QUANTITY_LENGTH, {"northing"}},                                             \
    [COLUMN_LONGITUDE] = {"longitude", QUANTITY_ANGLE, {"lon", "long", "lng"}},                    \
    [COLUMN_LATITUDE] = {"latitude", QUANTITY_ANGLE, {"lat"}}

// COLUMN_X, or COLUMN_LONGITUDE for a table that has only degrees. The other column follows it.
int hd_position_column(const table *rows);

// Fails unless a table has x and y, or longitude and latitude.
hd_status hd_require_position(const table *rows);

// Appends the current row's position, as written.
hd_status hd_read_position(table *rows, double_list *points);

// Turns the positions that were read from a table into the scene's, and says what its heights are
// measured in. `declared` is the coordinate system that the table's file names, or null.
hd_status hd_project_positions(loader *load, const table *rows, OGRSpatialReferenceH declared,
                               point_batch batch, height_unit *heights);

#endif

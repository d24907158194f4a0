// Finds a table's header, under any title, and matches its names to the columns that are wanted.
#ifndef HD_SCENE_HEADER_H
#define HD_SCENE_HEADER_H

#include "scene/table/record.h"

#define MAX_COLUMNS 16 // That one kind of table may ask for.

typedef enum quantity {
    QUANTITY_TEXT,
    QUANTITY_NUMBER,
    QUANTITY_LENGTH,   // In the file's usual unit, unless the header names another.
    QUANTITY_DIAMETER, // A length that has no usual unit.
    QUANTITY_ANGLE,    // In degrees, unless the header says radians.
} quantity;

typedef struct column {
    const char *name;
    quantity measures;
    const char *aliases[3]; // Other names, which count only where `name` itself is absent.
} column;

#define UNKNOWN_UNIT (-1.0)

// Where a header has a wanted column.
typedef struct column_match {
    int place;       // The field that names it, or -1.
    int rival;       // Another field that names it too, or -1.
    double scale;    // From its unit to metres or degrees, or UNKNOWN_UNIT. Zero if it is absent.
    bool names_unit; // Otherwise its scale is 1, or unknown for a diameter.
} column_match;

// Moves `reader` to the line, and sets it to the delimiter, that name most of the columns. False if
// no line names any.
bool hd_find_header(record_reader *reader, const column *columns, size_t count);

// Looks for a column in the record that `header` has just read.
column_match hd_match_column(const record_reader *header, const column *wanted);

#endif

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

// One pair from --columns: the header's `written` is to be read as `name`.
typedef struct column_rename {
    string_view name, written;
} column_rename;

// Takes the next pair from `renames`, which may point to null. False at the end.
bool hd_next_rename(const char **renames, column_rename *pair);
bool hd_renames_are_valid(const char *renames);

// Whether a pair's name is that of `wanted`, and the field that has its other name, or -1.
bool hd_renames_column(const column_rename *pair, const column *wanted);
int hd_renamed_place(const record_reader *header, const column_rename *pair);

// Moves `reader` to the line, and sets it to the delimiter, that name most of the columns. False if
// no line names any.
bool hd_find_header(record_reader *reader, const column *columns, size_t count,
                    const char *renames);

// Looks for a column in the record that `header` has just read.
column_match hd_match_column(const record_reader *header, const column *wanted,
                             const char *renames);

#endif

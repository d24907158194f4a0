// Tables as people save them: finds the header and the delimiter, and reads cells by column.
#ifndef HD_SCENE_TABLE_H
#define HD_SCENE_TABLE_H

#include "scene/table/header.h"

// Where a table's text came from, which decides how messages point into it.
typedef enum table_origin {
    ORIGIN_FILE,  // "trees.csv:14"
    ORIGIN_LAYER, // "trees.shp: feature 13". The header is on line 1, and each feature on its own.
    ORIGIN_FLAG,  // "--camera 1,2,3"
} table_origin;

typedef struct table {
    const loader *load;
    const char *path;
    table_origin origin;
    const column *columns;
    size_t column_count;
    bool guessed_encoding;

    record_reader reader; // Holds the current row.
    record_reader header; // Holds the header's fields, and stands at the first row.
    string_view header_text;
    size_t body_length; // The bytes after the header.
    column_match matches[MAX_COLUMNS];
    char mark;       // The decimal mark, once a number has needed it to be known.
    size_t comments; // Lines that were skipped.
} table;

// Takes a table's rows, once its header has been found.
typedef hd_status table_callback(table *rows, void *context);

hd_status hd_read_table(const loader *load, const char *path, const column *columns, size_t count,
                        table_callback *read, void *context);

// The same for text that is already in memory. Fill `rows` as far as `column_count`.
hd_status hd_read_table_text(table *rows, const char *text, table_callback *read, void *context);

static inline bool hd_table_has(const table *rows, int which) {
    return rows->matches[which].place >= 0;
}

// Fails, by name, if a column is absent or its unit is not known.
hd_status hd_table_require(const table *rows, int which);

// Moves to the next row that is not empty. Returns false at the end, or with a failure in `status`.
bool hd_table_next(table *rows, hd_status *status);

// A cell of the current row. Empty if the column is absent.
field hd_table_cell(const table *rows, int which);

// Whether a cell is empty, or has a word for no value such as NA.
bool hd_table_is_missing(const table *rows, int which);

// Reads a cell, in metres or degrees if its column names a unit. An empty one fails.
hd_status hd_table_number(table *rows, int which, double *value);

// The same, but an empty cell leaves `value` alone.
hd_status hd_table_optional(table *rows, int which, double *value);

// The metres in each unit of what hd_table_number() gives: 1 if the column names its unit, and
// otherwise `assumed`.
static inline double hd_table_unit(const table *rows, int which, double assumed) {
    return rows->matches[which].names_unit ? 1 : assumed;
}

// What a cell of a column should hold, such as "a number in metres".
const char *hd_table_expected_number(const table *rows, int which);

// Gives the next object the id in a column of the current row. Without that column, it is numbered.
hd_status hd_table_name_object(loader *load, table *rows, int which);

// Reports a fault in the current row, after its place.
void hd_table_report_row(const table *rows, const char *fault);

// Reports a cell, with its place and its text, and says what was `expected`.
void hd_table_report(const table *rows, int which, const char *expected);

#define BAD_CELL(rows, which, expected)                                                            \
    (hd_table_report(rows, which, expected), (hd_status)HD_ERROR_FORMAT)

#endif

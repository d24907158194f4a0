// Tables as people save them: finds the header and the delimiter, and reads cells by column.
#ifndef HD_SCENE_TABLE_H
#define HD_SCENE_TABLE_H

#include "scene/table/record.h"

#define MAX_COLUMNS 16 // That one kind of table may ask for.

typedef enum quantity {
    QUANTITY_TEXT,
    QUANTITY_NUMBER,
    QUANTITY_LENGTH,   // In metres, unless the header names another unit.
    QUANTITY_DIAMETER, // A length whose unit the header must name.
    QUANTITY_ANGLE,    // In degrees, unless the header says radians.
} quantity;

typedef struct column {
    const char *name;
    quantity measures;
    const char *aliases[3]; // Other names, which count only where `name` itself is absent.
} column;

typedef struct table {
    const loader *load;
    const char *path;
    const column *columns;
    size_t column_count;
    char_list text;
    bool guessed_encoding;

    record_reader reader;
    record_reader body; // At the first row.
    string_view header; // The header's line, as written.
    uint32_t header_line;
    size_t width;               // The header's fields.
    int places[MAX_COLUMNS];    // Each column's field, or -1.
    double scales[MAX_COLUMNS]; // From each column's unit to metres or degrees.
    char mark;                  // The decimal mark, once a number has needed it to be known.
    size_t comments;
} table;

// Calls `read` on the table at `path`, once its header has been found. `read` takes the rows.
hd_status hd_read_table(const loader *load, const char *path, const column *columns, size_t count,
                        hd_status (*read)(table *rows, void *context), void *context);

// Finds the line that names most of the columns. Fills `reader`, `header` and all that follows.
hd_status hd_table_find_header(table *rows);

static inline bool hd_table_has(const table *rows, int which) {
    return rows->places[which] >= 0;
}

// Fails, by name, if a column is absent.
hd_status hd_table_require(const table *rows, int which);

// Moves to the next row that is not empty. Returns false at the end, or with a failure in `status`.
bool hd_table_next(table *rows, hd_status *status);

// A cell of the current row. Empty if the column is absent.
field hd_table_cell(const table *rows, int which);

// Reads a cell in metres or degrees. An empty one fails.
hd_status hd_table_number(table *rows, int which, double *value);

// The same, but an empty cell leaves `value` alone.
hd_status hd_table_optional(table *rows, int which, double *value);

// Reports a cell, with its file, line and column, and says what was `expected`.
void hd_table_report(const table *rows, int which, const char *expected);

#define BAD_CELL(rows, which, expected)                                                            \
    (hd_table_report(rows, which, expected), (hd_status)HD_ERROR_FORMAT)

#endif

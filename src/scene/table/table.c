// Reads a table's rows and cells.
#include "scene/table/table.h"

#include "scene/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

hd_status hd_read_table(const loader *load, const char *path, const column *columns, size_t count,
                        hd_status (*read)(table *rows, void *context), void *context) {
    table rows = {.load = load,
                  .path = path,
                  .columns = columns,
                  .column_count = count,
                  .mark = load->desc->decimal};
    // The second half serves a look ahead, which must leave the current row alone.
    field *fields = malloc(2 * sizeof *fields * MAX_FIELDS);
    hd_status status = fields ? hd_read_text(load, path, &rows.text, &rows.guessed_encoding)
                              : OUT_OF_MEMORY(load->error);
    rows.reader = (record_reader){.at = rows.text.items, .next_line = 1, .fields = fields};
    if (status == HD_OK) status = hd_table_find_header(&rows);
    if (status == HD_OK) status = read(&rows, context);
    if (status == HD_OK && rows.comments > 0)
        hd_loader_warn(load, "%s: skipped %zu lines of comment or repeated header", path,
                       rows.comments);
    free(rows.text.items);
    free(fields);
    return status;
}

// The number of fields up to the last that holds anything.
static size_t used_width(const record_reader *reader) {
    size_t count = reader->count;
    while (count > 0 && reader->fields[count - 1].text.length == 0) count--;
    return count;
}

// A row may begin with '#' too, but then it has numbers where the header says.
static bool is_comment(const table *rows, const char *line) {
    size_t length = rows->header.length;
    if (strncmp(line, rows->header.start, length) == 0 && (line[length] == '\n' || !line[length]))
        return true;
    if (*line != '#') return false;
    double values[2];
    for (size_t i = 0; i < rows->column_count; i++)
        if (rows->columns[i].measures != QUANTITY_TEXT &&
            hd_parse_either(hd_table_cell(rows, (int)i).text, values))
            return false;
    return true;
}

bool hd_table_next(table *rows, hd_status *status) {
    record_reader *reader = &rows->reader;
    while (*status == HD_OK && *reader->at) {
        const char *line = reader->at, *fault = hd_read_record(reader);
        size_t width = used_width(reader);
        if (fault)
            *status = FAIL(rows->load->error, HD_ERROR_FORMAT, "%s:%u: column %zu: %s", rows->path,
                           reader->line, reader->count + 1, fault);
        else if (width > 0 && is_comment(rows, line))
            rows->comments++;
        else if (width > rows->width)
            *status = FAIL(rows->load->error, HD_ERROR_FORMAT,
                           "%s:%u: column %zu is past the header's %zu; quote any field that holds "
                           "the delimiter, as a number with a decimal comma may",
                           rows->path, reader->line, width, rows->width);
        else if (width > 0)
            return true;
    }
    return false;
}

field hd_table_cell(const table *rows, int which) {
    int place = rows->places[which];
    if (place < 0 || (size_t)place >= rows->reader.count) return (field){{"", 0}, false};
    return rows->reader.fields[place];
}

void hd_table_report(const table *rows, int which, const char *expected) {
    string_view text = hd_table_cell(rows, which).text;
    const char *quote = text.length ? "\"" : "";
    if (text.length == 0) text = (string_view){"empty", 5};
    hd_scene_report(rows->load->error, HD_ERROR_FORMAT,
                    "%s:%u: %s is %s%.*s%s (column %d); expected %s", rows->path, rows->reader.line,
                    rows->columns[which].name, quote, EXCERPT(text), quote, rows->places[which] + 1,
                    expected);
}

// The decimal marks that the table's numbers prove, as READS_WITH bits.
static unsigned survey_marks(const table *rows) {
    record_reader ahead = rows->body;
    ahead.fields += MAX_FIELDS;
    unsigned proven = 0;
    while (*ahead.at && !hd_read_record(&ahead)) {
        for (size_t i = 0; i < rows->column_count; i++) {
            size_t place = (size_t)rows->places[i];
            if (place >= ahead.count || rows->columns[i].measures == QUANTITY_TEXT) continue;
            double values[2];
            unsigned marks = hd_parse_either(ahead.fields[place].text, values);
            if (marks != READS_WITH_EITHER) proven |= marks;
        }
    }
    return proven;
}

// Settles whether a number such as 1,234 has decimals or thousands. Zero if nothing tells.
static char settle_mark(const table *rows, string_view number) {
    char delimiter = rows->reader.delimiter;
    if (delimiter == ',' && !strchr(rows->body.at, '"')) return '.';
    unsigned proven = survey_marks(rows);
    if (proven == READS_WITH_POINT) return '.';
    if (proven == READS_WITH_COMMA) return ',';
    if (proven == READS_WITH_EITHER) return 0;
    // Semicolons are the sign of decimal commas, and the other delimiters of decimal points.
    char usual = delimiter == ';' ? ',' : '.';
    return memchr(number.start, usual, number.length) ? usual : 0;
}

// Only a number such as 1,234 or 1.234 reads both ways with different values.
static bool has_three_places(string_view text) {
    if (text.length < 5) return false;
    char mark = text.start[text.length - 4];
    return mark == '.' || mark == ',';
}

static hd_status read_number(table *rows, int which, double *value) {
    string_view text = hd_table_cell(rows, which).text;
    char first = rows->mark ? rows->mark : '.';
    bool read = hd_parse_number(text, first, value);
    if (read && (rows->mark || !has_three_places(text))) return HD_OK;

    double other;
    bool read_other =
        !rows->load->desc->decimal && hd_parse_number(text, first == '.' ? ',' : '.', &other);
    if (!read && !read_other) {
        quantity measures = rows->columns[which].measures;
        return BAD_CELL(rows, which,
                        measures == QUANTITY_ANGLE ? "a number in degrees"
                        : measures == QUANTITY_LENGTH && rows->scales[which] == 1
                            ? "a number in metres"
                            : "a number");
    }
    if (read && read_other) {
        rows->mark = settle_mark(rows, text);
        if (!rows->mark)
            return BAD_CELL(rows, which,
                            "a number that is not ambiguous: that mark may part decimals or "
                            "thousands, so give --decimal point or --decimal comma");
    }
    if (!read || (read_other && rows->mark == ',')) *value = other;
    return HD_OK;
}

hd_status hd_table_number(table *rows, int which, double *value) {
    if (rows->scales[which] <= 0) TRY(hd_table_require(rows, which));
    TRY(read_number(rows, which, value));
    *value *= rows->scales[which];
    if (fabs(*value) <= HD_MAX_COORDINATE) return HD_OK;
    return BAD_CELL(rows, which, "a number within the limit of 1e9");
}

hd_status hd_table_optional(table *rows, int which, double *value) {
    return hd_table_cell(rows, which).text.length ? hd_table_number(rows, which, value) : HD_OK;
}

#include "scene/table/table.h"

#include "scene/ids.h"
#include "scene/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

// Short pieces of messages.
typedef struct phrase {
    char text[256];
} phrase;

static phrase place_of(const table *rows, uint32_t line) {
    phrase place;
    if (rows->origin == ORIGIN_FILE)
        snprintf(place.text, sizeof place.text, "%s:%u", rows->path, line);
    else if (rows->origin == ORIGIN_LAYER && line > 1)
        snprintf(place.text, sizeof place.text, "%s: feature %u", rows->path, line - 1);
    else
        snprintf(place.text, sizeof place.text, "%s", rows->path);
    return place;
}

// Only a file has columns that its user could count.
static phrase column_number(const table *rows, size_t place) {
    phrase number = {""};
    if (rows->origin == ORIGIN_FILE)
        snprintf(number.text, sizeof number.text, " (column %zu)", place + 1);
    return number;
}

#define BAD_LINE(rows, line, format, ...)                                                          \
    FAIL((rows)->load->error, HD_ERROR_FORMAT, "%s: " format, place_of(rows, line).text,           \
         __VA_ARGS__)

// One --columns serves all the tables, so a pair that is not for this one is no fault. But a pair
// of which only one half fits, and that leaves a column unread, is likely to be misspelt.
static void warn_of_idle_renames(const table *rows, const char *renames) {
    for (column_rename pair; hd_next_rename(&renames, &pair);) {
        size_t which = 0;
        while (which < rows->column_count && !hd_renames_column(&pair, &rows->columns[which]))
            which++;
        bool known = which < rows->column_count;
        if (known ? hd_table_has(rows, (int)which) : hd_renamed_place(&rows->header, &pair) < 0)
            continue;
        hd_loader_warn(rows->load, "%s: --columns %.*s=%.*s is not used: %s %.*s", rows->path,
                       EXCERPT(pair.name), EXCERPT(pair.written),
                       known ? "the table has no column" : "such a table has no use for",
                       EXCERPT(known ? pair.written : pair.name));
    }
}

static hd_status read_header(table *rows, field *fields) {
    const char *renames = rows->origin == ORIGIN_FLAG ? NULL : rows->load->desc->columns;
    record_reader *header = &rows->header;
    const char *first = rows->columns[0].name, *second = rows->columns[1].name;
    if (hd_trim(hd_string_view(header->at)).length == 0)
        return FAIL(rows->load->error, HD_ERROR_FORMAT,
                    "%s: the file is empty; expected a header such as %s,%s,...", rows->path, first,
                    second);
    if (rows->origin == ORIGIN_FILE &&
        !hd_find_header(header, rows->columns, rows->column_count, renames))
        return BAD_LINE(rows, 1,
                        "no header names the columns; expected a line such as %s,%s,..., or "
                        "--columns %s=NAME,%s=NAME",
                        first, second, first, second);
    rows->header_text = (string_view){header->at, strcspn(header->at, "\n")};
    const char *fault = hd_read_record(header);
    if (fault) return BAD_LINE(rows, header->line, "%s", fault);
    rows->body_length = strlen(header->at);
    rows->reader = *header;
    rows->reader.fields = fields;
    rows->reader.count = 0;
    for (size_t i = 0; i < rows->column_count; i++) {
        column_match found = rows->matches[i] = hd_match_column(header, &rows->columns[i], renames);
        if (found.rival >= 0)
            return BAD_LINE(rows, header->line,
                            "columns %d and %d are both %s; rename or remove one", found.place + 1,
                            found.rival + 1, rows->columns[i].name);
    }
    warn_of_idle_renames(rows, renames);
    return HD_OK;
}

hd_status hd_read_table_text(table *rows, const char *text, table_callback *read, void *context) {
    const loader *load = rows->load;
    // Room for the header, the current row, and a look ahead that must leave that row alone.
    field *fields = malloc(3 * sizeof *fields * MAX_FIELDS);
    if (!fields) return OUT_OF_MEMORY(load->error);
    rows->header = (record_reader){.at = text, .delimiter = ',', .next_line = 1, .fields = fields};
    rows->mark = rows->origin == ORIGIN_FILE ? load->desc->decimal : '.';
    hd_status status = read_header(rows, fields + MAX_FIELDS);
    if (status == HD_OK) status = read(rows, context);
    if (status == HD_OK && rows->comments > 0)
        hd_loader_warn(load, "%s: skipped %zu lines of comment or repeated header", rows->path,
                       rows->comments);
    free(fields);
    return status;
}

hd_status hd_read_table(const loader *load, const char *path, const column *columns, size_t count,
                        table_callback *read, void *context) {
    table rows = {.load = load, .path = path, .columns = columns, .column_count = count};
    char_list text = {0};
    hd_status status = hd_read_text(load, path, &text, &rows.guessed_encoding);
    if (status == HD_OK) status = hd_read_table_text(&rows, text.items, read, context);
    free(text.items);
    return status;
}

hd_status hd_table_require(const table *rows, int which) {
    const column *wanted = &rows->columns[which];
    if (!hd_table_has(rows, which))
        return BAD_LINE(rows, rows->header.line,
                        "the column %s is missing from %s \"%.*s\"; if it has another name, give "
                        "--columns %s=NAME",
                        wanted->name, rows->origin == ORIGIN_FILE ? "the header" : "its fields",
                        EXCERPT(rows->header_text), wanted->name);
    if (rows->matches[which].scale > 0) return HD_OK;
    size_t place = (size_t)rows->matches[which].place;
    return BAD_LINE(rows, rows->header.line, "the unit of %.*s%s is not known; %s",
                    EXCERPT(rows->header.fields[place].text), column_number(rows, place).text,
                    wanted->measures == QUANTITY_DIAMETER
                        ? "give --diameter-unit cm or the like, or end its name in _cm"
                    : wanted->measures == QUANTITY_ANGLE ? "end its name in _deg or _rad"
                                                         : "end its name in _m, _ft or the like");
}

void hd_table_report_row(const table *rows, const char *fault) {
    (void)BAD_LINE(rows, rows->reader.line, "%s", fault);
}

// Names the column as the file does.
static hd_status bad_field(const table *rows, size_t place, const char *expected) {
    string_view text =
        place < rows->reader.count ? rows->reader.fields[place].text : hd_string_view("");
    string_view name =
        place < rows->header.count ? rows->header.fields[place].text : hd_string_view("");
    const char *quote = text.length ? "\"" : "";
    if (text.length == 0) text = hd_string_view("empty");
    if (name.length == 0) name = hd_string_view("a cell");
    return BAD_LINE(rows, rows->reader.line, "%.*s is %s%.*s%s%s; expected %s", EXCERPT(name),
                    quote, EXCERPT(text), quote, column_number(rows, place).text, expected);
}

void hd_table_report(const table *rows, int which, const char *expected) {
    bad_field(rows, (size_t)rows->matches[which].place, expected);
}

// The number of fields up to the last that holds anything.
static size_t used_width(const record_reader *reader) {
    size_t count = reader->count;
    while (count > 0 && reader->fields[count - 1].text.length == 0) count--;
    return count;
}

// A row may begin with '#' too, but then it has numbers where the header says.
static bool is_comment(const table *rows, const char *line) {
    size_t length = rows->header_text.length;
    if (strncmp(line, rows->header_text.start, length) == 0 &&
        (line[length] == '\n' || !line[length]))
        return true;
    if (*line != '#') return false;
    double values[2];
    for (size_t i = 0; i < rows->column_count; i++)
        if (rows->columns[i].measures != QUANTITY_TEXT &&
            hd_parse_either(hd_table_cell(rows, (int)i).text, values))
            return false;
    return true;
}

static bool is_any_of(string_view text, const char *const *words) {
    // Most cells are numbers, and need no comparing.
    if (text.length == 0 || (*text.start >= '0' && *text.start <= '9')) return false;
    for (; *words; words++)
        if (hd_text_is(text, *words)) return true;
    return false;
}

// The field that marks the current row as a spreadsheet's totals, or its `width` if none does. The
// label is the row's first text, or in the last row any, since its column may come anywhere.
static size_t find_totals_label(const table *rows, size_t width) {
    static const char *const labels[] = {"total", "totals",  "grand total", "subtotal",
                                         "sum",   "average", "mean",        NULL};
    const char *next = rows->reader.at;
    bool last_row = next[strspn(next, "\n\t ,;|")] == 0;
    for (size_t i = 0; rows->origin == ORIGIN_FILE && i < width; i++) {
        string_view text = rows->reader.fields[i].text;
        if (text.length > 1 && text.start[text.length - 1] == ':') text.length--;
        if (is_any_of(text, labels)) return i;
        if (text.length > 0 && !last_row) break;
    }
    return width;
}

bool hd_table_next(table *rows, hd_status *status) {
    record_reader *reader = &rows->reader;
    while (*status == HD_OK && *reader->at) {
        if (reader->next_line % PROGRESS_STRIDE == 0)
            hd_loader_progress(rows->load, rows->path,
                               (double)(reader->at - rows->header.at) / (double)rows->body_length);
        const char *line = reader->at, *fault = hd_read_record(reader);
        size_t width = used_width(reader), label;
        if (fault)
            *status = BAD_LINE(rows, reader->line, "column %zu: %s", reader->count + 1, fault);
        else if (width == 0)
            continue;
        else if (is_comment(rows, line))
            rows->comments++;
        else if (width > rows->header.count)
            *status = BAD_LINE(rows, reader->line,
                               "column %zu is past the header's %zu; quote any field that holds "
                               "the delimiter, as a number with a decimal comma may",
                               width, rows->header.count);
        else if (label = find_totals_label(rows, width), label < width)
            *status = bad_field(rows, label, "a row of data, not of totals: remove the row");
        else
            return true;
    }
    return false;
}

field hd_table_cell(const table *rows, int which) {
    int place = rows->matches[which].place;
    if (place < 0 || (size_t)place >= rows->reader.count) return (field){{"", 0}, false};
    return rows->reader.fields[place];
}

bool hd_table_is_missing(const table *rows, int which) {
    static const char *const words[] = {"NA",      "N/A", "#N/A", "NaN", "null", "<null>", "none",
                                        "unknown", "-",   "--",   "?",   ".",    NULL};
    string_view text = hd_table_cell(rows, which).text;
    return text.length == 0 || is_any_of(text, words);
}

hd_status hd_table_name_object(loader *load, table *rows, int which) {
    if (!hd_table_has(rows, which)) return hd_number_next_object(load);
    field id = hd_table_cell(rows, which);
    if (id.text.length == 0) return BAD_CELL(rows, which, "an id in every row");
    for (size_t i = 0; rows->guessed_encoding && i < id.text.length; i++) {
        if (!(id.text.start[i] & 0x80)) continue;
        hd_loader_warn(load,
                       "%s:%u: the file is not UTF-8, so the id \"%.*s\" is a guess from "
                       "Windows-1252; if it is wrong, name the code page with --encoding",
                       rows->path, rows->reader.line, EXCERPT(id.text));
        rows->guessed_encoding = false;
    }
    uint32_t line = rows->reader.line - (rows->origin == ORIGIN_LAYER);
    return hd_name_next_object(load, id.text, id.quoted, line);
}

// The decimal marks that the table's numbers prove, as READS_WITH bits.
static unsigned survey_marks(const table *rows) {
    record_reader ahead = rows->header;
    ahead.fields = rows->reader.fields + MAX_FIELDS;
    unsigned proven = 0;
    while (*ahead.at && !hd_read_record(&ahead)) {
        for (size_t i = 0; i < rows->column_count; i++) {
            size_t place = (size_t)rows->matches[i].place;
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
    if (delimiter == ',' && !strchr(rows->header.at, '"')) return '.';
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

const char *hd_table_expected_number(const table *rows, int which) {
    quantity measures = rows->columns[which].measures;
    if (rows->matches[which].scale != 1) return "a number";
    return measures == QUANTITY_ANGLE    ? "a number in degrees"
           : measures == QUANTITY_LENGTH ? "a number in metres"
                                         : "a number";
}

static hd_status read_number(table *rows, int which, double *value) {
    string_view text = hd_table_cell(rows, which).text;
    char first = rows->mark ? rows->mark : '.';
    bool read = hd_parse_number(text, first, value);
    if (read && (rows->mark || !has_three_places(text))) return HD_OK;

    double other;
    bool read_other = (rows->origin != ORIGIN_FILE || !rows->load->desc->decimal) &&
                      hd_parse_number(text, first == '.' ? ',' : '.', &other);
    if (!read && !read_other) return BAD_CELL(rows, which, hd_table_expected_number(rows, which));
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
    if (rows->matches[which].scale <= 0) TRY(hd_table_require(rows, which));
    TRY(read_number(rows, which, value));
    *value *= rows->matches[which].scale;
    if (fabs(*value) <= HD_MAX_COORDINATE) return HD_OK;
    return BAD_CELL(rows, which, "a number within the limit of 1e9");
}

hd_status hd_table_optional(table *rows, int which, double *value) {
    return hd_table_cell(rows, which).text.length ? hd_table_number(rows, which, value) : HD_OK;
}

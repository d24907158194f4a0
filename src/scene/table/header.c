// Finds a table's header, under any title, and matches its names to the columns that are wanted.
#include "scene/table/table.h"

#include <ctype.h>
#include <string.h>

#define MAX_TITLE_LINES 200
#define MAX_NAME 48

typedef struct unit {
    const char *name;
    double scale;
    bool angle;
} unit;

static const unit units[] = {
    {"m", 1, false},
    {"metres", 1, false},
    {"meters", 1, false},
    {"cm", 0.01, false},
    {"mm", 0.001, false},
    {"km", 1000, false},
    {"ft", METRES_PER_FOOT, false},
    {"feet", METRES_PER_FOOT, false},
    {"in", METRES_PER_FOOT / 12, false},
    {"inches", METRES_PER_FOOT / 12, false},
    {"deg", 1, true},
    {"degrees", 1, true},
    {"\xC2\xB0", 1, true},
    {"rad", 1 / RADIANS_PER_DEGREE, true},
    {"radians", 1 / RADIANS_PER_DEGREE, true},
};

// A header's name in lower case, with nothing between its words: "Crown radius (m)" and
// "crown_radius_m" are both "crownradiusm".
typedef struct name {
    char letters[MAX_NAME];
    size_t bracket; // Where a part in brackets begins, or 0.
} name;

static name squeeze(string_view text) {
    name result = {{0}, 0};
    size_t length = 0;
    for (size_t i = 0; i < text.length && length + 1 < MAX_NAME; i++) {
        unsigned char letter = (unsigned char)text.start[i];
        if (letter == 0xC2 && i + 1 < text.length && text.start[i + 1] == (char)0xA0)
            i++;
        else if ((letter == '(' || letter == '[') && !result.bracket)
            result.bracket = length;
        else if (isalnum(letter) || letter >= 0x80)
            result.letters[length++] = (char)tolower(letter);
    }
    return result;
}

#define UNKNOWN_UNIT (-1.0)

// The scale of a column that `written` names as `wanted`, UNKNOWN_UNIT, or 0 for another column.
static double match_name(const name *written, const char *wanted, quantity measures) {
    const char *rest = written->letters;
    for (; *wanted; wanted++)
        if (*wanted != '_' && *wanted != *rest++) return 0;
    if (*rest == 0) return measures == QUANTITY_DIAMETER ? UNKNOWN_UNIT : 1;
    if (measures == QUANTITY_TEXT || measures == QUANTITY_NUMBER) return 0;
    // "xmin" is not x in any unit, but "x (furlongs)" is x.
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (units[i].angle == (measures == QUANTITY_ANGLE) && strcmp(rest, units[i].name) == 0)
            return units[i].scale;
    return written->letters + written->bracket == rest ? UNKNOWN_UNIT : 0;
}

typedef struct match {
    int place, rival; // The field that names a column, and another that names it as well. Or -1.
    double scale;
} match;

static match find_name(const record_reader *header, const char *wanted, quantity measures) {
    match found = {-1, -1, 0};
    for (size_t i = 0; i < header->count; i++) {
        name written = squeeze(header->fields[i].text);
        double scale = match_name(&written, wanted, measures);
        if (scale == 0) continue;
        if (found.place < 0)
            found.place = (int)i, found.scale = scale;
        else
            found.rival = (int)i;
    }
    return found;
}

static match find_column(const record_reader *header, const column *wanted) {
    match found = find_name(header, wanted->name, wanted->measures);
    for (size_t i = 0; found.place < 0 && i < COUNT_OF(wanted->aliases) && wanted->aliases[i]; i++)
        found = find_name(header, wanted->aliases[i], wanted->measures);
    return found;
}

static size_t count_columns(const table *rows, record_reader line) {
    if (hd_read_record(&line)) return 0;
    size_t count = 0;
    for (size_t i = 0; i < rows->column_count; i++)
        count += find_column(&line, &rows->columns[i]).place >= 0;
    return count;
}

// Sets the reader at the line, and to the delimiter, that name most columns. Returns how many.
static size_t choose_header(table *rows) {
    record_reader line = rows->reader;
    size_t most = 0, most_spaced = 0;
    record_reader spaced = line;
    for (; *line.at && line.next_line <= MAX_TITLE_LINES; line.next_line++) {
        for (const char *delimiter = ",;\t| "; *delimiter; delimiter++) {
            line.delimiter = *delimiter;
            size_t count = count_columns(rows, line);
            if (*delimiter != ' ' && count > most) most = count, rows->reader = line;
            if (*delimiter == ' ' && count > most_spaced) most_spaced = count, spaced = line;
        }
        line.at += strcspn(line.at, "\n");
        line.at += *line.at == '\n';
    }
    // A title's words may name columns too, so spaces are the last resort.
    if (most < 2 && most_spaced > most) most = most_spaced, rows->reader = spaced;
    return most;
}

static hd_status place_column(table *rows, size_t which) {
    const column *wanted = &rows->columns[which];
    match found = find_column(&rows->reader, wanted);
    rows->places[which] = found.place;
    rows->scales[which] = found.scale;
    if (found.rival >= 0)
        return FAIL(rows->load->error, HD_ERROR_FORMAT,
                    "%s:%u: columns %d and %d are both %s; rename or remove one", rows->path,
                    rows->header_line, found.place + 1, found.rival + 1, wanted->name);
    return HD_OK;
}

hd_status hd_table_find_header(table *rows) {
    hd_error *error = rows->load->error;
    if (hd_trim((string_view){rows->text.items, rows->text.count}).length == 0)
        return FAIL(error, HD_ERROR_FORMAT,
                    "%s: the file is empty; expected a header such as %s,%s,...", rows->path,
                    rows->columns[0].name, rows->columns[1].name);
    if (choose_header(rows) == 0)
        return FAIL(error, HD_ERROR_FORMAT,
                    "%s:1: no header names the columns; expected a line such as %s,%s,...",
                    rows->path, rows->columns[0].name, rows->columns[1].name);
    rows->header = (string_view){rows->reader.at, strcspn(rows->reader.at, "\n")};
    hd_read_record(&rows->reader);
    rows->header_line = rows->reader.line;
    rows->width = rows->reader.count;
    rows->body = rows->reader;
    for (size_t i = 0; i < rows->column_count; i++) TRY(place_column(rows, i));
    return HD_OK;
}

hd_status hd_table_require(const table *rows, int which) {
    const column *wanted = &rows->columns[which];
    if (!hd_table_has(rows, which))
        return FAIL(rows->load->error, HD_ERROR_FORMAT,
                    "%s:%u: the column %s is missing from the header \"%.*s\"", rows->path,
                    rows->header_line, wanted->name, EXCERPT(rows->header));
    if (rows->scales[which] > 0) return HD_OK;
    return FAIL(
        rows->load->error, HD_ERROR_FORMAT,
        "%s:%u: the unit of %s (column %d) is not known; name the column %s_%s, %s_%s or the like",
        rows->path, rows->header_line, wanted->name, rows->places[which] + 1, wanted->name,
        wanted->measures == QUANTITY_ANGLE ? "deg" : "cm", wanted->name,
        wanted->measures == QUANTITY_ANGLE ? "rad" : "m");
}

#include "scene/table/header.h"

#include "scene/units.h"

#include <ctype.h>
#include <string.h>

#define MAX_TITLE_LINES 200
#define MAX_NAME 48

// The round brackets of East Asian keyboards.
#define FULL_WIDTH_OPEN "\xEF\xBC\x88"
#define FULL_WIDTH_CLOSE "\xEF\xBC\x89"

// A header's name in lower case, with nothing between its words: "Crown radius (m)" and
// "crown_radius_m" are both "crownradiusm".
typedef struct squeezed_name {
    char letters[MAX_NAME];
    size_t bracket; // Where a part in brackets begins, or 0.
} squeezed_name;

static squeezed_name squeeze(string_view text) {
    squeezed_name result = {{0}, 0};
    size_t length = 0;
    for (size_t i = 0; i < text.length && length + 1 < MAX_NAME; i++) {
        unsigned char letter = (unsigned char)text.start[i];
        if (letter == 0xC2 && i + 1 < text.length && text.start[i + 1] == (char)0xA0)
            i++;
        else if (i + 2 < text.length && memcmp(text.start + i, FULL_WIDTH_CLOSE, 3) == 0)
            i += 2;
        else if (i + 2 < text.length && memcmp(text.start + i, FULL_WIDTH_OPEN, 3) == 0)
            i += 2, result.bracket = result.bracket ? result.bracket : length;
        else if ((letter == '(' || letter == '[') && !result.bracket)
            result.bracket = length;
        else if (isalnum(letter) || letter >= 0x80)
            result.letters[length++] = (char)tolower(letter);
    }
    return result;
}

static double degrees_per_unit(string_view name) {
    if (hd_text_is(name, "rad") || hd_text_is(name, "radians")) return 1 / RADIANS_PER_DEGREE;
    return hd_text_is(name, "deg") || hd_text_is(name, "degrees") || hd_text_is(name, "\xC2\xB0");
}

// Fills a match's `scale` and `names_unit`. The scale is 0 if `written` names another column.
static column_match match_name(const squeezed_name *written, const char *wanted,
                               quantity measures) {
    column_match found = {.place = -1, .rival = -1};
    const char *rest = written->letters;
    for (; *wanted; wanted++)
        if (*wanted != '_' && *wanted != *rest++) return found;
    if (*rest == 0) {
        found.scale = measures == QUANTITY_DIAMETER ? UNKNOWN_UNIT : 1;
    } else if (measures != QUANTITY_TEXT && measures != QUANTITY_NUMBER) {
        string_view unit = hd_string_view(rest);
        found.scale =
            measures == QUANTITY_ANGLE ? degrees_per_unit(unit) : hd_metres_per_unit(unit);
        found.names_unit = found.scale > 0;
        // "xmin" is not x in any unit, but "x (furlongs)" is x.
        if (found.scale == 0 && written->letters + written->bracket == rest)
            found.scale = UNKNOWN_UNIT;
    }
    return found;
}

bool hd_next_rename(const char **renames, column_rename *pair) {
    const char *at = *renames;
    if (!at || !*at) return false;
    size_t length = strcspn(at, ","), name = strcspn(at, ",="), skipped = name + (name < length);
    *pair = (column_rename){hd_trim((string_view){at, name}),
                            hd_trim((string_view){at + skipped, length - skipped})};
    *renames = at + length + (at[length] == ',');
    return true;
}

bool hd_renames_are_valid(const char *renames) {
    for (column_rename pair; hd_next_rename(&renames, &pair);)
        if (pair.name.length == 0 || pair.written.length == 0) return false;
    return true;
}

// How a pair's name matches `wanted`, by its own name or an alias.
static column_match match_rename(const column_rename *pair, const column *wanted) {
    squeezed_name name = squeeze(pair->name);
    column_match found = match_name(&name, wanted->name, wanted->measures);
    for (size_t i = 0; found.scale == 0 && i < COUNT_OF(wanted->aliases) && wanted->aliases[i]; i++)
        found = match_name(&name, wanted->aliases[i], wanted->measures);
    return found;
}

bool hd_renames_column(const column_rename *pair, const column *wanted) {
    return match_rename(pair, wanted).scale != 0;
}

// A part in brackets may be left out of the pair.
int hd_renamed_place(const record_reader *header, const column_rename *pair) {
    squeezed_name wanted = squeeze(pair->written);
    int place = -1;
    for (size_t i = 0; i < header->count && *wanted.letters; i++) {
        squeezed_name written = squeeze(header->fields[i].text);
        if (strcmp(written.letters, wanted.letters) == 0) return (int)i;
        written.letters[written.bracket] = 0;
        if (place < 0 && strcmp(written.letters, wanted.letters) == 0) place = (int)i;
    }
    return place;
}

// The unit that ends a name, as in "ht_ft" or "H (ft)", still counts once it is renamed.
static void keep_unit(string_view written, quantity measures, column_match *match) {
    if (match->names_unit) return;
    squeezed_name whole = squeeze(written);
    size_t start = written.length;
    while (start > 0 && !strchr("_ .", written.start[start - 1])) start--;
    if (start == 0 && !whole.bracket) return;
    squeezed_name unit =
        squeeze(whole.bracket ? hd_string_view(whole.letters + whole.bracket)
                              : (string_view){written.start + start, written.length - start});
    column_match found = match_name(&unit, "", measures);
    if (found.names_unit) *match = found;
}

static column_match find_renamed(const record_reader *header, const column *wanted,
                                 const char *renames) {
    for (column_rename pair; hd_next_rename(&renames, &pair);) {
        column_match found = match_rename(&pair, wanted);
        int place = found.scale != 0 ? hd_renamed_place(header, &pair) : -1;
        if (place < 0) continue;
        keep_unit(header->fields[place].text, wanted->measures, &found);
        found.place = place;
        return found;
    }
    return (column_match){.place = -1, .rival = -1};
}

static bool is_renamed(const record_reader *header, size_t place, const char *renames) {
    for (column_rename pair; hd_next_rename(&renames, &pair);)
        if (hd_renamed_place(header, &pair) == (int)place) return true;
    return false;
}

static column_match find_name(const record_reader *header, const char *wanted, quantity measures,
                              const char *renames) {
    column_match found = {.place = -1, .rival = -1};
    for (size_t i = 0; i < header->count; i++) {
        squeezed_name written = squeeze(header->fields[i].text);
        column_match match = match_name(&written, wanted, measures);
        if (match.scale == 0 || is_renamed(header, i, renames)) continue;
        if (found.place < 0)
            found = match, found.place = (int)i;
        else
            found.rival = (int)i;
    }
    return found;
}

column_match hd_match_column(const record_reader *header, const column *wanted,
                             const char *renames) {
    column_match found = find_renamed(header, wanted, renames);
    if (found.place < 0) found = find_name(header, wanted->name, wanted->measures, renames);
    for (size_t i = 0; found.place < 0 && i < COUNT_OF(wanted->aliases) && wanted->aliases[i]; i++)
        found = find_name(header, wanted->aliases[i], wanted->measures, renames);
    return found;
}

static size_t count_named(record_reader line, const column *columns, size_t count,
                          const char *renames) {
    if (hd_read_record(&line)) return 0;
    size_t named = 0;
    for (size_t i = 0; i < count; i++)
        named += hd_match_column(&line, &columns[i], renames).place >= 0;
    return named;
}

bool hd_find_header(record_reader *reader, const column *columns, size_t count,
                    const char *renames) {
    record_reader line = *reader, spaced = line;
    size_t most = 0, most_spaced = 0;
    for (; *line.at && line.next_line <= MAX_TITLE_LINES; line.next_line++) {
        for (const char *delimiter = ",;\t| "; *delimiter; delimiter++) {
            line.delimiter = *delimiter;
            size_t named = count_named(line, columns, count, renames);
            if (*delimiter != ' ' && named > most) most = named, *reader = line;
            if (*delimiter == ' ' && named > most_spaced) most_spaced = named, spaced = line;
        }
        line.at += strcspn(line.at, "\n");
        line.at += *line.at == '\n';
    }
    // A title's words may name columns too, so spaces are the last resort.
    if (most < 2 && most_spaced > most) most = most_spaced, *reader = spaced;
    return most > 0;
}

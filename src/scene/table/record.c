#include "scene/table/record.h"

#include <string.h>

static const char *skip_blanks(const char *at, char delimiter) {
    while (*at == ' ' || (*at == '\t' && delimiter != '\t')) at++;
    return at;
}

static const char *read_quoted(record_reader *reader, field *out) {
    const char *start = reader->at + 1, *at = start;
    for (; *at != '"' || at[1] == '"'; at += *at == '"' ? 2 : 1) {
        if (*at == 0) return "a quote is opened and never closed";
        reader->next_line += *at == '\n';
    }
    *out = (field){hd_trim((string_view){start, (size_t)(at - start)}), true};
    at = reader->delimiter == ' ' ? at + 1 : skip_blanks(at + 1, reader->delimiter);
    reader->at = at;
    if (*at == reader->delimiter || *at == '\n' || *at == 0) return NULL;
    return "text follows a closing quote; write a quote inside a field as \"\"";
}

static const char *read_field(record_reader *reader, field *out) {
    char delimiter = reader->delimiter;
    const char *start = skip_blanks(reader->at, delimiter), *at = start;
    // Spreadsheets write ="007" to keep a field as text.
    reader->at = start + (start[0] == '=' && start[1] == '"');
    if (*reader->at == '"') return read_quoted(reader, out);
    while (*at != delimiter && *at != '\n' && *at != 0) at++;
    *out = (field){{start, (size_t)(at - start)}, false};
    // Most fields begin and end in printable ASCII, and need no trimming.
    if (at > start && ((signed char)*start <= ' ' || (signed char)at[-1] <= ' '))
        out->text = hd_trim(out->text);
    reader->at = at;
    return NULL;
}

const char *hd_read_record(record_reader *reader) {
    reader->line = reader->next_line;
    for (reader->count = 0;; reader->at++) {
        if (reader->count == MAX_FIELDS) return "past the limit of 16,384 columns";
        const char *fault = read_field(reader, &reader->fields[reader->count]);
        if (fault) return fault;
        reader->count++;
        if (*reader->at != reader->delimiter) break;
    }
    if (*reader->at == '\n') reader->at++, reader->next_line++;
    return NULL;
}

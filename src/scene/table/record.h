// Cuts delimited text into records and fields, by RFC 4180's rules for quotes.
#ifndef HD_SCENE_RECORD_H
#define HD_SCENE_RECORD_H

#include "scene/text.h"

#define MAX_FIELDS 16384 // As many columns as a spreadsheet has.

typedef struct field {
    string_view text; // Trimmed, and without its outer quotes.
    bool quoted;      // Then a quote in `text` is still doubled.
} field;

typedef struct record_reader {
    const char *at;     // The start of the next record, in text that a zero ends.
    char delimiter;     // A space stands for any run of spaces.
    uint32_t next_line; // The line of `at`, from 1.
    uint32_t line;      // Where the last record began.
    field *fields;      // Room for MAX_FIELDS.
    size_t count;       // The last record's fields.
} record_reader;

// Reads the record at `at`. Returns null, or what is wrong with field number `count` + 1.
const char *hd_read_record(record_reader *reader);

#endif

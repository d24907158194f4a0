#include "text.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#define QUOTED_BYTES 60
#define READ_STEP 65536

int hd_quoted_length(span text) {
    if (text.length <= QUOTED_BYTES) return (int)text.length;
    int length = QUOTED_BYTES;
    while (length > 0 && (text.start[length] & 0xC0) == 0x80) length--;
    return length;
}

static hd_status read_stream(const char *path, FILE *file, char_list *bytes, hd_error *error) {
    struct stat facts;
    if (fstat(fileno(file), &facts) != 0 || !(S_ISREG(facts.st_mode) || S_ISFIFO(facts.st_mode)))
        return FAIL(error, HD_ERROR_FILE, "%s: not a plain file", path);
    size_t step = (size_t)facts.st_size + READ_STEP;
    do {
        if (bytes->count + step > MAX_FILE_BYTES)
            return FAIL(error, HD_ERROR_LIMIT, "%s: past the limit of 2 GiB", path);
        if (!LIST_RESERVE(*bytes, step + 1)) return OUT_OF_MEMORY(error);
        bytes->count += fread(bytes->items + bytes->count, 1, step, file);
        if (ferror(file)) return FAIL(error, HD_ERROR_FILE, "%s: %s", path, strerror(errno));
        step = READ_STEP;
    } while (!feof(file));
    bytes->items[bytes->count] = 0;
    return HD_OK;
}

hd_status hd_read_bytes(const char *path, char_list *bytes, hd_error *error) {
    FILE *file = fopen(path, "rb");
    if (!file) return FAIL(error, HD_ERROR_FILE, "%s: %s", path, strerror(errno));
    hd_status status = read_stream(path, file, bytes, error);
    (void)fclose(file);
    return status;
}

static bool is_utf8(const unsigned char *at, const unsigned char *end) {
    while (at < end) {
        unsigned lead = *at++;
        if (lead < 0x80) continue;
        int more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
        if (lead < 0xC2 || lead > 0xF4 || end - at < more) return false;
        unsigned code = lead & (0x3FU >> more);
        for (int i = 0; i < more; i++, at++) {
            if ((*at & 0xC0) != 0x80) return false;
            code = code << 6 | (*at & 0x3FU);
        }
        static const unsigned least[] = {0, 0x80, 0x800, 0x10000};
        if (code < least[more] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
            return false;
    }
    return true;
}

#define CODE_PAGE "WINDOWS-1252"

// The encoding's name for iconv, or null for UTF-8.
static const char *detect_encoding(const unsigned char *bytes, size_t size) {
    if (size >= 4 && memcmp(bytes, "\xFF\xFE\0\0", 4) == 0) return "UTF-32LE";
    if (size >= 4 && memcmp(bytes, "\0\0\xFE\xFF", 4) == 0) return "UTF-32BE";
    if (size >= 2 && memcmp(bytes, "\xFF\xFE", 2) == 0) return "UTF-16LE";
    if (size >= 2 && memcmp(bytes, "\xFE\xFF", 2) == 0) return "UTF-16BE";
    // With no mark, UTF-16 shows in the zero that comes with each ASCII character.
    size_t zeros[2] = {0, 0}, sample = size < 4096 ? size : 4096;
    for (size_t i = 0; i < sample; i++) zeros[i % 2] += bytes[i] == 0;
    if (zeros[1] > sample / 4 && zeros[0] < zeros[1] / 8) return "UTF-16LE";
    if (zeros[0] > sample / 4 && zeros[1] < zeros[0] / 8) return "UTF-16BE";
    return is_utf8(bytes, bytes + size) ? NULL : CODE_PAGE;
}

static hd_status convert(const char *path, const char *encoding, char_list *text, hd_error *error) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return FAIL(error, HD_ERROR_UNSUPPORTED,
                    "%s: this system cannot decode %s; save it as UTF-8", path, encoding);
    size_t left = text->count, capacity = 3 * left + 1, room = capacity - 1;
    char *from = text->items, *decoded = malloc(capacity), *to = decoded;
    while (decoded && iconv(converter, &from, &left, &to, &room) == (size_t)-1 &&
           strcmp(encoding, CODE_PAGE) == 0) {
        // Other code pages use the five bytes that this one leaves out. Windows maps them so.
        *to++ = (char)0xC2, *to++ = *from++;
        left--, room -= 2;
    }
    iconv_close(converter);
    if (!decoded) return OUT_OF_MEMORY(error);
    size_t stopped = text->count - left;
    free(text->items);
    *text = (char_list){decoded, (size_t)(to - decoded), capacity};
    if (left == 0) return HD_OK;
    return FAIL(error, HD_ERROR_FORMAT, "%s: the %s text is broken at byte %zu", path, encoding,
                stopped);
}

static void tidy(char_list *text) {
    char *from = text->items, *end = from + text->count, *to = from;
    // DOS ends a file with control-Z, and some programs pad it with zeros.
    while (end > from && (end[-1] == 0x1A || end[-1] == 0)) end--;
    *end = 0;
    while (from < end) {
        // Files that were joined have a mark at the start of each.
        if (*from == (char)0xEF && strncmp(from, "\xEF\xBB\xBF", 3) == 0) {
            from += 3;
        } else if (*from == '\r') {
            from += strncmp(from, "\r\r\n", 3) == 0 ? 3 : from[1] == '\n' ? 2 : 1;
            *to++ = '\n';
        } else {
            *to++ = *from++;
        }
    }
    *to = 0;
    text->count = (size_t)(to - text->items);
}

hd_status hd_decode_text(const char *path, char_list *text, bool *guessed, hd_error *error) {
    if (strncmp(text->items, "PK\3\4", 4) == 0 || strncmp(text->items, "\xD0\xCF\x11\xE0", 4) == 0)
        return FAIL(error, HD_ERROR_FORMAT,
                    "%s: a workbook or an archive, not text; save a table as CSV", path);
    const char *encoding = detect_encoding((const unsigned char *)text->items, text->count);
    if (guessed) *guessed = encoding && strcmp(encoding, CODE_PAGE) == 0;
    if (encoding) TRY(convert(path, encoding, text, error));
    tidy(text);
    if (strlen(text->items) != text->count)
        return FAIL(error, HD_ERROR_FORMAT, "%s: not a text file", path);
    return HD_OK;
}

hd_status hd_read_text(const char *path, char_list *text, bool *guessed, hd_error *error) {
    TRY(hd_read_bytes(path, text, error));
    return hd_decode_text(path, text, guessed, error);
}

// The length of the space at one end of `text`: plain, no-break, narrow, zero-width or ideographic.
static size_t space_at(span text, bool at_end) {
    if (text.length == 0) return 0;
    char edge = text.start[at_end ? text.length - 1 : 0];
    if (!(edge & 0x80)) return edge == ' ' || edge == '\t' || edge == '\n';
    static const char *const spaces[] = {"\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x8B",
                                         "\xE3\x80\x80"};
    for (size_t i = 0; i < COUNT_OF(spaces); i++) {
        size_t length = strlen(spaces[i]);
        if (length <= text.length &&
            memcmp(text.start + (at_end ? text.length - length : 0), spaces[i], length) == 0)
            return length;
    }
    return 0;
}

span hd_trim(span text) {
    for (size_t length; (length = space_at(text, false)) > 0; text.length -= length)
        text.start += length;
    for (size_t length; (length = space_at(text, true)) > 0;) text.length -= length;
    return text;
}

bool hd_span_is(span text, const char *word) {
    return text.length == strlen(word) && strncasecmp(text.start, word, text.length) == 0;
}

bool hd_has_extension(const char *path, const char *extension) {
    size_t length = strlen(path), tail = strlen(extension);
    return length >= tail && strcasecmp(path + length - tail, extension) == 0;
}

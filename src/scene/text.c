#include "scene/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <zlib.h>

#define EXCERPT_BYTES 60
#define READ_STEP 65536

int hd_excerpt_length(string_view text) {
    if (text.length <= EXCERPT_BYTES) return (int)text.length;
    int length = EXCERPT_BYTES;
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

static hd_status inflate_stream(const char *path, gzFile file, char_list *bytes, hd_error *error) {
    for (int size = 1; size > 0;) {
        if (bytes->count + READ_STEP > MAX_FILE_BYTES)
            return FAIL(error, HD_ERROR_LIMIT, "%s: unpacks past the limit of 2 GiB", path);
        if (!LIST_RESERVE(*bytes, READ_STEP + 1)) return OUT_OF_MEMORY(error);
        size = gzread(file, bytes->items + bytes->count, READ_STEP);
        if (size > 0) bytes->count += (size_t)size;
        bytes->items[bytes->count] = 0;
    }
    int fault;
    gzerror(file, &fault);
    return fault == Z_OK
               ? HD_OK
               : FAIL(error, HD_ERROR_FORMAT, "%s: its gzip data is truncated or damaged", path);
}

static hd_status read_gzipped(const char *path, char_list *bytes, hd_error *error) {
    gzFile file = gzopen(path, "rb");
    if (!file) return FAIL(error, HD_ERROR_FILE, "%s: %s", path, strerror(errno));
    hd_status status = inflate_stream(path, file, bytes, error);
    gzclose(file);
    return status;
}

hd_status hd_read_bytes(const char *path, char_list *bytes, hd_error *error) {
    if (hd_is_gzipped(path)) return read_gzipped(path, bytes, error);
    FILE *file = fopen(path, "rb");
    if (!file) return FAIL(error, HD_ERROR_FILE, "%s: %s", path, strerror(errno));
    hd_status status = read_stream(path, file, bytes, error);
    (void)fclose(file);
    return status;
}

// The bytes of the UTF-8 character at `at`, or 0 if there is none. A zero must end the text.
static size_t character_length(const unsigned char *at) {
    if (*at < 0x80) return 1;
    size_t length = *at < 0xC2 ? 0 : *at < 0xE0 ? 2 : *at < 0xF0 ? 3 : *at < 0xF5 ? 4 : 0;
    unsigned code = *at & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xC0) != 0x80) return 0;
        code = code << 6 | (at[i] & 0x3FU);
    }
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    return code >= least[length] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) ? length
                                                                                         : 0;
}

// Null for sound UTF-8. Otherwise the likelier of UTF-8 with stray bytes, and Western Windows.
static const char *guess_encoding(const unsigned char *bytes, size_t size) {
    unsigned char all = 0;
    for (size_t i = 0; i < size; i++) all |= bytes[i];
    if (all < 0x80) return NULL;
    size_t characters = 0, strays = 0;
    for (size_t i = 0, length; i < size; i += length ? length : 1) {
        length = character_length(bytes + i);
        characters += length > 1, strays += length == 0;
    }
    return strays == 0 ? NULL : characters > strays ? "UTF-8" : "WINDOWS-1252";
}

// The name of a wide encoding that the bytes show, or null.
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
    return NULL;
}

// In an encoding that is only a guess, a byte that does not fit is taken as Latin-1.
static hd_status convert(const char *path, const char *encoding, bool guessed, char_list *text,
                         hd_error *error) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return FAIL(error, HD_ERROR_UNSUPPORTED,
                    "%s: this system cannot decode %s; save it as UTF-8", path, encoding);
    size_t left = text->count, capacity = 4 * left + 1, room = capacity - 1;
    char *from = text->items, *decoded = malloc(capacity), *to = decoded;
    while (decoded && iconv(converter, &from, &left, &to, &room) == (size_t)-1 && guessed) {
        unsigned char stray = (unsigned char)*from++;
        *to++ = (char)(0xC0 | stray >> 6), *to++ = (char)(0x80 | (stray & 0x3F));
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
    from = to += strcspn(from, "\r\xEF");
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

hd_status hd_decode_text(const loader *load, const char *path, char_list *text, bool *guessed) {
    hd_error *error = load->error;
    if (strncmp(text->items, "PK\3\4", 4) == 0 || strncmp(text->items, "\xD0\xCF\x11\xE0", 4) == 0)
        return FAIL(error, HD_ERROR_FORMAT,
                    "%s: a workbook or an archive, not text; save a table as CSV", path);
    const unsigned char *bytes = (const unsigned char *)text->items;
    const char *encoding = detect_encoding(bytes, text->count);
    const char *guess = encoding ? NULL : guess_encoding(bytes, text->count);
    if (guess && load->desc->encoding) encoding = load->desc->encoding, guess = NULL;
    if (guessed) *guessed = guess != NULL;
    if (encoding || guess) TRY(convert(path, guess ? guess : encoding, guess != NULL, text, error));
    tidy(text);
    if (strlen(text->items) == text->count) return HD_OK;
    uint32_t line = 1;
    for (const char *at = text->items; *at; at++) line += *at == '\n';
    return FAIL(error, HD_ERROR_FORMAT, "%s:%u: has a zero byte, so it is damaged or not text",
                path, line);
}

hd_status hd_read_text(const loader *load, const char *path, char_list *text, bool *guessed) {
    TRY(hd_read_bytes(path, text, load->error));
    return hd_decode_text(load, path, text, guessed);
}

bool hd_append_text(char_list *list, string_view text) {
    if (!LIST_RESERVE(*list, text.length + 1)) return false;
    memcpy(list->items + list->count, text.start, text.length);
    list->count += text.length;
    list->items[list->count] = 0;
    return true;
}

// The length of the space at one end of `text`: plain, no-break, narrow, zero-width or ideographic.
static size_t space_at(string_view text, bool at_end) {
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

string_view hd_trim(string_view text) {
    for (size_t length; (length = space_at(text, false)) > 0; text.length -= length)
        text.start += length;
    for (size_t length; (length = space_at(text, true)) > 0;) text.length -= length;
    return text;
}

bool hd_text_is(string_view text, const char *word) {
    return text.length == strlen(word) && strncasecmp(text.start, word, text.length) == 0;
}

int hd_compare_text(string_view a, string_view b) {
    int order = memcmp(a.start, b.start, a.length < b.length ? a.length : b.length);
    return order ? order : (a.length > b.length) - (a.length < b.length);
}

static bool ends_in(const char *text, size_t length, const char *ending) {
    size_t tail = strlen(ending);
    return length >= tail && strncasecmp(text + length - tail, ending, tail) == 0;
}

bool hd_is_gzipped(const char *path) {
    return ends_in(path, strlen(path), ".gz");
}

bool hd_has_extension(const char *path, const char *extension) {
    return ends_in(path, strlen(path) - (hd_is_gzipped(path) ? strlen(".gz") : 0), extension);
}

bool hd_has_any_extension(const char *path, const char *const *extensions) {
    for (; *extensions; extensions++)
        if (hd_has_extension(path, *extensions)) return true;
    return false;
}

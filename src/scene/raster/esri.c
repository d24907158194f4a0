// GDAL reads a word in an ESRI grid that is no number as 0, and lets spare values shift the rows.
// So the text is checked here first, and put in the one form that GDAL is sure to read rightly.
#include "scene/number.h"
#include "scene/raster/formats.h"

#include <ctype.h>
#include <string.h>

static bool is_missing(string_view word) {
    return hd_text_is(word, "nan") || hd_text_is(word, "-nan") || hd_text_is(word, "null");
}

bool hd_is_esri_grid(const char_list *text) {
    string_view start = hd_trim((string_view){text->items, text->count});
    if (start.length > 5) start.length = 5;
    return hd_text_is(start, "ncols") || hd_text_is(start, "nrows");
}

hd_status hd_clean_esri_grid(const loader *load, char_list *text, size_t *values) {
    for (char *at = text->items; (at = strstr(at, "\xC2\xA0")) != NULL;) at[0] = at[1] = ' ';
    size_t indent = strspn(text->items, " \t\n");
    uint32_t line = 1;
    bool follows_keyword = false;
    *values = 0;
    for (char *at = text->items; *at;) {
        size_t length = strcspn(at, " \t\n");
        if (length == 0) {
            line += *at++ == '\n';
            continue;
        }
        string_view word = {at, length};
        char *comma = memchr(at, ',', length);
        double value;
        bool number =
            hd_parse_number(word, comma ? ',' : '.', &value) && !(comma && memchr(at, '.', length));
        if (number || is_missing(word)) {
            if (comma) *comma = '.';
            *values += !follows_keyword;
            follows_keyword = false;
        } else if (*values == 0 && !follows_keyword && isalpha((unsigned char)*at)) {
            follows_keyword = true;
        } else {
            return FAIL(load->error, HD_ERROR_FORMAT, "%s:%u: \"%.*s\" is not a number",
                        load->desc->terrain, line, EXCERPT(word));
        }
        at += length;
    }
    text->count -= indent;
    memmove(text->items, text->items + indent, text->count + 1);
    return HD_OK;
}

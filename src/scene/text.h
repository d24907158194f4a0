// Reads whole files, and decodes text in whatever encoding it was saved.
#ifndef HD_SCENE_TEXT_H
#define HD_SCENE_TEXT_H

#include "scene/store.h"

#include <string.h>

#define MAX_FILE_BYTES ((size_t)1 << 31) // For a file that is read whole.

// Part of some text. No zero need follow it.
typedef struct string_view {
    const char *start;
    size_t length;
} string_view;

static inline string_view hd_string_view(const char *text) {
    return (string_view){text, strlen(text)};
}

// For "%.*s": at most the first 60 bytes of some text, cut between characters.
#define EXCERPT(text) hd_excerpt_length(text), (text).start
int hd_excerpt_length(string_view text);

// Reads a file or a pipe, and unpacks it if its name ends in ".gz". A zero follows the bytes. The
// caller frees `bytes`, even on failure.
hd_status hd_read_bytes(const char *path, char_list *bytes, hd_error *error);

// Turns what hd_read_bytes() gave into UTF-8 with no byte-order mark, no zeros, and "\n" for each
// line end. `guessed` may be null, and tells whether the code page had to be assumed.
hd_status hd_decode_text(const loader *load, const char *path, char_list *text, bool *guessed);

// Both of the above.
hd_status hd_read_text(const loader *load, const char *path, char_list *text, bool *guessed);

// Appends text, with a zero after it that the list does not count. False if memory ran out.
bool hd_append_text(char_list *list, string_view text);

// Drops spaces of every kind from both ends.
string_view hd_trim(string_view text);

// Whether `text` is `word`, in any case.
bool hd_text_is(string_view text, const char *word);

// Orders text by its bytes, as strcmp() does.
int hd_compare_text(string_view a, string_view b);

// Whether `path` ends in ".gz".
bool hd_is_gzipped(const char *path);

// Whether `path` ends in `extension`, in any case, once any ".gz" is taken off.
bool hd_has_extension(const char *path, const char *extension);

// The same for a list of extensions that a null ends.
bool hd_has_any_extension(const char *path, const char *const *extensions);

#endif

#include "scene/shader_scan.h"

#include "engine/containers.h"

#include <ctype.h>
#include <string.h>

typedef struct token {
    const char *start;
    size_t length; ///< Zero at the end of the code.
} token;

static const struct {
    const char *word;
    unsigned if_named, if_written;
} words[] = {
    {"discard", TRAIT_SEE_THROUGH, 0},
    {"blend_add", TRAIT_SEE_THROUGH, 0},
    {"blend_sub", TRAIT_SEE_THROUGH, 0},
    {"blend_mul", TRAIT_SEE_THROUGH, 0},
    {"blend_premul_alpha", TRAIT_SEE_THROUGH, 0},
    {"depth_draw_never", TRAIT_SEE_THROUGH, 0},
    {"shadow_to_opacity", TRAIT_SEE_THROUGH, 0},
    {"wireframe", TRAIT_SEE_THROUGH, 0},
    {"hint_screen_texture", TRAIT_SEE_THROUGH, 0},
    {"hint_depth_texture", TRAIT_SEE_THROUGH, 0},
    {"hint_normal_roughness_texture", TRAIT_SEE_THROUGH, 0},
    {"ALPHA", TRAIT_SEE_THROUGH, 0},
    {"ALPHA_SCISSOR_THRESHOLD", TRAIT_SEE_THROUGH, 0},
    {"ALPHA_HASH_SCALE", TRAIT_SEE_THROUGH, 0},
    {"ALPHA_ANTIALIASING_EDGE", TRAIT_SEE_THROUGH, 0},
    {"skip_vertex_transform", TRAIT_DISPLACED, 0},
    {"particle_trails", TRAIT_DISPLACED, 0},
    {"POINT_SIZE", TRAIT_DISPLACED, 0},
    {"VERTEX", 0, TRAIT_DISPLACED},
    {"MODELVIEW_MATRIX", 0, TRAIT_DISPLACED},
    // These place a vertex on the screen, where no box in the world bounds it.
    {"POSITION", TRAIT_SHOWS_THROUGH, 0},
    {"PROJECTION_MATRIX", 0, TRAIT_SHOWS_THROUGH},
    {"Z_CLIP_SCALE", TRAIT_SHOWS_THROUGH, 0},
    {"DEPTH", TRAIT_SHOWS_THROUGH, 0},
    {"depth_test_disabled", TRAIT_SHOWS_THROUGH, 0},
    {"depth_test_inverted", TRAIT_SHOWS_THROUGH, 0},
    {"stencil_mode", TRAIT_SHOWS_THROUGH, 0},
    {"cull_disabled", TRAIT_TWO_SIDED, 0},
    {"cull_front", TRAIT_BACKS_ONLY, 0},
    {"INSTANCE_ID", TRAIT_READS_INDEX, 0},
    {"#", TRAIT_UNKNOWN, 0},
};

static bool in_word(char letter) {
    return isalnum((unsigned char)letter) || letter == '_';
}

static const char *past_blanks(const char *at) {
    for (;;) {
        while (isspace((unsigned char)*at)) at++;
        if (at[0] == '/' && at[1] == '/') {
            at += strcspn(at, "\n");
        } else if (at[0] == '/' && at[1] == '*') {
            const char *end = strstr(at + 2, "*/");
            at = end ? end + 2 : at + strlen(at);
        } else {
            return at;
        }
    }
}

/// A word, a string, an operator of two characters, or else one character.
static token after(token before) {
    const char *start = past_blanks(before.start + before.length), *end = start;
    if (in_word(*end)) {
        while (in_word(*end)) end++;
    } else if (*end == '"') {
        for (end++; *end && *end != '"'; end++) end += end[0] == '\\' && end[1];
        end += *end != 0;
    } else if (*end) {
        bool paired = strchr("+-*/=!<>", *end) && (end[1] == '=' || end[1] == end[0]);
        end += paired ? 2 : 1;
    }
    return (token){start, (size_t)(end - start)};
}

static bool is(token t, const char *text) {
    return strlen(text) == t.length && memcmp(t.start, text, t.length) == 0;
}

/// Skips the swizzles, indices and closing brackets that may follow a variable.
static token past_selectors(token t, bool *closed) {
    for (int depth = 0; t.length; t = after(t)) {
        if (is(t, "["))
            depth++;
        else if (depth > 0)
            depth -= is(t, "]");
        else if (is(t, "."))
            t = after(t);
        else if (is(t, ")"))
            *closed = true;
        else
            break;
    }
    return t;
}

static bool is_written(token before, token name, bool has_out_parameters) {
    bool closed = false;
    token next = past_selectors(after(name), &closed);
    static const char *const assignments[] = {"=", "+=", "-=", "*=", "/=", "++", "--"};
    for (size_t i = 0; i < COUNT_OF(assignments); i++)
        if (is(next, assignments[i])) return true;
    if (is(before, "++") || is(before, "--")) return true;
    bool is_argument = (is(before, "(") || is(before, ",")) && (closed || is(next, ","));
    return is_argument && has_out_parameters;
}

unsigned scan_shader(const char *code) {
    token first = after((token){code, 0});
    if (!first.length) return TRAIT_UNKNOWN;
    bool has_out_parameters = false;
    for (token t = first; t.length; t = after(t))
        has_out_parameters |= is(t, "out") || is(t, "inout") || is(t, "modf");

    unsigned traits = 0;
    for (token before = first, t = first; t.length; before = t, t = after(t)) {
        for (size_t i = 0; i < COUNT_OF(words); i++) {
            if (!is(t, words[i].word)) continue;
            traits |= words[i].if_named;
            if (words[i].if_written && is_written(before, t, has_out_parameters))
                traits |= words[i].if_written;
        }
    }
    return traits;
}

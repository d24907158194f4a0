#include "scene/mesh/obj.h"

#include "scene/number.h"

#include <math.h>
#include <string.h>

typedef struct obj_parser {
    hd_error *error;
    const char *path, *noun;
    obj_cursor cursor;
    obj_file *file;
} obj_parser;

string_view hd_obj_word(obj_cursor *cursor) {
    const char *at = cursor->at + strspn(cursor->at, " \t");
    for (; at[0] == '\\' && at[1] == '\n'; at += 2 + strspn(at + 2, " \t")) cursor->line++;
    size_t length = strcspn(at, " \t\n#");
    if (length > 1 && at[length - 1] == '\\' && at[length] == '\n') length--;
    cursor->at = at + length;
    return (string_view){at, length};
}

string_view hd_obj_name(const obj_cursor *cursor) {
    return hd_trim((string_view){cursor->at, strcspn(cursor->at, "\n")});
}

void hd_obj_next_line(obj_cursor *cursor) {
    cursor->at += strcspn(cursor->at, "\n");
    if (*cursor->at) cursor->at++, cursor->line++;
}

bool hd_obj_number(string_view word, double *value) {
    return hd_parse_number(word, memchr(word.start, ',', word.length) ? ',' : '.', value);
}

static obj_object *current_object(const obj_parser *parser) {
    return &parser->file->objects.items[parser->file->objects.count - 1];
}

static hd_status bad_word(const obj_parser *parser, string_view word, const char *expected) {
    return FAIL(parser->error, HD_ERROR_FORMAT, "%s:%u: %s \"%.*s\" has \"%.*s\"; expected %s",
                parser->path, parser->cursor.line, parser->noun,
                EXCERPT(current_object(parser)->name), EXCERPT(word), expected);
}

// A weight or a colour may follow the three coordinates.
static hd_status read_vertex(obj_parser *parser) {
    for (int axis = 0; axis < 3; axis++) {
        string_view word = hd_obj_word(&parser->cursor);
        double value;
        if (!hd_obj_number(word, &value) || fabs(value) > HD_MAX_COORDINATE)
            return bad_word(parser, word, "three finite coordinates within 1e9");
        if (!LIST_PUSH(parser->file->vertices, value)) return OUT_OF_MEMORY(parser->error);
    }
    current_object(parser)->vertex_count++;
    return HD_OK;
}

// These only choose a colour, so one that is no number counts as zero.
static hd_status read_uv(obj_parser *parser) {
    for (int axis = 0; axis < 2; axis++) {
        double value;
        if (!hd_obj_number(hd_obj_word(&parser->cursor), &value)) value = 0;
        if (!LIST_PUSH(parser->file->uvs, value)) return OUT_OF_MEMORY(parser->error);
    }
    return HD_OK;
}

// Indices count from 1, or back from the last of the `count` so far. UINT32_MAX for a bad one.
static uint32_t read_index(const char *text, size_t count, char **end) {
    long long index = strtoll(text, end, 10);
    if (index < 0) index += (long long)count + 1;
    return index >= 1 && index <= UINT32_MAX ? (uint32_t)(index - 1) : UINT32_MAX;
}

static hd_status read_face(obj_parser *parser, bool is_polygon) {
    obj_file *file = parser->file;
    obj_face face = {.first = file->corners.count,
                     .line = parser->cursor.line,
                     .material = (uint32_t)file->material_names.count,
                     .is_polygon = is_polygon};
    for (string_view word; (word = hd_obj_word(&parser->cursor)).length > 0; face.count++) {
        char *end;
        obj_corner corner = {read_index(word.start, file->vertices.count / 3, &end), UINT32_MAX};
        if (corner.vertex == UINT32_MAX || (end != word.start + word.length && *end != '/'))
            return bad_word(parser, word, "the number of a vertex");
        if (*end == '/') corner.uv = read_index(end + 1, file->uvs.count / 2, &end);
        if (!LIST_PUSH(file->corners, corner)) return OUT_OF_MEMORY(parser->error);
    }
    current_object(parser)->face_count++;
    return LIST_PUSH(file->faces, face) ? HD_OK : OUT_OF_MEMORY(parser->error);
}

static hd_status start_object(obj_parser *parser, string_view name) {
    obj_object object = {name, parser->cursor.line, parser->file->faces.count, 0, 0};
    return LIST_PUSH(parser->file->objects, object) ? HD_OK : OUT_OF_MEMORY(parser->error);
}

// These statements change neither where a surface is nor whether it is opaque.
static bool is_ignored(string_view keyword) {
    static const char *const keywords[] = {
        "",      "vn",       "vp",       "s",      "g",      "mg",         "vc",       "lod",
        "bevel", "c_interp", "d_interp", "usemap", "maplib", "shadow_obj", "trace_obj"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (hd_text_is(keyword, keywords[i])) return true;
    return false;
}

static hd_status read_statement(obj_parser *parser) {
    obj_file *file = parser->file;
    string_view keyword = hd_obj_word(&parser->cursor);
    if (hd_text_is(keyword, "v")) return read_vertex(parser);
    if (hd_text_is(keyword, "vt")) return read_uv(parser);
    if (hd_text_is(keyword, "f") || hd_text_is(keyword, "fo")) return read_face(parser, true);
    if (hd_text_is(keyword, "l") || hd_text_is(keyword, "p")) return read_face(parser, false);
    if (hd_text_is(keyword, file->split_at_groups ? "g" : "o"))
        return start_object(parser, hd_obj_name(&parser->cursor));
    bool kept = true;
    if (hd_text_is(keyword, "usemtl"))
        kept = LIST_PUSH(file->material_names, hd_obj_name(&parser->cursor));
    else if (hd_text_is(keyword, "mtllib"))
        kept = LIST_PUSH(file->libraries, hd_obj_name(&parser->cursor));
    else if (!file->unknown_line && !is_ignored(keyword))
        file->unknown = keyword, file->unknown_line = parser->cursor.line;
    return kept ? HD_OK : OUT_OF_MEMORY(parser->error);
}

static bool has_objects(obj_cursor cursor) {
    for (; *cursor.at; hd_obj_next_line(&cursor))
        if (hd_text_is(hd_obj_word(&cursor), "o")) return true;
    return false;
}

// A face may come before its vertices, so this waits for the end of the file.
static hd_status check_corners(const obj_parser *parser, const obj_object *object) {
    const obj_file *file = parser->file;
    for (size_t i = 0; i < object->face_count; i++) {
        const obj_face *face = &file->faces.items[object->first_face + i];
        for (size_t k = face->first; k < face->first + face->count; k++)
            if (file->corners.items[k].vertex >= file->vertices.count / 3)
                return FAIL(parser->error, HD_ERROR_FORMAT,
                            "%s:%u: %s \"%.*s\" uses vertex %u, and the file has %zu", parser->path,
                            face->line, parser->noun, EXCERPT(object->name),
                            file->corners.items[k].vertex + 1, file->vertices.count / 3);
    }
    return HD_OK;
}

hd_status hd_parse_obj(const loader *load, const char *path, const char *noun, obj_file *file) {
    *file = (obj_file){0};
    TRY(hd_read_text(load, path, &file->text, NULL));
    obj_parser parser = {load->error, path, noun, {file->text.items, 1}, file};
    file->split_at_groups = !has_objects(parser.cursor);
    TRY(start_object(&parser, (string_view){"(unnamed)", 9}));
    for (; *parser.cursor.at; hd_obj_next_line(&parser.cursor)) {
        TRY(read_statement(&parser));
        if (parser.cursor.line % PROGRESS_STRIDE == 0)
            hd_loader_progress(load, path,
                               (double)(parser.cursor.at - file->text.items) /
                                   (double)file->text.count);
    }
    for (size_t i = 0; i < file->objects.count; i++)
        TRY(check_corners(&parser, &file->objects.items[i]));
    return HD_OK;
}

void hd_free_obj(obj_file *file) {
    void *lists[] = {file->text.items,           file->vertices.items, file->uvs.items,
                     file->corners.items,        file->faces.items,    file->objects.items,
                     file->material_names.items, file->libraries.items};
    for (size_t i = 0; i < COUNT_OF(lists); i++) free(lists[i]);
}

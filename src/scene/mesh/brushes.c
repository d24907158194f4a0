// Reads convex brushes from OBJ, in double precision.
#include "scene/number.h"
#include "scene/readers.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

// How far a face's corner may turn the wrong way, as a sine: files round their coordinates.
#define CONCAVE_SINE 1e-3

typedef struct obj_object {
    string_view name;
    uint32_t line;
    size_t first_face, first_vertex;
} obj_object;

typedef struct obj_face {
    size_t first; // Into `corners`.
    uint32_t count, line;
} obj_face;

typedef struct obj_reader {
    loader *load;
    const char *path;
    char_list text;
    const char *at;
    uint32_t line;
    double_list vertices;
    index_list corners;
    LIST(obj_face) faces;
    LIST(obj_object) objects;
    // For the brush that is being made.
    index_list renumbered; // Each vertex's place in `points`. Stale for those not in it.
    index_list used;       // The vertex of each of `points`.
    double_list points;
    index_list triangles;
} obj_reader;

// The next word on the line, or an empty one. A backslash carries the line on.
static string_view next_word(obj_reader *reader) {
    const char *at = reader->at + strspn(reader->at, " \t");
    for (; at[0] == '\\' && at[1] == '\n'; at += 2 + strspn(at + 2, " \t")) reader->line++;
    size_t length = *at == '#' ? 0 : strcspn(at, " \t\n#");
    if (length > 1 && at[length - 1] == '\\' && at[length] == '\n') length--;
    reader->at = at + length;
    return (string_view){at, length};
}

static hd_status bad_word(const obj_reader *reader, string_view word, const char *expected) {
    const obj_object *object = &reader->objects.items[reader->objects.count - 1];
    return FAIL(reader->load->error, HD_ERROR_FORMAT,
                "%s:%u: brush \"%.*s\" has \"%.*s\"; expected %s", reader->path, reader->line,
                EXCERPT(object->name), EXCERPT(word), expected);
}

static hd_status read_vertex(obj_reader *reader) {
    for (int axis = 0; axis < 3; axis++) {
        string_view word = next_word(reader);
        // Exporters never group thousands, but some write their locale's decimal comma.
        double value;
        if (!hd_parse_number(word, memchr(word.start, ',', word.length) ? ',' : '.', &value) ||
            fabs(value) > HD_MAX_COORDINATE)
            return bad_word(reader, word, "three finite coordinates within 1e9");
        if (!LIST_PUSH(reader->vertices, value)) return OUT_OF_MEMORY(reader->load->error);
    }
    return HD_OK;
}

static hd_status read_face(obj_reader *reader) {
    obj_face face = {reader->corners.count, 0, reader->line};
    for (string_view word; (word = next_word(reader)).length > 0; face.count++) {
        char *end;
        long long index = strtoll(word.start, &end, 10);
        if (index < 0) index += (long long)(reader->vertices.count / 3) + 1;
        if ((end != word.start + word.length && *end != '/') || index < 1 || index > UINT32_MAX)
            return bad_word(reader, word, "the number of a vertex");
        if (!LIST_PUSH(reader->corners, (uint32_t)(index - 1)))
            return OUT_OF_MEMORY(reader->load->error);
    }
    if (face.count < 3)
        return bad_word(reader, (string_view){"f", 1}, "a face of three corners or more");
    return LIST_PUSH(reader->faces, face) ? HD_OK : OUT_OF_MEMORY(reader->load->error);
}

static hd_status start_object(obj_reader *reader, string_view name) {
    obj_object object = {name, reader->line, reader->faces.count, reader->vertices.count / 3};
    return LIST_PUSH(reader->objects, object) ? HD_OK : OUT_OF_MEMORY(reader->load->error);
}

static bool is_ignored(string_view keyword) {
    static const char *const keywords[] = {"",  "vt",     "vn",     "vp", "s",      "g",     "l",
                                           "p", "usemtl", "mtllib", "mg", "usemap", "maplib"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (hd_text_is(keyword, keywords[i])) return true;
    return false;
}

static void next_line(obj_reader *reader) {
    reader->at += strcspn(reader->at, "\n");
    if (*reader->at) reader->at++, reader->line++;
}

// A file with no `o` at all is cut at each `g`, as some exporters name their objects so.
static const char *object_keyword(obj_reader reader) {
    for (; *reader.at; next_line(&reader))
        if (hd_text_is(next_word(&reader), "o")) return "o";
    return "g";
}

static hd_status read_statements(obj_reader *reader) {
    reader->at = reader->text.items, reader->line = 1;
    const char *starts_object = object_keyword(*reader);
    TRY(start_object(reader, (string_view){"(unnamed)", 9}));
    for (; *reader->at; next_line(reader)) {
        string_view keyword = next_word(reader);
        if (hd_text_is(keyword, "v"))
            TRY(read_vertex(reader));
        else if (hd_text_is(keyword, "f"))
            TRY(read_face(reader));
        else if (hd_text_is(keyword, starts_object))
            TRY(start_object(reader,
                             hd_trim((string_view){reader->at, strcspn(reader->at, "\n")})));
        else if (!is_ignored(keyword))
            return FAIL(reader->load->error, HD_ERROR_FORMAT,
                        "%s:%u: \"%.*s\" is not a statement of OBJ; expected o, v or f",
                        reader->path, reader->line, EXCERPT(keyword));
    }
    return HD_OK;
}

// The cross product of b - a and c - a. Returns the product of their lengths.
static double turn(const double *a, const double *b, const double *c, double normal[3]) {
    double u[3], v[3], u_squared = 0, v_squared = 0;
    for (int i = 0; i < 3; i++) {
        u[i] = b[i] - a[i], v[i] = c[i] - a[i];
        u_squared += u[i] * u[i], v_squared += v[i] * v[i];
    }
    for (int i = 0; i < 3; i++)
        normal[i] = u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3];
    return sqrt(u_squared * v_squared);
}

// A fan of triangles would cover the notch of a concave face, and hide what shows through it.
static bool is_convex_face(const double *vertices, const uint32_t *corners, uint32_t count) {
    const double *first = vertices + 3 * (size_t)corners[0];
    double normal[3] = {0, 0, 0}, part[3];
    for (uint32_t i = 1; i + 1 < count; i++) {
        turn(first, vertices + 3 * (size_t)corners[i], vertices + 3 * (size_t)corners[i + 1], part);
        for (int axis = 0; axis < 3; axis++) normal[axis] += part[axis];
    }
    double area = sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
    for (uint32_t i = 0; i < count; i++) {
        const double *b = vertices + 3 * (size_t)corners[(i + 1) % count];
        const double *c = vertices + 3 * (size_t)corners[(i + 2) % count];
        // Each corner turns one way, and so does the fan: a star passes the first test alone.
        const double *starts[] = {vertices + 3 * (size_t)corners[i], first};
        for (int test = 0; test < 2; test++) {
            double reach = turn(starts[test], b, c, part);
            double along = part[0] * normal[0] + part[1] * normal[1] + part[2] * normal[2];
            if (along < -CONCAVE_SINE * reach * area) return false;
            // The halves of a bow tie cancel, and leave no normal to judge by.
            if (area == 0 && fabs(part[0]) + fabs(part[1]) + fabs(part[2]) > 0) return false;
        }
    }
    return true;
}

static bool add_corner(obj_reader *reader, uint32_t vertex) {
    uint32_t *point = &reader->renumbered.items[vertex];
    if (*point >= reader->used.count || reader->used.items[*point] != vertex) {
        *point = (uint32_t)reader->used.count;
        if (!LIST_PUSH(reader->used, vertex)) return false;
        for (size_t axis = 0; axis < 3; axis++)
            if (!LIST_PUSH(reader->points, reader->vertices.items[3 * (size_t)vertex + axis]))
                return false;
    }
    return LIST_PUSH(reader->triangles, *point);
}

static hd_status add_face(obj_reader *reader, const obj_object *object, const obj_face *face) {
    const uint32_t *corners = reader->corners.items + face->first;
    for (uint32_t i = 0; i < face->count; i++)
        if (corners[i] >= reader->vertices.count / 3)
            return FAIL(reader->load->error, HD_ERROR_FORMAT,
                        "%s:%u: brush \"%.*s\" uses vertex %u, and the file has %zu", reader->path,
                        face->line, EXCERPT(object->name), corners[i] + 1,
                        reader->vertices.count / 3);
    if (face->count > 3 && !is_convex_face(reader->vertices.items, corners, face->count))
        return FAIL(reader->load->error, HD_ERROR_FORMAT,
                    "%s:%u: brush \"%.*s\" has a face that is not convex; cut it into convex parts",
                    reader->path, face->line, EXCERPT(object->name));
    for (uint32_t i = 1; i + 1 < face->count; i++)
        if (!add_corner(reader, corners[0]) || !add_corner(reader, corners[i]) ||
            !add_corner(reader, corners[i + 1]))
            return OUT_OF_MEMORY(reader->load->error);
    return HD_OK;
}

static hd_status add_brush(obj_reader *reader, const obj_object *object, size_t end_face) {
    loader *load = reader->load;
    reader->used.count = reader->points.count = reader->triangles.count = 0;
    for (size_t i = object->first_face; i < end_face; i++)
        TRY(add_face(reader, object, &reader->faces.items[i]));
    hd_brush brush = {.shape = HD_BRUSH_POINTS,
                      .points = hd_store_copy(load->store, reader->points.items,
                                              reader->points.count, sizeof(double)),
                      .point_count = (uint32_t)reader->used.count,
                      .triangles = hd_store_copy(load->store, reader->triangles.items,
                                                 reader->triangles.count, sizeof(uint32_t)),
                      .triangle_count = (uint32_t)(reader->triangles.count / 3)};
    if (!brush.points || !brush.triangles) return OUT_OF_MEMORY(load->error);
    hd_error cause;
    if (hd_brush_check(&brush, NULL, &cause) != HD_OK)
        return FAIL(load->error, cause.status, "%s:%u: brush \"%.*s\": %s", reader->path,
                    object->line, EXCERPT(object->name), cause.message);
    return LIST_PUSH(load->store->brushes, brush) ? HD_OK : OUT_OF_MEMORY(load->error);
}

static hd_status read_file(obj_reader *reader) {
    hd_error *error = reader->load->error;
    TRY(hd_read_text(reader->load, reader->path, &reader->text, NULL));
    TRY(read_statements(reader));
    TRY(start_object(reader, (string_view){"", 0})); // Marks the end of the last.
    reader->renumbered.items = calloc(reader->vertices.count / 3 + 1, sizeof(uint32_t));
    if (!reader->renumbered.items) return OUT_OF_MEMORY(error);
    for (size_t i = 0; i + 1 < reader->objects.count; i++) {
        const obj_object *object = &reader->objects.items[i];
        // All the vertices may come before the first object.
        bool has_vertices = object[1].first_vertex > object->first_vertex;
        if (object[1].first_face > object->first_face)
            TRY(add_brush(reader, object, object[1].first_face));
        else if (has_vertices && (i > 0 || reader->faces.count == 0))
            return FAIL(error, HD_ERROR_FORMAT, "%s:%u: brush \"%.*s\" has vertices and no faces",
                        reader->path, object->line, EXCERPT(object->name));
    }
    if (reader->faces.count == 0) hd_loader_warn(reader->load, "%s: has no brushes", reader->path);
    return HD_OK;
}

hd_status hd_read_brushes(loader *load) {
    obj_reader reader = {.load = load, .path = load->desc->brushes};
    hd_status status = read_file(&reader);
    void *lists[] = {reader.text.items,  reader.vertices.items, reader.corners.items,
                     reader.faces.items, reader.objects.items,  reader.renumbered.items,
                     reader.used.items,  reader.points.items,   reader.triangles.items};
    for (size_t i = 0; i < COUNT_OF(lists); i++) free(lists[i]);
    return status;
}

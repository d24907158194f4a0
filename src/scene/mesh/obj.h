// Parses Wavefront OBJ, in double precision, for the readers of models and of brushes.
#ifndef HD_SCENE_OBJ_H
#define HD_SCENE_OBJ_H

#include "scene/text.h"

// Reads the words of an OBJ or MTL file, in text that a zero ends.
typedef struct obj_cursor {
    const char *at;
    uint32_t line;
} obj_cursor;

// The next word on the line, or an empty one. A backslash carries the line on, and "#" ends it.
string_view hd_obj_word(obj_cursor *cursor);

// The rest of the line, as a name that may have spaces in it. The cursor stays where it is.
string_view hd_obj_name(const obj_cursor *cursor);

void hd_obj_next_line(obj_cursor *cursor);

// Exporters never group thousands, but some write their locale's decimal comma.
bool hd_obj_number(string_view word, double *value);

typedef struct obj_corner {
    uint32_t vertex; // From 0.
    uint32_t uv;     // From 0, and not checked against the number of `uvs`.
} obj_corner;

typedef struct obj_face {
    size_t first; // Into `corners`.
    uint32_t count, line;
    uint32_t material; // Into `material_names`, plus one. Zero before any `usemtl`.
    bool is_polygon;   // False for the `l` and `p` of lines and points.
} obj_face;

typedef struct obj_object {
    string_view name;
    uint32_t line;
    size_t first_face, face_count, vertex_count;
} obj_object;

// Names point into `text`.
typedef struct obj_file {
    char_list text;
    double_list vertices, uvs;
    LIST(obj_corner) corners;
    LIST(obj_face) faces;
    LIST(obj_object) objects; // The first has whatever comes before any name.
    bool split_at_groups;     // The file has no `o`, so each `g` starts an object.
    LIST(string_view) material_names, libraries; // One for each `usemtl`, and for each `mtllib`.
    string_view unknown;                         // The first statement that was not understood...
    uint32_t unknown_line;                       // ...and its line, or 0.
} obj_file;

// Every corner of the result names a vertex that exists. `noun` is what messages call an object.
// Free the file whether or not this succeeds.
hd_status hd_parse_obj(const loader *load, const char *path, const char *noun, obj_file *file);
void hd_free_obj(obj_file *file);

#endif

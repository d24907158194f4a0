// Makes a model, and one instance of it, of each object in an OBJ file.
#include "scene/mesh/formats.h"
#include "scene/mesh/mtl.h"
#include "scene/mesh/orientation.h"
#include "scene/mesh/polygon.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct obj_reader {
    model_file *file;
    obj_file obj;
    mtl_set materials;
    double origin[3];
    uint32_t *model_points; // Each vertex's point in the model being made, plus one, or zero.
    size_t unsound;         // Faces that could not be triangulated.
    // For the model being made.
    index_list faces;
    index_list opaque;    // The triangles of its opaque faces, as vertices...
    LIST(int8_t) outward; // ...and for those of bent faces, which side is the outside.
    // For the face being triangulated.
    index_list vertices, ring, places;
} obj_reader;

static const material *material_of(const obj_reader *reader, const obj_face *face) {
    return reader->materials.by_use[face->material];
}

static bool has_area(const obj_face *face) {
    return face->is_polygon && face->count >= 3;
}

static hd_status gather_polygon(obj_reader *reader, const obj_face *face, polygon *shape) {
    if (!LIST_RESERVE(reader->vertices, face->count) || !LIST_RESERVE(reader->ring, face->count) ||
        !LIST_RESERVE(reader->places, 3 * (size_t)face->count))
        return OUT_OF_MEMORY(reader->file->load->error);
    for (uint32_t i = 0; i < face->count; i++)
        reader->vertices.items[i] = reader->obj.corners.items[face->first + i].vertex;
    *shape = (polygon){reader->obj.vertices.items, reader->vertices.items, face->count};
    return HD_OK;
}

// Fills `opaque` and `outward`, with the faces in order.
static hd_status orient_bent_faces(obj_reader *reader) {
    hd_error *error = reader->file->load->error;
    reader->opaque.count = reader->outward.count = 0;
    bool any_bent = false;
    for (size_t i = 0; i < reader->faces.count; i++) {
        const obj_face *face = &reader->obj.faces.items[reader->faces.items[i]];
        if (!has_area(face) || !hides(material_of(reader, face)->opacity)) continue;
        polygon shape;
        TRY(gather_polygon(reader, face, &shape));
        bool bent = hd_polygon_is_bent(&shape);
        any_bent |= bent;
        hd_triangulate(&shape, 0, reader->ring.items, reader->places.items);
        for (size_t k = 0; k < 3 * (size_t)(face->count - 2); k++)
            if (!LIST_PUSH(reader->opaque, shape.corners[reader->places.items[k]]) ||
                (k % 3 == 0 && !LIST_PUSH(reader->outward, (int8_t)bent)))
                return OUT_OF_MEMORY(error);
    }
    if (any_bent && !hd_find_outward_sides(reader->obj.vertices.items, reader->opaque.items,
                                           (uint32_t)reader->outward.count, reader->outward.items))
        return OUT_OF_MEMORY(error);
    return HD_OK;
}

static hd_status add_points(obj_reader *reader, const obj_face *face, const char *name) {
    for (uint32_t i = 0; i < face->count; i++) {
        size_t vertex = reader->obj.corners.items[face->first + i].vertex;
        if (reader->model_points[vertex]) continue;
        double point[3];
        for (size_t axis = 0; axis < 3; axis++)
            point[axis] = reader->obj.vertices.items[3 * vertex + axis] - reader->origin[axis];
        TRY(hd_model_add_point(reader->file, name, point));
        reader->model_points[vertex] = (uint32_t)(reader->file->next.points.count / 3);
    }
    return HD_OK;
}

static hd_status add_triangles(obj_reader *reader, const obj_face *face, int outward) {
    const obj_file *obj = &reader->obj;
    material surface = *material_of(reader, face);
    polygon shape;
    TRY(gather_polygon(reader, face, &shape));
    if (!hd_triangulate(&shape, outward, reader->ring.items, reader->places.items)) {
        reader->unsound += hides(surface.opacity);
        stop_hiding(&surface, HD_UNSOUND_FACE);
    }
    for (size_t i = 0; i + 2 < face->count; i++) {
        uint32_t corners[3];
        double uv[2] = {0, 1}; // OBJ counts v from the bottom.
        for (size_t k = 0; k < 3; k++) {
            obj_corner corner = obj->corners.items[face->first + reader->places.items[3 * i + k]];
            corners[k] = reader->model_points[corner.vertex] - 1;
            if (corner.uv >= obj->uvs.count / 2) continue;
            uv[0] += obj->uvs.items[2 * (size_t)corner.uv] / 3;
            uv[1] -= obj->uvs.items[2 * (size_t)corner.uv + 1] / 3;
        }
        TRY(hd_model_add_triangle(reader->file, corners, &surface, uv));
    }
    return HD_OK;
}

// Makes an object of the reader's `faces`.
static hd_status add_object(obj_reader *reader, string_view object_name) {
    const obj_file *obj = &reader->obj;
    char name[256];
    snprintf(name, sizeof name, "%.*s", EXCERPT(object_name));
    TRY(orient_bent_faces(reader));
    for (size_t i = 0, next_opaque = 0; i < reader->faces.count; i++) {
        const obj_face *face = &obj->faces.items[reader->faces.items[i]];
        TRY(add_points(reader, face, name));
        if (!has_area(face)) continue;
        bool opaque = hides(material_of(reader, face)->opacity);
        TRY(add_triangles(reader, face, opaque ? reader->outward.items[next_opaque] : 0));
        if (opaque) next_opaque += face->count - 2;
    }
    for (size_t i = 0; i < reader->faces.count; i++) {
        const obj_face *face = &obj->faces.items[reader->faces.items[i]];
        for (uint32_t k = 0; k < face->count; k++)
            reader->model_points[obj->corners.items[face->first + k].vertex] = 0;
    }
    uint32_t model;
    TRY(hd_model_finish(reader->file, name, &model));
    hd_transform placed = hd_translation(reader->origin);
    return hd_add_instance(reader->file, model, &placed);
}

static int by_name_then_line(const void *left, const void *right) {
    const obj_object *a = left, *b = right;
    int order = hd_compare_text(a->name, b->name);
    return order ? order : (a->line > b->line) - (a->line < b->line);
}

static int by_line_then_face(const void *left, const void *right) {
    const obj_object *a = left, *b = right;
    if (a->line != b->line) return a->line > b->line ? 1 : -1;
    return (a->first_face > b->first_face) - (a->first_face < b->first_face);
}

// A `g` with an earlier group's name carries that group on. This gives all of a group's parts the
// name and line of its first, and puts them together.
static void join_groups(obj_file *obj) {
    obj_object *parts = obj->objects.items;
    qsort(parts, obj->objects.count, sizeof *parts, by_name_then_line);
    for (size_t i = 1; i < obj->objects.count; i++)
        if (hd_compare_text(parts[i].name, parts[i - 1].name) == 0)
            parts[i].line = parts[i - 1].line, parts[i].name = parts[i - 1].name;
    qsort(parts, obj->objects.count, sizeof *parts, by_line_then_face);
}

static hd_status add_objects(obj_reader *reader) {
    obj_file *obj = &reader->obj;
    if (obj->split_at_groups) join_groups(obj);
    for (size_t i = 0; i < obj->objects.count; i++) {
        const obj_object *part = &obj->objects.items[i];
        for (size_t k = 0; k < part->face_count; k++)
            if (!LIST_PUSH(reader->faces, (uint32_t)(part->first_face + k)))
                return OUT_OF_MEMORY(reader->file->load->error);
        if (i + 1 < obj->objects.count && part[1].name.start == part->name.start) continue;
        TRY(add_object(reader, part->name));
        reader->faces.count = 0;
    }
    return HD_OK;
}

static hd_status read_file(obj_reader *reader) {
    const model_file *file = reader->file;
    obj_file *obj = &reader->obj;
    TRY(hd_parse_obj(file->load, file->path, "object", obj));
    if (obj->corners.count == 0)
        return FAIL(file->load->error, HD_ERROR_FORMAT, "%s: has no %s", file->path,
                    obj->vertices.count ? "faces" : "points");
    TRY(hd_read_materials(file, obj, &reader->materials));
    for (int axis = 0; axis < 3; axis++) {
        double first = obj->vertices.items[axis];
        reader->origin[axis] = fabs(first) > RECENTRE_BEYOND ? round(first) : 0;
    }
    reader->model_points = calloc(obj->vertices.count / 3 + 1, sizeof *reader->model_points);
    if (!reader->model_points) return OUT_OF_MEMORY(file->load->error);
    TRY(add_objects(reader));
    if (obj->unknown_line)
        hd_loader_warn(file->load, "%s:%u: \"%.*s\" is not read; such statements were left out",
                       file->path, obj->unknown_line, EXCERPT(obj->unknown));
    if (reader->unsound > 0)
        hd_loader_warn(file->load,
                       "%s: %zu faces cross themselves or have too many corners, and hide nothing",
                       file->path, reader->unsound);
    return HD_OK;
}

hd_status hd_read_obj(model_file *file) {
    obj_reader reader = {.file = file};
    hd_status status = read_file(&reader);
    hd_free_materials(&reader.materials);
    hd_free_obj(&reader.obj);
    void *lists[] = {reader.model_points,  reader.faces.items, reader.opaque.items,
                     reader.outward.items, reader.ring.items,  reader.vertices.items,
                     reader.places.items};
    for (size_t i = 0; i < COUNT_OF(lists); i++) free(lists[i]);
    return status;
}

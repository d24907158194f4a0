// Reads convex brushes from OBJ, one for each object.
#include "scene/mesh/obj.h"
#include "scene/mesh/polygon.h"
#include "scene/readers.h"

typedef struct brush_reader {
    loader *load;
    const char *path;
    obj_file obj;
    // For the brush that is being made.
    uint32_t *renumbered; // Each vertex's place in `points`. Stale for those not in it.
    index_list used;      // The vertex of each of `points`.
    double_list points;
    index_list corners; // Of one face, into `points`.
    index_list triangles;
} brush_reader;

static bool add_corner(brush_reader *reader, uint32_t vertex) {
    uint32_t *point = &reader->renumbered[vertex];
    if (*point >= reader->used.count || reader->used.items[*point] != vertex) {
        *point = (uint32_t)reader->used.count;
        if (!LIST_PUSH(reader->used, vertex)) return false;
        for (size_t axis = 0; axis < 3; axis++)
            if (!LIST_PUSH(reader->points, reader->obj.vertices.items[3 * (size_t)vertex + axis]))
                return false;
    }
    return LIST_PUSH(reader->corners, *point);
}

static hd_status add_face(brush_reader *reader, const obj_object *object, const obj_face *face) {
    hd_error *error = reader->load->error;
    reader->corners.count = 0;
    for (uint32_t i = 0; i < face->count; i++)
        if (!add_corner(reader, reader->obj.corners.items[face->first + i].vertex))
            return OUT_OF_MEMORY(error);
    const uint32_t *corners = reader->corners.items;
    // A fan of triangles would cover the notch of a concave face, and hide what shows through it.
    const char *fault =
        face->count < 3 ? "has fewer than three corners"
        : hd_polygon_is_convex(&(polygon){reader->points.items, corners, face->count})
            ? NULL
            : "is not convex; cut it into convex parts";
    if (fault)
        return FAIL(error, HD_ERROR_FORMAT, "%s:%u: brush \"%.*s\" has a face that %s",
                    reader->path, face->line, EXCERPT(object->name), fault);
    for (uint32_t i = 1; i + 1 < face->count; i++)
        if (!LIST_PUSH(reader->triangles, corners[0]) ||
            !LIST_PUSH(reader->triangles, corners[i]) ||
            !LIST_PUSH(reader->triangles, corners[i + 1]))
            return OUT_OF_MEMORY(error);
    return HD_OK;
}

static hd_status keep_brush(brush_reader *reader, const obj_object *object) {
    loader *load = reader->load;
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

static hd_status add_brush(brush_reader *reader, const obj_object *object) {
    const obj_file *obj = &reader->obj;
    reader->used.count = reader->points.count = reader->triangles.count = 0;
    for (size_t i = object->first_face; i < object->first_face + object->face_count; i++)
        if (obj->faces.items[i].is_polygon) TRY(add_face(reader, object, &obj->faces.items[i]));
    if (reader->triangles.count > 0) return keep_brush(reader, object);
    // All the vertices may come before the first object.
    if (object->vertex_count == 0 || (object == obj->objects.items && obj->faces.count > 0))
        return HD_OK;
    return FAIL(reader->load->error, HD_ERROR_FORMAT,
                "%s:%u: brush \"%.*s\" has vertices and no faces", reader->path, object->line,
                EXCERPT(object->name));
}

static hd_status read_file(brush_reader *reader) {
    loader *load = reader->load;
    obj_file *obj = &reader->obj;
    TRY(hd_parse_obj(load, reader->path, "brush", obj));
    if (obj->unknown_line)
        return FAIL(load->error, HD_ERROR_FORMAT,
                    "%s:%u: \"%.*s\" is not a statement of OBJ; expected o, v or f", reader->path,
                    obj->unknown_line, EXCERPT(obj->unknown));
    reader->renumbered = calloc(obj->vertices.count / 3 + 1, sizeof *reader->renumbered);
    if (!reader->renumbered) return OUT_OF_MEMORY(load->error);
    for (size_t i = 0; i < obj->objects.count; i++) TRY(add_brush(reader, &obj->objects.items[i]));
    if (load->store->brushes.count == 0) hd_loader_warn(load, "%s: has no brushes", reader->path);
    return HD_OK;
}

hd_status hd_read_brushes(loader *load) {
    brush_reader reader = {.load = load, .path = load->desc->brushes};
    hd_status status = read_file(&reader);
    hd_free_obj(&reader.obj);
    void *lists[] = {reader.renumbered, reader.used.items, reader.points.items,
                     reader.corners.items, reader.triangles.items};
    for (size_t i = 0; i < COUNT_OF(lists); i++) free(lists[i]);
    return status;
}

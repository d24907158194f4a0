#include "scene/mesh/gltf_mesh.h"

#include "scene/mesh/draco.h"
#include "scene/mesh/gltf_accessor.h"

#include <stdio.h>

// A primitive's modes. Those below these are points and lines.
enum {
    MODE_TRIANGLES = 4,
    MODE_STRIP = 5,
    MODE_FAN = 6
};

typedef struct morph_target {
    gltf_accessor displacements;
    double weight;
} morph_target;

// Four of the joints that move each vertex.
typedef struct joint_set {
    gltf_accessor joints, weights;
} joint_set;

typedef struct primitive_reader {
    gltf_document *document;
    const gltf_pose *pose;
    json_object *source;
    void *draco;            // The decoded mesh, if the primitive is compressed.
    json_object *draco_ids; // Its attributes' ids, by their glTF names.
    gltf_material paint;
    gltf_accessor positions, indices, uvs;
    LIST(morph_target) targets;
    LIST(joint_set) joint_sets;
    uint32_t *model_points; // Each vertex's point in the model, plus one. Zero until it is used.
} primitive_reader;

static json_object *attribute_index(const primitive_reader *reader, const char *name) {
    return json_member(json_member(reader->source, "attributes"), name);
}

static hd_status open_draco(primitive_reader *reader) {
    json_object *packing = gltf_extension(reader->source, "KHR_draco_mesh_compression");
    if (!packing) return HD_OK;
    string_view bytes;
    TRY(hd_gltf_view(reader->document, json_member(packing, "bufferView"), &bytes));
    reader->draco = hd_draco_decode(bytes.start, bytes.length);
    if (!reader->draco)
        return BAD_GLTF(reader->document, "the Draco compression of \"%.60s\" is damaged",
                        reader->pose->name);
    reader->draco_ids = json_member(packing, "attributes");
    gltf_accessor *indices = &reader->indices;
    *indices = (gltf_accessor){.stride = 4, .width = 1, .component_type = GLTF_UNSIGNED_INT};
    indices->bytes = indices->owned = hd_draco_indices(reader->draco, &indices->count);
    return indices->owned ? HD_OK : OUT_OF_MEMORY(reader->document->file->load->error);
}

// Draco has the numbers, and the attribute's accessor says whether they are normalized.
static hd_status open_draco_attribute(primitive_reader *reader, const char *name, size_t width,
                                      gltf_accessor *accessor) {
    size_t id = json_index(json_member(reader->draco_ids, name));
    json_object *declared = gltf_item(reader->document, "accessors", attribute_index(reader, name));
    bool normalized = json_object_get_boolean(json_member(declared, "normalized"));
    *accessor = (gltf_accessor){.stride = 4 * width, .width = width, .component_type = GLTF_FLOAT};
    accessor->bytes = accessor->owned =
        hd_draco_attribute(reader->draco, (uint32_t)id, width, normalized, &accessor->count);
    if (accessor->owned) return HD_OK;
    return BAD_GLTF(reader->document, "the Draco compression of \"%.60s\" lacks %s",
                    reader->pose->name, name);
}

static hd_status check_count(const primitive_reader *reader, const gltf_accessor *accessor,
                             const char *name) {
    if (accessor->count == reader->positions.count) return HD_OK;
    return BAD_GLTF(reader->document, "\"%.60s\" has %zu of %s for %zu positions",
                    reader->pose->name, accessor->count, name, reader->positions.count);
}

static hd_status open_attribute(primitive_reader *reader, const char *name, size_t width,
                                gltf_accessor *accessor) {
    if (json_member(reader->draco_ids, name))
        TRY(open_draco_attribute(reader, name, width, accessor));
    else
        TRY(hd_gltf_accessor(reader->document, attribute_index(reader, name), width, name,
                             accessor));
    return check_count(reader, accessor, name);
}

static hd_status open_morph_targets(primitive_reader *reader) {
    json_object *targets = json_member(reader->source, "targets");
    for (size_t i = 0; i < json_length(targets); i++) {
        json_object *index = json_member(json_at(targets, i), "POSITION");
        double weight = json_number(json_at(reader->pose->weights, i), 0);
        if (!index || weight == 0) continue;
        if (!LIST_PUSH(reader->targets, (morph_target){.weight = weight}))
            return OUT_OF_MEMORY(reader->document->file->load->error);
        gltf_accessor *moves = &reader->targets.items[reader->targets.count - 1].displacements;
        TRY(hd_gltf_accessor(reader->document, index, 3, "a morph target", moves));
        TRY(check_count(reader, moves, "a morph target"));
    }
    return HD_OK;
}

static hd_status open_joint_sets(primitive_reader *reader) {
    for (size_t i = 0; reader->pose->joint_count > 0; i++) {
        char joints[32], weights[32];
        snprintf(joints, sizeof joints, "JOINTS_%zu", i);
        snprintf(weights, sizeof weights, "WEIGHTS_%zu", i);
        if (!attribute_index(reader, joints)) break;
        if (!LIST_PUSH(reader->joint_sets, (joint_set){0}))
            return OUT_OF_MEMORY(reader->document->file->load->error);
        TRY(open_attribute(reader, joints, 4, &reader->joint_sets.items[i].joints));
        TRY(open_attribute(reader, weights, 4, &reader->joint_sets.items[i].weights));
    }
    return HD_OK;
}

static hd_status open_accessors(primitive_reader *reader) {
    TRY(open_draco(reader));
    TRY(open_attribute(reader, "POSITION", 3, &reader->positions));
    json_object *indices = json_member(reader->source, "indices");
    if (indices && !reader->draco)
        TRY(hd_gltf_accessor(reader->document, indices, 1, "indices", &reader->indices));
    char uvs[32];
    snprintf(uvs, sizeof uvs, "TEXCOORD_%zu", reader->paint.uv_set);
    if (reader->paint.surface.picture.pixels && attribute_index(reader, uvs))
        TRY(open_attribute(reader, uvs, 2, &reader->uvs));
    TRY(open_morph_targets(reader));
    return open_joint_sets(reader);
}

// Linear blend skinning. Weights should sum to 1, and renderers rescale those that do not.
static hd_status skin_point(const primitive_reader *reader, size_t vertex, double point[3]) {
    const gltf_pose *pose = reader->pose;
    double blended[3] = {0, 0, 0}, total = 0, moved[3];
    for (size_t set = 0; set < reader->joint_sets.count; set++) {
        double joints[4] = {0}, weights[4] = {0};
        hd_gltf_read(&reader->joint_sets.items[set].joints, vertex, joints);
        hd_gltf_read(&reader->joint_sets.items[set].weights, vertex, weights);
        for (int i = 0; i < 4; i++) {
            if (weights[i] == 0) continue;
            if (!(joints[i] >= 0 && joints[i] < (double)pose->joint_count))
                return BAD_GLTF(reader->document, "\"%.60s\" uses joint %g, and its skin has %zu",
                                pose->name, joints[i], pose->joint_count);
            hd_transform_point(&pose->joints[(size_t)joints[i]], point, moved);
            for (int axis = 0; axis < 3; axis++) blended[axis] += weights[i] * moved[axis];
            total += weights[i];
        }
    }
    if (total == 0) {
        hd_transform_point(&pose->unskinned, point, blended);
        total = 1;
    }
    for (int axis = 0; axis < 3; axis++) point[axis] = blended[axis] / total;
    return HD_OK;
}

// Only the vertices that are used become points, since many meshes may share one accessor.
static hd_status use_vertex(primitive_reader *reader, size_t vertex) {
    if (reader->model_points[vertex]) return HD_OK;
    double point[3] = {0}, move[3] = {0};
    hd_gltf_read(&reader->positions, vertex, point);
    for (size_t i = 0; i < reader->targets.count; i++) {
        const morph_target *target = &reader->targets.items[i];
        hd_gltf_read(&target->displacements, vertex, move);
        for (int axis = 0; axis < 3; axis++) point[axis] += target->weight * move[axis];
    }
    if (reader->pose->joint_count > 0) TRY(skin_point(reader, vertex, point));
    model_file *file = reader->document->file;
    TRY(hd_model_add_point(file, reader->pose->name, point));
    reader->model_points[vertex] = (uint32_t)(file->next.points.count / 3);
    return HD_OK;
}

static hd_status add_triangle(const primitive_reader *reader, const size_t vertices[3]) {
    uint32_t corners[3];
    double middle[3] = {0, 0, 1}, uv[2] = {0, 0};
    for (int i = 0; i < 3; i++) {
        corners[i] = reader->model_points[vertices[i]] - 1;
        hd_gltf_read(&reader->uvs, vertices[i], uv);
        middle[0] += uv[0] / 3, middle[1] += uv[1] / 3;
    }
    for (int i = 0; i < 2; i++) {
        const double *row = reader->paint.uv_transform[i];
        uv[i] = row[0] * middle[0] + row[1] * middle[1] + row[2] * middle[2];
    }
    return hd_model_add_triangle(reader->document->file, corners, &reader->paint.surface,
                                 reader->uvs.count ? uv : NULL);
}

// Points and lines hide nothing, but they are drawn, so their vertices count toward the bounds.
static hd_status add_elements(primitive_reader *reader, size_t mode) {
    bool indexed = reader->indices.width > 0;
    size_t count = indexed ? reader->indices.count : reader->positions.count;
    size_t first = 0, older = 0, old = 0; // The first vertex, and the two before this one.
    for (size_t i = 0; i < count; i++) {
        double index = (double)i;
        if (indexed) hd_gltf_read(&reader->indices, i, &index);
        if (!(index >= 0 && index < (double)reader->positions.count))
            return BAD_GLTF(reader->document, "\"%.60s\" uses vertex %.0f, and has only %zu",
                            reader->pose->name, index, reader->positions.count);
        size_t vertex = (size_t)index;
        TRY(use_vertex(reader, vertex));
        if (i == 0) first = vertex;
        // Every other triangle of a strip is turned over, so that all face the same way.
        size_t corners[3] = {mode == MODE_FAN ? first : older, old, vertex};
        if (mode == MODE_STRIP && i % 2 == 1) corners[1] = vertex, corners[2] = old;
        if (mode == MODE_TRIANGLES ? i % 3 == 2 : mode > MODE_TRIANGLES && i >= 2)
            TRY(add_triangle(reader, corners));
        older = old, old = vertex;
    }
    return HD_OK;
}

static hd_status read_primitive(primitive_reader *reader, gltf_images *images) {
    gltf_document *document = reader->document;
    size_t mode = json_size(json_member(reader->source, "mode"), MODE_TRIANGLES);
    if (mode > MODE_FAN)
        return BAD_GLTF(document, "\"%.60s\" has a primitive of no known mode", reader->pose->name);
    // The specification has renderers skip a primitive with no positions.
    if (!attribute_index(reader, "POSITION")) return HD_OK;
    TRY(hd_gltf_material(document, images, reader->source, &reader->paint));
    if (reader->pose->moves) stop_hiding(&reader->paint.surface, HD_MOVING);
    if (!hd_gltf_understood(document, reader->source) || !reader->pose->understood)
        stop_hiding(&reader->paint.surface, HD_UNKNOWN_EXTENSION);
    TRY(open_accessors(reader));
    reader->model_points = calloc(reader->positions.count + 1, sizeof *reader->model_points);
    if (!reader->model_points) return OUT_OF_MEMORY(document->file->load->error);
    // Draco gives separate triangles, whatever it was given.
    return add_elements(reader, reader->draco ? MODE_TRIANGLES : mode);
}

static void close_primitive(primitive_reader *reader) {
    for (size_t i = 0; i < reader->targets.count; i++)
        free(reader->targets.items[i].displacements.owned);
    for (size_t i = 0; i < reader->joint_sets.count; i++) {
        free(reader->joint_sets.items[i].joints.owned);
        free(reader->joint_sets.items[i].weights.owned);
    }
    void *blocks[] = {reader->targets.items, reader->joint_sets.items, reader->positions.owned,
                      reader->indices.owned, reader->uvs.owned,        reader->model_points};
    for (size_t i = 0; i < COUNT_OF(blocks); i++) free(blocks[i]);
    hd_draco_free(reader->draco);
}

hd_status hd_gltf_mesh(gltf_document *document, gltf_images *images, json_object *mesh,
                       const gltf_pose *pose, uint32_t *model) {
    json_object *primitives = json_member(mesh, "primitives");
    for (size_t i = 0; i < json_length(primitives); i++) {
        primitive_reader reader = {
            .document = document, .pose = pose, .source = json_at(primitives, i)};
        hd_status status = read_primitive(&reader, images);
        close_primitive(&reader);
        TRY(status);
    }
    return hd_model_finish(document->file, pose->name, model);
}

// Reads glTF and OBJ scenes as models and their instances.
#include "scene/ground.h"
#include "scene/ids.h"
#include "scene/mesh/model.h"
#include "scene/number.h"
#include "scene/readers.h"

#include <assimp/cimport.h>
#include <json-c/json.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

// Assimp reads floats. An OBJ file whose first point is farther out than this is read relative to
// that point, so that map coordinates keep their millimetres.
#define RECENTRE_BEYOND 256.0

hd_transform hd_compose(const hd_transform *outer, const hd_transform *inner) {
    hd_transform result = {0};
    for (int row = 0; row < 3; row++) {
        result.rows[row][3] = outer->rows[row][3];
        for (int i = 0; i < 4; i++)
            for (int k = 0; k < 3; k++)
                result.rows[row][i] += outer->rows[row][k] * inner->rows[k][i];
    }
    return result;
}

typedef struct mesh_builder {
    double *points;
    uint32_t *triangles;
    uint8_t *colours;
    hd_scene_mesh mesh;
    hd_box bounds;
} mesh_builder;

static hd_status add_part(model_file *file, const struct aiMesh *part, mesh_builder *out) {
    const material *surface = hd_model_material(file, part->mMaterialIndex);
    uint32_t first = out->mesh.point_count;
    for (unsigned i = 0; i < part->mNumVertices; i++) {
        double *point = out->points + 3 * (size_t)out->mesh.point_count++;
        point[0] = part->mVertices[i].x, point[1] = part->mVertices[i].y,
        point[2] = part->mVertices[i].z;
        for (int axis = 0; axis < 3; axis++) {
            if (!(fabs(point[axis]) <= HD_MAX_COORDINATE))
                return FAIL(
                    file->load->error, HD_ERROR_FORMAT,
                    "%s: \"%s\" has a point that is not finite, or is past the limit of 1e9",
                    file->path, out->mesh.name);
            out->bounds.min[axis] = fmin(out->bounds.min[axis], point[axis]);
            out->bounds.max[axis] = fmax(out->bounds.max[axis], point[axis]);
        }
    }
    for (const struct aiFace *face = part->mFaces; face < part->mFaces + part->mNumFaces; face++) {
        if (face->mNumIndices != 3) continue;
        size_t at = 3 * (size_t)out->mesh.triangle_count++;
        for (size_t i = 0; i < 3; i++) out->triangles[at + i] = first + face->mIndices[i];
        hd_face_colour(surface, part, face, out->colours + at);
    }
    return HD_OK;
}

static hd_status add_model(model_file *file, const struct aiNode *node) {
    hd_scene_store *store = file->load->store;
    size_t points = 0, faces = 0;
    for (unsigned i = 0; i < node->mNumMeshes; i++) {
        points += file->parsed->mMeshes[node->mMeshes[i]]->mNumVertices;
        faces += file->parsed->mMeshes[node->mMeshes[i]]->mNumFaces;
    }
    if (points > UINT32_MAX / 3 || faces > UINT32_MAX / 3)
        return FAIL(file->load->error, HD_ERROR_LIMIT, "%s: \"%s\" is too large", file->path,
                    node->mName.data);
    mesh_builder out = {
        .points = hd_store_allocate(store, 3 * points, sizeof *out.points),
        .triangles = hd_store_allocate(store, 3 * faces, sizeof *out.triangles),
        .colours = hd_store_allocate(store, 3 * faces, 1),
        .bounds = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}}};
    out.mesh = (hd_scene_mesh){.name = hd_store_format(store, "%s", node->mName.data),
                               .points = out.points,
                               .triangles = out.triangles,
                               .colours = out.colours};
    if (!out.points || !out.triangles || !out.colours || !out.mesh.name)
        return OUT_OF_MEMORY(file->load->error);
    for (int see_through = 0; see_through < 2; see_through++) {
        out.mesh.opaque_count = out.mesh.triangle_count;
        for (unsigned i = 0; i < node->mNumMeshes; i++) {
            const struct aiMesh *part = file->parsed->mMeshes[node->mMeshes[i]];
            if (hd_model_material(file, part->mMaterialIndex)->see_through == see_through)
                TRY(add_part(file, part, &out));
        }
    }
    if (LIST_PUSH(store->meshes, out.mesh) &&
        LIST_PUSH(store->models, (hd_model){.bounds = out.bounds}))
        return HD_OK;
    return OUT_OF_MEMORY(file->load->error);
}

hd_status hd_add_instance(model_file *file, const struct aiNode *node, size_t key,
                          const hd_transform *transform) {
    loader *load = file->load;
    if (node->mNumMeshes == 0) return HD_OK;
    for (int i = 0; i < 12; i++)
        if (!(fabs(transform->rows[i / 4][i % 4]) <= HD_MAX_COORDINATE))
            return FAIL(
                load->error, HD_ERROR_FORMAT,
                "%s: \"%s\" has a transform that is not finite, or is past the limit of 1e9",
                file->path, node->mName.data);
    while (file->models.count <= key)
        if (!LIST_PUSH(file->models, 0)) return OUT_OF_MEMORY(load->error);
    if (file->models.items[key] == 0) {
        TRY(add_model(file, node));
        file->models.items[key] = (uint32_t)load->store->models.count;
    }
    TRY(hd_check_room(load, file->path, 1));
    TRY(hd_number_next_object(load));
    if (LIST_PUSH(load->store->transforms, *transform) &&
        LIST_PUSH(load->store->instance_models, file->models.items[key] - 1))
        return HD_OK;
    return OUT_OF_MEMORY(load->error);
}

// Reads a line that is a `v` with three numbers. Returns what follows them, or null.
static const char *read_point(const char *line, double point[3]) {
    line += strspn(line, " \t");
    if (line[0] != 'v' || (line[1] != ' ' && line[1] != '\t')) return NULL;
    line++;
    for (int axis = 0; axis < 3; axis++) {
        line += strspn(line, " \t");
        string_view word = {line, strcspn(line, " \t\n#")};
        double values[2];
        unsigned marks = hd_parse_either(word, values);
        if (!marks) return NULL;
        point[axis] = values[memchr(word.start, ',', word.length) ? marks >> 1 : !(marks & 1)];
        line += word.length;
    }
    return line;
}

// Rewrites the points relative to `origin`, which it chooses. Assimp would read a word that is no
// number as zero, so this refuses those too.
static hd_status rewrite_obj(model_file *file, char_list *out, double origin[3]) {
    bool first = true;
    uint32_t number = 1;
    for (const char *line = file->bytes.items; *line; number++) {
        line += strspn(line, " \t");
        const char *end = line + strcspn(line, "\n");
        double point[3];
        const char *rest = read_point(line, point);
        if (!rest && line[0] == 'v' && strchr(" \t\n", line[1]) && end[-1] != '\\')
            return FAIL(file->load->error, HD_ERROR_FORMAT,
                        "%s:%u: \"%.*s\"; expected three finite coordinates", file->path, number,
                        EXCERPT(((string_view){line, (size_t)(end - line)})));
        size_t room = 80; // For three numbers.
        if (!LIST_RESERVE(*out, room + (size_t)(end - line) + 1))
            return OUT_OF_MEMORY(file->load->error);
        if (rest) {
            for (int axis = 0; first && axis < 3; axis++)
                origin[axis] = fabs(point[axis]) > RECENTRE_BEYOND ? round(point[axis]) : 0;
            first = false;
            out->count +=
                (size_t)snprintf(out->items + out->count, room, "v %.12g %.12g %.12g",
                                 point[0] - origin[0], point[1] - origin[1], point[2] - origin[2]);
            line = rest;
        }
        memcpy(out->items + out->count, line, (size_t)(end - line));
        out->count += (size_t)(end - line);
        out->items[out->count++] = '\n';
        line = end + (*end != 0);
    }
    return first ? FAIL(file->load->error, HD_ERROR_FORMAT, "%s: has no points", file->path)
                 : HD_OK;
}

// OBJ has no transforms, and Assimp makes one node under the root for each object.
static hd_status read_obj(model_file *file, const hd_transform *root) {
    TRY(hd_decode_text(file->load, file->path, &file->bytes, NULL));
    char_list rewritten = {0};
    double origin[3] = {0, 0, 0};
    hd_status status = rewrite_obj(file, &rewritten, origin);
    free(file->bytes.items);
    file->bytes = rewritten;
    TRY(status);
    TRY(hd_import_model(file));
    hd_transform shift = {{{1, 0, 0, origin[0]}, {0, 1, 0, origin[1]}, {0, 0, 1, origin[2]}}};
    hd_transform transform = hd_compose(root, &shift);
    const struct aiNode *top = file->parsed->mRootNode;
    TRY(hd_add_instance(file, top, 0, &transform));
    for (unsigned i = 0; i < top->mNumChildren; i++)
        TRY(hd_add_instance(file, top->mChildren[i], i + 1, &transform));
    return HD_OK;
}

static hd_status report(const model_file *file, size_t first) {
    const hd_scene_store *store = file->load->store;
    if (store->transforms.count == first)
        return FAIL(file->load->error, HD_ERROR_FORMAT, "%s: its scene has no meshes", file->path);
    terrain_tally tally = {.path = file->path, .things = "models"};
    for (size_t i = first; i < store->transforms.count; i++) {
        const hd_box *box = &store->models.items[store->instance_models.items[i]].bounds;
        hd_transform middle = {0};
        for (int axis = 0; axis < 3; axis++)
            middle.rows[axis][3] = (box->min[axis] + box->max[axis]) / 2;
        middle = hd_compose(&store->transforms.items[i], &middle);
        double x = middle.rows[0][3], y = middle.rows[1][3];
        hd_tally_add(&tally, hd_over_terrain(&file->load->scene->terrain, x, y), x, y);
    }
    return hd_tally_report(file->load, &tally);
}

static hd_status read_file(model_file *file) {
    loader *load = file->load;
    TRY(hd_read_bytes(file->path, &file->bytes, load->error));
    if (!file->gltf && !hd_has_extension(file->path, ".obj"))
        return FAIL(load->error, HD_ERROR_FORMAT, "%s: expected a .gltf, .glb or .obj file",
                    file->path);
    static const hd_transform z_up = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    static const hd_transform y_up = {{{1, 0, 0, 0}, {0, 0, -1, 0}, {0, 1, 0, 0}}};
    const char *up = load->desc->mesh_up;
    const hd_transform *root = (up ? *up == 'y' : file->gltf) ? &y_up : &z_up;
    size_t first = load->store->transforms.count;
    TRY(file->gltf ? hd_read_gltf(file, root) : read_obj(file, root));
    return report(file, first);
}

hd_status hd_read_meshes(loader *load) {
    const char *path = load->desc->meshes;
    model_file file = {.load = load,
                       .path = path,
                       .gltf = hd_has_extension(path, ".gltf") || hd_has_extension(path, ".glb")};
    hd_status status = read_file(&file);
    hd_free_materials(&file);
    aiReleaseImport(file.parsed);
    json_object_put(file.json);
    for (size_t i = 0; i < file.buffers.count; i++) free(file.buffers.items[i].items);
    free(file.buffers.items);
    free(file.models.items);
    free(file.bytes.items);
    return status;
}

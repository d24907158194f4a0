// Walks the nodes of a glTF scene. Each that draws a mesh becomes an object, in its default pose.
// A mesh that can leave that pose, by a skin, a morph target or an animation, is no occluder.
#include "scene/mesh/formats.h"
#include "scene/mesh/gltf_accessor.h"
#include "scene/mesh/gltf_mesh.h"

#include <stdio.h>

#define MAX_NODE_DEPTH 256
#define INSTANCING "EXT_mesh_gpu_instancing"

typedef struct gltf_node {
    json_object *source;
    struct gltf_node *parent;
    bool animated, visibility_animated; // An animation targets this node itself.
    bool resolved, walked;
    // These take the node's ancestors into account, once it is resolved.
    hd_transform world;
    bool moves;      // An animation can move it, or switch it off.
    bool hidden;     // KHR_node_visibility has switched it off for good.
    bool understood; // No unknown extension may change how it is drawn.
} gltf_node;

// The models of one mesh that nodes can share. Each is the scene's model plus one, or zero.
typedef struct shared_models {
    uint32_t by_pose[2][2]; // By whether it moves, and whether it is understood.
} shared_models;

typedef struct gltf_reader {
    gltf_document document;
    gltf_images images;
    gltf_node *nodes;
    size_t node_count, walked;
    shared_models *shared; // For each mesh.
    bool scripted;         // KHR_interactivity may change anything.
    size_t moving, hidden; // Nodes with a mesh, for the warnings.
} gltf_reader;

static gltf_node *find_node(const gltf_reader *reader, json_object *index) {
    return json_index(index) < reader->node_count ? &reader->nodes[json_index(index)] : NULL;
}

static hd_transform from_trs(const double move[3], const double turn[4], const double scale[3]) {
    double x = turn[0], y = turn[1], z = turn[2], w = turn[3];
    double s = 2 / (x * x + y * y + z * z + w * w);
    hd_transform result = {
        {{1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w), move[0]},
         {s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w), move[1]},
         {s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y), move[2]}}};
    for (int i = 0; i < 9; i++) result.rows[i / 3][i % 3] *= scale[i % 3];
    return result;
}

static hd_transform from_column_major(const double matrix[16]) {
    hd_transform result;
    for (int i = 0; i < 12; i++) result.rows[i % 3][i / 3] = matrix[i / 3 * 4 + i % 3];
    return result;
}

static hd_transform local_transform(json_object *node) {
    double matrix[16] = {0}, move[3] = {0, 0, 0}, turn[4] = {0, 0, 0, 1}, scale[3] = {1, 1, 1};
    json_numbers(json_member(node, "matrix"), matrix, 16);
    if (json_member(node, "matrix")) return from_column_major(matrix);
    json_numbers(json_member(node, "translation"), move, 3);
    json_numbers(json_member(node, "rotation"), turn, 4);
    json_numbers(json_member(node, "scale"), scale, 3);
    return from_trs(move, turn, scale);
}

static hd_status link_nodes(gltf_reader *reader) {
    json_object *nodes = json_member(reader->document.json, "nodes");
    for (size_t i = 0; i < reader->node_count; i++) {
        reader->nodes[i].source = json_at(nodes, i);
        json_object *children = json_member(reader->nodes[i].source, "children");
        for (size_t k = 0; k < json_length(children); k++) {
            gltf_node *child = find_node(reader, json_at(children, k));
            if (!child || child->parent)
                return BAD_GLTF(&reader->document,
                                "node %zu has a child that is missing, or has another parent", i);
            child->parent = &reader->nodes[i];
        }
    }
    for (size_t i = 0; i < reader->node_count; i++) {
        size_t depth = 0;
        for (const gltf_node *above = reader->nodes[i].parent; above; above = above->parent)
            if (++depth > MAX_NODE_DEPTH)
                return BAD_GLTF(&reader->document,
                                "its nodes form a cycle, or nest past the limit of %d",
                                MAX_NODE_DEPTH);
    }
    return HD_OK;
}

// A channel names its node by index, or by a JSON pointer such as "/nodes/3/rotation". Animated
// weights need no mark: a mesh with morph targets is no occluder anyway.
static void mark_target(gltf_reader *reader, json_object *target) {
    size_t index = json_index(json_member(target, "node"));
    const char *path = json_text(json_member(target, "path"), "");
    const char *pointer =
        json_text(json_member(gltf_extension(target, "KHR_animation_pointer"), "pointer"), "");
    if (strncmp(pointer, "/nodes/", 7) == 0) index = strtoul(pointer + 7, NULL, 10), path = pointer;
    if (index >= reader->node_count || strstr(path, "weights")) return;
    reader->nodes[index].animated = true;
    if (strstr(path, "KHR_node_visibility")) reader->nodes[index].visibility_animated = true;
}

static void mark_animated_nodes(gltf_reader *reader) {
    json_object *animations = json_member(reader->document.json, "animations");
    for (size_t i = 0; i < json_length(animations); i++) {
        json_object *channels = json_member(json_at(animations, i), "channels");
        for (size_t k = 0; k < json_length(channels); k++)
            mark_target(reader, json_member(json_at(channels, k), "target"));
    }
    reader->scripted = gltf_extension(reader->document.json, "KHR_interactivity") != NULL;
}

static void resolve(gltf_reader *reader, gltf_node *node) {
    if (node->resolved) return;
    json_object *visible =
        json_member(gltf_extension(node->source, "KHR_node_visibility"), "visible");
    node->resolved = true;
    node->world = local_transform(node->source);
    node->moves = node->animated || reader->scripted;
    node->hidden = visible && !json_object_get_boolean(visible) && !node->visibility_animated &&
                   !reader->scripted;
    node->understood = hd_gltf_understood(&reader->document, node->source);
    if (!node->parent) return;
    resolve(reader, node->parent);
    node->world = hd_compose(&node->parent->world, &node->world);
    node->moves |= node->parent->moves;
    node->hidden |= node->parent->hidden;
    node->understood &= node->parent->understood;
}

// A skin ignores its node's transform, and its joints put the mesh straight into the world. So that
// the model's own coordinates stay small, they count from the first joint, where `placed` stands.
static hd_status pose_joints(gltf_reader *reader, const gltf_node *node, json_object *skin,
                             const gltf_accessor *inverse_binds, hd_transform *joints,
                             gltf_pose *pose, hd_transform *placed) {
    json_object *indices = json_member(skin, "joints");
    hd_transform from_world = {0};
    for (size_t i = 0; i < pose->joint_count; i++) {
        gltf_node *joint = find_node(reader, json_at(indices, i));
        if (!joint || (inverse_binds->count > 0 && i >= inverse_binds->count))
            return BAD_GLTF(&reader->document,
                            "the skin of \"%.60s\" lacks a joint or an inverse bind matrix",
                            pose->name);
        resolve(reader, joint);
        if (i == 0) {
            double origin[3];
            hd_transform_point(&joint->world, (double[]){0, 0, 0}, origin);
            *placed = hd_translation(origin);
            from_world = hd_translation((double[]){-origin[0], -origin[1], -origin[2]});
        }
        double matrix[16] = {[0] = 1, [5] = 1, [10] = 1, [15] = 1};
        hd_gltf_read(inverse_binds, i, matrix);
        hd_transform inverse_bind = from_column_major(matrix);
        hd_transform to_world = hd_compose(&joint->world, &inverse_bind);
        joints[i] = hd_compose(&from_world, &to_world);
    }
    pose->joints = joints;
    pose->unskinned = hd_compose(&from_world, &node->world);
    return HD_OK;
}

static hd_status make_skinned_model(gltf_reader *reader, const gltf_node *node, json_object *mesh,
                                    gltf_pose *pose, uint32_t *model, hd_transform *placed) {
    gltf_document *document = &reader->document;
    json_object *skin = gltf_item(document, "skins", json_member(node->source, "skin"));
    pose->joint_count = json_length(json_member(skin, "joints"));
    if (pose->joint_count == 0)
        return BAD_GLTF(document, "the skin of \"%.60s\" is missing, or has no joints", pose->name);
    hd_transform *joints = calloc(pose->joint_count, sizeof *joints);
    if (!joints) return OUT_OF_MEMORY(document->file->load->error);
    json_object *index = json_member(skin, "inverseBindMatrices");
    gltf_accessor inverse_binds = {0};
    hd_status status =
        index ? hd_gltf_accessor(document, index, 16, "inverseBindMatrices", &inverse_binds)
              : HD_OK;
    if (status == HD_OK)
        status = pose_joints(reader, node, skin, &inverse_binds, joints, pose, placed);
    if (status == HD_OK) status = hd_gltf_mesh(document, &reader->images, mesh, pose, model);
    free(inverse_binds.owned);
    free(joints);
    pose->joints = NULL;
    return status;
}

static bool has_morph_targets(json_object *mesh) {
    json_object *primitives = json_member(mesh, "primitives");
    for (size_t i = 0; i < json_length(primitives); i++)
        if (json_length(json_member(json_at(primitives, i), "targets")) > 0) return true;
    return false;
}

// Finds or makes the model that a node draws, and says where it stands.
static hd_status find_model(gltf_reader *reader, const gltf_node *node, uint32_t *model,
                            hd_transform *placed) {
    gltf_document *document = &reader->document;
    json_object *index = json_member(node->source, "mesh");
    json_object *mesh = gltf_item(document, "meshes", index);
    char number[32];
    snprintf(number, sizeof number, "node %td", node - reader->nodes);
    if (!mesh) return BAD_GLTF(document, "the mesh of %s is missing", number);

    json_object *own_weights = json_member(node->source, "weights");
    bool skinned = json_member(node->source, "skin") != NULL;
    bool moves = node->moves || skinned || has_morph_targets(mesh);
    reader->moving += moves;
    gltf_pose pose = {.name = json_text(json_member(node->source, "name"),
                                        json_text(json_member(mesh, "name"), number)),
                      .moves = moves,
                      .understood = node->understood && hd_gltf_understood(document, mesh),
                      .weights = own_weights ? own_weights : json_member(mesh, "weights")};
    *placed = node->world;
    if (skinned) return make_skinned_model(reader, node, mesh, &pose, model, placed);
    if (own_weights) return hd_gltf_mesh(document, &reader->images, mesh, &pose, model);
    uint32_t *shared = &reader->shared[json_index(index)].by_pose[pose.moves][pose.understood];
    *model = *shared - 1;
    if (*shared == 0) TRY(hd_gltf_mesh(document, &reader->images, mesh, &pose, model));
    *shared = *model + 1;
    return HD_OK;
}

// Opens the translations, rotations and scales of a node's GPU instances, and counts those. Any of
// the three may be absent.
static hd_status open_copies(gltf_document *document, json_object *attributes, gltf_accessor trs[3],
                             size_t *count) {
    static const char *const names[] = {"TRANSLATION", "ROTATION", "SCALE"};
    *count = 0;
    for (size_t i = 0; i < 3; i++) {
        json_object *index = json_member(attributes, names[i]);
        if (!index) continue;
        TRY(hd_gltf_accessor(document, index, i == 1 ? 4 : 3, INSTANCING, &trs[i]));
        if (*count && *count != trs[i].count)
            return BAD_GLTF(document, "the attributes of %s differ in length", INSTANCING);
        *count = trs[i].count;
    }
    return *count ? HD_OK
                  : BAD_GLTF(document, "%s has no TRANSLATION, ROTATION or SCALE", INSTANCING);
}

static hd_status add_copies(gltf_reader *reader, const gltf_node *node, const gltf_accessor trs[3],
                            size_t count) {
    model_file *file = reader->document.file;
    if (node->hidden) {
        file->load->skipped_rows += count;
        reader->hidden++;
        return HD_OK;
    }
    uint32_t model;
    hd_transform placed;
    TRY(find_model(reader, node, &model, &placed));
    for (size_t copy = 0; copy < count; copy++) {
        double values[3][4] = {{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}};
        for (int i = 0; i < 3; i++) hd_gltf_read(&trs[i], copy, values[i]);
        hd_transform own = from_trs(values[0], values[1], values[2]);
        hd_transform whole = hd_compose(&placed, &own);
        TRY(hd_add_instance(file, model, &whole));
    }
    return HD_OK;
}

static hd_status add_objects(gltf_reader *reader, const gltf_node *node) {
    json_object *copies = gltf_extension(node->source, INSTANCING);
    gltf_accessor trs[3] = {{0}};
    size_t count = 1;
    hd_status status =
        copies ? open_copies(&reader->document, json_member(copies, "attributes"), trs, &count)
               : HD_OK;
    if (status == HD_OK) status = add_copies(reader, node, trs, count);
    for (int i = 0; i < 3; i++) free(trs[i].owned);
    return status;
}

static hd_status walk(gltf_reader *reader, json_object *indices) {
    for (size_t i = 0; i < json_length(indices); i++) {
        gltf_node *node = find_node(reader, json_at(indices, i));
        if (!node) return BAD_GLTF(&reader->document, "%s", "its scene names a missing node");
        // Some exporters list children among the scene's roots too.
        if (node->walked) continue;
        node->walked = true;
        const model_file *file = reader->document.file;
        hd_loader_progress(file->load, file->path,
                           (double)++reader->walked / (double)reader->node_count);
        resolve(reader, node);
        if (json_member(node->source, "mesh")) TRY(add_objects(reader, node));
        TRY(walk(reader, json_member(node->source, "children")));
    }
    return HD_OK;
}

static void warn(const gltf_reader *reader) {
    const gltf_document *document = &reader->document;
    const model_file *file = document->file;
    if (!json_member(document->json, "scene") && gltf_count(document, "scenes") > 1)
        hd_loader_warn(file->load,
                       "%s: names none of its scenes as the default; the first was read",
                       file->path);
    if (reader->moving > 0)
        hd_loader_warn(file->load,
                       "%s: %zu meshes are skinned, morphing or animated; their bounds hold only "
                       "the default pose, and they hide nothing",
                       file->path, reader->moving);
    if (reader->hidden > 0)
        hd_loader_warn(file->load,
                       "%s: %zu meshes are switched off by KHR_node_visibility, and were left out",
                       file->path, reader->hidden);
    if (document->unknown)
        hd_loader_warn(file->load,
                       "%s: the extension %.100s is not read, so whatever uses it hides nothing",
                       file->path, document->unknown);
}

static hd_status read_scene(gltf_reader *reader) {
    gltf_document *document = &reader->document;
    loader *load = document->file->load;
    reader->node_count = gltf_count(document, "nodes");
    reader->nodes = calloc(reader->node_count + 1, sizeof *reader->nodes);
    reader->shared = calloc(gltf_count(document, "meshes") + 1, sizeof *reader->shared);
    if (!reader->nodes || !reader->shared) return OUT_OF_MEMORY(load->error);
    TRY(link_nodes(reader));
    mark_animated_nodes(reader);

    json_object *scene = json_at(json_member(document->json, "scenes"),
                                 json_size(json_member(document->json, "scene"), 0));
    json_object *roots = json_member(scene, "nodes");
    if (json_length(roots) == 0)
        return BAD_GLTF(document, "%s", "its scene is missing, or has no nodes");
    size_t before = load->store->transforms.count;
    TRY(walk(reader, roots));
    if (load->store->transforms.count == before && reader->hidden == 0)
        return BAD_GLTF(document, "%s", "its scene has no meshes");
    warn(reader);
    return HD_OK;
}

hd_status hd_read_gltf(model_file *file) {
    gltf_reader reader = {0};
    hd_status status = hd_gltf_open(file, &reader.document);
    if (status == HD_OK) status = read_scene(&reader);
    hd_gltf_free_images(&reader.document, &reader.images);
    hd_gltf_close(&reader.document);
    free(reader.nodes);
    free(reader.shared);
    return status;
}

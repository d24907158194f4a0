// A model file on its way from Assimp into the scene.
#ifndef HD_SCENE_MODEL_H
#define HD_SCENE_MODEL_H

#include "scene/text.h"

#include <assimp/scene.h>

#define MAX_NODE_DEPTH 256 // Assimp recurses once for each level.

typedef struct texture {
    uint8_t *pixels; // Red, green, blue and alpha. Null if there is none.
    int width, height;
    bool has_alpha; // Some pixel is not wholly opaque.
} texture;

typedef struct material {
    bool known; // The rest has been filled.
    bool see_through;
    float colour[3]; // In sRGB, from 0 to 1.
    texture picture;
} material;

typedef struct model_file {
    loader *load;
    const char *path;
    bool gltf;
    char_list bytes; // The file as Assimp is shown it.
    const struct aiScene *parsed;
    material *materials;
    bool lacks_materials; // An OBJ file names a library of them that cannot be read.
    index_list models; // The scene's model for each of the file's, plus one. Zero until it is made.
    struct json_object *json; // A glTF file's tree...
    string_view binary;       // ...and the bytes that follow it in a .glb.
    LIST(char_list) buffers;  // Those of its buffers that instances have needed.
} model_file;

// `outer` applied after `inner`.
hd_transform hd_compose(const hd_transform *outer, const hd_transform *inner);

// Has Assimp parse `bytes`. Files that it names are read if they are plain local files.
hd_status hd_import_model(model_file *file);

// The path of a file that the model names, or null. The caller frees it.
char *hd_path_beside(const model_file *file, const char *name);

const material *hd_model_material(model_file *file, unsigned index);

// The colour at the middle of a triangle.
void hd_face_colour(const material *surface, const struct aiMesh *mesh, const struct aiFace *face,
                    uint8_t colour[3]);

void hd_free_materials(model_file *file);

// Adds an instance of a node's triangles, if it has any. Nodes with one `key` share one model.
hd_status hd_add_instance(model_file *file, const struct aiNode *node, size_t key,
                          const hd_transform *transform);

// Reads `bytes` as glTF, and adds its instances under `root`.
hd_status hd_read_gltf(model_file *file, const hd_transform *root);

// Reads `width` numbers for each element of a glTF accessor. The caller frees `numbers`.
hd_status hd_gltf_accessor(model_file *file, struct json_object *index, size_t width,
                           double_list *numbers);

// The member `name` of a JSON object, and an array's length and elements. Null and zero stand for
// whatever is absent or of another type.
struct json_object *hd_json_member(struct json_object *object, const char *name);
size_t hd_json_length(struct json_object *array);
struct json_object *hd_json_element(struct json_object *array, struct json_object *index);

#endif

// Tells which of a model's materials can be seen through, and what colour each triangle has.
#include "scene/mesh/model.h"

#include <assimp/GltfMaterial.h>
#include <assimp/material.h>
#include <math.h>
#include <stb_image.h>
#include <string.h>

#define MAX_TEXTURE_PIXELS (8192.0 * 8192.0)

static texture decode_texture(string_view bytes) {
    const stbi_uc *start = (const stbi_uc *)bytes.start;
    texture picture = {0};
    int channels, size = (int)bytes.length;
    if (!stbi_info_from_memory(start, size, &picture.width, &picture.height, &channels) ||
        (double)picture.width * picture.height > MAX_TEXTURE_PIXELS)
        return (texture){0};
    picture.pixels =
        stbi_load_from_memory(start, size, &picture.width, &picture.height, &channels, 4);
    size_t count = picture.pixels ? (size_t)picture.width * (size_t)picture.height : 0;
    for (size_t i = 0; i < count && !picture.has_alpha; i++)
        picture.has_alpha = picture.pixels[4 * i + 3] < 255;
    return picture;
}

static texture load_texture(const model_file *file, const char *name) {
    if (*name == '*') {
        // Embedded. One with no height is still compressed, and its width counts its bytes.
        unsigned long index = strtoul(name + 1, NULL, 10);
        const struct aiTexture *inner =
            index < file->parsed->mNumTextures ? file->parsed->mTextures[index] : NULL;
        if (!inner || inner->mHeight != 0 || !inner->pcData) return (texture){0};
        return decode_texture((string_view){(const char *)inner->pcData, inner->mWidth});
    }
    char *path = hd_path_beside(file, name);
    char_list bytes = {0};
    texture picture = {0};
    if (path && hd_read_bytes(path, &bytes, NULL) == HD_OK)
        picture = decode_texture((string_view){bytes.items, bytes.count});
    free(bytes.items);
    free(path);
    return picture;
}

static float read_number(const struct aiMaterial *source, const char *key, unsigned type,
                         unsigned index, float otherwise) {
    float value;
    return aiGetMaterialFloatArray(source, key, type, index, &value, NULL) == aiReturn_SUCCESS
               ? value
               : otherwise;
}

// glTF says outright how alpha is used. OBJ does not, so any alpha in its picture counts.
static bool is_see_through(const model_file *file, const struct aiMaterial *source,
                           const texture *picture) {
    struct aiString mode;
    if (file->gltf)
        return read_number(source, AI_MATKEY_TRANSMISSION_FACTOR, 0) > 0 ||
               (aiGetMaterialString(source, AI_MATKEY_GLTF_ALPHAMODE, &mode) == aiReturn_SUCCESS &&
                strcmp(mode.data, "OPAQUE") != 0);
    return read_number(source, AI_MATKEY_OPACITY, 1) < 1 || picture->has_alpha ||
           aiGetMaterialTextureCount(source, aiTextureType_OPACITY) > 0;
}

const material *hd_model_material(model_file *file, unsigned index) {
    material *surface = &file->materials[index];
    if (surface->known) return surface;
    const struct aiMaterial *source = file->parsed->mMaterials[index];
    struct aiString name;
    if (aiGetMaterialString(source, AI_MATKEY_TEXTURE(aiTextureType_DIFFUSE, 0), &name) ==
        aiReturn_SUCCESS) {
        surface->picture = load_texture(file, name.data);
        if (!surface->picture.pixels && !file->gltf)
            hd_loader_warn(file->load, "%s: cannot read the texture %s, so it is taken as opaque",
                           file->path, name.data);
    }
    struct aiColor4D colour = {1, 1, 1, 1};
    // Exporters of OBJ leave a grey beside a texture, and mean the texture alone.
    if (file->gltf || !surface->picture.pixels)
        aiGetMaterialColor(source, AI_MATKEY_COLOR_DIFFUSE, &colour);
    const float channels[] = {colour.r, colour.g, colour.b};
    for (int i = 0; i < 3; i++)
        surface->colour[i] = powf(fminf(fmaxf(channels[i], 0), 1), file->gltf ? 1 / 2.2F : 1);
    surface->see_through = is_see_through(file, source, &surface->picture);
    surface->known = true;
    return surface;
}

// The pixel at a coordinate that repeats.
static size_t wrap(float coordinate, int size) {
    return (size_t)fmin(fmax((double)(coordinate - floorf(coordinate)) * size, 0), size - 1);
}

void hd_face_colour(const material *surface, const struct aiMesh *mesh, const struct aiFace *face,
                    uint8_t colour[3]) {
    const uint8_t *pixel = (const uint8_t *)"\xFF\xFF\xFF";
    const texture *picture = &surface->picture;
    if (picture->pixels && mesh->mTextureCoords[0]) {
        float u = 0, v = 0;
        for (int i = 0; i < 3; i++) {
            u += mesh->mTextureCoords[0][face->mIndices[i]].x / 3;
            v += mesh->mTextureCoords[0][face->mIndices[i]].y / 3;
        }
        // Assimp counts v from the bottom.
        pixel = picture->pixels + 4 * (wrap(1 - v, picture->height) * (size_t)picture->width +
                                       wrap(u, picture->width));
    }
    for (int i = 0; i < 3; i++) colour[i] = (uint8_t)lroundf(surface->colour[i] * (float)pixel[i]);
}

void hd_free_materials(model_file *file) {
    for (unsigned i = 0; file->materials && i < file->parsed->mNumMaterials; i++)
        stbi_image_free(file->materials[i].picture.pixels);
    free(file->materials);
}

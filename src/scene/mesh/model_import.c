// Hands files to Assimp from memory, so that it sees decoded text and opens nothing itself.
#include "scene/mesh/model.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

typedef struct open_file {
    struct aiFile calls;
    char_list own; // Empty for the model itself.
    string_view bytes;
    size_t position;
} open_file;

static size_t read_file(struct aiFile *calls, char *to, size_t size, size_t count) {
    open_file *file = (open_file *)calls;
    size_t left = size ? (file->bytes.length - file->position) / size : 0;
    if (count > left) count = left;
    if (count) memcpy(to, file->bytes.start + file->position, size * count);
    file->position += size * count;
    return count;
}

static size_t tell_file(struct aiFile *calls) {
    return ((open_file *)calls)->position;
}

static size_t measure_file(struct aiFile *calls) {
    return ((open_file *)calls)->bytes.length;
}

static enum aiReturn seek_file(struct aiFile *calls, size_t offset, enum aiOrigin origin) {
    open_file *file = (open_file *)calls;
    offset += origin == aiOrigin_CUR   ? file->position
              : origin == aiOrigin_END ? file->bytes.length
                                       : 0;
    if (offset > file->bytes.length) return aiReturn_FAILURE;
    file->position = offset;
    return aiReturn_SUCCESS;
}

static void close_file(struct aiFileIO *system, struct aiFile *calls) {
    (void)system;
    if (calls) free(((open_file *)calls)->own.items);
    free(calls);
}

char *hd_path_beside(const model_file *file, const char *name) {
    const char *slash = strrchr(file->path, '/');
    size_t folder = slash && *name != '/' ? (size_t)(slash - file->path) + 1 : 0;
    char *path = malloc(folder + strlen(name) + 1), *to = path;
    if (!path) return NULL;
    to = (char *)memcpy(to, file->path, folder) + folder;
    for (; *name; name++) {
        // glTF names files by URI, and Windows tools write backslashes.
        char digits[3] = {0};
        if (file->gltf && *name == '%' && strspn(name + 1, "0123456789abcdefABCDEF") >= 2) {
            *to++ = (char)strtol(memcpy(digits, name + 1, 2), NULL, 16);
            name += 2;
        } else {
            *to++ = *name == '\\' ? '/' : *name;
        }
    }
    *to = 0;
    // A pipe would wait for ever.
    struct stat facts;
    if (stat(path, &facts) == 0 && S_ISREG(facts.st_mode)) return path;
    free(path);
    return NULL;
}

// Assimp picks its reader by this name. With no folder in it, other names reach us as written.
static const char *shown_name(const model_file *model) {
    return !model->gltf          ? "hulldown-model.obj"
           : model->binary.start ? "hulldown-model.glb"
                                 : "hulldown-model.gltf";
}

static bool fetch(model_file *model, const char *name, open_file *file) {
    if (strncmp(name, "./", 2) == 0) name += 2;
    if (strcmp(name, shown_name(model)) == 0) {
        file->bytes = (string_view){model->bytes.items, model->bytes.count};
        return true;
    }
    char *path = hd_path_beside(model, name);
    bool read = path && hd_read_bytes(path, &file->own, NULL) == HD_OK &&
                (model->gltf || hd_decode_text(model->load, path, &file->own, NULL) == HD_OK);
    free(path);
    file->bytes = (string_view){file->own.items, file->own.count};
    if (!read && !model->gltf && !model->lacks_materials) {
        model->lacks_materials = true;
        hd_loader_warn(model->load,
                       "%s: cannot read its materials from %s, so all are taken as opaque",
                       model->path, name);
    }
    return read;
}

static struct aiFile *open_named(struct aiFileIO *system, const char *name, const char *mode) {
    open_file *file = *mode == 'r' ? calloc(1, sizeof *file) : NULL;
    if (!file) return NULL;
    file->calls = (struct aiFile){.ReadProc = read_file,
                                  .TellProc = tell_file,
                                  .FileSizeProc = measure_file,
                                  .SeekProc = seek_file};
    if (fetch((model_file *)(void *)system->UserData, name, file)) return &file->calls;
    close_file(system, &file->calls);
    return NULL;
}

hd_status hd_import_model(model_file *file) {
    struct aiFileIO system = {open_named, close_file, (aiUserData)file};
    // No step may move points or merge nodes.
    file->parsed = aiImportFileEx(shown_name(file),
                                  aiProcess_Triangulate | aiProcess_ValidateDataStructure, &system);
    if (!file->parsed || !file->parsed->mRootNode)
        return FAIL(file->load->error, HD_ERROR_FORMAT, "%s: cannot be read as %s: %s", file->path,
                    file->gltf ? "glTF 2.0" : "OBJ",
                    file->parsed ? "it has no scene" : aiGetErrorString());
    file->materials = calloc(file->parsed->mNumMaterials + 1, sizeof *file->materials);
    return file->materials ? HD_OK : OUT_OF_MEMORY(file->load->error);
}

#include "meshes.h"

#ifdef HAS_ASSIMP

#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <stdio.h>

model game_model(const char *file) {
    const char *data = getenv("HULLDOWN_DATA");
    if (!data) cr_skip_test("HULLDOWN_DATA is not set, so %s is skipped", file);
    char path[4096];
    snprintf(path, sizeof path, "%s/meshes/kaykit/%s", data, file);
    const struct aiScene *scene =
        aiImportFile(path, aiProcess_Triangulate | aiProcess_PreTransformVertices);
    cr_assert(scene, "%s", aiGetErrorString());
    model mesh = {0};
    for (unsigned i = 0; scene && i < scene->mNumMeshes; i++) {
        const struct aiMesh *part = scene->mMeshes[i];
        for (const struct aiFace *face = part->mFaces; face < part->mFaces + part->mNumFaces;
             face++) {
            hd_vector corners[3];
            for (int k = 0; k < 3; k++) {
                struct aiVector3D point = part->mVertices[face->mIndices[k]];
                corners[k] = at(point.x, point.y, point.z);
            }
            add_triangle(&mesh, corners[0], corners[1], corners[2]);
        }
    }
    aiReleaseImport(scene);
    return mesh;
}

#else

model game_model(const char *file) {
    cr_skip_test("Assimp is not installed, so %s is skipped", file);
    return (model){0};
}

#endif

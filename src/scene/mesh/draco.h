// Decodes meshes that Draco has compressed. That library has only a C++ interface.
#ifndef HD_SCENE_DRACO_H
#define HD_SCENE_DRACO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// The mesh in `bytes`, or null if they are damaged.
void *hd_draco_decode(const char *bytes, size_t size);
void hd_draco_free(void *mesh);

// Three indices for each triangle. Null if memory ran out. The caller frees them.
uint32_t *hd_draco_indices(const void *mesh, size_t *count);

// `width` numbers for each point, at most 4. Null if the mesh has no such attribute, or memory ran
// out. The caller frees them.
float *hd_draco_attribute(void *mesh, uint32_t id, size_t width, bool normalized,
                          size_t *point_count);

#ifdef __cplusplus
}
#endif

#endif

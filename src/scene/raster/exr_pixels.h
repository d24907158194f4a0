// Decodes pixels with OpenEXR's C++ library. Its C library misreads B44, PIZ and DWA in some
// releases, and says nothing.
#ifndef HD_SCENE_EXR_PIXELS_H
#define HD_SCENE_EXR_PIXELS_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct exr_plane {
    const char *channel; // Null if the plane is not wanted.
    float *values;       // One for each pixel of the data window, from the top row down.
} exr_plane;

// Fills `planes` from the file in `bytes`. On failure `cause` says why.
bool hd_exr_read_planes(const char *bytes, size_t size, const exr_plane *planes, size_t count,
                        char *cause, size_t cause_size);

#ifdef __cplusplus
}
#endif

#endif

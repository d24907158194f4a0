// What the glTF and OBJ readers share: materials, and the making of models and their instances.
#ifndef HD_SCENE_MODEL_H
#define HD_SCENE_MODEL_H

#include "scene/text.h"

// Renderers keep models in floats. Points farther out than this count from an origin near them, so
// that map coordinates keep their millimetres.
#define RECENTRE_BEYOND 256.0

typedef struct texture {
    uint8_t *pixels; // Red, green, blue and alpha, from the top row down. Null if there is none.
    int width, height;
    bool has_alpha; // Some pixel is not wholly opaque.
} texture;

typedef struct material {
    hd_opacity opacity;
    double colour[3]; // In sRGB, from 0 to 1.
    texture picture;  // Multiplies `colour`. The reader owns its pixels.
} material;

static inline bool hides(hd_opacity opacity) {
    return opacity <= HD_OPAQUE_BOTH;
}

// Gives a material a reason not to hide. The first reason stands.
static inline void stop_hiding(material *surface, hd_opacity reason) {
    if (hides(surface->opacity)) surface->opacity = reason;
}

// The triangles of the model that is being read. Index 0 has the occluders, and 1 the rest.
typedef struct model_builder {
    double_list points;
    index_list triangles[2];
    byte_list colours[2], opacities[2];
} model_builder;

typedef struct model_file {
    loader *load;
    const char *path;
    hd_transform to_z_up; // From the file's axes to the scene's.
    bool names_sides;     // The format says which triangles are drawn from behind.
    model_builder next;
} model_file;

// `outer` applied after `inner`.
hd_transform hd_compose(const hd_transform *outer, const hd_transform *inner);
hd_transform hd_translation(const double move[3]);
void hd_transform_point(const hd_transform *transform, const double point[3], double result[3]);

// Adds a point to the next model. `name` is that model's, for the message if the point is bad.
hd_status hd_model_add_point(model_file *file, const char *name, const double point[3]);

// Adds a triangle to the next model. `uv` is the texture coordinate at its middle, with v from the
// top, or null.
hd_status hd_model_add_triangle(model_file *file, const uint32_t corners[3],
                                const material *surface, const double uv[2]);

// Moves the points and triangles so far into the scene. `model` is HD_NO_ID if there were none.
hd_status hd_model_finish(model_file *file, const char *name, uint32_t *model);

// Adds an object. `transform` places the model in the file's own axes.
hd_status hd_add_instance(model_file *file, uint32_t model, const hd_transform *transform);

// The path of a plain file that the model names, or null if there is none. The caller frees it.
// One outside the model's folder gets a warning, or with `no_outside_files` fails the load.
char *hd_path_beside(const model_file *file, const char *name);

// Decodes a picture. Its pixels are null if that fails.
texture hd_decode_texture(string_view bytes);
void hd_free_texture(texture *picture);

#endif

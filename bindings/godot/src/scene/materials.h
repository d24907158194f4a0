// The traits of materials. Godot signals no change to one, so each is read again in every frame
// that relies on it.
#pragma once

#include "engine/containers.h"
#include "engine/engine.h"
#include "scene/shader_scan.h"

typedef struct known_shader {
    uint64_t id;
    gd_string code;
    unsigned traits;
} known_shader;

typedef struct materials {
    id_map traits; ///< Of those read in this frame, by address.
    LIST(known_shader) shaders;
} materials;

void materials_begin_frame(materials *all);

/// The traits of a material with its further passes. Null is Godot's default material.
unsigned material_traits(materials *all, gd_object material);

/// What a pass that is drawn over another adds to its traits.
static inline unsigned traits_of_extra_pass(unsigned traits) {
    return traits & (TRAIT_DISPLACED | TRAIT_SHOWS_THROUGH | TRAIT_UNKNOWN | TRAIT_READS_INDEX);
}

void materials_free(materials *all);

// What a material does that matters to culling, and how to tell from a shader's text.
#pragma once

typedef enum trait {
    TRAIT_SEE_THROUGH = 1,   ///< What is behind it may show.
    TRAIT_DISPLACED = 2,     ///< It may draw outside its mesh.
    TRAIT_SHOWS_THROUGH = 4, ///< It may show, or have an effect, from behind a wall.
    TRAIT_UNKNOWN = 8,
    TRAIT_TWO_SIDED = 16,
    TRAIT_BACKS_ONLY = 32,
    TRAIT_READS_INDEX = 64, ///< It would notice if a MultiMesh's instances were renumbered.
} trait;

/// The traits that a shader may have. Any doubt adds a trait. Give it preprocessed code.
unsigned scan_shader(const char *code);

// The layouts of Godot's values in a 64-bit build with single precision.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef void *gd_object;
typedef uint64_t gd_rid;

typedef struct gd_vector2i {
    int32_t x, y;
} gd_vector2i;

typedef struct gd_vector3 {
    float at[3];
} gd_vector3;

typedef struct gd_rect {
    float position[2], size[2];
} gd_rect;

typedef struct gd_aabb {
    float position[3], size[3];
} gd_aabb;

typedef struct gd_transform_2d {
    float columns[3][2];
} gd_transform_2d;

typedef struct gd_transform {
    float rows[3][3], origin[3];
} gd_transform;

typedef struct gd_projection {
    float columns[4][4];
} gd_projection;

// These own memory, and GD_FREE gives it back. All zero is empty, and may be freed or returned
// into.
#define GD_OPAQUE(name, count)                                                                     \
    typedef struct name {                                                                          \
        uint64_t words[count];                                                                     \
    } name
GD_OPAQUE(gd_string, 1);
GD_OPAQUE(gd_name, 1);
GD_OPAQUE(gd_path, 1);
GD_OPAQUE(gd_array, 1);
GD_OPAQUE(gd_dictionary, 1);
GD_OPAQUE(gd_callable, 2);
GD_OPAQUE(gd_packed, 2);
GD_OPAQUE(gd_variant, 3);

_Static_assert(sizeof(void *) == 8, "These layouts are those of a 64-bit Godot.");

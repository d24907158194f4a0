#include "scene/geometry.h"

#include "engine/box.h"
#include "engine/containers.h"

typedef struct bytes {
    gd_packed array;
    const uint8_t *at;
    size_t size;
} bytes;

static bytes bytes_in(const gd_variant *dictionary, const char *key) {
    bytes result = {0};
    gd_take(gd_get(dictionary, key), GD_TYPE(PACKED_BYTE_ARRAY), &result.array);
    result.size = (size_t)gd_PackedByteArray_size(&result.array);
    if (result.size) result.at = gd.packed_byte_array_operator_index_const(&result.array, 0);
    return result;
}

static void surface_free(surface *s) {
    for (uint32_t i = 0; i < s->level_count; i++) free(s->levels[i].indices);
    free(s->levels);
    free(s->positions);
    *s = (surface){0};
}

/// The library refuses a whole world for one bad triangle, so such a surface is dropped here.
static void drop_if_unsound(surface *s) {
    bool sound = s->level_count > 0 && s->levels[0].triangle_count > 0;
    for (size_t i = 0; i < 3 * (size_t)s->vertex_count; i++) sound &= fabsf(s->positions[i]) < 1e8f;
    for (uint32_t i = 0; i < s->level_count; i++)
        for (size_t j = 0; j < 3 * (size_t)s->levels[i].triangle_count; j++)
            sound &= s->levels[i].indices[j] < s->vertex_count;
    if (!sound) surface_free(s);
}

/// Positions come first in the vertex buffer: three floats, or four 16-bit parts of the AABB.
static float *read_positions(const gd_variant *data, uint32_t count, bool compressed) {
    bytes vertices = bytes_in(data, "vertex_data");
    float *positions = NULL;
    if (!compressed && vertices.size >= count * sizeof(vec3)) {
        positions = duplicate(vertices.at, count * sizeof(vec3));
    } else if (compressed && vertices.at && vertices.size >= count * sizeof(uint16_t[4])) {
        gd_aabb bounds = {0};
        gd_take(gd_get(data, "aabb"), GD_TYPE(AABB), &bounds);
        positions = allocate(count, sizeof(vec3));
        for (size_t i = 0; i < count; i++) {
            uint16_t parts[4];
            memcpy(parts, vertices.at + i * sizeof parts, sizeof parts);
            for (size_t axis = 0; axis < 3; axis++)
                positions[3 * i + axis] =
                    (float)parts[axis] / UINT16_MAX * bounds.size[axis] + bounds.position[axis];
        }
    }
    GD_FREE(PACKED_BYTE_ARRAY, &vertices.array);
    return positions;
}

static level read_level(const gd_variant *data, uint32_t vertex_count, bool strip) {
    bytes stored = bytes_in(data, "index_data");
    size_t width = vertex_count <= 1u << 16 ? sizeof(uint16_t) : sizeof(uint32_t);
    size_t count = stored.at ? stored.size / width : vertex_count;
    level result = {
        .triangle_count = (uint32_t)(strip && count >= 3 ? count - 2 : count / 3),
        .error = (float)gd_take_number(gd_get(data, "edge_length"), 0),
    };
    result.indices = allocate(result.triangle_count, sizeof(uint32_t[3]));
    for (size_t i = 0; i < 3 * (size_t)result.triangle_count; i++) {
        // Every second triangle of a strip runs backward.
        size_t triangle = i / 3, corner = triangle % 2 ? 2 - i % 3 : i % 3;
        size_t at = strip ? triangle + corner : i;
        if (stored.at)
            memcpy(&result.indices[i], stored.at + at * width, width);
        else
            result.indices[i] = (uint32_t)at;
    }
    GD_FREE(PACKED_BYTE_ARRAY, &stored.array);
    return result;
}

static surface read_surface(const gd_variant *data) {
    double primitive = gd_take_number(gd_get(data, "primitive"), -1);
    bool strip = primitive == GD_Mesh_PRIMITIVE_TRIANGLE_STRIP;
    int64_t format = 0;
    gd_take(gd_get(data, "format"), GD_TYPE(INT), &format);
    if (!strip && primitive != GD_Mesh_PRIMITIVE_TRIANGLES) return (surface){0};
    if (format & GD_Mesh_ARRAY_FLAG_USE_2D_VERTICES) return (surface){0};

    surface s = {.vertex_count = (uint32_t)gd_take_number(gd_get(data, "vertex_count"), 0)};
    s.positions =
        read_positions(data, s.vertex_count, format & GD_Mesh_ARRAY_FLAG_COMPRESS_ATTRIBUTES);
    if (!s.positions) return (surface){0};

    gd_variant coarser = gd_get(data, "lods");
    s.level_count = 1 + (uint32_t)gd_take_number(gd_call(&coarser, "size", NULL), 0);
    s.levels = allocate(s.level_count, sizeof *s.levels);
    s.levels[0] = read_level(data, s.vertex_count, strip);
    for (uint32_t i = 1; i < s.level_count; i++) {
        gd_variant lod = gd_item(&coarser, i - 1);
        s.levels[i] = read_level(&lod, s.vertex_count, strip);
        // Godot stops at the first level that is too coarse.
        s.levels[i].error = glm_max(s.levels[i].error, s.levels[i - 1].error);
        gd.variant_destroy(&lod);
    }
    gd.variant_destroy(&coarser);
    drop_if_unsound(&s);
    return s;
}

geometry geometry_of_mesh(gd_rid mesh, uint32_t surface_count) {
    geometry g = {allocate(surface_count, sizeof(surface)), .surface_count = surface_count};
    int64_t held = gd_RenderingServer_mesh_get_surface_count(mesh);
    for (uint32_t i = 0; i < surface_count && i < held; i++) {
        gd_dictionary stored = gd_RenderingServer_mesh_get_surface(mesh, i);
        gd_variant data = gd_wrap(GD_TYPE(DICTIONARY), &stored);
        g.surfaces[i] = read_surface(&data);
        gd.variant_destroy(&data);
        GD_FREE(DICTIONARY, &stored);
    }
    return g;
}

static surface read_occluder(gd_object occluder) {
    gd_packed vertices = gd_Occluder3D_get_vertices(occluder);
    gd_packed indices = gd_Occluder3D_get_indices(occluder);
    uint32_t vertex_count = (uint32_t)gd_PackedVector3Array_size(&vertices);
    uint32_t triangle_count = (uint32_t)(gd_PackedInt32Array_size(&indices) / 3);
    surface s = {0};
    if (vertex_count && triangle_count) {
        level whole = {.indices = duplicate(gd.packed_int32_array_operator_index_const(&indices, 0),
                                            triangle_count * sizeof(uint32_t[3])),
                       .triangle_count = triangle_count};
        s.positions = duplicate(gd.packed_vector3_array_operator_index_const(&vertices, 0),
                                vertex_count * sizeof(vec3));
        s.vertex_count = vertex_count;
        s.levels = duplicate(&whole, sizeof whole);
        s.level_count = 1;
        drop_if_unsound(&s);
    }
    GD_FREE(PACKED_VECTOR3_ARRAY, &vertices);
    GD_FREE(PACKED_INT32_ARRAY, &indices);
    return s;
}

geometry geometry_of_occluder(gd_object occluder) {
    surface s = read_occluder(occluder);
    bool convex = gd_is(occluder, CLASS_BoxOccluder3D) || gd_is(occluder, CLASS_QuadOccluder3D) ||
                  gd_is(occluder, CLASS_SphereOccluder3D);
    if (!convex) return (geometry){duplicate(&s, sizeof s), .surface_count = 1};

    geometry g = {.corners = allocate(s.vertex_count, sizeof(double[3])),
                  .corner_count = s.vertex_count};
    for (size_t i = 0; i < 3 * (size_t)s.vertex_count; i++) g.corners[i] = s.positions[i];
    surface_free(&s);
    return g;
}

void geometry_free(geometry *g) {
    for (uint32_t i = 0; i < g->surface_count; i++) surface_free(&g->surfaces[i]);
    free(g->surfaces);
    free(g->corners);
}

#include "gltf_writer.h"

#include <stdarg.h>

const float box_points[8][3] = {{0, 0, 0}, {1, 0, 0}, {0, 2, 0}, {1, 2, 0},
                                {0, 0, 4}, {1, 0, 4}, {0, 2, 4}, {1, 2, 4}};
const uint16_t box_indices[36] = {0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4,
                                  2, 6, 7, 2, 7, 3, 0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5};

static char buffer[8192], views[4096], accessors[4096];
static size_t buffer_size;
static int view_count;

void gltf_begin(void) {
    buffer_size = 0, view_count = 0;
    views[0] = accessors[0] = 0;
    gltf_add_array(box_points, sizeof box_points, "'componentType':5126,'type':'VEC3','count':8");
    gltf_add_array(box_indices, sizeof box_indices,
                   "'componentType':5123,'type':'SCALAR','count':36");
}

size_t gltf_add_bytes(const void *bytes, size_t size) {
    size_t offset = (buffer_size + 3) / 4 * 4;
    cr_assert_leq(offset + size, sizeof buffer);
    memcpy(buffer + offset, bytes, size);
    buffer_size = offset + size;
    return offset;
}

static void add_element(char *list, size_t room, const char *format, va_list arguments) {
    char members[512];
    vsnprintf(members, sizeof members, format, arguments);
    size_t used = strlen(list);
    snprintf(list + used, room - used, "%s{%s}", used ? "," : "", members);
}

void gltf_add_view(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_element(views, sizeof views, format, arguments);
    va_end(arguments);
    view_count++;
}

void gltf_add_accessor(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_element(accessors, sizeof accessors, format, arguments);
    va_end(arguments);
}

void gltf_add_array(const void *bytes, size_t size, const char *members) {
    gltf_add_view("'buffer':0,'byteOffset':%zu,'byteLength':%zu", gltf_add_bytes(bytes, size),
                  size);
    gltf_add_accessor("'bufferView':%d,%s", view_count - 1, members);
}

// Buffer 1 has no data, like the one that compressed views pretend to be in.
hd_scene_desc gltf_finish(const char *members) {
    static char json[16384];
    snprintf(
        json, sizeof json,
        "{'asset':{'version':'2.0'},'scene':0,'scenes':[{'nodes':[0]}],'bufferViews':[%s],"
        "'accessors':[%s],'buffers':[{'uri':'m.bin','byteLength':%zu},{'byteLength':9999}],%s}",
        views, accessors, buffer_size, members);
    for (char *at = json; *at; at++)
        if (*at == '\'') *at = '"';
    put_bytes("m.bin", buffer, buffer_size);
    return (hd_scene_desc){.meshes = put("m.gltf", json), .mesh_up = "z"};
}

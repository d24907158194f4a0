// A scene's part of a saved world: its ids and its georeference, kept as the world's attachment.
//
// The attachment is a run of strings, each ended by a zero, so it has no byte order: the tag, the
// system's name and WKT, the bits of x's offset and scale and of y's in hexadecimal, and then each
// object's id. An empty string stands for none.
#include "scene/readers.h"
#include "scene/text.h"

#include <hulldown/file.h>

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define TAG "hulldown scene 1"
#define TRANSPOSED_TAG                                                                             \
    "hulldown scene T" // For a system whose first coordinate runs north or south.

static bool append(char_list *bytes, const char *text) {
    if (!hd_append_text(bytes, hd_string_view(text ? text : ""))) return false;
    bytes->count++; // The zero.
    return true;
}

static bool append_number(char_list *bytes, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    char text[17];
    snprintf(text, sizeof text, "%016" PRIx64, bits);
    return append(bytes, text);
}

static bool write_attachment(const hd_scene *scene, char_list *bytes) {
    const georeference *place = &scene->store->place;
    bool written = append(bytes, place->transposed ? TRANSPOSED_TAG : TAG) &&
                   append(bytes, scene->notes.crs) && append(bytes, place->wkt);
    for (int axis = 0; axis < 2; axis++)
        written = written && append_number(bytes, place->offset[axis]) &&
                  append_number(bytes, place->scale[axis]);
    for (uint32_t i = 0; written && i < scene->store->id_offsets.count; i++)
        written = append(bytes, hd_scene_object_id(scene, i));
    return written;
}

hd_status hd_scene_save(const hd_scene *scene, const hd_world *world, const char *path,
                        size_t *size, hd_error *error) {
    char_list bytes = {0};
    hd_status status = write_attachment(scene, &bytes)
                           ? hd_world_save(world,
                                           &(hd_save_desc){.path = path,
                                                           .attachment = bytes.items,
                                                           .attachment_size = bytes.count,
                                                           .error = error},
                                           size)
                           : OUT_OF_MEMORY(error);
    free(bytes.items);
    return status;
}

// The next string, or null if it is empty or there are no more.
static const char *take(const char **at, const char *end) {
    const char *text = *at;
    if (text == end) return NULL;
    *at += strlen(text) + 1;
    return *text ? text : NULL;
}

static double take_number(const char **at, const char *end) {
    const char *text = take(at, end);
    uint64_t bits = text ? strtoull(text, NULL, 16) : 0;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static hd_status read_attachment(loader *load) {
    hd_scene_store *store = load->store;
    size_t size = 0;
    const char *bytes = hd_world_attachment(load->scene->world, &size);
    // An engine may have saved the world, with an attachment of its own or none.
    if (size < sizeof TAG) return HD_OK;
    store->place.transposed = memcmp(bytes, TRANSPOSED_TAG, sizeof TAG) == 0;
    if (!store->place.transposed && memcmp(bytes, TAG, sizeof TAG) != 0) return HD_OK;
    if (bytes[size - 1] != 0 || size >= HD_NO_ID)
        return FAIL(load->error, HD_ERROR_FORMAT, "%s: the table of ids is damaged",
                    load->desc->world);
    if (!LIST_RESERVE(store->id_text, size)) return OUT_OF_MEMORY(load->error);
    const char *at = memcpy(store->id_text.items, bytes, size), *end = at + size;
    store->id_text.count = size;

    take(&at, end);
    const char *name = take(&at, end);
    store->place.wkt = take(&at, end);
    if (store->place.wkt)
        load->scene->notes.crs = hd_store_format(store, "%s", name ? name : "unnamed");
    for (int axis = 0; axis < 2; axis++) {
        store->place.offset[axis] = take_number(&at, end);
        store->place.scale[axis] = take_number(&at, end);
    }
    while (at < end) {
        const char *id = take(&at, end);
        if (!LIST_PUSH(store->id_offsets, id ? (uint32_t)(id - store->id_text.items) : HD_NO_ID))
            return OUT_OF_MEMORY(load->error);
    }
    return HD_OK;
}

hd_status hd_read_world(loader *load) {
    const char *path = load->desc->world;
    hd_scene *scene = load->scene;
    hd_load_desc source = {.path = path, .jobs.threads = load->desc->threads, .error = load->error};
    TRY(hd_world_load(&source, &scene->world));
    hd_world_info info = hd_world_describe(scene->world);
    if (info.up != HD_UP_Z)
        return FAIL(load->error, HD_ERROR_UNSUPPORTED,
                    "%s: the world has y up, and scenes have z up", path);
    // A streamed world may declare a grid that is far larger than its tiles. It culls all the same.
    uint64_t samples = (uint64_t)info.terrain.columns * info.terrain.rows;
    if (samples > 0 && samples <= HD_SCENE_MAX_SAMPLES) {
        float *heights = hd_store_allocate(load->store, (size_t)samples, sizeof *heights);
        if (!heights) return OUT_OF_MEMORY(load->error);
        hd_world_read_heights(scene->world, heights);
        scene->terrain = info.terrain;
        scene->terrain.heights = heights;
    }
    return read_attachment(load);
}

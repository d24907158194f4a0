#include "scene/ids.h"

#include <stdio.h>
#include <string.h>

const char *hd_scene_object_id(const hd_scene *scene, uint32_t object) {
    const hd_scene_store *store = scene->store;
    if (object >= store->id_offsets.count || store->id_offsets.items[object] == HD_NO_ID)
        return NULL;
    return store->id_text.items + store->id_offsets.items[object];
}

// Spreadsheets and data frames turn the id 7 into 7.0 or 7,00.
static string_view without_zero_decimals(string_view id) {
    size_t digits = 0;
    while (digits < id.length && id.start[digits] >= '0' && id.start[digits] <= '9') digits++;
    string_view rest = {id.start + digits, id.length - digits};
    bool zero = hd_text_is(rest, ".0") || hd_text_is(rest, ".00") || hd_text_is(rest, ",0") ||
                hd_text_is(rest, ",00");
    return digits > 0 && zero ? (string_view){id.start, digits} : id;
}

hd_status hd_name_next_object(loader *load, string_view id, bool quoted, uint32_t line) {
    hd_scene_store *store = load->store;
    string_view text = without_zero_decimals(id);
    size_t unnamed = hd_store_object_count(store) - store->id_offsets.count;
    if (store->id_text.count + text.length >= HD_NO_ID)
        return FAIL(load->error, HD_ERROR_LIMIT, "the ids are past the limit of 4 GiB");
    if (!LIST_RESERVE(store->id_offsets, unnamed + 1) ||
        !LIST_RESERVE(load->id_lines, unnamed + 1) ||
        !LIST_RESERVE(store->id_text, text.length + 1))
        return OUT_OF_MEMORY(load->error);
    for (size_t i = 0; i <= unnamed; i++) {
        store->id_offsets.items[store->id_offsets.count++] =
            i < unnamed ? HD_NO_ID : (uint32_t)store->id_text.count;
        load->id_lines.items[load->id_lines.count++] = line;
    }
    for (size_t i = 0; i < text.length; i += quoted && text.start[i] == '"' ? 2 : 1)
        store->id_text.items[store->id_text.count++] = text.start[i];
    store->id_text.items[store->id_text.count++] = 0;
    return HD_OK;
}

hd_status hd_number_next_object(loader *load) {
    if (load->skipped_rows == 0) return HD_OK;
    char text[24];
    snprintf(text, sizeof text, "%zu", hd_store_object_count(load->store) + load->skipped_rows);
    return hd_name_next_object(load, hd_string_view(text), false, 0);
}

// Writes where an object came from, such as "trees.csv:14".
static void locate(const loader *load, uint32_t object, char *place, size_t size) {
    const hd_scene_desc *desc = load->desc;
    size_t trees = load->store->trees.count, rows = trees + load->store->boxes.count;
    const char *source = object < trees - desc->plant                  ? desc->trees
                         : object < trees                              ? "--plant"
                         : object < rows                               ? desc->boxes
                         : object < rows + load->scene->building_count ? desc->buildings
                                                                       : desc->meshes;
    uint32_t line = hd_scene_object_id(load->scene, object) ? load->id_lines.items[object] : 0;
    if (line == 0)
        snprintf(place, size, "%s (which has no ids, so its rows count on from those before)",
                 source);
    else
        snprintf(place, size, object < rows ? "%s:%u" : "%s: feature %u", source, line);
}

static hd_status refuse_shared_id(const loader *load, uint32_t object, uint32_t other) {
    char places[2][200];
    locate(load, object, places[0], sizeof places[0]);
    locate(load, other, places[1], sizeof places[1]);
    const char *id = hd_scene_object_id(load->scene, object);
    return FAIL(load->error, HD_ERROR_FORMAT,
                "%s: duplicate id \"%.*s\", also at %s; give each object an id of its own",
                places[0], EXCERPT(hd_string_view(id)), places[1]);
}

// The object that has `id` as its number and no other id, or HD_NO_ID.
static uint32_t numbered_object(const loader *load, const char *id) {
    size_t digits = strspn(id, "0123456789");
    if (id[digits] || digits > 9 || (digits > 1 && *id == '0')) return HD_NO_ID;
    uint32_t object = (uint32_t)strtoul(id, NULL, 10);
    bool numbered =
        object < hd_store_object_count(load->store) && !hd_scene_object_id(load->scene, object);
    return numbered ? object : HD_NO_ID;
}

// FNV-1a.
static size_t hash_text(const char *text) {
    uint64_t hash = 0xCBF29CE484222325U;
    for (; *text; text++) hash = (hash ^ (unsigned char)*text) * 0x100000001B3U;
    return (size_t)(hash ^ hash >> 32);
}

// `slots` holds each object seen so far, plus one.
static hd_status find_shared_id(const loader *load, uint32_t *slots, size_t mask) {
    for (uint32_t object = 0; object < load->store->id_offsets.count; object++) {
        const char *id = hd_scene_object_id(load->scene, object);
        if (!id) continue;
        uint32_t other = numbered_object(load, id);
        if (other != HD_NO_ID) return refuse_shared_id(load, object, other);
        size_t slot = hash_text(id) & mask;
        for (; slots[slot]; slot = (slot + 1) & mask)
            if (strcmp(id, hd_scene_object_id(load->scene, slots[slot] - 1)) == 0)
                return refuse_shared_id(load, object, slots[slot] - 1);
        slots[slot] = object + 1;
    }
    return HD_OK;
}

hd_status hd_check_ids(const loader *load) {
    size_t size = 1;
    while (size < 2 * load->store->id_offsets.count) size *= 2;
    uint32_t *slots = calloc(size, sizeof *slots);
    if (!slots) return OUT_OF_MEMORY(load->error);
    hd_status status = find_shared_id(load, slots, size - 1);
    free(slots);
    return status;
}

#include "scene/store.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

// Messages quote files, and a file must not steer the terminal or break the line.
static void blank_controls(char *message) {
    for (unsigned char *at = (unsigned char *)message; *at; at++) {
        if (*at == 0xC2 && at[1] >= 0x80 && at[1] < 0xA0) at[0] = at[1] = ' ';
        if (*at < ' ' || *at == 0x7F) *at = ' ';
    }
}

void *hd_list_grow(void *items, size_t *capacity, size_t needed, size_t item_size) {
    size_t wanted = *capacity + *capacity / 2 + 8;
    if (wanted < needed) wanted = needed;
    void *grown = wanted <= SIZE_MAX / item_size ? realloc(items, wanted * item_size) : NULL;
    if (!grown) return items;
    *capacity = wanted;
    return grown;
}

void *hd_store_allocate(hd_scene_store *store, size_t count, size_t item_size) {
    if (!LIST_RESERVE(store->blocks, 1)) return NULL;
    void *block = calloc(count ? count : 1, item_size);
    if (block) store->blocks.items[store->blocks.count++] = block;
    return block;
}

void *hd_store_copy(hd_scene_store *store, const void *items, size_t count, size_t item_size) {
    void *block = hd_store_allocate(store, count, item_size);
    if (block && count) memcpy(block, items, count * item_size);
    return block;
}

const char *hd_store_format(hd_scene_store *store, const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    blank_controls(text);
    return hd_store_copy(store, text, strlen(text) + 1, 1);
}

size_t hd_store_object_count(const hd_scene_store *store) {
    return store->trees.count + store->boxes.count + store->transforms.count;
}

void hd_store_destroy(hd_scene_store *store) {
    if (!store) return;
    for (size_t i = 0; i < store->blocks.count; i++) free(store->blocks.items[i]);
    free(store->blocks.items);
    free(store->id_text.items);
    free(store->id_offsets.items);
    free(store->trees.items);
    free(store->trunks.items);
    free(store->boxes.items);
    free(store->transforms.items);
    free(store->instance_models.items);
    free(store->models.items);
    free(store->meshes.items);
    free(store->brushes.items);
    free(store);
}

void hd_scene_report(hd_error *error, hd_status status, const char *format, ...) {
    if (!error) return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    blank_controls(error->message);
    error->status = status;
}

void hd_loader_warn(const loader *load, const char *format, ...) {
    if (!load->desc->warn) return;
    char message[sizeof load->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    blank_controls(message);
    load->desc->warn(load->desc->context, message);
}

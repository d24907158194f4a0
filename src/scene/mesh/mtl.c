#include "scene/mesh/mtl.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define MAX_NAME_BYTES 4096

// Illumination models. Maya writes 4 for every material, so there the filter `Tf` decides.
enum {
    ILLUM_GLASS_OR_MAYA = 4,
    ILLUM_REFRACTION = 6,
    ILLUM_FRESNEL_REFRACTION = 7,
    ILLUM_GLASS = 9
};

typedef struct mtl_entry {
    string_view name, texture_name;
    material surface;
    double illum, filter; // `filter` is the least channel of `Tf`.
    bool finished;        // Its texture has been looked for.
} mtl_entry;

static const material plain_material = {.opacity = HD_OPAQUE_FRONT, .colour = {0.6, 0.6, 0.6}};
static const material missing_material = {.opacity = HD_UNKNOWN_MATERIAL,
                                          .colour = {0.6, 0.6, 0.6}};

// The next number on the line, after any option such as "-halo". NaN if there is none.
static double read_number(obj_cursor *cursor) {
    double value;
    for (string_view word; (word = hd_obj_word(cursor)).length > 0;)
        if (hd_obj_number(word, &value)) return value;
    return NAN;
}

// One number stands for all three.
static void read_colour(obj_cursor *cursor, double colour[3]) {
    for (int i = 0; i < 3; i++) {
        colour[i] = read_number(cursor);
        if (i > 0 && isnan(colour[i])) colour[i] = colour[0];
    }
}

// Options, such as "-s 2 2 1" or "-clamp on", come before the file's name.
static string_view read_texture_name(obj_cursor *cursor) {
    for (bool in_option = false;;) {
        obj_cursor ahead = *cursor;
        string_view word = hd_obj_word(&ahead);
        double number;
        if (word.length > 0 && *word.start == '-')
            in_option = true;
        else if (!in_option || !(hd_obj_number(word, &number) || word.length == 1 ||
                                 hd_text_is(word, "on") || hd_text_is(word, "off")))
            return hd_obj_name(cursor);
        *cursor = ahead;
    }
}

static void read_property(mtl_entry *entry, string_view keyword, obj_cursor *cursor) {
    material *surface = &entry->surface;
    double filter[3];
    if (hd_text_is(keyword, "Kd")) {
        read_colour(cursor, surface->colour);
    } else if (hd_text_is(keyword, "map_Kd")) {
        entry->texture_name = read_texture_name(cursor);
    } else if (hd_text_is(keyword, "d")) {
        if (!(read_number(cursor) >= 1)) stop_hiding(surface, HD_SEE_THROUGH);
    } else if (hd_text_is(keyword, "Tr")) {
        if (!(read_number(cursor) <= 0)) stop_hiding(surface, HD_SEE_THROUGH);
    } else if (hd_text_is(keyword, "map_d") || hd_text_is(keyword, "map_Tr") ||
               hd_text_is(keyword, "map_opacity")) {
        stop_hiding(surface, HD_SEE_THROUGH);
    } else if (hd_text_is(keyword, "illum")) {
        entry->illum = read_number(cursor);
    } else if (hd_text_is(keyword, "Tf")) {
        read_colour(cursor, filter);
        entry->filter = fmin(fmin(filter[0], filter[1]), filter[2]);
    }
}

// Reads a file beside the model. `bytes` has no items if there is none.
static void read_beside(const model_file *file, string_view name, char_list *bytes) {
    char copy[MAX_NAME_BYTES];
    if (name.length >= 2 && *name.start == '"' && name.start[name.length - 1] == '"')
        name = (string_view){name.start + 1, name.length - 2};
    snprintf(copy, sizeof copy, "%.*s", (int)name.length, name.start);
    char *path = hd_path_beside(file, copy);
    // Exporters write the folders of the machine that they ran on.
    const char *last = copy + strlen(copy);
    while (last > copy && last[-1] != '/' && last[-1] != '\\') last--;
    if (!path) path = hd_path_beside(file, last);
    if (path && hd_read_bytes(path, bytes, NULL) != HD_OK) {
        free(bytes->items);
        *bytes = (char_list){0};
    }
    free(path);
}

static hd_status read_library(const model_file *file, string_view name, mtl_set *set, bool *found) {
    if (!LIST_PUSH(set->texts, (char_list){0})) return OUT_OF_MEMORY(file->load->error);
    char_list *text = &set->texts.items[set->texts.count - 1];
    read_beside(file, name, text);
    *found = text->items && hd_decode_text(file->load, file->path, text, NULL) == HD_OK;
    size_t first = set->entries.count;
    for (obj_cursor cursor = {text->items, 1}; *found && *cursor.at; hd_obj_next_line(&cursor)) {
        string_view keyword = hd_obj_word(&cursor);
        if (hd_text_is(keyword, "newmtl")) {
            mtl_entry entry = {
                .name = hd_obj_name(&cursor), .surface = plain_material, .filter = 1};
            if (!LIST_PUSH(set->entries, entry)) return OUT_OF_MEMORY(file->load->error);
        } else if (set->entries.count > first) {
            read_property(&set->entries.items[set->entries.count - 1], keyword, &cursor);
        }
    }
    return HD_OK;
}

// The format puts spaces between the names of libraries, and exporters put them inside one name.
static hd_status read_libraries(const model_file *file, string_view names, mtl_set *set) {
    bool found;
    TRY(read_library(file, names, set, &found));
    if (found) return HD_OK;
    bool any = false;
    obj_cursor cursor = {names.start, 0};
    for (string_view name; (name = hd_obj_word(&cursor)).length > 0; any |= found)
        TRY(read_library(file, name, set, &found));
    if (!any)
        hd_loader_warn(file->load, "%s: cannot read its materials from %.*s", file->path,
                       EXCERPT(names));
    return HD_OK;
}

static int compare_names(const void *left, const void *right) {
    return hd_compare_text(((const mtl_entry *)left)->name, ((const mtl_entry *)right)->name);
}

static bool is_jpeg(string_view name) {
    char tail[8];
    size_t length = name.length < 5 ? name.length : 5;
    snprintf(tail, sizeof tail, "%.*s", (int)length, name.start + name.length - length);
    return hd_has_extension(tail, ".jpg") || hd_has_extension(tail, ".jpeg");
}

// OBJ does not say how a texture's alpha is used, so any counts. A JPEG has none, found or not.
static void finish_entry(const model_file *file, mtl_entry *entry) {
    material *surface = &entry->surface;
    entry->finished = true;
    if (entry->illum == ILLUM_GLASS || entry->illum == ILLUM_REFRACTION ||
        entry->illum == ILLUM_FRESNEL_REFRACTION ||
        (entry->illum == ILLUM_GLASS_OR_MAYA && entry->filter != 1))
        stop_hiding(surface, HD_SEE_THROUGH);
    if (entry->texture_name.length == 0) return;
    char_list bytes = {0};
    read_beside(file, entry->texture_name, &bytes);
    surface->picture = hd_decode_texture((string_view){bytes.items, bytes.count});
    free(bytes.items);
    if (surface->picture.pixels) {
        if (surface->picture.has_alpha) stop_hiding(surface, HD_SEE_THROUGH);
        // Exporters leave a grey beside a texture, and mean the texture alone.
        for (int i = 0; i < 3; i++) surface->colour[i] = 1;
    } else if (hides(surface->opacity) && !is_jpeg(entry->texture_name)) {
        stop_hiding(surface, HD_UNKNOWN_MATERIAL);
        hd_loader_warn(file->load,
                       "%s: cannot read the texture %.*s, which may have holes, so the material "
                       "\"%.*s\" hides nothing",
                       file->path, EXCERPT(entry->texture_name), EXCERPT(entry->name));
    }
}

// Where a name is defined twice a renderer may take either, so one that is not opaque wins.
static const material *find_material(const model_file *file, mtl_set *set, string_view name) {
    mtl_entry key = {.name = name}, *first = set->entries.items;
    mtl_entry *entry =
        first ? bsearch(&key, first, set->entries.count, sizeof key, compare_names) : NULL;
    if (!entry) {
        // These are how exporters say that a face has no material.
        bool none = name.length == 0 || hd_text_is(name, "(null)") || hd_text_is(name, "None");
        return none ? &plain_material : &missing_material;
    }
    while (entry > first && compare_names(entry - 1, &key) == 0) entry--;
    for (;; entry++) {
        if (!entry->finished) finish_entry(file, entry);
        bool last = entry + 1 == first + set->entries.count || compare_names(entry + 1, &key) != 0;
        if (last || !hides(entry->surface.opacity)) return &entry->surface;
    }
}

hd_status hd_read_materials(const model_file *file, const obj_file *obj, mtl_set *set) {
    for (size_t i = 0; i < obj->libraries.count; i++) {
        string_view names = obj->libraries.items[i];
        // Some exporters repeat the line before each object.
        if (i == 0 || hd_compare_text(names, obj->libraries.items[i - 1]) != 0)
            TRY(read_libraries(file, names, set));
    }
    if (set->entries.count > 0)
        qsort(set->entries.items, set->entries.count, sizeof(mtl_entry), compare_names);

    set->by_use = calloc(obj->material_names.count + 1, sizeof(const material *));
    if (!set->by_use) return OUT_OF_MEMORY(file->load->error);
    set->by_use[0] = &plain_material;
    bool warned = false;
    for (size_t i = 0; i < obj->material_names.count; i++) {
        string_view name = obj->material_names.items[i];
        set->by_use[i + 1] = find_material(file, set, name);
        if (warned || set->by_use[i + 1] != &missing_material) continue;
        warned = true;
        hd_loader_warn(file->load,
                       "%s: materials that cannot be found, such as \"%.*s\", may be transparent, "
                       "and so hide nothing",
                       file->path, EXCERPT(name));
    }
    return HD_OK;
}

void hd_free_materials(mtl_set *set) {
    for (size_t i = 0; i < set->entries.count; i++)
        hd_free_texture(&set->entries.items[i].surface.picture);
    for (size_t i = 0; i < set->texts.count; i++) free(set->texts.items[i].items);
    free(set->entries.items);
    free(set->texts.items);
    free(set->by_use);
}

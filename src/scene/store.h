// What a scene owns, and what its readers share while it loads.
#ifndef HD_SCENE_STORE_H
#define HD_SCENE_STORE_H

#include <hulldown/scene.h>

#include <stdlib.h>

#if defined(__GNUC__)
#define SCENE_PRINTF(string, first) __attribute__((format(printf, string, first)))
#else
#define SCENE_PRINTF(string, first)
#endif

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

#define RADIANS_PER_DEGREE (3.14159265358979323846 / 180)

// An array that grows. All zero is an empty one.
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

// Makes room for `extra` more items. False if memory ran out, and the list is then as it was.
#define LIST_RESERVE(list, extra)                                                                  \
    (LIST_HAS_ROOM(list, extra) ||                                                                 \
     ((list).items = hd_list_grow((list).items, &(list).capacity, (list).count + (extra),          \
                                  sizeof(*(list).items)),                                          \
      LIST_HAS_ROOM(list, extra)))
#define LIST_HAS_ROOM(list, extra) ((list).items && (list).count + (extra) <= (list).capacity)

// Appends one item. False if memory ran out.
#define LIST_PUSH(list, ...)                                                                       \
    (LIST_RESERVE(list, 1) && ((list).items[(list).count++] = (__VA_ARGS__), true))

void *hd_list_grow(void *items, size_t *capacity, size_t needed, size_t item_size);

typedef LIST(char) char_list;
typedef LIST(uint8_t) byte_list;
typedef LIST(double) double_list;
typedef LIST(uint32_t) index_list;
typedef LIST(hd_box) box_list;
typedef LIST(hd_brush) brush_list;

// Where the scene lies on the Earth: scene = (coordinates in `wkt` - offset) * scale.
typedef struct georeference {
    const char *wkt; // Null if that is not known.
    double offset[2], scale[2];
    bool transposed; // The system's first coordinate runs north or south, so the two swap first.
} georeference;

typedef struct hd_scene_store {
    georeference place;
    char_list id_text;     // The ids that files gave, each ended by a zero.
    index_list id_offsets; // Into `id_text`, for the first so many objects. HD_NO_ID for none.
    box_list trees;
    LIST(hd_cylinder) trunks;
    box_list boxes;
    LIST(hd_transform) transforms;
    index_list instance_models;
    LIST(hd_model) models;
    LIST(hd_scene_mesh) meshes;
    brush_list brushes;
    LIST(void *) blocks; // Whatever else the scene points to.
    hd_objects batches[3];
    uint32_t batch_count;
} hd_scene_store;

// One call of hd_scene_load().
typedef struct loader {
    const hd_scene_desc *desc;
    hd_scene *scene;
    hd_scene_store *store;
    hd_error *error;
    index_list id_lines; // Where each id was read, for messages.
    size_t skipped_rows; // Rows, features and nodes that became no object. They still count toward
                         // ids.
    float *filled_heights; // The terrain with its holes filled, once something has needed it.
    const char *outside;   // The first file that `no_outside_files` has kept a model from reading.
} loader;

// Zeroed memory that lasts as long as the scene, or null.
void *hd_store_allocate(hd_scene_store *store, size_t count, size_t item_size);

// A copy that lasts as long as the scene, or null.
void *hd_store_copy(hd_scene_store *store, const void *items, size_t count, size_t item_size);

// Formats text that lasts as long as the scene. Null if memory ran out.
const char *hd_store_format(hd_scene_store *store, const char *format, ...) SCENE_PRINTF(2, 3);

// The objects that have been read so far.
size_t hd_store_object_count(const hd_scene_store *store);

void hd_store_destroy(hd_scene_store *store);

// Fills `error`, which may be null.
void hd_scene_report(hd_error *error, hd_status status, const char *format, ...) SCENE_PRINTF(3, 4);

void hd_loader_warn(const loader *load, const char *format, ...) SCENE_PRINTF(2, 3);

#define PROGRESS_STRIDE 1024 // Rows, features or nodes from one report of progress to the next.

static inline void hd_loader_progress(const loader *load, const char *path, double done) {
    if (load->desc->reading) load->desc->reading(load->desc->context, path, done > 0 ? done : 0);
}

// Fills `error` and gives `status`. A macro, so that analysers see which status comes back.
#define FAIL(error, status, ...) (hd_scene_report(error, status, __VA_ARGS__), (hd_status)(status))

#define OUT_OF_MEMORY(error) FAIL(error, HD_ERROR_MEMORY, "out of memory")

// Returns from the calling function if `call` fails.
#define TRY(call)                                                                                  \
    do {                                                                                           \
        hd_status tried_status = (call);                                                           \
        if (tried_status != HD_OK) return tried_status;                                            \
    } while (0)

#endif

#include "frame/build.h"

#include <hulldown/mover.h>

enum {
    NO_TASK = -1,
    SPARE_MOVERS = 4096
};

hd_transform library_transform(const gd_transform *transform, const double offset[3]) {
    hd_transform result;
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) result.rows[i][j] = transform->rows[i][j];
        result.rows[i][3] = transform->origin[i] - offset[i];
    }
    return result;
}

/// Refusing memory is how a build is cancelled. The byte before each block holds its padding.
static void *allocate_aligned(void *context, size_t size, size_t alignment) {
    const build *b = context;
    uint8_t *block = b->cancelled ? NULL : malloc(size + alignment);
    if (!block) return NULL;
    size_t padding = alignment - (uintptr_t)block % alignment;
    block[padding - 1] = (uint8_t)padding;
    return block + padding;
}

static void release_aligned(void *context, void *block, size_t size) {
    (void)context, (void)size;
    uint8_t *bytes = block;
    if (bytes) free(bytes - bytes[-1]);
}

static void create_world(build *b) {
    LIST(hd_model) models = {0};
    for (uint32_t i = 0; i < b->forms.count; i++)
        for (uint32_t j = 0; j < b->forms.items[i]->parts.count; j++)
            LIST_PUSH(models, b->forms.items[i]->parts.items[j].model);

    LIST(hd_transform) transforms = {0};
    index_list model_of = {0};
    for (uint32_t i = 0; i < b->fixed.count; i++) {
        const fixed_occluder *fixed = &b->fixed.items[i];
        for (uint32_t j = 0; j < fixed->form->parts.count; j++) {
            LIST_PUSH(transforms, library_transform(&fixed->transform, b->offset));
            LIST_PUSH(model_of, fixed->first_model + j);
            LIST_PUSH(b->slots, fixed->slot);
        }
    }
    hd_terrain terrain = ground_to_terrain(&b->ground, b->offset);
    hd_world_create(
        &(hd_world_desc){
            .terrain = terrain,
            .objects = {.count = transforms.count,
                        .transforms = transforms.items,
                        .models = model_of.items},
            .models = models.items,
            .model_count = models.count,
            .up = HD_UP_Y,
            .capacity = {.movers = b->mover_capacity},
            .allocator = {allocate_aligned, release_aligned, b},
            .jobs = {.threads = 1},
            .error = &b->error,
        },
        &b->world);
    free((void *)terrain.heights);
    free(models.items);
    free(transforms.items);
    free(model_of.items);
}

static void work(void *context) {
    build *b = context;
    int64_t start = gd_now();
    create_world(b);
    for (uint32_t id = 1; b->world && id < b->slots.count; id++)
        if (b->slots.items[id] == b->slots.items[id - 1]) hd_world_enable(b->world, id, false);
    if (b->world &&
        hd_view_create(b->world, &(hd_view_desc){.queries = true, .error = &b->error}, &b->view)) {
        hd_world_destroy(b->world);
        b->world = NULL;
    }
    b->microseconds = gd_now() - start;
}

typedef struct tally {
    id_map first_models; ///< By each form's address.
    uint32_t models;
    uint64_t triangles;
} tally;

/// Gives the form's first model, or NOT_FOUND if the world has no room for it.
static uint32_t take_form(build *b, tally *taken, form *f) {
    uint32_t first = id_map_get(&taken->first_models, (uintptr_t)f);
    if (first != NOT_FOUND) return first;
    f->is_left_out = taken->models + f->parts.count > HD_MAX_MODELS ||
                     taken->triangles + f->triangle_count > HD_MAX_TRIANGLES;
    if (f->is_left_out) return NOT_FOUND;
    first = taken->models;
    id_map_set(&taken->first_models, (uintptr_t)f, first);
    taken->models += f->parts.count;
    taken->triangles += f->triangle_count;
    f->users++;
    LIST_PUSH(b->forms, f);
    return first;
}

build *build_start(scene *s, const ground *terrain, const double offset[3]) {
    build *b = allocate(1, sizeof *b);
    b->ground = ground_copy(terrain);
    memcpy(b->offset, offset, sizeof b->offset);
    size_t movers = SPARE_MOVERS;
    tally taken = {0};
    for (uint32_t slot = 0; slot < s->nodes.count; slot++) {
        const node *n = &s->nodes.items[slot];
        form *f = node_form(n);
        uint32_t first_model = f && f->parts.count ? take_form(b, &taken, f) : NOT_FOUND;
        if (first_model == NOT_FOUND) continue;
        if (s->marks.items[slot].flags & FLAG_RESTLESS)
            movers += 2 * (size_t)f->parts.count;
        else
            LIST_PUSH(b->fixed, (fixed_occluder){slot, first_model, f, n->placement.transform});
    }
    free(taken.first_models.cells);
    b->mover_capacity = movers < HD_MAX_MOVERS ? (uint32_t)movers : HD_MAX_MOVERS;

    gd_string description = gd_string_of("Hulldown");
    b->task = gd.worker_thread_pool_add_native_task(gd_singleton("WorkerThreadPool"), work, b,
                                                    false, &description);
    GD_FREE(STRING, &description);
    return b;
}

static void wait_for(build *b) {
    if (b->task != NO_TASK) gd_WorkerThreadPool_wait_for_task_completion(b->task);
    b->task = NO_TASK;
}

bool build_is_done(build *b) {
    if (b->task != NO_TASK && gd_WorkerThreadPool_is_task_completed(b->task)) wait_for(b);
    return b->task == NO_TASK;
}

void build_free(build *b, shapes *all) {
    if (!b) return;
    b->cancelled = true;
    wait_for(b);
    hd_view_destroy(b->view);
    hd_world_destroy(b->world);
    for (uint32_t i = 0; i < b->forms.count; i++) form_release(all, b->forms.items[i]);
    ground_free(&b->ground);
    free(b->forms.items);
    free(b->fixed.items);
    free(b->slots.items);
    free(b);
}

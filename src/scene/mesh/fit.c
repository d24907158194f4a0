// Fits brushes in each distinct model of the meshes, once, however many instances it has.
#include "scene/mesh/wrong_brushes.h"
#include "scene/readers.h"

#include <hulldown/solid_brushes.h>

#include <pthread.h>
#include <unistd.h>

#define MAX_THREADS 64

// The work that the threads share. All but the fitting itself is done under the lock.
typedef struct fitting {
    loader *load;
    pthread_mutex_t lock;
    uint32_t first, next, done; // Models: the first of the meshes', the next to take, and a count.
    const char **why_none;      // For each model from `first`.
    bool out_of_memory;
} fitting;

static bool keep_brushes(hd_scene_store *store, const hd_brush_set *set, hd_model *model) {
    hd_brush *brushes = hd_store_copy(store, set->brushes, set->count, sizeof *brushes);
    if (!brushes) return false;
    for (hd_brush *brush = brushes; brush < brushes + set->count; brush++) {
        brush->points = hd_store_copy(store, brush->points, brush->point_count, 3 * sizeof(double));
        brush->triangles =
            hd_store_copy(store, brush->triangles, brush->triangle_count, 3 * sizeof(uint32_t));
        if (!brush->points || !brush->triangles) return false;
    }
    model->brushes = brushes;
    model->brush_count = set->count;
    return true;
}

// A model that cannot be filled is still an object, so only a want of memory is a failure.
static hd_status fit(const hd_scene_mesh *mesh, uint32_t max_brushes, hd_brush_set *set,
                     hd_error *cause) {
    *set =
        (hd_brush_set){.why_none = "none of its triangles is opaque, still and seen from outside"};
    if (mesh->opaque_count == 0) return HD_OK;
    hd_mesh_brushes_desc wanted = {.mesh = {.points = mesh->points,
                                            .point_count = mesh->point_count,
                                            .triangles = mesh->triangles,
                                            .triangle_count = mesh->opaque_count},
                                   .max_brushes = max_brushes,
                                   .error = cause};
    hd_status status = hd_brushes_from_mesh(&wanted, set);
    if (status != HD_OK) set->why_none = cause->message;
    return status == HD_ERROR_MEMORY ? status : HD_OK;
}

static void *fit_models(void *data) {
    fitting *work = data;
    const hd_scene_desc *desc = work->load->desc;
    hd_scene_store *store = work->load->store;
    pthread_mutex_lock(&work->lock);
    while (work->next < store->models.count && !work->out_of_memory) {
        uint32_t model = work->next++;
        pthread_mutex_unlock(&work->lock);
        hd_brush_set set;
        hd_error cause;
        hd_status status = fit(&store->meshes.items[model], desc->mesh_brushes, &set, &cause);
        pthread_mutex_lock(&work->lock);
        if (status != HD_OK || !keep_brushes(store, &set, &store->models.items[model]))
            work->out_of_memory = true;
        if (set.why_none)
            work->why_none[model - work->first] = hd_store_format(store, "%s", set.why_none);
        hd_brush_set_release(&set);
        if (desc->progress)
            desc->progress(desc->context, ++work->done,
                           (uint32_t)store->models.count - work->first);
    }
    pthread_mutex_unlock(&work->lock);
    return NULL;
}

static void report(const fitting *work, uint32_t count) {
    uint32_t empty = 0, example = 0;
    for (uint32_t i = count; i-- > 0;)
        if (work->why_none[i]) empty++, example = i;
    if (empty > 0)
        hd_loader_warn(work->load, "%s: %u of %u models got no brush; \"%s\": %s",
                       work->load->desc->meshes, empty, count,
                       work->load->store->meshes.items[work->first + example].name,
                       work->why_none[example]);
}

hd_status hd_fit_mesh_brushes(loader *load) {
    uint32_t first = load->scene->building_count,
             count = (uint32_t)load->store->models.count - first;
    fitting work = {.load = load,
                    .lock = PTHREAD_MUTEX_INITIALIZER,
                    .first = first,
                    .next = first,
                    .why_none = calloc(count + 1, sizeof *work.why_none)};
    if (!work.why_none) return OUT_OF_MEMORY(load->error);
    long wanted = load->desc->threads ? (long)load->desc->threads : sysconf(_SC_NPROCESSORS_ONLN);
    pthread_t helpers[MAX_THREADS];
    long started = 0;
    while (started + 1 < wanted && started + 1 < count && started < MAX_THREADS &&
           pthread_create(&helpers[started], NULL, fit_models, &work) == 0)
        started++;
    fit_models(&work);
    while (started > 0) pthread_join(helpers[--started], NULL);
    hd_status status = work.out_of_memory ? OUT_OF_MEMORY(load->error)
                                          : hd_drop_wrong_brushes(load, first, work.why_none);
    if (status == HD_OK) report(&work, count);
    free(work.why_none);
    return status;
}

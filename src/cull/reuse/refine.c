#include "cull/reuse/refine.h"

#include "base/memory.h"
#include "cull/exempt.h"
#include "cull/queries/last_cull.h"

// A clearance on a tree's grid may be off by this part of the sum of its terms, several times over.
static const double clearance_margin = 0x1p-19;

// Fills in the planes that a run may cross. False if it lies wholly outside one.
static bool place_planes(const hd_frustum *frustum, hd_refinement *job) {
    const hd_kept_run *run = job->run;
    double start[3], reach = 1;
    for (int i = 0; i < 3; i++) {
        start[i] = run->start[i] - frustum->eye[i];
        reach += fabs(start[i]) + (double)HD_GRID_STEPS * run->step[i];
    }
    job->plane_count = 0;
    for (uint32_t i = 0; i < frustum->plane_count; i++) {
        float *plane = job->planes[job->plane_count];
        double at_start = hd_plane_distance(frustum->planes[i], hd_vector_of(start));
        double least = at_start += clearance_margin * reach, greatest = least;
        for (int axis = 0; axis < 3; axis++) {
            double weight = hd_along(frustum->planes[i].normal, axis) * run->step[axis];
            least += hd_min(weight, 0) * HD_GRID_STEPS;
            greatest += hd_max(weight, 0) * HD_GRID_STEPS;
            plane[axis] = (float)weight;
        }
        if (greatest < 0) return false;
        if (least >= 0) continue;
        plane[3] = (float)at_start;
        job->plane_count++;
    }
    return true;
}

// `slots` is room to work in.
static void mark_run(hd_view *view, hd_refinement job, uint32_t *slots) {
    job.values = job.kept->slots;
    uint32_t count = view->kernel->refine_run(&job, slots, NULL);
    uint64_t *marks = hd_begin_marking(&view->workers[0]->objects, job.run->objects);
    for (uint32_t i = 0; i < count; i++) hd_set_bit(marks, slots[i], true);
}

static uint32_t list_run(hd_view *view, hd_refinement job, const hd_rules *rules, uint32_t place) {
    hd_lists *lists = &view->lists;
    hd_tree_filter filter;
    if (rules->any || lists->keys) {
        hd_filter_for_tree(&lists->filter, rules, job.run->objects, &filter);
        job.filter = &filter;
    }
    job.values = job.kept->ids;
    return view->kernel->refine_run(&job, hd_draft_ids(lists, &lists->room) + place,
                                    lists->keys ? lists->keys + place : NULL);
}

// Proxies are chosen on marks, and kinds that are never culled are marked anew in each frame.
static bool must_be_marked(const hd_rules *rules, const hd_object_tree *objects) {
    return objects->proxy_switches.runs || hd_least_culling_in(rules, objects) != HD_CULL_FULLY;
}

static void refine_objects(hd_view *view, const hd_frustum *frustum, const hd_rules *rules,
                           bool needs_marks, hd_written *written) {
    const hd_kept *kept = view->kept;
    // Most often the trees have left the caches since the last frame.
    for (uint32_t i = 0; i < kept->run_count; i++) {
        const hd_object_tree *objects = kept->runs[i].objects;
        HD_PREFETCH(objects->origin);
        HD_PREFETCH(&objects->kind);
        HD_PREFETCH(&objects->proxy_switches);
        HD_PREFETCH(&objects->distinct_kind_count);
    }
    for (const hd_kept_run *run = kept->runs; run < kept->runs + kept->run_count; run++) {
        hd_refinement job = {.kept = &kept->boxes, .run = run, .spans = &written->spans};
        if (!place_planes(frustum, &job)) continue;
        if (needs_marks || must_be_marked(rules, run->objects)) {
            mark_run(view, job, hd_draft_ids(&view->lists, &view->lists.room) + written->ids);
        } else {
            written->ids += list_run(view, job, rules, written->ids);
        }
    }
}

// Returns how many tiles it has written.
static uint32_t refine_ground(hd_view *view, const hd_frustum *frustum, bool needs_marks) {
    const hd_terrain_grid *grid = &view->world->terrain;
    const hd_kept *kept = view->kept;
    hd_refinement job = {.kept = &kept->boxes, .run = &kept->ground, .values = kept->boxes.ids};
    if (!place_planes(frustum, &job)) return 0;
    uint32_t *tiles = view->lists.room.tiles, count = view->kernel->refine_run(&job, tiles, NULL);
    if (!needs_marks) return count;
    for (uint32_t i = 0; i < count; i++) {
        hd_mark_blocks(grid, &view->workers[0]->ground, grid->tile_shift, 0,
                       tiles[i] % grid->tiles[0], tiles[i] / grid->tiles[0], 1);
    }
    return 0;
}

// Movers that wait to be asked about.
typedef struct mover_batch {
    hd_query_run boxes;
    uint32_t places[HD_QUERY_RUN];
} mover_batch;

static void judge_movers(hd_view *view, mover_batch *batch) {
    hd_worker *worker = view->workers[0];
    bool shown[HD_QUERY_RUN];
    uint32_t count = hd_ask_run(view, &view->record->eyes[0], &batch->boxes, shown);
    for (uint32_t i = 0; i < count; i++) {
        if (shown[i]) hd_set_bit(worker->mover_marks, batch->places[i], true);
        worker->counts.objects_occluded += !shown[i];
    }
    worker->counts.objects_tested += count;
}

static bool is_in_view(const hd_frustum *frustum, const hd_box *box) {
    hd_box from_eye = hd_box_from_eye(frustum, box);
    return !hd_frustum_excludes(frustum, &from_eye);
}

// The record of the wide cull says what hides them.
static void refine_movers(hd_view *view, const hd_frustum *frustum) {
    const hd_movers *movers = &view->world->movers;
    mover_batch batch;
    batch.boxes.count = 0;
    hd_mover_walk walk;
    hd_start_mover_walk(&walk, movers);
    for (const hd_mover_branch *branch; (branch = hd_next_mover_branch(&walk));) {
        if (!is_in_view(frustum, &branch->bounds) ||
            (branch->count > HD_WIDTH &&
             !hd_ask_box(view, &view->record->eyes[0], &branch->bounds)))
            continue;
        uint32_t place = hd_open_mover_branch(&walk, branch);
        for (; place != HD_NO_MOVER; place = movers->next[place]) {
            if (!is_in_view(frustum, &movers->items[place].bounds)) continue;
            batch.places[batch.boxes.count] = place;
            hd_add_to_run(&batch.boxes, &view->record->eyes[0], &movers->items[place].bounds);
            if (batch.boxes.count == HD_QUERY_RUN) judge_movers(view, &batch);
        }
    }
    if (batch.boxes.count) judge_movers(view, &batch);
}

hd_written hd_refine(hd_view *view, const hd_frustum *eyes, uint32_t count, const hd_rules *rules,
                     bool needs_marks) {
    // Only marks can be ordered, or tell that the other eye has listed an object already.
    needs_marks |= count > 1 || view->lists.order != HD_ORDER_ANY;
    view->workers[0]->counts = view->kept->counts;
    view->kept->counts = (hd_counts){0};
    hd_written written = {.spans.items = view->kept->spans};
    for (const hd_frustum *eye = eyes; eye < eyes + count; eye++) {
        refine_objects(view, eye, rules, needs_marks, &written);
        written.tiles += refine_ground(view, eye, needs_marks);
        refine_movers(view, eye);
        hd_mark_exempt(view->world, rules, eye, view->workers[0]);
    }
    return written;
}

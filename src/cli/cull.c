// `hulldown cull`: lists what each camera may see.
#include "map.h"
#include "output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Whether an id can stand in JSON as a number and still be the same text.
static bool is_plain_integer(const char *id) {
    const char *digits = id + (*id == '-');
    size_t length = strspn(digits, "0123456789");
    return length > 0 && !digits[length] && (*digits != '0' || (length == 1 && digits == id));
}

static void print_ids(const hd_scene *scene, const hd_visible *visible) {
    for (uint32_t i = 0; i < visible->count; i++) {
        if (i > 0) fputs(", ", stdout);
        const char *id = hd_scene_object_id(scene, visible->ids[i]);
        if (!id)
            printf("%u", visible->ids[i]);
        else if (is_plain_integer(id))
            fputs(id, stdout);
        else
            print_quoted(id);
    }
}

// The best of each camera's passes, in microseconds.
typedef struct frame_times {
    double cull, query;
} frame_times;

typedef struct cull_run {
    const options *given;
    pipeline *state;
    frame_times *best;  // For each camera.
    hd_visible visible; // Of the last frame...
    bool *shown;        // ...and its answer for each query.
} cull_run;

// Culls for one camera, and asks about the queries. Lowers `best` to the times that they took.
static outcome run_frame(cull_run *run, uint32_t frame, frame_times *best) {
    pipeline *state = run->state;
    CHECK(timed_cull(state, &state->cameras.cameras[frame], frame, &run->visible, &best->cull));
    if (state->query_count == 0) {
        best->query = 0;
        return SUCCEEDED;
    }
    hd_error error;
    hd_queries queries = {.count = state->query_count, .boxes = state->queries, .error = &error};
    double start = seconds_now();
    hd_status status = hd_query_batch(state->view, &queries, run->shown);
    best->query = fmin(best->query, 1e6 * (seconds_now() - start));
    return status == HD_OK ? SUCCEEDED : REFUSE(BAD_INPUT, "camera %u: %s", frame, error.message);
}

static void print_json(const cull_run *run, uint32_t frame) {
    printf("{\"frame\": %u, \"visible\": %u, \"microseconds\": %.2f", frame, run->visible.count,
           run->best[frame].cull);
    if (run->given->ids) {
        fputs(", \"ids\": [", stdout);
        print_ids(&run->state->scene, &run->visible);
        putchar(']');
    }
    if (run->given->queries) {
        fputs(", \"shown\": [", stdout);
        for (uint32_t row = 0, printed = 0; row < run->state->query_count; row++)
            if (run->shown[row]) printf(printed++ ? ", %u" : "%u", row);
        printf("], \"query_microseconds\": %.2f", run->best[frame].query);
    }
    puts("}");
}

static void print_heading(const cull_run *run) {
    printf("%s, culled with %s\n\n", list_contents(run->state->world).text,
           hd_simd_name(hd_view_simd(run->state->view)));
    printf("frame      visible    tiles    beams  microseconds%s%s\n",
           run->given->queries ? "  queries shown  microseconds" : "",
           run->given->ids ? "  ids" : "");
}

static void print_row(const cull_run *run, uint32_t frame) {
    const hd_visible *visible = &run->visible;
    printf("%5u %12s %8s %8s %13.1f", frame, group_digits(visible->count).text,
           group_digits(visible->tile_count).text, group_digits(visible->counts.brush_beams).text,
           run->best[frame].cull);
    if (run->given->queries) {
        uint32_t shown = 0;
        for (uint32_t row = 0; row < run->state->query_count; row++) shown += run->shown[row];
        printf(" %14s %13.1f", group_digits(shown).text, run->best[frame].query);
    }
    if (run->given->ids) {
        fputs("  ", stdout);
        print_ids(&run->state->scene, visible);
    }
    putchar('\n');
}

// Times every pass before anything is printed: printing between culls would cool the caches.
static outcome time_frames(cull_run *run) {
    uint32_t passes = run->given->repeat ? run->given->repeat : 1,
             count = run->state->cameras.count;
    for (uint32_t frame = 0; frame < count; frame++)
        run->best[frame] = (frame_times){INFINITY, INFINITY};
    for (uint32_t pass = 0; pass < passes; pass++) {
        show_progress("culling", pass, passes);
        for (uint32_t frame = 0; frame < count; frame++)
            CHECK(run_frame(run, frame, &run->best[frame]));
    }
    end_progress();
    return SUCCEEDED;
}

static outcome print_frames(cull_run *run) {
    uint32_t count = run->state->cameras.count;
    bool json = run->given->json;
    if (!json) print_heading(run);
    double total_microseconds = 0;
    uint64_t total_visible = 0;
    for (uint32_t frame = 0; frame < count; frame++) {
        CHECK(run_frame(run, frame, &(frame_times){0}));
        (json ? print_json : print_row)(run, frame);
        total_microseconds += run->best[frame].cull;
        total_visible += run->visible.count;
    }
    if (!json && count > 1)
        printf(" mean %12s %31.1f\n", group_digits((total_visible + count / 2) / count).text,
               total_microseconds / count);
    return SUCCEEDED;
}

static outcome cull(options *given, pipeline *state) {
    CHECK(load_inputs(given, state));
    uint32_t count = state->cameras.count, drawn = given->map_frame;
    if (count == 0) show_warning(NULL, "the table of cameras has no rows");
    if (given->map && drawn >= count)
        return REFUSE(BAD_INPUT, "there are %u cameras, so there is no frame %u to map", count,
                      drawn);
    CHECK(build_world(given, state));
    CHECK(open_view(given, state, 0));
    cull_run run = {.given = given,
                    .state = state,
                    .best = calloc((size_t)count + 1, sizeof *run.best),
                    .shown = calloc((size_t)state->query_count + 1, sizeof *run.shown)};
    outcome result = run.best && run.shown ? time_frames(&run) : REFUSE(BAD_INPUT, "out of memory");
    if (result == SUCCEEDED) result = print_frames(&run);
    if (result == SUCCEEDED && given->map)
        result = draw_map(given, state, &state->cameras.poses[drawn]);
    free(run.best);
    free(run.shown);
    return result;
}

outcome run_cull(options *given) {
    if (!given->cameras && given->typed_camera_count == 0)
        return REFUSE(BAD_USAGE, "cull needs --cameras FILE, or --camera X,Y,Z,HEADING,PITCH");
    if (given->map) CHECK(check_output(given, given->map));
    return with_pipeline(given, cull);
}

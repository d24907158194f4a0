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

static void print_frame(const options *given, const pipeline *state, uint32_t frame,
                        const hd_visible *visible, double microseconds) {
    if (given->json)
        printf("{\"frame\": %u, \"visible\": %u, \"microseconds\": %.2f", frame, visible->count,
               microseconds);
    else
        printf("%5u %12s %8s %8s %13.1f", frame, group_digits(visible->count).text,
               group_digits(visible->tile_count).text,
               group_digits(visible->counts.brush_beams).text, microseconds);
    if (given->ids) {
        fputs(given->json ? ", \"ids\": [" : "  ", stdout);
        print_ids(&state->scene, visible);
    }
    puts(!given->json ? "" : given->ids ? "]}" : "}");
}

// Times every pass before anything is printed: printing between culls would cool the caches.
static outcome time_frames(const options *given, pipeline *state, double *best) {
    uint32_t passes = given->repeat ? given->repeat : 1;
    for (uint32_t frame = 0; frame < state->cameras.count; frame++) best[frame] = INFINITY;
    for (uint32_t pass = 0; pass < passes; pass++) {
        show_progress("culling", pass, passes);
        hd_visible visible;
        for (uint32_t frame = 0; frame < state->cameras.count; frame++)
            CHECK(timed_cull(state, &state->cameras.cameras[frame], frame, &visible, &best[frame]));
    }
    end_progress();
    return SUCCEEDED;
}

static outcome print_frames(const options *given, pipeline *state, const double *best) {
    uint32_t count = state->cameras.count;
    if (!given->json) {
        hd_world_info world = hd_world_describe(state->world);
        printf("%s objects and %s brushes, culled with %s\n\n", group_digits(world.objects).text,
               group_digits(world.brushes).text, hd_simd_name(hd_view_simd(state->view)));
        printf("frame      visible    tiles    beams  microseconds%s\n", given->ids ? "  ids" : "");
    }
    double total_microseconds = 0, unused = 0;
    uint64_t total_visible = 0;
    for (uint32_t frame = 0; frame < count; frame++) {
        hd_visible visible;
        CHECK(timed_cull(state, &state->cameras.cameras[frame], frame, &visible, &unused));
        print_frame(given, state, frame, &visible, best[frame]);
        total_microseconds += best[frame];
        total_visible += visible.count;
    }
    if (!given->json && count > 1)
        printf(" mean %12s %31.1f\n", group_digits((total_visible + count / 2) / count).text,
               total_microseconds / count);
    return SUCCEEDED;
}

static outcome cull(options *given, pipeline *state) {
    CHECK(load_inputs(given, state));
    uint32_t count = state->cameras.count, drawn = given->map_frame;
    if (count == 0) show_warning(NULL, "the table of cameras has no rows");
    if (given->map && drawn >= count)
        return REFUSE(BAD_INPUT, "%s: has %u cameras, so there is no frame %u to map",
                      given->cameras, count, drawn);
    CHECK(build_world(given, state));
    CHECK(open_view(given, state, 0));
    double *best = calloc(count + 1, sizeof *best);
    if (!best) return REFUSE(BAD_INPUT, "out of memory");
    outcome result = time_frames(given, state, best);
    if (result == SUCCEEDED) result = print_frames(given, state, best);
    if (result == SUCCEEDED && given->map)
        result = draw_map(given, state, &state->cameras.poses[drawn]);
    free(best);
    return result;
}

outcome run_cull(options *given) {
    if (!given->cameras) return REFUSE(BAD_USAGE, "cull needs --cameras FILE");
    if (given->map) CHECK(check_output(given, given->map));
    return with_pipeline(given, cull);
}

// `hulldown bake`: builds a world and saves it.
#include "output.h"
#include "pipeline.h"

static outcome bake(options *given, pipeline *state) {
    CHECK(load_inputs(given, state));
    CHECK(build_world(given, state));
    size_t size;
    show_progress("saving", 0, 0);
    if (hd_scene_save(&state->scene, state->world, given->output, &size, &given->error) != HD_OK)
        return REFUSE(BAD_INPUT, "%s", given->error.message);
    print_message("saved %s to %s, in %s bytes", list_contents(state->world).text, given->output,
                  group_digits(size).text);
    return SUCCEEDED;
}

outcome run_bake(options *given) {
    if (!given->output) return REFUSE(BAD_USAGE, "bake needs -o WORLD.hdw");
    if (!has_inputs(&given->inputs))
        return REFUSE(BAD_USAGE, "bake needs an input, such as --terrain FILE");
    CHECK(check_output(given, given->output));
    return with_pipeline(given, bake);
}

// hulldown-bench: measures Hulldown beside other ways of culling. See docs/benchmarks.md.
#include "sections/sections.h"

#include "machine.h"

#include <stdio.h>

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*measure)(const options *run, report *out);
    } sections[] = {
        {"levels", bench_levels},   {"triangles", bench_surface_scaling},
        {"game", bench_game},       {"frames", bench_frames},
        {"walk", bench_walk},       {"build", bench_build},
        {"scaling", bench_scaling}, {"terrain", bench_terrain},
        {"ground", bench_ground},   {"small", bench_small},
        {"edits", bench_edits},     {"live", bench_live_edits},
        {"crowds", bench_crowds},   {"spikes", bench_spikes},
        {"files", bench_files},     {"solid", bench_solid},
        {"queries", bench_queries}, {"reuse", bench_reuse},
        {"server", bench_server},
    };

    options run = options_parse(argc, argv);
    if (run.busy) time_by_processor();
    report out = report_open(&run);
    for (size_t i = 0; i < sizeof sections / sizeof *sections; i++)
        if (chosen(run.sections, sections[i].name)) sections[i].measure(&run, &out);
    report_close(&out, &run);
    if (fflush(stdout) || ferror(stdout)) fail("cannot write to standard output");
    return out.faulty;
}

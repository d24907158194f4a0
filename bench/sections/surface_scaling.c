// How the time to build surfaces grows with their triangles.
#include "sections/sections.h"

#include "machine.h"
#include "scenes/scene.h"
#include "support/oracle/must.h"

#include <math.h>

typedef enum soup_kind {
    HILLS,    // one sheet, with a vertex for each corner of each triangle
    CONFETTI, // triangles that share nothing
    FAN,      // triangles that all share one edge
    SOUP_KINDS
} soup_kind;

static void hill_corner(uint32_t corner, uint32_t side, float point[3]) {
    static const uint32_t steps[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
    const uint32_t cell = corner / 6, *step = steps[corner % 6];
    const uint32_t column = cell % side + step[0], row = cell / side + step[1];
    const float x = point[0] = (float)column, y = point[1] = (float)row;
    point[2] = 9 * sinf(x / 31) * cosf(y / 43) + 0.3F * sinf(1.3F * x + 2.1F * y);
}

static float *make_soup(soup_kind kind, uint32_t triangles, uint64_t seed) {
    float(*points)[3] = must_allocate(3 * (size_t)triangles, sizeof *points);
    const uint32_t side = (uint32_t)sqrt(triangles / 2.0);
    rng random = {seed};
    for (uint32_t i = 0; i < 3 * triangles; i++) {
        if (kind == HILLS) hill_corner(i, side, points[i]);
        for (int k = 0; kind == CONFETTI && k < 3; k++)
            points[i][k] = (float)(i % 3 ? points[i - 1][k] + rng_between(&random, -3, 3)
                                         : rng_between(&random, 0, k < 2 ? side : 20));
        for (int k = 0; kind == FAN && k < 3; k++)
            points[i][k] = (float)(i % 3 == 2 ? rng_between(&random, -50, 50) : 10.0 * (i % 3));
    }
    return *points;
}

// Every size builds as many triangles in all, and its time is the mean.
static double time_builds(soup_kind kind, uint32_t triangles, uint32_t builds, const options *run,
                          double *bytes) {
    float *points = make_soup(kind, triangles, run->seed);
    hd_surface_desc surface = {
        .positions = points, .vertex_count = 3 * triangles, .triangle_count = triangles};
    double seconds = 0;
    for (uint32_t i = 0; i < builds; i++) {
        double start = stopwatch_seconds();
        hd_world *world =
            world_of((hd_world_desc){.surfaces = &surface, .surface_count = 1, .jobs.threads = 1});
        seconds += stopwatch_seconds() - start;
        *bytes = (double)hd_world_describe(world).bytes;
        hd_world_destroy(world);
    }
    free(points);
    return seconds / builds;
}

void bench_surface_scaling(const options *run, report *out) {
    static const char *const names[SOUP_KINDS] = {"hills", "confetti", "fan"};
    const uint32_t most = run->quick ? 10000 : 2000000;
    for (soup_kind kind = 0; kind < SOUP_KINDS; kind++) {
        double last = NAN, bytes = 0;
        for (uint32_t triangles = most / 100; triangles <= most; triangles *= 10) {
            show_progress(names[kind], "timing a build");
            double seconds = time_builds(kind, triangles, most / triangles, run, &bytes);
            report_row(out, "surface_scaling");
            report_text(out, "soup", names[kind]);
            report_number(out, "triangles", triangles, 0);
            report_number(out, "build_ms", 1e3 * seconds, 1);
            report_number(out, "build_step", seconds / last, 1);
            report_number(out, "bytes_a_triangle", bytes / triangles, 1);
            last = seconds;
        }
    }
    show_progress(NULL, NULL);
    report_print(out, "surface_scaling", "Building one surface");
}

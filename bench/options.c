#include "options.h"

#include <errno.h>
#include <getopt.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SECTIONS                                                                                   \
    "levels,triangles,game,frames,walk,build,scaling,terrain,ground,small,edits,live,crowds,"      \
    "spikes,files,solid,queries,reuse,server"
#define OWN_SCENES "mountains,plain,flight,forest,clumps,town,game,game-1m"
#define KINGDOMS "kingdom,kingdom-surfaces,kingdom-mesh"
#define LEVELS "hacienda,cocoa_temple,black_forest,candela_city,truck_town,godot_rooms"
#define SCENES OWN_SCENES "," KINGDOMS "," LEVELS
#define METHODS "hulldown,frustum,embree,rasteriser,dial,kernels,threads,parts,pairing"
#define ROWS "frame,shadows,ordered,no-rules,frustum,cold,prone,margin,underground"

static const char usage[] =
    "usage: hulldown-bench [OPTION]...\n"
    "\n"
    "What to run. A list has commas between its names, and the default is all of them.\n"
    "  --sections LIST    " SECTIONS "\n"
    "  --scenes LIST      " OWN_SCENES ",\n"
    "                     " KINGDOMS ",\n"
    "                     " LEVELS "\n"
    "  --methods LIST     " METHODS "\n"
    "  --rows LIST        of a game: " ROWS "\n"
    "  --defaults         short for --sections game,frames --methods hulldown --rows frame\n"
    "  --rasteriser FILE  a software occlusion rasteriser, as a plug-in; may be given twice\n"
    "  --raster-setting [SCENE:]WxH,TERRAIN,OCCLUDER,ACCEPT\n"
    "                     a setting to try for the last rasteriser, in place of the usual "
    "ones:\n"
    "                     pixels, milliradians twice, and percent, as in "
    "town:640x360,8,60,1.5\n"
    "  --raster-setting [LEVEL:]WxH,AREA,OCCLUDER,ACCEPT,CLUSTER\n"
    "                     the same for levels, with square metres, and triangles in a cluster\n"
    "  --quick            small scenes and one pass: checks results, and the times mean "
    "nothing\n"
    "  --busy             for a busy machine: times the main thread's processor, not the wall\n"
    "Scenes\n"
    "  --data DIR         real terrain and buildings; default $HULLDOWN_DATA, else generated\n"
    "  --level FILE       a glTF or OBJ level of your own, to measure in place of all the "
    "scenes\n"
    "  --level-cameras FILE  its cameras, as `hulldown cull` reads them; default "
    "NAME.cameras.csv\n"
    "  --seed N           chooses trees, cameras and generated terrain (1)\n"
    "  --trees N          trees in a forest (1000000)\n"
    "  --cameras N        cameras in a scene (32, and 24 in a game)\n"
    "  --passes N         each camera's time is its best of so many passes (5)\n"
    "Hulldown's settings\n"
    "  --quality Q        from 1 to 10\n"
    "  --simd NAME        best, scalar, sse2, avx2 or neon\n"
    "  --threads N        threads that share a frame\n"
    "  --brush-budget N   the most brushes that cast beams\n"
    "  --min-brush R      the narrowest brush that casts a beam, in radians\n"
    "Truth\n"
    "  --cache DIR        keeps what the rays found, for later runs on the same scenes\n"
    "  --aim N            also aims N rays at each object that Hulldown culls, and checks "
    "casters\n"
    "Output\n"
    "  --counts           adds the work that Hulldown did in a frame\n"
    "  --per-camera       adds each camera's time, listed and visible, for Hulldown\n"
    "  --markdown         prints the tables as Markdown\n"
    "  --json FILE        writes every figure\n"
    "  --chart FILE       draws time against kept, as SVG\n"
    "\n"
    "Exit status: 0 for success, 1 for bad input or a wrong result, 2 for bad usage.\n";

void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("hulldown-bench: ", stderr);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): only when several files share a run
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(1);
}

void require(hd_status status, const hd_error *error) {
    if (status != HD_OK) fail("%s", error->message[0] ? error->message : hd_status_name(status));
}

static _Noreturn void refuse(const char *flag, const char *expected) {
    fprintf(stderr, "hulldown-bench: --%s is \"%s\"; expected %s\n", flag, optarg, expected);
    exit(2);
}

static bool holds(const char *list, const char *name, size_t length) {
    for (const char *item = list;; item += strcspn(item, ",") + 1) {
        if (strcspn(item, ",") == length && !strncmp(item, name, length)) return true;
        if (!strchr(item, ',')) return false;
    }
}

bool chosen(const char *list, const char *name) {
    return !list || holds(list, name, strlen(name));
}

bool choice_applies(const raster_choice *choice, uint32_t rasteriser, const char *scene,
                    bool level) {
    return choice->rasteriser == rasteriser && (choice->setting.cluster_size > 0) == level &&
           (!*choice->scene || !strcmp(choice->scene, scene));
}

const char *setting_name(const options *run) {
    const hd_view_desc *own = &run->view;
    bool altered = own->quality > 0 || own->simd || own->jobs.threads || own->brush_budget ||
                   own->min_brush_radians > 0;
    return altered ? "as given" : "default";
}

static const char *list_value(const char *flag, const char *known) {
    for (const char *item = optarg;; item += strcspn(item, ",") + 1) {
        if (!holds(known, item, strcspn(item, ","))) refuse(flag, known);
        if (!strchr(item, ',')) return optarg;
    }
}

static uint64_t whole_value(const char *flag, uint64_t least, uint64_t most) {
    char *end, expected[80];
    errno = 0;
    unsigned long long value = strtoull(optarg, &end, 10);
    snprintf(expected, sizeof expected, "a whole number from %llu to %llu",
             (unsigned long long)least, (unsigned long long)most);
    if (errno || end == optarg || *end || *optarg == '-' || value < least || value > most)
        refuse(flag, expected);
    return value;
}

static float real_value(const char *flag, float least, float most) {
    char *end, expected[80];
    float value = strtof(optarg, &end);
    snprintf(expected, sizeof expected, "a number from %g to %g", least, most);
    if (end == optarg || *end || !(value >= least && value <= most)) refuse(flag, expected);
    return value;
}

static hd_simd simd_value(const char *flag) {
    for (hd_simd simd = HD_SIMD_BEST; hd_simd_name(simd); simd++)
        if (!strcmp(optarg, hd_simd_name(simd)) && hd_simd_available(simd)) return simd;
    refuse(flag, "an instruction set that this processor has");
}

static const struct option flags[] = {
    {"sections", required_argument, NULL, 'S'},
    {"scenes", required_argument, NULL, 's'},
    {"methods", required_argument, NULL, 'm'},
    {"rows", required_argument, NULL, 'R'},
    {"defaults", no_argument, NULL, 'D'},
    {"rasteriser", required_argument, NULL, 'r'},
    {"raster-setting", required_argument, NULL, 'w'},
    {"quick", no_argument, NULL, 'Q'},
    {"busy", no_argument, NULL, 'u'},
    {"data", required_argument, NULL, 'd'},
    {"level", required_argument, NULL, 'l'},
    {"level-cameras", required_argument, NULL, 'L'},
    {"seed", required_argument, NULL, 'e'},
    {"trees", required_argument, NULL, 't'},
    {"cameras", required_argument, NULL, 'c'},
    {"passes", required_argument, NULL, 'p'},
    {"quality", required_argument, NULL, 'q'},
    {"simd", required_argument, NULL, 'i'},
    {"threads", required_argument, NULL, 'T'},
    {"brush-budget", required_argument, NULL, 'b'},
    {"min-brush", required_argument, NULL, 'B'},
    {"cache", required_argument, NULL, 'C'},
    {"aim", required_argument, NULL, 'a'},
    {"counts", no_argument, NULL, 'n'},
    {"per-camera", no_argument, NULL, 'P'},
    {"markdown", no_argument, NULL, 'M'},
    {"json", required_argument, NULL, 'j'},
    {"chart", required_argument, NULL, 'g'},
    {"help", no_argument, NULL, 'h'},
    {0},
};

static void add_rasteriser(options *run, const char *flag) {
    if (run->rasteriser_count == MAX_RASTERISERS) refuse(flag, "at most two plug-ins");
    run->rasterisers[run->rasteriser_count++] = optarg;
}

// Reads numbers that are followed by the characters of `ends` in turn, and by the text's end last.
static bool read_numbers(const char *text, const char *ends, double *numbers) {
    const double most = 8192;
    for (size_t i = 0; i <= strlen(ends); i++) {
        char *end;
        numbers[i] = strtod(text, &end);
        if (end == text || *end != ends[i] || !(numbers[i] >= 0 && numbers[i] <= most))
            return false;
        text = end + 1;
    }
    return true;
}

static void add_raster_setting(options *run, const char *flag) {
    if (!run->rasteriser_count) refuse(flag, "a --rasteriser before it");
    if (run->raster_choice_count == MAX_RASTER_SETTINGS) refuse(flag, "at most 128 settings");
    raster_choice *choice = &run->raster_choices[run->raster_choice_count++];
    choice->rasteriser = run->rasteriser_count - 1;
    const char *colon = strchr(optarg, ':');
    if (colon && !holds(SCENES, optarg, (size_t)(colon - optarg)))
        refuse(flag, "one of " SCENES " before the colon");
    if (colon) memcpy(choice->scene, optarg, (size_t)(colon - optarg));
    const char *numbers = colon ? colon + 1 : optarg;
    double given[6];
    bool for_levels = read_numbers(numbers, "x,,,,", given);
    if (for_levels && (given[5] < 1 || given[5] > MAX_CLUSTER_TRIANGLES))
        refuse(flag, "a CLUSTER from 1 to 256");
    if ((!for_levels && !read_numbers(numbers, "x,,,", given)) || given[0] < 32 || given[1] < 8 ||
        fmod(given[0], 32) != 0 || fmod(given[1], 8) != 0)
        refuse(flag, "[SCENE:]WxH,TERRAIN,OCCLUDER,ACCEPT, with W a multiple of 32 and H of 8");
    choice->setting = (raster_setting){(uint32_t)given[0],
                                       (uint32_t)given[1],
                                       (float)(given[2] / 1000),
                                       (float)(given[3] / 1000),
                                       (float)(given[4] / 100),
                                       (float)given[2],
                                       for_levels ? (uint32_t)given[5] : 0};
}

static void choose_defaults(options *run) {
    if (!run->sections) run->sections = "game,frames";
    if (!run->methods) run->methods = "hulldown";
    if (!run->rows) run->rows = "frame";
}

static void take(options *run, int code, const char *flag) {
    // clang-format off
    switch (code) {
    case 'S': run->sections = list_value(flag, SECTIONS); break;
    case 's': run->scenes = list_value(flag, SCENES); break;
    case 'm': run->methods = list_value(flag, METHODS); break;
    case 'R': run->rows = list_value(flag, ROWS); break;
    case 'D': choose_defaults(run); break;
    case 'r': add_rasteriser(run, flag); break;
    case 'w': add_raster_setting(run, flag); break;
    case 'Q': run->quick = true; break;
    case 'u': run->busy = true; break;
    case 'd': run->data = optarg; break;
    case 'l': run->level = optarg; break;
    case 'L': run->level_cameras = optarg; break;
    case 'e': run->seed = whole_value(flag, 0, UINT64_MAX); break;
    case 't': run->trees = (uint32_t)whole_value(flag, 100, 10000000); break;
    case 'c': run->cameras = (uint32_t)whole_value(flag, 1, 10000); break;
    case 'p': run->passes = (uint32_t)whole_value(flag, 1, 1000); break;
    case 'q': run->view.quality = real_value(flag, 1, 10); break;
    case 'i': run->view.simd = simd_value(flag); break;
    case 'T': run->view.jobs.threads = (uint32_t)whole_value(flag, 1, 256); break;
    case 'b': run->view.brush_budget = (uint32_t)whole_value(flag, 1, UINT32_MAX); break;
    case 'B': run->view.min_brush_radians = real_value(flag, 0, 3); break;
    case 'C': run->cache = optarg; break;
    case 'a': run->aimed_rays = (uint32_t)whole_value(flag, 0, 1000); break;
    case 'n': run->counts = true; break;
    case 'P': run->per_camera = true; break;
    case 'M': run->markdown = true; break;
    case 'j': run->json = optarg; break;
    case 'g': run->chart = optarg; break;
    case 'h': fputs(usage, stdout); exit(0);
    default: fputs("Try hulldown-bench --help.\n", stderr); exit(2);
    }
    // clang-format on
}

options options_parse(int argc, char **argv) {
    options run = {.data = getenv("HULLDOWN_DATA"), .seed = 1};
    for (int code, index = 0; (code = getopt_long(argc, argv, "", flags, &index)) != -1;)
        take(&run, code, flags[index].name);
    if (optind < argc) {
        fprintf(stderr, "hulldown-bench: \"%s\" is not an option; try --help\n", argv[optind]);
        exit(2);
    }
    if (run.level_cameras && !run.level) {
        fputs("hulldown-bench: --level-cameras needs a --level\n", stderr);
        exit(2);
    }
    if (run.level) run.sections = "levels";
    if (run.data && !*run.data) run.data = NULL;
    if (!run.trees) run.trees = run.quick ? 10000 : 1000000;
    run.game_cameras = run.cameras ? run.cameras : run.quick ? 6 : 24;
    if (!run.cameras) run.cameras = run.quick ? 3 : 32;
    if (!run.passes) run.passes = run.quick ? 1 : 5;
    return run;
}

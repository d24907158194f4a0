// Reads the command line.
#include "output.h"

#include <hulldown/solid_brushes.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define MAX_REPEAT 1000000
#define MAX_THREADS 1024
#define MAX_METRES 1e6

typedef enum flag_kind {
    SWITCH,
    TEXT,
    COUNT,
    METRES,
    SIMD,
    CAMERA,
} flag_kind;

typedef struct flag {
    const char *name;
    unsigned taken_with; // A TAKES bit. Zero for every subcommand.
    flag_kind kind;
    size_t offset;
    uint32_t least, greatest; // For a count.
} flag;

static const flag flags[] = {
    {"--help", 0, SWITCH, offsetof(options, help), 0, 0},
    {"-h", 0, SWITCH, offsetof(options, help), 0, 0},
    {"--cameras", TAKES_CAMERAS, TEXT, offsetof(options, cameras), 0, 0},
    {"--camera", TAKES_CAMERAS, CAMERA, 0, 0, 0},
    {"--json", TAKES_JSON, SWITCH, offsetof(options, json), 0, 0},
    {"--ids", TAKES_IDS, SWITCH, offsetof(options, ids), 0, 0},
    {"--queries", TAKES_IDS, TEXT, offsetof(options, queries), 0, 0},
    {"--eye-radius", TAKES_IDS, METRES, offsetof(options, eye_radius), 0, 0},
    {"--map-frame", TAKES_IDS, COUNT, offsetof(options, map_frame), 0, UINT32_MAX},
    {"--map", TAKES_VIEW, TEXT, offsetof(options, map), 0, 0},
    {"--repeat", TAKES_VIEW, COUNT, offsetof(options, repeat), 1, MAX_REPEAT},
    {"--quality", TAKES_VIEW, COUNT, offsetof(options, quality), 1, 10},
    {"--simd", TAKES_VIEW, SIMD, offsetof(options, simd), 0, 0},
    {"--threads", TAKES_THREADS, COUNT, offsetof(options, threads), 0, MAX_THREADS},
    {"-o", TAKES_OUTPUT, TEXT, offsetof(options, output), 0, 0},
    {"--output", TAKES_OUTPUT, TEXT, offsetof(options, output), 0, 0},
    {"--models", TAKES_MODELS, SWITCH, offsetof(options, models), 0, 0},
    {"--max", TAKES_MAX, COUNT, offsetof(options, max_brushes), 1, HD_MAX_MESH_BRUSHES},
};

// Whether `argument` is the flag `name`, alone or with "=" and a value.
static bool is_flag(const char *argument, const char *name) {
    size_t length = strlen(name);
    return strncmp(argument, name, length) == 0 && (!argument[length] || argument[length] == '=');
}

static outcome parse_simd(const char *name, hd_simd *simd) {
    if (strcasecmp(name, "sse") == 0) name = "sse2";
    char available[96] = "";
    bool known = false;
    for (hd_simd each = HD_SIMD_BEST; hd_simd_name(each); each++) {
        if (strcasecmp(name, hd_simd_name(each)) == 0) *simd = each, known = true;
        size_t used = strlen(available);
        if (hd_simd_available(each))
            snprintf(available + used, sizeof available - used, "%s%s", used ? ", " : "",
                     hd_simd_name(each));
    }
    if (known && hd_simd_available(*simd)) return SUCCEEDED;
    return REFUSE(known ? BAD_INPUT : BAD_USAGE, "--simd is \"%s\"; this processor has %s", name,
                  available);
}

static outcome parse_metres(const flag *option, const char *value, float *metres) {
    char *end;
    double number = strtod(value, &end);
    if (*end || !(number >= 0 && number <= MAX_METRES))
        return REFUSE(BAD_USAGE, "%s is \"%s\"; expected metres from 0 to %.0f", option->name,
                      value, MAX_METRES);
    *metres = (float)number;
    if ((double)*metres < number)
        *metres = nextafterf(*metres, INFINITY); // Never less than was asked.
    return SUCCEEDED;
}

static outcome parse_value(const flag *option, const char *value, void *field) {
    if (option->kind == SIMD) return parse_simd(value, field);
    if (option->kind == METRES) return parse_metres(option, value, field);
    if (option->kind == TEXT) {
        if (*(const char **)field) return REFUSE(BAD_USAGE, "%s is given twice", option->name);
        *(const char **)field = value;
        return SUCCEEDED;
    }
    char *end;
    unsigned long long count = strtoull(value, &end, 10);
    if (*value < '0' || *value > '9' || *end || count < option->least || count > option->greatest)
        return REFUSE(BAD_USAGE, "%s is \"%s\"; expected a whole number from %u to %u",
                      option->name, value, option->least, option->greatest);
    *(uint32_t *)field = (uint32_t)count;
    return SUCCEEDED;
}

static outcome parse_flag(const flag *option, int argc, char **argv, int *index, options *given) {
    const char *value = strchr(argv[(*index)++], '=');
    void *field = (char *)given + option->offset;
    if (option->kind == SWITCH) {
        *(bool *)field = true;
        return value ? REFUSE(BAD_USAGE, "%s takes no value", option->name) : SUCCEEDED;
    }
    if (value)
        value++;
    else if (*index < argc && strncmp(argv[*index], "--", 2) != 0)
        value = argv[(*index)++];
    if (!value || !*value) return REFUSE(BAD_USAGE, "%s needs a value", option->name);
    if (option->kind != CAMERA) return parse_value(option, value, field);
    if (given->typed_camera_count == MAX_TYPED_CAMERAS)
        return REFUSE(BAD_USAGE, "--camera is given more than %d times; use --cameras FILE",
                      MAX_TYPED_CAMERAS);
    given->typed_cameras[given->typed_camera_count++] = value;
    return SUCCEEDED;
}

static outcome parse_argument(int argc, char **argv, int *index, unsigned takes, options *given) {
    const char *argument = argv[*index];
    for (const flag *option = flags; option < flags + sizeof flags / sizeof *flags; option++)
        if ((option->taken_with & takes) == option->taken_with && is_flag(argument, option->name))
            return parse_flag(option, argc, argv, index, given);
    if (takes & TAKES_INPUTS) {
        given->plant_given |= is_flag(argument, "--plant");
        given->seed_given |= is_flag(argument, "--seed");
        hd_status status = hd_scene_parse_flag(&given->inputs, argc, argv, index);
        if (status == HD_OK) return SUCCEEDED;
        if (status != HD_ERROR_NOT_FOUND) return REFUSE(BAD_USAGE, "%s", given->error.message);
    }
    if (*argument == '-') return REFUSE(BAD_USAGE, "unknown flag %s", argument);
    if (!(takes & TAKES_FILES) || given->file_count == MAX_FILES)
        return REFUSE(BAD_USAGE, "unexpected argument \"%s\"", argument);
    given->files[given->file_count++] = argv[(*index)++];
    return SUCCEEDED;
}

outcome parse_options(int argc, char **argv, unsigned takes, options *given) {
    *given = (options){.inputs = {.no_mesh_brushes = true,
                                  .warn = show_warning,
                                  .progress = show_progress,
                                  .reading = isatty(STDERR_FILENO) ? show_reading : NULL,
                                  .context = "fitting brushes",
                                  .error = &given->error}};
    for (int index = 0; index < argc && !given->help;)
        CHECK(parse_argument(argc, argv, &index, takes, given));
    if (given->cameras && given->typed_camera_count > 0)
        return REFUSE(BAD_USAGE, "give --camera or --cameras, not both");
    given->inputs.threads = given->threads;
    return SUCCEEDED;
}

bool has_inputs(const hd_scene_desc *inputs) {
    return inputs->terrain || inputs->generate.side || inputs->trees || inputs->boxes ||
           inputs->brushes || inputs->buildings || inputs->meshes || inputs->world || inputs->plant;
}

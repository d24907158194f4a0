#include "app/options.h"

#include "app/freeze.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_FRAMES = 1000000,
    MAX_SIDE = 8192,
    MAX_SAMPLES = 32,
    GENERATED_SIDE = 513
};

static const char usage[] =
    "usage: hulldown-viewer [INPUTS] [OPTIONS]\n"
    "\n"
    "Walk and fly through a scene that Hulldown culls. With no inputs, it is a generated valley.\n"
    "\n"
    "Instead of the window:\n"
    "  --check FRAMES           draw views with and without culling, and compare their pixels\n"
    "  --bench FRAMES           time frames at eye height, with frustum only and with occlusion\n"
    "  --screenshot FILE.png    draw one view into a file\n"
    "\n"
    "Options:\n"
    "  --camera POSE            the eye, as X,Y,Z,HEADING,PITCH[,ROLL[,FOV]]\n"
    "  --cameras FILE           a table of eyes, for the start and for a check's first views\n"
    "  --freeze POSE            cull from there, and show the result from --camera\n"
    "  --culling MODE           none, frustum or occlusion (occlusion)\n"
    "  --overlays LIST          of beams, horizon, surfaces, spheres, tiles and frustum, or none\n"
    "  --size WIDTHxHEIGHT      in pixels (1280x720)\n"
    "  --samples N              for each pixel (4, or 1 on a software driver)\n"
    "  --time SECONDS           where the vehicles and clouds start (0)\n"
    "  --hud                    put the counts and the map in a screenshot\n"
    "  --depth-image            show the culler's depth image in an inset\n"
    "  --differences FOLDER     where a failed check saves its pictures (.)\n"
    "  --brush-scale FACTOR     oversize the occluders, to see a check fail (1)\n"
    "\n";

static _Noreturn void refuse(const char *flag, const char *value, const char *expected) {
    if (value)
        fprintf(stderr, "hulldown-viewer: %s is \"%s\"; expected %s\n", flag, value, expected);
    else if (expected)
        fprintf(stderr, "hulldown-viewer: %s needs %s\n", flag, expected);
    else
        fprintf(stderr, "hulldown-viewer: %s\n", flag);
    fputs("See hulldown-viewer --help.\n", stderr);
    exit(2);
}

// Reads up to `most` finite numbers. Returns how many, or 0 if anything else is there.
static int read_numbers(const char *text, char separator, double *numbers, int most) {
    for (int count = 0; text && count < most; count++) {
        // strtod would take "0x10" for one number.
        if (separator == 'x' && text[0] == '0') return 0;
        char *end;
        numbers[count] = strtod(text, &end);
        if (end == text || !isfinite(numbers[count])) return 0;
        if (*end == '\0') return count + 1;
        if (*end != separator) return 0;
        text = end + 1;
    }
    return 0;
}

static bool is_count(double number, double most) {
    return number >= 1 && number <= most && number == floor(number);
}

static uint32_t read_count(const char *flag, const char *value, uint32_t most) {
    char expected[64];
    snprintf(expected, sizeof expected, "a whole number from 1 to %u", most);
    double number;
    if (!read_numbers(value, ',', &number, 1) || !is_count(number, most))
        refuse(flag, value, expected);
    return (uint32_t)number;
}

static double read_number(const char *flag, const char *value, double low, double high) {
    char expected[64];
    snprintf(expected, sizeof expected, "a number from %g to %g", low, high);
    double number;
    if (!read_numbers(value, ',', &number, 1) || number < low || number > high)
        refuse(flag, value, expected);
    return number;
}

static given_pose read_pose(const char *flag, const char *value) {
    double n[7] = {0};
    if (read_numbers(value, ',', n, 7) < 5) refuse(flag, value, "X,Y,Z,HEADING,PITCH[,ROLL[,FOV]]");
    hd_pose pose = {
        .position = {n[0], n[1], n[2]}, .heading = n[3], .pitch = n[4], .roll = n[5], .fov = n[6]};
    hd_camera camera;
    hd_error error;
    if (hd_camera_from_pose(&pose, &camera, &error) != HD_OK) refuse(error.message, NULL, NULL);
    return (given_pose){true, pose};
}

static void read_size(options *into, const char *flag, const char *value) {
    double size[2];
    if (read_numbers(value, 'x', size, 2) != 2 || !is_count(size[0], MAX_SIDE) ||
        !is_count(size[1], MAX_SIDE))
        refuse(flag, value, "a size such as 1280x720, up to 8192 each way");
    into->width = (int)size[0];
    into->height = (int)size[1];
}

static culling read_mode(const char *flag, const char *value) {
    for (culling mode = 0; value && mode < CULLING_COUNT; mode++)
        if (strcmp(value, culling_name(mode)) == 0) return mode;
    refuse(flag, value, "none, frustum or occlusion");
}

static uint32_t read_overlays(const char *flag, const char *value) {
    const char *expected = "none, or some of beams,horizon,surfaces,spheres,tiles,frustum";
    if (!value) refuse(flag, value, expected);
    if (strcmp(value, "none") == 0) return 0;
    uint32_t bits = 0;
    for (const char *name = value;; name++) {
        size_t length = strcspn(name, ",");
        int i = 0;
        while (i < OVERLAY_COUNT &&
               (strlen(overlays[i].name) != length || strncmp(name, overlays[i].name, length) != 0))
            i++;
        if (i == OVERLAY_COUNT) refuse(flag, value, expected);
        bits |= overlays[i].bit;
        name += length;
        if (*name == '\0') return bits;
    }
}

static const char *read_path(const char *flag, const char *value) {
    if (!value || !*value) refuse(flag, value, "a path");
    return value;
}

// `value` is null at the end of the line.
static void read_option(options *into, const char *flag, const char *value) {
    if (strcmp(flag, "--check") == 0)
        into->check_frames = read_count(flag, value, MAX_FRAMES);
    else if (strcmp(flag, "--bench") == 0)
        into->bench_frames = read_count(flag, value, MAX_FRAMES);
    else if (strcmp(flag, "--screenshot") == 0)
        into->screenshot = read_path(flag, value);
    else if (strcmp(flag, "--differences") == 0)
        into->differences = read_path(flag, value);
    else if (strcmp(flag, "--camera") == 0)
        into->camera = read_pose(flag, value);
    else if (strcmp(flag, "--cameras") == 0)
        into->cameras = read_path(flag, value);
    else if (strcmp(flag, "--freeze") == 0)
        into->frozen = read_pose(flag, value);
    else if (strcmp(flag, "--culling") == 0)
        into->mode = read_mode(flag, value);
    else if (strcmp(flag, "--overlays") == 0)
        into->overlays = read_overlays(flag, value);
    else if (strcmp(flag, "--size") == 0)
        read_size(into, flag, value);
    else if (strcmp(flag, "--samples") == 0)
        into->samples = (int)read_count(flag, value, MAX_SAMPLES);
    else if (strcmp(flag, "--time") == 0)
        into->seconds = read_number(flag, value, 0, 86400);
    else if (strcmp(flag, "--brush-scale") == 0)
        into->brush_scale = read_number(flag, value, 1, 100);
    else
        refuse("an argument", flag, "one of the flags");
}

bool has_inputs(const options *options) {
    const hd_scene_desc *in = &options->inputs;
    return in->terrain || in->generate.side || in->trees || in->boxes || in->brushes ||
           in->buildings || in->meshes || in->world;
}

static void check_together(options *all) {
    hd_scene_desc *inputs = &all->inputs;
    if ((all->check_frames > 0) + (all->bench_frames > 0) + (all->screenshot != NULL) > 1)
        refuse("give only one of --check, --bench and --screenshot", NULL, NULL);
    if (inputs->plant && !inputs->terrain && !inputs->generate.side && !inputs->world)
        inputs->generate.side = GENERATED_SIDE;
    if (all->cameras && !has_inputs(all))
        refuse("--cameras needs an input, such as --meshes", NULL, NULL);
    if (hd_scene_check_desc(inputs) != HD_OK) refuse(inputs->error->message, NULL, NULL);
}

options parse_options(int argc, char **argv) {
    hd_error error;
    options all = {.inputs.error = &error,
                   .differences = ".",
                   .mode = CULL_OCCLUSION,
                   .overlays = DEFAULT_OVERLAYS,
                   .width = 1280,
                   .height = 720,
                   .brush_scale = 1};
    for (int i = 1; i < argc;) {
        hd_status status = hd_scene_parse_flag(&all.inputs, argc, argv, &i);
        if (status == HD_OK) continue;
        if (status != HD_ERROR_NOT_FOUND) refuse(error.message, NULL, NULL);
        const char *flag = argv[i++];
        if (strcmp(flag, "--help") == 0 || strcmp(flag, "-h") == 0) {
            printf("%s%s", usage, hd_scene_flags_help());
            exit(0);
        }
        if (strcmp(flag, "--hud") == 0)
            all.hud = true;
        else if (strcmp(flag, "--depth-image") == 0)
            all.depths = true;
        else
            read_option(&all, flag, argv[i++]);
    }
    check_together(&all);
    all.inputs.error = NULL;
    return all;
}

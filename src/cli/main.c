// Chooses the subcommand, and prints the help.
#include "output.h"

#include <signal.h>
#include <string.h>

#define VIEW_HELP                                                                                  \
    "  --repeat N               times each camera N times, and gives its best\n"                   \
    "  --threads N              threads for the build and for each frame (all, and one)\n"         \
    "  --simd NAME              scalar, sse2, avx2 or neon (the best that there is)\n"             \
    "  --quality N              from 1, the fastest, to 10, the tightest (5)\n"                    \
    "  --map FILE.png           draws what a camera keeps, from above\n"

typedef struct command {
    const char *name, *arguments, *summary, *help;
    unsigned takes;
    outcome (*run)(options *given);
} command;

static const command commands[] = {
    {"demo", "[--map FILE.png]", "culls a million trees on generated terrain", VIEW_HELP,
     TAKES_INPUTS | TAKES_VIEW | TAKES_THREADS, run_demo},
    {"cull", "INPUTS --cameras FILE", "lists what each camera may see",
     "  --cameras FILE           a table of x, y, z, heading, pitch and, optionally, roll, fov,\n"
     "                           aspect, near, far and ortho_height\n"
     "  --camera X,Y,Z,HEADING,PITCH\n"
     "                           or one camera, as often as needed. Z may be ground+1.7, and\n"
     "                           other columns follow by name, as in fov=40\n"
     "  --json                   prints one line of JSON for each camera\n"
     "  --queries FILE           a table of boxes to ask about after each cull\n"
     "  --eye-radius METRES      lists all that any eye so near each camera may see\n"
     "  --ids                    lists the objects\n" VIEW_HELP
     "  --map-frame N            the camera to draw (0)\n",
     TAKES_INPUTS | TAKES_CAMERAS | TAKES_JSON | TAKES_IDS | TAKES_VIEW | TAKES_THREADS, run_cull},
    {"bake", "INPUTS -o WORLD.hdw", "builds a world, and saves it for --world",
     "  -o, --output FILE        the file to write\n"
     "  --threads N              threads for the build (all)\n",
     TAKES_INPUTS | TAKES_OUTPUT | TAKES_THREADS, run_bake},
    {"brushes", "MESH --max N -o OUT.obj", "fits convex brushes inside a glTF or OBJ model",
     "  --max N                  the most brushes to make (16)\n"
     "  -o, --output FILE        the OBJ file to write, in the model's own axes and units\n",
     TAKES_FILES | TAKES_MAX | TAKES_OUTPUT, run_brushes},
    {"info", "INPUTS | FILE...", "says what was understood of the inputs",
     "  --cameras FILE           a table of cameras, or --camera as for cull\n"
     "  --models                 lists each model's triangles, and why any do not hide\n"
     "  --json                   prints one line of JSON\n",
     TAKES_INPUTS | TAKES_FILES | TAKES_MODELS | TAKES_CAMERAS | TAKES_JSON | TAKES_THREADS,
     run_info},
};

#define COMMAND_COUNT (sizeof commands / sizeof *commands)

static void print_commands(FILE *stream) {
    fputs("Hulldown tells an outdoor renderer which objects can be seen.\n\nUsage:\n", stream);
    for (const command *each = commands; each < commands + COMMAND_COUNT; each++)
        fprintf(stream, "  hulldown %s %-*s %s\n", each->name, 32 - (int)strlen(each->name),
                each->arguments, each->summary);
    fputs("  hulldown --version\n\n`hulldown COMMAND --help` lists a command's flags.\n", stream);
}

static outcome run_command(const command *chosen, int argc, char **argv) {
    options given;
    outcome result = parse_options(argc, argv, chosen->takes, &given);
    if (result == SUCCEEDED && given.help) {
        printf("Usage: hulldown %s %s\n\nIt %s.\n\n%s", chosen->name, chosen->arguments,
               chosen->summary, chosen->help);
        if (chosen->takes & TAKES_INPUTS) printf("\n%s", hd_scene_flags_help());
    } else if (result == SUCCEEDED) {
        result = chosen->run(&given);
    }
    if (result == BAD_USAGE)
        fprintf(stderr, "Usage: hulldown %s %s\nSee `hulldown %s --help`.\n", chosen->name,
                chosen->arguments, chosen->name);
    return result;
}

static outcome dispatch(int argc, char **argv) {
    if (argc < 2) {
        print_commands(stderr);
        return BAD_USAGE;
    }
    bool help = strcmp(argv[1], "help") == 0 || strcmp(argv[1], "--help") == 0 ||
                strcmp(argv[1], "-h") == 0;
    const char *name = help && argc > 2 ? argv[2] : argv[1];
    for (const command *each = commands; each < commands + COMMAND_COUNT; each++)
        if (strcmp(name, each->name) == 0)
            return help ? run_command(each, 1, (char *[]){"--help"})
                        : run_command(each, argc - 2, argv + 2);
    if (help) {
        print_commands(stdout);
        printf("\n%s", hd_scene_flags_help());
        return SUCCEEDED;
    }
    if (strcmp(name, "--version") == 0) {
        printf("hulldown %s\n", hd_version());
        return SUCCEEDED;
    }
    print_message("there is no command \"%s\"", name);
    print_commands(stderr);
    return BAD_USAGE;
}

int main(int argc, char **argv) {
    // A file that outgrows its quota then fails like any other write, and is cleaned up.
    (void)signal(SIGXFSZ, SIG_IGN);
    outcome result = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout))
        result = REFUSE(BAD_INPUT, "cannot write to standard output");
    return (int)result;
}

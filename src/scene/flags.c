// The input flags that the command, the viewer and the benchmarks share.
#include "scene/table/header.h"
#include "scene/units.h"

#include <hulldown/solid_brushes.h>

#include <errno.h>
#include <math.h>
#include <string.h>

#define GENERATED_SIDE 513

typedef enum value_kind {
    VALUE_NONE,   // bool
    VALUE_TEXT,   // const char *
    VALUE_COUNT,  // uint32_t
    VALUE_SEED,   // uint64_t
    VALUE_LENGTH, // double, above zero
    VALUE_HEIGHT, // double
    VALUE_CELL,   // double[2], from one number or two
    VALUE_RANGE,  // double[2]
    VALUE_SIZE,   // uint32_t[2]
    VALUE_MARK,   // char
    VALUE_UNIT,   // double, the metres in a named unit
} value_kind;

typedef struct input_flag {
    const char *name;
    value_kind kind;
    size_t offset;
    const char *expected;
    const char *choices[2]; // For text that must be one of these.
} input_flag;

#define FIELD(name) offsetof(hd_scene_desc, name)

static const input_flag flags[] = {
    {"--terrain", VALUE_TEXT, FIELD(terrain), "a file", {0}},
    {"--trees", VALUE_TEXT, FIELD(trees), "a file", {0}},
    {"--boxes", VALUE_TEXT, FIELD(boxes), "a file", {0}},
    {"--brushes", VALUE_TEXT, FIELD(brushes), "a file", {0}},
    {"--buildings", VALUE_TEXT, FIELD(buildings), "a file", {0}},
    {"--meshes", VALUE_TEXT, FIELD(meshes), "a file", {0}},
    {"--world", VALUE_TEXT, FIELD(world), "a file", {0}},
    {"--generate", VALUE_COUNT, FIELD(generate.side), "a number of samples, such as 513", {0}},
    {"--relief", VALUE_LENGTH, FIELD(generate.relief), "metres above zero", {0}},
    {"--plant", VALUE_COUNT, FIELD(plant), "a whole number of trees", {0}},
    {"--seed", VALUE_SEED, FIELD(seed), "a whole number", {0}},
    {"--no-trunks", VALUE_NONE, FIELD(no_trunks), "no value", {0}},
    {"--cell-size", VALUE_CELL, FIELD(raster.cell), "metres, as 30 or 25,30.8", {0}},
    {"--height-range",
     VALUE_RANGE,
     FIELD(raster.height_range),
     "LOW,HIGH in metres, as 0,3000",
     {0}},
    {"--height-scale", VALUE_LENGTH, FIELD(raster.height_scale), "metres above zero", {0}},
    {"--height-offset", VALUE_HEIGHT, FIELD(raster.height_offset), "metres", {0}},
    {"--raw-size", VALUE_SIZE, FIELD(raster.size), "COLUMNS,ROWS, as 1025,513", {0}},
    {"--byte-order", VALUE_TEXT, FIELD(raster.byte_order), "little or big", {"little", "big"}},
    {"--terrain-rgb", VALUE_NONE, FIELD(raster.terrain_rgb), "no value", {0}},
    {"--terrarium", VALUE_NONE, FIELD(raster.terrarium), "no value", {0}},
    {"--height-unit", VALUE_UNIT, FIELD(height_unit), "a unit, such as m or ft", {0}},
    {"--diameter-unit", VALUE_UNIT, FIELD(diameter_unit), "a unit, such as mm, cm or in", {0}},
    {"--skip-incomplete", VALUE_NONE, FIELD(skip_incomplete), "no value", {0}},
    {"--columns", VALUE_TEXT, FIELD(columns), "NAME=COLUMN pairs, as x=gx,y=gy", {0}},
    {"--no-outside-files", VALUE_NONE, FIELD(no_outside_files), "no value", {0}},
    {"--crs", VALUE_TEXT, FIELD(crs), "a code, such as EPSG:32617", {0}},
    {"--encoding", VALUE_TEXT, FIELD(encoding), "a code page, such as CP1251", {0}},
    {"--decimal", VALUE_MARK, FIELD(decimal), "point or comma", {0}},
    {"--mesh-brushes", VALUE_COUNT, FIELD(mesh_brushes), "a whole number", {0}},
    {"--mesh-up", VALUE_TEXT, FIELD(mesh_up), "y or z", {"y", "z"}},
};

const char *hd_scene_flags_help(void) {
    return "Inputs:\n"
           "  --terrain FILE           heights: GeoTIFF, ESRI ASCII, .hgt, PNG, EXR, RAW and more\n"
           "  --generate SIDE          generated terrain instead, SIDE samples square\n"
           "  --relief METRES            from its lowest point to its highest (1400)\n"
           "  --trees FILE             trees or surveyed stems: a table, or a layer of points\n"
           "  --boxes FILE             a table of boxes\n"
           "  --brushes FILE.obj       convex solids that hide things, one for each `o`\n"
           "  --buildings FILE         footprints with heights: GeoJSON, .osm or another vector "
           "file\n"
           "  --meshes FILE            a glTF or OBJ scene, whose opaque triangles hide\n"
           "  --plant COUNT            scatters trees over the terrain\n"
           "  --seed N                 chooses the planted trees and the generated terrain (0)\n"
           "  --no-trunks              trunks hide nothing\n"
           "  --world FILE.hdw         a baked world, in place of all the above\n"
           "\n"
           "Where a file does not say:\n"
           "  --cell-size X[,Y]        metres between the terrain's samples\n"
           "  --height-range LOW,HIGH  the heights of the values 0 and 65535 (255 in 8 bits)\n"
           "  --height-scale METRES    or the height of one unit: 0.3048 for feet\n"
           "  --height-offset METRES     and the height of the value 0\n"
           "  --terrain-rgb            the picture's colours are Mapbox Terrain-RGB\n"
           "  --terrarium              or they are Terrarium\n"
           "  --raw-size COLUMNS,ROWS  of a headerless file that is not square\n"
           "  --byte-order little|big  of a headerless file\n"
           "  --crs EPSG:CODE          the coordinate system of files that name none\n"
           "  --height-unit m|ft       of the heights and sizes of trees and buildings\n"
           "  --diameter-unit cm|in    of a survey's diameters; also mm or m\n"
           "  --skip-incomplete        skips and counts trees with a missing value, such as NA\n"
           "  --columns NAME=COLUMN,...  the tables' own names for columns, as x=gx,y=gy\n"
           "  --decimal point|comma    the decimal mark of the tables\n"
           "  --encoding NAME          the code page of text that is not Unicode (CP1252)\n"
           "  --mesh-up y|z            the up axis of --meshes (y for glTF, z for OBJ)\n"
           "  --mesh-brushes N         also fits up to N brushes in each model (none)\n"
           "  --no-outside-files       refuses a model that names a file outside its folder\n";
}

static bool parse_whole(const char *text, uint64_t *value) {
    if (*text < '0' || *text > '9') return false;
    char *end;
    errno = 0;
    *value = strtoull(text, &end, 10);
    return *end == 0 && errno == 0;
}

// Reads "A" or "A,B", and returns how many finite numbers there were. Zero for anything else.
static int parse_pair(const char *text, double pair[2]) {
    char *end;
    pair[0] = pair[1] = strtod(text, &end);
    if (end == text || !isfinite(pair[0])) return 0;
    if (*end == 0) return 1;
    if (!strchr(",x:", *end)) return 0;
    text = end + 1;
    pair[1] = strtod(text, &end);
    return end != text && *end == 0 && isfinite(pair[1]) ? 2 : 0;
}

static bool is_side(double value) {
    return value >= 2 && value <= UINT32_MAX && value == floor(value);
}

static bool parse_value(const input_flag *option, const char *text, void *field) {
    uint64_t whole = 0;
    double pair[2];
    int numbers = parse_pair(text, pair);
    switch (option->kind) {
    case VALUE_TEXT:
        *(const char **)field = text;
        if (!option->choices[0]) return *text != 0;
        return strcmp(text, option->choices[0]) == 0 || strcmp(text, option->choices[1]) == 0;
    case VALUE_COUNT:
        if (!parse_whole(text, &whole)) return false;
        // Past this it is past every limit, and the limit's own message says more.
        *(uint32_t *)field = whole < UINT32_MAX ? (uint32_t)whole : UINT32_MAX;
        return true;
    case VALUE_SEED:
        return parse_whole(text, field);
    case VALUE_LENGTH:
    case VALUE_HEIGHT:
        *(double *)field = pair[0];
        return numbers == 1 && (pair[0] > 0 || option->kind == VALUE_HEIGHT);
    case VALUE_CELL:
        memcpy(field, pair, sizeof pair);
        return numbers > 0 && pair[0] > 0 && pair[1] > 0;
    case VALUE_RANGE:
        memcpy(field, pair, sizeof pair);
        return numbers == 2 && pair[0] < pair[1];
    case VALUE_SIZE:
        if (numbers == 0 || !is_side(pair[0]) || !is_side(pair[1])) return false;
        for (int i = 0; i < 2; i++) ((uint32_t *)field)[i] = (uint32_t)pair[i];
        return true;
    case VALUE_MARK:
        *(char *)field = strcmp(text, "comma") == 0 ? ',' : '.';
        return strcmp(text, "comma") == 0 || strcmp(text, "point") == 0;
    case VALUE_UNIT:
        *(double *)field = hd_metres_per_unit(hd_string_view(text));
        return *(double *)field > 0;
    default:
        return false;
    }
}

static const input_flag *find_flag(const char *argument, size_t length) {
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (strlen(flags[i].name) == length && memcmp(flags[i].name, argument, length) == 0)
            return &flags[i];
    return NULL;
}

hd_status hd_scene_parse_flag(hd_scene_desc *desc, int argc, char *const *argv, int *index) {
    const char *argument = argv[*index];
    size_t length = strcspn(argument, "=");
    const input_flag *option = find_flag(argument, length);
    if (!option) return HD_ERROR_NOT_FOUND;

    void *field = (char *)desc + option->offset;
    const char *value = argument[length] ? argument + length + 1 : NULL;
    int next = *index + 1;
    if (option->kind == VALUE_NONE && !value) {
        *(bool *)field = true;
        *index = next;
        return HD_OK;
    }
    if (!value && next < argc && strncmp(argv[next], "--", 2) != 0) value = argv[next++];
    if (!value)
        return FAIL(desc->error, HD_ERROR_ARGUMENT, "%s needs %s", option->name, option->expected);
    // A second file would silently replace the first.
    if (option->kind == VALUE_TEXT && *(const char **)field)
        return FAIL(desc->error, HD_ERROR_ARGUMENT, "%s is given twice", option->name);
    if (!parse_value(option, value, field))
        return FAIL(desc->error, HD_ERROR_ARGUMENT, "%s is \"%s\"; expected %s", option->name,
                    value, option->expected);
    if (field == &desc->mesh_brushes) desc->no_mesh_brushes = desc->mesh_brushes == 0;
    *index = next;
    return HD_OK;
}

hd_status hd_scene_check_desc(const hd_scene_desc *desc) {
    hd_error *error = desc->error;
    uint32_t side = desc->generate.side;
    if (desc->world && (desc->terrain || side || desc->trees || desc->boxes || desc->brushes ||
                        desc->buildings || desc->meshes || desc->plant))
        return FAIL(error, HD_ERROR_ARGUMENT,
                    "--world holds the whole scene; give it alone, or bake it again with the rest");
    if (desc->terrain && side)
        return FAIL(error, HD_ERROR_ARGUMENT, "give --terrain or --generate, not both");
    if (desc->plant && !desc->terrain && !side)
        return FAIL(error, HD_ERROR_ARGUMENT,
                    "--plant needs ground: give --terrain FILE or --generate %d", GENERATED_SIDE);
    if (desc->raster.height_scale != 0 &&
        desc->raster.height_range[0] != desc->raster.height_range[1])
        return FAIL(error, HD_ERROR_ARGUMENT, "give --height-range or --height-scale, not both");
    if (desc->raster.height_offset != 0 && desc->raster.height_scale == 0)
        return FAIL(error, HD_ERROR_ARGUMENT, "--height-offset needs --height-scale");
    if (desc->raster.terrain_rgb && desc->raster.terrarium)
        return FAIL(error, HD_ERROR_ARGUMENT, "give --terrain-rgb or --terrarium, not both");
    if (!(desc->height_unit >= 0 && desc->diameter_unit >= 0 &&
          isfinite(desc->height_unit + desc->diameter_unit)))
        return FAIL(error, HD_ERROR_ARGUMENT,
                    "height_unit and diameter_unit must be metres, or zero");
    if (!hd_renames_are_valid(desc->columns))
        return FAIL(error, HD_ERROR_ARGUMENT,
                    "--columns is \"%s\"; expected NAME=COLUMN pairs, as x=gx,y=gy", desc->columns);
    if (desc->mesh_brushes > HD_MAX_MESH_BRUSHES)
        return FAIL(error, HD_ERROR_LIMIT, "--mesh-brushes is past the limit of %d",
                    HD_MAX_MESH_BRUSHES);
    if (side == 1 || side > HD_SCENE_MAX_GENERATED_SIDE)
        return FAIL(error, HD_ERROR_LIMIT, "--generate takes from 2 to %d samples a side",
                    HD_SCENE_MAX_GENERATED_SIDE);
    if (desc->plant > HD_SCENE_MAX_OBJECTS)
        return FAIL(error, HD_ERROR_LIMIT, "--plant is past the limit of %u objects",
                    HD_SCENE_MAX_OBJECTS);
    return HD_OK;
}

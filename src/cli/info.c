// `hulldown info`: says what was understood of the inputs, for people or as JSON.
#include "models.h"
#include "output.h"
#include "pipeline.h"

#include <math.h>

// Prints facts under headings. In JSON the headings are objects, and spaces in names underscores.
typedef struct report {
    bool json;
    int headings, facts; // So far: in all, and under this heading.
} report;

static void print_key(const char *name) {
    putchar('"');
    for (; *name; name++) putchar(*name == ' ' ? '_' : *name);
    fputs("\": ", stdout);
}

static void heading(report *out, const char *name) {
    if (out->json) {
        fputs(out->headings ? "}, " : "{", stdout);
        print_key(name);
        putchar('{');
    } else {
        printf("%s%s", out->headings ? "\n" : "", name);
    }
    out->headings++;
    out->facts = 0;
}

static void fact(report *out, const char *name) {
    if (out->json) {
        if (out->facts++) fputs(", ", stdout);
        print_key(name);
    } else {
        printf("\n  %-18s ", name);
    }
}

static void text_fact(report *out, const char *name, const char *text) {
    if (!text) return;
    fact(out, name);
    if (out->json)
        print_quoted(text);
    else
        for (; *text; text++) putchar((unsigned char)*text < ' ' ? ' ' : *text);
}

static void count_fact(report *out, const char *name, uint64_t count) {
    fact(out, name);
    printf("%llu", (unsigned long long)count);
}

// Two numbers, with a word between them and a unit after them.
static void pair_fact(report *out, const char *name, double first, const char *word, double second,
                      const char *unit) {
    fact(out, name);
    if (out->json)
        printf("[%.15g, %.15g]", first, second);
    else
        printf("%.12g %s %.12g %s", round(first * 1000) / 1000, word, round(second * 1000) / 1000,
               unit);
}

static const hd_box empty_box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

static void widen(hd_box *box, const double low[3], const double high[3]) {
    for (int axis = 0; axis < 3; axis++) {
        box->min[axis] = fmin(box->min[axis], low[axis]);
        box->max[axis] = fmax(box->max[axis], high[axis]);
    }
}

static void extent_facts(report *out, const hd_box *box) {
    static const char *const names[] = {"x", "y", "z"};
    for (int axis = 0; axis < 3; axis++)
        if (box->min[axis] <= box->max[axis])
            pair_fact(out, names[axis], box->min[axis], "to", box->max[axis], "m");
}

static void describe_terrain(report *out, const options *given, const hd_scene *scene) {
    const hd_terrain *terrain = &scene->terrain;
    size_t columns = terrain->columns, missing = 0, holes = 0;
    hd_box box = {{terrain->origin[0], terrain->origin[1], INFINITY},
                  {terrain->origin[0] + (terrain->columns - 1) * terrain->cell[0],
                   terrain->origin[1] + (terrain->rows - 1) * terrain->cell[1], -INFINITY}};
    for (size_t row = 0; row < terrain->rows; row++) {
        for (size_t i = 0; i < columns; i++) {
            const float *at = terrain->heights + row * columns + i;
            missing += isnan(*at) != 0;
            box.min[2] = fmin(box.min[2], terrain->origin[2] + *at);
            box.max[2] = fmax(box.max[2], terrain->origin[2] + *at);
            if (i + 1 < columns && row + 1 < terrain->rows)
                holes += isnan(at[0] + at[1] + at[columns] + at[columns + 1]) != 0;
        }
    }
    heading(out, "terrain");
    text_fact(out, "file", given->inputs.terrain);
    text_fact(out, "format", scene->notes.format);
    text_fact(out, "units of x and y",
              scene->notes.level_unit ? scene->notes.level_unit : "taken as metres");
    text_fact(out, "units of height", scene->notes.height_unit);
    pair_fact(out, "samples", terrain->columns, "x", terrain->rows, "(columns x rows)");
    pair_fact(out, "cell", terrain->cell[0], "x", terrain->cell[1], "m");
    extent_facts(out, &box);
    count_fact(out, "missing samples", missing);
    count_fact(out, "holes", holes);
}

static void describe_objects(report *out, const char *name, const char *file, const hd_scene *scene,
                             uint32_t first, uint32_t count) {
    hd_box box = empty_box;
    double shortest = INFINITY, tallest = 0;
    for (uint32_t i = first; i < first + count; i++) {
        hd_box bounds = hd_scene_object_bounds(scene, i);
        widen(&box, bounds.min, bounds.max);
        shortest = fmin(shortest, bounds.max[2] - bounds.min[2]);
        tallest = fmax(tallest, bounds.max[2] - bounds.min[2]);
    }
    heading(out, name);
    text_fact(out, "file", file);
    count_fact(out, "count", count);
    if (count == 0) return;
    const char *id = hd_scene_object_id(scene, first);
    if (id)
        text_fact(out, "first id", id);
    else
        count_fact(out, "first id", first);
    extent_facts(out, &box);
    pair_fact(out, "height", shortest, "to", tallest, "m");
}

static void describe_trees(report *out, const options *given, const hd_scene *scene) {
    describe_objects(out, "trees", given->inputs.trees, scene, 0, scene->tree_count);
    uint32_t trunks = 0;
    for (uint32_t i = 0; scene->trunks && i < scene->tree_count; i++)
        trunks += scene->trunks[i].radius > 0;
    if (given->inputs.plant) count_fact(out, "planted", given->inputs.plant);
    count_fact(out, "trunks", trunks);
}

static void describe_models(report *out, const hd_scene *scene, uint32_t first, uint32_t end) {
    uint64_t triangles = 0, brushes = 0;
    for (uint32_t i = first; i < end; i++) {
        triangles += scene->meshes[i].triangle_count;
        brushes += scene->models[i].brush_count;
    }
    if (first >= scene->building_count) {
        count_fact(out, "models", end - first);
        count_fact(out, "triangles", triangles);
        count_fact(out, "opaque triangles", count_hiding_triangles(scene));
    }
    count_fact(out, "brushes", brushes);
}

static void describe_brushes(report *out, const options *given, const hd_scene *scene) {
    hd_box box = empty_box;
    for (const hd_brush *brush = scene->brushes;
         brush && brush < scene->brushes + scene->brush_count; brush++)
        for (size_t i = 0; i < brush->point_count; i++)
            widen(&box, brush->points + 3 * i, brush->points + 3 * i);
    heading(out, "brushes");
    text_fact(out, "file", given->inputs.brushes);
    count_fact(out, "count", scene->brush_count);
    extent_facts(out, &box);
}

static void describe_cameras(report *out, const options *given, const pipeline *state) {
    hd_box box = empty_box;
    uint32_t orthographic = 0, buried = 0;
    for (uint32_t i = 0; i < state->cameras.count; i++) {
        const double *eye = state->cameras.poses[i].position;
        widen(&box, eye, eye);
        orthographic += state->cameras.poses[i].ortho_height != 0;
        buried += eye[2] < hd_scene_height(&state->scene, eye[0], eye[1]);
    }
    heading(out, "cameras");
    text_fact(out, "file", given->cameras);
    count_fact(out, "count", state->cameras.count);
    count_fact(out, "orthographic", orthographic);
    if (state->scene.terrain.heights) count_fact(out, "under the ground", buried);
    extent_facts(out, &box);
}

static void describe_world(report *out, const options *given, const hd_world *world) {
    hd_world_info info = hd_world_describe(world);
    heading(out, "world");
    text_fact(out, "file", given->inputs.world);
    count_fact(out, "objects", info.objects);
    count_fact(out, "brushes", info.brushes);
    count_fact(out, "surfaces", info.surfaces);
    count_fact(out, "tiles", info.tiles);
    count_fact(out, "bytes in memory", info.bytes);
    extent_facts(out, &info.bounds);
}

static outcome info(options *given, pipeline *state) {
    CHECK(load_inputs(given, state));
    const hd_scene *scene = &state->scene;
    const hd_scene_desc *inputs = &given->inputs;
    uint32_t placed = scene->tree_count + scene->box_count, buildings = scene->building_count;
    report out = {.json = given->json};
    heading(&out, "scene");
    text_fact(&out, "coordinates", scene->notes.crs ? scene->notes.crs : "no named system");
    text_fact(&out, "units", "metres; x east, y north, z up");
    if (scene->world) describe_world(&out, given, scene->world);
    if (scene->terrain.heights) describe_terrain(&out, given, scene);
    if (inputs->trees || inputs->plant) describe_trees(&out, given, scene);
    if (inputs->boxes)
        describe_objects(&out, "boxes", inputs->boxes, scene, scene->tree_count, scene->box_count);
    if (inputs->buildings) {
        describe_objects(&out, "buildings", inputs->buildings, scene, placed, buildings);
        if (buildings > 0) describe_models(&out, scene, 0, buildings);
    }
    if (inputs->meshes) {
        describe_objects(&out, "meshes", inputs->meshes, scene, placed + buildings,
                         scene->instance_count - buildings);
        describe_models(&out, scene, buildings, scene->model_count);
        if (given->models && out.json) fact(&out, "model list");
        if (given->models) CHECK(list_models(scene, out.json));
    }
    if (inputs->brushes) describe_brushes(&out, given, scene);
    if (given->cameras || given->typed_camera_count > 0) describe_cameras(&out, given, state);
    puts(out.json ? "}}" : "");
    return SUCCEEDED;
}

outcome run_info(options *given) {
    hd_scene_desc *inputs = &given->inputs;
    const char **slots[] = {
        [HD_INPUT_TERRAIN] = &inputs->terrain,     [HD_INPUT_TREES] = &inputs->trees,
        [HD_INPUT_BOXES] = &inputs->boxes,         [HD_INPUT_CAMERAS] = &given->cameras,
        [HD_INPUT_BUILDINGS] = &inputs->buildings, [HD_INPUT_MESHES] = &inputs->meshes,
        [HD_INPUT_WORLD] = &inputs->world};
    for (int i = 0; i < given->file_count; i++) {
        const char **slot = slots[hd_scene_identify(given->files[i])];
        if (*slot)
            return REFUSE(BAD_USAGE,
                          "%s and %s seem to be of one kind; give one, or name each with its flag",
                          *slot, given->files[i]);
        *slot = given->files[i];
    }
    if (!has_inputs(inputs) && !given->cameras && given->typed_camera_count == 0)
        return REFUSE(BAD_USAGE, "info needs a file or an input flag");
    if (given->models && !inputs->meshes)
        return REFUSE(BAD_USAGE, "--models needs a glTF or OBJ file");
    return with_pipeline(given, info);
}

#include "models.h"

#include "output.h"

#include <stdlib.h>

#define OPACITY_COUNT (HD_UNSOUND_FACE + 1)

static const struct {
    const char *key, *words;
} reasons[OPACITY_COUNT] = {
    [HD_SEE_THROUGH] = {"see_through", "see-through"},
    [HD_MOVING] = {"moving", "skinned, morphed or animated"},
    [HD_UNKNOWN_EXTENSION] = {"unknown_extension", "under an extension that is not read"},
    [HD_UNKNOWN_MATERIAL] = {"unknown_material", "of a material that cannot be read"},
    [HD_UNSOUND_FACE] = {"unsound_face", "in faces that cross themselves"}};

typedef struct model_row {
    const hd_scene_mesh *mesh;
    uint32_t instances, brushes, hiding;
    uint32_t by_opacity[OPACITY_COUNT];
} model_row;

static model_row survey(const hd_scene *scene, uint32_t model) {
    model_row row = {.mesh = &scene->meshes[model], .brushes = scene->models[model].brush_count};
    for (uint32_t i = 0; i < row.mesh->triangle_count; i++)
        row.by_opacity[row.mesh->opacities[i]]++;
    row.hiding = row.by_opacity[HD_OPAQUE_FRONT] + row.by_opacity[HD_OPAQUE_BOTH];
    return row;
}

uint64_t count_hiding_triangles(const hd_scene *scene) {
    uint64_t count = 0;
    for (uint32_t i = scene->building_count; i < scene->model_count; i++)
        count += survey(scene, i).hiding;
    return count;
}

static void print_json(const model_row *row) {
    fputs("{\"name\": ", stdout);
    print_quoted(row->mesh->name);
    printf(", \"instances\": %u, \"triangles\": %u, \"hiding\": %u, \"two_sided\": %u, "
           "\"brushes\": %u, \"not_hiding\": {",
           row->instances, row->mesh->triangle_count, row->hiding, row->by_opacity[HD_OPAQUE_BOTH],
           row->brushes);
    for (int i = HD_SEE_THROUGH, printed = 0; i < OPACITY_COUNT; i++)
        if (row->by_opacity[i] > 0)
            printf("%s\"%s\": %u", printed++ ? ", " : "", reasons[i].key, row->by_opacity[i]);
    fputs("}}", stdout);
}

static void print_row(const model_row *row) {
    printf("\n  %9s %10s %10s %10s  ", group_digits(row->instances).text,
           group_digits(row->mesh->triangle_count).text, group_digits(row->hiding).text,
           group_digits(row->by_opacity[HD_OPAQUE_BOTH]).text);
    print_quoted(row->mesh->name);
    for (int i = HD_SEE_THROUGH, printed = 0; i < OPACITY_COUNT; i++)
        if (row->by_opacity[i] > 0)
            printf("%s %s %s", printed++ ? ";" : ":", group_digits(row->by_opacity[i]).text,
                   reasons[i].words);
}

outcome list_models(const hd_scene *scene, bool json) {
    uint32_t *instances = calloc((size_t)scene->model_count + 1, sizeof *instances);
    if (!instances) return REFUSE(BAD_INPUT, "out of memory");
    for (uint32_t i = 0; i < scene->instance_count; i++) instances[scene->instance_models[i]]++;
    fputs(json ? "["
               : "\n\n  instances  triangles     hiding  two-sided  model, and why the rest do not "
                 "hide",
          stdout);
    for (uint32_t i = scene->building_count; i < scene->model_count; i++) {
        model_row row = survey(scene, i);
        row.instances = instances[i];
        if (json && i > scene->building_count) fputs(", ", stdout);
        (json ? print_json : print_row)(&row);
    }
    if (json) putchar(']');
    free(instances);
    return SUCCEEDED;
}

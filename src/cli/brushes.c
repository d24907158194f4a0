// `hulldown brushes`: fits convex brushes inside a model, and writes them as OBJ.
#include "output.h"
#include "pipeline.h"

#include <hulldown/solid_brushes.h>

#include <stdlib.h>

// Writes the corners of one instance's opaque triangles, and returns where the next go.
static double *place_triangles(const hd_scene_mesh *mesh, const hd_transform *transform,
                               double *out) {
    const double(*m)[4] = transform->rows;
    // A mirror turns triangles inside out.
    bool mirrored = m[0][0] * (m[1][1] * m[2][2] - m[1][2] * m[2][1]) -
                        m[0][1] * (m[1][0] * m[2][2] - m[1][2] * m[2][0]) +
                        m[0][2] * (m[1][0] * m[2][1] - m[1][1] * m[2][0]) <
                    0;
    for (size_t i = 0; i < 3 * (size_t)mesh->opaque_count; i++) {
        const double *point =
            mesh->points + 3 * (size_t)mesh->triangles[mirrored ? i + 2 - 2 * (i % 3) : i];
        for (int axis = 0; axis < 3; axis++)
            *out++ =
                m[axis][0] * point[0] + m[axis][1] * point[1] + m[axis][2] * point[2] + m[axis][3];
    }
    return out;
}

// The whole file counts as one model, as a gate is one with its doors.
static outcome fit_brushes(options *given, const hd_scene *scene, hd_brush_set *set) {
    const char *path = given->inputs.meshes;
    uint64_t count = 0;
    for (uint32_t i = 0; i < scene->instance_count; i++)
        count += scene->meshes[scene->instance_models[i]].opaque_count;
    if (count > HD_MAX_MESH_TRIANGLES)
        return REFUSE(BAD_INPUT, "%s: %s triangles are past the limit of %s", path,
                      group_digits(count).text, group_digits(HD_MAX_MESH_TRIANGLES).text);
    if (count == 0) {
        set->why_none = "it has no opaque triangles that keep still, and the others hide nothing";
        return SUCCEEDED;
    }
    double *points = malloc(9 * (size_t)count * sizeof *points), *next = points;
    if (!points) return REFUSE(BAD_INPUT, "out of memory");
    for (uint32_t i = 0; i < scene->instance_count; i++)
        next =
            place_triangles(&scene->meshes[scene->instance_models[i]], &scene->transforms[i], next);
    hd_mesh_brushes_desc wanted = {.mesh = {.points = points,
                                            .point_count = 3 * (uint32_t)count,
                                            .triangle_count = (uint32_t)count},
                                   .max_brushes = given->max_brushes,
                                   .error = &given->error};
    show_progress("fitting brushes", 0, 0);
    hd_status status = hd_brushes_from_mesh(&wanted, set);
    free(points);
    return status == HD_OK ? SUCCEEDED : REFUSE(BAD_INPUT, "%s: %s", path, given->error.message);
}

// Points keep every digit: a brush lies only just inside its model.
static bool write_obj(FILE *file, const void *context) {
    const hd_brush_set *set = context;
    uint32_t first = 1;
    for (uint32_t i = 0; i < set->count; i++) {
        const hd_brush *brush = &set->brushes[i];
        fprintf(file, "o brush_%u\n", i);
        for (const double *point = brush->points; point < brush->points + 3 * brush->point_count;
             point += 3)
            fprintf(file, "v %.17g %.17g %.17g\n", point[0], point[1], point[2]);
        for (const uint32_t *face = brush->triangles;
             face < brush->triangles + 3 * brush->triangle_count; face += 3)
            fprintf(file, "f %u %u %u\n", first + face[0], first + face[1], first + face[2]);
        first += brush->point_count;
    }
    return true;
}

static outcome make_brushes(options *given, pipeline *state) {
    CHECK(load_inputs(given, state));
    hd_brush_set brushes = {0};
    outcome result = fit_brushes(given, &state->scene, &brushes);
    if (result == SUCCEEDED) result = write_file(given->output, write_obj, &brushes);
    if (result == SUCCEEDED && brushes.count == 0)
        print_message("warning: %s: made no brush: %s", given->inputs.meshes, brushes.why_none);
    else if (result == SUCCEEDED)
        print_message("wrote %u brush%s to %s, filling about %.0f%% of the model", brushes.count,
                      brushes.count > 1 ? "es" : "", given->output, 100 * brushes.filled);
    hd_brush_set_release(&brushes);
    return result;
}

outcome run_brushes(options *given) {
    if (given->file_count != 1) return REFUSE(BAD_USAGE, "brushes needs one glTF or OBJ file");
    if (!given->output) return REFUSE(BAD_USAGE, "brushes needs -o OUT.obj");
    given->inputs.meshes = given->files[0];
    given->inputs.mesh_up = "z"; // Which turns nothing, and so keeps the file's own axes.
    CHECK(check_output(given, given->output));
    return with_pipeline(given, make_brushes);
}

// Reads a glTF or OBJ scene as models and their instances.
#include "scene/ground.h"
#include "scene/mesh/formats.h"
#include "scene/readers.h"

static hd_status report_models_off_terrain(const model_file *file, size_t first) {
    const hd_scene_store *store = file->load->store;
    terrain_tally tally = {.path = file->path, .things = "models"};
    for (size_t i = first; i < store->transforms.count; i++) {
        const hd_box *box = &store->models.items[store->instance_models.items[i]].bounds;
        double middle[3], at[3];
        for (int axis = 0; axis < 3; axis++) middle[axis] = (box->min[axis] + box->max[axis]) / 2;
        hd_transform_point(&store->transforms.items[i], middle, at);
        hd_tally_add(&tally, hd_over_terrain(&file->load->scene->terrain, at[0], at[1]), at[0],
                     at[1]);
    }
    return hd_tally_report(file->load, &tally);
}

static hd_status read_file(model_file *file) {
    loader *load = file->load;
    bool gltf = hd_has_extension(file->path, ".gltf") || hd_has_extension(file->path, ".glb");
    if (!gltf && !hd_has_extension(file->path, ".obj"))
        return FAIL(load->error, HD_ERROR_FORMAT, "%s: expected a .gltf, .glb or .obj file",
                    file->path);
    static const hd_transform z_up = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    static const hd_transform y_up = {{{1, 0, 0, 0}, {0, 0, -1, 0}, {0, 1, 0, 0}}};
    const char *up = load->desc->mesh_up;
    file->to_z_up = (up ? *up == 'y' : gltf) ? y_up : z_up;
    file->names_sides = gltf;
    size_t first = load->store->transforms.count;
    hd_status status = gltf ? hd_read_gltf(file) : hd_read_obj(file);
    if (load->outside)
        return FAIL(load->error, HD_ERROR_FILE,
                    "%s: names %s, which is outside its folder, and --no-outside-files is given",
                    file->path, load->outside);
    TRY(status);
    if (!gltf && !up)
        hd_loader_warn(load,
                       "%s: OBJ does not say which axis is up, and z was assumed; models for "
                       "games mostly need --mesh-up y",
                       file->path);
    return report_models_off_terrain(file, first);
}

hd_status hd_read_meshes(loader *load) {
    model_file file = {.load = load, .path = load->desc->meshes};
    hd_status status = read_file(&file);
    free(file.next.points.items);
    for (int i = 0; i < 2; i++) {
        free(file.next.triangles[i].items);
        free(file.next.colours[i].items);
        free(file.next.opacities[i].items);
    }
    return status;
}

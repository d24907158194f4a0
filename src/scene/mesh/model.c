#include "scene/mesh/model.h"

#include "scene/ids.h"
#include "scene/mesh/triangle.h"
#include "scene/readers.h"

#include <limits.h>
#include <math.h>
#include <stb_image.h>
#include <string.h>
#include <sys/stat.h>

#define MAX_TEXTURE_PIXELS (8192.0 * 8192.0)
#define MAX_MODEL_POINTS (1U << 26)

hd_transform hd_compose(const hd_transform *outer, const hd_transform *inner) {
    hd_transform result = {0};
    for (int row = 0; row < 3; row++) {
        result.rows[row][3] = outer->rows[row][3];
        for (int i = 0; i < 4; i++)
            for (int k = 0; k < 3; k++)
                result.rows[row][i] += outer->rows[row][k] * inner->rows[k][i];
    }
    return result;
}

hd_transform hd_translation(const double move[3]) {
    return (hd_transform){{{1, 0, 0, move[0]}, {0, 1, 0, move[1]}, {0, 0, 1, move[2]}}};
}

void hd_transform_point(const hd_transform *transform, const double point[3], double result[3]) {
    for (int axis = 0; axis < 3; axis++) {
        const double *row = transform->rows[axis];
        result[axis] = row[0] * point[0] + row[1] * point[1] + row[2] * point[2] + row[3];
    }
}

hd_status hd_model_add_point(model_file *file, const char *name, const double point[3]) {
    hd_error *error = file->load->error;
    if (file->next.points.count / 3 == MAX_MODEL_POINTS)
        return FAIL(error, HD_ERROR_LIMIT, "%s: \"%.60s\" is past the limit of %u points",
                    file->path, name, MAX_MODEL_POINTS);
    for (int axis = 0; axis < 3; axis++) {
        if (!(fabs(point[axis]) <= HD_MAX_COORDINATE))
            return FAIL(error, HD_ERROR_FORMAT,
                        "%s: \"%.60s\" has a point that is not finite, or is past the limit of 1e9",
                        file->path, name);
        if (!LIST_PUSH(file->next.points, point[axis])) return OUT_OF_MEMORY(error);
    }
    return HD_OK;
}

// The pixel at a texture coordinate that repeats.
static size_t wrap(double coordinate, int size) {
    return (size_t)fmin(fmax((coordinate - floor(coordinate)) * size, 0), size - 1);
}

hd_status hd_model_add_triangle(model_file *file, const uint32_t corners[3],
                                const material *surface, const double uv[2]) {
    const uint8_t *pixel = (const uint8_t *)"\xFF\xFF\xFF";
    const texture *picture = &surface->picture;
    if (picture->pixels && uv)
        pixel = picture->pixels + 4 * (wrap(uv[1], picture->height) * (size_t)picture->width +
                                       wrap(uv[0], picture->width));
    int list = !hides(surface->opacity);
    if (!LIST_PUSH(file->next.opacities[list], (uint8_t)surface->opacity))
        return OUT_OF_MEMORY(file->load->error);
    for (int i = 0; i < 3; i++) {
        double shade = fmin(fmax(surface->colour[i], 0), 1) * pixel[i];
        if (!LIST_PUSH(file->next.triangles[list], corners[i]) ||
            !LIST_PUSH(file->next.colours[list], (uint8_t)lround(shade)))
            return OUT_OF_MEMORY(file->load->error);
    }
    return HD_OK;
}

static hd_box bounds_of(const double_list *points) {
    hd_box bounds = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (size_t i = 0; i < points->count; i++) {
        bounds.min[i % 3] = fmin(bounds.min[i % 3], points->items[i]);
        bounds.max[i % 3] = fmax(bounds.max[i % 3], points->items[i]);
    }
    return bounds;
}

// A room or a sky dome faces inward, so a renderer that drops back faces sees into it. Its volume
// is negative by more than rounding could make that of a sheet.
static bool is_seen_into(const model_builder *model) {
    const byte_list *opacities = &model->opacities[0];
    if (opacities->count == 0 || !memchr(opacities->items, HD_OPAQUE_FRONT, opacities->count))
        return false;
    hd_box box = bounds_of(&model->points);
    hd_vector low = hd_vector_of(box.min), sides = hd_sub(hd_vector_of(box.max), low);
    double middle[3], volume = 0;
    for (int axis = 0; axis < 3; axis++) middle[axis] = (box.min[axis] + box.max[axis]) / 2;
    for (size_t i = 0; i < model->triangles[0].count; i += 3) {
        hd_vector at[3];
        for (size_t k = 0; k < 3; k++)
            at[k] = point_at(model->points.items, model->triangles[0].items[i + k]);
        volume += hd_dot(hd_sub(at[0], hd_vector_of(middle)), triangle_normal(at[0], at[1], at[2]));
    }
    return volume < -1e-9 * pow(hd_length(sides), 3);
}

// Where a model's floats count from along one axis. Points that floats hold exactly stay as they
// are, so that those which two models share still match.
static double surface_origin(const hd_scene_mesh *mesh, const hd_box *bounds, size_t axis) {
    double middle = round((bounds->min[axis] + bounds->max[axis]) / 2);
    for (size_t i = 0; fabs(middle) > RECENTRE_BEYOND && i < mesh->point_count; i++) {
        double value = mesh->points[3 * i + axis];
        if ((double)(float)value != value) return middle;
    }
    return 0;
}

// Gives `model` the first `count` triangles of `mesh` as its surface. False if memory ran out.
static bool add_surface(hd_scene_store *store, const hd_scene_mesh *mesh, uint32_t count,
                        hd_model *model) {
    _Static_assert((int)HD_OPAQUE_FRONT == HD_SIDES_FRONT && (int)HD_OPAQUE_BOTH == HD_SIDES_BOTH,
                   "the opacities of the triangles that hide serve as their sides");
    if (count == 0) return true;
    float *positions = hd_store_allocate(store, mesh->point_count, 3 * sizeof *positions);
    hd_surface_desc *surface = hd_store_allocate(store, 1, sizeof *surface);
    if (!positions || !surface) return false;
    *surface = (hd_surface_desc){.positions = positions,
                                 .vertex_count = mesh->point_count,
                                 .triangle_count = count,
                                 .indices = mesh->triangles,
                                 .triangle_sides = mesh->opacities};
    for (size_t axis = 0; axis < 3; axis++)
        surface->origin[axis] = surface_origin(mesh, &model->bounds, axis);
    for (size_t i = 0; i < 3 * (size_t)mesh->point_count; i++)
        positions[i] = (float)(mesh->points[i] - surface->origin[i % 3]);
    model->surfaces = surface;
    model->surface_count = 1;
    return true;
}

hd_status hd_model_finish(model_file *file, const char *name, uint32_t *model) {
    hd_scene_store *store = file->load->store;
    model_builder *next = &file->next;
    *model = HD_NO_ID;
    if (next->points.count == 0) return HD_OK;
    size_t opaque = next->triangles[0].count, indices = opaque + next->triangles[1].count;
    if (indices > UINT32_MAX)
        return FAIL(file->load->error, HD_ERROR_LIMIT, "%s: \"%.60s\" has too many triangles",
                    file->path, name);
    uint32_t *triangles = hd_store_allocate(store, indices, sizeof *triangles);
    uint8_t *colours = hd_store_allocate(store, indices, 1);
    uint8_t *opacities = hd_store_allocate(store, indices / 3, 1);
    hd_scene_mesh mesh = {
        .name = hd_store_format(store, "%s", name),
        .points = hd_store_copy(store, next->points.items, next->points.count, sizeof(double)),
        .point_count = (uint32_t)(next->points.count / 3),
        .triangles = triangles,
        .triangle_count = (uint32_t)(indices / 3),
        .opaque_count = file->names_sides && is_seen_into(next) ? 0 : (uint32_t)(opaque / 3),
        .colours = colours,
        .opacities = opacities};
    hd_model made = {.bounds = bounds_of(&next->points)};
    if (!triangles || !colours || !opacities || !mesh.name || !mesh.points ||
        !add_surface(store, &mesh, (uint32_t)(opaque / 3), &made) ||
        !LIST_PUSH(store->meshes, mesh) || !LIST_PUSH(store->models, made))
        return OUT_OF_MEMORY(file->load->error);
    for (size_t list = 0; list < 2; list++) {
        size_t count = next->triangles[list].count;
        if (count == 0) continue;
        memcpy(triangles + list * opaque, next->triangles[list].items, count * sizeof *triangles);
        memcpy(colours + list * opaque, next->colours[list].items, count);
        memcpy(opacities + list * opaque / 3, next->opacities[list].items, count / 3);
        next->triangles[list].count = next->colours[list].count = next->opacities[list].count = 0;
    }
    next->points.count = 0;
    *model = (uint32_t)store->models.count - 1;
    return HD_OK;
}

hd_status hd_add_instance(model_file *file, uint32_t model, const hd_transform *transform) {
    loader *load = file->load;
    if (model == HD_NO_ID) return HD_OK;
    hd_transform placed = hd_compose(&file->to_z_up, transform);
    for (int i = 0; i < 12; i++)
        if (!(fabs(placed.rows[i / 4][i % 4]) <= HD_MAX_COORDINATE))
            return FAIL(load->error, HD_ERROR_FORMAT,
                        "%s: \"%.60s\" has a transform that is not finite, or is past the limit "
                        "of 1e9",
                        file->path, load->store->meshes.items[model].name);
    TRY(hd_check_capacity(load, file->path, 1));
    TRY(hd_number_next_object(load));
    if (LIST_PUSH(load->store->transforms, placed) &&
        LIST_PUSH(load->store->instance_models, model))
        return HD_OK;
    return OUT_OF_MEMORY(load->error);
}

// Links are followed, so a link to a file elsewhere is outside too.
static bool is_inside(const model_file *file, size_t folder_length, const char *path) {
    char *folder = folder_length ? strndup(file->path, folder_length) : strdup(".");
    char *base = folder ? realpath(folder, NULL) : NULL, *real = realpath(path, NULL);
    size_t length = base ? strlen(base) : 0;
    bool inside =
        base && real && strncmp(real, base, length) == 0 && (real[length] == '/' || length == 1);
    free(folder), free(base), free(real);
    return inside;
}

static bool may_read(const model_file *file, size_t folder_length, const char *path) {
    loader *load = file->load;
    if (is_inside(file, folder_length, path)) return true;
    if (!load->desc->no_outside_files)
        hd_loader_warn(load,
                       "%s: reads %s, which is outside its folder; --no-outside-files refuses that",
                       file->path, path);
    else if (!load->outside)
        load->outside = hd_store_format(load->store, "%s", path);
    return !load->desc->no_outside_files;
}

char *hd_path_beside(const model_file *file, const char *name) {
    const char *slash = strrchr(file->path, '/');
    size_t base = slash ? (size_t)(slash - file->path) + 1 : 0, folder = *name == '/' ? 0 : base;
    char *path = malloc(folder + strlen(name) + 1);
    if (!path) return NULL;
    char *to = (char *)memcpy(path, file->path, folder) + folder;
    for (; *name; name++) *to++ = *name == '\\' ? '/' : *name; // As Windows tools write it.
    *to = 0;
    // A pipe would wait for ever.
    struct stat facts;
    if (stat(path, &facts) == 0 && S_ISREG(facts.st_mode) && may_read(file, base, path))
        return path;
    free(path);
    return NULL;
}

texture hd_decode_texture(string_view bytes) {
    const stbi_uc *start = (const stbi_uc *)bytes.start;
    texture picture = {0};
    int channels, size = (int)bytes.length;
    if (bytes.length == 0 || bytes.length > INT_MAX ||
        !stbi_info_from_memory(start, size, &picture.width, &picture.height, &channels) ||
        (double)picture.width * picture.height > MAX_TEXTURE_PIXELS)
        return (texture){0};
    picture.pixels =
        stbi_load_from_memory(start, size, &picture.width, &picture.height, &channels, 4);
    size_t count = picture.pixels ? (size_t)picture.width * (size_t)picture.height : 0;
    for (size_t i = 0; i < count && !picture.has_alpha; i++)
        picture.has_alpha = picture.pixels[4 * i + 3] < 255;
    return picture;
}

void hd_free_texture(texture *picture) {
    stbi_image_free(picture->pixels);
    *picture = (texture){0};
}

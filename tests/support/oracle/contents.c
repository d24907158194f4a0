// Turns a world's description into plain lists of shapes.
#include "contents.h"

#include "must.h"
#include "vector.h"

#define ENTRY(batch, array, index)                                                                 \
    entry((batch)->array, (batch)->array##_stride, sizeof *(batch)->array, index)

// Entry `index` of an optional array with a stride, or null.
static const void *entry(const void *array, size_t stride, size_t size, uint32_t index) {
    return array ? (const char *)array + index * (stride ? stride : size) : NULL;
}

static const hd_objects *batch_at(const hd_world_desc *desc, uint32_t index) {
    return index ? &desc->batches[index - 1] : &desc->objects;
}

static uint32_t model_of(const hd_objects *batch, uint32_t i) {
    const uint32_t *model = ENTRY(batch, models, i);
    return model ? *model : 0;
}

static hd_box bounds_holding(hd_box bounds, const soup *drawn) {
    if (drawn->bounds.min[0] > drawn->bounds.max[0]) return bounds;
    bool given = dot3(bounds.min, bounds.min) + dot3(bounds.max, bounds.max) > 0;
    if (!given) return drawn->bounds;
    box_include(&bounds, drawn->bounds.min);
    box_include(&bounds, drawn->bounds.max);
    return bounds;
}

static void add_models(oracle *truth, const hd_world_desc *desc) {
    size_t parts = desc->model_count;
    for (uint32_t i = 0; i < desc->model_count; i++) parts += desc->models[i].brush_count;
    truth->parts = must_allocate(parts, sizeof *truth->parts);
    truth->first_parts = must_allocate(desc->model_count, sizeof *truth->first_parts);
    for (uint32_t i = 0; i < desc->model_count; i++) {
        const hd_model *model = &desc->models[i];
        soup drawn = soup_of(model->surfaces, model->surface_count);
        oracle_add_soup(truth, drawn);
        hd_brush outline = {.shape = model->points ? HD_BRUSH_POINTS : HD_BRUSH_BOX,
                            .box = bounds_holding(model->bounds, &drawn),
                            .points = model->points,
                            .point_count = model->point_count};
        truth->first_parts[i] = truth->part_count;
        for (uint32_t k = 0; k <= model->brush_count; k++)
            truth->parts[truth->part_count++] =
                shape_of_brush(k ? &model->brushes[k - 1] : &outline, desc->up);
    }
}

static void add_brush(oracle *truth, shape brush, uint32_t owner) {
    truth->owners[truth->brush_count] = owner;
    truth->brushes[truth->brush_count++] = brush;
}

static void add_object(oracle *truth, const hd_world_desc *desc, const hd_objects *batch,
                       uint32_t i) {
    const uint32_t *id = ENTRY(batch, ids, i);
    const bool *flag = ENTRY(batch, occludes, i);
    bool occludes = !flag || *flag;
    uint32_t index = truth->object_count++;
    truth->ids[index] = id ? *id : index;
    shape *object = &truth->objects[index];
    if (batch->transforms) {
        const hd_transform *transform = ENTRY(batch, transforms, i);
        const shape *parts = &truth->parts[truth->first_parts[model_of(batch, i)]];
        *object = shape_placed(parts, transform);
        for (uint32_t k = 0; occludes && k < desc->models[model_of(batch, i)].brush_count; k++)
            add_brush(truth, shape_placed(&parts[k + 1], transform), index);
        if (occludes) oracle_place_soup(truth, model_of(batch, i), transform, index);
    } else if (batch->spheres) {
        *object = shape_of_sphere(ENTRY(batch, spheres, i));
    } else {
        *object = (shape){.box = *(const hd_box *)ENTRY(batch, bounds, i)};
    }
    const hd_cylinder *trunk = ENTRY(batch, trunks, i);
    if (occludes && trunk && trunk->radius > 0)
        add_brush(
            truth,
            shape_of_brush(&(hd_brush){.shape = HD_BRUSH_CYLINDER, .cylinder = *trunk}, desc->up),
            index);
}

static void make_room(oracle *truth, const hd_world_desc *desc) {
    size_t objects = 0, brushes = desc->brush_count;
    size_t instances = desc->surface_count, soups = desc->model_count + desc->surface_count;
    for (uint32_t b = 0; b <= desc->batch_count; b++) {
        const hd_objects *batch = batch_at(desc, b);
        objects += batch->count;
        brushes += batch->trunks ? batch->count : 0;
        for (uint32_t i = 0; batch->transforms && i < batch->count; i++) {
            const hd_model *model = &desc->models[model_of(batch, i)];
            brushes += model->brush_count;
            instances += model->surface_count > 0;
            soups += model->surface_count && oracle_copies_soup(ENTRY(batch, transforms, i));
        }
    }
    truth->soups = must_allocate(soups, sizeof *truth->soups);
    truth->instances = must_allocate(instances, sizeof *truth->instances);
    truth->objects = must_allocate(objects, sizeof *truth->objects);
    truth->ids = must_allocate(objects, sizeof *truth->ids);
    truth->brushes = must_allocate(brushes, sizeof *truth->brushes);
    truth->owners = must_allocate(brushes, sizeof *truth->owners);
}

static void measure_occluders(oracle *truth) {
    const hd_terrain *terrain = &truth->ground.terrain;
    hd_box bounds = empty_box();
    if (sheet_cell_count(&truth->ground))
        bounds = sheet_block_bounds(&truth->ground,
                                    (cell_block){0, 0, terrain->columns - 1, terrain->rows - 1});
    for (uint32_t i = 0; i < truth->brush_count; i++) {
        hd_box box = shape_bounds(&truth->brushes[i]);
        box_include(&bounds, box.min);
        box_include(&bounds, box.max);
    }
    oracle_include_soups(truth, &bounds);
    if (bounds.min[0] > bounds.max[0]) bounds = (hd_box){0};
    double size[3];
    subtract3(bounds.max, bounds.min, size);
    for (int i = 0; i < 3; i++) truth->centre[i] = bounds.min[i] + size[i] / 2;
    truth->bounds = bounds;
    truth->padding = 0.011 + 1e-6 * sqrt(dot3(size, size));
}

oracle *oracle_create(const hd_world_desc *desc, diagonal cut) {
    oracle *truth = must_allocate(1, sizeof *truth);
    truth->ground = (sheet){.terrain = desc->terrain, .up = desc->up, .cut = cut};
    if (!desc->terrain.tile_cells) truth->ground.terrain.tile_cells = 32;
    make_room(truth, desc);
    add_models(truth, desc);
    for (uint32_t b = 0; b <= desc->batch_count; b++)
        for (uint32_t i = 0; i < batch_at(desc, b)->count; i++)
            add_object(truth, desc, batch_at(desc, b), i);
    for (uint32_t i = 0; i < desc->brush_count; i++)
        add_brush(truth, shape_of_brush(&desc->brushes[i], desc->up), HD_NO_ID);
    for (uint32_t i = 0; i < desc->surface_count; i++)
        oracle_place_soup(truth, oracle_add_soup(truth, soup_of(&desc->surfaces[i], 1)), NULL,
                          HD_NO_ID);
    measure_occluders(truth);
    truth->device = rtcNewDevice("threads=1");
    if (!truth->device) {
        (void)fputs("Embree does not start on this processor\n", stderr);
        abort();
    }
    return truth;
}

void oracle_destroy(oracle *truth) {
    if (!truth) return;
    if (truth->exact) rtcReleaseScene(truth->exact);
    if (truth->draft) rtcReleaseScene(truth->draft);
    rtcReleaseDevice(truth->device);
    for (uint32_t i = 0; i < truth->object_count; i++) shape_release(&truth->objects[i]);
    for (uint32_t i = 0; i < truth->brush_count; i++) shape_release(&truth->brushes[i]);
    for (uint32_t i = 0; i < truth->part_count; i++) shape_release(&truth->parts[i]);
    for (uint32_t i = 0; i < truth->soup_count; i++) free(truth->soups[i].triangles.facets);
    free(truth->soups);
    free(truth->instances);
    free(truth->parts);
    free(truth->first_parts);
    free(truth->objects);
    free(truth->brushes);
    free(truth->ids);
    free(truth->owners);
    free(truth);
}

sheet *oracle_ground(oracle *truth) {
    return &truth->ground;
}

void oracle_omit(oracle *truth, const bool *omitted) {
    truth->omitted = omitted;
}

uint32_t oracle_object_count(const oracle *truth) {
    return truth->object_count;
}

uint32_t oracle_object_id(const oracle *truth, uint32_t object) {
    return truth->ids[object];
}

struct RTCBounds padded_bounds(const hd_box *box, const double centre[3], double padding) {
    float low[3], high[3];
    for (int i = 0; i < 3; i++) {
        low[i] = (float)(box->min[i] - centre[i] - padding);
        high[i] = (float)(box->max[i] - centre[i] + padding);
    }
    return (struct RTCBounds){low[0], low[1], low[2], 0, high[0], high[1], high[2], 0};
}

static void bound_brush(const struct RTCBoundsFunctionArguments *args) {
    const oracle *truth = args->geometryUserPtr;
    hd_box box = shape_bounds(&truth->brushes[args->primID]);
    *args->bounds_o = padded_bounds(&box, truth->centre, truth->padding);
}

RTCScene oracle_new_scene(oracle *truth, RTCIntersectFunctionN intersect,
                          RTCOccludedFunctionN occluded) {
    RTCScene scene = rtcNewScene(truth->device);
    rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST);
    RTCGeometry brushes = rtcNewGeometry(truth->device, RTC_GEOMETRY_TYPE_USER);
    rtcSetGeometryUserPrimitiveCount(brushes, truth->brush_count);
    rtcSetGeometryUserData(brushes, truth);
    rtcSetGeometryBoundsFunction(brushes, bound_brush, NULL);
    rtcSetGeometryIntersectFunction(brushes, intersect);
    rtcSetGeometryOccludedFunction(brushes, occluded);
    rtcCommitGeometry(brushes);
    rtcAttachGeometryByID(scene, brushes, BRUSHES);
    rtcReleaseGeometry(brushes);
    return scene;
}

double oracle_brush_entry(const oracle *truth, uint32_t brush, const ray *line, double margin) {
    if (oracle_omits(truth, truth->owners[brush])) return INFINITY;
    double span[2];
    bool enters = shape_span(&truth->brushes[brush], line, margin, span) && span[0] >= line->start;
    return enters ? span[0] : INFINITY;
}

double oracle_object_entry(const oracle *truth, uint32_t object, const ray *line) {
    if (oracle_omits(truth, object)) return INFINITY;
    double span[2];
    if (!shape_span(&truth->objects[object], line, 2 * ORACLE_SKIN, span)) return INFINITY;
    double entry_t = greater(span[0], line->start);
    return entry_t <= lesser(span[1], line->end) ? entry_t : INFINITY;
}

uint32_t oracle_tile_of(const oracle *truth, uint32_t cell) {
    uint32_t across = truth->ground.terrain.columns - 1, side = truth->ground.terrain.tile_cells;
    return cell / across / side * ((across + side - 1) / side) + cell % across / side;
}

bool oracle_next_cell(const oracle *truth, uint32_t tile, uint32_t *cell) {
    uint32_t across = truth->ground.terrain.columns - 1, side = truth->ground.terrain.tile_cells;
    uint32_t tile_columns = (across + side - 1) / side, corners[6];
    uint32_t left = tile % tile_columns * side, top = tile / tile_columns * side;
    do {
        if (*cell == HD_NO_ID)
            *cell = top * across + left;
        else if (++*cell % across % side == 0)
            *cell = ((*cell - 1) / across + 1) * across + left;
        if (*cell >= sheet_cell_count(&truth->ground) || *cell / across >= top + side) return false;
    } while (!sheet_triangles(&truth->ground, *cell, corners));
    return true;
}

hd_box oracle_object_bounds(const oracle *truth, uint32_t object) {
    return shape_bounds(&truth->objects[object]);
}

hd_box oracle_tile_bounds(const oracle *truth, uint32_t tile) {
    hd_box bounds = empty_box();
    for (uint32_t cell = HD_NO_ID; oracle_next_cell(truth, tile, &cell);) {
        hd_box box = sheet_cell_bounds(&truth->ground, cell);
        box_include(&bounds, box.min);
        box_include(&bounds, box.max);
    }
    return bounds;
}

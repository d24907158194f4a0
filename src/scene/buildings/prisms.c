// Raises footprints into models whose brushes are upright prisms.
#include "scene/buildings/footprints.h"
#include "scene/ground.h"
#include "scene/ids.h"
#include "scene/readers.h"

#include <math.h>
#include <string.h>

// Writes a prism over a convex piece of `size` corners: 2 * size points, and 4 * size - 4 triangles
// that are counter-clockwise from outside.
static void write_prism(const double *piece, uint32_t size, const footprint *building,
                        double *points, uint32_t *triangles) {
    const building_shape *shape = &building->shape;
    double bottom = shape->open == SOLID ? shape->solid_bottom : shape->bottom;
    double top = shape->open == SOLID ? shape->solid_top : shape->top;
    for (uint32_t i = 0; i < 2 * size; i++) {
        memcpy(points + 3 * i, piece + 2 * (i < size ? i : i - size), 2 * sizeof *points);
        points[3 * i + 2] = i < size ? bottom : top;
    }
    for (uint32_t i = 0; i < size; i++) {
        uint32_t next = (i + 1) % size;
        const uint32_t wall[] = {i, next, size + next, i, size + next, size + i};
        const uint32_t ends[] = {0, next, i, size, size + i, size + next};
        memcpy(triangles, wall, sizeof wall);
        triangles += 6;
        if (i == 0 || next == 0) continue;
        memcpy(triangles, ends, sizeof ends);
        triangles += 6;
    }
}

// The mesh is all the prisms together, and each brush is its own range of the mesh's points.
static bool make_prisms(hd_scene_store *store, const piece_list *pieces, const footprint *building,
                        hd_model *model, hd_scene_mesh *mesh) {
    size_t corners = pieces->points.count / 2, indices = 12 * (corners - pieces->sizes.count);
    double *points = hd_store_allocate(store, 6 * corners, sizeof *points);
    uint32_t *triangles = hd_store_allocate(store, 2 * indices, sizeof *triangles);
    hd_brush *brushes = hd_store_allocate(store, pieces->sizes.count, sizeof *brushes);
    if (!points || !triangles || !brushes) return false;
    *mesh = (hd_scene_mesh){.name = "building", .points = points, .triangles = triangles};
    model->brushes = brushes;
    for (size_t i = 0; i < pieces->sizes.count; i++) {
        uint32_t size = pieces->sizes.items[i], first = mesh->point_count, count = 4 * size - 4;
        uint32_t *shared = triangles + 3 * (size_t)mesh->triangle_count, *own = shared + indices;
        write_prism(pieces->points.items + first, size, building, points + 3 * (size_t)first, own);
        for (uint32_t j = 0; j < 3 * count; j++) shared[j] = first + own[j];
        mesh->point_count += 2 * size;
        mesh->triangle_count += count;
        hd_brush brush = {.shape = HD_BRUSH_POINTS,
                          .points = points + 3 * (size_t)first,
                          .point_count = 2 * size,
                          .triangles = own,
                          .triangle_count = count};
        // A sliver that is too thin to be a brush hides nothing that its neighbours do not.
        if (building->shape.open == SOLID && hd_brush_check(&brush, NULL, NULL) == HD_OK)
            brushes[model->brush_count++] = brush;
    }
    mesh->opaque_count = building->shape.open == SOLID ? mesh->triangle_count : 0;
    return true;
}

// Finds the footprint's lowest ground, which heights count from, and makes its corners relative to
// the first.
static hd_status find_foundation(footprint_set *set, const footprint *building,
                                 terrain_tally *tally, hd_transform *transform, hd_box *bounds) {
    loader *load = set->load;
    double *points = set->points.items + 2 * building->first_point;
    double x = points[0], y = points[1], lowest = INFINITY;
    bool over_terrain = false;
    *bounds = (hd_box){{0, 0, building->shape.bottom}, {0, 0, building->shape.top}};
    for (double *at = points; at < points + 2 * building->point_count; at += 2) {
        double ground;
        TRY(hd_nearest_ground(load, at[0], at[1], &ground));
        lowest = fmin(lowest, ground);
        over_terrain |= hd_over_terrain(&load->scene->terrain, at[0], at[1]);
        at[0] -= x, at[1] -= y;
        for (int axis = 0; axis < 2; axis++) {
            bounds->min[axis] = fmin(bounds->min[axis], at[axis]);
            bounds->max[axis] = fmax(bounds->max[axis], at[axis]);
        }
    }
    hd_tally_add(tally, over_terrain, x, y);
    *transform = (hd_transform){{{1, 0, 0, x}, {0, 1, 0, y}, {0, 0, 1, lowest}}};
    return HD_OK;
}

static hd_status raise_building(footprint_set *set, const footprint *building, terrain_tally *tally,
                                piece_list *pieces) {
    loader *load = set->load;
    hd_scene_store *store = load->store;
    hd_transform transform;
    hd_model model = {0};
    hd_scene_mesh mesh;
    TRY(find_foundation(set, building, tally, &transform, &model.bounds));
    TRY(hd_partition_footprint(set, building, pieces));

    if (building->id == SIZE_MAX) {
        TRY(hd_number_next_object(load));
    } else {
        const char *id = set->id_text.items + building->id;
        TRY(hd_name_next_object(load, hd_string_view(id), false, building->feature));
    }
    if (!make_prisms(store, pieces, building, &model, &mesh) ||
        !LIST_PUSH(store->instance_models, (uint32_t)store->models.count) ||
        !LIST_PUSH(store->transforms, transform) || !LIST_PUSH(store->models, model) ||
        !LIST_PUSH(store->meshes, mesh))
        return OUT_OF_MEMORY(load->error);
    load->scene->building_count++;
    return HD_OK;
}

hd_status hd_raise_buildings(footprint_set *set) {
    loader *load = set->load;
    terrain_tally tally = {
        .path = set->path, .things = "buildings", .projected = true, .need_ground = true};
    piece_list pieces = {0};
    hd_status status = hd_check_capacity(load, set->path, set->footprints.count);
    size_t skipped_earlier = load->skipped_rows;
    for (size_t i = 0; status == HD_OK && i < set->footprints.count; i++) {
        const footprint *building = &set->footprints.items[i];
        load->skipped_rows = skipped_earlier + building->skipped_before;
        if (!building->is_passage) status = raise_building(set, building, &tally, &pieces);
    }
    free(pieces.points.items);
    free(pieces.sizes.items);
    TRY(status);
    return hd_tally_report(load, &tally);
}

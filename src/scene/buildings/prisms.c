// Raises footprints into models whose brushes are upright prisms.
#include "scene/buildings/buildings.h"
#include "scene/buildings/convex_partition.h"
#include "scene/ground.h"
#include "scene/ids.h"
#include "scene/readers.h"

#include <math.h>
#include <string.h>

// Writes a prism over a convex piece of `size` corners: 2 * size points, and 4 * size - 4 triangles
// that are counter-clockwise from outside.
static void write_prism(const double *piece, uint32_t size, const footprint *building,
                        double *points, uint32_t *triangles) {
    for (uint32_t i = 0; i < 2 * size; i++) {
        memcpy(points + 3 * i, piece + 2 * (i < size ? i : i - size), 2 * sizeof *points);
        points[3 * i + 2] = i < size ? building->bottom : building->top;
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

// The mesh is all the prisms together, and each brush is its own stretch of the mesh's points.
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
        if (!building->guessed && hd_brush_check(&brush, NULL, NULL) == HD_OK)
            brushes[model->brush_count++] = brush;
    }
    mesh->opaque_count = building->guessed ? 0 : mesh->triangle_count;
    return true;
}

static hd_status cut_parts(const building_reader *buildings, const footprint *building,
                           piece_list *pieces) {
    const double *points = buildings->points.items + 2 * building->first_point;
    const uint32_t *rings = buildings->ring_sizes.items + building->first_ring;
    pieces->points.count = pieces->sizes.count = 0;
    for (size_t part = 0; part < building->part_count; part++) {
        uint32_t ring_count = buildings->part_sizes.items[building->first_part + part];
        hd_status status = hd_convex_partition(points, rings, ring_count, pieces);
        if (status == HD_ERROR_MEMORY) return OUT_OF_MEMORY(buildings->load->error);
        if (status != HD_OK)
            return FAIL(
                buildings->load->error, status,
                "%s: feature %u cannot be cut into convex pieces; mend it with ogr2ogr -makevalid",
                buildings->path, building->feature);
        for (uint32_t i = 0; i < ring_count; i++) points += 2 * (size_t)*rings++;
    }
    return HD_OK;
}

// Finds the footprint's lowest ground, which heights count from, and makes its corners relative to
// the first.
static hd_status settle(building_reader *buildings, const footprint *building, terrain_tally *tally,
                        hd_transform *transform, hd_box *bounds) {
    loader *load = buildings->load;
    double *points = buildings->points.items + 2 * building->first_point;
    double x = points[0], y = points[1], lowest = INFINITY;
    bool over_terrain = false;
    *bounds = (hd_box){{0, 0, building->bottom}, {0, 0, building->top}};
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

static hd_status raise_building(building_reader *buildings, const footprint *building,
                                terrain_tally *tally, piece_list *pieces) {
    loader *load = buildings->load;
    hd_scene_store *store = load->store;
    hd_transform transform;
    hd_model model = {0};
    hd_scene_mesh mesh;
    TRY(settle(buildings, building, tally, &transform, &model.bounds));
    TRY(cut_parts(buildings, building, pieces));

    load->skipped_rows = building->skipped_before;
    if (building->id == SIZE_MAX) {
        TRY(hd_number_next_object(load));
    } else {
        const char *id = buildings->id_text.items + building->id;
        TRY(hd_name_next_object(load, (field){{id, strlen(id)}, false}, building->feature));
    }
    if (!make_prisms(store, pieces, building, &model, &mesh) ||
        !LIST_PUSH(store->instance_models, (uint32_t)store->models.count) ||
        !LIST_PUSH(store->transforms, transform) || !LIST_PUSH(store->models, model) ||
        !LIST_PUSH(store->meshes, mesh))
        return OUT_OF_MEMORY(load->error);
    load->scene->building_count++;
    return HD_OK;
}

hd_status hd_raise_buildings(building_reader *buildings) {
    loader *load = buildings->load;
    terrain_tally tally = {.path = buildings->path, .things = "buildings", .need_ground = true};
    piece_list pieces = {0};
    hd_status status = hd_check_room(load, buildings->path, buildings->footprints.count);
    for (size_t i = 0; status == HD_OK && i < buildings->footprints.count; i++)
        status = raise_building(buildings, &buildings->footprints.items[i], &tally, &pieces);
    free(pieces.points.items);
    free(pieces.sizes.items);
    load->skipped_rows = buildings->skipped;
    TRY(status);
    return hd_tally_report(load, &tally);
}

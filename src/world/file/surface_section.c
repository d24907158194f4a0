// Surfaces in a file. It keeps only their triangles, in runs that each have their own points. So
// the format knows nothing of how a frame likes them laid out, and loading builds them again.
#include "world/fault.h"
#include "world/file/sections.h"
#include "world/surfaces/soup.h"

enum {
    RUN_HEAD_BYTES = 2,
    POINT_BYTES = 12,
    TRIANGLE_BYTES = 4,
    PLACED_BYTES = 108
};

// Where a slot's surface is to be found.
enum {
    IN_A_MODEL,
    IN_AN_EARLIER_SLOT,
    HERE
};

static void put_run(hd_writer *writer, const hd_surface_cluster *cluster,
                    const hd_cluster_parts *parts) {
    hd_put(writer, (const uint8_t[]){cluster->vertex_count, cluster->triangle_count}, 1, 2);
    hd_put(writer, parts->coordinate[0], 4, 3 * (size_t)cluster->vertex_count);
    for (uint32_t i = 0; i < cluster->triangle_count; i++) {
        hd_cluster_triangle triangle = parts->triangles[i];
        hd_put(writer, triangle.corner, 1, 3);
        hd_put(writer, &(uint8_t){cluster->two_sided >> triangle.face & 1}, 1, 1);
    }
}

void hd_put_surface(hd_writer *writer, const hd_stored_surface *surface) {
    hd_put_u32(writer, surface ? surface->cluster_count : 0);
    if (!surface) return;
    hd_put(writer, surface->origin, 8, 3);
    hd_put(writer, (const float[]){surface->rounding, surface->scale}, 4, 2);
    const hd_surface_cluster *cluster = hd_cluster_at(surface, 0);
    for (uint32_t i = 0; i < surface->cluster_count; i++) {
        hd_cluster_parts parts = hd_parts_of(cluster);
        put_run(writer, cluster, &parts);
        cluster = (const hd_surface_cluster *)parts.end;
    }
}

// Passes over some runs, and counts their points and their triangles.
static hd_status skip_runs(hd_reader *reader, uint32_t count, uint64_t totals[2], hd_error *error) {
    if (!hd_has(reader, RUN_HEAD_BYTES, count)) return HD_ERROR_FORMAT;
    for (uint32_t i = 0; i < count; i++) {
        uint8_t counts[2];
        hd_get(reader, counts, 1, 2);
        hd_skip(reader, POINT_BYTES, counts[0]);
        hd_skip(reader, TRIANGLE_BYTES, counts[1]);
        totals[0] += counts[0];
        totals[1] += counts[1];
    }
    if (reader->overrun) return HD_ERROR_FORMAT;
    HD_REQUIRE(error, totals[1] <= HD_MAX_TRIANGLES && totals[0] <= 3 * totals[1],
               "a surface's count of triangles");
    return HD_OK;
}

static hd_status get_run(hd_reader *reader, hd_soup *soup, hd_error *error) {
    uint8_t counts[2];
    hd_get(reader, counts, 1, 2);
    for (uint32_t i = 0; i < 3U * counts[0]; i++) {
        float *value = &soup->points[soup->point_count + i % counts[0]][i / counts[0]];
        hd_get(reader, value, 4, 1);
        HD_REQUIRE(error, hd_within_reach(value, 1), "a surface's point");
        *value += 0.0F; // which makes -0 equal to 0
    }
    for (uint32_t i = 0; i < counts[1]; i++) {
        uint8_t saved[TRIANGLE_BYTES];
        hd_get(reader, saved, 1, TRIANGLE_BYTES);
        HD_REQUIRE(error,
                   hd_maxu(saved[0], hd_maxu(saved[1], saved[2])) < counts[0] && saved[3] <= 1,
                   "a surface's triangle");
        uint32_t first = soup->point_count;
        soup->triangles[soup->triangle_count++] =
            (hd_triangle){{first + saved[0], first + saved[1], first + saved[2]}, saved[3]};
    }
    soup->point_count += counts[0];
    return HD_OK;
}

// Builds the surface, or with a null `surface` only passes over it.
static hd_status get_surface(hd_reader *reader, const hd_allocator *allocator,
                             hd_stored_surface **surface, hd_error *error) {
    uint32_t run_count = hd_get_u32(reader);
    if (run_count == 0) return HD_OK;
    hd_soup soup = {0};
    hd_get(reader, soup.origin, 8, 3);
    hd_get(reader, &soup.rounding, 4, 1);
    hd_get(reader, &soup.scale, 4, 1);
    HD_REQUIRE(error,
               !hd_fault_of_coordinates(soup.origin, 3) && soup.rounding >= 0 && soup.scale > 0 &&
                   soup.rounding + soup.scale <= HD_SAVED_REACH,
               "a surface's origin or scale");
    hd_reader runs = *reader;
    uint64_t totals[2] = {0, 0};
    HD_TRY(skip_runs(reader, run_count, totals, error));
    if (!surface) return HD_OK;

    hd_status status = hd_soup_reserve(allocator, (size_t)totals[0], (size_t)totals[1], &soup);
    for (uint32_t i = 0; status == HD_OK && i < run_count; i++)
        status = get_run(&runs, &soup, error);
    if (status == HD_OK) status = hd_surface_from_soup(allocator, &soup, surface);
    hd_soup_release(allocator, &soup);
    return status;
}

hd_status hd_get_model_surface(hd_reader *reader, hd_world *world, uint32_t model,
                               hd_error *error) {
    hd_stored_surface **surface = &world->models[model].surface;
    HD_TRY(get_surface(reader, &world->allocator, surface, error));
    if (!*surface) return HD_OK;
    (*surface)->model = model;
    world->surface_count++;
    return HD_OK;
}

// The first of a tree's placed surfaces to share that of another.
static uint32_t first_to_share(const hd_slot_surfaces *surfaces, uint32_t index) {
    const hd_stored_surface *surface = surfaces->placed[index].surface;
    if (surface->model == HD_NO_MODEL && !surface->has_instances) return index;
    uint32_t first = 0;
    while (surfaces->placed[first].surface != surface) first++;
    return first;
}

void hd_put_slot_surfaces(hd_writer *writer, const hd_object_tree *objects, bool stands_alone) {
    const hd_slot_surfaces *surfaces = &objects->surfaces;
    hd_put_u32(writer, surfaces->count);
    for (uint32_t slot = 0; slot < objects->tree.slot_count; slot++) {
        const hd_placed_surface *placed = hd_surface_in_slot(surfaces, slot);
        if (!placed) continue;
        const hd_stored_surface *surface = placed->surface;
        hd_put_u32(writer, slot);
        hd_put(writer, placed->placement.rows, 8, 12);
        if (!stands_alone && surface->model != HD_NO_MODEL &&
            objects->world->models[surface->model].surface == surface) {
            hd_put(writer, (const uint32_t[]){IN_A_MODEL, surface->model}, 4, 2);
            continue;
        }
        uint32_t first = first_to_share(surfaces, surfaces->index_of[slot]);
        if (first < surfaces->index_of[slot]) {
            hd_put(writer, (const uint32_t[]){IN_AN_EARLIER_SLOT, first}, 4, 2);
            continue;
        }
        hd_put(writer, (const uint32_t[]){HERE, surface->model}, 4, 2);
        hd_put_u64(writer, surface->checksum);
        hd_put_surface(writer, surface);
    }
}

// Only the initial models count, since others may go while a tile is being loaded.
static const hd_stored_surface *surface_of_model(const hd_world *world, uint32_t model) {
    return model < world->initial_model_count ? hd_model_at(world, model)->surface : NULL;
}

// Sets `*made` too, if it has had to build the surface.
static hd_status find_surface(hd_reader *reader, hd_object_tree *objects,
                              const hd_stored_surface **found, hd_stored_surface **made,
                              hd_error *error) {
    uint32_t where = hd_get_u32(reader), number = hd_get_u32(reader);
    if (where == IN_A_MODEL) *found = surface_of_model(objects->world, number);
    if (where == IN_AN_EARLIER_SLOT && number < objects->surfaces.count) {
        *found = objects->surfaces.placed[number].surface;
        // This tree has just built it, and nothing else knows of it.
        if ((*found)->model == HD_NO_MODEL) ((hd_stored_surface *)*found)->has_instances = true;
    }
    if (where == HERE) {
        // A tile brings its models' surfaces along, but shares the world's where that has the same.
        const hd_stored_surface *known = surface_of_model(objects->world, number);
        uint64_t checksum = hd_get_u64(reader);
        bool same = known && known->checksum == checksum;
        HD_TRY(get_surface(reader, &objects->world->allocator, same ? NULL : made, error));
        *found = same ? known : *made;
    }
    HD_REQUIRE(error, *found, "a slot's surface");
    return HD_OK;
}

static bool is_within_reach(const hd_transform *placement) {
    int sound = 1;
    for (int i = 0; i < 12; i++) sound &= fabs(placement->rows[i / 4][i % 4]) <= HD_SAVED_REACH;
    return sound;
}

hd_status hd_get_slot_surfaces(hd_reader *reader, hd_object_tree *objects, hd_error *error) {
    const hd_allocator *allocator = &objects->world->allocator;
    uint32_t count = hd_get_u32(reader), slot_count = objects->tree.slot_count;
    HD_REQUIRE(error, count - 1 < slot_count && hd_has(reader, PLACED_BYTES, count),
               "the count of surfaces");
    HD_TRY(hd_slot_surfaces_reserve(allocator, slot_count, count, &objects->surfaces));
    for (uint32_t i = 0, next = 0; i < count; i++) {
        uint32_t slot = hd_get_u32(reader);
        hd_placed_surface placed = {0};
        hd_get(reader, placed.placement.rows, 8, 12);
        HD_REQUIRE(error, slot >= next && slot < slot_count && is_within_reach(&placed.placement),
                   "a surface's place");
        next = slot + 1;
        hd_stored_surface *made = NULL;
        hd_status status = find_surface(reader, objects, &placed.surface, &made, error);
        if (status == HD_OK)
            status = hd_slot_surfaces_add(allocator, &objects->surfaces, slot, &placed);
        hd_surface_let_go(allocator, made);
        HD_TRY(status);
    }
    return HD_OK;
}

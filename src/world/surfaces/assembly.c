#include "base/buckets.h"
#include "base/union_find.h"
#include "geometry/vector.h"
#include "world/space.h"
#include "world/surfaces/slots.h"
#include "world/surfaces/soup.h"

#include <string.h>

// More members leave fewer cracks between assemblies. But a frame checks every one, and a single
// one that is switched off sets the whole assembly aside.
enum {
    MOST_MEMBERS = 256
};

// Two corners are one if they lie this close, and within `farthest_metres` of the tree's origin,
// where floats are finer still. Twice all the rounding is under HD_ASSEMBLY_GAP_METRES.
static const double reach_metres = 0.00025, farthest_metres = 2048;

// A larger piece is drawn from afar anyway, and so joins only if the assembly can stand in for it.
static const float largest_piece_metres = 8;

// A corner of some panel.
typedef struct corner {
    double point[3]; // from the tree's origin
    uint32_t slot;   // the latest to have it
    uint32_t next;   // in its bucket, counted from 1
} corner;

typedef struct assembling {
    const hd_allocator *allocator;
    hd_slot_surfaces *surfaces;
    const double *origin;
    HD_LIST(corner) corners;
    uint32_t *buckets, bucket_count; // a power of two
    uint32_t *sets, *set_sizes;      // by slot
} assembling;

// How far its vertices may already be from where they were given, in metres.
static double rounding_of(const hd_placed_surface *placed) {
    double stretch = 0;
    for (int i = 0; i < 9; i++) stretch += fabs(placed->placement.rows[i / 3][i % 3]);
    return stretch * placed->surface->rounding;
}

// Null unless the slot has panels whose fronts are not in doubt.
static const hd_placed_surface *kit_piece_in(const assembling *job, uint32_t slot) {
    const hd_placed_surface *placed = hd_surface_in_slot(job->surfaces, slot);
    if (!placed || !placed->surface->panel_triangles || rounding_of(placed) > reach_metres / 8)
        return NULL;
    if (!placed->surface->only_panels && job->surfaces->piece_size[slot] > largest_piece_metres)
        return NULL;
    hd_box box = hd_transform_box(&placed->placement, &placed->surface->bounds);
    box = hd_box_from(&box, job->origin);
    for (int axis = 0; axis < 3; axis++) {
        if (hd_max(-box.min[axis], box.max[axis]) > farthest_metres) return NULL;
    }
    return hd_handedness(&placed->placement) ? placed : NULL;
}

static hd_status find_corner(assembling *job, const double point[3], uint32_t slot,
                             corner **found) {
    uint32_t *bucket = &job->buckets[hd_hash_of_place(point) & (job->bucket_count - 1)];
    // Few places have many corners, and none has so many that matter.
    for (uint32_t next = *bucket, tries = 32; next && tries--; next = (*found)->next) {
        *found = &job->corners.items[next - 1];
        hd_vector apart = hd_sub(hd_vector_of((*found)->point), hd_vector_of(point));
        if (hd_dot(apart, apart) <= reach_metres * reach_metres) return HD_OK;
    }
    HD_TRY(HD_APPEND(job->allocator, job->corners,
                     (corner){{point[0], point[1], point[2]}, slot, *bucket}));
    *bucket = job->corners.count;
    *found = &job->corners.items[*bucket - 1];
    return HD_OK;
}

static void unite(const assembling *job, uint32_t a, uint32_t b) {
    a = hd_find_set(job->sets, a);
    b = hd_find_set(job->sets, b);
    uint32_t size = job->set_sizes[a] + job->set_sizes[b];
    if (a == b || size > MOST_MEMBERS) return;
    hd_unite_sets(job->sets, a, b);
    job->set_sizes[hd_minu(a, b)] = size;
}

// One cluster of a slot's surface.
typedef struct piece_part {
    uint32_t slot;
    const hd_transform *placement;
    const hd_surface_cluster *cluster;
    hd_cluster_parts parts;
} piece_part;

static void place_vertex(const assembling *job, const piece_part *part, uint32_t vertex,
                         double point[3]) {
    float *const *values = part->parts.coordinate;
    hd_transform_point(part->placement,
                       (const double[3]){values[0][vertex], values[1][vertex], values[2][vertex]},
                       point);
    for (int axis = 0; axis < 3; axis++) point[axis] -= job->origin[axis];
}

// Unites a slot with those whose corners its panels share.
static hd_status meet_corners(assembling *job, const piece_part *part) {
    bool met[HD_CLUSTER_ITEMS] = {false};
    for (uint32_t i = 0; i < 3U * part->cluster->triangle_count; i++) {
        hd_cluster_triangle triangle = part->parts.triangles[i / 3];
        uint32_t vertex = triangle.corner[i % 3];
        if (!(part->cluster->panels >> triangle.face & 1) || met[vertex]) continue;
        met[vertex] = true;
        double point[3];
        corner *shared;
        place_vertex(job, part, vertex, point);
        HD_TRY(find_corner(job, point, part->slot, &shared));
        unite(job, shared->slot, part->slot);
        shared->slot = part->slot;
    }
    return HD_OK;
}

static hd_status add_panels(assembling *job, const piece_part *part, hd_soup *soup) {
    bool mirrored = hd_handedness(part->placement) < 0;
    for (uint32_t i = 0; i < part->cluster->triangle_count; i++) {
        hd_cluster_triangle own = part->parts.triangles[i];
        if (!(part->cluster->panels >> own.face & 1)) continue;
        hd_triangle *triangle = &soup->triangles[soup->triangle_count++];
        triangle->two_sided = part->cluster->two_sided >> own.face & 1;
        for (uint32_t k = 0; k < 3; k++) {
            double point[3];
            corner *shared;
            place_vertex(job, part, own.corner[k], point);
            HD_TRY(find_corner(job, point, part->slot, &shared));
            triangle->corner[mirrored ? 2 - k : k] = hd_soup_add_point(soup, shared->point, point);
        }
    }
    return HD_OK;
}

// Adds a slot's panels to `soup`, or without one meets their corners.
static hd_status visit_panels(assembling *job, uint32_t slot, hd_soup *soup) {
    const hd_placed_surface *placed = hd_surface_in_slot(job->surfaces, slot);
    piece_part part = {.slot = slot,
                       .placement = &placed->placement,
                       .cluster = hd_cluster_at(placed->surface, 0)};
    for (uint32_t i = 0; i < placed->surface->cluster_count; i++) {
        part.parts = hd_parts_of(part.cluster);
        if (part.cluster->panels)
            HD_TRY(soup ? add_panels(job, &part, soup) : meet_corners(job, &part));
        part.cluster = (const hd_surface_cluster *)part.parts.end;
    }
    return HD_OK;
}

static hd_status weld_members(assembling *job, const uint32_t *slots, uint32_t count,
                              hd_stored_surface **surface) {
    size_t triangles = 0;
    double rounding = 0;
    for (uint32_t i = 0; i < count; i++) {
        const hd_placed_surface *placed = hd_surface_in_slot(job->surfaces, slots[i]);
        triangles += placed->surface->panel_triangles;
        rounding = hd_max(rounding, rounding_of(placed));
    }
    hd_soup soup = {.origin = {job->origin[0], job->origin[1], job->origin[2]}, .scale = 1};
    hd_status status = hd_soup_reserve(job->allocator, 3 * triangles, triangles, &soup);
    for (uint32_t i = 0; status == HD_OK && i < count; i++)
        status = visit_panels(job, slots[i], &soup);
    // The doubles that placed them were rounded too.
    soup.rounding +=
        hd_float_over(rounding + 0x1p-49 * (fabs(job->origin[0]) + fabs(job->origin[1]) +
                                            fabs(job->origin[2]) + farthest_metres));
    if (status == HD_OK) status = hd_surface_from_soup(job->allocator, &soup, surface);
    hd_soup_release(job->allocator, &soup);
    return status;
}

static hd_status add_assembly(assembling *job, const uint32_t *slots, uint32_t count) {
    hd_assemblies *found = &job->surfaces->assemblies;
    hd_stored_surface *surface = NULL;
    HD_TRY(HD_RESERVE(job->allocator, found->all, 1));
    HD_TRY(weld_members(job, slots, count, &surface));
    float least = INFINITY, *sizes = job->surfaces->piece_size;
    for (uint32_t i = 0; i < count; i++) least = hd_minf(least, sizes[slots[i]]);
    // Some meet only at their corners, or lie in the same place.
    if (!surface || surface->piece_size <= 1.01F * least) {
        hd_surface_let_go(job->allocator, surface);
        return HD_OK;
    }
    uint32_t first = found->all.count ? found->all.items[found->all.count - 1].end : 0;
    for (uint32_t i = 0; i < count; i++) {
        found->members[first + i] = slots[i];
        found->of_slot[slots[i]] = found->all.count;
        sizes[slots[i]] = hd_maxf(sizes[slots[i]], surface->piece_size);
    }
    found->all.items[found->all.count++] =
        (hd_assembly){hd_surface_place(surface, NULL), first, first + count};
    return HD_OK;
}

static hd_status add_assemblies(assembling *job, uint32_t slot_count) {
    uint32_t member_count = 0;
    for (uint32_t slot = 0; slot < slot_count; slot++) {
        job->sets[slot] = hd_find_set(job->sets, slot);
        member_count += job->set_sizes[job->sets[slot]] > 1;
    }
    if (member_count == 0) return HD_OK;
    hd_assemblies *found = &job->surfaces->assemblies;
    found->members = HD_NEW(job->allocator, uint32_t, member_count);
    found->of_slot = HD_NEW(job->allocator, uint32_t, slot_count);
    if (!found->members || !found->of_slot) return HD_ERROR_MEMORY;
    memset(found->of_slot, 0xFF, slot_count * sizeof *found->of_slot);

    hd_buckets sets;
    hd_status status =
        hd_bucket_sort(job->allocator, job->sets, sizeof *job->sets, slot_count, slot_count, &sets);
    for (uint32_t i = 0; status == HD_OK && i < slot_count; i++) {
        uint32_t count = sets.first[i + 1] - sets.first[i];
        if (count > 1) status = add_assembly(job, sets.order + sets.first[i], count);
    }
    hd_buckets_release(job->allocator, &sets);
    return status;
}

hd_status hd_find_assemblies(const hd_allocator *allocator, hd_slot_surfaces *surfaces,
                             uint32_t slot_count, const double origin[3]) {
    uint64_t triangles = 0;
    for (uint32_t i = 0; i < surfaces->count; i++)
        triangles += surfaces->placed[i].surface->panel_triangles;
    if (surfaces->count < 2 || triangles == 0) return HD_OK;
    assembling job = {
        .allocator = allocator, .surfaces = surfaces, .origin = origin, .bucket_count = 64};
    while (job.bucket_count < triangles && job.bucket_count < 1U << 22) job.bucket_count *= 2;
    job.buckets = HD_NEW_ZEROED(allocator, uint32_t, job.bucket_count);
    job.sets = hd_union_find_create(allocator, slot_count);
    job.set_sizes = HD_NEW(allocator, uint32_t, slot_count);
    hd_status status = job.buckets && job.sets && job.set_sizes ? HD_OK : HD_ERROR_MEMORY;
    for (uint32_t slot = 0; status == HD_OK && slot < slot_count; slot++) {
        job.set_sizes[slot] = 1;
        if (kit_piece_in(&job, slot)) status = visit_panels(&job, slot, NULL);
    }
    if (status == HD_OK) status = add_assemblies(&job, slot_count);
    hd_release(allocator, job.corners.items);
    hd_release(allocator, job.buckets);
    hd_release(allocator, job.sets);
    hd_release(allocator, job.set_sizes);
    return status;
}

size_t hd_assemblies_bytes(const hd_assemblies *assemblies) {
    size_t bytes = hd_block_size(assemblies->all.items) + hd_block_size(assemblies->members) +
                   hd_block_size(assemblies->of_slot);
    for (uint32_t i = 0; i < assemblies->all.count; i++)
        bytes += hd_surface_bytes(assemblies->all.items[i].placed.surface);
    return bytes;
}

void hd_assemblies_release(const hd_allocator *allocator, hd_assemblies *assemblies) {
    for (uint32_t i = 0; i < assemblies->all.count; i++)
        hd_surface_let_go(allocator, assemblies->all.items[i].placed.surface);
    hd_release(allocator, assemblies->all.items);
    hd_release(allocator, assemblies->members);
    hd_release(allocator, assemblies->of_slot);
}

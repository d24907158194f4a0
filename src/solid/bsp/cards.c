// Finding cards: small open sheets that stand free, as leaves do. One bounds nothing, but a crowd
// of them can wind round the air between. A face that shares no corner with its neighbours looks
// much the same, except that other triangles run along its rim.
#include "solid/bsp/bvh.h"
#include "solid/bsp/surface.h"

// A card is no larger than this part of the mesh. Larger sheets may be walls, or a mound.
#define LARGEST_CARD 0.25
// The part of its area that a card shows from its best side. A dome shows one half.
#define LEAST_FLATNESS 0.6
// As a part of a sheet's size. More keeps the faces of a worse mesh, and more leaves of a dense
// tree.
#define WIDEST_CRACK 0.01

// Bounds a search among long triangles that overlap. One that ends early counts as a meeting.
enum {
    MOST_STEPS = 1024
};

// A component, by its first triangle.
typedef struct sheet {
    hd_aabb bounds;
    hd_vector facing; // the sum of its triangles' areas, as vectors
    double area;
    double free_lead; // the length of its rim that is free, less that which is met
    bool suspect;
} sheet;

// Returns whether any component has the size and the shape of a card.
static bool measure_sheets(const hd_surface_mesh *surface, sheet *sheets) {
    for (uint32_t i = 0; i < surface->triangles.count; i++) {
        const hd_face *face = &surface->triangles.items[i];
        sheet *own = &sheets[face->component];
        if (face->component == i) *own = (sheet){.bounds = hd_aabb_empty()};
        if (face->closed || !hd_face_encloses(face)) continue;
        hd_vector corners[3];
        hd_vector area = hd_contour_area(hd_face_contour(surface, face, corners));
        own->bounds = hd_aabb_union(own->bounds, hd_aabb_of(corners, 3));
        own->facing = hd_add(own->facing, area);
        own->area += hd_length(area);
    }
    bool any = false;
    for (uint32_t i = 0; i < surface->triangles.count; i++) {
        if (surface->triangles.items[i].component != i) continue;
        sheet *own = &sheets[i];
        own->suspect =
            own->area > 0 && hd_length(own->facing) >= LEAST_FLATNESS * own->area &&
            hd_aabb_diagonal(own->bounds) <= LARGEST_CARD * hd_aabb_diagonal(surface->bounds);
        any = any || own->suspect;
    }
    return any;
}

// Lists what a rim may meet, each with its component as its source. Of a suspect that is only its
// own rim, since leaves lie across each other all the time.
static hd_status list_neighbours(const hd_allocator *allocator, const hd_surface_mesh *surface,
                                 const sheet *sheets, hd_fragments *neighbours) {
    for (uint32_t i = 0; i < surface->triangles.count; i++) {
        const hd_face *face = &surface->triangles.items[i];
        if (!hd_face_encloses(face)) continue;
        const hd_fragment fragment = {.source = face->component};
        hd_vector corners[3];
        hd_contour triangle = hd_face_contour(surface, face, corners);
        if (!sheets[face->component].suspect) {
            HD_TRY(hd_fragments_add(allocator, neighbours, fragment, triangle));
            continue;
        }
        for (uint32_t k = 0; k < 3; k++) {
            const hd_vector ends[2] = {corners[k], hd_next_corner(triangle, k)};
            if (face->rim >> k & 1)
                HD_TRY(hd_fragments_add(allocator, neighbours, fragment, (hd_contour){ends, 2}));
        }
    }
    return HD_OK;
}

static double distance_to(hd_contour contour, hd_vector point) {
    hd_vector corners[3];
    for (uint32_t i = 0; i < contour.count; i++) corners[i] = hd_sub(contour.corners[i], point);
    return hd_length(hd_contour_nearest((hd_contour){corners, contour.count}));
}

static bool meets_another(const hd_bvh *bvh, uint32_t component, hd_vector point, double distance) {
    hd_aabb near = hd_aabb_grown(hd_aabb_at(point), hd_splat(distance));
    hd_bvh_walk walk;
    hd_bvh_start(&walk, bvh);
    int steps = 0;
    for (const hd_bvh_node *box; (box = hd_bvh_next(&walk)) != NULL;) {
        if (++steps > MOST_STEPS) return true;
        if (!hd_aabbs_touch(near, box->bounds)) continue;
        hd_vector toward = hd_sub(hd_aabb_centre(box->bounds), point);
        for (uint32_t i = hd_bvh_open(&walk, box, toward); i-- > 0; steps++) {
            uint32_t index = bvh->order[box->first + i];
            if (bvh->fragments->list.items[index].source != component &&
                distance_to(hd_contour_at(bvh->fragments, index), point) <= distance) {
                return true;
            }
        }
    }
    return false;
}

// An edge is met if two points along it are, which crossing leaves seldom manage.
static void trace_rims(const hd_surface_mesh *surface, const hd_bvh *bvh, sheet *sheets) {
    for (uint32_t i = 0; i < surface->triangles.count; i++) {
        const hd_face *face = &surface->triangles.items[i];
        sheet *own = &sheets[face->component];
        if (!own->suspect) continue;
        double crack = WIDEST_CRACK * hd_aabb_diagonal(own->bounds);
        hd_vector corners[3];
        hd_contour triangle = hd_face_contour(surface, face, corners);
        for (uint32_t k = 0; k < 3; k++) {
            if (!(face->rim >> k & 1)) continue;
            hd_vector from = corners[k], to = hd_next_corner(triangle, k);
            bool met = meets_another(bvh, face->component, hd_lerp(from, to, 0.25), crack) &&
                       meets_another(bvh, face->component, hd_lerp(from, to, 0.75), crack);
            own->free_lead += (met ? -1 : 1) * hd_length(hd_sub(to, from));
        }
    }
}

static hd_status mark_cards(const hd_allocator *allocator, hd_surface_mesh *surface,
                            sheet *sheets) {
    hd_fragments neighbours = {0};
    hd_bvh bvh = {0};
    hd_status status = list_neighbours(allocator, surface, sheets, &neighbours);
    if (status == HD_OK) status = hd_bvh_build(allocator, &neighbours, &bvh);
    if (status == HD_OK) trace_rims(surface, &bvh, sheets);
    for (uint32_t i = 0; i < surface->triangles.count; i++) {
        hd_face *face = &surface->triangles.items[i];
        face->card = sheets[face->component].free_lead > 0;
    }
    hd_bvh_release(allocator, &bvh);
    hd_fragments_release(allocator, &neighbours);
    return status;
}

hd_status hd_surface_find_cards(const hd_allocator *allocator, hd_surface_mesh *surface) {
    sheet *sheets = HD_NEW(allocator, sheet, surface->triangles.count);
    if (!sheets) return HD_ERROR_MEMORY;
    hd_status status = HD_OK;
    if (measure_sheets(surface, sheets)) status = mark_cards(allocator, surface, sheets);
    hd_release(allocator, sheets);
    return status;
}

// The generalized winding number of Jacobson, Kavan and Sorkine-Hornung (2013): estimated by
// dipoles, or counted exactly along a ray.
#include "solid/bsp/winding.h"

// The sum over open edges that corrects a number is worth its time up to this many.
#define MOST_CORRECTING_EDGES 512U
// Up to this many, that sum and one ray give the exact number sooner than the dipoles do.
#define MOST_EDGES_FOR_RAYS 48U

#define WHOLE_SPHERE (4 * HD_PI)

// Of unit length, rising on every axis, and along no edge that a modeller would draw.
static const hd_vector ray_direction = {0.29552020666133955, 0.43333692612370320,
                                        0.85140291044399150};

static double estimate(hd_winding *winding, hd_vector point) {
    return hd_dipole_tree_angle(&winding->dipoles, point, &winding->steps) / WHOLE_SPHERE;
}

static bool ray_meets_box(hd_vector start, hd_aabb box) {
    const hd_vector inverse = {1 / ray_direction.x, 1 / ray_direction.y, 1 / ray_direction.z};
    hd_vector in = hd_sub(box.min, start), out = hd_sub(box.max, start);
    return hd_max(hd_max(in.x * inverse.x, in.y * inverse.y), hd_max(in.z * inverse.z, 0)) <=
           hd_min(hd_min(out.x * inverse.x, out.y * inverse.y), out.z * inverse.z);
}

static bool is_near_edge(hd_contour triangle, hd_vector point, double margin) {
    for (uint32_t i = 0; i < 3; i++) {
        hd_vector edge = hd_sub(hd_next_corner(triangle, i), triangle.corners[i]);
        hd_vector aside = hd_cross(hd_sub(point, triangle.corners[i]), edge);
        if (hd_dot(aside, aside) <= 4 * margin * margin * hd_dot(edge, edge)) return true;
    }
    return false;
}

// How many more triangles a ray leaves by than enters by. False if it passes too near an edge to
// tell.
static bool count_crossings(hd_winding *winding, hd_vector point, double *count) {
    const hd_bvh *bvh = &winding->triangle_bvh;
    *count = 0;
    hd_bvh_walk walk;
    hd_bvh_start(&walk, bvh);
    for (const hd_bvh_node *box; (box = hd_bvh_next(&walk)) != NULL;) {
        winding->steps++;
        if (!ray_meets_box(point, hd_aabb_grown(box->bounds, winding->doubt))) continue;
        for (uint32_t i = hd_bvh_open(&walk, box, ray_direction); i-- > 0;) {
            uint32_t index = bvh->order[box->first + i];
            hd_contour triangle = hd_contour_at(bvh->fragments, index);
            hd_plane plane = bvh->fragments->list.items[index].plane;
            double distance, rate = hd_dot(plane.normal, ray_direction);
            if (rate * hd_plane_distance(plane, point) > 0 ||
                !hd_contour_meets_line(triangle, plane, point, ray_direction, winding->doubt.x,
                                       &distance)) {
                continue;
            }
            hd_vector crossing = hd_add_scaled(point, ray_direction, distance);
            if (fabs(rate) < 1e-3 || is_near_edge(triangle, crossing, winding->doubt.x))
                return false;
            *count += rate > 0 ? 1 : -1;
        }
    }
    return true;
}

// The winding number of a cone from the open edges to a far apex. The cone closes the mesh, so its
// number and the mesh's add up to a whole number. The apex lies opposite to `ray_direction`, so
// that ray never crosses the cone.
static double cone_of(hd_winding *winding, hd_vector point) {
    const hd_fragments *edges = &winding->open_edges;
    double angle = 0;
    for (uint32_t i = 0; i < edges->list.count; i++) {
        const hd_vector *ends = hd_contour_at(edges, i).corners;
        angle += hd_solid_angle(hd_sub(ends[1], point), hd_sub(ends[0], point),
                                hd_scale(ray_direction, -1));
    }
    winding->steps += edges->list.count;
    return angle / WHOLE_SPHERE;
}

double hd_winding_at(hd_winding *winding, hd_vector point) {
    uint32_t edges = winding->open_edges.list.count;
    double number;
    if (edges <= MOST_EDGES_FOR_RAYS && count_crossings(winding, point, &number))
        return number - cone_of(winding, point);
    number = estimate(winding, point);
    if (fabs(number - 0.5) > 0.04 || edges > MOST_CORRECTING_EDGES) return number;
    double cone = cone_of(winding, point);
    return round(number + cone) - cone;
}

bool hd_winding_is_open_near(const hd_winding *winding, hd_vector point, double distance) {
    const hd_bvh *bvh = &winding->edge_bvh;
    hd_aabb near = hd_aabb_grown(hd_aabb_at(point), hd_splat(distance));
    hd_bvh_walk walk;
    hd_bvh_start(&walk, bvh);
    for (const hd_bvh_node *box; (box = hd_bvh_next(&walk)) != NULL;) {
        if (!hd_aabbs_touch(near, box->bounds)) continue;
        hd_vector toward = hd_sub(hd_aabb_centre(box->bounds), point);
        for (uint32_t i = hd_bvh_open(&walk, box, toward); i-- > 0;) {
            const hd_vector *at = hd_contour_at(bvh->fragments, bvh->order[box->first + i]).corners;
            hd_vector ends[2] = {hd_sub(at[0], point), hd_sub(at[1], point)};
            if (hd_length(hd_contour_nearest((hd_contour){ends, 2})) <= distance) return true;
        }
    }
    return false;
}

static hd_status gather(const hd_allocator *allocator, const hd_surface_mesh *surface,
                        hd_winding *winding) {
    hd_bvh *bvh = &winding->triangle_bvh;
    hd_bvh_release(allocator, bvh);
    hd_dipole_tree_release(allocator, &winding->dipoles);
    HD_TRY(hd_surface_polygons(allocator, surface, hd_face_encloses, &winding->triangles));
    HD_TRY(hd_bvh_build(allocator, &winding->triangles, bvh));
    return hd_dipole_tree_build(allocator, bvh, &winding->dipoles);
}

// A closed component, by its first triangle.
typedef struct shell {
    double largest_area;
    hd_vector before; // a point just in front of its largest triangle
    bool turn;
} shell;

static void measure_shells(const hd_surface_mesh *surface, shell *shells) {
    for (uint32_t i = 0; i < surface->triangles.count; i++) {
        const hd_face *face = &surface->triangles.items[i];
        if (!face->closed) continue;
        hd_vector corners[3];
        hd_contour triangle = hd_face_contour(surface, face, corners);
        hd_vector area = hd_contour_area(triangle);
        shell *own = &shells[face->component];
        if (hd_length(area) <= own->largest_area) continue;
        own->largest_area = hd_length(area);
        own->before = hd_add_scaled(hd_contour_middle(triangle), hd_unit_or_zero(area),
                                    2 * surface->thickness);
    }
}

// A shell that faces inward is a cavity if the rest of the mesh makes up for it. If the number in
// it is negative instead, it is inside out, and so is a shell that faces outward within it.
static bool turn_shells(hd_winding *winding, hd_surface_mesh *surface, shell *shells) {
    measure_shells(surface, shells);
    bool any = false;
    for (uint32_t i = 0; i < surface->triangles.count; i++) {
        hd_face *face = &surface->triangles.items[i];
        shell *own = &shells[face->component];
        if (face->closed && face->component == i && !hd_winding_is_spent(winding))
            own->turn = estimate(winding, own->before) < -0.75;
        if (own->turn) hd_face_flip(face);
        any = any || own->turn;
    }
    return any;
}

static bool is_buried(hd_winding *winding, const hd_surface_mesh *surface, const hd_face *face) {
    for (int k = 0; k < 3 && !hd_winding_is_spent(winding); k++) {
        if (estimate(winding, surface->points.items[face->points[k]]) < 0.25) return false;
    }
    return true;
}

// A card wholly within the rest of the mesh may be the wall of a hollow, so it counts after all.
// Each component's first triangle holds the verdict until the second loop.
static bool take_buried_cards(hd_winding *winding, hd_surface_mesh *surface) {
    hd_face *triangles = surface->triangles.items;
    uint32_t cards = 0;
    for (uint32_t i = 0; i < surface->triangles.count; i++) {
        hd_face *first = &triangles[triangles[i].component];
        if (!triangles[i].card) continue;
        cards++;
        if (first == &triangles[i] || !first->card)
            first->card = !is_buried(winding, surface, &triangles[i]);
    }
    for (uint32_t i = 0; i < surface->triangles.count; i++) {
        triangles[i].card = triangles[triangles[i].component].card;
        cards -= triangles[i].card;
    }
    return cards > 0;
}

hd_status hd_winding_build(const hd_allocator *allocator, hd_surface_mesh *surface,
                           hd_winding *winding) {
    double doubt = surface->thickness / 8; // wider than the needles that are left out
    *winding = (hd_winding){.doubt = {doubt, doubt, doubt}};
    HD_TRY(hd_surface_orient(allocator, surface));
    HD_TRY(hd_surface_find_cards(allocator, surface));
    HD_TRY(gather(allocator, surface, winding));
    shell *shells = HD_NEW_ZEROED(allocator, shell, surface->triangles.count);
    if (!shells) return HD_ERROR_MEMORY;
    bool turned = turn_shells(winding, surface, shells);
    hd_release(allocator, shells);
    if (turned) HD_TRY(gather(allocator, surface, winding));
    if (take_buried_cards(winding, surface)) HD_TRY(gather(allocator, surface, winding));
    HD_TRY(hd_surface_open_edges(allocator, surface, &winding->open_edges));
    return hd_bvh_build(allocator, &winding->open_edges, &winding->edge_bvh);
}

void hd_winding_release(const hd_allocator *allocator, hd_winding *winding) {
    hd_fragments_release(allocator, &winding->triangles);
    hd_fragments_release(allocator, &winding->open_edges);
    hd_bvh_release(allocator, &winding->triangle_bvh);
    hd_bvh_release(allocator, &winding->edge_bvh);
    hd_dipole_tree_release(allocator, &winding->dipoles);
}

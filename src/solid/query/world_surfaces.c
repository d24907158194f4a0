// Probes against a world's surfaces. Triangles count from the probe's start.
#include "solid/query/sweep.h"
#include "solid/query/world_probe.h"
#include "world/surfaces/search.h"

typedef struct surface_trace {
    hd_probe *probe;
    hd_vector padding;
    bool back_faces;
    uint32_t id;
} surface_trace;

static bool is_on_the_way(void *context, hd_aabb box) {
    const surface_trace *trace = context;
    const hd_probe *probe = trace->probe;
    return !hd_probe_is_done(probe) && !hd_interval_is_empty(hd_interval_in_aabb(
                                           (hd_interval){0, probe->reach}, hd_splat(0),
                                           probe->direction, hd_aabb_grown(box, trace->padding)));
}

// A ray's side of an edge is the same to the bit, but for its sign, in both triangles that share
// that edge. So no ray slips between them.
static bool ray_meets(const hd_probe *ray, const hd_vector corners[3], hd_vector normal,
                      hd_contact *contact) {
    double rate = hd_dot(normal, ray->direction);
    if (rate == 0) return false;
    for (int i = 0; i < 3; i++) {
        double side = hd_dot(hd_cross(corners[i], corners[(i + 1) % 3]), ray->direction);
        if (rate > 0 ? side < 0 : side > 0) return false;
    }
    *contact = (hd_contact){.distance = hd_dot(normal, corners[0]) / rate,
                            .normal = hd_scale(normal, rate > 0 ? -1 : 1)};
    return contact->distance >= 0;
}

static void meet_triangle(void *context, const hd_vector corners[3], bool two_sided) {
    const surface_trace *trace = context;
    hd_probe *probe = trace->probe;
    hd_vector normal = hd_cross(hd_sub(corners[1], corners[0]), hd_sub(corners[2], corners[0]));
    bool behind = hd_dot(normal, probe->is_body ? corners[0] : probe->direction) > 0;
    if (behind && !two_sided && !trace->back_faces) return;
    hd_contact contact;
    if (probe->is_body ? hd_sweep_polygon(probe, hd_splat(0), corners, 3, &contact)
                       : ray_meets(probe, corners, normal, &contact)) {
        hd_probe_record(probe, &contact, HD_SURFACE_TRIANGLE, trace->id);
    }
}

void hd_probe_surface(hd_probe *probe, const hd_placed_surface *placed, bool back_faces,
                      uint32_t id) {
    // Doubles err in proportion to the coordinates.
    double rounding = 1e-9 + 1e-14 * hd_length(probe->start);
    surface_trace trace = {probe, hd_add(hd_probe_padding(probe), hd_splat(rounding)), back_faces,
                           id};
    hd_triangle_search search = {.wants = is_on_the_way, .visit = meet_triangle, .context = &trace};
    hd_vector_store(probe->start, search.origin);
    hd_search_surface(placed, &search);
}

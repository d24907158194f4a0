// A ray or a moving body on its way through a world or a solid, with the nearest contact so far.
#ifndef HD_SOLID_QUERY_PROBE_H
#define HD_SOLID_QUERY_PROBE_H

#include "geometry/aabb.h"
#include "solid/arguments.h"

#include <hulldown/solid_query.h>

// Where a probe meets one obstacle.
typedef struct hd_contact {
    double distance;
    hd_vector normal; // of any length
    bool started_inside;
    // How much sooner the body itself touches. `distance` is for one that is smaller by its slack.
    double lead;
} hd_contact;

typedef struct hd_probe {
    hd_vector start;
    hd_vector direction; // of unit length
    double reach;        // in metres; shrinks to each contact that is found
    double speed;        // metres for each unit of the caller's time
    hd_vector half_size;
    double radius;
    double slack; // a body may overlap by this much and still count as only touching
    bool is_body; // if not, it is a ray
    bool any_hit; // the first contact found will do
    bool endless; // `reach` stands in for no limit

    hd_surface surface;
    uint32_t id;
    hd_contact contact;
} hd_probe;

// A ray that leaves out both ends, so that either may lie on a surface.
hd_status hd_probe_between(const double from[3], const double to[3], hd_probe *probe,
                           hd_error *error);

// From the probe's centre to the faces of a box round it.
static inline hd_vector hd_probe_padding(const hd_probe *probe) {
    double round = probe->radius + 2 * probe->slack;
    return hd_add(probe->half_size, hd_splat(round));
}

static inline bool hd_probe_is_done(const hd_probe *probe) {
    return probe->any_hit && probe->surface != HD_SURFACE_NONE;
}

// Keeps `contact` if it is the nearest so far.
void hd_probe_record(hd_probe *probe, const hd_contact *contact, hd_surface surface, uint32_t id);

// Takes a probe through the obstacles in `scene`. It leaves the probe in the caller's space.
typedef void hd_tracer(const void *scene, hd_probe *probe);

// The public queries, on a world or a solid alike. Each checks the ray or the body, and guards the
// floating-point state.
hd_status hd_trace_ray(hd_tracer *trace, const void *scene, const hd_ray *ray, hd_hit *hit,
                       hd_error *error);
hd_status hd_trace_sweep(hd_tracer *trace, const void *scene, const hd_body *body,
                         const double motion[3], hd_hit *hit, hd_error *error);
hd_status hd_trace_slide(hd_tracer *trace, const void *scene, const hd_body *body,
                         const double motion[3], hd_slide *slide, hd_error *error);

#endif

#include "solid/query/probe.h"

#include "base/float_state.h"

#include <float.h>

// What a line of sight leaves out at each end.
#define END_METRES 1e-6
// Parts of a body's size. More slack forgives rougher seams, and lets the body sink further.
#define SLACK 1e-7
// The gap that a sliding body keeps. More rides over taller steps between surfaces, and hovers.
#define SKIN 1e-3

// Sets the probe going. With no motion it faces along x and reaches nowhere.
static void aim(hd_probe *probe, hd_vector start, hd_vector motion) {
    // Dividing by the largest part first keeps the squares in range.
    double largest = fabs(hd_along(motion, hd_longest_axis(motion)));
    hd_vector scaled = {1, 0, 0};
    if (largest > 0)
        scaled = (hd_vector){motion.x / largest, motion.y / largest, motion.z / largest};
    double length = hd_length(scaled);
    probe->start = start;
    probe->direction = hd_scale(scaled, 1 / length);
    probe->speed = probe->reach = largest * length;
    probe->surface = HD_SURFACE_NONE;
    probe->id = HD_NO_ID;
}

static hd_status probe_from_ray(const hd_ray *ray, hd_probe *probe, hd_error *error) {
    if (!ray) return HD_FAIL(error, HD_ERROR_ARGUMENT, "ray is null");
    HD_TRY(hd_check_point(ray->origin, "ray.origin", error));
    hd_vector direction = hd_vector_of(ray->direction);
    if (!isfinite(direction.x) || !isfinite(direction.y) || !isfinite(direction.z)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "ray.direction is not finite");
    }
    if (!(ray->length >= 0)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "ray.length is %g; expected zero or more",
                       ray->length);
    }
    *probe = (hd_probe){.endless = ray->length == 0 || ray->length > HD_ENDLESS_METRES};
    aim(probe, hd_vector_of(ray->origin), direction);
    if (probe->speed == 0) return HD_FAIL(error, HD_ERROR_ARGUMENT, "ray.direction is zero");
    probe->reach = probe->endless ? HD_ENDLESS_METRES : ray->length;
    return HD_OK;
}

hd_status hd_probe_between(const double from[3], const double to[3], hd_probe *probe,
                           hd_error *error) {
    HD_TRY(hd_check_point(from, "from", error));
    HD_TRY(hd_check_point(to, "to", error));
    *probe = (hd_probe){.any_hit = true};
    aim(probe, hd_vector_of(from), hd_sub(hd_vector_of(to), hd_vector_of(from)));
    double end = hd_min(END_METRES, probe->reach / 2);
    probe->start = hd_add_scaled(probe->start, probe->direction, end);
    probe->reach -= 2 * end;
    return HD_OK;
}

static double size_of(const hd_probe *body) {
    return body->radius + hd_along(body->half_size, hd_longest_axis(body->half_size));
}

static hd_status probe_from_body(const hd_body *body, const double motion[3], hd_probe *probe,
                                 hd_error *error) {
    if (!body) return HD_FAIL(error, HD_ERROR_ARGUMENT, "body is null");
    HD_TRY(hd_check_point(body->centre, "body.centre", error));
    HD_TRY(hd_check_point(motion, "motion", error));
    HD_TRY(hd_check_length(body->radius, "body.radius", error));
    for (int axis = 0; axis < 3; axis++) {
        HD_TRY(hd_check_length(body->half_size[axis], "body.half_size", error));
    }
    *probe = (hd_probe){
        .half_size = hd_vector_of(body->half_size), .radius = body->radius, .is_body = true};
    aim(probe, hd_vector_of(body->centre), hd_vector_of(motion));
    double rounding = 4 * DBL_EPSILON * (hd_length(probe->start) + probe->reach);
    probe->slack = hd_max(SLACK * size_of(probe), 1e-9) + rounding;
    return HD_OK;
}

void hd_probe_record(hd_probe *probe, const hd_contact *contact, hd_surface surface, uint32_t id) {
    if (contact->distance > probe->reach) return;
    hd_vector normal = hd_unit_or_zero(contact->normal);
    // Of contacts at the same distance, keep the one that is met most nearly head on.
    if (contact->distance == probe->reach && probe->surface != HD_SURFACE_NONE &&
        hd_dot(normal, probe->direction) >= hd_dot(probe->contact.normal, probe->direction)) {
        return;
    }
    probe->reach = contact->distance;
    probe->contact = *contact;
    probe->contact.normal = normal;
    probe->surface = surface;
    probe->id = id;
}

static hd_hit first_hit(hd_probe probe, hd_tracer *trace, const void *scene) {
    if (probe.reach > 0 || !probe.is_body) trace(scene, &probe);
    hd_hit hit = {.surface = probe.surface, .id = probe.id};
    if (probe.surface == HD_SURFACE_NONE && probe.endless) {
        hit.time = hit.distance = INFINITY;
        hd_vector_store(probe.start, hit.position);
        return hit;
    }
    hit.distance = hd_max(probe.reach - probe.contact.lead, 0);
    hit.time = probe.speed > 0 ? hit.distance / probe.speed : 1;
    hd_vector_store(hd_add_scaled(probe.start, probe.direction, hit.distance), hit.position);
    hd_vector_store(probe.contact.normal, hit.normal);
    hit.started_inside = probe.contact.started_inside;
    return hit;
}

static bool enters_none(hd_vector motion, const hd_slide *slide) {
    for (uint32_t i = 0; i < slide->contact_count; i++) {
        hd_vector normal = hd_vector_of(slide->contacts[i].normal);
        if (hd_dot(motion, normal) < -1e-10 * hd_length(motion)) return false;
    }
    return true;
}

// `motion` along the latest surface, or else along its crease with an earlier one, or else none.
static hd_vector turned(hd_vector motion, const hd_slide *slide) {
    hd_vector latest = hd_vector_of(slide->contacts[slide->contact_count - 1].normal);
    hd_vector along = hd_add_scaled(motion, latest, -hd_dot(motion, latest));
    if (enters_none(along, slide)) return along;
    for (uint32_t i = 0; i + 1 < slide->contact_count; i++) {
        hd_vector crease =
            hd_unit_or_zero(hd_cross(latest, hd_vector_of(slide->contacts[i].normal)));
        along = hd_scale(crease, hd_dot(motion, crease));
        if (hd_length(along) > 0 && enters_none(along, slide)) return along;
    }
    return (hd_vector){0, 0, 0};
}

// Sweeps a body again and again, turning it along what it meets.
static void slide_along(hd_probe probe, hd_tracer *trace, const void *scene, hd_slide *slide) {
    double skin = hd_max(SKIN * size_of(&probe), 100 * probe.slack);
    // Each step projects what is left of the caller's own motion, and not the last step's. Several
    // projections in a row could turn the body back the way it came.
    hd_vector wanted = hd_scale(probe.direction, probe.reach);
    hd_vector position = probe.start;
    slide->contact_count = 0;
    while (probe.reach > probe.slack && slide->contact_count < HD_MAX_SLIDE_CONTACTS) {
        hd_hit hit = first_hit(probe, trace, scene);
        if (hit.surface == HD_SURFACE_NONE) {
            position = hd_vector_of(hit.position);
            break;
        }
        slide->contacts[slide->contact_count++] = hit;
        double closing = -hd_dot(hd_vector_of(hit.normal), probe.direction);
        double moved = hit.distance * closing > skin ? hit.distance - skin / closing : 0;
        position = hd_add_scaled(position, probe.direction, moved);
        wanted = hd_scale(wanted, 1 - moved / probe.reach);
        aim(&probe, position, turned(wanted, slide));
    }
    hd_vector_store(position, slide->position);
}

hd_status hd_trace_ray(hd_tracer *trace, const void *scene, const hd_ray *ray, hd_hit *hit,
                       hd_error *error) {
    hd_float_state host = hd_float_enter();
    hd_probe probe;
    hd_status status = probe_from_ray(ray, &probe, error);
    if (status == HD_OK) *hit = first_hit(probe, trace, scene);
    return hd_float_leave(host, status);
}

hd_status hd_trace_sweep(hd_tracer *trace, const void *scene, const hd_body *body,
                         const double motion[3], hd_hit *hit, hd_error *error) {
    hd_float_state host = hd_float_enter();
    hd_probe probe;
    hd_status status = probe_from_body(body, motion, &probe, error);
    if (status == HD_OK) *hit = first_hit(probe, trace, scene);
    return hd_float_leave(host, status);
}

hd_status hd_trace_slide(hd_tracer *trace, const void *scene, const hd_body *body,
                         const double motion[3], hd_slide *slide, hd_error *error) {
    hd_float_state host = hd_float_enter();
    hd_probe probe;
    hd_status status = probe_from_body(body, motion, &probe, error);
    if (status == HD_OK) slide_along(probe, trace, scene, slide);
    return hd_float_leave(host, status);
}

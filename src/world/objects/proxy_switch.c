#include "world/objects/proxy_switch.h"

#include "base/bits.h"
#include "base/memory.h"
#include "base/scalar.h"
#include "geometry/vector.h"
#include "world/boxes.h"

static bool spheres_match(const hd_sphere *a, const hd_sphere *b) {
    return a->radius == b->radius && a->centre[0] == b->centre[0] && a->centre[1] == b->centre[1] &&
           a->centre[2] == b->centre[2];
}

static bool ends_run(const hd_proxy_switch *by_slot, uint32_t slot, uint32_t slot_count) {
    const hd_proxy_switch *its = &by_slot[slot];
    return slot + 1 == slot_count || !spheres_match(&its[0].within, &its[1].within) ||
           !spheres_match(&its[0].beyond, &its[1].beyond);
}

hd_status hd_proxy_switches_create(const hd_allocator *allocator, const hd_proxy_switch *by_slot,
                                   uint32_t slot_count, hd_proxy_switches *proxy_switches) {
    uint32_t count = 0;
    for (uint32_t slot = 0; slot < slot_count; slot++) count += ends_run(by_slot, slot, slot_count);
    if (count == 1 && by_slot->within.radius == 0 && by_slot->beyond.radius == 0) return HD_OK;
    proxy_switches->runs = HD_NEW(allocator, hd_proxy_switch_run, count);
    if (!proxy_switches->runs) return HD_ERROR_MEMORY;
    for (uint32_t slot = 0; slot < slot_count; slot++) {
        if (ends_run(by_slot, slot, slot_count))
            proxy_switches->runs[proxy_switches->count++] =
                (hd_proxy_switch_run){by_slot[slot], slot + 1};
    }
    return HD_OK;
}

static double reach_from(const hd_sphere *within, const hd_box *box) {
    if (within->radius == 0) return INFINITY;
    double squared = 0;
    for (int axis = 0; axis < 3; axis++) {
        double centre = within->centre[axis];
        double gap = hd_clamp(centre, box->min[axis], box->max[axis]) - centre;
        squared += gap * gap;
    }
    return within->radius + sqrt(squared);
}

void hd_proxy_switches_measure(hd_proxy_switches *proxy_switches, const hd_wide_tree *tree,
                               const double origin[3]) {
    const hd_proxy_switch_run *run = proxy_switches->runs;
    double reach = 0;
    for (uint32_t i = 0; run && i < tree->packet_count; i++) {
        const hd_packet *packet = &tree->packets[i];
        for (uint32_t lane = 0; lane < packet->count; lane++) {
            run += packet->first + lane == run->end;
            hd_box box = hd_box_in_world(origin, &tree->grid, hd_lane_box(&packet->boxes, lane));
            reach = hd_max(reach, reach_from(&run->spheres.within, &box));
        }
    }
    proxy_switches->reach = (float)reach;
}

hd_proxy_switch hd_proxy_switch_of_slot(const hd_proxy_switches *proxy_switches, uint32_t slot) {
    const hd_proxy_switch_run *run = proxy_switches->runs;
    for (uint32_t count = proxy_switches->count; count > 1; count -= count / 2) {
        if (run[count / 2 - 1].end <= slot) run += count / 2;
    }
    return run ? run->spheres : (hd_proxy_switch){0};
}

static bool holds(const hd_sphere *sphere, const double eye[3], double leeway) {
    hd_vector gap = hd_sub(hd_vector_of(eye), hd_vector_of(sphere->centre));
    double radius = sphere->radius + leeway;
    return hd_dot(gap, gap) <= radius * fabs(radius);
}

static bool is_shown(const hd_proxy_switch *spheres, const double eye[3], double leeway) {
    return (spheres->within.radius == 0 || holds(&spheres->within, eye, leeway)) &&
           (spheres->beyond.radius == 0 || !holds(&spheres->beyond, eye, -leeway));
}

bool hd_slot_is_shown(const hd_proxy_switches *proxy_switches, uint32_t slot, const double eye[3],
                      double leeway) {
    hd_proxy_switch spheres = hd_proxy_switch_of_slot(proxy_switches, slot);
    return is_shown(&spheres, eye, leeway);
}

void hd_clear_unshown(const hd_proxy_switches *proxy_switches, const double eye[3], double leeway,
                      uint64_t *bits) {
    for (uint32_t i = 0, first = 0; i < proxy_switches->count;
         first = proxy_switches->runs[i++].end) {
        const hd_proxy_switch_run *run = &proxy_switches->runs[i];
        if (!is_shown(&run->spheres, eye, leeway)) hd_clear_bit_run(bits, first, run->end);
    }
}

// Gathering the guests of an ordered list, and parting them as a quicksort does. See
// lists/sifting.c.
#ifndef HD_CULL_KERNEL_GUESTS_H
#define HD_CULL_KERNEL_GUESTS_H

#include "cull/kernel/walk.h"
#include "world/objects/descent.h"

// Where an hd_guest has its fields, in floats.
enum {
    GUEST_CENTRE = 0,
    GUEST_REMOTENESS = 3,
    GUEST_HALF = 4,
    GUEST_KIND = 7
};

typedef struct gathering {
    hd_guests *guests;
    const uint64_t *marks;
    uint32_t first_item;
    float start[3]; // of the tree's grid
} gathering;

static bool has_guests(const hd_descent *descent, const hd_node *node, uint32_t lane,
                       uint32_t depth) {
    (void)depth;
    const gathering *job = descent->context;
    return hd_any_bit_in_run(job->marks, node->edge[lane], node->edge[lane + 1]);
}

static void gather_packet(const hd_descent *descent, const hd_packet *packet, uint32_t depth) {
    (void)depth;
    const gathering *job = descent->context;
    const hd_object_tree *objects = descent->objects;
    hd_guests *guests = job->guests;
    float fields[LANES][LANES];
    lanes remoteness = splat(0);
    for (int axis = 0; axis < 3; axis++) {
        lanes low = load_u16(packet->boxes.corner[0][axis]);
        lanes high = load_u16(packet->boxes.corner[1][axis]);
        lanes half_step = splat(objects->tree.grid.step[axis] / 2);
        lanes centre = mul_add(add(low, high), half_step, splat(job->start[axis]));
        lanes weight = guests->orthographic ? splat(guests->forward[axis]) : centre;
        remoteness = mul_add(centre, weight, remoteness);
        store(fields[GUEST_CENTRE + axis], centre);
        store(fields[GUEST_HALF + axis], mul(sub(high, low), half_step));
    }
    store(fields[GUEST_REMOTENESS], remoteness);
    store(fields[GUEST_KIND],
          objects->kinds ? load_u16(objects->kinds + packet->first) : splat(objects->kind));

    const float *rows[LANES];
    for (int i = 0; i < LANES; i++) rows[i] = fields[i];
    lanes boxes[LANES];
    load_transposed(rows, 0, boxes);
    load_transposed(rows, LANES / 2, boxes + LANES / 2);
    const uint32_t marked = hd_packet_bits(job->marks, packet), count = guests->count;
    hd_guest *to = guests->boxes + count;
    for (int lane = 0; lane < LANES; lane++) {
        store((float *)to, boxes[lane]);
        to += marked >> lane & 1;
    }
    int_lanes items = job->first_item ? add_int(splat_int(job->first_item + packet->first),
                                                round_down(lane_numbers()))
                                      : load_int(objects->ids + packet->first);
    store_packed(guests->items + count, items, marked);
    guests->count = count + hd_count_bits(marked);
}

static void gather_guests(hd_guests *guests, const hd_object_tree *objects, const uint64_t *marks,
                          uint32_t first_item) {
    gathering job = {.guests = guests, .marks = marks, .first_item = first_item};
    for (int axis = 0; axis < 3; axis++) {
        job.start[axis] =
            (float)(objects->origin[axis] - guests->origin[axis] + objects->tree.grid.low[axis]);
    }
    hd_descend(&(hd_descent){objects, has_guests, gather_packet, &job});
}

// These two give a bit for each of eight guests that goes first.

LANES_INLINE uint32_t guests_before_plane(const float *const boxes[LANES], const float plane[4]) {
    lanes centre[4];
    load_transposed(boxes, GUEST_CENTRE, centre);
    lanes along = mul(centre[0], splat(plane[0]));
    for (int axis = 1; axis < 3; axis++) along = mul_add(centre[axis], splat(plane[axis]), along);
    return bits_of(at_most(along, splat(plane[3])));
}

// By a plane between the two boxes, on the first axis that has one, or else by remoteness.
LANES_INLINE uint32_t guests_before_host(const hd_guests *guests, const float *const boxes[LANES],
                                         const hd_guest *host) {
    lanes centre[4], half[4];
    load_transposed(boxes, GUEST_CENTRE, centre);
    load_transposed(boxes, GUEST_HALF, half);
    uint32_t before = bits_of(at_most(centre[GUEST_REMOTENESS], splat(host->remoteness)));
    for (int axis = 3; axis-- > 0;) {
        lanes low = sub(centre[axis], half[axis]), high = add(centre[axis], half[axis]);
        lanes eye = splat(guests->eye[axis]);
        uint32_t over = bits_of(at_most(splat(host->centre[axis] + host->half[axis]), low));
        uint32_t under = bits_of(at_most(high, splat(host->centre[axis] - host->half[axis])));
        before = (before & ~under) | (under & bits_of(at_most(eye, high)));
        before = (before & ~over) | (over & bits_of(below(low, eye)));
    }
    return before;
}

// Either `plane` or `host` is null.
LANES_INLINE uint32_t part_guests(const hd_guests *guests, hd_guest_run run, const float *plane,
                                  const hd_guest *host) {
    uint32_t *numbers = guests->numbers + run.first, *spare = guests->spare;
    const int_lanes next_run = load_int(numbers + run.count); // whole vectors are written over it
    uint32_t leading = 0, trailing = 0;
    for (uint32_t first = 0; first < run.count; first += LANES) {
        const uint32_t *these = numbers + first;
        const float *boxes[LANES];
        for (int lane = 0; lane < LANES; lane++)
            boxes[lane] = (const float *)&guests->boxes[these[lane]];
        const uint32_t present = first_lanes(run.count - first);
        const uint32_t before =
            plane ? guests_before_plane(boxes, plane) : guests_before_host(guests, boxes, host);
        store_packed(spare + trailing, load_int(these), present & ~before);
        store_packed(numbers + leading, load_int(these), present & before);
        trailing += hd_count_bits(present & ~before);
        leading += hd_count_bits(present & before);
    }
    for (uint32_t i = 0; i < trailing; i += LANES)
        store_int(numbers + leading + i, load_int(spare + i));
    store_int(numbers + run.count, next_run);
    return leading;
}

static uint32_t part_by_plane(const hd_guests *guests, hd_guest_run run, const float plane[4]) {
    return part_guests(guests, run, plane, NULL);
}

static uint32_t part_by_host(const hd_guests *guests, hd_guest_run run, const hd_guest *host) {
    return part_guests(guests, run, NULL, host);
}

#endif

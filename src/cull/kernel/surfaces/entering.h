// Which surfaces a walk enters: those of the listed objects that look large enough. So a hidden
// one costs nothing.
#ifndef HD_CULL_KERNEL_SURFACES_ENTERING_H
#define HD_CULL_KERNEL_SURFACES_ENTERING_H

#include "cull/kernel/surfaces/drawing.h"

static void enter_surface(walk *w, const hd_placed_surface *placed) {
    hd_drawing *drawing = &w->drawing;
    if (drawing->instance_count == HD_MAX_INSTANCES) return;
    hd_surface_instance *instance = &drawing->work->instances[drawing->instance_count];
    if (!hd_surface_instance_of(&drawing->lens, placed, instance)) return;
    number_rims(drawing, instance);
    open_surface_node(w, drawing->instance_count++, placed->surface->nodes);
}

// Whether all the members of an assembly are sure to be drawn.
static bool is_whole(const walk *w, const hd_placement *placement, const hd_assembly *assembly) {
    const hd_object_tree *objects = placement->objects;
    const hd_rules *rules = &w->frame->rules;
    bool in_range = !hd_rules_apply_to(rules, objects);
    if (!in_range) {
        hd_box box =
            hd_transform_box(&assembly->placed.placement, &assembly->placed.surface->bounds);
        box = hd_box_from(&box, rules->eye);
        in_range = hd_box_distance(&box) + hd_box_diagonal(&box) < placement->range.sure;
    }
    for (uint32_t i = assembly->first; i < assembly->end; i++) {
        uint32_t slot = objects->surfaces.assemblies.members[i];
        if (!hd_slot_surface(objects, slot)) return false;
        if (in_range) continue;
        const hd_packet *packet = hd_packet_of(&objects->tree, slot);
        if (!hd_lane_may_cast(rules, objects, packet, slot - packet->first)) return false;
    }
    return true;
}

// Enters a slot's assembly, unless another member has. False if it has none that may be drawn.
static bool enter_assembly(walk *w, const hd_placement *placement, uint32_t slot) {
    const hd_assemblies *assemblies = &placement->objects->surfaces.assemblies;
    uint32_t index = assemblies->of_slot[slot];
    if (index == HD_NONE || w->tuning->weld_metres < HD_ASSEMBLY_GAP_METRES) return false;
    hd_drawing *drawing = &w->drawing;
    const hd_assembly *assembly = &assemblies->all.items[index];
    // The latest are the likeliest. One that is forgotten is drawn again, which is safe.
    hd_met_assembly *met = drawing->work->met_assemblies;
    for (uint32_t back = 1; back <= hd_minu(drawing->assembly_count, HD_MET_ASSEMBLIES); back++) {
        const hd_met_assembly *known = &met[(drawing->assembly_count - back) % HD_MET_ASSEMBLIES];
        if (known->assembly == assembly) return known->whole;
    }
    bool whole = is_whole(w, placement, assembly);
    met[drawing->assembly_count++ % HD_MET_ASSEMBLIES] = (hd_met_assembly){assembly, whole};
    if (whole) enter_surface(w, &assembly->placed);
    return whole;
}

// Enters the surfaces of those of a packet's `listed` objects that look large enough.
static void enter_surfaces(walk *w, const hd_placement *placement, const hd_packet *packet,
                           uint32_t listed) {
    const hd_object_tree *objects = placement->objects;
    box_lanes box = load_boxes(w, placement, &packet->boxes);
    lanes least_size = mul(apparent_distances(w, &box), splat(w->drawing.least_radians));
    listed &= bits_of(below(least_size, load(objects->surfaces.piece_size + packet->first)));
    for (; listed; listed &= listed - 1) {
        uint32_t lane = hd_lowest_bit(listed);
        const hd_placed_surface *placed = hd_slot_surface(objects, packet->first + lane);
        if (!placed || !hd_lane_may_cast(&w->frame->rules, objects, packet, lane)) continue;
        bool assembled = objects->surfaces.assemblies.of_slot &&
                         enter_assembly(w, placement, packet->first + lane);
        if (!assembled || !placed->surface->only_panels) enter_surface(w, placed);
    }
}

// For a mover that may hide others.
static void enter_mover_surface(walk *w, uint32_t index) {
    const hd_world *world = w->frame->world;
    const hd_stored_surface *surface = world->models[world->movers.models[index]].surface;
    if (!surface) return;
    hd_placed_surface placed = hd_surface_place(surface, &world->movers.transforms[index]);
    hd_box box = hd_box_from_eye(&w->frame->frustum, &world->movers.items[index].bounds);
    double distance = hd_apparent_distance(&w->frame->frustum, hd_box_distance(&box));
    if (surface->piece_size * hd_scale_of_areas(&placed.placement) >
        distance * w->drawing.least_radians)
        enter_surface(w, &placed);
}

#endif

// All that the walk asks of surfaces: which are drawn, and when.
//
// A surface is entered once its object has been listed, so a hidden one costs nothing. Its nodes
// and clusters then wait for the layer of their near side, and are skipped if they are hidden by
// then. Each cell has its own depth, so nothing else depends on the order.
#ifndef HD_CULL_KERNEL_SURFACES_DRAWING_H
#define HD_CULL_KERNEL_SURFACES_DRAWING_H

#include "cull/kernel/boxes.h"
#include "cull/kernel/surfaces/cluster.h"

static void start_drawing(walk *w, float zoom) {
    hd_drawing *drawing = &w->drawing;
    const hd_tuning *tuning = w->tuning;
    drawing->work = w->worker->surfaces;
    drawing->buffer = hd_plan_depth_buffer(&w->sector, tuning, w->frame->sector_count);
    drawing->buffer.cells = w->record ? w->record->surfaces.cells : drawing->work->cells;
    drawing->lens = hd_surface_lens_of(&w->frame->frustum, &w->sector, tuning, &drawing->buffer);
    drawing->least_radians = tuning->least_piece_radians / zoom;
    drawing->large_radians = large_piece * drawing->least_radians;
    // The clusters on a sector's edges count in its neighbours too.
    float share = hd_minf(w->sector.share + 0.15F, 1);
    drawing->radians_per_cluster = drawing->least_radians / (tuning->cheap_clusters * share);
    drawing->cluster_budget = (uint32_t)(tuning->cluster_budget * share);
    memset(drawing->work->first_waiting, 0, w->sector.layer_count * sizeof(uint16_t));
}

// The boxes round a node's children, in the sector. They decide only what is drawn.
LANES_INLINE box_lanes load_cluster_boxes(const hd_surface_instance *instance,
                                          const hd_surface_node *node) {
    const hd_grid *grid = &instance->surface->grid;
    lanes middle[3], half[3];
    for (int axis = 0; axis < 3; axis++) {
        lanes low = load_u16(node->boxes.corner[0][axis]),
              high = load_u16(node->boxes.corner[1][axis]);
        lanes step = splat(grid->step[axis] / 2);
        middle[axis] = mul_add(add(low, high), step, splat(grid->low[axis] - instance->base[axis]));
        half[axis] = mul(sub(high, low), step);
    }
    box_lanes box;
    for (int i = 0; i < 3; i++) {
        lanes centre = splat(instance->rows[i][3]), reach = splat(1e-3F);
        for (int axis = 0; axis < 3; axis++) {
            centre = mul_add(middle[axis], splat(instance->rows[i][axis]), centre);
            reach = mul_add(half[axis], splat(fabsf(instance->rows[i][axis])), reach);
        }
        box.low[i] = sub(centre, reach);
        box.high[i] = add(centre, reach);
    }
    return box;
}

// What a length in each box is divided by to give about the angle that it looks.
LANES_INLINE lanes apparent_distances(const walk *w, const box_lanes *box) {
    if (w->sector.orthographic) return splat(w->apparent_distance);
    lanes sum = splat(1e-6F);
    for (int i = 0; i < 3; i++) {
        lanes gap = clamp(splat(0), box->low[i], box->high[i]);
        sum = mul_add(gap, gap, sum);
    }
    return square_root(sum);
}

static inline void wait_for_layer(hd_drawing *drawing, uint32_t layer, hd_waiting_cluster entry) {
    hd_surface_work *work = drawing->work;
    if (drawing->waiting_count == HD_MAX_WAITING_CLUSTERS) return;
    uint32_t place = drawing->first_spare ? drawing->first_spare : ++drawing->waiting_used;
    if (drawing->first_spare) drawing->first_spare = work->waiting[place].next;
    entry.next = work->first_waiting[layer];
    work->waiting[place] = entry;
    work->first_waiting[layer] = (uint16_t)place;
    drawing->waiting_count++;
    drawing->next_layer = hd_minu(drawing->next_layer, layer);
}

// Takes the head of a list, and starts to bring the next one's cluster into the cache.
static inline hd_waiting_cluster take_waiting(hd_drawing *drawing, uint16_t *first) {
    enum {
        USUAL_CLUSTER_BYTES = 640
    };
    hd_surface_work *work = drawing->work;
    hd_waiting_cluster entry = work->waiting[*first];
    work->waiting[*first].next = (uint16_t)drawing->first_spare;
    drawing->first_spare = *first;
    drawing->waiting_count--;
    *first = entry.next;
    const hd_waiting_cluster *next = &work->waiting[*first];
    if (*first && next->child & HD_LEAF)
        prefetch_bytes(hd_cluster_at(work->instances[next->instance].surface, next->child),
                       USUAL_CLUSTER_BYTES);
    return entry;
}

static void open_surface_node(walk *w, uint32_t number, const hd_surface_node *node) {
    hd_drawing *drawing = &w->drawing;
    const hd_surface_instance *instance = &drawing->work->instances[number];
    box_lanes box = load_cluster_boxes(instance, node);
    lanes size = mul(load(node->piece_size), splat(instance->scale));
    lanes radians = divide(size, apparent_distances(w, &box));
    uint32_t showing = bits_of(below(splat(drawing->least_radians), radians));
    if (!showing) return;
    screen_bounds screen = project(w, &box);
    box_test test;
    begin_box_test(w, &box, &screen, first_lanes(w->plane_count), showing, &test);
    lanes ground;
    showing = w->tuning->terrain || w->tuning->brushes ? lanes_over_ground(w, &test, &ground)
                                                       : test.in_view;
    if (!showing) return;

    cell_rects rects;
    find_cell_rects(&drawing->buffer, &w->sector, &screen, &rects);
    uint32_t layers[LANES];
    float sizes[LANES];
    store_int(layers, test.layers);
    store(sizes, radians);
    for (; showing; showing &= showing - 1) {
        uint32_t lane = hd_lowest_bit(showing), child = node->child[lane];
        prefetch(child & HD_LEAF ? (const void *)hd_cluster_at(instance->surface, child)
                                 : &instance->surface->nodes[child]);
        wait_for_layer(drawing, layers[lane],
                       (hd_waiting_cluster){child, sizes[lane], cell_rect_in(&rects, lane),
                                            (uint16_t)number, 0});
    }
}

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

static inline bool has_surfaces_due(const walk *w) {
    return w->drawing.waiting_count && w->drawing.next_layer <= w->layer + HD_SURFACE_LEAD;
}

// Draws what waits for this layer, or for one so soon after that what it hides may be in this one.
// Returns whether it has drawn anything.
static bool draw_surfaces_due(walk *w) {
    hd_drawing *drawing = &w->drawing;
    hd_surface_work *work = drawing->work;
    uint32_t before = w->counts.clusters;
    while (has_surfaces_due(w)) {
        uint16_t *first = &work->first_waiting[drawing->next_layer];
        if (!*first) {
            drawing->next_layer++;
            continue;
        }
        hd_waiting_cluster entry = take_waiting(drawing, first);
        if (entry.radians <= drawing->least_radians ||
            (drawing->buffer.drawn && cells_hide(&drawing->buffer, entry.rect)))
            continue;
        const hd_surface_instance *instance = &work->instances[entry.instance];
        if (entry.child & HD_LEAF) {
            draw_cluster(w, instance, hd_cluster_at(instance->surface, entry.child));
        } else {
            open_surface_node(w, entry.instance, &instance->surface->nodes[entry.child]);
        }
    }
    return w->counts.clusters != before;
}

#endif

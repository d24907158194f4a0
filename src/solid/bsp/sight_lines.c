// A mesh can wind round a place that is still plain to see: the middle of a tunnel, or of a room
// with a window on each side. A line that does so goes in at one leak and out at another, so lines
// are tried between points on the leaks, and what the clear ones cross is emptied.
#include "base/buckets.h"
#include "base/union_find.h"
#include "solid/bsp/from_mesh.h"
#include "solid/bsp/portals.h"

// More lines find smaller pairs of leaks, and take longer.
#define LINES 32768U
// A room goes whole once this part of it is seen through, since the lines are only a sample.
#define MOST_SEEN 0.25

typedef struct clearing {
    hd_mesh_bsp *model;
    hd_solid *solid;
    // A leak's `node` is its room, and its `source` the polygon that blocked its last line.
    hd_fragments portals, leaks;
    uint32_t *rooms; // sets of solid leaves that no polygon parts
    hd_buckets by_room;
    double *areas;   // the running total over `by_room.order`
    bool *seen;      // by leaf
    double *balance; // by room: its volume that is seen, less MOST_SEEN of its whole volume
    hd_bvh opaque;
    hd_rng rng;
} clearing;

static hd_status find_rooms(clearing *work, hd_error *error) {
    const hd_solid *solid = work->solid;
    const hd_mesh_bsp *model = work->model;
    hd_fragments *portals = &work->portals;
    HD_TRY(hd_solid_portals(solid, HD_PORTALS_SKIN | HD_PORTALS_SOLID | HD_PORTALS_OPEN, portals,
                            error));
    for (uint32_t i = 0; i < portals->list.count; i++) {
        const hd_fragment *portal = &portals->list.items[i];
        hd_contour contour = hd_contour_at(portals, i);
        if (solid->leaves.items[portal->leaves[0]].solid) {
            hd_unite_sets(work->rooms, portal->leaves[0], portal->leaves[1]);
        } else if (!model->has_floor ||
                   hd_classify(contour, model->floor, solid->thickness) & HD_BACK) {
            HD_TRY(hd_fragments_add(&solid->allocator, &work->leaks, *portal, contour));
        }
    }
    for (uint32_t i = 0; i < work->leaks.list.count; i++) {
        hd_fragment *leak = &work->leaks.list.items[i];
        leak->node = hd_find_set(work->rooms, leak->leaves[1]);
    }
    return HD_OK;
}

// Marks the leaves along an interval of a line. If `whole_rooms`, their whole rooms will be
// emptied.
static void mark_along(const clearing *work, hd_vector start, hd_vector direction,
                       hd_interval interval, bool whole_rooms) {
    struct {
        uint32_t child;
        hd_interval interval;
    } stack[HD_MAX_SOLID_DEPTH + 2] = {{hd_solid_root(work->solid), interval}};
    for (int top = 1; top > 0;) {
        uint32_t child = stack[--top].child;
        interval = stack[top].interval;
        if (hd_interval_is_empty(interval)) continue;
        if (child & HD_SOLID_LEAF) {
            uint32_t leaf = child & ~HD_SOLID_LEAF;
            work->seen[leaf] = true;
            if (whole_rooms) work->balance[hd_find_set(work->rooms, leaf)] = INFINITY;
            continue;
        }
        const hd_solid_node *node = &work->solid->nodes.items[child];
        double height = hd_plane_distance(node->plane, start),
               rate = hd_dot(node->plane.normal, direction);
        stack[top].child = node->children[0];
        stack[top++].interval = hd_interval_below(interval, -height, -rate);
        stack[top].child = node->children[1];
        stack[top++].interval = hd_interval_below(interval, height, rate);
    }
}

// Half the time by area and half by count, so that a pinhole is found beside a doorway.
static uint32_t pick_leak(clearing *work, uint32_t first, uint32_t end) {
    uint32_t place = hd_rng_unit(&work->rng) < 0.5
                         ? hd_rng_weighted(&work->rng, work->areas, first, end)
                         : first + hd_rng_below(&work->rng, end - first);
    return work->by_room.order[place];
}

static void try_line(clearing *work) {
    const hd_solid *solid = work->solid;
    uint32_t in = pick_leak(work, 0, work->leaks.list.count);
    hd_fragment *leak = &work->leaks.list.items[in];
    uint32_t out =
        pick_leak(work, work->by_room.first[leak->node], work->by_room.first[leak->node + 1]);
    hd_vector start = hd_contour_sample(hd_contour_at(&work->leaks, in), &work->rng);
    hd_vector end = hd_contour_sample(hd_contour_at(&work->leaks, out), &work->rng);
    if (hd_plane_distance(leak->plane, end) > -4 * solid->thickness) return;
    hd_vector direction = hd_unit_or_zero(hd_sub(end, start));
    hd_interval line =
        hd_interval_in_aabb((hd_interval){-INFINITY, INFINITY}, start, direction, solid->region);
    if (hd_interval_is_empty(line)) return;
    hd_bvh_line sight = {start, direction, line, solid->thickness};
    if (hd_bvh_blocks(&work->opaque, sight, &leak->source)) return;
    mark_along(work, start, direction, line, false);
}

static hd_status try_lines(clearing *work) {
    const hd_allocator *allocator = &work->solid->allocator;
    uint32_t count = work->leaks.list.count;
    if (count == 0) return HD_OK;
    HD_TRY(hd_bucket_sort(allocator, &work->leaks.list.items->node, sizeof(hd_fragment), count,
                          work->solid->leaves.count, &work->by_room));
    work->areas = HD_NEW(allocator, double, (size_t)count + 1);
    if (!work->areas) return HD_ERROR_MEMORY;
    work->areas[0] = 0;
    for (uint32_t i = 0; i < count; i++) {
        hd_contour leak = hd_contour_at(&work->leaks, work->by_room.order[i]);
        work->areas[i + 1] = work->areas[i] + hd_length(hd_contour_area(leak));
    }
    for (uint32_t i = 0; i < LINES; i++) try_line(work);
    return HD_OK;
}

// Where a see-through triangle fills an opening, the room behind it is there to be seen.
static void look_through_panes(const clearing *work) {
    const hd_surface_mesh *surface = &work->model->surface;
    const hd_fragments *edges = &work->model->winding.open_edges;
    hd_interval way = {2 * surface->thickness, hd_aabb_diagonal(surface->bounds)};
    for (uint32_t i = 0; i < edges->list.count; i++) {
        if (edges->list.items[i].source == HD_NONE) continue;
        hd_vector corners[3];
        hd_contour pane = hd_face_contour(
            surface, &surface->triangles.items[edges->list.items[i].source], corners);
        hd_vector start = hd_contour_middle(pane), normal = hd_unit_or_zero(hd_contour_area(pane));
        for (int side = -1; side <= 1; side += 2) {
            hd_vector direction = hd_scale(normal, side);
            double wall = hd_bvh_trace(
                &work->opaque, (hd_bvh_line){start, direction, {0, way.to}, surface->thickness});
            hd_interval clear = {way.from, hd_min(way.to, wall - 4 * surface->thickness)};
            mark_along(work, start, direction, clear, true);
        }
    }
}

static void empty_what_is_seen(const clearing *work) {
    hd_solid_leaf_data *leaves = work->solid->leaves.items;
    for (uint32_t i = 0; i < work->solid->leaves.count; i++) {
        work->balance[hd_find_set(work->rooms, i)] +=
            leaves[i].volume * (work->seen[i] - MOST_SEEN);
    }
    for (uint32_t i = 0; i < work->solid->leaves.count; i++) {
        if (work->seen[i] || work->balance[hd_find_set(work->rooms, i)] > 0)
            leaves[i].solid = false;
    }
}

static hd_status clear(clearing *work, hd_error *error) {
    if (!work->rooms || !work->seen || !work->balance) return HD_ERROR_MEMORY;
    HD_TRY(find_rooms(work, error));
    HD_TRY(hd_bvh_build(&work->solid->allocator, &work->solid->polygons, &work->opaque));
    HD_TRY(try_lines(work));
    look_through_panes(work);
    empty_what_is_seen(work);
    return HD_OK;
}

hd_status hd_mesh_bsp_clear_sight_lines(hd_mesh_bsp *model, hd_error *error) {
    if (model->winding.open_edges.list.count == 0) return HD_OK;
    const hd_allocator *allocator = &model->solid->allocator;
    uint32_t leaves = model->solid->leaves.count;
    clearing work = {.model = model,
                     .solid = model->solid,
                     .rooms = hd_union_find_create(allocator, leaves),
                     .seen = HD_NEW_ZEROED(allocator, bool, leaves),
                     .balance = HD_NEW_ZEROED(allocator, double, leaves)};
    hd_status status = clear(&work, error);
    hd_fragments_release(allocator, &work.portals);
    hd_fragments_release(allocator, &work.leaks);
    hd_buckets_release(allocator, &work.by_room);
    hd_bvh_release(allocator, &work.opaque);
    hd_release(allocator, work.rooms);
    hd_release(allocator, work.areas);
    hd_release(allocator, work.seen);
    hd_release(allocator, work.balance);
    return status;
}

// There are three rounds, one for each axis of a box, and the upright one is last. In each, a part
// that is in no row yet grows both ways through the parts that touch it. A part is a box or a row.
#include "world/brushes/rows.h"

#include "world/brushes/touching.h"

#include <string.h>

enum {
    MOST_STEPS = 48,     // each way from the part that starts a row
    MOST_BRUSHES = 32768 // a tree with more gets no rows, so that editing it stays quick
};

// In metres. Wider gaps part a row, and cross-sections that differ by less are the same.
static const double widest_gap = 0.001, same_size = 0.0005;
// A box that stands out no farther than this from the faces of a wall adds nothing worth a beam.
static const double thin_pillar = 0.25;
// A flat brush is taken to be twice this thick, and as far out of place.
static const double flat_half = 5e-5;
// Of the two level axes of a box, the first is the one nearer this.
static const hd_vector first_heading = {0.955, 0.296, 0};

typedef struct part {
    hd_oriented_box box;
    hd_aabb bounds;
    uint32_t brush, slot; // of a box
    uint32_t first_box;   // of a row; a box is its own
    uint32_t member;      // or HD_NONE
} part;

typedef struct row_search {
    const hd_allocator *scratch;
    HD_LIST(part) parts; // the boxes, and then the rows
    HD_LIST(hd_brush_row) rows;
    HD_LIST(hd_row_member) members;
    uint32_t box_count;
    uint32_t old_members; // those of earlier rounds
    hd_touching touching; // of the boxes
} row_search;

// A part as it lies along a growing row, in metres from the middle of the row's first part.
typedef struct step {
    uint32_t part, box; // and the box in it that the row came to
    hd_interval extent[3];
    bool is_absorbed; // the row will stand for it
    bool is_alike;    // and it has the row's own cross-section
} step;

// The frame of a row's first part.
typedef struct row_frame {
    hd_vector origin, axes[3], duals[3]; // a dual measures along its axis
    double half[3];
} row_frame;

// ---- Boxes

// The box that a shape is, in its own space. If it is flat, `half[2]` is zero.
static bool box_of_shape(const hd_shape *shape, hd_oriented_box *box) {
    uint32_t axes = shape->corner_count == 8 ? 3 : 2, found = 0;
    if (shape->corner_count != 1U << axes || shape->plane_count != (axes == 3 ? 6U : 2U))
        return false;
    hd_vector first = hd_vector_of_floats(shape->corners[0]);
    *box = (hd_oriented_box){.centre = first};
    for (uint32_t i = 0; i < shape->edge_count && found < axes; i++) {
        const uint8_t *ends = shape->edges[i].corner;
        if (ends[0] && ends[1]) continue;
        hd_vector other = hd_vector_of_floats(shape->corners[ends[0] | ends[1]]);
        box->half[found] = hd_scale(hd_sub(other, first), 0.5);
        box->centre = hd_add(box->centre, box->half[found++]);
    }
    for (uint32_t i = 0; i < shape->corner_count; i++) {
        hd_vector corner = box->centre;
        for (uint32_t k = 0; k < axes; k++)
            corner = hd_add_scaled(corner, box->half[k], i >> k & 1 ? 1 : -1);
        double least = INFINITY;
        for (uint32_t k = 0; k < shape->corner_count; k++) {
            hd_vector off = hd_sub(hd_vector_of_floats(shape->corners[k]), corner);
            least = hd_min(least, hd_dot(off, off));
        }
        box->error = hd_max(box->error, sqrt(least));
    }
    return found == axes;
}

static hd_vector turned_by(const hd_placed_brush *brush, hd_vector v) {
    return (hd_vector){hd_dot(hd_vector_of_floats(brush->rows[0]), v),
                       hd_dot(hd_vector_of_floats(brush->rows[1]), v),
                       hd_dot(hd_vector_of_floats(brush->rows[2]), v)};
}

// False if it is too far from a box, or has no area.
static bool place_box(const hd_oriented_box *own, const hd_placed_brush *brush, double drift,
                      hd_oriented_box *box) {
    hd_vector shift = {brush->rows[0][3], brush->rows[1][3], brush->rows[2][3]};
    box->centre = hd_add(turned_by(brush, own->centre), shift);
    double stretch = 0;
    int thinnest = 0;
    for (int i = 0; i < 3; i++) {
        box->half[i] = turned_by(brush, own->half[i]);
        stretch += hd_dot(hd_vector_of_floats(brush->rows[i]), hd_vector_of_floats(brush->rows[i]));
        if (hd_dot(box->half[i], box->half[i]) < hd_dot(box->half[thinnest], box->half[thinnest]))
            thinnest = i;
    }
    box->error = own->error * sqrt(stretch) + hd_brush_rounding(brush) + drift;
    hd_vector normal = hd_cross(box->half[(thinnest + 1) % 3], box->half[(thinnest + 2) % 3]);
    if (hd_length(box->half[thinnest]) < flat_half) {
        box->half[thinnest] = hd_scale(hd_unit_or_zero(normal), flat_half);
        box->error += flat_half;
    }
    return box->error < widest_gap / 2 && fabs(hd_dot(normal, box->half[thinnest])) > 0;
}

static hd_aabb bounds_of(const hd_oriented_box *box) {
    hd_vector reach = hd_splat(widest_gap);
    for (int i = 0; i < 3; i++) reach = hd_add(reach, hd_abs(box->half[i]));
    return hd_aabb_grown(hd_aabb_at(box->centre), reach);
}

static hd_status collect_boxes(row_search *search, const hd_placed_brush *brushes,
                               const uint32_t *first_brush, uint32_t slot_count, double drift) {
    const hd_shape *shape = NULL;
    hd_oriented_box own, box;
    bool is_box = false;
    for (uint32_t slot = 0; slot < slot_count; slot++) {
        for (uint32_t i = first_brush[slot]; i < first_brush[slot + 1]; i++) {
            if (brushes[i].shape != shape) is_box = box_of_shape(shape = brushes[i].shape, &own);
            if (!is_box || !place_box(&own, &brushes[i], drift, &box)) continue;
            HD_TRY(HD_APPEND(search->scratch, search->parts,
                             (part){box, bounds_of(&box), i, slot, search->box_count, HD_NONE}));
            search->box_count++;
        }
    }
    return HD_OK;
}

// ---- Growing a row

// Its first axis is the one for this round. False if the box is sheared all but flat.
static bool frame_of(const hd_oriented_box *box, int round, row_frame *frame) {
    hd_vector units[3];
    int upright = 0;
    for (int i = 0; i < 3; i++) {
        units[i] = hd_unit(box->half[i]);
        if (fabs(units[i].z) > fabs(units[upright].z)) upright = i;
    }
    int order[3] = {(upright + 1) % 3, (upright + 2) % 3, upright};
    if (fabs(hd_dot(units[order[0]], first_heading)) < fabs(hd_dot(units[order[1]], first_heading)))
        order[0] = order[1], order[1] = (upright + 1) % 3;
    frame->origin = box->centre;
    for (int i = 0; i < 3; i++) {
        frame->axes[i] = units[order[(round + i) % 3]];
        frame->half[i] = hd_length(box->half[order[(round + i) % 3]]);
    }
    double volume = hd_dot(frame->axes[0], hd_cross(frame->axes[1], frame->axes[2]));
    if (!(fabs(volume) > 0.1)) return false;
    for (int i = 0; i < 3; i++) {
        frame->duals[i] =
            hd_scale(hd_cross(frame->axes[(i + 1) % 3], frame->axes[(i + 2) % 3]), 1 / volume);
    }
    return true;
}

// Finds a box along the frame's axes that lies inside `box`. Each of those axes takes the one of
// the box that reaches farthest along it, less all that the other two may take away.
static bool extent_in(const row_frame *frame, const hd_oriented_box *box, hd_interval extent[3]) {
    unsigned taken = 0;
    for (int i = 0; i < 3; i++) {
        double reach[3];
        for (int k = 0; k < 3; k++) reach[k] = fabs(hd_dot(frame->duals[i], box->half[k]));
        int most = hd_longest_axis(hd_vector_of(reach));
        double half = reach[most] - reach[(most + 1) % 3] - reach[(most + 2) % 3];
        double middle = hd_dot(frame->duals[i], hd_sub(box->centre, frame->origin));
        if (!(half > 0)) return false;
        extent[i] = (hd_interval){middle - half, middle + half};
        taken |= 1U << most;
    }
    return taken == 7;
}

// The largest part of the earlier rounds that holds a box.
static uint32_t part_with(const row_search *search, uint32_t box) {
    uint32_t index = box;
    for (uint32_t member; (member = search->parts.items[index].member) < search->old_members;)
        index = search->box_count + search->members.items[member].row;
    return index;
}

// Whether a part holds the row's cross-section. Sets `is_absorbed` and `is_alike`.
static bool fits_row(const row_search *search, const row_frame *frame, step *next) {
    const part *other = &search->parts.items[next->part];
    if (!extent_in(frame, &other->box, next->extent)) return false;
    next->is_alike = next->is_absorbed = other->member == HD_NONE;
    for (int i = 1; i < 3; i++) {
        double least = hd_min(-next->extent[i].from, next->extent[i].to) - frame->half[i];
        double most = hd_max(-next->extent[i].from, next->extent[i].to) - frame->half[i];
        if (least < -same_size) return false;
        bool is_thickness = frame->half[i] < hd_min(frame->half[0], frame->half[3 - i]);
        next->is_absorbed &= most < (is_thickness ? thin_pillar : same_size);
        next->is_alike &= most < same_size;
    }
    return true;
}

// Finds what carries a row on from its `last` step. `way` is 1 or -1.
static bool find_step(const row_search *search, const row_frame *frame, const step *last, int way,
                      step *best) {
    double end = way > 0 ? last->extent[0].to : -last->extent[0].from, least = 0;
    bool found = false;
    hd_aabb probe =
        hd_aabb_at(hd_add_scaled(frame->origin, frame->axes[0], way * (end + 2 * widest_gap)));
    const uint32_t *range = search->touching.first + last->box;
    for (uint32_t i = range[0]; i < range[1]; i++) {
        step next = {.box = search->touching.others[i]};
        next.part = part_with(search, next.box);
        if (!hd_aabbs_touch(probe, search->parts.items[next.part].bounds) ||
            !fits_row(search, frame, &next))
            continue;
        double from = way > 0 ? next.extent[0].from : -next.extent[0].to;
        double to = way > 0 ? next.extent[0].to : -next.extent[0].from;
        if (from > end + widest_gap || to < end + widest_gap) continue;
        // The shortest step passes over nothing, and any box of the row's own comes first.
        double cost = next.is_alike ? -1 / (to - end) : to - end;
        if (found && cost >= least) continue;
        *best = next;
        least = cost;
        found = true;
    }
    return found;
}

// Fills the steps on one side of `start`, and returns the last that is like it.
static step *grow(const row_search *search, const row_frame *frame, step *start, int way) {
    step *last = start, *alike = start;
    for (int i = 0; i < MOST_STEPS && find_step(search, frame, last, way, last + way); i++) {
        last += way;
        if (last->is_alike) alike = last;
    }
    return alike;
}

// The box that all the steps hold, and the widest gap between two. False if they share no area.
static bool measure_row(const row_search *search, const row_frame *frame, const step *first,
                        const step *last, hd_brush_row *row, hd_interval *length) {
    hd_interval shared[3];
    memcpy(shared, first->extent, sizeof shared);
    for (const step *at = first; at <= last; at++) {
        row->box.error = hd_max(row->box.error, search->parts.items[at->part].box.error);
        if (at > first) row->gap = hd_max(row->gap, at->extent[0].from - at[-1].extent[0].to);
        shared[0] = (hd_interval){hd_min(shared[0].from, at->extent[0].from),
                                  hd_max(shared[0].to, at->extent[0].to)};
        for (int i = 1; i < 3; i++) {
            shared[i] = (hd_interval){hd_max(shared[i].from, at->extent[i].from),
                                      hd_min(shared[i].to, at->extent[i].to)};
        }
    }
    row->gap += 2 * row->box.error;
    row->box.centre = frame->origin;
    for (int i = 0; i < 3; i++) {
        if (!(shared[i].from < shared[i].to)) return false;
        row->box.centre =
            hd_add_scaled(row->box.centre, frame->axes[i], (shared[i].from + shared[i].to) / 2);
        row->box.half[i] = hd_scale(frame->axes[i], (shared[i].to - shared[i].from) / 2);
    }
    *length = shared[0];
    return true;
}

static hd_status add_row(row_search *search, const row_frame *frame, const step *first,
                         const step *last) {
    hd_brush_row row = {.first = search->members.count, .member = HD_NONE};
    hd_interval length;
    if (!measure_row(search, frame, first, last, &row, &length)) return HD_OK;
    double scale = 2 / (length.to - length.from);
    for (const step *at = first; at <= last; at++) {
        part *own = &search->parts.items[at->part];
        bool is_row = at->part >= search->box_count;
        hd_row_member member = {(at->extent[0].from - length.from) * scale - 1,
                                (at->extent[0].to - length.from) * scale - 1, search->rows.count,
                                is_row ? at->part - search->box_count : own->slot, is_row};
        if (at->is_absorbed) own->member = search->members.count;
        if (is_row) {
            search->rows.items[member.part].member = own->member;
            row.gap = hd_max(row.gap, search->rows.items[member.part].gap);
        }
        HD_TRY(HD_APPEND(search->scratch, search->members, member));
    }
    row.end = search->members.count;
    HD_TRY(HD_APPEND(search->scratch, search->rows, row));
    return HD_APPEND(
        search->scratch, search->parts,
        (part){row.box, bounds_of(&row.box), .first_box = first->box, .member = HD_NONE});
}

static hd_status grow_rows(row_search *search, int round) {
    search->old_members = search->members.count;
    for (uint32_t i = 0, count = search->parts.count; i < count; i++) {
        const part *seed = &search->parts.items[i];
        const uint32_t *others = search->touching.first + seed->first_box;
        row_frame frame;
        if (seed->member != HD_NONE || others[0] == others[1] ||
            !frame_of(&seed->box, round, &frame))
            continue;
        step steps[2 * MOST_STEPS + 1], *start = steps + MOST_STEPS;
        *start = (step){.part = i, .box = seed->first_box, .is_absorbed = true};
        for (int k = 0; k < 3; k++) start->extent[k] = (hd_interval){-frame.half[k], frame.half[k]};
        const step *first = grow(search, &frame, start, -1), *last = grow(search, &frame, start, 1);
        if (first < last) HD_TRY(add_row(search, &frame, first, last));
    }
    return HD_OK;
}

// ---- The whole search

static hd_status search_boxes(row_search *search) {
    hd_aabb *bounds = HD_NEW(search->scratch, hd_aabb, search->box_count);
    if (!bounds) return HD_ERROR_MEMORY;
    for (uint32_t i = 0; i < search->box_count; i++) bounds[i] = search->parts.items[i].bounds;
    hd_status status =
        hd_find_touching(search->scratch, bounds, search->box_count, &search->touching);
    hd_release(search->scratch, bounds);
    for (int round = 0; round < 3 && status == HD_OK; round++) status = grow_rows(search, round);
    return status;
}

static hd_status keep_rows(const hd_allocator *allocator, const row_search *search,
                           uint32_t brush_count, hd_brush_rows *rows) {
    size_t row_bytes = search->rows.count * sizeof *rows->rows;
    size_t member_bytes = search->members.count * sizeof *rows->members;
    rows->rows =
        hd_allocate(allocator, 1, row_bytes + member_bytes + brush_count * sizeof(uint32_t));
    if (!rows->rows) return HD_ERROR_MEMORY;
    rows->members = (void *)(rows->rows + search->rows.count);
    rows->member_of_brush = (void *)(rows->members + search->members.count);
    memcpy(rows->rows, search->rows.items, row_bytes);
    memcpy(rows->members, search->members.items, member_bytes);
    for (uint32_t i = 0; i < brush_count; i++) rows->member_of_brush[i] = HD_NONE;
    for (uint32_t i = 0; i < search->box_count; i++)
        rows->member_of_brush[search->parts.items[i].brush] = search->parts.items[i].member;
    return HD_OK;
}

hd_status hd_find_brush_rows(const hd_allocator *allocator, const hd_allocator *scratch,
                             const hd_placed_brush *brushes, const uint32_t *first_brush,
                             uint32_t slot_count, double drift, hd_brush_rows *rows) {
    *rows = (hd_brush_rows){0};
    if (first_brush[slot_count] > MOST_BRUSHES) return HD_OK;
    row_search search = {.scratch = scratch};
    hd_status status = collect_boxes(&search, brushes, first_brush, slot_count, drift);
    if (status == HD_OK && search.box_count > 1) status = search_boxes(&search);
    if (status == HD_OK && search.rows.count)
        status = keep_rows(allocator, &search, first_brush[slot_count], rows);
    void *blocks[] = {search.parts.items, search.rows.items, search.members.items,
                      search.touching.first};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) hd_release(scratch, blocks[i]);
    return status;
}

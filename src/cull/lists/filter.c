// Distances and sizes are squared floats. Every step that makes them is monotonic, so the range
// that is worked out for a tile holds each of its objects' own values exactly, and deciding a tile
// whole gives what deciding its objects one by one would.
#include "cull/lists/filter.h"

#include "base/memory.h"
#include "cull/lists/slots.h"
#include "cull/numbers.h"

#include <float.h>
#include <string.h>

// More than the rounding of a squared distance or size, and less than hd_rules_surely_list spares.
#define LENIENCE (1 + 0x1p-18F)

enum {
    // A fate is a level of detail, or one of these.
    LEFT_OUT = HD_MAX_LODS,
    UNSETTLED,
    // Settling a kind for a whole tile costs about as much as measuring this many objects.
    SLOTS_FOR_A_KIND = 2,
};

// The eye on one tree's grid, and the smallest size.
typedef struct gauge {
    float eye_low[3], eye_high[3]; // the eye lies between, in steps
    float step[3];
    float least_size, least_size_per_distance;
} gauge;

typedef struct measures {
    float distance[HD_WIDTH], size[HD_WIDTH];
} measures;

static float limit_of(float metres) {
    return metres > 0 ? metres * metres * LENIENCE : INFINITY;
}

static uint32_t read_kind(const hd_kind *kind, uint32_t layer_mask, hd_kind_limits *limits) {
    limits->reach = hd_kind_on_layers(kind, layer_mask) ? limit_of(kind->draw_distance) : -1;
    uint32_t count = 0;
    while (count < HD_MAX_LODS - 1 && kind->lod_distances[count] != 0) count++;
    for (uint32_t i = 0; i < HD_MAX_LODS - 1; i++)
        limits->levels[i] = limit_of(i < count ? kind->lod_distances[i] : 0);
    return count;
}

bool hd_filter_create(const hd_allocator *allocator, const hd_view_desc *settings,
                      hd_filter *filter) {
    *filter = (hd_filter){.kind_count = settings->kind_count};
    if (!settings->kind_count && settings->min_screen_size == 0 && !settings->grouped) return true;
    filter->limits = HD_NEW(allocator, hd_kind_limits, filter->kind_count + 1);
    filter->fates = HD_NEW(allocator, uint8_t, filter->kind_count + 1);
    if (!filter->limits || !filter->fates) return false;
    for (uint32_t i = 0; i <= filter->kind_count; i++) {
        hd_kind kind = i < filter->kind_count ? settings->kinds[i] : (hd_kind){0};
        uint32_t levels = read_kind(&kind, settings->layer_mask, &filter->limits[i]);
        if (settings->grouped && levels > filter->level_count) filter->level_count = levels;
    }
    return true;
}

void hd_filter_destroy(const hd_allocator *allocator, hd_filter *filter) {
    hd_release(allocator, filter->limits);
    hd_release(allocator, filter->fates);
}

static uint32_t row_of(const hd_filter *filter, uint32_t kind) {
    return kind < filter->kind_count ? kind : filter->kind_count;
}

static uint32_t level_at(const hd_filter *filter, const hd_kind_limits *limits, float distance) {
    uint32_t level = 0;
    for (uint32_t i = 0; i < filter->level_count; i++) level += distance > limits->levels[i];
    return level;
}

static gauge gauge_of_size(const hd_rules *rules) {
    float least = (float)hd_min(rules->least_diagonal * rules->least_diagonal / LENIENCE, FLT_MAX);
    return (gauge){.least_size = rules->orthographic ? least : 0,
                   .least_size_per_distance = rules->orthographic ? 0 : least};
}

static gauge gauge_of(const hd_rules *rules, const hd_tile *tile) {
    const hd_grid *grid = &tile->tree.grid;
    gauge made = gauge_of_size(rules);
    for (int i = 0; i < 3; i++) {
        double eye = (rules->eye[i] - tile->origin[i] - grid->low[i]) / grid->step[i];
        // Widen the eye by more than it rounds, so that no gap comes out too long.
        made.eye_low[i] = (float)(eye - fabs(eye) * FLT_EPSILON);
        made.eye_high[i] = (float)(eye + fabs(eye) * FLT_EPSILON);
        made.step[i] = grid->step[i];
    }
    return made;
}

static inline float squared_gap(const gauge *from, int axis, float low, float high) {
    float before = low - from->eye_high[axis], after = from->eye_low[axis] - high;
    float gap = before > after ? before : after;
    gap = (gap + fabsf(gap)) * (from->step[axis] / 2); // zero if negative, with no branch
    return gap * gap;
}

static inline float squared_side(const gauge *from, int axis, float low, float high) {
    float side = (high - low) * from->step[axis];
    return side * side;
}

static inline void measure(const gauge *from, const hd_boxes *boxes, measures *to) {
    HD_FOR_EACH_LANE(lane) {
        float x0 = boxes->corner[0][0][lane], x1 = boxes->corner[1][0][lane];
        float y0 = boxes->corner[0][1][lane], y1 = boxes->corner[1][1][lane];
        float z0 = boxes->corner[0][2][lane], z1 = boxes->corner[1][2][lane];
        to->distance[lane] = squared_gap(from, 0, x0, x1) + squared_gap(from, 1, y0, y1) +
                             squared_gap(from, 2, z0, z1);
        to->size[lane] = squared_side(from, 0, x0, x1) + squared_side(from, 1, y0, y1) +
                         squared_side(from, 2, z0, z1);
    }
}

static inline bool too_small(const gauge *from, float distance, float size) {
    return size < from->least_size + from->least_size_per_distance * distance;
}

// The least and the greatest distance that any of a tree's objects can have.
static void measure_tree(const gauge *from, const hd_wide_tree *tree, float range[2]) {
    const hd_node *root = tree->nodes;
    range[0] = range[1] = 0;
    for (int axis = 0; axis < 3; axis++) {
        float low = HD_GRID_STEPS, high = 0;
        for (uint32_t lane = 0; lane < root->count; lane++) {
            low = (float)hd_min(low, root->boxes.corner[0][axis][lane]);
            high = (float)hd_max(high, root->boxes.corner[1][axis][lane]);
        }
        range[0] += squared_gap(from, axis, low, high);
        // NOLINTNEXTLINE(readability-suspicious-call-argument): crossed, they give the far side
        range[1] += squared_gap(from, axis, high, low);
    }
}

static uint32_t fate_of(const hd_filter *filter, const hd_kind_limits *limits,
                        const float range[2]) {
    if (range[0] > limits->reach) return LEFT_OUT;
    uint32_t level = level_at(filter, limits, range[0]);
    bool settled = range[1] <= limits->reach && level_at(filter, limits, range[1]) == level;
    return settled ? level : UNSETTLED;
}

// Tests the marked packets of a tile, all as kind 0 with `limits`. `keys` may be null.
static void filter_alike(const hd_filter *filter, hd_kind_limits limits, gauge from,
                         const hd_wide_tree *tree, uint64_t *marks, hd_group_key *keys) {
    for (uint32_t i = 0; i < tree->packet_count; i++) {
        const hd_packet *packet = &tree->packets[i];
        uint32_t marked = hd_packet_bits(marks, packet), out = 0;
        if (!marked) continue;
        measures its;
        measure(&from, &packet->boxes, &its);
        HD_FOR_EACH_LANE(lane) {
            bool beyond = its.distance[lane] > limits.reach;
            out |= hd_lane_bit(lane, beyond) |
                   hd_lane_bit(lane, too_small(&from, its.distance[lane], its.size[lane]));
        }
        hd_flip_packet_bits(marks, packet, marked & out);
        if (!keys) continue;
        hd_group_key levels[HD_WIDTH] = {0};
        for (uint32_t level = 0; level < filter->level_count; level++) {
            HD_FOR_EACH_LANE(lane)
            levels[lane] =
                (hd_group_key)(levels[lane] + (its.distance[lane] > limits.levels[level]));
        }
        memcpy(keys + packet->first, levels, sizeof levels);
    }
}

static void filter_mixed(hd_filter filter, gauge from, const hd_tile *tile, uint64_t *marks,
                         hd_group_key *keys) {
    for (uint32_t i = 0; i < tile->tree.packet_count; i++) {
        const hd_packet *packet = &tile->tree.packets[i];
        uint32_t marked = hd_packet_bits(marks, packet), out = 0;
        if (!marked) continue;
        measures its;
        measure(&from, &packet->boxes, &its);
        HD_FOR_EACH_LANE(lane)
        out |= hd_lane_bit(lane, too_small(&from, its.distance[lane], its.size[lane]));
        for (uint32_t lanes = marked & ~out; lanes; lanes &= lanes - 1) {
            uint32_t lane = hd_lowest_bit(lanes), slot = packet->first + lane;
            uint32_t kind = tile->kinds[slot];
            const hd_kind_limits *limits = &filter.limits[row_of(&filter, kind)];
            out |= (uint32_t)(its.distance[lane] > limits->reach) << lane;
            if (!keys) continue;
            uint32_t level = level_at(&filter, limits, its.distance[lane]);
            keys[slot] = (hd_group_key)(kind * HD_MAX_LODS + level);
        }
        hd_flip_packet_bits(marks, packet, marked & out);
    }
}

// Whether an object's kind alone decides its fate in a tile. If so, the `fates` are filled.
static bool settle_kinds(const hd_filter *filter, const hd_tile *tile, const float range[2],
                         bool *any_left_out) {
    if (filter->kind_count * SLOTS_FOR_A_KIND > tile->tree.slot_count) return false;
    for (uint32_t i = 0; i <= filter->kind_count; i++) {
        uint32_t fate = fate_of(filter, &filter->limits[i], range);
        if (fate == UNSETTLED) return false;
        *any_left_out |= fate == LEFT_OUT;
        filter->fates[i] = (uint8_t)fate;
    }
    return true;
}

static void filter_by_kind(hd_filter filter, const hd_tile *tile, uint64_t *marks,
                           hd_group_key *keys) {
    for (uint32_t word = 0; word < hd_words_for(tile->tree.slot_count); word++) {
        uint64_t out = 0;
        for (uint64_t bits = marks[word]; bits; bits &= bits - 1) {
            uint32_t bit = hd_lowest_bit(bits), slot = word * 64 + bit, kind = tile->kinds[slot];
            uint32_t fate = filter.fates[row_of(&filter, kind)];
            out |= (uint64_t)(fate == LEFT_OUT) << bit;
            if (keys) keys[slot] = (hd_group_key)(kind * HD_MAX_LODS + fate);
        }
        marks[word] ^= out;
    }
}

uint32_t hd_filter_tile(const hd_filter *filter, const hd_rules *rules, const hd_tile *tile,
                        uint64_t *marks, hd_group_key *keys) {
    gauge from = gauge_of(rules, tile);
    float range[2];
    measure_tree(&from, &tile->tree, range);
    uint32_t key = HD_KEYS_DIFFER;
    bool any_left_out = false;

    if (!tile->kinds) {
        key = fate_of(filter, filter->limits, range);
        if (key == LEFT_OUT) {
            memset(marks, 0, hd_words_for(tile->tree.slot_count) * sizeof *marks);
            return 0;
        }
        if (key == UNSETTLED) {
            filter_alike(filter, filter->limits[0], from, &tile->tree, marks, keys);
            return HD_KEYS_DIFFER;
        }
    } else if (!settle_kinds(filter, tile, range, &any_left_out)) {
        filter_mixed(*filter, from, tile, marks, keys);
        return HD_KEYS_DIFFER;
    } else if (any_left_out || keys) {
        filter_by_kind(*filter, tile, marks, keys);
    }
    if (rules->least_diagonal > 0)
        filter_alike(filter, filter->limits[filter->kind_count], from, &tile->tree, marks, NULL);
    return key;
}

static hd_ruling rule_on(const hd_filter *filter, const gauge *from, uint16_t kind, float distance,
                         float size) {
    float reach = filter->limits[row_of(filter, kind)].reach;
    if (distance > reach) return reach < 0 ? HD_RULED_OFF_LAYER : HD_RULED_TOO_FAR;
    return too_small(from, distance, size) ? HD_RULED_TOO_SMALL : HD_RULED_IN;
}

hd_ruling hd_filter_slot(const hd_filter *filter, const hd_rules *rules, const hd_tile *tile,
                         uint32_t slot) {
    if (!rules->any) return HD_RULED_IN;
    const hd_packet *packet = hd_packet_of(&tile->tree, slot);
    gauge from = gauge_of(rules, tile);
    measures its;
    measure(&from, &packet->boxes, &its);
    uint32_t lane = slot - packet->first;
    return rule_on(filter, &from, hd_slot_kind(tile, slot), its.distance[lane], its.size[lane]);
}

static float squared_distance(const hd_rules *rules, const hd_box *box) {
    double sum = 0;
    for (int i = 0; i < 3; i++) {
        double gap = hd_clamp(rules->eye[i], box->min[i], box->max[i]) - rules->eye[i];
        sum += gap * gap;
    }
    return (float)sum;
}

hd_ruling hd_filter_mover(const hd_filter *filter, const hd_rules *rules,
                          const hd_stored_mover *mover) {
    if (!rules->any) return HD_RULED_IN;
    gauge from = gauge_of_size(rules);
    hd_vector diagonal = hd_sub(hd_vector_of(mover->bounds.max), hd_vector_of(mover->bounds.min));
    return rule_on(filter, &from, mover->kind, squared_distance(rules, &mover->bounds),
                   (float)hd_dot(diagonal, diagonal));
}

hd_group_key hd_mover_key(const hd_filter *filter, const hd_rules *rules,
                          const hd_stored_mover *mover) {
    const hd_kind_limits *limits = &filter->limits[row_of(filter, mover->kind)];
    uint32_t level = level_at(filter, limits, squared_distance(rules, &mover->bounds));
    return (hd_group_key)((uint32_t)mover->kind * HD_MAX_LODS + level);
}

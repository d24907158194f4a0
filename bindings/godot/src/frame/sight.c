#include "frame/sight.h"

#include <cglm/vec4.h>

/// A slanting shadow is asked about as at most this many boxes along it.
enum {
    MOST_SHADOW_STEPS = 8
};

void sight_frustum(const eye *e, const box *boxes, uint32_t count, uint8_t *verdicts) {
    // One lane for each side. A plane's reach into a box is greatest at the corner that it faces.
    vec4 toward_min[3], toward_max[3], offsets;
    for (int side = 0; side < 4; side++) {
        for (int axis = 0; axis < 3; axis++) {
            toward_min[axis][side] = glm_min(e->sides[side][axis], 0);
            toward_max[axis][side] = glm_max(e->sides[side][axis], 0);
        }
        offsets[side] = e->sides[side][3];
    }
    for (uint32_t i = 0; i < count; i++) {
        vec4 reach;
        glm_vec4_copy(offsets, reach);
        for (int axis = 0; axis < 3; axis++) {
            glm_vec4_muladds(toward_min[axis], boxes[i].min[axis] - e->position[axis], reach);
            glm_vec4_muladds(toward_max[axis], boxes[i].max[axis] - e->position[axis], reach);
        }
        verdicts[i] = glm_vec4_min(reach) >= 0 ? IN_VIEW : 0;
    }
}

void sight_answer(sight *s, uint8_t *verdicts, unsigned bit) {
    uint32_t count = s->asked.count;
    LIST_RESERVE(s->answers, count);
    // A query that fails answers that everything may be seen.
    if (s->view && count)
        hd_query_batch(s->view,
                       &(hd_queries){.count = count,
                                     .float_boxes = s->asked.items[0].min,
                                     .origin = {-s->offset[0], -s->offset[1], -s->offset[2]}},
                       s->answers.items);
    for (uint32_t i = 0; i < count; i++)
        if (!s->view || s->answers.items[i]) verdicts[s->askers.items[i]] |= (uint8_t)bit;
    s->asked.count = s->askers.count = 0;
}

/// A convex region that receives shadows, and the light that falls on it.
typedef struct receiver {
    vec3 origin, direction;
    float planes[6][4]; ///< They face inward, and count from `origin`.
    vec3 centre;        ///< Of a sphere round the region, from `origin`.
    float radius;
    float margin; ///< A shadow this near to a point may darken it.
} receiver;

static void light_receiver(receiver *r, const sun *light) {
    memcpy(r->direction, light->direction, sizeof r->direction);
    r->margin = light->spread * (2 * r->radius + light->pancake_size);
}

static receiver receiver_in_view(const eye *e, const sun *light) {
    bool limited = light->distance > 0 && !e->is_orthographic;
    float depth = limited ? glm_min(light->distance, e->far) : e->far;
    receiver r = {0};
    memcpy(r.origin, e->position, sizeof r.origin);
    memcpy(r.planes, e->sides, sizeof e->sides);
    for (int i = 0; i < 3; i++) {
        r.planes[4][i] = e->forward[i];
        r.planes[5][i] = -e->forward[i];
    }
    r.planes[5][3] = depth;

    vec3 corners[8];
    eye_corners(e, 0, corners);
    eye_corners(e, depth, corners + 4);
    for (int i = 0; i < 8; i++) glm_vec3_muladds(corners[i], 1.0f / 8, r.centre);
    for (int i = 0; i < 8; i++)
        r.radius = glm_max(r.radius, glm_vec3_distance(corners[i], r.centre));
    light_receiver(&r, light);
    return r;
}

/// How far along the light the box may still touch the sphere round the region. Negative if it
/// never does.
static inline float reach_of(receiver *r, const box *b, vec3 centre, vec3 half) {
    vec3 apart;
    box_about(b, r->origin, centre, half);
    glm_vec3_adds(half, r->margin, half);
    glm_vec3_sub(r->centre, centre, apart);
    float along = glm_vec3_dot(apart, r->direction);
    glm_vec3_muladds(r->direction, -along, apart);
    float reach = r->radius + half[0] + half[1] + half[2];
    return glm_vec3_norm2(apart) > reach * reach ? -1 : along + reach;
}

/// Shortens a span along the light to where the box is inside a plane. False if nothing is left.
static inline bool clip_span(receiver *r, float *plane, vec3 centre, const vec3 half,
                             float span[2]) {
    float inside = glm_vec3_dot(plane, centre) + plane[3] + fabsf(plane[0]) * half[0] +
                   fabsf(plane[1]) * half[1] + fabsf(plane[2]) * half[2];
    float rate = glm_vec3_dot(plane, r->direction);
    if (rate > 0)
        span[0] = glm_max(span[0], -inside / rate);
    else if (rate < 0)
        span[1] = glm_min(span[1], -inside / rate);
    else if (inside < 0)
        return false;
    return span[0] <= span[1];
}

typedef enum contact {
    CONTACT_NONE,
    CONTACT_BEYOND, ///< Only past the last plane. In a view, Godot draws such a caster in vain.
    CONTACT_WITHIN,
} contact;

/// Finds how far along the light the box touches the region, first and last.
static inline contact sweep(receiver *r, const box *b, float span[2]) {
    vec3 centre, half;
    span[0] = 0;
    span[1] = reach_of(r, b, centre, half);
    if (span[1] < 0) return CONTACT_NONE;
    for (int i = 0; i < 5; i++)
        if (!clip_span(r, r->planes[i], centre, half, span)) return CONTACT_NONE;
    return clip_span(r, r->planes[5], centre, half, span) ? CONTACT_WITHIN : CONTACT_BEYOND;
}

static void ask_along(sight *s, const receiver *r, const box *b, const float span[2],
                      uint32_t asker) {
    box grown = box_grown(*b, r->margin);
    float length = span[1] - span[0], size = glm_vec3_distance(grown.min, grown.max);
    int steps = 1 + (int)glm_min(length / size, MOST_SHADOW_STEPS - 1);
    for (int step = 0; step < steps; step++) {
        float from = span[0] + length * (float)step / (float)steps;
        float to = span[0] + length * (float)(step + 1) / (float)steps;
        box swept;
        for (int i = 0; i < 3; i++) {
            swept.min[i] = grown.min[i] + glm_min(from * r->direction[i], to * r->direction[i]);
            swept.max[i] = grown.max[i] + glm_max(from * r->direction[i], to * r->direction[i]);
        }
        sight_ask(s, &swept, asker);
    }
}

void sight_near_shadows(const eye *e, const sun *light, const box *boxes, uint32_t count,
                        uint8_t *verdicts) {
    receiver r = receiver_in_view(e, light);
    for (uint32_t i = 0; i < count; i++) {
        vec3 centre, half;
        if (!(reach_of(&r, &boxes[i], centre, half) < 0)) verdicts[i] |= NEAR_SHADOWS;
    }
}

void sight_shadows(sight *s, const sun *light, const box *boxes, uint32_t count,
                   uint8_t *verdicts) {
    receiver r = receiver_in_view(s->eye, light);
    for (uint32_t i = 0; i < count; i++) {
        float span[2];
        if (verdicts[i] & SHADOW_SEEN) continue;
        contact found = sweep(&r, &boxes[i], span);
        if (found == CONTACT_NONE) continue;
        verdicts[i] |= NEAR_SHADOWS;
        if (!s->view || (found == CONTACT_WITHIN && verdicts[i] & SEEN))
            verdicts[i] |= SHADOW_SEEN;
        else if (found == CONTACT_WITHIN)
            ask_along(s, &r, &boxes[i], span, i);
    }
    sight_answer(s, verdicts, SHADOW_SEEN);
}

void sight_shadows_on(const box *region, const sun *light, const box *boxes, uint32_t count,
                      uint8_t *verdicts, unsigned bit) {
    receiver r = {0};
    vec3 half;
    box_about(region, GLM_VEC3_ZERO, r.origin, half);
    for (int i = 0; i < 6; i++) {
        r.planes[i][i / 2] = i % 2 ? -1 : 1;
        r.planes[i][3] = half[i / 2];
    }
    r.radius = glm_vec3_norm(half);
    light_receiver(&r, light);
    for (uint32_t i = 0; i < count; i++) {
        float span[2];
        if (sweep(&r, &boxes[i], span) == CONTACT_WITHIN) verdicts[i] |= (uint8_t)bit;
    }
}

enum {
    SLABS = 64,
    ZONES_AT_ONCE = 64
};

/// Cuts the box round some zones into slabs along each axis. A box can touch only the zones that
/// have begun by its last slab and not ended by its first, which takes six look-ups to find.
typedef struct zone_index {
    box bounds;
    vec3 slabs_per_metre;
    uint64_t begun[3][SLABS], unended[3][SLABS];
} zone_index;

static int slab_of(const zone_index *index, int axis, float at) {
    float slab = (at - index->bounds.min[axis]) * index->slabs_per_metre[axis];
    return slab > 0 ? (int)glm_min(slab, SLABS - 1) : 0;
}

static void index_zones(zone_index *index, const box *zones, uint32_t count) {
    *index = (zone_index){.bounds = zones[0]};
    for (uint32_t i = 1; i < count; i++) index->bounds = box_joined(index->bounds, zones[i]);
    for (int axis = 0; axis < 3; axis++) {
        index->slabs_per_metre[axis] = SLABS / (index->bounds.max[axis] - index->bounds.min[axis]);
        for (uint32_t i = 0; i < count; i++) {
            index->begun[axis][slab_of(index, axis, zones[i].min[axis])] |= (uint64_t)1 << i;
            index->unended[axis][slab_of(index, axis, zones[i].max[axis])] |= (uint64_t)1 << i;
        }
        for (int slab = 1; slab < SLABS; slab++) {
            index->begun[axis][slab] |= index->begun[axis][slab - 1];
            index->unended[axis][SLABS - 1 - slab] |= index->unended[axis][SLABS - slab];
        }
    }
}

static bool touches_a_zone(const zone_index *index, const box *zones, const box *b) {
    if (!box_touches(&index->bounds, b)) return false;
    uint64_t near = UINT64_MAX;
    for (int axis = 0; axis < 3; axis++)
        near &= index->begun[axis][slab_of(index, axis, b->max[axis])] &
                index->unended[axis][slab_of(index, axis, b->min[axis])];
    for (; near; near >>= 1, zones++)
        if (near & 1 && box_touches(zones, b)) return true;
    return false;
}

void sight_zones(const box_list *zones, const box *boxes, uint32_t count, uint8_t *verdicts,
                 unsigned bit) {
    for (uint32_t first = 0; first < zones->count; first += ZONES_AT_ONCE) {
        uint32_t left = zones->count - first;
        zone_index index;
        index_zones(&index, zones->items + first, left < ZONES_AT_ONCE ? left : ZONES_AT_ONCE);
        for (uint32_t i = 0; i < count; i++)
            if (touches_a_zone(&index, zones->items + first, &boxes[i]))
                verdicts[i] |= (uint8_t)bit;
    }
}

void sight_free(sight *s) {
    free(s->asked.items);
    free(s->askers.items);
    free(s->answers.items);
}

// Finds the brushes that look largest, by a best-first search of the trees.
#include "base/bits.h"
#include "cull/beams.h"
#include "cull/numbers.h"

// A brush that looks narrower than this is left to the horizon.
static const double least_radians = 0.01;
// A trunk is too, unless it looks as wide as a tower or a round roof does.
static const double least_trunk_radians = 0.25;
// Bound the search where thousands of brushes look much alike, as in a town from the air.
enum {
    MAX_VISITS = 64,
    MAX_LEADS = 128
};

// A node or a packet that may hold a large brush.
typedef struct lead {
    double radians;                // the widest that any brush in it can look
    const hd_object_tree *objects; // null in the tree of tiles
    const hd_top_node *top;
    uint32_t child;
} lead;

typedef struct search {
    const hd_world *world;
    const hd_frustum *frustum;
    const hd_rules *rules;
    double least_radians;
    hd_beams *beams;
    uint32_t most_beams;
    uint32_t smallest; // among the beams, once they are full
    lead leads[MAX_LEADS];
    uint32_t lead_count;
} search;

static double radians_of(const search *s, double width, const hd_box *box) {
    return width / hd_apparent_distance(s->frustum, hd_max(hd_box_distance(box), 1e-3));
}

static bool worth_a_look(const search *s, double radians) {
    if (radians < s->least_radians) return false;
    // No brush of that diagonal shows more area than a square's.
    return s->beams->count < s->most_beams ||
           radians * radians / 2 > s->beams->items[s->smallest].steradians;
}

// The area that a brush's box turns to the eye, over the square of its distance.
static double steradians_of(const search *s, const hd_box *box) {
    hd_vector low = hd_vector_of(box->min), high = hd_vector_of(box->max);
    hd_vector size = hd_sub(high, low), centre = hd_scale(hd_add(low, high), 0.5);
    double distance = hd_max((hd_length(centre) + hd_box_distance(box)) / 2, 1e-3);
    hd_vector sight = s->frustum->orthographic
                          ? s->frustum->forward
                          : hd_scale(centre, 1 / hd_max(hd_length(centre), 1e-3));
    double area = fabs(sight.x) * size.y * size.z + fabs(sight.y) * size.z * size.x +
                  fabs(sight.z) * size.x * size.y;
    distance = hd_apparent_distance(s->frustum, distance);
    return area / (distance * distance);
}

static void consider(search *s, const hd_caster *caster) {
    hd_occluder whole;
    hd_occluder_of(caster, s->frustum, &whole);
    if (hd_frustum_excludes(s->frustum, &whole.bounds)) return;
    hd_beams *beams = s->beams;
    bool full = beams->count == s->most_beams;
    double steradians = steradians_of(s, &whole.bounds);
    if (steradians <=
        (full ? beams->items[s->smallest].steradians : s->least_radians * s->least_radians / 8))
        return;

    hd_beam beam;
    if (!hd_beam_of(caster, &whole, s->frustum, &beam)) return;
    beam.steradians = steradians;
    beams->items[full ? s->smallest : beams->count++] = beam;
    for (uint32_t i = 0; i < beams->count; i++) {
        if (beams->items[i].steradians < beams->items[s->smallest].steradians) s->smallest = i;
    }
}

static void visit_packet(search *s, const hd_object_tree *objects, const hd_packet *packet) {
    for (uint32_t lane = 0; lane < packet->count; lane++) {
        uint32_t slot = packet->first + lane;
        if (!hd_bit(objects->casting, slot) || !hd_lane_may_cast(s->rules, objects, packet, lane))
            continue;
        hd_box box = hd_lane_bounds(objects, &packet->boxes, lane);
        box = hd_box_from_eye(s->frustum, &box);
        if (hd_frustum_excludes(s->frustum, &box)) continue;

        const hd_trunk *trunk = objects->trunks ? &objects->trunks[slot] : NULL;
        if (trunk && radians_of(s, 2 * trunk->radius, &box) >= least_trunk_radians) {
            hd_caster caster;
            hd_caster_in_trunk(s->frustum, objects, trunk, &caster);
            consider(s, &caster);
        }
        double diagonal = hd_length(hd_sub(hd_vector_of(box.max), hd_vector_of(box.min)));
        if (!objects->first_brush || !worth_a_look(s, radians_of(s, diagonal, &box))) continue;
        for (uint32_t i = objects->first_brush[slot]; i < objects->first_brush[slot + 1]; i++) {
            hd_caster caster;
            hd_caster_in_tree(s->frustum, objects, &objects->brushes[i], &caster);
            consider(s, &caster);
        }
    }
}

// Keeps the leads sorted with the best last, and drops the worst if they are full.
static void add_lead(search *s, lead next) {
    if (s->lead_count == MAX_LEADS) {
        if (next.radians <= s->leads[0].radians) return;
        s->lead_count--;
        for (uint32_t i = 0; i < s->lead_count; i++) s->leads[i] = s->leads[i + 1];
    }
    uint32_t at = s->lead_count++;
    for (; at > 0 && s->leads[at - 1].radians > next.radians; at--) s->leads[at] = s->leads[at - 1];
    s->leads[at] = next;
}

static void follow(search *s, hd_box box, float trunk_width, float brush_width, lead next) {
    box = hd_box_from_eye(s->frustum, &box);
    double per_metre = radians_of(s, 1, &box);
    next.radians = hd_min(brush_width, hd_box_diagonal(&box)) * per_metre;
    if (trunk_width * per_metre >= least_trunk_radians) {
        next.radians = hd_max(next.radians, trunk_width * per_metre);
    }
    if (worth_a_look(s, next.radians) && !hd_frustum_excludes(s->frustum, &box)) add_lead(s, next);
}

static void visit_node(search *s, const hd_object_tree *objects, const hd_node *node) {
    for (uint32_t lane = 0; lane < node->count; lane++) {
        follow(s, hd_lane_bounds(objects, &node->boxes, lane), node->trunk_width, node->brush_width,
               (lead){.objects = objects, .child = node->first_child + lane});
    }
}

static void visit_top_node(search *s, const hd_top_node *node) {
    for (uint32_t lane = 0; lane < node->count; lane++) {
        hd_top_child child = node->child[lane];
        follow(s, hd_top_lane_bounds(node, lane), node->trunk_width[lane], node->brush_width[lane],
               node->leaves >> lane & 1 ? (lead){.objects = child.objects}
                                        : (lead){.top = child.node});
    }
}

// A quick way to pass over most movers, with no square root.
static inline bool looks_small(const search *s, const hd_box *box) {
    double diagonal = 0, distance = 0;
    for (int i = 0; i < 3; i++) {
        double eye = s->frustum->eye[i], gap = eye - hd_clamp(eye, box->min[i], box->max[i]);
        diagonal += (box->max[i] - box->min[i]) * (box->max[i] - box->min[i]);
        distance += gap * gap;
    }
    return !s->frustum->orthographic && diagonal < s->least_radians * s->least_radians * distance;
}

static void search_movers(search *s, hd_mover_list list) {
    const hd_movers *movers = &s->world->movers;
    for (uint32_t place = 0; place < list.count; place++) {
        uint32_t i = list.indices[place];
        if (looks_small(s, &movers->items[i].bounds) ||
            !hd_mover_may_cast(s->rules, &movers->items[i]))
            continue;
        hd_box box = hd_box_from_eye(s->frustum, &movers->items[i].bounds);
        double diagonal = hd_length(hd_sub(hd_vector_of(box.max), hd_vector_of(box.min)));
        if (!worth_a_look(s, radians_of(s, diagonal, &box)) ||
            hd_frustum_excludes(s->frustum, &box))
            continue;
        const hd_stored_model *model = &s->world->models[movers->models[i]];
        for (uint32_t k = 0; k < model->brush_count; k++) {
            hd_caster caster;
            hd_caster_on_mover(s->frustum, &movers->transforms[i], &model->brushes[k], &caster);
            consider(s, &caster);
        }
    }
}

void hd_choose_beams(const hd_world *world, hd_mover_list movers, const hd_frustum *frustum,
                     const hd_tuning *tuning, const hd_rules *rules, hd_beams *beams) {
    beams->count = 0;
    if (!tuning->brushes) return;
    search s = {.world = world,
                .frustum = frustum,
                .rules = rules,
                .beams = beams,
                .least_radians = hd_max(least_radians, tuning->min_brush_radians),
                .most_beams =
                    tuning->brush_budget < HD_MAX_BEAMS ? tuning->brush_budget : HD_MAX_BEAMS};

    visit_top_node(&s, hd_top_tree_start(&world->top_tree));
    for (int visits = 0; visits < MAX_VISITS && s.lead_count; visits++) {
        lead best = s.leads[--s.lead_count];
        if (!worth_a_look(&s, best.radians)) break;
        if (!best.objects) {
            visit_top_node(&s, best.top);
        } else if (best.child & HD_LEAF) {
            visit_packet(&s, best.objects, &best.objects->tree.packets[best.child & ~HD_LEAF]);
        } else {
            visit_node(&s, best.objects, &best.objects->tree.nodes[best.child]);
        }
    }
    search_movers(&s, movers);
}

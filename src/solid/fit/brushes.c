// Brushes from a model, by greedy covering. Random chords through its solid leaves stand for the
// lines of sight that it can block, and a sample point on each for its volume. Convex regions are
// grown from the chords that no brush covers yet, and the one that covers most becomes a brush.
#include "base/float_state.h"
#include "solid/bsp/build.h"
#include "solid/bsp/from_mesh.h"
#include "solid/bsp/portals.h"
#include "solid/fit/brush_builder.h"
#include "solid/fit/inflate.h"

enum {
    DEFAULT_BRUSHES = 16,
    // More of either finds slightly better brushes, and takes longer in proportion.
    CHORDS = 1200,
    SEEDS_EACH = 3,
    FIRST_SEEDS = 6,
    // The points that measure the fill of an open mesh, to about 2%. An inside so thin that it gets
    // too few of them is measured by its chords.
    POINTS_INSIDE = 1000,
    FEWEST_POINTS_INSIDE = 30,
    MOST_POINTS = 65536
};

// A brush that adds less than this part of the whole is not worth its cost in a frame.
#define LEAST_GAIN 0.002
// The weight that a sample keeps once a brush holds it. It makes brushes overlap at their seams.
#define HELD_WEIGHT 0.05
// How far brushes stay inside the skin, in thicknesses. It covers the planes' thickness, the
// tolerance of growing, and a world's rounding to floats.
#define INSET 6

// A line through the inside, from the skin to the skin. Their directions and places are even.
typedef struct chord {
    hd_vector start, direction;
    double length;
    bool held;    // a brush holds its sample
    bool blocked; // a brush crosses its line
} chord;

typedef struct fitting {
    const hd_allocator *allocator;
    hd_mesh_bsp *model;
    const hd_solid *solid;
    hd_fragments skin, faces, sides[3];
    hd_bvh bvh;
    double *totals; // running totals to draw by: of the skin's areas, and later of the samples
    chord *chords;
    hd_sample *samples; // one on each chord
    uint32_t chord_count;
    double total_length;
    hd_inflater inflater;
    HD_LIST(hd_convex_region) regions;
    hd_indices taken; // the regions that have become brushes
    hd_heap offers;   // regions by the negative of their gain when it was last measured
    hd_brush_builder builder;
    hd_rng rng;
} fitting;

static void draw_chord(fitting *fit) {
    hd_rng *rng = &fit->rng;
    uint32_t polygon = hd_rng_weighted(rng, fit->totals, 0, fit->skin.list.count);
    hd_vector normal = fit->skin.list.items[polygon].plane.normal, across[2];
    hd_tangents(normal, across);
    // Even lines meet a surface in proportion to the cosine.
    double sine = sqrt(hd_rng_unit(rng)), turn = 2 * HD_PI * hd_rng_unit(rng);
    hd_vector aside = hd_add_scaled(hd_scale(across[0], cos(turn)), across[1], sin(turn));
    chord line = {.start = hd_contour_sample(hd_contour_at(&fit->skin, polygon), rng),
                  .direction =
                      hd_add_scaled(hd_scale(aside, sine), normal, -sqrt(1 - sine * sine))};
    double thickness = fit->solid->thickness;
    line.length = hd_bvh_trace(
        &fit->bvh,
        (hd_bvh_line){line.start, line.direction, {thickness, INFINITY}, thickness / 16});
    if (!isfinite(line.length) || line.length < 4 * INSET * thickness) return;
    hd_vector middle = hd_add_scaled(line.start, line.direction, line.length / 2);
    if (!fit->solid->leaves.items[hd_solid_locate(fit->solid, middle)].solid) return;
    fit->samples[fit->chord_count].point =
        hd_add_scaled(line.start, line.direction, line.length * hd_rng_unit(rng));
    fit->chords[fit->chord_count++] = line;
    fit->total_length += line.length;
}

static hd_status draw_chords(fitting *fit) {
    uint32_t polygons = fit->skin.list.count;
    fit->totals = HD_NEW(fit->allocator, double, (size_t)polygons + CHORDS + 1);
    fit->chords = HD_NEW(fit->allocator, chord, CHORDS);
    fit->samples = HD_NEW(fit->allocator, hd_sample, 2 * CHORDS);
    if (!fit->totals || !fit->chords || !fit->samples) return HD_ERROR_MEMORY;
    fit->totals[0] = 0;
    for (uint32_t i = 0; i < polygons; i++) {
        fit->totals[i + 1] =
            fit->totals[i] + hd_length(hd_contour_area(hd_contour_at(&fit->skin, i)));
    }
    for (int i = 0; i < CHORDS && polygons > 0; i++) draw_chord(fit);
    fit->inflater = (hd_inflater){fit->allocator, &fit->bvh,        fit->solid->thickness,
                                  fit->samples,   fit->chord_count, .held = fit->samples + CHORDS};
    return HD_OK;
}

static bool blocks(const hd_convex_region *region, const chord *line) {
    hd_interval inside = {-INFINITY, INFINITY};
    for (uint32_t i = region->count; i-- > 0 && !hd_interval_is_empty(inside);) {
        inside = hd_interval_below(inside, hd_plane_distance(region->walls[i], line->start),
                                   hd_dot(region->walls[i].normal, line->direction));
    }
    return !hd_interval_is_empty(inside);
}

// What a region would add: half for the lines that it blocks, and half for the volume that it
// fills. Lines make a thin wall worth as much as a thick one, and volume serves eyes that are near.
static double gain_of(fitting *fit, const hd_convex_region *region, bool taken) {
    double length = 0, lines = 0;
    for (uint32_t i = 0; i < fit->chord_count; i++) {
        chord *line = &fit->chords[i];
        if (line->held) continue; // and so blocked
        bool holds = hd_region_holds(region, fit->samples[i].point);
        if (holds) {
            length += line->length;
            line->held = taken;
        }
        if (!line->blocked && (holds || blocks(region, line))) {
            lines++;
            line->blocked = taken;
        }
    }
    return (length / fit->total_length + lines / fit->chord_count) / 2;
}

static void weigh_samples(fitting *fit) {
    double mean_length = fit->total_length / fit->chord_count;
    for (uint32_t i = 0; i < fit->chord_count; i++) {
        const chord *line = &fit->chords[i];
        double open = (line->held ? 0 : line->length) + (line->blocked ? 0 : mean_length);
        fit->samples[i].weight = open + (line->held ? HELD_WEIGHT * line->length : 0);
        fit->totals[i + 1] = fit->totals[i] + open;
    }
}

static hd_status offer_regions(fitting *fit, int count) {
    weigh_samples(fit);
    // The weights of all the chords add up to twice their length, and so to a gain of 1.
    double left = fit->totals[fit->chord_count] / (2 * fit->total_length);
    // No region can beat by much one that takes nearly all that is left.
    for (double best = 0; count > 0 && left - best >= LEAST_GAIN; count--) {
        uint32_t pick = hd_rng_weighted(&fit->rng, fit->totals, 0, fit->chord_count);
        const chord *line = &fit->chords[pick];
        // Toward the middle of the chord there is more room to start in.
        hd_vector middle = hd_add_scaled(line->start, line->direction, line->length / 2);
        hd_vector seed = hd_lerp(fit->samples[pick].point, middle, 0.25);
        if (!fit->solid->leaves.items[hd_solid_locate(fit->solid, seed)].solid) continue;
        hd_convex_region region;
        HD_TRY(hd_inflate(&fit->inflater, seed, &region));
        if (region.count == 0) continue;
        double gain = gain_of(fit, &region, false);
        best = hd_max(best, gain);
        HD_TRY(hd_heap_push(fit->allocator, &fit->offers, -gain, fit->regions.count));
        HD_TRY(HD_APPEND(fit->allocator, fit->regions, region));
    }
    return HD_OK;
}

// Gains only ever fall, so a region that still leads once it is measured again is the best.
static hd_status take_best(fitting *fit, const hd_convex_region **best) {
    *best = NULL;
    while (fit->offers.count > 0) {
        uint32_t index = hd_heap_pop(&fit->offers).item;
        double gain = gain_of(fit, &fit->regions.items[index], false);
        if (gain < LEAST_GAIN) continue;
        if (fit->offers.count == 0 || -gain <= fit->offers.items[0].key) {
            *best = &fit->regions.items[index];
            return HD_OK;
        }
        HD_TRY(hd_heap_push(fit->allocator, &fit->offers, -gain, index));
    }
    return HD_OK;
}

static hd_status add_brush(fitting *fit, const hd_convex_region *region) {
    const hd_solid *solid = fit->solid;
    hd_fragments_keep(&fit->faces, 0);
    HD_TRY(hd_cell_add_box(fit->allocator, &fit->faces, solid->region));
    for (uint32_t i = 0; i < region->count && fit->faces.list.count > 0; i++) {
        hd_plane wall = {region->walls[i].normal,
                         region->walls[i].offset - INSET * solid->thickness};
        HD_TRY(hd_cell_split(fit->allocator, &fit->faces, 0, wall, fit->sides));
        hd_fragments_keep(&fit->faces, 0);
        HD_TRY(hd_fragments_add_all(fit->allocator, &fit->faces, &fit->sides[HD_BACK]));
    }
    hd_cell cell = hd_cell_measure(&fit->faces, 0);
    return hd_brush_builder_add(fit->allocator, &fit->builder, cell.corners, solid->origin,
                                solid->thickness);
}

static bool is_in_a_brush(const fitting *fit, hd_vector point) {
    for (uint32_t i = 0; i < fit->taken.count; i++) {
        if (hd_region_holds(&fit->regions.items[fit->taken.items[i]], point)) return true;
    }
    return false;
}

// The chords measure the solid leaves, which are the whole inside only if the mesh is closed. Near
// a leak the leaves give up part of it, so there the count is of random points in the mesh's box,
// by their winding numbers alone.
static double part_filled(fitting *fit) {
    hd_winding *winding = &fit->model->winding;
    hd_aabb box = fit->model->surface.bounds;
    uint32_t inside = 0, filled = 0, tries = winding->open_edges.list.count > 0 ? MOST_POINTS : 0;
    for (; tries > 0 && inside < POINTS_INSIDE && !hd_winding_is_spent(winding); tries--) {
        hd_vector point = box.min;
        for (int axis = 0; axis < 3; axis++) {
            double side = hd_along(hd_sub(box.max, box.min), axis);
            point = hd_add(point, hd_axis_vector(axis, side * hd_rng_unit(&fit->rng)));
        }
        if (hd_winding_at(winding, point) <= 0.5) continue;
        inside++;
        filled += is_in_a_brush(fit, point);
    }
    if (inside >= FEWEST_POINTS_INSIDE) return (double)filled / inside;
    double length = 0;
    for (uint32_t i = 0; i < fit->chord_count; i++) {
        if (fit->chords[i].held) length += fit->chords[i].length;
    }
    return length / fit->total_length;
}

static hd_status choose_brushes(fitting *fit, uint32_t most, hd_brush_set *set, hd_error *error) {
    HD_TRY(hd_solid_portals(fit->solid, HD_PORTALS_SKIN, &fit->skin, error));
    HD_TRY(hd_bvh_build(fit->allocator, &fit->skin, &fit->bvh));
    HD_TRY(draw_chords(fit));
    for (uint32_t round = 0; round < most && fit->chord_count > 0; round++) {
        const hd_convex_region *best;
        HD_TRY(offer_regions(fit, round == 0 ? FIRST_SEEDS : SEEDS_EACH));
        HD_TRY(take_best(fit, &best));
        if (!best) HD_TRY(offer_regions(fit, FIRST_SEEDS));
        if (!best) HD_TRY(take_best(fit, &best));
        if (!best) break;
        gain_of(fit, best, true);
        HD_TRY(add_brush(fit, best));
        HD_TRY(HD_APPEND(fit->allocator, fit->taken, (uint32_t)(best - fit->regions.items)));
    }
    HD_TRY(hd_brush_builder_pack(fit->allocator, &fit->builder, set));
    for (uint32_t i = 0; i < set->count; i++) set->brushes[i].guessed = true;
    if (set->count > 0) set->filled = part_filled(fit);
    return HD_OK;
}

static hd_status fit_brushes(hd_mesh_bsp *model, uint32_t most, hd_brush_set *set,
                             hd_error *error) {
    const hd_allocator *allocator = &model->solid->allocator;
    fitting fit = {.allocator = allocator, .model = model, .solid = model->solid};
    hd_status status = choose_brushes(&fit, most, set, error);
    hd_fragments_release(allocator, &fit.skin);
    hd_fragments_release(allocator, &fit.faces);
    for (int side = 0; side < 3; side++) hd_fragments_release(allocator, &fit.sides[side]);
    hd_bvh_release(allocator, &fit.bvh);
    hd_brush_builder_release(allocator, &fit.builder);
    hd_release(allocator, fit.totals);
    hd_release(allocator, fit.chords);
    hd_release(allocator, fit.samples);
    hd_release(allocator, fit.inflater.queue.items);
    hd_release(allocator, fit.regions.items);
    hd_release(allocator, fit.offers.items);
    hd_release(allocator, fit.taken.items);
    return status;
}

static bool has_inside(const hd_solid *solid) {
    for (uint32_t i = 0; i < solid->leaves.count; i++) {
        if (solid->leaves.items[i].solid) return true;
    }
    return false;
}

static hd_status fill_model(hd_mesh_bsp *model, uint32_t most, hd_brush_set *set, hd_error *error) {
    if (model->solid->polygons.list.count == 0) {
        set->why_none = "no inside was found: no triangle is opaque and has any area";
        return HD_OK;
    }
    if (!has_inside(model->solid)) {
        set->why_none = "no inside was found: the opaque triangles enclose nothing";
        return HD_OK;
    }
    HD_TRY(hd_mesh_bsp_clear_sight_lines(model, error));
    if (!has_inside(model->solid)) {
        set->why_none = "no inside was found: all that the model encloses can be seen through its "
                        "openings";
        return HD_OK;
    }
    HD_TRY(fit_brushes(model, most, set, error));
    if (set->count == 0) set->why_none = "the inside is too thin or too scattered for a brush";
    return HD_OK;
}

static hd_status fit_mesh(const hd_mesh_brushes_desc *desc, hd_brush_set *set) {
    if (!set) return HD_FAIL(desc ? desc->error : NULL, HD_ERROR_ARGUMENT, "set is null");
    *set = (hd_brush_set){0};
    if (!desc) return HD_ERROR_ARGUMENT;
    HD_TRY(hd_check_brush_request(desc->max_brushes, HD_MAX_MESH_BRUSHES, set, desc->error));
    hd_solid_options options;
    HD_TRY(hd_solid_options_check(
        &(hd_solid_options){.allocator = desc->allocator, .error = desc->error}, &options));
    hd_mesh_bsp model;
    hd_status status = hd_mesh_bsp_build(&desc->mesh, &options, true, &model);
    if (status == HD_OK) {
        uint32_t most = desc->max_brushes ? desc->max_brushes : DEFAULT_BRUSHES;
        status = fill_model(&model, most, set, desc->error);
    }
    hd_mesh_bsp_release(&desc->allocator, &model);
    return hd_name_memory_error(status, desc->error);
}

hd_status hd_brushes_from_mesh(const hd_mesh_brushes_desc *desc, hd_brush_set *set) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, fit_mesh(desc, set));
}

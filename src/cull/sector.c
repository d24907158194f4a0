#include "cull/sector.h"

#include "geometry/interval.h"
// Sectors overlap their neighbours and the frustum by this much bearing, so no ray falls between.
static const double overlap = 1e-5;
// Below this, a column is little wider than the rounding of a bearing.
static const double finest_column = 2e-5;
// All beyond this depth is one layer.
static const float farthest_layer_metres = 0x1p24F;
enum {
    MANTISSA_BITS = 23,
    LEVEL_FACE = 4 // the level face under the eye, which comes after the upright ones
};

static const hd_interval empty_interval = {HUGE_VAL, -HUGE_VAL};

static void include(hd_interval *range, double value) {
    range->from = hd_min(range->from, value);
    range->to = hd_max(range->to, value);
}

static uint32_t leading_bits(float value, int shift) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits >> shift;
}

static void set_layers(hd_sector *sector, uint32_t bits, float first, float limit) {
    sector->layer_shift = MANTISSA_BITS - (int)bits;
    sector->layer_limit = limit;
    sector->layer_base = leading_bits(first, sector->layer_shift);
    sector->layer_count = leading_bits(limit, sector->layer_shift) - sector->layer_base + 1;
}

static void set_columns(hd_sector *sector, const hd_tuning *tuning, hd_interval bearings,
                        double columns, double margin) {
    uint32_t group = (uint32_t)HD_WIDTH << tuning->terrain_coarseness;
    double groups = hd_clamp(ceil(columns / group), 1, (double)HD_MAX_COLUMNS / group);
    sector->columns = (uint32_t)groups * group;
    sector->left = (float)(bearings.from - margin);
    sector->column_scale = (float)(sector->columns / (bearings.to + margin - sector->left));
    sector->widest = (float)(hd_max(-bearings.from, bearings.to) + 2 * margin);
    sector->inverse_widest = 1 / sector->widest;
}

static void set_slopes(hd_sector *sector, hd_interval slopes, double margin) {
    double low = slopes.from - margin - overlap * fabs(slopes.from);
    double high = slopes.to + margin + overlap * fabs(slopes.to);
    sector->lowest_slope = (float)hd_max(low, -HD_UNBOUNDED);
    sector->highest_slope = (float)hd_min(high, HD_UNBOUNDED);
}

// A convex fan of lines of sight, by its edges.
typedef struct fan {
    hd_vector rays[20]; // each of four clips adds one, or through rounding up to half as many again
    uint32_t count;
} fan;

// Keeps the part of a fan where a ray's depth, plus these parts of its other two axes, is positive.
static void clip_fan(fan *whole, double across, double rise) {
    const hd_vector normal = {1, across, rise};
    fan kept;
    kept.count = 0;
    for (uint32_t i = 0; i < whole->count; i++) {
        hd_vector from = whole->rays[i], to = whole->rays[(i + 1) % whole->count];
        double here = hd_dot(normal, from), there = hd_dot(normal, to);
        if (here >= 0) kept.rays[kept.count++] = from;
        if ((here >= 0) != (there >= 0)) {
            kept.rays[kept.count++] =
                hd_add(from, hd_scale(hd_sub(to, from), here / (here - there)));
        }
    }
    whole->count = kept.count;
    memcpy(whole->rays, kept.rays, kept.count * sizeof *kept.rays);
}

// The part of a perspective view that falls on one face.
typedef struct face_part {
    hd_sector sector;
    hd_interval bearings;
} face_part;

// Without a level face, the upright faces reach straight down. They meet at a `widest` bearing
// of 1.
static bool find_face_part(const hd_frustum *frustum, int face, bool has_level_face, double widest,
                           face_part *part) {
    hd_sector sector = {.axis = {face % 2, 1 - face % 2, 2}, .sign = face < 2 ? 1 : -1};
    if (face == LEVEL_FACE) sector = (hd_sector){.axis = {2, 0, 1}, .sign = -1};
    sector.bordered[0] = has_level_face;
    sector.bordered[1] = face == LEVEL_FACE;

    if (frustum->all_round) {
        set_slopes(&sector, (hd_interval){-HD_UNBOUNDED, HD_UNBOUNDED}, overlap);
        *part = (face_part){sector, {-1, 1}};
        return true;
    }

    fan view = {.count = 4};
    for (int i = 0; i < 4; i++) view.rays[i] = hd_in_sector(&sector, frustum->rays[i]);
    for (int side = 0; side < 2; side++) {
        clip_fan(&view, (side ? -1 : 1) / widest, 0);
        if (sector.bordered[side]) clip_fan(&view, 0, side ? -1 : 1);
    }

    const hd_vector *rays = view.rays;
    hd_interval bearings = empty_interval, slopes = empty_interval;
    for (uint32_t i = 0; i < view.count; i++) {
        if (rays[i].x > 1e-7) {
            include(&bearings, hd_clamp(rays[i].y / rays[i].x, -widest, widest));
            include(&slopes, rays[i].z / rays[i].x);
        } else { // straight up or down, where every bearing meets
            bearings = (hd_interval){-widest, widest};
            include(&slopes, rays[i].z > 0 ? HD_UNBOUNDED : -HD_UNBOUNDED);
            include(&slopes, rays[i].z * 1e6);
        }
    }
    set_slopes(&sector, slopes, overlap);
    *part = (face_part){sector, bearings};
    return view.count > 0;
}

// Where, in bearing summed over the faces, to cut the view so that two threads get a half each.
// Only frames with brushes are long enough to repay the nodes that a cut makes both sides test.
static double find_halfway_cut(const face_part *parts, uint32_t count, double span) {
    double passed = 0;
    for (uint32_t i = 0; i < count; i++) {
        passed += parts[i].bearings.to - parts[i].bearings.from;
        if (fabs(passed - span / 2) < span * uneven_halves) return HUGE_VAL;
    }
    return span / 2;
}

static uint32_t add_sectors(const hd_tuning *tuning, const face_part *part, hd_interval bearings,
                            double density, hd_sector *sectors) {
    double width = bearings.to - bearings.from;
    uint32_t count = width * density > HD_MAX_COLUMNS ? 2 : 1;
    for (uint32_t i = 0; i < count; i++) {
        hd_interval piece = {bearings.from + width * i / count,
                             bearings.from + width * (i + 1) / count};
        sectors[i] = part->sector;
        set_columns(&sectors[i], tuning, piece, width / count * density, overlap);
    }
    return count;
}

// An upright face that can take all of a view by reaching a little past its corners, or -1. Each
// further sector draws the nearest surfaces again, however thin it is.
static int find_only_face(const hd_frustum *frustum) {
    int axis = fabs(frustum->forward.y) > fabs(frustum->forward.x);
    bool backward = hd_along(frustum->forward, axis) < 0;
    for (int i = 0; i < 4; i++) {
        double depth = hd_along(frustum->rays[i], axis) * (backward ? -1 : 1);
        if (fabs(hd_along(frustum->rays[i], 1 - axis)) >= widest_only_face * depth) return -1;
    }
    return axis + 2 * backward;
}

static uint32_t plan_perspective(const hd_frustum *frustum, const hd_tuning *tuning,
                                 hd_sector *sectors) {
    // Upright layers cannot put a roof before what is right under it. Level ones can, but the
    // terrain hides nothing in them, so only a steep view of solid brushes gets a level face. One
    // overhead would take walls in so many slices that it costs more than it saves.
    bool has_level_face = ((tuning->merging && tuning->solids) || tuning->surfaces) &&
                          !frustum->all_round && -frustum->forward.z > least_level_face_part;
    bool only_surfaces = tuning->surfaces && !tuning->terrain && !tuning->brushes;
    int only_face =
        only_surfaces && !has_level_face && !frustum->all_round ? find_only_face(frustum) : -1;
    face_part parts[LEVEL_FACE + 1];
    uint32_t part_count = 0;
    double span = 0;
    for (int face = 0; face < LEVEL_FACE + has_level_face; face++) {
        face_part *part = &parts[part_count];
        if (only_face >= 0 && face != only_face) continue;
        if (!find_face_part(frustum, face, has_level_face, only_face < 0 ? 1 : widest_only_face,
                            part))
            continue;
        part->sector.layer_scale = 1;
        part->sector.layer_bias = tuning->even_layer_metres;
        set_layers(&part->sector, tuning->layer_bits, tuning->even_layer_metres,
                   farthest_layer_metres);
        span += part->bearings.to - part->bearings.from;
        part_count++;
    }

    double zoom = hd_max(usual_span / hd_max(span, overlap), 1);
    double density = hd_min(tuning->columns_per_unit * zoom, 1 / finest_column);
    double cut = tuning->merging ? find_halfway_cut(parts, part_count, span) : HUGE_VAL;
    uint32_t count = 0;
    for (uint32_t i = 0; i < part_count; i++) {
        hd_interval rest = parts[i].bearings;
        if (cut > 0 && cut < rest.to - rest.from) {
            count += add_sectors(tuning, &parts[i], (hd_interval){rest.from, rest.from + cut},
                                 density, sectors + count);
            rest.from += cut;
        }
        count += add_sectors(tuning, &parts[i], rest, density, sectors + count);
        cut -= parts[i].bearings.to - parts[i].bearings.from;
    }
    return count;
}

static hd_box bounds_with_movers(const hd_world *world) {
    const hd_movers *movers = &world->movers;
    if (movers->branches[HD_ROOT_BRANCH].count == 0) return world->bounds;
    hd_box bounds = world->tile_count ? world->bounds : hd_no_box();
    for (int axis = 0; axis < 3; axis++) {
        hd_octree_push_side(movers, &(hd_side_search){.axis = axis, .sign = -1}, &bounds.min[axis]);
        hd_octree_push_side(movers, &(hd_side_search){.axis = axis, .sign = 1}, &bounds.max[axis]);
    }
    return bounds;
}

// The depths over which an orthographic view is inside the world. It only spaces the layers.
static hd_interval occupied_depths(const hd_world *world, const hd_frustum *frustum,
                                   const hd_tuning *tuning, const hd_sector *sector,
                                   hd_interval slopes) {
    hd_box bounds = tuning->with_movers ? bounds_with_movers(world) : world->bounds;
    bounds = hd_box_from_eye(frustum, &bounds);
    hd_vector low = hd_in_sector(sector, hd_vector_of(bounds.min));
    hd_vector high = hd_in_sector(sector, hd_vector_of(bounds.max));
    hd_interval depths = {hd_max(hd_min(low.x, high.x), -frustum->near_reach),
                          hd_max(low.x, high.x)};
    if (frustum->plane_count > HD_FAR_PLANE) {
        depths.to = hd_min(depths.to, frustum->near_reach - frustum->planes[HD_FAR_PLANE].offset);
    }
    if (sector->lean[1] != 0) {
        double a = (low.z - slopes.to) / sector->lean[1],
               b = (high.z - slopes.from) / sector->lean[1];
        depths.from = hd_clamp(hd_min(a, b), depths.from, depths.to);
        depths.to = hd_clamp(hd_max(a, b), depths.from, depths.to);
    }
    return depths;
}

static uint32_t plan_orthographic(const hd_world *world, const hd_frustum *frustum,
                                  const hd_tuning *tuning, hd_sector *sector) {
    hd_vector forward = frustum->forward;
    int level_axis = fabs(forward.x) >= fabs(forward.y) ? 0 : 1;
    bool steep =
        forward.x * forward.x + forward.y * forward.y < least_level_part * least_level_part;
    *sector = steep ? (hd_sector){.axis = {2, 0, 1}}
                    : (hd_sector){.axis = {level_axis, 1 - level_axis, 2}};
    sector->orthographic = true;
    sector->sign = hd_along(forward, sector->axis[0]) > 0 ? 1 : -1;
    forward = hd_in_sector(sector, forward);
    sector->lean[0] = (float)(forward.y / forward.x);
    sector->lean[1] = (float)(forward.z / forward.x);

    hd_interval bearings = empty_interval, slopes = empty_interval;
    for (int i = 0; i < 4; i++) {
        hd_vector corner = hd_in_sector(sector, frustum->near_corners[i]);
        include(&bearings, corner.y - sector->lean[0] * corner.x);
        include(&slopes, corner.z - sector->lean[1] * corner.x);
    }
    double margin = overlap * (frustum->near_reach + 1);
    set_columns(sector, tuning, bearings, tuning->columns_per_unit * usual_span, margin);
    set_slopes(sector, slopes, margin);

    hd_interval depths = occupied_depths(world, frustum, tuning, sector, slopes);
    double range = hd_max(depths.to - depths.from, 1 + 0x1p-10 * fabs(depths.from));
    // Thinner layers would have each packet tested again for every object in it.
    range = hd_max(range, hd_apparent_distance(frustum, 0));
    sector->layer_scale = (float)(1 / range);
    sector->layer_bias = (float)(1 - depths.from / range);
    set_layers(sector, tuning->layer_bits + orthographic_layer_bits, 1, 2);
    return 1;
}

uint32_t hd_plan_sectors(const hd_world *world, const hd_frustum *frustum, const hd_tuning *tuning,
                         hd_sector *sectors) {
    uint32_t count = frustum->orthographic ? plan_orthographic(world, frustum, tuning, sectors)
                                           : plan_perspective(frustum, tuning, sectors);
    uint64_t columns = 0, passed = 0;
    for (uint32_t i = 0; i < count; i++) columns += sectors[i].columns;
    for (uint32_t i = 0; i < count; i++) {
        uint64_t spent = (tuning->brush_budget * passed + columns / 2) / columns;
        passed += sectors[i].columns;
        sectors[i].share = (float)sectors[i].columns / (float)columns;
        sectors[i].brush_budget =
            (uint32_t)((tuning->brush_budget * passed + columns / 2) / columns - spent);
    }
    return count;
}

// Single rays in double precision. Embree holds only padded boxes, and calls back for the verdicts.
#include "contents.h"

#include "vector.h"

#include <string.h>

enum {
    MOST_GRAZED = 16
};

typedef struct query {
    struct RTCIntersectContext context; // first, so that Embree's pointer to it finds the rest
    const oracle *truth;
    ray line;      // shortened to the nearest stop so far
    double offset; // the t at which Embree's ray starts
    double weld;
    bool ground_only;
    bool stopped, grazed_ground;
    uint32_t cell, grazed_brushes, grazed_facets;
    double grazed_at[MOST_GRAZED][2]; // which way from the line each grazed facet lies
} query;

static uint32_t blocks_along(const oracle *truth, uint32_t samples) {
    return (samples - 2) / truth->block_side + 1;
}

static uint32_t block_count(const oracle *truth) {
    const hd_terrain *terrain = &truth->ground.terrain;
    if (!sheet_cell_count(&truth->ground)) return 0;
    return blocks_along(truth, terrain->columns) * blocks_along(truth, terrain->rows);
}

static cell_block block_at(const oracle *truth, uint32_t index) {
    const hd_terrain *terrain = &truth->ground.terrain;
    uint32_t side = truth->block_side, across = blocks_along(truth, terrain->columns);
    uint32_t left = index % across * side, top = index / across * side;
    return (cell_block){left, top, (uint32_t)lesser(left + side, terrain->columns - 1),
                        (uint32_t)lesser(top + side, terrain->rows - 1)};
}

// Where a brush or a block of cells stops the ray. `*cell` gets the cell that does, or HD_NO_ID.
static double stop_at(const query *ask, unsigned geometry, unsigned index, double margin,
                      uint32_t *cell) {
    const oracle *truth = ask->truth;
    *cell = HD_NO_ID;
    if (geometry == BRUSHES && ask->ground_only) return INFINITY;
    if (geometry == BRUSHES) return oracle_brush_entry(truth, index, &ask->line, margin);
    double first = INFINITY;
    cell_block block = block_at(truth, index);
    for (uint32_t row = block.top; row < block.bottom; row++) {
        for (uint32_t column = block.left; column < block.right; column++) {
            uint32_t next = row * (truth->ground.terrain.columns - 1) + column;
            double t = sheet_crossing(&truth->ground, next, &ask->line, margin);
            if (t >= first) continue;
            first = t;
            *cell = next;
        }
    }
    return first;
}

static void find_nearest(const struct RTCIntersectFunctionNArguments *args) {
    query *ask = (query *)args->context;
    uint32_t cell;
    double t = stop_at(ask, args->geomID, args->primID, ORACLE_SKIN, &cell);
    if (t >= ask->line.end) return;
    ask->stopped = true;
    ask->line.end = t;
    ask->cell = cell;
    ((struct RTCRayHit *)args->rayhit)->ray.tfar = (float)greater(0, t - ask->offset);
}

// Whether what the line has passed within the weld makes a closed gap. Triangles count as one
// occluder here, since a line past any corner of a mesh grazes several.
static bool grazes_two(const query *ask) {
    return ask->grazed_brushes + ask->grazed_ground + (ask->grazed_facets > 0) >= 2;
}

static void find_any(const struct RTCOccludedFunctionNArguments *args) {
    query *ask = (query *)args->context;
    uint32_t cell;
    double t = stop_at(ask, args->geomID, args->primID, ORACLE_SKIN, &cell);
    if (t < ask->line.end) ask->stopped = true;
    if (ask->weld > 0 && isinf(t) &&
        stop_at(ask, args->geomID, args->primID, ask->weld, &cell) < ask->line.end) {
        ask->grazed_ground |= args->geomID == CELLS;
        ask->grazed_brushes += args->geomID == BRUSHES;
        if (grazes_two(ask)) ask->stopped = true;
    }
    if (ask->stopped) ((struct RTCRay *)args->ray)->tfar = -INFINITY;
}

// False unless the line looks at a drawn side of a facet, between its start and its end.
static bool approach_facet(const query *ask, unsigned index, approach *nearest) {
    const oracle *truth = ask->truth;
    const soup_instance *instance = oracle_instance(truth, &ask->context);
    if (ask->ground_only || oracle_omits(truth, instance->owner)) return false;
    facet placed =
        facet_placed(&truth->soups[instance->soup].triangles.facets[index], &instance->to_world);
    return facet_approach(&placed, &ask->line, nearest) && nearest->t >= ask->line.start &&
           nearest->t < ask->line.end;
}

static void find_nearest_facet(const struct RTCIntersectFunctionNArguments *args) {
    query *ask = (query *)args->context;
    approach nearest;
    if (!approach_facet(ask, args->primID, &nearest) || nearest.metres > ORACLE_SKIN) return;
    ask->stopped = true;
    ask->line.end = nearest.t;
    ask->cell = HD_NO_ID;
    ((struct RTCRayHit *)args->rayhit)->ray.tfar = (float)greater(0, nearest.t - ask->offset);
}

// Notes a facet that lies `offset` from the line. True if that closes a gap.
static bool graze_facet(query *ask, const double offset[2]) {
    for (uint32_t i = 0; i < ask->grazed_facets; i++)
        if (ask->grazed_at[i][0] * offset[0] + ask->grazed_at[i][1] * offset[1] < 0) return true;
    if (ask->grazed_facets < MOST_GRAZED)
        memcpy(ask->grazed_at[ask->grazed_facets++], offset, sizeof *ask->grazed_at);
    return grazes_two(ask);
}

static void find_any_facet(const struct RTCOccludedFunctionNArguments *args) {
    query *ask = (query *)args->context;
    approach nearest;
    if (!approach_facet(ask, args->primID, &nearest)) return;
    if (nearest.metres <= ORACLE_SKIN ||
        (nearest.metres <= ask->weld && graze_facet(ask, nearest.offset))) {
        ask->stopped = true;
        ((struct RTCRay *)args->ray)->tfar = -INFINITY;
    }
}

static void bound_facet(const struct RTCBoundsFunctionArguments *args) {
    const shared_soup *shared = args->geometryUserPtr;
    hd_box box = empty_box();
    for (int k = 0; k < 3; k++)
        box_include(&box, shared->triangles.facets[args->primID].corners[k]);
    *args->bounds_o = padded_bounds(&box, shared->centre, shared->truth->padding * shared->stretch);
}

static RTCGeometry facet_boxes(shared_soup *shared) {
    RTCGeometry facets = rtcNewGeometry(shared->truth->device, RTC_GEOMETRY_TYPE_USER);
    rtcSetGeometryUserPrimitiveCount(facets, shared->triangles.count);
    rtcSetGeometryUserData(facets, shared);
    rtcSetGeometryBoundsFunction(facets, bound_facet, NULL);
    rtcSetGeometryIntersectFunction(facets, find_nearest_facet);
    rtcSetGeometryOccludedFunction(facets, find_any_facet);
    return facets;
}

static void bound_block(const struct RTCBoundsFunctionArguments *args) {
    const oracle *truth = args->geometryUserPtr;
    hd_box box = sheet_block_bounds(&truth->ground, block_at(truth, args->primID));
    // Embree leaves out a primitive whose box is inverted.
    *args->bounds_o = (struct RTCBounds){.lower_x = 1};
    if (box.min[0] <= box.max[0])
        *args->bounds_o = padded_bounds(&box, truth->centre, truth->padding);
}

static RTCScene exact_scene(oracle *truth) {
    if (truth->exact) return truth->exact;
    // A fine terrain goes in by blocks, since a tree over 16 million cells takes gigabytes.
    const uint32_t most_blocks = 1 << 20;
    truth->block_side = 1;
    while (block_count(truth) > most_blocks) truth->block_side *= 2;
    truth->exact = oracle_new_scene(truth, find_nearest, find_any);
    RTCGeometry cells = rtcNewGeometry(truth->device, RTC_GEOMETRY_TYPE_USER);
    rtcSetGeometryUserPrimitiveCount(cells, block_count(truth));
    rtcSetGeometryUserData(cells, truth);
    rtcSetGeometryBoundsFunction(cells, bound_block, NULL);
    rtcSetGeometryIntersectFunction(cells, find_nearest);
    rtcSetGeometryOccludedFunction(cells, find_any);
    rtcCommitGeometry(cells);
    rtcAttachGeometryByID(truth->exact, cells, CELLS);
    rtcReleaseGeometry(cells);
    oracle_attach_soups(truth, truth->exact, facet_boxes);
    rtcCommitScene(truth->exact);
    return truth->exact;
}

// Starts Embree's ray where `line` comes among the occluders, so that a distant eye costs no
// precision. False if it never does.
static bool begin(query *ask, struct RTCRay *rough) {
    const oracle *truth = ask->truth;
    const ray *line = &ask->line;
    double span[2];
    if (!shape_span(&(shape){.box = truth->bounds}, line, truth->padding, span)) return false;
    ask->offset = greater(span[0], line->start);
    double length = lesser(span[1], line->end) - ask->offset;
    if (length < 0) return false;
    float from[3], along[3];
    for (int i = 0; i < 3; i++) {
        from[i] = (float)(line->origin[i] - truth->centre[i] + ask->offset * line->direction[i]);
        along[i] = (float)line->direction[i];
    }
    *rough = (struct RTCRay){from[0],  from[1], from[2],       0,          along[0], along[1],
                             along[2], 0,       (float)length, UINT32_MAX, 0,        0};
    rtcInitIntersectContext(&ask->context);
    return true;
}

void oracle_reflect(oracle *truth, const double *real_eye) {
    truth->real_eye = real_eye;
}

static bool starts_out_of_sight(oracle *truth, const ray *line) {
    if (!truth->real_eye) return false;
    const sheet *ground = &truth->ground;
    double start[3];
    for (int i = 0; i < 3; i++) start[i] = line->origin[i] + line->start * line->direction[i];
    if (start[up_axis(ground->up)] > sheet_height(ground, start[0], start[row_axis(ground->up)]))
        return false;
    query ask = {.truth = truth, .ground_only = true};
    for (int i = 0; i < 3; i++) {
        ask.line.origin[i] = truth->real_eye[i];
        ask.line.direction[i] = start[i] - truth->real_eye[i];
    }
    ask.line.end = sqrt(dot3(ask.line.direction, ask.line.direction));
    for (int i = 0; i < 3; i++) ask.line.direction[i] /= ask.line.end;
    struct RTCRay rough;
    if (begin(&ask, &rough)) rtcOccluded1(exact_scene(truth), &ask.context, &rough);
    return ask.stopped;
}

double oracle_trace(oracle *truth, const ray *line, uint32_t *tile) {
    *tile = HD_NO_ID;
    if (starts_out_of_sight(truth, line)) return line->start;
    query ask = {.truth = truth, .line = *line, .cell = HD_NO_ID};
    struct RTCRayHit rough = {.hit.geomID = RTC_INVALID_GEOMETRY_ID};
    if (begin(&ask, &rough.ray)) rtcIntersect1(exact_scene(truth), &ask.context, &rough);
    *tile = ask.cell == HD_NO_ID ? HD_NO_ID : oracle_tile_of(truth, ask.cell);
    return ask.stopped ? ask.line.end : INFINITY;
}

static bool clear_up_to(oracle *truth, const ray *line, double end, double weld) {
    query ask = {.truth = truth, .line = *line, .weld = weld};
    ask.line.end = end;
    struct RTCRay rough;
    if (begin(&ask, &rough)) rtcOccluded1(exact_scene(truth), &ask.context, &rough);
    return !ask.stopped && !starts_out_of_sight(truth, line);
}

bool oracle_reaches(oracle *truth, const ray *line, uint32_t object, double weld) {
    double entry = oracle_object_entry(truth, object, line);
    return !isinf(entry) && clear_up_to(truth, line, entry, weld);
}

bool oracle_reaches_tile(oracle *truth, const ray *line, uint32_t tile, double weld) {
    uint32_t reached;
    double t = oracle_trace(truth, line, &reached);
    return reached == tile && clear_up_to(truth, line, t, weld);
}

bool oracle_aim(oracle *truth, const lens *eye, uint32_t object, uint32_t rays, double weld,
                rng *random, spot *witness) {
    hd_box bounds = shape_bounds(&truth->objects[object]);
    footprint print;
    if (!lens_footprint(eye, &bounds, &print)) return false;
    for (uint32_t i = 0; i < rays; i++) {
        double point[3];
        shape_point(&truth->objects[object], i, random, point);
        if (!lens_aim(eye, point, witness)) continue;
        ray line = lens_ray(eye, *witness);
        if (oracle_reaches(truth, &line, object, weld)) return true;
    }
    return false;
}

static bool aim_at_cell(oracle *truth, const lens *eye, uint32_t cell, double weld, rng *random,
                        spot *witness) {
    const sheet *ground = &truth->ground;

    hd_box bounds = sheet_cell_bounds(ground, cell);
    footprint print;
    if (!lens_footprint(eye, &bounds, &print)) return false;

    int up = up_axis(ground->up), along = row_axis(ground->up);
    for (int i = 0; i < 2; i++) {
        // First all but at a corner, where the surface is highest or lowest, and then anywhere.
        double point[3];
        for (int axis = 0; axis < 3; axis++) {
            double part = i ? rng_between(random, 0, 1) : rng_below(random, 2) ? 1e-4 : 1 - 1e-4;
            point[axis] = bounds.min[axis] + part * (bounds.max[axis] - bounds.min[axis]);
        }
        point[up] = sheet_height(ground, point[0], point[along]);
        if (isnan(point[up]) || !lens_aim(eye, point, witness)) continue;
        ray line = lens_ray(eye, *witness);
        if (oracle_reaches_tile(truth, &line, oracle_tile_of(truth, cell), weld)) return true;
    }
    return false;
}

bool oracle_aim_at_tile(oracle *truth, const lens *eye, uint32_t tile, double weld, rng *random,
                        spot *witness) {
    for (uint32_t cell = HD_NO_ID; oracle_next_cell(truth, tile, &cell);)
        if (aim_at_cell(truth, eye, cell, weld, random, witness)) return true;
    return false;
}

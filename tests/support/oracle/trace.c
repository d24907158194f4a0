// Single rays in double precision. Embree holds only padded boxes, and calls back for the verdicts.
#include "contents.h"

#include "vector.h"

enum {
    BRUSHES,
    CELLS
};

typedef struct query {
    struct RTCIntersectContext context; // first, so that Embree's pointer to it finds the rest
    const oracle *truth;
    ray line;      // shortened to the nearest stop so far
    double offset; // the t at which Embree's ray starts
    double weld;
    bool stopped, grazed_ground;
    uint32_t cell, grazed_brushes;
} query;

static double stop_at(const query *ask, unsigned geometry, unsigned index, double margin) {
    return geometry == CELLS ? sheet_crossing(&ask->truth->ground, index, &ask->line, margin)
                             : oracle_brush_entry(ask->truth, index, &ask->line, margin);
}

static void find_nearest(const struct RTCIntersectFunctionNArguments *args) {
    query *ask = (query *)args->context;
    double t = stop_at(ask, args->geomID, args->primID, ORACLE_SKIN);
    if (t >= ask->line.end) return;
    ask->stopped = true;
    ask->line.end = t;
    ask->cell = args->geomID == CELLS ? args->primID : HD_NO_ID;
    ((struct RTCRayHit *)args->rayhit)->ray.tfar = (float)greater(0, t - ask->offset);
}

static void find_any(const struct RTCOccludedFunctionNArguments *args) {
    query *ask = (query *)args->context;
    double t = stop_at(ask, args->geomID, args->primID, ORACLE_SKIN);
    if (t < ask->line.end) ask->stopped = true;
    if (ask->weld > 0 && isinf(t) &&
        stop_at(ask, args->geomID, args->primID, ask->weld) < ask->line.end) {
        ask->grazed_ground |= args->geomID == CELLS;
        ask->grazed_brushes += args->geomID == BRUSHES;
        if (ask->grazed_brushes + ask->grazed_ground >= 2) ask->stopped = true;
    }
    if (ask->stopped) ((struct RTCRay *)args->ray)->tfar = -INFINITY;
}

static void bound_cell(const struct RTCBoundsFunctionArguments *args) {
    const oracle *truth = args->geometryUserPtr;
    uint32_t corners[6];
    // Embree leaves out a primitive whose box is inverted.
    *args->bounds_o = (struct RTCBounds){.lower_x = 1};
    if (!sheet_triangles(&truth->ground, args->primID, corners)) return;
    hd_box box = sheet_cell_bounds(&truth->ground, args->primID);
    oracle_pad_bounds(truth, &box, args->bounds_o);
}

static RTCScene exact_scene(oracle *truth) {
    if (truth->exact) return truth->exact;
    truth->exact = oracle_new_scene(truth, find_nearest, find_any);
    RTCGeometry cells = rtcNewGeometry(truth->device, RTC_GEOMETRY_TYPE_USER);
    rtcSetGeometryUserPrimitiveCount(cells, sheet_cell_count(&truth->ground));
    rtcSetGeometryUserData(cells, truth);
    rtcSetGeometryBoundsFunction(cells, bound_cell, NULL);
    rtcSetGeometryIntersectFunction(cells, find_nearest);
    rtcSetGeometryOccludedFunction(cells, find_any);
    rtcCommitGeometry(cells);
    rtcAttachGeometryByID(truth->exact, cells, CELLS);
    rtcReleaseGeometry(cells);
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

double oracle_trace(oracle *truth, const ray *line, uint32_t *tile) {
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
    return !ask.stopped;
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

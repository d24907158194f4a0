// Depth images at Embree's full speed: its own triangles, and packets of 4 x 4 rays.
#include "contents.h"

#include "mesh.h"
#include "vector.h"

#include <stddef.h>

enum {
    SIDE = 4,
    PACKET = SIDE * SIDE
};

// A packet of any size holds these fields of its rays, each as a run of 32-bit values.
enum {
    ORIGIN,
    START = 3,
    DIRECTION,
    END = 8,
    GEOMETRY = offsetof(struct RTCRayHit16, hit.geomID) / sizeof(float[PACKET]),
    // In a packet of hits alone.
    TRIANGLE = offsetof(struct RTCHit16, primID) / sizeof(float[PACKET])
};

static void hit_brush(const struct RTCIntersectFunctionNArguments *args) {
    const oracle *truth = args->geometryUserPtr;
    float *fields = (float *)args->rayhit;
    for (unsigned i = 0, n = args->N; i < n; i++) {
        if (!args->valid[i]) continue;
        ray line = {.start = fields[START * n + i], .end = fields[END * n + i]};
        for (unsigned k = 0; k < 3; k++) {
            line.origin[k] = truth->centre[k] + fields[(ORIGIN + k) * n + i];
            line.direction[k] = fields[(DIRECTION + k) * n + i];
        }
        double t = oracle_brush_entry(truth, args->primID, &line, ORACLE_SKIN);
        if (t >= line.end) continue;
        fields[END * n + i] = (float)t;
        // Where Embree splits a packet to suit the processor, it copies back only the rays that
        // name what they hit.
        ((unsigned *)args->rayhit)[GEOMETRY * n + i] = args->geomID;
    }
}

// Drops the hits of rays that rise through the terrain, unless it has an underside.
static void drop_back_faces(const struct RTCFilterFunctionNArguments *args) {
    const sheet *ground = args->geometryUserPtr;
    const float *rays = (const float *)args->ray, *normals = (const float *)args->hit;
    for (unsigned i = 0, n = args->N, up = (unsigned)up_axis(ground->up); i < n; i++) {
        if (!args->valid[i] || ground->has_underside) continue;
        float rise = 0;
        for (unsigned k = 0; k < 3; k++) rise += rays[(DIRECTION + k) * n + i] * normals[k * n + i];
        if (rise * normals[up * n + i] > 0) args->valid[i] = 0;
    }
}

// Embree gives the ray and the normal in the soup's own space, where no mirror has turned them.
static void drop_undrawn_sides(const struct RTCFilterFunctionNArguments *args) {
    const shared_soup *shared = args->geometryUserPtr;
    bool omitted =
        oracle_omits(shared->truth, oracle_instance(shared->truth, args->context)->owner);
    const float *rays = (const float *)args->ray, *normals = (const float *)args->hit;
    for (unsigned i = 0, n = args->N; i < n; i++) {
        if (!args->valid[i]) continue;
        float away = 0;
        for (unsigned k = 0; k < 3; k++) away += rays[(DIRECTION + k) * n + i] * normals[k * n + i];
        const facet *hit =
            &shared->triangles.facets[((const unsigned *)args->hit)[TRIANGLE * n + i]];
        if (omitted || (away > 0 && !hit->two_sided)) args->valid[i] = 0;
    }
}

static RTCGeometry soup_mesh(shared_soup *shared) {
    RTCGeometry mesh = rtcNewGeometry(shared->truth->device, RTC_GEOMETRY_TYPE_TRIANGLE);
    uint32_t count = shared->triangles.count;
    float(*points)[3] = rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                                sizeof *points, 3 * (size_t)count);
    uint32_t *corners = rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                                3 * sizeof *corners, count);
    for (uint32_t i = 0; i < 3 * count; i++) {
        const double *corner = shared->triangles.facets[i / 3].corners[i % 3];
        for (int k = 0; k < 3; k++) points[i][k] = (float)(corner[k] - shared->centre[k]);
        corners[i] = i;
    }
    rtcSetGeometryUserData(mesh, shared);
    rtcSetGeometryIntersectFilterFunction(mesh, drop_undrawn_sides);
    return mesh;
}

static void set_points(RTCGeometry mesh, const sheet *ground, const double centre[3],
                       bool mirrored) {
    uint32_t columns = ground->terrain.columns, samples = columns * ground->terrain.rows;
    float(*points)[3] = rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                                sizeof *points, samples);
    for (uint32_t i = 0; i < samples; i++) {
        double point[3];
        sheet_sample(ground, mirrored ? columns - 1 - i % columns : i % columns, i / columns,
                     point);
        for (int k = 0; k < 3; k++) points[i][k] = (float)(point[k] - centre[k]);
    }
}

// Embree's grids take an eighth of the time and memory of its triangles, which matters on a fine
// terrain. But they have no holes, and one diagonal throughout.
static bool suits_a_grid(const sheet *ground) {
    const uint32_t least_cells = 1 << 20, most_samples_a_side = 32767;
    const hd_terrain *terrain = &ground->terrain;
    uint32_t cells = sheet_cell_count(ground), corners[6];
    if (cells <= least_cells || terrain->columns > most_samples_a_side ||
        terrain->rows > most_samples_a_side ||
        (ground->cut != DIAGONAL_RISING && ground->cut != DIAGONAL_FALLING))
        return false;
    for (uint32_t i = 0; i < cells; i++)
        if (!sheet_triangles(ground, i, corners)) return false;
    return true;
}

static RTCGeometry sheet_grid(RTCDevice device, const sheet *ground, const double centre[3]) {
    RTCGeometry mesh = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_GRID);
    // Embree cuts along the falling diagonal, which a mirror turns into the rising one.
    set_points(mesh, ground, centre, ground->cut == DIAGONAL_RISING);
    struct RTCGrid *grid =
        rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_GRID, 0, RTC_FORMAT_GRID, sizeof *grid, 1);
    *grid = (struct RTCGrid){.stride = ground->terrain.columns,
                             .width = (unsigned short)ground->terrain.columns,
                             .height = (unsigned short)ground->terrain.rows};
    return mesh;
}

RTCGeometry sheet_mesh(RTCDevice device, const sheet *ground, const double centre[3]) {
    uint32_t cells = sheet_cell_count(ground);
    if (!cells) return NULL;
    if (suits_a_grid(ground)) return sheet_grid(device, ground, centre);
    RTCGeometry mesh = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    set_points(mesh, ground, centre, false);
    uint32_t samples = ground->terrain.columns * ground->terrain.rows;
    uint32_t(*corners)[6] = rtcSetNewGeometryBuffer(
        mesh, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, sizeof *corners / 2, 2 * (size_t)cells);
    for (uint32_t i = 0; i < cells; i++) {
        if (sheet_triangles(ground, i, corners[i])) continue;
        // Embree leaves out a triangle whose indices are out of range.
        for (int k = 0; k < 6; k++) corners[i][k] = samples;
    }
    return mesh;
}

static void trace_packet(const oracle *truth, const screen *grid, uint32_t left, uint32_t top,
                         float *depths) {
    struct RTCRayHit16 packet = {0};
    _Alignas(64) int valid[PACKET] = {0};
    for (uint32_t i = 0; i < PACKET; i++) {
        uint32_t x = left + i % SIDE, y = top + i / SIDE;
        if (x >= grid->width || y >= grid->height) continue;
        ray line =
            lens_ray(&grid->eye, pixel_centre(y * grid->width + x, grid->width, grid->height));
        valid[i] = -1;
        packet.ray.org_x[i] = (float)(line.origin[0] - truth->centre[0]);
        packet.ray.org_y[i] = (float)(line.origin[1] - truth->centre[1]);
        packet.ray.org_z[i] = (float)(line.origin[2] - truth->centre[2]);
        packet.ray.dir_x[i] = (float)line.direction[0];
        packet.ray.dir_y[i] = (float)line.direction[1];
        packet.ray.dir_z[i] = (float)line.direction[2];
        packet.ray.tnear[i] = (float)line.start;
        packet.ray.tfar[i] = INFINITY;
        packet.ray.mask[i] = UINT32_MAX;
        packet.hit.geomID[i] = RTC_INVALID_GEOMETRY_ID;
    }
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
    rtcIntersect16(valid, truth->draft, &context, &packet);
    for (uint32_t i = 0; i < PACKET; i++)
        if (valid[i]) depths[(top + i / SIDE) * grid->width + left + i % SIDE] = packet.ray.tfar[i];
}

void oracle_draft_depths(oracle *truth, const screen *grid, float *depths) {
    if (!truth->draft) {
        truth->draft = oracle_new_scene(truth, hit_brush, NULL);
        RTCGeometry mesh = sheet_mesh(truth->device, &truth->ground, truth->centre);
        if (mesh) {
            rtcSetGeometryUserData(mesh, &truth->ground);
            rtcSetGeometryIntersectFilterFunction(mesh, drop_back_faces);
            rtcCommitGeometry(mesh);
            rtcAttachGeometryByID(truth->draft, mesh, CELLS);
            rtcReleaseGeometry(mesh);
        }
        oracle_attach_soups(truth, truth->draft, soup_mesh);
        rtcCommitScene(truth->draft);
    }
    for (uint32_t top = 0; top < grid->height; top += SIDE)
        for (uint32_t left = 0; left < grid->width; left += SIDE)
            trace_packet(truth, grid, left, top, depths);
}

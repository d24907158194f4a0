// Embree's rays on a model.
#ifndef HD_TESTS_SOLID_RAY_CASTER_H
#define HD_TESTS_SOLID_RAY_CASTER_H

#include "meshes.h"

#include <embree3/rtcore.h>

typedef struct ray_caster {
    RTCDevice device;
    RTCScene scene;
} ray_caster;

typedef struct cast {
    double time;       // in multiples of the direction; infinite for a miss
    uint32_t triangle; // HD_NO_ID for a miss
    double from_edge;  // the least of the hit's barycentric coordinates
} cast;

// See-through triangles are left out.
static inline ray_caster ray_caster_of(const model *mesh) {
    ray_caster rays = {.device = rtcNewDevice("threads=1")};
    rays.scene = rtcNewScene(rays.device);
    rtcSetSceneFlags(rays.scene, RTC_SCENE_FLAG_ROBUST);
    RTCGeometry geometry = rtcNewGeometry(rays.device, RTC_GEOMETRY_TYPE_TRIANGLE);
    float *points = rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                            sizeof(float[3]), 3 * (size_t)mesh->count);
    uint32_t *indices = rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0,
                                                RTC_FORMAT_UINT3, sizeof(uint32_t[3]), mesh->count);
    for (uint32_t i = 0; i < 3 * mesh->count; i++) {
        for (uint32_t axis = 0; axis < 3; axis++) {
            points[3 * i + axis] = (float)XYZ(mesh->triangles[i / 3][i % 3])[axis];
        }
        indices[i] = mesh->see_through[i / 3] ? 0 : i;
    }
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(rays.scene, geometry);
    rtcReleaseGeometry(geometry);
    rtcCommitScene(rays.scene);
    return rays;
}

static inline cast cast_ray(const ray_caster *rays, hd_vector from, hd_vector way) {
    struct RTCRayHit query = {.ray = {.org_x = (float)from.x,
                                      .org_y = (float)from.y,
                                      .org_z = (float)from.z,
                                      .dir_x = (float)way.x,
                                      .dir_y = (float)way.y,
                                      .dir_z = (float)way.z,
                                      .tfar = INFINITY,
                                      .mask = UINT32_MAX},
                              .hit = {.primID = HD_NO_ID, .geomID = RTC_INVALID_GEOMETRY_ID}};
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    rtcIntersect1(rays->scene, &context, &query);
    double u = query.hit.u, v = query.hit.v;
    return (cast){query.ray.tfar, query.hit.primID, hd_min(hd_min(u, v), 1 - u - v)};
}

static inline void caster_release(const ray_caster *rays) {
    rtcReleaseScene(rays->scene);
    rtcReleaseDevice(rays->device);
}

#endif

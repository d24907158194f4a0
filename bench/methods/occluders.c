#include "methods/occluders.h"

#include "machine.h"
#include "support/oracle/mesh.h"
#include "support/oracle/must.h"
#include "support/oracle/vector.h"

static occluder occluder_in(const bench_scene *scene, const hd_objects *batch, uint32_t i) {
    occluder one = {.trunk = batch->trunks ? &batch->trunks[i] : NULL};
    if (!batch->transforms) return one;
    const hd_scene_mesh *mesh = &scene->meshes[batch->models ? batch->models[i] : 0];
    one.mesh = mesh->opaque_count ? mesh : NULL;
    one.transform = &batch->transforms[i];
    return one;
}

occluder *occluders_of(const bench_scene *scene, uint32_t *count, hd_box **bounds) {
    occluder *all = must_allocate(scene->object_count, sizeof *all);
    if (bounds) *bounds = must_allocate(scene->object_count, sizeof **bounds);
    *count = 0;
    for (uint32_t b = 0, object = 0; b <= scene->desc.batch_count; b++) {
        const hd_objects *batch = b ? &scene->desc.batches[b - 1] : &scene->desc.objects;
        for (uint32_t i = 0; i < batch->count; i++, object++) {
            occluder one = occluder_in(scene, batch, i);
            if (!one.trunk && !one.mesh) continue;
            if (bounds) (*bounds)[*count] = scene->bounds[object];
            all[(*count)++] = one;
        }
    }
    return all;
}

static void attach(RTCScene embree, RTCGeometry geometry) {
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(embree, geometry);
    rtcReleaseGeometry(geometry);
}

static RTCGeometry trunks_of(RTCDevice device, const bench_scene *scene, const occluder *all,
                             size_t count) {
    size_t trunks = 0;
    for (size_t i = 0; i < count; i++) trunks += all[i].trunk != NULL;
    if (!trunks) return NULL;
    RTCGeometry posts = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_CONE_LINEAR_CURVE);
    float(*ends)[4] = rtcSetNewGeometryBuffer(posts, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT4,
                                              sizeof *ends, 2 * trunks);
    uint32_t *starts = rtcSetNewGeometryBuffer(posts, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT,
                                               sizeof *starts, trunks);
    uint32_t used = 0;
    for (const occluder *one = all; one < all + count; one++) {
        if (!one->trunk) continue;
        *starts++ = used;
        for (int top = 0; top < 2; top++, used++) {
            for (int k = 0; k < 3; k++)
                ends[used][k] = (float)(one->trunk->base[k] - scene->centre[k]);
            ends[used][2] += (float)(top * one->trunk->height);
            ends[used][3] = (float)one->trunk->radius;
        }
    }
    return posts;
}

static RTCGeometry meshes_of(RTCDevice device, const bench_scene *scene, const occluder *all,
                             size_t count) {
    size_t point_count = 0, triangle_count = 0;
    for (const occluder *one = all; one < all + count; one++) {
        point_count += one->mesh ? one->mesh->point_count : 0;
        triangle_count += one->mesh ? one->mesh->opaque_count : 0;
    }
    if (!triangle_count) return NULL;
    RTCGeometry soup = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    float *points = rtcSetNewGeometryBuffer(soup, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                            3 * sizeof *points, point_count);
    uint32_t *corners = rtcSetNewGeometryBuffer(soup, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                                3 * sizeof *corners, triangle_count);
    uint32_t used = 0;
    for (const occluder *one = all; one < all + count; one++) {
        const hd_scene_mesh *mesh = one->mesh;
        if (!mesh) continue;
        for (uint32_t i = 0; i < 3 * mesh->opaque_count; i++)
            *corners++ = used + mesh->triangles[i];
        for (uint32_t i = 0; i < mesh->point_count; i++, used++)
            for (int k = 0; k < 3; k++)
                *points++ = (float)(affine3(one->transform->rows[k], mesh->points + 3 * i) -
                                    scene->centre[k]);
    }
    return soup;
}

RTCScene embree_scene_of(const bench_scene *scene) {
    show_progress(scene->name, "building Embree's scene");
    RTCDevice device = rtcNewDevice(NULL);
    RTCScene embree = rtcNewScene(device);
    uint32_t count;
    occluder *all = occluders_of(scene, &count, NULL);
    sheet ground = {.terrain = scene->desc.terrain, .cut = TRUTH_DIAGONAL};
    RTCGeometry parts[] = {sheet_mesh(device, &ground, scene->centre),
                           trunks_of(device, scene, all, count),
                           meshes_of(device, scene, all, count)};
    for (size_t i = 0; i < sizeof parts / sizeof(RTCGeometry); i++)
        if (parts[i]) attach(embree, parts[i]);
    free(all);
    rtcCommitScene(embree);
    if (rtcGetDeviceError(device) != RTC_ERROR_NONE) fail("Embree cannot build %s", scene->name);
    rtcReleaseDevice(device);
    return embree;
}

// Where the soups stand. Each goes to Embree once, and is placed by Embree's own instances.
#include "contents.h"

#include "must.h"
#include "vector.h"

static const hd_transform identity = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};

static double length_of_rows(const double *a, const double *b, const double *c) {
    return sqrt(dot3(a, a) + dot3(b, b) + dot3(c, c));
}

uint32_t oracle_add_soup(oracle *truth, soup triangles) {
    shared_soup *added = &truth->soups[truth->soup_count];
    *added = (shared_soup){.triangles = triangles};
    for (int k = 0; k < 3; k++)
        added->centre[k] = (triangles.bounds.min[k] + triangles.bounds.max[k]) / 2;
    return truth->soup_count++;
}

// The most that the inverse of `transform` stretches a length. Zero if it is too flat for floats.
static double inverse_stretch(const hd_transform *transform) {
    const double flattest = 1000;
    const double(*rows)[4] = transform->rows;
    if (determinant3(rows[0], rows[1], rows[2]) == 0) return 0;
    double inverse[3][3];
    invert3(rows[0], rows[1], rows[2], inverse);
    double stretch = length_of_rows(inverse[0], inverse[1], inverse[2]);
    return stretch * length_of_rows(rows[0], rows[1], rows[2]) < flattest ? stretch : 0;
}

bool oracle_copies_soup(const hd_transform *transform) {
    return inverse_stretch(transform) == 0;
}

void oracle_place_soup(oracle *truth, uint32_t index, const hd_transform *transform,
                       uint32_t owner) {
    if (!truth->soups[index].triangles.count) return;
    if (transform && oracle_copies_soup(transform)) {
        index = oracle_add_soup(truth, soup_placed(&truth->soups[index].triangles, transform));
        transform = NULL;
    }
    if (!transform) transform = &identity;
    shared_soup *shared = &truth->soups[index];
    shared->stretch = greater(shared->stretch, inverse_stretch(transform));
    truth->instances[truth->instance_count++] = (soup_instance){*transform, index, owner};
}

void oracle_include_soups(const oracle *truth, hd_box *bounds) {
    for (uint32_t i = 0; i < truth->instance_count; i++) {
        const soup_instance *instance = &truth->instances[i];
        for (unsigned corner = 0; corner < 8; corner++) {
            double local[3], world[3];
            box_corner(&truth->soups[instance->soup].triangles.bounds, corner, local);
            for (int k = 0; k < 3; k++) world[k] = affine3(instance->to_world.rows[k], local);
            box_include(bounds, world);
        }
    }
}

static RTCScene scene_of(oracle *truth, RTCGeometry geometry) {
    RTCScene scene = rtcNewScene(truth->device);
    rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST);
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene, geometry);
    rtcReleaseGeometry(geometry);
    rtcCommitScene(scene);
    return scene;
}

void oracle_attach_soups(oracle *truth, RTCScene scene, soup_geometry *geometry_of) {
    RTCScene *scenes = (RTCScene *)must_allocate(truth->soup_count, sizeof(RTCScene));
    for (uint32_t i = 0; i < truth->instance_count; i++) {
        const soup_instance *instance = &truth->instances[i];
        shared_soup *shared = &truth->soups[instance->soup];
        shared->truth = truth;
        if (!scenes[instance->soup]) scenes[instance->soup] = scene_of(truth, geometry_of(shared));
        float rows[3][4];
        for (int k = 0; k < 3; k++) {
            const double *row = instance->to_world.rows[k];
            for (int j = 0; j < 3; j++) rows[k][j] = (float)row[j];
            rows[k][3] = (float)(affine3(row, shared->centre) - truth->centre[k]);
        }
        RTCGeometry placed = rtcNewGeometry(truth->device, RTC_GEOMETRY_TYPE_INSTANCE);
        rtcSetGeometryInstancedScene(placed, scenes[instance->soup]);
        rtcSetGeometryTransform(placed, 0, RTC_FORMAT_FLOAT3X4_ROW_MAJOR, rows);
        rtcCommitGeometry(placed);
        rtcAttachGeometryByID(scene, placed, FIRST_INSTANCE + i);
        rtcReleaseGeometry(placed);
    }
    for (uint32_t i = 0; i < truth->soup_count; i++)
        if (scenes[i]) rtcReleaseScene(scenes[i]);
    free((void *)scenes);
}

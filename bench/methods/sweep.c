// The yardstick: a flat loop over every bounding sphere, stored by component.
#include "methods/method.h"

#include "methods/float_camera.h"
#include "support/oracle/must.h"
#include "support/oracle/vector.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

enum {
    LANES = 8
};

typedef struct sweep {
    const bench_scene *scene;
    void *memory;
    float *spheres[4]; // x, y, z and radius, padded to whole vectors and aligned to cache lines
    uint32_t count, *ids;
    uint8_t packings[1 << LANES][LANES]; // for each mask, the lanes that it has set
} sweep;

static void sweep_plainly(void *state, const hd_camera *camera, hd_visible *list) {
    sweep *flat = state;
    float_camera from = float_camera_of(camera, flat->scene->centre);
    uint32_t count = 0;
    for (uint32_t i = 0; i < flat->count; i++) {
        bool inside = true;
        for (int p = 0; p < FRUSTUM_PLANES; p++) {
            float distance = from.planes[p][3];
            for (int k = 0; k < 3; k++) distance += from.planes[p][k] * flat->spheres[k][i];
            inside &= distance + flat->spheres[3][i] >= 0;
        }
        flat->ids[count] = i;
        count += inside;
    }
    *list = (hd_visible){.ids = flat->ids, .count = count};
}

#ifdef __x86_64__
// NOLINTBEGIN(portability-simd-intrinsics): the yardstick is defined as an AVX2 loop
__attribute__((target("avx2,fma,popcnt"))) static void
sweep_with_avx2(void *state, const hd_camera *camera, hd_visible *list) {
    const sweep *flat = state;
    float_camera from = float_camera_of(camera, flat->scene->centre);
    const float *xs = flat->spheres[0], *ys = flat->spheres[1], *zs = flat->spheres[2];
    const float *radii = flat->spheres[3];
    uint32_t *next = flat->ids, count = flat->count;
    for (uint32_t i = 0; i < count; i += LANES) {
        __m256 x = _mm256_load_ps(xs + i), y = _mm256_load_ps(ys + i), z = _mm256_load_ps(zs + i);
        __m256 least = _mm256_set1_ps(INFINITY);
#pragma GCC unroll 5
        for (int p = 0; p < FRUSTUM_PLANES; p++) {
            __m256 distance = _mm256_set1_ps(from.planes[p][3]);
            distance = _mm256_fmadd_ps(x, _mm256_set1_ps(from.planes[p][0]), distance);
            distance = _mm256_fmadd_ps(y, _mm256_set1_ps(from.planes[p][1]), distance);
            distance = _mm256_fmadd_ps(z, _mm256_set1_ps(from.planes[p][2]), distance);
            least = _mm256_min_ps(least, distance);
        }
        unsigned mask =
            255 ^ (unsigned)_mm256_movemask_ps(_mm256_add_ps(least, _mm256_load_ps(radii + i)));
        __m256i lanes = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)flat->packings[mask]));
        _mm256_storeu_si256((void *)next, _mm256_add_epi32(lanes, _mm256_set1_epi32((int)i)));
        next += __builtin_popcount(mask);
    }
    *list = (hd_visible){.ids = flat->ids, .count = (uint32_t)(next - flat->ids)};
}
// NOLINTEND(portability-simd-intrinsics)
#endif

static void destroy(void *state) {
    sweep *flat = state;
    free(flat->memory);
    free(flat->ids);
    free(flat);
}

static void store_spheres(sweep *flat) {
    const size_t line = 64, floats_a_line = line / sizeof(float);
    const bench_scene *scene = flat->scene;
    size_t padded = (flat->count / floats_a_line + 1) * floats_a_line;
    flat->memory = must_allocate(4 * padded + floats_a_line, sizeof(float));
    float *first = (float *)flat->memory + -(uintptr_t)flat->memory % line / sizeof(float);
    for (size_t k = 0; k < 4; k++) flat->spheres[k] = first + k * padded;
    for (size_t i = flat->count; i < padded; i++) flat->spheres[3][i] = -INFINITY;
    for (uint32_t i = 0; i < flat->count; i++) {
        const hd_box *box = &scene->bounds[(uint64_t)i * scene->object_count / flat->count];
        double size[3];
        subtract3(box->max, box->min, size);
        for (int k = 0; k < 3; k++)
            flat->spheres[k][i] = (float)(box->min[k] + size[k] / 2 - scene->centre[k]);
        flat->spheres[3][i] = (float)(sqrt(dot3(size, size)) / 2);
    }
}

method sweep_method(const bench_scene *scene, uint32_t count) {
    sweep *flat = must_allocate(1, sizeof *flat);
    flat->scene = scene;
    flat->count = count;
    flat->ids = must_allocate(count + LANES, sizeof *flat->ids);
    store_spheres(flat);
    for (unsigned mask = 0; mask < 1 << LANES; mask++)
        for (unsigned lane = 0, used = 0; lane < LANES; lane++)
            if (mask >> lane & 1) flat->packings[mask][used++] = (uint8_t)lane;
    method culler = {"flat sweep", "scalar", .state = flat, .cull = sweep_plainly,
                     .destroy = destroy};
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        snprintf(culler.setting, sizeof culler.setting, "avx2");
        culler.cull = sweep_with_avx2;
    }
#endif
    return culler;
}

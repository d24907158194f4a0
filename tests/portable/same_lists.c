// With no argument, checks that every kernel of this processor gives the same sets. Given a file's
// name, writes digests of the default kernel's sets: every other build must write the same file.
#include "check.h"
#include "landscape.h"

#include <inttypes.h>

static const hd_kind kinds[] = {
    {.lod_distances = {60, 250}}, {.draw_distance = 400}, {.layers = 2}};

// Enough to reach each path, and few enough for an emulator.
enum {
    FEW_CAMERAS = 8
};

typedef struct setting {
    const char *name;
    int cameras; // zero for FEW_CAMERAS
    hd_view_desc desc;
    bool stereo;
} setting;

static const setting settings[] = {
    {.name = "default", .cameras = LANDSCAPE_CAMERAS},
    {.name = "fastest", .desc = {.quality = 1}},
    {.name = "tightest", .desc = {.quality = 10}},
    {.name = "margin", .desc = {.terrain_error_metres = 2, .terrain_error_radians = 0.002F}},
    {.name = "threads", .desc = {.jobs = {.threads = 3}}},
    {.name = "stereo", .stereo = true},
    {.name = "filtered",
     .desc = {.kinds = kinds,
              .kind_count = 3,
              .layer_mask = 1,
              .min_screen_size = 0.01F,
              .order = HD_ORDER_NEAR_TO_FAR,
              .grouped = true}},
};

enum {
    SETTINGS = sizeof settings / sizeof *settings
};

typedef struct frames {
    int count;
    uint64_t digests[LANDSCAPE_CAMERAS];
    uint32_t counts[LANDSCAPE_CAMERAS];
} frames;

static frames cull_all(const landscape *land, const hd_world *world, setting with, hd_simd simd) {
    with.desc.simd = simd;
    hd_view *view = make_view(world, with.desc);
    frames result = {.count = with.cameras ? with.cameras : FEW_CAMERAS};
    for (int i = 0; i < result.count; i++) {
        hd_visible visible;
        CHECK_OK(with.stereo
                     ? hd_cull_stereo(view, &land->cameras[i], &land->right_eyes[i], &visible)
                     : hd_cull(view, &land->cameras[i], &visible),
                 hd_view_error(view));
        result.digests[i] = digest_of_visible(&visible);
        result.counts[i] = visible.count;
    }
    hd_view_destroy(view);
    return result;
}

static void kernels_agree(const landscape *land, const hd_world *world, setting with) {
    frames scalar = cull_all(land, world, with, HD_SIMD_SCALAR);
    for (hd_simd simd = HD_SIMD_SCALAR + 1; hd_simd_name(simd); simd++) {
        if (!hd_simd_available(simd)) continue;
        frames vector = cull_all(land, world, with, simd);
        for (int i = 0; i < scalar.count; i++)
            CHECK(vector.digests[i] == scalar.digests[i], "%s, camera %d: %s lists %u, scalar %u",
                  with.name, i, hd_simd_name(simd), vector.counts[i], scalar.counts[i]);
    }
}

static uint32_t total_listed(const landscape *land, const hd_world *world, uint32_t skip) {
    frames all = cull_all(land, world, (setting){.desc = {.skip = skip}}, HD_SIMD_BEST);
    uint32_t total = 0;
    for (int i = 0; i < all.count; i++) total += all.counts[i];
    return total;
}

// Agreement would mean little if nothing were hidden, or everything.
static void terrain_and_brushes_both_hide(const landscape *land, const hd_world *world) {
    uint32_t in_view = total_listed(land, world, HD_PART_TERRAIN | HD_PART_BRUSHES);
    uint32_t over_terrain = total_listed(land, world, HD_PART_BRUSHES);
    uint32_t listed = total_listed(land, world, 0);
    CHECK(0 < listed && listed < over_terrain && over_terrain < in_view, "%u, %u and %u listed",
          listed, over_terrain, in_view);
}

static void the_default_is_a_vector_kernel(const hd_world *world) {
    hd_view *view = make_view(world, (hd_view_desc){0});
    hd_simd simd = hd_view_simd(view);
    printf("The default kernel is %s.\n", hd_simd_name(simd));
#if defined(__aarch64__) || defined(__x86_64__) || defined(__wasm__)
    CHECK(simd != HD_SIMD_SCALAR, "this processor has vector instructions");
#endif
    hd_view_destroy(view);
}

static void write_digests(const landscape *land, const hd_world *world, const char *path) {
    FILE *out = fopen(path, "wb");
    CHECK(out, "cannot write %s", path);
    fprintf(out, "saved world: %016" PRIx64 "\n", digest_of_world(world));
    for (size_t with = 0; with < SETTINGS; with++) {
        frames all = cull_all(land, world, settings[with], HD_SIMD_BEST);
        for (int i = 0; i < all.count; i++)
            fprintf(out, "%s, camera %d: %u objects, %016" PRIx64 "\n", settings[with].name, i,
                    all.counts[i], all.digests[i]);
    }

    hd_error error;
    hd_world_desc by_hulls = land->desc;
    by_hulls.pairing = HD_PAIRING_HULL;
    by_hulls.objects.count = LANDSCAPE_TREES / 20;
    by_hulls.error = &error;
    hd_world *other;
    CHECK_OK(hd_world_create(&by_hulls, &other), &error);
    fprintf(out, "saved world, paired by hulls: %016" PRIx64 "\n", digest_of_world(other));
    hd_world_destroy(other);
    CHECK(fclose(out) == 0, "cannot write %s", path);
}

int main(int argument_count, char **arguments) {
    landscape *land = make_landscape(1);
    hd_world *world = build_landscape(land, (hd_jobs){0});
    the_default_is_a_vector_kernel(world);
    if (argument_count > 1) {
        write_digests(land, world, arguments[1]);
    } else {
        terrain_and_brushes_both_hide(land, world);
        for (size_t with = 0; with < SETTINGS; with++) kernels_agree(land, world, settings[with]);
    }
    hd_world_destroy(world);
    free(land);
}

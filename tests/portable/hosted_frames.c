// Frames as a host runs them: under any floating-point settings, and on a fibre's small stack.
#include "check.h"
#include "host_floats.h"
#include "landscape.h"

#include <pthread.h>
#include <string.h>

enum {
    STACK_BYTES = 1 << 20,
    STACK_LIMIT = 16 << 10,
    PAINT = 0xA5
};

typedef struct host {
    landscape *land;
    hd_world *world;
    hd_simd simd;
    uint64_t digest;
    uintptr_t stack_top; // where the calls start
} host;

static void note(host *engine, const hd_visible *visible) {
    for (uint32_t i = 0; i < visible->count; i++)
        engine->digest = scramble(engine->digest + visible->ids[i]);
}

// Does no arithmetic of its own, which would trap.
static void run_frames(host *engine) {
    static const hd_kind kinds[] = {{.draw_distance = 300, .lod_sizes = {0.1F}, .lod_fade = 0.2F},
                                    {.culling = HD_CULL_NEVER_OCCLUDED}};
    static const hd_sun sun = {.direction = {1, 2, 2}, .splits = {40, 300}};
    static const hd_pose pose = {.position = {100, 100, 60}, .heading = 40, .pitch = -10};
    static const hd_shadows_desc casting = {
        .cascade_count = 2, .kinds = kinds, .kind_count = 2, .order = HD_ORDER_NEAR_TO_FAR};
    static hd_view_desc desc = {.kinds = kinds,
                                .kind_count = 2,
                                .min_screen_size = 0.002F,
                                .order = HD_ORDER_NEAR_TO_FAR,
                                .grouped = true,
                                .queries = true};
    static hd_camera posed;
    static hd_error error;
    static hd_visible visible;
    static hd_casters casters;
    desc.simd = engine->simd;
    hd_view *view = make_view(engine->world, desc);
    hd_shadows *shadows;
    CHECK_OK(hd_shadows_create(engine->world, &casting, &shadows), &error);
    CHECK_OK(hd_camera_from_pose(&pose, &posed, &error), &error);
    engine->digest = cull_digest(view, &posed);
    for (int i = 0; i < LANDSCAPE_CAMERAS; i += 5) {
        const hd_camera *left = &engine->land->cameras[i], *right = &engine->land->right_eyes[i];
        CHECK_OK(hd_cull_stereo(view, left, right, &visible), hd_view_error(view));
        note(engine, &visible);
        CHECK_OK(hd_cull_shadows(view, left, shadows, &sun, &visible, &casters),
                 hd_view_error(view));
        note(engine, &casters.cascades[1]);
    }
    hd_shadows_destroy(shadows);
    hd_view_destroy(view);
}

static void check_float_settings(host *engine) {
    run_frames(engine);
    uint64_t usual = engine->digest;
    static const int hosts[] = {0, 1, 2 | HOST_FLUSHES, 3 | HOST_TRAPS};
    for (size_t i = 0; i < sizeof hosts / sizeof *hosts; i++) {
        int settings = hosts[i];
        host_floats_set(settings);
        uint64_t before = host_floats_read();
        run_frames(engine);
        CHECK(host_floats_read() == before, "settings %d, or the flags, have changed", settings);
        host_floats_set(0);
        CHECK(engine->digest == usual, "the lists differ under settings %d", settings);
    }
}

static void *run_on_thread(void *data) {
    host *engine = data;
    engine->stack_top = (uintptr_t)__builtin_frame_address(0);
    run_frames(engine);
    return NULL;
}

// The stack is painted first, and grows down.
static size_t stack_used(host *engine) {
    unsigned char *stack = aligned_alloc(1 << 16, STACK_BYTES);
    CHECK(stack, "out of memory");
    memset(stack, PAINT, STACK_BYTES);
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(!pthread_attr_init(&attributes) &&
              !pthread_attr_setstack(&attributes, stack, STACK_BYTES) &&
              !pthread_create(&thread, &attributes, run_on_thread, engine) &&
              !pthread_join(thread, NULL),
          "no thread");
    pthread_attr_destroy(&attributes);
    const unsigned char *lowest = stack;
    while (*lowest == PAINT) lowest++;
    size_t used = engine->stack_top - (uintptr_t)lowest;
    free(stack);
    return used;
}

// With an argument it checks the stack instead, which only an optimised build keeps small.
int main(int count, char **arguments) {
    (void)arguments;
    host engine = {.land = make_landscape(2)};
    engine.world = build_landscape(engine.land, (hd_jobs){.threads = 1});
    if (count == 1) check_float_settings(&engine);
    for (engine.simd = HD_SIMD_SCALAR; count > 1 && hd_simd_name(engine.simd); engine.simd++) {
        if (!hd_simd_available(engine.simd)) continue;
        size_t used = stack_used(&engine);
        printf("%s: %zu bytes of stack\n", hd_simd_name(engine.simd), used);
        CHECK(used < STACK_LIMIT, "the limit is %d", STACK_LIMIT);
    }
    hd_world_destroy(engine.world);
    free(engine.land);
}

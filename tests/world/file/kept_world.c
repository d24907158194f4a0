#include "kept_world.h"

#include "support/random.h"

#define EAST 500000.0
#define NORTH 4000000.0

static const double roof[] = {-3, 3, -2, 3, 3, -2, -3, 3, 2, 3, 3, 2, -3, 5, 0, 3, 5, 0};
static const hd_brush body[] = {{.box = {{-3, 0, -2}, {3, 3, 2}}},
                                {.shape = HD_BRUSH_POINTS, .points = roof, .point_count = 6}};
static const hd_model house = {{{-4, 0, -3}, {4, 5, 3}}, .brushes = body, .brush_count = 2};
static const double ramp[] = {EAST + 200, 0, NORTH + 90, EAST + 240, 0,  NORTH + 90,
                              EAST + 220, 0, NORTH + 99, EAST + 220, 30, NORTH + 95};
static const hd_brush walls[] = {
    {.box = {{EAST + 50, -5, NORTH + 60}, {EAST + 110, 14, NORTH + 61}}},
    {.shape = HD_BRUSH_POINTS, .points = ramp, .point_count = 4}};

static void place_object(kept_world *kept, uint32_t id, rng *random) {
    // A tenth or so stand west of the terrain.
    double x = EAST - 32 + rng_below(random, 352 * 64) / 64.0;
    double z = NORTH + rng_below(random, 320 * 64) / 64.0;
    if (id >= KEPT_PLANTS) {
        kept->transforms[id - KEPT_PLANTS] =
            (hd_transform){{{0.75, 0, 0.5, x}, {0, 2, 0, 0}, {-0.5, 0, 0.75, z}}};
        kept->boxes[id] = (hd_box){{x - 4.5, 0, z - 4.25}, {x + 4.5, 10, z + 4.25}};
        kept->kinds[id] = 9;
        return;
    }
    bool is_tree = id % 3 == 0;
    double half = is_tree ? 2 : 0.25;
    kept->boxes[id] = (hd_box){{x - half, 0, z - half}, {x + half, 8 * half, z + half}};
    kept->trunks[id] = (hd_cylinder){{x, 0, z}, is_tree ? 0.375 : 0, 8};
    kept->kinds[id] = (uint16_t)(is_tree ? 1 + id % 5 : 0);
}

const kept_world *kept_world_describe(void) {
    static kept_world kept;
    rng random = {2024};
    for (int i = 0; i < KEPT_SIDE * KEPT_SIDE; i++) {
        kept.heights[i] =
            (float)rng_below(&random, 16) / 16 + (i % KEPT_SIDE == 20 ? 12.0F : -1.0F);
    }
    for (uint32_t id = 0; id < KEPT_OBJECTS; id++) place_object(&kept, id, &random);
    kept.houses =
        (hd_objects){KEPT_HOUSES, .transforms = kept.transforms, .kinds = kept.kinds + KEPT_PLANTS};
    kept.desc = (hd_world_desc){
        .terrain = {kept.heights, .columns = KEPT_SIDE, .rows = KEPT_SIDE, .cell = {10, 10},
                    .origin = {EAST, 0, NORTH}, .tile_cells = 8},
        .objects = {KEPT_PLANTS, kept.boxes, .trunks = kept.trunks, .kinds = kept.kinds},
        .batches = &kept.houses,
        .batch_count = 1,
        .models = &house,
        .model_count = 1,
        .brushes = walls,
        .brush_count = 2,
        .up = HD_UP_Y,
        .capacity = {.objects = 10000, .tiles = 40}};
    return &kept;
}

hd_world *kept_world_create(const hd_world_desc *desc) {
    hd_world *world;
    if (hd_world_create(desc, &world) != HD_OK) return NULL;
    for (uint32_t id = 0; id < KEPT_OBJECTS; id += KEPT_OFF_EVERY)
        hd_world_enable(world, id, false);
    return world;
}

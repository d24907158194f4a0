// A seeded world with some of everything, and helpers that need no test runner.
#ifndef HD_TESTS_WORLD_WORLD_FIXTURE_H
#define HD_TESTS_WORLD_WORLD_FIXTURE_H

#include "support/random.h"

#include <hulldown/hulldown.h>

enum {
    FIXTURE_COLUMNS = 21,
    FIXTURE_ROWS = 12,
    FIXTURE_BATCHES = 3
};

// `desc` points into the rest. Objects have the ids 0 to `3 * count - 1`: trees, balls, instances.
typedef struct world_fixture {
    hd_world_desc desc;
    uint32_t count; // in each batch
    float heights[FIXTURE_ROWS][FIXTURE_COLUMNS];
    bool holes[FIXTURE_ROWS - 1][FIXTURE_COLUMNS - 1];
    hd_box *boxes;
    hd_cylinder *trunks;
    uint16_t *kinds;
    hd_sphere *spheres;
    hd_transform *transforms;
    uint32_t *model_numbers;
    hd_objects batches[2];
    hd_model models[2];
    hd_brush model_brushes[3];
    hd_brush brushes[3];
    double wedge[6][3];
} world_fixture;

// Some of the objects stand off the terrain. `offset` moves everything along each axis.
world_fixture *world_fixture_create(uint64_t seed, uint32_t count, double offset);
void world_fixture_destroy(world_fixture *land);

// The descriptor of a bare patch of the fixture's terrain. It has no holes but the missing samples.
hd_tile_desc world_fixture_patch(const world_fixture *land, uint32_t column, uint32_t row);

typedef struct saved {
    uint8_t *bytes; // from malloc
    size_t size;
} saved;

// These end the program if the library fails.
hd_world *must_create(const hd_world_desc *desc);
saved save_world(const hd_world *world);
saved save_tile(const hd_tile *tile);

// Frees both.
bool same_bytes(saved first, saved second);

// Makes the checksums and the total size of an archive fit its bytes, as far as it has a frame.
void reseal(uint8_t *bytes, size_t size);

#endif

// A flight over a world of 100 million trees, of which only those near the eye are in memory.
//
//     streaming          a short hop
//     streaming --full   from one side of the world to the other, 150 km
#include <hulldown/hulldown.h>

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum {
    PATCHES = 160, // along each side of the world
    PATCH_CELLS = 32,
    CELL_METRES = 30,
    PATCH_METRES = PATCH_CELLS * CELL_METRES,
    PATCH_TREES = 3907,
    METRES_A_FRAME = 120
};

typedef struct flight {
    hd_world *world;
    hd_view *view;
    hd_error error;
    int radius; // in patches
    unsigned changes;
    double change_seconds, slowest_change;
    size_t most_bytes;
} flight;

static double seconds(void) {
#ifdef TIME_UTC
    struct timespec now;
    return timespec_get(&now, TIME_UTC) ? (double)now.tv_sec + (double)now.tv_nsec * 1e-9 : 0;
#else // the older Windows runtime, which MinGW links, has only this coarser clock
    return (double)clock() / CLOCKS_PER_SEC;
#endif
}

static float ground_at(double x, double y) {
    return (float)(260 * sin(x / 1900) * cos(y / 1500) + 70 * sin(x / 410 + y / 530));
}

// From 0 to 1, and the same each time that the patch is made.
static double next_random(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (double)(*state >> 11) * 0x1p-53;
}

// An engine would do this on a worker thread, or call hd_tile_load() there, while frames go on.
static hd_status make_tile(flight *trip, uint32_t column, uint32_t row, hd_tile **tile) {
    static float heights[PATCH_CELLS + 1][PATCH_CELLS + 1];
    static hd_box crowns[PATCH_TREES];
    static hd_cylinder trunks[PATCH_TREES];
    static uint32_t ids[PATCH_TREES];
    double west = (double)column * PATCH_METRES;
    double south = (double)row * PATCH_METRES;
    for (int y = 0; y <= PATCH_CELLS; y++) {
        for (int x = 0; x <= PATCH_CELLS; x++) {
            heights[y][x] = ground_at(west + x * CELL_METRES, south + y * CELL_METRES);
        }
    }
    uint32_t patch = row * PATCHES + column;
    uint64_t random = patch;
    for (uint32_t i = 0; i < PATCH_TREES; i++) {
        double x = west + PATCH_METRES * next_random(&random);
        double y = south + PATCH_METRES * next_random(&random);
        double z = ground_at(x, y) - 1;
        double height = 12 + 16 * next_random(&random);
        crowns[i] = (hd_box){{x - 3, y - 3, z}, {x + 3, y + 3, z + height}};
        trunks[i] = (hd_cylinder){{x, y, z}, 0.25, height / 2};
        ids[i] = patch * PATCH_TREES + i;
    }
    const hd_tile_desc desc = {
        .column = column,
        .row = row,
        .heights = heights[0],
        .objects = {.count = PATCH_TREES, .bounds = crowns, .trunks = trunks, .ids = ids},
        .error = &trip->error,
    };
    return hd_tile_create(trip->world, &desc, tile);
}

// Attaching and detaching are all that must happen between frames.
static hd_status change(flight *trip, hd_status (*call)(hd_world *, hd_tile *), hd_tile *tile) {
    double start = seconds();
    hd_status status = call(trip->world, tile);
    double taken = seconds() - start;
    trip->changes++;
    trip->change_seconds += taken;
    trip->slowest_change = fmax(trip->slowest_change, taken);
    if (status) trip->error = *hd_world_error(trip->world);
    return status;
}

static hd_status stream_patch(flight *trip, uint32_t column, uint32_t row, bool wanted) {
    hd_tile *tile = hd_world_tile(trip->world, column, row);
    hd_status status = HD_OK;
    if (tile && !wanted) {
        status = change(trip, hd_world_detach, tile);
        hd_tile_destroy(tile);
    } else if (!tile && wanted) {
        status = make_tile(trip, column, row, &tile);
        if (!status) status = change(trip, hd_world_attach, tile);
        if (status) hd_tile_destroy(tile);
    }
    return status;
}

// Looks one patch beyond the radius, to drop those that have just been left behind.
static hd_status stream_round(flight *trip, const double eye[3]) {
    int reach = trip->radius + 1;
    hd_status status = HD_OK;
    for (int y = -reach; y <= reach; y++) {
        for (int x = -reach; x <= reach && !status; x++) {
            int column = (int)(eye[0] / PATCH_METRES) + x;
            int row = (int)(eye[1] / PATCH_METRES) + y;
            if (column < 0 || row < 0 || column >= PATCHES || row >= PATCHES) continue;
            bool wanted = x * x + y * y <= trip->radius * trip->radius;
            status = stream_patch(trip, (uint32_t)column, (uint32_t)row, wanted);
        }
    }
    return status;
}

static hd_status fly(flight *trip, int frames) {
    hd_status status = HD_OK;
    for (int frame = 0; frame < frames && !status; frame++) {
        double x = 1500.0 + frame * METRES_A_FRAME;
        double y = 60000 + x / 5;
        const hd_pose pose = {{x, y, ground_at(x, y) + 150}, .heading = 79, .pitch = -8};
        hd_camera camera;
        hd_visible visible = {0};
        status = stream_round(trip, pose.position);
        if (!status) status = hd_camera_from_pose(&pose, &camera, &trip->error);
        if (!status) status = hd_cull(trip->view, &camera, &visible);

        hd_world_info info = hd_world_describe(trip->world);
        if (info.bytes > trip->most_bytes) trip->most_bytes = info.bytes;
        if (frame % (frames / 10) != 0) continue;
        printf("%6.1f km  %3u tiles  %7u trees  %5.1f MB  %6u to draw\n", x / 1000, info.tiles,
               info.objects, (double)info.bytes / 1e6, visible.count);
    }
    return status;
}

int main(int argc, char **argv) {
    bool full = argc == 2 && strcmp(argv[1], "--full") == 0;
    if (argc > 1 && !full) {
        fprintf(stderr, "usage: %s [--full]\n", argv[0]);
        return 2;
    }
    flight trip = {.radius = full ? 8 : 2};
    uint32_t most_tiles = (uint32_t)((2 * trip.radius + 1) * (2 * trip.radius + 1));
    // A size with no heights declares the grid, and leaves its tiles to come later.
    const hd_world_desc desc = {
        .terrain = {.columns = PATCHES * PATCH_CELLS + 1,
                    .rows = PATCHES * PATCH_CELLS + 1,
                    .cell = {CELL_METRES, CELL_METRES},
                    .tile_cells = PATCH_CELLS},
        .capacity = {.tiles = most_tiles, .objects = most_tiles * PATCH_TREES},
        .error = &trip.error,
    };
    hd_status status = hd_world_create(&desc, &trip.world);
    if (!status)
        status = hd_view_create(trip.world, &(hd_view_desc){.error = &trip.error}, &trip.view);
    if (!status) status = fly(&trip, full ? 1250 : 30);

    if (status) {
        fprintf(stderr, "%s: %s\n", hd_status_name(status), trip.error.message);
    } else {
        printf("%d trees in the world, and at most %.1f MB in memory\n",
               PATCHES * PATCHES * PATCH_TREES, (double)trip.most_bytes / 1e6);
        printf("%u tiles attached or detached: %.1f us each, and %.1f us at worst\n", trip.changes,
               trip.change_seconds / trip.changes * 1e6, trip.slowest_change * 1e6);
    }
    hd_view_destroy(trip.view);
    hd_world_destroy(trip.world);
    return status != HD_OK;
}

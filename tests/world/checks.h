// What any world must satisfy, and short ways to assert.
#ifndef HD_TESTS_WORLD_CHECKS_H
#define HD_TESTS_WORLD_CHECKS_H

#include "world_fixture.h"

#include "world/boxes.h"
#include "world/world.h"

#include <criterion/criterion.h>
#include <string.h>

// Criterion spends microseconds on each assertion that holds. This spends nothing.
#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) cr_assert_fail("%s", #condition);                                        \
    } while (0)

// The call gave `expected`, and its error agrees and has `words` in its message.
void expect_refusal(hd_status status, const hd_error *error, hd_status expected, const char *words);

// The counts, the numbering and the tree of tiles agree with the attached tiles.
void check_world(const hd_world *world);

typedef struct found_slot {
    const hd_tile *tile;
    const hd_object_tree *objects;
    uint32_t slot;
} found_slot;

// The first slot with `id` in an attached tile, which must exist.
found_slot find_slot(const hd_world *world, uint32_t id);

// The stored boxes of objects with ids below `count`, in the user's axes and from malloc. Those
// that are not visited are hd_no_box(). None may be visited twice.
hd_box *visited_boxes(const hd_world *world, uint32_t count);

// How many objects are switched on.
uint32_t count_visited(const hd_world *world);

#endif

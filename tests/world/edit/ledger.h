// A ledger: a plain list of what a world should hold, kept in step with it through random edits.
#ifndef HD_TESTS_WORLD_EDIT_LEDGER_H
#define HD_TESTS_WORLD_EDIT_LEDGER_H

#include "../checks.h"

enum {
    LEDGER_ACROSS = 6, // patches each way
    LEDGER_PATCHES = LEDGER_ACROSS * LEDGER_ACROSS,
    LEDGER_PATCH_METRES = 200,
    LEDGER_IDS = 30000,
    LEDGER_KINDS = 4, // grass, two species of tree, and a rare cliff
    OFF_THE_PATCHES = LEDGER_PATCHES
};

typedef enum ledger_ground {
    WHOLE_TERRAIN,
    STREAMED_TERRAIN,
    NO_TERRAIN
} ledger_ground;

// An object, or a free brush with the same box.
typedef struct ledger_item {
    hd_box box;
    hd_cylinder trunk;
    uint32_t id, patch;
    uint16_t kind;
    bool exists, is_brush, is_off;
} ledger_item;

typedef struct ledger {
    rng random;
    ledger_ground ground;
    hd_world *world;
    hd_tile *away[LEDGER_PATCHES + 1]; // the tiles that are detached
    ledger_item items[LEDGER_IDS];     // by id
    uint32_t id_count;
} ledger;

// A world of `count` things. Some stand off the terrain, unless it is streamed.
ledger *ledger_begin(uint64_t seed, ledger_ground ground, uint32_t count, hd_allocator allocator);
void ledger_end(ledger *book);

// Removes, moves and adds up to so many things in one call. Notes it only if that succeeds.
hd_status ledger_edit(ledger *book, uint32_t removals, uint32_t moves, uint32_t additions);

// Switches a random thing off or on, or sees that it cannot be found.
void ledger_switch(ledger *book);

// Detaches a patch, or attaches it again.
void ledger_toggle(ledger *book, uint32_t patch);

// Puts a saved and loaded copy in the place of a detached tile.
void ledger_reload_tile(ledger *book, uint32_t patch);

// Whether it is an object that is switched on, in an attached tile.
bool ledger_lists(const ledger *book, uint32_t id);

// `world` is sound, and holds just what the ledger says.
void ledger_check(const ledger *book, const hd_world *world);

// A list has every object once.
void ledger_check_list(const ledger *book, const hd_visible *list);

// Looks straight down on everything.
hd_camera ledger_camera(void);

#endif

#include "world/edit/insertion.h"

#include "world/objects/loose.h"
#include "world/objects/partition.h"
#include "world/terrain/terrain.h"

// The top bits of a group.
enum {
    WITH_BASE,
    IN_TILE,
    IN_BLOCK,
    ON_NO_GROUND,
    SORT_SHIFT = 62,
    LEVEL_SHIFT = 48
};

// How well a tree suits an entry, from the best.
typedef enum fit {
    OF_ITS_KIND,
    OF_ITS_SIZE,
    UNFIT
} fit;

typedef struct search {
    const hd_world *world;
    const hd_box *bounds;
    uint16_t kind;
    double size;
    hd_insertion_target target;
    fit best_fit;
    double best_gap; // the level of the least block with both in it, or else metres between them
    bool contested;  // that block holds a second such tree, which the first would grow across
} search;

static uint64_t group_of(uint64_t sort, uint64_t number) {
    return sort << SORT_SHIFT | number;
}

static bool is_shared_ground(const hd_tile *tile) {
    return hd_is_worlds_own(tile) && tile->ground;
}

// Visits at least the trees that objects on `tile` could join.
static void visit_neighbours(const hd_tile *tile, hd_tree_visitor *visit, void *context) {
    if (!is_shared_ground(tile)) {
        for (uint32_t i = 0; i < tile->share_count; i++) visit(context, tile->shares[i].objects);
        return;
    }
    const hd_terrain_grid *grid = &tile->world->terrain;
    uint32_t level = hd_district_level(grid);
    hd_box district = {{0, 0, -HUGE_VAL}, {0, 0, HUGE_VAL}};
    for (int axis = 0; axis < 2; axis++) {
        uint32_t shift = (level + !axis) / 2;
        uint32_t first = (axis ? tile->ground->row : tile->ground->column) >> shift;
        district.min[axis] = ldexp(first, (int)(shift + grid->tile_shift));
        district.max[axis] = ldexp(first + 1, (int)(shift + grid->tile_shift));
    }
    district = hd_grid_box_in_world(grid, district);
    hd_top_tree_visit(&tile->world->top_tree.root, &district, visit, context);
}

static bool holds_kind(const hd_object_tree *objects, uint16_t kind) {
    if (kind == HD_MIXED_KINDS) return objects->has_free_brushes;
    for (uint32_t i = 0; i < objects->distinct_kind_count; i++) {
        if (objects->distinct_kinds[i] == kind) return true;
    }
    return objects->kind == kind;
}

// A tree of mixed kinds is not stretched for one of them, while another may stand right here. A
// small tree takes anything, since it is parted into populations once it has grown.
static fit fit_of(const search *look, const hd_object_tree *objects, bool covers) {
    if (holds_kind(objects, look->kind)) {
        return covers || !objects->kinds ? OF_ITS_KIND : OF_ITS_SIZE;
    }
    const hd_node *root = objects->tree.nodes;
    bool alike = objects->kinds && look->size >= root->least_diagonal / 2 &&
                 look->size <= root->greatest_diagonal * 2;
    bool small = objects->tree.slot_count < HD_LEAST_POPULATION ||
                 look->world->limit.objects < HD_LEAST_PARTED_WORLD;
    return alike || small ? OF_ITS_SIZE : UNFIT;
}

static void consider(search *look, hd_object_tree *objects, bool covers, double gap) {
    if (objects->is_overflow) return;
    look->target.is_guest |= covers && !objects->is_guest;
    fit suits = fit_of(look, objects, covers);
    if (suits == UNFIT || suits > look->best_fit) return;
    if (suits == look->best_fit && gap >= look->best_gap) {
        look->contested |= gap == look->best_gap && !covers;
        return;
    }
    look->target.base = objects;
    look->best_fit = suits;
    look->best_gap = gap;
    look->contested = false;
}

static void consider_on_ground(void *context, hd_object_tree *objects) {
    search *look = context;
    const hd_tile *tile = look->target.tile;
    if (objects->end_tile[0] == 0 || objects->is_worlds_own != hd_is_worlds_own(tile)) return;
    uint32_t own = 0;
    for (int axis = 0; axis < 2; axis++) {
        own += hd_lowest_bit(objects->end_tile[axis] - objects->first_tile[axis]);
    }
    uint64_t differing =
        hd_tile_code(tile) ^ hd_interleave_bits(objects->first_tile[0], objects->first_tile[1]);
    uint32_t level = own;
    while (differing >> level) level++;
    if (level > hd_district_level(&look->world->terrain)) return;
    consider(look, objects, level == own, level);
}

static void search_ground(search *look) {
    hd_insertion_target *target = &look->target;
    visit_neighbours(target->tile, consider_on_ground, look);
    if (look->contested) target->base = NULL;
    uint64_t level =
        look->contested ? (uint64_t)look->best_gap - 1 : hd_district_level(&look->world->terrain);
    target->group =
        is_shared_ground(target->tile)
            ? group_of(IN_BLOCK, level << LEVEL_SHIFT | hd_tile_code(target->tile) >> level)
            : group_of(IN_TILE, target->tile->index);
}

static void consider_loose(void *context, hd_object_tree *objects) {
    search *look = context;
    if (objects->end_tile[0] > 0 || !objects->is_worlds_own) return;
    if (objects->tree.nodes->greatest_diagonal > HD_LOOSE_METRES) return;
    double gap = 0;
    for (int axis = 0; axis < 3; axis++) {
        double middle = hd_box_middle(look->bounds, axis);
        double below = objects->bounds.min[axis] - middle,
               above = middle - objects->bounds.max[axis];
        double beyond = hd_max(below, above);
        if (beyond > 0 && -hd_min(below, above) > HD_LOOSE_METRES) return;
        gap = hd_max(gap, beyond);
    }
    consider(look, objects, gap == 0, gap);
}

// Nearly every entry lies within a tree of its kind, and that is quick to find.
static void search_loose(search *look) {
    look->target.group = group_of(ON_NO_GROUND, 0);
    if (look->size > HD_LOOSE_METRES) return;
    for (int wide = 0; wide < 2 && look->best_fit != OF_ITS_KIND; wide++) {
        hd_box near;
        for (int axis = 0; axis < 3; axis++) {
            near.min[axis] = hd_box_middle(look->bounds, axis) - wide * (double)HD_LOOSE_METRES;
            near.max[axis] = hd_box_middle(look->bounds, axis) + wide * (double)HD_LOOSE_METRES;
        }
        hd_top_tree_visit(&look->world->top_tree.root, &near, consider_loose, look);
    }
    if (look->target.base) look->target.tile = look->target.base->owners[0];
}

static hd_tile *tile_under(const hd_world *world, const hd_box *bounds) {
    const hd_terrain_grid *grid = &world->terrain;
    uint32_t patch[2];
    if (hd_patch_count(grid) == 0 || !hd_find_patch_under(grid, bounds, patch)) return NULL;
    hd_tile *tile = hd_patch_at(world, patch[0], patch[1]);
    if (!tile || hd_is_outlier(grid, bounds, hd_ground_height(tile->ground, grid, 0, 0)))
        return NULL;
    return tile;
}

hd_insertion_target hd_find_insertion_target(const hd_world *world, const hd_box *bounds,
                                             uint16_t kind) {
    search look = {world,
                   bounds,
                   kind,
                   hd_box_diagonal(bounds),
                   .target.tile = tile_under(world, bounds),
                   .best_fit = UNFIT};
    (look.target.tile ? search_ground : search_loose)(&look);
    if (look.target.base) look.target.group = group_of(WITH_BASE, look.target.base->index);
    return look.target;
}

typedef struct serial_search {
    uint64_t serial;
    hd_object_tree *base;
    hd_tree_list *overflows; // optional
    hd_status status;
} serial_search;

static void consider_serial(void *context, hd_object_tree *objects) {
    serial_search *look = context;
    if (objects->base_serial != look->serial) return;
    if (!objects->is_overflow) {
        look->base = objects;
    } else if (look->overflows && look->status == HD_OK) {
        look->status = HD_APPEND(&objects->world->allocator, *look->overflows, objects);
    }
}

// A second base has the serial if it was away with its tiles while the first was rebuilt. The same
// one of them is found from any of the trees.
static serial_search search_serial(const hd_object_tree *objects, hd_tree_list *overflows) {
    serial_search look = {objects->base_serial, .overflows = overflows};
    hd_tile *const *owner = objects->owners;
    while (!*owner) owner++;
    if (look.serial) visit_neighbours(*owner, consider_serial, &look);
    return look;
}

hd_object_tree *hd_base_of(const hd_object_tree *objects) {
    return objects->is_overflow ? search_serial(objects, NULL).base : NULL;
}

hd_status hd_list_overflows(const hd_object_tree *base, hd_tree_list *overflows) {
    uint32_t count = overflows->count;
    serial_search look = search_serial(base, overflows);
    if (look.base != base) overflows->count = count;
    return look.status;
}

hd_insertion_target hd_target_of_tree(hd_object_tree *objects) {
    hd_object_tree *base = hd_base_of(objects);
    if (!base) base = objects;
    return (hd_insertion_target){.base = base, .group = group_of(WITH_BASE, base->index)};
}

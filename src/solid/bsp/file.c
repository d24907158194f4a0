// A solid as an archive of two sections. docs/reference/file-layout.md has the layout. The tree is
// saved in preorder with no references, so whatever loads is a tree.
#include <hulldown/solid_file.h>

#include "base/archive/archive.h"
#include "base/float_state.h"
#include "solid/bsp/solid.h"

enum {
    TREE_SECTION,
    POLYGON_SECTION,
    SECTIONS
};

// What comes next in the tree.
enum {
    EMPTY_LEAF,
    SOLID_LEAF,
    OUTER_LEAF,
    NODE
};

// A polygon's flags.
enum {
    SEE_THROUGH = 1,
    TWO_SIDED = 2
};

// A solid's region is a little larger than its mesh, and it counts from a point within it.
#define FARTHEST (16 * HD_MAX_COORDINATE)

static const hd_archive_kind solid_kind = {'S', "solid", HD_SOLID_FILE_VERSION};

// A vector and the number that goes with it: a plane, or a leaf's centre and volume.
static void put_four(hd_writer *writer, hd_vector v, double w) {
    hd_put(writer, (double[]){v.x, v.y, v.z, w}, sizeof(double), 4);
}

static void put_vector(hd_writer *writer, hd_vector v) {
    hd_put(writer, (double[]){v.x, v.y, v.z}, sizeof(double), 3);
}

static void put_tree(const hd_solid *solid, hd_writer *writer) {
    hd_put_u32(writer, (uint32_t)solid->layout);
    hd_put_u32(writer, solid->triangle_count);
    put_four(writer, solid->origin, solid->thickness);
    put_vector(writer, solid->region.min);
    put_vector(writer, solid->region.max);
    uint32_t stack[HD_MAX_SOLID_DEPTH + 1] = {hd_solid_root(solid)};
    for (int top = 1; top > 0;) {
        uint32_t child = stack[--top];
        if (child & HD_SOLID_LEAF) {
            const hd_solid_leaf_data *leaf = &solid->leaves.items[child & ~HD_SOLID_LEAF];
            uint32_t empty = leaf->outer ? OUTER_LEAF : EMPTY_LEAF;
            hd_put_u32(writer, leaf->solid ? SOLID_LEAF : empty);
            put_four(writer, leaf->centre, leaf->volume);
            continue;
        }
        const hd_solid_node *node = &solid->nodes.items[child];
        hd_put_u32(writer, NODE);
        put_four(writer, node->plane.normal, node->plane.offset);
        stack[top++] = node->children[1];
        stack[top++] = node->children[0];
    }
}

static void put_polygons(const hd_solid *solid, hd_writer *writer) {
    hd_put_u32(writer, solid->polygons.list.count);
    for (uint32_t i = 0; i < solid->polygons.list.count; i++) {
        const hd_fragment *fragment = &solid->polygons.list.items[i];
        hd_put_u32(writer, fragment->source);
        hd_put_u32(writer, fragment->node);
        hd_put_u32(writer, solid->layout == HD_POLYGONS_IN_LEAVES ? fragment->leaves[0] : 0);
        hd_put_u32(writer, (fragment->see_through ? SEE_THROUGH : 0U) |
                               (fragment->two_sided ? TWO_SIDED : 0U));
        hd_put_u32(writer, fragment->count);
        put_four(writer, fragment->plane.normal, fragment->plane.offset);
        hd_contour contour = hd_contour_at(&solid->polygons, i);
        for (uint32_t k = 0; k < contour.count; k++) put_vector(writer, contour.corners[k]);
    }
}

static void put_section(const void *solid, uint32_t section, hd_writer *writer) {
    (section == TREE_SECTION ? put_tree : put_polygons)(solid, writer);
}

hd_status hd_solid_save(const hd_solid *solid, const hd_save_desc *desc, size_t *size) {
    if (size) *size = 0;
    if (!desc) return HD_ERROR_ARGUMENT;
    if (!solid) return HD_FAIL(desc->error, HD_ERROR_ARGUMENT, "solid is null");
    if (desc->attachment_size > 0) {
        return HD_FAIL(desc->error, HD_ERROR_ARGUMENT, "a solid takes no attachment");
    }
    const hd_archive_contents contents = {&solid_kind, SECTIONS, put_section, solid};
    return hd_archive_save(&solid->allocator, &contents, desc, size);
}

static bool get_number(hd_reader *reader, double most, double *value) {
    hd_get(reader, value, sizeof *value, 1);
    return !reader->overrun && fabs(*value) <= most;
}

static bool get_vector(hd_reader *reader, hd_vector *v) {
    return get_number(reader, FARTHEST, &v->x) && get_number(reader, FARTHEST, &v->y) &&
           get_number(reader, FARTHEST, &v->z);
}

static bool get_plane(hd_reader *reader, hd_plane *plane) {
    return get_vector(reader, &plane->normal) && get_number(reader, FARTHEST, &plane->offset) &&
           fabs(hd_length(plane->normal) - 1) < 1e-9;
}

static hd_status get_setting(hd_solid *solid, hd_reader *reader, hd_error *error) {
    uint32_t layout = hd_get_u32(reader);
    HD_REQUIRE(error, layout <= HD_POLYGONS_IN_LEAVES, "the layout");
    solid->layout = (hd_solid_layout)layout;
    solid->triangle_count = hd_get_u32(reader);
    HD_REQUIRE(error, get_vector(reader, &solid->origin), "the origin");
    HD_REQUIRE(error, get_number(reader, FARTHEST, &solid->thickness), "the thickness");
    hd_aabb *region = &solid->region;
    HD_REQUIRE(error, get_vector(reader, &region->min) && get_vector(reader, &region->max),
               "the region");
    hd_vector half = hd_aabb_half(*region);
    HD_REQUIRE(error, hd_min(half.x, hd_min(half.y, half.z)) > solid->thickness, "the region");
    HD_REQUIRE(error, solid->thickness > hd_max(1e-12 * hd_length(half), 1e-40), "the thickness");
    return HD_OK;
}

static hd_status get_leaf(hd_solid *solid, uint32_t tag, hd_reader *reader, hd_error *error) {
    hd_solid_leaf_data leaf = {.solid = tag == SOLID_LEAF, .outer = tag == OUTER_LEAF};
    HD_REQUIRE(error,
               get_vector(reader, &leaf.centre) && get_number(reader, 1e33, &leaf.volume) &&
                   leaf.volume >= 0,
               "a leaf");
    return HD_APPEND(&solid->allocator, solid->leaves, leaf);
}

static hd_status get_tree(void *data, hd_reader *reader, hd_error *error) {
    hd_solid *solid = data;
    HD_TRY(get_setting(solid, reader, error));
    struct slot {
        uint32_t parent, side, depth;
    } stack[HD_MAX_SOLID_DEPTH + 1] = {{.parent = HD_NONE}};
    for (int top = 1; top > 0;) {
        struct slot slot = stack[--top];
        uint32_t tag = hd_get_u32(reader), index = solid->nodes.count;
        HD_REQUIRE(error, tag <= NODE, "a node's kind");
        if (slot.parent != HD_NONE) {
            solid->nodes.items[slot.parent].children[slot.side] =
                tag == NODE ? index : HD_SOLID_LEAF | solid->leaves.count;
        }
        if (tag != NODE) {
            HD_TRY(get_leaf(solid, tag, reader, error));
            continue;
        }
        hd_solid_node node = {.parent = slot.parent};
        HD_REQUIRE(error, slot.depth < HD_MAX_SOLID_DEPTH && index < HD_MAX_SOLID_PARTS,
                   "the tree's size");
        HD_REQUIRE(error, get_plane(reader, &node.plane), "a node's plane");
        HD_TRY(HD_APPEND(&solid->allocator, solid->nodes, node));
        stack[top++] = (struct slot){index, 1, slot.depth + 1};
        stack[top++] = (struct slot){index, 0, slot.depth + 1};
    }
    return HD_OK;
}

// `owner` is the node or leaf of the polygon before, and then of this one.
static hd_status get_polygon(hd_solid *solid, uint32_t *owner, hd_reader *reader, hd_error *error) {
    uint32_t words[5];
    hd_get(reader, words, sizeof *words, 5);
    hd_fragment fragment = {.source = words[0],
                            .node = words[1],
                            .leaves = {words[2]},
                            .see_through = words[3] & SEE_THROUGH,
                            .two_sided = words[3] & TWO_SIDED};
    HD_REQUIRE(error, fragment.source < solid->triangle_count || fragment.source == HD_NONE,
               "a polygon's triangle");
    uint32_t own = solid->layout == HD_POLYGONS_IN_LEAVES ? fragment.leaves[0] : fragment.node;
    HD_REQUIRE(error,
               fragment.node < solid->nodes.count && fragment.leaves[0] < solid->leaves.count &&
                   own >= *owner,
               "a polygon's place");
    *owner = own;
    HD_REQUIRE(error, words[3] <= (SEE_THROUGH | TWO_SIDED), "a polygon's flags");
    hd_contour_buffer buffer;
    buffer.count = words[4];
    HD_REQUIRE(error, buffer.count >= 3 && buffer.count <= HD_MOST_CORNERS,
               "a polygon's count of corners");
    HD_REQUIRE(error, get_plane(reader, &fragment.plane), "a polygon's plane");
    for (uint32_t i = 0; i < buffer.count; i++) {
        HD_REQUIRE(error, get_vector(reader, &buffer.corners[i]), "a polygon's corner");
    }
    return hd_fragments_add(&solid->allocator, &solid->polygons, fragment, hd_contour_of(&buffer));
}

static hd_status get_polygons(void *data, hd_reader *reader, hd_error *error) {
    uint32_t count = hd_get_u32(reader), owner = 0;
    HD_REQUIRE(error, count <= HD_MAX_SOLID_PARTS, "the count of polygons");
    for (uint32_t i = 0; i < count; i++) HD_TRY(get_polygon(data, &owner, reader, error));
    return HD_OK;
}

static hd_status read_solid(void *data, const hd_archive *archive, hd_error *error) {
    hd_solid **solid = data;
    HD_REQUIRE(error, archive->section_count == SECTIONS, "the count of sections");
    HD_TRY(hd_solid_start(archive->allocator, solid));
    HD_TRY(hd_archive_read(archive, TREE_SECTION, get_tree, *solid, error));
    HD_TRY(hd_archive_read(archive, POLYGON_SECTION, get_polygons, *solid, error));
    hd_solid_index(*solid);
    return HD_OK;
}

static hd_status load(const hd_load_desc *desc, hd_solid **solid) {
    if (solid) *solid = NULL;
    if (!desc) return HD_ERROR_ARGUMENT;
    if (!solid) return HD_FAIL(desc->error, HD_ERROR_ARGUMENT, "the place for the solid is null");
    hd_status status = hd_archive_load(&desc->allocator, &solid_kind, desc, read_solid, solid);
    if (status != HD_OK) {
        hd_solid_destroy(*solid);
        *solid = NULL;
    }
    return hd_name_memory_error(status, desc->error);
}

hd_status hd_solid_load(const hd_load_desc *desc, hd_solid **solid) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, load(desc, solid));
}

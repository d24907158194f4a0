// Reads a table of trees, or a survey that has only their diameters.
#include "scene/crs.h"
#include "scene/ground.h"
#include "scene/ids.h"
#include "scene/readers.h"

#include <math.h>

// Naslund's curve, with the diameter in centimetres: 12 m at 10 cm, 29 m at 50 cm, 34 m at 1 m.
#define BREAST_HEIGHT 1.3
#define CURVE_A 1.5
#define CURVE_B 0.16

// What a survey leaves out.
#define CROWN_PER_HEIGHT 0.15
#define TRUNK_PER_HEIGHT 0.5
#define TAPER                                                                                      \
    0.7 // A stem's width at half its height, over that at breast height. A brush must fit.

enum {
    Z = POSITION_COLUMN_COUNT,
    HEIGHT,
    CROWN_RADIUS,
    TRUNK_RADIUS,
    TRUNK_HEIGHT,
    DIAMETER,
    ID
};

static const column columns[] = {
    POSITION_COLUMNS,
    [Z] = {"z", QUANTITY_LENGTH, {0}},
    [HEIGHT] = {"height", QUANTITY_LENGTH, {0}},
    [CROWN_RADIUS] = {"crown_radius", QUANTITY_LENGTH, {0}},
    [TRUNK_RADIUS] = {"trunk_radius", QUANTITY_LENGTH, {0}},
    [TRUNK_HEIGHT] = {"trunk_height", QUANTITY_LENGTH, {0}},
    [DIAMETER] = {"dbh", QUANTITY_DIAMETER, {"diameter"}},
    [ID] = {"id", QUANTITY_TEXT, {0}},
};

typedef struct tree_reader {
    loader *load;
    double_list positions;
    size_t estimated; // Trees whose heights came from the curve.
} tree_reader;

static hd_status require_columns(const table *rows) {
    TRY(hd_require_position(rows));
    if (hd_table_has(rows, DIAMETER)) return HD_OK;
    TRY(hd_table_require(rows, HEIGHT));
    TRY(hd_table_require(rows, CROWN_RADIUS));
    if (!hd_table_has(rows, TRUNK_RADIUS) && !hd_table_has(rows, TRUNK_HEIGHT)) {
        if (!rows->load->desc->no_trunks)
            hd_loader_warn(rows->load,
                           "%s: with no trunk_radius and trunk_height, the trees hide nothing",
                           rows->path);
        return HD_OK;
    }
    TRY(hd_table_require(rows, TRUNK_RADIUS));
    return hd_table_require(rows, TRUNK_HEIGHT);
}

static hd_status read_size(table *rows, int which, double *size) {
    TRY(hd_table_number(rows, which, size));
    return *size >= 0 ? HD_OK : BAD_CELL(rows, which, "a size of zero or more");
}

static bool is_blank(const table *rows, int which) {
    return hd_table_cell(rows, which).text.length == 0;
}

static double height_from_diameter(double metres) {
    double ratio = 100 * metres / (CURVE_A + CURVE_B * 100 * metres);
    return BREAST_HEIGHT + ratio * ratio;
}

// Fills `sizes` from HEIGHT to TRUNK_HEIGHT. A diameter stands in for those that are blank.
static hd_status read_sizes(tree_reader *reader, table *rows, double *sizes) {
    for (int which = HEIGHT; which <= TRUNK_HEIGHT; which++) {
        sizes[which] = 0;
        if (!is_blank(rows, which) ||
            (hd_table_has(rows, which) && !hd_table_has(rows, DIAMETER))) {
            TRY(read_size(rows, which, &sizes[which]));
        } else if (hd_table_has(rows, DIAMETER)) {
            double diameter;
            TRY(read_size(rows, DIAMETER, &diameter));
            reader->estimated += which == HEIGHT;
            sizes[which] = which == HEIGHT ? height_from_diameter(diameter)
                           : which == CROWN_RADIUS
                               ? fmax(CROWN_PER_HEIGHT * sizes[HEIGHT], diameter / 2)
                           : which == TRUNK_RADIUS ? TAPER * diameter / 2
                                                   : TRUNK_PER_HEIGHT * sizes[HEIGHT];
        }
    }
    return HD_OK;
}

// Adds the tree at the origin. Its z, or NaN, waits in the base of its trunk.
static hd_status read_tree(tree_reader *reader, table *rows) {
    loader *load = reader->load;
    double sizes[TRUNK_HEIGHT + 1], z = NAN;
    TRY(hd_read_position(rows, &reader->positions));
    TRY(hd_table_optional(rows, Z, &z));
    TRY(read_sizes(reader, rows, sizes));
    TRY(hd_check_room(load, rows->path, 1));
    TRY(hd_name_next_row(load, rows, ID));
    double crown = sizes[CROWN_RADIUS];
    hd_box bounds = {{-crown, -crown, 0}, {crown, crown, sizes[HEIGHT]}};
    hd_cylinder trunk = {
        {0, 0, z}, sizes[TRUNK_HEIGHT] > 0 ? sizes[TRUNK_RADIUS] : 0, sizes[TRUNK_HEIGHT]};
    if (LIST_PUSH(load->store->trees, bounds) && LIST_PUSH(load->store->trunks, trunk))
        return HD_OK;
    return OUT_OF_MEMORY(load->error);
}

static hd_status stand_trees(tree_reader *reader, const char *path) {
    loader *load = reader->load;
    terrain_tally tally = {.path = path, .things = reader->estimated ? "stems" : "trees"};
    size_t in_holes = 0;
    for (size_t i = 0; i < reader->positions.count / 2; i++) {
        double *base = load->store->trunks.items[i].base;
        double x = base[0] = reader->positions.items[2 * i];
        double y = base[1] = reader->positions.items[2 * i + 1];
        bool over_terrain = hd_over_terrain(&load->scene->terrain, x, y);
        hd_tally_add(&tally, over_terrain, x, y);
        if (isnan(base[2])) {
            tally.need_ground = true;
            in_holes += over_terrain && hd_over_hole(load->scene, x, y);
            TRY(hd_nearest_ground(load, x, y, &base[2]));
        }
        hd_box *bounds = &load->store->trees.items[i];
        for (int axis = 0; axis < 3; axis++)
            bounds->min[axis] += base[axis], bounds->max[axis] += base[axis];
    }
    if (tally.need_ground && !load->scene->terrain.heights)
        hd_loader_warn(load, "%s: with no z and no terrain, the trees stand at height 0", path);
    if (in_holes > 0)
        hd_loader_warn(
            load,
            "%s: %zu %s are over holes in the terrain; they stand at the nearest known height",
            path, in_holes, tally.things);
    return hd_tally_report(load, &tally);
}

static hd_status read_rows(table *rows, void *context) {
    tree_reader *reader = context;
    hd_status status = require_columns(rows);
    while (hd_table_next(rows, &status)) status = read_tree(reader, rows);
    TRY(status);
    TRY(hd_project_positions(reader->load, rows, &reader->positions));
    if (reader->estimated > 0)
        hd_loader_warn(reader->load,
                       "%s: the heights of %zu stems were estimated from their diameters",
                       rows->path, reader->estimated);
    return stand_trees(reader, rows->path);
}

hd_status hd_read_trees(loader *load) {
    tree_reader reader = {.load = load};
    hd_status status =
        hd_read_table(load, load->desc->trees, columns, COUNT_OF(columns), read_rows, &reader);
    free(reader.positions.items);
    if (load->desc->no_trunks) {
        free(load->store->trunks.items);
        load->store->trunks.items = NULL;
        load->store->trunks.count = load->store->trunks.capacity = 0;
    }
    return status;
}

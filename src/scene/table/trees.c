// Reads trees from a table or a layer of points. A survey may have only their diameters.
#include "scene/ground.h"
#include "scene/readers.h"
#include "scene/table/point_layers.h"
#include "scene/table/positions.h"

#include <math.h>
#include <stdio.h>

// Naslund's curve, with the diameter in centimetres: 12 m at 10 cm, 29 m at 50 cm, 34 m at 1 m.
#define BREAST_HEIGHT 1.3
#define CURVE_A 1.5
#define CURVE_B 0.16

// Estimates of the other sizes that a survey leaves out, as parts of the tree's height.
#define CROWN_PER_HEIGHT 0.15
#define TRUNK_PER_HEIGHT 0.5

// A stem's width at half its height, over its width at breast height. The brush must fit there.
#define TAPER 0.7

enum {
    Z = POSITION_COLUMN_COUNT,
    HEIGHT,
    CROWN_RADIUS,
    TRUNK_RADIUS,
    TRUNK_HEIGHT,
    DIAMETER,
    ID
};

// A shapefile cuts names to ten letters.
static const column columns[] = {
    POSITION_COLUMNS,
    [Z] = {"z", QUANTITY_LENGTH, {0}},
    [HEIGHT] = {"height", QUANTITY_LENGTH, {"tree_height", "tree_heigh"}},
    [CROWN_RADIUS] = {"crown_radius", QUANTITY_LENGTH, {"crown_radi"}},
    [TRUNK_RADIUS] = {"trunk_radius", QUANTITY_LENGTH, {"trunk_radi"}},
    [TRUNK_HEIGHT] = {"trunk_height", QUANTITY_LENGTH, {"trunk_heig"}},
    [DIAMETER] = {"dbh", QUANTITY_DIAMETER, {"diameter", "tree_dbh"}},
    [ID] = {"id", QUANTITY_TEXT, {0}},
};

// A row's numbers from Z to DIAMETER, as written. NaN where it has none. Their unit is not known
// until all the positions have been read.
typedef struct tree_row {
    double values[DIAMETER - Z + 1];
} tree_row;

#define VALUE(row, which) ((row).values[(which)-Z])

typedef struct tree_reader {
    loader *load;
    OGRSpatialReferenceH system; // The one that the current table's file names, or null.
    terrain_tally tally;
    // Counts of rows, for the warnings.
    size_t estimated, incomplete, lack_z, over_holes;
} tree_reader;

static hd_status require_columns(table *rows) {
    const hd_scene_desc *desc = rows->load->desc;
    TRY(hd_require_position(rows));
    if (hd_table_has(rows, DIAMETER)) {
        column_match *diameter = &rows->matches[DIAMETER];
        if (!diameter->names_unit && desc->diameter_unit > 0) diameter->scale = desc->diameter_unit;
        diameter->names_unit = true;
        return HD_OK;
    }
    TRY(hd_table_require(rows, HEIGHT));
    TRY(hd_table_require(rows, CROWN_RADIUS));
    if (!hd_table_has(rows, TRUNK_RADIUS) && !hd_table_has(rows, TRUNK_HEIGHT)) {
        if (!desc->no_trunks)
            hd_loader_warn(rows->load,
                           "%s: with no trunk_radius and trunk_height, the trees hide nothing",
                           rows->path);
        return HD_OK;
    }
    TRY(hd_table_require(rows, TRUNK_RADIUS));
    return hd_table_require(rows, TRUNK_HEIGHT);
}

// Gives NaN for a cell that is missing, or has a mark for no data such as -9999.
static hd_status read_value(table *rows, int which, tree_row *row) {
    double *value = &VALUE(*row, which);
    *value = NAN;
    if (hd_table_is_missing(rows, which)) return HD_OK;
    TRY(hd_table_number(rows, which, value));
    if (*value >= 0) return HD_OK;
    if (hd_is_no_data_mark(round(1e6 * *value / rows->matches[which].scale) / 1e6))
        *value = NAN;
    else if (which != Z)
        return BAD_CELL(rows, which, "a size of zero or more");
    return HD_OK;
}

// Reads the row's numbers. `lacking` is a column that the row needs and has no value in, or -1.
static hd_status read_values(table *rows, tree_row *row, int *lacking) {
    int x = hd_position_column(rows);
    *lacking = hd_table_is_missing(rows, x) ? x : hd_table_is_missing(rows, x + 1) ? x + 1 : -1;
    if (*lacking >= 0) return HD_OK;
    bool surveyed = hd_table_has(rows, DIAMETER), needs_diameter = false;
    for (int which = Z; which <= TRUNK_HEIGHT; which++) {
        TRY(read_value(rows, which, row));
        if (which == Z || !isnan(VALUE(*row, which))) continue;
        needs_diameter = surveyed;
        if (!surveyed && hd_table_has(rows, which) && *lacking < 0) *lacking = which;
    }
    VALUE(*row, DIAMETER) = NAN;
    if (needs_diameter) TRY(read_value(rows, DIAMETER, row));
    // A diameter is not needed for the trunk alone, which can do without a brush.
    if (needs_diameter && isnan(VALUE(*row, DIAMETER)) &&
        isnan(VALUE(*row, HEIGHT) + VALUE(*row, CROWN_RADIUS)))
        *lacking = DIAMETER;
    return HD_OK;
}

static hd_status refuse_incomplete(const table *rows, int lacking) {
    char expected[128];
    snprintf(expected, sizeof expected, "%s, or --skip-incomplete to skip and count such rows",
             hd_table_expected_number(rows, lacking));
    return BAD_CELL(rows, lacking, expected);
}

// What one table has given so far.
typedef struct tree_rows {
    double_list positions;
    LIST(tree_row) rows;
} tree_rows;

// Adds an empty tree to the scene, so that the next id goes to the right object.
static hd_status read_tree(tree_reader *reader, table *rows, tree_rows *read) {
    loader *load = reader->load;
    tree_row row;
    int lacking;
    TRY(read_values(rows, &row, &lacking));
    if (lacking >= 0) {
        if (!load->desc->skip_incomplete) return refuse_incomplete(rows, lacking);
        reader->incomplete++, load->skipped_rows++;
        return HD_OK;
    }
    reader->lack_z += isnan(VALUE(row, Z)) && hd_table_cell(rows, Z).text.length > 0;
    TRY(hd_read_position(rows, &read->positions));
    TRY(hd_check_capacity(load, rows->path, 1));
    TRY(hd_table_name_object(load, rows, ID));
    if (LIST_PUSH(read->rows, row) && LIST_PUSH(load->store->trees, (hd_box){0}) &&
        LIST_PUSH(load->store->trunks, (hd_cylinder){0}))
        return HD_OK;
    return OUT_OF_MEMORY(load->error);
}

static double height_from_diameter(double metres) {
    double ratio = 100 * metres / (CURVE_A + CURVE_B * 100 * metres);
    return BREAST_HEIGHT + ratio * ratio;
}

static double or_else(double value, double otherwise) {
    return isnan(value) ? otherwise : value;
}

// Makes the bounds and the trunk of a row whose numbers are in metres.
static hd_status grow_tree(tree_reader *reader, tree_row row, const double at[2], size_t index) {
    loader *load = reader->load;
    double x = at[0], y = at[1], z = VALUE(row, Z), diameter = VALUE(row, DIAMETER);
    bool over_terrain = hd_over_terrain(&load->scene->terrain, x, y);
    hd_tally_add(&reader->tally, over_terrain, x, y);
    if (isnan(z)) {
        reader->tally.need_ground = true;
        reader->over_holes += over_terrain && hd_over_hole(load->scene, x, y);
        TRY(hd_nearest_ground(load, x, y, &z));
    }
    reader->estimated += isnan(VALUE(row, HEIGHT)) != 0;
    double height = or_else(VALUE(row, HEIGHT), height_from_diameter(diameter));
    double crown = or_else(VALUE(row, CROWN_RADIUS), fmax(CROWN_PER_HEIGHT * height, diameter / 2));
    double trunk_radius = or_else(VALUE(row, TRUNK_RADIUS), or_else(TAPER * diameter / 2, 0));
    double trunk_height =
        or_else(VALUE(row, TRUNK_HEIGHT), isnan(diameter) ? 0 : TRUNK_PER_HEIGHT * height);
    load->store->trees.items[index] =
        (hd_box){{x - crown, y - crown, z}, {x + crown, y + crown, z + height}};
    load->store->trunks.items[index] =
        (hd_cylinder){{x, y, z}, trunk_height > 0 ? trunk_radius : 0, trunk_height};
    return HD_OK;
}

static hd_status grow_trees(tree_reader *reader, const table *rows, const tree_rows *read) {
    loader *load = reader->load;
    point_batch batch = {rows->path, read->positions.items, read->rows.count, true};
    height_unit unit;
    TRY(hd_project_positions(load, rows, reader->system, batch, &unit));
    hd_override_height_unit(load, &unit);
    bool used_unit = false;
    size_t first = load->store->trees.count - read->rows.count;
    for (size_t i = 0; i < read->rows.count; i++) {
        tree_row row = read->rows.items[i];
        for (int which = Z; which <= DIAMETER; which++) {
            VALUE(row, which) *= hd_table_unit(rows, which, unit.metres);
            used_unit |= !rows->matches[which].names_unit && !isnan(VALUE(row, which));
        }
        if (unit.down) VALUE(row, Z) = -VALUE(row, Z);
        TRY(grow_tree(reader, row, batch.points + 2 * i, first + i));
    }
    if (used_unit) hd_warn_of_height_unit(load, rows->path, &unit, "give --height-unit m");
    return HD_OK;
}

static hd_status read_rows(table *rows, void *context) {
    tree_rows read = {0};
    hd_status status = require_columns(rows);
    while (hd_table_next(rows, &status)) status = read_tree(context, rows, &read);
    if (status == HD_OK) status = grow_trees(context, rows, &read);
    free(read.positions.items);
    free(read.rows.items);
    return status;
}

static hd_status read_tables(tree_reader *reader, const char *path, const point_layers *set) {
    if (set->layers.count == 0)
        return hd_read_table(reader->load, path, columns, COUNT_OF(columns), read_rows, reader);
    for (size_t i = 0; i < set->layers.count; i++) {
        const point_layer *layer = &set->layers.items[i];
        if (layer->points == 0) continue;
        char name[256];
        snprintf(name, sizeof name, "%s, layer %s", path, OGR_L_GetName(layer->layer));
        table rows = {.load = reader->load,
                      .path = set->layers.count > 1 ? name : path,
                      .origin = ORIGIN_LAYER,
                      .columns = columns,
                      .column_count = COUNT_OF(columns)};
        reader->system = OGR_L_GetSpatialRef(layer->layer);
        TRY(hd_read_table_text(&rows, layer->text.items, read_rows, reader));
    }
    return HD_OK;
}

static hd_status report(tree_reader *reader, const char *path) {
    const loader *load = reader->load;
    const char *things = reader->tally.things = reader->estimated ? "stems" : "trees";
    if (reader->incomplete > 0)
        hd_loader_warn(load, "%s: skipped %zu of %zu rows, which have missing values", path,
                       reader->incomplete, reader->incomplete + reader->tally.count);
    if (reader->estimated > 0)
        hd_loader_warn(load, "%s: the heights of %zu stems were estimated from their diameters",
                       path, reader->estimated);
    if (reader->tally.need_ground && !load->scene->terrain.heights)
        hd_loader_warn(load, "%s: with no z and no terrain, the trees stand at height 0", path);
    else if (reader->lack_z > 0)
        hd_loader_warn(load, "%s: %zu %s have a mark for no data as z, and stand on the terrain",
                       path, reader->lack_z, things);
    if (reader->over_holes > 0)
        hd_loader_warn(
            load,
            "%s: %zu %s are over holes in the terrain; they stand at the nearest known height",
            path, reader->over_holes, things);
    return hd_tally_report(load, &reader->tally);
}

hd_status hd_read_trees(loader *load) {
    const char *path = load->desc->trees;
    tree_reader reader = {.load = load, .tally = {.path = path, .projected = true}};
    point_layers set;
    hd_status status = hd_read_point_layers(load, path, &set);
    if (status == HD_OK) status = read_tables(&reader, path, &set);
    hd_free_point_layers(&set);
    if (load->desc->no_trunks) {
        free(load->store->trunks.items);
        load->store->trunks.items = NULL;
        load->store->trunks.count = load->store->trunks.capacity = 0;
    }
    return status == HD_OK ? report(&reader, path) : status;
}

// Reads a table of boxes.
#include "scene/ground.h"
#include "scene/ids.h"
#include "scene/readers.h"

#include <stdio.h>

enum {
    MIN_X,
    MAX_X = 3,
    ID = 6
};

static const column columns[] = {
    {"min_x", QUANTITY_LENGTH, {"x_min"}},
    {"min_y", QUANTITY_LENGTH, {"y_min"}},
    {"min_z", QUANTITY_LENGTH, {"z_min"}},
    {"max_x", QUANTITY_LENGTH, {"x_max"}},
    {"max_y", QUANTITY_LENGTH, {"y_max"}},
    {"max_z", QUANTITY_LENGTH, {"z_max"}},
    {"id", QUANTITY_TEXT, {0}},
};

static hd_status read_box(loader *load, table *rows, terrain_tally *tally) {
    hd_box box;
    for (int axis = 0; axis < 3; axis++) {
        TRY(hd_table_number(rows, MIN_X + axis, &box.min[axis]));
        TRY(hd_table_number(rows, MAX_X + axis, &box.max[axis]));
        if (box.min[axis] <= box.max[axis]) continue;
        char expected[96];
        snprintf(expected, sizeof expected, "at least %s, which is %.15g: the bounds are inverted",
                 columns[MIN_X + axis].name, box.min[axis]);
        return BAD_CELL(rows, MAX_X + axis, expected);
    }
    double x = (box.min[0] + box.max[0]) / 2, y = (box.min[1] + box.max[1]) / 2;
    hd_tally_add(tally, hd_over_terrain(&load->scene->terrain, x, y), x, y);
    TRY(hd_check_room(load, rows->path, 1));
    TRY(hd_name_next_row(load, rows, ID));
    return LIST_PUSH(load->store->boxes, box) ? HD_OK : OUT_OF_MEMORY(load->error);
}

static hd_status read_rows(table *rows, void *load) {
    for (int which = 0; which < ID; which++) TRY(hd_table_require(rows, which));
    terrain_tally tally = {.path = rows->path, .things = "boxes"};
    hd_status status = HD_OK;
    while (hd_table_next(rows, &status)) status = read_box(load, rows, &tally);
    TRY(status);
    return hd_tally_report(load, &tally);
}

hd_status hd_read_boxes(loader *load) {
    return hd_read_table(load, load->desc->boxes, columns, COUNT_OF(columns), read_rows, load);
}

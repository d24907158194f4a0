// Reads a table of boxes.
#include "scene/ground.h"
#include "scene/offline.h"
#include "scene/projection.h"
#include "scene/readers.h"
#include "scene/table/table.h"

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

typedef struct box_reader {
    loader *load; // Takes each box's id. Null where boxes have none.
    box_list *boxes;
} box_reader;

static hd_status read_box(const box_reader *reader, table *rows) {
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
    if (reader->load) {
        TRY(hd_check_capacity(reader->load, rows->path, 1));
        TRY(hd_table_name_object(reader->load, rows, ID));
    }
    return LIST_PUSH(*reader->boxes, box) ? HD_OK : OUT_OF_MEMORY(rows->load->error);
}

static hd_status read_rows(table *rows, void *reader) {
    for (int which = 0; which < ID; which++) TRY(hd_table_require(rows, which));
    hd_status status = HD_OK;
    while (hd_table_next(rows, &status)) status = read_box(reader, rows);
    return status;
}

hd_status hd_read_boxes(loader *load) {
    return hd_read_table(load, load->desc->boxes, columns, COUNT_OF(columns), read_rows,
                         &(box_reader){load, &load->store->boxes});
}

hd_status hd_place_boxes(loader *load, const char *path, box_list *boxes) {
    hd_project_boxes(load, path, boxes);
    terrain_tally tally = {.path = path, .things = "boxes"};
    for (size_t i = 0; i < boxes->count; i++) {
        const hd_box *box = &boxes->items[i];
        double x = (box->min[0] + box->max[0]) / 2, y = (box->min[1] + box->max[1]) / 2;
        hd_tally_add(&tally, hd_over_terrain(&load->scene->terrain, x, y), x, y);
    }
    return hd_tally_report(load, &tally);
}

// A table whose boxes are no objects.
typedef struct loose_boxes {
    loader load;
    const char *path;
    box_list boxes;
} loose_boxes;

static hd_status read_loose_boxes(void *context) {
    loose_boxes *loose = context;
    TRY(hd_read_table(&loose->load, loose->path, columns, COUNT_OF(columns), read_rows,
                      &(box_reader){NULL, &loose->boxes}));
    return hd_place_boxes(&loose->load, loose->path, &loose->boxes);
}

hd_status hd_scene_read_boxes(const hd_scene_desc *desc, hd_scene *scene, const char *path,
                              const hd_box **boxes, uint32_t *count) {
    loose_boxes loose = {
        .load = {.desc = desc, .scene = scene, .store = scene->store, .error = desc->error},
        .path = path};
    hd_status status = hd_run_offline(read_loose_boxes, &loose, desc->error);
    if (status == HD_OK && !LIST_PUSH(scene->store->blocks, (void *)loose.boxes.items))
        status = OUT_OF_MEMORY(desc->error);
    if (status != HD_OK) {
        free(loose.boxes.items);
        loose.boxes = (box_list){0};
    }
    *boxes = loose.boxes.items;
    *count = (uint32_t)loose.boxes.count;
    return status;
}

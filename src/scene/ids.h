// The ids that files give their objects. A world lists objects by number, and these name them.
#ifndef HD_SCENE_IDS_H
#define HD_SCENE_IDS_H

#include "scene/table/table.h"

// Gives an id to the object that will be added next. `line` is where it was read.
hd_status hd_name_next_object(loader *load, field id, uint32_t line);

// The same from a table's column, if it has that column.
hd_status hd_name_next_row(loader *load, table *rows, int which);

// For an object whose file gives no id: keeps it counting by rows, although some were skipped.
hd_status hd_number_next_object(loader *load);

// Refuses an id that two objects share.
hd_status hd_check_ids(const loader *load);

#endif

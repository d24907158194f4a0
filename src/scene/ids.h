// The ids that files give their objects. A world lists objects by number, and these name them.
#ifndef HD_SCENE_IDS_H
#define HD_SCENE_IDS_H

#include "scene/text.h"

// Gives an id to the object that will be added next. In a `quoted` id each quote is doubled, as in
// CSV. `line` is where it was read.
hd_status hd_name_next_object(loader *load, string_view id, bool quoted, uint32_t line);

// For an object whose file gives no id: keeps it counting by rows, although some were skipped.
hd_status hd_number_next_object(loader *load);

// Refuses an id that two objects share.
hd_status hd_check_ids(const loader *load);

#endif

// Finding each guest's place among the objects of the trees.
#ifndef HD_CULL_LISTS_SIFTING_H
#define HD_CULL_LISTS_SIFTING_H

#include "cull/lists/ordering.h"

// Fills `placed` by rising rank, with the guests' numbers for items.
void hd_sift_guests(hd_ordering *ordering, const struct hd_kernel *kernel,
                    const hd_object_marks *marks, const hd_rules *rules);

#endif

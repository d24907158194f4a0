// The lists that a cull returns, made from a worker's marks.
#ifndef HD_CULL_LISTS_LISTS_H
#define HD_CULL_LISTS_LISTS_H

#include "cull/frame.h"
#include "cull/lists/filter.h"
#include "cull/lists/ordering.h"

// The arrays that one hd_visible points to.
typedef struct hd_list_room {
    uint32_t *ids;
    uint32_t *tiles;
    hd_group *groups; // null unless the list is grouped
    float *blends;    // null unless its levels fade
} hd_list_room;

// A part that the settings do not call for has no memory.
typedef struct hd_lists {
    hd_order order;
    hd_list_room room;
    hd_filter filter;
    hd_ordering ordering;
    uint32_t *ungrouped_ids;
    hd_group_key *keys;      // beside `ungrouped_ids`
    hd_group_key *slot_keys; // of one tree
    uint32_t *tally;
} hd_lists;

// Each makes room for the longest lists that `settings` can give, and holds no memory if it fails.
hd_status hd_lists_create(const hd_world *world, const hd_view_desc *settings, hd_lists *lists);
hd_status hd_list_room_create(const hd_world *world, const hd_view_desc *settings,
                              hd_list_room *room);

void hd_lists_destroy(const hd_world *world, hd_lists *lists);
void hd_list_room_destroy(const hd_world *world, hd_list_room *room);

// Empties a room that has been outgrown. If the user may be reading its lists, it takes the place
// of the room in `kept`, which was last read before those were written.
void hd_list_room_retire(const hd_world *world, hd_list_room *room, bool in_use,
                         hd_list_room *kept);

// Where a list's ids are written before they are grouped. Their keys go into `lists->keys`.
static inline uint32_t *hd_draft_ids(const hd_lists *lists, const hd_list_room *room) {
    return lists->keys ? lists->ungrouped_ids : room->ids;
}

// The entries that a list starts with: in its draft, and in its room's tiles.
typedef struct hd_written {
    uint32_t ids, tiles;
    hd_id_spans spans; // more ids, if it is grouped
} hd_written;

// Fills all of `visible` but its counts, from the marks of the view's first worker. Leaves marks on
// just the movers that it lists, and on just the static objects. `room` is any that suits the
// settings of `lists`, and the order is the one that `viewer` sees. Only a list that has no order
// may have any entries `written` already.
void hd_write_lists(const hd_view *view, hd_lists *lists, const hd_rules *rules,
                    const hd_rules *viewer, const hd_list_room *room, hd_written written,
                    hd_visible *visible);

#endif

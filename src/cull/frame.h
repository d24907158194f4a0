// One camera's frame: what all its sectors share, and the kernel that culls each of them.
#ifndef HD_CULL_FRAME_H
#define HD_CULL_FRAME_H

#include "cull/lists/filter.h"
#include "cull/lists/guests.h"
#include "cull/queries/record.h"
#include "cull/reuse/kept.h"
#include "cull/rules.h"
#include "cull/shadows/receiver_map.h"
#include "cull/terrain/eye_class.h"
#include "cull/worker.h"

// Watches a walk, for the debug overlay.
typedef struct hd_observer {
    // Called when the horizon holds all that lies nearer than `depth`.
    void (*layer)(void *context, const hd_sector *sector, const hd_horizon *horizon, double depth);
    void (*end)(void *context, const hd_sector *sector);
    // Called for each brush whose beam is kept exactly.
    void (*beam)(void *context, const hd_occluder *occluder);
    // Called for each cluster of a surface that is drawn.
    void (*cluster)(void *context, const hd_sector *sector, const struct hd_surface_work *work);
    void *context;
} hd_observer;

typedef struct hd_frame {
    const hd_world *world;
    const hd_observer *observer; // usually null
    hd_eye_record *record;       // null unless queries will ask about this frame
    hd_frustum frustum;
    hd_tuning tuning;
    hd_rules rules;
    hd_eye_class eye_class;
    hd_sector sectors[HD_MAX_SECTORS];
    uint32_t sector_count;
} hd_frame;

// One compilation of kernel/kernel.h.
typedef struct hd_kernel {
    hd_simd simd;
    // Adds what may be seen in one sector to the worker's marks.
    void (*cull_sector)(const hd_frame *frame, const hd_sector *sector, hd_worker *worker);
    // Clears the marks of a tree's objects that the rules leave out. `keys` is null unless the list
    // is grouped. Returns the key that all the rest share; or HD_KEYS_DIFFER, with theirs in `keys`
    // by slot. May overwrite HD_WIDTH keys past the tree's last.
    uint32_t (*filter_tree)(const hd_tree_filter *filter, const hd_object_tree *objects,
                            uint64_t *marks, uint32_t *keys);
    // Copies a value for each of a tree's marked objects, and returns the place after the last.
    // `by_slot` is readable as the tree's `ids` are. May overwrite HD_LIST_SLACK places past that.
    uint32_t *(*pack_marked)(const uint64_t *marks, uint32_t words, const uint32_t *by_slot,
                             uint32_t *to);
    // Sets the entries of `shown` whose boxes may be seen, and leaves the rest.
    void (*show_boxes)(const hd_eye_record *eye, const hd_query_run *run, bool *shown);
    void (*draw_depths)(const hd_eye_record *eye, const hd_pixel_grid *grid, float *depths);
    // Maps the objects and the parts of the ground that `seen` has marked.
    void (*map_receivers)(const hd_world *world, const hd_worker *seen, const hd_slice *slice,
                          hd_receiver_map *map);
    // Adds to the marks and the counts of `found` all that may shade a receiver.
    void (*mark_casters)(const hd_caster_search *search, hd_worker *found);
    // Adds a tree's marked objects to those that are kept, which have room for them.
    void (*keep_objects)(const hd_object_tree *objects, const uint64_t *marks, hd_kept_boxes *kept);
    // Writes a value for each object of a run that passes, and its key unless `keys` is null.
    // Returns how many, apart from any in `spans`. May overwrite HD_WIDTH places past the last.
    uint32_t (*refine_run)(const hd_refinement *job, uint32_t *values, uint32_t *keys);
    // Adds a tree's marked objects to the guests. An item is `first_item` plus the slot, or if that
    // is zero the id.
    void (*gather_guests)(hd_guests *guests, const hd_object_tree *objects, const uint64_t *marks,
                          uint32_t first_item);
    // Each moves some of a run to its front, and returns how many: those whose centres have
    // dot(plane, centre) <= plane[3], or those that go before `host`.
    uint32_t (*part_by_plane)(const hd_guests *guests, hd_guest_run run, const float plane[4]);
    uint32_t (*part_by_host)(const hd_guests *guests, hd_guest_run run, const hd_guest *host);
} hd_kernel;

enum {
    HD_LIST_SLACK = 320
};

// Null if this processor or this build lacks the instruction set.
const hd_kernel *hd_kernel_for(hd_simd simd);

extern const hd_kernel hd_kernel_scalar, hd_kernel_sse2, hd_kernel_avx2, hd_kernel_neon,
    hd_kernel_simd128;

#endif

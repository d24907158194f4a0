#include "scene/prefetch.h"

#include "engine/box.h"

/// A VisualInstance3D holds its instance's RID, well before this, and the search for it ends there.
enum {
    MOST_BYTES = 4096
};

/// Zero if the value is not between the two offsets.
static size_t find(gd_object object, size_t from, size_t to, const void *value, size_t size) {
    for (size_t at = from; at + size <= to; at += sizeof(float))
        if (same_bits((const char *)object + at, value, size)) return at;
    return 0;
}

node_layout layout_of(gd_object object) {
    gd_rid instance = gd_VisualInstance3D_get_instance(object);
    gd_object tree = gd_Node_get_tree(object), viewport = gd_Node_get_viewport(object);
    gd_transform transform = gd_Node3D_get_global_transform(object);
    node_layout layout = {.instance = find(object, 0, MOST_BYTES, &instance, sizeof instance)};
    layout.tree = find(object, 0, layout.instance, &tree, sizeof tree);
    layout.transform = find(object, 0, layout.instance, &transform, sizeof transform);
    // Node3D's flags lie beside its pointer to its viewport.
    layout.flags = find(object, layout.transform, layout.instance, &viewport, sizeof viewport);
    return layout;
}

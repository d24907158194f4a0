// The materials of an OBJ file, from its MTL libraries. One that is not known to be opaque, as when
// its library or its texture is missing, hides nothing.
#ifndef HD_SCENE_MTL_H
#define HD_SCENE_MTL_H

#include "scene/mesh/model.h"
#include "scene/mesh/obj.h"

// All zero is an empty set.
typedef struct mtl_set {
    LIST(struct mtl_entry) entries;
    LIST(char_list) texts;   // Of the libraries, which the entries' names point into.
    const material **by_use; // For each value of an obj_face's `material`.
} mtl_set;

// Reads the libraries that `obj` names, and warns of what is missing.
hd_status hd_read_materials(const model_file *file, const obj_file *obj, mtl_set *set);
void hd_free_materials(mtl_set *set);

#endif

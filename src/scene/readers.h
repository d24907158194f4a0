// The steps of hd_scene_load(). Each adds its part to the scene.
#ifndef HD_SCENE_READERS_H
#define HD_SCENE_READERS_H

#include "scene/store.h"

hd_status hd_generate_terrain(loader *load);
hd_status hd_read_terrain(loader *load);
hd_status hd_read_trees(loader *load);
hd_status hd_plant_trees(loader *load);
hd_status hd_read_boxes(loader *load);
hd_status hd_read_buildings(loader *load);
hd_status hd_read_meshes(loader *load);
hd_status hd_fit_mesh_brushes(loader *load);
hd_status hd_read_brushes(loader *load);
hd_status hd_read_world(loader *load);

// Brings boxes into the scene's coordinates where that is needed, and warns of those off the
// terrain.
hd_status hd_place_boxes(loader *load, const char *path, box_list *boxes);

// Refuses `extra` more objects from `source` if they would take the scene past its limit.
hd_status hd_check_capacity(const loader *load, const char *source, size_t extra);

#endif

// The steps of hd_scene_load(). Each adds its part to the scene.
#ifndef HD_SCENE_READERS_H
#define HD_SCENE_READERS_H

#include "store.h"

hd_status hd_generate_terrain(loader *load);
hd_status hd_read_terrain(loader *load);
hd_status hd_plant_trees(loader *load);

#endif

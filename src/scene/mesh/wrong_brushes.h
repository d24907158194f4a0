// A brush fills a guess at a model's inside. A world leaves such brushes out where the model has
// surfaces, but a program may take the brushes alone. So those that are plainly wrong are dropped.
#ifndef HD_SCENE_WRONG_BRUSHES_H
#define HD_SCENE_WRONG_BRUSHES_H

#include "scene/store.h"

// Drops, from each model from `first` on, the brushes that can be seen from outside, and all of
// them if they fill a room that other objects stand in. `why_none`, by model from `first`, is set
// for those that are left with none.
hd_status hd_drop_wrong_brushes(loader *load, uint32_t first, const char **why_none);

#endif

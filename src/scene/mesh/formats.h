// The readers of model files. Each adds its file's models and objects to the scene.
#ifndef HD_SCENE_FORMATS_H
#define HD_SCENE_FORMATS_H

#include "scene/mesh/model.h"

hd_status hd_read_gltf(model_file *file);
hd_status hd_read_obj(model_file *file);

#endif

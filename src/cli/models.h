// How many of the triangles of a scene's models hide, and why the rest do not.
#ifndef HD_CLI_MODELS_H
#define HD_CLI_MODELS_H

#include "cli.h"

// Those of the models of --meshes, each counted once.
uint64_t count_hiding_triangles(const hd_scene *scene);

// Prints a table with a row for each such model, or a JSON array.
outcome list_models(const hd_scene *scene, bool json);

#endif

// The inset map: the land from above, with what was kept.
#ifndef VIEWER_MAP_H
#define VIEWER_MAP_H

#include "render/canvas.h"
#include "stage/stage.h"

typedef struct inset_map inset_map;

inset_map *map_create(const stage *stage);
void map_free(inset_map *map);

void map_update(inset_map *map, const hd_visible *kept);

// Adds the picture, and an arrow for `eye`. `frozen` is optional, and gets another.
void map_draw(const inset_map *map, canvas *canvas, rectangle area, const hd_pose *eye,
              const hd_pose *frozen);

#endif

// What the two readers of terrain share: through GDAL, and from a headerless file.
#ifndef HD_SCENE_RASTER_H
#define HD_SCENE_RASTER_H

#include "scene/store.h"

// height = offset + scale * value.
typedef struct height_encoding {
    double scale, offset;
} height_encoding;

// Refuses a size that no terrain may have. Otherwise allocates the scene's heights.
hd_status hd_raster_allocate(loader *load, double columns, double rows, float **heights);

// Whether the flags say how values turn into heights.
bool hd_raster_heights_flagged(const hd_raster_options *options);

// What they say, for a type whose values run from `least` to `greatest`.
hd_status hd_raster_flagged_heights(loader *load, double least, double greatest,
                                    height_encoding *map);

// Fails with the names of the flags that the file needs and was not given.
hd_status hd_raster_require_flags(const loader *load, bool needs_cell, bool needs_heights);

hd_status hd_read_raw_terrain(loader *load);

bool hd_is_esri_grid(const char_list *text);

// Refuses a word that is no number, mends the text for GDAL, and counts the values after the
// header.
hd_status hd_clean_esri_grid(const loader *load, char_list *text, size_t *values);

#endif

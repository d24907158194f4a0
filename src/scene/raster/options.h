// What the readers of terrain share: the limits on its size, and the flags that describe a file.
#ifndef HD_SCENE_RASTER_OPTIONS_H
#define HD_SCENE_RASTER_OPTIONS_H

#include "scene/store.h"

// height = offset + scale * value.
typedef struct height_encoding {
    double scale, offset;
} height_encoding;

// Refuses a size that no terrain may have.
hd_status hd_raster_check_size(const loader *load, double columns, double rows);

// The same, and then allocates the scene's heights.
hd_status hd_raster_allocate(loader *load, double columns, double rows, float **heights);

// Whether the flags say how values turn into heights.
bool hd_raster_heights_flagged(const hd_raster_options *options);

// What they say, for a type whose values run from `least` to `greatest`.
hd_status hd_raster_flagged_heights(loader *load, double least, double greatest,
                                    height_encoding *encoding);

// Fails with the names of the flags that the file needs and was not given.
hd_status hd_raster_require_flags(const loader *load, bool needs_cell, bool needs_heights);

// Turns a file's values into heights, and counts those that are undeclared marks for no data.
typedef struct height_decoder {
    height_encoding encoding;
    bool every_value_counts; // The flags give a height to the type's whole range, -9999 included.
    size_t undeclared;
} height_decoder;

// NaN for a hole.
float hd_raster_height(height_decoder *decoder, double value);
void hd_raster_warn_of_marks(const loader *load, const height_decoder *decoder);

#endif

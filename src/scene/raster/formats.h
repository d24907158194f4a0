// The kinds of terrain file that GDAL cannot be left to read alone.
#ifndef HD_SCENE_RASTER_FORMATS_H
#define HD_SCENE_RASTER_FORMATS_H

#include "scene/dataset.h"

// Fills the `bytes` and `member` of `file` with the one raster in a zip archive.
hd_status hd_unzip_raster(const loader *load, gdal_file *file);

// Makes the terrain from bare samples. `name` is the file's, whose extension may give their type.
hd_status hd_read_raw_terrain(loader *load, const char *name, const char_list *bytes);

// Decodes the OpenEXR picture in `bytes` into a dataset in memory, of one band of floats.
hd_status hd_decode_exr(const loader *load, gdal_file *file);

// Refuses a file that is shorter than its header says, where GDAL would not.
hd_status hd_check_whole(const loader *load, GDALDatasetH dataset);

bool hd_is_esri_grid(const char_list *text);

// Refuses a word that is no number, mends the text for GDAL, and counts the values after the
// header.
hd_status hd_clean_esri_grid(const loader *load, char_list *text, size_t *values);

#endif

// The files beside a dataset that GDAL opens unasked, such as its .prj and its mask.
#ifndef HD_SCENE_SIDECARS_H
#define HD_SCENE_SIDECARS_H

#include "scene/dataset.h"

// Copies those of `original` into `folder`.
void hd_copy_sidecars(const char *original, const char *folder);

// GDAL opens a raster's masks and overviews with any driver, a VRT's too, which then opens whatever
// it names. This refuses all but plain rasters. `shown` is GDAL's name for the user's `path`.
hd_status hd_check_sidecars(const char *path, const char *shown, hd_error *error);

// Whether a dataset names some other file as its overviews, which GDAL would open likewise.
bool hd_names_overviews(GDALDatasetH dataset);

#endif

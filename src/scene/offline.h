// Keeps the libraries that read files away from the network.
#ifndef HD_SCENE_OFFLINE_H
#define HD_SCENE_OFFLINE_H

#include "store.h"

#include <gdal.h>

// Calls `work` on a thread of its own that cannot reach the network, and waits for it. On that
// thread GDAL prints nothing, and numbers are in the C locale.
hd_status hd_run_offline(hd_status (*work)(void *context), void *context, hd_error *error);

// Opens a local file as GDAL_OF_RASTER or GDAL_OF_VECTOR, with drivers that read only files.
hd_status hd_open_dataset(const char *path, unsigned kind, GDALDatasetH *dataset, hd_error *error);

// What GDAL last complained of, or `otherwise`.
const char *hd_gdal_complaint(const char *otherwise);

#endif

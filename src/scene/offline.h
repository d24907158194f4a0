// Keeps the libraries that read files away from the network.
#ifndef HD_SCENE_OFFLINE_H
#define HD_SCENE_OFFLINE_H

#include "scene/store.h"

#include <gdal.h>

// Calls `work` on a thread of its own that cannot reach the network, and waits for it. On that
// thread GDAL prints nothing, and numbers are in the C locale.
hd_status hd_run_offline(hd_status (*work)(void *context), void *context, hd_error *error);

// An open dataset. All zero is a closed one.
typedef struct gdal_file {
    GDALDatasetH dataset;
    char_list text;  // Optional: what GDAL is to see in place of the file's own bytes.
    char folder[48]; // Where it sees that, in its file system in memory.
} gdal_file;

// Opens a local file as GDAL_OF_RASTER or GDAL_OF_VECTOR, with drivers that read only files.
hd_status hd_open_dataset(const char *path, unsigned kind, gdal_file *file, hd_error *error);

// Frees `text` too. Call it whether or not the file opened.
void hd_close_dataset(gdal_file *file);

// What GDAL last complained of, or `otherwise`.
const char *hd_gdal_complaint(const char *otherwise);

#endif

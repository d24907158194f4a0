// Opens local files with GDAL. Call these within hd_run_offline().
#ifndef HD_SCENE_DATASET_H
#define HD_SCENE_DATASET_H

#include "scene/store.h"

#include <gdal.h>

// An open dataset. All zero is a closed one.
typedef struct gdal_file {
    GDALDatasetH dataset;
    char_list bytes; // Optional: what GDAL is to see in place of the file's own bytes.
    char *member;    // Optional: GDAL's path of the member of an archive that `bytes` came from.
    char folder[48]; // Where GDAL sees `bytes`, in its file system in memory.
} gdal_file;

// Fails unless the path names a file that has something in it. A folder may be allowed too.
hd_status hd_check_plain_file(const char *path, bool or_folder, hd_error *error);

// A path that GDAL cannot take for a URL or for one of its virtual file systems, after `prefix`.
// The caller frees it with CPLFree().
char *hd_gdal_path(const char *prefix, const char *path);

// Opens a file as GDAL_OF_RASTER or GDAL_OF_VECTOR, with drivers that read only local files. This
// registers all of GDAL's drivers, for the whole process.
hd_status hd_open_dataset(const char *path, unsigned kind, gdal_file *file, hd_error *error);

// Frees `bytes` and `member` too. Call it whether or not the file opened.
void hd_close_dataset(gdal_file *file);

bool hd_has_driver(GDALDatasetH dataset, const char *name);

// The first bytes of a file, and then zeros.
typedef struct file_head {
    char text[4096];
} file_head;

// These take a path as GDAL knows it.
file_head hd_read_head(const char *shown);
bool hd_points_elsewhere(const char *shown); // It is a VRT, or describes a service.

// What GDAL last complained of, or `otherwise`.
const char *hd_gdal_complaint(const char *otherwise);

#endif

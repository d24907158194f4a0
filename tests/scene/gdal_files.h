// Small rasters and vector files, written through GDAL.
#ifndef HD_TESTS_GDAL_FILES_H
#define HD_TESTS_GDAL_FILES_H

#include "scratch.h"

#include <gdal.h>

// A raster of 3 x 2 samples, as GDAL writes it.
typedef struct sample_raster {
    const char *driver, *system, *unit;
    GDALDataType type;
    int bands;
    double values[18], place[6], no_data, scale, offset;
} sample_raster;

// Each of these returns the name of the file that it wrote.
const char *put_raster(const char *name, sample_raster raster);

#define RASTER(name, ...) put_raster(name, (sample_raster){__VA_ARGS__})
#define NORTH_UP .place = {100, 10, 0, 240, 0, -20}
#define COUNTING .values = {4, 5, 6, 1, 2, 3}

// The samples count from 1 at the south-west, in steps of `scale` from `offset`.
void expect_counting(const hd_scene *scene, double scale, double offset);

// Copies a vector file into another format, and into the coordinate system `system` unless that is
// null.
const char *put_converted(const char *name, const char *source, const char *driver,
                          const char *system);

// Copies a file through one of GDAL's virtual file systems, as into "/vsizip/a.zip/b.tif".
void put_packed(const char *packed, const char *source);

#endif

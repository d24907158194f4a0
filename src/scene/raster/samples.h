// What a raster's samples mean, where GDAL gives their bits and leaves the rest to its caller.
#ifndef HD_SCENE_SAMPLES_H
#define HD_SCENE_SAMPLES_H

#include <gdal.h>
#include <stdbool.h>

typedef struct sample_form {
    bool signed_bytes;      // GDAL gives the values from -128 to -1 as 128 to 255.
    bool clamped;           // GDAL may give FLT_MIN for any value below that, as 3.6 does in HF2.
    double least, greatest; // The values that --height-range gives heights to.
    double metres;          // In each unit, by a field of the header that GDAL drops. Else zero.
} sample_form;

// Of the dataset's first band.
sample_form hd_sample_form(GDALDatasetH dataset);

#endif

// Reads the values of a raster's first band, or of its colours, and decides what heights they mean.
#ifndef HD_SCENE_BAND_H
#define HD_SCENE_BAND_H

#include "scene/raster/options.h"
#include "scene/raster/samples.h"

#include <gdal.h>
#include <ogr_srs_api.h>

typedef struct height_band {
    loader *load;
    GDALDatasetH dataset;
    bool placed;                 // The file says where it lies.
    bool from_exr;               // The dataset is a decoded OpenEXR picture.
    OGRSpatialReferenceH system; // The file's coordinate system, or null.
    // hd_open_height_band() fills the rest.
    GDALRasterBandH band;
    sample_form form;
    GDALColorTableH palette; // Null if the values are not places in one.
    bool coloured; // It has red, green and blue, or a palette. Unless they are packed, they are
                   // greys.
    bool packed;   // The three are the digits of one number, in base 256.
    height_decoder decoder;
    double *row; // A row of each colour and of the mask. The caller frees it.
} height_band;

// Fails where the file and the flags together do not say what the values mean.
hd_status hd_open_height_band(height_band *source);

// Reads one of the file's rows as metres, to every `step`th place from `heights`.
hd_status hd_read_height_row(height_band *source, int row, float *heights, ptrdiff_t step);

#endif

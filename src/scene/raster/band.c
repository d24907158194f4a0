#include "scene/raster/band.h"

#include "scene/dataset.h"
#include "scene/units.h"

#include <cpl_string.h>
#include <float.h>
#include <math.h>

// A way to pack a height into a colour. Red is the most significant byte, so real ground keeps it
// within a narrow range, which tells the packings from each other and from photographs.
typedef struct colour_packing {
    const char *name, *flag;
    height_encoding encoding;
    double least_red, greatest_red;
} colour_packing;

// From -10 to 23 km, and from -11 to 9 km.
static const colour_packing terrain_rgb = {"Terrain-RGB", "--terrain-rgb", {0.1, -10000}, 0, 4};
static const colour_packing terrarium = {"Terrarium", "--terrarium", {1.0 / 256, -32768}, 85, 163};

typedef struct colour_survey {
    double least_red, greatest_red; // Black is left out: it is how both packings mark no data.
    bool grey;
} colour_survey;

static size_t column_count(const height_band *source) {
    return (size_t)GDALGetRasterXSize(source->dataset);
}

// GDAL's mask misses a negative mark for no data, which no unsigned byte equals.
static void restore_signs(const height_band *source) {
    int marked;
    double mark = GDALGetRasterNoDataValue(source->band, &marked);
    for (double *value = source->row; value < source->row + column_count(source); value++) {
        if (*value > INT8_MAX) *value -= 256;
        if (marked && *value == mark) *value = NAN;
    }
}

// Puts colours in place of a row's places in the palette. One that is wholly clear is NaN.
static hd_status look_up_colours(const height_band *source) {
    size_t columns = column_count(source);
    double *red = source->row, *green = red + columns, *blue = green + columns;
    for (size_t i = 0; i < columns; i++) {
        if (isnan(red[i])) continue;
        GDALColorEntry colour;
        if (!GDALGetColorEntryAsRGB(source->palette, (int)red[i], &colour))
            return FAIL(source->load->error, HD_ERROR_FORMAT,
                        "%s: its palette has no red, green and blue for the value %g",
                        source->load->desc->terrain, red[i]);
        red[i] = colour.c4 == 0 ? (double)NAN : colour.c1, green[i] = colour.c2,
        blue[i] = colour.c3;
    }
    return HD_OK;
}

// Fills `source->row` with the row's values, or its reds, greens and blues. A masked one is NaN.
static hd_status read_row(const height_band *source, int row) {
    size_t columns = column_count(source);
    int flags = GDALGetMaskFlags(source->band);
    bool three = source->coloured && !source->palette;
    bool masked = !(flags & GMF_ALL_VALID) && !(three && flags == GMF_NODATA);
    GDALRasterBandH bands[] = {source->band, three ? GDALGetRasterBand(source->dataset, 2) : NULL,
                               three ? GDALGetRasterBand(source->dataset, 3) : NULL,
                               masked ? GDALGetMaskBand(source->band) : NULL};
    for (size_t i = 0; i < COUNT_OF(bands); i++)
        if (bands[i] &&
            GDALRasterIO(bands[i], GF_Read, 0, row, (int)columns, 1, source->row + i * columns,
                         (int)columns, 1, GDT_Float64, 0, 0) != CE_None)
            return FAIL(source->load->error, HD_ERROR_FORMAT,
                        "%s: truncated or damaged at row %d: %s", source->load->desc->terrain,
                        row + 1, hd_gdal_complaint("it cannot be read"));
    for (size_t i = 0; masked && i < columns; i++)
        if (source->row[3 * columns + i] == 0) source->row[i] = NAN;
    if (source->form.signed_bytes) restore_signs(source);
    return source->palette ? look_up_colours(source) : HD_OK;
}

hd_status hd_read_height_row(height_band *source, int row, float *heights, ptrdiff_t step) {
    TRY(read_row(source, row));
    size_t columns = column_count(source);
    const double *green = source->row + columns, *blue = green + columns;
    for (size_t i = 0; i < columns; i++) {
        double value = source->row[i];
        if (source->form.clamped && value == (double)FLT_MIN)
            return FAIL(source->load->error, HD_ERROR_UNSUPPORTED,
                        "%s: has heights of zero or less, which this release of GDAL cannot read "
                        "from HF2; export it as GeoTIFF",
                        source->load->desc->terrain);
        if (source->packed) value = value * 65536 + green[i] * 256 + blue[i];
        if (source->packed && value == 0) value = INFINITY;
        heights[(ptrdiff_t)i * step] = hd_raster_height(&source->decoder, value);
    }
    return HD_OK;
}

static hd_status survey_colours(const height_band *source, colour_survey *survey) {
    *survey = (colour_survey){INFINITY, -INFINITY, true};
    size_t columns = column_count(source);
    const double *red = source->row, *green = red + columns, *blue = green + columns;
    for (int row = 0; row < GDALGetRasterYSize(source->dataset); row++) {
        TRY(read_row(source, row));
        for (size_t i = 0; i < columns; i++) {
            if (isnan(red[i]) || red[i] + green[i] + blue[i] == 0) continue;
            survey->least_red = fmin(survey->least_red, red[i]);
            survey->greatest_red = fmax(survey->greatest_red, red[i]);
            survey->grey &= red[i] == green[i] && red[i] == blue[i];
        }
    }
    return HD_OK;
}

static bool fits(const colour_packing *packing, const colour_survey *survey) {
    return survey->least_red >= packing->least_red && survey->greatest_red <= packing->greatest_red;
}

// Gives the packing of a picture in colour, or null for greys. A message suggests only a flag that
// gives believable heights.
static hd_status choose_packing(const height_band *source, const colour_packing **packing) {
    const loader *load = source->load;
    const hd_raster_options *options = &load->desc->raster;
    const char *path = load->desc->terrain;
    bool bytes = source->coloured && GDALGetRasterDataType(source->band) == GDT_Byte;
    const colour_packing *asked = *packing = options->terrain_rgb ? &terrain_rgb
                                             : options->terrarium ? &terrarium
                                                                  : NULL;
    if (asked && !bytes)
        return FAIL(load->error, HD_ERROR_FORMAT, "%s: %s needs red, green and blue of 8 bits",
                    path, asked->flag);
    if (!source->coloured) return HD_OK;
    colour_survey survey;
    TRY(survey_colours(source, &survey));
    if (asked ? fits(asked, &survey) : survey.grey) return HD_OK;
    if (survey.grey)
        return FAIL(load->error, HD_ERROR_FORMAT,
                    "%s: is in greys, not %s; give --height-range LOW,HIGH in place of %s", path,
                    asked->name, asked->flag);
    const colour_packing *likely = !bytes                        ? NULL
                                   : fits(&terrain_rgb, &survey) ? &terrain_rgb
                                   : fits(&terrarium, &survey)   ? &terrarium
                                                                 : NULL;
    if (!likely)
        return FAIL(
            load->error, HD_ERROR_FORMAT,
            "%s: is a picture in colour%s, which is neither Terrain-RGB nor Terrarium; heights "
            "must be one of those, or greys",
            path, source->palette ? ", with a palette" : "");
    // A red of 1 or 2 is from 3 km under the sea to the highest peak, and nearly black to the eye.
    if (asked || hd_raster_heights_flagged(options) || survey.least_red < 1 ||
        survey.greatest_red > 2)
        return FAIL(load->error, HD_ERROR_FORMAT, "%s: its colours look like %s%s%s; give %s%s",
                    path, likely->name, asked ? ", not " : "", asked ? asked->name : "",
                    likely->flag,
                    asked                                ? " instead"
                    : hd_raster_heights_flagged(options) ? " and no height range"
                                                         : "");
    hd_loader_warn(load, "%s: its colours were read as Terrain-RGB", path);
    *packing = likely;
    return HD_OK;
}

static void take_stated_heights(height_band *source) {
    loader *load = source->load;
    const char *path = load->desc->terrain, *name = GDALGetRasterUnitType(source->band);
    height_unit unit = hd_height_unit(source->system);
    double stated = hd_metres_per_unit(hd_trim(hd_string_view(name)));
    double scale = GDALGetRasterScale(source->band, NULL);
    if (source->form.metres != 0 && stated == 0) {
        unit.metres = 1;
        scale *= source->form.metres;
    } else if (stated > 0) {
        unit.metres = stated;
    } else if (*name && !(source->system && OSRIsVertical(source->system))) {
        unit.metres = 1;
        hd_loader_warn(load,
                       "%s: the unit of height \"%s\" is not known, and was taken as metres; "
                       "--height-scale overrides that",
                       path, name);
    } else {
        name = unit.name;
        hd_warn_of_height_unit(load, path, &unit, "give --height-scale 1");
    }
    // netCDF marks depths with an attribute.
    const char *positive = GDALGetMetadataItem(source->band, "positive", NULL);
    bool down = unit.down || (positive && EQUAL(positive, "down"));
    double offset = GDALGetRasterOffset(source->band, NULL);
    double metres = down ? -unit.metres : unit.metres;
    source->decoder.encoding = (height_encoding){scale * metres, offset * metres};
    const char *note = hd_store_format(load->store, "%s%s", unit.metres == 1 ? "metre" : name,
                                       down ? ", as depth" : "");
    load->scene->notes.height_unit =
        !note || (scale == 1 && offset == 0)
            ? note
            : hd_store_format(load->store, "%s, with scale %g and offset %g", note, scale, offset);
}

// Terrain tools save floats either as metres, or as fractions of a range that they do not record.
static bool holds_fractions(const height_band *source) {
    double range[2] = {0, 0};
    if (source->placed || !GDALDataTypeIsFloating(GDALGetRasterDataType(source->band)))
        return false;
    GDALComputeRasterMinMax(source->band, false, range);
    return range[0] >= 0 && range[1] > 0 && range[1] <= 1;
}

// Pictures hold shades, which only the user can turn into heights.
static bool holds_shades(const height_band *source) {
    if (GDALGetRasterScale(source->band, NULL) != 1 || GDALGetRasterOffset(source->band, NULL) != 0)
        return false;
    if (source->from_exr) return holds_fractions(source);
    static const char *const pictures[] = {"PNG", "BMP", "PNM", "JPEG", NULL};
    const char *driver = GDALGetDriverShortName(GDALGetDatasetDriver(source->dataset));
    return source->coloured || CSLFindString((CSLConstList)pictures, driver) >= 0 ||
           (!source->placed && !source->form.signed_bytes &&
            !GDALDataTypeIsSigned(GDALGetRasterDataType(source->band)));
}

static hd_status take_flagged_heights(height_band *source) {
    height_decoder *decoder = &source->decoder;
    decoder->every_value_counts = source->load->desc->raster.height_scale == 0 &&
                                  !GDALDataTypeIsFloating(GDALGetRasterDataType(source->band));
    return hd_raster_flagged_heights(source->load, source->form.least, source->form.greatest,
                                     &decoder->encoding);
}

static hd_status choose_bands(height_band *source) {
    const loader *load = source->load;
    const hd_raster_options *options = &load->desc->raster;
    source->band = GDALGetRasterBand(source->dataset, 1);
    source->form = hd_sample_form(source->dataset);
    GDALDataType type = GDALGetRasterDataType(source->band);
    GDALColorInterp kind = GDALGetRasterColorInterpretation(source->band);
    source->palette = kind == GCI_PaletteIndex ? GDALGetRasterColorTable(source->band) : NULL;
    if (GDALDataTypeIsComplex(type) ||
        (kind == GCI_PaletteIndex && (!source->palette || type != GDT_Byte)))
        return FAIL(load->error, HD_ERROR_FORMAT, "%s: holds %s, not heights; save it as greys",
                    load->desc->terrain,
                    GDALDataTypeIsComplex(type) ? "complex numbers" : "a palette of many colours");
    if (source->palette) source->form = (sample_form){.greatest = UINT8_MAX};
    int count = GDALGetRasterCount(source->dataset);
    source->coloured =
        source->palette ||
        (count >= 3 && (kind == GCI_RedBand || options->terrain_rgb || options->terrarium));
    if (count > 1 && !source->coloured &&
        GDALGetRasterColorInterpretation(GDALGetRasterBand(source->dataset, 2)) != GCI_AlphaBand)
        hd_loader_warn(load, "%s: has %d bands, and the first was taken as the heights",
                       load->desc->terrain, count);
    return HD_OK;
}

hd_status hd_open_height_band(height_band *source) {
    loader *load = source->load;
    const hd_raster_options *options = &load->desc->raster;
    TRY(choose_bands(source));
    source->row = calloc(4 * column_count(source), sizeof *source->row);
    if (!source->row) return OUT_OF_MEMORY(load->error);

    const colour_packing *packing;
    TRY(choose_packing(source, &packing));
    TRY(hd_raster_require_flags(load, !source->placed, !packing && holds_shades(source)));
    if (packing) {
        source->packed = true;
        source->decoder.encoding = packing->encoding;
        load->scene->notes.height_unit = packing->name;
        return HD_OK;
    }
    if (hd_raster_heights_flagged(options)) return take_flagged_heights(source);
    if (holds_fractions(source))
        hd_loader_warn(load,
                       "%s: its values are all from 0 to 1, and were taken as metres; if they are "
                       "fractions, give --height-range LOW,HIGH",
                       load->desc->terrain);
    take_stated_heights(source);
    return HD_OK;
}

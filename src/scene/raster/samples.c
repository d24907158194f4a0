#include "scene/raster/samples.h"

#include "scene/dataset.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <ctype.h>
#include <math.h>

#define BT_VERTICAL_SCALE 62 // The offset of a little-endian float. Zero there means 1.

// A PGM or PPM file starts with its kind, its width, its height and the value of white. Comments
// may lie between them. Zero if there is no such value.
static double netpbm_white(const char *path) {
    file_head head = hd_read_head(path);
    char *at = head.text + 2;
    double number = 0;
    for (int i = 0; i < 3; i++) {
        while (*at == '#' || isspace((unsigned char)*at))
            at += *at == '#' ? strcspn(at, "\r\n") : 1;
        number = (double)strtol(at, &at, 10);
    }
    return number;
}

// What follows `key` and any "=" or ":" on a line of a header. Empty if no line starts so.
static const char *header_value(const file_head *head, const char *key) {
    for (const char *line = head->text; *line; line += strcspn(line, "\r\n")) {
        line += strspn(line, " \t\r\n");
        if (STARTS_WITH_CI(line, key))
            return line + strlen(key) + strspn(line + strlen(key), " \t=:");
    }
    return "";
}

// SAGA's BYTE is signed, and its BYTE_UNSIGNED is not.
static bool saga_has_signed_bytes(const char *path) {
    file_head head = hd_read_head(CPLResetExtension(path, "sgrd"));
    const char *format = header_value(&head, "DATAFORMAT");
    return STARTS_WITH_CI(format, "BYTE") && format[4] != '_';
}

static double stated_metres(GDALDatasetH dataset) {
    const char *path = GDALGetDescription(dataset);
    if (hd_has_driver(dataset, "BT")) {
        float scale;
        file_head head = hd_read_head(path);
        memcpy(&scale, head.text + BT_VERTICAL_SCALE, sizeof scale);
        CPL_LSBPTR32(&scale);
        return scale;
    }
    if (!hd_has_driver(dataset, "GRASSASCIIGrid")) return 0;
    file_head head = hd_read_head(path);
    return strtod(header_value(&head, "multiplier"), NULL);
}

sample_form hd_sample_form(GDALDatasetH dataset) {
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    GDALDataType type = GDALGetRasterDataType(band);
    const char *path = GDALGetDescription(dataset);
    sample_form form = {
        .clamped = hd_has_driver(dataset, "HF2"), .greatest = 1, .metres = stated_metres(dataset)};
    if (GDALDataTypeIsFloating(type)) return form;

    // Before release 3.7, GDAL has no type for signed bytes.
    const char *kind = GDALGetMetadataItem(band, "PIXELTYPE", "IMAGE_STRUCTURE");
    form.signed_bytes =
        type == GDT_Byte && ((kind && EQUAL(kind, "SIGNEDBYTE")) ||
                             (hd_has_driver(dataset, "SAGA") && saga_has_signed_bytes(path)));
    const char *bits = GDALGetMetadataItem(band, "NBITS", "IMAGE_STRUCTURE");
    double values = exp2(bits ? strtod(bits, NULL) : GDALGetDataTypeSizeBits(type));
    double white = hd_has_driver(dataset, "PNM") ? netpbm_white(path) : 0;
    form.least = form.signed_bytes || GDALDataTypeIsSigned(type) ? -values / 2 : 0;
    form.greatest = white > 0 ? white : form.least + values - 1;
    return form;
}

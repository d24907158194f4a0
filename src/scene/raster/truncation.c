// Most of GDAL's drivers fail where a file ends early. Those of ENVI, GeoPackage and classic netCDF
// give zeros instead, so the size that their headers promise is worked out here.
#include "scene/raster/formats.h"

#include <cpl_string.h>
#include <math.h>

// The header of a classic netCDF file, as "The NetCDF Classic Format Specification" gives it.
typedef struct cdf_header {
    VSILFILE *file;
    size_t count_bytes, offset_bytes;
    bool ended; // Every number past the end of the file reads as zero.
    double_list dimensions;
} cdf_header;

static uint64_t take(cdf_header *header, size_t size) {
    uint8_t bytes[8] = {0};
    header->ended |= VSIFReadL(bytes, 1, size, header->file) != size;
    uint64_t number = 0;
    for (size_t i = 0; i < size && !header->ended; i++) number = number << 8 | bytes[i];
    return number;
}

static uint64_t take_count(cdf_header *header) {
    return take(header, header->count_bytes);
}

// A list starts with a tag, and then its length.
static uint64_t take_list(cdf_header *header) {
    take(header, 4);
    return take_count(header);
}

static uint64_t take_type_size(cdf_header *header) {
    static const uint8_t sizes[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    uint64_t type = take(header, 4);
    return type < sizeof sizes ? sizes[type] : 0;
}

// Skips a count, and that many items, which are padded to four bytes.
static void skip_array(cdf_header *header, uint64_t item_size) {
    uint64_t size = (take_count(header) * item_size + 3) / 4 * 4;
    VSIFSeekL(header->file, VSIFTellL(header->file) + size, SEEK_SET);
}

static void skip_attributes(cdf_header *header) {
    for (uint64_t left = take_list(header); left > 0 && !header->ended; left--) {
        skip_array(header, 1);
        skip_array(header, take_type_size(header));
    }
}

// Where the last variable ends, less any padding between records.
static double end_of_variables(cdf_header *header) {
    uint64_t records = take_count(header);
    for (uint64_t left = take_list(header); left > 0 && !header->ended; left--) {
        skip_array(header, 1);
        uint64_t length = take_count(header);
        if (!LIST_PUSH(header->dimensions, (double)length)) return INFINITY;
    }
    skip_attributes(header);
    double end = 0, record_end = 0, record_size = 0;
    for (uint64_t left = take_list(header); left > 0 && !header->ended; left--) {
        skip_array(header, 1);
        double size = 1;
        bool in_records = false;
        for (uint64_t rank = take_count(header); rank > 0 && !header->ended; rank--) {
            uint64_t id = take_count(header);
            double length = id < header->dimensions.count ? header->dimensions.items[id] : 1;
            in_records |= length == 0; // That is the unlimited dimension.
            size *= fmax(length, 1);
        }
        skip_attributes(header);
        size *= (double)take_type_size(header);
        take_count(header);
        double last = (double)take(header, header->offset_bytes) + size;
        if (in_records)
            record_end = fmax(record_end, last), record_size += size;
        else
            end = fmax(end, last);
    }
    // A file that is being streamed has all bits set in place of its count of records.
    if (records == 0 || (uint32_t)records == UINT32_MAX) return end;
    return fmax(end, record_end + (double)(records - 1) * record_size);
}

// netCDF-4 is HDF5, whose library checks the size itself.
static double netcdf_size(const char *path) {
    file_head head = hd_read_head(path);
    char version = head.text[3];
    cdf_header header = {.file = strncmp(head.text, "CDF", 3) == 0 ? VSIFOpenL(path, "rb") : NULL,
                         .count_bytes = version == 5 ? 8 : 4,
                         .offset_bytes = version == 1 ? 4 : 8};
    if (!header.file) return 0;
    take(&header, 4);
    double size = end_of_variables(&header);
    free(header.dimensions.items);
    VSIFCloseL(header.file);
    return header.ended ? INFINITY : size;
}

// SQLite's header has the size of a page, where 1 stands for 65,536, and the number of pages.
static double geopackage_size(const char *path) {
    file_head head = hd_read_head(path);
    const uint8_t *bytes = (const uint8_t *)head.text;
    double page = bytes[16] * 256 + bytes[17], pages = 0;
    for (int i = 28; i < 32; i++) pages = 256 * pages + bytes[i];
    return pages * (page == 1 ? 65536 : page);
}

static double envi_number(GDALDatasetH dataset, const char *name) {
    const char *text = GDALGetMetadataItem(dataset, name, "ENVI");
    return text ? strtod(text, NULL) : 0;
}

static double envi_size(GDALDatasetH dataset) {
    int sample = GDALGetDataTypeSizeBytes(GDALGetRasterDataType(GDALGetRasterBand(dataset, 1)));
    return envi_number(dataset, "header_offset") + (double)sample * GDALGetRasterCount(dataset) *
                                                       GDALGetRasterXSize(dataset) *
                                                       GDALGetRasterYSize(dataset);
}

// Whether a file has `size` bytes. Reading tells that of a gzipped one too.
static bool reaches(const char *prefix, const char *path, double size) {
    if (size == 0) return true;
    VSILFILE *file = size < 0x1p62 ? VSIFOpenL(CPLSPrintf("%s%s", prefix, path), "rb") : NULL;
    if (!file) return false;
    char last;
    bool reached = VSIFSeekL(file, (vsi_l_offset)fmax(size - 1, 0), SEEK_SET) == 0 &&
                   VSIFReadL(&last, 1, 1, file) == 1;
    VSIFCloseL(file);
    return reached;
}

hd_status hd_check_whole(const loader *load, GDALDatasetH dataset) {
    const char *path = GDALGetDescription(dataset);
    bool envi = hd_has_driver(dataset, "ENVI");
    double size = envi                               ? envi_size(dataset)
                  : hd_has_driver(dataset, "netCDF") ? netcdf_size(path)
                  : hd_has_driver(dataset, "GPKG")   ? geopackage_size(path)
                                                     : 0;
    bool packed = envi && envi_number(dataset, "file_compression") != 0;
    if (reaches(packed ? "/vsigzip/" : "", path, size)) return HD_OK;
    return FAIL(load->error, HD_ERROR_FORMAT,
                "%s: the file is truncated: its header promises %.0f bytes", load->desc->terrain,
                size);
}

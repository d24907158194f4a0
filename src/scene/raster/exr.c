// Decodes OpenEXR, in which terrain tools save heightmaps as floats. GDAL is seldom built with it.
// The C library reads the header, so that its size is checked before anything is allocated.
#include "scene/raster/exr_pixels.h"
#include "scene/raster/formats.h"
#include "scene/raster/options.h"

#include <math.h>
#include <openexr.h>
#include <string.h>

// The channels that are kept.
enum {
    HEIGHT,
    GREEN,
    ALPHA,
    PLANE_COUNT
};

typedef struct exr_reader {
    const loader *load;
    const char_list *bytes;
    exr_context_t context;
    int32_t columns, rows;
    exr_plane planes[PLANE_COUNT];
} exr_reader;

static int64_t read_bytes(exr_const_context_t context, void *data, void *to, uint64_t size,
                          uint64_t offset, exr_stream_error_func_ptr_t report) {
    (void)context, (void)report;
    const char_list *bytes = ((const exr_reader *)data)->bytes;
    if (offset >= bytes->count) return 0;
    if (size > bytes->count - offset) size = bytes->count - offset;
    memcpy(to, bytes->items + offset, (size_t)size);
    return (int64_t)size;
}

static int64_t count_bytes(exr_const_context_t context, void *data) {
    (void)context;
    return (int64_t)((const exr_reader *)data)->bytes->count;
}

// The library would print its complaints. Its results say enough, and it may hold a lock here.
static void keep_quiet(exr_const_context_t context, exr_result_t result, const char *message) {
    (void)context, (void)result, (void)message;
}

static hd_status check(const exr_reader *reader, exr_result_t result) {
    if (result == EXR_ERR_SUCCESS) return HD_OK;
    return FAIL(reader->load->error, HD_ERROR_FORMAT, "%s: cannot be read as OpenEXR: %s",
                reader->load->desc->terrain, exr_get_default_error_message(result));
}

static hd_status refuse(const exr_reader *reader, const char *what) {
    return FAIL(
        reader->load->error, HD_ERROR_UNSUPPORTED,
        "%s: OpenEXR with %s is not read; save it as one grey channel, with ZIP compression",
        reader->load->desc->terrain, what);
}

static int find_channel(const exr_attr_chlist_t *list, const char *name) {
    for (int i = 0; i < list->num_channels; i++)
        if (strcmp(list->entries[i].name.str, name) == 0) return i;
    return -1;
}

static hd_status choose_channels(exr_reader *reader) {
    const exr_attr_chlist_t *list;
    TRY(check(reader, exr_get_channels(reader->context, 0, &list)));
    int channels[PLANE_COUNT]; // Each plane's place among the file's channels, or -1.
    channels[HEIGHT] = list->num_channels == 1 ? 0 : find_channel(list, "Y");
    channels[GREEN] = channels[HEIGHT] < 0 ? find_channel(list, "G") : -1;
    channels[ALPHA] = list->num_channels == 1 ? -1 : find_channel(list, "A");
    if (channels[HEIGHT] < 0) channels[HEIGHT] = find_channel(list, "R");
    if (channels[HEIGHT] < 0) return refuse(reader, "several channels and no Y or R");
    for (int i = 0; i < list->num_channels; i++)
        if (list->entries[i].x_sampling != 1 || list->entries[i].y_sampling != 1)
            return refuse(reader, "subsampled channels");
    for (int i = 0; i < PLANE_COUNT; i++) {
        if (channels[i] < 0) continue;
        reader->planes[i] =
            (exr_plane){list->entries[channels[i]].name.str,
                        calloc((size_t)reader->columns * (size_t)reader->rows, sizeof(float))};
        if (!reader->planes[i].values) return OUT_OF_MEMORY(reader->load->error);
    }
    return HD_OK;
}

static hd_status decode_pixels(const exr_reader *reader) {
    static const char *const lossy[] = {[EXR_COMPRESSION_PXR24] = "PXR24",
                                        [EXR_COMPRESSION_B44] = "B44",
                                        [EXR_COMPRESSION_B44A] = "B44A",
                                        [EXR_COMPRESSION_DWAA] = "DWAA",
                                        [EXR_COMPRESSION_DWAB] = "DWAB"};
    const char *path = reader->load->desc->terrain;
    char cause[256];
    if (!hd_exr_read_planes(reader->bytes->items, reader->bytes->count, reader->planes, PLANE_COUNT,
                            cause, sizeof cause))
        return FAIL(reader->load->error, HD_ERROR_FORMAT, "%s: cannot be read as OpenEXR: %s", path,
                    cause);
    exr_compression_t codec;
    TRY(check(reader, exr_get_compression(reader->context, 0, &codec)));
    if ((size_t)codec < COUNT_OF(lossy) && lossy[codec])
        hd_loader_warn(reader->load,
                       "%s: %s compression is lossy, so these may not be the heights that were "
                       "saved; ZIP keeps them",
                       path, lossy[codec]);
    return HD_OK;
}

static hd_status decode_planes(exr_reader *reader) {
    exr_context_initializer_t source = EXR_DEFAULT_CONTEXT_INITIALIZER;
    source.user_data = reader;
    source.read_fn = read_bytes;
    source.size_fn = count_bytes;
    source.error_handler_fn = keep_quiet;
    TRY(check(reader, exr_start_read(&reader->context, "terrain", &source)));
    exr_storage_t storage;
    TRY(check(reader, exr_get_storage(reader->context, 0, &storage)));
    if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED)
        return refuse(reader, "deep pixels");
    exr_attr_box2i_t window;
    TRY(check(reader, exr_get_data_window(reader->context, 0, &window)));
    double columns = (double)window.max.x - window.min.x + 1;
    double rows = (double)window.max.y - window.min.y + 1;
    TRY(hd_raster_check_size(reader->load, columns, rows));
    reader->columns = (int32_t)columns, reader->rows = (int32_t)rows;
    TRY(choose_channels(reader));
    return decode_pixels(reader);
}

static hd_status make_dataset(const exr_reader *reader, gdal_file *file) {
    float *planes[PLANE_COUNT];
    for (int i = 0; i < PLANE_COUNT; i++) planes[i] = reader->planes[i].values;
    bool coloured = false;
    for (size_t i = 0; i < (size_t)reader->columns * (size_t)reader->rows; i++) {
        if (planes[ALPHA] && planes[ALPHA][i] == 0) planes[HEIGHT][i] = NAN;
        coloured |= planes[GREEN] && fabsf(planes[GREEN][i] - planes[HEIGHT][i]) > 0;
    }
    if (coloured)
        hd_loader_warn(reader->load, "%s: is in colour, and its red was taken as the height",
                       reader->load->desc->terrain);
    GDALAllRegister();
    file->dataset = GDALCreate(GDALGetDriverByName("MEM"), "", reader->columns, reader->rows, 1,
                               GDT_Float32, NULL);
    bool made =
        file->dataset && GDALRasterIO(GDALGetRasterBand(file->dataset, 1), GF_Write, 0, 0,
                                      reader->columns, reader->rows, planes[HEIGHT],
                                      reader->columns, reader->rows, GDT_Float32, 0, 0) == CE_None;
    return made ? HD_OK : OUT_OF_MEMORY(reader->load->error);
}

hd_status hd_decode_exr(const loader *load, gdal_file *file) {
    exr_reader reader = {.load = load, .bytes = &file->bytes};
    hd_status status = decode_planes(&reader);
    if (reader.context) exr_finish(&reader.context);
    if (status == HD_OK) status = make_dataset(&reader, file);
    for (int i = 0; i < PLANE_COUNT; i++) free(reader.planes[i].values);
    return status;
}

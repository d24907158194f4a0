// Terrain that comes packed: in archives, in colours, and in OpenEXR.
#include "gdal_files.h"

#include <ImfCRgbaFile.h>
#include <math.h>
#include <ogr_srs_api.h>
#include <openexr.h>

SCRATCH_SUITE(raster_formats);

#define COUNTING_GRID "ncols 3\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 0.5\n4 5 6\n1 2 3\n"
#define IN_METRES .raster = {.cell = {1, 1}, .height_scale = 1}

Test(raster_formats, gzipped_and_zipped_files_read_as_their_contents_do) {
    put_packed("/vsigzip/a.tif.gz", RASTER("a.tif", .type = GDT_Int16, NORTH_UP, COUNTING));
    put_packed("/vsigzip/b.asc.GZ", put("b.asc", COUNTING_GRID));
    put_packed("/vsizip/a.zip/dem/a.tif", "a.tif");
    put_packed("/vsizip/a.zip/__MACOSX/._a.tif", put("readme.txt", "Heights."));
    put_packed("/vsizip/a.zip/readme.txt", "readme.txt");
    put_packed("/vsizip/a.zip/preview.png", "readme.txt");
    put_packed("/vsizip/b.zip/b.asc", "b.asc");
    put_packed("/vsizip/b.zip/b.prj", put("b.prj", SRS_WKT_WGS84_LAT_LONG));
    static const char *const files[] = {"a.tif.gz", "a.zip", "b.asc.GZ", "b.zip"};
    for (size_t i = 0; i < COUNT(files); i++) {
        const hd_scene *scene = LOAD(.terrain = files[i]);
        expect_counting(scene, 1, 0);
        EXPECT_NEAR(scene->terrain.cell[0], i < 2 ? 10 : 55659, 1);
        cr_expect_eq(hd_scene_identify(files[i]), HD_INPUT_TERRAIN);
    }
    put_packed("/vsigzip/c.r16.gz", put_bytes("c.r16", "\3\0\4\0\1\0\2\0", 8));
    put_packed("/vsizip/c.zip/c.r16", "c.r16");
    EXPECT_NEAR(LOAD(.terrain = "c.r16.gz", IN_METRES)->terrain.heights[3], 4, 0);
    EXPECT_NEAR(LOAD(.terrain = "c.zip", IN_METRES)->terrain.heights[3], 4, 0);

    put_packed("/vsizip/two.zip/a.tif", "a.tif");
    put_packed("/vsizip/two.zip/b.asc", "b.asc");
    EXPECT_SAYS(REFUSAL(.terrain = "two.zip"), "several rasters");
    put_packed("/vsizip/none.zip/a.doc", "b.asc");
    EXPECT_SAYS(REFUSAL(.terrain = "none.zip"), "no raster");
    EXPECT_SAYS(REFUSAL(.terrain = put_bytes("cut.tif.gz", "\x1F\x8B\x08\0\0\0\0\0\0\3\x4B", 11)),
                "truncated");
}

Test(raster_formats, a_raster_that_packs_very_well_is_read) {
    GDALAllRegister();
    GDALDatasetH sea =
        GDALCreate(GDALGetDriverByName("GTiff"), "sea.tif", 2100, 2100, 1, GDT_Int16,
                   (char *[]){"SPARSE_OK=YES", "COMPRESS=DEFLATE", "TILED=YES", NULL});
    GDALSetGeoTransform(sea, (double[]){0, 30, 0, 0, 0, -30});
    cr_assert_eq(GDALRasterIO(GDALGetRasterBand(sea, 1), GF_Write, 7, 2099, 1, 1, (double[]){80}, 1,
                              1, GDT_Float64, 0, 0),
                 CE_None);
    GDALClose(sea);
    EXPECT_NEAR(LOAD(.terrain = "sea.tif")->terrain.heights[7], 80, 0);
}

#define COLOURS(...) .driver = "PNG", .type = GDT_Byte, .bands = 3, .values = {__VA_ARGS__}

Test(raster_formats, a_message_suggests_only_the_packing_that_fits_the_colours) {
    // In Terrarium, 129, 244 and 128 spell 500.5 m.
    RASTER("a.png", COLOURS(129, 129, 129, 129, 129, 129, 248, 249, 250, 245, 246, 247, 128, 128,
                            128, 128, 128, 128));
    expect_counting(LOAD(.terrain = "a.png", .raster = {.cell = {1, 1}, .terrarium = true}), 1,
                    500.5);
    EXPECT_SAYS(REFUSAL(.terrain = "a.png"), "give --terrarium");
    EXPECT_SAYS(REFUSAL(.terrain = "a.png", .raster = {.cell = {1, 1}, .terrain_rgb = true}),
                "give --terrarium");
    EXPECT_SAYS(REFUSAL(.terrain = "a.png", IN_METRES), "give --terrarium");

    // Black is no data.
    RASTER("b.png",
           COLOURS(0, 1, 1, 1, 1, 1, 0, 134, 134, 134, 134, 134, 0, 165, 166, 161, 162, 163));
    cr_expect(isnan(LOAD(.terrain = "b.png", .raster.cell = {1, 1})->terrain.heights[3]));
    EXPECT_SAYS(warnings(), "read as Terrain-RGB");
    EXPECT_SAYS(REFUSAL(.terrain = "b.png", .raster = {.cell = {1, 1}, .terrarium = true}),
                "give --terrain-rgb");

    RASTER("photo.png", COLOURS(10, 250, 90, 30, 7, 200, 1, 2, 3, 4, 5, 6, 9, 9, 9, 9, 9, 9));
    cr_expect_null(strstr(REFUSAL(.terrain = "photo.png", IN_METRES), "--"));
    cr_expect_null(strstr(REFUSAL(.terrain = "photo.png", .raster.terrain_rgb = true), "--"));
}

Test(raster_formats, one_that_is_not_read_is_named) {
    static const char *const cases[][2] = {{"t.jp2", "JPEG-2000"},       {"t.webp", "WEBP"},
                                           {"t.laz", "LAZ point cloud"}, {"t.7z", "7-Zip"},
                                           {"t.tif", "GeoTIFF"},         {"t.exr", "OpenEXR"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *message = REFUSAL(.terrain = put(cases[i][0], "some bytes"));
        EXPECT_SAYS(message, cases[i][1]);
        cr_expect_null(strstr(message, "--raw-size"));
    }
    EXPECT_SAYS(REFUSAL(.terrain = put("t.bin", "some bytes")), "--raw-size");
}

enum {
    COLUMNS = 21,
    ROWS = 37
};

typedef struct exr_form {
    const char *channels; // One letter each, in order. Alpha is 0 in the first pixel.
    exr_pixel_type_t type;
    exr_compression_t compression;
    int32_t tile; // Zero for scan lines.
} exr_form;

static float fraction_at(int column, int row) {
    return (float)(column + COLUMNS * row) / 1024;
}

static void write_chunk(exr_context_t file, const exr_chunk_info_t *chunk, int x, int y) {
    static float heights[ROWS][COLUMNS], alphas[ROWS][COLUMNS];
    for (int i = 0; i < ROWS * COLUMNS; i++) {
        heights[i / COLUMNS][i % COLUMNS] = fraction_at(i % COLUMNS, i / COLUMNS);
        alphas[i / COLUMNS][i % COLUMNS] = i > 0;
    }
    exr_encode_pipeline_t encoder = EXR_ENCODE_PIPELINE_INITIALIZER;
    cr_assert_eq(exr_encoding_initialize(file, 0, chunk, &encoder), 0);
    for (int i = 0; i < encoder.channel_count; i++) {
        exr_coding_channel_info_t *channel = &encoder.channels[i];
        channel->encode_from_ptr =
            (const uint8_t *)(*channel->channel_name == 'A' ? &alphas[y][x] : &heights[y][x]);
        channel->user_data_type = EXR_PIXEL_FLOAT;
        channel->user_bytes_per_element = 4;
        channel->user_pixel_stride = 4;
        channel->user_line_stride = 4 * COLUMNS;
    }
    cr_assert_eq(exr_encoding_choose_default_routines(file, 0, &encoder), 0);
    cr_assert_eq(exr_encoding_run(file, 0, &encoder), 0);
    exr_encoding_destroy(file, &encoder);
}

static const char *put_exr(exr_form form) {
    exr_context_t file;
    int part;
    cr_assert_eq(exr_start_write(&file, "t.exr", EXR_WRITE_FILE_DIRECTLY, NULL), 0);
    exr_add_part(file, "terrain", form.tile ? EXR_STORAGE_TILED : EXR_STORAGE_SCANLINE, &part);
    exr_initialize_required_attr_simple(file, 0, COLUMNS, ROWS, form.compression);
    for (const char *name = form.channels; *name; name++)
        exr_add_channel(file, 0, (char[]){*name, 0}, form.type, EXR_PERCEPTUALLY_LINEAR, 1, 1);
    if (form.tile)
        exr_set_tile_descriptor(file, 0, (uint32_t)form.tile, (uint32_t)form.tile,
                                EXR_TILE_ONE_LEVEL, EXR_TILE_ROUND_DOWN);
    cr_assert_eq(exr_write_header(file), 0);
    int32_t height = form.tile, width = form.tile ? form.tile : COLUMNS;
    if (!form.tile) exr_get_scanlines_per_chunk(file, 0, &height);
    for (int y = 0; y < ROWS; y += height) {
        for (int x = 0; x < COLUMNS; x += width) {
            exr_chunk_info_t chunk;
            cr_assert_eq(
                form.tile ? exr_write_tile_chunk_info(file, 0, x / width, y / height, 0, 0, &chunk)
                          : exr_write_scanline_chunk_info(file, 0, y, &chunk),
                0);
            write_chunk(file, &chunk, x, y);
        }
    }
    cr_assert_eq(exr_finish(&file), 0);
    return "t.exr";
}

Test(raster_formats, openexr_is_read_in_each_layout) {
    static const exr_form forms[] = {{"Y", EXR_PIXEL_FLOAT, EXR_COMPRESSION_NONE, 0},
                                     {"Z", EXR_PIXEL_HALF, EXR_COMPRESSION_ZIP, 0},
                                     {"BGR", EXR_PIXEL_HALF, EXR_COMPRESSION_NONE, 0},
                                     {"ABGR", EXR_PIXEL_HALF, EXR_COMPRESSION_ZIP, 0},
                                     {"ABGR", EXR_PIXEL_FLOAT, EXR_COMPRESSION_ZIP, 16}};
    for (size_t i = 0; i < COUNT(forms); i++) {
        const hd_scene *scene = LOAD(.terrain = put_exr(forms[i]),
                                     .raster = {.cell = {1, 1}, .height_range = {5, 1029}});
        cr_assert(scene->terrain.columns == COLUMNS && scene->terrain.rows == ROWS);
        int wrong = 0;
        for (int k = 0; k < ROWS * COLUMNS; k++) {
            float height = scene->terrain.heights[(ROWS - 1 - k / COLUMNS) * COLUMNS + k % COLUMNS];
            wrong +=
                k == 0 && *forms[i].channels == 'A' ? !isnan(height) : height != (float)(5 + k);
        }
        cr_expect_eq(wrong, 0, "form %zu has %d wrong", i, wrong);
        cr_expect_str_empty(warnings());
    }
    EXPECT_SAYS(REFUSAL(.terrain = "t.exr", .raster.cell = {1, 1}), "give --height-range");
    EXPECT_SAYS(REFUSAL(.terrain = put_exr((exr_form){"UV", EXR_PIXEL_HALF, 0, 0})), "no Y or R");
}

// A slope from 100 m up. The C interface to the C++ library writes every codec.
static const char *put_exr_slope(int codec) {
    static ImfRgba pixels[ROWS][COLUMNS];
    for (int row = 0; row < ROWS; row++)
        for (int column = 0; column < COLUMNS; column++)
            ImfFloatToHalf((float)(100 + column + 2 * row), &pixels[row][column].r);
    ImfHeader *header = ImfNewHeader();
    ImfHeaderSetDataWindow(header, 0, 0, COLUMNS - 1, ROWS - 1);
    ImfHeaderSetCompression(header, codec);
    ImfOutputFile *file = ImfOpenOutputFile("t.exr", header, IMF_WRITE_R);
    cr_assert(file && ImfOutputSetFrameBuffer(file, *pixels, 1, COLUMNS) &&
              ImfOutputWritePixels(file, ROWS) && ImfCloseOutputFile(file));
    ImfDeleteHeader(header);
    return "t.exr";
}

Test(raster_formats, openexr_is_read_with_each_codec_and_refused_if_cut_short) {
    for (int codec = IMF_NO_COMPRESSION; codec <= IMF_DWAB_COMPRESSION; codec++) {
        const hd_scene *scene = LOAD(.terrain = put_exr_slope(codec), .raster.cell = {1, 1});
        double worst = 0;
        for (int k = 0; k < ROWS * COLUMNS; k++) {
            int expected = 100 + k % COLUMNS + (ROWS - 1 - k / COLUMNS) * 2;
            worst = fmax(worst, fabs((double)scene->terrain.heights[k] - expected));
        }
        bool lossy = codec >= IMF_PXR24_COMPRESSION;
        cr_expect_leq(worst, lossy ? 2 : 0, "codec %d is off by %g m", codec, worst);
        cr_expect_eq(strstr(warnings(), "lossy") != NULL, lossy);
        cut_short("t.exr", 0.95);
        EXPECT_SAYS(REFUSAL(.terrain = "t.exr", .raster.cell = {1, 1}), "truncated");
    }
}

// Files that point at a listener of the test's own, on loopback, which must hear nothing.
#include "scratch.h"

#include <arpa/inet.h>
#include <cpl_conv.h>
#include <gdal.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

SCRATCH_SUITE(offline);

static char url[64];
static atomic_int calls;

static void *hang_up_on_callers(void *listener) {
    for (int caller; (caller = accept(*(int *)listener, NULL, NULL)) >= 0; close(caller)) calls++;
    return NULL;
}

// Writes `text` with the listener's URL for each '@'.
static const char *put_pointing(const char *name, const char *text) {
    FILE *file = fopen(name, "w");
    cr_assert(file);
    for (; *text; text++) *text == '@' ? fputs(url, file) : fputc(*text, file);
    cr_assert_eq(fclose(file), 0);
    return name;
}

static void expect_silence(hd_scene_desc desc, const char *what) {
    hd_scene scene;
    hd_scene_load(&desc, &scene);
    hd_scene_free(&scene);
    cr_expect_eq(atomic_exchange(&calls, 0), 0, "%s reached the network", what);
}

#define VRT(source)                                                                                \
    "<VRTDataset rasterXSize='3' "                                                                 \
    "rasterYSize='3'><GeoTransform>0,1,0,0,0,-1</GeoTransform><Metadata>"                          \
    "<MDI key='INTERNAL_MASK_FLAGS_1'>2</MDI></Metadata><VRTRasterBand dataType='Byte' band='1'>"  \
    "<SimpleSource><SourceFilename>" source                                                        \
    "</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
#define WMS                                                                                        \
    "<GDAL_WMS><Service "                                                                          \
    "name='TMS'><ServerUrl>@/${z}/${x}/${y}.png</ServerUrl></Service><DataWindow>"                 \
    "<UpperLeftX>0</UpperLeftX><UpperLeftY>3</UpperLeftY><LowerRightX>3</"                         \
    "LowerRightX><LowerRightY>0"                                                                   \
    "</LowerRightY><TileLevel>0</TileLevel><SizeX>3</SizeX><SizeY>3</SizeY></DataWindow></"        \
    "GDAL_WMS>"

static void try_rasters(void) {
    EXPECT_SAYS(REFUSAL(.terrain = put_pointing("a.tif", VRT("/vsicurl/@/a.tif"))), "network");
    EXPECT_SAYS(REFUSAL(.terrain = put_pointing("wms.xml", WMS)), "network");
    static const char *const prefixes[] = {
        "", "/vsicurl/", "/vsicurl_streaming/", "/vsizip//vsicurl/", "WMS:", "WFS:"};
    for (size_t i = 0; i < COUNT(prefixes); i++) {
        char path[128];
        snprintf(path, sizeof path, "%s%s/a.zip", prefixes[i], url);
        expect_silence((hd_scene_desc){.terrain = path}, path);
        expect_silence((hd_scene_desc){.buildings = path}, path);
        expect_silence((hd_scene_desc){.crs = path}, path);
    }
    // GDAL opens a mask that lies beside a raster with any driver at all.
    static const char *const masks[] = {VRT("/vsicurl/@/m.tif"), VRT("@/m.tif"),
#ifdef __linux__
                                        VRT("/vsicurl_streaming/@/m.tif"), VRT("wms.xml")
#endif
    };
    for (size_t i = 0; i < COUNT(masks); i++) {
        put_pointing("g.asc.msk", masks[i]);
        put_pointing("g.tif.msk", masks[i]);
        expect_silence((hd_scene_desc){.terrain = "g.asc"}, masks[i]);
        expect_silence((hd_scene_desc){.terrain = "g.tif"}, masks[i]);
    }
}

static void try_vectors_and_models(void) {
    static const char *const vectors[][2] = {
        {"a.vrt",
         "<OGRVRTDataSource><OGRVRTLayer "
         "name='a'><SrcDataSource>@/a.json</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"},
        {"a.xml", "<OGRWFSDataSource><URL>@/wfs</URL></OGRWFSDataSource>"},
        {"a.json", "{\"type\":\"FeatureCollection\",\"crs\":{\"type\":\"link\",\"properties\":{"
                   "\"href\":\"@/crs\"}},\"features\":[]}"},
        {"a.gml",
         "<wfs:FeatureCollection xmlns:wfs='http://www.opengis.net/wfs' "
         "xmlns:gml='http://www.opengis.net/gml' "
         "xsi:schemaLocation='a "
         "@/wfs?SERVICE=WFS&amp;VERSION=1.0.0&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=a'>"
         "<gml:featureMember xlink:href='@/b.gml#c'/></wfs:FeatureCollection>"},
    };
    for (size_t i = 0; i < COUNT(vectors); i++)
        expect_silence((hd_scene_desc){.buildings = put_pointing(vectors[i][0], vectors[i][1])},
                       vectors[i][0]);
    put_pointing("m.gltf", GLTF_AROUND("\"uri\":\"@/m.bin\",", "0", "{\"mesh\":0}", ""));
    expect_silence((hd_scene_desc){.meshes = "m.gltf"}, "a buffer");
    put_pointing("m.obj", "mtllib @/m.mtl\n" BOX_OBJ(0, 0, 0, 1, 1, 1));
    expect_silence((hd_scene_desc){.meshes = "m.obj", .no_mesh_brushes = true}, "a material");
    // The best way into Britain's national grid uses a file of corrections that PROJ would fetch.
    cr_expect_eq(LOAD(.trees = put("t.csv", "lon,lat,z,dbh_cm\n-1,52,0,30\n"), .crs = "EPSG:27700")
                     ->tree_count,
                 1);
    cr_expect_eq(calls, 0);
}

Test(offline, no_file_or_path_reaches_the_network) {
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    cr_assert(listener >= 0 && bind(listener, (struct sockaddr *)&address, size) == 0 &&
              listen(listener, 16) == 0 &&
              getsockname(listener, (struct sockaddr *)&address, &size) == 0);
    snprintf(url, sizeof url, "http://127.0.0.1:%d", ntohs(address.sin_port));
    setenv("no_proxy", "*", 1);
    setenv("PROJ_NETWORK", "ON", 1);
    setenv("PROJ_NETWORK_ENDPOINT", url, 1);
    setenv("PROJ_USER_WRITABLE_DIRECTORY", ".", 1);
    pthread_t thread;
    cr_assert_eq(pthread_create(&thread, NULL, hang_up_on_callers, &listener), 0);

    GDALAllRegister();
    GDALDatasetH grid = GDALOpen(put("g.asc", SLOPE_GRID), GA_ReadOnly);
    GDALClose(GDALCreateCopy(GDALGetDriverByName("GTiff"), "g.tif", grid, 0, NULL, NULL, NULL));
    GDALClose(grid);
    try_rasters();
    try_vectors_and_models();

    // GDAL on its own does call, so the listener works and the caller's threads are as they were.
    CPLPushErrorHandler(CPLQuietErrorHandler);
    cr_expect_null(GDALOpenEx("a.xml", GDAL_OF_VECTOR, NULL, NULL, NULL));
    CPLPopErrorHandler();
    cr_expect_gt(calls, 0);
    shutdown(listener, SHUT_RDWR);
    pthread_join(thread, NULL);
    close(listener);
}

// What OpenStreetMap's and Overture's tags say of a building's bounds, and of what is solid in it.
#include "gdal_files.h"

#include <cpl_conv.h>
#include <math.h>

SCRATCH_SUITE(building_tags);

// The heights of a building's bounds and of its brushes. The last two are 0 if it has none.
typedef struct heights {
    double bottom, top, solid_bottom, solid_top;
} heights;

static void expect_heights(const hd_scene *scene, uint32_t building, heights expected,
                           const char *what) {
    cr_assert_lt(building, scene->building_count, "%s", what);
    const hd_model *model = &scene->models[building];
    heights found = {model->bounds.min[2], model->bounds.max[2], 0, 0};
    if (model->brush_count > 0) {
        found.solid_bottom = model->brushes[0].points[2];
        found.solid_top = model->brushes[0].points[3 * model->brushes[0].point_count - 1];
    }
    cr_expect(fabs(found.bottom - expected.bottom) + fabs(found.top - expected.top) +
                      fabs(found.solid_bottom - expected.solid_bottom) +
                      fabs(found.solid_top - expected.solid_top) <
                  1e-3,
              "%s: spans %g to %g, and is solid from %g to %g", what, found.bottom, found.top,
              found.solid_bottom, found.solid_top);
}

// Tags are written key=value, with spaces between them.
static const struct {
    const char *tags;
    heights expected;
} cases[] = {
    {"building=yes height=12", {0, 12, 0, 12}},
    {"building=yes height=30'6\"", {0, 9.2964, 0, 9.2964}},
    {"building=yes building:levels=4 building:material=brick", {0, 12, 0, 12}},
    {"building=yes height=12 layer=0 wall=brick", {0, 12, 0, 12}},
    // Open.
    {"building=roof height=5", {0, 5, 0, 0}},
    {"building=roof height=5 min_height=4", {4, 5, 0, 0}},
    {"building=carport building:levels=1", {0, 3, 0, 0}},
    {"building=greenhouse height=4", {0, 4, 0, 0}},
    {"building=yes wall=no height=5", {0, 5, 0, 0}},
    {"building=yes amenity=shelter height=3", {0, 3, 0, 0}},
    {"building:part=roof height=5", {0, 5, 0, 0}},
    {"building=yes class=roof height=5", {0, 5, 0, 0}},
    // Underground.
    {"building=yes location=underground height=8", {-8, 8, 0, 0}},
    {"building=parking parking=underground building:levels=2", {-6, 6, 0, 0}},
    {"building=yes is_underground=true height=8", {-8, 8, 0, 0}},
    {"building=yes is_underground=false height=8", {0, 8, 0, 8}},
    {"building=yes layer=-1 height=8", {-8, 8, 0, 0}},
    {"building=yes min_height=-6 height=8", {-6, 8, 0, 8}},
    // Raised.
    {"building:part=yes height=20 min_height=15", {15, 20, 15, 20}},
    {"building=yes num_floors=5 min_floor=3", {9, 15, 9, 15}},
    {"building=bridge height=12", {0, 12, 0, 0}},
    {"building=bridge layer=1 height=12 min_height=8", {8, 12, 8, 12}},
    {"building=yes layer=1 height=12", {0, 12, 0, 0}},
    {"building=yes height=12 min_height=some", {0, 12, 0, 0}},
    // Roofs.
    {"building=yes height=12 roof:height=4", {0, 12, 0, 8}},
    {"building=yes height=12 roof:levels=1", {0, 12, 0, 9}},
    {"building=yes building:levels=2 roof:height=4", {0, 10, 0, 6}},
    {"building=yes building:levels=2 roof:shape=gabled", {0, 12, 0, 6}},
    {"building=yes height=12 building:levels=2 roof:shape=hipped roof:levels=0", {0, 12, 0, 6}},
    {"building=yes height=12 roof:shape=flat", {0, 12, 0, 12}},
    {"building=yes height=12 roof:shape=dome", {0, 12, 0, 0}},
    {"building=yes height=12 roof:height=steep", {0, 12, 0, 0}},
    {"building:part=yes min_height=8 height=12 roof:height=4", {8, 12, 0, 0}},
    {"building=yes has_parts=true height=50", {0, 50, 0, 0}},
};

// Writes each tag with `format`, which takes its key and its value. `quote` stands for a quote.
static void write_tags(FILE *file, const char *tags, const char *format, const char *quote) {
    char key[32], value[32];
    for (int used; sscanf(tags, " %31[^=]=%31s%n", key, value, &used) == 2; tags += used) {
        char *mark = strchr(value, '"');
        if (mark) snprintf(mark, sizeof value - (size_t)(mark - value), "%s", quote);
        fprintf(file, format, key, value);
    }
}

// A closed way round a square of `size`, or an open one up its middle. Both are in steps of about
// 10 m. Ids are negative and fall, as in a file from an editor.
static void write_way(FILE *nodes, FILE *ways, double x, double y, double size, bool closed,
                      const char *tags) {
    static int id;
    int first = id - 1;
    for (int i = 0; i < (closed ? 4 : 2); i++)
        fprintf(nodes, "<node id='%d' lon='%.7f' lat='%.7f'/>\n", --id,
                9 + 1e-4 * (x + size * (closed ? i == 1 || i == 2 : 0.5)),
                45 + 1e-4 * (y + size * (closed ? i >= 2 : i)));
    fprintf(ways, "<way id='%d'>", -first);
    for (int i = 0; i < (closed ? 5 : 2); i++) fprintf(ways, "<nd ref='%d'/>", first - i % 4);
    write_tags(ways, tags, "<tag k=\"%s\" v=\"%s\"/>", "&quot;");
    fputs("</way>\n", ways);
}

static FILE *begin_osm(FILE **ways) {
    FILE *file = fopen("b.osm", "w");
    *ways = tmpfile();
    cr_assert(file && *ways);
    fputs("<?xml version='1.0'?>\n<osm version='0.6'>\n", file);
    return file;
}

static const char *end_osm(FILE *file, FILE *ways) {
    rewind(ways);
    for (int letter; (letter = fgetc(ways)) != EOF;) fputc(letter, file);
    fputs("</osm>\n", file);
    cr_assert(fclose(ways) == 0 && fclose(file) == 0);
    return "b.osm";
}

// The building that is `rank`th from the west. A file's layers may come in any order.
static uint32_t from_the_west(const hd_scene *scene, uint32_t rank) {
    for (uint32_t i = 0; i < scene->building_count; i++) {
        uint32_t westward = 0;
        for (uint32_t k = 0; k < scene->building_count; k++)
            westward +=
                hd_scene_object_bounds(scene, k).min[0] < hd_scene_object_bounds(scene, i).min[0];
        if (westward == rank) return i;
    }
    return UINT32_MAX;
}

static void expect_cases(const char *path) {
    const hd_scene *scene = LOAD(.buildings = path);
    cr_assert_eq(scene->building_count, COUNT(cases), "%s has %u", path, scene->building_count);
    for (uint32_t i = 0; i < COUNT(cases); i++) {
        char what[128];
        snprintf(what, sizeof what, "%s, %s", path, cases[i].tags);
        expect_heights(scene, from_the_west(scene, i), cases[i].expected, what);
    }
}

Test(building_tags, mean_the_same_in_geojson_and_in_a_shapefile) {
    FILE *file = fopen("b.json", "w");
    cr_assert(file);
    fputs("{\"type\":\"FeatureCollection\",\"features\":[", file);
    for (size_t i = 0; i < COUNT(cases); i++) {
        fprintf(file, "%s{\"type\":\"Feature\",\"properties\":{", i ? "," : "");
        write_tags(file, cases[i].tags, "\"%s\":\"%s\",", "\\\"");
        size_t x = 1000 + 20 * i;
        fprintf(file,
                "\"name\":\"x\"},\"geometry\":{\"type\":\"Polygon\",\"coordinates\":"
                "[[[%zu,0],[%zu,0],[%zu,9],[%zu,0]]]}}\n",
                x, x + 9, x, x);
    }
    fputs("]}", file);
    cr_assert_eq(fclose(file), 0);
    expect_cases("b.json");
    EXPECT_SAYS(warnings(), "are open roofs");
    EXPECT_SAYS(warnings(), "are underground");
    EXPECT_SAYS(warnings(), "shaped roof of unknown height");
    expect_cases(put_converted("b.gpkg", "b.json", "GPKG", NULL));
    expect_cases(put_converted("b.shp", "b.json", "ESRI Shapefile", NULL));
}

Test(building_tags, mean_the_same_in_openstreetmaps_own_files) {
    FILE *ways, *file = begin_osm(&ways);
    for (size_t i = 0; i < COUNT(cases); i++)
        write_way(file, ways, 2 * (double)i, 0, 1, true, cases[i].tags);
    write_way(file, ways, -5, -5, 200, true, "landuse=forest height=25");
    write_way(file, ways, 0, 9, 5, false, "highway=path");
    expect_cases(end_osm(file, ways));
    EXPECT_SILENT_ON("no polygon");
    cr_expect_arr_eq(hd_scene_object_id(LOAD(.buildings = "b.osm"), 0), "way/", 4);
    put_packed("/vsigzip/b.osm.gz", "b.osm");
    expect_cases("b.osm.gz");
    CPLSetConfigOption("OSM_USE_CUSTOM_INDEXING", "NO"); // For the copy, since the ids fall.
    // Its heights stay in metres in a system of feet.
    expect_cases(
        put_converted("b.gpkg", "b.osm", "GPKG", "+proj=utm +zone=32 +datum=WGS84 +units=ft"));
}

Test(building_tags, an_outline_gives_way_to_its_parts_and_a_building_to_its_passage) {
    FILE *ways, *file = begin_osm(&ways);
    write_way(file, ways, 0, 0, 4, true, "building=yes height=90");
    write_way(file, ways, 1, 1, 2, true, "building:part=yes height=90 min_height=10");
    write_way(file, ways, 4, 0, 4, true, "building=yes height=20"); // Shares a wall with the first.
    write_way(file, ways, 8, 0, 4, true, "building=yes height=30");
    write_way(file, ways, 8, 0, 4, false, "highway=footway tunnel=building_passage");
    const hd_scene *scene = LOAD(.buildings = end_osm(file, ways));
    const heights expected[] = {{0, 90, 0, 0}, {10, 90, 10, 90}, {0, 20, 0, 20}, {0, 30, 0, 0}};
    cr_assert_eq(scene->building_count, 4);
    for (uint32_t i = 0; i < 4; i++)
        expect_heights(scene, from_the_west(scene, i), expected[i], "b.osm");
    EXPECT_SAYS(warnings(), "1 of 4 buildings are outlines");
    EXPECT_SAYS(warnings(), "1 of 4 buildings have a passage");
}

// Two L-shaped buildings, a way and a relation, lack the node at their inner corner. Joining its
// neighbours would fill half of the yard. The other two are whole.
Test(building_tags, a_building_that_an_extract_has_cut_hides_nothing) {
#define NODE(id, x, y) "<node uid='3' id = \"" #id "\" lon='9.00" #x "' lat='45.00" #y "'/>\n"
#define L_WAY(id, corner, tags)                                                                    \
    "<way user=\"o' id='9\" id='" #id "'><nd ref='1'/><nd ref='2'/><nd ref='3'/><nd ref='" #corner \
    "'/><nd ref='5'/><nd ref='6'/><nd ref='1'/>" tags "</way>\n"
#define TAGS "<tag k='building' v='yes'/><tag k='height' v='9'/>"
#define RELATION(id, way)                                                                          \
    "<relation id='" #id "'><member type='node' ref='99' role='label'/><member type='way' "        \
    "ref='" #way "' role='outer'/><tag k='type' v='multipolygon'/>" TAGS "</relation>\n"
#define NODES NODE(1, 0, 0) NODE(2, 2, 0) NODE(3, 2, 1) NODE(4, 1, 1) NODE(5, 1, 2) NODE(6, 0, 2)
#define WAYS L_WAY(1, 4, TAGS) L_WAY(2, 7, TAGS) L_WAY(3, 4, "") L_WAY(4, 7, "")
    put("b.osm", "<osm version='0.6'>\n" NODES WAYS RELATION(1, 3) RELATION(2, 4) "</osm>\n");
    put_packed("/vsigzip/b.osm.gz", "b.osm");
    put_packed("/vsizip/b.zip/b.osm", "b.osm");
    // The same elements, with dense nodes, in a block that zlib has packed.
    static const char pbf[] =
        "\x00\x00\x00\x0D\x0A\x09\x4F\x53\x4D\x48\x65\x61\x64\x65\x72\x18\x0E\x0A\x0C\x22\x0A\x44"
        "\x65\x6E\x73\x65\x4E\x6F\x64\x65\x73\x00\x00\x00\x0C\x0A\x07\x4F\x53\x4D\x44\x61\x74\x61"
        "\x18\xB5\x01\x10\xE6\x01\x1A\xAF\x01\x78\xDA\xE3\x32\xE7\x62\xE0\xE2\x48\x2A\xCD\xCC\x49"
        "\xC9\xCC\x4B\xE7\x62\xAE\x4C\x2D\xE6\x62\xCB\x48\xCD\x4C\xCF\x28\xE1\x62\xB4\xE4\x62\x29"
        "\xA9\x2C\x48\xE5\xE2\xC9\x2D\xCD\x29\xC9\x2C\xC8\xCF\xA9\x4C\xCF\xCF\xE3\x62\xCD\x2F\x2D"
        "\x49\x2D\x12\xD2\x16\xD2\xE4\x62\x63\x02\x03\x27\xBE\x86\x4B\x93\xD7\x32\x33\x2C\x98\xC3"
        "\x08\xC6\x5E\xFC\x0D\xAB\x5E\x85\x1E\xD8\xC1\xC4\x30\x1F\xC8\x03\x62\x21\x17\x29\x61\x0E"
        "\x46\x21\x26\x46\x66\x29\x26\x26\x16\x27\x76\x88\x36\x4E\xA0\x20\x13\x8A\x20\x07\x33\x50"
        "\x90\x9B\x83\x19\xA1\x82\x9B\x03\x21\x23\x64\xA1\x24\x05\x34\x85\x99\x91\x99\x55\x8A\x99"
        "\x89\x85\xCD\x89\x89\x81\xDD\x8B\xE5\x18\xE3\x7E\xC6\x20\x26\x06\x46\xA0\x1C\x13\xA6\xDC"
        "\x5E\xB0\x1C\x00\x69\xB0\x27\x3E";
    const char *files[] = {"b.osm", "b.osm.gz", "b.zip", put_bytes("b.pbf", pbf, sizeof pbf - 1)};
    for (size_t i = 0; i < COUNT(files); i++) {
        const hd_scene *scene = LOAD(.buildings = files[i]);
        cr_assert_eq(scene->building_count, 4, "%s", files[i]);
        for (uint32_t k = 0; k < 4; k++) {
            bool cut = strstr(hd_scene_object_id(scene, k), "/2");
            expect_heights(scene, k, (heights){0, 9, 0, cut ? 0 : 9}, files[i]);
        }
        EXPECT_SAYS(warnings(), "2 of 4 buildings have corners that the file lacks");
    }
}

Test(building_tags, a_way_that_an_editor_has_deleted_hides_nothing) {
    const char *const marks[] = {"action='delete'", "visible='false'", "action='modify'",
                                 "visible='true'"};
    for (size_t i = 0; i < COUNT(marks); i++) {
        char text[1024];
        snprintf(text, sizeof text,
                 "<osm version='0.6'>" NODES "<way id='1' %s><nd ref='1'/><nd ref='2'/>"
                 "<nd ref='3'/><nd ref='1'/>" TAGS "</way></osm>",
                 marks[i]);
        expect_heights(LOAD(.buildings = put("b.osm", text)), 0, (heights){0, 9, 0, i < 2 ? 0 : 9},
                       marks[i]);
    }
}

// Overpass writes these for "out geom".
Test(building_tags, ways_without_their_nodes_are_not_lost_in_silence) {
    LOAD(.buildings = put("b.osm", "<osm version='0.6'>" L_WAY(1, 4, TAGS) "</osm>"));
    EXPECT_SAYS(warnings(), "only if the file has its nodes");
    put("b.osm", "<osm version='0.6'><node id='9' lon='9' lat='45'><tag k='shop' v='yes'/></node>"
                 "" L_WAY(1, 4, TAGS) "</osm>");
    EXPECT_SAYS(REFUSAL(.buildings = "b.osm"), "only if the file has its nodes");
}

Test(building_tags, a_wood_among_exported_buildings_hides_nothing) {
#define PLOT "[[1000,0],[1009,0],[1000,9],[1000,0]]"
    const char *const ids[] = {"@id", "id", "osm_id", "osmid", "name"};
    for (size_t i = 0; i < COUNT(ids); i++) {
        char text[1024];
        snprintf(
            text, sizeof text,
            FEATURES(
                FOOTPRINT("\"%s\":\"way/1\",\"building\":\"yes\",\"height\":9", PLOT) "," FOOTPRINT(
                    "\"%s\":\"way/2\",\"natural\":\"wood\",\"height\":20", PLOT)),
            ids[i], ids[i]);
        const hd_scene *scene = LOAD(.buildings = put("b.json", text));
        // In other files, a field called building may be a name that some buildings lack.
        bool osm = i + 1 < COUNT(ids);
        expect_heights(scene, 0, (heights){0, 9, 0, 9}, ids[i]);
        expect_heights(scene, 1, (heights){0, 20, 0, osm ? 0 : 20}, ids[i]);
        if (osm) EXPECT_SAYS(warnings(), "1 of 2 buildings have no building tag");
    }
}

Test(building_tags, overtures_fields_serve_as_openstreetmaps_do) {
#define LOT "[[1000,0],[1009,0],[1000,9],[1000,0]]"
    put("b.json",
        FEATURES(FOOTPRINT("\"height\":40,\"is_underground\":false", LOT) "," FOOTPRINT(
            "\"building_id\":\"a\",\"height\":12,\"roof_shape\":\"gabled\",\"roof_height\":4",
            LOT)));
    const char *files[] = {"b.json", put_converted("b.shp", "b.json", "ESRI Shapefile", NULL)};
    for (size_t i = 0; i < COUNT(files); i++) {
        const hd_scene *scene = LOAD(.buildings = files[i]);
        expect_heights(scene, 0, (heights){0, 40, 0, 0}, files[i]);
        expect_heights(scene, 1, (heights){0, 12, 0, 8}, files[i]);
    }
}

Test(building_tags, a_name_cut_short_that_may_be_levels_or_metres_is_taken_both_ways) {
    put("b.json", FEATURES(FOOTPRINT("\"building:levels\":9,\"building:min_level\":4",
                                     "[[1000,0],[1009,0],[1000,9],[1000,0]]")));
    expect_heights(LOAD(.buildings = "b.json"), 0, (heights){12, 27, 12, 27}, "b.json");
    put_converted("b.shp", "b.json", "ESRI Shapefile", NULL);
    expect_heights(LOAD(.buildings = "b.shp"), 0, (heights){4, 27, 12, 27}, "b.shp");
}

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

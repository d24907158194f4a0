#include "gdal_files.h"
#include "support/random.h"

#include <math.h>

SCRATCH_SUITE(buildings);

#define SQUARE "[[1005,2005],[1015,2005],[1015,2015],[1005,2015],[1005,2005]]"

// How many of a building's prisms stand over a point.
static int prisms_over(const hd_scene *scene, uint32_t building, double x, double y) {
    x -= scene->transforms[building].rows[0][3], y -= scene->transforms[building].rows[1][3];
    int count = 0;
    for (uint32_t i = 0; i < scene->models[building].brush_count; i++) {
        const hd_brush *brush = &scene->models[building].brushes[i];
        uint32_t corners = brush->point_count / 2, left = 0;
        for (uint32_t j = 0; j < corners; j++) {
            const double *a = brush->points + 3 * j, *b = brush->points + 3 * ((j + 1) % corners);
            left += (b[0] - a[0]) * (y - a[1]) > (b[1] - a[1]) * (x - a[0]);
        }
        count += left == corners;
    }
    return count;
}

typedef struct ring {
    double points[90][2];
    uint32_t count;
} ring;

static bool encloses(const ring *outline, double x, double y) {
    bool inside = false;
    for (uint32_t i = 0; i < outline->count; i++) {
        const double *a = outline->points[i], *b = outline->points[(i + 1) % outline->count];
        if ((a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1]))
            inside = !inside;
    }
    return inside;
}

// A star, a circle, or a scribble that crosses itself. Whole metres make corners line up and touch.
static ring random_ring(rng *random, double x, double y, double radius) {
    uint32_t shape = rng_below(random, 4);
    ring made = {.count = 3 + rng_below(random, shape == 3 ? 8 : 80)};
    double sense = rng_below(random, 2) ? 2 * M_PI : -2 * M_PI;
    for (uint32_t i = 0; i < made.count; i++) {
        double angle = sense * (shape == 3 ? rng_between(random, 0, 1) : (double)i / made.count);
        double reach = shape == 0 ? radius : rng_between(random, radius / 2, radius);
        double *point = made.points[i];
        point[0] = x + reach * cos(angle), point[1] = y + reach * sin(angle);
        if (shape == 2) point[0] = round(point[0] / 4) * 4, point[1] = round(point[1] / 4) * 4;
    }
    return made;
}

Test(buildings, prisms_fill_any_footprint_exactly_and_leave_courtyards_open) {
    enum {
        BUILDINGS = 60,
        RINGS = 3
    };
    static ring rings[BUILDINGS][RINGS];
    rng random = rng_seeded(2);
    FILE *file = fopen("b.csv", "w");
    cr_assert(file);
    fputs("height,WKT\n", file);
    for (int i = 0; i < BUILDINGS; i++) {
        fputs("9,\"POLYGON(", file);
        for (int j = 0; j <= i % RINGS; j++) {
            double shift = j ? rng_between(&random, -25, 25) : 0;
            const ring *made = &rings[i][j];
            rings[i][j] = random_ring(&random, 583000 + shift, 4510000 - shift, j ? 12 : 60);
            for (uint32_t k = 0; k <= made->count; k++)
                fprintf(file, "%s%.17g %.17g",
                        k   ? ","
                        : j ? ",("
                            : "(",
                        made->points[k % made->count][0], made->points[k % made->count][1]);
            fputs(")", file);
        }
        fputs(")\"\n", file);
    }
    cr_assert_eq(fclose(file), 0);

    const hd_scene *scene = LOAD(.buildings = "b.csv");
    cr_assert_eq(scene->building_count, BUILDINGS);
    for (uint32_t i = 0; i < BUILDINGS; i++) {
        int wrong = 0;
        for (int sample = 0; sample < 1500; sample++) {
            double x = 583000 + rng_between(&random, -62, 62),
                   y = 4510000 + rng_between(&random, -62, 62);
            bool inside = encloses(&rings[i][0], x, y) && !encloses(&rings[i][1], x, y) &&
                          !encloses(&rings[i][2], x, y);
            wrong += prisms_over(scene, i, x, y) != inside;
        }
        cr_expect_eq(wrong, 0, "building %u is wrong at %d points", i, wrong);
    }
}

Test(buildings, an_ell_takes_two_brushes) {
    put("b.json",
        FEATURES(FOOTPRINT("\"height\":5", "[[0,0],[20,0],[20,10],[10,10],[10,20],[0,20],[0,0]]")));
    cr_expect_eq(LOAD(.buildings = "b.json")->models[0].brush_count, 2);
}

Test(buildings, heights_count_from_the_lowest_ground) {
    put("b.json",
        FEATURES(FOOTPRINT("\"height\":\"12,5 m\",\"min_height\":\"4\"", SQUARE) "," FOOTPRINT(
            "\"height\":\"10'6\\\"\"",
            SQUARE) "," FOOTPRINT("\"building:levels\":4",
                                  SQUARE) "," FOOTPRINT("\"height\":\"tall\"", SQUARE)));
    const hd_scene *scene = LOAD(.terrain = put("g.asc", SLOPE_GRID), .buildings = "b.json");
    const double spans[][2] = {{4, 12.5}, {0, 3.2004}, {0, 12}, {0, 10}};
    for (uint32_t i = 0; i < COUNT(spans); i++) {
        hd_box bounds = hd_scene_object_bounds(scene, i);
        EXPECT_NEAR(bounds.min[2], 15 + spans[i][0], 1e-9);
        EXPECT_NEAR(bounds.max[2], 15 + spans[i][1], 1e-9);
        cr_expect_eq(scene->models[i].brush_count, i < 3);
    }
    EXPECT_NEAR(scene->models[0].brushes[0].points[2], 4, 0);
    EXPECT_SAYS(warnings(), "feature 4 has height \"tall\"");
    EXPECT_SAYS(REFUSAL(.buildings = put("b.json", FEATURES(FOOTPRINT("\"colour\":1", SQUARE)))),
                "no footprint has a usable height");
    put("b.json", FEATURES(FOOTPRINT("\"height\":5", "[[0,0],[9,0],[9,9],[0,0]]")));
    EXPECT_SAYS(REFUSAL(.terrain = "g.asc", .buildings = "b.json"), "miss the terrain altogether");
    EXPECT_SAYS(REFUSAL(.buildings = put(
                            "b.json", "{\"type\":\"FeatureCollection\",\"features\":[{\"type\":")),
                "b.json");
}

#define WITH_ID(id)                                                                                \
    "{\"type\":\"Feature\",\"id\":" id                                                             \
    ",\"properties\":{\"height\":5},\"geometry\":{\"type\":\"Polygon\",\"coordinates\":[" SQUARE   \
    "]}}"

Test(buildings, ids_are_the_files_or_count_its_features) {
    cr_expect_str_eq(
        hd_scene_object_id(LOAD(.buildings = put("b.json", FEATURES(WITH_ID("\"way/7\"")))), 0),
        "way/7");
    cr_expect_str_eq(
        hd_scene_object_id(LOAD(.buildings = put("b.json", FEATURES(WITH_ID("9876543210")))), 0),
        "9876543210");
    put("b.json", FEATURES("{\"type\":\"Feature\",\"properties\":{},\"geometry\":null}," FOOTPRINT(
                      "\"height\":5", SQUARE)));
    cr_expect_str_eq(hd_scene_object_id(LOAD(.buildings = "b.json"), 0), "1");
    EXPECT_SAYS(warnings(), "1 of 2 features have no polygon");
}

Test(buildings, other_formats_and_systems_give_the_same_place) {
    put("b.json", FEATURES(FOOTPRINT("\"height\":7,\"name\":\"x\"",
                                     "[[9,45],[9.0002,45],[9.0002,45.0001],[9,45.0001],[9,45]]")));
    hd_box expected = hd_scene_object_bounds(LOAD(.buildings = "b.json"), 0);
    EXPECT_NEAR(expected.min[1], 4982950.4, 1e-2);
    const char *copies[][3] = {{"b.shp", "ESRI Shapefile", "EPSG:3857"},
                               {"b.gpkg", "GPKG", "EPSG:32633"},
                               {"b.gml", "GML", "EPSG:4326"},
                               {"b.shp.zip", "ESRI Shapefile", "EPSG:32632"}};
    for (size_t i = 0; i < COUNT(copies); i++) {
        put_converted(copies[i][0], "b.json", copies[i][1], copies[i][2]);
        hd_box bounds =
            hd_scene_object_bounds(LOAD(.buildings = copies[i][0], .crs = "EPSG:32632"), 0);
        for (int axis = 0; axis < 3; axis++)
            EXPECT_NEAR(bounds.max[axis], expected.max[axis], 1e-3);
    }
}

Test(buildings, cityjson_is_refused_by_name) {
    put("a.city.json",
        "{\"type\":\"CityJSON\",\"version\":\"2.0\",\"CityObjects\":{},\"vertices\":[]}");
    EXPECT_SAYS(REFUSAL(.buildings = "a.city.json"), "its format (CityJSON) is not read");
}

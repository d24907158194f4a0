#include "scratch.h"
#include "support/random.h"

#include <iconv.h>
#include <math.h>

SCRATCH_SUITE(tables);

#define HEADER "x,y,z,height,crown_radius,trunk_radius,trunk_height"
#define ROW "1,2,3,20,3,0.2,10\n"
#define CLEAN                                                                                      \
    "id," HEADER                                                                                   \
    "\n7,747389.68,4308505.04,-2.5,21.25,3.125,0.25,10\n\xC3\x89ric,1500,20,0,18,2,0,9\n"

static void expect_clean_result(const hd_scene *scene, const char *form) {
    cr_assert_eq(scene->tree_count, 2, "%s", form);
    const hd_box bounds[] = {{{747389.68 - 3.125, 4308505.04 - 3.125, -2.5},
                              {747389.68 + 3.125, 4308505.04 + 3.125, 18.75}},
                             {{1498, 18, 0}, {1502, 22, 18}}};
    const hd_cylinder trunks[] = {{{747389.68, 4308505.04, -2.5}, 0.25, 10}, {{1500, 20, 0}, 0, 9}};
    cr_expect_arr_eq(scene->trees, bounds, sizeof bounds, "%s", form);
    cr_expect_arr_eq(scene->trunks, trunks, sizeof trunks, "%s", form);
    cr_expect_str_eq(hd_scene_object_id(scene, 0), "7", "%s", form);
    cr_expect_str_eq(hd_scene_object_id(scene, 1), "\xC3\x89ric", "%s", form);
}

Test(tables, every_way_of_saving_gives_the_clean_result) {
    static const char *const forms[] = {
        CLEAN,
        "\xEF\xBB\xBF" CLEAN "\x1A",
        "Plot 4, x and y in metres\r\n\"a stray quote\r\n\r\nID, X, Y, Z, Height (m), Crown "
        "Radius, TrunkRadius, trunk-height\r\n"
        "7.0, 747389.68, 4308505.04, -2.5, 21.25, 3.125, .25, "
        "1e1\r\n,,,,,,,\r\n\r\n\xC9ric,1500,20,0,18,2,0,+9",
        "sep=;\rid;x;y;z;height;crown_radius;trunk_radius;trunk_height;\r"
        "7;747.389,68;4 308 505,04;\xE2\x88\x92"
        "2,5;21,25;3,125;0,25;10;\r\xC3\x89ric;1.500;20;0;18;2;0;9;\r",
        "note\ttrunk_height\ttrunk_radius_cm\tcrown_radius\theight\tz\tnorthing\teasting\tid\n"
        "\"two\nlines, \"\"quoted\"\"\"\t10\t25\t3.125\t21.25\t-2.5\t4,308,505.04\t747389.68\t7\n"
        "# a comment\n\t9\t0\t2\t18\t0\t20\t1,500\t\xC3\x89ric\xC2\xA0\n",
        "id," HEADER
        "\n=\"7\",\"747389,68\",\"4308505,04\",\"-2,5\",\"21,25\",\"3,125\",\"0,25\",10\n"
        "id," HEADER "\n\"\xC3\x89ric\",1500,20,0,18,2,0,9\n",
        ("id x y z height crown_radius trunk_radius trunk_height\n"
         "7   747389.68 4308505.04 -2.5 21.25 3.125 0.25 10 \n\xC3\x89ric 1500 20 0 18 2 0 9\n"),
    };
    for (size_t i = 0; i < COUNT(forms); i++)
        expect_clean_result(LOAD(.trees = put("t.csv", forms[i])), forms[i]);

    static const char *const encodings[] = {"UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32",
                                            "WINDOWS-1252"};
    for (size_t i = 0; i < COUNT(encodings); i++) {
        char text[] = CLEAN, bytes[1024], *from = text, *to = bytes;
        size_t left = strlen(text), room = sizeof bytes;
        iconv_t encoder = iconv_open(encodings[i], "UTF-8");
        cr_assert_eq(iconv(encoder, &from, &left, &to, &room), 0);
        iconv_close(encoder);
        expect_clean_result(LOAD(.trees = put_bytes("t.csv", bytes, sizeof bytes - room)),
                            encodings[i]);
    }
    EXPECT_SAYS(warnings(), "Windows-1252");
    put("t.csv", "id," HEADER "\n\xC4\xF3\xE1," ROW);
    cr_expect_str_eq(hd_scene_object_id(LOAD(.trees = "t.csv", .encoding = "CP1251"), 0),
                     "\xD0\x94\xD1\x83\xD0\xB1");
    expect_clean_result(LOAD(.trees = put("t.csv", "\xC3\xA9\xC3\xA9 and a stray \xE9\n" CLEAN)),
                        "a stray byte");
}

Test(tables, a_fault_is_named_with_its_line_and_column) {
    static const char *const cases[][2] = {
        {HEADER "\n" ROW "\n1,2,3,n/a,3,0.2,10\n",
         "t.csv:4: height is \"n/a\" (column 4); expected a number in metres"},
        {HEADER "\nnan,2,3,20,3,0.2,10\n", "t.csv:2: x is \"nan\""},
        {HEADER "\n1,2,1e999,20,3,0.2,10\n", "z is \"1e999\""},
        {HEADER "\n1,2e9,3,20,3,0.2,10\n", "limit"},
        {HEADER "\n1,2,3,-20,3,0.2,10\n", "height is \"-20\""},
        {HEADER "\n" ROW "1,2,3,20", "t.csv:3: crown_radius is empty"},
        {HEADER "\n1,5,2,3,20,3,0.2,10\n", "t.csv:2: column 8 is past the header's 7"},
        {HEADER "\n" ROW "\"1,2,3,20,3,0.2,10\n" ROW,
         "t.csv:3: column 1: a quote is opened and never closed"},
        {HEADER "\n" ROW "Total,,,20\n", "t.csv:3: x is \"Total\""},
        {HEADER "\n\x1B[2J,2,3,20,3,0.2,10\n", "x is \" [2J\""},
        {"x,y,z,crown_radius\n", "t.csv:1: the column height is missing"},
        {"x,y,height,crown_radius,trunk_radius\n", "the column trunk_height is missing"},
        {"x,X," HEADER "\n", "are both x"},
        {"x,y,z (fathoms),height,crown_radius\n1,2,3,4,5\n", "the unit of z"},
        {"x,y,dbh\n1,2,30\n", "the unit of dbh"},
        {"x\ty\theight\tcrown_radius\n1,234\t2\t20\t3\n",
         "t.csv:2: x is \"1,234\" (column 1); expected a number that is not ambiguous"},
        {"x;y;height;crown_radius\n1.234;2.5;20,5;3\n", "--decimal"},
        {"id," HEADER "\n4," ROW "5," ROW "4," ROW, "t.csv:4: duplicate id \"4\", also at t.csv:2"},
        {"id," HEADER "\n," ROW, "id is empty"},
        {"id," HEADER "\n1," ROW "Total," ROW, "t.csv:3: id is \"Total\""},
        {ROW, "no header"},
        {"\n", "empty"},
        {"PK\3\4", "workbook"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        EXPECT_SAYS(REFUSAL(.trees = put("t.csv", cases[i][0])), cases[i][1]);
    EXPECT_SAYS(REFUSAL(.trees = "absent.csv"), "absent.csv: No such file");
    EXPECT_SAYS(REFUSAL(.trees = "."), "not a plain file");
    EXPECT_SAYS(
        REFUSAL(.boxes = put("b.csv", "min_x,min_y,min_z,max_x,max_y,max_z\n0,5,0,1,4,1\n")),
        "b.csv:2: max_y is \"4\" (column 5); expected at least min_y");
}

Test(tables, the_decimal_flag_settles_an_ambiguous_number) {
    put("t.csv", "x\ty\theight\tcrown_radius\n1,234\t2\t20\t3\n");
    EXPECT_NEAR(LOAD(.trees = "t.csv", .decimal = ',')->trunks[0].base[0], 1.234, 0);
    EXPECT_NEAR(LOAD(.trees = "t.csv", .decimal = '.')->trunks[0].base[0], 1234, 0);
}

Test(tables, numbers_are_read_to_the_last_bit) {
    rng random = rng_seeded(1);
    char text[40000];
    double values[800];
    size_t used = (size_t)sprintf(text, "x,y,height,crown_radius\n");
    for (size_t i = 0; i < COUNT(values); i++) {
        double value = rng_between(&random, -1, 1) * pow(10, rng_below(&random, 9));
        int length = sprintf(text + used, i % 5 ? "%.*f,0,1,1\n" : "%.*e,0,1,1\n",
                             (int)rng_below(&random, 17), value);
        values[i] = strtod(text + used, NULL);
        used += (size_t)length;
    }
    const hd_scene *scene = LOAD(.trees = put("t.csv", text));
    for (size_t i = 0; i < COUNT(values); i++) EXPECT_NEAR(scene->trunks[i].base[0], values[i], 0);
}

Test(tables, a_survey_gets_heights_and_stands_on_the_terrain) {
    put("g.asc", SLOPE_GRID);
    const hd_scene *scene =
        LOAD(.terrain = "g.asc",
             .trees = put("t.csv",
                          "x,y,DBH (mm),height\n1010,2020,500,\n1010,2020,0,\n1040,2005,100,7\n"));
    cr_assert_eq(scene->tree_count, 3);
    EXPECT_NEAR(scene->trees[0].min[2], 50, 1e-9);
    EXPECT_NEAR(scene->trees[0].max[2], 50 + 1.3 + pow(50 / 9.5, 2), 1e-9);
    EXPECT_NEAR(scene->trunks[0].radius, 0.175, 1e-12);
    EXPECT_NEAR(scene->trunks[1].radius, 0, 0);
    EXPECT_NEAR(scene->trees[2].max[2], 35 + 7, 1e-9);
    EXPECT_SAYS(warnings(), "1 of 3 stems are off the terrain");
    EXPECT_SAYS(REFUSAL(.terrain = "g.asc", .trees = put("t.csv", "x,y,dbh_cm\n5000,7,30\n")),
                "miss the terrain altogether");
    cr_expect_null(LOAD(.trees = "t.csv", .no_trunks = true)->trunks);
}

Test(tables, a_tree_over_a_hole_stands_at_the_nearest_height) {
    put("g.asc", "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 2\nNODATA_value -1\n8 8 "
                 "-1\n8 8 -1\n");
    EXPECT_NEAR(
        LOAD(.terrain = "g.asc", .trees = put("t.csv", "x,y,dbh_cm\n4,2,30\n"))->trees[0].min[2], 8,
        0);
    EXPECT_SAYS(warnings(), "over holes");
}

// On its central meridian, UTM's easting is 500,000 m, and 45 degrees north is 4,982,950.4 m.
Test(tables, degrees_are_projected_to_match_the_terrain) {
    put("g.asc", "ncols 2\nnrows 2\nxllcorner 499900\nyllcorner 4982900\ncellsize 100\n5 5\n5 5\n");
    put("t.csv", "Lat,Lon,dbh_cm\n45,9,30\n");
    const char *systems[] = {NULL, "EPSG:32632"};
    for (size_t i = 0; i < COUNT(systems); i++) {
        const hd_scene *scene = LOAD(.terrain = "g.asc", .trees = "t.csv", .crs = systems[i]);
        EXPECT_NEAR(scene->trunks[0].base[0], 500000, 1e-3);
        EXPECT_NEAR(scene->trunks[0].base[1], 4982950.4, 1e-2);
    }
    EXPECT_SAYS(REFUSAL(.terrain = put("g.asc", SLOPE_GRID), .trees = "t.csv"),
                "miss the terrain altogether");
    EXPECT_SAYS(REFUSAL(.trees = "t.csv", .crs = "EPSG:1"), "--crs");
}

Test(tables, objects_without_ids_count_on_and_may_not_collide) {
    put("b.csv", "min_x,min_y,min_z,max_x,max_y,max_z\n0,0,0,1,1,1\n");
    const hd_scene *scene =
        LOAD(.trees = put("t.csv", "id," HEADER "\n\"#\"\"9\"," ROW), .boxes = "b.csv");
    cr_expect_str_eq(hd_scene_object_id(scene, 0), "#\"9");
    cr_expect_null(hd_scene_object_id(scene, 1));
    cr_expect_eq(LOAD(.trees = put("t.csv", "id," HEADER "\n#9," ROW))->tree_count, 1);
    EXPECT_SAYS(REFUSAL(.trees = put("t.csv", "id," HEADER "\n1," ROW), .boxes = "b.csv"),
                "also at b.csv");
}

Test(tables, a_flag_names_the_columns) {
    put("t.csv", "Plot 7\nx;gx;gy;Ht (ft);height;D\n99;5;7;100;2;30\n");
    const hd_box tree = {{3, 5, 0}, {7, 9, 30.48}};
    static const char *const renames[] = {
        "x=gx,y=gy,height=Ht,crown_radius=height,dbh_cm=D",
        "X = GX,y=gy,height=ht (ft),crown_radius=height,dbh_cm=d"};
    for (size_t i = 0; i < COUNT(renames); i++) {
        const hd_scene *scene = LOAD(.trees = "t.csv", .columns = renames[i]);
        expect_box(scene, 0, tree, 1e-9);
        EXPECT_NEAR(scene->trunks[0].radius, 0.105, 1e-9);
        EXPECT_SILENT_ON("--columns");
    }
    cr_expect_eq(
        read_cameras(put("c.csv", "x,y,z,heading,pitch\n1,2,3,0,0\n"), NULL)->poses[0].position[0],
        1);

    static const char *const feet[] = {"x,y,h_ft,crown_radius\n5,7,100,2\n",
                                       "x,y,h\xEF\xBC\x88"
                                       "ft\xEF\xBC\x89,crown_radius\n5,7,100,2\n"};
    for (size_t i = 0; i < COUNT(feet); i++)
        expect_box(LOAD(.trees = put("f.csv", feet[i]), .columns = "height=h_ft"), 0, tree, 1e-9);

    put("u.csv", "gx,gy,dbh_cm,elev\n5,7,30,9\n");
    EXPECT_SAYS(REFUSAL(.trees = "u.csv"), "give --columns x=NAME");
    EXPECT_SAYS(REFUSAL(.trees = "u.csv", .columns = "x=gx,y"), "NAME=COLUMN");
    LOAD(.trees = "u.csv", .columns = "x=gx,y=gy,z=elv,zed=elev");
    EXPECT_SAYS(warnings(), "has no column elv");
    EXPECT_SAYS(warnings(), "no use for zed");
}

// Runs the `hulldown` command as a script would.
#include "scene/scratch.h"

#include <fcntl.h>
#include <json-c/json.h>
#include <spawn.h>
#include <stb_image.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

SCRATCH_SUITE(command);

extern char **environ;

static char out[1 << 16], err[1 << 16];

static size_t read_back(const char *name, char *text, size_t room) {
    FILE *file = fopen(name, "rb");
    cr_assert(file, "there is no %s", name);
    size_t size = fread(text, 1, room - 1, file);
    text[size] = 0;
    cr_assert_eq(fclose(file), 0);
    return size;
}

// Returns the exit status, and leaves what was printed in `out` and `err`.
static int run(const char *line) {
    char words[512], *arguments[32] = {COMMAND}, *rest;
    snprintf(words, sizeof words, "%s", line);
    for (int i = 1; (arguments[i] = strtok_r(i == 1 ? words : NULL, " ", &rest)) != NULL;) i++;
    posix_spawn_file_actions_t streams;
    posix_spawn_file_actions_init(&streams);
    posix_spawn_file_actions_addopen(&streams, 1, "stdout", O_WRONLY | O_CREAT | O_TRUNC, 0600);
    posix_spawn_file_actions_addopen(&streams, 2, "stderr", O_WRONLY | O_CREAT | O_TRUNC, 0600);
    pid_t child;
    int status;
    cr_assert(posix_spawn(&child, COMMAND, &streams, NULL, arguments, environ) == 0 &&
              waitpid(child, &status, 0) == child);
    posix_spawn_file_actions_destroy(&streams);
    read_back("stdout", out, sizeof out);
    read_back("stderr", err, sizeof err);
    cr_assert(WIFEXITED(status) && !strstr(err, "Sanitizer"), "%s: %s", line, err);
    return WEXITSTATUS(status);
}

#define SUCCEED(line) cr_assert_eq(run(line), 0, "%s", err)

static int by_text(const void *left, const void *right) {
    return strcmp(json_object_get_string(*(json_object *const *)left),
                  json_object_get_string(*(json_object *const *)right));
}

// Checks each printed line against the contract, and its sorted ids against `expected`.
static void expect_frames(const char *const *expected, int count) {
    char *rest, *line = strtok_r(out, "\n", &rest);
    for (int i = 0; i < count; i++, line = strtok_r(NULL, "\n", &rest)) {
        json_object *frame = line ? json_tokener_parse(line) : NULL;
        cr_assert(frame, "frame %d is not JSON", i);
        json_object *ids = json_object_object_get(frame, "ids");
        json_object_array_sort(ids, by_text);
        cr_expect_str_eq(json_object_to_json_string_ext(ids, JSON_C_TO_STRING_PLAIN), expected[i]);
        cr_expect_eq(json_object_get_int(json_object_object_get(frame, "frame")), i);
        cr_expect_eq(json_object_get_uint64(json_object_object_get(frame, "visible")),
                     json_object_array_length(ids));
        cr_expect_gt(json_object_get_double(json_object_object_get(frame, "microseconds")), 0);
        json_object_put(frame);
    }
    cr_expect_null(line);
}

// From the origin, a wall to the north hides the second tree and the first box. To the south stand
// the second box and a building, which hides the third box.
#define SCENE "--trees t.csv --boxes b.csv --brushes w.obj --buildings h.json"
#define CAMERAS " --cameras c.csv --json --ids"

static void put_scene(void) {
    put("t.csv", "x,y,z,height,crown_radius,trunk_radius,trunk_height\n3,10,0,5,1,0.1,2\n0,60,0,5,"
                 "1,0.1,2\n");
    put("b.csv",
        "min_x,min_y,min_z,max_x,max_y,max_z\n4,70,0,6,72,2\n5,-11,0,6,-10,1\n-1,-81,1,1,-80,2\n");
    put("w.obj", "o wall\n" BOX_OBJ(-20, 25, -5, 20, 26, 20));
    put("h.json",
        FEATURES(FOOTPRINT("\"height\":20", "[[-15,-40],[15,-40],[15,-30],[-15,-30],[-15,-40]]")));
    put("c.csv", "x,y,z,heading,pitch\n0,0,2,0,0\n0,0,2,180,0\n0,0,2,0,90\n");
}

Test(command, cull_prints_one_line_of_json_for_each_camera) {
    put_scene();
    static const char *const expected[] = {"[0]", "[3,5]", "[]"};
    SUCCEED("cull " SCENE CAMERAS);
    expect_frames(expected, 3);
    SUCCEED("cull " SCENE CAMERAS " --simd scalar --threads 2 --repeat=3");
    expect_frames(expected, 3);
    SUCCEED("cull --cameras c.csv --json");
    EXPECT_SAYS(out, "{\"frame\": 2, \"visible\": 0, \"microseconds\": ");
    cr_expect_null(strstr(out, "ids"));
    SUCCEED("cull " SCENE " --cameras c.csv");
    EXPECT_SAYS(out, "6 objects");
}

static void expect_member(const char *line, const char *name, const char *expected) {
    json_object *frame = json_tokener_parse(line);
    cr_assert(frame, "%s", line);
    cr_expect_str_eq(json_object_to_json_string(json_object_object_get(frame, name)), expected);
    cr_expect_gt(json_object_get_double(json_object_object_get(frame, "query_microseconds")), 0);
    json_object_put(frame);
}

Test(command, queries_are_answered_for_each_camera_and_stay_out_of_the_world) {
    put_scene();
    // Before the wall and behind it, and before the building and behind it. Their ids mean nothing.
    put("q.csv", "id,min_x,min_y,min_z,max_x,max_y,max_z\n0,0,15,0,1,16,1\n0,0,50,0,1,51,1\n\n"
                 "7,0,-20,0,1,-19,1\n7,0,-60,0,1,-59,1\n8,0,24,0,1,50,1\n");
    SUCCEED("bake " SCENE " -o w.hdw");
    static const char *const lines[] = {"cull " SCENE CAMERAS " --queries q.csv --repeat 2",
                                        "cull --world w.hdw" CAMERAS
                                        " --queries q.csv --map m.png"};
    static const char *const shown[] = {"[ 0, 4 ]", "[ 2 ]", "[ ]"}, *const ids[] = {"[0]", "[3,5]",
                                                                                     "[]"};
    for (size_t i = 0; i < COUNT(lines); i++) {
        SUCCEED(lines[i]);
        const char *line = out;
        for (int frame = 0; frame < 3; frame++, line = strchr(line, '\n') + 1)
            expect_member(line, "shown", shown[frame]);
        expect_frames(ids, 3);
    }
    SUCCEED("cull " SCENE " --cameras c.csv --queries q.csv");
    EXPECT_SAYS(out, "queries shown");
    put("q.csv", "min_x,min_y,min_z,max_x,max_y,max_z\n");
    SUCCEED("cull --camera 0,0,2 --json --queries q.csv");
    EXPECT_SAYS(out, "\"shown\": [], \"query_microseconds\": 0.00}");
}

Test(command, cameras_may_be_typed_in_place_of_a_file) {
    put_scene();
    SUCCEED(
        "cull " SCENE
        " --camera 0,0,2,0,0 --camera=-0.1,0,2,180 --camera 0,0,ground+2,pitch=90 --json --ids");
    expect_frames((const char *[]){"[0]", "[3,5]", "[]"}, 3);
    put("g.asc", SLOPE_GRID);
    SUCCEED("cull --terrain g.asc --camera 1010,2020,1.7 --json");
    EXPECT_SAYS(err, "under the ground");
}

Test(command, a_baked_world_gives_the_same_ids_and_the_same_bytes) {
    put_scene();
    put("b.csv", "id,min_x,min_y,min_z,max_x,max_y,max_z\n\"a "
                 "\"\"b\"\"\\\x1B\",5,-11,0,6,-10,1\n007,5,-11,0,6,-10,1\n"
                 "9876543210,5,-11,0,6,-10,1\n");
    static const char *const expected[] = {
        "[0]", "[\"007\",5,9876543210,\"a \\\"b\\\"\\\\\\u001b\"]", "[]"};
    SUCCEED("bake " SCENE " -o one.hdw --threads 1");
    cr_expect_str_empty(out);
    SUCCEED("bake " SCENE " -o two.hdw --threads 2");
    SUCCEED("cull --world two.hdw" CAMERAS);
    expect_frames(expected, 3);

    size_t size = read_back("one.hdw", out, sizeof out);
    cr_expect(read_back("two.hdw", err, sizeof err) == size && memcmp(out, err, size) == 0);
    put_bytes("cut.hdw", out, size / 2);
    cr_expect_eq(run("cull --world cut.hdw" CAMERAS), 1);
    EXPECT_SAYS(err, "cut.hdw");
}

Test(command, bad_input_exits_with_1_and_bad_usage_with_2) {
    put_scene();
    static const struct {
        int status;
        const char *line, *says;
    } cases[] = {
        {2, "", "Usage"},
        {2, "prune", "prune"},
        {2, "cull --trees t.csv", "--cameras"},
        {2, "cull --cameras c.csv --fast", "--fast"},
        {2, "cull --cameras c.csv --repeat 0", "--repeat"},
        {2, "cull --cameras c.csv --simd mmx", "scalar"},
        {2, "cull --cameras c.csv --plant 5", "--terrain"},
        {2, "bake --trees t.csv -o ./t.csv", "also an input"},
        {2, "brushes w.obj --max 0 -o x.obj", "--max"},
        {2, "cull --camera 1,2", "--camera 1,2"},
        {2, "cull --camera 1,2,3 --cameras c.csv", "not both"},
        {2, "cull --cameras c.csv --queries b.csv --map b.csv", "also an input"},
        {1, "cull --cameras c.csv --queries t.csv", "t.csv"},
        {1, "cull --cameras t.csv", "heading"},
        {1, "cull --cameras c.csv --terrain lost.tif", "lost.tif"},
        {1, "cull --cameras c.csv --map lost/m.png", "lost/m.png"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        cr_expect_eq(run(cases[i].line), cases[i].status, "%s", cases[i].line);
        cr_expect_str_empty(out);
        EXPECT_SAYS(err, cases[i].says);
    }
    SUCCEED("cull --help");
    EXPECT_SAYS(out, "--height-range");
}

Test(command, brushes_keep_the_models_axes_and_are_read_back) {
    put("m.obj", BOX_OBJ(4308505, 2, 30, 4308509, 3, 37));
    SUCCEED("brushes m.obj --max 4 -o b.obj");
    hd_box bounds = hd_scene_bounds(LOAD(.brushes = "b.obj"));
    const hd_box model = {{4308505, 2, 30}, {4308509, 3, 37}};
    for (int axis = 0; axis < 3; axis++) {
        EXPECT_NEAR(bounds.min[axis], model.min[axis] + 0.01, 0.01);
        EXPECT_NEAR(bounds.max[axis], model.max[axis] - 0.01, 0.01);
    }
    put("sheet.gltf", GLTF("0", "{\"mesh\":0}", ""));
    SUCCEED("brushes sheet.gltf --max 4 -o b.obj");
    EXPECT_SAYS(err, "made no brush");
    cr_expect_eq(LOAD(.brushes = "b.obj")->brush_count, 0);
}

Test(command, info_tells_files_apart_and_says_what_they_hold) {
    put_scene();
    put("g.asc", "ncols 3\nnrows 2\nxllcenter -99\nyllcenter -99\ncellsize 99\nNODATA_value 0\n1 2 "
                 "0\n4 5 6\n");
    SUCCEED("info --json g.asc t.csv b.csv c.csv h.json w.obj");
    json_object *facts = json_tokener_parse(out);
    static const char *const expected[][2] = {
        {"/terrain/samples", "[ 3, 2 ]"}, {"/terrain/x", "[ -99, 99 ]"}, {"/terrain/z", "[ 1, 6 ]"},
        {"/terrain/holes", "1"},          {"/trees/count", "2"},         {"/boxes/first_id", "2"},
        {"/buildings/brushes", "1"},      {"/meshes/triangles", "12"},   {"/cameras/count", "3"}};
    for (size_t i = 0; i < COUNT(expected); i++) {
        json_object *fact;
        cr_assert_eq(json_pointer_get(facts, expected[i][0], &fact), 0, "%s in %s", expected[i][0],
                     out);
        cr_expect_str_eq(json_object_to_json_string(fact), expected[i][1]);
    }
    json_object_put(facts);
}

Test(command, the_demo_needs_no_files_and_its_map_has_all_three_verdicts) {
    SUCCEED("demo --generate 65 --plant 5000 --map m.png");
    EXPECT_SAYS(out, "5,000 trees");
    int width, height, channels, kept = 0, occluded = 0, outside = 0;
    unsigned char *pixels = stbi_load("m.png", &width, &height, &channels, 3);
    cr_assert(pixels);
    for (int i = 0; i < height * height; i++) {
        const unsigned char *pixel = pixels + 3 * (i / height * width + i % height);
        kept += pixel[0] > 3 * pixel[2] && pixel[0] > 100;
        occluded += pixel[2] > 2 * pixel[0] && pixel[2] > 60;
        outside += pixel[1] > pixel[0] + 10 && pixel[1] > pixel[2] + 10;
    }
    stbi_image_free(pixels);
    cr_expect(kept > 500 && occluded > 500 && outside > 500, "%d, %d and %d", kept, occluded,
              outside);
}

Test(command, info_lists_each_model_and_why_its_triangles_do_not_hide) {
    put("m.mtl", "newmtl stone\nnewmtl glass\nd 0.5\n");
    put("m.obj",
        "mtllib m.mtl\no \"shop\"\nusemtl stone\n" BOX_OBJ(
            0, 0, 0, 1, 1,
            1) "usemtl glass\nf 1 2 3\nusemtl lost\nf 1 2 4 3\no crate\nusemtl stone\nf 1 2 5\n");
    SUCCEED("info m.obj --models");
    EXPECT_SAYS(out, "15         12          0  \"\\\"shop\\\"\": 1 see-through; 2 of a material");
    SUCCEED("info m.obj --models --json");
    json_object *facts = json_tokener_parse(out), *list;
    cr_assert_eq(json_pointer_get(facts, "/meshes/model_list", &list), 0, "%s", out);
    cr_expect_eq(json_object_array_length(list), 2);
    cr_expect_str_eq(
        json_object_to_json_string_ext(json_object_array_get_idx(list, 0), JSON_C_TO_STRING_PLAIN),
        "{\"name\":\"\\\"shop\\\"\",\"instances\":1,\"triangles\":15,\"hiding\":12,\"two_sided\":0,"
        "\"brushes\":0,\"not_hiding\":{\"see_through\":1,\"unknown_material\":2}}");
    json_object_put(facts);
    SUCCEED("info m.obj --mesh-brushes 4 --json");
    EXPECT_SAYS(out, "\"opaque_triangles\": 13, \"brushes\": 1");
}

// Each writes more than 300 bytes to `out`.
static const char *const savers[] = {"bake --meshes m.obj -o out", "brushes m.obj -o out",
                                     "cull --meshes m.obj --camera 0,-9,1,0,0 --map out"};

static struct stat facts_of(const char *name) {
    struct stat facts;
    cr_assert_eq(lstat(name, &facts), 0, "there is no %s", name);
    return facts;
}

Test(command, every_file_is_saved_through_its_links_and_keeps_its_mode) {
    put("m.obj", BOX_OBJ(0, 0, 0, 1, 1, 1));
    cr_assert(mkdir("in", 0700) == 0 && symlink("in/next", "out") == 0 &&
              symlink("end", "in/next") == 0);
    for (size_t i = 0; i < COUNT(savers); i++) {
        SUCCEED(savers[i]);
        cr_expect(S_ISLNK(facts_of("out").st_mode) && S_ISLNK(facts_of("in/next").st_mode));
        cr_assert(facts_of("in/end").st_size > 300 && chmod("in/end", 0600) == 0);
        SUCCEED(savers[i]);
        cr_expect_eq(facts_of("in/end").st_mode & 0777, 0600, "%s", savers[i]);
        cr_assert_eq(unlink("in/end"), 0);
    }
    cr_assert_eq(symlink("../out", "in/end"), 0);
    for (size_t i = 0; i < COUNT(savers); i++) cr_expect_eq(run(savers[i]), 1, "%s", savers[i]);
    SUCCEED("brushes m.obj -o /dev/null");
}

Test(command, a_full_disk_leaves_the_old_file_whole) {
    put("m.obj", BOX_OBJ(0, 0, 0, 1, 1, 1));
    cr_assert_eq(symlink(put("old", "whole"), "out"), 0);
    struct rlimit usual;
    cr_assert_eq(getrlimit(RLIMIT_FSIZE, &usual), 0);
    for (size_t i = 0; i < COUNT(savers); i++) {
        cr_assert_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){300, usual.rlim_max}), 0);
        int status = run(savers[i]);
        cr_assert_eq(setrlimit(RLIMIT_FSIZE, &usual), 0);
        cr_expect_eq(status, 1, "%s", savers[i]);
        EXPECT_SAYS(err, "out: cannot write");
        read_back("out", out, sizeof out);
        cr_expect_str_eq(out, "whole");
    }
}

// The wall's end hides the first box by 0.4 m, as the eye moves. The second is far behind its
// middle.
Test(command, an_eye_radius_lists_what_a_nearby_eye_may_see) {
    put("w.obj", BOX_OBJ(-50, 10, -20, 1, 12, 20));
    put("b.csv", "min_x,min_y,min_z,max_x,max_y,max_z\n0,20,0,1.6,21,1\n-21,40,0,-20,41,1\n");
#define PEEK "cull --brushes w.obj --boxes b.csv --camera 0,0,1,0,0 --quality 10 --json --ids"
    SUCCEED(PEEK " --eye-radius 0");
    expect_frames((const char *[]){"[]"}, 1);
    SUCCEED(PEEK " --eye-radius 0.5");
    cr_expect(strstr(out, "[0") || strstr(out, " 0]"), "%s", out);
    cr_expect_eq(run(PEEK " --eye-radius -1"), 2);
    cr_expect_eq(run(PEEK " --eye-radius 1m"), 2);
    EXPECT_SAYS(err, "expected metres");
}

Test(command, the_map_of_a_baked_level_shows_its_floor_under_its_roof) {
    put("m.obj", "o house\nv 0 0 0\nv 90 0 0\nv 90 90 0\nv 0 90 0\nf 1 2 3 4\n"
                 "v 0 0 9\nv 90 0 9\nv 90 90 9\nv 0 90 9\nf 5 6 7 8\n"
                 "o table\nv 60 60 1\nv 80 60 1\nv 80 80 1\nv 60 80 1\nf 9 10 11 12\n");
    SUCCEED("bake --meshes m.obj -o m.hdw");
    EXPECT_SAYS(err, "saved 2 objects, 2 surfaces and 0 brushes");
    SUCCEED("cull --world m.hdw --camera 45,45,2,180,0 --map m.png");
    int width, height, channels;
    unsigned char *pixels = stbi_load("m.png", &width, &height, &channels, 3);
    cr_assert(pixels);
    // The floor is in view, and so tinted yellow. The table is behind the eye, and tinted green.
    const unsigned char *floor = pixels + 3 * (200 * width + 200),
                        *table = pixels + 3 * (200 * width + 600);
    cr_expect(floor[0] > floor[1] && floor[0] > floor[2] + 30 && floor[0] < 200, "%d %d %d",
              floor[0], floor[1], floor[2]);
    cr_expect(table[1] > table[0] && table[1] > 90, "%d %d %d", table[0], table[1], table[2]);
    stbi_image_free(pixels);
}

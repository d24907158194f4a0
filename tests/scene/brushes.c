#include "scratch.h"

SCRATCH_SUITE(brushes);

Test(brushes, each_object_is_one_brush_in_double_precision) {
    const hd_scene *scene =
        LOAD(.brushes = put("b.obj",
                            "# a wall and a poster\r\nmtllib none.mtl\r\no wall\r\n" BOX_OBJ(
                                747389.68, 4308505.04, 0, 747399.68, 4308505.54,
                                3) "o nothing\no poster\nv 0 0 0\nv 1,5 0 0\nv 1.5 0 1\nv 0 0 \\\n "
                                   "1 # the last\nvn 0 1 0\ng front\nf 9//1 10/1/1 11 12\n"));
    cr_assert_eq(scene->brush_count, 2);
    cr_expect(scene->brushes[0].point_count == 8 && scene->brushes[0].triangle_count == 12);
    EXPECT_NEAR(scene->brushes[0].points[1], 4308505.04, 0);
    const double poster[] = {0, 0, 0, 1.5, 0, 0, 1.5, 0, 1, 0, 0, 1};
    cr_expect_arr_eq(scene->brushes[1].points, poster, sizeof poster);

    put("b.obj", "g a\n" BOX_OBJ(0, 0, 0, 1, 1, 1) "g b\n" BOX_OBJ(5, 0, 0, 6, 1, 1));
    cr_expect_eq(LOAD(.brushes = "b.obj")->brush_count, 2);
    cr_expect_eq(LOAD(.brushes = put("b.obj", ""))->brush_count, 0);
}

Test(brushes, one_that_is_not_convex_or_not_whole_is_refused_by_name) {
    static const char *const cases[][2] = {
        {"o two sheds\n" BOX_OBJ(0, 0, 0, 1, 1, 1) BOX_OBJ(5, 0, 0, 6, 1, 1),
         "b.obj:1: brush \"two sheds\""},
        {"o ell\nv 0 0 0\nv 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nf 3 4 5 6 1 2\n",
         "\"ell\" has a face that is not convex"},
        {"o ell\nv 0 0 0\nv 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nf 1 2 3 4\nf 1 4 5 6\n",
         "brush \"ell\""},
        {"o tie\nv 0 0 0\nv 1 1 0\nv 1 0 0\nv 0 1 0\nf 1 2 3 4\n",
         "\"tie\" has a face that is not convex"},
        {"o a\nv 0 nan 0\n", "b.obj:2: brush \"a\" has \"nan\""},
        {"o a\nv 0 0 0\nf 1 2 9\n", "b.obj:3: brush \"a\" uses vertex 2"},
        {"o a\nv 0 0 0\nf 1 0 -4\n", "the number of a vertex"},
        {"o a\nv 0 0 0\n", "no faces"},
        {"x,y,z\n", "not a statement"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        EXPECT_SAYS(REFUSAL(.brushes = put("b.obj", cases[i][0])), cases[i][1]);
}

// Brushes for the game models under HULLDOWN_DATA.
#include "brush_checks.h"

#include <string.h>

Test(model_data, the_mountain_is_four_fifths_filled) {
    expect_fill(game_model("mountain_A.obj"), 16, 0.8, true);
}

Test(model_data, the_bridge_is_three_fifths_filled) {
    expect_fill(game_model("building_bridge_A.obj"), 16, 0.6, true);
}

Test(model_data, the_wall_is_three_fifths_filled) {
    expect_fill(game_model("wall_straight.obj"), 16, 0.6, true);
}

Test(model_data, the_home_is_three_fifths_filled) {
    expect_fill(game_model("building_home_A_blue.gltf"), 16, 0.6, true);
}

Test(model_data, the_gate_hides_no_more_than_its_model_with_doors_or_without) {
    expect_fill(game_model("wall_straight_gate.obj"), 16, 0.6, true);
    expect_fill(game_model("wall_straight_gate.gltf"), 16, 0.6, true);
}

static model without_floor(model mesh) {
    double ground = bounds_of(&mesh, 0).min[1];
    for (uint32_t i = mesh.count; i-- > 0;) {
        const hd_vector *corners = mesh.triangles[i];
        if (fmax(corners[0].y, fmax(corners[1].y, corners[2].y)) < ground + 1e-4)
            memmove(mesh.triangles[i], mesh.triangles[--mesh.count], sizeof *mesh.triangles);
    }
    return mesh;
}

Test(model_data, a_peg_that_dips_below_a_floorless_model_costs_little_fill) {
    static const char *const files[] = {"mountain_A.obj", "wall_straight.obj"};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        model mesh = without_floor(game_model(files[i]));
        hd_brush_set level = brushes_of(&mesh, 16);
        double ground = bounds_of(&mesh, 0).min[1];
        add_box(&mesh, at(0, ground - 0.04, 0), at(0.02, ground + 0.02, 0.02), 0);
        expect_fill(mesh, 16, level.filled - 0.07, false);
        hd_brush_set_release(&level);
    }
}

Test(model_data, the_rock_the_tree_and_the_castle_hold_their_brushes) {
    expect_fill(game_model("rock_single_A.gltf"), 16, 0.9, true);
    expect_fill(game_model("tree_single_A.gltf"), 16, 0.9, true);
    expect_fill(game_model("building_castle_blue.gltf"), 16, 0.6, true);
}

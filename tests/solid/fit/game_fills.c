// Brushes for the game models under HULLDOWN_DATA.
#include "brush_checks.h"

Test(game_models, the_mountain_is_four_fifths_filled) {
    expect_fill(game_model("mountain_A.obj"), 16, 0.8, true);
}

Test(game_models, the_bridge_is_three_fifths_filled) {
    expect_fill(game_model("building_bridge_A.obj"), 16, 0.6, true);
}

Test(game_models, the_wall_is_three_fifths_filled) {
    expect_fill(game_model("wall_straight.obj"), 16, 0.6, true);
}

Test(game_models, the_home_is_three_fifths_filled) {
    expect_fill(game_model("building_home_A_blue.gltf"), 16, 0.6, true);
}

Test(game_models, the_gate_hides_no_more_than_its_model_with_doors_or_without) {
    expect_fill(game_model("wall_straight_gate.obj"), 16, 0.6, true);
    expect_fill(game_model("wall_straight_gate.gltf"), 16, 0.6, true);
}

Test(game_models, the_rock_the_tree_and_the_castle_hold_their_brushes) {
    expect_fill(game_model("rock_single_A.gltf"), 16, 0.9, true);
    expect_fill(game_model("tree_single_A.gltf"), 16, 0.9, true);
    expect_fill(game_model("building_castle_blue.gltf"), 16, 0.6, true);
}

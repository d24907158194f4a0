hulldown_test(tree SOURCES order.c pairing.c splits.c wide.c worked_scene.c)

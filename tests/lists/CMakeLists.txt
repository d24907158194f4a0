hulldown_test(lists SOURCES wood.c test_order.c test_rules.c)

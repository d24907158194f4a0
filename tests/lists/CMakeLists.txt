hulldown_test(lists SOURCES wood.c test_order.c test_rules.c)
hulldown_test(shadows SOURCES wood.c ../promise/cameras.c test_shadow_cases.c test_shadow_rays.c
                      LIBRARIES hulldown_oracle)
hulldown_test(explain SOURCES wood.c test_explain.c LIBRARIES hulldown_solid)

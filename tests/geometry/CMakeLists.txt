pkg_check_modules(qhull REQUIRED IMPORTED_TARGET qhull_r)
hulldown_test(geometry SOURCES hull.c join.c separation.c sphere.c LIBRARIES PkgConfig::qhull)

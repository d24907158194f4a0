pkg_check_modules(qhull REQUIRED IMPORTED_TARGET qhull_r)
hulldown_test(geometry SOURCES hull.c LIBRARIES PkgConfig::qhull)

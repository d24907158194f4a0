enable_language(CXX)

hulldown_test(cpp SOURCES header.cpp)
set_target_properties(test_cpp PROPERTIES CXX_STANDARD 17 CXX_STANDARD_REQUIRED ON)

enable_language(CXX)

hulldown_test(cpp SOURCES header.cpp)
hulldown_cxx_program(test_cpp)

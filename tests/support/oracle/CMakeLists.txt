# The tests and the benchmarks share this. It takes the public headers and links no Hulldown code.
find_package(embree 3 REQUIRED)

add_library(hulldown_oracle STATIC contents.c draft.c instances.c lens.c screen.c shape.c sheet.c
                                   soup.c trace.c)
hulldown_target(hulldown_oracle)
target_include_directories(hulldown_oracle PUBLIC ${PROJECT_SOURCE_DIR}/include
                                                  ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(hulldown_oracle PUBLIC embree m)

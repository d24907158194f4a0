find_package(OpenSceneGraph 3.6 REQUIRED osgDB osgGA osgTerrain osgUtil osgViewer)

add_executable(hulldown_osg check.cpp landscape.cpp main.cpp occlusion_callback.cpp
                            terrain_heights.cpp upkeep.cpp)
hulldown_target(hulldown_osg)
set_target_properties(hulldown_osg PROPERTIES OUTPUT_NAME hulldown-osg)
hulldown_cxx_program(hulldown_osg)
target_include_directories(hulldown_osg SYSTEM PRIVATE ${OPENSCENEGRAPH_INCLUDE_DIRS})
target_link_libraries(hulldown_osg PRIVATE hulldown ${OPENSCENEGRAPH_LIBRARIES})

# A user's project. .ci/install.sh copies it out of the checkout, with samples/minimal.c.
cmake_minimum_required(VERSION 3.21)
project(game LANGUAGES NONE)

set(MAIN minimal.c CACHE STRING "The program's one source file")
set(PARTS hulldown CACHE STRING "The libraries that it links")
set(URL "" CACHE STRING "Where to fetch Hulldown from, if it is not installed")

# One language only, as a C++ game has no reason to enable C.
if(MAIN MATCHES "cpp$")
  enable_language(CXX)
else()
  enable_language(C)
endif()

if(URL)
  include(FetchContent)
  FetchContent_Declare(hulldown GIT_REPOSITORY ${URL} GIT_TAG main)
  FetchContent_MakeAvailable(hulldown)
else()
  find_package(hulldown 1.0 REQUIRED COMPONENTS ${PARTS})
endif()

add_executable(game ${MAIN})
list(TRANSFORM PARTS PREPEND hulldown::)
target_link_libraries(game PRIVATE ${PARTS})

# Defines hulldown_cglm. Only cglm's inline functions are used, so users link nothing of it.
option(HULLDOWN_FETCH_CGLM "Download cglm if it is not installed" OFF)

# Headers suit any target, so a cross build may take the host's.
find_path(CGLM_INCLUDE_DIR cglm/cglm.h HINTS ${cglm_SOURCE_DIR}/include CMAKE_FIND_ROOT_PATH_BOTH
          PATHS /usr/local/include /usr/include DOC "The folder that holds cglm/cglm.h")
set(cglm_headers ${CGLM_INCLUDE_DIR})

if(NOT CGLM_INCLUDE_DIR AND HULLDOWN_FETCH_CGLM)
  include(FetchContent)
  # SOURCE_SUBDIR names a folder with no CMakeLists.txt, so that nothing of cglm is built.
  FetchContent_Declare(cglm GIT_REPOSITORY https://github.com/recp/cglm.git SOURCE_SUBDIR include
                       GIT_TAG 3894ea32fb860f0eb8fe7aec539c7d9397b25de1) # v0.8.8
  FetchContent_MakeAvailable(cglm)
  set(cglm_headers ${cglm_SOURCE_DIR}/include)
elseif(NOT EXISTS "${CGLM_INCLUDE_DIR}/cglm/cglm.h")
  message(FATAL_ERROR "Hulldown needs the headers of cglm 0.8.8 or later. Do one of these:\n"
                      "  install them: apt install libcglm-dev, brew install cglm or vcpkg install cglm\n"
                      "  name their folder: -DCGLM_INCLUDE_DIR=/path/to/cglm/include\n"
                      "  let CMake download them: -DHULLDOWN_FETCH_CGLM=ON")
elseif(CMAKE_CROSSCOMPILING)
  # A copy keeps the host's other headers, which lie beside them, from the cross compiler.
  set(cglm_headers ${PROJECT_BINARY_DIR}/cglm-headers)
  file(COPY ${CGLM_INCLUDE_DIR}/cglm DESTINATION ${cglm_headers})
endif()

add_library(hulldown_cglm INTERFACE IMPORTED GLOBAL)
target_include_directories(hulldown_cglm INTERFACE ${cglm_headers})

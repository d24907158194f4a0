target_sources(hulldown PRIVATE
  cull.c dispatch.c exempt.c frustum.c object_marks.c overlay.c pose.c rules.c
  sector.c tuning.c view.c worker.c
  brushes/beam.c brushes/occluder.c brushes/patch.c brushes/row_cast.c
  lamps/lamps.c lamps/receiver_cube.c lamps/search.c
  lists/filter.c lists/groups.c lists/levels.c lists/lists.c lists/ordering.c lists/sifting.c
  lists/tree_order.c
  queries/bits.c queries/box_queries.c queries/depth_image.c queries/record.c
  reuse/fringe.c reuse/kept.c reuse/refine.c reuse/region.c reuse/renewal.c
  surfaces/depth_buffer.c surfaces/instance.c
  shadows/ground_fit.c shadows/shadows.c shadows/slice.c
  terrain/buried.c terrain/estimates.c terrain/eye_class.c terrain/ground_marks.c terrain/heights.c 
  )

# A debug build with the tests checks the horizon as it walks: see kernel/horizon/validate.h.
if(with_tests)
  target_compile_definitions(hulldown PRIVATE $<$<CONFIG:Debug>:HD_VALIDATE>)
endif()

# Only these files get an instruction set's flags, so the library runs on any processor of a family.
function(hulldown_kernel name)
  target_sources(hulldown PRIVATE kernel/${name}.c)
  set_source_files_properties(kernel/${name}.c TARGET_DIRECTORY hulldown
                              PROPERTIES COMPILE_OPTIONS "${ARGN}")
endfunction()

set(processor ${CMAKE_SYSTEM_PROCESSOR})
if(CMAKE_OSX_ARCHITECTURES)
  set(processor "${CMAKE_OSX_ARCHITECTURES}")
endif()

if(NOT processor STREQUAL "wasm32")
  hulldown_kernel(scalar)
endif()
if(processor MATCHES "^(x86_64|AMD64|amd64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  target_compile_definitions(hulldown PRIVATE HD_KERNELS_X86)
  hulldown_kernel(sse2)
  if(MSVC)
    hulldown_kernel(avx2 /arch:AVX2)
  else()
    set(avx2 -mavx2 -mbmi -mbmi2 -mpopcnt)
    if(MINGW AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
      # GCC spills vectors with aligned moves to a stack that Windows aligns to only 16 bytes.
      list(APPEND avx2 -Wa,-muse-unaligned-vector-move)
    endif()
    hulldown_kernel(avx2 ${avx2})
  endif()
elseif(processor MATCHES "^(aarch64|arm64|ARM64)$")
  target_compile_definitions(hulldown PRIVATE HD_KERNELS_NEON)
  hulldown_kernel(neon)
elseif(processor STREQUAL "wasm32")
  target_compile_definitions(hulldown PRIVATE HD_KERNELS_SIMD128)
  # The rest may be built for size, but frames are spent here. Only what asks to be is inlined,
  # since V8 allocates the registers of a huge function poorly.
  hulldown_kernel(simd128 -msimd128 $<$<CONFIG:MinSizeRel>:-O3> -fno-lto -finline-hint-functions)
endif()

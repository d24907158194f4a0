target_sources(hulldown PRIVATE
  buckets.c error.c float_state.c list.c memory.c parallel.c scratch.c sort.c version.c
  archive/archive.c archive/bytes.c archive/checksum.c)
if(WIN32)
  target_sources(hulldown PRIVATE archive/disk_windows.c threads_windows.c)
elseif(CMAKE_SYSTEM_NAME MATCHES "^(Generic|WASI)$")
  target_sources(hulldown PRIVATE archive/disk_none.c threads_none.c)
else()
  target_sources(hulldown PRIVATE archive/disk_posix.c threads_posix.c)
endif()

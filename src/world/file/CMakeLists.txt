target_sources(hulldown PRIVATE archive.c bytes.c checksum.c file.c model_section.c tile_section.c
                                tree_section.c)
if(WIN32)
  target_sources(hulldown PRIVATE disk_windows.c)
else()
  target_sources(hulldown PRIVATE disk_posix.c)
endif()

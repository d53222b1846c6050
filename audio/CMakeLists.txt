ecall_add_library(audio
  SOURCES folder.cpp format.cpp names.cpp output_file.cpp sound_file.cpp source.cpp writer.cpp
          stream_link.cpp
  HEADERS device/devices.h link.h source.h stream_link.h writer.h)
ecall_link_modules(audio sndfile)

add_subdirectory(files)
add_subdirectory(rtp)
add_subdirectory(capture)
add_subdirectory(device)

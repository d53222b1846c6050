pkg_check_modules(sndfile REQUIRED IMPORTED_TARGET sndfile)
pkg_check_modules(soxr REQUIRED IMPORTED_TARGET soxr)

ecall_add_library(audio
  SOURCES folder.cpp format.cpp names.cpp output_file.cpp resampler.cpp sound_file.cpp source.cpp writer.cpp
          stream_link.cpp
  PRIVATE PkgConfig::sndfile PkgConfig::soxr)

add_subdirectory(files)
add_subdirectory(rtp)
add_subdirectory(capture)
add_subdirectory(device)

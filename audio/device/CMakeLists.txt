pkg_check_modules(portaudio REQUIRED IMPORTED_TARGET GLOBAL portaudio-2.0)
pkg_check_modules(alsa IMPORTED_TARGET GLOBAL alsa)

target_sources(ecall_audio PRIVATE
  card_stream.cpp clock_follower.cpp devices.cpp duplex.cpp input_monitor.cpp live_resampler.cpp playback.cpp
  portaudio.cpp ring.cpp)
target_link_libraries(ecall_audio PRIVATE PkgConfig::portaudio)
if(alsa_FOUND)
  target_link_libraries(ecall_audio PRIVATE PkgConfig::alsa)
  target_compile_definitions(ecall_audio PRIVATE ECALL_HAS_ALSA)
endif()

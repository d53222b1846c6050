pkg_check_modules(alsa alsa)

target_sources(ecall_audio PRIVATE
  card_stream.cpp clock_follower.cpp devices.cpp duplex.cpp input_monitor.cpp playback.cpp
  portaudio.cpp ring.cpp)
ecall_link_modules(audio portaudio-2.0)
if(alsa_FOUND)
  ecall_link_modules(audio alsa)
  target_compile_definitions(ecall_audio PRIVATE ECALL_HAS_ALSA)
endif()

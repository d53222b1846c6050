# libgsm has no pkg-config file.
find_library(GSM_LIBRARY gsm REQUIRED)

ecall_add_library(codecs
  SOURCES amr.cpp codec.cpp codec_stage.cpp description.cpp faults.cpp gsm_fr.cpp itu.cpp jitter_buffer.cpp
          opus.cpp path.cpp rate_stages.cpp resampler.cpp stage.cpp stage_text.cpp
  HEADERS codec.h path.h
  PUBLIC ecall::base
  PRIVATE $<BUILD_INTERFACE:${GSM_LIBRARY}> $<INSTALL_INTERFACE:gsm>)
ecall_link_modules(codecs opencore-amrnb opencore-amrwb vo-amrwbenc opus spandsp soxr)

if(ECALL_GPL)
  target_sources(ecall_codecs PRIVATE g729.cpp radio_bearer.cpp)
  target_link_libraries(ecall_codecs PRIVATE ecall::radio_speech)
  target_compile_definitions(ecall_codecs PRIVATE ECALL_GPL)
  ecall_link_modules(codecs libbcg729)
endif()

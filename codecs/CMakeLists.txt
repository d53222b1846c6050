pkg_check_modules(speech_codecs REQUIRED IMPORTED_TARGET GLOBAL opencore-amrnb opencore-amrwb vo-amrwbenc opus spandsp soxr)
# libgsm has no pkg-config file.
find_library(GSM_LIBRARY gsm REQUIRED)

ecall_add_library(codecs
  SOURCES amr.cpp codec.cpp codec_stage.cpp description.cpp faults.cpp gsm_fr.cpp itu.cpp opus.cpp path.cpp
          resampler.cpp stage.cpp stage_text.cpp
  PRIVATE PkgConfig::speech_codecs ${GSM_LIBRARY})

ecall_add_tests(codecs
  SOURCES codec_test.cpp description_test.cpp field_test.cpp line_test.cpp path_test.cpp resampler_test.cpp
  LIBRARIES ecall::codecs)

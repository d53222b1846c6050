ecall_add_library(lab
  SOURCES analyser.cpp bridge.cpp call.cpp ends.cpp json.cpp loopback.cpp timeline.cpp
  PUBLIC ecall::audio ecall::modem ecall::msd
  PRIVATE ecall::codecs)

ecall_add_library(lab_rig
  SOURCES capture.cpp clear_up.cpp line.cpp recorder.cpp rig.cpp sip_calls.cpp stand_in.cpp trigger.cpp
  PUBLIC ecall::lab_network)

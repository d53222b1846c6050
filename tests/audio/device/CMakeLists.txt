# Calls on the virtual card run in real time, so nothing else may compete for the processor.
ecall_add_tests(device RUNS_PROGRAM
  SOURCES card_test.cpp parts_test.cpp ../../support/heap_meter.cpp
  LIBRARIES ecall::audio
  PROPERTIES RUN_SERIAL ON TIMEOUT 120)

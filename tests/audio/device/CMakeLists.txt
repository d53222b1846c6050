find_package(nlohmann_json 3.11 REQUIRED)

# Calls on the virtual card run in real time, so nothing else may compete for the processor.
ecall_add_tests(device
  SOURCES card_test.cpp parts_test.cpp ../../support/heap_meter.cpp
  LIBRARIES ecall::audio nlohmann_json::nlohmann_json
  PROPERTIES RUN_SERIAL ON TIMEOUT 120)
target_compile_definitions(device_tests PRIVATE ECALL_PROGRAM_DIR="$<TARGET_FILE_DIR:ecall>")
add_dependencies(device_tests ecall)

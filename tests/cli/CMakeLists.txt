find_package(nlohmann_json 3.11 REQUIRED)

ecall_add_tests(cli
  SOURCES capture_test.cpp commands_test.cpp conform_test.cpp
          conform_outside_test.cpp decode_test.cpp report_test.cpp usage_test.cpp
  LIBRARIES ecall::codecs nlohmann_json::nlohmann_json)
target_compile_definitions(cli_tests PRIVATE ECALL_PROGRAM_DIR="$<TARGET_FILE_DIR:ecall>")
add_dependencies(cli_tests ecall)

ecall_add_tests(live SOURCES live_terminal_test.cpp live_test.cpp network_test.cpp
  LIBRARIES nlohmann_json::nlohmann_json util)
target_compile_definitions(live_tests PRIVATE ECALL_PROGRAM_DIR="$<TARGET_FILE_DIR:ecall>")
add_dependencies(live_tests ecall)

ecall_add_tests(sip_psap SOURCES sip_psap_test.cpp LIBRARIES ecall::lab nlohmann_json::nlohmann_json)
target_compile_definitions(sip_psap_tests PRIVATE ECALL_PROGRAM_DIR="$<TARGET_FILE_DIR:ecall>")
add_dependencies(sip_psap_tests ecall)

find_package(nlohmann_json 3.11 REQUIRED)

ecall_add_tests(interop SOURCES both_ends_test.cpp ivs_test.cpp psap_test.cpp
                LIBRARIES ecall::sip nlohmann_json::nlohmann_json)
target_compile_definitions(interop_tests PRIVATE ECALL_PROGRAM_DIR="$<TARGET_FILE_DIR:ecall>")
add_dependencies(interop_tests ecall)

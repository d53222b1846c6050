find_package(SQLite3 REQUIRED)

ecall_add_tests(desk
  SOURCES browser_test.cpp command_test.cpp console_test.cpp log_test.cpp
  LIBRARIES ecall::lab PkgConfig::ecall_cpp-httplib SQLite::SQLite3)
target_compile_definitions(desk_tests PRIVATE ECALL_PROGRAM_DIR="$<TARGET_FILE_DIR:ecall>")
add_dependencies(desk_tests ecall)

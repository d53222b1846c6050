find_package(SQLite3 REQUIRED)

ecall_add_tests(desk RUNS_PROGRAM
  SOURCES browser_test.cpp command_test.cpp console_test.cpp log_test.cpp
  LIBRARIES ecall::lab PkgConfig::ecall_cpp-httplib SQLite::SQLite3)

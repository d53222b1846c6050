pkg_check_modules(Highway REQUIRED IMPORTED_TARGET libhwy)

ecall_add_tests(modem
  SOURCES known_answers_test.cpp procedure_test.cpp receiver_test.cpp
  LIBRARIES ecall::modem ecall::codecs PkgConfig::Highway)

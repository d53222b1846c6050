ecall_add_tests(ivs SOURCES application_test.cpp LIBRARIES ecall::ivs ecall::codecs)

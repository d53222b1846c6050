ecall_add_tests(ivs SOURCES application_test.cpp LIBRARIES ecall::ivs ecall::codecs)
ecall_add_tests(position SOURCES position_test.cpp LIBRARIES ecall::ivs)

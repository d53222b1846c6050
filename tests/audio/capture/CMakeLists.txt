ecall_add_tests(capture SOURCES capture_test.cpp parser_test.cpp LIBRARIES ecall::audio ecall::lab)

ecall_add_tests(base SOURCES base_test.cpp LIBRARIES ecall::base)

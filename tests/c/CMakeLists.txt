ecall_add_tests(c SOURCES interface_test.cpp LIBRARIES ecall::c ecall::msd)

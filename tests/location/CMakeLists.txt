ecall_add_tests(location SOURCES coding_test.cpp solver_test.cpp LIBRARIES ecall::location ecall::msd)

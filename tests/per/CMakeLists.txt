ecall_add_tests(per SOURCES per_test.cpp LIBRARIES ecall::per)

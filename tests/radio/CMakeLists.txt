ecall_add_tests(radio SOURCES radio_test.cpp LIBRARIES ecall::radio)

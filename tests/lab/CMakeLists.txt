ecall_add_tests(lab SOURCES analyser_test.cpp call_test.cpp timeline_test.cpp LIBRARIES ecall::lab)

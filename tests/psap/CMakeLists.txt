ecall_add_tests(psap SOURCES application_test.cpp LIBRARIES ecall::psap ecall::codecs)
add_subdirectory(desk)

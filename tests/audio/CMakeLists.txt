ecall_add_tests(audio SOURCES source_test.cpp writer_test.cpp LIBRARIES ecall::audio)

add_subdirectory(rtp)
add_subdirectory(capture)
add_subdirectory(device)

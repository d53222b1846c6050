target_sources(ecall_audio PRIVATE payload_format.cpp)
target_link_libraries(ecall_audio PUBLIC ecall::codecs)

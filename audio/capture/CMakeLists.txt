target_sources(ecall_audio PRIVATE capture_options.cpp)

ecall_add_library(per SOURCES reader.cpp writer.cpp)

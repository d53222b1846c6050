ecall_add_library(c SOURCES modem.cpp msd.cpp PRIVATE ecall::modem ecall::msd)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/ecall.h ${PROJECT_BINARY_DIR}/include/c/ecall.h SYMBOLIC)

# For a project that has no C++ of its own.
foreach(library IN LISTS ECALL_CXX_RUNTIME)
  target_link_libraries(ecall_c INTERFACE $<$<LINK_LANGUAGE:C>:${library}>)
endforeach()

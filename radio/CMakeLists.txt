ecall_add_library(radio SOURCES broadcast.cpp burst.cpp equaliser.cpp fading.cpp timing.cpp traffic.cpp PUBLIC ecall::base)

if(ECALL_GPL)
  add_subdirectory(speech)
endif()

ecall_add_library(psap
  SOURCES application.cpp
  PUBLIC ecall::modem ecall::msd)

add_subdirectory(desk)

ecall_add_library(psap
  SOURCES application.cpp
  HEADERS application.h
  PUBLIC ecall::base ecall::modem ecall::msd)

add_subdirectory(desk)

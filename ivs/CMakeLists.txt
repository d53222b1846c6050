ecall_add_library(ivs
  SOURCES application.cpp msd_source.cpp
  PUBLIC ecall::modem ecall::msd)

ecall_add_library(ivs
  SOURCES application.cpp msd_source.cpp nmea.cpp nmea_tracker.cpp unit.cpp vehicle.cpp
  PUBLIC ecall::modem ecall::msd ecall::nas)

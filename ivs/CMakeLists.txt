ecall_add_library(ivs
  SOURCES application.cpp msd_source.cpp nmea.cpp nmea_tracker.cpp vehicle.cpp
  PUBLIC ecall::modem ecall::msd)

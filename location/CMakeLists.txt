ecall_add_library(location
  SOURCES centre.cpp facility.cpp geodesy.cpp orbit.cpp receiver.cpp rrlp.cpp rrlp_assistance.cpp rrlp_eotd.cpp
          solver.cpp surroundings.cpp target.cpp
  HEADERS centre.h facility.h rrlp.h target.h
  PUBLIC ecall::nas ecall::per ecall::radio)

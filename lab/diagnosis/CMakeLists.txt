ecall_add_library(lab_diagnosis
  SOURCES contents.cpp diagnosis.cpp exchange.cpp expectations.cpp line.cpp outcome.cpp procedure.cpp registration.cpp
          sip_offers.cpp sip_packing.cpp sip_procedure.cpp
  PUBLIC ecall::sip ecall::lab_record)

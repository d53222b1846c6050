ecall_add_library(lab_live
  SOURCES call.cpp desk.cpp event.cpp event_json.cpp event_words.cpp log_export.cpp nmea_input.cpp port.cpp
          served_call.cpp sip_ivs.cpp sip_line.cpp sip_server.cpp
  HEADERS call.h desk.h event_json.h event_words.h port.h sip_ivs.h sip_server.h
  PUBLIC ecall::psap_desk ecall::sip ecall::lab_call)

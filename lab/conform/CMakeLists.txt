ecall_add_library(lab_conform
  SOURCES application_ivs.cpp application_psap.cpp application_redial.cpp baseline.cpp call_rules.cpp campaigns.cpp
          case.cpp false_alarms.cpp known_answers.cpp ng_ivs.cpp ng_psap.cpp outside.cpp registry.cpp regulation.cpp rules.cpp
          runner.cpp script.cpp session.cpp session_case.cpp signalling.cpp sounds.cpp steps.cpp timing.cpp
          transfer.cpp watched_ends.cpp
  HEADERS registry.h runner.h
  PUBLIC ecall::lab_rig ecall::lab_simulator)

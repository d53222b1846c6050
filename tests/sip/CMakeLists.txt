ecall_add_tests(sip
  SOURCES agent_test.cpp body_test.cpp dialog_test.cpp media_test.cpp reading_test.cpp sdp_test.cpp tap_test.cpp
  LIBRARIES ecall::sip ecall::modem ecall::msd)

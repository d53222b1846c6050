target_sources(ecall_audio PRIVATE
  amr_payload.cpp loss_counter.cpp packet.cpp payload.cpp payload_format.cpp playout.cpp scheduler.cpp)
target_link_libraries(ecall_audio PUBLIC ecall::codecs)
ecall_link_modules(audio opus)

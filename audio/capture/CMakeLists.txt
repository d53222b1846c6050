target_sources(ecall_audio PRIVATE
  capture_options.cpp capture_source.cpp dissector.cpp packet_file.cpp sdp.cpp signalling.cpp stream.cpp survey.cpp)
ecall_link_modules(audio libpcap)

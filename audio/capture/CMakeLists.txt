pkg_check_modules(pcap REQUIRED IMPORTED_TARGET GLOBAL libpcap)

target_sources(ecall_audio PRIVATE
  capture_options.cpp capture_source.cpp dissector.cpp packet_file.cpp sdp.cpp signalling.cpp stream.cpp survey.cpp)
target_link_libraries(ecall_audio PRIVATE PkgConfig::pcap)

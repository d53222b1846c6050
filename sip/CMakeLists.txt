ecall_add_library(sip
  SOURCES address.cpp agent.cpp body.cpp client_request.cpp control_block.cpp dialog.cpp dialog_called.cpp
          dialog_calling.cpp headers.cpp host.cpp media.cpp message.cpp message_dump.cpp multipart.cpp negotiation.cpp
          pidf.cpp registration.cpp rtcp.cpp rtp_channel.cpp sdp.cpp sdp_writer.cpp session_timer.cpp sofia.cpp srtp.cpp
          tcp_stream.cpp tls.cpp udp_socket.cpp
  HEADERS agent.h body.h
  PUBLIC ecall::audio)
ecall_link_modules(sip libsrtp2 openssl sofia-sip-ua)
ecall_link_package(sip fmt::fmt fmt 9)
ecall_link_package(sip pugixml::pugixml pugixml)

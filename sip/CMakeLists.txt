pkg_check_modules(sofia REQUIRED IMPORTED_TARGET sofia-sip-ua)
find_package(pugixml REQUIRED)

ecall_add_library(sip
  SOURCES address.cpp agent.cpp body.cpp control_block.cpp dialog.cpp media.cpp message.cpp multipart.cpp
          sdp.cpp udp_socket.cpp
  PUBLIC ecall::audio
  PRIVATE PkgConfig::sofia pugixml::pugixml)

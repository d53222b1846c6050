find_package(CLI11 2.1 REQUIRED)
find_package(fmt 9 REQUIRED)

ecall_add_library(cli
  SOURCES arguments.cpp console.cpp parameters.cpp parser.cpp views.cpp
          commands/bridge.cpp commands/decode.cpp commands/encode.cpp commands/loopback.cpp commands/msd.cpp
          commands/conform.cpp conform_view.cpp progress_bar.cpp
          report_file.cpp
          commands/calls.cpp desk_parameters.cpp
          commands/ivs.cpp commands/psap.cpp link_parameter.cpp live_end.cpp live_view.cpp timer_parameter.cpp
          user_input.cpp vehicle_parameters.cpp
          server_view.cpp sip_psap.cpp
          sip_ivs.cpp
          commands/devices.cpp device_parameters.cpp loopback_card.cpp
          at_modem.cpp network_parameters.cpp story_view.cpp
  PUBLIC ecall::codecs ecall::lab fmt::fmt
  PRIVATE CLI11::CLI11)
# Optimising CLI11 would double the longest step of the build, to speed up the reading of a few arguments.
set_source_files_properties(parser.cpp PROPERTIES COMPILE_OPTIONS -O0)
set_source_files_properties(at_modem.cpp PROPERTIES COMPILE_DEFINITIONS ECALL_VERSION="${PROJECT_VERSION}")

add_executable(ecall main.cpp)
target_link_libraries(ecall PRIVATE ecall::cli)
target_compile_definitions(ecall PRIVATE ECALL_VERSION="${PROJECT_VERSION}")
set_target_properties(ecall PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
ecall_set_build_flags(ecall)
install(TARGETS ecall)

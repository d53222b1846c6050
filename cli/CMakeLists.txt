find_package(CLI11 2.1 REQUIRED)
find_package(fmt 9 REQUIRED)

ecall_add_library(cli INTERNAL
  SOURCES
    arguments.cpp parser.cpp program.cpp
    commands/bridge.cpp commands/calls.cpp commands/conform.cpp commands/decode.cpp commands/devices.cpp
    commands/encode.cpp commands/ivs.cpp commands/loopback.cpp commands/msd.cpp commands/psap.cpp
    live/at_modem.cpp live/controls.cpp live/end.cpp live/sip_ivs.cpp live/sip_psap.cpp live/user_input.cpp
    parameters/common.cpp parameters/conform_files.cpp parameters/desk.cpp parameters/device.cpp parameters/files.cpp
    parameters/link.cpp parameters/loopback_card.cpp parameters/network.cpp parameters/report.cpp parameters/rig.cpp
    parameters/sip.cpp parameters/timer.cpp parameters/vehicle.cpp
    views/calls.cpp views/conform.cpp views/console.cpp views/decode.cpp views/live.cpp views/loopback.cpp
    views/progress_bar.cpp views/server.cpp views/story.cpp views/timeline.cpp
  PUBLIC ecall::codecs ecall::lab fmt::fmt
  PRIVATE CLI11::CLI11 ecall::msd_xml)
# Optimising CLI11 would double the longest step of the build, to speed up the reading of a few arguments.
set_source_files_properties(parser.cpp PROPERTIES COMPILE_OPTIONS -O0)
set_source_files_properties(live/at_modem.cpp PROPERTIES COMPILE_DEFINITIONS ECALL_VERSION="${PROJECT_VERSION}")

add_executable(ecall main.cpp)
target_link_libraries(ecall PRIVATE ecall::cli)
target_compile_definitions(ecall PRIVATE ECALL_VERSION="${PROJECT_VERSION}")
set_target_properties(ecall PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
ecall_set_build_flags(ecall)

# The man page and the completion are made from the table of commands, by a program that has to run here.
if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  add_executable(write_manual manual/completion.cpp manual/main.cpp manual/man_page.cpp)
  target_link_libraries(write_manual PRIVATE ecall::cli)
  target_compile_definitions(write_manual PRIVATE ECALL_VERSION="${PROJECT_VERSION}")
  target_compile_options(write_manual PRIVATE -O0)
  ecall_set_build_flags(write_manual)
  add_custom_command(OUTPUT ecall.1 ecall.bash COMMAND write_manual ecall.1 ecall.bash DEPENDS write_manual)
  add_custom_target(ecall_manual DEPENDS ecall.1 ecall.bash)
  add_dependencies(ecall ecall_manual)
endif()
# So that whoever has built the program can install.
add_dependencies(ecall ecall_c)

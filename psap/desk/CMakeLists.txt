# The call log and the console: a target of their own, so that ecall::psap links neither SQLite nor cpp-httplib.

foreach(kind html css js)
  file(READ page/console.${kind} page_${kind})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/console.${kind})
endforeach()
configure_file(page.cpp.in page.cpp @ONLY)

add_library(ecall_psap_desk STATIC
  access.cpp board.cpp call_json.cpp console.cpp http_server.cpp log_file.cpp log_reader.cpp log_tables.cpp
  log_writer.cpp sqlite.cpp ${CMAKE_CURRENT_BINARY_DIR}/page.cpp)
add_library(ecall::psap_desk ALIAS ecall_psap_desk)
target_link_libraries(ecall_psap_desk PUBLIC ecall::psap)
ecall_link_modules(psap_desk cpp-httplib)
ecall_link_package(psap_desk fmt::fmt fmt 9)
ecall_link_package(psap_desk SQLite::SQLite3 SQLite3 3.37)
ecall_link_package(psap_desk Threads::Threads Threads)
# Compiles the libraries' headers once.
set_target_properties(ecall_psap_desk PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
ecall_set_build_flags(ecall_psap_desk)
ecall_add_component(psap_desk)

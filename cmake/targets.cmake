# The language level and warnings that all of our own code is built with.
function(ecall_set_build_flags target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wshadow $<$<BOOL:${ECALL_WERROR}>:-Werror>)
endfunction()

# ecall_add_library(NAME SOURCES ... [PUBLIC libraries...] [PRIVATE libraries...])
#
# Makes the current folder the target ecall::NAME, with its headers at <ecall/NAME/...>. Each target has an include
# root of its own, so a header is found only by code that links its library.
function(ecall_add_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;PUBLIC;PRIVATE")
  set(include_root ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${include_root}/ecall)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${include_root}/ecall/${name} SYMBOLIC)

  add_library(ecall_${name} STATIC ${arg_SOURCES})
  add_library(ecall::${name} ALIAS ecall_${name})
  target_include_directories(ecall_${name} PUBLIC $<BUILD_INTERFACE:${include_root}>)
  target_link_libraries(ecall_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  ecall_set_build_flags(ecall_${name})
endfunction()

cmake_minimum_required(VERSION 3.25)
project(ecall VERSION 0.1.0 DESCRIPTION "The open test bench for eCall" LANGUAGES C CXX)

option(ECALL_MODEM_ONLY "Build only the modem, the MSD and the C interface" OFF)
option(ECALL_INSTALL "Add the rules for cmake --install" ${PROJECT_IS_TOP_LEVEL})
option(ECALL_BUILD_TESTS "Build the tests" OFF)
option(ECALL_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(ECALL_BUILD_FUZZER "Build the fuzzer, which needs the flags of the fuzz preset" OFF)
option(ECALL_WERROR "Treat warnings as errors" OFF)

if(ECALL_MODEM_ONLY AND (ECALL_BUILD_TESTS OR ECALL_BUILD_BENCHMARKS OR ECALL_BUILD_FUZZER))
  message(FATAL_ERROR "The tests, benchmarks and fuzzer need the speech codecs. Turn them off, or turn ECALL_MODEM_ONLY off.")
endif()

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

# What a C program has to link besides our libraries.
set(ECALL_CXX_RUNTIME ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(REMOVE_ITEM ECALL_CXX_RUNTIME ${CMAKE_C_IMPLICIT_LINK_LIBRARIES})

find_package(PkgConfig REQUIRED)
include(cmake/targets.cmake)

# In the order of docs/architecture.md: a folder uses only those before it.
add_subdirectory(per)
add_subdirectory(modem)
add_subdirectory(msd)
add_subdirectory(c)
if(NOT ECALL_MODEM_ONLY)
  add_subdirectory(codecs)
  add_subdirectory(audio)
  add_subdirectory(nas)
  add_subdirectory(location)
  add_subdirectory(sip)
  add_subdirectory(ivs)
  add_subdirectory(psap)
  add_subdirectory(lab)
  add_subdirectory(cli)
  add_subdirectory(tools)
endif()

if(ECALL_INSTALL)
  include(cmake/install.cmake)
  if(PROJECT_IS_TOP_LEVEL AND NOT ECALL_MODEM_ONLY)
    include(cmake/package.cmake)
  endif()
endif()

if(ECALL_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()

if(ECALL_BUILD_TESTS OR ECALL_BUILD_FUZZER)
  add_subdirectory(fuzz)
endif()

if(ECALL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

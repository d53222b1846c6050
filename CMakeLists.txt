cmake_minimum_required(VERSION 3.25)
project(ecall VERSION 0.1.0 DESCRIPTION "The open test bench for eCall" LANGUAGES C CXX)

option(ECALL_BUILD_TESTS "Build the tests" OFF)
option(ECALL_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(ECALL_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

find_package(PkgConfig REQUIRED)
include(cmake/targets.cmake)

# In the order of docs/architecture.md: a folder uses only those before it.
add_subdirectory(per)
add_subdirectory(modem)
add_subdirectory(msd)
add_subdirectory(codecs)
add_subdirectory(audio)
add_subdirectory(nas)
add_subdirectory(sip)
add_subdirectory(ivs)
add_subdirectory(psap)
add_subdirectory(lab)
add_subdirectory(cli)
add_subdirectory(tools)

if(ECALL_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()

if(ECALL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

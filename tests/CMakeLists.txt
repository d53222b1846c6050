find_package(GTest REQUIRED)
include(GoogleTest)

add_library(ecall_test_support STATIC support/files.cpp support/shell.cpp)
target_include_directories(ecall_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(ecall_test_support PUBLIC GTest::gmock GTest::gtest)
target_compile_definitions(ecall_test_support PRIVATE ECALL_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
ecall_set_build_flags(ecall_test_support)

# ecall_add_tests(NAME SOURCES ... LIBRARIES ... [PROPERTIES ...]) makes the program NAME_tests.
function(ecall_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES;PROPERTIES")
  add_executable(${name}_tests ${arg_SOURCES})
  target_link_libraries(${name}_tests PRIVATE ecall_test_support GTest::gtest_main ${arg_LIBRARIES})
  # Most of a test's build time goes on GoogleTest's headers and on optimising its macros.
  set_target_properties(${name}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(${name}_tests PRIVATE -O0)
  ecall_set_build_flags(${name}_tests)
  gtest_discover_tests(${name}_tests TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
                       PROPERTIES ${arg_PROPERTIES})
endfunction()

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
add_subdirectory(interop)

# Without dpkg-shlibdeps, CPack would go on and make a package that depends on nothing.
find_program(shlibdeps dpkg-shlibdeps)
find_program(file_program file)
if(CPACK_GENERATOR STREQUAL "DEB" AND NOT (shlibdeps AND file_program))
  message(FATAL_ERROR "The package's dependencies cannot be worked out. As root, run: apt-get install dpkg-dev file")
endif()

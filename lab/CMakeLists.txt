# In the order of docs/architecture.md: a folder uses only those before it.
foreach(folder record diagnosis analysis call live network simulator rig conform report)
  add_subdirectory(${folder})
  ecall_link_package(lab_${folder} fmt::fmt fmt 9)
  ecall_link_package(lab_${folder} Threads::Threads Threads)
endforeach()

# All of them under one name. The headers here lead to those of the folders, and keep their released paths.
file(CONFIGURE OUTPUT lab.cpp CONTENT "")
ecall_add_library(lab
  SOURCES ${CMAKE_CURRENT_BINARY_DIR}/lab.cpp
  HEADERS analyser.h call.h diagnosis.h ends.h json.h loopback.h timeline.h
  PUBLIC ecall::lab_report)

find_package(nlohmann_json 3.11 REQUIRED)

ecall_add_library(msd
  SOURCES example.cpp
  PUBLIC nlohmann_json::nlohmann_json
  PRIVATE ecall::per)

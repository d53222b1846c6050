# A project of its own, as a user would write it: see docs/embedding.md.
cmake_minimum_required(VERSION 3.25)
project(ecall_samples LANGUAGES C CXX)

find_package(ecall 0.1 REQUIRED COMPONENTS c modem msd)

add_executable(deliver_c deliver.c)
target_link_libraries(deliver_c PRIVATE ecall::c)

add_executable(deliver_cpp deliver.cpp)
target_link_libraries(deliver_cpp PRIVATE ecall::modem ecall::msd)

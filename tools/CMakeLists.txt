find_package(fmt REQUIRED)
find_package(Threads REQUIRED)

# Built on request only: see docs/receiver.md.
add_executable(train_symbol_model EXCLUDE_FROM_ALL network_trainer.cpp train_symbol_model.cpp training_set.cpp)
target_link_libraries(train_symbol_model PRIVATE ecall::modem ecall::codecs fmt::fmt Threads::Threads)
target_compile_options(train_symbol_model PRIVATE -O3 -fno-math-errno)
ecall_set_build_flags(train_symbol_model)

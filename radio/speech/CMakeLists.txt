# Apart from the rest, so that only what needs the channel codes links a GPL library.
ecall_add_library(radio_speech SOURCES full_rate.cpp PUBLIC ecall::radio)
ecall_link_modules(radio_speech libosmocoding)

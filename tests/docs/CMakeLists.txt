add_test(NAME docs.Commands COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/commands $<TARGET_FILE:ecall>)
add_test(NAME docs.Help COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/help $<TARGET_FILE:ecall>)
add_test(NAME docs.Links COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/links)

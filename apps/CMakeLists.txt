add_executable(efflux efflux.cc)
target_link_libraries(efflux PRIVATE efflux::efflux efflux_options)
set_target_properties(efflux PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(efflux efflux.cc)
target_link_libraries(efflux PRIVATE efflux::efflux efflux_options)
set_target_properties(efflux PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

configure_file(efflux_plot.py ${PROJECT_BINARY_DIR}/efflux-plot COPYONLY)

add_executable(machine_limits machine_limits.cc)
target_include_directories(machine_limits PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(machine_limits PRIVATE efflux::deal_ii efflux_options)

add_executable(efflux_with_parts parts/main.cc)
target_link_libraries(efflux_with_parts PRIVATE efflux::efflux efflux_options)

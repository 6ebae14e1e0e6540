add_executable(efflux efflux.cc)
target_link_libraries(efflux PRIVATE efflux::efflux efflux_options)
set_target_properties(efflux PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

configure_file(efflux_plot.py ${PROJECT_BINARY_DIR}/efflux-plot COPYONLY)

find_program(EFFLUX_PYTHON python3 HINTS /usr/bin REQUIRED DOC "With pytest, matplotlib and meshio")
file(GLOB_RECURSE mesh_sources CONFIGURE_DEPENDS efflux_mesh/*.py)
add_custom_command(OUTPUT ${PROJECT_BINARY_DIR}/efflux-mesh
  COMMAND ${EFFLUX_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/efflux_mesh/pack.py
    ${PROJECT_BINARY_DIR}/efflux-mesh
  DEPENDS ${mesh_sources} VERBATIM)
add_custom_target(efflux_mesh ALL DEPENDS ${PROJECT_BINARY_DIR}/efflux-mesh)
add_dependencies(efflux efflux_mesh)

add_executable(machine_limits machine_limits.cc)
target_include_directories(machine_limits PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(machine_limits PRIVATE efflux::deal_ii efflux_options)

add_executable(efflux_with_parts parts/main.cc)
target_link_libraries(efflux_with_parts PRIVATE efflux::efflux efflux_options)

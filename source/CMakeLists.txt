# Each layer uses only those before it.
set(layers base input mesh problem discretization solvers schemes boundaries output simulation)
set(sources)
foreach(layer IN LISTS layers)
  file(GLOB in_layer CONFIGURE_DEPENDS ${layer}/*.cc)
  list(APPEND sources ${in_layer})
  set_source_files_properties(${in_layer} PROPERTIES UNITY_GROUP ${layer})
endforeach()
# A layer compiles as one unit, in a fraction of the time of its files. The largest is split.
set(on_the_forest cube_forest.cc element.cc foreign_flow.cc forest.cc local_mesh.cc mapping.cc
  node_links.cc nodes.cc numbering.cc simplex_forest.cc)
list(TRANSFORM on_the_forest PREPEND discretization/)
set_source_files_properties(${on_the_forest} PROPERTIES UNITY_GROUP forest)
# It holds part of a class that another file instantiates.
set_source_files_properties(discretization/momentum_matrices.cc PROPERTIES UNITY_GROUP matrices)
# It passes four doubles between its own inline functions, whatever the processor.
set_source_files_properties(solvers/incomplete_lu.cc PROPERTIES COMPILE_OPTIONS -Wno-psabi)

add_library(efflux_library STATIC ${sources})
add_library(efflux::efflux ALIAS efflux_library)
set_target_properties(efflux_library PROPERTIES OUTPUT_NAME efflux EXPORT_NAME efflux
  UNITY_BUILD ${EFFLUX_UNITY} UNITY_BUILD_MODE GROUP)
target_include_directories(efflux_library
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(efflux_library SYSTEM
  PRIVATE ${CHOLMOD_INCLUDE_DIR} ${GSL_INCLUDE_DIR} ${HYPRE_INCLUDE_DIR} ${MUMPS_INCLUDE_DIR}
          ${MUPARSER_INCLUDE_DIR})
target_link_libraries(efflux_library
  PUBLIC efflux::deal_ii
  PRIVATE $<BUILD_INTERFACE:efflux_options> ${CHOLMOD_LIBRARY} ${GSL_LIBRARY} ${HYPRE_LIBRARY}
          ${MUMPS_DOUBLE_LIBRARY} ${MUMPS_SINGLE_LIBRARY} ${MUPARSER_LIBRARY} ${ZLIB_LIBRARIES})
target_compile_definitions(efflux_library PRIVATE EFFLUX_VERSION="${PROJECT_VERSION}")
target_precompile_headers(efflux_library PRIVATE
  <deal.II/base/point.h> <deal.II/base/symmetric_tensor.h> <filesystem> <functional> <map> <optional>)

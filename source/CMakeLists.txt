# Each layer uses only those before it.
set(layers base input mesh problem extension discretization linear state flow transport schemes steady boundaries output adaptivity simulation)
set(sources)
# A layer compiles as one unit, in a fraction of the time of its files. The largest are split.
foreach(group IN LISTS layers ITEMS mesh/cad flow/forms flow/preconditioners)
  file(GLOB_RECURSE in_group CONFIGURE_DEPENDS ${group}/*.cc)
  list(APPEND sources ${in_group})
  string(MAKE_C_IDENTIFIER ${group} name)
  set_source_files_properties(${in_group} PROPERTIES UNITY_GROUP ${name})
endforeach()
list(REMOVE_DUPLICATES sources)
# These include deal.II's triangulation, which is slow to compile.
file(GLOB on_the_forest discretization/forest/*.cc discretization/nodes/*.cc
  discretization/*/element.cc discretization/*/mapping.cc discretization/foreign_flow.cc
  adaptivity/forecast.cc)
set_source_files_properties(${on_the_forest} PROPERTIES UNITY_GROUP forest)
# It holds part of a class that another file instantiates.
set_source_files_properties(flow/forms/momentum_matrices.cc PROPERTIES UNITY_GROUP matrices)
# It passes four doubles between its own inline functions, whatever the processor.
set_source_files_properties(linear/incomplete_lu.cc PROPERTIES COMPILE_OPTIONS -Wno-psabi)

add_library(efflux_library STATIC ${sources})
add_library(efflux::efflux ALIAS efflux_library)
set_target_properties(efflux_library PROPERTIES OUTPUT_NAME efflux EXPORT_NAME efflux
  UNITY_BUILD ${EFFLUX_UNITY} UNITY_BUILD_MODE GROUP)
target_include_directories(efflux_library
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(efflux_library SYSTEM
  PRIVATE ${CHOLMOD_INCLUDE_DIR} ${GSL_INCLUDE_DIR} ${HYPRE_INCLUDE_DIR} ${MUMPS_INCLUDE_DIR}
          ${MUPARSER_INCLUDE_DIR} ${OCCT_INCLUDE_DIR} ${PARPACK_INCLUDE_DIR})
target_link_libraries(efflux_library
  PUBLIC efflux::deal_ii
  PRIVATE $<BUILD_INTERFACE:efflux_options> ${CAMD_LIBRARY} ${CHOLMOD_LIBRARY} ${GSL_LIBRARY}
          ${HYPRE_LIBRARY} ${MUMPS_COMPLEX_LIBRARY} ${MUMPS_DOUBLE_LIBRARY} ${MUMPS_SINGLE_LIBRARY}
          ${MUPARSER_LIBRARY} ${OCCT_LIBRARIES} ${PARPACK_LIBRARY} ${ZLIB_LIBRARIES})
target_compile_definitions(efflux_library PRIVATE EFFLUX_VERSION="${PROJECT_VERSION}")
target_precompile_headers(efflux_library PRIVATE
  <deal.II/base/point.h> <deal.II/base/symmetric_tensor.h> <filesystem> <functional> <map> <optional>)

# Measurements of our parts against the libraries'. They are built only when named.
add_executable(matrix_free EXCLUDE_FROM_ALL matrix_free.cc)
target_link_libraries(matrix_free PRIVATE efflux::deal_ii efflux_options)

add_executable(library_parts EXCLUDE_FROM_ALL library_parts.cc library_parts_factors.cc
  library_parts_krylov.cc library_parts_operator.cc library_parts_points.cc)
set_target_properties(library_parts PROPERTIES UNITY_BUILD ON)
target_include_directories(library_parts SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
target_link_libraries(library_parts PRIVATE efflux::efflux efflux_options ${CHOLMOD_LIBRARY})
# GCC 12 warns falsely inside its own AVX-512 intrinsics.
target_compile_options(matrix_free PRIVATE -Wno-maybe-uninitialized)

# Defines efflux::deal_ii, which Efflux's users need too, and finds what only Efflux links.
include(${CMAKE_CURRENT_LIST_DIR}/DealII.cmake)

find_path(CHOLMOD_INCLUDE_DIR cholmod.h HINTS ${DEAL_II_PATH}/include PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_path(MUPARSER_INCLUDE_DIR muParser.h HINTS ${DEAL_II_PATH}/include REQUIRED)
find_library(MUPARSER_LIBRARY muparser REQUIRED)
find_path(HYPRE_INCLUDE_DIR HYPRE.h HINTS ${DEAL_II_PATH}/include PATH_SUFFIXES hypre REQUIRED)
find_library(HYPRE_LIBRARY HYPRE REQUIRED)
find_path(GSL_INCLUDE_DIR gsl/gsl_interp.h HINTS ${DEAL_II_PATH}/include REQUIRED)
find_library(GSL_LIBRARY gsl REQUIRED)
find_package(ZLIB REQUIRED)

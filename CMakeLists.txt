cmake_minimum_required(VERSION 3.19)
project(efflux VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Incompressible flow with open and traction boundaries")

option(EFFLUX_NATIVE "Use every instruction of this processor; OFF gives a portable binary" ON)
option(EFFLUX_WERROR "Treat warnings in Efflux's code as errors" OFF)
option(EFFLUX_UNITY "Compile each layer as one unit; OFF makes small edits rebuild faster" ON)
option(EFFLUX_TESTS "Build the tests" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, Debug or Checked" FORCE)
endif()
# With our assertions, deal.II's and the standard library's, and with sanitizers.
set(CMAKE_CXX_FLAGS_CHECKED
  "-Og -g1 -D_GLIBCXX_ASSERTIONS -fsanitize=address,undefined -fno-sanitize-recover=all")
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)

add_library(efflux_options INTERFACE)
target_compile_options(efflux_options INTERFACE -Wall -Wextra -fno-math-errno
  $<$<BOOL:${EFFLUX_NATIVE}>:-march=native> $<$<BOOL:${EFFLUX_WERROR}>:-Werror>)

add_subdirectory(source)
add_subdirectory(apps)
add_subdirectory(benchmarks)
if(EFFLUX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
include(cmake/Install.cmake)
include(cmake/Lint.cmake)

# A project of your own, against an installed Efflux:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=<prefix> && cmake --build build
cmake_minimum_required(VERSION 3.19)
project(efflux_extension CXX)
find_package(efflux REQUIRED)

foreach(program kovasznay_case couette_case damped_scheme with_parts)
  add_executable(${program} ${program}.cc)
  target_link_libraries(${program} PRIVATE efflux::efflux)
endforeach()

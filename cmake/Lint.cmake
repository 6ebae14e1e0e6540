# The flags for scripts/lint.sh, one to a line.
set(flags -std=c++17 -march=native -Wall -Wextra -I${PROJECT_SOURCE_DIR}/include
  "-DEFFLUX_VERSION=\"${PROJECT_VERSION}\"")
foreach(definition IN LISTS DEAL_II_USER_DEFINITIONS DEAL_II_USER_DEFINITIONS_RELEASE)
  list(APPEND flags -D${definition})
endforeach()
foreach(folder IN LISTS DEAL_II_INCLUDE_DIRS CHOLMOD_INCLUDE_DIR MUPARSER_INCLUDE_DIR)
  if(NOT folder IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
    list(APPEND flags -isystem${folder})
  endif()
endforeach()
list(JOIN flags "\n" lines)
file(WRITE ${PROJECT_BINARY_DIR}/lint_flags.txt "${lines}\n")

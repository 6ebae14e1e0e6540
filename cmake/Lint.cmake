# The flags for scripts/lint.sh, one to a line. Assertions stay on, so that they are checked too.
set(definitions $<TARGET_PROPERTY:efflux_library,COMPILE_DEFINITIONS>)
set(folders $<TARGET_PROPERTY:efflux_library,INCLUDE_DIRECTORIES>)
set(flags -std=c++17 -march=native -Wall -Wextra -I${PROJECT_SOURCE_DIR}/include
  "-D$<JOIN:${definitions},\n-D>" -UNDEBUG
  "-isystem$<JOIN:$<FILTER:${folders},EXCLUDE,^(/usr|${PROJECT_SOURCE_DIR})/include$>,\n-isystem>")
list(JOIN flags "\n" lines)
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/lint_flags.txt CONTENT "${lines}\n"
  CONDITION $<COMPILE_LANGUAGE:CXX>)

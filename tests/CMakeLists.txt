find_package(GTest REQUIRED)
find_program(EFFLUX_PYTHON python3 HINTS /usr/bin REQUIRED DOC "With pytest, matplotlib and meshio")
set(environment EFFLUX_BUILD=${PROJECT_BINARY_DIR} EFFLUX_MPIEXEC=${DEAL_II_MPIEXEC}
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  OMP_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=1)

function(efflux_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 1500)
endfunction()

# unit/ needs neither MPI nor deal.II. library/ runs the numerical layers, on one rank and on three.
foreach(folder unit library)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_executable(${folder}_tests ${sources})
  target_link_libraries(${folder}_tests PRIVATE efflux::efflux efflux_options GTest::gtest)
endforeach()
target_link_libraries(unit_tests PRIVATE GTest::gtest_main)
set_target_properties(library_tests PROPERTIES UNITY_BUILD ON)
efflux_test(unit unit_tests)
efflux_test(library library_tests)
efflux_test(library_on_3_ranks ${DEAL_II_MPIEXEC} -n 3 $<TARGET_FILE:library_tests>
  --gtest_filter=-Energy*)

# The others run the program as a user would.
add_library(failing_calls MODULE preload/failing_calls.cc)
target_link_libraries(failing_calls PRIVATE efflux_options)
file(GLOB modules CONFIGURE_DEPENDS convergence/test_*.py end_to_end/test_*.py)
set(pytest ${EFFLUX_PYTHON} -m pytest -q -c ${PROJECT_SOURCE_DIR}/setup.cfg)
foreach(module IN LISTS modules)
  string(REGEX REPLACE ".*/test_(.*)\\.py" "\\1" name ${module})
  efflux_test(${name} ${pytest} -m "not slow" ${module})
  file(STRINGS ${module} slow_marks REGEX "pytest.mark.slow")
  if(slow_marks)
    efflux_test(${name}_slow ${pytest} -m slow ${module})
    set_tests_properties(${name}_slow PROPERTIES LABELS slow TIMEOUT 7200)
  endif()
endforeach()

find_package(GTest REQUIRED)
find_program(EFFLUX_PYTHON python3 HINTS /usr/bin REQUIRED DOC "With pytest, matplotlib and meshio")
# Tests share the cores, and stay on one machine: a search for networks would double each start.
set(environment EFFLUX_BUILD=${PROJECT_BINARY_DIR} EFFLUX_MPIEXEC=${DEAL_II_MPIEXEC}
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  OMPI_MCA_hwloc_base_binding_policy=none PRTE_MCA_hwloc_default_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=^ofi,openib,uct,tcp
  OMPI_MCA_odls_base_sigkill_timeout=0 PRTE_MCA_odls_base_sigkill_timeout=0
  OMPI_MCA_ess_singleton_isolated=1 OMP_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=1
  ASAN_OPTIONS=detect_leaks=0)  # MPI keeps memory until the end

cmake_host_system_information(RESULT n_cores QUERY NUMBER_OF_LOGICAL_CORES)
foreach(core RANGE 1 ${n_cores})
  list(APPEND cores "{\"id\": \"${core}\"}")
endforeach()
list(JOIN cores ", " cores)
file(WRITE ${PROJECT_BINARY_DIR}/cores.json
  "{\"version\": {\"major\": 1, \"minor\": 0}, \"local\": [{\"cores\": [${cores}]}]}")
set(CTEST_RESOURCE_SPEC_FILE ${PROJECT_BINARY_DIR}/cores.json PARENT_SCOPE)

function(efflux_test name label)
  add_test(NAME ${name} COMMAND ${EFFLUX_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/on_one_core.py ${ARGN})
  if(NOT label STREQUAL "slow")
    set_tests_properties(${name} PROPERTIES RESOURCE_GROUPS cores:1)
  endif()
  # A process that ends would remove the folder that another test's is just making.
  list(APPEND environment OMPI_MCA_orte_tmpdir_base=${CMAKE_CURRENT_BINARY_DIR}/mpi/${name})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" LABELS ${label} TIMEOUT 1500)
endfunction()

# unit/ needs no MPI. library/ runs the numerical layers, on one rank and on three.
foreach(folder unit library)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_executable(${folder}_tests ${sources})
  target_link_libraries(${folder}_tests PRIVATE efflux::efflux efflux_options GTest::gtest)
  target_compile_options(${folder}_tests PRIVATE $<$<CONFIG:Release>:-O1>)
  set_target_properties(${folder}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endforeach()
target_link_libraries(unit_tests PRIVATE GTest::gtest_main)
set(pytest ${EFFLUX_PYTHON} -m pytest -q -c ${PROJECT_SOURCE_DIR}/setup.cfg)
efflux_test(unit quick $<TARGET_FILE:unit_tests>)

# A checked build is many times slower, so it runs the tests that cover most in the least time.
if(CMAKE_BUILD_TYPE STREQUAL "Checked")
  set(long_ones Energy* VariableSteps* Schemes/GaugeUzawa* *Trilinos*/2 Rebuilt/*Unchanged*
    Rebuilt/*/0 Rebuilt/*/2 Rebuilt/*/3 Rebuilt/*/5 Rebuilt/*/7 *Adapts* *Coarsened/2 *AllIn3d SteadySearch*)
  list(JOIN long_ones : long_ones)
  set(brief --gtest_filter=-${long_ones})
  efflux_test(library quick $<TARGET_FILE:library_tests> ${brief})
  efflux_test(library_on_3_ranks quick ${DEAL_II_MPIEXEC} -n 3 $<TARGET_FILE:library_tests> ${brief})
  efflux_test(program quick ${pytest} -m checked ${CMAKE_CURRENT_SOURCE_DIR}/end_to_end)
  efflux_test(convergence quick ${pytest} -m checked ${CMAKE_CURRENT_SOURCE_DIR}/convergence)
  return()
endif()
efflux_test(library quick $<TARGET_FILE:library_tests>)
efflux_test(library_on_3_ranks thorough ${DEAL_II_MPIEXEC} -n 3 $<TARGET_FILE:library_tests>
  --gtest_filter=-Energy*)

# The others run the program as a user would.
add_library(failing_calls MODULE preload/failing_calls.cc)
target_include_directories(failing_calls SYSTEM PRIVATE ${MUMPS_INCLUDE_DIR})
target_link_libraries(failing_calls PRIVATE efflux_options)
file(GLOB modules CONFIGURE_DEPENDS convergence/test_*.py end_to_end/test_*.py)
foreach(module IN LISTS modules)
  string(REGEX REPLACE ".*/test_(.*)\\.py" "\\1" name ${module})
  efflux_test(${name} quick ${pytest} -m "not thorough and not slow" ${module})
  set(entries ${name})
  file(READ ${module} text)
  if(text MATCHES "pytest.mark.thorough")
    efflux_test(${name}_thorough thorough ${pytest} -m "thorough and not slow" ${module})
    list(APPEND entries ${name}_thorough)
  endif()
  if(text MATCHES "pytest.mark.slow")
    efflux_test(${name}_slow slow ${pytest} -m slow ${module})
    set_tests_properties(${name}_slow PROPERTIES TIMEOUT 7200)
  endif()
  # pytest's status when a module has no test in that tier.
  set_tests_properties(${entries} PROPERTIES SKIP_RETURN_CODE 5)
endforeach()

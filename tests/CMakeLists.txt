if(PKG_CONFIG_FOUND)
  pkg_check_modules(CHECK IMPORTED_TARGET check)
endif()
if(NOT CHECK_FOUND)
  message(STATUS "Check was not found: the tests are not built")
  return()
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC mbqp_static PkgConfig::CHECK)
target_compile_definitions(test_support PUBLIC TESTS_DIRECTORY="${CMAKE_CURRENT_SOURCE_DIR}")

# Each FOLDER/test_NAME.c is a program, test_NAME, that defines add_tests() (see support/main.c).
file(GLOB test_sources CONFIGURE_DEPENDS */test_*.c)
if(NOT MBQP_WINDFARM)
  list(FILTER test_sources EXCLUDE REGEX "/windfarm/[^/]*$")
endif()
foreach(source IN LISTS test_sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 ENVIRONMENT OPENBLAS_NUM_THREADS=1)
endforeach()

target_link_options(test_allocation_failures PRIVATE LINKER:--wrap=calloc,--wrap=realloc,--wrap=free)
target_link_libraries(test_proofs PRIVATE mbqp_verifier)
target_link_libraries(test_proved_cuts PRIVATE mbqp_verifier)
target_link_libraries(test_verify_rules PRIVATE mbqp_verifier)
target_link_libraries(test_verify_soundness PRIVATE mbqp_verifier)

add_library(structured STATIC structured/families.c structured/oracle.c structured/rewrites.c
                              structured/wide_families.c structured/wide_oracle.c structured/wide_rewrites.c)
target_link_libraries(structured PUBLIC test_support mbqp_verifier)
target_link_options(structured INTERFACE LINKER:--wrap=list_candidates)
target_link_libraries(test_structured PRIVATE structured)
include(structured/planted_faults.cmake)

add_dependencies(test_program mbqp)
target_compile_definitions(test_program PRIVATE
  PROGRAM="${CMAKE_CROSSCOMPILING_EMULATOR} '$<TARGET_FILE:mbqp>'")

foreach(example from_arrays from_file)
  add_executable(${example} ../examples/${example}.c)
  target_link_libraries(${example} PRIVATE mbqp_archive)
  add_test(NAME example_${example} COMMAND ${example} ${PROJECT_SOURCE_DIR}/examples/model.lp)
endforeach()
set_tests_properties(example_from_arrays PROPERTIES PASS_REGULAR_EXPRESSION "optimal: 10 at .1, 1, 0.")
set_tests_properties(example_from_file PROPERTIES PASS_REGULAR_EXPRESSION "rank 0: 10\nrank 1: 7\nrank 2: 4")

if(NOT MBQP_STATIC AND NOT CMAKE_CROSSCOMPILING)
  add_test(NAME installed COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/cli/installed.sh ${PROJECT_BINARY_DIR})
  set_tests_properties(installed PROPERTIES ENVIRONMENT "CC=${CMAKE_C_COMPILER};CFLAGS=${CMAKE_C_FLAGS}")
endif()

add_subdirectory(compatibility)

# Mutation tests of the structured test itself. Each links a copy of one source file with one fault in it, and
# passes if the short form finds the fault and the debug solution names the culprit.
function(plant_fault name class source right wrong culprit)
  set(original ${PROJECT_SOURCE_DIR}/src/${source})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${original})
  file(READ ${original} text)
  string(REPLACE "${right}" "${wrong}" faulty "${text}")
  if(faulty STREQUAL text)
    message(FATAL_ERROR "src/${source} no longer has '${right}': plant the fault elsewhere")
  endif()
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/${name}.c "${faulty}")
  add_executable(${name} structured/test_structured.c ${CMAKE_CURRENT_BINARY_DIR}/${name}.c)
  target_link_libraries(${name} PRIVATE structured)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES PASS_REGULAR_EXPRESSION "lost by [^:]*${culprit}"
                                          ENVIRONMENT "OPENBLAS_NUM_THREADS=1;MBQP_CLASS=${class}")
endfunction()

plant_fault(fault_in_a_cut mbqp relax/lp/mir.c "return a / (1 - fraction)" "return a" "cut")
plant_fault(fault_in_presolve mbqp presolve/dual_fixing.c "2 * H->value[k]" "H->value[k]" "dual fixing")
plant_fault(fault_in_a_bound mbqp relax/convex/tangent.c "* x) - loss" "* x) - 0.9 * loss"
            "(convex bound|relaxation)")
plant_fault(fault_in_propagation wide model/quadratic_propagation.c "b * b + 4 * a * cap" "b * b + 3 * a * cap"
            "propagation")

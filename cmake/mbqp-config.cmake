# mbqp::mbqp is the shared library, or the static one where there is no other; mbqp::static is the static one.
include(${CMAKE_CURRENT_LIST_DIR}/mbqp-targets.cmake)
if(NOT TARGET mbqp::mbqp)
  add_library(mbqp::mbqp INTERFACE IMPORTED)
  set_target_properties(mbqp::mbqp PROPERTIES INTERFACE_LINK_LIBRARIES mbqp::static)
endif()

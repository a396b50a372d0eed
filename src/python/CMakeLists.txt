# What a wheel holds beside the Python files. It cannot hold links, so the library goes in under its plain name.
add_custom_target(python_package DEPENDS mbqp mbqp-verify mbqp_shared)
install(PROGRAMS $<TARGET_FILE:mbqp_shared> DESTINATION mbqp RENAME libmbqp.so COMPONENT python)
install(TARGETS mbqp mbqp-verify DESTINATION "${SKBUILD_SCRIPTS_DIR}" COMPONENT python)

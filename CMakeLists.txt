cmake_minimum_required(VERSION 3.18)
project(mbqp VERSION 1.0.0 LANGUAGES C DESCRIPTION "A solver for mixed binary quadratic programs")

option(MBQP_BLAS "Use OpenBLAS and LAPACKE for dense algebra" ON)
option(MBQP_ZLIB "Read and write gzipped files, if zlib is found" ON)
option(MBQP_THREADS "Search on several threads" ON)
option(MBQP_WINDFARM "Build the wind farm application" ON)
option(MBQP_STATIC "Link programs fully statically, and make no shared library" OFF)
option(MBQP_TESTS "Build the tests, if Check is found" ON)
option(MBQP_WERROR "Treat warnings in the source as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_POSIX_C_SOURCE=200809L)
# No fused multiply-adds behind our back: a seed gives the same model on every processor.
add_compile_options(-ffp-contract=off -fno-math-errno)
if(MBQP_STATIC)
  add_link_options(-static)
  set(CMAKE_FIND_LIBRARY_SUFFIXES .a)
endif()

set(warnings -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
    $<$<BOOL:${MBQP_WERROR}>:-Werror>)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)

# The library is compiled once. All that the public headers do not mark with MBQP_API is hidden.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.c)
list(FILTER library_sources EXCLUDE REGEX "/src/(cli|python|verify)/[^/]*$")
if(MBQP_WINDFARM)
  set(application_features MBQP_HAVE_WINDFARM)
else()
  list(FILTER library_sources EXCLUDE REGEX "/src/windfarm/[^/]*$")
endif()
add_library(mbqp_objects OBJECT ${library_sources})
set_target_properties(mbqp_objects PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_include_directories(mbqp_objects PRIVATE include src ${dependency_includes})
target_compile_definitions(mbqp_objects PRIVATE ${features} MBQP_VERSION="${PROJECT_VERSION}")
target_compile_options(mbqp_objects PRIVATE ${warnings} -ffunction-sections -fdata-sections)
if(MBQP_STATIC AND NOT MBQP_BLAS AND CMAKE_BUILD_TYPE STREQUAL Release)
  # A build for minimal systems should be small. So only the vector kernels are unrolled, and the folders in which a
  # search spends little time are compiled for size.
  target_compile_options(mbqp_objects PRIVATE -O2 -fno-asynchronous-unwind-tables)
  set(cold_sources ${library_sources})
  list(FILTER cold_sources INCLUDE REGEX "/src/(api|certify|generate|io|presolve|proof|solve|tree)/[^/]*$")
  set_source_files_properties(${cold_sources} PROPERTIES COMPILE_OPTIONS -Os)
  set_source_files_properties(src/local/kernels.c src/linalg/dense_plain.c src/linalg/ldl_factor.c
                              PROPERTIES COMPILE_OPTIONS -O3)
endif()

# For the tests, which call internal functions.
add_library(mbqp_static STATIC $<TARGET_OBJECTS:mbqp_objects>)
set_target_properties(mbqp_static PROPERTIES OUTPUT_NAME mbqp_internal)
target_include_directories(mbqp_static PUBLIC include src ${dependency_includes})
target_compile_definitions(mbqp_static PUBLIC ${features} ${application_features})
target_link_libraries(mbqp_static PUBLIC ${blas_libraries} ${system_libraries})

# For users: libmbqp.a holds one merged object whose hidden symbols are local, so none can clash.
add_custom_command(OUTPUT libmbqp.o
  COMMAND ${CMAKE_LINKER} -r -o libmbqp.o $<TARGET_OBJECTS:mbqp_objects>
  COMMAND ${CMAKE_OBJCOPY} --localize-hidden libmbqp.o
  DEPENDS mbqp_objects $<TARGET_OBJECTS:mbqp_objects> COMMAND_EXPAND_LISTS VERBATIM)
add_library(mbqp_archive STATIC ${PROJECT_BINARY_DIR}/libmbqp.o)
set_target_properties(mbqp_archive PROPERTIES EXPORT_NAME static LINKER_LANGUAGE C)
target_link_libraries(mbqp_archive INTERFACE ${blas_libraries} ${system_libraries})
set(public_libraries mbqp_archive)

if(NOT MBQP_STATIC)
  add_library(mbqp_shared SHARED $<TARGET_OBJECTS:mbqp_objects>)
  set_target_properties(mbqp_shared PROPERTIES
    EXPORT_NAME mbqp VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
  target_link_libraries(mbqp_shared PRIVATE ${blas_libraries} ${system_libraries})
  list(APPEND public_libraries mbqp_shared)
endif()
foreach(library IN LISTS public_libraries)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME mbqp)
  target_include_directories(${library} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()

# The program links the users' archive, so it cannot reach past the public API.
file(GLOB program_sources CONFIGURE_DEPENDS src/cli/*.c)
add_executable(mbqp ${program_sources})
add_dependencies(mbqp mbqp_archive)
target_include_directories(mbqp PRIVATE include src)
target_compile_definitions(mbqp PRIVATE ${features} ${application_features})
target_compile_options(mbqp PRIVATE ${warnings})
target_link_libraries(mbqp PRIVATE $<TARGET_FILE:mbqp_archive> ${program_blas_libraries} ${system_libraries})
set_target_properties(mbqp PROPERTIES LINK_DEPENDS $<TARGET_FILE:mbqp_archive>)
target_link_options(mbqp PRIVATE ${program_link_options})

# The checker of proofs shares nothing with the solver. Only its program and the tests link its library, in which
# all names but those of verify.h are local, since the solver has some of the same.
file(GLOB verifier_sources CONFIGURE_DEPENDS src/verify/*.c)
list(FILTER verifier_sources EXCLUDE REGEX "/main.c$")
add_library(verifier_objects OBJECT ${verifier_sources})
target_compile_options(verifier_objects PRIVATE ${warnings})
add_custom_command(OUTPUT verifier.o
  COMMAND ${CMAKE_LINKER} -r -o verifier.o $<TARGET_OBJECTS:verifier_objects>
  COMMAND ${CMAKE_OBJCOPY} -G verify_files -G verify_files_within verifier.o
  DEPENDS verifier_objects $<TARGET_OBJECTS:verifier_objects> COMMAND_EXPAND_LISTS VERBATIM)
add_library(mbqp_verifier STATIC ${PROJECT_BINARY_DIR}/verifier.o)
set_target_properties(mbqp_verifier PROPERTIES LINKER_LANGUAGE C)
add_executable(mbqp-verify src/verify/main.c)
target_compile_definitions(mbqp-verify PRIVATE MBQP_VERSION="${PROJECT_VERSION}")
target_compile_options(mbqp-verify PRIVATE ${warnings})
target_link_libraries(mbqp-verify PRIVATE mbqp_verifier)

if(SKBUILD)
  add_subdirectory(src/python)
else()
  include(cmake/install.cmake)
endif()

if(MBQP_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()

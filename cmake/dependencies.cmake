# Finds what the options ask for, and sets:
#   features                 the MBQP_HAVE_ macros
#   dependency_includes      where their headers are
#   blas_libraries           for the libraries and the tests
#   program_blas_libraries   for the program
#   system_libraries         for all
#   program_link_options

include(CheckLinkerFlag)
find_package(PkgConfig)
set(system_libraries m)
set(program_link_options LINKER:--gc-sections)

if(MBQP_BLAS)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(BLAS openblas lapacke)
  endif()
  if(NOT BLAS_FOUND)
    message(FATAL_ERROR "OpenBLAS and LAPACKE were not found. Install them and pkg-config (on Debian: "
      "libopenblas-dev liblapacke-dev pkg-config), or configure with -DMBQP_BLAS=OFF.")
  endif()
  list(APPEND features MBQP_HAVE_BLAS)
  list(APPEND dependency_includes ${BLAS_INCLUDE_DIRS})
  set(blas_libraries ${BLAS_LINK_LIBRARIES})
  set(program_blas_libraries ${blas_libraries})

  # Loading the shared OpenBLAS takes longer than finding a first solution, and starts a pool of threads.
  # The program therefore takes the routines that it needs from the archives, where there are any.
  find_library(OPENBLAS_ARCHIVE libopenblas.a HINTS ${BLAS_LIBRARY_DIRS})
  find_library(LAPACKE_ARCHIVE liblapacke.a HINTS ${BLAS_LIBRARY_DIRS})
  file(GLOB gcc_directories /usr/lib/gcc/${CMAKE_SYSTEM_PROCESSOR}-*/*)
  find_library(GFORTRAN_ARCHIVE libgfortran.a HINTS ${CMAKE_C_IMPLICIT_LINK_DIRECTORIES} ${gcc_directories})
  find_library(GFORTRAN_SHARED libgfortran.so.5)
  find_library(QUADMATH_ARCHIVE libquadmath.a HINTS ${CMAKE_C_IMPLICIT_LINK_DIRECTORIES} ${gcc_directories})
  if(OPENBLAS_ARCHIVE AND LAPACKE_ARCHIVE AND (GFORTRAN_ARCHIVE OR GFORTRAN_SHARED))
    set(program_blas_libraries ${LAPACKE_ARCHIVE} ${OPENBLAS_ARCHIVE})
    if(NOT GFORTRAN_ARCHIVE)
      list(APPEND program_blas_libraries ${GFORTRAN_SHARED})
    elseif(QUADMATH_ARCHIVE)
      list(APPEND program_blas_libraries ${GFORTRAN_ARCHIVE} ${QUADMATH_ARCHIVE})
    else()
      list(APPEND program_blas_libraries ${GFORTRAN_ARCHIVE})
    endif()
    list(APPEND program_blas_libraries -pthread)
    check_linker_flag(C -fuse-ld=lld HAVE_LLD) # several times faster on those large archives
    if(HAVE_LLD)
      list(APPEND program_link_options -fuse-ld=lld)
    endif()
  endif()
  if(MBQP_STATIC)
    set(blas_libraries ${program_blas_libraries})
  endif()
endif()

if(MBQP_ZLIB)
  find_package(ZLIB)
  if(ZLIB_FOUND)
    list(APPEND features MBQP_HAVE_ZLIB)
    list(APPEND dependency_includes ${ZLIB_INCLUDE_DIRS})
    list(PREPEND system_libraries ${ZLIB_LIBRARIES})
  endif()
endif()

if(MBQP_THREADS)
  find_package(Threads REQUIRED)
  list(APPEND features MBQP_HAVE_THREADS)
  list(APPEND system_libraries ${CMAKE_THREAD_LIBS_INIT})
endif()

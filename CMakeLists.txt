cmake_minimum_required(VERSION 3.22)
project(manip VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Dynamics and control of redundant robots")

option(MANIP_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(MANIP_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(MANIP_BUILD_PYTHON "Build the Python package" OFF)
option(MANIP_INSTALL "Add the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
option(MANIP_INSTALL_RUNTIME "Within another project, install the shared library with it" ON)
option(MANIP_USE_QHULL "Take the hulls of meshes from Qhull, if it is installed" ON)
option(MANIP_USE_ASSIMP "Read DAE and other meshes by Assimp, if it is installed" ON)
option(MANIP_STRICT "Treat warnings as errors" OFF)
set(MANIP_ROBOT_DATA "" CACHE PATH "For the tests: the folder robots/ of example-robot-data")
set(MANIP_OUTSIDE_DATA "" CACHE PATH
    "For further tests: a folder with robots/, reference/, urdf-cases/ and planning/")

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
endif()
# A parent project that names no build type still gets a library fast enough for a control loop.
add_compile_options($<$<CONFIG:>:-O2>)
# After a parent's flags, and so overriding them; see src/base/ieee.h. Clang warns unless its
# default for contraction is restored first.
add_compile_options($<$<C_COMPILER_ID:Clang>:-ffp-contract=on> -fno-fast-math)
# Linked with them, the library would switch off subnormal numbers in every process that loads it.
add_link_options(-fno-fast-math -fno-unsafe-math-optimizations)
if("${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_RELEASE}" MATCHES -Ofast)
  add_link_options(-O3)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes
                    -Wmissing-prototypes -Wvla -Wformat=2 $<$<BOOL:${MANIP_STRICT}>:-Werror>)

include(cmake/dependencies.cmake)
add_subdirectory(src)

if(MANIP_INSTALL)
  include(cmake/install.cmake)
elseif(MANIP_INSTALL_RUNTIME AND NOT PROJECT_IS_TOP_LEVEL)
  # Optional, as a parent that links the static library may never build this one.
  install(TARGETS manip LIBRARY NAMELINK_SKIP OPTIONAL)
endif()
if(MANIP_BUILD_PYTHON)
  add_subdirectory(bindings/python)
endif()
if(MANIP_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(MANIP_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()

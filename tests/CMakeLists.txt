find_package(PkgConfig REQUIRED)
pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)
find_package(Threads REQUIRED)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
list(FILTER support EXCLUDE REGEX "/test_[^/]*$")
add_library(test_support STATIC ${support})
target_include_directories(test_support PUBLIC . ../src)
target_compile_definitions(test_support PUBLIC _GNU_SOURCE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(test_support PUBLIC -O1)
target_link_libraries(test_support PUBLIC manip_static PkgConfig::CHECK ${MANIP_DEPENDENCIES}
                                          Threads::Threads ${CMAKE_DL_LIBS})
set_source_files_properties(support/intercept.c PROPERTIES
                            COMPILE_OPTIONS "-fno-sanitize=all;-fno-builtin;-fno-omit-frame-pointer")

foreach(option MANIP_ROBOT_DATA MANIP_OUTSIDE_DATA)
  if(${option} AND NOT IS_DIRECTORY "${${option}}")
    message(FATAL_ERROR "${option} is no folder: ${${option}}")
  endif()
endforeach()

set(left_out "")
if(NOT MANIP_ROBOT_DATA)
  list(APPEND left_out robots.controller robots.identification robots.ik robots.real_files)
  list(JOIN left_out ", " names)
  message(STATUS "Left out without MANIP_ROBOT_DATA: ${names}, and the demo on the Panda and UR5. "
                 "`./run test` downloads the data into build/robot-data.")
endif()
if(NOT MANIP_OUTSIDE_DATA)
  list(APPEND left_out robots.logs robots.reference)
  message(STATUS "Left out without MANIP_OUTSIDE_DATA: robots.logs, robots.reference, the "
                 "catalogue of URDF faults, the hard online moves, and the robots that "
                 "example-robot-data lacks.")
endif()

# tests/FOLDER/test_NAME.c becomes the program and the test FOLDER.NAME.
file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
foreach(source ${tests})
  string(REGEX REPLACE "(.*)/test_(.*)\\.c" "\\1.\\2" name ${source})
  if(name IN_LIST left_out)
    add_library(${name} OBJECT ${source}) # so that it is still linted
  else()
    add_executable(${name} ${source})
    add_test(NAME ${name} COMMAND ${name})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT OPENBLAS_NUM_THREADS=1)
  endif()
  target_link_libraries(${name} PRIVATE test_support)
  if(name MATCHES "^robots\\.")
    target_compile_definitions(${name} PRIVATE ROBOT_DATA="${MANIP_ROBOT_DATA}")
  endif()
  if(MANIP_OUTSIDE_DATA AND name MATCHES "^robots\\.|^trajectory\\.online$")
    target_compile_definitions(${name} PRIVATE OUTSIDE_DATA="${MANIP_OUTSIDE_DATA}")
  endif()
endforeach()

file(GLOB campaign CONFIGURE_DEPENDS campaign/*.c)
target_sources(campaign.campaign PRIVATE ${campaign})
if(MANIP_ROBOT_DATA)
  target_compile_definitions(campaign.campaign PRIVATE ROBOT_DATA="${MANIP_ROBOT_DATA}")
endif()

# They link only in the preset "fuzz". The objects are built everywhere, so that they are linted.
foreach(name fuzz_urdf fuzz_scene)
  add_library(${name}_object OBJECT formats/${name}.c)
  target_link_libraries(${name}_object PUBLIC manip_static)
  add_executable(${name} EXCLUDE_FROM_ALL)
  target_link_libraries(${name} PRIVATE ${name}_object -fsanitize=fuzzer)
endforeach()

# It runs in `./run check packages`, and is built here so that it is linted.
add_library(ieee_object OBJECT packages/ieee.c)
target_link_libraries(ieee_object PRIVATE manip_static)

add_test(NAME abi.exports WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
         COMMAND bash tests/abi/exports.sh $<TARGET_FILE:manip> $<TARGET_FILE:manip_static>)
if(NOT CMAKE_C_FLAGS MATCHES "sanitize|coverage") # they add calls and variables of their own
  add_test(NAME abi.forbidden_symbols
           COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/abi/forbidden_symbols.sh $<TARGET_FILE:manip_static>)
endif()
add_executable(abi.old_program abi/old_program.c)
target_link_libraries(abi.old_program PRIVATE manip m)
add_test(NAME abi.old_program COMMAND abi.old_program)

add_subdirectory(docs)
if(MANIP_BUILD_PYTHON)
  add_subdirectory(python)
endif()

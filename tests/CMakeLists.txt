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

# tests/FOLDER/test_NAME.c becomes the program and the test FOLDER.NAME.
file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
foreach(source ${tests})
  string(REGEX REPLACE "(.*)/test_(.*)\\.c" "\\1.\\2" name ${source})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 ENVIRONMENT OPENBLAS_NUM_THREADS=1)
endforeach()

# It links only in the preset "fuzz". The object is built everywhere, so that it is linted.
add_library(fuzz_urdf_object OBJECT formats/fuzz_urdf.c)
target_link_libraries(fuzz_urdf_object PUBLIC manip_static)
add_executable(fuzz_urdf EXCLUDE_FROM_ALL)
target_link_libraries(fuzz_urdf PRIVATE fuzz_urdf_object -fsanitize=fuzzer)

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

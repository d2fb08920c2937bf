file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/kernel/vector/[^/]*$") # see cmake/kernels.cmake
math(EXPR version
     "10000 * ${PROJECT_VERSION_MAJOR} + 100 * ${PROJECT_VERSION_MINOR} + ${PROJECT_VERSION_PATCH}")

function(manip_add_objects name)
  add_library(${name} OBJECT ${ARGN})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
  target_include_directories(${name} PRIVATE . ../include)
  target_compile_definitions(${name} PRIVATE _XOPEN_SOURCE=700)
  target_compile_options(${name} PRIVATE -fno-math-errno -fno-semantic-interposition)
  set(objects ${objects} $<TARGET_OBJECTS:${name}> PARENT_SCOPE)
endfunction()

manip_add_objects(manip_objects ${sources})
target_link_libraries(manip_objects PRIVATE ${MANIP_DEPENDENCIES})
set_source_files_properties(geometry/hull.c formats/assimp.c PROPERTIES
                            COMPILE_DEFINITIONS "${MANIP_MESH_DEFINITIONS}")
target_include_directories(manip_objects SYSTEM PRIVATE ${MANIP_LAPACKE_INCLUDE_DIR}
                                                        ${MANIP_MESH_INCLUDES})
set_source_files_properties(base/parallel.c math/blas_buffer.c PROPERTIES
                            COMPILE_DEFINITIONS _GNU_SOURCE)
set_source_files_properties(base/status.c PROPERTIES COMPILE_DEFINITIONS MNP_VERSION=${version})

include(${PROJECT_SOURCE_DIR}/cmake/kernels.cmake)

add_library(manip SHARED ${objects})
add_library(manip_static STATIC ${objects})
set_target_properties(manip PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 1)
set_target_properties(manip_static PROPERTIES OUTPUT_NAME manip)
target_link_options(manip PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/manip.map)
# Bound at load time, so that the first tick does not run the dynamic linker.
target_link_options(manip PRIVATE LINKER:-z,now)
set_target_properties(manip PROPERTIES LINK_DEPENDS ${PROJECT_SOURCE_DIR}/cmake/manip.map)
foreach(library manip manip_static)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(${library} PRIVATE "$<BUILD_INTERFACE:${MANIP_DEPENDENCIES}>")
  add_library(manip::${library} ALIAS ${library})
endforeach()

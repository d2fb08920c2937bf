# The package is an extension module with the sources of manip/ beside it, in python/manip under the
# build folder.
if(NOT SKBUILD AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "A Python with NumPy and its headers")
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
# Asked for anew each time, because pip builds in a temporary environment.
execute_process(COMMAND ${Python_EXECUTABLE} -c "import numpy; print(numpy.get_include(), end='')"
                OUTPUT_VARIABLE numpy_headers COMMAND_ERROR_IS_FATAL ANY)
set(MANIP_PYTHON ${Python_EXECUTABLE} PARENT_SCOPE)

set(package ${PROJECT_BINARY_DIR}/python/manip)
file(GLOB sources CONFIGURE_DEPENDS *.c)
file(GLOB inputs CONFIGURE_DEPENDS generate/*.py interface/*.txt ${PROJECT_SOURCE_DIR}/include/manip/*.h)
add_custom_command(
  OUTPUT wrappers.c ${package}/__init__.pyi ${package}/py.typed
  COMMAND Python::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/generate/module.py wrappers.c
          ${package}/__init__.pyi
  COMMAND ${CMAKE_COMMAND} -E touch ${package}/py.typed
  DEPENDS ${inputs})
set_source_files_properties(wrappers.c PROPERTIES COMPILE_OPTIONS -O1)

file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/manip manip/*.py)
foreach(module IN LISTS modules)
  add_custom_command(
    OUTPUT ${package}/${module}
    COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/manip/${module} ${package}/${module}
    DEPENDS manip/${module})
endforeach()
list(TRANSFORM modules PREPEND ${package}/)

Python_add_library(manip_python MODULE ${sources} wrappers.c ${modules})
set_target_properties(manip_python PROPERTIES OUTPUT_NAME __init__ SUFFIX .abi3.so
                      LIBRARY_OUTPUT_DIRECTORY ${package} C_VISIBILITY_PRESET hidden)
target_include_directories(manip_python PRIVATE .)
# First, because Debian puts those of its own NumPy, which may be older, among Python's.
target_include_directories(manip_python SYSTEM BEFORE PRIVATE ${numpy_headers})
target_compile_definitions(manip_python PRIVATE Py_LIMITED_API=0x030A0000)
# Python's slots hold functions as void pointers.
target_compile_options(manip_python PRIVATE -Wno-pedantic -Wno-overlength-strings)
target_link_libraries(manip_python PRIVATE manip_static)
target_link_options(manip_python PRIVATE LINKER:--exclude-libs,ALL)

if(SKBUILD)
  # By this path packaging/ finds the libraries that it bundles, and an editable install runs.
  set_target_properties(manip_python PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS manip_python DESTINATION manip)
  install(FILES ${package}/__init__.pyi ${package}/py.typed DESTINATION manip)
  install(DIRECTORY manip DESTINATION . FILES_MATCHING PATTERN *.py PATTERN __pycache__ EXCLUDE)
endif()

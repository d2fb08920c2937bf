set(robots ROBOTS="${CMAKE_CURRENT_SOURCE_DIR}/robots/")

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(example_support STATIC ${support})
target_include_directories(example_support PUBLIC .)
target_compile_definitions(example_support PUBLIC _POSIX_C_SOURCE=200809L ${robots}
                           OUTPUT="${CMAKE_CURRENT_BINARY_DIR}/")
target_link_libraries(example_support PUBLIC manip m)

# Runs an example as the test example.NAME.
function(manip_test_example name target)
  add_test(NAME example.${name} COMMAND ${target} ${ARGN})
  set_tests_properties(example.${name} PROPERTIES FIXTURES_SETUP example_outputs
                       ENVIRONMENT OPENBLAS_NUM_THREADS=1)
endfunction()

# FOLDER/NAME.c becomes the program NAME, under the target example.NAME.
file(GLOB sources CONFIGURE_DEPENDS */*.c)
list(REMOVE_ITEM sources ${support})
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(example.${name} ${source})
  set_target_properties(example.${name} PROPERTIES OUTPUT_NAME ${name})
  if(source MATCHES "/basics/[^/]*$") # these use manip.h alone
    target_compile_definitions(example.${name} PRIVATE ${robots})
    target_link_libraries(example.${name} PRIVATE manip m)
  else()
    target_link_libraries(example.${name} PRIVATE example_support)
  endif()
  manip_test_example(${name} example.${name})
endforeach()

if(NOT MANIP_BUILD_TESTS)
  return()
endif()

# Runs the demo with arguments that it must refuse in these words.
function(manip_test_demo_refusal name words)
  add_test(NAME example.demo.${name} COMMAND example.demo ${ARGN})
  set_tests_properties(example.demo.${name} PROPERTIES PASS_REGULAR_EXPRESSION ${words})
endfunction()

set(arm7 ${CMAKE_CURRENT_SOURCE_DIR}/robots/arm7.urdf)
manip_test_demo_refusal(wrong-frame "no frame \"hand\".*link7.*tool" ${arm7} hand)
manip_test_demo_refusal(fixed-frame "no joint moves" ${arm7} mount)
manip_test_demo_refusal(wrong-flag "usage:.*--exact" --exakt)
manip_test_demo_refusal(missing-file "error:.*nowhere.urdf" nowhere.urdf tool)
manip_test_demo_refusal(no-inertia "error:.*no inertia" ${PROJECT_SOURCE_DIR}/tests/data/no-inertia.urdf
                        tool)

# Naming the file keeps its output apart from that of the plain demo, which may run beside it.
manip_test_example(demo.exact example.demo --exact ${arm7} tool)

# Four joints in a plane leave three rows of the task without rank.
manip_test_example(demo.planar4 example.demo ${CMAKE_CURRENT_SOURCE_DIR}/robots/planar4.urdf tool)

if(MANIP_ROBOT_DATA)
  manip_test_example(demo.panda example.demo ${MANIP_ROBOT_DATA}/panda_description/urdf/panda.urdf
                     panda_hand_tcp)
  manip_test_example(demo.ur5 example.demo ${MANIP_ROBOT_DATA}/ur_description/urdf/ur5_robot.urdf
                     tool0)
  # An arm of 0.6 kg, to which the faults must shrink.
  manip_test_example(demo.so101 example.demo ${MANIP_ROBOT_DATA}/so_arm_description/urdf/so101.urdf
                     gripper_frame_link)
endif()
if(MANIP_OUTSIDE_DATA)
  manip_test_example(demo.iiwa14 example.demo ${MANIP_OUTSIDE_DATA}/robots/iiwa14.urdf iiwa_link_ee)
endif()

# The system's Python comes first, as it is the one that has the distribution's matplotlib.
find_program(MANIP_PLOT_PYTHON python3 HINTS /usr/bin DOC "A Python with matplotlib")
if(MANIP_PLOT_PYTHON)
  set(checks ${PROJECT_SOURCE_DIR}/tests/examples)
  add_executable(odd_names ${checks}/odd_names.c)
  target_link_libraries(odd_names PRIVATE example_support)
  manip_test_example(support ${MANIP_PLOT_PYTHON} ${checks}/check_support.py
                     $<TARGET_FILE:odd_names>)
  add_test(NAME example.plots COMMAND ${MANIP_PLOT_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/support/plot.py
                                      ${CMAKE_CURRENT_BINARY_DIR})
  set_tests_properties(example.plots PROPERTIES FIXTURES_REQUIRED example_outputs)
endif()

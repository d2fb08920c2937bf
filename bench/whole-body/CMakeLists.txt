# A project of its own, because TSID 1.7.1 needs another Pinocchio than the other peers.
# `./run bench whole-body` configures it.
cmake_minimum_required(VERSION 3.22)
project(manip_bench_whole_body LANGUAGES CXX)
include(../peers.cmake)

# TSID's fixed-size solver is a template, and so is compiled for this processor. Hidden symbols keep
# its Eigen apart from that of TSID's libraries.
file(GLOB sources CONFIGURE_DEPENDS *.cpp ../harness/*.cpp)
add_executable(bench ${sources})
set_target_properties(bench PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_compile_options(bench PRIVATE -march=${PEER_ARCH} -mtune=native)
target_compile_definitions(bench PRIVATE PINOCCHIO_ENABLE_TEMPLATE_INSTANTIATION
                                         SCRATCH="${PROJECT_BINARY_DIR}/")
target_link_libraries(bench PRIVATE peers tsid eiquadprog pinocchio_default)

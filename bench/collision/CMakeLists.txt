# A project of its own, which takes Pinocchio's prebuilt templates as coal's users do.
# `./run bench collision` configures it.
cmake_minimum_required(VERSION 3.22)
project(manip_bench_collision LANGUAGES CXX)
include(../peers.cmake)

file(GLOB sources CONFIGURE_DEPENDS *.cpp ../harness/*.cpp)
add_executable(bench ${sources})
target_compile_definitions(bench PRIVATE PINOCCHIO_ENABLE_TEMPLATE_INSTANTIATION PINOCCHIO_WITH_COLLISION
    COAL_HAS_OCTOMAP COAL_HAVE_OCTOMAP OCTOMAP_MAJOR_VERSION=1 OCTOMAP_MINOR_VERSION=10
    OCTOMAP_PATCH_VERSION=0 PACKAGES="${cmeel}/share")
target_link_libraries(bench PRIVATE peers pinocchio_collision pinocchio_default coal)

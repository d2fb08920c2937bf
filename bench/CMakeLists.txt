# A project of its own, because the peers are compiled with clang for this processor while libmanip
# stays the ordinary build. `./run bench` configures it.
cmake_minimum_required(VERSION 3.22)
project(manip_bench LANGUAGES CXX)

include(peers.cmake)
set(RUCKIG "" CACHE PATH "The unpacked source package of Ruckig")
file(GLOB mujoco ${PEERS}/mujoco/libmujoco.so.*)

# Eigen aligns and allocates by the instruction set. So what shares matrices with Debian's KDL is
# compiled as that was, and in a library of its own, where the linker cannot mix the two Eigens.
file(GLOB kdl_sources CONFIGURE_DEPENDS peers/kdl*.cpp)
add_library(kdl_jobs SHARED ${kdl_sources})
target_compile_options(kdl_jobs PRIVATE -O3 -Wall -Wextra)
target_compile_definitions(kdl_jobs PRIVATE NDEBUG)
target_include_directories(kdl_jobs PRIVATE .)
target_link_libraries(kdl_jobs PRIVATE orocos-kdl Eigen3::Eigen)

# Ruckig without its cloud client. It needs C++20, which only its own side of the jobs gets.
file(GLOB ruckig_sources ${RUCKIG}/src/ruckig/*.cpp)
list(FILTER ruckig_sources EXCLUDE REGEX "/cloud_client\\.cpp$")
add_library(ruckig_jobs STATIC peers/ruckig.cpp ${ruckig_sources})
set_target_properties(ruckig_jobs PROPERTIES CXX_STANDARD 20 CXX_SCAN_FOR_MODULES OFF)
target_compile_options(ruckig_jobs PRIVATE -O3 -march=${PEER_ARCH} -mtune=native)
target_compile_definitions(ruckig_jobs PRIVATE NDEBUG)
target_include_directories(ruckig_jobs PRIVATE . ${RUCKIG}/include)

file(GLOB sources CONFIGURE_DEPENDS *.cpp harness/*.cpp peers/*.cpp)
list(REMOVE_ITEM sources ${kdl_sources} ${CMAKE_CURRENT_SOURCE_DIR}/peers/ruckig.cpp)
add_executable(bench ${sources})
set_target_properties(bench PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_compile_options(bench PRIVATE -march=${PEER_ARCH} -mtune=native)
target_include_directories(bench SYSTEM PRIVATE ${PEERS}/mujoco/include)
target_link_libraries(bench PRIVATE peers console_bridge ${mujoco} kdl_jobs ruckig_jobs)

# A project of its own, because TSID 1.7.1 needs another Pinocchio than the other peers.
# `./run bench whole-body` configures it.
cmake_minimum_required(VERSION 3.22)
project(manip_bench_whole_body LANGUAGES CXX)

set(MANIP_LIBRARY "" CACHE FILEPATH "The shared libmanip to time")
set(PEERS "" CACHE PATH "The site-packages folder that holds requirements/tsid.txt")
set(cmeel ${PEERS}/cmeel.prefix)
find_package(Eigen3 REQUIRED NO_MODULE)

set(CMAKE_CXX_STANDARD 17)

# TSID's fixed-size solver is a template, and so is compiled for this processor. Eigen's alignment
# and allocator stay those of TSID's libraries, and hidden symbols keep the two Eigens apart.
file(GLOB sources CONFIGURE_DEPENDS *.cpp ../harness/*.cpp)
add_executable(bench ${sources})
set_target_properties(bench PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_compile_options(bench PRIVATE -O3 -march=native -Wall -Wextra)
target_compile_definitions(bench PRIVATE NDEBUG EIGEN_MALLOC_ALREADY_ALIGNED=1 EIGEN_MAX_ALIGN_BYTES=16
    EIGEN_MAX_STATIC_ALIGN_BYTES=16 BOOST_MPL_LIMIT_LIST_SIZE=30 BOOST_MPL_LIMIT_VECTOR_SIZE=30
    PINOCCHIO_ENABLE_TEMPLATE_INSTANTIATION RESULTS="build/bench-whole-body.csv"
    SCRATCH="${PROJECT_BINARY_DIR}/" EXAMPLE_ROBOTS="${cmeel}/share/example-robot-data/robots/")
target_include_directories(bench PRIVATE .. ../../include)
target_include_directories(bench SYSTEM PRIVATE ${cmeel}/include)
target_link_directories(bench PRIVATE ${cmeel}/lib)
target_link_libraries(bench PRIVATE ${MANIP_LIBRARY} tsid eiquadprog pinocchio_default
                                    Eigen3::Eigen)

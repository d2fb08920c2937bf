# A project of its own, because coal 3.0.3 needs another Boost and Pinocchio than the other peers.
# `./run bench collision` configures it.
cmake_minimum_required(VERSION 3.22)
project(manip_bench_collision LANGUAGES CXX)

set(MANIP_LIBRARY "" CACHE FILEPATH "The shared libmanip to time")
set(PEERS "" CACHE PATH "The site-packages folder that holds requirements/coal.txt")
set(cmeel ${PEERS}/cmeel.prefix)
find_package(Eigen3 REQUIRED NO_MODULE)

set(CMAKE_CXX_STANDARD 17)

# Not for this processor: Eigen's alignment must be that of coal's libraries.
file(GLOB sources CONFIGURE_DEPENDS *.cpp ../harness/*.cpp)
add_executable(bench ${sources})
target_compile_options(bench PRIVATE -O3 -Wall -Wextra)
target_compile_definitions(bench PRIVATE NDEBUG BOOST_MPL_LIMIT_LIST_SIZE=30
    BOOST_MPL_LIMIT_VECTOR_SIZE=30 BOOST_MPL_CFG_NO_PREPROCESSED_HEADERS
    BOOST_FUSION_INVOKE_MAX_ARITY=12 PINOCCHIO_ENABLE_TEMPLATE_INSTANTIATION PINOCCHIO_WITH_COLLISION
    PINOCCHIO_WITH_URDFDOM PINOCCHIO_URDFDOM_HEADERS_MAJOR_VERSION=3
    PINOCCHIO_URDFDOM_HEADERS_MINOR_VERSION=0 PINOCCHIO_URDFDOM_HEADERS_PATCH_VERSION=0
    COAL_HAS_OCTOMAP COAL_HAVE_OCTOMAP OCTOMAP_MAJOR_VERSION=1
    OCTOMAP_MINOR_VERSION=10 OCTOMAP_PATCH_VERSION=0 RESULTS="build/bench-collision.csv"
    PACKAGES="${cmeel}/share" EXAMPLE_ROBOTS="${cmeel}/share/example-robot-data/robots/")
target_include_directories(bench PRIVATE .. ../../include)
target_include_directories(bench SYSTEM PRIVATE ${cmeel}/include ${cmeel}/include/urdfdom
                                                ${cmeel}/include/urdfdom_headers)
target_link_directories(bench PRIVATE ${cmeel}/lib)
target_link_libraries(bench PRIVATE ${MANIP_LIBRARY} pinocchio_parsers pinocchio_collision
                                    pinocchio_default coal Eigen3::Eigen)

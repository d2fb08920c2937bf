# What the benchmarks' projects share: the library to time, and Pinocchio from PyPI.
set(MANIP_LIBRARY "" CACHE FILEPATH "The shared libmanip to time")
set(PEERS "" CACHE PATH "The site-packages folder that holds the peers")
set(PEER_ARCH native CACHE STRING "The -march of the peers' headers")
set(RESULTS "" CACHE STRING "The CSV file to write")
set(cmeel ${PEERS}/cmeel.prefix)
set(CMAKE_CXX_STANDARD 17)
find_package(Eigen3 REQUIRED NO_MODULE)

# Eigen must align and allocate as in the prebuilt libraries, whatever the instruction set.
add_library(peers INTERFACE)
target_compile_options(peers INTERFACE -O3 -Wall -Wextra)
target_compile_definitions(peers INTERFACE NDEBUG RESULTS="${RESULTS}"
    EXAMPLE_ROBOTS="${cmeel}/share/example-robot-data/robots/"
    EIGEN_MALLOC_ALREADY_ALIGNED=1 EIGEN_MAX_ALIGN_BYTES=16 EIGEN_MAX_STATIC_ALIGN_BYTES=16
    BOOST_MPL_LIMIT_LIST_SIZE=30 BOOST_MPL_LIMIT_VECTOR_SIZE=30 BOOST_MPL_CFG_NO_PREPROCESSED_HEADERS
    BOOST_FUSION_INVOKE_MAX_ARITY=12 PINOCCHIO_WITH_URDFDOM PINOCCHIO_URDFDOM_HEADERS_MAJOR_VERSION=3
    PINOCCHIO_URDFDOM_HEADERS_MINOR_VERSION=0 PINOCCHIO_URDFDOM_HEADERS_PATCH_VERSION=0)
target_include_directories(peers INTERFACE ${CMAKE_CURRENT_LIST_DIR} ${CMAKE_CURRENT_LIST_DIR}/../include)
target_include_directories(peers SYSTEM INTERFACE ${cmeel}/include ${cmeel}/include/urdfdom
                                                  ${cmeel}/include/urdfdom_headers)
target_link_directories(peers INTERFACE ${cmeel}/lib)
target_link_libraries(peers INTERFACE ${MANIP_LIBRARY} pinocchio_parsers Eigen3::Eigen)

/* The paths of the makers' robots. Those that example-robot-data lacks are outside data, and NULL
 * without the CMake option MANIP_OUTSIDE_DATA. */
#ifndef TEST_ROBOTS_ROBOTS_H
#define TEST_ROBOTS_ROBOTS_H

#include <stddef.h>

#define ANYMAL_C ROBOT_DATA "/anymal_c_simple_description/urdf/anymal.urdf"
#define BAXTER ROBOT_DATA "/baxter_description/urdf/baxter.urdf"
#define PANDA ROBOT_DATA "/panda_description/urdf/panda.urdf"
#define PR2 ROBOT_DATA "/pr2_description/urdf/pr2.urdf"
#define UR5 ROBOT_DATA "/ur_description/urdf/ur5_robot.urdf"

#ifdef OUTSIDE_DATA
#define OUTSIDE_ROBOT(name) OUTSIDE_DATA "/robots/" name ".urdf"
#define OUTSIDE_LOG(file) OUTSIDE_DATA "/logs/" file
#else
#define OUTSIDE_LOG(file) NULL
#define OUTSIDE_ROBOT(name) NULL
#endif

#define ATLAS OUTSIDE_ROBOT("atlas")
#define BLUEVOLTA OUTSIDE_ROBOT("bluevolta_bravo7")
#define H1_2 OUTSIDE_ROBOT("h1_2")
#define IIWA14 OUTSIDE_ROBOT("iiwa14")
#define JACO OUTSIDE_ROBOT("jaco")
#define PUMA560 OUTSIDE_ROBOT("puma560")
#define STRETCH3 OUTSIDE_ROBOT("stretch3")

#endif

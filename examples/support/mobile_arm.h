/* Preparing an arm that the demo has never seen. */
#ifndef EXAMPLES_SUPPORT_MOBILE_ARM_H
#define EXAMPLES_SUPPORT_MOBILE_ARM_H

#include "support/closed_loop.h"

enum { BASE_COORDINATES = 3 };

typedef struct {
    manip_model *model;  /* on a planar base, with only the joints that move the tool */
    int32_t tool, base;  /* frames */
    double q[LOOP_ROOM]; /* dexterous, clear of limits and floor, with the tool toward +x */
} mobile_arm;

/* Prints the file's warnings. */
mobile_arm load_mobile_arm(const char *path, const char *tool);

/* Lifts, with a warning, the effort limits that barely hold the arm up. Files of counterbalanced
 * and underwater arms have such limits. */
void strengthen_weak_joints(const mobile_arm *arm, loop *robot);

#endif

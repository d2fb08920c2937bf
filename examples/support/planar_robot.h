/* The mobile manipulator of Omrčen, Žlajpah and Nemec: four links in the plane on a slow base. */
#ifndef EXAMPLES_SUPPORT_PLANAR_ROBOT_H
#define EXAMPLES_SUPPORT_PLANAR_ROBOT_H

#include "support/closed_loop.h"
#include "support/targets.h"

#define PLANAR_PERIOD 0.001

typedef enum {
    COMBINED,    /* the base by velocity, the arm by torque */
    ALL_TORQUE,  /* as if the base took forces */
    ALL_VELOCITY /* every coordinate behind a PI servo at 10 kHz */
} planar_drives;

/* Zeros give combined control under the acceleration law. */
typedef struct {
    planar_drives drives;
    int32_t law;
    double bandwidth;     /* of those servos, rad/s */
    double torque_weight; /* k; 0 for 10, or for 1 under the operational-space law */
    double believed_lag;  /* the base's, for the controller to compensate */
} planar_settings;

/* Its task 0 is x and y of the tool. */
typedef struct {
    manip_model *model;
    loop loop;
    int32_t tool;
    target start;
} planar_robot;

planar_robot planar_create(planar_settings settings);
void planar_free(planar_robot *self);

/* After the ramp: the mean error in mm, and the least singular value of the arm's Jacobian. */
typedef struct {
    double error, singular_value;
} planar_result;

/* Follows a circle for one lap, or 3 s if that is longer. Records the columns "NAME time", "NAME
 * progress" and "NAME error", and draws the robot into the panel `view` unless that is negative. */
planar_result planar_follow_circle(const char *name, planar_settings settings, double radius,
                                   double period, int view);

#endif

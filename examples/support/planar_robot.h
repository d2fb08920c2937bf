/* The mobile manipulator of Omrčen, Žlajpah and Nemec: four links in the plane on a slow base. */
#ifndef EXAMPLES_SUPPORT_PLANAR_ROBOT_H
#define EXAMPLES_SUPPORT_PLANAR_ROBOT_H

#include "support/closed_loop.h"
#include "support/targets.h"

#define PLANAR_PERIOD 0.001
#define PLANAR_STIFFNESS 5000.0 /* N/m, of the paper's wall */

typedef enum {
    COMBINED,     /* the base by velocity, the arm by torque */
    ALL_TORQUE,   /* as if the base took forces */
    ALL_VELOCITY, /* every coordinate behind a PI servo at 10 kHz */
    FIXED_BASE    /* the arm alone, by torque */
} planar_drives;

/* Zeros give combined control under the acceleration law, on an exact plant. */
typedef struct {
    planar_drives drives;
    int32_t law, resolve;
    double bandwidth;      /* of those servos, rad/s */
    double base_bandwidth; /* of a PI servo for the base, in place of its lag or of those */
    double torque_weight;  /* k; 0 for 10, or for 1 under the operational-space law */
    double believed_lag;   /* the base's, for the controller to compensate */
    double observer_bandwidth;
    double period; /* s; 0 for PLANAR_PERIOD */
    /* Kn = 1, and neither a rest posture nor a base that follows. */
    bool paper_null_space;
    /* The plant is 10 % heavier and has dry friction, commands act a tick late, and speeds are
     * differences of encoders. The controller is told none of it. */
    bool with_errors;
} planar_settings;

/* Its task 0 is x and y of the tool. */
typedef struct {
    manip_model *model;
    loop loop;
    manip_state *measured;
    int32_t tool;
    target start;
    double period;
} planar_robot;

planar_robot planar_create(planar_settings settings);
void planar_free(planar_robot *self);

/* One period toward `desired`. Returns the tool's distance from it beforehand, in mm. */
double planar_tick(planar_robot *self, const target *desired);

/* Whether a run has diverged: that distance is over 1 m, or a joint spins at 300 rad/s. */
bool planar_is_lost(const planar_robot *self, double distance);

/* A frictionless wall that the tool meets at `x`, and the force on it. */
void planar_add_wall(planar_robot *self, double x);
double planar_contact_force(const planar_robot *self);

void planar_draw(const planar_robot *self, int view);

/* After the ramp: the mean error in mm, and the least singular value of the arm's Jacobian. */
typedef struct {
    double error, singular_value;
} planar_result;

/* Follows a circle for one lap, or a fast one for five laps, up to 3 s; a run that is lost has the
 * error infinity. Records the columns "NAME time", "NAME progress", "NAME error" and "NAME singular
 * value", and draws the robot into the panel `view` unless that is negative. */
planar_result planar_follow_circle(const char *name, planar_settings settings, double radius,
                                   double period, int view);

#endif

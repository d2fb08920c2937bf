/* What the parts of inverse kinematics share. See docs/guide/inverse-kinematics.md. */
#ifndef MNP_IK_IK_H
#define MNP_IK_IK_H

#include "collision/distance_query.h"
#include "math/weighted_inverse.h"

#include <manip/ik.h>

typedef struct {
    manip_ik_task_options options;
    bool has_target;
    mnp_pose target;
} mnp_ik_task;

typedef struct {
    double lower, upper;
    bool held, prismatic;
    bool periodic; /* a whole turn of it changes no pose */
} mnp_ik_coordinate;

/* A configuration, and how far it is from the targets. */
typedef struct {
    double *q;
    double *error; /* the tasks' selected rows, weighted and free of units; then the scene's */
    int32_t row_count;
    bool collides;
    double cost; /* their sum of squares */
    double position_error, rotation_error;
    double excess; /* the largest error over its tolerance */
    int32_t worst_task;
} mnp_ik_point;

struct manip_ik {
    manip_model *model;
    manip_state *state;
    manip_scene *scene; /* or NULL */
    mnp_pair_search search;
    manip_ik_options options;
    double length; /* the unit of positions */
    int32_t task_count, row_count;
    mnp_ik_task *tasks;
    mnp_ik_coordinate *coordinates;

    int32_t iterations; /* of the running solve */
    mnp_ik_point current, trial, best;
    mnp_matrix selection; /* for each row, what it takes of its task's twist */
    mnp_matrix frame_jacobian, J;
    mnp_inverse inverse;
    double *start, *gradient, *scales, *step;
    void *memory;
};

/* Gives the tasks without a target their poses at the start. */
void mnp_ik_hold_poses(manip_ik *ik);

/* Fills in `point` from its q, which takes one iteration of the budget. */
void mnp_ik_evaluate(manip_ik *ik, mnp_ik_point *point);

/* J at the point that was evaluated last: a step lowers the error by J step. */
void mnp_ik_linearise(manip_ik *ik);

/* The scene's parts of those two, which append their rows. */
void mnp_ik_evaluate_scene(manip_ik *ik, mnp_ik_point *point);
void mnp_ik_linearise_scene(manip_ik *ik);

#endif

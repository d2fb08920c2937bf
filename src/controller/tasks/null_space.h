/* The null-space reference: the velocity φ̇, with its rate φ̈, that the robot follows as far as the
 * tasks leave it free to. The public interface calls its terms objectives. */
#ifndef MNP_CONTROLLER_TASKS_NULL_SPACE_H
#define MNP_CONTROLLER_TASKS_NULL_SPACE_H

#include "controller/contacts.h"
#include "controller/distances.h"
#include "controller/tasks/task.h"

typedef struct {
    manip_objective_options options;
    bool has_posture, has_user_velocity;
    double *posture, *posture_velocity, *posture_acceleration;
    double *given_posture, *posture_way; /* while a posture is advanced to the horizon */
    double *user_velocity, *user_acceleration;

    /* Without a posture from the user, a released base has no home while it slows down. */
    bool base_is_released;
    double last_base_speed;

    double heading; /* toward which a differential drive is held */
    mnp_settling settling;
    double *reached; /* the configuration (nq) that it settles for */

    /* At this step. φ̇ is the sum of the first two. */
    double *feedforward, *feedback;
    const mnp_task *primary;                   /* that the base follows, or NULL */
    double *acceleration;                      /* φ̈ */
    double rate;                               /* 1/s: the feedback is this times an error */
    double damping, posture_gain, follow_gain; /* as the loop can bear them */
    double *velocity_error;                    /* φ̇ − v */
    double *step; /* the part of that error which the robot is about to close */
    double *reference;
    double *gradient; /* of the manipulability */
} mnp_null_space;

void mnp_null_space_allocate(mnp_null_space *self, int32_t nv, mnp_arena *arena);

/* Checks all but `task`. */
manip_status mnp_objective_options_read(const manip_objective_options *given,
                                        manip_objective_options *options);

/* Sums the terms, once the tasks have been written. Returns flags. */
manip_status mnp_null_space_evaluate(mnp_null_space *self, const mnp_control_context *context,
                                     mnp_task *const *tasks, int32_t task_count,
                                     const mnp_distances *distances, const mnp_contacts *contacts);

/* The motion (nv) to follow in the null space, with the tasks' `detour` (nv) added to φ̇:
 * that itself, or φ̈ + Kn (φ̇ − v). */
const double *mnp_null_space_reference(mnp_null_space *self, const mnp_control_context *context,
                                       mnp_derivative derivative, const double *detour);

/* Settles at once, for the present configuration. */
void mnp_null_space_hold(mnp_null_space *self, const mnp_control_context *context);

/* For a base that has lost a task: it is to stop, and stay where it does. */
void mnp_null_space_release_base(mnp_null_space *self);

/* After a good step. It settles with a task that starts to. */
void mnp_null_space_commit(mnp_null_space *self, const mnp_control_context *context,
                           bool task_settles);

#endif

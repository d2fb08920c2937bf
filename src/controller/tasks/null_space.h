/* The null-space reference: the velocity φ̇, with its rate φ̈, that the robot follows as far as the
 * tasks leave it free to. The public interface calls its terms objectives. */
#ifndef MNP_CONTROLLER_TASKS_NULL_SPACE_H
#define MNP_CONTROLLER_TASKS_NULL_SPACE_H

#include "controller/distances.h"
#include "controller/tasks/task.h"

typedef struct {
    manip_objective_options options;
    bool has_posture, has_user_velocity;
    double *posture, *posture_velocity, *posture_acceleration;
    double *user_velocity, *user_acceleration;

    /* At this step. */
    double *velocity, *acceleration; /* φ̇ and φ̈ */
    double *velocity_error;          /* φ̇ − v */
    double *desired_acceleration;    /* φ̈ + Kn (φ̇ − v) */
    double *gradient;                /* of the manipulability */
} mnp_null_space;

void mnp_null_space_allocate(mnp_null_space *self, int32_t nv, mnp_arena *arena);

/* Checks all but `task`. */
manip_status mnp_objective_options_read(const manip_objective_options *given,
                                        manip_objective_options *options);

/* Sums the terms, once the tasks have been written. */
void mnp_null_space_evaluate(mnp_null_space *self, const mnp_control_context *context,
                             mnp_task *const *tasks, int32_t task_count,
                             const mnp_distances *distances);

/* The motion (nv) to follow in the null space. */
static inline const double *mnp_null_space_reference(const mnp_null_space *self,
                                                     mnp_derivative derivative) {
    return derivative == MNP_VELOCITIES ? self->velocity : self->desired_acceleration;
}

#endif

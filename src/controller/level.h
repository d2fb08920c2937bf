/* One priority of the task stack, as the controller writes it. Level 0 has the equality
 * constraints. */
#ifndef MNP_CONTROLLER_LEVEL_H
#define MNP_CONTROLLER_LEVEL_H

#include "controller/settling.h"

/* The part of a right-hand side that closes an error e, for the approach to reshape. */
typedef struct {
    double *terms;    /* one for each row; they are not part of b until then */
    double stiffness; /* terms = stiffness · e; the largest of any row */
    double damping;   /* 1/s: the gain on the velocity error; likewise */
    double rate;      /* 1/s: K, where the error closes at the speed K e; likewise */
    double squared_error, squared_step; /* ‖e‖² in full, and as `max_speed` leaves it */
    double peak_speed, last_peak_speed; /* scales/s: of the fastest coordinate that closes it */

    /* An impedance's terms are those of a plain task. It adds `shaping` to them while no limit has
     * a say, and otherwise `plain_damping`, which turns its own damping into a plain task's. */
    bool is_shaped;
    double *shaping, *plain_damping;
    double *damping_terms; /* the part of b that damps the rows of plain tasks */
} mnp_feedback;

/* What the solves found a level to lack. */
typedef struct {
    double lag;       /* s: of the servos, as far as the other coordinates cannot hide it */
    double shortfall; /* the fraction of its demand that the limits denied it */
    double blocked;   /* the fraction by which the levels below were attenuated for those */
} mnp_hindrance;

/* Rows A u = b, scaled to have no unit of length. */
typedef struct {
    int32_t priority; /* -1 for level 0 */
    int32_t max_rows;
    double min_weight; /* of its tasks */

    mnp_matrix *A;              /* the solver's */
    double *b[MNP_DERIVATIVES]; /* the desired velocities and accelerations */
    double *feedforward;        /* the targets' part of the latter, while rates are limited */
    mnp_feedback feedback[MNP_DERIVATIVES];
    /* nv each: the velocity at which this level and those above close their errors, and what
     * damping pulls toward. */
    double *approach_velocity[MNP_DERIVATIVES], *damping_target;

    mnp_hindrance hindrance, last_hindrance, found; /* of late; as kept; in this step alone */
    double *lag_rates; /* A times the context's `lag_velocity`, summed row by row as A turns */
    int32_t lag_rows;  /* how many; 0 for none */
    mnp_settling settling;
    bool lets_go;      /* it has settled, and the robot holds its joints instead */
    bool exerts_force; /* it has force rows or an impedance, at this step */
    double stuck;      /* s for which it has been at an exact singularity */
    bool is_stuck;     /* at this step */
} mnp_level;

/* Empties it for a step. */
void mnp_level_begin(mnp_level *level, const mnp_control_context *context);

/* After a good step, from the first level down; `above` is NULL for that. `above_settles` if any
 * level above starts to. */
void mnp_level_commit(mnp_level *level, const mnp_level *above, bool above_settles,
                      const mnp_control_context *context);

static inline bool mnp_level_has_lag_rates(const mnp_level *level,
                                           const mnp_control_context *context) {
    return context->follows && level->lag_rows == level->A->rows;
}

static inline bool mnp_level_lets_go(const mnp_level *level, const mnp_control_context *context) {
    return level->lets_go && !context->goals_changed;
}

#endif

/* The servo-constraint solver (Zelei and Stépán, 2010): set-up in servo_constraint.c, the step in
 * implicit_step.c, its equations in residual.c, calls of the system in callbacks.c, and a model as
 * such a system in model_system.c.
 *
 * The task and the geometric constraints are treated alike, as k rows c(q) = (g, φ) = (p, 0). */
#ifndef MNP_SERVO_CONSTRAINT_SERVO_CONSTRAINT_H
#define MNP_SERVO_CONSTRAINT_SERVO_CONSTRAINT_H

#include "math/lapack.h"
#include "model/model.h"

#include <manip/servo_constraint.h>

/* The `user` of a model's callbacks. */
typedef struct {
    manip_model *model;
    manip_state *state;
    int32_t count;
    int32_t *driven, *frames, *axes; /* count each */
    double smoothing;
    double *friction;
    void *block;
} mnp_servo_model_system;

/* The unknowns x = (a, u, λ, ν, μ) of one instant and what follows from them:
 *
 *     v = known_v + γ (a + Wᵀ ν)      move = known_move + γ (v + γ Wᵀ μ)      q = last q ⊕ move
 *
 * The slacks ν and μ, along the rows W of ∂c/∂q, let c meet the target's rate and acceleration as
 * well as its value. Without them the formula is unstable on a crane in joint coordinates. Working
 * with the move since the last step lets a floating base share the formulas. */
typedef struct {
    double *x, *q, *target; /* the target has k entries */
    double *v, *move;       /* n of the coordinates, then k of the target */
} mnp_servo_point;

struct manip_servo_solver {
    manip_servo_system_options system;
    manip_servo_solver_options options;   /* its arrays are the caller's: never read them */
    mnp_servo_model_system *model_system; /* or NULL */
    int32_t nq, n, l, m, k, unknowns;
    double *KP, *KD, *lower, *upper;

    bool started;
    mnp_servo_point last;
    double *earlier_v;
    manip_servo_report report; /* no iterations until the first step */

    /* One step's data. */
    double gamma;
    double *known_v, *known_move, *target_acceleration, *W;
    const double *measured_q, *measured_v;

    /* The equations at `trial`: F holds the forces, then the residuals of c / γ², ċ / γ and c̈. */
    mnp_servo_point trial;
    double residual;
    double *F, *forces, *M, *Q, *H, *Phi;

    /* Scratch. The near point is trial.q ⊕ near_move, at near_v. */
    double *J, *G[3], *by_q, *by_v, *step, *correction, *origin, *error, *inputs;
    double *near_q, *near_v, *near_move, *near_forces, *ahead, *behind;
    mnp_lapack lapack;
    void *block;
};

/* Checks a task, and makes the callbacks that present a model as a system. */
manip_status mnp_servo_model_system_create(const manip_model *model,
                                           const manip_servo_task_options *task,
                                           manip_servo_system_options *system, manip_error *error);
void mnp_servo_model_system_free(mnp_servo_model_system *model_system);

static inline double *mnp_servo_row(double *matrix, int32_t index, int32_t columns) {
    return matrix + (ptrdiff_t)index * columns;
}

/* q = from ⊕ move. */
manip_status mnp_servo_integrate(const manip_servo_solver *self, const double *from,
                                 const double *move, double *q);

/* M, Q, H and Phi at `trial`, and forces = M a − Q − H u − Φᵀ λ. `largest` gets the largest of
 * those terms, or 1. */
manip_status mnp_servo_find_forces(manip_servo_solver *self, double *largest);

/* by_q and by_v, the derivatives of the forces just found. It overwrites M, Q, H and Phi. */
manip_status mnp_servo_find_derivatives(manip_servo_solver *self);

/* c, ċ and c̈ at `trial`, k each. */
manip_status mnp_servo_find_rows(manip_servo_solver *self, double *c, double *rate,
                                 double *acceleration);

/* G[0] = ∂c/∂q at `trial`, and in G[1] and G[2] its first two derivatives in time. */
manip_status mnp_servo_find_jacobians(manip_servo_solver *self);

/* Completes `trial` from its x, and finds the equations there. */
manip_status mnp_servo_evaluate(manip_servo_solver *self);

/* J = ∂F/∂x at the point just evaluated, keeping F. The `first` of a step, at which the slacks
 * are zero, chooses W. */
manip_status mnp_servo_linearise(manip_servo_solver *self, bool first);

/* J = [H Φᵀ], n x k, at the point just evaluated. */
mnp_matrix mnp_servo_input_matrix(manip_servo_solver *self);

#endif

/* The momentum residual over one control cycle: the force that the model and the drives do not
 * explain.
 *
 * The momentum M v changes by M̄ Δv + ΔM v̄, where bars are means of the cycle's two ends. The
 * second term is Ṁ v, which the equation of motion has on its other side too, so
 *
 *     external = M̄ Δv / period + h̄ + friction(v̄) − tau.
 *
 * This is exact to second order in the period, and a payload that is set between two cycles causes
 * no jump. Low-passed, it is the momentum observer: the differences of v cancel, and with them
 * their noise. */
#ifndef MNP_OBSERVER_MOMENTUM_RESIDUAL_H
#define MNP_OBSERVER_MOMENTUM_RESIDUAL_H

#include "dynamics/queries.h"

typedef struct {
    const manip_model *model;
    double period, smoothing;
    bool started;         /* the three below are of the last cycle */
    mnp_matrix M;         /* nv x nv */
    double *v, *h;        /* nv */
    double *a, *external; /* nv: the results; a first cycle has no a, and no force */
    bool *measured;       /* nv */
    double *term;
} mnp_momentum_residual;

/* Checks the settings that mnp_momentum_residual_allocate() and a filter of this `bandwidth`
 * need. */
manip_status mnp_check_residual_options(double period, double smoothing, double bandwidth,
                                        manip_error *error);

mnp_momentum_residual mnp_momentum_residual_allocate(mnp_arena *arena, const manip_model *model,
                                                     double period, double smoothing,
                                                     const int32_t *drives);

/* Checks its inputs and finds the results of the cycle that ends at `state`. A failure leaves the
 * memory of the last cycle as it was. */
manip_status mnp_momentum_residual_step(mnp_momentum_residual *self, manip_state *state,
                                        const double *tau);

/* One step of a first-order low-pass, with gain = 1 − exp(−bandwidth period). */
static inline void mnp_low_pass(double gain, const double *input, ptrdiff_t count, double *output) {
    for (ptrdiff_t i = 0; i < count; i++)
        output[i] += gain * (input[i] - output[i]);
}

#endif

/* The state of a quasi-velocity solver. A name that ends in t is a transpose. */
#ifndef MNP_CONSTRAINT_QUASI_VELOCITY_QUASI_VELOCITY_H
#define MNP_CONSTRAINT_QUASI_VELOCITY_QUASI_VELOCITY_H

#include "constraint/constraint_set.h"

#include <manip/quasi_velocity.h>

/* All that is known at one state. */
typedef struct {
    mnp_matrix Wt, Wt_inverse, Gamma;
    mnp_matrix V1t, V2, Gamma_r, Gamma_o, Lr, Lr_inverse;
    mnp_matrix T, T_rate; /* q̇ = T vr, with T = W⁻ᵀ V₂ */
    double *velocity, *gravity, *v, *vr;
} mnp_quasi_form;

struct manip_quasi {
    manip_quasi_options options;
    manip_constraint_set *set; /* empty if there are no constraints */
    const mnp_kernels *kernels;
    int32_t nv, m;
    void *memory;
    mnp_quasi_form forms[2];
    const mnp_quasi_form *form; /* the last good one, or NULL; an update fills the other */

    /* Scratch for one call, with room for max(m, nv) rows and columns. */
    mnp_matrix Zt, work[3];
    mnp_row_space space;
    double *vectors[5];
};

static inline manip_status mnp_quasi_check(const manip_quasi *quasi) {
    if (!quasi)
        return MANIP_ERROR_ARGUMENT;
    return quasi->form ? MANIP_OK : MANIP_ERROR_STATE_NOT_SET;
}

#endif

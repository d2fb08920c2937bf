/* The result of an identification, and the work that leads to it. */
#ifndef MNP_IDENTIFICATION_FIT_H
#define MNP_IDENTIFICATION_FIT_H

#include "identification/physical_consistency.h"
#include "math/lapack.h"

struct manip_fit {
    manip_regressor *regressor;
    manip_fit_report report;
    double *values, *errors;  /* np */
    int32_t *identifiability; /* np */
    double *noise;            /* nv */
    /* Room for np combinations. */
    int32_t *leaders;
    double *weights, *combination_errors;
    bool *unseen;
};

/* An empty fit, with a regressor of its own like the given one. */
manip_status mnp_fit_create(const manip_regressor *regressor, manip_fit **fit, manip_error *error);

manip_status mnp_parameter_report_write(const manip_parameter_report *filled,
                                        manip_parameter_report *report);

typedef struct {
    const manip_identifier *identifier;
    manip_fit *fit;
    mnp_prior prior;
    double *noise;               /* nv: what each coordinate's equations are divided by */
    double *prior_residual;      /* nv: the noise that the model's own values would imply */
    double *unconstrained_noise; /* nv: the noise of the fit without physical consistency */
    double *min_noise;           /* nv */
    double max_torque;
    mnp_incremental_qr problem, inverse; /* of x, with the prior */
    mnp_barrier barrier;
    double *x, *row, *deviations;
    mnp_lapack lapack;
} mnp_fitting;

/* Fills in the standard errors, the identifiability and the condition number, from the noise and
 * the inverse. It overwrites x, the problem and the barrier. */
void mnp_fit_uncertainty(mnp_fitting *fitting);

/* Lists the unexcited combinations, as far as the message has room. */
void mnp_describe_unexcited(const manip_fit *fit, manip_error *error);

#endif

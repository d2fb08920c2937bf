/* The result of a kinematic calibration, and the work that leads to it. */
#ifndef MNP_IDENTIFICATION_CALIBRATION_H
#define MNP_IDENTIFICATION_CALIBRATION_H

#include "identification/calibration_chain.h"
#include "math/incremental_qr.h"
#include "math/lapack.h"

struct manip_calibration {
    manip_model *model;
    mnp_chain chain;
    mnp_chain_values values;
    manip_calibration_report report;
    manip_parameter_report *parameters; /* chain.size */
    int32_t count;
    double *errors; /* count x 6 */
};

typedef struct {
    manip_calibration_options options;
    const mnp_chain *chain;
    int32_t count;
    int32_t rows;       /* of one measurement: 3 or 6 */
    const double *q;    /* count x nq */
    mnp_pose *measured; /* count */
    double length;      /* in m: what counts as much as one radian */

    int32_t left_out;   /* a fold, or -1 */
    double noise[2];    /* of position and rotation, as last estimated */
    double *deviations; /* size: of the prior, and 0 for what is held */
    mnp_chain_values values, trial, best;
    mnp_incremental_qr problem;    /* of the change of x, in deviations */
    double *twists, *row, *change; /* size x 6, size + 1, size */

    /* For the identifiability: two of size x size, and three of size. */
    double *factor, *directions, *singular_values, *null_shares, *unseen_shares;
    double *random_q; /* nq */
    mnp_lapack lapack;
} mnp_calibrating;

/* Fits the base and the tool alone, from no first guess, to the postures not left out. */
void mnp_calibration_register(mnp_calibrating *self);

/* Goes on to fit every kind that the options ask for; false if that did not converge. It leaves
 * the inverse factor of the posterior in `problem`. */
bool mnp_calibration_refine(mnp_calibrating *self);

/* The `error` (6) of a posture at the present values. */
void mnp_calibration_error(const mnp_calibrating *self, int32_t posture, double *error);

/* Puts row `index` of the Jacobian in `twists`, times the deviations, into `row`. */
void mnp_calibration_row(const mnp_calibrating *self, int32_t index);

/* After a fit of all postures, fills in the sights and the report's counts. MANIP_UNDETERMINED,
 * with a message, if combinations are unseen. It overwrites the problem. */
manip_status mnp_calibration_identifiability(mnp_calibrating *self, manip_calibration *result,
                                             manip_error *error);

#endif

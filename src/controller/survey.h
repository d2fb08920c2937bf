/* Constants that set-up takes from the dynamics at a fixed sample of configurations. */
#ifndef MNP_CONTROLLER_SURVEY_H
#define MNP_CONTROLLER_SURVEY_H

#include "controller/robot.h"

/* nv each; the first two are zero without inertias. */
typedef struct {
    double *inertias; /* the mean diagonal of M */
    double *heft;     /* |Mij| ≤ heft_i heft_j, with a margin for what the sample missed */
    double *braking;  /* a deceleration that the effort limits allow all joints at once */
} mnp_findings;

/* Allocates. */
manip_status mnp_survey(const mnp_robot *robot, mnp_findings found, manip_error *error);

#endif

/* Noticing that a log's angles are in degrees. */
#ifndef MNP_IDENTIFICATION_ANGLE_UNITS_H
#define MNP_IDENTIFICATION_ANGLE_UNITS_H

#include "model/model.h"

/* What a log has shown of one coordinate. It starts zeroed. */
typedef struct {
    double least, greatest;
    double last_q, last_v;
    /* Sums of products of the steps that q takes, and of those that v predicts. */
    double taken_taken, taken_predicted, predicted_predicted;
    int64_t samples, steps;
} mnp_angle_evidence;

/* Whether `position` is more than a turn outside the limits of a revolute coordinate, which no
 * overshoot or wrapping explains. If so, `error` says it. */
bool mnp_is_like_degrees(const manip_model *model, int32_t coordinate, double position,
                         manip_error *error);

/* Adds a sample to `evidence` (nv). `v` may be NULL; `period` is 0 unless it follows the last. */
void mnp_add_angle_evidence(const manip_model *model, const double *q, const double *v,
                            double period, mnp_angle_evidence *evidence);

/* Whether some coordinate's angles or speeds seem to be in degrees. If so, `error` says why. */
bool mnp_shows_degrees(const manip_model *model, const mnp_angle_evidence *evidence,
                       manip_error *error);

#endif

/* Which torques are measured, and with what noise. */
#ifndef MNP_IDENTIFICATION_TORQUE_SENSING_H
#define MNP_IDENTIFICATION_TORQUE_SENSING_H

#include "model/drive_traits.h"

/* Checks `drives` and `noise`, nv each or NULL. */
manip_status mnp_check_sensing(const manip_model *model, const int32_t *drives, const double *noise,
                               manip_error *error);

/* Whether the force on a coordinate is known. */
static inline bool mnp_is_measured(const manip_model *model, const int32_t *drives,
                                   int32_t coordinate) {
    return !mnp_drive_traits_of(mnp_drive(model, drives, coordinate))->servoed;
}

#endif

/* The option `drives`, which every solver reads alike: nv of MANIP_DRIVE_*, or NULL. */
#ifndef MNP_MODEL_DRIVE_TRAITS_H
#define MNP_MODEL_DRIVE_TRAITS_H

#include "model/model.h"

static inline bool mnp_is_floating_coordinate(const manip_model *model, int32_t coordinate) {
    return model->base == MANIP_BASE_FLOATING && coordinate < 6;
}

/* NULL drives a planar base by velocity and joints by torque, and a floating base not at all. */
static inline int32_t mnp_drive(const manip_model *model, const int32_t *drives,
                                int32_t coordinate) {
    if (drives)
        return drives[coordinate];
    if (model->base == MANIP_BASE_PLANAR && coordinate < 3)
        return MANIP_DRIVE_VELOCITY;
    return mnp_is_floating_coordinate(model, coordinate) ? MANIP_DRIVE_PASSIVE : MANIP_DRIVE_TORQUE;
}

static inline bool mnp_is_driven(const manip_model *model, const int32_t *drives,
                                 int32_t coordinate) {
    return mnp_drive(model, drives, coordinate) != MANIP_DRIVE_PASSIVE;
}

/* Refuses unknown drives. */
manip_status mnp_check_drives(const manip_model *model, const int32_t *drives, manip_error *error);

/* Also refuses velocity drives and a driven floating base. */
manip_status mnp_check_torque_drives(const manip_model *model, const int32_t *drives,
                                     manip_error *error);

#endif

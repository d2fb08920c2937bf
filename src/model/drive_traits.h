/* What each kind of drive implies, and the option `drives`, which every solver reads alike: nv of
 * MANIP_DRIVE_*, or NULL. No other code names a MANIP_DRIVE_*. */
#ifndef MNP_MODEL_DRIVE_TRAITS_H
#define MNP_MODEL_DRIVE_TRAITS_H

#include "model/model.h"

typedef struct {
    bool actuated;     /* all but passive */
    bool takes_torque; /* its command is a torque or a force */
    bool servoed;      /* a stiff servo sets its motion, whatever force that takes */
    int32_t integrals; /* from an acceleration to a servo's command: 1 or 2 */
} mnp_drive_traits;

/* One row for each drive: its public value, its name and its traits. The controller's output stage
 * for NAME is mnp_NAME_drive, in controller/drives/NAME_drive.c. */
#define MNP_DRIVE_TABLE(ROW)                                                                       \
    ROW(MANIP_DRIVE_TORQUE, torque, .actuated = true, .takes_torque = true)                        \
    ROW(MANIP_DRIVE_VELOCITY, velocity, .actuated = true, .servoed = true, .integrals = 1)         \
    ROW(MANIP_DRIVE_PASSIVE, passive, .actuated = false)                                           \
    ROW(MANIP_DRIVE_POSITION, position, .actuated = true, .servoed = true, .integrals = 2)

static inline bool mnp_takes_position(const mnp_drive_traits *drive) {
    return drive->integrals == 2;
}

/* NULL if `drive` is no MANIP_DRIVE_*. */
const mnp_drive_traits *mnp_drive_traits_of(int32_t drive);

static inline bool mnp_is_floating_coordinate(const manip_model *model, int32_t coordinate) {
    return model->base == MANIP_BASE_FLOATING && coordinate < 6;
}

/* The drive of one coordinate. NULL drives a planar base by velocity and joints by torque, and a
 * floating base not at all. */
int32_t mnp_drive(const manip_model *model, const int32_t *drives, int32_t coordinate);

/* The same for a solver without torques, where NULL drives the joints by velocity. */
int32_t mnp_kinematic_drive(const manip_model *model, const int32_t *drives, int32_t coordinate);

/* The drive by which manip_hybrid_dynamics() knows a `prescribed` acceleration from a force. */
int32_t mnp_hybrid_drive(bool prescribed);

/* For `drives` that have been checked. */
static inline bool mnp_is_actuated(const manip_model *model, const int32_t *drives,
                                   int32_t coordinate) {
    return mnp_drive_traits_of(mnp_drive(model, drives, coordinate))->actuated;
}

/* Refuses unknown drives. */
manip_status mnp_check_drives(const manip_model *model, const int32_t *drives, manip_error *error);

/* Also refuses servos and an actuated floating base. */
manip_status mnp_check_torque_drives(const manip_model *model, const int32_t *drives,
                                     manip_error *error);

#endif

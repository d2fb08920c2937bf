/* The table of traits, the default drives, and the checks of the option `drives`. */
#include "model/drive_traits.h"

#include "base/memory.h"
#include "base/status.h"

#define TRAITS(value, name, ...) [value] = {__VA_ARGS__},
static const mnp_drive_traits table[] = {MNP_DRIVE_TABLE(TRAITS)};

#define NAME(value, ...) [value] = #value,
static const char *const names[] = {MNP_DRIVE_TABLE(NAME)};

const mnp_drive_traits *mnp_drive_traits_of(int32_t drive) {
    return drive >= 0 && drive < MNP_COUNT(table) ? &table[drive] : NULL;
}

static int32_t default_drive(const manip_model *model, int32_t coordinate, int32_t joint_drive) {
    if (model->base == MANIP_BASE_PLANAR && coordinate < 3)
        return MANIP_DRIVE_VELOCITY;
    return mnp_is_floating_coordinate(model, coordinate) ? MANIP_DRIVE_PASSIVE : joint_drive;
}

int32_t mnp_drive(const manip_model *model, const int32_t *drives, int32_t coordinate) {
    return drives ? drives[coordinate] : default_drive(model, coordinate, MANIP_DRIVE_TORQUE);
}

int32_t mnp_kinematic_drive(const manip_model *model, const int32_t *drives, int32_t coordinate) {
    return drives ? drives[coordinate] : default_drive(model, coordinate, MANIP_DRIVE_VELOCITY);
}

int32_t mnp_hybrid_drive(bool prescribed) {
    return prescribed ? MANIP_DRIVE_VELOCITY : MANIP_DRIVE_TORQUE;
}

manip_status mnp_check_drives(const manip_model *model, const int32_t *drives, manip_error *error) {
    for (int32_t i = 0; drives && i < model->nv; i++)
        if (!mnp_drive_traits_of(drives[i]))
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "drives[%d], of '%s', is %d, no MANIP_DRIVE_*", i,
                            model->coordinates[i].name, drives[i]);
    return MANIP_OK;
}

manip_status mnp_check_torque_drives(const manip_model *model, const int32_t *drives,
                                     manip_error *error) {
    MNP_TRY(mnp_check_drives(model, drives, error));
    for (int32_t i = 0; drives && i < model->nv; i++) {
        const mnp_drive_traits *drive = mnp_drive_traits_of(drives[i]);
        bool floating = mnp_is_floating_coordinate(model, i);
        if (drive->actuated && (!drive->takes_torque || floating))
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "drives[%d], of '%s', is %s, and must be %s", i,
                            model->coordinates[i].name, names[drives[i]],
                            floating ? "passive" : "by torque or passive");
    }
    return MANIP_OK;
}

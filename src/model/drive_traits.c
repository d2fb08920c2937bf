#include "model/drive_traits.h"

#include "base/status.h"

manip_status mnp_check_drives(const manip_model *model, const int32_t *drives, manip_error *error) {
    for (int32_t i = 0; drives && i < model->nv; i++)
        if (drives[i] < MANIP_DRIVE_TORQUE || drives[i] > MANIP_DRIVE_PASSIVE)
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "drives[%d], of '%s', is %d, no MANIP_DRIVE_*", i,
                            model->coordinates[i].name, drives[i]);
    return MANIP_OK;
}

manip_status mnp_check_torque_drives(const manip_model *model, const int32_t *drives,
                                     manip_error *error) {
    for (int32_t i = 0; drives && i < model->nv; i++) {
        bool floating = mnp_is_floating_coordinate(model, i);
        if (drives[i] != MANIP_DRIVE_PASSIVE && (drives[i] != MANIP_DRIVE_TORQUE || floating))
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "drives[%d], of '%s', must be %s", i,
                            model->coordinates[i].name,
                            floating ? "passive" : "by torque or passive");
    }
    return MANIP_OK;
}

/* Checks an estimator's options on drives and noise. */
#include "identification/torque_sensing.h"

#include "base/ranges.h"

manip_status mnp_check_sensing(const manip_model *model, const int32_t *drives, const double *noise,
                               manip_error *error) {
    MNP_TRY(mnp_check_drives(model, drives, error));
    for (int32_t i = 0; noise && i < model->nv; i++) {
        const char *name = model->coordinates[i].name;
        if (!mnp_is_measured(model, drives, i))
            continue;
        if (!mnp_is_sane(noise[i]))
            return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE,
                            "the noise of '%s' is NaN, infinite or above 1e15", name);
        if (noise[i] < MNP_SMALLEST)
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the noise of '%s' must be above 0", name);
    }
    return MANIP_OK;
}

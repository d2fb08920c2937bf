/* Joint friction and transmission losses; docs/theory/friction.md derives them. */
#include "dynamics/friction.h"

#include "base/status.h"
#include "dynamics/queries.h"

#include <manip/friction.h>

/* At zero the torque of a drive would say nothing about its load. */
static const double min_efficiency = 1e-3;

static bool is_lossy(const mnp_friction *friction) {
    return friction->driving_efficiency != 1 || friction->driven_efficiency != 1;
}

bool mnp_has_friction(const manip_model *model) {
    for (int32_t joint = 0; joint < model->tree.count; joint++) {
        const mnp_friction *friction = &model->joint_info[joint].friction;
        if (friction->coulomb != 0 || friction->viscous != 0 || friction->offset != 0 ||
            is_lossy(friction))
            return true;
    }
    return false;
}

double mnp_drive_loss(const manip_model *model, int32_t coordinate, double speed, double load,
                      double smoothing) {
    int32_t joint = model->coordinates[coordinate].joint;
    if (joint < 0 || !is_lossy(&model->joint_info[joint].friction))
        return 0;
    const mnp_friction *friction = &model->joint_info[joint].friction;
    double direction = mnp_friction_direction(speed, smoothing);
    double gain = direction * load > 0 ? 1 / fmax(friction->driving_efficiency, min_efficiency)
                                       : fmax(friction->driven_efficiency, min_efficiency);
    return fabs(direction) * (gain - 1);
}

/* forces += Gᵀ (offset + viscous w + coulomb s(w)), with the joint speeds w = G v. */
static void add_joint_friction(const manip_model *model, const double *v, double smoothing,
                               double *forces) {
    const mnp_map *map = &model->map;
    for (int32_t joint = 0; joint < model->tree.count; joint++) {
        const mnp_friction *friction = &model->joint_info[joint].friction;
        double speed = mnp_joint_rate(map, joint, v);
        double force = friction->offset + friction->viscous * speed;
        if (friction->coulomb != 0)
            force += friction->coulomb * mnp_friction_direction(speed, smoothing);
        mnp_add_joint_force(map, joint, force, forces);
    }
}

void mnp_friction_forces(const manip_model *model, const double *v, const double *load,
                         double smoothing, double *friction) {
    for (int32_t i = 0; i < model->nv; i++)
        friction[i] = load ? mnp_drive_loss(model, i, v[i], load[i], smoothing) * load[i] : 0;
    add_joint_friction(model, v, smoothing, friction);
}

/* What the joints leave of tau is (1 + k) load, and has the load's sign because 1 + k > 0. */
void mnp_friction_from_drive(const manip_model *model, const double *v, const double *tau,
                             double smoothing, double *friction) {
    mnp_friction_forces(model, v, NULL, smoothing, friction);
    for (int32_t i = 0; i < model->nv; i++) {
        double left = tau[i] - friction[i];
        double k = mnp_drive_loss(model, i, v[i], left, smoothing);
        friction[i] += left * k / (1 + k);
    }
}

static manip_status check_arguments(const manip_state *state, const double *forces,
                                    double smoothing, const double *friction) {
    manip_status status = mnp_state_check(state, NULL);
    if (status < 0)
        return status;
    if (!mnp_is_sane(smoothing))
        return MANIP_ERROR_NOT_FINITE;
    if (smoothing < 0 || !friction)
        return MANIP_ERROR_ARGUMENT;
    return mnp_check_optional(forces, mnp_state_model(state)->nv);
}

manip_status manip_friction_forces(manip_state *state, const double *load, double smoothing,
                                   double *friction) {
    manip_status status = check_arguments(state, load, smoothing, friction);
    if (status < 0)
        return status;
    mnp_friction_forces(mnp_state_model(state), mnp_state_v(state), load, smoothing, friction);
    return MANIP_OK;
}

manip_status manip_friction_forces_from_drive(manip_state *state, const double *tau,
                                              double smoothing, double *friction) {
    if (!tau || tau == friction)
        return MANIP_ERROR_ARGUMENT;
    manip_status status = check_arguments(state, tau, smoothing, friction);
    if (status < 0)
        return status;
    mnp_friction_from_drive(mnp_state_model(state), mnp_state_v(state), tau, smoothing, friction);
    return MANIP_OK;
}

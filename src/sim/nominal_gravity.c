/* The gravity that the robot believes in: what its torque drives add to their commands, and what
 * they hold it with until the first command arrives. */
#include "constraint/constraint.h"
#include "sim/simulator.h"

#include <manip/dynamics.h>

static manip_status nominal_gravity(manip_simulator *self, manip_state *plant, double *g) {
    if (self->nominal) {
        MNP_TRY(manip_state_set(self->nominal, mnp_state_q(plant), NULL));
        MNP_TRY(manip_state_set_gravity(self->nominal, mnp_state_gravity(plant)));
    }
    return manip_gravity_forces(self->nominal ? self->nominal : plant, g);
}

manip_status mnp_update_added_gravity(manip_simulator *self, manip_state *state) {
    if (!self->options.add_gravity)
        return MANIP_OK;
    MNP_TRY(nominal_gravity(self, state, self->gravity));
    for (int32_t i = 0; i < self->model->nv; i++)
        if (self->drives[i].takes_torque)
            self->added_gravity[i] = mnp_along_drive(self, state, self->gravity, i);
    return MANIP_OK;
}

static bool needs_starting_torques(const manip_simulator *self) {
    for (int32_t i = 0; i < self->model->nv; i++)
        if (self->drives[i].takes_torque &&
            (mnp_is_delayed(&self->delays[i]) || isfinite(self->limits[i].effort_rate)))
            return true;
    return false;
}

/* A robot that stands on the surfaces needs its legs to carry it. */
static void subtract_surface_forces(manip_simulator *self, manip_state *state) {
    const int32_t first_stretch = mnp_first_stretch(self);
    mnp_zero(self->loads, self->model->nv);
    mnp_contacts_apply(self, state, self->last.y + first_stretch, self->next.y + first_stretch,
                       self->loads);
    mnp_add_scaled(-1, self->loads, self->model->nv, self->gravity);
}

/* T (g − Jᵀ f), with the constraints' actuation map T, less what the drives add themselves. */
manip_status mnp_starting_torques(manip_simulator *self, manip_state *state, double *torques) {
    mnp_zero(torques, self->model->nv);
    if (!needs_starting_torques(self))
        return MANIP_OK;
    MNP_TRY(nominal_gravity(self, state, self->gravity));
    if (self->model->base == MANIP_BASE_FLOATING)
        subtract_surface_forces(self, state);
    if (self->constraints)
        MNP_TRY(mnp_constraint_to_actuators(self->constraints, state, self->drive_kinds,
                                            self->gravity));
    for (int32_t i = 0; i < self->model->nv; i++)
        torques[i] = mnp_along_drive(self, state, self->gravity, i) - self->added_gravity[i];
    return MANIP_OK;
}

manip_status manip_simulator_set_nominal_payloads(manip_simulator *simulator,
                                                  const manip_state *state) {
    if (!simulator || !simulator->nominal || !state)
        return MANIP_ERROR_ARGUMENT;
    return mnp_state_copy_loads(simulator->nominal, state);
}

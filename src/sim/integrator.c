/* One step of the simulator: RK4, then the projection onto the constraints. */
#include "base/status.h"
#include "sim/simulator.h"

/* A failure wins, and flags add up. */
static manip_status combine(manip_status so_far, manip_status next) {
    return so_far < 0 ? so_far : next < 0 ? next : so_far | next;
}

/* Fails if the robot or an actuator has diverged. */
static manip_status move_to(const manip_simulator *self, manip_state *state, const double *y) {
    MNP_TRY(mnp_check_array(y + self->model->nq + self->model->nv, self->actuator_states));
    return manip_state_set(state, y, y + self->model->nq);
}

/* Advances self->next.y, to which `state` is set before and after. */
static manip_status runge_kutta(manip_simulator *self, manip_state *state) {
    const double *at = mnp_rk4_times, *weight = mnp_rk4_weights;
    int32_t nv = self->model->nv, length = mnp_y_length(self);
    double *y = self->next.y;
    manip_status status = MANIP_OK;
    mnp_zero(self->sum, length);
    for (int k = 0; k < MNP_RK4_STAGES; k++) {
        mnp_copy(y, length, self->stage);
        if (k > 0) {
            mnp_add_scaled(at[k] * self->substep, self->rate, length, self->stage);
            status = combine(status, move_to(self, state, self->stage));
        }
        if (status >= 0)
            status = combine(status,
                             mnp_equations_of_motion(self, state, at[k], self->stage, self->rate));
        if (status < 0)
            return status;
        mnp_add_scaled(weight[k], self->rate, length, self->sum);
        mnp_add_scaled(weight[k] / self->options.substeps, self->tau, nv, self->next.tau);
    }
    mnp_add_scaled(self->substep, self->sum, length, y);
    return combine(status, move_to(self, state, y));
}

/* Without servos the velocity is projected as by a plastic impact, which takes the least energy. */
static manip_status project(manip_simulator *self, manip_state *state) {
    double *q = self->next.y, *v = q + self->model->nq;
    const int32_t *held = self->prescribed_count > 0 ? self->prescribed : NULL;
    manip_status status = manip_constraint_assemble(self->constraints, held, q, q);
    if (status >= 0)
        status = move_to(self, state, q);
    if (status < 0)
        return status;
    status = held ? manip_constraint_complete_velocity(self->constraints, state, held,
                                                       mnp_state_v(state), v)
                  : manip_constrained_impact(self->constraints, state, 0, v, NULL);
    return status < 0 ? status : combine(status, move_to(self, state, q));
}

static manip_status advance(manip_simulator *self, manip_state *state) {
    double *stretch = self->next.y + mnp_first_stretch(self);
    manip_status status = MANIP_OK;
    for (int32_t i = 0; i < self->options.substeps && status >= 0; i++) {
        mnp_actuators_plan(self, state, i);
        mnp_contacts_slip(self, state, stretch);
        if (self->scene)
            status = combine(status, mnp_scene_substep(self, state));
        if (status >= 0)
            status = combine(status, runge_kutta(self, state));
    }
    if (status >= 0 && self->constraints && self->options.project)
        status = combine(status, project(self, state));
    return combine(status, mnp_check_array(self->next.tau, self->model->nv));
}

static manip_status begin(manip_simulator *self, manip_state *state, const double *command) {
    int32_t nq = self->model->nq, nv = self->model->nv;
    mnp_copy(mnp_state_q(state), nq, self->last.y);
    mnp_copy(mnp_state_v(state), nv, self->last.y + nq);
    mnp_copy(self->last.y, mnp_y_length(self), self->next.y);
    mnp_copy(self->last.integral, nv, self->next.integral);
    mnp_zero(self->next.tau, nv);
    if (self->scene)
        mnp_scene_contact_begin(self);
    MNP_TRY(mnp_update_added_gravity(self, state));
    if (self->steps == 0) {
        MNP_TRY(mnp_commands_start(self, state));
        mnp_checks_start(self, state);
    }
    for (int32_t i = 0; command && self->turns_commands && i < self->model->nv; i++)
        self->turned[i] = mnp_along_drive(self, state, command, i);
    mnp_commands_pass_on(self, command && self->turns_commands ? self->turned : command);
    return MANIP_OK;
}

static manip_status commit(manip_simulator *self) {
    manip_status flags = mnp_checks_commit(self);
    mnp_simulator_memory before = self->last, after = self->next;
    int32_t nq = self->model->nq;
    for (int32_t i = 0; i < self->model->nv; i++)
        after.a[i] = (after.y[nq + i] - before.y[nq + i]) / self->options.period;
    self->last = after;
    self->next = before;
    self->steps++;
    return flags;
}

manip_status manip_simulator_step(manip_simulator *simulator, manip_state *state,
                                  const double *command) {
    if (!simulator)
        return MANIP_ERROR_ARGUMENT;
    const manip_model *model = simulator->model;
    bool kinematic = simulator->prescribed_count == model->nv && !simulator->constraints;
    manip_status status =
        kinematic ? mnp_state_check(state, model) : mnp_state_check_dynamics(state, model);
    status = combine(status, mnp_check_optional(command, model->nv));
    if (status < 0)
        return status;
    MNP_TRY(begin(simulator, state, command));
    status = advance(simulator, state);
    if (status < 0)
        move_to(simulator, state, simulator->last.y);
    else
        status |= commit(simulator);
    return status;
}

/* The plant's differential equation: M a + h + friction = tau + Jᵀ f + Aᵀ λ. */
#include "constraint/constraint.h"
#include "dynamics/friction.h"
#include "dynamics/springs.h"
#include "sim/simulator.h"

#include <manip/dynamics.h>

/* A floating base has p' = R v and, for its quaternion (u, w), u' = ½ (w ω + u × ω) and
 * w' = −½ u · ω. */
static void configuration_rate(const manip_state *state, const double *q, double *q_rate) {
    const manip_model *model = mnp_state_model(state);
    const double *v = mnp_state_v(state);
    mnp_copy(v, model->nv, q_rate + (model->nq - model->nv));
    if (model->base != MANIP_BASE_FLOATING)
        return;
    double R[9], half[3] = {v[3] / 2, v[4] / 2, v[5] / 2};
    mnp_quaternion_to_rotation(mnp_state_q(state) + 3, R);
    mnp_rotate(R, v, q_rate);
    mnp_cross(q + 3, half, q_rate + 3);
    mnp_add3(q_rate + 3, q[6], half, q_rate + 3);
    q_rate[6] = -mnp_dot3(q + 3, half);
}

static void add_wrenches(const manip_simulator *self, manip_state *state) {
    for (int32_t frame = 0, left = self->wrench_count; left > 0; frame++) {
        const mnp_applied_wrench *applied = &self->wrenches[frame];
        if (!applied->active)
            continue;
        double wrench[6];
        mnp_copy(applied->wrench, 6, wrench);
        if (applied->in == MANIP_IN_FRAME) {
            mnp_pose pose = mnp_frame_pose(state, frame);
            mnp_rotate6(pose.rotation, wrench, wrench);
        }
        mnp_add_wrench(state, frame, NULL, wrench, self->loads);
        left--;
    }
}

/* The points of one shape follow each other, and share a Jacobian. */
static void add_scene_contacts(const manip_simulator *self, manip_state *state) {
    const mnp_scene_contact *contacts = self->next.contacts;
    for (int32_t first = 0, i = 0; first < self->next.contact_count; first = i) {
        double wrench[6] = {0};
        for (; i < self->next.contact_count && contacts[i].keys[0] == contacts[first].keys[0];
             i++) {
            mnp_add3(wrench, 1, contacts[i].force, wrench);
            mnp_add_cross(contacts[i].lever, contacts[i].force, wrench + 3);
        }
        if (contacts[first].frame >= 0 && mnp_dot6(wrench, wrench) != 0)
            mnp_add_wrench(state, contacts[first].frame, contacts[first].anchor, wrench,
                           self->loads);
    }
}

static manip_status solve_constrained(manip_simulator *self, manip_state *state, double *a) {
    bool any = self->prescribed_count > 0;
    manip_status solved = mnp_constrained_hybrid_dynamics(
        self->constraints, state, any ? self->prescribed : NULL, self->given, a, self->multipliers);
    if (solved < 0 || !any)
        return solved;
    mnp_constraint_rows rows;
    manip_status status = mnp_constraint_evaluate(self->constraints, state, &rows);
    if (status < 0)
        return status;
    mnp_inverse_dynamics(state, a, self->required);
    for (int32_t i = 0; i < rows.A.rows; i++)
        mnp_add_scaled(-self->multipliers[i], mnp_row(&rows.A, i), self->model->nv, self->required);
    return solved;
}

/* Finds `a` from self->given, and the forces that prescribed coordinates need in self->required. */
static manip_status solve(manip_simulator *self, manip_state *state, double *a) {
    int32_t nv = self->model->nv;
    if (self->constraints)
        return solve_constrained(self, state, a);
    if (self->prescribed_count == nv) {
        mnp_copy(self->given, nv, a);
        mnp_zero(self->required, nv);
        if (mnp_state_check_dynamics(state, NULL) == MANIP_OK)
            mnp_inverse_dynamics(state, a, self->required);
        return MANIP_OK;
    }
    if (self->prescribed_count == 0)
        return manip_forward_dynamics(state, self->given, a);
    return manip_hybrid_dynamics(state, self->hybrid_drives, self->given, a, self->required);
}

/* What the drives of the prescribed coordinates must exert, against friction too. */
static void complete_forces(manip_simulator *self, const double *v) {
    int32_t nv = self->model->nv;
    mnp_add_scaled(-1, self->loads, nv, self->required);
    if (self->options.friction) {
        mnp_friction_forces(self->model, v, self->required, self->options.friction_smoothing,
                            self->friction);
        mnp_add_scaled(1, self->friction, nv, self->required);
    }
    for (int32_t i = 0; i < nv; i++)
        if (self->prescribed[i])
            self->tau[i] = self->required[i];
}

manip_status mnp_equations_of_motion(manip_simulator *self, manip_state *state, double s,
                                     const double *y, double *rate) {
    int32_t nq = self->model->nq, nv = self->model->nv, stretch = mnp_first_stretch(self);
    const double *v = mnp_state_v(state);
    configuration_rate(state, y, rate);
    MNP_TRY(mnp_actuators_output(self, state, s, y + nq + nv, rate + nq + nv, self->given));
    for (int32_t i = 0; i < nv; i++)
        self->tau[i] = self->prescribed[i] ? 0 : self->given[i];
    mnp_zero(self->loads, nv);
    mnp_add_spring_forces(self->model, mnp_state_q(state), -1, self->loads);
    add_wrenches(self, state);
    mnp_contacts_apply(self, state, y + stretch, rate + stretch, self->loads);
    add_scene_contacts(self, state);
    if (self->options.friction)
        mnp_friction_from_drive(self->model, v, self->tau, self->options.friction_smoothing,
                                self->friction);
    for (int32_t i = 0; i < nv; i++)
        if (!self->prescribed[i])
            self->given[i] += self->loads[i] - self->friction[i];
    manip_status status = solve(self, state, rate + nq);
    if (status >= 0 && self->prescribed_count > 0)
        complete_forces(self, v);
    return status;
}

/* The acceleration is affine in the forces, so a difference of any size is exact. */
manip_status mnp_load_response(manip_simulator *self, manip_state *state, const double *a,
                               double *response) {
    int32_t nv = self->model->nv;
    for (int32_t i = 0; i < nv; i++) {
        double *row = response + i * nv, given = self->given[i];
        if (self->prescribed[i]) {
            mnp_zero(row, nv);
            continue;
        }
        self->given[i] += 1;
        manip_status status = solve(self, state, row);
        self->given[i] = given;
        if (status < 0)
            return status;
        mnp_add_scaled(-1, a, nv, row);
    }
    return MANIP_OK;
}

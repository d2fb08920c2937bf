/* One solve of the hierarchy within the limits, and its torques. */
#include "controller/controller.h"

#include <math.h>

/* Limits that change the motion by less than this are not reported. */
#define NOTICEABLE 1e-6

static bool gives_torques(const manip_controller *self, mnp_order order) {
    return order == MNP_ACCELERATIONS && self->robot.torque_count > 0;
}

/* Computes the torques of the acceleration a, and cuts off what passes a limit; true if none did.
 */
static bool find_torques(manip_controller *self, manip_state *state, const double *a,
                         double *torques) {
    const mnp_robot *robot = &self->robot;
    const double *most = self->limits.values[MANIP_LIMIT_EFFORT];
    bool within = true;
    mnp_mechanism_torques(&self->mechanism, robot, &self->drives, state, a, torques);
    for (int32_t i = 0; i < robot->nv; i++) {
        if (fabs(torques[i]) > most[i] && robot->drives[i] == MANIP_DRIVE_TORQUE) {
            torques[i] = copysign(most[i], torques[i]);
            within = false;
        }
    }
    return within;
}

/* Whether `torques`, those of a, are so far from their limits that the acceleration `other` must
 * keep them too. This saves an inverse dynamics. */
static bool has_torque_to_spare(const manip_controller *self, const manip_state *state,
                                const double *a, const double *other) {
    const mnp_robot *robot = &self->robot;
    const double *most = self->limits.values[MANIP_LIMIT_EFFORT];
    if (self->mechanism.constraints || mnp_state_has_payloads(state))
        return false;
    double change = 0;
    for (int32_t i = 0; i < robot->nv; i++)
        change += self->heft[i] * fabs(other[i] - a[i]);
    for (int32_t i = 0; i < robot->nv; i++)
        if (fabs(self->torques[i]) + self->heft[i] * change > most[i] &&
            robot->drives[i] == MANIP_DRIVE_TORQUE)
            return false;
    return true;
}

/* Whether `other` keeps the effort limits, given the torques of a. */
static bool keeps_torques(manip_controller *self, manip_state *state, const double *a,
                          const double *other) {
    return has_torque_to_spare(self, state, a, other) ||
           find_torques(self, state, other, self->spare);
}

/* See mnp_mechanism_bound_torques(). */
static bool keeps_torques_unaided(manip_controller *self, manip_state *state, const double *a,
                                  const double *other) {
    if (!self->robot.carried)
        return true;
    mnp_without_base(&self->robot, other, self->unlimited);
    return keeps_torques(self, state, a, self->unlimited);
}

/* Every level must also keep the limits without help from later ones, or it would depend on them.
 */
static bool keeps_limits(manip_controller *self, manip_state *state, const mnp_hierarchy *hierarchy,
                         mnp_order order, const double *u) {
    const mnp_kernels *k = self->robot.k;
    bool torques = gives_torques(self, order);
    if (!mnp_bounds_hold(k, &self->work.bounds, u) ||
        (torques && !(find_torques(self, state, u, self->torques) &&
                      keeps_torques_unaided(self, state, u, u))))
        return false;
    for (int32_t i = 0; i < hierarchy->stage_count; i++) {
        const double *part = hierarchy->stages[i]->motion;
        if (hierarchy->stages[i]->level == hierarchy->levels)
            continue;
        if (!mnp_bounds_hold(k, &self->work.bounds, part))
            return false;
        if (torques &&
            !(keeps_torques(self, state, u, part) && keeps_torques_unaided(self, state, u, part)))
            return false;
    }
    return true;
}

static manip_status note_active(manip_controller *self, mnp_order order, const double *u) {
    const mnp_bounds *bounds = &self->work.bounds;
    bool changed = false;
    for (int32_t i = 0; i < self->robot.nv; i++)
        changed = changed || fabs(u[i] - self->unlimited[i]) > NOTICEABLE;
    if (!changed)
        return MANIP_OK;
    mnp_limits_note_active(&self->limits, &self->robot, &self->drives, order, bounds);
    int32_t distances = 0;
    for (int32_t row = bounds->first_distance; row < bounds->first_torque; row++)
        distances += mnp_bounds_side(bounds, row) != 0;
    if (distances > self->active_distances)
        self->active_distances = distances;
    return MANIP_LIMITED;
}

static manip_status solve_limited(manip_controller *self, manip_state *state,
                                  mnp_hierarchy *hierarchy, const mnp_request *request, double *u) {
    const mnp_robot *robot = &self->robot;
    bool torques = gives_torques(self, request->order);
    for (int32_t i = 0; i < robot->nv; i++)
        if (!(fabs(u[i]) < 1e100)) /* the QP squares it */
            return MANIP_ERROR_NOT_FINITE;
    mnp_copy(u, robot->nv, self->unlimited);
    if (torques)
        mnp_mechanism_bound_torques(&self->mechanism, robot, &self->drives, state,
                                    self->limits.values[MANIP_LIMIT_EFFORT], &self->work.bounds);
    manip_status status = mnp_bounds_solve(&self->work.bounds, hierarchy, request, u);
    if (torques)
        find_torques(self, state, u, self->torques);
    return status | note_active(self, request->order, u);
}

/* The solution without limits usually keeps them, and then M is never needed. */
manip_status mnp_controller_solve(manip_controller *controller, manip_state *state,
                                  mnp_hierarchy *hierarchy, const mnp_request *request, double *u) {
    const mnp_robot *robot = &controller->robot;
    mnp_bounds *bounds = &controller->work.bounds;
    mnp_hierarchy_solve(hierarchy, request, u);
    manip_status status =
        mnp_limits_bound(&controller->limits, robot, &controller->drives, mnp_state_q(state),
                         request->order, request->origin != NULL, bounds);
    status |= mnp_shapes_bound(&controller->shapes, robot, request->order, bounds);
    if (keeps_limits(controller, state, hierarchy, request->order, u))
        return status;
    manip_status limited = solve_limited(controller, state, hierarchy, request, u);
    return limited < 0 ? limited : status | limited;
}

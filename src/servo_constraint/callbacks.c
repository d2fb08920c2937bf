/* Calls of the system's callbacks, and the differences that stand in for its derivatives. */
#include "servo_constraint/servo_constraint.h"

#include "base/status.h"
#include "math/dense.h"

#include <manip/configuration.h>

/* About the square and cube roots of the machine precision, for one- and two-sided differences. */
static const double forward_step = 1.5e-8, central_step = 6e-6;

/* A model has no user callback, so it fails only where the iteration has diverged. */
static manip_status check_result(const manip_servo_solver *self, manip_status status,
                                 const double *result, ptrdiff_t count) {
    if (status >= 0 && mnp_check_array(result, count) >= 0)
        return MANIP_OK;
    return self->model_system ? MANIP_ERROR_NOT_CONVERGED : MANIP_ERROR_CALLBACK;
}

manip_status mnp_servo_integrate(const manip_servo_solver *self, const double *from,
                                 const double *move, double *q) {
    manip_status status = MANIP_OK;
    if (self->model_system)
        status = manip_configuration_integrate(self->model_system->model, from, move, 1, q);
    for (int32_t i = 0; !self->model_system && i < self->n; i++)
        q[i] = from[i] + move[i];
    return status < 0 || mnp_check_array(q, self->nq) < 0 ? MANIP_ERROR_NOT_CONVERGED : MANIP_OK;
}

/* Puts the near point where the trial's v and a lead in `time`. */
static void extrapolate(manip_servo_solver *self, double time) {
    for (int32_t i = 0; i < self->n; i++)
        self->near_move[i] = time * (self->trial.v[i] + time / 2 * self->trial.x[i]);
    mnp_copy(self->trial.v, self->n, self->near_v);
}

static manip_status call_near(const manip_servo_solver *self,
                              manip_servo_function_callback function, double *result,
                              ptrdiff_t count) {
    if (count == 0)
        return MANIP_OK;
    manip_status status = mnp_servo_integrate(self, self->trial.q, self->near_move, self->near_q);
    if (status < 0)
        return status;
    mnp_zero(result, count);
    return check_result(self, function(self->system.user, self->near_q, result), result, count);
}

/* A step for coordinate j that the size of its value does not round away. */
static double scaled_step(const manip_servo_solver *self, int32_t j, double step) {
    return step * fmax(1, fabs(self->last.q[j < 6 ? j : j + self->nq - self->n]));
}

static manip_status differentiate(manip_servo_solver *self, manip_servo_function_callback function,
                                  manip_servo_function_callback jacobian, int32_t rows,
                                  double *result) {
    if (jacobian || rows == 0)
        return call_near(self, jacobian, result, (ptrdiff_t)rows * self->n);
    for (int32_t j = 0; j < self->n; j++) {
        double center = self->near_move[j], step = scaled_step(self, j, central_step);
        self->near_move[j] = center + step;
        manip_status status = call_near(self, function, self->ahead, rows);
        self->near_move[j] = center - step;
        if (status >= 0)
            status = call_near(self, function, self->behind, rows);
        if (status < 0)
            return status;
        self->near_move[j] = center;
        for (int32_t i = 0; i < rows; i++)
            mnp_servo_row(result, i, self->n)[j] = (self->ahead[i] - self->behind[i]) / (2 * step);
    }
    return MANIP_OK;
}

static manip_status dynamics_near(manip_servo_solver *self) {
    const manip_servo_system_options *system = &self->system;
    ptrdiff_t n = self->n;
    manip_status status = mnp_servo_integrate(self, self->trial.q, self->near_move, self->near_q);
    if (status < 0)
        return status;
    mnp_zero(self->M, n * n);
    mnp_zero(self->Q, n);
    mnp_zero(self->H, n * self->l);
    status = system->dynamics(system->user, self->near_q, self->near_v, self->M, self->Q, self->H);
    status = check_result(self, status, self->M, n * n);
    status = check_result(self, status, self->Q, n);
    status = check_result(self, status, self->H, n * self->l);
    if (status < 0)
        return status;
    return differentiate(self, system->constraint, system->constraint_jacobian, self->m, self->Phi);
}

/* forces = M a − Q − H u − Φᵀ λ. Returns the largest of its terms, or 1. */
static double force_residual(const manip_servo_solver *self, double *forces) {
    const double *a = self->trial.x, *u = a + self->n, *lambda = u + self->l;
    double largest = 1;
    for (int32_t i = 0; i < self->n; i++) {
        double inertial = mnp_dot(mnp_servo_row(self->M, i, self->n), a, self->n);
        double driven = mnp_dot(mnp_servo_row(self->H, i, self->l), u, self->l);
        forces[i] = inertial - self->Q[i] - driven;
        largest = fmax(fmax(largest, fabs(inertial)), fmax(fabs(self->Q[i]), fabs(driven)));
    }
    for (int32_t j = 0; j < self->m; j++)
        mnp_add_scaled(-lambda[j], mnp_servo_row(self->Phi, j, self->n), self->n, forces);
    return largest;
}

manip_status mnp_servo_find_forces(manip_servo_solver *self, double *largest) {
    extrapolate(self, 0);
    manip_status status = dynamics_near(self);
    if (status >= 0)
        *largest = force_residual(self, self->forces);
    return status;
}

/* Column j of `result`, from a step in entry j of `varied`, which is near_move or near_v. */
static manip_status difference_column(manip_servo_solver *self, double *varied, int32_t j,
                                      double step, double *result) {
    extrapolate(self, 0);
    varied[j] += step;
    manip_status status = dynamics_near(self);
    if (status < 0)
        return status;
    force_residual(self, self->near_forces);
    for (int32_t i = 0; i < self->n; i++)
        mnp_servo_row(result, i, self->n)[j] = (self->near_forces[i] - self->forces[i]) / step;
    return MANIP_OK;
}

manip_status mnp_servo_find_derivatives(manip_servo_solver *self) {
    const mnp_servo_point *at = &self->trial;
    manip_status status = MANIP_OK;
    if (self->system.derivatives) {
        ptrdiff_t count = (ptrdiff_t)self->n * self->n;
        const double *u = at->x + self->n;
        mnp_zero(self->by_q, count);
        mnp_zero(self->by_v, count);
        status = self->system.derivatives(self->system.user, at->q, at->v, at->x, u, u + self->l,
                                          self->by_q, self->by_v);
        return check_result(self, check_result(self, status, self->by_q, count), self->by_v, count);
    }
    for (int32_t j = 0; status >= 0 && j < self->n; j++) {
        status = difference_column(self, self->near_move, j, scaled_step(self, j, forward_step),
                                   self->by_q);
        if (status >= 0)
            status = difference_column(self, self->near_v, j,
                                       forward_step * fmax(1, fabs(at->v[j])), self->by_v);
    }
    return status;
}

static manip_status rows_after(manip_servo_solver *self, double time, double *c) {
    extrapolate(self, time);
    manip_status status = call_near(self, self->system.output, c, self->l);
    return status < 0 ? status : call_near(self, self->system.constraint, c + self->l, self->m);
}

/* Five points, half a period apart: their rounding is no worse than that of the target's own
 * differences, and their error, of fourth order, too small to upset the formula. */
manip_status mnp_servo_find_rows(manip_servo_solver *self, double *c, double *rate,
                                 double *acceleration) {
    static const double place[] = {-2, -1, 1, 2};
    static const double first[] = {1, -8, 8, -1}, second[] = {-1, 16, 16, -1};
    double spacing = self->options.period / 2;
    manip_status status = rows_after(self, 0, c);
    mnp_zero(rate, self->k);
    mnp_zero(acceleration, self->k);
    for (int32_t i = 0; status >= 0 && i < 4; i++) {
        status = rows_after(self, place[i] * spacing, self->ahead);
        mnp_add_scaled(-1, c, self->k, self->ahead);
        mnp_add_scaled(first[i] / (12 * spacing), self->ahead, self->k, rate);
        mnp_add_scaled(second[i] / (12 * spacing * spacing), self->ahead, self->k, acceleration);
    }
    return status;
}

static manip_status jacobian_after(manip_servo_solver *self, double time, double *G) {
    const manip_servo_system_options *system = &self->system;
    extrapolate(self, time);
    manip_status status = differentiate(self, system->output, system->output_jacobian, self->l, G);
    if (status < 0)
        return status;
    return differentiate(self, system->constraint, system->constraint_jacobian, self->m,
                         mnp_servo_row(G, self->l, self->n));
}

manip_status mnp_servo_find_jacobians(manip_servo_solver *self) {
    double spacing = self->options.period / 2, **G = self->G;
    manip_status status = jacobian_after(self, 0, G[0]);
    if (status >= 0)
        status = jacobian_after(self, spacing, G[1]);
    if (status >= 0)
        status = jacobian_after(self, -spacing, G[2]);
    for (ptrdiff_t i = 0; status >= 0 && i < (ptrdiff_t)self->k * self->n; i++) {
        double ahead = G[1][i] - G[0][i], behind = G[2][i] - G[0][i];
        G[1][i] = (ahead - behind) / (2 * spacing);
        G[2][i] = (ahead + behind) / (spacing * spacing);
    }
    return status;
}

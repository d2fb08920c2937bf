/* One step: the implicit formula, a damped Newton iteration, and the inputs' bounds. */
#include "servo_constraint/servo_constraint.h"

#include "base/ranges.h"
#include "dynamics/queries.h"

#include <float.h>

enum { MAX_HALVINGS = 10 };

manip_status manip_servo_solver_start(manip_servo_solver *solver, const double *q,
                                      const double *v) {
    if (!solver)
        return MANIP_ERROR_ARGUMENT;
    manip_status status = mnp_check_array(q, solver->nq);
    if (status >= 0)
        status = mnp_check_optional(v, solver->n);
    if (status >= 0 && solver->model_system)
        status = manip_state_set(solver->model_system->state, q, v);
    if (status < 0)
        return status;
    mnp_copy(solver->model_system ? mnp_state_q(solver->model_system->state) : q, solver->nq,
             solver->last.q);
    for (int32_t i = 0; i < solver->n; i++)
        solver->last.v[i] = v ? v[i] : 0;
    mnp_zero(solver->last.x, solver->unknowns);
    solver->report = (manip_servo_report){.size = sizeof solver->report};
    solver->started = true;
    return MANIP_OK;
}

static bool is_first_step(const manip_servo_solver *self) {
    return self->report.iterations == 0;
}

/* Gives the target a past: the value and rate of c at the start. */
static manip_status start_target(manip_servo_solver *self) {
    mnp_copy(self->last.q, self->nq, self->trial.q);
    mnp_copy(self->last.v, self->n, self->trial.v);
    mnp_zero(self->trial.x, self->n);
    return mnp_servo_find_rows(self, self->last.target, self->last.v + self->n,
                               self->target_acceleration);
}

/* BDF2 is y = y₁ + (y₁ − y₂) / 3 + (2h / 3) ẏ. Its first step has no y₂ and is backward Euler. The
 * same formula gives the target's rate and acceleration. */
static void apply_formula(manip_servo_solver *self, const double *target) {
    const mnp_servo_point *last = &self->last, *trial = &self->trial;
    bool second_order = self->options.method == MANIP_SERVO_BDF2 && !is_first_step(self);
    double history = second_order ? 1.0 / 3 : 0;
    self->gamma = (1 - history) * self->options.period;
    for (int32_t i = 0; i < self->n + self->k; i++) {
        self->known_v[i] = last->v[i] + history * (last->v[i] - self->earlier_v[i]);
        self->known_move[i] = history * last->move[i];
    }
    for (int32_t j = 0, i = self->n; j < self->k; j++, i++) {
        trial->target[j] = j < self->l ? target[j] : 0;
        trial->move[i] = trial->target[j] - last->target[j];
        trial->v[i] = (trial->move[i] - self->known_move[i]) / self->gamma;
        self->target_acceleration[j] = (trial->v[i] - self->known_v[i]) / self->gamma;
    }
}

/* A slack cable steers nothing, so from u = λ = 0 the matrix may be singular. The first step starts
 * from the u and λ that come nearest to balancing the forces. */
static manip_status guess_inputs(manip_servo_solver *self) {
    mnp_matrix B = mnp_servo_input_matrix(self);
    manip_status status =
        mnp_lapack_least_squares(&self->lapack, &B, self->F, 1e-12, self->trial.x + self->n, NULL);
    return status < 0 ? status : mnp_servo_evaluate(self);
}

static manip_status solve(manip_servo_solver *self, double *result) {
    mnp_matrix J = mnp_view(self->J, self->unknowns, self->unknowns);
    return mnp_lapack_solve(&self->lapack, &J, self->F, 1, DBL_EPSILON, result);
}

static bool is_solved(const manip_servo_solver *self) {
    return self->residual <= self->options.tolerance;
}

/* The natural monotonicity test (Deuflhard, 1974): halves the step until the one that J would take
 * next is shorter. Unlike a norm of F, this test does not depend on the units of the equations. */
static manip_status advance(manip_servo_solver *self) {
    int32_t count = self->unknowns;
    double length = mnp_dot(self->step, self->step, count);
    mnp_copy(self->trial.x, count, self->origin);
    for (int32_t halvings = 0; halvings <= MAX_HALVINGS; halvings++) {
        mnp_copy(self->origin, count, self->trial.x);
        mnp_add_scaled(-1.0 / (1 << halvings), self->step, count, self->trial.x);
        manip_status status = mnp_servo_evaluate(self);
        if (status >= 0)
            status = solve(self, self->correction);
        if (status < 0 || is_solved(self) ||
            mnp_dot(self->correction, self->correction, count) < length)
            return status;
    }
    return MANIP_ERROR_NOT_CONVERGED;
}

/* What is left in g reaches u divided by h², or by h⁴ for a hanging load, so even a residual within
 * the tolerance would shake the inputs. The correction that is at hand removes most of it. */
static manip_status apply_correction(manip_servo_solver *self) {
    mnp_add_scaled(-1, self->correction, self->unknowns, self->trial.x);
    return mnp_servo_evaluate(self);
}

/* Returns the number of iterations, or a failure. */
static int32_t iterate(manip_servo_solver *self) {
    mnp_zero(self->trial.x, self->unknowns);
    mnp_copy(self->last.x, self->n + self->k, self->trial.x);
    manip_status status = mnp_servo_evaluate(self);
    if (status >= 0 && is_first_step(self))
        status = guess_inputs(self);
    for (int32_t count = 1; status >= 0 && count <= self->options.iterations; count++) {
        status = mnp_servo_linearise(self, count == 1);
        if (status >= 0)
            status = solve(self, self->step);
        if (status == MANIP_ERROR_SINGULAR && count > 1)
            return MANIP_ERROR_NOT_CONVERGED;
        if (status >= 0)
            status = advance(self);
        if (status >= 0 && is_solved(self))
            status = apply_correction(self);
        if (status >= 0 && is_solved(self))
            return count;
    }
    bool diverged = status >= 0 || status == MANIP_ERROR_NOT_FINITE;
    return diverged ? MANIP_ERROR_NOT_CONVERGED : status;
}

static manip_status accept(manip_servo_solver *self, int32_t iterations, double *u) {
    mnp_servo_point previous = self->last;
    mnp_copy(previous.v, self->n + self->k, self->earlier_v);
    self->last = self->trial;
    self->trial = previous;
    self->report.iterations = iterations;
    self->report.residual = self->residual;
    manip_status status = MANIP_OK;
    for (int32_t k = 0; k < self->l; k++) {
        double unclipped = self->last.x[self->n + k];
        u[k] = mnp_clip(unclipped, self->lower[k], self->upper[k]);
        if (u[k] != unclipped)
            status = MANIP_LIMITED;
    }
    return status;
}

manip_status manip_servo_solver_step(manip_servo_solver *solver, const double *q, const double *v,
                                     const double *target, double *u) {
    if (!solver || !u)
        return MANIP_ERROR_ARGUMENT;
    manip_status status = mnp_check_array(q, solver->nq);
    if (status >= 0)
        status = mnp_check_optional(v, solver->n);
    if (status >= 0)
        status = mnp_check_array(target, solver->l);
    if (status < 0)
        return status;
    if (!solver->started)
        return MANIP_ERROR_STATE_NOT_SET;
    solver->measured_q = q;
    solver->measured_v = v;
    status = is_first_step(solver) ? start_target(solver) : MANIP_OK;
    if (status < 0)
        return status;
    apply_formula(solver, target);
    int32_t iterations = iterate(solver);
    return iterations < 0 ? iterations : accept(solver, iterations, u);
}

manip_status manip_servo_solver_step_state(manip_servo_solver *solver, manip_state *state,
                                           const double *target, double *command) {
    if (!solver || !solver->model_system || !command)
        return MANIP_ERROR_ARGUMENT;
    const mnp_servo_model_system *model_system = solver->model_system;
    manip_status status = mnp_state_check_dynamics(state, model_system->model);
    if (status >= 0)
        status = mnp_check_array(target, solver->l);
    if (status >= 0)
        status = mnp_state_copy_loads(model_system->state, state);
    if (status >= 0)
        status = manip_servo_solver_step(solver, mnp_state_q(state), mnp_state_v(state), target,
                                         solver->inputs);
    if (status < 0)
        return status;
    mnp_zero(command, solver->n);
    for (int32_t k = 0; k < solver->l; k++)
        command[model_system->driven[k]] = solver->inputs[k];
    return status;
}

static void write_optional(const double *source, int32_t count, double *target) {
    if (target)
        mnp_copy(source, count, target);
}

manip_status manip_servo_solver_solution(const manip_servo_solver *solver, double *q, double *v,
                                         double *a, double *demand, double *multipliers) {
    if (!solver)
        return MANIP_ERROR_ARGUMENT;
    if (!solver->started)
        return MANIP_ERROR_STATE_NOT_SET;
    write_optional(solver->last.q, solver->nq, q);
    write_optional(solver->last.v, solver->n, v);
    write_optional(solver->last.x, solver->n, a);
    write_optional(solver->last.x + solver->n, solver->l, demand);
    write_optional(solver->last.x + solver->n + solver->l, solver->m, multipliers);
    return MANIP_OK;
}

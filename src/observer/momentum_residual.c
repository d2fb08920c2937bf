/* The momentum residual of one control cycle, by the trapezoidal rule. */
#include "observer/momentum_residual.h"

#include "base/ranges.h"
#include "dynamics/friction.h"
#include "identification/torque_sensing.h"

manip_status mnp_check_residual_options(double period, double smoothing, double bandwidth,
                                        manip_error *error) {
    const mnp_range ranges[] = {
        {"period", period, 1e-9, 1e3},
        {"friction_smoothing", smoothing, 0, MNP_LARGEST},
        {"bandwidth", bandwidth, 1e-6, MNP_LARGEST},
    };
    return mnp_check_ranges(ranges, MNP_COUNT(ranges), error);
}

mnp_momentum_residual mnp_momentum_residual_allocate(mnp_arena *arena, const manip_model *model,
                                                     double period, double smoothing,
                                                     const int32_t *drives) {
    mnp_momentum_residual self = {.model = model, .period = period, .smoothing = smoothing};
    self.M = mnp_arena_matrix(arena, model->nv, model->nv);
    double **vectors[] = {&self.v, &self.h, &self.a, &self.external, &self.term};
    mnp_arena_vectors(arena, model->nv, vectors, MNP_COUNT(vectors));
    self.measured = mnp_arena_alloc(arena, model->nv, sizeof(bool));
    for (int32_t i = 0; self.measured && i < model->nv; i++)
        self.measured[i] = mnp_is_measured(model, drives, i);
    return self;
}

static void add_end(mnp_momentum_residual *self, const mnp_matrix *M, const double *h) {
    int32_t nv = self->model->nv;
    mnp_apply_transposed(self->model->kernels, M, self->a, self->term);
    mnp_add_scaled(0.5, self->term, nv, self->external);
    mnp_add_scaled(0.5, h, nv, self->external);
}

/* external = M̄ Δv / period + h̄ + friction(v̄) − tau */
static void find_residual(mnp_momentum_residual *self, const mnp_matrix *M, const double *v,
                          const double *h, const double *tau) {
    int32_t nv = self->model->nv;
    for (int32_t i = 0; i < nv; i++) {
        self->a[i] = (v[i] - self->v[i]) / self->period;
        self->term[i] = (v[i] + self->v[i]) / 2;
    }
    mnp_friction_from_drive(self->model, self->term, tau, self->smoothing, self->external);
    add_end(self, &self->M, self->h);
    add_end(self, M, h);
    for (int32_t i = 0; i < nv; i++)
        self->external[i] = self->measured[i] ? self->external[i] - tau[i] : 0;
}

manip_status mnp_momentum_residual_step(mnp_momentum_residual *self, manip_state *state,
                                        const double *tau) {
    int32_t nv = self->model->nv;
    manip_status status = mnp_state_check_dynamics(state, self->model);
    if (status < 0 || (status = mnp_check_array(tau, nv)) < 0)
        return status;
    const mnp_matrix *M = mnp_mass_matrix(state);
    const double *v = mnp_state_v(state), *h = mnp_bias_forces(state);
    if (self->started)
        find_residual(self, M, v, h, tau);
    else
        mnp_zero(self->external, nv);
    if (mnp_check_array(self->external, nv) < 0 || mnp_check_array(h, nv) < 0)
        return MANIP_ERROR_NOT_FINITE;
    mnp_matrix_copy(self->model->kernels, M, &self->M);
    mnp_copy(v, nv, self->v);
    mnp_copy(h, nv, self->h);
    self->started = true;
    return MANIP_OK;
}

/* Typical inertias, their bounds and the default braking, from random configurations. */
#include "controller/inertia_sampling.h"

#include "controller/limits/braking.h"
#include "controller/tuning.h"

#include <manip/configuration.h>

#include <stdlib.h>

typedef struct {
    const mnp_control_context *context;
    manip_state *state;
    double *q, *gravity, *braking_ratios;
} sampler;

/* M at one configuration, with a floating base upright; NULL if the state refuses it. */
static const mnp_matrix *sample(sampler *self, int32_t index) {
    manip_configuration_random(self->context->model, (uint64_t)index, self->q);
    if (self->context->base.floating)
        mnp_copy((const double[]){0, 0, 0, 0, 0, 0, 1}, 7, self->q);
    return manip_state_set(self->state, self->q, NULL) < 0 ? NULL : mnp_mass_matrix(self->state);
}

/* M is positive semidefinite, so |Mij| ≤ √(Mii Mjj). */
static void measure_inertias(sampler *self, mnp_inertia_statistics statistics) {
    for (int32_t s = 0; s < MNP_INERTIA_SAMPLES; s++) {
        const mnp_matrix *M = sample(self, s);
        for (int32_t i = 0; M && i < M->rows; i++) {
            double inertia = mnp_row(M, i)[i];
            statistics.means[i] += inertia / MNP_INERTIA_SAMPLES;
            statistics.bounds[i] = fmax(statistics.bounds[i], sqrt(MNP_INERTIA_MARGIN * inertia));
        }
    }
}

static void measure_braking(sampler *self, mnp_inertia_statistics statistics) {
    mnp_braking_ratios(self->context, statistics.means, self->braking_ratios);
    for (int32_t s = 0; s < MNP_INERTIA_SAMPLES; s++) {
        const mnp_matrix *M = sample(self, s);
        if (!M)
            continue;
        mnp_gravity_forces(self->state, self->gravity);
        mnp_braking_within_efforts(self->context, M, self->gravity, self->braking_ratios,
                                   statistics.braking);
    }
}

static manip_status measure(const mnp_control_context *context, mnp_inertia_statistics statistics,
                            manip_error *error) {
    sampler self = {.context = context};
    MNP_TRY(manip_state_create(context->model, NULL, &self.state, error));
    double *numbers = calloc(3 * (size_t)context->nv + 1, sizeof *numbers);
    if (numbers) {
        self.gravity = numbers;
        self.braking_ratios = self.gravity + context->nv;
        self.q = self.braking_ratios + context->nv;
        measure_inertias(&self, statistics);
        measure_braking(&self, statistics);
    }
    manip_status status = numbers ? MANIP_OK : MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory");
    free(numbers);
    manip_state_free(self.state);
    return status;
}

manip_status mnp_sample_inertias(const mnp_control_context *context,
                                 mnp_inertia_statistics statistics, manip_error *error) {
    for (int32_t i = 0; i < context->nv; i++)
        statistics.braking[i] = INFINITY;
    if (context->model->has_inertia)
        MNP_TRY(measure(context, statistics, error));
    mnp_braking_complete(context, statistics.braking);
    return MANIP_OK;
}

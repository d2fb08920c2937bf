/* Typical inertias and their bounds, from random configurations. */
#include "controller/inertia_sampling.h"

#include "controller/tuning.h"

#include <manip/configuration.h>

const mnp_matrix *mnp_sample_mass_matrix(mnp_inertia_sampler *sampler,
                                         const mnp_control_context *context, int32_t index) {
    manip_configuration_random(context->model, (uint64_t)index, sampler->q);
    if (context->base.floating)
        mnp_copy((const double[]){0, 0, 0, 0, 0, 0, 1}, 7, sampler->q);
    return manip_state_set(sampler->state, sampler->q, NULL) < 0 ? NULL
                                                                 : mnp_mass_matrix(sampler->state);
}

/* M is positive semidefinite, so |Mij| ≤ √(Mii Mjj). */
void mnp_sample_inertias(mnp_inertia_sampler *sampler, const mnp_control_context *context,
                         double *means, double *bounds) {
    for (int32_t s = 0; context->model->has_inertia && s < MNP_INERTIA_SAMPLES; s++) {
        const mnp_matrix *M = mnp_sample_mass_matrix(sampler, context, s);
        for (int32_t i = 0; M && i < M->rows; i++) {
            double inertia = mnp_row(M, i)[i];
            means[i] += inertia / MNP_INERTIA_SAMPLES;
            bounds[i] = fmax(bounds[i], sqrt(MNP_INERTIA_MARGIN * inertia));
        }
    }
}

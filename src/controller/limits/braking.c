/* The default deceleration: what the effort limits leave when all joints brake at once. */
#include "controller/limits/braking.h"

/* Light joints may brake harder, in the ratio 1 / √Mii, which gives each the same kinetic energy.
 */
void mnp_braking_ratios(const mnp_control_context *context, const double *mean_inertias,
                        double *ratios) {
    const double *scales = context->scales;
    double heaviest = 0;
    for (int32_t i = context->base.count; i < context->nv; i++)
        heaviest = fmax(heaviest, mean_inertias[i] * scales[i] * scales[i]);
    for (int32_t i = context->base.count; i < context->nv; i++)
        if (mean_inertias[i] > 0)
            ratios[i] = fmin(sqrt(heaviest / mean_inertias[i]), MNP_MAX_BRAKING_RATIO * scales[i]);
}

/* For each drive i: Σ |Mij| braking_j ≤ fraction (effort_i − |g_i|) */
void mnp_braking_within_efforts(const mnp_control_context *context, const mnp_matrix *M,
                                const double *gravity, const double *ratios, double *braking) {
    for (int32_t i = context->base.count; i < context->nv; i++) {
        if (!context->drives[i].actuated)
            continue;
        const double *coupling = mnp_row(M, i);
        double effort = context->model->coordinates[i].effort;
        double reserve = fmax(effort - fabs(gravity[i]), MNP_MIN_TORQUE_RESERVE * effort);
        double load = 0;
        for (int32_t j = 0; j < context->nv; j++)
            load += fabs(coupling[j]) * ratios[j];
        for (int32_t j = 0; j < context->nv; j++)
            if (fabs(coupling[j]) * ratios[j] > MNP_MIN_LOAD_FRACTION * load)
                braking[j] =
                    fmin(braking[j], MNP_BRAKING_TORQUE_FRACTION * reserve / load * ratios[j]);
    }
}

void mnp_braking_complete(const mnp_control_context *context, double *braking) {
    for (int32_t i = 0; i < context->nv; i++) {
        double scale = context->scales[i];
        double unknown =
            i < context->base.count ? MNP_UNKNOWN_BASE_BRAKING : MNP_UNKNOWN_JOINT_BRAKING;
        braking[i] =
            isinf(braking[i]) ? unknown * scale : fmin(braking[i], MNP_MAX_BRAKING * scale);
    }
}

/* Each feedback is scaled as a whole, by the square-root law of mnp_within_jerk() for its slowest
 * drive. */
#include "controller/softening.h"

double mnp_softening(manip_controller *self, const double *a, double gain) {
    double time = mnp_slew_time(&self->context, &self->torque_map, a, self->slew.torques);
    return mnp_within_jerk(time, gain, 1) / time;
}

/* Feedback that holds a load causes no acceleration, so only its sum with the drift counts. */
void mnp_soften_levels(manip_controller *self) {
    const mnp_control_context *context = &self->context;
    mnp_hqp_cascade *cascade = &self->work.cascade;
    self->work.problem.damping_target = NULL;
    for (int32_t i = 0; i < cascade->nonempty_count; i++) {
        mnp_factored_level *factored = cascade->nonempty[i];
        mnp_level *level = &self->work.levels[factored - cascade->levels];
        const mnp_feedback *feedback = &level->feedback[MNP_ACCELERATIONS];
        double *b = level->b[MNP_ACCELERATIONS];
        double *net = level->feedforward;
        if (factored->is_equality || !(feedback->damping > 0))
            continue;
        for (int32_t j = 0; j < level->A->rows; j++)
            net[j] = b[j] - net[j] +
                     (mnp_observes(context)
                          ? 0
                          : mnp_dot(mnp_row(level->A, j), self->torque_map.drift, context->nv));
        mnp_hqp_solve_alone(cascade, factored, net, self->slew.change);
        mnp_add_scaled(mnp_softening(self, self->slew.change, feedback->damping) - 1, net,
                       level->A->rows, b);
    }
}

/* Only its part in the null space will be asked for. That costs a solve, so the whole is tried
 * first. */
void mnp_soften_reference(manip_controller *self) {
    const mnp_control_context *context = &self->context;
    double *reference = self->null_space.reference;
    double gain = self->null_space.damping + self->null_space.posture_gain;
    if (mnp_softening(self, reference, gain) == 1)
        return;
    mnp_weigh(context->k, self->work.problem.metric, reference, self->weighted_reference);
    mnp_hqp_solve_alone(&self->work.cascade, NULL, self->weighted_reference, self->slew.change);
    mnp_scale(mnp_softening(self, self->slew.change, gain), context->nv, reference);
}

void mnp_soften_damping_target(manip_controller *self, double *target) {
    const mnp_control_context *context = &self->context;
    double rate = context->singular_damping_rate;
    double time = rate * mnp_slew_time(context, &self->torque_map, target, self->slew.torques);
    mnp_scale(mnp_within_jerk(time, rate, 1) / time, context->nv, target);
}

/* The pass that compensates for servos that lag, and what it remembers. */
#include "controller/lag.h"

#include "controller/drives/servo_model.h"

/* The lagging coordinates are fixed at the servo model's prediction. The others move as little from
 * the plan as keeps A u the same on every level. Damping here only weakens the compensation, and
 * the tasks are not singular, so it raises no flag. It fades for a level that is far from its
 * target, which gains nothing by it, and would take the acceleration that the joints need to brake.
 */
void mnp_lag_set_compensation(manip_controller *self, mnp_derivative derivative) {
    const mnp_control_context *context = &self->context;
    mnp_hqp_problem *problem = &self->work.problem;
    const double *planned = self->motions[derivative];
    mnp_copy(planned, context->nv, self->predicted);
    mnp_servo_model_predict(&self->drives, context, derivative, self->predicted);
    problem->origin = self->predicted;
    problem->weighted_reference = NULL;
    problem->damping_target = NULL;
    for (int32_t i = 0; i < problem->level_count; i++) {
        const mnp_hqp_level *level = &problem->levels[i];
        double far = self->work.levels[i].feedback[derivative].squared_error /
                     (MNP_COMPENSATED_ERROR * MNP_COMPENSATED_ERROR);
        mnp_apply(context->k, &level->A, planned, level->b);
        for (int32_t j = 0; j < level->A.rows; j++)
            level->b[j] +=
                far / (1 + far) *
                (mnp_dot(mnp_row(&level->A, j), self->predicted, context->nv) - level->b[j]);
    }
    mnp_hqp_factor(&self->work.lag_free_cascade, problem, &self->weight.lag_free);
}

static double squared_residual(const mnp_hqp_level *level, const double *u) {
    double square = 0;
    for (int32_t i = 0; i < level->A.rows; i++) {
        double residual = level->b[i] - mnp_dot(mnp_row(&level->A, i), u, level->A.columns);
        square += residual * residual;
    }
    return square;
}

void mnp_lag_note_levels(manip_controller *self) {
    for (int32_t i = 1; i < self->work.problem.level_count; i++) {
        const mnp_hqp_level *level = &self->work.problem.levels[i];
        double needed = squared_residual(level, self->predicted) +
                        MNP_MIN_REPORTED_CHANGE * MNP_MIN_REPORTED_CHANGE;
        double left = sqrt(mnp_lesser(squared_residual(level, self->compensated) / needed, 1));
        self->work.levels[i].found.lag = left * self->context.max_lag;
    }
}

/* δ' = compensated − planned − δ / memory. A task's rows forget within the lag, or they would be
 * slow to see what the compensation has missed. */
void mnp_lag_commit(manip_controller *self) {
    const mnp_control_context *context = &self->context;
    const mnp_pass *last = &context->passes[context->pass_count - 1];
    if (last->compensates_lag)
        mnp_copy(self->compensated, context->nv, self->last_compensated);
    if (!last->compensates_lag || last->derivative != MNP_ACCELERATIONS)
        return;
    const double *planned = self->last_motions[MNP_ACCELERATIONS];
    double period = context->options.period;
    double memory = MNP_LAG_VELOCITY_MEMORY * context->max_lag;
    double kept = memory / (memory + period);
    for (int32_t i = 0; i < context->nv; i++)
        self->lag_velocity[i] =
            kept * (context->lag_velocity[i] + period * (self->compensated[i] - planned[i]));
    kept = context->max_lag / (context->max_lag + period);
    for (int32_t i = 1; i < self->work.problem.level_count; i++) {
        mnp_level *level = &self->work.levels[i];
        bool goes_on = mnp_level_has_lag_rates(level, context);
        level->lag_rows = level->A->rows;
        for (int32_t j = 0; j < level->A->rows; j++) {
            const double *row = mnp_row(level->A, j);
            double excess =
                mnp_dot(row, self->compensated, context->nv) - mnp_dot(row, planned, context->nv);
            level->lag_rates[j] = kept * ((goes_on ? level->lag_rates[j] : 0) + period * excess);
        }
    }
}

/* Damping, attenuation and the rank-change ramp. */
#include "hqp/singularity.h"

#include "base/ranges.h"

/* Damped least squares in the weak directions alone (Chiaverini, 1997), under
 *
 *     threshold = max(ε, √travel) · typical singular value
 *
 * The second term keeps a fast level from jumping across the damped zone. */
mnp_damping mnp_level_damping(const mnp_hqp_settings *settings,
                              const mnp_factored_level *factored) {
    if (factored->is_equality)
        return (mnp_damping){0, 0, settings->equality_tolerance};
    if (settings->inverse != MNP_INVERSE_DAMPED)
        return (mnp_damping){0, 0, settings->rank_tolerance};
    const mnp_hqp_level *level = factored->level;
    double threshold = settings->singular_threshold;
    if (level->squared_travel > threshold * threshold * threshold * threshold)
        threshold = sqrt(sqrt(level->squared_travel));
    threshold *= level->typical_singular_value;
    return (mnp_damping){threshold, threshold, settings->rank_tolerance};
}

/* Near a singularity the null space turns within a motion as small as σ, and whatever pulls in it
 * would chatter. So the level's variables follow lower levels only by (σ / threshold)².
 */
const double *mnp_attenuation_below(const mnp_hqp_problem *problem, mnp_factored_level *factored) {
    const mnp_hqp_settings *settings = &problem->settings;
    const mnp_inverse *inverse = &factored->inverse;
    const mnp_matrix *A = &factored->level->A;
    double fraction = factored->blocked_fraction;
    if (inverse->damped && inverse->rank > 0 &&
        inverse->values[inverse->rank - 1] < inverse->damping.threshold)
        fraction =
            mnp_lesser(fraction, inverse->values[inverse->rank - 1] / inverse->damping.threshold);
    if (fraction >= 1)
        return factored->attenuation;
    fraction *= fraction;
    for (int32_t j = 0; j < A->columns; j++) {
        int32_t rows = j + 1 == settings->unattenuated ? 0 : A->rows;
        const double *motions = mnp_row(&factored->basis_in->Z, j);
        double effect = 0;
        for (int32_t i = 0; i < rows && effect <= settings->min_attenuated_effect; i++)
            effect += fabs(mnp_row(A, i)[j]) +
                      fabs(mnp_dot(mnp_row(&inverse->A, i), motions, inverse->A.columns));
        double above = factored->attenuation ? factored->attenuation[j] : 1;
        factored->attenuation_out[j] =
            effect > settings->min_attenuated_effect ? mnp_lesser(fraction, above) : above;
    }
    return factored->attenuation_out;
}

void mnp_attenuate(const double *attenuation, const double *target, double scale, int32_t count,
                   double *x) {
    for (int32_t j = 0; j < count; j++) {
        double attenuated = target ? scale * target[j] : 0;
        x[j] = attenuated + attenuation[j] * (x[j] - attenuated);
    }
}

int32_t mnp_rank_deficit(const mnp_factored_level *factored) {
    const mnp_matrix *A = &factored->inverse.A;
    return (A->rows < A->columns ? A->rows : A->columns) - factored->inverse.rank;
}

/* The highest level that has lost rank starts the ramp anew,
 * and one that regains it ends the ramp. */
mnp_rank_ramp mnp_rank_ramp_next(const mnp_hqp_problem *problem, const mnp_factored_level *levels,
                                 mnp_rank_ramp last) {
    mnp_rank_ramp ramp = {last.level,
                          mnp_clip(problem->settings.ramp_growth * last.fraction, 0, 1)};
    for (int32_t i = problem->level_count - 1; i > 0; i--) {
        int32_t rows = problem->levels[i].A.rows;
        if (rows == 0)
            continue;
        int32_t deficit = mnp_rank_deficit(&levels[i]);
        if (rows == levels[i].last_rows && deficit > levels[i].last_rank_deficit)
            ramp = (mnp_rank_ramp){i, problem->settings.first_ramp_fraction};
        else if (i == ramp.level && deficit < levels[i].last_rank_deficit)
            ramp.fraction = 1;
    }
    return ramp;
}

/* to = from + fraction (to − from) */
static void blend(const double *from, double fraction, int32_t count, double *to) {
    for (int32_t i = 0; i < count; i++)
        to[i] = from[i] + fraction * (to[i] - from[i]);
}

void mnp_rank_ramp_apply(const mnp_hqp_problem *problem, mnp_factored_level *levels,
                         mnp_rank_ramp ramp, const double *last_x, double *weighted_last_x) {
    for (int32_t i = ramp.level + 1; i < problem->level_count; i++) {
        const mnp_hqp_level *level = &problem->levels[i];
        mnp_apply(problem->k, &level->A, last_x, levels[i].last_value);
        blend(levels[i].last_value, ramp.fraction, level->A.rows, level->b);
    }
    if (!problem->weighted_reference)
        return;
    mnp_weigh(problem->k, problem->metric, last_x, weighted_last_x);
    blend(weighted_last_x, ramp.fraction, problem->variables, problem->weighted_reference);
}

void mnp_rank_ramp_remember(const mnp_hqp_problem *problem, mnp_factored_level *levels) {
    for (int32_t i = 0; i < problem->level_count; i++) {
        levels[i].last_rows = problem->levels[i].A.rows;
        levels[i].last_rank_deficit = mnp_rank_deficit(&levels[i]);
    }
}

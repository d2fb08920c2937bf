/* At each sampled configuration, and for each drive i:
 *
 *     Σ |Mij| braking_j ≤ fraction (effort_i − |g_i|) */
#include "controller/default_braking.h"

#include "controller/tuning.h"

void mnp_default_braking_allocate(mnp_default_braking *self, int32_t nv, mnp_arena *arena) {
    self->sampler.q = mnp_arena_numbers(arena, nv + 1);
    self->is_given = mnp_arena_alloc(arena, nv, sizeof(bool));
    self->follows_rates = mnp_arena_alloc(arena, nv, sizeof(bool));
    self->ratios = mnp_arena_numbers(arena, nv);
    self->gravity = mnp_arena_numbers(arena, (ptrdiff_t)MNP_INERTIA_SAMPLES * nv);
    self->inertial = mnp_arena_numbers(arena, (ptrdiff_t)MNP_INERTIA_SAMPLES * nv);
    self->couples = mnp_arena_alloc(arena, (ptrdiff_t)nv * nv, sizeof(bool));
}

static void sample(mnp_default_braking *self, const mnp_control_context *context) {
    ptrdiff_t n = context->nv;
    memset(self->couples, 0, (size_t)(n * n) * sizeof(bool));
    mnp_zero(self->inertial, MNP_INERTIA_SAMPLES * n);
    self->loads = mnp_state_load_summary(self->sampler.state);
    for (int32_t s = 0; context->model->has_inertia && s < MNP_INERTIA_SAMPLES; s++) {
        const mnp_matrix *M = mnp_sample_mass_matrix(&self->sampler, context, s);
        if (!M)
            continue;
        double *inertial = self->inertial + s * n;
        mnp_gravity_forces(self->sampler.state, self->gravity + s * n);
        for (int32_t i = context->base.count; i < n; i++) {
            const double *row = mnp_row(M, i);
            for (int32_t j = 0; j < n; j++)
                inertial[i] += fabs(row[j]) * self->ratios[j];
            for (int32_t j = 0; j < n; j++)
                self->couples[i * n + j] |=
                    fabs(row[j]) * self->ratios[j] > MNP_MIN_LOAD_FRACTION * inertial[i];
        }
    }
}

/* The multiple of the ratios that drive i can brake. A drive whose limit is lifted is still no
 * stronger than its model says. */
static double strength(const mnp_default_braking *self, const mnp_control_context *context,
                       int32_t i) {
    double effort = context->limits[MANIP_LIMIT_EFFORT][i];
    double multiple = INFINITY;
    if (isinf(effort))
        effort = context->model->coordinates[i].effort;
    for (ptrdiff_t entry = i; entry < MNP_INERTIA_SAMPLES * context->nv; entry += context->nv) {
        double reserve = fmax(effort - fabs(self->gravity[entry]), MNP_MIN_TORQUE_RESERVE * effort);
        if (self->inertial[entry] > 0)
            multiple =
                fmin(multiple, MNP_BRAKING_TORQUE_FRACTION * reserve / self->inertial[entry]);
    }
    return multiple;
}

/* The same for the rate of its effort, which gravity takes nothing of. */
static double quickness(const mnp_default_braking *self, const mnp_control_context *context,
                        int32_t i) {
    double largest = 0;
    for (ptrdiff_t entry = i; entry < MNP_INERTIA_SAMPLES * context->nv; entry += context->nv)
        largest = fmax(largest, self->inertial[entry]);
    return context->effort_rates[i] / largest;
}

static void select_rate_limits(mnp_control_context *context) {
    context->limits_jerks = context->limits_effort_rates = false;
    for (int32_t i = 0; i < context->nv; i++) {
        const mnp_drive_traits *drive = &context->drives[i];
        context->jerk_limits[i] =
            drive->actuated ? (1 - MNP_COMMAND_MARGIN) * context->limits[MANIP_LIMIT_JERK][i]
                            : INFINITY;
        context->effort_rates[i] =
            drive->takes_torque
                ? (1 - MNP_COMMAND_MARGIN) * context->limits[MANIP_LIMIT_EFFORT_RATE][i]
                : INFINITY;
        context->limits_jerks |= !isinf(context->jerk_limits[i]);
        context->limits_effort_rates |= !isinf(context->effort_rates[i]);
    }
    context->limits_rates = context->limits_jerks || context->limits_effort_rates;
}

/* While rates are limited, a servoed base goes on accelerating after the plan has stopped. */
static void limit_base(const mnp_default_braking *self, const mnp_control_context *context) {
    for (int32_t i = 0; i < context->base.count; i++)
        if (self->follows_rates[i])
            context->limits[MANIP_LIMIT_ACCELERATION][i] =
                context->limits_rates ? MNP_UNPLANNED_BASE_ACCELERATION * context->scales[i]
                                      : INFINITY;
}

static void find_jerks(const mnp_default_braking *self, mnp_control_context *context) {
    ptrdiff_t n = context->nv;
    select_rate_limits(context);
    limit_base(self, context);
    mnp_copy(context->jerk_limits, n, context->jerks);
    for (int32_t i = 0; i < n; i++) {
        if (isinf(context->effort_rates[i]))
            continue;
        double multiple = quickness(self, context, i);
        for (int32_t j = 0; j < n; j++)
            if (self->couples[i * n + j])
                context->jerks[j] = mnp_lesser(context->jerks[j], multiple * self->ratios[j]);
        if (i < context->base.count)
            context->jerks[i] =
                mnp_lesser(context->jerks[i], context->effort_rates[i] / self->mean_inertias[i]);
    }
}

static void find_braking(const mnp_default_braking *self, const mnp_control_context *context) {
    ptrdiff_t n = context->nv;
    double *by_efforts = context->effort_braking;
    for (int32_t j = 0; j < n; j++)
        by_efforts[j] = INFINITY;
    for (int32_t i = context->base.count; i < n; i++) {
        double multiple = context->drives[i].actuated ? strength(self, context, i) : INFINITY;
        for (int32_t j = 0; j < n; j++)
            if (self->couples[i * n + j])
                by_efforts[j] = mnp_lesser(by_efforts[j], multiple * self->ratios[j]);
    }
    for (int32_t i = 0; i < n; i++) {
        double scale = context->scales[i];
        double unknown =
            i < context->base.count ? MNP_UNKNOWN_BASE_BRAKING : MNP_UNKNOWN_JOINT_BRAKING;
        if (!self->is_given[i])
            context->limits[MANIP_LIMIT_BRAKING][i] =
                isinf(by_efforts[i]) ? unknown * scale
                                     : fmin(by_efforts[i], MNP_MAX_BRAKING * scale);
    }
}

/* Light joints may brake harder, in the ratio 1 / √Mii, which gives each the same kinetic energy.
 */
void mnp_default_braking_set_up(mnp_default_braking *self, mnp_control_context *context,
                                const double *mean_inertias) {
    const double *scales = context->scales;
    double heaviest = 0;
    for (int32_t i = context->base.count; i < context->nv; i++)
        heaviest = fmax(heaviest, mean_inertias[i] * scales[i] * scales[i]);
    for (int32_t i = context->base.count; i < context->nv; i++)
        if (mean_inertias[i] > 0)
            self->ratios[i] =
                fmin(sqrt(heaviest / mean_inertias[i]), MNP_MAX_BRAKING_RATIO * scales[i]);
    for (int32_t i = 0; context->on_servoed_base && i < context->base.count; i++)
        self->follows_rates[i] =
            context->drives[i].servoed && isinf(context->limits[MANIP_LIMIT_ACCELERATION][i]);
    self->mean_inertias = mean_inertias;
    sample(self, context);
    find_braking(self, context);
    find_jerks(self, context);
}

void mnp_default_braking_follow_limit(mnp_default_braking *self, mnp_control_context *context,
                                      int32_t limit, int32_t coordinate) {
    if (limit == MANIP_LIMIT_BRAKING)
        self->is_given[coordinate] = true;
    if (limit == MANIP_LIMIT_ACCELERATION)
        self->follows_rates[coordinate] = false;
    if (limit == MANIP_LIMIT_EFFORT)
        find_braking(self, context);
    if (limit == MANIP_LIMIT_EFFORT_RATE || limit == MANIP_LIMIT_JERK)
        find_jerks(self, context);
}

static bool differ(const double *a, const double *b, int32_t count) {
    double difference = 0;
    for (int32_t i = 0; i < count; i++)
        difference += (a[i] - b[i]) * (a[i] - b[i]);
    return difference > MNP_LOAD_TOLERANCE * MNP_LOAD_TOLERANCE * mnp_dot(b, b, count);
}

void mnp_default_braking_follow_loads(mnp_default_braking *self, mnp_control_context *context) {
    mnp_load_summary now = mnp_state_load_summary(context->measured_state);
    bool changed = differ(now.gravity, self->loads.gravity, 3);
    for (int32_t i = 0; i < MNP_COUNT(now.payloads); i++)
        changed = changed || differ(&now.payloads[i], &self->loads.payloads[i], 1);
    if (!changed)
        return;
    mnp_state_copy_loads(self->sampler.state, context->state);
    sample(self, context);
    self->loads = now;
    find_braking(self, context);
    find_jerks(self, context);
}

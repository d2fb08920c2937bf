/* The effort limits of the torque drives:
 *
 *     −effort ≤ T (M a + h − external) ≤ effort
 *
 * On a servoed base they must also hold without the base's acceleration. A base that may relieve an
 * overloaded joint by accelerating would do so for ever. */
#include "controller/limits/limit.h"

typedef struct {
    double safe_change; /* see find_safe_change() */
    double *without_base, *trial_torques, *bias_torques;
} workspace;

static void *allocate(mnp_arena *arena, int32_t nv) {
    workspace *work = mnp_arena_alloc(arena, 1, sizeof *work);
    workspace made = {0};
    double **vectors[] = {&made.without_base, &made.trial_torques, &made.bias_torques};
    mnp_arena_vectors(arena, nv, vectors, MNP_COUNT(vectors));
    if (work)
        *work = made;
    return work;
}

static void set_defaults(const mnp_control_context *context) {
    for (int32_t i = 0; i < context->nv; i++) {
        context->limits[MANIP_LIMIT_EFFORT][i] =
            context->options.model_limits ? context->model->coordinates[i].effort : INFINITY;
        context->limits[MANIP_LIMIT_EFFORT_RATE][i] = INFINITY;
    }
}

static int64_t max_rows(const mnp_limit *self) {
    return (int64_t)(1 + self->context->on_servoed_base) * self->context->torque_count;
}

static void drop_servoed_base(const mnp_control_context *context, const double *x, int32_t count,
                              double *without_base) {
    mnp_copy(x, count, without_base);
    for (int32_t i = 0; i < context->base.count; i++)
        if (context->drives[i].servoed)
            without_base[i] = 0;
}

/* A sagging joint has no row, or the others would be moved to relieve it. Its own bounds become
 * what its effort gives while they stand still. */
static void bound_sagging_joint(const mnp_limit *self, int32_t i, double inertia,
                                mnp_hqp_inequalities *rows) {
    const workspace *work = self->memory;
    double effort = self->context->limits[MANIP_LIMIT_EFFORT][i];
    if (!(inertia > 0))
        return;
    double low = (-effort - work->bias_torques[i]) / inertia;
    double high = (effort - work->bias_torques[i]) / inertia;
    rows->lower[i] = mnp_clip(rows->lower[i], low, high);
    rows->upper[i] = mnp_clip(rows->upper[i], low, high);
}

static bool sags(const mnp_control_context *context, int32_t i) {
    return context->overloaded && context->sagging[i];
}

static manip_status append(const mnp_limit *self, mnp_pass pass, mnp_hqp_inequalities *rows) {
    const mnp_control_context *context = self->context;
    workspace *work = self->memory;
    if (!mnp_gives_torques(context, pass))
        return MANIP_OK;
    const double *effort = context->limits[MANIP_LIMIT_EFFORT];
    double *bias = work->bias_torques;
    int32_t n = context->nv;
    int32_t first = rows->C.rows;
    mnp_torque_map_apply(self->torque_map, context, NULL, bias);
    const mnp_matrix *map = mnp_torque_map_matrix(self->torque_map, context);
    for (int32_t i = 0; i < n; i++) {
        const mnp_row_label label = {{self->kind, i}, mnp_effort_firmness(self->torque_map)};
        if (sags(context, i))
            bound_sagging_joint(self, i, mnp_row(map, i)[i], rows);
        else if (context->drives[i].takes_torque)
            mnp_copy(
                mnp_row(map, i), map->columns,
                mnp_inequalities_append(rows, -effort[i] - bias[i], effort[i] - bias[i], label));
    }
    int32_t end = rows->C.rows;
    for (int32_t row = first; context->on_servoed_base && row < end; row++)
        drop_servoed_base(context, mnp_row(&rows->C, row), map->columns,
                          mnp_inequalities_append(rows, rows->lower[n + row], rows->upper[n + row],
                                                  rows->labels[n + row]));
    return MANIP_OK;
}

static bool keeps_efforts(const mnp_limit *self, const double *a) {
    const mnp_control_context *context = self->context;
    workspace *work = self->memory;
    const double *effort = context->limits[MANIP_LIMIT_EFFORT];
    mnp_torque_map_apply(self->torque_map, context, a, work->trial_torques);
    for (int32_t i = 0; i < context->nv; i++)
        if (fabs(work->trial_torques[i]) > effort[i] && context->drives[i].takes_torque)
            return false;
    return true;
}

/* |Δtau_i| ≤ bound_i Σ bound_j |Δa_j|. While that sum is within the safe change, another
 * acceleration keeps the limits without an inverse dynamics. False if the solution does not. */
static bool find_safe_change(const mnp_limit *self) {
    const mnp_control_context *context = self->context;
    workspace *work = self->memory;
    const mnp_torque_map *map = self->torque_map;
    const double *effort = context->limits[MANIP_LIMIT_EFFORT];
    double safe = INFINITY;
    for (int32_t i = 0; i < context->nv; i++) {
        if (!context->drives[i].takes_torque)
            continue;
        double reserve = effort[i] - fabs(map->torques[i]);
        if (reserve < 0)
            return false;
        if (reserve < map->inertia_bounds[i] * safe)
            safe = reserve / map->inertia_bounds[i];
    }
    work->safe_change = mnp_inertia_bounds_hold(map, context) ? safe : -1;
    return true;
}

static bool holds(const mnp_limit *self, mnp_pass pass, const double *solution,
                  const double *motion) {
    const mnp_control_context *context = self->context;
    workspace *work = self->memory;
    const double *bounds = self->torque_map->inertia_bounds;
    if (!mnp_gives_torques(context, pass))
        return true;
    if (motion == solution && !find_safe_change(self))
        return false;
    double change = 0;
    for (int32_t i = 0; motion != solution && i < context->nv; i++)
        change += bounds[i] * fabs(motion[i] - solution[i]);
    if (motion != solution && change > work->safe_change && !keeps_efforts(self, motion))
        return false;
    if (!context->on_servoed_base)
        return true;
    for (int32_t i = 0; i < context->base.count; i++) /* the same sum, with those at zero */
        if (context->drives[i].servoed)
            change += bounds[i] * (fabs(solution[i]) - fabs(motion[i] - solution[i]));
    if (change <= work->safe_change)
        return true;
    drop_servoed_base(context, motion, context->nv, work->without_base);
    return keeps_efforts(self, work->without_base);
}

static int32_t identify(const mnp_limit *self, mnp_pass pass, int32_t coordinate, int side,
                        double bound) {
    (void)self, (void)pass, (void)coordinate, (void)side, (void)bound;
    return MANIP_LIMIT_EFFORT;
}

const mnp_limit_type mnp_torque_limit = {
    .values = 1U << MANIP_LIMIT_EFFORT | 1U << MANIP_LIMIT_EFFORT_RATE,
    .set_defaults = set_defaults,
    .allocate = allocate,
    .max_rows = max_rows,
    .append = append,
    .holds = holds,
    .identify = identify,
};

/* The table of limits, and the calls that go through all of them. */
#include "controller/limits/limit.h"

/* One row for each type: the NAME of mnp_NAME_limit in NAME_limit.c. */
#define MNP_LIMIT_TABLE(ROW)                                                                       \
    ROW(joint)                                                                                     \
    ROW(distance)                                                                                  \
    ROW(torque)

#define DECLARATION(name) extern const mnp_limit_type mnp_##name##_limit;
MNP_LIMIT_TABLE(DECLARATION)

/* An inequality's source has its type's index here as its kind. */
#define ENTRY(name) &mnp_##name##_limit,
static const mnp_limit_type *const types[] = {MNP_LIMIT_TABLE(ENTRY)};

/* The type that keeps the values of a MANIP_LIMIT_*, or NULL. */
static const mnp_limit_type *keeper_of(int32_t limit) {
    for (int32_t i = 0; limit >= 0 && limit < MNP_MAX_LIMIT_KINDS && i < MNP_COUNT(types); i++)
        if (types[i]->values >> limit & 1)
            return types[i];
    return NULL;
}

void mnp_limits_allocate(mnp_limits *limits, mnp_control_context *context, mnp_arena *arena) {
    for (int32_t limit = 0; limit < MNP_MAX_LIMIT_KINDS; limit++)
        if (keeper_of(limit))
            context->limits[limit] = mnp_arena_numbers(arena, context->nv);
    double **vectors[] = {&limits->braking, &limits->without_base, &limits->trial_torques,
                          &limits->bias_torques, &limits->column};
    mnp_arena_vectors(arena, context->nv, vectors, MNP_COUNT(vectors));
}

void mnp_limits_set_defaults(const mnp_control_context *context) {
    for (int32_t i = 0; i < MNP_COUNT(types); i++)
        if (types[i]->set_defaults)
            types[i]->set_defaults(context);
}

bool mnp_limit_exists(const mnp_control_context *context, int32_t limit, int32_t coordinate) {
    return keeper_of(limit) && coordinate >= 0 && coordinate < context->nv;
}

manip_status mnp_limit_set(const mnp_control_context *context, int32_t limit, int32_t coordinate,
                           double value) {
    const mnp_limit_type *type = keeper_of(limit);
    if (!isinf(value) && !mnp_is_sane(value))
        return MANIP_ERROR_NOT_FINITE;
    if (!type || !(type->accepts ? type->accepts(context, limit, coordinate, value) : value > 0))
        return MANIP_ERROR_ARGUMENT;
    context->limits[limit][coordinate] = value;
    return MANIP_OK;
}

int64_t mnp_limits_max_rows(const mnp_limits *limits) {
    int64_t count = 0;
    for (int32_t i = 0; i < MNP_COUNT(types); i++)
        count += types[i]->max_rows(limits);
    return count;
}

static manip_status append(mnp_limits *limits, mnp_pass pass, bool costly,
                           mnp_hqp_inequalities *rows) {
    manip_status flags = MANIP_OK;
    for (int32_t i = 0; i < MNP_COUNT(types); i++)
        if ((types[i]->holds != NULL) == costly)
            flags |= types[i]->append(limits, pass, i, rows);
    return flags;
}

manip_status mnp_limits_write_rows(mnp_limits *limits, mnp_pass pass, mnp_hqp_inequalities *rows) {
    rows->C.rows = 0;
    return append(limits, pass, false, rows);
}

bool mnp_limits_costly_rows_hold(mnp_limits *limits, mnp_pass pass, const double *solution,
                                 const double *motion) {
    for (int32_t i = 0; i < MNP_COUNT(types); i++)
        if (types[i]->holds && !types[i]->holds(limits, pass, solution, motion))
            return false;
    return true;
}

manip_status mnp_limits_append_costly_rows(mnp_limits *limits, mnp_pass pass,
                                           mnp_hqp_inequalities *rows) {
    return append(limits, pass, true, rows);
}

void mnp_limits_mark_active(mnp_limits *limits, mnp_pass pass, const mnp_hqp_problem *problem) {
    const mnp_hqp_inequalities *rows = &problem->inequalities;
    int32_t other_rows = 0;
    for (int32_t i = 0; i < mnp_inequalities_count(rows); i++) {
        int side = mnp_hqp_active_side(problem, i);
        if (side == 0)
            continue;
        mnp_row_source source = rows->labels[i].source;
        double bound = side > 0 ? rows->upper[i] : rows->lower[i];
        if (types[source.kind]->identify)
            limits->context->active_limits[source.index] |=
                1U << types[source.kind]->identify(limits->context, pass, source.index, side,
                                                   bound);
        else
            other_rows++;
    }
    if (other_rows > limits->active_rows)
        limits->active_rows = other_rows;
}

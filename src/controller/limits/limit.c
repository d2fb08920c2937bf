/* The table of limits, and the calls that go through all of them. */
#include "controller/limits/limit.h"

/* One row for each type: the NAME of mnp_NAME_limit. */
#define MNP_LIMIT_TABLE(ROW)                                                                       \
    ROW(joint)                                                                                     \
    ROW(distance)                                                                                  \
    ROW(cone)                                                                                      \
    ROW(torque)

#define DECLARATION(name) extern const mnp_limit_type mnp_##name##_limit;
MNP_LIMIT_TABLE(DECLARATION)

/* An inequality's source has its type's index here as its kind. */
#define ENTRY(name) &mnp_##name##_limit,
static const mnp_limit_type *const types[] = {MNP_LIMIT_TABLE(ENTRY)};
enum { TYPE_COUNT = sizeof types / sizeof(const mnp_limit_type *) };

/* The type that keeps the values of a MANIP_LIMIT_*, or NULL. */
static const mnp_limit_type *keeper_of(int32_t limit) {
    for (int32_t i = 0; limit >= 0 && limit < MNP_MAX_LIMIT_KINDS && i < TYPE_COUNT; i++)
        if (types[i]->values >> limit & 1)
            return types[i];
    return NULL;
}

void mnp_limits_allocate(mnp_limits *limits, mnp_control_context *context, mnp_arena *arena) {
    for (int32_t limit = 0; limit < MNP_MAX_LIMIT_KINDS; limit++)
        if (keeper_of(limit))
            context->limits[limit] = mnp_arena_numbers(arena, context->nv);
    limits->each = mnp_arena_alloc(arena, TYPE_COUNT, sizeof *limits->each);
    for (int32_t i = 0; i < TYPE_COUNT; i++) {
        void *memory = types[i]->allocate ? types[i]->allocate(arena, context->nv) : NULL;
        if (limits->each)
            limits->each[i].memory = memory;
    }
}

void mnp_limits_set_up(mnp_limits *limits, const mnp_control_context *context,
                       const mnp_distances *distances, mnp_torque_map *torque_map) {
    for (int32_t i = 0; i < TYPE_COUNT; i++) {
        limits->each[i] = (mnp_limit){context, distances, torque_map, i, limits->each[i].memory};
        if (types[i]->set_defaults)
            types[i]->set_defaults(context);
    }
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
    for (int32_t i = 0; i < TYPE_COUNT; i++)
        count += types[i]->max_rows(&limits->each[i]);
    return count;
}

static manip_status append(mnp_limits *limits, mnp_pass pass, bool costly,
                           mnp_hqp_inequalities *rows) {
    manip_status flags = MANIP_OK;
    for (int32_t i = 0; i < TYPE_COUNT; i++)
        if ((types[i]->holds != NULL) == costly)
            flags |= types[i]->append(&limits->each[i], pass, rows);
    return flags;
}

manip_status mnp_limits_write_rows(mnp_limits *limits, mnp_pass pass, mnp_hqp_inequalities *rows) {
    mnp_inequalities_clear(rows);
    return append(limits, pass, false, rows);
}

void mnp_limits_write_room(mnp_limits *limits, mnp_hqp_inequalities *rows) {
    mnp_inequalities_clear(rows);
    for (int32_t i = 0; i < TYPE_COUNT; i++)
        if (types[i]->append_room)
            types[i]->append_room(&limits->each[i], rows);
}

bool mnp_limits_costly_rows_hold(mnp_limits *limits, mnp_pass pass, const double *solution,
                                 const double *motion) {
    for (int32_t i = 0; i < TYPE_COUNT; i++)
        if (types[i]->holds && !types[i]->holds(&limits->each[i], pass, solution, motion))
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
        const mnp_limit *limit = &limits->each[source.kind];
        if (types[source.kind]->identify)
            limit->context->active_limits[source.index] |=
                1U << types[source.kind]->identify(limit, pass, source.index, side, bound);
        else
            other_rows++;
    }
    if (other_rows > limits->active_rows)
        limits->active_rows = other_rows;
}

void mnp_limits_commit(mnp_limits *limits, const double *motion) {
    for (int32_t i = 0; i < TYPE_COUNT; i++)
        if (types[i]->commit)
            types[i]->commit(&limits->each[i], motion);
}

/* The windows of the rates as inequalities, and the solve within them. */
#include "controller/slew_rows.h"

#include "controller/limits/friction_cone.h"

/* That of x or y along a base's own axes is the first or second of C. */
static int32_t own_row(const mnp_control_context *context, int32_t i) {
    return context->base.in_base_axes && i < 2 ? context->nv + i : i;
}

/* Rows on what a later pass decides are left to that. The others would otherwise make up for a
 * motion that never happens. */
void mnp_lift_undecided_rows(const mnp_slewing *self, mnp_hqp_inequalities *rows) {
    int32_t n = self->context->nv;
    for (int32_t i = 0; !self->is_last && i < n; i++)
        for (int32_t row = 0; !mnp_decides(self, i) && row < mnp_inequalities_count(rows); row++)
            if (row < n ? row == i : mnp_row(&rows->C, row - n)[i] != 0) {
                rows->lower[row] = -INFINITY;
                rows->upper[row] = INFINITY;
            }
}

/* A coordinate's other limits yield to its jerk. */
static void narrow_to_jerks(mnp_slewing *self, mnp_hqp_inequalities *rows) {
    const mnp_control_context *context = self->context;
    for (int32_t i = 0; i < context->nv; i++) {
        double room = context->step_time * context->jerk_limits[i];
        bool turns = context->base.in_base_axes && i < 2;
        double middle = self->work->last[i] -
                        (turns ? mnp_turning_rate(&context->base, context->drive_velocity, i) : 0);
        int32_t row = own_row(context, i);
        if (!mnp_decides(self, i))
            continue;
        rows->lower[row] = mnp_clip(rows->lower[row], middle - room, middle + room);
        rows->upper[row] = mnp_clip(rows->upper[row], middle - room, middle + room);
    }
}

/* A base that may relieve an overloaded joint by accelerating would do so for ever. */
static void pin_base(const mnp_slewing *self, const double *a, mnp_hqp_problem *problem) {
    const mnp_control_context *context = self->context;
    mnp_hqp_inequalities *rows = &problem->inequalities;
    mnp_hqp_evaluate(problem, a);
    for (int32_t i = 0; i < context->base.count; i++) {
        int32_t row = own_row(context, i);
        if (context->drives[i].servoed)
            rows->lower[row] = rows->upper[row] =
                mnp_clip(rows->values[row], rows->lower[row], rows->upper[row]);
    }
}

/* The effort limits yield to their rates too. */
static void append_efforts(mnp_slewing *self, const double *a, mnp_hqp_inequalities *rows) {
    const mnp_control_context *context = self->context;
    mnp_torque_map *map = &self->controller->torque_map;
    const mnp_matrix *matrix = mnp_torque_map_matrix(map, context);
    for (int32_t i = 0; i < context->nv; i++) {
        if (!context->drives[i].takes_torque)
            continue;
        double room = context->step_time * context->effort_rates[i];
        double effort = context->limits[MANIP_LIMIT_EFFORT][i];
        double middle = self->work->unchanged[i];
        double bias = map->torques[i] - mnp_dot(mnp_row(matrix, i), a, context->nv);
        double *row =
            mnp_inequalities_append(rows, mnp_clip(-effort, middle - room, middle + room) - bias,
                                    mnp_clip(effort, middle - room, middle + room) - bias,
                                    (mnp_row_label){{0, i}, mnp_effort_firmness(map)});
        mnp_copy(mnp_row(matrix, i), matrix->columns, row);
    }
}

/* Each level keeps A a as far as the rows allow. A conflict between them lasts only until the
 * acceleration has caught up, so it is not reported. */
void mnp_slew_within_rows(mnp_slewing *self, double *a) {
    manip_controller *controller = self->controller;
    const mnp_control_context *context = self->context;
    mnp_hqp_problem *problem = &controller->work.problem;
    narrow_to_jerks(self, &problem->inequalities);
    if (context->overloaded)
        pin_base(self, a, problem);
    if (self->is_last && !self->pass.tracks_velocities)
        mnp_append_cones(&controller->torque_map, context, 0, &problem->inequalities);
    if (self->gives_torques)
        append_efforts(self, a, &problem->inequalities);
    mnp_copy(a, context->nv, self->work->origin);
    problem->origin = self->work->origin;
    problem->weighted_reference = NULL;
    problem->damping_target = NULL;
    problem->damping_growth = MNP_DAMPING_GROWTH / pow(context->singular_damping_rate, 2);
    problem->slack_metric = self->gives_torques ? mnp_mass_matrix(context->state) : NULL;
    problem->slack_metric_firmness = MNP_JOINT_FIRMNESS;
    for (int32_t i = 0; i < problem->level_count; i++) {
        problem->levels[i].b = controller->work.levels[i].feedforward;
        mnp_apply(context->k, &problem->levels[i].A, a, problem->levels[i].b);
    }
    controller->work.constrained.series = MNP_SLEW_SERIES;
    mnp_hqp_solve_constrained(&controller->work.constrained, self->cascade, a);
    mnp_torque_map_add_internal(&controller->torque_map, problem->inequalities.y,
                                problem->inequalities.auxiliary);
    if (self->gives_torques)
        mnp_torque_map_apply(&controller->torque_map, context, a, controller->torque_map.torques);
}

/* The search of inverse kinematics: Levenberg-Marquardt descents within the joint limits, with
 * random restarts. The damping follows the squared error (Sugihara, 2011). */
#include "ik/ik.h"

#include "base/options.h"
#include "base/random.h"
#include "base/ranges.h"
#include "math/pose.h"

#include <manip/configuration.h>

/* λ² over the cost at the start of a descent, and its factors after a good and a bad step. */
static const double initial_damping = 0.1, damping_decrease = 0.6, damping_increase = 4;

/* A descent has stalled after this many steps in a row that each leave this fraction of the
 * cost. */
static const int stall_steps = 3;
static const double stall_ratio = 0.7;

/* Around the caller's start, a descent has stalled only once its steps leave this fraction. Starts
 * are drawn within a radius that grows by the factor between the two, in rad or lengths. */
static const double nearby_stall_ratio = 0.97;
static const double first_radius = 0.05, radius_growth = 1.2, last_radius = 1;

/* The maximum number of iterations that are reserved for refining the closest solution. */
enum { REFINEMENT_ITERATIONS = 200 };

static const manip_ik_report blank_report = {.size = sizeof blank_report};
static const mnp_struct_type report_type = {"manip_ik_report", &blank_report, "i4 d2"};

/* Coordinate j is entry j of this view of q, except for a floating base's six. */
static double *joints(const manip_ik *ik, double *q) {
    return q + (ik->model->nq - ik->model->nv);
}

static int32_t first_joint(const manip_ik *ik) {
    return ik->model->base == MANIP_BASE_FLOATING ? 6 : 0;
}

static void swap_points(mnp_ik_point *a, mnp_ik_point *b) {
    mnp_ik_point first = *a;
    *a = *b;
    *b = first;
}

static bool is_solved(const mnp_ik_point *point) {
    return point->excess <= 1 && !point->collides;
}

static void keep_within_limits(const manip_ik *ik, double *q) {
    double *x = joints(ik, q);
    for (int32_t j = first_joint(ik); j < ik->model->nv; j++) {
        const mnp_ik_coordinate *c = ik->coordinates + j;
        if (!c->held)
            x[j] = mnp_clip(x[j], c->lower, c->upper);
    }
}

/* Whether a coordinate is at a limit that `direction` points past. */
static bool is_blocked(const manip_ik *ik, int32_t j, double direction) {
    double value = joints(ik, ik->current.q)[j];
    const mnp_ik_coordinate *c = ik->coordinates + j;
    /* This comes first because, unlike the direction, the processor can predict it. */
    if (value > c->lower && value < c->upper)
        return false;
    return (direction < 0 && value <= c->lower) || (direction > 0 && value >= c->upper);
}

/* The diagonal of L, with zero for what may not move. Prismatic motion gets cheaper as the error
 * grows, so that a mobile base covers any distance in a few steps. Returns whether a limit blocks
 * the way. */
static bool choose_scales(manip_ik *ik) {
    mnp_apply_transposed(ik->model->kernels, &ik->J, ik->current.error, ik->gradient);
    double linear_scale = ik->length + ik->current.position_error / 2;
    bool limited = false;
    for (int32_t j = 0; j < ik->model->nv; j++) {
        const mnp_ik_coordinate *c = ik->coordinates + j;
        bool blocked = !c->held && is_blocked(ik, j, ik->gradient[j]);
        ik->scales[j] = c->held || blocked ? 0 : c->prismatic ? linear_scale : 1;
        limited |= blocked;
    }
    return limited;
}

/* step = L (J L)⁺ error, with every direction damped by λ². */
static bool solve_step(manip_ik *ik, double lambda_squared) {
    const mnp_kernels *k = ik->model->kernels;
    int32_t nv = ik->model->nv;
    ik->inverse.A.rows = ik->J.rows;
    for (int32_t i = 0; i < ik->J.rows; i++) {
        double *restrict scaled = mnp_row(&ik->inverse.A, i);
        const double *row = mnp_row(&ik->J, i);
        for (int32_t j = 0; j < nv; j++)
            scaled[j] = row[j] * ik->scales[j];
    }
    if (!mnp_inverse_factor_uniform(k, &ik->inverse, lambda_squared))
        return false;
    mnp_inverse_solve(k, &ik->inverse, ik->current.error, ik->step);
    for (int32_t j = 0; j < nv; j++)
        ik->step[j] *= ik->scales[j];
    return true;
}

/* Takes out the coordinates that the step would push through a limit that they are at. */
static bool block_more(manip_ik *ik) {
    bool found = false;
    for (int32_t j = 0; j < ik->model->nv; j++)
        if (is_blocked(ik, j, ik->step[j])) {
            ik->scales[j] = 0;
            found = true;
        }
    return found;
}

/* Makes one step from the current point, and keeps it if it is better. */
static bool try_step(manip_ik *ik, double lambda_squared) {
    choose_scales(ik);
    bool found = solve_step(ik, lambda_squared);
    if (found && block_more(ik))
        found = solve_step(ik, lambda_squared);
    if (!found ||
        manip_configuration_integrate(ik->model, ik->current.q, ik->step, 1, ik->trial.q) < 0) {
        ik->iterations++;
        return false;
    }
    keep_within_limits(ik, ik->trial.q);
    mnp_ik_evaluate(ik, &ik->trial);
    if (!(ik->trial.cost < ik->current.cost) && !is_solved(&ik->trial))
        return false;
    swap_points(&ik->current, &ik->trial);
    if (!is_solved(&ik->current))
        mnp_ik_linearise(ik);
    return true;
}

/* Descends from the linearised current point until it is solved, the iterations reach `budget`, or
 * `tries` steps in a row leave more than `fraction` of the cost. λ² follows the cost, so it is
 * large far away and leaves Newton's convergence near the solution. */
static void descend(manip_ik *ik, int32_t budget, int tries, double fraction) {
    double damping = initial_damping;
    for (int left = tries; left > 0 && ik->iterations < budget && !is_solved(&ik->current);) {
        double before = ik->current.cost;
        damping *= try_step(ik, damping * before + 1e-14) ? damping_decrease : damping_increase;
        damping = damping < 1e-12 ? 1e-12 : damping;
        left = ik->current.cost > fraction * before ? left - 1 : tries;
    }
}

/* Makes the q of the current point the start of a descent. */
static void begin(manip_ik *ik) {
    mnp_ik_evaluate(ik, &ik->current);
    if (!is_solved(&ik->current) && isfinite(ik->current.cost))
        mnp_ik_linearise(ik);
}

static bool moves_a_task(const manip_ik *ik, int32_t j) {
    for (int32_t i = 0; i < ik->J.rows; i++)
        if (fabs(mnp_row(&ik->J, i)[j]) > 1e-12)
            return true;
    return false;
}

/* Draws a configuration. A floating base and prismatic joints without a range stay where they did
 * best, and what is held, or has no effect even at a random configuration, stays at its start. */
static void restart(manip_ik *ik, int32_t number) {
    double *x = joints(ik, ik->current.q);
    /* Far from the small seeds with which a caller may have drawn the targets. */
    uint64_t seed = (ik->options.seed + 1) * 0xD1342543DE82EF95U + (uint64_t)number;
    manip_configuration_random(ik->model, seed, ik->current.q);
    mnp_copy(ik->best.q, first_joint(ik) ? 7 : 0, ik->current.q);
    for (int32_t j = first_joint(ik); j < ik->model->nv; j++) {
        const mnp_ik_coordinate *c = ik->coordinates + j;
        if (c->held || (c->prismatic && isinf(c->upper - c->lower)))
            x[j] = joints(ik, ik->best.q)[j];
    }
    mnp_ik_evaluate(ik, &ik->current);
    if (!isfinite(ik->current.cost))
        return;
    mnp_ik_linearise(ik);
    bool has_changed = false;
    for (int32_t j = first_joint(ik); j < ik->model->nv; j++)
        if (!moves_a_task(ik, j)) {
            has_changed |= x[j] != joints(ik, ik->start)[j];
            x[j] = joints(ik, ik->start)[j];
        }
    if (has_changed && ik->scene) { /* what moves no task may still collide */
        ik->iterations--;
        begin(ik);
    }
}

static double unit(const manip_ik *ik, int32_t j) {
    return ik->coordinates[j].prismatic ? ik->length : 1;
}

static double distance_from_start(const manip_ik *ik, double *q) {
    double largest = 0;
    for (int32_t j = first_joint(ik); j < ik->model->nv; j++)
        largest = fmax(largest, fabs(joints(ik, q)[j] - joints(ik, ik->start)[j]) / unit(ik, j));
    return largest;
}

static void keep_best(manip_ik *ik) {
    if (ik->current.cost < (1 - 1e-6) * ik->best.cost)
        swap_points(&ik->current, &ik->best);
}

/* A singularity or a limit can slow a descent beside a solution, or put it on the wrong side of a
 * fold. A restart would then leave for a distant one, so the start's surroundings come first. */
static void search_nearby(manip_ik *ik, int32_t budget) {
    uint64_t random = ik->options.seed;
    descend(ik, budget, 2 * stall_steps, nearby_stall_ratio);
    double radius = first_radius;
    while (!is_solved(&ik->current) && radius < last_radius && ik->iterations < budget) {
        keep_best(ik);
        mnp_copy(ik->start, ik->model->nq, ik->current.q);
        for (int32_t j = first_joint(ik); j < ik->model->nv; j++)
            if (!ik->coordinates[j].held && moves_a_task(ik, j))
                joints(ik, ik->current.q)[j] +=
                    unit(ik, j) * mnp_random_uniform(&random, -radius, radius);
        keep_within_limits(ik, ik->current.q);
        begin(ik);
        descend(ik, budget, 2 * stall_steps, nearby_stall_ratio);
        radius *= radius_growth;
    }
}

/* Leaves the answer in the current point, and returns the number of restarts. */
static int32_t search(manip_ik *ik, bool has_start) {
    int32_t budget = ik->options.iterations, restarts = 0;
    int32_t exploring =
        budget - (budget / 4 < REFINEMENT_ITERATIONS ? budget / 4 : REFINEMENT_ITERATIONS);
    begin(ik);
    descend(ik, exploring, 2 * stall_steps, stall_ratio);
    if (!isfinite(ik->current.cost))
        return 0;
    ik->best.cost = INFINITY;
    if (!is_solved(&ik->current) && has_start && ik->options.restarts != 0 &&
        distance_from_start(ik, ik->current.q) < last_radius)
        search_nearby(ik, exploring / 8);
    while (!is_solved(&ik->current)) {
        keep_best(ik);
        if (restarts == ik->options.restarts || ik->iterations >= exploring) {
            swap_points(&ik->current, &ik->best);
            ik->iterations--; /* this point has been counted */
            begin(ik);
            descend(ik, budget, 12, 1 - 1e-12);
            break;
        }
        restart(ik, restarts++);
        descend(ik, exploring, stall_steps, stall_ratio);
    }
    return restarts;
}

/* Takes off the whole turns that only lengthen the way from the start. */
static void unwind(manip_ik *ik) {
    double *x = joints(ik, ik->current.q);
    for (int32_t j = first_joint(ik); j < ik->model->nv; j++) {
        const mnp_ik_coordinate *c = ik->coordinates + j;
        double difference = joints(ik, ik->start)[j] - x[j];
        if (!c->periodic || fabs(difference) <= MNP_PI)
            continue;
        double nearer = x[j] + 2 * MNP_PI * round(difference / (2 * MNP_PI));
        if (nearer >= c->lower && nearer <= c->upper)
            x[j] = nearer;
    }
}

static manip_status read_start(manip_ik *ik, const double *start) {
    const manip_model *model = ik->model;
    manip_status status = mnp_check_optional(start, model->nq);
    if (status < 0)
        return status;
    if (start)
        mnp_copy(start, model->nq, ik->start);
    else
        manip_configuration_neutral(model, ik->start);
    if (first_joint(ik) && mnp_quaternion_read(ik->start + 3, ik->start + 3) < 0)
        return MANIP_ERROR_ZERO_QUATERNION;
    double *x = joints(ik, ik->start);
    for (int32_t j = first_joint(ik); j < model->nv; j++) {
        const mnp_ik_coordinate *c = ik->coordinates + j;
        if (!start && isfinite(c->upper - c->lower))
            x[j] = (c->lower + c->upper) / 2;
        if (c->held && (x[j] < c->lower || x[j] > c->upper))
            status = MANIP_OUTSIDE_LIMIT;
    }
    return status;
}

manip_status manip_ik_solve(manip_ik *ik, const double *start, double *q, manip_ik_report *report) {
    manip_status status = ik && q ? read_start(ik, start) : MANIP_ERROR_ARGUMENT;
    if (status < 0)
        return status;
    mnp_ik_hold_poses(ik);
    keep_within_limits(ik, ik->start);
    mnp_copy(ik->start, ik->model->nq, ik->current.q);
    ik->iterations = 0;
    int32_t restarts = search(ik, start != NULL);
    const mnp_ik_point *found = &ik->current;
    if (!isfinite(found->cost))
        return MANIP_ERROR_NOT_FINITE;
    if (!is_solved(found))
        status |= MANIP_UNREACHED | (choose_scales(ik) ? MANIP_LIMITED : 0) |
                  (found->collides ? MANIP_OUTSIDE_LIMIT : 0);
    unwind(ik);
    manip_ik_report filled = {sizeof filled,     ik->iterations,        restarts,
                              found->worst_task, found->position_error, found->rotation_error};
    if (report && mnp_report_write(&report_type, &filled, report) < 0)
        return MANIP_ERROR_ARGUMENT;
    mnp_copy(found->q, ik->model->nq, q);
    return status;
}

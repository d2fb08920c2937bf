#include "controller/bounds.h"

#include <math.h>

#define TOLERANCE 1e-9

/* The price of motion that is as good as none, against the trace of a level's Hessian. */
#define TOKEN_PRICE 1e-11

/* A level is met in full if that takes up to this much more motion than the calm solution. */
#define WORTHWHILE 0.2

void mnp_bounds_allocate(mnp_bounds *bounds, int32_t nv, int32_t rows, mnp_arena *arena) {
    int32_t loose = 2 * nv + 1;
    bounds->A = mnp_arena_matrix(arena, rows, nv);
    bounds->lower = mnp_arena_numbers(arena, nv + rows);
    bounds->upper = mnp_arena_numbers(arena, nv + rows);
    bounds->values = mnp_arena_numbers(arena, nv + rows);
    bounds->qp = mnp_qp_allocate(arena, loose, nv + rows);
    bounds->hessian = mnp_arena_matrix(arena, nv, nv);
    bounds->metric = mnp_arena_matrix(arena, nv, nv);
    bounds->factor = mnp_arena_matrix(arena, nv, nv);
    bounds->directions = mnp_arena_matrix(arena, loose, loose);
    bounds->loose_rows = mnp_arena_matrix(arena, nv + rows, loose);
    bounds->candidate = mnp_arena_numbers(arena, nv);
    bounds->trial = mnp_arena_numbers(arena, loose);
    bounds->best = mnp_arena_numbers(arena, nv);
    bounds->difference = mnp_arena_numbers(arena, nv);
    bounds->momentum = mnp_arena_numbers(arena, nv);
    bounds->z = mnp_arena_numbers(arena, nv);
    bounds->spare = mnp_arena_numbers(arena, nv);
}

static int32_t row_count(const mnp_bounds *bounds) {
    return bounds->A.columns + bounds->A.rows;
}

double *mnp_bounds_add_row(mnp_bounds *bounds, double lower, double upper) {
    bounds->lower[row_count(bounds)] = lower;
    bounds->upper[row_count(bounds)] = upper;
    double *row = mnp_row(&bounds->A, bounds->A.rows++);
    mnp_zero(row, bounds->A.columns);
    return row;
}

static bool all_within(const double *values, const double *lower, const double *upper,
                       int32_t count) {
    for (int32_t i = 0; i < count; i++)
        if (!(mnp_lesser(values[i] - lower[i], upper[i] - values[i]) >= -TOLERANCE))
            return false;
    return true;
}

bool mnp_bounds_hold(const mnp_kernels *k, mnp_bounds *bounds, const double *u) {
    int32_t n = bounds->A.columns;
    if (!all_within(u, bounds->lower, bounds->upper, n))
        return false;
    if (bounds->A.rows > 0)
        mnp_apply(k, &bounds->A, u, bounds->values + n);
    return all_within(bounds->values + n, bounds->lower + n, bounds->upper + n, bounds->A.rows);
}

static void evaluate(const mnp_kernels *k, mnp_bounds *bounds, const double *u) {
    mnp_copy(u, bounds->A.columns, bounds->values);
    mnp_apply(k, &bounds->A, u, bounds->values + bounds->A.columns);
}

int mnp_bounds_side(const mnp_bounds *bounds, int32_t row) {
    double value = bounds->values[row];
    double near = 1e-7 * (1 + fabs(value));
    return value <= bounds->lower[row] + near ? -1 : value >= bounds->upper[row] - near;
}

/* One solve in progress. */
typedef struct {
    mnp_bounds *bounds;
    mnp_hierarchy *hierarchy;
    const mnp_request *request;
    const mnp_kernels *k;
    int32_t nv;
    double *u;
    bool feasible; /* u is within the bounds */
    manip_status status;
} search;

/* momentum = W (a − b), with NULL for b = 0. */
static const double *momentum_between(search *self, const double *a, const double *b) {
    mnp_bounds *bounds = self->bounds;
    for (int32_t i = 0; i < self->nv; i++)
        bounds->difference[i] = a[i] - (b ? b[i] : 0);
    mnp_weigh(self->k, self->hierarchy->weight, bounds->difference, bounds->momentum);
    return bounds->momentum;
}

/* Moves u to the trial, but only along `basis`, so that the QP's rounding cannot reach a higher
 * level. The bounds then give way, so that later levels start from a point within them. */
static void accept(search *self, const mnp_basis *basis) {
    mnp_bounds *bounds = self->bounds;
    mnp_hierarchy_add_free(self->hierarchy, basis, momentum_between(self, bounds->trial, self->u),
                           self->u);
    evaluate(self->k, bounds, self->u);
    for (int32_t i = 0; i < row_count(bounds); i++) {
        bounds->lower[i] = mnp_lesser(bounds->lower[i], bounds->values[i]);
        bounds->upper[i] = mnp_clip(bounds->upper[i], bounds->values[i], INFINITY);
    }
    self->feasible = true;
}

/* How far a row's bounds are from letting the robot coast. */
static double urgency(const mnp_bounds *bounds, int32_t row) {
    return fmax(0, fmax(bounds->lower[row], -bounds->upper[row]));
}

/* Each coordinate gets a slack, and the distances share one. A slack counts against its row's
 * urgency plus `give`, so one hopeless limit does not cost the others theirs. Torques get none. */
static double write_loose_rows(search *self, double give) {
    mnp_bounds *bounds = self->bounds;
    int32_t n = self->nv;
    double most = give;
    mnp_matrix_fill(&bounds->loose_rows, row_count(bounds), 2 * n + 1, 0);
    for (int32_t i = 0; i < row_count(bounds); i++) {
        double *row = mnp_row(&bounds->loose_rows, i);
        if (i < n)
            row[i] = 1;
        else
            mnp_copy(mnp_row(&bounds->A, i - n), n, row);
        if (i >= bounds->first_torque)
            continue;
        int32_t slack = i < n ? i : i < bounds->first_distance ? i - n : n;
        row[n + slack] = urgency(bounds, i) + give;
        most = fmax(most, row[n + slack]);
    }
    return most;
}

static bool try_loosened(search *self, const mnp_basis *basis, double give) {
    mnp_bounds *bounds = self->bounds;
    int32_t n = self->nv;
    int32_t free_count = basis->Zt.rows;
    double cheapness = 10 * write_loose_rows(self, give);
    mnp_matrix_fill(&bounds->directions, free_count + n + 1, 2 * n + 1, 0);
    for (int32_t i = 0; i < free_count; i++)
        mnp_add_scaled(cheapness, mnp_row(&basis->Zt, i), n, mnp_row(&bounds->directions, i));
    for (int32_t i = 0; i <= n; i++)
        mnp_row(&bounds->directions, free_count + i)[n + i] = 1;
    mnp_qp_constraints constraints = {.variables = 2 * n + 1,
                                      .A = bounds->loose_rows,
                                      .lower = bounds->lower,
                                      .upper = bounds->upper};
    mnp_copy(self->u, n, bounds->trial);
    mnp_zero(bounds->trial + n, n + 1);
    return mnp_qp_project(&bounds->qp, &bounds->directions, &constraints, bounds->trial) >= 0;
}

/* Finds the motion that comes nearest to bounds that contradict each other. */
static void loosen(search *self, const mnp_basis *basis) {
    if (!try_loosened(self, basis, 0))
        try_loosened(self, basis, 1);
    accept(self, basis);
    self->status = MANIP_OUTSIDE_LIMIT;
}

/* Moves the trial into the bounds along `directions`. */
static bool project(search *self, const mnp_matrix *directions) {
    mnp_bounds *bounds = self->bounds;
    mnp_qp_constraints constraints = {.variables = self->nv,
                                      .x_lower = bounds->lower,
                                      .x_upper = bounds->upper,
                                      .A = bounds->A,
                                      .lower = bounds->lower + self->nv,
                                      .upper = bounds->upper + self->nv,
                                      .tolerance = TOLERANCE};
    return mnp_qp_project(&bounds->qp, directions, &constraints, bounds->trial) >= 0;
}

/* What a coordinate costs under limits beyond its weight. Under a mass weight a finger would
 * otherwise be as good as free, and be spun as a reaction wheel. */
static double surcharge(const search *self, int32_t i) {
    double length = self->hierarchy->robot->lengths[i];
    return self->hierarchy->weight->varies ? 1 / (length * length) : 0;
}

/* The metric of the prices within `basis`: Zᵀ (W + surcharges) Z. */
static void find_metric(search *self, const mnp_basis *basis) {
    mnp_bounds *bounds = self->bounds;
    mnp_matrix_fill(&bounds->metric, basis->Z.columns, basis->Z.columns, 1);
    if (!self->hierarchy->weight->varies)
        return;
    for (int32_t i = 0; i < self->nv; i++)
        bounds->spare[i] = surcharge(self, i);
    mnp_scale_columns(self->k, &basis->Zt, bounds->spare, &bounds->factor);
    mnp_add_product(self->k, 1, &bounds->factor, &basis->Z, &bounds->metric);
}

/* The directions of the cost with the Hessian H + price metric. */
static bool price_directions(search *self, const mnp_basis *basis, double price) {
    mnp_bounds *bounds = self->bounds;
    mnp_matrix_copy(self->k, &bounds->hessian, &bounds->factor);
    for (int32_t i = 0; i < bounds->factor.rows; i++)
        mnp_add_scaled(price, mnp_row(&bounds->metric, i), bounds->factor.columns,
                       mnp_row(&bounds->factor, i));
    if (mnp_cholesky(self->k, &bounds->factor, NULL) >= 0)
        return false;
    mnp_matrix_copy(self->k, &basis->Zt, &bounds->directions);
    mnp_solve_upper_transposed(self->k, &bounds->factor, &bounds->directions);
    return true;
}

/* The weighted distance between two motions, whose parts it leaves in `z`. */
static double distance(search *self, const mnp_basis *basis, const double *a, const double *b) {
    mnp_bounds *bounds = self->bounds;
    mnp_basis_take(self->k, basis, momentum_between(self, a, b), bounds->z);
    return sqrt(mnp_dot(bounds->z, bounds->z, basis->Z.columns));
}

/* The trial that minimises, within the bounds and in that metric,
 *
 *     the level's cost + price ‖x − candidate‖² + damping ‖x − rest‖² */
static bool solve_priced(search *self, const mnp_basis *basis, double price, double damping) {
    mnp_bounds *bounds = self->bounds;
    const mnp_request *request = self->request;
    if (!price_directions(self, basis, price + damping))
        return false;
    mnp_copy(bounds->candidate, self->nv, bounds->trial);
    if (damping > 0) {
        double *rest = bounds->spare;
        mnp_copy_optional(request->origin, self->nv, rest);
        if (request->velocity)
            mnp_add_scaled(-self->hierarchy->robot->settle_rate, request->velocity, self->nv, rest);
        momentum_between(self, rest, bounds->candidate);
        for (int32_t i = 0; i < self->nv; i++)
            bounds->momentum[i] += surcharge(self, i) * bounds->difference[i];
        mnp_apply(self->k, &bounds->directions, bounds->momentum, bounds->z);
        mnp_apply_transposed(self->k, &bounds->directions, bounds->z, bounds->spare);
        mnp_add_scaled(damping, bounds->spare, self->nv, bounds->trial);
    }
    return project(self, &bounds->directions);
}

/* The demand that the best solution leaves unmet, less what its token price explains. */
static double unmet_demand(search *self, const mnp_basis *basis) {
    mnp_bounds *bounds = self->bounds;
    double moved = distance(self, basis, bounds->best, bounds->candidate);
    mnp_apply_transposed(self->k, &bounds->hessian, bounds->z, bounds->spare);
    double unmet = sqrt(fmax(0, mnp_dot(bounds->z, bounds->spare, bounds->hessian.rows)));
    return fmax(0, unmet - 1e-6 * moved);
}

/* The price at which a joint whose effect is as weak as a singularity's is not worth moving. */
static double calm_price(const search *self, const mnp_stage *stage) {
    double weak = self->hierarchy->robot->options.singular_threshold * stage->level->sensitivity;
    return weak * weak;
}

/* The best solution for a level would throw every joint about for the least gain, so u starts as
 * the calm one. It gives way to the best where that meets the level at little more motion. Where
 * the level cannot be met, damping grows with what is unmet, as at a singularity. */
static void improve(search *self, const mnp_stage *stage) {
    mnp_bounds *bounds = self->bounds;
    const mnp_basis *basis = stage->before;
    double calm = calm_price(self, stage);
    double token = TOKEN_PRICE * calm;
    for (int32_t i = 0; i < bounds->hessian.rows; i++)
        token += TOKEN_PRICE * mnp_row(&bounds->hessian, i)[i];
    if (!solve_priced(self, basis, token, 0))
        return;
    mnp_copy(bounds->trial, self->nv, bounds->best);
    double growth = mnp_damping_growth(self->hierarchy->robot, self->request->order);
    double damping = growth * unmet_demand(self, basis);
    if (damping > 0 && solve_priced(self, basis, calm, damping))
        accept(self, basis);
    if (damping >= calm)
        return;
    double allowed = WORTHWHILE * distance(self, basis, self->u, bounds->candidate);
    double needed = distance(self, basis, bounds->best, self->u);
    double share = (1 - damping / calm) * (needed > allowed ? fmax(0, 2 - needed / allowed) : 1);
    for (int32_t i = 0; i < self->nv; i++)
        bounds->trial[i] = self->u[i] + share * (bounds->best[i] - self->u[i]);
    accept(self, basis);
}

static bool take_calm(search *self, const mnp_stage *stage, const mnp_basis *basis) {
    mnp_copy(self->bounds->candidate, self->nv, self->bounds->trial);
    if (stage ? !solve_priced(self, basis, calm_price(self, stage), 0) : !project(self, &basis->Zt))
        return false;
    accept(self, basis);
    return true;
}

/* The candidate becomes u without its part in `basis`, so that a level's solution does not depend
 * on where the bounds pushed the levels before it. */
static void start_candidate(search *self, const mnp_basis *basis) {
    mnp_bounds *bounds = self->bounds;
    momentum_between(self, self->u, self->request->origin);
    for (int32_t i = 0; i < self->nv; i++)
        bounds->momentum[i] = -bounds->momentum[i];
    mnp_copy(self->u, self->nv, bounds->candidate);
    mnp_hierarchy_add_free(self->hierarchy, basis, bounds->momentum, bounds->candidate);
}

/* Brings u as near to the candidate as the bounds allow; `stage` is NULL for the objectives. If the
 * QP fails from a feasible u, that u stands. */
static void approach(search *self, const mnp_stage *stage, const mnp_basis *basis) {
    if (mnp_bounds_hold(self->k, self->bounds, self->bounds->candidate)) {
        mnp_copy(self->bounds->candidate, self->nv, self->u);
        self->feasible = true;
        return;
    }
    if (stage) {
        mnp_inverse_hessian(self->k, &stage->inverse, &self->bounds->hessian);
        find_metric(self, basis);
    }
    bool solved = take_calm(self, stage, basis);
    if (!solved && !self->feasible) {
        loosen(self, basis);
        solved = take_calm(self, stage, basis);
    }
    if (solved && stage)
        improve(self, stage);
}

manip_status mnp_bounds_solve(mnp_bounds *bounds, mnp_hierarchy *hierarchy,
                              const mnp_request *request, double *u) {
    const mnp_robot *robot = hierarchy->robot;
    search self = {bounds, hierarchy, request, robot->k, robot->nv, u, false, MANIP_OK};
    mnp_copy_optional(request->origin, robot->nv, u);
    for (int32_t i = 0; i < hierarchy->stage_count; i++) {
        mnp_stage *stage = hierarchy->stages[i];
        if (stage->level == hierarchy->levels) {
            mnp_hierarchy_solve_stage(hierarchy, stage, request, u);
            continue;
        }
        start_candidate(&self, stage->before);
        mnp_hierarchy_solve_stage(hierarchy, stage, request, bounds->candidate);
        approach(&self, stage, stage->before);
    }
    const mnp_basis *remainder = mnp_hierarchy_remainder(hierarchy);
    start_candidate(&self, remainder);
    if (request->objective)
        mnp_hierarchy_add_free(hierarchy, remainder, request->objective, bounds->candidate);
    approach(&self, NULL, remainder);
    evaluate(robot->k, bounds, u);
    return self.status;
}

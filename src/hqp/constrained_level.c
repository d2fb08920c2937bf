/* One level after another within the inequalities. With x₀ its unconstrained solution, each QP is
 *
 *     min ‖x − x₀‖²_H + regularization ‖x − x₀‖²_R + damping ‖x − damping target‖²_R
 *
 * over the null space of the levels above. The first term is the level's own cost. */
#include "hqp/constrained_level.h"

#include "base/ranges.h"

/* The QPs of one level. */
typedef enum { AUXILIARY, REGULARIZED, EXACT, DAMPED, QP_KINDS } qp_kind;

mnp_constrained_solver mnp_constrained_solver_allocate(mnp_arena *arena, const mnp_kernels *k,
                                                       mnp_constrained_size size) {
    const int32_t variables = size.variables, width = variables + size.auxiliary;
    mnp_constrained_solver solver = {0};
    solver.warm_start =
        mnp_warm_start_allocate(arena, size.series * size.level_count * QP_KINDS, width);
    double **vectors[] = {&solver.unconstrained,
                          &solver.trial,
                          &solver.difference,
                          &solver.weighted,
                          &solver.z,
                          &solver.gradient,
                          &solver.target,
                          &solver.pull_coordinates,
                          &solver.pull,
                          &solver.kept};
    mnp_arena_vectors(arena, width, vectors, MNP_COUNT(vectors));
    solver.hessian = mnp_arena_matrix(arena, variables, variables);
    solver.regularizer = mnp_arena_matrix(arena, variables, variables);
    solver.cholesky = mnp_arena_matrix(arena, variables, variables);
    solver.directions = mnp_arena_matrix(arena, variables, variables);
    solver.extended = mnp_arena_matrix(arena, size.auxiliary > 0 ? width : 0, width);
    solver.qp = mnp_qp_allocate(arena, k, width + variables, variables + size.rows);
    solver.floor_rows = mnp_arena_matrix(arena, variables, variables);
    solver.relaxation = mnp_relaxation_allocate(arena, variables, size.auxiliary, size.rows);
    return solver;
}

/* One solve in progress. */
typedef struct {
    mnp_constrained_solver *solver;
    mnp_hqp_cascade *cascade;
    const mnp_hqp_problem *problem;
    const mnp_kernels *k;
    int32_t n;
    const mnp_basis *basis;     /* of the level at hand */
    const mnp_hqp_level *level; /* likewise */
    int32_t first_slot;         /* likewise, of its warm starts */
    double min_weight;          /* of a regularization that keeps its QP well posed */
    double *x;
    bool has_shortest_y;
    bool feasible;    /* x keeps the inequalities */
    double shortfall; /* of the level at hand */
    manip_status status;
} search;

/* W (a − b), with NULL for b = 0. */
static double *weigh_difference(search *self, const double *a, const double *b) {
    mnp_constrained_solver *solver = self->solver;
    for (int32_t i = 0; i < self->n; i++)
        solver->difference[i] = a[i] - (b ? b[i] : 0);
    mnp_weigh(self->k, self->problem->metric, solver->difference, solver->weighted);
    return solver->weighted;
}

static void accept_auxiliary(search *self) {
    const mnp_hqp_inequalities *rows = &self->problem->inequalities;
    mnp_copy(self->solver->trial + self->n, rows->auxiliary, rows->y);
}

/* Moves x to the trial, but only within the basis, so that the QP's rounding cannot reach a higher
 * level. The bounds then widen to take x in, so that lower levels start from a feasible point. */
static void accept(search *self) {
    mnp_hqp_add_projection(self->cascade, self->basis,
                           weigh_difference(self, self->solver->trial, self->x), self->x);
    accept_auxiliary(self);
    mnp_hqp_widen(self->problem, self->x, 0);
    self->feasible = true;
}

/* Appends the directions of y, at the cost weight ‖y‖², and starts the trial's y at zero. */
static const mnp_matrix *extend(search *self, const mnp_matrix *directions, double weight) {
    mnp_matrix *extended = &self->solver->extended;
    const int32_t auxiliary = self->problem->inequalities.auxiliary;
    if (auxiliary == 0)
        return directions;
    mnp_matrix_fill(extended, directions->rows + auxiliary, self->n + auxiliary, 0);
    for (int32_t i = 0; i < directions->rows; i++)
        mnp_copy(mnp_row(directions, i), self->n, mnp_row(extended, i));
    for (int32_t i = 0; i < auxiliary; i++)
        mnp_row(extended, directions->rows + i)[self->n + i] = 1 / sqrt(weight);
    mnp_zero(self->solver->trial + self->n, auxiliary);
    return extended;
}

/* Moves the trial into the inequalities along `directions`, and with a y of that `weight`. */
static bool project(search *self, qp_kind kind, const mnp_matrix *directions, double weight) {
    mnp_constrained_solver *solver = self->solver;
    const mnp_hqp_inequalities *rows = &self->problem->inequalities;
    const int32_t slot = self->first_slot + (int32_t)kind;
    mnp_qp_constraints constraints = {
        .variables = self->n,
        .x_lower = rows->lower,
        .x_upper = rows->upper,
        .A = mnp_inequalities_matrix(rows),
        .lower = rows->lower + self->n,
        .upper = rows->upper + self->n,
        .tolerance = self->problem->settings.feasibility_tolerance,
        .unbounded = rows->auxiliary,
        .guess = mnp_warm_start_guess(&solver->warm_start, slot, kind != AUXILIARY)};
    directions = extend(self, directions, weight);
    if (mnp_qp_project(&solver->qp, directions, &constraints, solver->trial) < 0)
        return false;
    mnp_warm_start_keep(&solver->warm_start, slot, &solver->qp);
    return true;
}

/* Whether some y lets `x` keep the inequalities. If so, they get the shortest. */
static bool find_auxiliary(search *self, const double *x) {
    const mnp_matrix none = mnp_rows(&self->basis->Zt, 0, 0);
    if (self->problem->inequalities.auxiliary == 0)
        return false;
    mnp_copy(x, self->n, self->solver->trial);
    if (!project(self, AUXILIARY, &none, 1))
        return false;
    accept_auxiliary(self);
    return true;
}

/* R = I + Zᵀ floor Z */
static void form_regularizer(search *self) {
    mnp_constrained_solver *solver = self->solver;
    const mnp_basis *basis = self->basis;
    const double *floor = self->problem->metric->floor;
    mnp_matrix_fill(&solver->regularizer, basis->Z.columns, basis->Z.columns, 1);
    if (!floor)
        return;
    mnp_scale_columns(self->k, &basis->Zt, floor, &solver->floor_rows);
    mnp_add_product(self->k, 1, &solver->floor_rows, &basis->Z, &solver->regularizer);
}

/* B = U⁻ᵀ Zᵀ, with Uᵀ U = H + weight R */
static bool form_directions(search *self, double weight) {
    mnp_constrained_solver *solver = self->solver;
    mnp_matrix *U = &solver->cholesky;
    mnp_matrix_copy(self->k, &solver->hessian, U);
    for (int32_t i = 0; i < U->rows; i++)
        mnp_add_scaled(weight, mnp_row(&solver->regularizer, i), U->columns, mnp_row(U, i));
    if (mnp_cholesky(self->k, U, NULL) >= 0)
        return false;
    mnp_matrix_copy(self->k, &self->basis->Zt, &solver->directions);
    mnp_solve_upper_transposed(self->k, U, &solver->directions);
    return true;
}

/* trial += damping Bᵀ B (W + floor) (damping target − x₀) */
static void pull_toward_target(search *self, double damping) {
    mnp_constrained_solver *solver = self->solver;
    const mnp_hqp_problem *problem = self->problem;
    const double *floor = problem->metric->floor;
    mnp_copy_optional(problem->origin, self->n, solver->target);
    if (problem->last_x)
        mnp_add_scaled(1, solver->kept, self->n, solver->target);
    if (problem->damping_target)
        mnp_add_scaled(problem->damping_target_scale, mnp_damping_target(problem, self->level),
                       self->n, solver->target);
    double *weighted = weigh_difference(self, solver->target, solver->unconstrained);
    for (int32_t i = 0; floor && i < self->n; i++)
        weighted[i] += floor[i] * solver->difference[i];
    mnp_apply(self->k, &solver->directions, weighted, solver->pull_coordinates);
    mnp_apply_transposed(self->k, &solver->directions, solver->pull_coordinates, solver->pull);
    mnp_add_scaled(damping, solver->pull, self->n, solver->trial);
}

/* The QP at the top of this file, into the trial. */
static bool solve_qp(search *self, qp_kind kind, double regularization, double damping) {
    if (!form_directions(self, regularization + damping))
        return false;
    mnp_copy(self->solver->unconstrained, self->n, self->solver->trial);
    if (damping > 0)
        pull_toward_target(self, damping);
    double weight = self->problem->settings.auxiliary_weight * (regularization + damping);
    return project(self, kind, &self->solver->directions, mnp_greater(weight, self->min_weight));
}

/* From a to b, in the metric and in the level's own cost H. */
typedef struct {
    double motion, residual;
} separation;

static separation separate(search *self, const double *a, const double *b) {
    mnp_constrained_solver *solver = self->solver;
    int32_t dimension = solver->hessian.rows;
    mnp_basis_coordinates(self->k, self->basis, weigh_difference(self, a, b), solver->z);
    mnp_apply_transposed(self->k, &solver->hessian, solver->z, solver->gradient);
    return (separation){sqrt(mnp_dot(solver->z, solver->z, dimension)),
                        sqrt(fmax(0, mnp_dot(solver->z, solver->gradient, dimension)))};
}

/* ε²: a direction as weak as a singularity's is not worth moving in. */
static double squared_threshold(const search *self) {
    double weak = self->problem->settings.singular_threshold * self->level->typical_singular_value;
    return weak * weak;
}

/* Nor is a stronger one, for a level that asks for much. */
static double regularization_weight(search *self) {
    double demand = separate(self, self->solver->unconstrained, self->problem->origin).residual;
    return squared_threshold(self) + self->problem->damping_growth * demand;
}

/* x is the regularized solution, as the exact one can move far for a tiny gain in the residual.
 * The exact one counts as far as it takes little more motion. The residual that then remains sets
 * the damping, as at a singularity. */
static void refine_level(search *self) {
    mnp_constrained_solver *solver = self->solver;
    const mnp_hqp_settings *settings = &self->problem->settings;
    double weak = squared_threshold(self);
    if (!solve_qp(self, EXACT, self->min_weight, 0))
        return;
    separation regularized = separate(self, self->x, solver->unconstrained);
    separation exact = separate(self, solver->trial, solver->unconstrained);
    double allowed = settings->max_extra_motion * regularized.motion;
    double needed = separate(self, solver->trial, self->x).motion;
    double doubt =
        needed > allowed ? mnp_lesser((needed / allowed - 1) / (settings->fade_ratio - 1), 1) : 0;
    double residual = fmax(0, exact.residual - settings->residual_tolerance * exact.motion);
    residual += doubt * (regularized.residual - residual);
    double damping = self->problem->damping_growth * residual;
    self->shortfall = damping / regularization_weight(self);
    double regularization = doubt * doubt * weak * weak / (weak + damping);
    if ((doubt == 0 && damping == 0) ||
        solve_qp(self, DAMPED, self->min_weight + regularization, damping))
        accept(self);
}

static bool solve_regularized(search *self, const mnp_factored_level *factored) {
    mnp_copy(self->solver->unconstrained, self->n, self->solver->trial);
    bool solved = factored ? solve_qp(self, REGULARIZED, regularization_weight(self), 0)
                           : project(self, REGULARIZED, &self->basis->Zt,
                                     self->problem->settings.auxiliary_weight);
    if (solved)
        accept(self);
    return solved;
}

/* x₀ starts as x without its part in `basis`, so that a level's solution does not depend on where
 * the inequalities pushed the levels above. */
static void start_level(search *self, const mnp_basis *basis) {
    double *weighted = weigh_difference(self, self->x, self->problem->origin);
    for (int32_t i = 0; i < self->n; i++)
        weighted[i] = -weighted[i];
    self->basis = basis;
    mnp_copy(self->x, self->n, self->solver->unconstrained);
    mnp_hqp_add_projection(self->cascade, basis, weighted, self->solver->unconstrained);
}

/* A heavy variable that has served the level in place of tightly bounded ones looks like motion in
 * its null space too, and would grow with each solve. So that motion counts only as far as it
 * brings x₀ nearer to the last x, measured in the widths of the bounds. The fit is damped, or it
 * would jump between 0 and 1 where next to nothing of that motion is in bounded variables. It is
 * still 1 where that motion is the whole way. */
static double kept_fraction(const search *self) {
    const double damping = 0.25;
    const mnp_hqp_problem *problem = self->problem;
    const double *kept = self->solver->kept;
    double along = 0;
    double square = 0;
    for (int32_t i = 0; i < self->n; i++) {
        double width = problem->inequalities.upper[i] - problem->inequalities.lower[i];
        double weight = width > 0 ? 1 / (width * width) : 0;
        double way = problem->last_x[i] - self->solver->unconstrained[i];
        along += weight * kept[i] * way;
        square += weight * (kept[i] * kept[i] + damping * way * way);
    }
    return square > 0 ? mnp_clip((1 + damping) * along / square, 0, 1) : 1;
}

/* Where x can change only a little from the last one, a level would spend that change on undoing
 * the motion of the levels below, which they would then restore. So x₀ includes that motion. */
static void keep_null_motion(search *self, mnp_factored_level *factored) {
    double *kept = self->solver->kept;
    mnp_zero(kept, self->n);
    mnp_hqp_add_below_level(self->cascade, factored,
                            weigh_difference(self, self->problem->last_x, NULL), kept);
    mnp_scale(kept_fraction(self), self->n, kept);
    mnp_add_scaled(1, kept, self->n, self->solver->unconstrained);
}

static void form_cost(search *self, const mnp_factored_level *factored) {
    mnp_matrix *H = &self->solver->hessian;
    self->level = factored->level;
    mnp_inverse_hessian(self->k, &factored->inverse, H);
    form_regularizer(self);
    double size = squared_threshold(self);
    for (int32_t i = 0; i < H->rows; i++)
        size += mnp_row(H, i)[i];
    self->min_weight = self->problem->settings.min_regularization * size;
}

/* The reference takes the place of level 0, which has no QP. */
static int32_t find_first_slot(const search *self, const mnp_factored_level *factored) {
    const int32_t level = factored ? (int32_t)(factored - self->cascade->levels) : 0;
    return (self->solver->series * self->problem->level_count + level) * QP_KINDS;
}

/* Brings x as near to x₀ as the inequalities allow; `factored` is NULL for the reference. If a QP
 * fails from a feasible x, that x stands. */
static void solve_level(search *self, const mnp_factored_level *factored) {
    mnp_constrained_solver *solver = self->solver;
    const mnp_hqp_inequalities *rows = &self->problem->inequalities;
    self->first_slot = find_first_slot(self, factored);
    const bool is_feasible = mnp_hqp_is_feasible(self->problem, solver->unconstrained);
    self->has_shortest_y = !is_feasible && find_auxiliary(self, solver->unconstrained);
    if (is_feasible || self->has_shortest_y) {
        mnp_copy(solver->unconstrained, self->n, self->x);
        self->feasible = true;
        return;
    }
    if (self->feasible && self->basis->Z.columns == 0)
        return;
    if (factored)
        form_cost(self, factored);
    bool solved = solve_regularized(self, factored);
    if (!solved && !self->feasible) {
        mnp_copy(self->x, self->n, solver->trial);
        mnp_relax(&solver->relaxation, &solver->qp, self->problem, self->basis, solver->trial);
        mnp_copy(rows->y, rows->auxiliary, solver->trial + self->n);
        accept(self);
        self->status = MANIP_OUTSIDE_LIMIT;
        solved = solve_regularized(self, factored);
    }
    if (solved && factored)
        refine_level(self);
}

manip_status mnp_hqp_solve_constrained(mnp_constrained_solver *solver, mnp_hqp_cascade *cascade,
                                       double *x) {
    const mnp_hqp_problem *problem = cascade->problem;
    search self = {solver, cascade, problem, problem->k, problem->variables, .x = x};
    solver->warm_start.latest = NULL;
    mnp_copy_optional(problem->origin, self.n, x);
    for (int32_t i = 0; i < cascade->nonempty_count; i++) {
        mnp_factored_level *factored = cascade->nonempty[i];
        if (factored->is_equality) {
            factored->shortfall = 0;
            mnp_hqp_add_level(cascade, factored, x);
            continue;
        }
        start_level(&self, factored->basis_in);
        mnp_hqp_add_level(cascade, factored, solver->unconstrained);
        if (problem->last_x)
            keep_null_motion(&self, factored);
        self.shortfall = 0;
        solve_level(&self, factored);
        factored->shortfall = self.shortfall;
    }
    start_level(&self, mnp_hqp_null_space(cascade));
    if (problem->weighted_reference)
        mnp_hqp_add_projection(cascade, self.basis, problem->weighted_reference,
                               solver->unconstrained);
    solve_level(&self, NULL);
    if (!self.has_shortest_y)
        find_auxiliary(&self, x);
    mnp_hqp_evaluate(problem, x);
    return self.status;
}

void mnp_hqp_constrain_alone(mnp_constrained_solver *solver, mnp_hqp_cascade *cascade,
                             const mnp_factored_level *factored, double *x) {
    const mnp_hqp_problem *problem = cascade->problem;
    search self = {solver, cascade,         problem, problem->k, problem->variables,
                   .x = x, .feasible = true};
    self.basis = factored ? factored->basis_in : mnp_hqp_null_space(cascade);
    solver->warm_start.latest = NULL;
    mnp_copy(x, self.n, solver->unconstrained);
    mnp_zero(x, self.n);
    solve_level(&self, factored);
    mnp_hqp_evaluate(problem, x);
}

void mnp_hqp_relax(mnp_constrained_solver *solver, mnp_hqp_cascade *cascade, double *x) {
    const mnp_basis *basis = cascade->basis;
    if (cascade->nonempty_count > 0 && cascade->nonempty[0]->is_equality)
        basis = cascade->nonempty_count > 1 ? cascade->nonempty[1]->basis_in
                                            : mnp_hqp_null_space(cascade);
    mnp_relax(&solver->relaxation, &solver->qp, cascade->problem, basis, x);
}

/* With the active normals as the columns of N, the rows of `basis` are B turned so that
 * basis N = (R; 0). Its first rows then move the active constraints, and the rest move along them.
 * Row j of `triangle` is column j of R. While solving, a normal points to the allowed side and
 * an inequality's multiplier is not negative. */
#include "math/qp.h"

#include "math/givens.h"

#include <math.h>
#include <stdlib.h>

/* Relative to their terms: a violation that is rounding error, and likewise a normal's part outside
 * the span of the active ones. */
static const double met = 1e-12, dependent = 1e-13;

/* The same for a guess, which need not be taken. */
static const double nearly_dependent = 1e-10;

/* Relative to x: active constraints that are missed by less need no refinement. */
static const double on_bound = 4e-15;

/* Of a violation by rounding, where active normals are nearly dependent. Without this bound, such
 * normals would excuse any violation. */
static const double max_growth = 1e6;

/* A constraint's entry in `sides`. IMPLIED: the active ones enforce it, up to their rounding. */
enum { FREE = 0, LOWER = 1, UPPER = -1, IMPLIED = 2 };

typedef struct {
    mnp_qp *qp;
    const mnp_qp_constraints *constraints;
    int32_t n, width, count; /* of the bounded variables, of all, and of the constraints */
    double start_size;       /* the largest entry of the unconstrained solution */
    double basis_size;       /* the Frobenius norm of B */
    double slack;            /* the violation allowed to a row of unit length */
    bool has_implied;
    bool any_will_do; /* of the violated constraints, as a guess comes first */
} solver;

/* The violated constraint that is being enforced. */
typedef struct {
    int32_t index;
    int8_t side;
    double length, multiplier;
} candidate;

mnp_qp mnp_qp_allocate(mnp_arena *arena, const mnp_kernels *k, int32_t variables, int32_t rows) {
    mnp_qp qp = {.k = k};
    qp.active = mnp_arena_alloc(arena, variables, sizeof(int32_t));
    qp.multipliers = mnp_arena_numbers(arena, variables);
    qp.basis = mnp_arena_matrix(arena, variables, variables);
    qp.triangle = mnp_arena_matrix(arena, variables, variables);
    qp.x = mnp_arena_numbers(arena, variables);
    qp.projection = mnp_arena_numbers(arena, variables);
    qp.shift = mnp_arena_numbers(arena, variables);
    qp.direction = mnp_arena_matrix(arena, 1, variables);
    qp.values = mnp_arena_numbers(arena, (ptrdiff_t)variables + rows);
    qp.lengths = mnp_arena_numbers(arena, (ptrdiff_t)variables + rows);
    qp.sides = mnp_arena_alloc(arena, (ptrdiff_t)variables + rows, sizeof(int8_t));
    return qp;
}

static double largest_entry(const double *x, int32_t count) {
    double largest = 0;
    for (int32_t i = 0; i < count; i++)
        largest = fabs(x[i]) > largest ? fabs(x[i]) : largest;
    return largest;
}

/* The constraint's row times a vector. */
static inline double evaluate(const solver *s, int32_t index, const double *vector) {
    if (index < s->n)
        return vector[index];
    const mnp_matrix row = mnp_rows(&s->constraints->A, index - s->n, 1);
    double value = 0;
    s->qp->k->apply(&row, vector, &value);
    return value;
}

static void evaluate_all(const solver *s) {
    mnp_copy(s->qp->x, s->n, s->qp->values);
    if (s->constraints->A.rows > 0)
        s->qp->k->apply(&s->constraints->A, s->qp->x, s->qp->values + s->n);
}

static inline double limit(const solver *s, int32_t index, int side) {
    const mnp_qp_constraints *c = s->constraints;
    if (index < s->n && !c->x_lower)
        return side == LOWER ? -INFINITY : INFINITY;
    if (index < s->n)
        return side == LOWER ? c->x_lower[index] : c->x_upper[index];
    return side == LOWER ? c->lower[index - s->n] : c->upper[index - s->n];
}

static bool is_inequality(const solver *s, int32_t index) {
    return limit(s, index, LOWER) < limit(s, index, UPPER);
}

static double violation(const solver *s, int32_t index, int side) {
    return side * (limit(s, index, side) - evaluate(s, index, s->qp->x));
}

/* The same from `values`, for the active constraint j. */
static double residual(const solver *s, int32_t j) {
    int32_t index = s->qp->active[j];
    const int8_t side = s->qp->sides[index];
    return side * (limit(s, index, side) - s->qp->values[index]);
}

static double row_length(const solver *s, int32_t index) {
    double *length = &s->qp->lengths[index];
    if (*length == 0)
        *length =
            index < s->n ? 1 : sqrt(evaluate(s, index, mnp_row(&s->constraints->A, index - s->n)));
    return *length;
}

/* Replaces `worst` if one of `count` constraints from `first` is violated by more. */
static void find_worse(const solver *s, int32_t first, int32_t count, const double *lower,
                       const double *upper, candidate *worst, double *farthest) {
    const double *values = s->qp->values + first;
    for (int32_t i = 0; *farthest < INFINITY; i++) {
        i = s->qp->k->find_outside(values, lower, upper, 0, i, count);
        if (i == count)
            break;
        double below = lower[i] - values[i], above = values[i] - upper[i];
        double excess = below > above ? below : above;
        if (excess <= 0 || s->qp->sides[first + i] != FREE)
            continue;
        double length = row_length(s, first + i);
        if (excess > *farthest * length) {
            *farthest = s->any_will_do ? INFINITY : excess / length;
            *worst = (candidate){first + i, below > above ? LOWER : UPPER, length, 0};
        }
    }
}

/* The constraint that the `values` are farthest from meeting; its index is -1 if they meet all. */
static candidate most_violated(solver *s) {
    const mnp_qp_constraints *c = s->constraints;
    /* Even refined, a solution at zero keeps a trace of the start that it was reached from. */
    s->slack = c->tolerance + met * (largest_entry(s->qp->x, s->width) + 1e-9 * s->start_size);
    candidate worst = {.index = -1};
    double farthest = s->slack;
    if (c->x_lower)
        find_worse(s, 0, s->n, c->x_lower, c->x_upper, &worst, &farthest);
    find_worse(s, s->n, c->A.rows, c->lower, c->upper, &worst, &farthest);
    return worst;
}

/* `projection` = basis · normal. Returns the squared length of its part beyond the active rows. */
static double project_normal(const solver *s, const candidate *c) {
    mnp_qp *qp = s->qp;
    int32_t q = qp->active_count;
    if (c->index >= s->n)
        qp->k->apply(&qp->basis, mnp_row(&s->constraints->A, c->index - s->n), qp->projection);
    for (int32_t i = 0; c->index < s->n && i < qp->basis.rows; i++)
        qp->projection[i] = mnp_row(&qp->basis, i)[c->index];
    if (c->side == UPPER)
        mnp_scale(-1, qp->basis.rows, qp->projection);
    return mnp_dot(qp->projection + q, qp->projection + q, qp->basis.rows - q);
}

/* y becomes R⁻¹ y. */
static void solve_triangle(const mnp_qp *qp, double *y) {
    for (int32_t j = qp->active_count - 1; j >= 0; j--) {
        const double *column = mnp_row(&qp->triangle, j);
        y[j] /= column[j];
        mnp_add_scaled(-y[j], column, j, y);
    }
}

/* As project_normal(), and `shift` gets the normal's component along each active one. */
static double split_normal(const solver *s, const candidate *c) {
    double square = project_normal(s, c);
    mnp_copy(s->qp->projection, s->qp->active_count, s->qp->shift);
    solve_triangle(s->qp, s->qp->shift);
    return square;
}

/* The summed lengths of the normal and its components, with which their rounding errors grow. */
static double size_of_terms(const mnp_qp *qp, const candidate *c) {
    double size = c->length;
    for (int32_t j = 0; j < qp->active_count; j++)
        size += fabs(qp->shift[j]) * qp->lengths[qp->active[j]];
    return size;
}

/* The active inequality whose multiplier reaches zero first as the candidate's grows, or -1. */
static int32_t first_to_leave(const solver *s, double *step) {
    const mnp_qp *qp = s->qp;
    int32_t leaving = -1;
    *step = INFINITY;
    for (int32_t j = 0; j < qp->active_count; j++) {
        if (qp->shift[j] > 0 && is_inequality(s, qp->active[j]) &&
            qp->multipliers[j] < *step * qp->shift[j]) {
            *step = qp->multipliers[j] > 0 ? qp->multipliers[j] / qp->shift[j] : 0;
            leaving = j;
        }
    }
    return leaving;
}

/* `direction` = the sum of weights[i] times row i of the basis, from `first` up to `end`. */
static void combine_rows(mnp_qp *qp, const double *weights, int32_t first, int32_t end) {
    const mnp_matrix rows = mnp_rows(&qp->basis, first, end - first);
    qp->k->apply_transposed(&rows, weights + first, qp->direction.at);
}

/* Reflects the free rows of the basis so that the first alone moves the candidate. Leading with
 * the largest term keeps short rows accurate beside long ones. Needs the step's `direction`. */
static void reflect_free_rows(mnp_qp *qp, double square) {
    int32_t q = qp->active_count, n = qp->basis.columns, largest = q;
    double *d = qp->projection;
    for (int32_t i = q + 1; i < qp->basis.rows; i++)
        largest = fabs(d[i]) > fabs(d[largest]) ? i : largest;
    mnp_swap(d + q, d + largest, 1);
    mnp_swap(mnp_row(&qp->basis, q), mnp_row(&qp->basis, largest), n);
    double length = copysign(sqrt(square), d[q]);
    mnp_add_scaled(length, mnp_row(&qp->basis, q), n, qp->direction.at);
    d[q] += length;
    const mnp_matrix rows = mnp_rows(&qp->basis, q, qp->basis.rows - q);
    qp->k->add_product(-1 / (length * d[q]), d + q, 1, 0, &qp->direction, &rows);
    d[q] = -length;
}

static void activate(solver *s, const candidate *c, double square) {
    mnp_qp *qp = s->qp;
    reflect_free_rows(qp, square);
    int32_t q = qp->active_count++;
    mnp_copy(qp->projection, q + 1, mnp_row(&qp->triangle, q));
    qp->active[q] = c->index;
    qp->multipliers[q] = c->multiplier;
    qp->sides[c->index] = c->side;
    for (int32_t i = 0; s->has_implied && i < s->count; i++)
        if (qp->sides[i] == IMPLIED)
            qp->sides[i] = FREE;
    s->has_implied = false;
}

/* Takes column `leaving` out of R, and makes R triangular again by plane rotations. */
static void deactivate(mnp_qp *qp, int32_t leaving) {
    int32_t q = --qp->active_count;
    qp->sides[qp->active[leaving]] = FREE;
    for (int32_t j = leaving; j < q; j++) {
        qp->active[j] = qp->active[j + 1];
        qp->multipliers[j] = qp->multipliers[j + 1];
        mnp_copy(mnp_row(&qp->triangle, j + 1), j + 2, mnp_row(&qp->triangle, j));
    }
    for (int32_t j = leaving; j < q; j++) {
        const double *pair = mnp_row(&qp->triangle, j) + j;
        double length = sqrt(mnp_dot(pair, pair, 2));
        double cosine = pair[0] / length, sine = pair[1] / length;
        for (int32_t i = j; i < q; i++) {
            double *entries = mnp_row(&qp->triangle, i) + j;
            mnp_rotate_plane(cosine, sine, 1, entries, entries + 1);
        }
        mnp_rotate_plane(cosine, sine, qp->basis.columns, mnp_row(&qp->basis, j),
                         mnp_row(&qp->basis, j + 1));
    }
}

/* `shift` = R⁻ᵀ residuals: the weights of the first rows that take x onto the active constraints.
 */
static void find_correction(const solver *s) {
    mnp_qp *qp = s->qp;
    for (int32_t j = 0; j < qp->active_count; j++) {
        const double *column = mnp_row(&qp->triangle, j);
        qp->shift[j] = (residual(s, j) - mnp_dot(column, qp->shift, j)) / column[j];
    }
}

static void apply_correction(const solver *s) {
    combine_rows(s->qp, s->qp->shift, 0, s->qp->active_count);
    mnp_add_scaled(1, s->qp->direction.at, s->width, s->qp->x);
}

/* Puts x back on the active constraints, which a long step misses by its own rounding error, and
 * brings the `values` up to date. */
static void refine(const solver *s) {
    const mnp_qp *qp = s->qp;
    double rounding = on_bound * largest_entry(qp->x, s->width);
    bool misses = false;
    evaluate_all(s);
    for (int32_t j = 0; !misses && j < qp->active_count; j++)
        misses = fabs(residual(s, j)) > rounding * qp->lengths[qp->active[j]];
    if (!misses)
        return;
    find_correction(s);
    apply_correction(s);
    evaluate_all(s);
}

/* The rounding error of the steps outside the span of B, where refining cannot undo it. */
static double drift(const solver *s) {
    return s->qp->basis.rows < s->width ? 1e-15 * s->start_size : 0;
}

/* Raises the candidate's multiplier until x meets it, releasing the constraints in its way. */
static manip_status enforce(solver *s, candidate *c) {
    mnp_qp *qp = s->qp;
    int32_t budget = 20 + 5 * (s->count + s->constraints->unbounded);
    while (qp->iterations++ < budget) {
        double square = split_normal(s, c), size = size_of_terms(qp, c);
        double missing = violation(s, c->index, c->side), partial = 0;
        bool can_move = sqrt(square) > dependent * s->basis_size * size;
        double rounding = (s->slack + drift(s)) * fmin(size, max_growth * c->length);
        if (!can_move && c->multiplier == 0 && missing <= rounding) {
            qp->sides[c->index] = IMPLIED;
            s->has_implied = true;
            evaluate_all(s);
            return MANIP_OK;
        }
        int32_t leaving = first_to_leave(s, &partial);
        if (!can_move && leaving < 0)
            return MANIP_ERROR_INFEASIBLE;
        bool arrives = can_move && missing <= partial * square;
        double step = arrives ? missing / square : partial;
        mnp_add_scaled(-step, qp->shift, qp->active_count, qp->multipliers);
        c->multiplier += step;
        if (can_move) {
            combine_rows(qp, qp->projection, qp->active_count, qp->basis.rows);
            mnp_add_scaled(step, qp->direction.at, s->width, qp->x);
        }
        if (arrives) {
            activate(s, c, square);
            refine(s);
            return MANIP_OK;
        }
        deactivate(qp, leaving);
    }
    return MANIP_ERROR_NOT_CONVERGED;
}

static bool contradicts_itself(const solver *s, const candidate *c) {
    double lower = limit(s, c->index, LOWER), upper = limit(s, c->index, UPPER);
    return lower == INFINITY || upper == -INFINITY || lower - upper > s->slack * c->length;
}

static void start_basis(solver *s, const mnp_matrix *B) {
    mnp_qp *qp = s->qp;
    if (B)
        mnp_matrix_copy(qp->k, B, &qp->basis);
    else
        mnp_matrix_fill(&qp->basis, s->width, s->width, 1);
    qp->basis.columns = qp->direction.columns = s->width;
    double square = 0;
    for (int32_t i = 0; i < qp->basis.rows; i++) {
        const mnp_matrix row = mnp_rows(&qp->basis, i, 1);
        qp->k->apply(&row, row.at, qp->shift);
        square += qp->shift[0];
    }
    s->basis_size = sqrt(square);
}

static void activate_guess(solver *s, int32_t entry) {
    mnp_qp *qp = s->qp;
    candidate c = {.index = abs(entry) - 1, .side = entry > 0 ? LOWER : UPPER};
    if (c.index >= s->count || qp->sides[c.index] != FREE || isinf(limit(s, c.index, c.side)) ||
        limit(s, c.index, LOWER) > limit(s, c.index, UPPER))
        return;
    double square = project_normal(s, &c);
    if (!(sqrt(square) > nearly_dependent * s->basis_size * row_length(s, c.index)))
        return;
    combine_rows(qp, qp->projection, qp->active_count, qp->basis.rows);
    activate(s, &c, square);
}

/* Takes the guess as equalities, and drops those that would pull, the hardest first. What is left
 * is a state that the method could have reached itself. */
static void warm_start(solver *s, const mnp_active_set *guess) {
    mnp_qp *qp = s->qp;
    for (int32_t i = 0; i < guess->count; i++)
        activate_guess(s, guess->entries[i]);
    for (int32_t leaving = 0; leaving >= 0;) {
        double hardest = 0;
        find_correction(s);
        mnp_copy(qp->shift, qp->active_count, qp->multipliers);
        solve_triangle(qp, qp->multipliers);
        leaving = -1;
        for (int32_t j = 0; j < qp->active_count; j++) {
            double pull = -qp->multipliers[j] * qp->lengths[qp->active[j]];
            if (pull > hardest && is_inequality(s, qp->active[j])) {
                hardest = pull;
                leaving = j;
            }
        }
        if (leaving >= 0)
            deactivate(qp, leaving);
    }
    apply_correction(s);
    refine(s);
}

/* Signs the multipliers, and takes off the rounding error by which x may pass its bounds. */
static manip_status finish(const solver *s, double *x) {
    mnp_qp *qp = s->qp;
    const double *lower = s->constraints->x_lower, *upper = s->constraints->x_upper;
    if (!isfinite(mnp_dot(qp->x, qp->x, s->width)))
        return MANIP_ERROR_NOT_CONVERGED;
    for (int32_t j = 0; j < qp->active_count; j++) {
        bool rounded_past_zero = qp->multipliers[j] < 0 && is_inequality(s, qp->active[j]);
        qp->multipliers[j] *= rounded_past_zero ? 0 : qp->sides[qp->active[j]];
    }
    mnp_copy(qp->x, s->width, x);
    for (int32_t i = 0; lower && i < s->n; i++)
        x[i] = x[i] < lower[i] ? lower[i] : x[i] > upper[i] ? upper[i] : x[i];
    return qp->active_count > 0 ? MANIP_LIMITED : MANIP_OK;
}

static manip_status solve(mnp_qp *qp, const mnp_matrix *B, const mnp_qp_constraints *constraints,
                          const mnp_active_set *guess, double *x) {
    int32_t n = constraints->variables, width = n + constraints->unbounded;
    mnp_copy(x, width, qp->x);
    solver s = {qp,
                constraints,
                n,
                width,
                n + constraints->A.rows,
                .start_size = largest_entry(qp->x, width)};
    qp->active_count = qp->iterations = 0;
    qp->blocking = -1;
    memset(qp->sides, FREE, (size_t)s.count);
    mnp_zero(qp->lengths, s.count);
    evaluate_all(&s);
    s.any_will_do = guess != NULL;
    candidate c = most_violated(&s);
    s.any_will_do = false;
    if (c.index >= 0)
        start_basis(&s, B);
    if (c.index >= 0 && guess) {
        warm_start(&s, guess);
        c = most_violated(&s);
    }
    for (; c.index >= 0; c = most_violated(&s)) {
        manip_status status = contradicts_itself(&s, &c) ? MANIP_ERROR_INFEASIBLE : enforce(&s, &c);
        if (status < 0) {
            qp->blocking = c.index;
            return status;
        }
    }
    return finish(&s, x);
}

/* Where rounding decides whether there is a solution, the cold start does. */
manip_status mnp_qp_project(mnp_qp *qp, const mnp_matrix *B, const mnp_qp_constraints *constraints,
                            double *x) {
    const mnp_active_set *guess = constraints->guess;
    manip_status status =
        guess && guess->count > 0 ? solve(qp, B, constraints, guess, x) : MANIP_ERROR_INFEASIBLE;
    return status >= 0 ? status : solve(qp, B, constraints, NULL, x);
}

void mnp_qp_active_set(const mnp_qp *qp, mnp_active_set *set) {
    set->count = qp->active_count;
    for (int32_t j = 0; j < qp->active_count; j++)
        set->entries[j] = qp->sides[qp->active[j]] * (qp->active[j] + 1);
}

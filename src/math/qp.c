/* With the active normals as the columns of N, the rows of `basis` are B turned so that
 * basis N = (R; 0). Its first rows then move the active constraints, and the rest move along them.
 * Row j of `triangle` is column j of R. While solving, a normal points to the allowed side and
 * an inequality's multiplier is not negative. */
#include "math/qp.h"

#include "math/givens.h"

#include <math.h>

/* Relative to their terms: a violation that is rounding error, and likewise a normal's part outside
 * the span of the active ones. */
static const double met = 1e-12, dependent = 1e-13;

/* Of a violation by rounding, where active normals are nearly dependent. Without this bound, such
 * normals would excuse any violation. */
static const double max_growth = 1e6;

/* A constraint's entry in `sides`. IMPLIED: the active ones enforce it, up to their rounding. */
enum { FREE = 0, LOWER = 1, UPPER = -1, IMPLIED = 2 };

typedef struct {
    mnp_qp *qp;
    const mnp_qp_constraints *constraints;
    int32_t n;
    double start_size; /* the largest entry of the unconstrained solution */
    double basis_size; /* the Frobenius norm of B */
    double slack;      /* the violation allowed to a row of unit length */
} solver;

/* The violated constraint that is being enforced. */
typedef struct {
    int32_t index;
    int8_t side;
    double length, multiplier;
} candidate;

mnp_qp mnp_qp_allocate(mnp_arena *arena, int32_t variables, int32_t rows) {
    mnp_qp qp = {0};
    qp.active = mnp_arena_alloc(arena, variables, sizeof(int32_t));
    qp.multipliers = mnp_arena_numbers(arena, variables);
    qp.basis = mnp_arena_matrix(arena, variables, variables);
    qp.triangle = mnp_arena_matrix(arena, variables, variables);
    qp.x = mnp_arena_numbers(arena, variables);
    qp.projection = mnp_arena_numbers(arena, variables);
    qp.shift = mnp_arena_numbers(arena, variables);
    qp.direction = mnp_arena_numbers(arena, variables);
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
    return index < s->n ? vector[index]
                        : mnp_dot(mnp_row(&s->constraints->A, index - s->n), vector, s->n);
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

static double row_length(const solver *s, int32_t index) {
    return index < s->n ? 1 : sqrt(evaluate(s, index, mnp_row(&s->constraints->A, index - s->n)));
}

/* The constraint that x is farthest from meeting; its index is -1 if x meets all. */
static candidate most_violated(solver *s) {
    const mnp_qp_constraints *c = s->constraints;
    /* Even refined, a solution at zero keeps a trace of the start that it was reached from. */
    s->slack = c->tolerance + met * (largest_entry(s->qp->x, s->n) + 1e-9 * s->start_size);
    candidate worst = {.index = -1};
    double farthest = s->slack;
    for (int32_t i = 0; i < s->n + c->A.rows; i++) {
        if (s->qp->sides[i] != FREE)
            continue;
        double value = evaluate(s, i, s->qp->x);
        double below = limit(s, i, LOWER) - value, above = value - limit(s, i, UPPER);
        if (below <= 0 && above <= 0)
            continue;
        double length = row_length(s, i), distance = (below > above ? below : above) / length;
        if (distance > farthest) {
            farthest = distance;
            worst = (candidate){i, below > above ? LOWER : UPPER, length, 0};
        }
    }
    return worst;
}

/* Splits the candidate's normal: `projection` = basis · normal, and `shift` = R⁻¹ times its first
 * part, the normal's component along each active one. Returns the squared length of the second
 * part. */
static double split_normal(const solver *s, const candidate *c) {
    mnp_qp *qp = s->qp;
    int32_t q = qp->active_count;
    for (int32_t i = 0; i < qp->basis.rows; i++)
        qp->projection[i] = c->side * evaluate(s, c->index, mnp_row(&qp->basis, i));
    mnp_copy(qp->projection, q, qp->shift);
    for (int32_t j = q - 1; j >= 0; j--) {
        const double *column = mnp_row(&qp->triangle, j);
        qp->shift[j] /= column[j];
        mnp_add_scaled(-qp->shift[j], column, j, qp->shift);
    }
    return mnp_dot(qp->projection + q, qp->projection + q, qp->basis.rows - q);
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
    mnp_zero(qp->direction, qp->basis.columns);
    for (int32_t i = first; i < end; i++)
        mnp_add_scaled(weights[i], mnp_row(&qp->basis, i), qp->basis.columns, qp->direction);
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
    mnp_add_scaled(length, mnp_row(&qp->basis, q), n, qp->direction);
    d[q] += length;
    double scale = -1 / (length * d[q]);
    for (int32_t i = q; i < qp->basis.rows; i++)
        mnp_add_scaled(scale * d[i], qp->direction, n, mnp_row(&qp->basis, i));
    d[q] = -length;
}

static void activate(const solver *s, const candidate *c, double square) {
    mnp_qp *qp = s->qp;
    reflect_free_rows(qp, square);
    int32_t q = qp->active_count++;
    mnp_copy(qp->projection, q + 1, mnp_row(&qp->triangle, q));
    qp->active[q] = c->index;
    qp->multipliers[q] = c->multiplier;
    qp->lengths[c->index] = c->length;
    qp->sides[c->index] = c->side;
    for (int32_t i = 0; i < s->n + s->constraints->A.rows; i++)
        if (qp->sides[i] == IMPLIED)
            qp->sides[i] = FREE;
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

/* Puts x back on the active constraints, which a long step misses by its own rounding error. */
static void refine(const solver *s) {
    mnp_qp *qp = s->qp;
    for (int32_t j = 0; j < qp->active_count; j++) {
        const double *column = mnp_row(&qp->triangle, j);
        double residual = violation(s, qp->active[j], qp->sides[qp->active[j]]);
        qp->shift[j] = (residual - mnp_dot(column, qp->shift, j)) / column[j];
    }
    combine_rows(qp, qp->shift, 0, qp->active_count);
    mnp_add_scaled(1, qp->direction, s->n, qp->x);
}

/* The rounding error of the steps outside the span of B, where refining cannot undo it. */
static double drift(const solver *s) {
    return s->qp->basis.rows < s->n ? 1e-15 * s->start_size : 0;
}

/* Raises the candidate's multiplier until x meets it, releasing the constraints in its way. */
static manip_status enforce(const solver *s, candidate *c) {
    mnp_qp *qp = s->qp;
    int32_t budget = 20 + 5 * (s->n + s->constraints->A.rows);
    while (qp->iterations++ < budget) {
        double square = split_normal(s, c), size = size_of_terms(qp, c);
        double missing = violation(s, c->index, c->side), partial = 0;
        bool can_move = sqrt(square) > dependent * s->basis_size * size;
        double rounding = (s->slack + drift(s)) * fmin(size, max_growth * c->length);
        if (!can_move && c->multiplier == 0 && missing <= rounding) {
            qp->sides[c->index] = IMPLIED;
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
            mnp_add_scaled(step, qp->direction, s->n, qp->x);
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
    mnp_matrix *basis = &s->qp->basis;
    if (!B)
        mnp_matrix_fill(basis, s->n, s->n, 1);
    basis->rows = B ? B->rows : s->n;
    basis->columns = s->n;
    double square = 0;
    for (int32_t i = 0; i < basis->rows; i++) {
        if (B)
            mnp_copy(mnp_row(B, i), s->n, mnp_row(basis, i));
        square += mnp_dot(mnp_row(basis, i), mnp_row(basis, i), s->n);
    }
    s->basis_size = sqrt(square);
}

/* Signs the multipliers, and takes off the rounding error by which x may pass its bounds. */
static manip_status finish(const solver *s, double *x) {
    mnp_qp *qp = s->qp;
    const double *lower = s->constraints->x_lower, *upper = s->constraints->x_upper;
    if (!isfinite(mnp_dot(qp->x, qp->x, s->n)))
        return MANIP_ERROR_NOT_CONVERGED;
    for (int32_t j = 0; j < qp->active_count; j++) {
        bool rounded_past_zero = qp->multipliers[j] < 0 && is_inequality(s, qp->active[j]);
        qp->multipliers[j] *= rounded_past_zero ? 0 : qp->sides[qp->active[j]];
    }
    mnp_copy(qp->x, s->n, x);
    for (int32_t i = 0; lower && i < s->n; i++)
        x[i] = x[i] < lower[i] ? lower[i] : x[i] > upper[i] ? upper[i] : x[i];
    return qp->active_count > 0 ? MANIP_LIMITED : MANIP_OK;
}

manip_status mnp_qp_project(mnp_qp *qp, const mnp_matrix *B, const mnp_qp_constraints *constraints,
                            double *x) {
    int32_t n = constraints->variables;
    mnp_copy(x, n, qp->x);
    solver s = {qp, constraints, n, largest_entry(qp->x, n), 0, 0};
    qp->active_count = qp->iterations = 0;
    qp->blocking = -1;
    memset(qp->sides, FREE, (size_t)n + (size_t)constraints->A.rows);
    for (candidate c = most_violated(&s); c.index >= 0; c = most_violated(&s)) {
        if (qp->iterations == 0)
            start_basis(&s, B);
        manip_status status = contradicts_itself(&s, &c) ? MANIP_ERROR_INFEASIBLE : enforce(&s, &c);
        if (status < 0) {
            qp->blocking = c.index;
            return status;
        }
    }
    return finish(&s, x);
}

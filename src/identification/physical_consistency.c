/* Least squares under physical consistency, which is convex (Wensing, Kim and Slotine, 2018). In
 * this barrier method, Newton's method follows the minimum of
 *
 *     ½ ‖R x − z‖² − μ Σ log det(center + unpack(x))
 *
 * as μ falls. Every iterate is feasible, so the result is too, wherever the iteration ends. */
#include "identification/physical_consistency.h"

#include <math.h>

enum { MAX_STEPS = 400, MAX_TRIALS = 80 };

/* The cost is in squared standard errors, so the last μ leaves x 1e-5 of one away. */
static const double final_weight = 1e-10, reduction = 0.05;

mnp_barrier mnp_barrier_allocate(mnp_arena *arena, int32_t count) {
    mnp_barrier self = {.newton = mnp_incremental_qr_allocate(arena, count + 1)};
    double **vectors[] = {&self.residual, &self.step, &self.change, &self.trial, &self.row};
    mnp_arena_vectors(arena, count + 1, vectors, MNP_COUNT(vectors));
    return self;
}

static bool factor_block(const mnp_prior_block *block, const double *x, mnp_square *L) {
    double own[MNP_BODY_PARAMETERS] = {0};
    mnp_copy(x + block->first, block->size, own);
    mnp_square A = mnp_square_unpack(own);
    for (int i = 0; i < 4; i++)
        mnp_add_scaled(1, block->center.at[i], 4, A.at[i]);
    return mnp_square_factor(&A, block->order, L);
}

/* −Σ log det, or infinity where x is not feasible. */
static double barrier_value(const mnp_prior *prior, const double *x) {
    double sum = 0;
    for (int32_t n = 0; n < prior->block_count; n++) {
        mnp_square L;
        if (!factor_block(&prior->blocks[n], x, &L))
            return INFINITY;
        for (int i = 0; i < prior->blocks[n].order; i++)
            sum -= 2 * log(L.at[i][i]);
    }
    return sum;
}

static const mnp_square identity = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};

/* Starts where every block's matrix is the identity. */
static void start_inside(const mnp_prior *prior, double *x) {
    for (int32_t n = 0; n < prior->block_count; n++) {
        const mnp_prior_block *block = &prior->blocks[n];
        mnp_square X = identity;
        double own[MNP_BODY_PARAMETERS];
        for (int i = 0; i < 4; i++)
            mnp_add_scaled(-1, block->center.at[i], 4, X.at[i]);
        mnp_square_pack(&X, own);
        if (block->order > 0)
            mnp_copy(own, block->size, x + block->first);
    }
}

/* product = R x */
static void multiply(const mnp_incremental_qr *problem, const double *x, double *product) {
    int32_t count = problem->size - 1;
    mnp_zero(product, count);
    for (int32_t j = 0; j < count; j++)
        mnp_add_scaled(x[j], mnp_incremental_qr_at(problem, 0, j), j + 1, product);
}

/* Sets the residual R x − z, and returns its squared length. */
static double find_residual(mnp_barrier *self, const mnp_incremental_qr *problem, const double *x) {
    int32_t count = problem->size - 1;
    multiply(problem, x, self->residual);
    mnp_add_scaled(-1, mnp_incremental_qr_at(problem, 0, count), count, self->residual);
    return mnp_dot(self->residual, self->residual, count);
}

/* To second order, −log det(L Lᵀ + D) is ½ ‖L⁻¹ D L⁻ᵀ − 1‖² plus a constant: more rows for the
 * least squares. A `shrink` below 1 asks for the minimum at that fraction of the `weight`. */
static void add_block_rows(mnp_barrier *self, const mnp_prior_block *block, const double *x,
                           double weight, double shrink) {
    int32_t count = self->newton.size - 1;
    double columns[MNP_BODY_PARAMETERS][MNP_BODY_PARAMETERS], target[MNP_BODY_PARAMETERS];
    mnp_square L;
    factor_block(block, x, &L);
    mnp_square inverse = mnp_square_invert_lower(&L, block->order);
    for (int32_t j = 0; j < block->size; j++) {
        double unit[MNP_BODY_PARAMETERS] = {0};
        unit[j] = 1;
        mnp_square D = mnp_square_unpack(unit), scaled = mnp_square_congruence(&inverse, &D);
        mnp_square_pack(&scaled, columns[j]);
    }
    mnp_square_pack(&identity, target);
    mnp_zero(self->row, count);
    for (int32_t i = 0; i < block->size; i++) {
        for (int32_t j = 0; j < block->size; j++)
            self->row[block->first + j] = columns[j][i];
        self->row[count] = shrink * target[i];
        mnp_incremental_qr_add(&self->newton, sqrt(weight), self->row);
    }
}

static void find_step(mnp_barrier *self, const mnp_prior *prior, const mnp_incremental_qr *problem,
                      const double *x, double weight, double shrink) {
    int32_t count = prior->count;
    mnp_incremental_qr_clear(&self->newton, count + 1);
    mnp_copy(problem->R, (ptrdiff_t)count * (count + 1), self->newton.R);
    mnp_add_scaled(-1, self->residual, count, mnp_incremental_qr_at(&self->newton, 0, count));
    for (int32_t n = 0; n < prior->block_count; n++)
        if (prior->blocks[n].order > 0)
            add_block_rows(self, &prior->blocks[n], x, weight, shrink);
    mnp_incremental_qr_flush(&self->newton);
    mnp_incremental_qr_solve(&self->newton, self->step);
}

/* Goes along the step as far as lowers the cost, and returns by how much, in units of the weight.
 */
static double take_step(mnp_barrier *self, const mnp_prior *prior,
                        const mnp_incremental_qr *problem, double weight, double *x) {
    int32_t count = prior->count;
    multiply(problem, self->step, self->change);
    double slope = mnp_dot(self->residual, self->change, count);
    double curvature = mnp_dot(self->change, self->change, count);
    double before = barrier_value(prior, x), best_gain = 0, best_length = 0;
    for (int trial = 0; trial < MAX_TRIALS; trial++) {
        double length = exp2(-0.5 * trial);
        mnp_copy(x, count, self->trial);
        mnp_add_scaled(length, self->step, count, self->trial);
        double gain = before - barrier_value(prior, self->trial) -
                      length * (slope + length * curvature / 2) / weight;
        if (gain > best_gain) {
            best_gain = gain;
            best_length = length;
        } else if (best_gain > 0) {
            break;
        }
    }
    if (best_gain > 0)
        mnp_add_scaled(best_length, self->step, count, x);
    return best_gain;
}

bool mnp_make_physical(mnp_barrier *barrier, const mnp_prior *prior,
                       const mnp_incremental_qr *problem, double *x) {
    if (isfinite(barrier_value(prior, x)))
        return false;
    start_inside(prior, x);
    double weight = fmax(find_residual(barrier, problem, x) / prior->count, 1), shrink = 1;
    for (int step = 0; step < MAX_STEPS; step++) {
        /* Right after a reduction the old curvature predicts the new minimum; the new overshoots.
         */
        find_step(barrier, prior, problem, x, weight, shrink);
        weight *= shrink;
        double gain = take_step(barrier, prior, problem, weight, x);
        double cost = find_residual(barrier, problem, x);
        bool last = weight <= fmax(final_weight, 1e-12 * cost);
        bool centered = shrink == 1 && gain < (last ? 0.01 : 0.5);
        if (centered && last)
            break;
        shrink = centered ? reduction : 1;
    }
    return true;
}

/* The base parameters: the combinations that motion can identify (Gautier, 1991).
 *
 * With the regressor of many random states stacked, pivoted QR gives Y P = Q [R1 R2; 0 0], so that
 * Y p = Y1 (p1 + R1⁻¹ R2 p2). The rank depends on units, so all is measured in the robot's own: its
 * characteristic length, and the time in which gravity moves a thing that far. */
#include "base/ranges.h"
#include "identification/regressor.h"
#include "math/incremental_qr.h"
#include "math/lapack.h"

#include <manip/configuration.h>

#include <stdlib.h>

static const double typical_acceleration = 9.81, rounding = 1e-10;

typedef struct {
    manip_regressor *regressor;
    manip_state *state;
    double *q, *v, *a, *Y;
    double *steps;  /* nv: a typical change of each coordinate */
    double *scales; /* np: a typical size of each parameter for 1 kg, or 0 if it takes no part */
    int32_t *order, *leaders;
    mnp_incremental_qr stack;
    mnp_matrix R, pivoted;
    mnp_lapack lapack;
} search;

static void allocate(search *self, mnp_arena *arena) {
    int32_t nv = self->regressor->model->nv, np = self->regressor->count;
    self->q = mnp_arena_numbers(arena, nv + 1);
    self->v = mnp_arena_numbers(arena, nv);
    self->a = mnp_arena_numbers(arena, nv);
    self->Y = mnp_arena_numbers(arena, (ptrdiff_t)nv * np);
    self->steps = mnp_arena_numbers(arena, nv);
    self->scales = mnp_arena_numbers(arena, np);
    self->order = mnp_arena_alloc(arena, np, sizeof(int32_t));
    self->leaders = mnp_arena_alloc(arena, np, sizeof(int32_t));
    self->stack = mnp_incremental_qr_allocate(arena, np);
    self->R = mnp_arena_matrix(arena, np, np);
    self->pivoted = mnp_arena_matrix(arena, np, np);
    self->lapack = mnp_lapack_allocate(arena, np, np);
}

static double joint_step(const manip_model *model, int32_t joint) {
    return model->tree.joints[joint].prismatic ? model->reach : 1;
}

/* A coordinate's step moves no joint with a link by more than that joint's own. */
static void choose_steps(search *self) {
    const manip_regressor *regressor = self->regressor;
    const manip_model *model = regressor->model;
    for (int32_t n = 0; n < regressor->body_count; n++) {
        int32_t joint = model->frames[regressor->links[n]].body;
        if (joint < 0)
            continue;
        for (int32_t e = model->map.starts[joint]; e < model->map.starts[joint + 1]; e++) {
            const mnp_map_entry *entry = &model->map.entries[e];
            double *step = &self->steps[entry->coordinate];
            double own = joint_step(model, joint) / fmax(fabs(entry->ratio), 1e-6);
            *step = *step > 0 ? fmin(*step, own) : own;
        }
    }
    for (int32_t i = 0; i < model->nv; i++)
        if (self->steps[i] == 0)
            self->steps[i] = mnp_coordinate_length(model, i);
}

/* Masses act through long levers on every joint below, so they are scaled down. */
static void choose_scales(search *self, uint32_t kinds, double rate) {
    const manip_regressor *regressor = self->regressor;
    double length_scale = regressor->model->reach, work = typical_acceleration * length_scale;
    for (int32_t i = 0; i < mnp_joint_parameters(regressor, 0); i++) {
        int32_t place = i % MNP_BODY_PARAMETERS;
        self->scales[i] = place == 0  ? 0.1
                          : place < 4 ? 0.3 * length_scale
                                      : length_scale * length_scale;
    }
    for (int32_t n = 0; n < regressor->joint_count; n++) {
        double step = joint_step(regressor->model, regressor->joints[n]), force = work / step;
        double *scales = self->scales + mnp_joint_parameters(regressor, n);
        scales[MNP_ARMATURE] = 0.3 * force / (step * rate * rate);
        scales[MNP_VISCOUS] = 3 * force / (step * rate);
        scales[MNP_COULOMB] = scales[MNP_OFFSET] = 3 * force;
    }
    for (int32_t i = 0; i < regressor->count; i++)
        if (!(mnp_parameter_kind(regressor, i) & kinds))
            self->scales[i] = 0;
}

/* Uniform in ±1, from Knuth's 64-bit congruential generator. */
static double next_random(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(*seed >> 11) * 0x1p-52 - 1;
}

static manip_status stack_random_states(search *self, double rate) {
    const manip_model *model = self->regressor->model;
    int32_t nv = model->nv, np = self->regressor->count, samples = 30 + 2 * np / nv;
    double weight = 1 / (typical_acceleration * model->reach * sqrt(samples));
    uint64_t seed = 1;
    for (int32_t sample = 0; sample < samples; sample++) {
        for (int32_t i = 0; i < nv; i++) {
            self->v[i] = next_random(&seed) * self->steps[i] * rate;
            self->a[i] = next_random(&seed) * self->steps[i] * rate * rate;
        }
        manip_configuration_random(model, seed, self->q);
        manip_status status = manip_state_set(self->state, self->q, self->v);
        if (status < 0)
            return status;
        mnp_regressor_evaluate(self->regressor, self->state, self->a, 0, self->Y);
        for (int32_t i = 0; i < nv; i++) {
            double *row = self->Y + (ptrdiff_t)i * np;
            for (int32_t j = 0; j < np; j++)
                row[j] *= self->scales[j];
            mnp_incremental_qr_add(&self->stack, weight * self->steps[i], row);
        }
    }
    mnp_incremental_qr_flush(&self->stack);
    return MANIP_OK;
}

static manip_status factor(search *self, uint32_t kinds) {
    double rate = sqrt(typical_acceleration / self->regressor->model->reach);
    choose_steps(self);
    choose_scales(self, kinds, rate);
    manip_status status = stack_random_states(self, rate);
    if (status < 0)
        return status;
    for (int32_t row = 0; row < self->R.rows; row++)
        for (int32_t column = row; column < self->R.columns; column++)
            mnp_row(&self->R, row)[column] = *mnp_incremental_qr_at(&self->stack, row, column);
    return mnp_lapack_pivoted_qr(&self->lapack, &self->R, self->order, &self->pivoted, NULL);
}

/* Makes the entry 1, and the rest of its column 0. */
static void pivot_on(mnp_matrix *K, int32_t row, int32_t column) {
    double *own = mnp_row(K, row), pivot = own[column];
    for (int32_t j = 0; j < K->columns; j++)
        own[j] /= pivot;
    for (int32_t other = 0; other < K->rows; other++)
        if (other != row && mnp_row(K, other)[column] != 0)
            mnp_add_scaled(-mnp_row(K, other)[column], own, K->columns, mnp_row(K, other));
}

/* self->R becomes K = [1 R1⁻¹ R2] Pᵀ, with no row's leader chosen yet. */
static void find_combinations(search *self, double tolerance) {
    mnp_matrix *K = &self->R, *pivoted = &self->pivoted;
    int32_t np = self->regressor->count, rank = 0;
    while (rank < np && fabs(mnp_row(pivoted, rank)[rank]) > fmax(tolerance, rounding))
        rank++;
    mnp_matrix_fill(K, rank, np, 0);
    for (int32_t row = 0; row < rank; row++)
        for (int32_t j = row; j < np; j++)
            mnp_row(K, row)[self->order[j]] = mnp_row(pivoted, row)[j];
    for (int32_t row = rank - 1; row >= 0; row--) {
        pivot_on(K, row, self->order[row]);
        self->leaders[row] = -1;
    }
}

/* Lets a parameter lead the combination without a leader in which it weighs most, if it weighs
 * enough. A row's own pivot always does. */
static void try_as_leader(search *self, int32_t index) {
    int32_t best = -1;
    double largest = 0.05;
    for (int32_t row = 0; row < self->R.rows; row++) {
        double weight = fabs(mnp_row(&self->R, row)[index]);
        if (self->leaders[row] < 0 && weight > largest) {
            largest = weight;
            best = row;
        }
    }
    if (best >= 0) {
        pivot_on(&self->R, best, index);
        self->leaders[best] = index;
    }
}

/* Pivoting favours the outer links, and so gives combinations that are hard to read. By custom the
 * outer ones are gathered into the inner ones, and masses into inertias. */
static void choose_leaders(search *self) {
    const manip_regressor *regressor = self->regressor;
    for (int32_t body = MNP_ROOT; body < regressor->model->tree.count; body++)
        for (int32_t i = mnp_joint_parameters(regressor, 0) - 1; i >= 0; i--)
            if (regressor->model->frames[regressor->links[i / MNP_BODY_PARAMETERS]].body == body)
                try_as_leader(self, i);
    for (int32_t i = mnp_joint_parameters(regressor, 0); i < regressor->count; i++)
        try_as_leader(self, i);
}

static void write_weights(const search *self, int32_t row, double *weights) {
    const double *own = mnp_row(&self->R, row), *scales = self->scales;
    for (int32_t j = 0; j < self->regressor->count; j++)
        weights[j] =
            fabs(own[j]) > 0.01 * rounding ? own[j] * scales[self->leaders[row]] / scales[j] : 0;
}

/* The combinations come out in the order of their leaders. */
static int32_t write_combinations(const search *self, int32_t *leaders, double *weights) {
    int32_t np = self->regressor->count, written = 0;
    for (int32_t leader = 0; leader < np; leader++)
        for (int32_t row = 0; row < self->R.rows; row++) {
            if (self->leaders[row] != leader)
                continue;
            if (weights)
                write_weights(self, row, weights + (ptrdiff_t)written * np);
            leaders[written++] = leader;
        }
    return written;
}

manip_status manip_regressor_combinations(manip_regressor *regressor, uint32_t kinds,
                                          double tolerance, int32_t *rank, int32_t *leaders,
                                          double *weights, manip_error *error) {
    if (!regressor || !rank || !leaders)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the regressor, rank or leaders is NULL");
    manip_status status = mnp_check_range("tolerance", tolerance, 0, 1, error);
    if (status < 0 || (status = mnp_check_kinds(regressor, kinds, error)) < 0)
        return status;
    if (regressor->count == 0) {
        *rank = 0;
        return MANIP_OK;
    }
    search self = {.regressor = regressor};
    mnp_arena arena = {0};
    allocate(&self, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for the combinations");
    allocate(&self, &arena);
    status = manip_state_create(regressor->model, NULL, &self.state, error);
    if (status >= 0 && (status = factor(&self, kinds)) < 0)
        mnp_describe(error, "the model's sizes overflow its regressor");
    if (status >= 0) {
        find_combinations(&self, tolerance);
        choose_leaders(&self);
        *rank = write_combinations(&self, leaders, weights);
    }
    manip_state_free(self.state);
    free(arena.base);
    return status;
}

/* Weighted least squares, in turns with the noise that gives its weights. */
#include "base/status.h"
#include "identification/fit.h"

#include <stdlib.h>

enum { MAX_FREE_ROUNDS = 12, MAX_PHYSICAL_ROUNDS = 4 };

/* Leaves out what only a rounded right angle in the file makes identifiable. */
static const double rank_tolerance = 0.003;

/* Of the largest torque. It keeps the weights of a perfect log within double precision. */
static const double least_noise_share = 1e-8;

/* With fewer spare equations than this, small residuals are no evidence of small noise. */
static const double least_spare = 5;

/* If the physical bounds raise a joint's residuals by this factor, the log contradicts them. */
static const double contradiction = 2;

static void allocate(mnp_fitting *self, mnp_arena *arena) {
    const manip_regressor *regressor = self->identifier->regressor;
    int32_t np = regressor->count, nv = regressor->model->nv;
    self->prior = mnp_prior_allocate(arena, regressor);
    self->noise = mnp_arena_numbers(arena, nv);
    self->misfit = mnp_arena_numbers(arena, nv);
    self->free_noise = mnp_arena_numbers(arena, nv);
    self->least_noise = mnp_arena_numbers(arena, nv);
    self->problem = mnp_triangle_allocate(arena, np + 1);
    self->inverse = mnp_triangle_allocate(arena, np + 1);
    self->barrier = mnp_barrier_allocate(arena, np);
    self->x = mnp_arena_numbers(arena, np);
    self->row = mnp_arena_numbers(arena, np + 1);
    self->spreads = mnp_arena_numbers(arena, np);
    self->lapack = mnp_lapack_allocate(arena, np, np);
}

static int32_t row_count(const mnp_equations *equations) {
    return equations->rows > 0 ? equations->count + 1 : 0;
}

/* Y p = tau becomes Y S x = tau − Y p0, in self->row. */
static void whitened_row(mnp_fitting *self, const mnp_equations *equations, int32_t index) {
    int32_t np = self->prior.count;
    mnp_equations_row(equations, index, np, self->row);
    self->row[np] -= mnp_dot(self->row, self->prior.values, np);
    mnp_prior_whiten(&self->prior, self->row);
}

/* At a steady speed the noise of the filtered speed would pass for excitation, and show that there
 * is no viscous friction. At this weight it tells a tenth of what the model does, at most. */
static double noise_from_speed(mnp_fitting *self, const mnp_equations *equations) {
    int32_t np = self->prior.count;
    mnp_zero(self->row, np);
    for (int32_t j = 0; j < equations->count; j++)
        self->row[equations->columns[j]] =
            mnp_parameter_kind(self->fit->regressor, equations->columns[j]) ==
            MANIP_PARAMETERS_VISCOUS;
    mnp_prior_whiten(&self->prior, self->row);
    return sqrt(10 * equations->speed_noise * mnp_dot(self->row, self->row, np));
}

/* The first guess of the noise is all that the model's own values leave unexplained. */
static void guess_noise(mnp_fitting *self) {
    int32_t np = self->prior.count, nv = self->identifier->regressor->model->nv;
    double largest = 1e-6;
    for (int32_t i = 0; i < nv; i++) {
        const mnp_equations *equations = &self->identifier->equations[i];
        double unexplained = 0, torques = 0;
        for (int32_t k = 0; k < row_count(equations); k++) {
            mnp_equations_row(equations, k, np, self->row);
            double rest = self->row[np] - mnp_dot(self->row, self->prior.values, np);
            unexplained += rest * rest / (double)equations->rows;
            torques += self->row[np] * self->row[np] / (double)equations->rows;
        }
        self->misfit[i] = sqrt(unexplained);
        largest = fmax(largest, sqrt(fmax(unexplained, torques)));
    }
    self->largest_torque = largest;
    for (int32_t i = 0; i < nv; i++) {
        const mnp_equations *equations = &self->identifier->equations[i];
        self->least_noise[i] = fmax(least_noise_share * largest, noise_from_speed(self, equations));
        self->noise[i] =
            fmax(equations->noise > 0 ? equations->noise : self->misfit[i], self->least_noise[i]);
    }
}

static void solve_freely(mnp_fitting *self) {
    int32_t np = self->prior.count;
    mnp_triangle_clear(&self->problem, np + 1);
    for (int32_t i = 0; i < np; i++)
        *mnp_triangle_at(&self->problem, i, i) = 1;
    for (int32_t i = 0; i < self->identifier->regressor->model->nv; i++)
        for (int32_t k = 0; k < row_count(&self->identifier->equations[i]); k++) {
            whitened_row(self, &self->identifier->equations[i], k);
            mnp_triangle_add(&self->problem, 1 / self->noise[i], self->row);
        }
    mnp_triangle_flush(&self->problem);
    mnp_triangle_solve(&self->problem, self->x);
    mnp_copy(self->problem.R, (ptrdiff_t)np * (np + 1), self->inverse.R);
    mnp_triangle_invert(&self->inverse, np);
}

/* The residuals' sum of squares, over the equations that the fit has not used up. */
static double residual_noise(mnp_fitting *self, int32_t coordinate) {
    const mnp_equations *equations = &self->identifier->equations[coordinate];
    int32_t np = self->prior.count;
    double squares = 0, explained = 0, noise = self->noise[coordinate];
    for (int32_t k = 0; k < row_count(equations); k++) {
        whitened_row(self, equations, k);
        double residual = self->row[np] - mnp_dot(self->row, self->x, np);
        squares += residual * residual;
        explained += mnp_triangle_variance(&self->inverse, self->row, np);
    }
    double spare = fmax((double)equations->rows - explained / (noise * noise), 0);
    double lacking = fmax(least_spare - spare, 0), misfit = self->misfit[coordinate];
    return sqrt((squares + lacking * misfit * misfit) / (spare + lacking));
}

/* Takes the residuals' noise for the next round's, unless none differs by more than `factor`. */
static bool reweigh(mnp_fitting *self, double factor) {
    const manip_identifier *identifier = self->identifier;
    int32_t nv = identifier->regressor->model->nv;
    bool changed = false;
    for (int32_t i = 0; i < nv; i++) {
        self->fit->noise[i] = residual_noise(self, i);
        double ratio = fmax(self->fit->noise[i], self->least_noise[i]) / self->noise[i];
        changed |= identifier->equations[i].noise == 0 && (ratio > factor || ratio * factor < 1);
    }
    for (int32_t i = 0; i < nv && changed; i++)
        if (identifier->equations[i].noise == 0)
            self->noise[i] = fmax(self->fit->noise[i], self->least_noise[i]);
    return changed;
}

static void find_parameters(mnp_fitting *self) {
    int round = 0;
    do
        solve_freely(self);
    while (++round < MAX_FREE_ROUNDS && reweigh(self, 1.05));
    mnp_copy(self->fit->noise, self->identifier->regressor->model->nv, self->free_noise);
    round = 0;
    while (mnp_make_physical(&self->barrier, &self->prior, &self->problem, self->x) &&
           ++round < MAX_PHYSICAL_ROUNDS && reweigh(self, 1.25))
        solve_freely(self);
    mnp_prior_parameters(&self->prior, self->x, self->fit->values);
}

/* Names the coordinate whose residuals the physical bounds raise most, if that is by much. */
static manip_status check_contradiction(const mnp_fitting *self, manip_error *error) {
    const manip_model *model = self->identifier->regressor->model;
    manip_status status = MANIP_OK;
    double worst = contradiction;
    for (int32_t i = 0; i < model->nv; i++) {
        double negligible = fmax(fmax(1e-4 * self->largest_torque, self->least_noise[i]),
                                 self->identifier->equations[i].noise);
        double ratio = self->fit->noise[i] / fmax(self->free_noise[i], negligible);
        if (ratio <= worst)
            continue;
        worst = ratio;
        status = MNP_FAIL(error, MANIP_LIMITED,
                          "possible parameters leave %.3g of the torque of '%s' unexplained, and "
                          "impossible ones %.3g: check the log's signs, order and timing",
                          self->fit->noise[i], model->coordinates[i].name, self->free_noise[i]);
    }
    return status;
}

static manip_status fill_fit(const manip_identifier *identifier, manip_fit *fit,
                             manip_error *error) {
    mnp_fitting self = {.identifier = identifier, .fit = fit};
    mnp_arena arena = {0};
    allocate(&self, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for solving the fit");
    allocate(&self, &arena);
    mnp_prior_choose(&self.prior, identifier);
    guess_noise(&self);
    find_parameters(&self);
    mnp_judge_fit(&self);
    fit->report.samples = identifier->used;
    manip_status status = MANIP_OK;
    if (fit->report.unseen > 0) {
        mnp_describe_unseen(fit, error);
        status = MANIP_UNDETERMINED;
    }
    status |= check_contradiction(&self, error);
    free(arena.base);
    int32_t np = fit->report.parameters;
    if (mnp_check_array(fit->values, np) < 0 || mnp_check_array(fit->errors, np) < 0)
        return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE, "the log leads to parameters above 1e15");
    return status;
}

manip_status manip_identifier_solve(manip_identifier *identifier, manip_fit **fit,
                                    manip_error *error) {
    if (!identifier || !fit)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the identifier or the fit's place is NULL");
    for (int32_t i = 0; i < identifier->regressor->model->nv; i++)
        mnp_triangle_flush(&identifier->equations[i].factor);
    manip_fit *self = NULL;
    manip_status status = mnp_fit_create(identifier->regressor, &self, error);
    if (status >= 0)
        status = manip_regressor_combinations(self->regressor, identifier->options.kinds,
                                              rank_tolerance, &self->report.combinations,
                                              self->leaders, self->weights, error);
    if (status >= 0)
        status = fill_fit(identifier, self, error);
    if (status < 0)
        manip_fit_free(self);
    else
        *fit = self;
    return status;
}

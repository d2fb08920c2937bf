/* Iteratively reweighted least squares. It alternates between the noise σ of each coordinate and
 *
 *     minimise Σ ‖Yᵢ p − tauᵢ‖² / σᵢ² + ‖x‖²    over    p = p0 + S x */
#include "base/status.h"
#include "identification/fit.h"

#include <stdlib.h>

enum { MAX_UNCONSTRAINED_ROUNDS = 12, MAX_PHYSICAL_ROUNDS = 4 };

/* Leaves out what only a rounded right angle in the file makes identifiable. */
static const double rank_tolerance = 0.003;

/* Of the largest torque. It keeps the weights of a perfect log within double precision. */
static const double min_relative_noise = 1e-8;

/* With fewer residual degrees of freedom, small residuals are no evidence of small noise. */
static const double min_residual_dof = 5;

/* If physical consistency raises a joint's residuals by this factor, the log contradicts it. */
static const double contradiction = 2;

static void allocate(mnp_fitting *self, mnp_arena *arena) {
    const manip_regressor *regressor = self->identifier->regressor;
    int32_t np = regressor->count, nv = regressor->model->nv;
    self->prior = mnp_prior_allocate(arena, regressor);
    self->noise = mnp_arena_numbers(arena, nv);
    self->prior_residual = mnp_arena_numbers(arena, nv);
    self->unconstrained_noise = mnp_arena_numbers(arena, nv);
    self->min_noise = mnp_arena_numbers(arena, nv);
    self->problem = mnp_incremental_qr_allocate(arena, np + 1);
    self->inverse = mnp_incremental_qr_allocate(arena, np + 1);
    self->barrier = mnp_barrier_allocate(arena, np);
    self->x = mnp_arena_numbers(arena, np);
    self->row = mnp_arena_numbers(arena, np + 1);
    self->deviations = mnp_arena_numbers(arena, np);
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
            double residual_torque = self->row[np] - mnp_dot(self->row, self->prior.values, np);
            unexplained += residual_torque * residual_torque / (double)equations->rows;
            torques += self->row[np] * self->row[np] / (double)equations->rows;
        }
        self->prior_residual[i] = sqrt(unexplained);
        largest = fmax(largest, sqrt(fmax(unexplained, torques)));
    }
    self->max_torque = largest;
    for (int32_t i = 0; i < nv; i++) {
        const mnp_equations *equations = &self->identifier->equations[i];
        self->min_noise[i] = fmax(min_relative_noise * largest, noise_from_speed(self, equations));
        self->noise[i] = fmax(equations->noise > 0 ? equations->noise : self->prior_residual[i],
                              self->min_noise[i]);
    }
}

static void solve_unconstrained(mnp_fitting *self) {
    int32_t np = self->prior.count;
    mnp_incremental_qr_clear(&self->problem, np + 1);
    for (int32_t i = 0; i < np; i++)
        *mnp_incremental_qr_at(&self->problem, i, i) = 1;
    for (int32_t i = 0; i < self->identifier->regressor->model->nv; i++)
        for (int32_t k = 0; k < row_count(&self->identifier->equations[i]); k++) {
            whitened_row(self, &self->identifier->equations[i], k);
            mnp_incremental_qr_add(&self->problem, 1 / self->noise[i], self->row);
        }
    mnp_incremental_qr_flush(&self->problem);
    mnp_incremental_qr_solve(&self->problem, self->x);
    mnp_copy(self->problem.R, (ptrdiff_t)np * (np + 1), self->inverse.R);
    mnp_incremental_qr_invert(&self->inverse, np);
}

/* σ² = the residuals' sum of squares / (equations − their leverage). */
static double residual_noise(mnp_fitting *self, int32_t coordinate) {
    const mnp_equations *equations = &self->identifier->equations[coordinate];
    int32_t np = self->prior.count;
    double squares = 0, explained = 0, noise = self->noise[coordinate];
    for (int32_t k = 0; k < row_count(equations); k++) {
        whitened_row(self, equations, k);
        double residual = self->row[np] - mnp_dot(self->row, self->x, np);
        squares += residual * residual;
        explained += mnp_incremental_qr_variance(&self->inverse, self->row, np);
    }
    double residual_dof = fmax((double)equations->rows - explained / (noise * noise), 0);
    double missing_dof = fmax(min_residual_dof - residual_dof, 0),
           prior_residual = self->prior_residual[coordinate];
    return sqrt((squares + missing_dof * prior_residual * prior_residual) /
                (residual_dof + missing_dof));
}

/* Takes the residuals' noise for the next round's, unless none differs by more than `factor`. */
static bool reweight(mnp_fitting *self, double factor) {
    const manip_identifier *identifier = self->identifier;
    int32_t nv = identifier->regressor->model->nv;
    bool changed = false;
    for (int32_t i = 0; i < nv; i++) {
        self->fit->noise[i] = residual_noise(self, i);
        double ratio = fmax(self->fit->noise[i], self->min_noise[i]) / self->noise[i];
        changed |= identifier->equations[i].noise == 0 && (ratio > factor || ratio * factor < 1);
    }
    for (int32_t i = 0; i < nv && changed; i++)
        if (identifier->equations[i].noise == 0)
            self->noise[i] = fmax(self->fit->noise[i], self->min_noise[i]);
    return changed;
}

static void find_parameters(mnp_fitting *self) {
    int round = 0;
    do
        solve_unconstrained(self);
    while (++round < MAX_UNCONSTRAINED_ROUNDS && reweight(self, 1.05));
    mnp_copy(self->fit->noise, self->identifier->regressor->model->nv, self->unconstrained_noise);
    round = 0;
    while (mnp_make_physical(&self->barrier, &self->prior, &self->problem, self->x) &&
           ++round < MAX_PHYSICAL_ROUNDS && reweight(self, 1.25))
        solve_unconstrained(self);
    mnp_prior_parameters(&self->prior, self->x, self->fit->values);
}

/* Names the coordinate whose residuals physical consistency raises most, if that is by much. */
static manip_status check_contradiction(const mnp_fitting *self, manip_error *error) {
    const manip_model *model = self->identifier->regressor->model;
    manip_status status = MANIP_OK;
    double worst = contradiction;
    for (int32_t i = 0; i < model->nv; i++) {
        double negligible = fmax(fmax(1e-4 * self->max_torque, self->min_noise[i]),
                                 self->identifier->equations[i].noise);
        double ratio = self->fit->noise[i] / fmax(self->unconstrained_noise[i], negligible);
        if (ratio <= worst)
            continue;
        worst = ratio;
        status =
            MNP_FAIL(error, MANIP_LIMITED,
                     "possible parameters leave %.3g of the torque of '%s' unexplained, and "
                     "impossible ones %.3g: check the log's signs, order and timing",
                     self->fit->noise[i], model->coordinates[i].name, self->unconstrained_noise[i]);
    }
    return status;
}

/* Names a coordinate that contradicts the others: parameters fitted to it alone explain its torque,
 * and those fitted to all leave most of it. Reweighting takes such a torque for noise, so the fit
 * need not become inconsistent. With kinds held, it may just as well be they that are wrong. */
static manip_status check_disagreement(const mnp_fitting *self, manip_error *error) {
    const manip_model *model = self->identifier->regressor->model;
    const int32_t np = self->prior.count;
    for (int32_t i = 0; i < model->nv; i++) {
        const mnp_equations *equations = &self->identifier->equations[i];
        const double rows = (double)equations->rows, dof = rows - equations->count;
        if (self->identifier->options.kinds != MANIP_PARAMETERS_ALL || dof < min_residual_dof)
            continue;
        double squares = 0;
        for (int32_t k = 0; k < row_count(equations); k++) {
            mnp_equations_row(equations, k, np, self->row);
            squares += self->row[np] * self->row[np];
        }
        /* The last row of R is the residual of that coordinate's own least squares. */
        const double torque = sqrt(squares / rows), alone = fabs(self->row[np]) / sqrt(dof);
        const double left = self->fit->noise[i];
        if (torque > 1e-4 * self->max_torque && contradiction * left > torque &&
            contradiction * contradiction * alone < torque)
            return MNP_FAIL(
                error, MANIP_LIMITED,
                "the fit leaves %.3g of the torque of '%s' unexplained, and one to that "
                "joint alone %.3g: check the log's signs, order and timing",
                left, model->coordinates[i].name, alone);
    }
    return MANIP_OK;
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
    mnp_fit_uncertainty(&self);
    fit->report.samples = identifier->used;
    manip_status status = MANIP_OK;
    if (fit->report.unseen > 0) {
        mnp_describe_unexcited(fit, error);
        status = MANIP_UNDETERMINED;
    }
    status |= check_disagreement(&self, error);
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
        mnp_incremental_qr_flush(&identifier->equations[i].factor);
    manip_fit *self = NULL;
    manip_status status = mnp_fit_create(identifier->regressor, &self, error);
    if (status >= 0)
        status = manip_regressor_combinations(self->regressor, identifier->options.kinds,
                                              rank_tolerance, &self->report.combinations,
                                              self->leaders, self->weights, error);
    if (status >= 0)
        status = fill_fit(identifier, self, error);
    /* Last, as wrong units are the cause of whatever else the message would say. */
    if (status >= 0 && mnp_shows_degrees(identifier->regressor->model, identifier->angles, error))
        status |= MANIP_OUTSIDE_LIMIT;
    if (status < 0)
        manip_fit_free(self);
    else
        *fit = self;
    return status;
}

/* The most probable geometry, by Gauss-Newton steps on
 *
 *     Σ ‖error_k / noise‖² + Σ (x_i / deviation_i)²
 *
 * The unknowns of a step are in deviations, so the prior keeps every pivot at 1 or more. */
#include "identification/calibration.h"
#include "math/dense.h"
#include "math/pose.h"

enum { MAX_STEPS = 60, MAX_NOISE_ROUNDS = 40 };

/* In lengths. So wide that they only settle what no measurement can. */
static const double base_deviation = 100, tool_deviation = 3;

/* In lengths or rad: the first guess of the noise, and the least that is estimated. */
static const double first_noise = 1e-3, min_noise = 1e-6;

/* In rad. A step is cut to the first. Below the second it is taken even if the cost rises: with
 * little noise the cost is a narrow curved valley, along which a descent would crawl. */
static const double max_turn = 0.5, linear_turn = 0.01;

static bool is_used(const mnp_calibrating *self, int32_t posture) {
    return posture % self->options.folds != self->left_out;
}

static double deviation(const mnp_calibrating *self, const mnp_chain_step *step) {
    if (step->kind == MANIP_CALIBRATE_OFFSETS)
        return self->options.offset_uncertainty;
    if (step->kind == MANIP_CALIBRATE_PLACEMENTS)
        return step->turns ? self->options.rotation_uncertainty
                           : self->options.position_uncertainty;
    if (step->turns)
        return MNP_PI;
    return self->length * (step->kind == MANIP_CALIBRATE_BASE ? base_deviation : tool_deviation);
}

static void choose_kinds(const mnp_calibrating *self, uint32_t kinds) {
    for (int32_t i = 0; i < self->chain->size; i++) {
        const mnp_chain_step *step = &self->chain->steps[i];
        self->deviations[i] = step->kind & kinds ? deviation(self, step) : 0;
    }
}

/* The instrument may stand anywhere, so the base's prior is centred where the base is. */
static double prior_residual(const mnp_calibrating *self, const double *x, int32_t index) {
    return index < 6 || self->deviations[index] == 0 ? 0 : -x[index] / self->deviations[index];
}

static void find_error(const mnp_calibrating *self, const mnp_chain_values *values, int32_t posture,
                       double *twists, double *error) {
    const double *q = self->q + (ptrdiff_t)posture * self->chain->model->nq;
    const mnp_pose marker = mnp_chain_marker(self->chain, values, q, twists);
    mnp_pose_error(&marker, &self->measured[posture], error);
    mnp_zero(error + self->rows, 6 - self->rows);
}

void mnp_calibration_error(const mnp_calibrating *self, int32_t posture, double *error) {
    find_error(self, &self->values, posture, NULL, error);
}

void mnp_calibration_row(const mnp_calibrating *self, int32_t index) {
    for (ptrdiff_t i = 0; i < self->chain->size; i++)
        self->row[i] = self->twists[6 * i + index] * self->deviations[i];
}

static double cost(const mnp_calibrating *self, const mnp_chain_values *values) {
    double sum = 0, error[6];
    for (int32_t k = 0; k < self->count; k++) {
        if (!is_used(self, k))
            continue;
        find_error(self, values, k, NULL, error);
        sum += mnp_dot3(error, error) / (self->noise[0] * self->noise[0]) +
               mnp_dot3(error + 3, error + 3) / (self->noise[1] * self->noise[1]);
    }
    for (int32_t i = 0; i < self->chain->size; i++)
        sum += pow(prior_residual(self, values->x, i), 2);
    return sum;
}

static void linearize(mnp_calibrating *self) {
    int32_t size = self->chain->size;
    mnp_incremental_qr_clear(&self->problem, size + 1);
    for (int32_t i = 0; i < size; i++) {
        *mnp_incremental_qr_at(&self->problem, i, i) = 1;
        *mnp_incremental_qr_at(&self->problem, i, size) = prior_residual(self, self->values.x, i);
    }
    for (int32_t k = 0; k < self->count; k++) {
        if (!is_used(self, k))
            continue;
        double error[6];
        find_error(self, &self->values, k, self->twists, error);
        for (int32_t r = 0; r < self->rows; r++) {
            mnp_calibration_row(self, r);
            self->row[size] = error[r];
            mnp_incremental_qr_add(&self->problem, 1 / self->noise[r / 3], self->row);
        }
    }
    mnp_incremental_qr_flush(&self->problem);
}

static void take_step(mnp_calibrating *self, double present_cost) {
    const mnp_chain *chain = self->chain;
    double turn = 0;
    mnp_incremental_qr_solve(&self->problem, self->change);
    for (int32_t i = 0; i < chain->size; i++) {
        self->change[i] *= self->deviations[i];
        if (chain->steps[i].turns)
            turn = fmax(turn, fabs(self->change[i]));
    }
    double scale = turn > max_turn ? max_turn / turn : 1;
    for (;;) {
        mnp_chain_copy(chain, &self->values, &self->trial);
        mnp_chain_move(chain, scale, self->change, &self->trial);
        if (!(scale * turn > linear_turn) || cost(self, &self->trial) < present_cost)
            break;
        scale /= 2;
    }
    mnp_chain_copy(chain, &self->trial, &self->values);
}

/* The factor's last column holds what a step would take off the cost, and last what would stay. */
static bool minimize(mnp_calibrating *self) {
    int32_t size = self->chain->size;
    for (int step = 0; step < MAX_STEPS; step++) {
        linearize(self);
        const double *column = mnp_incremental_qr_at(&self->problem, 0, size);
        double gain = mnp_dot(column, column, size), rest = column[size] * column[size];
        take_step(self, gain + rest);
        if (gain <= 1e-7 * (1 + rest))
            return true;
    }
    return false;
}

static int32_t first_used(const mnp_calibrating *self) {
    return is_used(self, 0) ? 0 : 1;
}

/* Moves the base so that one measured position is met. */
static void center_base(mnp_calibrating *self) {
    double error[6];
    mnp_calibration_error(self, first_used(self), error);
    if (self->options.kinds & MANIP_CALIBRATE_BASE)
        mnp_copy(error, 3, self->values.x);
}

/* Turns the tool, from the identity, so that one measured rotation is met. */
static void align_tool(mnp_calibrating *self) {
    ptrdiff_t first = first_used(self);
    const double *q = self->q + first * self->chain->model->nq;
    const mnp_pose marker = mnp_chain_marker(self->chain, &self->values, q, NULL);
    const mnp_pose back = mnp_pose_inverse(&marker);
    const mnp_pose tool = mnp_compose(&back, &self->measured[first]);
    mnp_copy(tool.rotation, 9, self->values.tool_rotation);
}

static double given_noise(const mnp_calibrating *self, int part) {
    return part == 0 ? self->options.position_noise : self->options.rotation_noise;
}

static double unit(const mnp_calibrating *self, int part) {
    return part == 0 ? self->length : 1;
}

/* Every rotation is within 120° of one of the four `turn`s of the base: none, or a half turn about
 * x, y or z. */
static void descend_from(mnp_calibrating *self, int turn, bool positions_first) {
    mnp_chain_reset(self->chain, &self->values);
    for (ptrdiff_t i = 0; turn > 0 && i < 3; i++)
        self->values.base_rotation[4 * i] = i == turn - 1 ? 1 : -1;
    center_base(self);
    if (positions_first) {
        self->rows = 3;
        minimize(self);
        self->rows = 6;
    }
    if (self->options.kinds & MANIP_CALIBRATE_TOOL && self->rows == 6)
        align_tool(self);
    minimize(self);
}

/* Rotations add local minima, while positions alone may leave the base open, so poses are tried
 * both ways. A later start must be clearly better, so that an open base stays upright. */
void mnp_calibration_register(mnp_calibrating *self) {
    choose_kinds(self, self->options.kinds & (MANIP_CALIBRATE_BASE | MANIP_CALIBRATE_TOOL));
    for (int part = 0; part < 2; part++)
        self->noise[part] =
            given_noise(self, part) > 0 ? given_noise(self, part) : first_noise * unit(self, part);
    int turns = self->options.kinds & MANIP_CALIBRATE_BASE ? 4 : 1;
    int starts = self->rows == 6 ? 2 * turns : turns;
    double least = 0;
    for (int start = 0; start < starts; start++) {
        descend_from(self, start % turns, start >= turns);
        double reached = cost(self, &self->values);
        if (start == 0 || reached < 0.99 * least - 1) {
            least = reached;
            mnp_chain_copy(self->chain, &self->values, &self->best);
        }
    }
    mnp_chain_copy(self->chain, &self->best, &self->values);
}

/* noise² = Σ error² / Σ (1 − leverage), as in MacKay's Bayesian interpolation (1992): the fit has
 * absorbed the leverage of each equation. Returns whether the noise has settled. */
static bool estimate_noise(mnp_calibrating *self) {
    double squares[2] = {0}, redundancy[2] = {0}, error[6];
    for (int32_t k = 0; k < self->count; k++) {
        if (!is_used(self, k))
            continue;
        find_error(self, &self->values, k, self->twists, error);
        for (int32_t r = 0; r < self->rows; r++) {
            mnp_calibration_row(self, r);
            double variance =
                mnp_incremental_qr_variance(&self->problem, self->row, self->chain->size);
            squares[r / 3] += error[r] * error[r];
            redundancy[r / 3] += 1 - variance / pow(self->noise[r / 3], 2);
        }
    }
    bool settled = true;
    for (int part = 0; part < 2; part++) {
        /* Without an equation to spare the residuals vanish, and say nothing of the noise. */
        if (given_noise(self, part) > 0 || redundancy[part] < 1)
            continue;
        double noise = fmax(sqrt(squares[part] / redundancy[part]), min_noise * unit(self, part));
        settled &= fabs(noise / self->noise[part] - 1) < 0.01;
        self->noise[part] = noise;
    }
    return settled;
}

bool mnp_calibration_refine(mnp_calibrating *self) {
    choose_kinds(self, self->options.kinds);
    for (int round = 1;; round++) {
        bool converged = minimize(self);
        mnp_incremental_qr_invert(&self->problem, self->chain->size);
        if (round == MAX_NOISE_ROUNDS || estimate_noise(self))
            return converged;
    }
}

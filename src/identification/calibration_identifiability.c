/* What a calibration's postures show, against what any postures could.
 *
 * Both come from singular values of the Jacobian at the model's own joints. At the fitted ones,
 * axes that are nearly parallel or nearly meet would blur the rank. */
#include "identification/calibration.h"
#include "math/dense.h"

#include <manip/configuration.h>

/* Relative to the largest singular value, with each parameter in lengths or rad. */
static const double rank_tolerance = 1e-8;

/* A parameter is unseen if this much of its identifiable part is, and more than a trace of all. */
static const double unseen_fraction = 0.25, min_unseen_share = 0.01;

static void add_posture(mnp_calibrating *self, const double *q, const double *noise) {
    mnp_chain_marker(self->chain, &self->trial, q, self->twists);
    for (int32_t r = 0; r < self->rows; r++) {
        mnp_calibration_row(self, r);
        mnp_incremental_qr_add(&self->problem, 1 / noise[r / 3], self->row);
    }
}

/* The SVD of the problem's factor, whose columns are in deviations, or else in lengths and rad. */
static manip_status decompose(mnp_calibrating *self, bool in_deviations) {
    int32_t size = self->chain->size;
    mnp_matrix R = mnp_view(self->factor, size, size), Vt = mnp_view(self->directions, size, size);
    mnp_incremental_qr_flush(&self->problem);
    for (int32_t j = 0; j < size; j++) {
        double unit = self->chain->steps[j].turns ? 1 : self->length,
               deviation = self->deviations[j];
        double scale = in_deviations || deviation == 0 ? 1 : unit / deviation;
        for (int32_t i = 0; i < size; i++)
            mnp_row(&R, i)[j] = i <= j ? scale * *mnp_incremental_qr_at(&self->problem, i, j) : 0;
    }
    return mnp_lapack_svd(&self->lapack, &R, self->singular_values, NULL, &Vt);
}

static int32_t count_above(const mnp_calibrating *self, double threshold) {
    int32_t count = 0;
    while (count < self->chain->size && self->singular_values[count] > threshold)
        count++;
    return count;
}

/* The squared length of a column of a size x size matrix, from row `first` on. Of the singular
 * vectors, that is the share of a parameter which lies in the weaker directions. */
static double tail(const mnp_calibrating *self, const double *matrix, int32_t first,
                   int32_t column) {
    ptrdiff_t size = self->chain->size;
    double sum = 0;
    for (ptrdiff_t i = first; i < size; i++)
        sum += pow(matrix[i * size + column], 2);
    return sum;
}

static int32_t possible_sight(const mnp_calibrating *self, int32_t rank, int32_t index) {
    if (self->deviations[index] == 0)
        return MANIP_SIGHT_HELD;
    if (sqrt(tail(self, self->factor, 0, index)) <= rank_tolerance * self->singular_values[0])
        return MANIP_SIGHT_INERT;
    bool alone = tail(self, self->directions, rank, index) <= rank_tolerance;
    return alone ? MANIP_SIGHT_SEEN : MANIP_SIGHT_COMBINED;
}

/* Random postures stand for all; the measured ones join them in case they pass the limits. */
static manip_status study_any_postures(mnp_calibrating *self, manip_calibration *result) {
    const mnp_chain *chain = self->chain;
    const double units[2] = {self->length, 1};
    mnp_incremental_qr_clear(&self->problem, chain->size);
    for (int32_t k = 0; k < chain->size; k++) {
        MNP_TRY(manip_configuration_random(chain->model, (uint64_t)k, self->random_q));
        add_posture(self, self->random_q, units);
    }
    for (ptrdiff_t k = 0; k < self->count; k++)
        add_posture(self, self->q + k * chain->model->nq, units);
    MNP_TRY(decompose(self, false));
    int32_t rank = count_above(self, rank_tolerance * self->singular_values[0]);
    result->report.combinations = rank;
    for (int32_t i = 0; i < chain->size; i++)
        result->parameters[i].sight = possible_sight(self, rank, i);
    MNP_TRY(decompose(self, true));
    for (int32_t i = 0; i < chain->size; i++)
        self->null_shares[i] = tail(self, self->directions, rank, i);
    return MANIP_OK;
}

/* In deviations over noise, a singular value of 1 tells as much as the prior. */
static manip_status study_measured_postures(mnp_calibrating *self, manip_calibration *result) {
    const mnp_chain *chain = self->chain;
    mnp_incremental_qr_clear(&self->problem, chain->size);
    for (ptrdiff_t k = 0; k < self->count; k++)
        add_posture(self, self->q + k * chain->model->nq, self->noise);
    MNP_TRY(decompose(self, true));
    int32_t seen = count_above(self, 1);
    if (seen >= result->report.combinations)
        return MANIP_OK;
    result->report.unseen = result->report.combinations - seen;
    for (int32_t i = 0; i < chain->size; i++) {
        double share = tail(self, self->directions, seen, i) - self->null_shares[i];
        self->unseen_shares[i] = share;
        if (share > fmax(unseen_fraction * (1 - self->null_shares[i]), min_unseen_share))
            result->parameters[i].sight = MANIP_SIGHT_UNSEEN;
    }
    return MANIP_OK;
}

manip_status mnp_calibration_identifiability(mnp_calibrating *self, manip_calibration *result,
                                             manip_error *error) {
    const mnp_chain *chain = self->chain;
    mnp_chain_copy(chain, &self->values, &self->trial);
    mnp_zero(self->trial.x + 6, chain->size - 12);
    manip_status status = study_any_postures(self, result);
    if (status >= 0)
        status = study_measured_postures(self, result);
    if (status < 0)
        return MNP_FAIL(error, status, "the postures' Jacobian has no singular values: %s",
                        manip_status_string(status));
    if (result->report.unseen == 0)
        return MANIP_OK;
    int32_t worst = 0;
    for (int32_t i = 1; i < chain->size; i++)
        if (self->unseen_shares[i] > self->unseen_shares[worst])
            worst = i;
    return MNP_FAIL(error, MANIP_UNDETERMINED,
                    "the postures tell less than the model did of %d of %d combinations, most of "
                    "all of '%s': measure more postures, further apart",
                    result->report.unseen, result->report.combinations,
                    result->parameters[worst].name);
}

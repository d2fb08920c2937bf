/* A Savitzky-Golay differentiator (1964) with tapered weights. */
#include "identification/differentiator.h"

#include "math/dense.h"
#include "math/pose.h"

#include <manip/configuration.h>

#include <math.h>

enum { DEGREE = 7 };

/* Centres that lie closer than this tell nothing new, and would make the cost grow as the square of
 * the rate. The stride between them is odd, so that each is in the middle of its samples. */
enum { CENTERS_IN_HALF = 100 };

/* With this degree and the taper below, the second derivative is 3 dB down at the frequency of
 * which half the window holds this many cycles, and 0.1 % down at a third of it. */
static const double cycles_in_half = 1.29;

/* A derivative within this many standard deviations of its own noise is taken as zero. */
static const double noise_margin = 4;

static ptrdiff_t row_length(const manip_model *model) {
    return model->nq + 2 * model->nv;
}

mnp_differentiator mnp_differentiator_allocate(mnp_arena *arena, const manip_model *model,
                                               double cycle, bool held_torques) {
    mnp_differentiator self = {.model = model, .held_torques = held_torques};
    self.half = (int32_t)fmax(round(cycles_in_half * cycle) - 1, (DEGREE + 1) / 2.0);
    self.width = 2 * self.half + 1;
    self.stride = (self.half / CENTERS_IN_HALF - 1) / 2 * 2 + 1;
    self.first = mnp_arena_numbers(arena, self.width);
    self.second = mnp_arena_numbers(arena, self.width);
    self.ring = mnp_arena_numbers(arena, self.width * row_length(model));
    self.changes = mnp_arena_numbers(arena, (ptrdiff_t)self.width * model->nv);
    self.v = mnp_arena_numbers(arena, model->nv);
    self.a = mnp_arena_numbers(arena, model->nv);
    self.tau = mnp_arena_numbers(arena, model->nv);
    self.speed_variances = mnp_arena_numbers(arena, model->nv);
    self.polynomials = mnp_arena_numbers(arena, 2 * (ptrdiff_t)self.width);
    return self;
}

static double abscissa(const mnp_differentiator *self, int32_t k) {
    return (double)(k - self->half) / (self->half + 1);
}

static double taper(double x) {
    double base = 1 - x * x;
    return base * base * base;
}

/* The polynomials that are orthogonal under the taper obey p_next = x p − (‖p‖² / ‖p_last‖²)
 * p_last, and the fit is the sum of the projections on them. The same recurrence gives their values
 * and derivatives at x = 0. */
void mnp_differentiator_design(mnp_differentiator *self, double period) {
    double *p = self->polynomials, *last = p + self->width, span = (self->half + 1) * period;
    double center[3] = {1, 0, 0}, last_center[3] = {0}, last_norm = 1;
    for (int32_t k = 0; k < self->width; k++)
        p[k] = 1;
    for (int degree = 0; degree <= DEGREE; degree++) {
        double norm = 0;
        for (int32_t k = 0; k < self->width; k++)
            norm += taper(abscissa(self, k)) * p[k] * p[k];
        double ratio = norm / last_norm;
        for (int32_t k = 0; k < self->width; k++) {
            double x = abscissa(self, k), weight = taper(x) * p[k] / norm;
            self->first[k] += weight * center[1] / span;
            self->second[k] += weight * center[2] / (span * span);
            double next = x * p[k] - ratio * last[k];
            last[k] = p[k];
            p[k] = next;
        }
        double next_center[3] = {0, center[0], 2 * center[1]};
        mnp_add3(next_center, -ratio, last_center, next_center);
        mnp_copy(center, 3, last_center);
        mnp_copy(next_center, 3, center);
        last_norm = norm;
    }
}

static double *ring_row(const mnp_differentiator *self, int64_t sample) {
    return self->ring + sample % self->width * row_length(self->model);
}

static bool may_wrap(const manip_model *model, const mnp_coordinate *coordinate) {
    return coordinate->joint >= 0 && !model->tree.joints[coordinate->joint].prismatic &&
           isinf(coordinate->lower) && isinf(coordinate->upper);
}

static void store(mnp_differentiator *self, const mnp_sample *sample) {
    const manip_model *model = self->model;
    double *row = ring_row(self, self->count);
    mnp_copy(sample->q, model->nq, row);
    for (int32_t i = 0; i < model->nv && self->count > 0 && !sample->v; i++) {
        int32_t at = i + model->nq - model->nv;
        double jump = row[at] - ring_row(self, self->count - 1)[at];
        if (may_wrap(model, &model->coordinates[i]))
            row[at] -= 2 * MNP_PI * round(jump / (2 * MNP_PI));
    }
    if (sample->v)
        mnp_copy(sample->v, model->nv, row + model->nq);
    mnp_copy(sample->tau, model->nv, row + model->nq + model->nv);
    self->count++;
}

/* On a floating base a change of q is the logarithm of the relative pose. Its first two derivatives
 * at the centre are the twist and the twist's rate, exactly. */
static void gather_changes(mnp_differentiator *self, const double *center, bool of_velocity) {
    const manip_model *model = self->model;
    for (int32_t k = 0; k < self->width; k++) {
        const double *row = ring_row(self, self->count - self->width + k);
        double *change = self->changes + (ptrdiff_t)k * model->nv;
        if (of_velocity) {
            mnp_copy(row + model->nq, model->nv, change);
            mnp_add_scaled(-1, center + model->nq, model->nv, change);
        } else if (manip_configuration_difference(model, center, row, change) < 0) {
            mnp_zero(change, model->nv);
        }
    }
}

/* Smooth motion drops out of fourth differences, and white noise gains 70 in variance. */
static double noise_variance(const mnp_differentiator *self, int32_t coordinate) {
    ptrdiff_t nv = self->model->nv;
    double sum = 0;
    for (int32_t k = 0; k + 4 < self->width; k++) {
        const double *x = self->changes + k * nv + coordinate;
        double difference = x[0] + x[4 * nv] - 4 * (x[nv] + x[3 * nv]) + 6 * x[2 * nv];
        sum += difference * difference;
    }
    return sum / (70.0 * (self->width - 4));
}

/* Noise must not pass for motion: a joint that only seemed to accelerate would seem, with great
 * confidence, to have no inertia. */
static double derivative(const mnp_differentiator *self, const double *weights, int32_t coordinate,
                         double variance) {
    double sum = 0, gain = 0;
    for (int32_t k = 0; k < self->width; k++) {
        sum += weights[k] * self->changes[(ptrdiff_t)k * self->model->nv + coordinate];
        gain += weights[k] * weights[k];
    }
    return fabs(sum) > noise_margin * sqrt(gain * variance) ? sum : 0;
}

/* Over the samples that the centre stands for. */
static void average_torques(mnp_differentiator *self) {
    const int32_t nv = self->model->nv, at = self->model->nq + nv;
    const int64_t first = self->count - 1 - self->half - self->stride / 2;
    mnp_zero(self->tau, nv);
    for (int64_t k = first; k < first + self->stride; k++) {
        mnp_add_scaled(0.5 / self->stride, ring_row(self, k) + at, nv, self->tau);
        mnp_add_scaled(0.5 / self->stride, ring_row(self, k - self->held_torques) + at, nv,
                       self->tau);
    }
}

bool mnp_differentiator_push(mnp_differentiator *self, const mnp_sample *sample,
                             mnp_sample *center) {
    store(self, sample);
    if (self->count < self->width || (self->count - self->width) % self->stride != 0)
        return false;
    int32_t nq = self->model->nq, nv = self->model->nv;
    const double *row = ring_row(self, self->count - 1 - self->half);
    gather_changes(self, row, sample->v != NULL);
    for (int32_t i = 0; i < nv; i++) {
        double variance = noise_variance(self, i);
        double rate = derivative(self, self->first, i, variance);
        self->v[i] = sample->v ? row[nq + i] : rate;
        self->a[i] = sample->v ? rate : derivative(self, self->second, i, variance);
        self->speed_variances[i] =
            sample->v ? 0 : variance * mnp_dot(self->first, self->first, self->width);
    }
    average_torques(self);
    *center = (mnp_sample){row, self->v, self->a, self->tau};
    return true;
}

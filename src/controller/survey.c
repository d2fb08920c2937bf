#include "controller/survey.h"

#include "base/status.h"

#include <manip/configuration.h>

#include <stdlib.h>

enum { SAMPLES = 32 };

/* Of the torque that gravity leaves, braking may plan on this share; the rest is for Coriolis
 * forces and errors. A joint that gravity overloads is planned with a share of its whole torque. */
#define BRAKING_SHARE 0.7
#define MIN_SPARE 0.2

/* In rad/s² or reaches/s²: where nothing is known, and the most that is planned. */
#define UNKNOWN_BRAKING 10.0
#define MAX_BRAKING 50.0

typedef struct {
    const mnp_robot *robot;
    manip_state *state;
    double *q, *gravity;
    double *pattern; /* the joints' decelerations relative to each other */
} survey;

static const mnp_matrix *sample(survey *self, int32_t index) {
    const manip_model *model = self->robot->model;
    manip_configuration_random(model, (uint64_t)index, self->q);
    if (model->tree.floating)
        mnp_copy((const double[]){0, 0, 0, 0, 0, 0, 1}, 7, self->q);
    return manip_state_set(self->state, self->q, NULL) < 0 ? NULL : mnp_mass_matrix(self->state);
}

static void measure_inertias(survey *self, mnp_findings found) {
    for (int32_t s = 0; s < SAMPLES; s++) {
        const mnp_matrix *M = sample(self, s);
        for (int32_t i = 0; M && i < M->rows; i++) {
            found.inertias[i] += mnp_row(M, i)[i] / SAMPLES;
            found.heft[i] = fmax(found.heft[i], sqrt(2 * mnp_row(M, i)[i]));
        }
    }
}

/* Light joints may brake harder, at an equal share of kinetic energy. */
static void choose_pattern(survey *self, const double *inertias) {
    const mnp_robot *robot = self->robot;
    double heaviest = 0;
    for (int32_t i = robot->base_count; i < robot->nv; i++)
        heaviest = fmax(heaviest, inertias[i] * robot->lengths[i] * robot->lengths[i]);
    for (int32_t i = robot->base_count; i < robot->nv; i++)
        if (inertias[i] > 0)
            self->pattern[i] = fmin(sqrt(heaviest / inertias[i]), 4 * robot->lengths[i]);
}

/* Lowers the braking of every joint that loads the drive of `row`. */
static void respect_drive(const survey *self, const mnp_matrix *M, int32_t row, double *braking) {
    const double *coupling = mnp_row(M, row);
    double effort = self->robot->model->coordinates[row].effort;
    double spare = fmax(effort - fabs(self->gravity[row]), MIN_SPARE * effort);
    double load = 0;
    for (int32_t j = 0; j < M->columns; j++)
        load += fabs(coupling[j]) * self->pattern[j];
    for (int32_t j = 0; j < M->columns; j++)
        if (fabs(coupling[j]) * self->pattern[j] > 1e-3 * load)
            braking[j] = fmin(braking[j], BRAKING_SHARE * spare / load * self->pattern[j]);
}

static void plan_braking(survey *self, double *braking) {
    for (int32_t s = 0; s < SAMPLES; s++) {
        const mnp_matrix *M = sample(self, s);
        if (!M)
            continue;
        mnp_gravity_forces(self->state, self->gravity);
        for (int32_t i = self->robot->base_count; i < M->rows; i++)
            if (self->robot->drives[i] != MANIP_DRIVE_PASSIVE)
                respect_drive(self, M, i, braking);
    }
}

static manip_status run(const mnp_robot *robot, mnp_findings found, manip_error *error) {
    survey self = {.robot = robot};
    MNP_TRY(manip_state_create(robot->model, NULL, &self.state, error));
    double *numbers = calloc(3 * (size_t)robot->nv + 1, sizeof *numbers);
    if (numbers) {
        self.gravity = numbers;
        self.pattern = self.gravity + robot->nv;
        self.q = self.pattern + robot->nv;
        measure_inertias(&self, found);
        choose_pattern(&self, found.inertias);
        plan_braking(&self, found.braking);
    }
    manip_status status = numbers ? MANIP_OK : MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory");
    free(numbers);
    manip_state_free(self.state);
    return status;
}

manip_status mnp_survey(const mnp_robot *robot, mnp_findings found, manip_error *error) {
    double *braking = found.braking;
    for (int32_t i = 0; i < robot->nv; i++) {
        found.inertias[i] = found.heft[i] = 0;
        braking[i] = INFINITY;
    }
    if (robot->model->has_inertia)
        MNP_TRY(run(robot, found, error));
    for (int32_t i = 0; i < robot->nv; i++) {
        double length = robot->lengths[i];
        double unknown = i < robot->base_count ? length : UNKNOWN_BRAKING * length;
        braking[i] = isinf(braking[i]) ? unknown : fmin(braking[i], MAX_BRAKING * length);
    }
    return MANIP_OK;
}

/* Making a calibration: checking the measurements, and fitting them with and without each fold. */
#include "identification/calibration.h"

#include "base/options.h"
#include "base/ranges.h"
#include "identification/angle_units.h"
#include "math/dense.h"
#include "math/pose.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    MIN_POSTURES = 4,
    MAX_JOINTS = 128,
    ALL_KINDS = MANIP_CALIBRATE_BASE | MANIP_CALIBRATE_TOOL | MANIP_CALIBRATE_OFFSETS |
                MANIP_CALIBRATE_PLACEMENTS
};

/* In lengths and rad: larger errors are those of a mistake, unless the given noise explains them.
 */
static const double max_errors[2] = {0.02, 0.1};

/* How far a marker can plausibly travel: in the robot's lengths, and in m more on a long tool. */
static const double max_travel = 20, max_tool_travel = 10;

static const manip_calibration_options defaults = {
    .size = sizeof defaults,
    .kinds = ALL_KINDS,
    .position_uncertainty = 0.002,
    .rotation_uncertainty = 0.005,
    .offset_uncertainty = 0.02,
    .folds = 5,
};
static const mnp_struct_type options_type = {"manip_calibration_options", &defaults, "i2 d5 i2"};

manip_status manip_calibration_options_init(manip_calibration_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_status read_options(const manip_calibration_options *given,
                                 manip_calibration_options *options, manip_error *error) {
    MNP_TRY(mnp_options_read(&options_type, given, options, error));
    const mnp_range ranges[] = {
        {"kinds", options->kinds, 1, ALL_KINDS},
        {"position_uncertainty", options->position_uncertainty, 1e-9, 1e3},
        {"rotation_uncertainty", options->rotation_uncertainty, 1e-9, 1e3},
        {"offset_uncertainty", options->offset_uncertainty, 1e-9, 1e3},
        {"position_noise", options->position_noise, options->position_noise != 0 ? 1e-9 : 0, 1e3},
        {"rotation_noise", options->rotation_noise, options->rotation_noise != 0 ? 1e-9 : 0, 1e3},
        {"folds", options->folds, 2, 1000},
        {"reserved", options->reserved, 0, 0},
    };
    return mnp_check_ranges(ranges, MNP_COUNT(ranges), error);
}

static manip_status check_frame(const manip_model *model, int32_t frame, manip_error *error) {
    if (frame < 0 || frame >= model->frame_count)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the model has no frame %d", frame);
    if (model->base != MANIP_BASE_FIXED)
        return MNP_FAIL(error, MANIP_ERROR_UNSUPPORTED,
                        "calibration needs a fixed base: lock this one, and measure from it");
    int32_t joints = mnp_chain_joint_count(model, frame);
    if (joints == 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "no joint moves the frame '%s'",
                        model->frames[frame].name);
    if (joints > MAX_JOINTS)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "%d joints move the frame '%s', more than the limit of %d", joints,
                        model->frames[frame].name, MAX_JOINTS);
    return MANIP_OK;
}

/* The result lies at the start of its own memory. */
static manip_calibration *allocate_result(const manip_model *model, int32_t frame, int32_t count,
                                          mnp_arena *arena) {
    manip_calibration *place = mnp_arena_alloc(arena, 1, sizeof *place), self = {.count = count};
    self.chain = mnp_chain_allocate(arena, model, frame);
    self.report.parameters = self.chain.size;
    self.values.x = mnp_arena_numbers(arena, self.chain.size);
    self.parameters = mnp_arena_alloc(arena, self.chain.size, sizeof *self.parameters);
    self.errors = mnp_arena_numbers(arena, 6 * (ptrdiff_t)count);
    size_t longest = sizeof "base";
    for (int32_t body = 0; body < model->tree.count; body++)
        if (strlen(model->joint_info[body].name) > longest)
            longest = strlen(model->joint_info[body].name);
    size_t room = longest + sizeof ".offset";
    char *name = mnp_arena_alloc(arena, self.chain.size, room);
    if (!place)
        return NULL;
    for (int32_t i = 0; i < self.chain.size; i++, name += room) {
        snprintf(name, room, "%s.%s", self.chain.steps[i].owner, self.chain.steps[i].suffix);
        self.parameters[i].name = name;
    }
    *place = self;
    return place;
}

static void allocate_work(mnp_calibrating *self, mnp_arena *arena) {
    int32_t size = self->chain->size;
    double **const vectors[] = {&self->deviations,      &self->values.x,    &self->trial.x,
                                &self->best.x,          &self->row,         &self->change,
                                &self->singular_values, &self->null_shares, &self->unseen_shares};
    mnp_arena_vectors(arena, size + 1, vectors, MNP_COUNT(vectors));
    self->measured = mnp_arena_alloc(arena, self->count, sizeof *self->measured);
    self->problem = mnp_incremental_qr_allocate(arena, size + 1);
    self->twists = mnp_arena_numbers(arena, 6 * (ptrdiff_t)size);
    self->factor = mnp_arena_numbers(arena, (ptrdiff_t)size * size);
    self->directions = mnp_arena_numbers(arena, (ptrdiff_t)size * size);
    self->random_q = mnp_arena_numbers(arena, self->chain->model->nq);
    self->lapack = mnp_lapack_allocate(arena, size, size);
}

static manip_status read_posture(const mnp_calibrating *self, const double *measurements, int32_t k,
                                 manip_error *error) {
    const manip_model *model = self->chain->model;
    const double *q = self->q + (ptrdiff_t)k * model->nq;
    for (int32_t i = 0; i < model->nq; i++)
        if (!mnp_is_sane(q[i]))
            return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE,
                            "posture %d: q[%d] (%s) is NaN, infinite or above 1e15", k, i,
                            model->coordinates[i].name);
    ptrdiff_t width = self->rows == 3 ? 3 : 16;
    const double *measurement = measurements + k * width;
    if (mnp_check_array(measurement, width) < 0)
        return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE,
                        "posture %d: the measurement is NaN, infinite or above 1e15", k);
    self->measured[k] = MNP_IDENTITY_POSE;
    if (self->rows == 3)
        mnp_copy(measurement, 3, self->measured[k].position);
    else if (mnp_pose_read(measurement, &self->measured[k]) < 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "posture %d: the pose is not a rigid, row-major 4x4", k);
    return MANIP_OK;
}

/* Only the coordinates that move the frame matter. */
static manip_status check_angles(const mnp_calibrating *self, const double *q, manip_error *error) {
    const manip_model *model = self->chain->model;
    for (int32_t j = 0; j < self->chain->joint_count; j++) {
        int32_t body = self->chain->joints[j].body;
        for (int32_t i = model->map.starts[body]; i < model->map.starts[body + 1]; i++) {
            int32_t coordinate = model->map.entries[i].coordinate;
            if (mnp_is_like_degrees(model, coordinate, q[coordinate], error))
                return MANIP_ERROR_ARGUMENT;
        }
    }
    return MANIP_OK;
}

/* Also sets the length, which a long rail or tool stretches beyond the model's reach. */
static manip_status check_units(mnp_calibrating *self, manip_error *error) {
    const manip_model *model = self->chain->model;
    mnp_chain_reset(self->chain, &self->values);
    const mnp_pose first = mnp_chain_marker(self->chain, &self->values, self->q, NULL);
    double travel = 0, measured_travel = 0;
    for (ptrdiff_t k = 0; k < self->count; k++) {
        const double *q = self->q + k * model->nq;
        MNP_TRY(check_angles(self, q, error));
        const mnp_pose frame = mnp_chain_marker(self->chain, &self->values, q, NULL);
        travel = fmax(travel, mnp_distance3(frame.position, first.position));
        measured_travel = fmax(
            measured_travel, mnp_distance3(self->measured[k].position, self->measured[0].position));
    }
    double robot_length = fmax(model->reach, travel / 2);
    self->length = fmax(robot_length, measured_travel / 2);
    if (measured_travel > max_travel * robot_length + max_tool_travel)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "the measured positions lie up to %.4g m apart, and the frame's %.4g m: "
                        "are they in millimetres, or is one of them wrong?",
                        measured_travel, travel);
    return MANIP_OK;
}

/* Adds a posture's part to two mean squares, of position and of rotation. */
static void add_squares(const mnp_calibrating *self, const double *error, double *means) {
    means[0] += mnp_dot3(error, error) / self->count;
    means[1] += mnp_dot3(error + 3, error + 3) / self->count;
}

/* Each fold starts afresh, so that not even the noise is learnt from the postures left out. */
static void cross_validate(mnp_calibrating *self, manip_calibration *result) {
    double nominal[2] = {0}, left_out[2] = {0};
    int32_t folds = self->options.folds;
    for (int32_t fold = 0; fold < folds && fold < self->count; fold++) {
        self->left_out = fold;
        mnp_calibration_register(self);
        for (ptrdiff_t k = fold; k < self->count; k += folds) {
            double error[6];
            mnp_calibration_error(self, (int32_t)k, error);
            add_squares(self, error, nominal);
        }
        mnp_calibration_refine(self);
        for (ptrdiff_t k = fold; k < self->count; k += folds) {
            mnp_calibration_error(self, (int32_t)k, result->errors + 6 * k);
            add_squares(self, result->errors + 6 * k, left_out);
        }
    }
    result->report.nominal_position_error = sqrt(nominal[0]);
    result->report.nominal_rotation_error = sqrt(nominal[1]);
    result->report.left_out_position_error = sqrt(left_out[0]);
    result->report.left_out_rotation_error = sqrt(left_out[1]);
}

static void store_parameters(const mnp_calibrating *self, manip_calibration *result) {
    int32_t size = self->chain->size;
    mnp_chain_copy(self->chain, &self->values, &result->values);
    double base_turn[3], tool_turn[3];
    mnp_rotation_log(self->values.base_rotation, base_turn);
    mnp_rotation_log(self->values.tool_rotation, tool_turn);
    for (int32_t i = 0; i < size; i++) {
        mnp_zero(self->row, size);
        self->row[i] = self->deviations[i];
        result->parameters[i].value = self->values.x[i];
        result->parameters[i].standard_error =
            sqrt(mnp_incremental_qr_variance(&self->problem, self->row, size));
    }
    for (int i = 0; i < 3; i++) {
        result->parameters[3 + i].value = base_turn[i];
        result->parameters[size - 3 + i].value = tool_turn[i];
    }
}

static manip_status check_errors(const mnp_calibrating *self, bool converged,
                                 manip_calibration_report *report, manip_error *error) {
    double means[2] = {0}, own[6];
    for (int32_t k = 0; k < self->count; k++) {
        mnp_calibration_error(self, k, own);
        add_squares(self, own, means);
    }
    report->position_error = sqrt(means[0]);
    report->rotation_error = sqrt(means[1]);
    if (report->position_error >
            fmax(max_errors[0] * self->length, 3 * self->options.position_noise) ||
        report->rotation_error > fmax(max_errors[1], 3 * self->options.rotation_noise))
        return MNP_FAIL(error, MANIP_UNREACHED,
                        "the fit leaves %.3g m and %.3g rad unexplained: check the frame, the "
                        "units, the joints' order and signs, and each posture's error",
                        report->position_error, report->rotation_error);
    if (!converged)
        return MNP_FAIL(error, MANIP_UNREACHED,
                        "the fit does not converge: check the noise and the uncertainties");
    return MANIP_OK;
}

static manip_status calibrate(mnp_calibrating *self, const double *measurements,
                              manip_calibration *result, manip_error *error) {
    for (int32_t k = 0; k < self->count; k++)
        MNP_TRY(read_posture(self, measurements, k, error));
    MNP_TRY(check_units(self, error));
    cross_validate(self, result);
    self->left_out = -1;
    mnp_calibration_register(self);
    bool converged = mnp_calibration_refine(self);
    if (mnp_check_array(self->values.x, self->chain->size) < 0 ||
        mnp_check_array(result->errors, 6 * (ptrdiff_t)self->count) < 0)
        return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE, "the postures lead to numbers above 1e15");
    store_parameters(self, result);
    manip_status flags = MANIP_OK;
    MNP_TRY_FLAGS(flags, mnp_calibration_identifiability(self, result, error));
    return flags | check_errors(self, converged, &result->report, error);
}

static manip_status fill_result(mnp_calibrating *self, const double *measurements,
                                manip_calibration *result, manip_error *error) {
    mnp_arena arena = {0};
    self->chain = &result->chain;
    allocate_work(self, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for solving the calibration");
    allocate_work(self, &arena);
    manip_status status = calibrate(self, measurements, result, error);
    free(arena.base);
    return status;
}

manip_status manip_calibration_create(const manip_model *model, int32_t frame, const double *q,
                                      const double *positions, const double *poses, int32_t count,
                                      const manip_calibration_options *options,
                                      manip_calibration **calibration, manip_error *error) {
    if (!model || !q || !calibration)
        return MNP_IS_NULL(error, "the model, q or the calibration's place");
    if (!positions == !poses)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "give either positions or poses");
    if (count < MIN_POSTURES)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "a calibration needs at least %d postures, and has %d", MIN_POSTURES,
                        count);
    mnp_calibrating work = {.count = count, .rows = poses ? 6 : 3, .q = q};
    MNP_TRY(check_frame(model, frame, error));
    MNP_TRY(read_options(options, &work.options, error));
    mnp_arena arena = {0};
    allocate_result(model, frame, count, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for the calibration");
    manip_calibration *self = allocate_result(model, frame, count, &arena);
    self->model = mnp_model_retain(model);
    manip_status status = fill_result(&work, poses ? poses : positions, self, error);
    if (status < 0)
        manip_calibration_free(self);
    else
        *calibration = self;
    return status;
}

void manip_calibration_free(manip_calibration *calibration) {
    if (calibration)
        manip_model_free(calibration->model);
    free(calibration);
}

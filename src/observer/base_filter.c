/* The base filter's memory. It keeps the last steps, each with the estimate at its start, and the
 * last fixes in the order of their times. A late fix goes into its place, and the filter runs again
 * from the step in which it was measured. */
#include "base/options.h"
#include "base/ranges.h"
#include "math/dense.h"
#include "observer/matrix3.h"
#include "observer/pose_estimate.h"
#include "observer/smooth_pose.h"

#include <stdlib.h>

static const double max_twist = 1e3, max_elapsed = 1e3, max_noise = 1e3;

/* s: a fix may seem so much newer than the last step, as clocks differ. */
static const double max_skew = 0.1;

/* Of a correlation: single precision may leave a covariance so far from symmetric. */
static const double covariance_tolerance = 1e-6;

/* It has the fixes from its start up to, but without, the next one's start. */
typedef struct {
    mnp_pose_estimate start; /* before any fix of that time */
    double twist[3];
} history_step;

struct manip_base_filter {
    manip_base_filter_options options;
    mnp_pose_estimate now;
    mnp_smooth_pose smooth;
    /* A ring of history + 1. The newest step is still open: it starts now, and has no twist. */
    history_step *steps;
    int32_t newest, step_count;
    mnp_pose_fix *fixes; /* room for one more than are kept */
    int32_t fix_count;
    double forgotten; /* the time of the newest fix that is no longer kept */
};

static const manip_base_filter_options defaults = {
    .size = sizeof defaults,
    .history = 2000,
    .max_fixes = 64,
    .noise_per_meter = {0.02, 0.02, 0.02},
    .noise_per_radian = {0.01, 0.01, 0.03},
    .noise_per_second = {0.001, 0.001, 0.001},
    .gate = 16.3,
    .relocalization_time = 1,
    .bandwidth = 4,
    .correction_speed = {0.1, 0.1},
    .correction_acceleration = {0.2, 0.2},
};
static const mnp_struct_type options_type = {"manip_base_filter_options", &defaults, "i4 d16"};

static const manip_base_filter_report empty_report = {.size = sizeof empty_report};
static const mnp_struct_type report_type = {"manip_base_filter_report", &empty_report, "i2 d1"};

manip_status manip_base_filter_options_init(manip_base_filter_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_status check_options(const manip_base_filter_options *o, manip_error *error) {
    const mnp_range ranges[] = {
        {"history", o->history, 1, 100000},
        {"max_fixes", o->max_fixes, 1, 4096},
        {"reserved", o->reserved, 0, 0},
        {"gate", o->gate, MNP_SMALLEST, INFINITY},
        {"relocalization_time", o->relocalization_time, 0, INFINITY},
        {"bandwidth", o->bandwidth, MNP_SMALLEST, MNP_LARGEST},
    };
    MNP_TRY(mnp_check_ranges(ranges, MNP_COUNT(ranges), error));
    MNP_TRY(mnp_check_entries("noise_per_meter", o->noise_per_meter, 3, 0, max_noise, error));
    MNP_TRY(mnp_check_entries("noise_per_radian", o->noise_per_radian, 3, 0, max_noise, error));
    MNP_TRY(mnp_check_entries("noise_per_second", o->noise_per_second, 3, 0, max_noise, error));
    MNP_TRY(mnp_check_entries("correction_speed", o->correction_speed, 2, MNP_SMALLEST, MNP_LARGEST,
                              error));
    return mnp_check_entries("correction_acceleration", o->correction_acceleration, 2, MNP_SMALLEST,
                             MNP_LARGEST, error);
}

static manip_base_filter *allocate(const manip_base_filter_options *options, mnp_arena *arena) {
    manip_base_filter *place = mnp_arena_alloc(arena, 1, sizeof *place);
    manip_base_filter self = {.options = *options, .step_count = 1};
    self.steps = mnp_arena_alloc(arena, options->history + 1, sizeof *self.steps);
    self.fixes = mnp_arena_alloc(arena, options->max_fixes + 1, sizeof *self.fixes);
    if (place)
        *place = self;
    return place;
}

manip_status manip_base_filter_create(const manip_base_filter_options *options,
                                      manip_base_filter **filter, manip_error *error) {
    if (!filter)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the place for the filter is NULL");
    manip_base_filter_options own;
    MNP_TRY(mnp_options_read(&options_type, options, &own, error));
    MNP_TRY(check_options(&own, error));
    mnp_arena arena = {0};
    allocate(&own, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for a history of %d steps",
                        own.history);
    *filter = allocate(&own, &arena);
    return manip_base_filter_reset(*filter, NULL, NULL, 0);
}

void manip_base_filter_free(manip_base_filter *filter) {
    free(filter);
}

/* Copies the entries of a pose that `used` marks, and leaves zeros in the others. */
static manip_status read_pose(const double *given, const bool *used, double *pose) {
    for (int i = 0; i < 3; i++)
        pose[i] = used[i] ? given[i] : 0;
    return mnp_check_array(pose, 3);
}

/* The same for the rows and columns of a covariance. The eigenvalues of its correlation matrix must
 * be above `least`. */
static manip_status read_covariance(const double *whole, const bool *used, double least,
                                    double *P) {
    double given[9];
    for (int i = 0; i < 9; i++)
        given[i] = used[i / 3] && used[i % 3] ? whole[i] : 0;
    MNP_TRY(mnp_check_array(given, 9));
    double deviations[3], correlation[9], L[9];
    for (ptrdiff_t i = 0; i < 3; i++) {
        if (given[4 * i] < 0)
            return MANIP_ERROR_ARGUMENT;
        deviations[i] = used[i] ? mnp_greater(sqrt(given[4 * i]), MNP_SMALLEST) : 1;
    }
    for (int i = 0; i < 9; i++) {
        const int row = i / 3, column = i % 3;
        const double scale = deviations[row] * deviations[column];
        const double mirrored = given[3 * column + row];
        const bool counts = used[row] && used[column];
        if (fabs(given[i] - mirrored) > covariance_tolerance * scale)
            return MANIP_ERROR_ARGUMENT;
        P[i] = (given[i] + mirrored) / 2;
        correlation[i] = P[i] / scale + (row == column ? !counts - least : 0);
    }
    return mnp_cholesky3(correlation, 0, L) ? MANIP_OK : MANIP_ERROR_ARGUMENT;
}

/* The step that is `back` before the open one. */
static history_step *step_at(manip_base_filter *self, int32_t back) {
    int32_t index = self->newest - back;
    return &self->steps[index < 0 ? index + self->options.history + 1 : index];
}

static void close_step(manip_base_filter *self, const double *twist, double time) {
    mnp_copy(twist, 3, step_at(self, 0)->twist);
    mnp_pose_estimate_predict(&self->now, &self->options, twist, time);
    self->newest = self->newest < self->options.history ? self->newest + 1 : 0;
    self->step_count += self->step_count <= self->options.history;
    *step_at(self, 0) = (history_step){.start = self->now};
}

manip_status manip_base_filter_step(manip_base_filter *filter, const double *twist, double elapsed,
                                    double *q, double *v) {
    if (!filter || !q)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_check_array(twist, 3));
    MNP_TRY(mnp_check_range("elapsed", elapsed, 0, MNP_LARGEST, NULL));
    if (elapsed > max_elapsed ||
        mnp_check_entries("twist", twist, 3, -max_twist, max_twist, NULL) < 0)
        return MANIP_ERROR_CAPACITY;
    const double given[3] = {twist[0], twist[1], twist[2]}; /* q or v may be the same array */
    const double time = filter->now.time + elapsed;
    manip_status status = MANIP_OK;
    if (time > filter->now.time) {
        close_step(filter, given, time);
        status = mnp_smooth_pose_step(&filter->smooth, &filter->options, given, elapsed,
                                      filter->now.best.x);
    }
    mnp_copy(filter->smooth.q, 3, q);
    if (v)
        mnp_smooth_pose_rate(&filter->smooth, given, v);
    return status;
}

/* How far back the step is that has `time`, or -1 if that is before all. */
static int32_t find_step(manip_base_filter *self, double time) {
    if (time < step_at(self, self->step_count - 1)->start.time)
        return -1;
    int32_t back = 0;
    while (step_at(self, back)->start.time > time)
        back++;
    return back;
}

/* Returns its place, which is after those of the same time. */
static int32_t insert_fix(manip_base_filter *self, const mnp_pose_fix *fix) {
    int32_t place = self->fix_count++;
    for (; place > 0 && self->fixes[place - 1].time > fix->time; place--)
        self->fixes[place] = self->fixes[place - 1];
    self->fixes[place] = *fix;
    return place;
}

/* Runs again from the step `back`, which has the fix `added`, and returns what became of that. */
static int32_t replay(manip_base_filter *self, int32_t back, int32_t added) {
    mnp_pose_estimate *estimate = &self->now;
    *estimate = step_at(self, back)->start;
    int32_t next = added, outcome = MANIP_FIX_TAKEN;
    while (next > 0 && self->fixes[next - 1].time >= estimate->time)
        next--;
    for (; back >= 0; back--) {
        history_step *step = step_at(self, back);
        const double end = back > 0 ? step_at(self, back - 1)->start.time : INFINITY;
        step->start = *estimate;
        for (; next < self->fix_count && self->fixes[next].time < end; next++) {
            const mnp_pose_fix *fix = &self->fixes[next];
            mnp_pose_estimate_predict(estimate, &self->options, step->twist, fix->time);
            int32_t verdict = mnp_pose_estimate_correct(estimate, &self->options, fix);
            outcome = next == added ? verdict : outcome;
        }
        if (back > 0)
            mnp_pose_estimate_predict(estimate, &self->options, step->twist, end);
    }
    return outcome;
}

manip_status manip_base_filter_reset(manip_base_filter *filter, const double *pose,
                                     const double *covariance, double age) {
    if (!filter)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_check_optional(pose, 3));
    MNP_TRY(mnp_check_range("age", age, -max_skew, MNP_LARGEST, NULL));
    /* The time starts at 0 with the first step, before which the base has stood still. */
    const double time = filter->now.time - mnp_greater(age, 0);
    mnp_pose_estimate start = {.time = mnp_greater(time, 0), .fix_time = time};
    if (covariance)
        MNP_TRY(read_covariance(covariance, (const bool[]){true, true, true}, -covariance_tolerance,
                                start.best.P));
    mnp_copy_optional(pose, 3, start.best.x);
    const int32_t back = find_step(filter, start.time);
    if (back < 0)
        return MANIP_ERROR_CAPACITY;
    step_at(filter, back)->start = start;
    filter->step_count = back + 1;
    filter->fix_count = 0;
    filter->forgotten = -INFINITY;
    replay(filter, back, 0);
    filter->smooth = (mnp_smooth_pose){0};
    mnp_copy(filter->now.best.x, 3, filter->smooth.q);
    return MANIP_OK;
}

static void forget_oldest_fix(manip_base_filter *self) {
    self->forgotten = self->fixes[0].time;
    self->fix_count--;
    memmove(self->fixes, self->fixes + 1, (size_t)self->fix_count * sizeof *self->fixes);
}

static int32_t take_fix(manip_base_filter *self, const mnp_pose_fix *fix) {
    const int32_t back = find_step(self, fix->time);
    if (back < 0 || step_at(self, back)->start.time <= self->forgotten)
        return MANIP_FIX_TOO_OLD;
    const int32_t verdict = replay(self, back, insert_fix(self, fix));
    if (self->fix_count > self->options.max_fixes)
        forget_oldest_fix(self);
    return verdict;
}

manip_status manip_base_filter_add_fix(manip_base_filter *filter, const double *pose,
                                       const double *covariance, double age, int32_t measured,
                                       int32_t *outcome) {
    if (!filter || !pose || !covariance)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(MNP_CHECK_CHOICE("measured", measured, NULL, MANIP_MEASURED_POSE,
                             MANIP_MEASURED_POSITION, MANIP_MEASURED_YAW));
    MNP_TRY(mnp_check_array(&age, 1));
    const bool position = measured != MANIP_MEASURED_YAW;
    mnp_pose_fix fix = {.time = filter->now.time - mnp_greater(age, 0),
                        .measures = {position, position, measured != MANIP_MEASURED_POSITION}};
    MNP_TRY(read_pose(pose, fix.measures, fix.z));
    MNP_TRY(read_covariance(covariance, fix.measures, -covariance_tolerance, fix.R));
    if (read_covariance(covariance, fix.measures, 1e-12, fix.R) < 0)
        return MANIP_ERROR_SINGULAR;
    const int32_t verdict = age < -max_skew ? MANIP_FIX_TOO_NEW : take_fix(filter, &fix);
    if (outcome)
        *outcome = verdict;
    return MANIP_OK;
}

manip_status manip_base_filter_estimate(const manip_base_filter *filter, double *pose,
                                        double *covariance) {
    if (!filter)
        return MANIP_ERROR_ARGUMENT;
    if (pose) {
        mnp_smooth_pose_error(&filter->smooth, filter->now.best.x, pose);
        mnp_add3(pose, 1, filter->smooth.q, pose);
    }
    if (covariance)
        mnp_copy(filter->now.best.P, 9, covariance);
    return MANIP_OK;
}

manip_status manip_base_filter_describe(const manip_base_filter *filter,
                                        manip_base_filter_report *report) {
    if (!filter)
        return MANIP_ERROR_ARGUMENT;
    const mnp_pose_estimate *now = &filter->now;
    manip_base_filter_report filled = {.relocalizations = now->relocalizations,
                                       .fix_age = now->time - now->fix_time};
    return mnp_report_write(&report_type, &filled, report);
}

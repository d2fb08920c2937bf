/* A robot's checks of its commands: their backward differences against limits. */
#include "base/options.h"
#include "base/ranges.h"
#include "sim/simulator.h"

#include <float.h>

/* A command that lies on its limit but for a solver's tolerance is no breach. */
static const double breach_tolerance = 1e-6;

static const manip_simulator_report empty = {
    .size = sizeof empty, .worst_coordinate = -1, .worst_limit = -1};
static const mnp_struct_type report_type = {"manip_simulator_report", &empty, "i4 d2"};

/* NULL for a kind that is not checked. */
static double *limit_of(mnp_command_limits *limits, int32_t kind) {
    switch (kind) {
    case MANIP_LIMIT_EFFORT:
        return &limits->effort;
    case MANIP_LIMIT_EFFORT_RATE:
        return &limits->effort_rate;
    case MANIP_LIMIT_VELOCITY:
        return &limits->velocity;
    case MANIP_LIMIT_ACCELERATION:
        return &limits->acceleration;
    case MANIP_LIMIT_JERK:
        return &limits->jerk;
    default:
        return NULL;
    }
}

manip_status manip_simulator_set_limit(manip_simulator *simulator, int32_t limit,
                                       int32_t coordinate, double value) {
    if (!simulator || coordinate < 0 || coordinate >= simulator->model->nv)
        return MANIP_ERROR_ARGUMENT;
    double *place = limit_of(&simulator->limits[coordinate], limit);
    if (!place)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_check_range("limit", value, MNP_SMALLEST, INFINITY, NULL));
    *place = value;
    return MANIP_OK;
}

void mnp_checks_init(manip_simulator *self) {
    for (int32_t i = 0; i < self->model->nv; i++)
        self->limits[i] = (mnp_command_limits){INFINITY, INFINITY, INFINITY, INFINITY, INFINITY};
}

void mnp_checks_reset(manip_simulator *self) {
    self->report = empty;
}

void mnp_checks_start(manip_simulator *self, const manip_state *state) {
    for (int32_t i = 0; i < self->model->nv; i++) {
        self->command_velocity[i] = mnp_along_drive(self, state, mnp_state_v(state), i);
        self->command_acceleration[i] = 0;
    }
}

/* Whether `value`, which is known to within `rounding`, breaches its limit. */
static bool check(manip_simulator *self, int32_t i, int32_t kind, double value, double rounding) {
    double limit = *limit_of(&self->limits[i], kind), ratio = fabs(value) / limit;
    manip_simulator_report *report = &self->report;
    if (ratio > report->worst_ratio) {
        report->worst_ratio = ratio;
        report->worst_coordinate = i;
        report->worst_limit = kind;
        report->worst_time = manip_simulator_time(self);
    }
    return fabs(value) - rounding > limit * (1 + breach_tolerance);
}

static bool check_torque(manip_simulator *self, int32_t i) {
    double torque = self->next.held[i], last = self->last.held[i], effort = self->limits[i].effort;
    if (self->steps == 0 && !self->options.add_gravity) /* it cannot have held more */
        last = mnp_clip(last, -effort, effort);
    double rate = (torque - last) / self->options.period;
    bool breach = check(self, i, MANIP_LIMIT_EFFORT, torque + self->added_gravity[i], 0);
    return check(self, i, MANIP_LIMIT_EFFORT_RATE, rate, 0) || breach;
}

/* Each difference multiplies the rounding of the commands by 2 / h. */
static bool check_servo(manip_simulator *self, int32_t i) {
    double h = self->options.period * self->servos[i].options.command_steps;
    double velocity = self->next.held[i], rounding = DBL_EPSILON * fabs(velocity);
    if (mnp_takes_position(&self->drives[i])) {
        velocity = (self->next.held[i] - self->last.held[i]) / h;
        rounding *= 2 / h;
    }
    double acceleration = (velocity - self->command_velocity[i]) / h;
    double jerk = (acceleration - self->command_acceleration[i]) / h;
    self->command_velocity[i] = velocity;
    self->command_acceleration[i] = acceleration;
    bool breach = check(self, i, MANIP_LIMIT_VELOCITY, velocity, rounding);
    breach |= check(self, i, MANIP_LIMIT_ACCELERATION, acceleration, rounding * 2 / h);
    return check(self, i, MANIP_LIMIT_JERK, jerk, rounding * 4 / (h * h)) || breach;
}

manip_status mnp_checks_commit(manip_simulator *self) {
    bool breach = false;
    for (int32_t i = 0; i < self->model->nv; i++) {
        if (self->drives[i].takes_torque)
            breach |= check_torque(self, i);
        else if (self->drives[i].servoed && mnp_accepts_command(self, i))
            breach |= check_servo(self, i);
    }
    self->report.breaches += breach && self->report.breaches < INT32_MAX;
    return breach ? MANIP_OUTSIDE_LIMIT : MANIP_OK;
}

manip_status manip_simulator_describe(const manip_simulator *simulator,
                                      manip_simulator_report *report) {
    if (!simulator || !report)
        return MANIP_ERROR_ARGUMENT;
    return mnp_report_write(&report_type, &simulator->report, report);
}

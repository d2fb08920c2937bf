/* The simulator's drives: forces, and perfect, lagging and PI servos of velocity and position. */
#include "base/options.h"
#include "base/ranges.h"
#include "sim/simulator.h"

static const manip_simulator_servo_options defaults = {.size = sizeof defaults,
                                                       .command_steps = 1,
                                                       .velocity_limit = INFINITY,
                                                       .effort_limit = INFINITY};
static const mnp_struct_type options_type = {"manip_simulator_servo_options", &defaults, "i2 d4"};

manip_status manip_simulator_servo_options_init(manip_simulator_servo_options *options,
                                                uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

/* In a substep h the lag T closes the fraction f = 1 − exp(−h/T) of a velocity error e, and adds g
 * h e to the distance, with g = 1 − f T/h. The acceleration (6g − 2f + (6f − 12g) s) e/h does both,
 * and RK4 integrates it exactly, so a lag far below h is as accurate as a long one. */
static mnp_servo make_servo(const manip_simulator_servo_options *options, double h) {
    mnp_servo servo = {*options, 0, 0};
    if (options->lag > 0) {
        double f = -expm1(-h / options->lag);
        double g = 1 - f * options->lag / h;
        servo.start_gain = (6 * g - 2 * f) / h;
        servo.slope_gain = (6 * f - 12 * g) / h;
    }
    return servo;
}

static void mark_prescribed(manip_simulator *self) {
    self->prescribed_count = 0;
    for (int32_t i = 0; i < self->model->nv; i++) {
        bool known = self->drives[i].servoed && self->servos[i].options.bandwidth == 0;
        self->prescribed[i] = known;
        self->hybrid_drives[i] = mnp_hybrid_drive(known);
        self->prescribed_count += known;
    }
}

void mnp_actuators_init(manip_simulator *self) {
    for (int32_t i = 0; i < self->model->nv; i++) {
        self->drive_kinds[i] = mnp_drive(self->model, self->options.drives, i);
        self->drives[i] = *mnp_drive_traits_of(self->drive_kinds[i]);
        self->servos[i] = make_servo(&defaults, self->substep);
    }
    mark_prescribed(self);
}

static manip_status check_servo(const manip_simulator_servo_options *servo, manip_error *error) {
    const mnp_range ranges[] = {
        {"lag", servo->lag, 0, MNP_LARGEST},
        {"bandwidth", servo->bandwidth, 0, MNP_LARGEST},
        {"velocity_limit", servo->velocity_limit, MNP_SMALLEST, INFINITY},
        {"effort_limit", servo->effort_limit, MNP_SMALLEST, INFINITY},
        {"command_steps", servo->command_steps, 1, INT32_MAX},
    };
    MNP_TRY(mnp_check_ranges(ranges, MNP_COUNT(ranges), error));
    if (servo->lag > 0 && servo->bandwidth > 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "a servo's lag must be 0 if it has a bandwidth");
    if (isfinite(servo->effort_limit) && servo->bandwidth == 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "a servo's effort_limit needs a bandwidth");
    return MANIP_OK;
}

static manip_status check_coordinates(const manip_simulator *self, int32_t first, int32_t count,
                                      manip_error *error) {
    const manip_model *model = self->model;
    MNP_TRY(mnp_check_span(self, "servos", first, count, error));
    for (int32_t i = first; i < first + count; i++)
        if (!self->drives[i].servoed)
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "%s cannot have a servo, as its drive is not MANIP_DRIVE_VELOCITY or "
                            "MANIP_DRIVE_POSITION",
                            model->coordinates[i].name);
    if (self->options.base_axes == MANIP_IN_FRAME && count > 0 &&
        (first == 1 || first + count == 1))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "with base_axes in the base's frame, %s and %s need the same servo",
                        model->coordinates[0].name, model->coordinates[1].name);
    return MANIP_OK;
}

manip_status manip_simulator_set_servo(manip_simulator *simulator, int32_t first, int32_t count,
                                       const manip_simulator_servo_options *options,
                                       manip_error *error) {
    if (!simulator)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "manip_simulator_set_servo: no simulator");
    manip_simulator_servo_options servo;
    manip_status status = mnp_options_read(&options_type, options, &servo, error);
    if (status == MANIP_OK)
        status = check_servo(&servo, error);
    if (status == MANIP_OK)
        status = check_coordinates(simulator, first, count, error);
    if (status < 0)
        return status;
    for (int32_t i = first; i < first + count; i++) {
        simulator->servos[i] = make_servo(&servo, simulator->substep);
        simulator->last.integral[i] = NAN;
    }
    mark_prescribed(simulator);
    return MANIP_OK;
}

/* Turns the first two numbers of `x` by `angle`. */
static void rotate_xy(double angle, double *x) {
    double c = cos(angle), s = sin(angle), first = x[0];
    x[0] = c * first - s * x[1];
    x[1] = s * first + c * x[1];
}

double mnp_along_drive(const manip_simulator *self, const manip_state *state, const double *x,
                       int32_t i) {
    if (i > 1 || self->options.base_axes == MANIP_IN_WORLD)
        return x[i];
    double own[2] = {x[0], x[1]};
    rotate_xy(-mnp_state_q(state)[2], own);
    return own[i];
}

/* force = Mii w (e + (w/4) ∫e). Anti-windup: the integral is frozen while it would deepen a
 * saturation. */
static double run_pi_servo(manip_simulator *self, manip_state *state, int32_t i, double error) {
    const manip_simulator_servo_options *servo = &self->servos[i].options;
    double *integral = &self->next.integral[i];
    if (isnan(*integral))
        *integral = mnp_clip(mnp_along_drive(self, state, mnp_bias_forces(state), i),
                             -servo->effort_limit, servo->effort_limit);
    double proportional = mnp_row(mnp_mass_matrix(state), i)[i] * servo->bandwidth * error;
    double force = proportional + *integral;
    if (fabs(force) < servo->effort_limit || force * error < 0)
        *integral += proportional * servo->bandwidth / 4 * self->substep;
    return mnp_clip(force, -servo->effort_limit, servo->effort_limit);
}

/* The acceleration, linear in time, that covers `distance` in `duration` and ends at `velocity`:
 * Hermite's cubic, which RK4 integrates exactly. */
static void plan_cubic(manip_simulator *self, const manip_state *state, int32_t i, double duration,
                       double distance, double velocity) {
    double start = mnp_state_v(state)[i], mean = distance / duration;
    self->start[i] = (6 * mean - 4 * start - 2 * velocity) / duration;
    self->slope[i] = 6 * (start + velocity - 2 * mean) / duration * (self->substep / duration);
}

/* The command is a ramp of the slope u, and e = command − q. A lag T has q' = e / T, so that in a
 * substep h the error becomes e + (u T − e) (1 − exp(−h/T)). */
static void plan_position(manip_simulator *self, manip_state *state, int32_t i, int32_t index) {
    const manip_simulator_servo_options *servo = &self->servos[i].options;
    double h = self->substep, T = servo->lag;
    double u = (self->next.command[i] - self->last.command[i]) / self->options.period;
    double e = self->last.command[i] + u * h * index - mnp_position_of(self, state, i);
    if (servo->bandwidth > 0) {
        double velocity =
            mnp_clip(u + servo->bandwidth / 4 * e, -servo->velocity_limit, servo->velocity_limit);
        self->start[i] = run_pi_servo(self, state, i, velocity - mnp_state_v(state)[i]);
        self->slope[i] = 0;
    } else if (T > 0) {
        double f = -expm1(-h / T);
        plan_cubic(self, state, i, h, u * h - (u * T - e) * f, u * f + e * (exp(-h / T) / T));
    } else {
        double left = h * (self->options.substeps - index);
        plan_cubic(self, state, i, left, e + u * left, u);
    }
}

void mnp_actuators_plan(manip_simulator *self, manip_state *state, int32_t index) {
    for (int32_t i = 0; i < self->model->nv; i++) {
        if (mnp_takes_position(&self->drives[i])) {
            plan_position(self, state, i, index);
            continue;
        }
        const mnp_servo *servo = &self->servos[i];
        double command = self->next.command[i];
        double error = command - mnp_along_drive(self, state, mnp_state_v(state), i);
        self->slope[i] = servo->slope_gain * error;
        if (!self->drives[i].servoed)
            self->start[i] = command + self->added_gravity[i];
        else if (servo->options.bandwidth > 0)
            self->start[i] = run_pi_servo(self, state, i, error);
        else if (servo->options.lag > 0)
            self->start[i] = servo->start_gain * error;
        else
            self->start[i] = error / (self->substep * (self->options.substeps - index));
    }
}

manip_status mnp_actuators_output(manip_simulator *self, manip_state *state, double s,
                                  const double *x, double *x_rate, double *output) {
    for (int32_t i = 0; i < self->model->nv; i++)
        output[i] = self->start[i] + self->slope[i] * s;
    MNP_TRY(mnp_actuator_callbacks_run(self, state, x, x_rate, output));
    if (self->options.base_axes == MANIP_IN_WORLD)
        return MANIP_OK;
    rotate_xy(mnp_state_q(state)[2], output);
    if (self->prescribed[0]) {
        /* With v = R u, v' = R u' + ω × v. */
        const double *v = mnp_state_v(state);
        output[0] -= v[2] * v[1];
        output[1] += v[2] * v[0];
    }
    return MANIP_OK;
}

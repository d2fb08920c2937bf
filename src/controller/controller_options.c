/* The controller's options: their defaults, their checks, and what follows from them. */
#include "controller/controller_options.h"

#include "base/options.h"
#include "controller/tuning.h"

static const manip_controller_options defaults = {
    .size = sizeof defaults,
    .period = 0.001,
    .torque_weight = 1,
    .singular_threshold = 0.03,
    .command_steps = 1,
    .model_limits = 1,
    .limit_gain = 100,
    .friction_smoothing = 0.01,
    .obstacles = 16,
    .following_error = 0.05,
    .clearance = 0.02,
    .self_clearance = 0.01,
    .braking = 1,
    .near_pairs = 24,
};

static const mnp_struct_type options_type = {"manip_controller_options", &defaults,
                                             "i2 d2 i2 d4 i2 d2 i2 d4 i2 d7 i2"};

manip_status manip_controller_options_init(manip_controller_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_status check_choices(const manip_controller_options *options, manip_error *error) {
    MNP_TRY(MNP_CHECK_CHOICE("law", options->law, error, MANIP_LAW_ACCELERATION, MANIP_LAW_RATE,
                             MANIP_LAW_OPSPACE));
    MNP_TRY(MNP_CHECK_CHOICE("weight", options->weight, error, MANIP_WEIGHT_DEFAULT,
                             MANIP_WEIGHT_IDENTITY, MANIP_WEIGHT_DIAGONAL, MANIP_WEIGHT_MATRIX,
                             MANIP_WEIGHT_INVERSE_MATRIX, MANIP_WEIGHT_MASS,
                             MANIP_WEIGHT_CONSISTENT));
    MNP_TRY(MNP_CHECK_CHOICE("resolve", options->resolve, error, MANIP_RESOLVE_DAMPED,
                             MANIP_RESOLVE_PSEUDO, MANIP_RESOLVE_EXACT, MANIP_RESOLVE_TRANSPOSE));
    return mnp_check_axes_choice("base_axes", options->base_axes, error);
}

manip_status mnp_controller_options_read(const manip_controller_options *given, int32_t nv,
                                         manip_controller_options *options, manip_error *error) {
    MNP_TRY(mnp_options_read(&options_type, given, options, error));
    MNP_TRY(check_choices(options, error));
    const mnp_range ranges[] = {
        {"period", options->period, 1e-9, 1000},
        {"torque_weight", options->torque_weight, 1, 1e6},
        {"singular_threshold", options->singular_threshold, 1e-6, 1},
        {"command_steps", options->command_steps, 1, INT32_MAX},
        {"wheel_radius", options->wheel_radius, 0, MNP_LARGEST},
        {"wheel_track", options->wheel_track, 0, MNP_LARGEST},
        {"limit_gain", options->limit_gain, 1e-6, MNP_LARGEST},
        {"friction_compensation", options->friction_compensation, 0, 1},
        {"friction_smoothing", options->friction_smoothing, 0, MNP_LARGEST},
        {"obstacles", options->obstacles, 0, 1024},
        {"reserved", options->reserved, 0, 0},
        {"observer_bandwidth", options->observer_bandwidth,
         options->observer_bandwidth == 0 ? 0 : MNP_MIN_OBSERVER_BANDWIDTH, MNP_LARGEST},
        {"following_error", options->following_error, MNP_SMALLEST, INFINITY},
        {"clearance", options->clearance, 0, MNP_LARGEST},
        {"self_clearance", options->self_clearance, 0, MNP_LARGEST},
        {"braking", options->braking, 1e-9, INFINITY},
        {"near_pairs", options->near_pairs, 1, 1024},
        {"reserved_2", options->reserved_2, 0, 0},
    };
    MNP_TRY(mnp_check_ranges(ranges, MNP_COUNT(ranges), error));
    MNP_TRY(mnp_check_entries("delays", options->delays, nv, 0,
                              MNP_MAX_DELAY_PERIODS * options->period, error));
    if (options->resolve == MANIP_RESOLVE_TRANSPOSE && options->law != MANIP_LAW_RATE)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "option resolve: MANIP_RESOLVE_TRANSPOSE needs MANIP_LAW_RATE");
    return MANIP_OK;
}

void mnp_context_allocate(mnp_control_context *context, mnp_arena *arena) {
    int32_t n = context->nv;
    double **vectors[] = {&context->scales,
                          &context->lags,
                          &context->given_lags,
                          &context->given_delays,
                          &context->servo_lags,
                          &context->dead_times,
                          &context->prediction,
                          &context->wanted_velocity,
                          &context->drive_acceleration,
                          &context->jerks,
                          &context->jerk_limits,
                          &context->effort_rates,
                          &context->reading_velocity,
                          &context->added_inertias,
                          &context->measured_velocity,
                          &context->drive_velocity,
                          &context->planned_velocity,
                          &context->last_q,
                          &context->last_v,
                          &context->effort_braking};
    mnp_arena_vectors(arena, n, vectors, MNP_COUNT(vectors));
    context->drives = mnp_arena_alloc(arena, n, sizeof *context->drives);
    context->active_limits = mnp_arena_alloc(arena, n, sizeof *context->active_limits);
    context->lagging = mnp_arena_alloc(arena, n, sizeof *context->lagging);
    context->slides = mnp_arena_alloc(arena, n, sizeof *context->slides);
    context->sagging = mnp_arena_alloc(arena, n, sizeof *context->sagging);
    context->drive_kinds = mnp_arena_alloc(arena, n, sizeof *context->drive_kinds);
}

static manip_status read_drive(mnp_control_context *context, int32_t i, manip_error *error) {
    const manip_controller_options *options = &context->options;
    const char *name = context->model->coordinates[i].name;
    bool kinematic = options->law == MANIP_LAW_RATE;
    int32_t kind =
        (kinematic ? mnp_kinematic_drive : mnp_drive)(context->model, options->drives, i);
    const mnp_drive_traits *drive = mnp_drive_traits_of(kind);
    double lag = options->lags ? options->lags[i] : 0;
    if (drive->takes_torque && kinematic)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "option drives: the rate law cannot drive '%s' by torque", name);
    if (lag > 0 && !drive->servoed)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "option lags: %g for '%s' must be 0, or above for a servo", lag, name);
    context->drive_kinds[i] = kind;
    context->drives[i] = *drive;
    context->given_lags[i] = lag;
    context->given_delays[i] = options->delays ? options->delays[i] : 0;
    context->torque_count += drive->takes_torque;
    context->servo_count += drive->servoed;
    context->passive_count += !drive->actuated;
    context->position_count += mnp_takes_position(drive);
    return MANIP_OK;
}

/* A position drive plans from its command, so its lag is as good as a delay. */
static double response_time(const mnp_control_context *context, int32_t i) {
    return context->given_delays[i] +
           (mnp_takes_position(&context->drives[i]) ? context->given_lags[i] : 0);
}

/* A step plans for the time at which its finest drives answer: those that take torques, or else
 * positions, or else the first of any. */
static double find_horizon(const mnp_control_context *context) {
    double finest = 0;
    double first = INFINITY;
    for (int32_t i = 0; i < context->nv; i++) {
        const mnp_drive_traits *drive = &context->drives[i];
        if (context->torque_count > 0 ? drive->takes_torque : mnp_takes_position(drive))
            finest = fmax(finest, response_time(context, i));
        if (drive->actuated)
            first = fmin(first, response_time(context, i));
    }
    return context->torque_count + context->position_count > 0 || isinf(first) ? finest : first;
}

/* A command that is held over several steps is half of them old. */
static void split_response(mnp_control_context *context, int32_t i) {
    const manip_controller_options *options = &context->options;
    if (!context->drives[i].servoed)
        return;
    double dead_time = context->dead_times[i] =
        fmax(context->given_delays[i] - context->horizon, 0);
    if (mnp_takes_position(&context->drives[i])) {
        context->lags[i] = fmax(response_time(context, i) - context->horizon, 0);
        context->servo_lags[i] = fmax(context->lags[i] - dead_time, 0);
        if (context->torque_count == 0)
            context->horizon_lag = fmax(context->horizon_lag, context->given_lags[i]);
        return;
    }
    context->servo_lags[i] = context->given_lags[i];
    context->lags[i] = context->given_lags[i] + dead_time;
    if (context->given_delays[i] > 0 && context->lags[i] > 0)
        context->lags[i] += (options->command_steps - 1) * options->period / 2;
}

/* The operational-space law commands its servos from another solve than its torques. Taken as
 * servos of a negligible lag, they have the difference compensated, and the joints keep their
 * limits. */
static void mark_lagging(mnp_control_context *context) {
    const manip_controller_options *options = &context->options;
    context->min_lag = INFINITY;
    bool assumed = options->law == MANIP_LAW_OPSPACE && !options->lags && context->torque_count > 0;
    for (int32_t i = 0; i < context->nv; i++) {
        split_response(context, i);
        if (assumed && context->drives[i].servoed && context->lags[i] == 0)
            context->lags[i] = context->servo_lags[i] = MNP_OPSPACE_SERVO_LAG * options->period;
        context->lagging[i] = context->lags[i] > 0;
        context->max_lag = fmax(context->max_lag, context->lags[i]);
        if (context->drives[i].actuated)
            context->min_lag = fmin(context->min_lag, context->lags[i]);
        context->lagging_count += context->lagging[i];
    }
}

/* Servos take their command from the velocities, where those are solved for. A lag is compensated
 * by the torque drives if there are any. */
static void plan_passes(mnp_control_context *context) {
    int32_t law = context->options.law;
    bool velocity = law == MANIP_LAW_RATE || (law == MANIP_LAW_OPSPACE && context->servo_count > 0);
    bool acceleration = law != MANIP_LAW_RATE;
    bool lags = context->lagging_count > 0;
    bool compensates_velocity = lags && velocity && context->torque_count == 0;
    mnp_pass *passes = context->passes;
    int32_t count = 0;
    if (velocity)
        passes[count++] = (mnp_pass){MNP_VELOCITIES, .commands_servos = true};
    if (compensates_velocity)
        passes[count++] =
            (mnp_pass){MNP_VELOCITIES, .compensates_lag = true, .commands_servos = true};
    if (acceleration)
        passes[count++] = (mnp_pass){MNP_ACCELERATIONS, .commands_servos = !velocity};
    if (lags && !compensates_velocity)
        passes[count++] =
            (mnp_pass){MNP_ACCELERATIONS, .compensates_lag = true, .commands_servos = !velocity};
    context->pass_count = count;
    context->final_pass =
        count - (context->torque_count > 0 || passes[count - 1].commands_servos ? 1 : 2);
    context->solves[MNP_VELOCITIES] = velocity;
    context->solves[MNP_ACCELERATIONS] = acceleration;
}

static void adapt_to_period(mnp_control_context *context) {
    double period = context->elapsed = context->options.period;
    context->options.observer_bandwidth =
        fmin(context->options.observer_bandwidth, MNP_OBSERVER_BANDWIDTH_PER_STEP / period);
    context->limit_gain = fmin(context->options.limit_gain, MNP_LIMIT_GAIN_PER_STEP / period);
    context->speed_gain =
        fmin(context->limit_gain, MNP_SPEED_GAIN_PER_DELAY / (MNP_UNDECLARED_DELAY + period / 2));
    if (mnp_observes(context) && context->torque_count > 0)
        context->speed_gain = fmin(context->speed_gain, MNP_SPEED_GAIN_PER_BANDWIDTH *
                                                            context->options.observer_bandwidth);
    context->singular_damping_rate =
        fmin(MNP_SINGULAR_DAMPING_RATE, MNP_SINGULAR_DAMPING_PER_STEP / period);
}

static double find_speed_margin(const mnp_control_context *context) {
    const mnp_tree *tree = &context->model->tree;
    double margin = fmin(MNP_SPEED_MARGIN_RATE * context->options.period, MNP_MAX_SPEED_MARGIN);
    bool has_rotors = false;
    for (int32_t i = 0; i < tree->count; i++)
        has_rotors = has_rotors || tree->joints[i].armature > 0;
    if (mnp_observes(context) && !has_rotors)
        return margin + MNP_ROTORLESS_SPEED_MARGIN;
    return margin + (context->predicts ? MNP_ESTIMATED_SPEED_MARGIN : 0);
}

manip_status mnp_context_set_up(mnp_control_context *context, manip_error *error) {
    const manip_model *model = context->model;
    const manip_controller_options *options = &context->options;
    context->q_shift = model->nq - model->nv;
    if (manip_model_mass(model, &context->mass) < 0 || !(context->mass > 0))
        context->mass = 1;
    MNP_TRY(mnp_check_drives(model, options->drives, error));
    MNP_TRY(mnp_check_entries("lags", options->lags, context->nv, 0, MNP_LARGEST, error));
    for (int32_t i = 0; i < context->nv; i++) {
        MNP_TRY(read_drive(context, i, error));
        context->slides[i] = mnp_coordinate_slides(model, i);
        context->scales[i] = mnp_coordinate_length(model, i);
    }
    context->horizon = find_horizon(context);
    context->predicts = options->delays || mnp_observes(context) || context->position_count > 0;
    mark_lagging(context);
    plan_passes(context);
    MNP_TRY(mnp_mobile_base_set_up(&context->base, model, options, context->drive_kinds,
                                   context->given_lags, error));
    for (int32_t i = 0; i < context->nv; i++)
        context->has_servoed_base |= mnp_is_servoed_base(context, i);
    context->on_servoed_base = context->has_servoed_base && context->torque_count > 0;
    for (int32_t i = context->base.count; i < context->nv && !options->constraints; i++)
        context->is_underactuated |= !context->drives[i].actuated;
    adapt_to_period(context);
    context->speed_margin = find_speed_margin(context);
    return MANIP_OK;
}

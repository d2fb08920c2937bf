/* A simulator that matches a controller. No other file of this folder knows the controller. */
#include "controller/controller.h"
#include "sim/simulator.h"

static manip_status copy_options(const manip_controller *controller, const manip_model *model,
                                 manip_simulator_options *options, manip_error *error) {
    const mnp_control_context *context = &controller->context;
    options->period = context->options.period;
    options->drives = context->drive_kinds;
    options->base_axes = context->base.in_base_axes ? MANIP_IN_FRAME : MANIP_IN_WORLD;
    options->add_gravity = context->options.omit_gravity;
    if (!options->delays)
        options->delays = context->given_delays;
    if (!options->nominal_model && model)
        options->nominal_model = context->model;
    if (options->constraints || !controller->torque_map.constraints)
        return MANIP_OK;
    if (model && model != context->model)
        return MNP_FAIL(error, MANIP_ERROR_OTHER_MODEL,
                        "the controller's constraints are of its own model: give those of the "
                        "true model in the option constraints");
    options->constraints = controller->torque_map.constraints;
    return MANIP_OK;
}

/* Two at a time where x and y must have the same servo. */
static manip_status copy_servos(const mnp_control_context *context, manip_simulator *simulator,
                                manip_error *error) {
    manip_simulator_servo_options servo;
    manip_simulator_servo_options_init(&servo, sizeof servo);
    for (int32_t i = 0, count = 0; i < context->nv; i += count) {
        count = i == 0 && context->base.in_base_axes ? 2 : 1;
        servo.lag = context->given_lags[i];
        servo.command_steps = mnp_is_held(context, i) ? context->options.command_steps : 1;
        if (context->drives[i].servoed)
            MNP_TRY(manip_simulator_set_servo(simulator, i, count, &servo, error));
    }
    return MANIP_OK;
}

static void copy_limits(const mnp_control_context *context, manip_simulator *simulator) {
    double *const *limits = context->limits;
    for (int32_t i = 0; i < context->nv; i++)
        simulator->limits[i] = (mnp_command_limits){
            .effort = limits[MANIP_LIMIT_EFFORT][i],
            .effort_rate = limits[MANIP_LIMIT_EFFORT_RATE][i],
            .velocity = limits[MANIP_LIMIT_VELOCITY][i],
            .acceleration = limits[MANIP_LIMIT_ACCELERATION][i],
            .jerk = limits[MANIP_LIMIT_JERK][i],
        };
}

manip_status manip_simulator_create_for_controller(const manip_controller *controller,
                                                   const manip_model *model,
                                                   const manip_simulator_options *options,
                                                   manip_simulator **simulator,
                                                   manip_error *error) {
    if (!controller || !simulator)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "manip_simulator_create_for_controller: %s is NULL",
                        controller ? "simulator" : "controller");
    const mnp_control_context *context = &controller->context;
    const manip_model *plant = model ? model : context->model;
    MNP_TRY(mnp_check_same_coordinates(context->model, plant, "the true model", error));
    manip_simulator_options settings;
    MNP_TRY(mnp_simulator_options_read(plant, options, &settings, error));
    MNP_TRY(copy_options(controller, model, &settings, error));
    manip_simulator *self = NULL;
    MNP_TRY(manip_simulator_create(plant, &settings, &self, error));
    manip_status status = copy_servos(context, self, error);
    if (status < 0) {
        manip_simulator_free(self);
        return status;
    }
    copy_limits(context, self);
    self->turns_commands =
        context->base.in_base_axes && context->options.base_axes == MANIP_IN_WORLD;
    *simulator = self;
    return MANIP_OK;
}

/* The user's actuators: x' = f(q, v, command, x) and tau = g(q, v, command, x). Their states lie in
 * y, so RK4 integrates them with the robot, and a step that fails leaves them alone. */
#include "base/options.h"
#include "base/ranges.h"
#include "sim/simulator.h"

static const manip_actuator_options defaults = {.size = sizeof defaults, .states = 1};
static const mnp_struct_type options_type = {"manip_actuator_options", &defaults, "i2 d2"};

manip_status manip_actuator_options_init(manip_actuator_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static double *states_of(const manip_simulator *self) {
    return self->last.y + self->model->nq + self->model->nv;
}

static bool has_actuator(const manip_simulator *self, int32_t coordinate) {
    for (int32_t k = 0; k < self->actuator_count; k++) {
        const mnp_actuator *actuator = &self->actuators[k];
        if (coordinate >= actuator->first && coordinate < actuator->first + actuator->count)
            return true;
    }
    return false;
}

static manip_status check_coordinates(const manip_simulator *self, int32_t first, int32_t count,
                                      manip_error *error) {
    MNP_TRY(mnp_check_span(self, "actuated coordinates", first, count, error));
    if (count == 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "an actuator needs a count of 1 or more");
    for (int32_t i = first; i < first + count; i++)
        if (self->drives[i].servoed || has_actuator(self, i))
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "%s cannot take an actuator, as it has %s",
                            self->model->coordinates[i].name,
                            self->drives[i].servoed ? "a servo of velocity or position" : "one");
    return MANIP_OK;
}

static manip_status check_options(const manip_simulator *self, int32_t count,
                                  const manip_actuator_options *options, manip_error *error) {
    const int32_t room = MNP_ACTUATOR_STATES_PER_COORDINATE * self->model->nv;
    MNP_TRY(mnp_check_range("states", options->states, 0, INT32_MAX, error));
    if (options->states > room - self->actuator_states)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "the actuator has %d states, and the simulator room for %d more",
                        options->states, room - self->actuator_states);
    MNP_TRY(mnp_check_entries("initial_state", options->initial_state, options->states,
                              -MNP_LARGEST, MNP_LARGEST, error));
    return mnp_check_entries("initial_command", options->initial_command, count, -MNP_LARGEST,
                             MNP_LARGEST, error);
}

manip_status manip_simulator_add_actuator(manip_simulator *simulator,
                                          manip_actuator_callback actuator, void *user,
                                          int32_t first, int32_t count,
                                          const manip_actuator_options *options,
                                          manip_error *error) {
    if (!simulator || !actuator)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "manip_simulator_add_actuator: %s is NULL",
                        simulator ? "actuator" : "simulator");
    manip_actuator_options own;
    MNP_TRY(mnp_options_read(&options_type, options, &own, error));
    MNP_TRY(check_coordinates(simulator, first, count, error));
    MNP_TRY(check_options(simulator, count, &own, error));

    const int32_t first_state = simulator->actuator_states;
    double *initial = simulator->initial_states + first_state;
    if (own.initial_state)
        mnp_copy(own.initial_state, own.states, initial);
    if (own.initial_command)
        mnp_copy(own.initial_command, count, simulator->initial_commands + first);
    for (int32_t i = first; i < first + count; i++) /* earlier commands were in another unit */
        mnp_commands_restart(simulator, i, simulator->initial_commands[i]);
    double *x = states_of(simulator) + first_state; /* where the stretches start so far */
    memmove(x + own.states, x, (size_t)mnp_stretch_count(simulator) * sizeof *x);
    mnp_copy(initial, own.states, x);
    simulator->actuators[simulator->actuator_count++] =
        (mnp_actuator){actuator, user, first, count, first_state, own.states};
    simulator->actuator_states += own.states;
    return MANIP_OK;
}

int32_t manip_simulator_actuator_state_count(const manip_simulator *simulator) {
    return simulator ? simulator->actuator_states : MANIP_ERROR_ARGUMENT;
}

manip_status manip_simulator_get_actuator_states(const manip_simulator *simulator, double *x) {
    if (!simulator || !x)
        return MANIP_ERROR_ARGUMENT;
    mnp_copy(states_of(simulator), simulator->actuator_states, x);
    return MANIP_OK;
}

manip_status manip_simulator_set_actuator_states(manip_simulator *simulator, const double *x) {
    if (!simulator)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_check_array(x, simulator->actuator_states));
    mnp_copy(x, simulator->actuator_states, states_of(simulator));
    return MANIP_OK;
}

void mnp_actuator_callbacks_start(const manip_simulator *self, double *commands) {
    for (int32_t k = 0; k < self->actuator_count; k++) {
        const int32_t first = self->actuators[k].first;
        mnp_copy(self->initial_commands + first, self->actuators[k].count, commands + first);
    }
}

static bool are_finite(const double *values, int32_t count) {
    for (int32_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

/* An output that is only huge is no fault of the callback's: the integrator reports divergence. */
manip_status mnp_actuator_callbacks_run(manip_simulator *self, manip_state *state, const double *x,
                                        double *x_rate, double *output) {
    for (int32_t k = 0; k < self->actuator_count; k++) {
        const mnp_actuator *actuator = &self->actuators[k];
        double *rate = x_rate + actuator->first_state, *tau = output + actuator->first;
        mnp_copy(tau, actuator->count, self->actuator_command);
        mnp_zero(tau, actuator->count);
        mnp_zero(rate, actuator->states);
        const manip_status status =
            actuator->callback(actuator->user, state, mnp_state_q(state), mnp_state_v(state),
                               self->actuator_command, x + actuator->first_state, rate, tau);
        if (status < 0 || !are_finite(rate, actuator->states) || !are_finite(tau, actuator->count))
            return MANIP_ERROR_CALLBACK;
    }
    return MANIP_OK;
}

/* The calls for actuators with a state, with each argument corrupted. */
#include "interface/arm.h"

/* A first-order lag. */
static manip_status lag(void *user, manip_state *plant, const double *at, const double *v,
                        const double *command, const double *x, double *x_rate, double *tau) {
    (void)user, (void)plant, (void)at, (void)v;
    x_rate[0] = 100 * (command[0] - x[0]);
    tau[0] = x[0];
    return MANIP_OK;
}

static void actuators(void) {
    manip_simulator *simulator = NULL;
    DEFAULTS(manip_simulator_options, options);
    options.delays = (const double[MAX_SIZE]){[6] = 0.0015};
    CALL(manip_simulator_create, model, &options, &simulator, message());
    DEFAULTS(manip_actuator_options, actuator);
    actuator.initial_state = actuator.initial_command = some;
    CALL(manip_simulator_add_actuator, handle(simulator), handle("") ? lag : NULL, NULL,
         below(nv, 6), counted(1), OPTIONS(actuator), message());
    CALL(manip_simulator_actuator_state_count, handle(simulator));
    move_arm();
    const int32_t states = manip_simulator_actuator_state_count(simulator);
    for (int tick = 0; tick < 2 && states == 1; tick++) {
        CALL(manip_simulator_step, handle(simulator), STATE, in_or_null(some, nv));
        CALL(manip_simulator_get_actuator_states, handle(simulator), out(1));
        CALL(manip_simulator_set_actuator_states, handle(simulator), in(some, 1));
    }
    CALL(manip_state_get, state, out_or_null(nq), out_or_null(nv));
    FREE(manip_simulator_free, simulator);
}

START_TEST(simulators_with_actuators_survive) {
    load_arm(nth_base(_i));
    try_on_loaded_arm(actuators);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, simulators_with_actuators_survive, 0, BASE_COUNT);
}

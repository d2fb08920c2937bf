/* A simulator advances a state under commands. With its cart and winch held, a crane is a
 * pendulum, whose period is 2π √(L / g) (1 + θ² / 16) for a small amplitude θ. */
#include <manip/manip.h>

#include <math.h>
#include <stdio.h>

int main(void) {
    const int32_t drives[3] = {MANIP_DRIVE_VELOCITY, MANIP_DRIVE_PASSIVE, MANIP_DRIVE_VELOCITY};
    manip_simulator_options options;
    manip_simulator_options_init(&options, sizeof options);
    options.drives = drives;
    manip_model *model = NULL;
    manip_state *state = NULL;
    manip_simulator *simulator = NULL;
    manip_error error;
    if (manip_model_load(ROBOTS "crane.urdf", NULL, &model, &error) < 0 ||
        manip_state_create(model, NULL, &state, &error) < 0 ||
        manip_simulator_create(model, &options, &simulator, &error) < 0) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    const double amplitude = 0.1, length = 1.5, command[3] = {0};
    double q[3] = {0, amplitude, length}, previous = amplitude; /* travel, swing, hoist */
    int steps = 0;
    manip_status status = manip_state_set(state, q, NULL);
    for (; status >= 0 && q[1] > 0 && steps < 10000; steps++) {
        previous = q[1];
        status = manip_simulator_step(simulator, state, command);
        manip_state_get(state, q, NULL);
    }
    /* A quarter of the period ends within the last step, where the cable is vertical. */
    const double period = 4 * options.period * (steps + q[1] / (previous - q[1]));
    const double expected = 2 * acos(-1) * sqrt(length / 9.81) * (1 + amplitude * amplitude / 16);
    printf("period of the swing: %.5f s (closed form %.5f)\n", period, expected);

    manip_simulator_free(simulator);
    manip_state_free(state);
    manip_model_free(model);
    return !(status >= 0 && fabs(period - expected) <= 1e-5);
}

/* A momentum observer estimates external forces from the joints' torques, without a force sensor.
 * Here it finds a push on the end effector of an arm that only compensates gravity. */
#include <manip/manip.h>

#include <math.h>
#include <stdio.h>

int main(void) {
    manip_simulator_options plant;
    manip_simulator_options_init(&plant, sizeof plant);
    plant.friction = 1; /* the observer counts on the model's friction */
    plant.substeps = 20;
    manip_model *model = NULL;
    manip_state *state = NULL;
    manip_simulator *robot = NULL;
    manip_observer *observer = NULL;
    manip_error error;
    if (manip_model_load(ROBOTS "arm7.urdf", NULL, &model, &error) < 0 ||
        manip_state_create(model, NULL, &state, &error) < 0 ||
        manip_simulator_create(model, &plant, &robot, &error) < 0 ||
        manip_observer_create(model, NULL, &observer, &error) < 0) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    const int32_t tool = manip_model_find_frame(model, "tool");
    const double q[7] = {0, 0.5, 0, 1.4, 0, 1.24, 0}, push[6] = {3, -4, 10};
    double tau[7], external[7], wrench[6];
    manip_state_set(state, q, NULL);
    manip_simulator_set_wrench(robot, tool, MANIP_IN_WORLD, push);
    for (int tick = 0; tick < 100; tick++) /* ten times the estimate's lag */
        if (manip_gravity_forces(state, tau) < 0 || manip_simulator_step(robot, state, tau) < 0 ||
            manip_observer_step(observer, state, tau, external) < 0)
            return 1;
    if (manip_observer_wrench(observer, state, tool, MANIP_IN_WORLD, 7, external, wrench) < 0)
        return 1;

    int missed = 0;
    for (int i = 0; i < 3; i++) {
        printf("force along %c: %.3f N (in truth %g)\n", 'x' + i, wrench[i], push[i]);
        missed += !(fabs(wrench[i] - push[i]) <= 0.2);
    }

    manip_observer_free(observer);
    manip_simulator_free(robot);
    manip_state_free(state);
    manip_model_free(model);
    return missed > 0;
}

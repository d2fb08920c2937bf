/* A controller turns tasks into commands. The end effector is sent 1 cm up, and its error must
 * decay as a critically damped oscillator does: e(t) = e(0) (1 + ω t) exp(−ω t). */
#include <manip/manip.h>

#include <math.h>
#include <stdio.h>

int main(void) {
    const double omega = 10, step = 0.01, duration = 0.3, period = 0.001;
    const double stiffness[6] = {0, 0, omega * omega}, damping[6] = {0, 0, 2 * omega};
    manip_model *model = NULL;
    manip_state *state = NULL;
    manip_controller *controller = NULL;
    manip_simulator *robot = NULL;
    manip_error error;
    int32_t task = 0;
    if (manip_model_load(ROBOTS "arm7.urdf", NULL, &model, &error) < 0 ||
        manip_state_create(model, NULL, &state, &error) < 0 ||
        manip_controller_create(model, NULL, &controller, &error) < 0 ||
        manip_controller_add_frame_task(controller, "tool", MANIP_AXIS_Z, &task, &error) < 0 ||
        manip_simulator_create_for_controller(controller, NULL, NULL, &robot, &error) < 0) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    double q[7] = {0, 0.5, 0, 1.4, 0, 1.24, 0}, target[16] = {0}, pose[16] = {0}, torques[7];
    const int32_t tool = manip_model_find_frame(model, "tool");
    manip_state_set(state, q, NULL);
    manip_frame_pose(state, tool, target);
    target[11] += step;
    manip_status status = manip_controller_set_gains(controller, task, stiffness, damping, NULL);
    if (status >= 0)
        status = manip_controller_set_target(controller, task, target, NULL, NULL);
    for (long tick = 0; tick < lround(duration / period) && status >= 0; tick++) {
        status = manip_controller_step(controller, state, torques);
        if (status >= 0) /* on a real robot: send the torques, then set the measured q and v */
            status = manip_simulator_step(robot, state, torques);
    }
    manip_frame_pose(state, tool, pose);
    const double left = target[11] - pose[11];
    const double expected = step * (1 + omega * duration) * exp(-omega * duration);
    printf("error after %g s: %.3f mm (closed form %.3f)\n", duration, 1e3 * left, 1e3 * expected);

    manip_controller_free(controller);
    manip_simulator_free(robot);
    manip_state_free(state);
    manip_model_free(model);
    return !(status >= 0 && fabs(left - expected) <= 0.01 * expected);
}

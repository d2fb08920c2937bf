/* An identifier fits a model's parameters to a log of motion and torques. The robot of this log
 * carries 2 kg that its file of 15 kg does not know of. */
#include <manip/manip.h>

#include <math.h>
#include <stdio.h>

int main(void) {
    manip_model *model = NULL, *fitted = NULL;
    manip_state *robot = NULL;
    manip_identifier *identifier = NULL;
    manip_fit *fit = NULL;
    manip_error error = {""};
    if (manip_model_load(ROBOTS "prr.urdf", NULL, &model, &error) < 0 ||
        manip_state_create(model, NULL, &robot, &error) < 0 ||
        manip_identifier_create(model, NULL, &identifier, &error) < 0) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    manip_status status =
        manip_state_set_payload(robot, manip_model_find_frame(model, "tip"), 2, NULL, NULL);
    for (int k = 0; k < 1000 && status >= 0; k++) {
        double q[3], v[3], a[3], tau[3];
        for (int i = 0; i < 3; i++) { /* a frequency for each joint tells their effects apart */
            const double rate = 1 + 0.7 * i, time = 0.02 * k;
            q[i] = sin(rate * time);
            v[i] = rate * cos(rate * time);
            a[i] = -rate * rate * q[i];
        }
        if (manip_state_set(robot, q, v) < 0 || manip_inverse_dynamics(robot, a, tau) < 0)
            return 1;
        status = manip_identifier_add(identifier, q, v, a, tau, 1, &error);
    }
    if (status < 0 || manip_identifier_solve(identifier, &fit, &error) < 0 ||
        manip_fit_make_model(fit, &fitted, &error) < 0) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    double mass = 0;
    manip_model_mass(fitted, &mass);
    printf("identified mass: %.4f kg (in truth 17)\n", mass);

    manip_model_free(fitted);
    manip_fit_free(fit);
    manip_identifier_free(identifier);
    manip_state_free(robot);
    manip_model_free(model);
    return !(fabs(mass - 17) <= 1e-3);
}

/* A state holds q and v, and answers queries about them in any order. The robot is a vertical
 * slide and two links of 1 m, of 5 kg each, so the answers have closed forms. */
#include <manip/manip.h>

#include <math.h>
#include <stdio.h>

static int misses(const char *what, double value, double expected) {
    printf("%s: %.6f (closed form %.6f)\n", what, value, expected);
    return !(fabs(value - expected) <= 1e-12);
}

int main(void) {
    manip_model *model = NULL;
    manip_state *state = NULL;
    manip_error error;
    if (manip_model_load(ROBOTS "prr.urdf", NULL, &model, &error) < 0 ||
        manip_state_create(model, NULL, &state, &error) < 0) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    const int32_t tip = manip_model_find_frame(model, "tip");
    const double q[3] = {0.2, 0.5, 0.9}, v[3] = {0.1, -0.4, 0.7};
    double pose[16], twist[6], gravity[3], M[9];
    if (manip_state_set(state, q, v) < 0 || manip_frame_pose(state, tip, pose) < 0 ||
        manip_frame_twist(state, tip, MANIP_IN_WORLD, twist) < 0 ||
        manip_gravity_forces(state, gravity) < 0 || manip_mass_matrix(state, M) < 0)
        return 1;

    const double upper = q[1], lower = q[1] + q[2]; /* the links' angles above the horizontal */
    int missed = misses("height of the tip, m", pose[11], q[0] + sin(upper) + sin(lower));
    missed += misses("its vertical speed, m/s", twist[2],
                     v[0] + cos(upper) * v[1] + cos(lower) * (v[1] + v[2]));
    missed += misses("gravity torque at the elbow, N m", gravity[2], 5 * 9.81 * 0.5 * cos(lower));
    missed += misses("inertia about the elbow, kg m²", M[8], 5.0 / 3);

    manip_state_free(state);
    manip_model_free(model);
    return missed > 0;
}

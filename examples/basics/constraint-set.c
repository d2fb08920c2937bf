/* A constraint set closes kinematic loops. Here it assembles a four-bar linkage for a given angle
 * of the crank, and the law of cosines checks the rocker's. */
#include <manip/manip.h>

#include <math.h>
#include <stdio.h>

static double rocker_angle(double crank_angle) {
    const double ground = 0.4, crank = 0.1, coupler = 0.35, rocker = 0.3;
    /* The diagonal from the rocker's pivot to the end of the crank. */
    const double x = crank * cos(crank_angle) - ground, z = crank * sin(crank_angle);
    const double d = hypot(x, z);
    return atan2(z, x) - acos((d * d + rocker * rocker - coupler * coupler) / (2 * d * rocker));
}

int main(void) {
    manip_model *model = NULL;
    manip_constraint_set *set = NULL;
    manip_error error;
    manip_status status = manip_model_load(ROBOTS "four-bar.urdf", NULL, &model, &error);
    manip_constraint_options pin;
    manip_constraint_options_init(&pin, sizeof pin); /* by default two points coincide */
    pin.frame = manip_model_find_frame(model, "coupler_end");
    pin.reference = manip_model_find_frame(model, "rocker_end");
    if (status < 0 || manip_constraint_set_create(model, NULL, &set, &error) < 0 ||
        manip_constraint_set_add(set, &pin, NULL, &error) < 0) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    const int32_t held[3] = {1, 0, 0};
    double q[3] = {0, 0, 2}; /* crank, coupler, rocker: a guess, which picks the branch */
    int missed = 0;
    for (int i = 1; i <= 5; i++) {
        q[0] = 0.5 * i;
        status = manip_constraint_assemble(set, held, q, q);
        const double expected = rocker_angle(0.5 * i);
        printf("crank at %.1f rad: rocker at %.6f (closed form %.6f)\n", q[0], q[2], expected);
        missed += !(status >= 0 && fabs(q[2] - expected) <= 1e-9);
    }

    manip_constraint_set_free(set);
    manip_model_free(model);
    return missed > 0;
}

/* The regressor and identification on real robots' files. */
#include "identification/fixtures.h"
#include "robots/robots.h"

static const char *const robots[] = {UR5,      PANDA,    IIWA14, JACO,  BLUEVOLTA, BAXTER,
                                     ANYMAL_C, STRETCH3, PR2,    ATLAS, H1_2};
enum { SMALL_ROBOTS = 8 };

START_TEST(regressor_times_parameters_is_inverse_dynamics) {
    manip_model *model = load_model(robots[_i / 3], nth_base(_i));
    for (int k = 0; k < 5; k++)
        ck_assert_double_le(regressor_difference(model), 1e-10);
    manip_model_free(model);
}

/* Links are up to 20 % heavier or lighter than the files say, and not all of the files' own
 * inertias are possible. */
START_TEST(identification_cuts_the_torque_error) {
    manip_model *model = load_model(robots[_i], MANIP_BASE_FIXED),
                *plant = perturbed_model(model, 0.2);
    manip_state *state = make_state(plant);
    manip_identifier *identifier = NULL;
    manip_fit *fit = NULL;
    manip_model *fitted = NULL;
    assert_ok(manip_identifier_create(model, NULL, &identifier, NULL));
    for (int k = 0; k < 300; k++) {
        sample motion = random_sample(plant, state);
        add_noise(motion.tau, manip_model_nv(model), 0.02);
        assert_ok(
            manip_identifier_add(identifier, motion.q, motion.v, motion.a, motion.tau, 1, NULL));
    }
    ck_assert_int_ge(manip_identifier_solve(identifier, &fit, NULL), 0);
    assert_ok(manip_fit_make_model(fit, &fitted, NULL));
    ck_assert_double_le(torque_difference(fitted, plant), torque_difference(model, plant) / 20);
    manip_fit_free(fit);
    manip_identifier_free(identifier);
    manip_state_free(state);
    manip_model_free(fitted);
    manip_model_free(plant);
    manip_model_free(model);
}

void add_tests(TCase *tests) {
    for (int i = 0; i < COUNT(robots); i++) {
        if (!robots[i])
            continue;
        tcase_add_loop_test(tests, regressor_times_parameters_is_inverse_dynamics, 3 * i,
                            3 * i + 3);
        if (i < SMALL_ROBOTS)
            tcase_add_loop_test(tests, identification_cuts_the_torque_error, i, i + 1);
    }
}

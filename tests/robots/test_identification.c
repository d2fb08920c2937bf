/* The regressor and identification on real robots' files. */
#include "identification/fixtures.h"

#include <stdio.h>

static const char *const robots[] = {"ur5",    "panda",    "iiwa14",   "jaco", "bluevolta_bravo7",
                                     "baxter", "anymal_c", "stretch3", "pr2",  "atlas",
                                     "h1_2"};
enum { SMALL_ROBOTS = 8 };

static manip_model *load_robot(int index, int32_t base) {
    char name[64];
    snprintf(name, sizeof name, "robots/%s.urdf", robots[index]);
    return load_model(shared_path(name), base);
}

START_TEST(regressor_times_parameters_is_inverse_dynamics) {
    manip_model *model = load_robot(_i / 3, _i % 3);
    for (int k = 0; k < 5; k++)
        ck_assert_double_le(regressor_difference(model), 1e-10);
    manip_model_free(model);
}

/* Links are up to 20 % heavier or lighter than the files say, and not all of the files' own
 * inertias are possible. */
START_TEST(identification_cuts_the_torque_error) {
    manip_model *model = load_robot(_i, MANIP_BASE_FIXED), *plant = perturbed_model(model, 0.2);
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
    if (!have_shared())
        return;
    tcase_add_loop_test(tests, regressor_times_parameters_is_inverse_dynamics, 0,
                        3 * COUNT(robots));
    tcase_add_loop_test(tests, identification_cuts_the_torque_error, 0, SMALL_ROBOTS);
}

#include "identification/fixtures.h"
#include "identification/physical_consistency.h"

static manip_identifier_options default_options(void) {
    manip_identifier_options options;
    assert_ok(manip_identifier_options_init(&options, sizeof options));
    return options;
}

static manip_identifier *make_identifier(const manip_model *model,
                                         const manip_identifier_options *options) {
    manip_identifier *identifier = NULL;
    assert_ok(manip_identifier_create(model, options, &identifier, NULL));
    return identifier;
}

/* `given` counts how many of v and a the log has. */
static void add(manip_identifier *identifier, const sample *motion, int given) {
    if (manip_identifier_add(identifier, motion->q, given > 0 ? motion->v : NULL,
                             given > 1 ? motion->a : NULL, motion->tau, 1, NULL) < 0)
        ck_abort_msg("a sample was refused");
}

static void add_random_log(manip_identifier *identifier, const manip_model *plant, int count,
                           double noise) {
    manip_state *state = make_state(plant);
    for (int k = 0; k < count; k++) {
        sample motion = random_sample(plant, state);
        add_noise(motion.tau, manip_model_nv(plant), noise);
        add(identifier, &motion, 2);
    }
    manip_state_free(state);
}

typedef struct {
    manip_status status;
    manip_error error;
    manip_fit *fit;
    manip_fit_report report;
    manip_model *model;
} outcome;

/* Solves, and frees the identifier. Whatever the log was, the new model must be possible. */
static outcome finish(manip_identifier *identifier) {
    outcome result = {.report.size = sizeof result.report};
    result.status = manip_identifier_solve(identifier, &result.fit, &result.error);
    manip_identifier_free(identifier);
    ck_assert_msg(result.status >= 0, "%s", result.error.message);
    assert_ok(manip_fit_describe(result.fit, &result.report));
    assert_ok(manip_fit_make_model(result.fit, &result.model, NULL));
    const char *warning = manip_model_warning(result.model, 0);
    ck_assert_msg(!warning, "%s", warning);
    return result;
}

static void release(outcome *result) {
    manip_fit_free(result->fit);
    manip_model_free(result->model);
}

static manip_parameter_report parameter(const outcome *result, const char *name) {
    manip_parameter_report report = {.size = sizeof report};
    for (int32_t i = 0; manip_fit_describe_parameter(result->fit, i, &report) >= 0; i++)
        if (strcmp(report.name, name) == 0)
            return report;
    ck_abort_msg("no parameter %s", name);
}

/* The error of each combination in its standard errors: their mean square, and the worst. */
static double mean_square_score(const outcome *result, const manip_model *plant, double *worst) {
    manip_regressor *regressor = make_regressor(plant);
    double truth[MAX_NP], weights[MAX_NP], sum = 0;
    manip_regressor_parameters(regressor, truth);
    manip_parameter_report report = {.size = sizeof report};
    for (int32_t j = 0; manip_fit_describe_combination(result->fit, j, &report, weights) >= 0;
         j++) {
        double error = report.value;
        for (int32_t i = 0; i < result->report.parameters; i++)
            error -= weights[i] * truth[i];
        sum += pow(error / report.standard_error, 2);
        *worst = fmax(*worst, fabs(error / report.standard_error));
    }
    manip_regressor_free(regressor);
    return sum / result->report.combinations;
}

static manip_model *arm, *plant;

static void load_arms(void) {
    random_seed(7);
    arm = load_model(ARM_PATH, MANIP_BASE_FIXED);
    plant = perturbed_model(arm, 0.2);
}

static void free_arms(void) {
    manip_model_free(arm);
    manip_model_free(plant);
}

/* One joint whose file knows no friction, and has the load about half right. */
static const char elbow[] =
    "<robot name='elbow'><link name='stand'/><link name='arm'><inertial>"
    "<origin xyz='0.4 0 0'/><mass value='30'/>"
    "<inertia ixx='0.5' iyy='3' izz='3' ixy='0' ixz='0' iyz='0'/></inertial></link>"
    "<joint name='elbow' type='continuous'><parent link='stand'/><child link='arm'/>"
    "<axis xyz='0 1 0'/></joint></robot>";

/* The hydraulic elbow of Robotics 2010, by its closed form and not through the library. */
static double elbow_torque(const sample *motion) {
    double q = motion->q[0], v = motion->v[0];
    return 14 * motion->a[0] + 93.0 * v + 28.6 * ((v > 0) - (v < 0)) + 4 + 25 * sin(q) -
           210 * cos(q);
}

START_TEST(recovers_the_hydraulic_elbow) {
    manip_model *model = parse_model(elbow);
    manip_identifier_options options = default_options();
    options.period = 0.001;
    manip_identifier *identifier = make_identifier(model, &options);
    for (int k = 0; k < 8000; k++) {
        sample motion = smooth_motion(1, k * options.period);
        motion.tau[0] = elbow_torque(&motion);
        motion.q[0] += motion.q[0] < 0.5 ? 2 * M_PI : 0; /* an encoder that wraps */
        add(identifier, &motion, _i);
    }
    outcome result = finish(identifier);
    assert_ok(result.status);
    manip_parameter_report viscous = parameter(&result, "elbow.viscous");
    ck_assert_double_eq_tol(viscous.value, 93.0, 1e-6);
    ck_assert_double_eq_tol(parameter(&result, "elbow.coulomb").value, 28.6, 1e-6);
    ck_assert_double_eq_tol(parameter(&result, "elbow.offset").value, 4, 1e-5);
    ck_assert_int_eq(result.report.combinations, 6);
    ck_assert_int_eq(viscous.sight, MANIP_SIGHT_SEEN);
    ck_assert_int_eq(parameter(&result, "elbow.armature").sight, MANIP_SIGHT_COMBINED);
    ck_assert_int_eq(parameter(&result, "arm.ixx").sight, MANIP_SIGHT_INERT);
    release(&result);
    manip_model_free(model);
}

START_TEST(reproduces_a_plant_from_a_perfect_log_on_every_base) {
    manip_model *model = load_model(ARM_PATH, _i), *truth = perturbed_model(model, 0.3);
    const int32_t torques[16] = {MANIP_DRIVE_TORQUE};
    manip_identifier_options options = default_options();
    options.drives = torques;
    manip_identifier *identifier = make_identifier(model, &options);
    add_random_log(identifier, truth, 100, 0);
    outcome result = finish(identifier);
    assert_ok(result.status);
    ck_assert_double_le(torque_difference(result.model, truth), 1e-7);
    release(&result);
    manip_model_free(model);
    manip_model_free(truth);
}

START_TEST(the_torque_of_a_position_drive_is_not_used) {
    manip_identifier_options options = default_options();
    options.drives = (const int32_t[7]){MANIP_DRIVE_POSITION};
    manip_state *state = make_state(plant);
    outcome results[2];
    for (int run = 0; run < 2; run++) {
        manip_identifier *identifier = make_identifier(arm, &options);
        random_seed(5);
        for (int k = 0; k < 100; k++) {
            sample motion = random_sample(plant, state);
            motion.tau[0] += 123 * run;
            add(identifier, &motion, 2);
        }
        results[run] = finish(identifier);
        ck_assert_int_ge(results[run].status, 0);
    }
    ck_assert_double_le(torque_difference(results[0].model, results[1].model), 1e-12);
    release(&results[0]);
    release(&results[1]);
    manip_state_free(state);
}

START_TEST(standard_errors_and_noise_match_the_scatter) {
    double mean = 0, worst = 0, noise[7];
    for (int run = 0; run < 8; run++) {
        manip_identifier *identifier = make_identifier(arm, NULL);
        manip_state *state = make_state(plant);
        for (int k = 0; k < 400; k++) {
            sample motion = random_sample(plant, state);
            add_noise(motion.tau, 4, 0.1);
            add_noise(motion.tau + 4, 3, 0.002);
            add(identifier, &motion, 2);
        }
        outcome result = finish(identifier);
        assert_ok(result.status);
        mean += mean_square_score(&result, plant, &worst) / 8;
        assert_ok(manip_fit_noise(result.fit, noise));
        ck_assert_double_eq_tol(noise[1], 0.1, 0.01);
        ck_assert_double_eq_tol(noise[5], 0.002, 0.0002);
        release(&result);
        manip_state_free(state);
    }
    ck_assert_double_eq_tol(mean, 1, 0.25);
    ck_assert_double_le(worst, 4.5);
}

/* With viscous friction alone to fit, the estimate and its error have closed forms. */
START_TEST(weighs_the_log_against_the_model) {
    manip_model *model = parse_model(elbow);
    manip_state *state = make_state(model);
    manip_identifier_options options = default_options();
    const double noise = 3;
    options.kinds = MANIP_PARAMETERS_VISCOUS;
    options.noise = &noise;
    manip_identifier *identifier = make_identifier(model, &options);
    sample motion = {.q = {M_PI / 2}, .v = {0.5}, .tau = {20}};
    add(identifier, &motion, 2);
    outcome result = finish(identifier);
    double spread = 0.5 * 0.2 * 20, precision = 0.25 / 9 + 1 / (spread * spread);
    manip_parameter_report viscous = parameter(&result, "elbow.viscous");
    ck_assert_double_eq_tol(viscous.value, 0.5 * 20 / 9 / precision, 1e-9);
    ck_assert_double_eq_tol(viscous.standard_error, 1 / sqrt(precision), 1e-9);
    ck_assert_int_eq(viscous.sight, MANIP_SIGHT_UNSEEN);
    ck_assert_int_eq(parameter(&result, "arm.mass").sight, MANIP_SIGHT_HELD);
    ck_assert_double_eq(parameter(&result, "arm.mass").value, 30);
    release(&result);
    manip_state_free(state);
    manip_model_free(model);
}

/* Two unit columns at an angle φ have the condition number cot(φ / 2). */
START_TEST(reports_the_condition_number) {
    manip_model *model = parse_model(elbow);
    manip_identifier_options options = default_options();
    options.kinds = MANIP_PARAMETERS_VISCOUS | MANIP_PARAMETERS_COULOMB;
    manip_identifier *identifier = make_identifier(model, &options);
    add(identifier, &(sample){.q = {M_PI / 2}, .v = {1}, .tau = {3}}, 2);
    add(identifier, &(sample){.q = {M_PI / 2}, .v = {2}, .tau = {5}}, 2);
    outcome result = finish(identifier);
    ck_assert_double_eq_tol(result.report.condition_number, 1 / tan(acos(3 / sqrt(10)) / 2), 1e-9);
    release(&result);
    manip_model_free(model);
}

START_TEST(filters_noisy_positions_without_lag) {
    manip_identifier_options options = default_options();
    options.period = 0.004;
    options.held_torques = _i;
    options.friction_smoothing = 0.05;
    manip_identifier *identifier = make_identifier(arm, &options);
    manip_state *state = make_state(plant);
    for (int k = 0; k < 4000; k++) {
        if (k == 2000)
            assert_ok(manip_identifier_end_record(identifier));
        double t = k * options.period + (k < 2000 ? 0 : 11);
        sample motion = smooth_motion(7, t), held = smooth_motion(7, t + _i * options.period / 2);
        find_torques(state, 7, options.friction_smoothing, &held);
        memcpy(motion.tau, held.tau, sizeof motion.tau);
        add_noise(motion.q, 7, 1e-6);
        add(identifier, &motion, 0);
    }
    outcome result = finish(identifier);
    ck_assert_int_eq(result.report.samples, 4000 - 4 * 31);
    ck_assert_double_le(torque_difference(result.model, plant), 5e-4);
    release(&result);
    manip_state_free(state);
}

/* The twist and its rate come from finite differences of a closed-form path. */
static sample tumbling(const manip_model *model, double t) {
    const double step = 1e-4;
    double q[3][14], forward[13], back[13];
    for (int k = 0; k < 3; k++) {
        sample path = smooth_motion(13, t + (k - 1) * step);
        manip_configuration_neutral(model, q[k]);
        manip_configuration_integrate(model, q[k], path.q, 1, q[k]);
    }
    sample motion;
    memcpy(motion.q, q[1], sizeof q[1]);
    manip_configuration_difference(model, q[1], q[2], forward);
    manip_configuration_difference(model, q[1], q[0], back);
    for (int i = 0; i < 13; i++) {
        motion.v[i] = (forward[i] - back[i]) / (2 * step);
        motion.a[i] = (forward[i] + back[i]) / (step * step);
    }
    return motion;
}

START_TEST(filters_the_pose_of_a_floating_base) {
    manip_model *model = load_model(ARM_PATH, MANIP_BASE_FLOATING);
    manip_model *truth = perturbed_model(model, 0.2);
    manip_identifier_options options = default_options();
    options.period = 0.005;
    options.cutoff = 20;
    manip_identifier *identifier = make_identifier(model, &options);
    manip_state *state = make_state(truth);
    for (int k = 0; k < 1500; k++) {
        sample motion = tumbling(model, k * options.period);
        find_torques(state, 13, 0, &motion);
        for (int i = 3; i < 7 && k % 2; i++)
            motion.q[i] = -motion.q[i];
        add(identifier, &motion, 0);
    }
    outcome result = finish(identifier);
    ck_assert_double_le(torque_difference(result.model, truth), 1e-4);
    release(&result);
    manip_state_free(state);
    manip_model_free(model);
    manip_model_free(truth);
}

START_TEST(names_what_a_poor_log_leaves_unseen) {
    manip_identifier *identifier = make_identifier(arm, NULL);
    manip_state *state = make_state(plant);
    for (int k = 0; k < 400; k++) {
        sample motion = random_sample(plant, state);
        motion.v[2] = motion.a[2] = 0;
        motion.v[4] = fabs(motion.v[4]);
        find_torques(state, 7, 0, &motion);
        add_noise(motion.tau, 7, 0.002);
        add(identifier, &motion, 2);
    }
    outcome result = finish(identifier);
    ck_assert_int_eq(result.status, MANIP_UNDETERMINED);
    const char *unseen[] = {"joint3.coulomb", "joint3.viscous", "joint5.coulomb", "joint5.offset"};
    for (int i = 0; i < COUNT(unseen); i++) {
        assert_mentions(&result.error, unseen[i]);
        ck_assert_int_eq(parameter(&result, unseen[i]).sight, MANIP_SIGHT_UNSEEN);
    }
    manip_parameter_report still = parameter(&result, "joint3.viscous");
    ck_assert_double_eq_tol(still.value, still.prior, 1e-4);
    ck_assert_double_ge(still.standard_error, 0.49 * still.prior);
    ck_assert_int_eq(parameter(&result, "joint5.viscous").sight, MANIP_SIGHT_SEEN);
    ck_assert(isinf(result.report.condition_number));
    release(&result);
    manip_state_free(state);
}

START_TEST(claims_little_from_few_samples) {
    static const int counts[] = {0, 1, 3, 8};
    manip_identifier_options options = default_options();
    options.uncertainty = 2; /* the plant's wrist has up to ten times the file's friction */
    manip_identifier *identifier = make_identifier(arm, &options);
    add_random_log(identifier, plant, counts[_i], 0.1);
    outcome result = finish(identifier);
    double worst = 0;
    mean_square_score(&result, plant, &worst);
    ck_assert_int_eq(result.status, MANIP_UNDETERMINED);
    ck_assert_int_ge(result.report.unseen, result.report.combinations - 7 * counts[_i]);
    ck_assert_double_le(worst, 5);
    if (counts[_i] == 0)
        ck_assert_double_le(torque_difference(result.model, arm), 1e-3);
    release(&result);
}

START_TEST(does_not_take_encoder_noise_for_acceleration) {
    manip_model *model = parse_model(elbow);
    manip_identifier_options options = default_options();
    options.period = 0.002;
    manip_identifier *identifier = make_identifier(model, &options);
    for (int k = 0; k < 10000; k++) {
        sample motion = {.q = {0.5 * k * options.period}, .v = {0.5}};
        motion.tau[0] = elbow_torque(&motion);
        add_noise(motion.tau, 1, 0.01);
        add_noise(motion.q, 1, 1e-4);
        add(identifier, &motion, 0);
    }
    outcome result = finish(identifier);
    ck_assert_int_eq(result.status, MANIP_UNDETERMINED);
    ck_assert_int_eq(parameter(&result, "arm.iyy").sight, MANIP_SIGHT_UNSEEN);
    ck_assert_int_eq(parameter(&result, "elbow.viscous").sight, MANIP_SIGHT_UNSEEN);
    ck_assert_double_eq_tol(parameter(&result, "arm.moment_x").value, 210 / 9.81, 0.01);
    release(&result);
    manip_model_free(model);
}

/* Torques of the wrong sign call for negative masses and friction. */
START_TEST(stays_physical_and_says_so_when_the_log_is_not) {
    manip_identifier *identifier = make_identifier(arm, NULL);
    manip_state *state = make_state(plant);
    for (int k = 0; k < 200; k++) {
        sample motion = random_sample(plant, state);
        for (int i = 0; i < 7; i++)
            motion.tau[i] = -motion.tau[i];
        add_noise(motion.tau, 7, 0.05 * _i);
        add(identifier, &motion, 2);
    }
    outcome result = finish(identifier);
    ck_assert(result.status & MANIP_LIMITED);
    assert_mentions(&result.error, "signs");
    ck_assert_double_gt(parameter(&result, "link4.mass").value, 0);
    ck_assert_double_gt(parameter(&result, "joint4.viscous").value, 0);
    release(&result);
    manip_state_free(state);
}

/* The other joints then outvote it, and its torque passes for noise. */
START_TEST(names_one_joint_with_the_wrong_sign) {
    manip_identifier *identifier = make_identifier(arm, NULL);
    manip_state *state = make_state(plant);
    for (int k = 0; k < 300; k++) {
        sample motion = random_sample(plant, state);
        motion.tau[_i] = -motion.tau[_i];
        add_noise(motion.tau, 7, 0.01);
        add(identifier, &motion, 2);
    }
    outcome result = finish(identifier);
    ck_assert(result.status & MANIP_LIMITED);
    assert_mentions(&result.error, manip_model_coordinate_name(arm, _i));
    release(&result);
    manip_state_free(state);
}
END_TEST

/* With R = 1 the answer is known: negative eigenvalues become zero, and the rest stays. */
START_TEST(finds_the_nearest_possible_parameters) {
    const mnp_square turn = {
        {{.5, .5, .5, .5}, {.5, -.5, .5, -.5}, {.5, .5, -.5, -.5}, {.5, -.5, -.5, .5}}};
    const mnp_square given = {{{3}, {0, -2}, {0, 0, 0.5}, {0, 0, 0, -40}}};
    const mnp_square clipped = {{{3}, {0}, {0, 0, 0.5}}};
    mnp_prior_block blocks[] = {{.first = 0, .size = 10, .order = 4},
                                {.first = 10, .size = 1, .order = 1, .center = {{{2}}}},
                                {.first = 11, .size = 1}};
    const mnp_prior prior = {.count = 12, .block_count = COUNT(blocks), .blocks = blocks};
    double x[12] = {[10] = -5, -5}, expected[12] = {[10] = -2, -5};
    mnp_square start = mnp_square_congruence(&turn, &given);
    mnp_square end = mnp_square_congruence(&turn, &clipped);
    mnp_square_pack(&start, x);
    mnp_square_pack(&end, expected);
    mnp_arena arena = {0};
    mnp_incremental_qr_allocate(&arena, 13);
    mnp_barrier_allocate(&arena, 12);
    ck_assert(mnp_arena_commit(&arena));
    mnp_incremental_qr problem = mnp_incremental_qr_allocate(&arena, 13);
    mnp_barrier barrier = mnp_barrier_allocate(&arena, 12);
    for (int i = 0; i < 12; i++) {
        *mnp_incremental_qr_at(&problem, i, i) = 1;
        *mnp_incremental_qr_at(&problem, i, 12) = x[i];
    }
    ck_assert(mnp_make_physical(&barrier, &prior, &problem, x));
    assert_close(x, expected, 12, 1e-7);
    free(arena.base);
}

START_TEST(allows_for_the_water_around_a_link) {
    manip_fluid_options water;
    assert_ok(manip_fluid_options_init(&water, sizeof water));
    water.displaced_mass = 2;
    water.added_mass[0] = water.added_mass[7] = water.quadratic_drag[1] = 3;
    manip_model *wet[2] = {arm, plant};
    for (int k = 0; k < 2; k++) {
        manip_builder *builder = NULL;
        assert_ok(manip_builder_from_model(wet[k], &builder, NULL));
        assert_ok(manip_builder_set_fluid(builder, "link4", &water, NULL));
        assert_ok(manip_builder_compile(builder, NULL, &wet[k], NULL));
        manip_builder_free(builder);
    }
    manip_identifier *identifier = make_identifier(wet[0], NULL);
    add_random_log(identifier, wet[1], 100, 0);
    outcome result = finish(identifier);
    ck_assert_double_le(torque_difference(result.model, wet[1]), 1e-7);
    release(&result);
    manip_model_free(wet[0]);
    manip_model_free(wet[1]);
}

START_TEST(allows_for_the_loss_of_transmissions) {
    manip_model *lossy[2] = {arm, plant};
    for (int k = 0; k < 2; k++) {
        manip_builder *builder = NULL;
        assert_ok(manip_builder_from_model(lossy[k], &builder, NULL));
        assert_ok(manip_builder_set_efficiency(builder, "joint2", 0.8, 0.7, NULL));
        assert_ok(manip_builder_compile(builder, NULL, &lossy[k], NULL));
        manip_builder_free(builder);
    }
    manip_identifier *identifier = make_identifier(lossy[0], NULL);
    add_random_log(identifier, lossy[1], 400, 0);
    outcome result = finish(identifier);
    ck_assert_double_le(torque_difference(result.model, lossy[1]), 2e-3);
    ck_assert_double_ge(torque_difference(result.model, plant), 0.1);
    release(&result);
    manip_model_free(lossy[0]);
    manip_model_free(lossy[1]);
}

START_TEST(finds_the_masses_of_a_model_without_any) {
    manip_regressor *regressor = make_regressor(arm);
    const double zeros[MAX_NP] = {0};
    manip_model *bare = NULL;
    assert_ok(manip_regressor_make_model(regressor, zeros, &bare, NULL));
    manip_identifier *identifier = make_identifier(bare, NULL);
    add_random_log(identifier, plant, 300, 0.01);
    outcome result = finish(identifier);
    ck_assert_double_le(torque_difference(result.model, plant), 2e-3);
    release(&result);
    manip_model_free(bare);
    manip_regressor_free(regressor);
}

START_TEST(names_a_bad_sample_and_takes_none_of_its_piece) {
    manip_identifier *identifier = make_identifier(arm, NULL);
    add_random_log(identifier, plant, 100, 0);
    double log[4][5 * 7];
    random_fill(log[0], 4 * 5 * 7, 1);
    log[_i][3 * 7 + 1] = _i % 2 ? NAN : INFINITY;
    manip_error error;
    ck_assert_int_eq(manip_identifier_add(identifier, log[0], log[1], log[2], log[3], 5, &error),
                     MANIP_ERROR_NOT_FINITE);
    assert_mentions(&error, (const char *[]){"sample 103: q[1] (joint2)", "sample 103: v[1]",
                                             "sample 103: a[1]", "sample 103: tau[1]"}[_i]);
    outcome result = finish(identifier);
    ck_assert_int_eq(result.report.samples, 100);
    ck_assert_double_le(torque_difference(result.model, plant), 1e-7);
    release(&result);
}

START_TEST(refuses_bad_arguments) {
    manip_identifier *identifier = NULL;
    manip_error error;
    manip_identifier_options options = default_options();
    options.cutoff = NAN;
    ck_assert_int_eq(manip_identifier_create(arm, &options, &identifier, &error),
                     MANIP_ERROR_NOT_FINITE);
    assert_mentions(&error, "cutoff");
    options = default_options();
    options.noise = (const double[]){1, 1, 0, 1, 1, 1, 1};
    ck_assert_int_eq(manip_identifier_create(arm, &options, &identifier, &error),
                     MANIP_ERROR_ARGUMENT);
    assert_mentions(&error, "joint3");
    ck_assert_int_lt(manip_identifier_create(NULL, NULL, &identifier, NULL), 0);
    ck_assert_ptr_null(identifier);
    identifier = make_identifier(arm, NULL);
    const double x[7] = {0};
    ck_assert_int_lt(manip_identifier_add(identifier, x, NULL, NULL, x, 1, &error), 0);
    assert_mentions(&error, "period");
    ck_assert_int_lt(manip_identifier_add(identifier, x, NULL, x, x, 1, NULL), 0);
    ck_assert_int_lt(manip_identifier_add(identifier, x, x, x, NULL, 1, NULL), 0);
    ck_assert_int_lt(manip_identifier_add(identifier, x, x, x, x, -1, NULL), 0);
    ck_assert_int_lt(manip_identifier_add(NULL, x, x, x, x, 1, NULL), 0);
    ck_assert_int_lt(manip_identifier_solve(identifier, NULL, NULL), 0);
    ck_assert_int_lt(manip_identifier_end_record(NULL), 0);
    ck_assert_int_lt(manip_fit_describe(NULL, NULL), 0);
    outcome result = finish(identifier);
    manip_parameter_report report = {.size = sizeof report};
    ck_assert_int_lt(manip_fit_describe_parameter(result.fit, -1, &report), 0);
    ck_assert_int_lt(manip_fit_describe_combination(result.fit, 0, NULL, NULL), 0);
    release(&result);
}

START_TEST(gives_finite_numbers_or_fails_on_a_huge_log) {
    manip_identifier *identifier = make_identifier(arm, NULL);
    for (int k = 0; k < 30; k++) {
        sample motion;
        random_fill(motion.q, 7, 1e15);
        random_fill(motion.v, 7, _i & 1 ? 1e15 : 1);
        random_fill(motion.a, 7, _i & 1 ? 1e15 : 1);
        random_fill(motion.tau, 7, _i & 2 ? 1e15 : 1e-300);
        add(identifier, &motion, 2);
    }
    manip_fit *fit = NULL;
    manip_parameter_report report = {.size = sizeof report};
    manip_status status = manip_identifier_solve(identifier, &fit, NULL);
    ck_assert(status >= 0 || (status == MANIP_ERROR_NOT_FINITE && !fit));
    for (int32_t i = 0; manip_fit_describe_parameter(fit, i, &report) >= 0; i++)
        ck_assert(isfinite(report.value) && isfinite(report.standard_error));
    manip_fit_free(fit);
    manip_identifier_free(identifier);
}

START_TEST(takes_no_memory_for_the_log) {
    manip_identifier_options options = default_options();
    options.period = 0.01;
    manip_identifier *identifier = make_identifier(arm, &options);
    intercept_start();
    for (int k = 0; k < 2000; k++) {
        sample motion = smooth_motion(7, k * options.period);
        add(identifier, &motion, 0);
    }
    assert_no_allocation(intercept_stop());
    manip_identifier_free(identifier);
}

static manip_status identify(void *model) {
    manip_identifier *identifier = NULL;
    manip_fit *fit = NULL;
    manip_model *fitted = NULL;
    const double x[1] = {1};
    manip_status status = manip_identifier_create(model, NULL, &identifier, NULL);
    if (status >= 0)
        status = manip_identifier_add(identifier, x, x, x, x, 1, NULL);
    if (status >= 0)
        status = manip_identifier_solve(identifier, &fit, NULL);
    if (status >= 0)
        status = manip_fit_make_model(fit, &fitted, NULL);
    manip_model_free(fitted);
    manip_fit_free(fit);
    manip_identifier_free(identifier);
    return status;
}

START_TEST(survives_each_failed_allocation_and_a_robot_without_joints) {
    manip_model *model = parse_model(_i ? "<robot name='r'><link name='a'/></robot>" : elbow);
    ck_assert_int_ge(identify(model), 0);
    ck_assert_int_ge(fail_each_allocation(identify, model), 7);
    manip_model_free(model);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, load_arms, free_arms);
    tcase_add_loop_test(tests, recovers_the_hydraulic_elbow, 0, 3);
    tcase_add_loop_test(tests, reproduces_a_plant_from_a_perfect_log_on_every_base, 0, 3);
    tcase_add_test(tests, standard_errors_and_noise_match_the_scatter);
    tcase_add_test(tests, weighs_the_log_against_the_model);
    tcase_add_test(tests, reports_the_condition_number);
    tcase_add_loop_test(tests, filters_noisy_positions_without_lag, 0, 2);
    tcase_add_test(tests, filters_the_pose_of_a_floating_base);
    tcase_add_test(tests, names_what_a_poor_log_leaves_unseen);
    tcase_add_loop_test(tests, claims_little_from_few_samples, 0, 4);
    tcase_add_test(tests, does_not_take_encoder_noise_for_acceleration);
    tcase_add_loop_test(tests, stays_physical_and_says_so_when_the_log_is_not, 0, 2);
    tcase_add_loop_test(tests, names_one_joint_with_the_wrong_sign, 0, 7);
    tcase_add_test(tests, finds_the_nearest_possible_parameters);
    tcase_add_test(tests, allows_for_the_water_around_a_link);
    tcase_add_test(tests, allows_for_the_loss_of_transmissions);
    tcase_add_test(tests, finds_the_masses_of_a_model_without_any);
    tcase_add_loop_test(tests, names_a_bad_sample_and_takes_none_of_its_piece, 0, 4);
    tcase_add_test(tests, refuses_bad_arguments);
    tcase_add_loop_test(tests, gives_finite_numbers_or_fails_on_a_huge_log, 0, 4);
    tcase_add_test(tests, takes_no_memory_for_the_log);
    tcase_add_loop_test(tests, survives_each_failed_allocation_and_a_robot_without_joints, 0, 2);
    tcase_add_test(tests, the_torque_of_a_position_drive_is_not_used);
}

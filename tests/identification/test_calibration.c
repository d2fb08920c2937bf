/* Kinematic calibration against planted errors, finite differences and known ranks. */
#include "identification/calibration_chain.h"
#include "identification/fixtures.h"
#include "math/pose.h"

enum { MAX_POSTURES = 80, MAX_JOINTS = 7, NO_PLACEMENTS = 7 };

/* A row for each joint: its origin's position and roll, pitch and yaw, and its axis. */
typedef struct {
    const char *types; /* R or P for each joint */
    double rows[MAX_JOINTS][9];
} geometry;

static const geometry elbow = {"RRRRRR",
                               {{0, 0, 0.3, 0, 0, 0, 0, 0, 1},
                                {0.1, 0, 0.1, 0, 0, 0, 0, 1, 0},
                                {0, 0, 0.4, 0, 0, 0, 0, -1, 0},
                                {0.2, 0, 0.05, 0, 0, 0, 1, 0, 0},
                                {0.2, 0, 0, 0, 0, 0, 0, 1, 0},
                                {0.1, 0, 0, 0, 0, 0, 1, 0, 0}}};
static const geometry scara = {"RRPR",
                               {{0, 0, 0.4, 0, 0, 0, 0, 0, 1},
                                {0.35, 0, 0, 0, 0, 0, 0, 0, 1},
                                {0.3, 0, 0, 0, 0, 0, 0, 0, -1},
                                {0, 0, -0.1, 0, 0, 0, 0, 0, 1}}};
static const geometry oblique = {"PRRPR",
                                 {{0.1, 0, 0.2, 0.3, 0.1, 0, 1, 2, 3},
                                  {0, 0.2, 0.1, 1, 0, 2, -3, 1, 1},
                                  {0.3, 0, 0.1, 0, 1, 0, 1, -1, 0},
                                  {0, 0.1, 0.2, 2, 0.4, 1, 0, 1, 0.5},
                                  {0.1, 0.1, 0, 0, 0, 1, 1, 1, 1}}};
static const geometry *const robots[] = {&elbow, &scara, &oblique};
static const char *const links[] = {"l0", "l1", "l2", "l3", "l4", "l5", "l6", "l7"};
static const char *const joints[] = {"j1", "j2", "j3", "j4", "j5", "j6", "j7"};

/* Each origin is off by a random twist with this standard deviation. */
static manip_builder *describe(const geometry *robot, double deviation) {
    manip_builder *builder = NULL;
    int count = (int)strlen(robot->types);
    assert_ok(manip_builder_create(&builder, NULL));
    assert_ok(manip_builder_add_link(builder, links[0], 0, NULL, NULL, NULL));
    for (int j = 0; j < count; j++) {
        manip_joint_options joint = {.size = sizeof joint,
                                     .type = robot->types[j] == 'R' ? MANIP_JOINT_REVOLUTE
                                                                    : MANIP_JOINT_PRISMATIC,
                                     .name = joints[j],
                                     .parent = links[j],
                                     .child = links[j + 1]};
        double twist[6] = {0}, fault[16], range = robot->types[j] == 'R' ? 2.5 : 0.3;
        add_noise(twist, 6, deviation);
        assert_ok(manip_pose_exp(twist, fault));
        assert_ok(manip_pose_from_rpy(robot->rows[j], robot->rows[j] + 3, joint.origin));
        assert_ok(manip_pose_compose(joint.origin, fault, joint.origin));
        memcpy(joint.axis, robot->rows[j] + 6, sizeof joint.axis);
        assert_ok(manip_builder_add_link(builder, links[j + 1], 0, NULL, NULL, NULL));
        assert_ok(manip_builder_add_joint(builder, &joint, NULL));
        assert_ok(manip_builder_set_limits(builder, joints[j], -range, range, 1, 1, NULL));
    }
    double flange[16];
    assert_ok(manip_pose_from_rpy((double[]){0.05, 0, 0}, (double[]){0.2, 1, 0}, flange));
    assert_ok(manip_builder_add_frame(builder, "flange", links[count], flange, NULL));
    return builder;
}

static manip_model *compile(manip_builder *builder) {
    manip_model *model = NULL;
    assert_ok(manip_builder_compile(builder, NULL, &model, NULL));
    manip_builder_free(builder);
    return model;
}

/* A true robot under an instrument, its nominal model, and what has been measured. */
static manip_model *truth, *nominal;
static double base[16], tool[16], offsets[MAX_JOINTS];
static double q[MAX_POSTURES * MAX_JOINTS], positions[MAX_POSTURES][3], poses[MAX_POSTURES][16];
static ptrdiff_t nq;
static manip_calibration_options options;
static manip_calibration *calibration;
static manip_calibration_report report;
static manip_error error;

static void random_pose(double distance, double *pose) {
    double position[3], quaternion[4];
    random_fill(position, 3, distance);
    random_fill(quaternion, 4, 1);
    assert_ok(manip_pose_from_quaternion(position, quaternion, pose));
}

static void set_scene(manip_builder *true_robot, manip_builder *nominal_robot) {
    truth = compile(true_robot);
    nominal = compile(nominal_robot);
    nq = manip_model_nq(nominal);
    random_pose(5, base);
    random_pose(0.2, tool);
    memset(offsets, 0, sizeof offsets);
    assert_ok(manip_calibration_options_init(&options, sizeof options));
    for (ptrdiff_t k = 0; k < MAX_POSTURES; k++)
        assert_ok(
            manip_configuration_random(nominal, (uint64_t)random_between(0, 1e9), q + k * nq));
}

static void set_up(const geometry *robot, double deviation) {
    set_scene(describe(robot, deviation), describe(robot, 0));
}

static void tear_down(void) {
    manip_calibration_free(calibration);
    calibration = NULL;
    manip_model_free(truth);
    manip_model_free(nominal);
}

static void frame_pose(const manip_model *model, const char *frame, const double *at,
                       double *pose) {
    manip_state *state = make_state(model);
    assert_ok(manip_state_set(state, at, NULL));
    assert_ok(manip_frame_pose(state, manip_model_find_frame(model, frame), pose));
    manip_state_free(state);
}

static void true_pose(const double *reading, double *pose) {
    double at[MAX_JOINTS];
    for (int i = 0; i < nq; i++)
        at[i] = reading[i] + offsets[i];
    frame_pose(truth, "flange", at, pose);
    assert_ok(manip_pose_compose(base, pose, pose));
    assert_ok(manip_pose_compose(pose, tool, pose));
}

/* The rotations' noise in rad is five times the positions' in m. */
static void measure(double noise) {
    for (ptrdiff_t k = 0; k < MAX_POSTURES; k++) {
        double twist[6] = {0}, fault[16];
        add_noise(twist, 3, noise);
        add_noise(twist + 3, 3, 5 * noise);
        assert_ok(manip_pose_exp(twist, fault));
        true_pose(q + k * nq, poses[k]);
        assert_ok(manip_pose_compose(poses[k], fault, poses[k]));
        assert_ok(manip_pose_to_rpy(poses[k], positions[k], twist));
    }
}

static manip_status calibrate(bool with_poses, int32_t count) {
    manip_calibration_free(calibration);
    calibration = NULL;
    manip_status status = manip_calibration_create(
        nominal, manip_model_find_frame(nominal, "flange"), q, with_poses ? NULL : positions[0],
        with_poses ? poses[0] : NULL, count, &options, &calibration, &error);
    report.size = sizeof report;
    if (status >= 0)
        assert_ok(manip_calibration_describe(calibration, &report));
    return status;
}

static manip_parameter_report parameter(const char *name) {
    manip_parameter_report found = {.size = sizeof found};
    int32_t index = 0;
    do
        assert_ok(manip_calibration_describe_parameter(calibration, index++, &found));
    while (strcmp(found.name, name) != 0);
    return found;
}

/* The calibrated robot with its marker, in the instrument's frame, as a user would build it. */
static manip_model *calibrated_cell(void) {
    manip_builder *robot = NULL, *cell = NULL;
    double fitted_base[16], fitted_tool[16];
    assert_ok(manip_calibration_poses(calibration, fitted_base, fitted_tool));
    assert_ok(manip_builder_from_model(nominal, &robot, NULL));
    assert_ok(manip_calibration_apply(calibration, robot, NULL));
    assert_ok(manip_calibration_apply(calibration, robot, NULL));
    assert_ok(manip_builder_add_frame(robot, "marker", "flange", fitted_tool, NULL));
    assert_ok(manip_builder_create(&cell, NULL));
    assert_ok(manip_builder_add_link(cell, "instrument", 0, NULL, NULL, NULL));
    assert_ok(manip_builder_attach(cell, robot, NULL, "instrument", fitted_base, NULL));
    manip_builder_free(robot);
    return compile(cell);
}

/* The RMS of the first `rows` of the error against the truth, on new postures. */
static double true_error(int rows) {
    manip_model *cell = calibrated_cell();
    double sum = 0;
    for (uint64_t k = 0; k < 100; k++) {
        double at[MAX_JOINTS], actual[16], expected[16], difference[6];
        assert_ok(manip_configuration_random(nominal, 5000 + k, at));
        frame_pose(cell, "marker", at, actual);
        true_pose(at, expected);
        assert_ok(manip_pose_error(actual, expected, difference));
        for (int i = 0; i < rows; i++)
            sum += difference[i] * difference[i] / 100;
    }
    manip_model_free(cell);
    return sqrt(sum);
}

START_TEST(the_jacobian_is_the_derivative) {
    set_up(robots[_i], 0);
    mnp_arena arena = {0};
    int32_t frame = manip_model_find_frame(nominal, "flange");
    mnp_chain_allocate(&arena, nominal, frame);
    ck_assert(mnp_arena_commit(&arena));
    const mnp_chain chain = mnp_chain_allocate(&arena, nominal, frame);
    enum { SIZE = 6 * (MAX_JOINTS + 2) };
    double x[SIZE], moved_x[SIZE], change[SIZE], twists[SIZE][6];
    mnp_chain_values values = {.x = x}, moved = {.x = moved_x};
    mnp_chain_reset(&chain, &values);
    random_fill(change, SIZE, 0.5);
    mnp_chain_move(&chain, 1, change, &values);
    mnp_chain_marker(&chain, &values, q, twists[0]);
    for (int32_t i = 0; i < chain.size; i++) {
        double direction[SIZE] = {0}, difference[6];
        mnp_pose ends[2];
        direction[i] = 1;
        for (int side = 0; side < 2; side++) {
            mnp_chain_copy(&chain, &values, &moved);
            mnp_chain_move(&chain, side ? 1e-5 : -1e-5, direction, &moved);
            ends[side] = mnp_chain_marker(&chain, &moved, q, NULL);
        }
        mnp_pose_error(&ends[0], &ends[1], difference);
        for (int r = 0; r < 6; r++)
            ck_assert_double_eq_tol(difference[r] / 2e-5, twists[i][r], 1e-8);
    }
    free(arena.base);
    tear_down();
}
END_TEST

/* A chain of R revolute and P prismatic joints has 4 R + 2 P + 6 independent parameters, and three
 * fewer if only a point is seen. */
START_TEST(exact_measurements_give_the_true_robot_and_the_known_rank) {
    const geometry *robot = robots[_i % 3];
    bool with_poses = _i / 3 % 2;
    int32_t rank = with_poses ? 6 : 3;
    for (const char *type = robot->types; *type; type++)
        rank += *type == 'R' ? 4 : 2;
    random_seed((uint64_t)_i + 1);
    set_up(robot, 0.003);
    add_noise(offsets, MAX_JOINTS, 0.02);
    measure(0);
    assert_ok(calibrate(with_poses, 40));
    ck_assert_int_eq(report.combinations, rank);
    ck_assert_double_ge(report.nominal_position_error, 1e-3);
    ck_assert_double_le(report.left_out_position_error, 1e-6);
    ck_assert_double_le(true_error(with_poses ? 6 : 3), 1e-6);
    ck_assert_int_eq(parameter("tool.rx").sight,
                     with_poses ? MANIP_SIGHT_COMBINED : MANIP_SIGHT_INERT);
    tear_down();
}
END_TEST

START_TEST(a_point_on_the_last_axis_hides_two_combinations) {
    set_up(&elbow, 0);
    assert_ok(manip_pose_from_rpy(NULL, NULL, tool));
    measure(0);
    assert_ok(calibrate(false, 40));
    ck_assert_int_eq(report.combinations, 4 * 6 + 3 - 2);
    ck_assert_int_eq(parameter("j6.offset").sight, MANIP_SIGHT_INERT);
    tear_down();
}
END_TEST

START_TEST(offsets_are_recovered_within_their_standard_errors) {
    static const char *const names[] = {"j2.offset", "j3.offset", "j4.offset", "j5.offset"};
    enum { RUNS = 25 };
    double squares = 0;
    for (int run = 0; run < RUNS; run++) {
        set_up(&elbow, 0);
        add_noise(offsets, MAX_JOINTS, 0.02);
        measure(2e-4);
        options.kinds = NO_PLACEMENTS;
        options.folds = 2;
        assert_ok(calibrate(_i, 20));
        for (int i = 0; i < COUNT(names); i++) {
            const manip_parameter_report offset = parameter(names[i]);
            ck_assert_int_eq(offset.sight, MANIP_SIGHT_SEEN);
            ck_assert_double_le(offset.standard_error, 0.002);
            squares += pow((offset.value - offsets[i + 1]) / offset.standard_error, 2);
        }
        ck_assert_int_eq(parameter("j1.offset").sight, MANIP_SIGHT_COMBINED);
        ck_assert_int_eq(parameter("j2.x").sight, MANIP_SIGHT_HELD);
        ck_assert_double_eq(parameter("j2.x").value, 0);
        tear_down();
    }
    ck_assert_double_eq_tol(sqrt(squares / (RUNS * COUNT(names))), 1, 0.25);
}
END_TEST

START_TEST(a_placement_has_the_name_of_its_direction) {
    geometry longer = elbow;
    longer.rows[2][2] += 0.003;
    set_scene(describe(&longer, 0), describe(&elbow, 0));
    measure(0);
    assert_ok(calibrate(true, 40));
    ck_assert_double_eq_tol(parameter("j3.z").value, 0.003, 1e-6);
    ck_assert_double_eq_tol(parameter("tool.y").value, tool[7], 1e-6);
    tear_down();
}
END_TEST

/* A fit of the other postures alone must predict each one left out just as was reported. */
START_TEST(postures_left_out_take_no_part_in_their_fit) {
    set_up(&elbow, 0.002);
    measure(3e-4);
    double errors[20][6], at[MAX_JOINTS], predicted[16], expected[6], sum = 0;
    options.folds = 20;
    ck_assert_int_ge(calibrate(true, 20), 0);
    assert_ok(manip_calibration_errors(calibration, errors[0]));
    for (int k = 0; k < 20; k++)
        sum += mnp_dot3(errors[k], errors[k]) / 20;
    ck_assert_double_eq_tol(report.left_out_position_error, sqrt(sum), 1e-12);
    ck_assert_double_gt(report.left_out_position_error, report.position_error);
    options.folds = 2;
    ck_assert_int_ge(calibrate(true, 19), 0);
    manip_model *cell = calibrated_cell();
    memcpy(at, q + 19 * nq, sizeof at);
    frame_pose(cell, "marker", at, predicted);
    assert_ok(manip_pose_error(predicted, poses[19], expected));
    assert_close(errors[19], expected, 6, 1e-9);
    manip_model_free(cell);
    tear_down();
}
END_TEST

START_TEST(a_joint_that_never_moved_is_named) {
    set_up(&elbow, 0.002);
    for (ptrdiff_t k = 0; k < MAX_POSTURES; k++)
        q[k * nq + 2] = 0.4;
    measure(1e-5);
    ck_assert_int_eq(calibrate(true, 40), MANIP_UNDETERMINED);
    ck_assert_int_eq(report.unseen, 4);
    assert_mentions(&error, "'j3.");
    ck_assert_int_eq(parameter("j3.z").sight, MANIP_SIGHT_UNSEEN);
    ck_assert_double_ge(parameter("j3.z").standard_error, 0.5 * options.position_uncertainty);
    ck_assert_int_ne(parameter("j6.y").sight, MANIP_SIGHT_UNSEEN);
    tear_down();
}
END_TEST

START_TEST(the_prior_keeps_a_few_postures_from_being_overfitted) {
    set_up(&elbow, 0.001);
    measure(1e-3);
    options.position_noise = 1e-3;
    ck_assert_int_eq(calibrate(false, 10), MANIP_UNDETERMINED);
    double with_prior = true_error(3);
    options.position_uncertainty = options.rotation_uncertainty = options.offset_uncertainty = 1;
    ck_assert_int_ge(calibrate(false, 10), 0);
    ck_assert_double_le(with_prior, true_error(3) / 2);
    tear_down();
}
END_TEST

START_TEST(a_tool_may_be_far_longer_than_the_robot) {
    const geometry gimbal = {"RR", {{0, 0, 0, 0, 0, 0, 0, 0, 1}, {0, 0, 0.01, 0, 0, 0, 0, 1, 0}}};
    set_up(&gimbal, 0);
    tool[3] = 2;
    measure(1e-3);
    options.kinds = NO_PLACEMENTS;
    assert_ok(calibrate(_i, 40));
    ck_assert_double_le(true_error(3), 1e-3);
    tear_down();
}
END_TEST

static manip_builder *with_other_coordinates(manip_builder *builder) {
    assert_ok(manip_builder_lock(builder, "j4", 0.7, NULL));
    assert_ok(manip_builder_couple(builder, "j3", joints, (double[]){0.5, -0.7}, 2, 0.2, NULL));
    assert_ok(manip_builder_set_order(builder, joints + 4, 2, NULL));
    return builder;
}

START_TEST(joints_may_be_locked_coupled_and_reordered) {
    set_scene(with_other_coordinates(describe(&elbow, 0.002)),
              with_other_coordinates(describe(&elbow, 0)));
    measure(0);
    assert_ok(calibrate(true, 40));
    ck_assert_double_le(true_error(6), 1e-6);
    tear_down();
}
END_TEST

START_TEST(another_robot_is_refused_and_left_alone) {
    set_up(&elbow, 0.002);
    measure(0);
    assert_ok(calibrate(true, 20));
    geometry longer = elbow, shorter = elbow;
    longer.rows[5][0] += 0.01;
    shorter.types = "RRRRR";
    manip_builder *builder = describe(&longer, 0);
    ck_assert_int_eq(manip_calibration_apply(calibration, builder, &error),
                     MANIP_ERROR_OTHER_MODEL);
    assert_mentions(&error, "j6");
    manip_model *kept = compile(builder);
    double actual[16], expected[16];
    frame_pose(kept, "l5", q, actual);
    frame_pose(nominal, "l5", q, expected);
    assert_close(actual, expected, 16, 0);
    manip_model_free(kept);
    builder = describe(&shorter, 0);
    ck_assert_int_eq(manip_calibration_apply(calibration, builder, NULL), MANIP_ERROR_UNKNOWN_NAME);
    manip_builder_free(builder);
    tear_down();
}
END_TEST

static void assert_refused(manip_status status, manip_status expected, const char *cause) {
    ck_assert_int_eq(status, expected);
    assert_mentions(&error, cause);
}

START_TEST(mistakes_are_named) {
    set_up(&elbow, 0.002);
    measure(1e-4);
    assert_refused(calibrate(false, 3), MANIP_ERROR_ARGUMENT, "at least 4");
    poses[7][0] *= 2;
    assert_refused(calibrate(true, 20), MANIP_ERROR_ARGUMENT, "posture 7");
    for (ptrdiff_t k = 0; k < 20; k++)
        q[k * nq + 1] *= -1;
    ck_assert(calibrate(false, 20) & MANIP_UNREACHED);
    assert_mentions(&error, "signs");
    for (int k = 0; k < 60; k++)
        positions[k / 3][k % 3] *= 1000;
    assert_refused(calibrate(false, 20), MANIP_ERROR_ARGUMENT, "millimetres");
    for (ptrdiff_t i = 0; i < 20 * nq; i++)
        q[i] *= 180 / MNP_PI;
    assert_refused(calibrate(false, 20), MANIP_ERROR_ARGUMENT, "degrees");
    manip_calibration *none = NULL;
    assert_refused(
        manip_calibration_create(nominal, 0, q, positions[0], NULL, 9, NULL, &none, &error),
        MANIP_ERROR_ARGUMENT, "no joint moves the frame 'l0'");
    manip_model *mobile = load_model(ARM_PATH, MANIP_BASE_PLANAR);
    assert_refused(
        manip_calibration_create(mobile, 5, q, positions[0], NULL, 9, NULL, &none, &error),
        MANIP_ERROR_UNSUPPORTED, "fixed base");
    manip_model_free(mobile);
    tear_down();
}
END_TEST

/* With few postures and the instrument turned any way, a local minimum would show. */
START_TEST(the_base_and_the_tool_need_no_first_guess) {
    for (int run = 0; run < 24; run++) {
        set_up(robots[run % 3], 0);
        measure(0);
        options.kinds = MANIP_CALIBRATE_BASE | MANIP_CALIBRATE_TOOL;
        options.folds = 2;
        assert_ok(calibrate(run % 2, 8));
        ck_assert_double_le(true_error(run % 2 ? 6 : 3), 1e-6);
        tear_down();
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_jacobian_is_the_derivative, 0, 3);
    tcase_add_loop_test(tests, exact_measurements_give_the_true_robot_and_the_known_rank, 0, 6);
    tcase_add_test(tests, a_point_on_the_last_axis_hides_two_combinations);
    tcase_add_loop_test(tests, offsets_are_recovered_within_their_standard_errors, 0, 2);
    tcase_add_test(tests, a_placement_has_the_name_of_its_direction);
    tcase_add_test(tests, postures_left_out_take_no_part_in_their_fit);
    tcase_add_test(tests, a_joint_that_never_moved_is_named);
    tcase_add_test(tests, the_prior_keeps_a_few_postures_from_being_overfitted);
    tcase_add_loop_test(tests, a_tool_may_be_far_longer_than_the_robot, 0, 2);
    tcase_add_test(tests, joints_may_be_locked_coupled_and_reordered);
    tcase_add_test(tests, another_robot_is_refused_and_left_alone);
    tcase_add_test(tests, mistakes_are_named);
    tcase_add_test(tests, the_base_and_the_tool_need_no_first_guess);
}

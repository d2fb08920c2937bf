/* Time-optimal plans against closed forms, and their refusals. */
#include "support/intercept.h"
#include "support/reaching.h"
#include "trajectory/polyline.h"

#include <string.h>

static struct {
    manip_builder *builder;
    manip_model *model;
    manip_state *state;
    manip_trajectory *trajectory;
    manip_trajectory_options options;
    manip_error error;
    double velocity, acceleration, effort, jerk;
} t;

static void tear_down(void) {
    manip_trajectory_free(t.trajectory);
    manip_state_free(t.state);
    manip_model_free(t.model);
    manip_builder_free(t.builder);
    memset(&t, 0, sizeof t);
}

/* A mass of 2 kg on a vertical slide, or at the end of an arm of 0.5 m that turns about z. */
static void describe(int32_t type) {
    const double table[] = {type == MANIP_JOINT_REVOLUTE ? 0.5 : 0, 0, 0, 0};
    assert_ok(manip_builder_from_dh(MANIP_DH_STANDARD, table, &type, 1, &t.builder, NULL));
    assert_ok(manip_builder_set_inertia(t.builder, "link1", 2, NULL, NULL, NULL));
    assert_ok(manip_trajectory_options_init(&t.options, sizeof t.options));
    t.options.intervals = 1000;
    t.options.velocity_limits = &t.velocity;
    t.options.acceleration_limits = &t.acceleration;
    t.options.effort_limits = &t.effort;
    t.options.jerk_limits = &t.jerk;
    t.velocity = t.acceleration = t.effort = t.jerk = INFINITY;
}

static void create(void) {
    ck_assert_int_ge(manip_builder_compile(t.builder, NULL, &t.model, NULL), 0);
    assert_ok(manip_state_create(t.model, NULL, &t.state, NULL));
    assert_ok(manip_trajectory_create(t.model, &t.options, &t.trajectory, NULL));
}

static manip_status move(double from, double to, double speed) {
    return manip_trajectory_plan_time_optimal(t.trajectory, (double[]){from, to}, 2, &speed, NULL,
                                              t.state, &t.error);
}

static double duration(void) {
    double time = 0;
    assert_ok(manip_trajectory_duration(t.trajectory, &time));
    return time;
}

static void assert_lasts(double least, double delay) {
    ck_assert_double_ge(duration(), least * (1 - 1e-4));
    ck_assert_double_le(duration(), least * (1 + delay));
}

static void assert_says(const char *words) {
    ck_assert_msg(strstr(t.error.message, words), "\"%s\" lacks \"%s\"", t.error.message, words);
}

/* Over a distance, at full acceleration and then full braking. */
static double bang_bang(double distance, double up, double down) {
    return sqrt(2 * distance * (1 / up + 1 / down));
}

START_TEST(a_line_takes_the_time_of_the_trapezoid) {
    const double distance = pow(10, 2 * _i - 6), speed = _i == 3 ? 1.2 : 0;
    describe(MANIP_JOINT_PRISMATIC);
    t.velocity = 1.5;
    t.acceleration = 4;
    create();
    assert_ok(move(0, distance, speed));
    const double cruising = distance / 1.5 + (1.5 * 1.5 + (1.5 - speed) * (1.5 - speed)) / 12;
    assert_lasts(distance < 0.5 ? bang_bang(distance, 4, 4) : cruising, 0.002);
}

/* With V and A reached it takes d / V + V / A + A / J, and with neither ∛(32 d / J). */
START_TEST(with_a_limit_of_jerk_it_takes_that_of_the_s_curve) {
    describe(MANIP_JOINT_PRISMATIC);
    t.velocity = 1.5;
    t.acceleration = 4;
    t.jerk = ((double[]){1e5, 2000, 100, 12, 0.5, 1e-3})[_i];
    create();
    assert_ok(move(0, 2, 0));
    assert_lasts(t.jerk > 1 ? 2 / 1.5 + 1.5 / 4 + 4 / t.jerk : cbrt(64 / t.jerk), 0.01);
}

/* From V it takes V (V / A + A / J) / 2 to stop. */
START_TEST(a_start_at_full_speed_needs_just_its_braking_distance) {
    describe(MANIP_JOINT_PRISMATIC);
    t.velocity = 1.5;
    t.acceleration = 4;
    t.jerk = _i ? 40 : INFINITY;
    create();
    const double braking = 1.5 / 4 + 4 / t.jerk, distance = 1.5 * braking / 2;
    assert_ok(move(0, 1.02 * distance, 1.5));
    assert_lasts(braking + 0.02 * distance / 1.5, 0.01);
    ck_assert_int_eq(move(0, 0.98 * distance, 1.5), MANIP_ERROR_INFEASIBLE);
    assert_says("joint 'joint1'");
    assert_says("the start is too fast");
    ck_assert_int_eq(move(0, 9, 1.51), MANIP_ERROR_INFEASIBLE);
    assert_says("beyond its limit");
}

START_TEST(a_start_away_from_the_goal_turns_round) {
    describe(MANIP_JOINT_PRISMATIC);
    t.acceleration = 4;
    create();
    const double speed = pow(10, -2 * _i);
    assert_ok(move(0, 1, -speed));
    assert_lasts(speed / 4 + bang_bang(1 + speed * speed / 8, 4, 4), 0.2 * speed + 0.005);
}

START_TEST(gravity_payload_rotor_friction_and_losses_all_count) {
    describe(MANIP_JOINT_PRISMATIC);
    assert_ok(manip_builder_set_armature(t.builder, "joint1", 0.5, NULL));
    assert_ok(manip_builder_set_friction(t.builder, "joint1", 3, 0, 1, NULL));
    assert_ok(manip_builder_set_efficiency(t.builder, "joint1", 0.8, 0.6, NULL));
    t.effort = 60;
    create();
    assert_ok(manip_state_set_gravity(t.state, (double[]){0, 0, -5}));
    assert_ok(
        manip_state_set_payload(t.state, manip_model_find_frame(t.model, "link1"), 1, NULL, NULL));
    assert_ok(move(0, 1, 0));
    assert_lasts(bang_bang(1, (0.8 * (60 - 4) - 15) / 3.5, ((60 + 4) / 0.6 + 15) / 3.5), 0.002);
    assert_ok(move(1, 0, 0));
    assert_lasts(bang_bang(1, (0.8 * (60 - 2) + 15) / 3.5, ((60 + 2) / 0.6 - 15) / 3.5), 0.002);
    assert_ok(manip_trajectory_plan_time_optimal(t.trajectory, (double[]){0, 1}, 2, NULL, NULL,
                                                 NULL, NULL));
    const double weight = 2 * 9.81;
    assert_lasts(bang_bang(1, (0.8 * 56 - weight) / 2.5, (64 / 0.6 + weight) / 2.5), 0.002);
}

/* With I = 0.5, the speed tends to τ / b at the rate b / I. Braking from there takes ln 2 of that
 * time constant, and the whole move twice as much more than the cruise. */
START_TEST(viscous_friction_bounds_the_speed) {
    describe(MANIP_JOINT_REVOLUTE);
    assert_ok(manip_builder_set_friction(t.builder, "joint1", 0, 5, 0, NULL));
    t.effort = 10;
    t.velocity = _i ? 100 : INFINITY;
    create();
    assert_ok(move(0, 4, 0));
    assert_lasts(4 / 2.0 + 2 * log(2) * 0.1, 0.002);
}

/* With gravity along x the arm hangs at 0, and standing at q takes 10 sin q. */
START_TEST(an_arm_swings_through_where_it_cannot_stand) {
    describe(MANIP_JOINT_REVOLUTE);
    t.effort = 9;
    create();
    assert_ok(manip_state_set_gravity(t.state, (double[]){10, 0, 0}));
    assert_ok(move(0, 3, 0));
    const double swing = duration();
    ck_assert_int_eq(move(0, 1.5, 0), MANIP_ERROR_INFEASIBLE);
    assert_says("joint 'joint1' needs an effort of 9.975 at waypoint 1.00, and has 9");
    assert_ok(manip_state_set_gravity(t.state, (double[]){20, 0, 0}));
    ck_assert_int_eq(move(0, 3.14, 0), MANIP_ERROR_INFEASIBLE);
    assert_says("joint 'joint1' needs an effort of 20 at waypoint 0.50");
    ck_assert_double_eq(duration(), swing);
}

/* The third joint follows the sum of the two others, and rubs. */
START_TEST(the_friction_of_a_coupled_joint_counts) {
    const double table[12] = {0.3, 0, 0, 0, 0.3, 0, 0, 0, 0.3}, efforts[] = {8, 5};
    describe(MANIP_JOINT_REVOLUTE);
    manip_builder_free(t.builder);
    assert_ok(manip_builder_from_dh(MANIP_DH_STANDARD, table, NULL, 3, &t.builder, NULL));
    assert_ok(manip_builder_set_inertia(t.builder, "link2", 1, NULL, NULL, NULL));
    assert_ok(manip_builder_set_inertia(t.builder, "link3", 1, NULL, NULL, NULL));
    assert_ok(manip_builder_set_friction(t.builder, "joint3", 1, 0.5, 0, NULL));
    assert_ok(manip_builder_couple(t.builder, "joint3", (const char *[]){"joint1", "joint2"},
                                   (double[]){1, 1}, 2, 0, NULL));
    t.options.velocity_limits = t.options.acceleration_limits = (double[]){INFINITY, INFINITY};
    t.options.effort_limits = efforts;
    t.options.jerk_limits = NULL;
    create();
    assert_ok(manip_trajectory_plan_time_optimal(
        t.trajectory, (double[]){0, 0, 1, -0.5, 1.2, -2, 0, 0.5}, 4, NULL, NULL, NULL, NULL));
    const double end = duration();
    double highest = 0, mean = 0;
    for (int k = 0; k < 5000; k++) {
        double q[2], v[2], a[2], load[2], friction[2];
        manip_trajectory_sample(t.trajectory, end * (k + 0.5) / 5000, q, v, a);
        manip_state_set(t.state, q, v);
        manip_inverse_dynamics(t.state, a, load);
        manip_friction_forces(t.state, load, 0, friction);
        const double used = fmax(fabs(load[0] + friction[0]) / 8, fabs(load[1] + friction[1]) / 5);
        highest = fmax(highest, used);
        mean += used / 5000;
    }
    ck_assert_double_le(highest, 1.001);
    ck_assert_double_ge(mean, 0.98);
}

static void use_arm(int32_t base) {
    t.model = load_robot(ARM7, base);
    assert_ok(manip_trajectory_options_init(&t.options, sizeof t.options));
    t.options.intervals = 1000;
}

/* Each plan starts from a sample of the one before, and goes on to the rest of its waypoints. */
START_TEST(a_plan_takes_over_from_another) {
    double q[3][7] = {{0}, {1.5, 1, -1, 1, 0, 1, 2}, {2.5, -1, 0, 2, 2, 0, -1}}, v[7] = {0},
           a[7] = {0}, now[2][7];
    use_arm(MANIP_BASE_FIXED);
    t.options.tolerance = _i % 2 ? 0.1 : 0;
    t.options.jerk_limits = _i / 2 ? (double[]){200, 200, 200, 200, 200, 200, 200} : NULL;
    t.options.intervals = 300;
    assert_ok(manip_trajectory_create(t.model, &t.options, &t.trajectory, NULL));
    for (int k = 0; k < 4; k++) {
        assert_ok(manip_trajectory_plan_time_optimal(t.trajectory, q[0], 3, v, a, NULL, NULL));
        assert_ok(manip_trajectory_sample(t.trajectory, 0, NULL, now[0], now[1]));
        assert_close(now[0], v, 7, 1e-12);
        if (t.options.jerk_limits)
            assert_close(now[1], a, 7, 1e-9);
        assert_ok(manip_trajectory_sample(t.trajectory, 0.15, q[0], v, a));
    }
}

START_TEST(a_path_that_goes_nowhere_takes_no_time) {
    describe(MANIP_JOINT_PRISMATIC);
    t.acceleration = 1;
    t.effort = 50;
    t.jerk = _i ? 1 : INFINITY;
    create();
    assert_ok(move(1, 1, 0));
    ck_assert_double_le(duration(), 1e-5);
    ck_assert_int_eq(move(1, 1, 0.1), MANIP_ERROR_INFEASIBLE);
    assert_says("repeated");
    assert_ok(manip_state_set_gravity(t.state, (double[]){0, 0, -30}));
    ck_assert_int_eq(move(1, 1, 0), MANIP_ERROR_INFEASIBLE);
}

static manip_status create_and_free(void *unused) {
    (void)unused;
    manip_trajectory *trajectory = NULL;
    const manip_status status = manip_trajectory_create(t.model, &t.options, &trajectory, &t.error);
    manip_trajectory_free(trajectory);
    return status;
}

START_TEST(set_up_names_what_it_refuses) {
    use_arm(MANIP_BASE_FLOATING);
    ck_assert_int_eq(create_and_free(NULL), MANIP_ERROR_UNSUPPORTED);
    assert_says("a floating base");
    ck_assert_int_eq(manip_trajectory_create_pose(&t.options, &t.trajectory, &t.error),
                     MANIP_ERROR_UNSUPPORTED);
    assert_says("poses");
    manip_model_free(t.model);
    use_arm(MANIP_BASE_PLANAR);
    t.options.tolerance = 0.1;
    ck_assert_int_gt(fail_each_allocation(create_and_free, NULL), 2);
    t.options.jerk_limits = (double[10]){1, 1, 1, 1, 0};
    ck_assert_int_eq(create_and_free(NULL), MANIP_ERROR_ARGUMENT);
    assert_says("jerk_limits of joint2");
    t.options.intervals = 0;
    ck_assert_int_eq(create_and_free(NULL), MANIP_ERROR_ARGUMENT);
    assert_says("only time-optimal plans keep jerk_limits");
    assert_ok(manip_trajectory_create(t.model, NULL, &t.trajectory, NULL));
    ck_assert_int_eq(manip_trajectory_plan_time_optimal(t.trajectory, (double[20]){0}, 2, NULL,
                                                        NULL, NULL, &t.error),
                     MANIP_ERROR_CAPACITY);
    assert_says("intervals");
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, tear_down);
    tcase_add_loop_test(tests, a_line_takes_the_time_of_the_trapezoid, 0, 5);
    tcase_add_loop_test(tests, with_a_limit_of_jerk_it_takes_that_of_the_s_curve, 0, 6);
    tcase_add_loop_test(tests, a_start_at_full_speed_needs_just_its_braking_distance, 0, 2);
    tcase_add_loop_test(tests, a_start_away_from_the_goal_turns_round, 0, 4);
    tcase_add_test(tests, gravity_payload_rotor_friction_and_losses_all_count);
    tcase_add_loop_test(tests, viscous_friction_bounds_the_speed, 0, 2);
    tcase_add_test(tests, an_arm_swings_through_where_it_cannot_stand);
    tcase_add_test(tests, the_friction_of_a_coupled_joint_counts);
    tcase_add_loop_test(tests, a_plan_takes_over_from_another, 0, 4);
    tcase_add_loop_test(tests, a_path_that_goes_nowhere_takes_no_time, 0, 2);
    tcase_add_test(tests, set_up_names_what_it_refuses);
}

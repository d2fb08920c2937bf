/* The controller holds its tool still in the room while its base drives to and fro, and knows the
 * base's pose only from odometry and fixes. */
#include "controller/closed_loop.h"
#include "observer/planar.h"

enum { FILTERED, RAW_FIXES, ODOMETRY_ALONE, TRUTH };
enum { TICKS = 12000, FIX_STEPS = 100, LATE = 80, ODOMETRY_STEPS = 10, NV = 10 };

static const double period = 0.001, fix_deviation = 0.01;

typedef struct {
    double error, speed; /* of the true tool, RMS */
    double torque_step;  /* the largest change in one tick */
} results;

/* Its base takes commands at 100 Hz, 20 ms late and with a lag of 80 ms. The arm is 2 ms late. */
static void set_up(rig *r, bool differential) {
    static const double lags[NV] = {0.08, 0.08, 0.08};
    static const double delays[NV] = {0.02,  0.02,  0.02,  0.002, 0.002,
                                      0.002, 0.002, 0.002, 0.002, 0.002};
    rig_load(r, &arm7, MANIP_BASE_PLANAR);
    r->options.lags = lags;
    r->options.delays = r->plant.delays = delays;
    r->options.command_steps = ODOMETRY_STEPS;
    r->options.base_axes = MANIP_IN_FRAME;
    r->options.observer_bandwidth = differential ? 100 : 0;
    r->options.wheel_radius = differential ? 0.1 : 0;
    r->options.wheel_track = differential ? 0.5 : 0;
    rig_start(r);
    rig_lag_base(r, lags[0], ODOMETRY_STEPS);
    rig_limit_base(r, 1, 2);
    rig_add_tool(r, MANIP_AXES_ALL);
    manip_task_options base = task_on(0, 35);
    base.priority = 1;
    for (int i = 0; i < 6; i++) {
        base.stiffness[i] = 9;
        base.damping[i] = 6;
    }
    rig_add(r, &base);
}

/* Back and forth on an arc of 0.2 m, with a radius of 1 m. */
static void send_base(rig *r, double t) {
    const double s = 0.1 * (1 - cos(1.5 * t)), rate = 0.15 * sin(1.5 * t);
    double pose[16];
    manip_pose_from_rpy((double[]){sin(s), 1 - cos(s), 0}, (double[]){0, 0, s}, pose);
    manip_controller_set_target(r->controller, 1, pose,
                                (double[]){rate * cos(s), rate * sin(s), 0, 0, 0, rate}, NULL);
}

/* The wheels slip forward by 3 % of the distance, and to the left by 0.03 rad/m. */
static void read_odometry(const double *q, const double *v, double *twist) {
    turned(-q[2], v, twist);
    twist[2] += 0.03 * fabs(twist[0]);
    twist[0] += 0.03 * fabs(twist[0]);
}

/* The raw fixes are at their best: a filter that does not trust odometry brings each up to date. */
static manip_base_filter *make_filter(int source) {
    manip_base_filter_options options = filter_defaults();
    for (int i = 0; source == RAW_FIXES && i < 3; i++)
        options.noise_per_second[i] = 1;
    return filter_with(&options);
}

static results run(int source, bool differential) {
    rig r;
    set_up(&r, differential);
    manip_base_filter *filter = make_filter(source);
    manip_state *believed = NULL;
    assert_ok(manip_state_create(r.model, NULL, &believed, NULL));
    const double variance = pow(fix_deviation, 2),
                 R[9] = {variance, 0, 0, 0, variance, 0, 0, 0, variance};
    double target[16], pose[16], motion[6], q[NV], v[NV], twist[3], fix[3], last[NV];
    assert_ok(manip_frame_pose(r.state, r.tool, target));
    results seen = {0};
    int failures = 0;
    random_seed(1);
    for (int k = 0; k < TICKS; k++) {
        manip_state_get(r.state, q, v);
        if (k % ODOMETRY_STEPS == 0)
            read_odometry(q, v, twist);
        for (int i = 0; k % FIX_STEPS == 0 && i < 3; i++)
            fix[i] = q[i] + fix_deviation * random_normal();
        failures += manip_base_filter_step(filter, twist, period, q, v) < 0;
        if (k % FIX_STEPS == LATE && source != ODOMETRY_ALONE)
            failures += manip_base_filter_add_fix(filter, fix, R, LATE * period,
                                                  MANIP_MEASURED_POSE, NULL) < 0;
        if (source == RAW_FIXES) {
            manip_base_filter_estimate(filter, q, NULL);
            turned(q[2], twist, v);
        }
        if (source == TRUTH)
            manip_state_get(r.state, q, v);
        send_base(&r, k * period);
        memcpy(last, r.command, sizeof last);
        failures += manip_state_set(believed, q, v) < 0 ||
                    manip_controller_step(r.controller, believed, r.command) < 0 ||
                    manip_simulator_step(r.simulator, r.state, r.command) < 0;
        manip_frame_pose(r.state, r.tool, pose);
        manip_frame_twist(r.state, r.tool, MANIP_IN_WORLD, motion);
        for (int i = 0; i < 3; i++) {
            seen.error += pow(pose[4 * i + 3] - target[4 * i + 3], 2) / TICKS;
            seen.speed += pow(motion[i], 2) / TICKS;
        }
        for (int i = 3; k > 0 && i < NV; i++)
            seen.torque_step = fmax(seen.torque_step, fabs(r.command[i] - last[i]));
    }
    ck_assert_int_eq(failures, 0);
    manip_state_free(believed);
    manip_base_filter_free(filter);
    rig_free(&r);
    seen.error = sqrt(seen.error);
    seen.speed = sqrt(seen.speed);
    printf("%s base, %-14s: the tool is off by %5.1f mm and moves at %5.1f mm/s; torque steps of "
           "%.2f N m\n",
           differential ? "differential" : "omni",
           (const char *[]){"filter", "raw fixes", "odometry alone", "the truth"}[source],
           1000 * seen.error, 1000 * seen.speed, seen.torque_step);
    return seen;
}

START_TEST(the_filter_holds_the_tool_better_than_its_sources) {
    results filtered = run(FILTERED, _i), raw = run(RAW_FIXES, _i), alone = run(ODOMETRY_ALONE, _i);
    ck_assert_double_le(run(TRUTH, _i).error, 1e-4); /* so the errors are the localisation's */
    fflush(stdout);                                  /* a failure would lose the figures */
    ck_assert_double_le(filtered.error, fix_deviation);
    ck_assert_double_le(filtered.error, 0.6 * fmin(raw.error, alone.error));
    ck_assert_double_le(filtered.speed, raw.speed / 5);
    ck_assert_double_le(filtered.torque_step, raw.torque_step / 10);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_filter_holds_the_tool_better_than_its_sources, 0, 2);
}

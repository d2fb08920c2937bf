/* Braking follows the present limits, loads, lags and delays. */
#include "controller/random_runs.h"

/* Joint 1 turns a stretched arm toward a target beyond its range. Either its effort is lowered, or
 * the tool takes a load, after the controller was made. */
START_TEST(braking_follows_efforts_and_payloads) {
    double target[7] = {4, 1.2, 0, 0.4, 0, 0.4, 0};
    rig r;
    rig_load(&r, &(rig_robot){ARM7, "tool", {0, 1.2, 0, 0.4, 0, 0.4, 0}}, MANIP_BASE_FIXED);
    rig_start(&r);
    rig_limit(&r, MANIP_LIMIT_EFFORT, 0, 1, 20);
    double before = limit_of(&r, MANIP_LIMIT_BRAKING, 0);
    if (_i % 2)
        assert_ok(manip_state_set_payload(r.state, r.tool, 4, NULL, NULL));
    else
        rig_limit(&r, MANIP_LIMIT_EFFORT, 0, 1, 3);
    rig_add_joints(&r, 0);
    if (_i / 2) /* a target's velocity is not slowed by the approach */
        assert_ok(manip_controller_set_joint_target(r.controller, 0, target, (double[7]){2}, NULL));
    else
        assert_ok(manip_controller_set_joint_target(r.controller, 0, target, NULL, NULL));
    extremes worst = run_watched(&r, 8);
    ck_assert_double_le(limit_of(&r, MANIP_LIMIT_BRAKING, 0), 0.7 * before);
    ck_assert_double_ge(r.q[0], 2.899);
    assert_figure("past a position limit, rad", worst.position, 1e-4);
    rig_free(&r);
}
END_TEST

/* Joint 1 follows a moving target into its limit. A force that the model lacks starts to push it on
 * just as it brakes, so that it falls behind its plan. */
START_TEST(braking_at_an_acceleration_limit_bears_a_wrong_model) {
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    rig_start(&r);
    rig_limit(&r, MANIP_LIMIT_ACCELERATION, 0, 1, 1);
    rig_limit(&r, MANIP_LIMIT_UPPER, 0, 1, 2);
    const int32_t joint = 0;
    const int32_t link = manip_model_find_frame(r.model, "link2");
    manip_task_options task = task_on(-1, 63);
    task.kind = MANIP_TASK_JOINTS;
    task.coordinates = &joint;
    task.count = 1;
    rig_add(&r, &task);
    double farthest = 0;
    while (r.time < 6) {
        must(manip_controller_set_joint_target(r.controller, 0, r.q, (double[]){1.5}, NULL));
        must(manip_simulator_set_wrench(r.simulator, link, MANIP_IN_WORLD,
                                        (double[6]){[5] = r.q[0] > 1.2 ? 2 : 0}));
        rig_tick(&r);
        farthest = fmax(farthest, r.q[0]);
    }
    assert_figure("from the position limit, rad", fabs(farthest - 2), 2e-3);
    rig_free(&r);
}
END_TEST

/* The plant carries 0.5 kg that the controller lacks, which alone would accelerate the arm by more
 * than its limit. It is held about as well as without that limit. */
START_TEST(an_acceleration_limit_does_not_let_an_unknown_load_fall) {
    double misses[2];
    for (int limited = 0; limited < 2; limited++) {
        rig r;
        double target[16];
        double a[7];
        manip_state *seen = NULL;
        rig_load(&r, &arm7, MANIP_BASE_FIXED);
        rig_start(&r);
        rig_limit(&r, MANIP_LIMIT_ACCELERATION, 0, r.nv, limited ? 2 : INFINITY);
        rig_add_tool(&r, 63);
        rig_send_tool(&r, 0, 0.2, 0, target);
        assert_ok(manip_state_create(r.model, NULL, &seen, NULL));
        assert_ok(manip_state_set_payload(r.state, r.tool, 0.5, NULL, NULL));
        double most = 0;
        for (int k = 0; k < 4000; k++) {
            must(manip_state_get(r.state, r.q, r.v));
            must(manip_state_set(seen, r.q, r.v));
            must(manip_controller_step(r.controller, seen, r.command));
            must(manip_simulator_step(r.simulator, r.state, r.command));
            must(manip_simulator_read(r.simulator, a, NULL));
            for (int i = 0; limited && k > 100 && i < 7; i++)
                most = fmax(most, fabs(a[i]));
        }
        ck_assert_double_le(most, 1.05 * 2);
        misses[limited] = rig_miss(&r, r.tool, target, 0);
        manip_state_free(seen);
        rig_free(&r);
    }
    assert_figure("error with the limit over that without", misses[1] / misses[0], 2);
}
END_TEST

/* An unknown load presses a joint on its limit. The velocity is the difference of an encoder's
 * readings, so at rest the state repeats exactly, and the controller must not forget that load. */
START_TEST(a_load_is_remembered_while_the_readings_repeat) {
    const double tick = 1e-5, limit = 0.6;
    double readings[7];
    double rates[7];
    double target[7] = {0, 1, 0, 1.4, 0, 1.24, 0};
    manip_state *seen = NULL;
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    rig_start(&r);
    rig_limit(&r, MANIP_LIMIT_UPPER, 1, 2, limit);
    rig_limit(&r, MANIP_LIMIT_ACCELERATION, 0, r.nv, 2);
    assert_ok(
        manip_controller_set_joint_target(r.controller, rig_add_joints(&r, 0), target, NULL, NULL));
    assert_ok(manip_state_create(r.model, NULL, &seen, NULL));
    assert_ok(manip_state_set_payload(r.state, r.tool, 1, NULL, NULL));
    memcpy(readings, r.q, sizeof readings);
    double fastest = 0, farthest = 0;
    for (int k = 0; k < 15000; k++) {
        must(manip_state_get(r.state, r.q, r.v));
        for (int i = 0; i < 7; i++) {
            rates[i] = (tick * round(r.q[i] / tick) - readings[i]) / r.options.period;
            readings[i] = tick * round(r.q[i] / tick);
        }
        must(manip_state_set(seen, readings, rates));
        must(manip_controller_step(r.controller, seen, r.command));
        must(manip_simulator_step(r.simulator, r.state, r.command));
        fastest = k > 9000 ? fmax(fastest, norm(r.v, 7)) : 0; /* the task has settled by then */
        farthest = fmax(farthest, r.q[1]);
    }
    ck_assert_double_eq_tol(farthest, limit, 2e-3);
    assert_figure("speed at rest, rad/s", fastest, 0.02);
    manip_state_free(seen);
    rig_free(&r);
}
END_TEST

START_TEST(a_braking_that_the_user_gave_stays) {
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    rig_start(&r);
    rig_limit(&r, MANIP_LIMIT_BRAKING, 0, 1, 7);
    rig_limit(&r, MANIP_LIMIT_EFFORT, 0, 1, 3);
    assert_ok(manip_state_set_payload(r.state, r.tool, 2, NULL, NULL));
    rig_tick(&r);
    ck_assert_double_eq(limit_of(&r, MANIP_LIMIT_BRAKING, 0), 7);
    rig_free(&r);
}
END_TEST

/* The target runs on through the obstacle, so only the limit can stop the base. */
START_TEST(a_slow_base_stops_before_an_obstacle) {
    const double lags[10] = {0.15, 0.15, 0.15};
    rig r;
    double target[16];
    manip_shape_options ball;
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = nth_law(_i);
    r.options.period = 0.002;
    r.options.lags = _i / 3 ? lags : NULL;
    rig_start(&r);
    rig_lag_base(&r, _i / 3 ? 0.15 : 0, 1);
    rig_limit_base(&r, 1, 0.3);
    assert_ok(manip_shape_options_init(&ball, sizeof ball));
    ball.frame = manip_model_find_frame(r.model, "mount");
    ball.radius = 0.3;
    assert_ok(manip_controller_add_shape(r.controller, &ball, NULL, NULL));
    assert_ok(
        manip_controller_set_obstacles(r.controller, (double[]){14, 0, -1, 14, 0, 1, 10}, NULL, 1));
    rig_add_tool(&r, 63);
    rig_offset(&r, r.tool, 0, 0, 0, target);
    double least = INFINITY;
    while (r.time < 14) {
        target[3] += r.options.period;
        must(manip_controller_set_target(r.controller, 0, target, (double[6]){1}, NULL));
        rig_tick(&r);
        least = fmin(least, hypot(r.q[0] - 14, r.q[1]) - 10.3);
    }
    assert_figure("from the clearance, m", fabs(least - 0.02), 5e-3);
    rig_free(&r);
}
END_TEST

/* A plant that is not the library's: semi-implicit Euler, with commands that come 5 ms late. In
 * every other case it has a load that the controller lacks, and its velocities are noisy. Joint 2
 * runs at its speed limit into its position limit, and leans on it. */
START_TEST(a_limit_is_steady_under_an_undeclared_delay) {
    enum { MAX_DELAY = 50 };
    const double periods[] = {1e-4, 1e-3, 2.5e-3, 5e-3};
    const bool is_real = _i % 2;
    double queue[MAX_DELAY][7];
    double target[7] = {0, 2.5, 0, 1.4, 0, 1.24, 0};
    manip_state *plant = NULL;
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    const double T = r.options.period = periods[_i / 2];
    const long delay = lround(5e-3 / T);
    rig_start(&r);
    assert_ok(manip_controller_set_joint_target(r.controller, rig_add_joints(&r, 0), target,
                                                (double[7]){0, 1}, NULL));
    assert_ok(manip_state_create(r.model, NULL, &plant, NULL));
    assert_ok(manip_state_set_payload(plant, r.tool, is_real ? 0.5 : 0, NULL, NULL));
    for (long k = 0; k < delay; k++)
        assert_ok(manip_gravity_forces(r.state, queue[k]));
    double least = INFINITY, most = -INFINITY, farthest = 0, fastest = 0;
    for (long k = 0; (double)k * T < 3; k++) {
        double a[7], measured[7];
        for (int i = 0; i < 7; i++)
            measured[i] = r.v[i] + (is_real ? random_between(-1e-3, 1e-3) : 0);
        must(manip_state_set(plant, r.q, r.v));
        must(manip_forward_dynamics(plant, queue[k % delay], a));
        must(manip_state_set(r.state, r.q, measured));
        must(manip_controller_step(r.controller, r.state, queue[k % delay]));
        for (int i = 0; i < 7; i++) {
            r.v[i] += T * a[i];
            r.q[i] += T * r.v[i];
        }
        farthest = fmax(farthest, r.q[1]);
        fastest = fmax(fastest, r.v[1]);
        least = (double)k * T > 2.5 ? fmin(least, queue[k % delay][1]) : least;
        most = (double)k * T > 2.5 ? fmax(most, queue[k % delay][1]) : most;
    }
    assert_figure("from the position limit, rad", fabs(farthest - 2.1), 2e-3);
    assert_figure("speed over its limit", fastest / limit_of(&r, MANIP_LIMIT_VELOCITY, 1), 1.02);
    assert_figure("swing of the torque, N m", most - least, is_real ? 2 : 0.01);
    manip_state_free(plant);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, braking_follows_efforts_and_payloads, 0, 4);
    tcase_add_test(tests, braking_at_an_acceleration_limit_bears_a_wrong_model);
    tcase_add_test(tests, an_acceleration_limit_does_not_let_an_unknown_load_fall);
    tcase_add_test(tests, a_load_is_remembered_while_the_readings_repeat);
    tcase_add_test(tests, a_braking_that_the_user_gave_stays);
    tcase_add_loop_test(tests, a_slow_base_stops_before_an_obstacle, 0, 6);
    tcase_add_loop_test(tests, a_limit_is_steady_under_an_undeclared_delay, 0, 8);
}

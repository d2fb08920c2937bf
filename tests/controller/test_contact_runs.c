/* Contacts in closed loop with the simulator, on soft ground. */
#include "controller/legged.h"

typedef struct {
    double torque_step, slip, height;
    double last[MAX_SIZE], feet[MAX_FEET][16];
} watch;

static watch start_watch(rig *r, const legged_robot *legs) {
    watch w = {0};
    memcpy(w.last, r->command, sizeof w.last);
    for (int32_t foot = 0; foot < legs->count; foot++)
        must(manip_frame_pose(r->state, foot_frame(r, legs, foot), w.feet[foot]));
    return w;
}

/* The slip is that of the feet from `first_foot` on. */
static void run_watched(rig *r, const legged_robot *legs, int32_t first_foot, double seconds,
                        watch *w) {
    for (long tick = lround(seconds / r->options.period); tick > 0; tick--) {
        rig_tick(r);
        for (int32_t i = 6; i < r->nv; i++) {
            w->torque_step = fmax(w->torque_step, fabs(r->command[i] - w->last[i]));
            w->last[i] = r->command[i];
        }
        for (int32_t foot = first_foot; foot < legs->count; foot++)
            w->slip = fmax(w->slip, rig_miss(r, foot_frame(r, legs, foot), w->feet[foot], 0));
    }
}

static void hold_center_and_trunk(rig *r) {
    rig_add_kind(r, MANIP_TASK_CENTER_OF_MASS, 7, 0);
    rig_add_kind(r, MANIP_TASK_FRAME, 56, 0);
}

/* The posture gives way to a push as a spring of the same frequency as in the air. */
START_TEST(without_tasks_it_stands) {
    const legged_robot *legs = _i ? &biped : &quadruped;
    rig r;
    double start[16];
    start_standing(&r, legs, 0.2);
    must(manip_frame_pose(r.state, r.tool, start));
    rig_push_tool(&r, (const double[6]){0, 0, -0.1 * weight_of(&r)});
    rig_run(&r, 2);
    assert_figure("sag, m", rig_miss(&r, r.tool, start, 0), 0.1 * GRAVITY / 50 * 1.4);
    rig_push_tool(&r, NULL);
    rig_run(&r, 3);
    assert_figure("afterwards, m", rig_miss(&r, r.tool, start, 0), 1e-3);
    rig_free(&r);
}
END_TEST

/* The foot's target is 5 cm up from the start, and it is put back before it has come to rest.
 * Without a ramp the torques would jump by what that leg bears. */
START_TEST(a_foot_lifts_and_lands_without_a_jump) {
    rig r;
    double target[16];
    double wrench[6];
    load_legged(&r, &quadruped);
    r.options.observer_bandwidth = 100 * _i;
    rig_start(&r);
    stand(&r, &quadruped, 0.8);
    hold_center_and_trunk(&r);
    const manip_task_options swing = task_on(foot_frame(&r, &quadruped, 0), 7);
    rig_offset(&r, swing.frame, 0, 0, 0.05, target);
    must(manip_controller_set_target(r.controller, rig_add(&r, &swing), target, NULL, NULL));
    send_center(&r, 0, (const double[]){-0.04, -0.04, 0}, NULL);
    rig_run(&r, 2);
    watch w = start_watch(&r, &quadruped);
    r.flags = 0;
    must(manip_controller_enable_contact(r.controller, 0, 0));
    run_watched(&r, &quadruped, 1, 0.049, &w);
    must(manip_controller_contact_wrench(r.controller, 0, wrench));
    ck_assert(wrench[2] > 0 && wrench[2] < 2);
    run_watched(&r, &quadruped, 1, 1, &w);
    assert_figure("foot from its target, m", rig_miss(&r, swing.frame, target, 0), 1e-4);
    must(manip_controller_move_to(r.controller, 2, w.feet[0], NULL));
    run_watched(&r, &quadruped, 1, 0.6, &w);
    must(manip_controller_enable_contact(r.controller, 0, 1));
    run_watched(&r, &quadruped, 1, 1, &w);
    must(manip_simulator_contact_wrench(r.simulator, r.state, swing.frame, MANIP_IN_WORLD, wrench));
    ck_assert_double_gt(wrench[2], 0.1 * weight_of(&r));
    assert_figure("step of a torque, N m", w.torque_step, 1); /* 1000 N m/s */
    assert_figure("slip, m", w.slip, 1e-3);
    ck_assert(!(r.flags & (MANIP_DAMPED | MANIP_OUTSIDE_LIMIT)));
    rig_free(&r);
}
END_TEST

/* An observer must not learn that the planned force is missing, and cancel it. */
START_TEST(a_foot_that_is_still_in_the_air_comes_down) {
    rig r;
    double wrench[6];
    load_legged(&r, &quadruped);
    r.options.observer_bandwidth = 100 * _i;
    r.q[8] += 0.05;
    r.q[9] -= 0.1;
    rig_set(&r);
    rig_start(&r);
    stand(&r, &quadruped, 0.8);
    hold_center_and_trunk(&r);
    rig_run(&r, 1);
    must(manip_simulator_contact_wrench(r.simulator, r.state, foot_frame(&r, &quadruped, 0),
                                        MANIP_IN_WORLD, wrench));
    ck_assert_double_eq_tol(wrench[2], weight_of(&r) / 4, 0.01 * weight_of(&r));
    rig_free(&r);
}
END_TEST

/* A linear gain behind the cones would overshoot by 5 cm. */
START_TEST(a_jump_on_ice_is_approached_within_the_friction) {
    rig r;
    double start[3];
    double center[3];
    double furthest = 0;
    load_legged(&r, &quadruped);
    r.options.law = _i == 1 ? MANIP_LAW_OPSPACE : MANIP_LAW_ACCELERATION;
    rig_start(&r);
    if (_i == 2)
        rig_limit(&r, MANIP_LIMIT_EFFORT_RATE, 6, r.nv, 1000);
    stand(&r, &quadruped, 0.1);
    hold_center_and_trunk(&r);
    rig_tick(&r);
    watch w = start_watch(&r, &quadruped);
    must(manip_center_of_mass(r.state, start));
    send_center(&r, 0, (const double[]){0.15, 0, 0}, NULL);
    while (r.time < 3) {
        run_watched(&r, &quadruped, 0, 0.001, &w);
        must(manip_center_of_mass(r.state, center));
        furthest = fmax(furthest, center[0] - start[0]);
    }
    assert_figure("furthest from the target, m", fabs(furthest - 0.15), 2e-3);
    assert_figure("slip, m", w.slip, 5e-3);
    ck_assert(_i != 2 || w.torque_step <= 1);
    rig_free(&r);
}
END_TEST

/* Without the limit it falls, and every step answers all the same. An observer that is misled by
 * the blows would spin the feet at 2000 rad/s. */
START_TEST(a_target_beyond_the_feet_stops_at_the_margin) {
    const bool keeps = _i % 2;
    const double delays[MAX_SIZE] = {[6] = 0.002, 0.002, 0.002, 0.002, 0.002, 0.002,
                                     0.002,       0.002, 0.002, 0.002, 0.002, 0.002};
    rig r;
    load_legged(&r, &biped);
    r.options.delays = r.plant.delays = _i < 2 ? NULL : delays;
    r.options.observer_bandwidth = _i < 2 ? 0 : 100;
    rig_start(&r);
    stand(&r, &biped, 0.8);
    hold_center_and_trunk(&r);
    must(manip_controller_keep_balance(r.controller, keeps ? 0.02 : -1));
    send_center(&r, 0, (const double[]){0.5, 0, 0}, NULL);
    double fastest = 0;
    while (r.time < 5) {
        rig_tick(&r);
        fastest = fmax(fastest, norm(r.v, r.nv));
    }
    assert_figure("greatest speed", fastest, keeps ? 8 : 200);
    const manip_balance_report balance = balance_of(&r);
    ck_assert(r.flags & MANIP_LIMITED);
    ck_assert_int_eq(r.q[2] > 0.7, keeps);
    if (keeps) {
        ck_assert_double_eq_tol(balance.capture_margin, 0.03, 1e-3); /* 0.01 of the sole is spare */
        assert_figure("speed at the end", norm(r.v, r.nv), 0.01);
    }
    rig_free(&r);
}
END_TEST

/* Two feet of 120 N, or hind feet of 30 N, bound the centre of pressure in closed form. Toward a
 * corner, the front hip would run out of effort. */
START_TEST(the_balance_knows_what_the_feet_can_bear) {
    rig r;
    double target[16];
    double center[3];
    legged_robot legs = quadruped;
    legs.max_force = _i == 0 ? 120 : 0;
    legs.min_force = _i == 1 ? 30 : 0;
    start_standing(&r, &legs, 0.5);
    must(manip_frame_pose(r.state, foot_frame(&r, &legs, 0), target));
    const double front = (_i == 0 ? 240 : weight_of(&r) - 60) / weight_of(&r);
    const double furthest = (2 * front - 1) * target[3];
    must(manip_controller_keep_balance(r.controller, 0.02));
    rig_add_kind(&r, MANIP_TASK_FRAME, 63, 0);
    rig_send_tool(&r, 0.346, _i == 2 ? 0.2 : 0, 0, target);
    while (r.time < 10)
        rig_tick(&r);
    must(manip_center_of_mass(r.state, center));
    ck_assert(center[0] > 0.1 && r.q[2] > 0.25 && balance_of(&r).capture_margin > 0.02);
    if (_i < 2) {
        ck_assert_double_eq_tol(center[0], furthest - 0.02, 1e-3);
        assert_figure("speed at the end", norm(r.v, r.nv), 0.01);
    }
    rig_free(&r);
}
END_TEST

/* Gravity leans as on a slope of 0.4 rad, and takes 85 % of the friction. */
START_TEST(a_jump_downhill_brakes_with_the_friction_that_is_left) {
    rig r;
    double target[16];
    start_standing(&r, &quadruped, 0.5);
    must(manip_state_set_gravity(r.state,
                                 (const double[]){GRAVITY * sin(0.4), 0, -GRAVITY * cos(0.4)}));
    rig_add_kind(&r, MANIP_TASK_FRAME, 63, 0);
    rig_send_tool(&r, 0.08, 0.04, 0, target);
    double furthest = 0;
    while (r.time < 4) {
        rig_tick(&r);
        furthest = fmax(furthest, r.q[0]);
    }
    assert_figure("overshoot, m", furthest - target[3], 0.005);
    assert_figure("error, m", rig_miss(&r, r.tool, target, 0), 1e-3);
    rig_free(&r);
}
END_TEST

START_TEST(a_move_that_a_contact_holds_back_stops_short) {
    rig r;
    double goal[16];
    start_standing(&r, &quadruped, 0.5);
    const manip_task_options foot = task_on(foot_frame(&r, &quadruped, 0), 7 | 32);
    rig_add(&r, &foot);
    must(manip_frame_pose(r.state, foot.frame, goal));
    goal[7] += _i ? 0.1 : 0;
    must(manip_controller_move_to(r.controller, 0, goal, NULL));
    while (r.time < 4)
        rig_tick(&r);
    ck_assert_int_eq(manip_controller_move_progress(r.controller, 0),
                     _i ? MANIP_MOVE_STOPPED_SHORT : MANIP_MOVE_ARRIVED);
    rig_free(&r);
}
END_TEST

/* The corners' twelve rows hold six motions, and their dampers share one leg. */
START_TEST(a_sole_may_be_four_points) {
    rig r;
    double start[16];
    double target[16];
    start_standing(&r, &biped, 0.8);
    for (int32_t foot = 0; foot < 2; foot++) {
        must(manip_controller_enable_contact(r.controller, foot, 0));
        for (int i = 0; i < 4; i++) {
            manip_contact_options corner = contact_on(foot_frame(&r, &biped, foot), 0.8);
            corner.point[0] = i & 1 ? 0.09 : -0.09;
            corner.point[1] = i & 2 ? 0.045 : -0.045;
            rig_add_contact(&r, &corner);
        }
    }
    rig_add_kind(&r, MANIP_TASK_FRAME, 63, 0);
    must(manip_frame_pose(r.state, foot_frame(&r, &biped, 0), start));
    rig_send_tool(&r, 0.03, 0.06, -0.05, target);
    while (r.time < 3)
        rig_tick(&r);
    assert_figure("error, m", rig_miss(&r, r.tool, target, 0), 1e-4);
    assert_figure("slip, m", rig_miss(&r, foot_frame(&r, &biped, 0), start, 0), 1e-3);
    rig_free(&r);
}
END_TEST

/* A light arm stands on three wheels, which slide freely, and reaches out with 6 kg. Its base is
 * driven along the floor, but may not move. Without the limit it passes its wheels, and the
 * base may help to catch it but not run away. */
START_TEST(a_mobile_manipulator_stops_before_it_tips) {
    const double wheels[][3] = {{0.25, 0.25, 0}, {0.25, -0.25, 0}, {-0.3, 0, 0}};
    rig r;
    double target[16];
    manip_surface_options floor;
    rig_load(&r, &(rig_robot){ARM7, "tool", {0, -0.3, 0, 1.9, 0, 1.5, 0}}, MANIP_BASE_FLOATING);
    rig_drive(&r, MANIP_DRIVE_PASSIVE, MANIP_DRIVE_TORQUE);
    r.drives[0] = r.drives[1] = r.drives[5] = MANIP_DRIVE_VELOCITY;
    r.plant.substeps = 4;
    rig_start(&r);
    must(manip_state_set_payload(r.state, r.tool, 6, NULL, NULL));
    must(manip_state_set_payload(r.state, 0, 5, NULL,
                                 (const double[9]){0.3, 0, 0, 0, 0.3, 0, 0, 0, 0.5}));
    must(manip_surface_options_init(&floor, sizeof floor));
    floor.stiffness = 5e5;
    floor.damping = 300;
    must(manip_simulator_add_surface(r.simulator, &floor, NULL));
    for (int i = 0; i < COUNT(wheels); i++) {
        manip_contact_options wheel = contact_on(0, 0);
        memcpy(wheel.point, wheels[i], sizeof wheel.point);
        rig_add_contact(&r, &wheel);
        must(manip_simulator_add_point(r.simulator, 0, wheels[i], 0, NULL));
    }
    manip_task_options parked = task_on(0, 35);
    rig_add(&r, &parked);
    rig_offset(&r, r.tool, 0.6, 0, 0, target);
    must(manip_controller_set_target(r.controller, rig_add_kind(&r, MANIP_TASK_FRAME, 7, 1), target,
                                     NULL, NULL));
    must(manip_controller_keep_balance(r.controller, _i ? 0.03 : -1));
    double least = INFINITY, travel = 0;
    while (r.time < 15) {
        rig_tick(&r);
        least = fmin(least, balance_of(&r).static_margin);
        travel = fmax(travel, norm(r.q, 2));
    }
    ck_assert_int_eq(least > 0.025, _i);
    if (_i) {
        ck_assert_double_eq_tol(balance_of(&r).static_margin, 0.03, 1e-3);
        assert_figure("speed at the end", norm(r.v, r.nv), 0.01);
    }
    assert_figure("travel of the base, m", travel, _i ? 0.01 : 0.1);
    rig_free(&r);
}
END_TEST

/* Without friction the tool is free along the table, and its tasks act there. */
/* With 20 N, on a table under the tool. Gives the table's stiffness. */
static double press_on_table(rig *r, double friction, double max_force) {
    double pose[16];
    manip_surface_options table;
    must(manip_frame_pose(r->state, r->tool, pose));
    must(manip_pose_exp((const double[6]){0, 0, pose[11]}, pose));
    must(manip_surface_options_init(&table, sizeof table));
    table.pose = pose;
    table.friction = friction;
    must(manip_simulator_add_surface(r->simulator, &table, NULL));
    must(manip_simulator_add_point(r->simulator, r->tool, NULL, 0, NULL));
    manip_contact_options contact = contact_on(r->tool, 0.9 * friction);
    contact.max_force = max_force;
    rig_add_contact(r, &contact);
    must(manip_controller_set_contact_target(r->controller, 0, MANIP_IN_WORLD,
                                             (const double[6]){0, 0, 20}));
    return table.stiffness;
}

/* The base is sent beyond the arm's reach. Its task must yield to the contact, and the contact to
 * the limits; nor may the plan press harder to spare an effort. */
START_TEST(a_base_does_not_drag_a_held_arm_past_its_limits) {
    rig r;
    double start[16], goal[16], wrench[6], speeds[MAX_SIZE];
    double fastest = 0, hardest = 0;
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    rig_drive(&r, MANIP_DRIVE_VELOCITY, MANIP_DRIVE_TORQUE);
    rig_start(&r);
    must(manip_model_limits(r.model, NULL, NULL, speeds, NULL));
    for (int32_t i = 0; _i == 1 && i < r.base_count; i++)
        must(manip_controller_set_limit(r.controller, MANIP_LIMIT_ACCELERATION, i, 0.5));
    press_on_table(&r, 0.8, INFINITY);
    const int32_t mount = manip_model_find_frame(r.model, "mount");
    const manip_task_options away = task_on(mount, 3);
    must(manip_frame_pose(r.state, r.tool, start));
    rig_offset(&r, mount, -2, 0.5, 0, goal);
    must(manip_controller_set_target(r.controller, rig_add(&r, &away), goal, NULL, NULL));
    while (r.time < 6) {
        rig_tick(&r);
        must(manip_controller_contact_wrench(r.controller, 0, wrench));
        hardest = fmax(hardest, wrench[2]);
        for (int32_t i = r.base_count; i < r.nv; i++)
            fastest = fmax(fastest, fabs(r.v[i]) / speeds[i]);
    }
    assert_figure("speed over its limit", fastest, 1.02);
    assert_figure("planned force, N", hardest, 20 + 1e-6);
    assert_figure("slip, m", rig_miss(&r, r.tool, start, 0), 0.01);
    rig_free(&r);
}
END_TEST

/* Targets beyond `max_force`, beyond the efforts, and beyond the cone. The force saturates, the
 * plan says so, and the tool stays. */
START_TEST(a_target_that_is_too_large_saturates) {
    const double targets[][6] = {{0, 0, 300}, {0, 0, 1000}, {100, 0, 20}};
    rig r;
    double start[16], planned[6], real[6], efforts[MAX_SIZE];
    double used = 0;
    manip_status status = MANIP_OK;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    rig_start(&r);
    press_on_table(&r, 0.5, _i == 0 ? 30 : INFINITY);
    must(manip_controller_set_contact_target(r.controller, 0, MANIP_IN_WORLD, targets[_i]));
    rig_add_tool(&r, 63);
    must(manip_frame_pose(r.state, r.tool, start));
    while (r.time < 2)
        status = rig_tick(&r);
    must(manip_controller_contact_wrench(r.controller, 0, planned));
    must(manip_simulator_contact_wrench(r.simulator, r.state, r.tool, MANIP_IN_WORLD, real));
    must(manip_model_limits(r.model, NULL, NULL, NULL, efforts));
    for (int32_t i = 0; i < r.nv; i++)
        used = fmax(used, fabs(r.command[i]) / efforts[i]);
    ck_assert_int_eq(status & ~MANIP_DAMPED, MANIP_LIMITED);
    assert_figure("real force less the plan, N", fabs(real[2] - planned[2]), 0.01 * planned[2]);
    if (_i == 1)
        ck_assert_double_eq_tol(used, 0.9, 0.01);
    else
        ck_assert_double_eq_tol(planned[2], _i == 0 ? 30 : 20, 1e-6);
    assert_figure("motion, m", rig_miss(&r, r.tool, start, 0), 0.04);
    rig_free(&r);
}
END_TEST

/* The table is missing. The tool goes down until the joints' limits stop it. */
START_TEST(a_contact_that_touches_nothing_keeps_the_limits) {
    rig r;
    double lower[MAX_SIZE] = {0}, upper[MAX_SIZE] = {0};
    double passed = 0;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.period = 0.005;
    r.options.observer_bandwidth = 100 * _i;
    rig_start(&r);
    for (int32_t i = 0; i < r.nv; i++) {
        lower[i] = r.q[i] - 0.2, upper[i] = r.q[i] + 0.2;
        must(manip_controller_set_limit(r.controller, MANIP_LIMIT_LOWER, i, lower[i]));
        must(manip_controller_set_limit(r.controller, MANIP_LIMIT_UPPER, i, upper[i]));
    }
    const manip_contact_options contact = contact_on(r.tool, 0);
    rig_add_contact(&r, &contact);
    must(manip_controller_set_contact_target(r.controller, 0, MANIP_IN_WORLD,
                                             (const double[6]){0, 0, 15}));
    rig_add_tool(&r, 3);
    while (r.time < 5) {
        rig_tick(&r);
        for (int32_t i = 0; i < r.nv; i++)
            passed = fmax(passed, fmax(r.q[i] - upper[i], lower[i] - r.q[i]));
    }
    assert_figure("past a limit, rad", passed, 2e-3);
    ck_assert_double_eq_tol(r.q[1], upper[1], 2e-3);
    rig_free(&r);
}
END_TEST

START_TEST(an_arm_presses_on_a_table_while_it_slides) {
    rig r;
    double wrench[6];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    rig_start(&r);
    const double stiffness = press_on_table(&r, 0, INFINITY);
    rig_add_tool(&r, 59);
    const circle c = rig_circle(&r, 0.1, 3);
    assert_figure("error, m", rig_follow(&r, &c, 1, 4), 20 / stiffness + 1e-4);
    must(manip_simulator_contact_wrench(r.simulator, r.state, r.tool, MANIP_IN_WORLD, wrench));
    ck_assert_double_eq_tol(wrench[2], 20, 0.1);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, without_tasks_it_stands, 0, 2);
    tcase_add_loop_test(tests, a_foot_lifts_and_lands_without_a_jump, 0, 2);
    tcase_add_loop_test(tests, a_foot_that_is_still_in_the_air_comes_down, 0, 2);
    tcase_add_loop_test(tests, a_jump_on_ice_is_approached_within_the_friction, 0, 3);
    tcase_add_loop_test(tests, a_target_beyond_the_feet_stops_at_the_margin, 0, 4);
    tcase_add_loop_test(tests, the_balance_knows_what_the_feet_can_bear, 0, 3);
    tcase_add_test(tests, a_jump_downhill_brakes_with_the_friction_that_is_left);
    tcase_add_loop_test(tests, a_move_that_a_contact_holds_back_stops_short, 0, 2);
    tcase_add_test(tests, a_sole_may_be_four_points);
    tcase_add_loop_test(tests, a_mobile_manipulator_stops_before_it_tips, 0, 2);
    tcase_add_loop_test(tests, a_base_does_not_drag_a_held_arm_past_its_limits, 0, 2);
    tcase_add_loop_test(tests, a_contact_that_touches_nothing_keeps_the_limits, 0, 2);
    tcase_add_loop_test(tests, a_target_that_is_too_large_saturates, 0, 3);
    tcase_add_test(tests, an_arm_presses_on_a_table_while_it_slides);
}

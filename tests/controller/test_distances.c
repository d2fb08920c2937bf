/* Clearances from obstacles, and repulsion. */
#include "controller/closed_loop.h"

static manip_shape_options ball_on(int32_t frame, double radius) {
    manip_shape_options options;
    assert_ok(manip_shape_options_init(&options, sizeof options));
    options.frame = frame;
    options.radius = radius;
    return options;
}

/* A level rod on the tool is sent down through a parallel rod that rises to meet it. */
START_TEST(capsules_keep_their_clearance) {
    rig r;
    double target[16];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = nth_law(_i);
    rig_start(&r);
    rig_add_tool(&r, 63);
    manip_shape_options rod = ball_on(r.tool, 0.02);
    rod.start[1] = -0.1;
    rod.end[1] = 0.1;
    assert_ok(manip_controller_add_shape(r.controller, &rod, NULL, NULL));
    rig_offset(&r, r.tool, 0, 0, -0.2, target);
    assert_ok(manip_controller_set_target(r.controller, 0, target, NULL, NULL));
    manip_controller_report report = {.size = sizeof report};
    double minimum = INFINITY;
    double x = target[3];
    double z = 0;
    while (r.time < 0.9) {
        z = target[11] + 0.02 * r.time;
        const double bar[7] = {x, -0.3, z, x, 0.3, z, 0.03};
        must(manip_controller_set_obstacles(r.controller, bar, (double[]){0, 0, 0.02}, 1));
        rig_tick(&r);
        must(manip_controller_describe(r.controller, &report));
        minimum = fmin(minimum, report.smallest_distance);
    }
    rig_offset(&r, r.tool, 0, 0, 0, target);
    ck_assert_double_eq_tol(hypot(target[3] - x, target[11] - z), 0.07, 2e-4);
    ck_assert_double_eq_tol(minimum, 0.02, 1e-4);
    ck_assert_int_gt(report.active_limits, 0);
    rig_free(&r);
}
END_TEST

/* Without tasks the command is the null-space reference itself. */
START_TEST(repulsion_sums_over_the_obstacles) {
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = MANIP_LAW_RATE;
    rig_start(&r);
    manip_shape_options point = ball_on(manip_model_find_frame(r.model, "mount"), 0);
    point.repulsion = 0.3;
    assert_ok(manip_controller_add_shape(r.controller, &point, NULL, NULL));
    const double obstacles[] = {0.25, 0,    0, 0.25, 0,    0, 0, /* s / d − 1 = 1 */
                                0,    -0.4, 0, 0,    -0.4, 0, 0, /* 0.25 */
                                0,    0.6,  0, 0,    0.6,  0, 0};
    assert_ok(manip_controller_set_obstacles(r.controller, obstacles, NULL, 3));
    assert_ok(rig_tick(&r));
    assert_close(r.command, ((double[10]){-0.3, 0.075}), 10, 1e-12);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, capsules_keep_their_clearance, 0, 3);
    tcase_add_test(tests, repulsion_sums_over_the_obstacles);
}

/* Closed chains and bilateral contacts under the controller. */
#include "controller/closed_loop.h"

static manip_constraint_set *join(rig *r, const manip_constraint_options *options) {
    manip_constraint_set *set = NULL;
    assert_ok(manip_constraint_set_create(r->model, NULL, &set, NULL));
    assert_ok(manip_constraint_set_add(set, options, NULL, NULL));
    r->options.constraints = set;
    return set;
}

/* Only the crank has a drive, or with _i = 3 the rocker too. */
START_TEST(a_four_bar_turns_its_crank) {
    rig r;
    manip_constraint_options loop;
    rig_load(
        &r, &(rig_robot){SOURCE_DIR "/examples/robots/four-bar.urdf", "rocker_end", {1, -0.5, 1.8}},
        MANIP_BASE_FIXED);
    assert_ok(manip_constraint_options_init(&loop, sizeof loop));
    loop.frame = manip_model_find_frame(r.model, "coupler_end");
    loop.reference = r.tool;
    manip_constraint_set *set = join(&r, &loop);
    assert_ok(manip_constraint_assemble(set, (int32_t[]){1, 0, 0}, r.q, r.q));
    rig_set(&r);
    r.options.law = nth_law(_i);
    rig_drive(&r, 0, MANIP_DRIVE_PASSIVE);
    r.drives[0] = nth_law(_i) == MANIP_LAW_RATE ? MANIP_DRIVE_VELOCITY : MANIP_DRIVE_TORQUE;
    r.drives[2] = _i == 3 ? MANIP_DRIVE_TORQUE : MANIP_DRIVE_PASSIVE;
    rig_start(&r);
    manip_constraint_set_free(set);
    manip_task_options task = task_on(-1, 63);
    task.kind = MANIP_TASK_JOINTS;
    task.coordinates = (int32_t[]){0};
    task.count = 1;
    rig_add(&r, &task);
    double worst = 0;
    while (r.time < 3) {
        double desired[3] = {1 + 4 * (1 - cos(r.time)), 4 * sin(r.time), 4 * cos(r.time)};
        worst = fmax(worst, fabs(desired[0] - r.q[0]));
        must(manip_controller_set_joint_target(r.controller, 0, desired, desired + 1, desired + 2));
        rig_tick(&r);
    }
    assert_figure("worst error of the crank, rad", worst, 5e-4);
    ck_assert(r.command[1] == 0 && r.flags == 0);
    rig_free(&r);
}
END_TEST

/* The target lies off the surface, and a torque limit is met on the way. */
START_TEST(a_contact_outranks_the_tasks) {
    rig r;
    manip_constraint_options contact;
    double target[16];
    double planned[MAX_SIZE];
    double actual[MAX_SIZE];
    double force[6];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    assert_ok(manip_constraint_options_init(&contact, sizeof contact));
    rig_offset(&r, r.tool, 0.03, 0.02, 0.05, target);
    contact.frame = r.tool;
    contact.axes = MANIP_CONSTRAINT_SURFACE;
    contact.anchor[11] = target[11] - 0.05;
    manip_constraint_set *set = join(&r, &contact);
    rig_start(&r);
    assert_ok(manip_controller_set_limit(r.controller, MANIP_LIMIT_EFFORT, 1, 20));
    assert_ok(manip_controller_set_target(r.controller, rig_add_tool(&r, 63), target, NULL, NULL));
    ck_assert(manip_controller_step(r.controller, r.state, r.command) & MANIP_LIMITED);
    assert_ok(manip_controller_motion(r.controller, planned));
    assert_ok(manip_constrained_forward_dynamics(set, r.state, r.command, actual, force));
    assert_close(actual, planned, r.nv, 1e-7);
    rig_run(&r, 1.5);
    target[11] -= 0.05;
    ck_assert_double_le(rig_miss(&r, r.tool, target, 0), 1e-6);
    manip_constraint_set_free(set);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_four_bar_turns_its_crank, 0, 4);
    tcase_add_test(tests, a_contact_outranks_the_tasks);
}

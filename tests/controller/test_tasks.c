/* Single steps against formulas: priorities, singularities, and each kind of task. */
#include "controller/single_step.h"
#include "support/tree.h"

static void times(const double *A, int rows, int columns, const double *x, double *y) {
    for (int i = 0; i < rows; i++) {
        y[i] = 0;
        for (int j = 0; j < columns; j++)
            y[i] += A[i * columns + j] * x[j];
    }
}

static void set_random_target(rig *r, int32_t task, int32_t frame, double size) {
    double twist[6];
    double shift[16];
    double pose[16];
    random_fill(twist, 6, size);
    must(manip_pose_exp(twist, shift));
    must(manip_frame_pose(r->state, frame, pose));
    must(manip_pose_compose(pose, shift, pose));
    random_fill(twist, 6, size);
    must(manip_controller_set_target(r->controller, task, pose, twist, twist));
}

enum { LEVELS = 4 };

typedef struct {
    int32_t frame[LEVELS];
    uint32_t axes[LEVELS];
} stack;

/* Frames near the root give singular levels, and repeated frames conflicts. */
static stack add_random_stack(rig *r, double size) {
    stack s;
    for (int32_t i = 0; i < LEVELS; i++) {
        bool repeat = i > 0 && random_between(0, 1) < 0.3;
        s.frame[i] =
            repeat ? s.frame[i - 1] : (int32_t)random_between(0, manip_model_frame_count(r->model));
        s.axes[i] = (uint32_t)random_between(1, 64);
        manip_task_options options = task_on(s.frame[i], s.axes[i]);
        options.priority = 3 * i;
        set_random_target(r, rig_add(r, &options), s.frame[i], size);
    }
    return s;
}

static double change_of_level(rig *r, const stack *s, int level, const double *a, const double *b) {
    double J[6 * MAX_SIZE];
    double difference[MAX_SIZE];
    double change[6];
    double worst = 0;
    must(manip_frame_jacobian(r->state, s->frame[level], MANIP_IN_WORLD, J));
    for (int i = 0; i < r->nv; i++)
        difference[i] = a[i] - b[i];
    times(J, 6, r->nv, difference, change);
    for (int i = 0; i < 6; i++)
        if (s->axes[level] >> i & 1)
            worst = fmax(worst, fabs(change[i]));
    return worst;
}

/* Takes the levels off from the last, with another objective each time. */
static double worst_leak(rig *r, const stack *s) {
    double full[MAX_SIZE];
    double fewer[MAX_SIZE];
    double worst = 0;
    r->flags |= must(manip_controller_step(r->controller, r->state, r->command));
    must(manip_controller_motion(r->controller, fewer));
    step(r, full); /* from a warm start, as the steps below, which rounds differently */
    assert_close(full, fewer, r->nv, 1e-7); /* a singular level's QP amplifies that rounding */
    for (int kept = LEVELS; kept > 0; kept--) {
        random_fill(fewer, r->nv, 1);
        must(manip_controller_set_null_velocity(r->controller, fewer, NULL));
        step(r, fewer);
        for (int level = 0; level < kept; level++)
            worst = fmax(worst, change_of_level(r, s, level, full, fewer));
        must(manip_controller_enable_task(r->controller, kept - 1, 0));
    }
    return worst;
}

static void load_random(rig *r, int trial) {
    if (trial % 4 == 3) {
        rig_load(r, &arm7, MANIP_BASE_FIXED);
        random_seed((uint64_t)trial);
        random_fill(r->q, 7, trial % 8 == 3 ? 2.1 : pow(10, random_between(-14, -1)));
        random_fill(r->v, 7, 1);
    } else {
        rig_adopt(r,
                  random_model((uint64_t)trial, 4 + trial % 13, trial % 5 % 3, nth_base(trial % 4)),
                  "tip");
        random_state(r->model, r->q, r->v);
        if (trial % 4 == 1)
            rig_drive(r, MANIP_DRIVE_TORQUE, MANIP_DRIVE_TORQUE);
    }
    rig_set(r);
}

START_TEST(a_lower_priority_leaves_a_higher_one_alone) {
    double worst = 0;
    int damped = 0;
    int limited = 0;
    for (int trial = 0; trial < 400; trial++) {
        rig r;
        load_random(&r, trial);
        r.options.law = nth_law(_i);
        r.options.weight = trial % 3 ? MANIP_WEIGHT_DEFAULT : MANIP_WEIGHT_MASS;
        if (nth_law(_i) == MANIP_LAW_RATE)
            r.options.drives = NULL;
        rig_start(&r);
        for (int32_t i = 0; trial % 7 < 4 && i < r.nv; i++)
            must(manip_controller_set_limit(r.controller, MANIP_LIMIT_VELOCITY, i, 1.1));
        stack s = add_random_stack(&r, trial % 2 ? 0.01 : 0.3);
        worst = fmax(worst, worst_leak(&r, &s));
        damped += (r.flags & MANIP_DAMPED) != 0;
        limited += (r.flags & MANIP_LIMITED) != 0;
        rig_free(&r);
    }
    printf("of 400 stacks %d were singular and %d limited\n", damped, limited);
    assert_figure("change of a higher level", worst, 1e-9);
    ck_assert(damped > 100 && limited > 100);
}
END_TEST

/* At rest and with no objective, the law is the textbook's: tau = Jᵀ Λ ẍ + g. */
START_TEST(the_operational_space_law_is_its_formula) {
    const double desired[6] = {0.1, -0.2, 0.3, 0.2, 0.1, -0.3};
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = MANIP_LAW_OPSPACE;
    r.options.omit_gravity = _i;
    rig_start(&r);
    double pose[16];
    double inertia[36];
    double J[42];
    double force[6];
    double expected[7] = {0};
    rig_offset(&r, r.tool, 0, 0, 0, pose);
    assert_ok(manip_controller_set_target(r.controller, rig_add_tool(&r, 63), pose, NULL, desired));
    assert_ok(manip_controller_step(r.controller, r.state, r.command));
    assert_ok(
        manip_opspace_dynamics(r.state, &r.tool, 1, MANIP_IN_WORLD, inertia, NULL, NULL, NULL));
    assert_ok(manip_frame_jacobian(r.state, r.tool, MANIP_IN_WORLD, J));
    if (!_i)
        assert_ok(manip_gravity_forces(r.state, expected));
    times(inertia, 6, 6, desired, force);
    for (int i = 0; i < 42; i++)
        expected[i % 7] += J[i] * force[i / 7];
    assert_close(r.command, expected, 7, 1e-10);
    rig_free(&r);
}
END_TEST

/* Links of 0.75 and 0.5 times `size` in a plane, each with `mass` at its end. */
static void load_two_links(rig *r, double size, double mass, double elbow) {
    char text[1024];
    int length = snprintf(
        text, sizeof text,
        "<robot name='r'><link name='a'/><link name='b'/><link name='c'/><link name='tip'/>"
        "<joint name='1' type='continuous'><parent link='a'/><child link='b'/>"
        "<axis xyz='0 0 1'/></joint>"
        "<joint name='2' type='continuous'><parent link='b'/><child link='c'/>"
        "<axis xyz='0 0 1'/><origin xyz='%g 0 0'/></joint>"
        "<joint name='3' type='fixed'><parent link='c'/><child link='tip'/>"
        "<origin xyz='%g 0 0'/></joint></robot>",
        0.75 * size, 0.5 * size);
    manip_builder *builder = NULL;
    manip_model *model = NULL;
    assert_ok(manip_builder_parse(text, length, &builder, NULL));
    assert_ok(manip_builder_set_inertia(builder, "c", mass, NULL, NULL, NULL));
    assert_ok(manip_builder_set_inertia(builder, "tip", mass, NULL, NULL, NULL));
    assert_ok(manip_builder_compile(builder, NULL, &model, NULL));
    manip_builder_free(builder);
    rig_adopt(r, model, "tip");
    r->q[1] = elbow;
    rig_set(r);
}

static void target_two_links(rig *r, double size) {
    double pose[16];
    assert_ok(manip_controller_create(r->model, &r->options, &r->controller, NULL));
    rig_offset(r, r->tool, 0.01 * size, 0.02 * size, 0, pose);
    assert_ok(manip_controller_set_target(r->controller, rig_add_tool(r, 3), pose, NULL, NULL));
}

static void resolve_two_links(rig *r, double elbow, int32_t resolve) {
    load_two_links(r, 1, 0, elbow);
    r->options.law = MANIP_LAW_RATE;
    r->options.resolve = resolve;
    target_two_links(r, 1);
}

/* With the elbow square, J = (−0.5 −0.5; 0.75 0), and K e = (0.1, 0.2). */
START_TEST(the_four_inverses_of_the_rate_law) {
    const double inverse[2] = {0.2 / 0.75, -0.2 - 0.2 / 0.75};
    const double transpose[2] = {0.1, -0.05};
    const manip_status stretched = _i == MANIP_RESOLVE_EXACT ? MANIP_ERROR_SINGULAR : MANIP_DAMPED;
    rig r;
    resolve_two_links(&r, M_PI_2, _i);
    assert_ok(manip_controller_step(r.controller, r.state, r.command));
    assert_close(r.command, _i == MANIP_RESOLVE_TRANSPOSE ? transpose : inverse, 2, 1e-12);
    rig_free(&r);
    resolve_two_links(&r, 0, _i);
    ck_assert_int_eq(manip_controller_step(r.controller, r.state, r.command), stretched);
    rig_free(&r);
    resolve_two_links(&r, 1e-4, _i);
    must(manip_controller_step(r.controller, r.state, r.command));
    bool undamped = _i == MANIP_RESOLVE_PSEUDO || _i == MANIP_RESOLVE_EXACT;
    ck_assert(undamped ? norm(r.command, 2) > 1000 : norm(r.command, 2) < 1);
    rig_free(&r);
}
END_TEST

/* Scaling by the present diagonal, or a condition number, would hide this singularity. */
START_TEST(a_single_row_along_a_stretched_arm_is_damped) {
    rig r;
    manip_controller_report report = {.size = sizeof report};
    resolve_two_links(&r, 1e-3, MANIP_RESOLVE_DAMPED);
    assert_ok(manip_controller_set_axes(r.controller, 0, 1, 0));
    ck_assert_int_eq(manip_controller_step(r.controller, r.state, r.command), MANIP_DAMPED);
    assert_ok(manip_controller_describe(r.controller, &report));
    ck_assert(report.rows == 1 && report.rank == 1 && report.active_limits == 0);
    ck_assert_double_eq_tol(report.smallest_singular_value, 0.5e-3 * sqrt(2) / 1.25, 1e-9);
    ck_assert_double_le(norm(r.command, 2), 0.1);
    rig_free(&r);
}
END_TEST

START_TEST(a_finger_and_a_crane_are_damped_alike) {
    double a[2][MAX_SIZE];
    for (int big = 0; big < 2; big++) {
        rig r;
        load_two_links(&r, big ? 8 : 0.04, big ? 1000 : 0.025, 0.01);
        r.options.weight = MANIP_WEIGHT_MASS;
        target_two_links(&r, big ? 8 : 0.04);
        step(&r, a[big]);
        ck_assert_int_eq(manip_controller_step(r.controller, r.state, r.command), MANIP_DAMPED);
        rig_free(&r);
    }
    assert_close(a[0], a[1], 2, 1e-9);
}
END_TEST

START_TEST(tasks_of_one_level_share_by_weight) {
    rig r;
    resolve_two_links(&r, M_PI_2, MANIP_RESOLVE_DAMPED);
    assert_ok(manip_controller_enable_task(r.controller, 0, 0));
    manip_task_options options = task_on(-1, 63);
    options.kind = MANIP_TASK_ROWS;
    options.count = 1;
    for (int i = 0; i < 2; i++) {
        options.weight = i ? 3 : 1;
        int32_t task = rig_add(&r, &options);
        ck_assert_int_eq(manip_controller_task_size(r.controller, task), 1);
        assert_ok(manip_controller_set_rows(r.controller, task, (double[]){1, 0},
                                            (double[]){i ? 0.1 : 0}, (double[]){i ? 0 : 0.2},
                                            NULL));
    }
    must(manip_controller_step(r.controller, r.state, r.command));
    assert_close(r.command, ((double[]){(0.2 + 3 * 1.0) / 4, 0}), 2, 1e-12);
    rig_free(&r);
}
END_TEST

/* The errors of a task along the plant's exact motion, a time h before, at and after the state. */
static void errors_around(rig *r, const double *a, const double *pose, const double *twist,
                          const double *acceleration, double h, double errors[3][6]) {
    for (int side = 0; side < 3; side++) {
        double t = (side - 1) * h;
        double q[MAX_SIZE];
        double v[MAX_SIZE];
        double target[16];
        double motion[6];
        for (int i = 0; i < r->nv; i++)
            v[i] = r->v[i] + 0.5 * t * a[i];
        assert_ok(manip_configuration_integrate(r->model, r->q, v, t, q));
        for (int i = 0; i < 6; i++)
            motion[i] = i < 3 ? 0 : t * (twist[i] + 0.5 * t * acceleration[i]);
        assert_ok(manip_pose_exp(motion, target));
        assert_ok(manip_pose_compose(target, pose, target));
        for (int i = 0; i < 3; i++)
            target[4 * i + 3] = pose[4 * i + 3] + t * (twist[i] + 0.5 * t * acceleration[i]);
        assert_ok(manip_state_set(r->state, q, NULL));
        assert_ok(manip_controller_set_target(r->controller, 0, target, NULL, NULL));
        must(manip_controller_step(r->controller, r->state, r->command));
        assert_ok(manip_controller_task_error(r->controller, 0, errors[side]));
    }
}

static manip_task_options task_of_variant(const rig *r, int variant) {
    manip_task_options task = task_on(r->tool, variant >= 4 ? 31 : 63);
    task.reference = variant == 1 ? manip_model_find_frame(r->model, "link1") : -1;
    task.kind = variant == 2   ? MANIP_TASK_POINTING
                : variant == 3 ? MANIP_TASK_CENTER_OF_MASS
                               : MANIP_TASK_FRAME;
    task.in = variant == 5;
    return task;
}

/* A target that the task has just met: with a free axis, turned about it by 175°. */
static void met_target(rig *r, const manip_task_options *task, double *pose) {
    double turn[16];
    rig_offset(r, r->tool, 0, 0, 0, pose);
    if (task->reference >= 0)
        assert_ok(manip_relative_pose(r->state, r->tool, task->reference, pose));
    double position[3] = {pose[3], pose[7], pose[11]};
    if (task->kind == MANIP_TASK_CENTER_OF_MASS)
        assert_ok(manip_center_of_mass(r->state, position));
    assert_ok(manip_pose_exp((double[]){0, 0, 0, 0, 0, 175 * M_PI / 180}, turn));
    if (task->axes == 31)
        assert_ok(task->in ? manip_pose_compose(pose, turn, pose)
                           : manip_pose_compose(turn, pose, pose));
    for (ptrdiff_t i = 0; i < 3; i++)
        pose[4 * i + 3] =
            position[i] + (task->kind == MANIP_TASK_POINTING ? 0.7 * pose[4 * i + 2] : 0);
}

/* The rate law gives a velocity at which the error stays zero, whatever the objectives add. From
 * there the acceleration law must keep its second derivative zero too. */
START_TEST(each_task_in_space_follows_a_moving_target_exactly) {
    double pose[16];
    double twist[6];
    double acceleration[6];
    double motion[MAX_SIZE];
    double errors[3][6];
    rig r;
    start_moving_on_a_base(&r, 4);
    manip_task_options task = task_of_variant(&r, _i);
    met_target(&r, &task, pose);
    random_fill(twist, 6, 0.3);
    random_fill(acceleration, 6, 1);
    for (int pass = 0; pass < 2; pass++) {
        const int32_t law = pass == 0 ? MANIP_LAW_RATE : MANIP_LAW_ACCELERATION;
        manip_controller_free(r.controller);
        r.options.law = law;
        r.options.singular_threshold = 1e-3;
        assert_ok(manip_controller_create(r.model, &r.options, &r.controller, NULL));
        assert_ok(manip_controller_set_target(r.controller, rig_add(&r, &task), pose, twist,
                                              acceleration));
        random_fill(motion, r.nv, 1);
        assert_ok(manip_controller_set_null_velocity(r.controller, motion, NULL));
        step(&r, law == MANIP_LAW_RATE ? r.v : motion);
        rig_set(&r);
    }
    const double h = 1e-4;
    errors_around(&r, motion, pose, twist, acceleration, h, errors);
    for (int i = 0; i < 6; i++) {
        ck_assert_double_le(fabs(errors[1][i]), 1e-14);
        ck_assert_double_le(fabs(errors[2][i] - errors[0][i]) / (2 * h), 1e-6);
        ck_assert_double_le(fabs(errors[2][i] + errors[0][i]) / (h * h), 1e-5);
    }
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_lower_priority_leaves_a_higher_one_alone, 0, 3);
    tcase_add_loop_test(tests, the_operational_space_law_is_its_formula, 0, 2);
    tcase_add_loop_test(tests, the_four_inverses_of_the_rate_law, 0, 4);
    tcase_add_test(tests, a_single_row_along_a_stretched_arm_is_damped);
    tcase_add_test(tests, a_finger_and_a_crane_are_damped_alike);
    tcase_add_test(tests, tasks_of_one_level_share_by_weight);
    tcase_add_loop_test(tests, each_task_in_space_follows_a_moving_target_exactly, 0, 6);
}

/* Redundancy resolution: the weights, Ṅ, and the null-space reference. */
#include "controller/single_step.h"

/* The planned acceleration at q for a null velocity x + v, with no other objective. */
static void plan_with(rig *r, const double *q, const double *x, double damping, int32_t rate,
                      double *a) {
    manip_objective_options objectives = default_objectives();
    objectives.posture_gain = objectives.follow_gain = 0;
    objectives.damping = damping;
    objectives.projector_rate = rate;
    double desired[MAX_SIZE];
    for (int i = 0; i < r->nv; i++)
        desired[i] = x[i] + r->v[i];
    assert_ok(manip_controller_reset(r->controller));
    assert_ok(manip_controller_set_objectives(r->controller, &objectives));
    assert_ok(manip_controller_set_null_velocity(r->controller, desired, NULL));
    assert_ok(manip_state_set(r->state, q, r->v));
    assert_ok(manip_controller_step(r->controller, r->state, r->command));
    assert_ok(manip_controller_motion(r->controller, a));
}

/* N x at q, as the difference that a damping of 1 makes. */
static void project_at(rig *r, const double *q, const double *x, double *projected) {
    double without[MAX_SIZE];
    plan_with(r, q, x, 1, 0, projected);
    plan_with(r, q, x, 0, 0, without);
    for (int i = 0; i < r->nv; i++)
        projected[i] -= without[i];
}

static void add_rate_tasks(rig *r, int variant) {
    manip_task_options task = task_on(r->tool, variant == 0 ? 63 : 1 | 4 | 8);
    task.in = variant == 1;
    task.reference = variant == 2 ? manip_model_find_frame(r->model, "link1") : -1;
    rig_add(r, &task);
    task = task_on(manip_model_find_frame(r->model, "link4"), 2);
    task.priority = 1;
    if (variant > 0)
        rig_add(r, &task);
}

START_TEST(the_projector_rate_agrees_with_finite_differences) {
    const int32_t weights[] = {MANIP_WEIGHT_DEFAULT, MANIP_WEIGHT_MASS, MANIP_WEIGHT_CONSISTENT};
    const double h = 1e-4;
    rig r;
    start_moving_on_a_base(&r, 2);
    r.options.weight = weights[_i % 3];
    r.options.torque_weight = 10;
    r.options.singular_threshold = 1e-3;
    rig_start(&r);
    add_rate_tasks(&r, _i / 3);
    double x[MAX_SIZE];
    double sides[2][MAX_SIZE];
    double expected[MAX_SIZE];
    random_fill(x, r.nv, 1);
    for (int side = 0; side < 2; side++) {
        double q[MAX_SIZE];
        assert_ok(manip_configuration_integrate(r.model, r.q, r.v, side ? h : -h, q));
        project_at(&r, q, x, sides[side]);
    }
    for (int i = 0; i < r.nv; i++)
        sides[0][i] = (sides[1][i] - sides[0][i]) / (2 * h);
    project_at(&r, r.q, sides[0], expected);
    plan_with(&r, r.q, x, 0, 1, sides[1]);
    plan_with(&r, r.q, x, 0, 0, sides[0]);
    for (int i = 0; i < r.nv; i++)
        sides[1][i] -= sides[0][i];
    ck_assert_double_gt(norm(expected, r.nv), 0.01);
    assert_figure("N Ṅ x against differences", relative_error(sides[1], expected, r.nv), 1e-6);
    rig_free(&r);
}
END_TEST

/* The W, or W⁻¹, that an option stands for. */
static double weight_entry(int32_t kind, int i, int j, double mass) {
    bool arm = i >= 3 && j >= 3;
    switch (kind) {
    case MANIP_WEIGHT_IDENTITY:
        return i == j;
    case MANIP_WEIGHT_DIAGONAL:
        return i == j ? 1 + i : 0;
    case MANIP_WEIGHT_MATRIX:
        return mass + (i == j);
    case MANIP_WEIGHT_INVERSE_MATRIX:
        return arm ? mass + (i == j) : 0;
    case MANIP_WEIGHT_MASS:
        return arm ? 10 * mass : mass;
    default:
        return arm ? mass : 1e12 * (i == j);
    }
}

/* The arm on a base that is heavy enough to be taken as it is. */
static void load_on_heavy_base(rig *r) {
    manip_builder *builder = NULL;
    manip_model *model = NULL;
    manip_model_options options = {.size = 2 * sizeof(int32_t), .base = MANIP_BASE_PLANAR};
    const double inertia[9] = {400, 0, 0, 0, 400, 0, 0, 0, 400};
    assert_ok(manip_builder_load(ARM7, &builder, NULL));
    assert_ok(manip_builder_set_inertia(builder, "mount", 900, NULL, inertia, NULL));
    assert_ok(manip_builder_compile(builder, &options, &model, NULL));
    manip_builder_free(builder);
    rig_adopt(r, model, "tool");
    memcpy(r->q + 3, arm7.posture, 7 * sizeof(double));
    r->q[3] = r->q[5] = 0.4;
    rig_set(r);
}

static const int32_t explicit_weights[] = {MANIP_WEIGHT_IDENTITY, MANIP_WEIGHT_DIAGONAL,
                                           MANIP_WEIGHT_MATRIX,   MANIP_WEIGHT_INVERSE_MATRIX,
                                           MANIP_WEIGHT_MASS,     MANIP_WEIGHT_CONSISTENT};

START_TEST(each_weight_gives_its_pseudo_inverse) {
    const int32_t kind = explicit_weights[_i];
    const double desired[6] = {0.1, -0.2, 0.3, 0.2, 0.1, -0.3};
    double W[100];
    double diagonal[10];
    rig r;
    load_on_heavy_base(&r);
    assert_ok(manip_mass_matrix(r.state, W));
    for (int i = 0; i < 100; i++)
        W[i] = weight_entry(kind, i / 10, i % 10, W[i]);
    for (ptrdiff_t i = 0; i < 10; i++)
        diagonal[i] = W[11 * i];
    r.options.weight = kind;
    r.options.weight_values = kind == MANIP_WEIGHT_DIAGONAL ? diagonal : W;
    r.options.torque_weight = 10;
    rig_start(&r);
    manip_objective_options objectives = default_objectives();
    objectives.follow_gain = 0;
    assert_ok(manip_controller_set_objectives(r.controller, &objectives));
    double pose[16];
    rig_offset(&r, r.tool, 0, 0, 0, pose);
    assert_ok(manip_controller_set_target(r.controller, rig_add_tool(&r, 63), pose, NULL, desired));
    double a[10];
    double J[60];
    double expected[10];
    step(&r, a);
    manip_inverse *inverse = NULL;
    assert_ok(manip_frame_jacobian(r.state, r.tool, MANIP_IN_WORLD, J));
    assert_ok(manip_inverse_create(6, 10, NULL, &inverse, NULL));
    assert_ok(manip_inverse_set_matrix(inverse, J));
    assert_ok(kind == MANIP_WEIGHT_INVERSE_MATRIX ? manip_inverse_set_inverse_weight(inverse, W)
                                                  : manip_inverse_set_weight(inverse, W));
    assert_ok(manip_inverse_solve(inverse, desired, expected));
    assert_close(a, expected, 10, 1e-6);
    manip_inverse_free(inverse);
    rig_free(&r);
}
END_TEST

/* Without tasks the rate law's command is the null-space reference itself. */
START_TEST(objectives_add_up) {
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = MANIP_LAW_RATE;
    rig_start(&r);
    manip_objective_options objectives = default_objectives();
    objectives.centering_gain = 2;
    assert_ok(manip_controller_set_objectives(r.controller, &objectives));
    assert_ok(manip_controller_set_posture(r.controller, (double[]){0.1, 0.5, 0, 1.4, 0, 1.24, 0},
                                           NULL, NULL));
    assert_ok(manip_controller_set_null_velocity(r.controller, (double[7]){0, 0, 0.3}, NULL));
    assert_ok(manip_controller_step(r.controller, r.state, r.command));
    const double expected[7] = {
        0.5, -2 * 0.5 * pow(0.5 / 2.1, 2),   0.3, -2 * 1.4 * pow(1.4 / 2.5, 2),
        0,   -2 * 1.24 * pow(1.24 / 2.2, 2), 0};
    assert_close(r.command, expected, 7, 1e-12);
    rig_free(&r);
}
END_TEST

START_TEST(manipulability_climbs_while_the_tool_holds) {
    rig r;
    double pose[16];
    double before = 0;
    double after = 0;
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.q[6] = 0.7;
    rig_set(&r);
    rig_start(&r);
    rig_add_tool(&r, 63);
    manip_objective_options objectives = default_objectives();
    objectives.posture_gain = objectives.follow_gain = 0;
    objectives.manipulability_gain = 1;
    assert_ok(manip_controller_set_objectives(r.controller, &objectives));
    rig_offset(&r, r.tool, 0, 0, 0, pose);
    assert_ok(manip_manipulability(r.state, r.tool, 63, &before, NULL));
    rig_run(&r, 3);
    assert_ok(manip_manipulability(r.state, r.tool, 63, &after, NULL));
    ck_assert_double_gt(after, 1.02 * before);
    ck_assert_double_le(rig_miss(&r, r.tool, pose, 0), 1e-6);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_projector_rate_agrees_with_finite_differences, 0, 9);
    tcase_add_loop_test(tests, each_weight_gives_its_pseudo_inverse, 0, COUNT(explicit_weights));
    tcase_add_test(tests, objectives_add_up);
    tcase_add_test(tests, manipulability_climbs_while_the_tool_holds);
}

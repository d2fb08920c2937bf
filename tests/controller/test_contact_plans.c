/* The forces and accelerations that one step plans with contacts, against the dynamics and closed
 * forms. */
#include "controller/legged.h"
#include "support/intercept.h"

static manip_status plan(rig *r, double *a) {
    manip_status status = must(manip_controller_step(r->controller, r->state, r->command));
    must(manip_controller_motion(r->controller, a));
    return status;
}

static void add_wrench(rig *r, int32_t frame, const double *wrench, double scale, double *tau) {
    double J[6 * MAX_SIZE];
    must(manip_frame_jacobian(r->state, frame, MANIP_IN_WORLD, J));
    for (int i = 0; i < 6 * r->nv; i++)
        tau[i % r->nv] += scale * J[i] * wrench[i / r->nv];
}

/* The largest entry of M a + h − tau − Σ Jᵀ f. */
static double imbalance(rig *r, const legged_robot *legs, const double *a) {
    double tau[MAX_SIZE];
    double worst = 0;
    must(manip_inverse_dynamics(r->state, a, tau));
    for (int32_t foot = 0; foot < legs->count; foot++) {
        double wrench[6];
        must(manip_controller_contact_wrench(r->controller, foot, wrench));
        add_wrench(r, foot_frame(r, legs, foot), wrench, -1, tau);
    }
    for (int32_t i = 0; i < r->nv; i++)
        worst = fmax(worst, fabs(tau[i] - r->command[i]));
    return worst;
}

/* The largest entry of J a + J̇ v. */
static double foot_acceleration(rig *r, const legged_robot *legs, int32_t foot, const double *a) {
    double rate[6];
    double worst = 0;
    must(manip_frame_acceleration(r->state, foot_frame(r, legs, foot), MANIP_IN_WORLD, a, rate));
    for (int i = 0; i < (legs->half_size[0] > 0 ? 6 : 3); i++)
        worst = fmax(worst, fabs(rate[i]));
    return worst;
}

static void draw_demands(rig *r, double size) {
    double acceleration[6];
    double pose[16];
    random_fill(acceleration, 6, size);
    send_center(r, 0, NULL, acceleration);
    must(manip_frame_pose(r->state, r->tool, pose));
    must(manip_controller_set_target(r->controller, 1, pose, NULL, acceleration));
}

static void draw_state(rig *r, const legged_robot *legs, double size) {
    for (int32_t i = 0; i < 12; i++)
        r->q[7 + i] = legs->robot.posture[i] + random_between(-0.15, 0.15) * (legs->count == 4);
    random_fill(r->v, r->nv, size);
    rig_set(r);
}

/* With its trunk at rest, every motion of a leg is a slip. So the dampers must add −50 M v, but for
 * the bound on a foot's apparent inertia. Damping in the contacts' rows can give the wrong sign. */
START_TEST(a_slip_is_damped_by_its_own_leg) {
    for (int trial = 0; trial < 100; trial++) {
        rig rigs[2];
        double a[MAX_SIZE];
        double v[MAX_SIZE] = {0};
        double M[MAX_SIZE * MAX_SIZE];
        random_fill(v + 6, 12, 0.02);
        for (int i = 0; i < 2; i++) {
            legged_robot legs = _i ? biped : quadruped;
            legs.undamped = i == 0;
            start_standing(rigs + i, &legs, 1);
            rig_add_kind(rigs + i, MANIP_TASK_FRAME, 63, 0);
            memcpy(rigs[i].v, v, sizeof v);
            rig_set(rigs + i);
            plan(rigs + i, a);
        }
        double power = 0, expected = 0;
        must(manip_mass_matrix(rigs->state, M));
        for (int i = 0; i < 18; i++) {
            power += v[i] * (rigs[1].command[i] - rigs[0].command[i]);
            for (int j = 0; j < 18; j++)
                expected -= 50 * v[i] * M[18 * i + j] * v[j];
        }
        ck_assert_double_eq_tol(power / expected, 0.9, 0.1);
        rig_free(rigs);
        rig_free(rigs + 1);
    }
}
END_TEST

/* Any feet may be in the air, and the demands go far beyond what the rest can give. */
START_TEST(plans_obey_the_dynamics_and_the_cones) {
    legged_robot legs[] = {_i ? biped : quadruped};
    legs->undamped = true;
    double worst[3] = {0};
    int limited = 0;
    for (int trial = 0; trial < 600; trial++) {
        rig r;
        double a[MAX_SIZE];
        const double friction = random_between(0.1, 1.2);
        const int standing = trial % 2 ? 15 : random_below(16);
        start_standing(&r, legs, friction);
        rig_add_kind(&r, MANIP_TASK_CENTER_OF_MASS, 7, 0);
        rig_add_kind(&r, MANIP_TASK_FRAME, 56, trial % 3);
        draw_state(&r, legs, 0.2);
        draw_demands(&r, pow(10, random_between(-1, 3)));
        for (int32_t foot = 0; foot < legs->count; foot++)
            must(manip_controller_enable_contact(r.controller, foot, standing >> foot & 1));
        intercept_start();
        limited += (plan(&r, a) & MANIP_LIMITED) != 0;
        assert_real_time(intercept_stop());
        worst[0] = fmax(worst[0], imbalance(&r, legs, a));
        for (int32_t foot = 0; foot < legs->count; foot++) {
            worst[1] = fmax(worst[1], cone_excess(&r, legs, foot, friction));
            if (standing >> foot & 1)
                worst[2] = fmax(worst[2], foot_acceleration(&r, legs, foot, a));
        }
        rig_free(&r);
    }
    assert_figure("imbalance, N m", worst[0], 1e-4);
    assert_figure("outside a cone, N", worst[1], 1e-9);
    assert_figure("acceleration of a foot", worst[2], 1e-6);
    ck_assert(limited > 300 && limited < 590);
}
END_TEST

/* The state moves on slowly, and now and then the demands jump. */
START_TEST(a_warm_start_gives_the_cold_answer) {
    const legged_robot *legs = _i ? &biped : &quadruped;
    rig warm;
    rig cold;
    double worst = 0;
    rig *both[] = {&warm, &cold};
    for (int i = 0; i < 2; i++) {
        start_standing(both[i], legs, 0.4);
        rig_add_kind(both[i], MANIP_TASK_CENTER_OF_MASS, 7, 0);
        rig_add_kind(both[i], MANIP_TASK_FRAME, 56, 1);
    }
    for (uint64_t tick = 0; tick < 600; tick++) {
        double a[MAX_SIZE];
        must(manip_controller_reset(cold.controller));
        for (int i = 0; i < 2; i++) {
            random_seed(tick); /* a state that does not follow the last teaches nothing else */
            draw_state(both[i], legs, 0.05);
            both[i]->q[7] += tick % 2 ? 0.03 : -0.03;
            rig_set(both[i]);
            must(manip_controller_set_posture(both[i]->controller, both[i]->q, NULL, NULL));
            random_seed(1000 + tick / 10);
            draw_demands(both[i], 30);
            plan(both[i], a);
        }
        worst = fmax(worst, relative_error(warm.command, cold.command, warm.nv));
    }
    assert_figure("warm against cold, relative", worst, 1e-6);
    rig_free(&warm);
    rig_free(&cold);
}
END_TEST

static void total_force(rig *r, int32_t count, double *total) {
    memset(total, 0, 3 * sizeof *total);
    for (int32_t contact = 0; contact < count; contact++) {
        double wrench[6];
        must(manip_controller_contact_wrench(r->controller, contact, wrench));
        for (int i = 0; i < 3; i++)
            total[i] += wrench[i];
    }
}

/* The height comes first, so the feet can give μ g along an axis, and cos 22.5° of that between. */
START_TEST(a_lower_task_gets_all_of_the_friction) {
    const double angle = _i * M_PI / 8;
    rig r;
    double a[MAX_SIZE];
    double total[3];
    start_standing(&r, &quadruped, 0.2);
    rig_add_kind(&r, MANIP_TASK_CENTER_OF_MASS, 4, 0);
    rig_add_kind(&r, MANIP_TASK_CENTER_OF_MASS, 3, 1);
    const double most = 0.2 * GRAVITY * cos(_i % 2 * M_PI / 8);
    const double asked[] = {0.9999 * most, 1.0001 * most, 1.5 * most};
    for (int i = 0; i < COUNT(asked); i++) {
        send_center(&r, 1, NULL, (const double[6]){asked[i] * cos(angle), asked[i] * sin(angle)});
        ck_assert(plan(&r, a) == MANIP_LIMITED || i == 0);
        total_force(&r, 4, total);
        ck_assert_double_eq_tol(total[2], weight_of(&r), 1e-6);
        const double given = GRAVITY * (cos(angle) * total[0] + sin(angle) * total[1]) / total[2];
        if (i == 0)
            ck_assert_double_eq_tol(given, asked[0], _i == 2 ? 0.01 : 1e-6);
        ck_assert(given > 0.9 * most && given <= most); /* a task that is denied is damped */
    }
    rig_free(&r);
}
END_TEST

/* With no change of its angular momentum, a biped starts at 0.9 g X / height at most. */
START_TEST(flat_feet_push_from_their_heels) {
    rig r;
    double a[MAX_SIZE];
    double center[3];
    double total[3];
    start_standing(&r, &biped, 1);
    rig_add_kind(&r, MANIP_TASK_ANGULAR_MOMENTUM, 56, 0);
    rig_add_kind(&r, MANIP_TASK_CENTER_OF_MASS, 6, 0);
    send_center(&r, rig_add_kind(&r, MANIP_TASK_CENTER_OF_MASS, 1, 1), NULL, (const double[6]){3});
    ck_assert(plan(&r, a) & MANIP_LIMITED);
    must(manip_center_of_mass(r.state, center));
    total_force(&r, 2, total);
    ck_assert_double_eq_tol(total[0], weight_of(&r) * (0.09 + center[0]) / center[2], 1e-4);
    const manip_balance_report balance = balance_of(&r);
    assert_close(balance.center_of_pressure, ((double[]){-0.09, 0, 0}), 3, 1e-7);
    ck_assert_double_eq_tol(balance.pressure_margin, 0.01, 1e-7);
    ck_assert_double_eq_tol(balance.static_margin, 0.1 - center[0], 1e-12);
    rig_free(&r);
}
END_TEST

/* It can stand on a slope up to the angle of friction. */
START_TEST(a_slope_needs_its_friction) {
    const double slope = 0.3;
    rig r;
    double a[MAX_SIZE];
    start_standing(&r, &quadruped, 1);
    rig_add_kind(&r, MANIP_TASK_CENTER_OF_MASS, 7, 0);
    for (int32_t foot = 0; foot < 4; foot++)
        must(manip_controller_set_contact_surface(
            r.controller, foot, (const double[]){2 * sin(slope), 0, 2 * cos(slope)},
            tan(slope) * (_i ? 0.99 : 1.01)));
    ck_assert_int_eq(plan(&r, a), _i ? MANIP_LIMITED : MANIP_OK);
    rig_free(&r);
}
END_TEST

/* Four feet leave one way of sharing the weight open: from one diagonal to the other. */
START_TEST(targets_and_bounds_share_the_load) {
    const double expected[] = {0.25, 0.25 + 0.1 / 4, 0.1, 0.4};
    rig r;
    double a[MAX_SIZE];
    double wrench[6];
    load_legged(&r, &quadruped);
    rig_start(&r);
    for (int32_t foot = 0; foot < 4; foot++) {
        manip_contact_options contact = contact_on(foot_frame(&r, &quadruped, foot), 0.5);
        contact.max_force = foot == 0 && _i == 2 ? 0.1 * weight_of(&r) : INFINITY;
        contact.min_force = foot == 0 && _i == 3 ? 0.4 * weight_of(&r) : 0;
        rig_add_contact(&r, &contact);
    }
    if (_i == 1)
        must(manip_controller_set_contact_target(r.controller, 0, MANIP_IN_WORLD,
                                                 (const double[6]){0, 0, 0.1 * weight_of(&r)}));
    ck_assert_int_eq(plan(&r, a), MANIP_OK);
    ck_assert_double_le(norm(a, r.nv), 1e-9);
    must(manip_controller_contact_wrench(r.controller, 0, wrench));
    assert_close(wrench, ((double[6]){0, 0, expected[_i] * weight_of(&r)}), 6, 1e-8);
    rig_free(&r);
}
END_TEST

/* The biped hangs by its trunk, and presses one sole toward the other. */
START_TEST(two_frames_squeeze_each_other) {
    const double squeeze[6] = {0, 40, 0, 0, 0, 0};
    rig r;
    double a[MAX_SIZE];
    double tau[MAX_SIZE];
    double wrench[6];
    rig_load(&r, &biped.robot, MANIP_BASE_FIXED);
    rig_start(&r);
    manip_contact_options contact = contact_on(foot_frame(&r, &biped, 0), 0.5);
    contact.reference = foot_frame(&r, &biped, 1);
    memcpy(contact.normal, (const double[]){0, 1, 0}, sizeof contact.normal);
    rig_add_contact(&r, &contact);
    must(manip_controller_set_contact_target(r.controller, 0, MANIP_IN_FRAME, squeeze));
    ck_assert_int_eq(plan(&r, a), MANIP_OK);
    must(manip_gravity_forces(r.state, tau));
    add_wrench(&r, contact.frame, squeeze, -1, tau);
    add_wrench(&r, contact.reference, squeeze, 1, tau);
    assert_close(r.command, tau, r.nv, 1e-12);
    must(manip_controller_set_contact_target(r.controller, 0, MANIP_IN_FRAME,
                                             (const double[6]){0, -40}));
    plan(&r, a);
    must(manip_controller_contact_wrench(r.controller, 0, wrench));
    ck_assert_double_le(norm(wrench, 6), 1e-9); /* it cannot pull */
    rig_free(&r);
}
END_TEST

/* Two rods hold a third on a hinge by friction, in a plane. Of the contact's three rows one is only
 * rounding, so one motion is left, and the task must get it. */
START_TEST(a_planar_linkage_keeps_its_degree_of_freedom) {
    const double length[] = {2, 2, 0.5}, from[] = {0, 2, 2.5}, target = M_PI - 1e-3;
    const char *names[] = {"upper", "fore", "bar"}, *parents[] = {"ground", "upper", "ground"};
    const int32_t bar = 2;
    char text[2000];
    int at = sprintf(text, "<robot name='r'><link name='ground'/><link name='tip'/>"
                           "<joint name='tip' type='fixed'><parent link='fore'/><child link='tip'/>"
                           "<origin xyz='2 0 0'/></joint>");
    for (int i = 0; i < 3; i++)
        at += sprintf(text + at,
                      "<link name='%s'><inertial><origin xyz='%g 0 0'/><mass value='1'/><inertia "
                      "ixx='.1' iyy='.1' izz='.1' ixy='0' ixz='0' iyz='0'/></inertial></link>"
                      "<joint name='%s' type='continuous'><parent link='%s'/><child link='%s'/>"
                      "<origin xyz='%g 0 0'/><axis xyz='0 -1 0'/></joint>",
                      names[i], length[i] / 2, names[i], parents[i], names[i], from[i]);
    sprintf(text + at, "</robot>");
    rig r;
    double a[MAX_SIZE];
    manip_model *model = NULL;
    assert_ok(manip_model_parse(text, (int64_t)strlen(text), NULL, &model, NULL));
    rig_adopt(&r, model, "tip");
    memcpy(r.q, (const double[]){M_PI / 3, -2 * M_PI / 3, M_PI}, 3 * sizeof *r.q);
    rig_set(&r);
    rig_drive(&r, MANIP_DRIVE_TORQUE, MANIP_DRIVE_TORQUE);
    r.drives[bar] = MANIP_DRIVE_PASSIVE;
    rig_start(&r);
    manip_contact_options contact = contact_on(r.tool, 0.5);
    contact.reference = manip_model_find_frame(r.model, "bar");
    rig_add_contact(&r, &contact);
    manip_task_options task = task_on(-1, 0);
    task.kind = MANIP_TASK_JOINTS;
    task.coordinates = &bar, task.count = 1;
    must(manip_controller_set_joint_target(r.controller, rig_add(&r, &task), &target, NULL, NULL));
    plan(&r, a);
    ck_assert_double_eq_tol(a[bar], -1e-3 * task.stiffness[0], 1e-6);
    rig_free(&r);
}
END_TEST

/* The point under a ball's centre is at rest, so the centre moves by ω × radius. */
START_TEST(a_ball_rolls) {
    rig r;
    double a[MAX_SIZE];
    double rate[6];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    rig_start(&r);
    manip_contact_options contact = contact_on(r.tool, 1);
    contact.radius = 0.05;
    rig_add_contact(&r, &contact);
    double pose[16];
    must(manip_frame_pose(r.state, r.tool, pose));
    must(manip_controller_set_target(r.controller, rig_add_tool(&r, 63), pose, NULL,
                                     (const double[6]){0, 0, 0, 1, 2, 0}));
    ck_assert_int_eq(plan(&r, a), MANIP_OK);
    must(manip_frame_acceleration(r.state, r.tool, MANIP_IN_WORLD, a, rate));
    assert_close(rate, ((double[]){0.1, -0.05, 0, 1, 2, 0}), 6, 1e-9);
    rig_free(&r);
}
END_TEST

/* By central differences of the public momentum. */
START_TEST(the_momentum_follows_its_task) {
    const double target[6] = {0, 0, 0, 0.02, -0.01, 0.03}, rate[6] = {0, 0, 0, 1, 0.5, -1};
    const double h = 1e-6;
    rig r;
    double a[MAX_SIZE];
    double pose[16];
    double k[3][6];
    double error[6];
    start_standing(&r, &quadruped, 2);
    rig_add_kind(&r, MANIP_TASK_ANGULAR_MOMENTUM, 63, 0);
    draw_state(&r, &quadruped, 0.03);
    must(manip_pose_exp(rate, pose));
    ck_assert_int_eq(manip_controller_move_to(r.controller, 0, pose, NULL), MANIP_ERROR_ARGUMENT);
    must(manip_controller_set_target(r.controller, 0, pose, target, rate));
    ck_assert_int_eq(plan(&r, a), MANIP_OK);
    must(manip_controller_task_error(r.controller, 0, error));
    for (int i = 0; i < 3; i++) {
        double q[MAX_SIZE];
        double v[MAX_SIZE];
        must(manip_configuration_integrate(r.model, r.q, r.v, (i - 1) * h, q));
        for (int32_t j = 0; j < r.nv; j++)
            v[j] = r.v[j] + (i - 1) * h * a[j];
        must(manip_state_set(r.state, q, v));
        must(manip_momentum(r.state, MANIP_ABOUT_CENTER_OF_MASS, k[i]));
    }
    for (int i = 3; i < 6; i++) {
        ck_assert_double_eq_tol(error[i], target[i] - k[1][i], 1e-12);
        ck_assert_double_eq_tol((k[2][i] - k[0][i]) / (2 * h), rate[i] + 60 * error[i], 1e-7);
    }
    rig_free(&r);
}
END_TEST

/* Without its left front foot, the polygon's edge runs through the trunk's centre. */
START_TEST(the_balance_has_its_closed_form) {
    rig r;
    double a[MAX_SIZE];
    double center[3];
    start_standing(&r, &quadruped, 1);
    r.v[0] = -0.5;
    rig_set(&r);
    plan(&r, a);
    must(manip_center_of_mass(r.state, center));
    const double ahead = -0.5 * sqrt(center[2] / GRAVITY);
    manip_balance_report balance = balance_of(&r);
    assert_close(balance.capture_point, ((double[]){ahead, 0, 0}), 3, 1e-12);
    ck_assert_int_eq(balance.contacts, 4);
    ck_assert_double_eq_tol(balance.static_margin, 0.2, 1e-12);
    const double margins[] = {-ahead * 0.2 / hypot(0.3, 0.2), -0.3 - ahead,
                              -hypot(0.3 + ahead, 0.2)};
    for (int32_t foot = 0; foot < 4; foot++) {
        must(manip_controller_reset(r.controller));
        must(manip_controller_enable_contact(r.controller, foot, 0));
        plan(&r, a);
        balance = balance_of(&r);
        ck_assert_int_eq(balance.contacts, 3 - foot);
        if (foot < 3)
            ck_assert_double_eq_tol(balance.capture_margin, margins[foot], 1e-12);
    }
    ck_assert(balance.capture_margin == -INFINITY);
    rig_free(&r);
}
END_TEST

static void assert_refused(rig *r, manip_contact_options options, const char *words) {
    manip_error error = {""};
    ck_assert_int_lt(manip_controller_add_contact(r->controller, &options, NULL, &error), 0);
    ck_assert_msg(strstr(error.message, words), "%s", error.message);
}

START_TEST(bad_contacts_are_refused) {
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = nth_law(_i);
    rig_start(&r);
    const manip_contact_options good = contact_on(r.tool, 0.5);
    manip_contact_options bad[] = {good, good, good, good, good};
    bad[0].normal[2] = 0;
    bad[1].half_size[0] = 0.1;
    bad[2].half_size[0] = bad[2].half_size[1] = bad[2].radius = 0.1;
    bad[3].min_force = 2 * (bad[3].max_force = 10);
    bad[4].reference = manip_model_find_frame(r.model, "link7");
    const char *words[] = {"normal", "two sides", "rectangle or a ball", "max_force",
                           "cannot move"};
    for (int i = 0; i < COUNT(bad); i++)
        assert_refused(&r, bad[i], words[i]);
    assert_refused(&r, contact_on(0, 0.5), "floating base");
    assert_refused(&r, contact_on(r.tool, -1), "friction");
    for (int i = 0; r.options.law != MANIP_LAW_RATE && i < 64; i++)
        rig_add_contact(&r, &good);
    assert_refused(&r, good, r.options.law == MANIP_LAW_RATE ? "rate law" : "up to 64");
    rig_tick(&r);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_slip_is_damped_by_its_own_leg, 0, 2);
    tcase_add_loop_test(tests, plans_obey_the_dynamics_and_the_cones, 0, 2);
    tcase_add_loop_test(tests, a_warm_start_gives_the_cold_answer, 0, 2);
    tcase_add_loop_test(tests, a_lower_task_gets_all_of_the_friction, 0, 5);
    tcase_add_test(tests, flat_feet_push_from_their_heels);
    tcase_add_loop_test(tests, a_slope_needs_its_friction, 0, 2);
    tcase_add_loop_test(tests, targets_and_bounds_share_the_load, 0, 4);
    tcase_add_test(tests, two_frames_squeeze_each_other);
    tcase_add_test(tests, a_planar_linkage_keeps_its_degree_of_freedom);
    tcase_add_test(tests, a_ball_rolls);
    tcase_add_test(tests, the_momentum_follows_its_task);
    tcase_add_test(tests, the_balance_has_its_closed_form);
    tcase_add_loop_test(tests, bad_contacts_are_refused, 0, 3);
}

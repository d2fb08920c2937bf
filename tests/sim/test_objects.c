/* Free objects against closed forms. The figures that it prints are those of the manual. */
#include "scene_rig.h"

#define QUARTER_TURN (M_PI / 2)

enum { ON_PLANE, ON_BOX, ON_HULL, ON_CAP, ON_SURFACE, GROUND_COUNT };

/* Its top is z = 0 of `pose`. */
static void add_ground(rig *self, int ground, placement pose) {
    static const int shapes[] = {[ON_BOX] = BOX, [ON_HULL] = HULL, [ON_CAP] = CYLINDER};
    manip_surface_options surface = default_surface();
    surface.pose = pose.matrix;
    surface.stiffness = self->options.contact_stiffness;
    surface.damping = self->options.contact_damping;
    surface.friction = self->options.contact_friction;
    if (ground == ON_PLANE)
        assert_ok(manip_scene_add_plane(scene_of(self), pose.matrix, NULL, NULL));
    else if (ground == ON_SURFACE)
        assert_ok(manip_simulator_add_surface(self->simulator, &surface, NULL));
    else
        add_shape(self, shapes[ground], 3, within(pose, at(0, 0, -3)));
}

/* It falls away along a heading that is no axis of the world. */
static placement incline(double angle) {
    return placed(0.1, 0.2, 0.3, 0, angle, 0.4);
}

/* From 0.2 to 0.7 s. */
static double acceleration_down(rig *self, int32_t object, placement slope) {
    rig_run(self, NULL, 200);
    const sighting before = look_at(self, object);
    rig_run(self, NULL, 500);
    const sighting after = look_at(self, object);
    double along = 0;
    for (int k = 0; k < 3; k++)
        along += (after.twist[k] - before.twist[k]) * slope.matrix[4 * k] / 0.5;
    return along;
}

static double drift(rig *self, int32_t object, int steps) {
    const sighting before = look_at(self, object);
    double farthest = 0;
    for (int i = 0; i < steps; i += 7) {
        rig_run(self, NULL, 7);
        const sighting now = look_at(self, object);
        farthest = fmax(farthest, moved(&before, &now));
    }
    return farthest;
}

START_TEST(a_flat_face_sticks_just_below_the_friction_angle) {
    const placement slope = incline(atan(0.99 * 0.5));
    rig self = empty_world(0.5);
    add_ground(&self, _i / 3, slope);
    const int32_t object =
        add_object(&self, _i % 3, 0.2, within(slope, placed(0, 0, HALF, 0, 0, 0.3)));
    rig_run(&self, NULL, 1000);
    const double creep = drift(&self, object, 5000);
    printf("at 99 %% of the friction limit, creep in 5 s: %.1e m\n", creep);
    ck_assert_double_le(creep, 1e-6);
    rig_free(&self);
}
END_TEST

START_TEST(a_flat_face_slides_above_it) {
    const double angle = atan((_i % 2 ? 1.01 : 1.4) * 0.5);
    const placement slope = incline(angle);
    rig self = empty_world(0.5);
    add_ground(&self, _i / 6, slope);
    const int32_t object =
        add_object(&self, _i / 2 % 3, 0.2, within(slope, placed(0, 0, HALF, 0, 0, 0.3)));
    const double expected = GRAVITY * (sin(angle) - 0.5 * cos(angle));
    const double error = acceleration_down(&self, object, slope) - expected;
    printf("sliding at %.3f m/s2, error: %.1e m/s2\n", expected, error);
    ck_assert_double_le(fabs(error), 0.01 * expected);
    rig_free(&self);
}
END_TEST

/* a = g sin θ / (1 + I / m r²). The capsule is 3/5 cylinder and 2/5 ball. */
START_TEST(round_shapes_roll) {
    const double fractions[] = {2.0 / 3, 1 / (1 + 0.6 / 2 + 0.4 * 2 / 5), 5.0 / 7};
    const placement slope = incline(0.3);
    rig self = empty_world(0.5);
    add_ground(&self, _i / 3, slope);
    const int32_t object = add_object(&self, CYLINDER + _i % 3, 0.2,
                                      within(slope, placed(0, 0, HALF, QUARTER_TURN, 0, 0)));
    const double ratio =
        acceleration_down(&self, object, slope) / (fractions[_i % 3] * GRAVITY * sin(0.3));
    printf("rolling, relative error: %.1e\n", ratio - 1);
    ck_assert_double_eq_tol(ratio, 1, 1e-3);
    const sighting seen = look_at(&self, object);
    ck_assert_double_eq_tol(length_of(seen.twist + 3) * HALF / length_of(seen.twist), 1, 1e-3);
    rig_free(&self);
}
END_TEST

START_TEST(a_skidding_ball_rolls_on_at_five_sevenths_of_its_speed) {
    rig self = empty_world(0.3);
    add_ground(&self, ON_PLANE, at(0, 0, 0));
    const int32_t ball = add_object(&self, SPHERE, 0.2, at(0, 0, HALF));
    launch(&self, ball, (double[6]){0.6, 0.8});
    rig_run(&self, NULL, 5000);
    assert_close(look_at(&self, ball).twist, ((double[]){0.6 * 5 / 7, 0.8 * 5 / 7, 0}), 3, 1e-3);
    rig_free(&self);
}
END_TEST

/* A cube tips at 45°, and so does this cylinder, whichever way its cap's corners lie. */
START_TEST(a_shape_tips_once_its_weight_is_past_the_edge) {
    const bool tips = _i % 2;
    const placement slope = incline(atan(tips ? 1.02 : 0.98));
    rig self = empty_world(2);
    add_ground(&self, ON_BOX, slope);
    const int32_t object =
        add_object(&self, _i / 2, 0.2,
                   within(slope, placed(0, 0, HALF, 0, 0, _i / 2 == CYLINDER ? M_PI / 8 : 0)));
    ck_assert_int_eq(drift(&self, object, 1000) > HALF / 10, tips);
    rig_free(&self);
}
END_TEST

/* Each of the four corners sinks by the weight above it over 4 k. */
START_TEST(a_stack_stands) {
    enum { HEIGHT = 6 };
    const double mass = 0.2, turn = _i == 1 ? 0.3 : 0, shift = _i == 1 ? 0.003 : 0;
    rig self = empty_world(0.5);
    add_ground(&self, ON_PLANE, at(0, 0, 0));
    int32_t top = -1;
    for (int i = 0; i < HEIGHT; i++)
        top = add_object(&self,
                         _i == 1   ? i % 3
                         : _i == 2 ? HULL
                                   : BOX,
                         mass, placed(shift * i, 0, (2 * i + 1) * (HALF + 0.001), 0, 0, turn * i));
    rig_run(&self, NULL, 3000);
    const double sag = (2 * HEIGHT - 1) * HALF - look_at(&self, top).position[2];
    const double expected = HEIGHT * (HEIGHT + 1) / 2.0 * mass * GRAVITY / 4e5;
    ck_assert_double_eq_tol(sag, expected, _i == 1 ? expected : 1e-3 * expected);
    const double creep = drift(&self, top, 3000);
    printf("the top of a stack of six, in 3 s: %.1e m\n", creep);
    ck_assert_double_le(creep, 1e-6);
    rig_free(&self);
}
END_TEST

START_TEST(a_heavy_box_rests_on_a_light_one) {
    rig self = empty_world(0.5);
    add_ground(&self, ON_PLANE, at(0, 0, 0));
    add_object(&self, BOX, 0.01, at(0, 0, HALF));
    const int32_t top = add_object(&self, BOX, 10, placed(0.005, 0, 3 * HALF, 0, 0, 0.2));
    rig_run(&self, NULL, 2000);
    ck_assert_double_eq_tol(look_at(&self, top).position[2], 3 * HALF, 1e-3);
    ck_assert_double_le(drift(&self, top, 2000), 1e-6);
    rig_free(&self);
}
END_TEST

/* Off centre on a smaller or larger face, under up to 30 kg and a slanted gravity. */
START_TEST(an_overhanging_face_does_not_rock) {
    random_seed((uint64_t)_i + 1);
    double offset[2], gravity[3] = {0, 0, -GRAVITY};
    random_fill(offset, 2, 0.014);
    random_fill(gravity, 2, 1);
    rig self = empty_world(0.8);
    assert_ok(manip_state_set_gravity(self.state, gravity));
    const double half = random_between(0.027, 0.04), yaw = random_between(0, 6);
    add_shape(&self, _i % 3, half, at(0, 0, -half));
    const int32_t top = add_object(&self, _i / 3 % 3, pow(10, random_between(-2, 1.5)),
                                   placed(offset[0], offset[1], HALF, 0, 0, yaw));
    rig_run(&self, NULL, 1500);
    ck_assert_double_eq_tol(look_at(&self, top).position[2], HALF, 1e-3);
    ck_assert_double_le(drift(&self, top, 1000), 1e-6);
    rig_free(&self);
}
END_TEST

/* Lines on lines: between two rails that are cylinders, capsules, or the edges of boxes. */
START_TEST(a_rod_rests_in_a_groove) {
    rig self = empty_world(0.5);
    const int rail = _i / 2;
    for (int side = -1; side <= 1; side += 2)
        add_shape(&self, rail, 0.1,
                  placed(side * (rail < CYLINDER ? 0.12 : 0.11), 0, -0.1, QUARTER_TURN, 0, 0));
    const double height =
        rail < CYLINDER ? sqrt(HALF * HALF - 0.02 * 0.02) : sqrt(0.13 * 0.13 - 0.11 * 0.11) - 0.1;
    const int32_t rod = add_object(&self, CYLINDER + _i % 2, 0.2,
                                   placed(0, 0.01, height + 0.002, QUARTER_TURN, 0.01, 0.01));
    rig_run(&self, NULL, 2000);
    ck_assert_double_eq_tol(look_at(&self, rod).position[2], height, 1e-4);
    ck_assert_double_le(drift(&self, rod, 2000), 1e-6);
    rig_free(&self);
}
END_TEST

/* For shapes whose inertia is the same about all axes. */
static void add_momentum(const sighting *seen, double mass, double moment, double *momentum) {
    const double *x = seen->position, *v = seen->twist;
    for (int k = 0; k < 3; k++) {
        const int i = (k + 1) % 3, j = (k + 2) % 3;
        momentum[k] += mass * v[k];
        momentum[3 + k] += moment * v[3 + k] + mass * (x[i] * v[j] - x[j] * v[i]);
    }
}

START_TEST(a_collision_keeps_momentum_and_makes_no_energy) {
    const double masses[] = {0.2, 0.5};
    const double moments[] = {0.2 * HALF * HALF * (_i ? 2.0 / 3 : 0.4), 0.5 * HALF * HALF * 2 / 3};
    rig self = empty_world(0.5);
    switch_off_gravity(&self);
    add_object(&self, _i ? HULL : SPHERE, masses[0], placed(-0.15, 0.02, 0.01, 0.1, 0.2, 0.3));
    add_object(&self, BOX, masses[1], placed(0, 0, 0, 0.5, -0.3, 0.2));
    launch(&self, 0, (double[]){1, 0, 0, 2, -3, 5});
    double momentum[2][6] = {{0}}, energy[2] = {0};
    for (int after = 0; after < 2; after++) {
        rig_run(&self, NULL, 500 * after);
        for (int32_t i = 0; i < 2; i++) {
            const sighting seen = look_at(&self, i);
            add_momentum(&seen, masses[i], moments[i], momentum[after]);
            energy[after] += masses[i] * pow(length_of(seen.twist), 2) / 2 +
                             moments[i] * pow(length_of(seen.twist + 3), 2) / 2;
        }
    }
    const double scale = masses[0] * HALF; /* of angular momentum, at 1 m/s */
    const double linear = relative_error(momentum[1], momentum[0], 3) / masses[0];
    const double angular = relative_error(momentum[1] + 3, momentum[0] + 3, 3) / scale;
    printf("collision, change of momentum: linear %.1e, angular %.1e\n", linear, angular);
    ck_assert_double_gt(look_at(&self, 1).twist[0], 0.1);
    ck_assert_double_le(linear, 1e-12);
    ck_assert_double_le(angular, 0.01);
    ck_assert_double_lt(energy[1], energy[0]);
    rig_free(&self);
}
END_TEST

/* With a damping ratio ζ, a force that cannot pull leaves the fraction
 * exp(−2 ζ acos ζ / √(1 − ζ²)) of the speed. */
START_TEST(a_ball_bounces_as_its_damping_says) {
    const double zeta = 0.1, mass = 0.2;
    rig self = rig_load(CART(""), MANIP_BASE_FIXED);
    self.options.substeps = 100;
    self.options.contact_stiffness = 1e4;
    self.options.contact_damping = 2 * zeta * sqrt(1e4 * mass);
    rig_start_in_scene(&self);
    switch_off_gravity(&self);
    add_ground(&self, ON_PLANE, at(0, 0, 0));
    const int32_t ball = add_object(&self, SPHERE, mass, at(0, 0, HALF + 0.0123));
    launch(&self, ball, (double[6]){0, 0, -1});
    rig_run(&self, NULL, 50);
    ck_assert_double_eq_tol(look_at(&self, ball).twist[2],
                            exp(-2 * zeta * acos(zeta) / sqrt(1 - zeta * zeta)), 0.01);
    rig_free(&self);
}
END_TEST

START_TEST(a_fast_ball_does_not_pass_a_thin_wall) {
    rig self = empty_world(0.5);
    assert_ok(manip_scene_add_box(scene_of(&self), NULL, (double[]){0.001, 1, 1}, NULL, NULL));
    const int32_t ball = add_object(&self, SPHERE, 0.05, at(-0.5 - 0.007 * _i, 0, 0));
    launch(&self, ball, (double[6]){30});
    rig_run(&self, NULL, 100);
    ck_assert_double_lt(look_at(&self, ball).position[0], 0);
    rig_free(&self);
}
END_TEST

/* A symmetric top turns about L at |L| / I₁, and about its own axis at ω₃ (1 − I₃ / I₁). */
START_TEST(a_thrown_top_precesses_along_a_parabola) {
    const double ratio = 0.5 / (0.25 + 1.0 / 3), w[3] = {6, 0, 20}, t = 2;
    rig self = empty_world(0.5);
    const int32_t top = add_object(&self, CYLINDER, 0.2, at(0, 0, 0));
    launch(&self, top, (double[]){1, 2, 3, w[0], w[1], w[2]});
    rig_run(&self, NULL, 2000);
    placement precession, spin;
    assert_ok(
        manip_pose_exp((double[]){0, 0, 0, w[0] * t, 0, ratio * w[2] * t}, precession.matrix));
    assert_ok(manip_pose_exp((double[]){0, 0, 0, 0, 0, (1 - ratio) * w[2] * t}, spin.matrix));
    const placement expected =
        within(at(t, 2 * t, 3 * t - GRAVITY * t * t / 2), within(precession, spin));
    double error[6];
    assert_ok(manip_pose_error(look_at(&self, top).pose, expected.matrix, error));
    printf("thrown top after 2 s: %.1e m, %.1e rad\n", length_of(error), length_of(error + 3));
    ck_assert_double_le(length_of(error), 1e-9);
    ck_assert_double_le(length_of(error + 3), 1e-6);
    rig_free(&self);
}
END_TEST

/* A tetrahedron with three edges a along the axes has its centroid at a / 4, moments of
 * 3 m a² / 40 and products of m a² / 80. Each pair must tumble alike. */
START_TEST(the_default_inertia_is_that_of_the_shape) {
    const double a = 0.1, r = HALF, P = a * a / 80, M = 6 * P;
    const double across = 0.6 * r * r * (0.25 + 1.0 / 3) + 0.4 * r * r * (0.4 + 0.75 + 1);
    const double inertias[][9] = {{M, P, P, P, M, P, P, P, M},
                                  {across, 0, 0, 0, across, 0, 0, 0, 0.46 * r * r},
                                  {13.0 / 12, 0, 0, 0, 10.0 / 12, 0, 0, 0, 5.0 / 12}};
    const double corners[] = {0, 0, 0, a, 0, 0, 0, a, 0, 0, 0, a}, c = _i == 0 ? a / 4 : 0;
    sighting seen[2];
    for (int given = 0; given < 2; given++) {
        rig self = empty_world(0.5);
        if (_i == 0)
            assert_ok(manip_scene_add_hull(scene_of(&self), NULL, corners, 4, NULL, NULL));
        else if (_i == 1)
            add_shape(&self, CAPSULE, HALF, at(0, 0, 0));
        else
            assert_ok(manip_scene_add_box(scene_of(&self), NULL, (double[]){1, 2, 3}, NULL, NULL));
        assert_ok(manip_simulator_add_object(self.simulator, 0, 1,
                                             given ? (double[]){c, c, c} : NULL,
                                             given ? inertias[_i] : NULL, NULL));
        launch(&self, 0, (double[]){0, 0, 0, 3, -5, 4});
        rig_run(&self, NULL, 500);
        seen[given] = look_at(&self, 0);
        rig_free(&self);
    }
    assert_close(seen[0].pose, seen[1].pose, 16, 1e-9);
    assert_close(seen[0].twist, seen[1].twist, 6, 1e-9);
}
END_TEST

/* Each shape, tumbling, onto each ground. It may roll on, but at the height of one of its sides. */
START_TEST(whatever_is_dropped_ends_on_the_ground) {
    random_seed((uint64_t)_i + 1);
    double angles[3], twist[6];
    random_fill(angles, 3, 3);
    random_fill(twist, 3, 0.3);
    random_fill(twist + 3, 3, 5);
    const int shape = _i % SHAPE_COUNT;
    rig self = empty_world(0.5);
    add_ground(&self, _i / SHAPE_COUNT % GROUND_COUNT, at(0, 0, 0));
    const int32_t object = add_object(&self, shape, _i % 2 ? 0.005 : 2,
                                      placed(0, 0, 0.2, angles[0], angles[1], angles[2]));
    launch(&self, object, twist);
    rig_run(&self, NULL, 4000);
    ck_assert_double_eq_tol(look_at(&self, object).position[2], HALF, 3e-4);
    if (shape < CYLINDER)
        ck_assert_double_le(drift(&self, object, 1000), 1e-6);
    rig_free(&self);
}
END_TEST

START_TEST(round_surfaces_carry_objects) {
    rig self = empty_world(0.5);
    const placement lying = placed(0, _i ? 50 : 0, -0.1, QUARTER_TURN, 0, 0);
    manip_surface_options surface = default_surface();
    surface.shape = _i ? MANIP_SURFACE_CYLINDER : MANIP_SURFACE_SPHERE;
    surface.pose = lying.matrix;
    surface.radius = 0.1;
    surface.damping = 100;
    surface.friction = 1;
    assert_ok(manip_simulator_add_surface(self.simulator, &surface, NULL));
    const int32_t box = add_object(&self, BOX, 0.2, at(0, 0, HALF));
    rig_run(&self, NULL, 1000);
    ck_assert_double_eq_tol(look_at(&self, box).position[2],
                            HALF - 0.2 * GRAVITY / (1e4 * (1 + _i)), 1e-7);
    rig_free(&self);
}
END_TEST

START_TEST(an_obstacle_with_a_twist_is_a_conveyor) {
    rig self = empty_world(0.5);
    add_ground(&self, ON_PLANE, at(0, 0, 0));
    const int32_t box = add_object(&self, BOX, 0.2, at(0, 0, HALF));
    assert_ok(manip_scene_set_pose(scene_of(&self), 0, NULL, (double[6]){0.5}));
    rig_run(&self, NULL, 1000);
    ck_assert_double_eq_tol(look_at(&self, box).position[0], 0.5 - 0.25 / GRAVITY, 1e-3);
    rig_free(&self);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_flat_face_sticks_just_below_the_friction_angle, 0,
                        3 * GROUND_COUNT);
    tcase_add_loop_test(tests, a_flat_face_slides_above_it, 0, 6 * GROUND_COUNT);
    tcase_add_loop_test(tests, round_shapes_roll, 0, 3 * GROUND_COUNT);
    tcase_add_test(tests, a_skidding_ball_rolls_on_at_five_sevenths_of_its_speed);
    tcase_add_loop_test(tests, a_shape_tips_once_its_weight_is_past_the_edge, 0, 6);
    tcase_add_loop_test(tests, a_stack_stands, 0, 3);
    tcase_add_test(tests, a_heavy_box_rests_on_a_light_one);
    tcase_add_loop_test(tests, an_overhanging_face_does_not_rock, 0, 90);
    tcase_add_loop_test(tests, a_rod_rests_in_a_groove, 0, 8);
    tcase_add_loop_test(tests, a_collision_keeps_momentum_and_makes_no_energy, 0, 2);
    tcase_add_test(tests, a_ball_bounces_as_its_damping_says);
    tcase_add_loop_test(tests, a_fast_ball_does_not_pass_a_thin_wall, 0, 5);
    tcase_add_test(tests, a_thrown_top_precesses_along_a_parabola);
    tcase_add_loop_test(tests, the_default_inertia_is_that_of_the_shape, 0, 3);
    tcase_add_loop_test(tests, whatever_is_dropped_ends_on_the_ground, 0,
                        2 * SHAPE_COUNT * GROUND_COUNT);
    tcase_add_loop_test(tests, round_surfaces_carry_objects, 0, 2);
    tcase_add_test(tests, an_obstacle_with_a_twist_is_a_conveyor);
}

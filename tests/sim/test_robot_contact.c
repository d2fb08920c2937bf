/* Robots that grasp, roll, push and stand in a scene, against closed forms. The figures that it
 * prints are those of the manual. */
#include "scene_rig.h"

#define HINGE(parent, child, origin, axis)                                                         \
    "<joint name='" child "_joint' type='continuous'><parent link='" parent                        \
    "'/><child link='" child "'/><origin xyz='" origin "'/><axis xyz='" axis "'/></joint>"

/* A hand that lifts and turns about y. Its fingers of 20 g close along x, and the right one also
 * slides up. At q = 0 they touch a shape of the width 2 HALF. */
#define HAND(shape)                                                                                \
    ROBOT("<link name='ground'/>" LINK("arm", 1, 1, 1, 1) LINK("body", 1, 1, 1, 1)                 \
              LINK("rail", 0.02, 1, 1, 1) SOLID("left", 0.02, 1e-5, shape)                         \
                  SOLID("right", 0.02, 1e-5, shape) SLIDER("ground", "arm", "0 0 1", "")           \
                      HINGE("arm", "body", "0 0 0", "0 1 0")                                       \
                          SLIDER("body", "left", "1 0 0", "<origin xyz='-0.04 0 0'/>")             \
                              SLIDER("body", "rail", "0 0 1", "")                                  \
                                  SLIDER("rail", "right", "-1 0 0", "<origin xyz='0.04 0 0'/>"))
#define PADS "<box size='0.02 0.04 0.04'/>"
#define TIPS "<sphere radius='0.01'/>"

enum { LIFT, TURN, LEFT, RAIL, RIGHT, HAND_SIZE };

/* The left finger squeezes by force, and all else has perfect servos. */
static rig start_hand(const char *urdf, double friction) {
    static const int32_t drives[] = {MANIP_DRIVE_VELOCITY, MANIP_DRIVE_VELOCITY, MANIP_DRIVE_TORQUE,
                                     MANIP_DRIVE_VELOCITY, MANIP_DRIVE_VELOCITY};
    rig self = rig_load(urdf, MANIP_BASE_FIXED);
    self.options.drives = drives;
    self.options.contact_friction = friction;
    rig_start_in_scene(&self);
    return self;
}

/* Gravity sets in once the fingers have closed. */
static int32_t grasp(rig *self, int shape, double mass, const double *command) {
    const int32_t object = add_object(self, shape, mass, at(0, 0, 0));
    switch_off_gravity(self);
    rig_run(self, command, 200);
    assert_ok(manip_state_set_gravity(self->state, (double[]){0, 0, -GRAVITY}));
    return object;
}

static void feel(rig *self, const char *frame, double *wrench) {
    assert_ok(manip_simulator_contact_wrench(self->simulator, self->state,
                                             manip_model_find_frame(self->model, frame),
                                             MANIP_IN_WORLD, wrench));
}

static const double masses[] = {0.005, 0.2, 2};

START_TEST(a_grasp_holds_just_above_its_limit) {
    const double mass = masses[_i % 3], weight = mass * GRAVITY;
    const double command[HAND_SIZE] = {[LEFT] = 1.02 * weight / (2 * 0.5)};
    rig self = start_hand(_i / 3 < SHAPE_COUNT ? HAND(PADS) : HAND(TIPS), 0.5);
    const int32_t object = grasp(&self, _i / 3 % SHAPE_COUNT, mass, command);
    rig_run(&self, command, 1000);
    const sighting before = look_at(&self, object);
    rig_run(&self, command, 5000);
    const sighting after = look_at(&self, object);
    printf("held at 102 %% of the least force, creep in 5 s: %.1e m\n", moved(&before, &after));
    ck_assert_double_le(moved(&before, &after), 1e-6);
    ck_assert_double_le(length_of(after.position), 1e-3);
    double wrench[6];
    feel(&self, "body", wrench);
    assert_close(wrench, ((double[6]){0, 0, -weight}), 3, 1e-4 * fmin(weight, 1));
    feel(&self, "left", wrench);
    ck_assert_double_eq_tol(wrench[0], -command[LEFT], 1e-4 * weight);
    rig_free(&self);
}
END_TEST

/* a = g − 2 μ N / m */
START_TEST(a_grasp_slips_just_below_it) {
    const double mass = masses[_i % 3];
    const double command[HAND_SIZE] = {[LEFT] = 0.98 * mass * GRAVITY / (2 * 0.5)};
    rig self = start_hand(HAND(PADS), 0.5);
    const int32_t object = grasp(&self, _i / 3, mass, command);
    rig_run(&self, command, 100);
    const double before = look_at(&self, object).twist[2];
    rig_run(&self, command, 100);
    const double ratio = (before - look_at(&self, object).twist[2]) / 0.1 / (0.02 * GRAVITY);
    printf("slipping at 98 %%, relative error: %.1e\n", ratio - 1);
    ck_assert_double_eq_tol(ratio, 1, 0.01);
    rig_free(&self);
}
END_TEST

/* Ten turns of the wrist, while the arm shakes at 5 Hz with 0.6 g. */
START_TEST(a_shaken_grasp_does_not_creep) {
    const double mass = masses[_i % 3];
    double command[HAND_SIZE] = {[LEFT] = 4 * mass * GRAVITY + 2};
    rig self = start_hand(HAND(PADS), 0.5);
    const int32_t object = grasp(&self, _i / 3, mass, command);
    rig_run(&self, command, 500);
    const sighting before = look_at(&self, object);
    for (int tick = 1; tick <= 10000; tick++) {
        command[LIFT] = 0.2 * sin(M_PI * tick / 100);
        command[TURN] = 2 * M_PI * (1 - cos(M_PI * tick / 5000));
        rig_run(&self, command, 1);
    }
    rig_run(&self, command, 500);
    const sighting after = look_at(&self, object);
    printf("shaken and turned for 10 s, creep: %.1e m\n", moved(&before, &after));
    ck_assert_double_le(moved(&before, &after), 1e-5);
    rig_free(&self);
}
END_TEST

/* Between a plate at rest and one that moves by s, it goes s / 2 and turns by s / 2 r. */
START_TEST(a_pinched_ball_rolls) {
    double command[HAND_SIZE] = {[LEFT] = 5}, error[6];
    rig self = start_hand(HAND(PADS), 1);
    const int32_t ball = grasp(&self, SPHERE, 0.05, command);
    rig_run(&self, command, 200);
    const sighting before = look_at(&self, ball);
    command[RAIL] = 0.03;
    rig_run(&self, command, 1000);
    assert_ok(manip_pose_error(before.pose, look_at(&self, ball).pose, error));
    printf("rolled by 30 mm, relative error: %.1e\n", error[2] / (self.q[RAIL] / 2) - 1);
    ck_assert_double_eq_tol(error[2], self.q[RAIL] / 2, 1e-5);
    ck_assert_double_eq_tol(-error[4], self.q[RAIL] / (2 * HALF), 2e-3);
    rig_free(&self);
}
END_TEST

/* With a link's shape, a contact point, a contact ball and a held obstacle. */
START_TEST(a_pushed_box_resists_with_its_friction) {
    static const int32_t drive = MANIP_DRIVE_VELOCITY;
    rig self = rig_load(_i ? CART("")
                           : ROBOT("<link name='ground'/>" SOLID("body", 2, 1, TIPS)
                                       SLIDER("ground", "body", "1 0 0", "")),
                        MANIP_BASE_FIXED);
    self.options.drives = &drive;
    self.options.contact_friction = 0.3;
    manip_scene *scene = rig_start_in_scene(&self);
    if (_i == 1 || _i == 2)
        assert_ok(manip_simulator_add_point(
            self.simulator, self.body, (double[3]){_i == 1 ? 0.01 : 0}, _i == 1 ? 0 : 0.01, NULL));
    if (_i == 3)
        assert_ok(
            manip_scene_attach(scene, add_shape(&self, BOX, 0.01, at(0, 0, 0)), self.body, NULL));
    assert_ok(manip_scene_add_plane(scene, at(0, 0, -HALF).matrix, NULL, NULL));
    const int32_t box = add_object(&self, BOX, 1, at(0.05, 0, 0));
    assert_ok(manip_scene_allow_obstacle(scene, box, self.body, 1));
    rig_run(&self, (double[]){0.1}, 1000);
    double wrench[6], force = 0;
    feel(&self, "body", wrench);
    assert_ok(manip_simulator_read(self.simulator, NULL, &force));
    ck_assert_double_eq_tol(look_at(&self, box).position[0], self.q[0] + 0.01 + HALF, 1e-4);
    ck_assert_double_eq_tol(wrench[0], -0.3 * (GRAVITY + wrench[2]), 1e-3);
    ck_assert_double_eq_tol(force, -wrench[0], 1e-9);
    rig_free(&self);
}
END_TEST

START_TEST(a_free_robot_shares_its_momentum) {
    rig self =
        rig_load(ROBOT(SOLID("body", 2, 0.003, "<box size='0.1 0.1 0.1'/>")), MANIP_BASE_FLOATING);
    self.v[0] = 1;
    rig_start_in_scene(&self);
    switch_off_gravity(&self);
    const int32_t ball = add_object(&self, SPHERE, 1, at(0.15, 0.03, 0.02));
    rig_run(&self, NULL, 500);
    double twist[6];
    assert_ok(manip_frame_twist(self.state, self.body, MANIP_IN_WORLD, twist));
    const sighting seen = look_at(&self, ball);
    ck_assert_double_gt(seen.twist[0], 0.3);
    for (int k = 0; k < 3; k++)
        ck_assert_double_eq_tol(2 * twist[k] + seen.twist[k], k == 0 ? 2 : 0, 1e-6);
    rig_free(&self);
}
END_TEST

/* A constraint keeps it on a rail along x, so a ramp of 45° holds it with √2 times the pull. */
START_TEST(a_constrained_robot_leans_on_a_ramp) {
    rig self = rig_load(ROBOT(SOLID("body", 0.01, 1e-6, TIPS)), MANIP_BASE_FLOATING);
    manip_constraint_set *rail = NULL;
    manip_constraint_options rows;
    assert_ok(manip_constraint_options_init(&rows, sizeof rows));
    rows.frame = self.body;
    rows.axes = MANIP_CONSTRAINT_WELD - 1;
    assert_ok(manip_constraint_set_create(self.model, NULL, &rail, NULL));
    assert_ok(manip_constraint_set_add(rail, &rows, NULL, NULL));
    self.options.constraints = rail;
    self.options.contact_friction = 0;
    assert_ok(manip_scene_add_plane(rig_start_in_scene(&self),
                                    placed(0.1, 0, 0, 0, -M_PI / 4, 0).matrix, NULL, NULL));
    manip_constraint_set_free(rail);
    assert_ok(
        manip_simulator_set_wrench(self.simulator, self.body, MANIP_IN_WORLD, (double[6]){1}));
    rig_run(&self, NULL, 1000);
    double wrench[6];
    feel(&self, "body", wrench);
    assert_close(wrench, ((double[6]){-1, 0, 1}), 6, 1e-6);
    ck_assert_double_eq_tol(self.q[0], 0.1 - sqrt(2) * (0.01 - sqrt(2) / 1e5), 1e-9);
    rig_free(&self);
}
END_TEST

#define LEG(name, x, y, foot)                                                                      \
    SOLID(name, 0.2, 2e-4, foot) SLIDER("body", name, "0 0 1", "<origin xyz='" #x " " #y " -0.5'/>")
#define SOLE "<box size='0.2 0.1 0.04'/>"
#define PAW "<sphere radius='0.02'/>"

/* On a slope of 0.1 rad, with legs that are springs in a controller at 1 kHz, or perfect servos. */
START_TEST(a_legged_robot_stands) {
    const char *const robots[] = {
        ROBOT(LINK("body", 30, 1, 1, 1) LEG("a", 0, 0.15, SOLE) LEG("b", 0, -0.15, SOLE)),
        ROBOT(LINK("body", 30, 1, 1, 1) LEG("a", 0.3, 0.2, PAW) LEG("b", 0.3, -0.2, PAW)
                  LEG("c", -0.3, 0.2, PAW) LEG("d", -0.3, -0.2, PAW))};
    const int legs = _i % 2 ? 4 : 2;
    const bool is_servoed = _i / 2;
    int32_t drives[10];
    for (int i = 0; i < 10; i++)
        drives[i] = i < 6        ? MANIP_DRIVE_PASSIVE
                    : is_servoed ? MANIP_DRIVE_VELOCITY
                                 : MANIP_DRIVE_TORQUE;
    rig self = rig_load(robots[_i % 2], MANIP_BASE_FLOATING);
    self.options.drives = drives;
    self.q[2] = 0.525;
    assert_ok(manip_scene_add_plane(rig_start_in_scene(&self), NULL, NULL, NULL));
    const double gravity[3] = {GRAVITY * sin(0.1), 0, -GRAVITY * cos(0.1)}, mass = 30 + 0.2 * legs;
    assert_ok(manip_state_set_gravity(self.state, gravity));
    double command[10] = {0}, settled[ROOM], wrench[6];
    for (int tick = 0; tick < 15000; tick++) {
        for (int i = 0; i < legs && !is_servoed; i++)
            command[6 + i] = -2e4 * self.q[7 + i] - 300 * self.v[6 + i];
        rig_run(&self, command, 1);
        if (tick == 10000)
            memcpy(settled, self.q, sizeof settled);
    }
    printf("standing on %d feet, motion in 5 s: %.1e\n", legs, relative_error(self.q, settled, 7));
    assert_close(self.q, settled, 7, 1e-6);
    ck_assert_double_eq_tol(self.q[2], 0.52, 0.01);
    feel(&self, "body", wrench);
    assert_close(wrench, ((double[]){-mass * gravity[0], 0, -mass * gravity[2]}), 3, 1e-5);
    /* About the trunk, only the feet's own weight has a moment. */
    ck_assert_double_eq_tol(wrench[4], 0.2 * legs * 0.5 * gravity[0], 0.1);
    rig_free(&self);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_grasp_holds_just_above_its_limit, 0, 6 * SHAPE_COUNT);
    tcase_add_loop_test(tests, a_grasp_slips_just_below_it, 0, 3 * SHAPE_COUNT);
    tcase_add_loop_test(tests, a_shaken_grasp_does_not_creep, 0, 3 * SHAPE_COUNT);
    tcase_add_test(tests, a_pinched_ball_rolls);
    tcase_add_loop_test(tests, a_pushed_box_resists_with_its_friction, 0, 4);
    tcase_add_test(tests, a_free_robot_shares_its_momentum);
    tcase_add_test(tests, a_constrained_robot_leans_on_a_ramp);
    tcase_add_loop_test(tests, a_legged_robot_stands, 0, 4);
}

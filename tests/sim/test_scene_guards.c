/* What a simulator does with its scene, what it refuses, and what a failure leaves. */
#include "scene_rig.h"
#include "support/intercept.h"

#define assert_refused(call, status, words)                                                        \
    do {                                                                                           \
        ck_assert_int_eq(call, status);                                                            \
        ck_assert_msg(strstr(error.message, words), "%s", error.message);                          \
    } while (0)

#define SOLID_BALL ROBOT(SOLID("body", 2, 0.008, "<sphere radius='0.1'/>"))

START_TEST(a_controllers_scene_is_solid_only_if_asked) {
    rig self = rig_load(ROBOT("<link name='ground'/>" SOLID("body", 2, 1, "<sphere radius='0.1'/>")
                                  SLIDER("ground", "body", "0 0 1", "")),
                        MANIP_BASE_FIXED);
    manip_scene *scene = rig_start_in_scene(&self);
    assert_ok(manip_scene_add_plane(scene, at(0, 0, -0.2).matrix, NULL, NULL));
    manip_controller_options options;
    assert_ok(manip_controller_options_init(&options, sizeof options));
    options.scene = scene;
    manip_controller *controller = NULL;
    assert_ok(manip_controller_create(self.model, &options, &controller, NULL));
    manip_simulator_free(self.simulator);
    assert_ok(manip_simulator_create_for_controller(controller, NULL, _i ? &self.options : NULL,
                                                    &self.simulator, NULL));
    manip_controller_free(controller);
    rig_run(&self, NULL, 1000);
    ck_assert_double_eq_tol(self.q[0], _i ? -0.1 - 2 * GRAVITY / 1e5 : -GRAVITY / 2, 1e-9);
    rig_free(&self);
}
END_TEST

START_TEST(the_scene_does_not_follow_an_object_nor_the_object_the_scene) {
    rig self = empty_world(0.5);
    const int32_t box = add_object(&self, BOX, 1, at(0, 0, 1));
    rig_run(&self, NULL, 100);
    double pose[16];
    assert_ok(manip_scene_get_pose(scene_of(&self), box, pose));
    assert_close(pose, at(0, 0, 1).matrix, 16, 0);
    assert_ok(manip_scene_set_pose(scene_of(&self), box, at(0, 0, 0.5).matrix, NULL));
    rig_run(&self, NULL, 400);
    assert_ok(manip_scene_attach(scene_of(&self), box, self.body, self.state));
    assert_ok(manip_simulator_reset(self.simulator));
    assert_ok(manip_simulator_set_object(self.simulator, box, at(0, 0, 1).matrix, NULL));
    rig_run(&self, NULL, 1000);
    assert_close(look_at(&self, box).pose, at(0, 0, 1 - GRAVITY / 2).matrix, 16, 1e-12);
    rig_free(&self);
}
END_TEST

START_TEST(pose_and_twist_are_those_of_the_obstacles_frame) {
    const double twist[6] = {1, 2, 3, -4, 5, 6};
    const placement pose = placed(1, 2, 3, 0.4, 0.5, 0.6);
    rig self = empty_world(0.5);
    const int32_t box = add_shape(&self, BOX, HALF, at(0, 0, 0));
    assert_ok(manip_scene_set_pose(scene_of(&self), box, pose.matrix, twist));
    assert_ok(
        manip_simulator_add_object(self.simulator, box, 1, (double[]){0.01, 0.02, 0}, NULL, NULL));
    assert_ok(manip_simulator_reset(self.simulator));
    assert_close(look_at(&self, box).pose, pose.matrix, 16, 1e-14);
    assert_close(look_at(&self, box).twist, twist, 6, 1e-14);
    rig_free(&self);
}
END_TEST

/* The next obstacle takes the index, and is fixed. */
START_TEST(an_object_ends_with_its_obstacle) {
    rig self = rig_load(CART(""), MANIP_BASE_FIXED);
    self.options.objects = 2;
    manip_scene *scene = rig_start_in_scene(&self);
    assert_ok(manip_scene_add_plane(scene, NULL, NULL, NULL));
    const int32_t lower = add_object(&self, HULL, 1, at(0, 0, HALF));
    const int32_t upper = add_object(&self, BOX, 1, at(0, 0, 3 * HALF));
    rig_run(&self, NULL, 100);
    assert_ok(manip_scene_remove(scene, lower, NULL));
    rig_run(&self, NULL, 500);
    ck_assert_double_eq_tol(look_at(&self, upper).position[2], HALF, 1e-4);
    ck_assert_int_eq(add_shape(&self, BOX, HALF, at(1, 0, 1)), lower);
    ck_assert_int_eq(manip_simulator_get_object(self.simulator, lower, NULL, NULL),
                     MANIP_ERROR_ARGUMENT);
    assert_ok(manip_simulator_add_object(self.simulator, lower, 1, NULL, NULL, NULL));
    rig_free(&self);
}
END_TEST

START_TEST(refusals_name_their_cause) {
    const double flat[] = {0, 0, 0, 1, 0, 0, 0, 1, 0}, skew[9] = {1, 0.5, 0, 0, 1, 0, 0, 0, 1};
    const double indefinite[9] = {1, 0, 0, 0, -1, 0, 0, 0, -1};
    manip_error error;
    rig self = rig_load(CART(""), MANIP_BASE_FIXED), plain = rig_load(CART(""), MANIP_BASE_FIXED);
    rig_start(&plain);
    self.options.objects = 1;
    manip_scene *scene = rig_start_in_scene(&self);
    enum { PLANE, CLOUD, FLAT, HELD, FIRST, SECOND, MISSING };
    assert_ok(manip_scene_add_plane(scene, NULL, NULL, NULL));
    assert_ok(manip_scene_add_cloud(scene, NULL, flat, 3, 0.01, NULL, 0, NULL, NULL));
    assert_ok(manip_scene_add_hull(scene, NULL, flat, 3, NULL, NULL));
    for (int i = HELD; i < MISSING; i++)
        add_shape(&self, BOX, HALF, at(0, 0, 0));
    assert_ok(manip_scene_attach(scene, HELD, self.body, NULL));
#define ADD(obstacle, mass, inertia)                                                               \
    manip_simulator_add_object(self.simulator, obstacle, mass, NULL, inertia, &error)
    assert_refused(ADD(PLANE, 1, NULL), MANIP_ERROR_UNSUPPORTED, "plane");
    assert_refused(ADD(CLOUD, 1, NULL), MANIP_ERROR_UNSUPPORTED, "point cloud");
    assert_refused(ADD(FLAT, 1, NULL), MANIP_ERROR_ARGUMENT, "no volume");
    assert_refused(ADD(HELD, 1, NULL), MANIP_ERROR_ARGUMENT, "held by 'body'");
    assert_refused(ADD(MISSING, 1, NULL), MANIP_ERROR_ARGUMENT, "no obstacle 6");
    assert_refused(ADD(FIRST, 0, NULL), MANIP_ERROR_ARGUMENT, "mass");
    assert_refused(ADD(FIRST, 1, skew), MANIP_ERROR_ARGUMENT, "symmetric");
    assert_refused(ADD(FIRST, 1, indefinite), MANIP_ERROR_ARGUMENT, "positive definite");
    assert_ok(ADD(FIRST, 1, NULL));
    assert_refused(ADD(FIRST, 1, NULL), MANIP_ERROR_ARGUMENT, "already");
    assert_refused(ADD(SECOND, 1, NULL), MANIP_ERROR_CAPACITY, "option objects");
    assert_refused(manip_simulator_add_object(plain.simulator, 0, 1, NULL, NULL, &error),
                   MANIP_ERROR_ARGUMENT, "option scene");
    manip_simulator *other = NULL;
    assert_refused(manip_simulator_create(plain.model, &self.options, &other, &error),
                   MANIP_ERROR_OTHER_MODEL, "scene");
    self.options.contact_stiffness = 0;
    assert_refused(manip_simulator_create(self.model, &self.options, &other, &error),
                   MANIP_ERROR_ARGUMENT, "contact_stiffness");
    rig_free(&self);
    rig_free(&plain);
}
END_TEST

/* The robot and a box slide on a plane, with five points. A second box, about to land, is too much.
 * Once that is gone, the run must be the same as without the failure. */
START_TEST(a_step_with_too_many_contacts_changes_nothing) {
    double results[2][ROOM + 16 + 6];
    for (int fails = 0; fails < 2; fails++) {
        rig self = rig_load(SOLID_BALL, MANIP_BASE_FLOATING);
        self.options.contacts = 8;
        self.options.substeps = 4;
        self.q[2] = 0.1;
        self.v[0] = 1;
        assert_ok(manip_scene_add_plane(rig_start_in_scene(&self), NULL, NULL, NULL));
        const int32_t box = add_object(&self, BOX, 1, at(0, 1, HALF));
        launch(&self, box, (double[6]){0.5});
        rig_run(&self, NULL, 20);
        if (fails) {
            const int32_t extra = add_object(&self, BOX, 1, at(0, 2, HALF + 0.0008));
            launch(&self, extra, (double[6]){0, 0, -1});
            ck_assert_int_eq(manip_simulator_step(self.simulator, self.state, NULL),
                             MANIP_ERROR_CAPACITY);
            ck_assert_double_eq(look_at(&self, extra).position[2], HALF + 0.0008);
            assert_ok(manip_scene_remove(scene_of(&self), extra, NULL));
        }
        rig_run(&self, NULL, 20);
        memcpy(results[fails], self.q, sizeof self.q);
        assert_ok(manip_simulator_get_object(self.simulator, box, results[fails] + ROOM, NULL));
        assert_ok(manip_simulator_contact_wrench(self.simulator, self.state, self.body,
                                                 MANIP_IN_FRAME, results[fails] + ROOM + 16));
        rig_free(&self);
    }
    assert_close(results[1], results[0], COUNT(results[0]), 1e-14);
}
END_TEST

START_TEST(a_step_among_objects_is_real_time_safe) {
    rig self = rig_load(SOLID_BALL, MANIP_BASE_FLOATING);
    self.q[2] = 0.2;
    assert_ok(manip_scene_add_plane(rig_start_in_scene(&self), NULL, NULL, NULL));
    for (int shape = 0; shape < SHAPE_COUNT; shape++)
        add_object(&self, shape, 0.1, placed(0.04 * shape, 0, 0.35 + 0.12 * shape, shape, 0.3, 0));
    int failures = 0;
    intercept_start();
    for (int tick = 0; tick < 1000; tick++)
        failures += manip_simulator_step(self.simulator, self.state, NULL) != MANIP_OK;
    assert_real_time(intercept_stop());
    ck_assert_int_eq(failures, 0);
    double wrench[6];
    assert_ok(manip_simulator_reset(self.simulator));
    assert_ok(manip_simulator_contact_wrench(self.simulator, self.state, self.body, MANIP_IN_WORLD,
                                             wrench));
    assert_close(wrench, (double[6]){0}, 6, 0);
    rig_free(&self);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_controllers_scene_is_solid_only_if_asked, 0, 2);
    tcase_add_test(tests, the_scene_does_not_follow_an_object_nor_the_object_the_scene);
    tcase_add_test(tests, pose_and_twist_are_those_of_the_obstacles_frame);
    tcase_add_test(tests, an_object_ends_with_its_obstacle);
    tcase_add_test(tests, refusals_name_their_cause);
    tcase_add_test(tests, a_step_with_too_many_contacts_changes_nothing);
    tcase_add_test(tests, a_step_among_objects_is_real_time_safe);
}

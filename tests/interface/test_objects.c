/* Bad arguments to a simulator with a scene and free objects. */
#include "interface/arm.h"

enum { FLOOR, CUBE, CAN, OBSTACLES };

static const double moments[9] = {0.01, 0, 0, 0, 0.02, 0, 0, 0, 0.02};

/* Made once, since sampling its pairs in every run would take long. */
static manip_scene *ready_scene;

/* Both objects overlap the tool. */
static void objects(void) {
    manip_simulator *simulator = NULL;
    move_arm();
    DEFAULTS(manip_simulator_options, options);
    options.scene = ready_scene;
    options.objects = 2;
    options.contacts = 64;
    CALL(manip_simulator_create, of_model(model, twin), OPTIONS(options), made(&simulator),
         message());
    CALL(manip_simulator_add_point, simulator, tool, NULL, number(0.02), message());
    CALL(manip_simulator_add_object, handle(simulator), below(OBSTACLES, CUBE), number(0.5),
         in_or_null(some, 3), in_or_null(moments, 9), message());
    CALL(manip_simulator_add_object, simulator, CAN, number(0.2), NULL, NULL, message());
    CALL(manip_simulator_set_object, handle(simulator), below(OBSTACLES, CAN), in_or_null(pose, 16),
         in_or_null(some, 6));
    for (int tick = 0; tick < 2; tick++) {
        CALL(manip_simulator_step, handle(simulator), STATE, in_or_null(some, nv));
        CALL(manip_simulator_get_object, handle(simulator), below(OBSTACLES, CUBE), out_or_null(16),
             out_or_null(6));
    }
    CALL(manip_simulator_contact_wrench, simulator, state, TOOL, IN_FRAME, out(6));
    FREE(manip_simulator_free, simulator);
}

START_TEST(simulators_with_objects_survive) {
    load_arm(nth_base(_i));
    assert_ok(manip_scene_create(model, NULL, &ready_scene, NULL));
    assert_ok(manip_scene_add_plane(ready_scene, NULL, NULL, NULL));
    assert_ok(manip_scene_add_box(ready_scene, pose, (double[]){0.05, 0.05, 0.05}, NULL, NULL));
    assert_ok(manip_scene_add_cylinder(ready_scene, NULL, 0.03, 0.1, NULL, NULL));
    try_on_loaded_arm(objects);
    manip_scene_free(ready_scene);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, simulators_with_objects_survive, 0, BASE_COUNT);
}

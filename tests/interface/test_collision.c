/* Bad arguments to scenes, and to the solvers that take one. */
#include "interface/arm.h"

enum { WAYPOINTS = 32 };

static const double aside[16] = {1, 0, 0, 0.3, 0, 1, 0, -0.4, 0, 0, 1, 0.5, 0, 0, 0, 1};
static const double edges[3] = {0.1, 0.2, 0.3};

/* Made once, since sampling its pairs in every run would take long. */
static manip_scene *ready_scene;

#define SCENE handle(scene)
#define POSE in_or_null(aside, 16)

static void primitives(void) {
    manip_scene *scene = NULL;
    manip_distance_report report = {.size = sizeof report};
    move_arm();
    DEFAULTS(manip_scene_options, options);
    options.search_path = SOURCE_DIR;
    CALL(manip_scene_create, handle(model), OPTIONS(options), made(&scene), message());
    CALL(manip_scene_add_box, SCENE, POSE, in(edges, 3), INDEX_OR_NULL, message());
    CALL(manip_scene_add_cylinder, SCENE, POSE, number(0.1), number(0.2), INDEX_OR_NULL, message());
    CALL(manip_scene_add_capsule, SCENE, POSE, number(0.1), number(0.2), INDEX_OR_NULL, message());
    CALL(manip_scene_add_sphere, SCENE, POSE, number(0.1), INDEX_OR_NULL, message());
    CALL(manip_scene_add_plane, SCENE, POSE, INDEX_OR_NULL, message());
    CALL(manip_scene_set_pose, SCENE, below(5, 0), POSE, in_or_null(some, 6));
    CALL(manip_scene_attach, SCENE, below(5, 1), TOOL, state);
    CALL(manip_scene_get_pose, SCENE, below(5, 1), out(16));
    CALL(manip_scene_allow_obstacle, SCENE, below(5, 2), TOOL, 1);
    CALL(manip_scene_allow_links, SCENE, below(frames, elbow), TOOL, 1);
    CALL(manip_scene_checks_links, SCENE, below(frames, elbow), TOOL);
    CALL(manip_scene_shape_count, SCENE);
    CALL(manip_model_shape_count, handle(model));
    CALL(manip_model_describe_shape, handle(model), below(manip_model_shape_count(model), 1),
         REPORT(manip_link_shape_report), message());
    CALL(manip_find_mesh, handle("CMakeLists.txt"), handle(SOURCE_DIR), NULL,
         room_or_null(sizeof SOURCE_DIR + 14), counted(sizeof SOURCE_DIR + 14),
         room(sizeof(int64_t)), message());
    CALL(manip_scene_remove, SCENE, below(5, 4), message());
    CALL(manip_scene_check, SCENE, in(q, nq), counted(1), number(0.01), room(4));
    CALL(manip_scene_distance, SCENE, STATE, &report, out_or_null(nv));
    CALL(manip_scene_distances, SCENE, STATE, limit(1), counted(2), room_or_null(16),
         room_or_null(32), room_or_null(96), room_or_null(16 * (size_t)nv), room(4));
    FREE(manip_scene_free, scene);
}

static void point_sets(void) {
    manip_scene *scene = NULL;
    CALL(manip_scene_create, model, NULL, &scene, message());
    CALL(manip_scene_add_mesh, SCENE, POSE, handle(SOURCE_DIR "/tests/data/wedge.obj"),
         in_or_null(ones, 3), INDEX_OR_NULL, message());
    CALL(manip_scene_add_hull, SCENE, POSE, in(some, 30), counted(10), INDEX_OR_NULL, message());
    CALL(manip_scene_add_cloud, SCENE, POSE, handle(some), counted(10), number(0.01), state,
         number(0.01), INDEX_OR_NULL, message());
    CALL(manip_scene_distance, scene, state, REPORT(manip_distance_report), NULL);
    manip_scene_free(scene);
}

static void planners(void) {
    manip_planner *planner = NULL;
    manip_trajectory *trajectory = NULL;
    const size_t path = sizeof(double) * WAYPOINTS * (size_t)nq;
    double ends[2 * MAX_SIZE];
    for (int32_t i = 0; i < 2 * nq; i++)
        ends[i] = q[i % nq] + (i == 2 * nq - 7) * 0.5;
    DEFAULTS(manip_planner_options, options);
    options.waypoints = WAYPOINTS;
    options.iterations = 20;
    options.shortcuts = 2;
    CALL(manip_planner_create, handle(ready_scene), OPTIONS(options), made(&planner), message());
    manip_planner_free(planner);
    CALL(manip_planner_create, ready_scene, &options, &planner, message());
    CALL(manip_planner_solve, handle(planner), in(q, nq), in(ends + nq, nq), room(path), room(4),
         message());
    CALL(manip_planner_solve_any, handle(planner), in(q, nq), in(ends + nq, nq), counted(1),
         room(path), room(4), message());
    CALL(manip_planner_solve_pose, handle(planner), in(q, nq), TOOL, in(pose, 16), bits(7),
         room(path), room(4), message());
    CALL(manip_planner_describe, handle(planner), REPORT(manip_planner_report));
    CALL(manip_planner_check, handle(planner), in(ends, 2 * nq), counted(2), room(4));
    CALL(manip_trajectory_create, model, NULL, &trajectory, message());
    CALL(manip_planner_time, handle(planner), in(ends, 2 * nq), counted(2), handle(trajectory),
         state, message());
    manip_trajectory_free(trajectory);
    FREE(manip_planner_free, planner);
}

static void solvers(void) {
    manip_controller *controller = NULL;
    manip_ik *ik = NULL;
    DEFAULTS(manip_controller_options, control);
    control.scene = ready_scene;
    control.clearance = 0.3;
    CALL(manip_controller_create, of_model(model, twin), OPTIONS(control), made(&controller),
         message());
    for (int tick = 0; tick < 2; tick++) {
        move_arm();
        CALL(manip_controller_step, controller, state, out(nv));
    }
    manip_controller_free(controller);
    DEFAULTS(manip_ik_options, options);
    options.scene = ready_scene;
    options.clearance = 0.3;
    options.iterations = 20;
    options.restarts = 1;
    CALL(manip_ik_create, of_model(model, twin), OPTIONS(options), made(&ik), message());
    CALL(manip_ik_solve, ik, in_or_null(q, nq), out(nq), NULL);
    manip_ik_free(ik);
}

START_TEST(scenes_and_their_solvers_survive) {
    void (*const scripts[])(void) = {planners, solvers, primitives, point_sets};
    load_arm(_i / COUNT(scripts) ? MANIP_BASE_FLOATING : MANIP_BASE_PLANAR);
    assert_ok(manip_scene_create(model, NULL, &ready_scene, NULL));
    assert_ok(manip_scene_add_box(ready_scene, aside, edges, NULL, NULL));
    try_on_loaded_arm(scripts[_i % COUNT(scripts)]);
    manip_scene_free(ready_scene);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, scenes_and_their_solvers_survive, 0, 8);
}

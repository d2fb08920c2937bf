/* Bad arguments to the controllers, inverse kinematics, trajectories and the simulator. */
#include "interface/arm.h"

#include <string.h>

static int32_t law;

static void step(manip_controller *controller) {
    CALL(manip_controller_step, handle(controller), STATE, out(nv));
}

static void add_frame_task(manip_controller *controller) {
    DEFAULTS(manip_task_options, task);
    task.frame = tool;
    task.force_axes = 4;
    CALL(manip_controller_add_task, handle(controller), OPTIONS(task), INDEX_OR_NULL, message());
    CALL(manip_controller_set_target, handle(controller), below(1, 0), in(pose, 16),
         in_or_null(some, 6), in_or_null(some, 6));
    CALL(manip_controller_set_wrench, handle(controller), below(1, 0), in(some, 6),
         in_or_null(ones, 6));
}

static void controllers(void) {
    manip_controller *controller = NULL;
    const double lags[MAX_SIZE] = {0.05, 0.05, 0.05};
    DEFAULTS(manip_controller_options, options);
    options.law = law;
    options.lags = manip_model_base(model) == MANIP_BASE_PLANAR ? lags : NULL;
    CALL(manip_controller_create, handle(model), OPTIONS(options), made(&controller), message());
    add_frame_task(controller);
    DEFAULTS(manip_objective_options, objectives);
    CALL(manip_controller_set_objectives, handle(controller), OPTIONS(objectives));
    for (int tick = 0; tick < 2; tick++) {
        move_arm();
        step(controller);
    }
    CALL(manip_controller_describe, handle(controller), REPORT(manip_controller_report));
    CALL(manip_controller_task_error, handle(controller), below(1, 0), out(6));
    CALL(manip_controller_active_limits, handle(controller), room(4 * (size_t)nv));
    CALL(manip_controller_motion, handle(controller), out(nv));
    CALL(manip_controller_reset, handle(controller));
    step(controller);
    FREE(manip_controller_free, controller);
}

static void real_hardware(void) {
    manip_controller *controller = NULL;
    int32_t drives[MAX_SIZE] = {0};
    double delays[MAX_SIZE];
    for (int32_t i = 0; i < nv; i++) {
        delays[i] = i < nv - 7 ? 0.02 : 0.0025;
        drives[i] = law == MANIP_LAW_RATE || i < nv - 7 ? MANIP_DRIVE_VELOCITY : MANIP_DRIVE_TORQUE;
    }
    drives[nv - 1] = MANIP_DRIVE_POSITION;
    DEFAULTS(manip_controller_options, options);
    options.law = law;
    options.drives = drives;
    options.delays = delays;
    options.observer_bandwidth = 100;
    CALL(manip_controller_create, handle(model), OPTIONS(options), made(&controller), message());
    CALL(manip_controller_add_frame_task, controller, "tool", MANIP_AXES_ALL, NULL, message());
    CALL(manip_controller_set_target, controller, 0, in(pose, 16), in_or_null(some, 6), NULL);
    CALL(manip_controller_set_limit, controller, MANIP_LIMIT_EFFORT_RATE, nv - 2, limit(100));
    CALL(manip_controller_set_limit, controller, MANIP_LIMIT_JERK, nv - 1, limit(100));
    CALL(manip_controller_set_external_torque, handle(controller), in_or_null(some, nv));
    for (int tick = 0; tick < 2; tick++) {
        CALL(manip_controller_set_elapsed, handle(controller), number(0.003));
        CALL(manip_controller_set_applied, handle(controller), in(some, nv), in_or_null(some, nv),
             in_or_null(some, nv));
        move_arm();
        step(controller);
    }
    CALL(manip_controller_estimate, handle(controller), out_or_null(nq), out_or_null(nv),
         out_or_null(nv));
    manip_controller_free(controller);
}

static void add_tasks(manip_controller *controller) {
    DEFAULTS(manip_task_options, task);
    task.frame = tool;
    CALL(manip_controller_add_task, controller, &task, NULL, message());
    task.kind = MANIP_TASK_JOINTS;
    task.priority = 1;
    CALL(manip_controller_add_task, controller, &task, NULL, message());
    task.kind = MANIP_TASK_ROWS;
    task.count = 2;
    CALL(manip_controller_add_task, controller, &task, NULL, message());
    CALL(manip_controller_task_size, handle(controller), below(3, 1));
    CALL(manip_controller_set_joint_target, handle(controller), below(3, 1), in(q + nq - 7, 7),
         in_or_null(some, 7), in_or_null(some, 7));
    CALL(manip_controller_set_rows, handle(controller), below(3, 2), in(some, 2 * nv), in(some, 2),
         in_or_null(some, 2), in_or_null(some, 2));
    CALL(manip_controller_set_gains, handle(controller), below(3, 0), in_or_null(ones, 6),
         in_or_null(ones, 6), in_or_null(ones, 6));
    CALL(manip_controller_set_axes, handle(controller), below(3, 0), bits(7), bits(0));
    CALL(manip_controller_enable_task, handle(controller), below(3, 0), 1);
}

static void add_shapes(manip_controller *controller) {
    const double obstacle[7] = {0.5, 0.2, 0, 0.5, 0.2, 1, 0.05};
    DEFAULTS(manip_shape_options, shape);
    shape.frame = elbow;
    shape.repulsion = 0.1;
    CALL(manip_controller_add_shape, handle(controller), OPTIONS(shape), INDEX_OR_NULL, message());
    shape.frame = tool;
    CALL(manip_controller_add_shape, controller, &shape, NULL, message());
    CALL(manip_controller_keep_apart, handle(controller), below(2, 0), below(2, 1), number(0.1),
         message());
    CALL(manip_controller_set_obstacles, handle(controller), in(obstacle, 7), in_or_null(some, 3),
         counted(1));
}

static void task_stacks(void) {
    manip_controller *controller = NULL;
    bool wheels = manip_model_base(model) == MANIP_BASE_PLANAR;
    DEFAULTS(manip_controller_options, options);
    options.law = law;
    options.wheel_radius = options.wheel_track = wheels ? 0.3 : 0;
    CALL(manip_controller_create, model, &options, &controller, message());
    add_tasks(controller);
    add_shapes(controller);
    CALL(manip_controller_set_posture, handle(controller), in(q, nq), in_or_null(some, nv),
         in_or_null(some, nv));
    CALL(manip_controller_set_null_velocity, handle(controller), in_or_null(some, nv),
         in_or_null(some, nv));
    const int32_t kinds[] = {MANIP_LIMIT_LOWER,        MANIP_LIMIT_UPPER,  MANIP_LIMIT_VELOCITY,
                             MANIP_LIMIT_ACCELERATION, MANIP_LIMIT_EFFORT, MANIP_LIMIT_BRAKING,
                             MANIP_LIMIT_EFFORT_RATE,  MANIP_LIMIT_JERK};
    for (int i = 0; i < COUNT(kinds); i++)
        CALL(manip_controller_set_limit, handle(controller), below(COUNT(kinds), kinds[i]),
             below(nv, nv - 2), limit(kinds[i] == MANIP_LIMIT_LOWER ? -2 : 2));
    CALL(manip_controller_get_limit, handle(controller), below(COUNT(kinds), 0), below(nv, 0),
         room(8));
    if (wheels)
        CALL(manip_controller_set_base_limits, handle(controller), limit(1), limit(2), limit(1),
             limit(2));
    CALL(manip_controller_add_frame_task, handle(controller), name_of("tool"), bits(7),
         INDEX_OR_NULL, message());
    DEFAULTS(manip_move_options, move);
    move.velocity_limits = move.acceleration_limits = move.jerk_limits = ones;
    CALL(manip_controller_move_to, handle(controller), below(4, 3), in(pose, 16), OPTIONS(move));
    move_arm();
    step(controller);
    step(controller);
    CALL(manip_controller_move_progress, handle(controller), below(4, 3));
    CALL(manip_controller_task_kind, handle(controller), below(4, 3));
    if (wheels)
        CALL(manip_controller_wheel_speeds, handle(controller), out(2));
    manip_controller_free(controller);
}

static int32_t feedback;

static void joint_controllers(void) {
    manip_joint_controller *controller = NULL;
    DEFAULTS(manip_joint_controller_options, options);
    options.feedback = feedback;
    options.effort_limits = options.derivative_gains = options.proportional_gains = ones;
    options.integral_gains = options.friction_bounds = options.boundary_layers = ones;
    options.friction_integral_gains = ones;
    CALL(manip_joint_controller_create, handle(model), OPTIONS(options), made(&controller),
         message());
    move_arm();
    for (int tick = 0; tick < 2; tick++)
        CALL(manip_joint_controller_step, handle(controller), STATE, in_or_null(some, nv),
             in(some, nq), out(nv));
    CALL(manip_joint_controller_reset, handle(controller));
    FREE(manip_joint_controller_free, controller);
}

/* A free mass, pushed along its one coordinate. */
static manip_status mass(void *user, const double *x, const double *v, double *M, double *Q,
                         double *H) {
    (void)user, (void)x, (void)v, (void)Q;
    *M = *H = 1;
    return MANIP_OK;
}

static manip_status position(void *user, const double *x, double *result) {
    (void)user;
    *result = *x;
    return MANIP_OK;
}

static void servo_systems(void) {
    manip_servo_solver *solver = NULL;
    DEFAULTS(manip_servo_system_options, system);
    system.coordinates = system.inputs = 1;
    system.dynamics = mass;
    system.output = position;
    DEFAULTS(manip_servo_solver_options, options);
    options.proportional_gains = options.derivative_gains = options.upper = ones;
    options.lower = some;
    CALL(manip_servo_solver_create, OPTIONS(system), OPTIONS(options), made(&solver), message());
    CALL(manip_servo_solver_start, handle(solver), in(some, 1), in_or_null(some, 1));
    for (int tick = 0; tick < 2; tick++)
        CALL(manip_servo_solver_step, (may_lock(), handle(solver)), in(some, 1),
             in_or_null(some, 1), in(some, 1), out(1));
    CALL(manip_servo_solver_solution, handle(solver), out_or_null(1), out_or_null(1),
         out_or_null(1), out_or_null(1), out_or_null(0));
    CALL(manip_servo_solver_describe, handle(solver), REPORT(manip_servo_report));
    FREE(manip_servo_solver_free, solver);
}

static void servo_models(void) {
    manip_servo_solver *solver = NULL;
    int32_t drives[MAX_SIZE] = {0}, rows[MAX_SIZE], axes[MAX_SIZE];
    drives[6] = MANIP_DRIVE_PASSIVE;
    for (int32_t i = 0; i < 6; i++) {
        rows[i] = MANIP_SERVO_COORDINATE;
        axes[i] = i;
    }
    DEFAULTS(manip_servo_task_options, task);
    task.count = 6;
    task.drives = drives;
    task.frames = rows;
    task.axes = axes;
    CALL(manip_servo_solver_create_for_model, handle(model), OPTIONS(task), NULL, made(&solver),
         message());
    CALL(manip_servo_solver_start, solver, q, NULL);
    move_arm();
    CALL(manip_servo_solver_step_state, (may_lock(), handle(solver)), STATE, in(q, 6), out(nv));
    manip_servo_solver_free(solver);
}

static void inverse_kinematics(void) {
    manip_ik *ik = NULL;
    DEFAULTS(manip_ik_options, options);
    options.iterations = 30;
    options.restarts = 1;
    CALL(manip_ik_create, handle(model), OPTIONS(options), made(&ik), message());
    DEFAULTS(manip_ik_task_options, task);
    task.frame = tool;
    CALL(manip_ik_add_task, handle(ik), OPTIONS(task), INDEX_OR_NULL, message());
    CALL(manip_ik_set_target, handle(ik), below(1, 0), in_or_null(pose, 16));
    CALL(manip_ik_solve, handle(ik), in_or_null(ones, nq), out(nq), REPORT(manip_ik_report));
    FREE(manip_ik_free, ik);
}

static void plan_and_free(manip_trajectory *trajectory, const double *points, int size, int rates) {
    CALL(manip_trajectory_plan, handle(trajectory), in(points, 3 * size), counted(3),
         in_or_null(ones, 2));
    CALL(manip_trajectory_duration, handle(trajectory), out(1));
    CALL(manip_trajectory_waypoint_time, handle(trajectory), below(3, 1), out(1));
    CALL(manip_trajectory_sample, handle(trajectory), number(0.5), out_or_null(size),
         out_or_null(rates), out_or_null(rates));
    FREE(manip_trajectory_free, trajectory);
}

static void joint_trajectories(void) {
    manip_trajectory *trajectory = NULL;
    DEFAULTS(manip_trajectory_options, options);
    options.velocity_limits = options.acceleration_limits = ones;
    CALL(manip_trajectory_create, handle(model), OPTIONS(options), made(&trajectory), message());
    plan_and_free(trajectory, some, nq, nv);
}

static void time_optimal_trajectories(void) {
    manip_trajectory *trajectory = NULL;
    double efforts[7], points[3][7] = {{0}}, slow[7] = {0.01};
    for (int j = 0; j < 7; j++) {
        efforts[j] = 1000;
        points[1][j] = points[2][0] = 0.1;
    }
    DEFAULTS(manip_trajectory_options, options);
    options.waypoints = 3;
    options.intervals = 16;
    options.tolerance = 0.01;
    options.effort_limits = options.jerk_limits = efforts;
    CALL(manip_trajectory_create, model, &options, &trajectory, message());
    CALL(manip_trajectory_plan_time_optimal, handle(trajectory), in(points[0], 21), counted(3),
         in_or_null(slow, 7), in_or_null(slow, 7), state, message());
    plan_and_free(trajectory, points[0], nq, nv);
}

static void online_poses(void) {
    manip_online_trajectory *trajectory = NULL;
    const double slow[6] = {0.1, 0, 0.2, 0, 0.3, 0};
    DEFAULTS(manip_online_trajectory_options, options);
    options.velocity_limits = options.acceleration_limits = options.jerk_limits = ones;
    CALL(manip_online_trajectory_create_pose, OPTIONS(options), made(&trajectory), message());
    CALL(manip_online_trajectory_plan, handle(trajectory), in(identity, 16), in_or_null(slow, 6),
         in_or_null(slow, 6), in_or_null(pose, 16), in_or_null(slow, 6), in_or_null(slow, 6));
    CALL(manip_online_trajectory_sample, handle(trajectory), number(0.5), out_or_null(16),
         out_or_null(6), out_or_null(6));
    FREE(manip_online_trajectory_free, trajectory);
}

static void pose_trajectories(void) {
    manip_trajectory *trajectory = NULL;
    double poses[3][16];
    for (int i = 0; i < 3; i++)
        memcpy(poses[i], i == 1 ? pose : identity, sizeof pose);
    DEFAULTS(manip_trajectory_options, options);
    CALL(manip_trajectory_create_pose, OPTIONS(options), made(&trajectory), message());
    plan_and_free(trajectory, poses[0], 16, 6);
}

static void online_trajectories(void) {
    manip_online_trajectory *trajectory = NULL;
    const double lower[] = {-5, -5, -5}, upper[] = {5, 5, 5}, slow[] = {0.1, -0.2, 0.3};
    DEFAULTS(manip_online_trajectory_options, options);
    options.velocity_limits = options.acceleration_limits = options.jerk_limits = ones;
    CALL(manip_online_trajectory_create, counted(3), OPTIONS(options), made(&trajectory),
         message());
    CALL(manip_online_trajectory_set_limits, handle(trajectory), limits_or_null(ones, 3),
         limits_or_null(ones, 3), limits_or_null(ones, 3), limits_or_null(lower, 3),
         limits_or_null(upper, 3));
    CALL(manip_online_trajectory_plan, handle(trajectory), in(some, 3), in_or_null(slow, 3),
         in_or_null(slow, 3), in_or_null(ones, 3), in_or_null(slow, 3), in_or_null(slow, 3));
    CALL(manip_online_trajectory_duration, handle(trajectory), out(1));
    CALL(manip_online_trajectory_sample, handle(trajectory), number(0.5), out_or_null(3),
         out_or_null(3), out_or_null(3));
    FREE(manip_online_trajectory_free, trajectory);
}

static void simulators(void) {
    manip_simulator *simulator = NULL;
    DEFAULTS(manip_simulator_options, options);
    options.drives =
        (const int32_t[MAX_SIZE]){MANIP_DRIVE_VELOCITY, MANIP_DRIVE_VELOCITY, MANIP_DRIVE_POSITION};
    options.delays = (const double[MAX_SIZE]){0, 0.0005, 0.001, 0.002};
    options.nominal_model = twin;
    options.add_gravity = 1;
    CALL(manip_simulator_create, handle(model), OPTIONS(options), made(&simulator), message());
    DEFAULTS(manip_simulator_servo_options, servo);
    servo.bandwidth = 50;
    CALL(manip_simulator_set_servo, handle(simulator), below(nv, 0), below(nv + 1, 3),
         OPTIONS(servo), message());
    DEFAULTS(manip_simulator_sensor_options, sensor);
    sensor.resolution = sensor.position_noise = 1e-4;
    sensor.velocity = MANIP_SENSOR_VELOCITY_DIFFERENCE;
    CALL(manip_simulator_set_sensor, handle(simulator), below(nv, 0), below(nv + 1, nv),
         OPTIONS(sensor), message());
    CALL(manip_simulator_set_limit, handle(simulator),
         below(MANIP_LIMIT_JERK + 1, MANIP_LIMIT_EFFORT_RATE), below(nv, 4), limit(1));
    CALL(manip_simulator_set_nominal_payloads, handle(simulator), of_model(twin_state, state));
    DEFAULTS(manip_surface_options, surface);
    surface.pose = pose;
    CALL(manip_simulator_add_surface, handle(simulator), OPTIONS(surface), message());
    CALL(manip_simulator_add_point, handle(simulator), TOOL, in_or_null(some, 3), number(0.2),
         message());
    CALL(manip_simulator_set_wrench, handle(simulator), TOOL, IN_FRAME, in_or_null(some, 6));
    move_arm();
    for (int tick = 0; tick < 2; tick++) {
        CALL(manip_simulator_measure, handle(simulator), STATE, handle(twin_state));
        CALL(manip_simulator_step, handle(simulator), STATE, in_or_null(some, nv));
    }
    CALL(manip_state_get, twin_state, out_or_null(nq), out_or_null(nv));
    CALL(manip_simulator_describe, handle(simulator), REPORT(manip_simulator_report));
    CALL(manip_state_get, state, out_or_null(nq), out_or_null(nv));
    CALL(manip_simulator_read, handle(simulator), out_or_null(nv), out_or_null(nv));
    CALL(manip_simulator_contact_wrench, handle(simulator), STATE, TOOL, IN_FRAME, out(6));
    CALL_FOR_TEXT(manip_simulator_time, handle(simulator));
    CALL(manip_simulator_reset, handle(simulator));
    FREE(manip_simulator_free, simulator);
}

static void matching_simulators(void) {
    manip_controller *controller = NULL;
    manip_simulator *simulator = NULL;
    CALL(manip_controller_create, model, NULL, &controller, message());
    DEFAULTS(manip_simulator_options, options);
    CALL(manip_simulator_create_for_controller, handle(controller), model, OPTIONS(options),
         made(&simulator), message());
    manip_controller_free(controller);
    move_arm();
    CALL(manip_simulator_step, simulator, state, some);
    CALL(manip_state_get, state, out_or_null(nq), NULL);
    manip_simulator_free(simulator);
}

START_TEST(the_controller_survives) {
    law = nth_law(_i);
    void (*const scripts[])(void) = {controllers, task_stacks, real_hardware};
    try_on_arm(_i / 3 % 2 ? MANIP_BASE_FLOATING : MANIP_BASE_PLANAR, scripts[_i / 6]);
}
END_TEST

START_TEST(the_joint_controller_survives) {
    feedback = _i;
    try_on_arm(MANIP_BASE_FIXED, joint_controllers);
}
END_TEST

static const struct {
    int32_t base;
    void (*script)(void);
} others[] = {
    {MANIP_BASE_FIXED, servo_systems},
    {MANIP_BASE_FIXED, servo_models},
    {MANIP_BASE_FLOATING, inverse_kinematics},
    {MANIP_BASE_FLOATING, joint_trajectories},
    {MANIP_BASE_FIXED, pose_trajectories},
    {MANIP_BASE_PLANAR, simulators},
    {MANIP_BASE_PLANAR, matching_simulators},
    {MANIP_BASE_FIXED, online_trajectories},
    {MANIP_BASE_FIXED, time_optimal_trajectories},
    {MANIP_BASE_FIXED, online_poses},
};

START_TEST(the_other_solvers_survive) {
    try_on_arm(others[_i].base, others[_i].script);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_controller_survives, 0, 18);
    tcase_add_loop_test(tests, the_joint_controller_survives, 0, 3);
    tcase_add_loop_test(tests, the_other_solvers_survive, 0, COUNT(others));
}

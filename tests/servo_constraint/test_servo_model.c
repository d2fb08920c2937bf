/* Servo-constraints on models with passive joints, against the simulator. */
#include "servo_constraint/servo_path.h"
#include "support/intercept.h"
#include "support/test.h"

#include <stdio.h>
#include <string.h>

static const int32_t drives[] = {MANIP_DRIVE_TORQUE, MANIP_DRIVE_PASSIVE, MANIP_DRIVE_TORQUE};
static const int32_t axes[] = {0, 2};
static const double hanging[] = {0, 0, 1};

typedef struct {
    const char *name;
    bool winch;
    double friction;         /* in the joints, of plant and controller alike */
    double dry;              /* Coulomb friction in the swing */
    double payload, unknown; /* kg on the load that the controller is told of, and is not */
    double swing;            /* at the start */
} scenario;

static manip_model *make_crane(const scenario *run) {
    manip_builder *builder = NULL;
    manip_model *model = NULL;
    assert_ok(manip_builder_load(SOURCE_DIR "/examples/robots/crane.urdf", &builder, NULL));
    assert_ok(manip_builder_set_friction(builder, "travel", 5 * run->friction, 0, 0, NULL));
    assert_ok(manip_builder_set_friction(builder, "swing", run->dry, 0.5 * run->friction, 0, NULL));
    if (!run->winch)
        assert_ok(manip_builder_lock(builder, "hoist", 1, NULL));
    assert_ok(manip_builder_compile(builder, NULL, &model, NULL));
    manip_builder_free(builder);
    return model;
}

static manip_servo_task_options load_task(const manip_model *model, int32_t *frames) {
    manip_servo_task_options task;
    manip_servo_task_options_init(&task, sizeof task);
    frames[0] = frames[1] = manip_model_find_frame(model, "load");
    task.count = manip_model_nv(model) - 1;
    task.drives = drives;
    task.frames = frames;
    task.axes = axes;
    return task;
}

static manip_simulator *make_simulator(const manip_model *model, const int32_t *plant_drives) {
    manip_simulator_options options;
    manip_simulator *simulator = NULL;
    assert_ok(manip_simulator_options_init(&options, sizeof options));
    options.period = 0.005;
    options.substeps = 2;
    options.drives = plant_drives;
    options.friction = 1;
    assert_ok(manip_simulator_create(model, &options, &simulator, NULL));
    return simulator;
}

static manip_servo_solver *make_solver(const manip_model *model,
                                       const manip_servo_task_options *task, const double *KP,
                                       const double *KD) {
    manip_servo_solver_options options;
    manip_servo_solver *solver = NULL;
    assert_ok(manip_servo_solver_options_init(&options, sizeof options));
    options.period = 0.005;
    options.proportional_gains = KP;
    options.derivative_gains = KD;
    assert_ok(manip_servo_solver_create_for_model(model, task, &options, &solver, NULL));
    return solver;
}

typedef struct {
    double path_error, final_error, final_swing; /* worst of the run, and of its last 2 s */
    int limited;
} outcome;

/* Carries the load 1 m along and 0.4 m up in 2 s, or without the winch 1 m along in 4 s, and
 * watches it until 8 s. With `cart_only` the cart follows the path instead of the load. */
static outcome carry(scenario run, bool cart_only) {
    manip_model *model = make_crane(&run);
    int32_t frames[2];
    manip_servo_task_options task = load_task(model, frames);
    int32_t load = frames[0];
    frames[0] = cart_only ? MANIP_SERVO_COORDINATE : load;
    const double KP[] = {80, 0, 5000}, KD[] = {45, 0, 200};
    manip_servo_solver *solver = make_solver(model, &task, KP, KD);
    manip_simulator *simulator = make_simulator(model, drives);
    manip_state *plant = NULL, *seen = NULL;
    assert_ok(manip_state_create(model, NULL, &plant, NULL));
    assert_ok(manip_state_create(model, NULL, &seen, NULL));
    assert_ok(manip_state_set_payload(plant, load, run.payload + run.unknown, NULL, NULL));
    assert_ok(manip_state_set_payload(seen, load, run.payload, NULL, NULL));
    assert_ok(manip_state_set(plant, (double[]){0, run.swing, 1}, NULL));
    assert_ok(manip_servo_solver_start(solver, hanging, NULL));
    manip_model_free(model);
    outcome result = {0};
    int failures = 0;
    intercept_start();
    for (int tick = 0; tick < 1600; tick++) {
        double t = 0.005 * tick, s = servo_path(run.winch ? t : t / 2, 0),
               target[2] = {s, 0.4 * s - 1};
        double q[3] = {0}, v[3] = {0}, command[3] = {0}, pose[16] = {0};
        failures += manip_state_get(plant, q, v) || manip_state_set(seen, q, v) ||
                    manip_frame_pose(plant, load, pose);
        manip_status status = manip_servo_solver_step_state(solver, seen, target, command);
        result.limited += status == MANIP_LIMITED;
        failures +=
            status < 0 || command[1] != 0 || manip_simulator_step(simulator, plant, command);
        double error = hypot(pose[3] - target[0], run.winch ? pose[11] - target[1] : 0);
        result.path_error = fmax(result.path_error, error);
        result.final_error = t < 6 ? 0 : fmax(result.final_error, error);
        result.final_swing = t < 6 ? 0 : fmax(result.final_swing, fabs(q[1]));
    }
    assert_no_allocation(intercept_stop());
    ck_assert_int_eq(failures, 0);
    printf("%s: %.3g mm on the path, then %.3g mm and a swing of %.3g mrad\n", run.name,
           1e3 * result.path_error, 1e3 * result.final_error, 1e3 * result.final_swing);
    manip_simulator_free(simulator);
    manip_servo_solver_free(solver);
    manip_state_free(plant);
    manip_state_free(seen);
    return result;
}

START_TEST(the_load_follows_its_path_and_is_left_still) {
    const scenario runs[] = {{"exact", .winch = true},
                             {"no winch", .winch = false},
                             {"payload", .winch = true, .payload = 3},
                             {"friction", .winch = true, .friction = 1}};
    outcome result = carry(runs[_i], false);
    ck_assert_int_eq(result.limited, 0);
    ck_assert_double_lt(result.path_error, 0.004);
    ck_assert_double_lt(result.final_error, 0.001);
    ck_assert_double_lt(result.final_swing, 0.001);
}
END_TEST

START_TEST(steering_the_cart_instead_leaves_the_load_swinging) {
    ck_assert_double_gt(carry((scenario){"cart steered", .winch = true}, true).final_swing, 0.1);
}
END_TEST

/* Undamped Newton steps cycle on the steep friction. Breaking it loose takes a jolt of the cart. */
START_TEST(dry_friction_in_the_swing_converges) {
    outcome result = carry((scenario){"dry swing", .winch = true, .dry = 0.3}, false);
    ck_assert_int_gt(result.limited, 0);
    ck_assert_double_lt(result.final_error, 0.01);
}
END_TEST

/* The soft cart absorbs the swing. The unknown half kilogram stretches the hoist by 1 mm. */
START_TEST(feedback_removes_a_swing_despite_a_wrong_mass) {
    outcome result =
        carry((scenario){"wrong mass", .winch = true, .unknown = 0.5, .swing = 0.1}, false);
    ck_assert_double_lt(result.final_swing, 0.1 / 50);
    ck_assert_double_lt(result.final_error, 0.003);
}
END_TEST

/* In joint coordinates the plain formulas diverge here. The
 * cable must lie along the load's acceleration less gravity. */
START_TEST(the_swing_has_its_closed_form_at_a_kilohertz) {
    manip_model *model = make_crane(&(scenario){.winch = true});
    int32_t frames[2];
    manip_servo_task_options task = load_task(model, frames);
    manip_servo_solver_options options;
    manip_servo_solver *solver = NULL;
    assert_ok(manip_servo_solver_options_init(&options, sizeof options));
    options.method = _i;
    options.period = 0.001;
    assert_ok(manip_servo_solver_create_for_model(model, &task, &options, &solver, NULL));
    assert_ok(manip_servo_solver_start(solver, hanging, NULL));
    double worst = 0;
    int failures = 0;
    for (int tick = 1; tick < 2200; tick++) {
        double s = servo_path(0.001 * tick, 0), a = servo_path(0.001 * tick, 2), q[3] = {0}, u[2];
        failures += manip_servo_solver_step(solver, hanging, NULL, (double[]){s, 0.4 * s - 1}, u) ||
                    manip_servo_solver_solution(solver, q, NULL, NULL, NULL, NULL);
        worst = fmax(worst, fabs(q[1] + atan2(a, 9.81 + 0.4 * a)));
    }
    ck_assert_int_eq(failures, 0);
    ck_assert_double_lt(worst, _i == MANIP_SERVO_BDF2 ? 2e-5 : 3e-3);
    manip_servo_solver_free(solver);
    manip_model_free(model);
}
END_TEST

/* A free body with three joints that turn its tip; the body is left to react. */
static manip_model *make_satellite(void) {
    const double table[] = {0.3, M_PI / 2, 0.2, 0, 0.3, -M_PI / 2, 0, 1.2, 0.2, 0, 0.1, 0};
    const double inertia[] = {0.5, 0, 0, 0, 0.6, 0, 0, 0, 0.7};
    const char *links[] = {"link0", "link1", "link2", "link3"};
    manip_builder *builder = NULL;
    manip_model *model = NULL;
    assert_ok(manip_builder_from_dh(MANIP_DH_STANDARD, table, NULL, 3, &builder, NULL));
    for (int i = 0; i < 4; i++) {
        double scaled[9];
        for (int k = 0; k < 9; k++)
            scaled[k] = inertia[k] * (i ? 0.1 : 4);
        assert_ok(manip_builder_set_inertia(builder, links[i], i ? 2 : 20, NULL, scaled, NULL));
    }
    assert_ok(manip_builder_set_gravity(builder, (double[]){0, 0, 0}, NULL));
    manip_model_options options;
    assert_ok(manip_model_options_init(&options, sizeof options));
    options.base = MANIP_BASE_FLOATING;
    assert_ok(manip_builder_compile(builder, &options, &model, NULL));
    manip_builder_free(builder);
    return model;
}

START_TEST(a_floating_base_reacts_as_in_the_simulator) {
    manip_model *model = make_satellite();
    int32_t tip = manip_model_find_frame(model, "link3");
    manip_servo_task_options task;
    assert_ok(manip_servo_task_options_init(&task, sizeof task));
    task.count = 3;
    task.frames = (int32_t[]){tip, tip, tip};
    task.axes = (int32_t[]){3, 4, 5};
    manip_servo_solver *solver =
        make_solver(model, &task, (double[9]){[6] = 50, 50, 20}, (double[9]){[6] = 10, 10, 2});
    manip_simulator *simulator = make_simulator(model, NULL);
    manip_state *plant = NULL;
    double q[10] = {[6] = 1}, qd[10], pose[16], command[9], target[3];
    assert_ok(manip_state_create(model, NULL, &plant, NULL));
    assert_ok(manip_state_set(plant, q, NULL));
    assert_ok(manip_servo_solver_start(solver, q, NULL));
    for (int tick = 0; tick < 600; tick++) {
        /* The tip starts turned by −1.2 rad about y. */
        double s = servo_path(0.005 * tick, 0);
        memcpy(target, (double[]){0, -1.2 + 0.3 * s, 0.6 * s}, sizeof target);
        assert_ok(manip_servo_solver_step_state(solver, plant, target, command));
        assert_ok(manip_simulator_step(simulator, plant, command));
    }
    assert_ok(manip_state_get(plant, q, NULL));
    assert_ok(manip_frame_pose(plant, tip, pose));
    assert_ok(manip_servo_solver_solution(solver, qd, NULL, NULL, NULL, NULL));
    ck_assert_double_lt(q[6], cos(0.05));
    assert_close(q, qd, 10, 2e-4);
    ck_assert_double_eq_tol(pose[0] + pose[5] + pose[10], 1 + 2 * cos(hypot(0.9, 0.6)), 2e-4);
    manip_simulator_free(simulator);
    manip_servo_solver_free(solver);
    manip_state_free(plant);
    manip_model_free(model);
}
END_TEST

START_TEST(efforts_bound_the_inputs_and_other_models_are_refused) {
    manip_model *model = make_crane(&(scenario){.winch = true}), *other = make_satellite();
    int32_t frames[2];
    manip_servo_task_options task = load_task(model, frames);
    manip_servo_solver *solver = make_solver(model, &task, NULL, NULL);
    manip_state *state = NULL, *foreign = NULL;
    double target[2] = {0, -1}, command[3];
    assert_ok(manip_state_create(model, NULL, &state, NULL));
    assert_ok(manip_state_create(other, NULL, &foreign, NULL));
    assert_ok(manip_state_set(foreign, (double[10]){[6] = 1}, NULL));
    assert_ok(manip_servo_solver_start(solver, hanging, NULL));
    ck_assert_int_eq(manip_servo_solver_step_state(solver, state, target, command),
                     MANIP_ERROR_STATE_NOT_SET);
    ck_assert_int_eq(manip_servo_solver_step_state(solver, foreign, target, command),
                     MANIP_ERROR_OTHER_MODEL);
    assert_ok(manip_state_set(state, hanging, NULL));
    assert_ok(manip_state_set_payload(state, frames[0], 100, NULL, NULL));
    ck_assert_int_eq(manip_servo_solver_step_state(solver, state, target, command), MANIP_LIMITED);
    assert_close(command, ((double[]){0, 0, -300}), 3, 1e-9);
    ck_assert_int_eq(manip_servo_solver_step_state(solver, state, (double[]){1e15, 1e15}, command),
                     MANIP_ERROR_NOT_CONVERGED);
    manip_servo_solver_free(solver);
    manip_state_free(state);
    manip_state_free(foreign);
    manip_model_free(model);
    manip_model_free(other);
}
END_TEST

START_TEST(bad_tasks_are_named) {
    const char *words[] = {"count",     "frames[1]",           "axes[0]", "axes[1]", "'swing'",
                           "smoothing", "MANIP_DRIVE_POSITION"};
    manip_model *model = make_crane(&(scenario){.winch = true});
    int32_t frames[2];
    manip_servo_task_options tasks[COUNT(words)];
    for (int i = 0; i < COUNT(words); i++)
        tasks[i] = load_task(model, frames);
    tasks[0].drives = NULL;
    tasks[1].frames = (int32_t[]){0, manip_model_find_frame(model, "hook")};
    tasks[2].axes = (int32_t[]){6, 0};
    tasks[3].frames = (int32_t[]){0, MANIP_SERVO_COORDINATE};
    tasks[3].axes = (int32_t[]){0, 3};
    tasks[4].drives = (int32_t[]){MANIP_DRIVE_TORQUE, MANIP_DRIVE_VELOCITY, MANIP_DRIVE_PASSIVE};
    tasks[5].friction_smoothing = 0;
    tasks[6].drives = (int32_t[]){MANIP_DRIVE_POSITION, MANIP_DRIVE_PASSIVE, MANIP_DRIVE_TORQUE};
    for (int i = 0; i < COUNT(words); i++) {
        manip_servo_solver *solver = NULL;
        manip_error error;
        ck_assert_int_eq(
            manip_servo_solver_create_for_model(model, &tasks[i], NULL, &solver, &error),
            MANIP_ERROR_ARGUMENT);
        ck_assert_ptr_nonnull(strstr(error.message, words[i]));
    }
    manip_model_free(model);
}
END_TEST

static manip_status create_and_free(void *model) {
    int32_t frames[2];
    manip_servo_task_options task = load_task(model, frames);
    manip_servo_solver *solver = NULL;
    manip_status status = manip_servo_solver_create_for_model(model, &task, NULL, &solver, NULL);
    manip_servo_solver_free(solver);
    return status;
}

START_TEST(any_allocation_may_fail) {
    manip_model *model = make_crane(&(scenario){.winch = true});
    assert_ok(create_and_free(model));
    ck_assert_int_ge(fail_each_allocation(create_and_free, model), 5);
    manip_model_free(model);
}
END_TEST

START_TEST(a_system_without_coordinates_steps) {
    const char *text = "<robot name='r'><link name='a'/></robot>";
    manip_model *model = NULL;
    manip_servo_solver *solver = NULL;
    double none = 0;
    assert_ok(manip_model_parse(text, (int64_t)strlen(text), NULL, &model, NULL));
    assert_ok(manip_servo_solver_create_for_model(model, NULL, NULL, &solver, NULL));
    assert_ok(manip_servo_solver_start(solver, &none, NULL));
    assert_ok(manip_servo_solver_step(solver, &none, NULL, &none, &none));
    manip_servo_solver_free(solver);
    manip_model_free(model);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_load_follows_its_path_and_is_left_still, 0, 4);
    tcase_add_test(tests, steering_the_cart_instead_leaves_the_load_swinging);
    tcase_add_test(tests, dry_friction_in_the_swing_converges);
    tcase_add_test(tests, feedback_removes_a_swing_despite_a_wrong_mass);
    tcase_add_loop_test(tests, the_swing_has_its_closed_form_at_a_kilohertz, 0, 2);
    tcase_add_test(tests, a_floating_base_reacts_as_in_the_simulator);
    tcase_add_test(tests, efforts_bound_the_inputs_and_other_models_are_refused);
    tcase_add_test(tests, bad_tasks_are_named);
    tcase_add_test(tests, any_allocation_may_fail);
    tcase_add_test(tests, a_system_without_coordinates_steps);
}

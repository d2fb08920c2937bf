#include "support/imperfect_plant.h"

#include "support/plant_errors.h"

#define EXTRA_MASS 0.1      /* a fraction of each link's */
#define ROTOR_ERROR 0.2     /* the fraction by which the data sheet is too low */
#define TORQUE_DELAY 0.002  /* s */
#define BASE_DELAY 0.02     /* s */
#define BASE_SERVO_LAG 0.08 /* s */
#define BASE_PERIOD 0.01    /* s, of its commands and of its odometry */

/* For an arm of the usual size. */
#define ROTOR 0.1           /* kg m² or kg */
#define FIRST_FRICTION 0.65 /* N m or N */
#define LAST_FRICTION 0.15
#define PAYLOAD 1.0        /* kg */
#define TORQUE_RATE 1000.0 /* N m/s or N/s */

static bool slides(const manip_model *model, int32_t coordinate) {
    manip_coordinate_report joint = {.size = sizeof joint};
    CHECK(manip_model_describe_coordinate(model, coordinate, &joint));
    return joint.type == MANIP_JOINT_PRISMATIC;
}

/* 1 if the most loaded joint moves 1.5 to 30 kg m², or five times as many kg, and in proportion
 * beyond that range. */
static double find_size(const mobile_arm *arm) {
    static double M[LOOP_ROOM * LOOP_ROOM];
    manip_state *state = state_at(arm->model, arm->q);
    manip_status status = manip_mass_matrix(state, M);
    if (status < 0)
        manip_state_explain(state, status, &example_error);
    CHECK(status);
    manip_state_free(state);
    double load = 0;
    for (int32_t nv = manip_model_nv(arm->model), i = BASE_COORDINATES; i < nv; i++)
        load = fmax(load, M[i * nv + i] / (slides(arm->model, i) ? 5 : 1));
    return load / fmin(fmax(load, 1.5), 30);
}

static void set_rotors(manip_builder *builder, const manip_model *model, double inertia) {
    for (int32_t i = BASE_COORDINATES; i < manip_model_nv(model); i++)
        CHECK(manip_builder_set_armature(builder, manip_model_coordinate_name(model, i), inertia,
                                         &example_error));
}

/* It replaces the file's, and takes at most a twentieth of a joint's effort. */
static void set_friction(manip_builder *builder, const manip_model *model, double size) {
    int32_t nv = manip_model_nv(model);
    double effort[LOOP_ROOM];
    CHECK(manip_model_limits(model, NULL, NULL, NULL, effort));
    for (int32_t i = BASE_COORDINATES; i < nv; i++) {
        double along = (i - BASE_COORDINATES) / fmax(nv - 1 - BASE_COORDINATES, 1);
        double friction = FIRST_FRICTION + along * (LAST_FRICTION - FIRST_FRICTION);
        friction = fmin(friction * size, effort[i] / 20);
        CHECK(manip_builder_set_friction(builder, manip_model_coordinate_name(model, i), friction,
                                         0, 0, &example_error));
    }
}

static void make_models(const manip_model *file, double size, manip_model **data_sheet,
                        manip_model **truth) {
    manip_builder *builder = NULL;
    CHECK(manip_builder_from_model(file, &builder, &example_error));
    double rotor = ROTOR * fmax(size, sqrt(size)); /* small arms are geared more */
    set_rotors(builder, file, rotor * (1 - ROTOR_ERROR));
    CHECK(manip_builder_compile(builder, NULL, data_sheet, &example_error));
    set_rotors(builder, file, rotor);
    set_friction(builder, file, size);
    scale_masses(builder, file, 1 + EXTRA_MASS);
    CHECK(manip_builder_compile(builder, NULL, truth, &example_error));
    manip_builder_free(builder);
}

/* All that the controller is told, beside its model. */
static manip_controller *make_controller(const manip_model *model, double period, double size) {
    int32_t nv = manip_model_nv(model);
    double lags[LOOP_ROOM] = {BASE_SERVO_LAG, BASE_SERVO_LAG, BASE_SERVO_LAG}, delays[LOOP_ROOM];
    for (int32_t i = 0; i < nv; i++)
        delays[i] = i < BASE_COORDINATES ? BASE_DELAY : TORQUE_DELAY;
    manip_controller_options options;
    CHECK(manip_controller_options_init(&options, sizeof options));
    options.period = period;
    options.lags = lags;
    options.delays = delays;
    options.command_steps = (int32_t)lround(BASE_PERIOD / period);
    options.omit_gravity = 1;
    options.observer_bandwidth = 100;
    manip_controller *controller = NULL;
    CHECK(manip_controller_create(model, &options, &controller, &example_error));
    CHECK(manip_controller_set_base_limits(controller, 1, 2, 1, 2));
    for (int32_t i = BASE_COORDINATES; i < nv; i++)
        CHECK(manip_controller_set_limit(controller, MANIP_LIMIT_EFFORT_RATE, i,
                                         TORQUE_RATE * fmax(size, 1)));
    return controller;
}

/* It takes at most a third of the effort that the arm's own weight leaves to any joint. */
static void add_payload(const mobile_arm *arm, loop *robot, double size) {
    double mass = PAYLOAD * size, share = 1, unloaded[LOOP_ROOM], loaded[LOOP_ROOM];
    CHECK(manip_gravity_forces(robot->state, unloaded));
    CHECK(manip_state_set_payload(robot->state, arm->tool, mass, NULL, NULL));
    CHECK(manip_gravity_forces(robot->state, loaded));
    for (int32_t i = BASE_COORDINATES; i < manip_model_nv(arm->model); i++) {
        double effort = 0;
        CHECK(manip_controller_get_limit(robot->controller, MANIP_LIMIT_EFFORT, i, &effort));
        share = fmin(share, (effort - fabs(unloaded[i])) / 3 / fabs(loaded[i] - unloaded[i]));
    }
    CHECK(manip_state_set_payload(robot->state, arm->tool, share * mass, NULL, NULL));
}

static manip_simulator *make_simulator(const manip_controller *controller, const manip_model *truth,
                                       double period) {
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.friction = 1;
    options.friction_smoothing = 0.001; /* nearly sticking, which takes short substeps */
    options.substeps = 4;
    manip_simulator *simulator = NULL;
    CHECK(manip_simulator_create_for_controller(controller, truth, &options, &simulator,
                                                &example_error));

    manip_simulator_sensor_options odometry;
    CHECK(manip_simulator_sensor_options_init(&odometry, sizeof odometry));
    odometry.reading_steps = (int32_t)lround(BASE_PERIOD / period);
    CHECK(manip_simulator_set_sensor(simulator, 0, BASE_COORDINATES, &odometry, &example_error));
    add_encoders(simulator, BASE_COORDINATES, manip_model_nv(truth) - BASE_COORDINATES, 20);
    return simulator;
}

loop imperfect_loop_create(const mobile_arm *arm, double period, manip_model **data_sheet) {
    double size = find_size(arm);
    manip_model *truth = NULL;
    make_models(arm->model, size, data_sheet, &truth);
    loop robot = {.state = state_at(truth, arm->q),
                  .controller = make_controller(*data_sheet, period, size)};
    strengthen_weak_joints(arm, &robot);
    add_payload(arm, &robot, size);
    robot.simulator = make_simulator(robot.controller, truth, period);
    manip_model_free(truth);
    return robot;
}

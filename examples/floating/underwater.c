/* A vehicle with an arm under water, by resolved rate. The tool follows a path of 3 m, the vehicle
 * comes level as a second task, and then both hold station while a current sets in.
 *
 * The controller knows only the kinematics. In the plant every link has added mass, buoyancy and
 * drag, and the thrusters are PI servos of limited force. A second run has the errors of a real
 * vehicle too: late commands, and a navigation whose pose wanders. All numbers are ours. */
#include "support/closed_loop.h"
#include "support/draw_robot.h"
#include "support/targets.h"

#define PERIOD 0.002
#define LEVELLING 3.0     /* s */
#define TRAVEL 15.0       /* s */
#define CURRENT 0.5       /* m/s, along y */
#define HULL_DRAG_Y 180.0 /* N s²/m² */

enum { TICKS = 15000, BASE = 6, JOINTS = 7, NV = BASE + JOINTS, HULL = 0 };
enum { POSE = 63, ROLL_AND_PITCH = 24 };

/* The arm hangs below the bow, with its tool pointing down. The vehicle starts with a roll of 5°.
 */
static const double start_q[NV + 1] = {0, 0, 0, 0.0436, 0, 0, 0.999, 0, 1.2, 0, -1.7, 0, 0.5, 0};

/* The hull's buoyancy also carries the arm, and acts above its centre of mass. */
static void add_hull(manip_builder *builder) {
    const double added_mass[] = {40, 90, 110, 4, 10, 9};
    const double drag[] = {80, HULL_DRAG_Y, 220, 8, 20, 20};
    CHECK(manip_builder_add_link(builder, "hull", 140, NULL,
                                 (double[]){7, 0, 0, 0, 18, 0, 0, 0, 20}, &example_error));
    manip_fluid_options water;
    CHECK(manip_fluid_options_init(&water, sizeof water));
    water.displaced_mass = 148;
    water.center_of_buoyancy[2] = 0.05;
    for (int i = 0; i < 6; i++) {
        water.added_mass[7 * i] = added_mass[i];
        water.quadratic_drag[i] = drag[i];
    }
    CHECK(manip_builder_set_fluid(builder, "hull", &water, &example_error));
}

/* Each link counts as a rod along its z. */
static void add_arm(manip_builder *builder) {
    manip_builder *arm = NULL;
    double mount[16];
    CHECK(manip_builder_load(ROBOTS "arm7.urdf", &arm, &example_error));
    CHECK(manip_pose_from_rpy((double[]){0.4, 0, -0.25}, (double[]){PI, 0, 0}, mount));
    CHECK(manip_builder_attach(builder, arm, NULL, "hull", mount, &example_error));
    manip_builder_free(arm);
    manip_fluid_options water;
    CHECK(manip_fluid_options_init(&water, sizeof water));
    water.displaced_mass = 1.2;
    water.center_of_buoyancy[2] = 0.07;
    water.added_mass[0] = water.added_mass[7] = 1.2;
    water.quadratic_drag[0] = water.quadratic_drag[1] = 8;
    for (int i = 1; i <= JOINTS; i++)
        CHECK(manip_builder_set_fluid(builder, text("link%d", i), &water, &example_error));
}

static manip_model *build_vehicle(void) {
    manip_builder *builder = NULL;
    CHECK(manip_builder_create(&builder, &example_error));
    add_hull(builder);
    add_arm(builder);
    return finish_robot(builder, MANIP_BASE_FLOATING);
}

static void add_servos(manip_simulator *simulator) {
    manip_simulator_servo_options thruster, joint;
    CHECK(manip_simulator_servo_options_init(&thruster, sizeof thruster));
    joint = thruster;
    thruster.bandwidth = 8;
    thruster.effort_limit = 200;
    thruster.command_steps = 10;
    joint.lag = 0.01;
    CHECK(manip_simulator_set_servo(simulator, 0, BASE, &thruster, &example_error));
    CHECK(manip_simulator_set_servo(simulator, BASE, JOINTS, &joint, &example_error));
}

static loop set_up(const manip_model *model, int32_t tool, bool with_errors) {
    int32_t drives[NV];
    double delays[NV];
    for (int i = 0; i < NV; i++) {
        drives[i] = MANIP_DRIVE_VELOCITY;
        delays[i] = i < BASE ? 0.04 : 0.004;
    }
    manip_controller_options options;
    CHECK(manip_controller_options_init(&options, sizeof options));
    options.law = MANIP_LAW_RATE;
    options.period = PERIOD;
    options.drives = drives;
    loop robot = {.state = state_at(model, start_q)};
    CHECK(manip_controller_create(model, &options, &robot.controller, &example_error));
    manip_simulator_options plant;
    CHECK(manip_simulator_options_init(&plant, sizeof plant));
    plant.delays = with_errors ? delays : NULL;
    CHECK(manip_simulator_create_for_controller(robot.controller, NULL, &plant, &robot.simulator,
                                                &example_error));
    add_servos(robot.simulator);

    manip_task_options hand = frame_task(tool, POSE), level = frame_task(HULL, ROLL_AND_PITCH);
    level.priority = 1;
    level.rate_gain[3] = level.rate_gain[4] = 2;
    CHECK(manip_controller_add_task(robot.controller, &hand, NULL, &example_error));
    CHECK(manip_controller_add_task(robot.controller, &level, NULL, &example_error));
    double upright[16];
    CHECK(manip_pose_from_rpy(NULL, NULL, upright));
    CHECK(manip_controller_set_target(robot.controller, 1, upright, NULL, NULL));
    manip_objective_options objectives; /* slow enough for the thrusters */
    CHECK(manip_objective_options_init(&objectives, sizeof objectives));
    objectives.follow_gain = objectives.posture_gain = 2;
    CHECK(manip_controller_set_objectives(robot.controller, &objectives));
    return robot;
}

/* Ahead by 3 m, over a hump of 0.4 m. */
static target path(const target *start, double t) {
    profile s = quintic(t, TRAVEL);
    double w = 2 * PI, c = cos(w * s.value);
    target desired = *start;
    target_shift(&desired, 0, 3, s);
    target_shift(&desired, 2, 0.2, (profile){1 - c, w * sin(w * s.value) * s.rate, 0});
    return desired;
}

/* The vehicle's pose is measured with an error that wanders: 2 mm and 0.1° on each axis, with a
 * memory of 2 s. */
static void navigate(const manip_model *model, const loop *robot, double *drift, uint64_t *seed,
                     manip_state *measured) {
    const double fading = exp(-PERIOD / 2);
    for (int i = 0; i < BASE; i++)
        drift[i] = fading * drift[i] +
                   sqrt(1 - fading * fading) * (i < 3 ? 0.002 : 0.1 * PI / 180) * noise(seed);
    double q[NV + 1], v[NV];
    CHECK(manip_state_get(robot->state, q, v));
    CHECK(manip_configuration_integrate(model, q, drift, 1, q));
    CHECK(manip_state_set(measured, q, v));
}

typedef struct {
    tally path, station, tilt, drift;
    double thrust[NV];
} results;

static results run(const manip_model *model, bool with_errors, int view) {
    int32_t tool = require_frame(model, "tool");
    loop robot = set_up(model, tool, with_errors);
    manip_state *measured = with_errors ? state_at(model, start_q) : NULL;
    double drift[NV] = {0}, station = 0;
    uint64_t seed = 1;
    target start = target_at(robot.state, tool);
    results seen = {0};
    for (int tick = 0; tick <= TICKS; tick++) {
        double t = tick * PERIOD, current = CURRENT * quintic(t - TRAVEL - 2, 3).value;
        CHECK(manip_state_set_current(robot.state, (double[]){0, current, 0}));
        target desired = path(&start, t), hull = target_at(robot.state, HULL);
        double error = distance_to_target(robot.state, tool, &desired);
        double tilt = 180 / PI * asin(hypot(hull.pose[8], hull.pose[9]));
        tally_add(t < TRAVEL + 2 ? &seen.path : &seen.station, error);
        if (t >= LEVELLING)
            tally_add(&seen.tilt, tilt);
        station = current > 0 ? station : hull.pose[7];
        tally_add(&seen.drift, 1000 * (hull.pose[7] - station));
        send_target(robot.controller, 0, &desired);
        if (with_errors)
            navigate(model, &robot, drift, &seed, measured);
        CHECK(manip_controller_step(robot.controller, with_errors ? measured : robot.state,
                                    robot.command));
        CHECK(manip_simulator_step(robot.simulator, robot.state, robot.command));
        CHECK(manip_simulator_read(robot.simulator, NULL, seen.thrust));
        if (with_errors && tick % 10 == 0) {
            record("error with errors", error);
            record("tilt with errors", tilt);
        } else if (tick % 10 == 0) {
            record("time", t);
            record("error", error);
            record("tilt", tilt);
            record("thrust ahead", seen.thrust[0]);
            record("thrust sideways", seen.thrust[1]);
            record_position("tool", robot.state, tool);
        }
        if (!with_errors && (tick == 0 || tick == 3750 || tick == TICKS)) {
            plot_box(view, "vehicle", FROM_THE_SIDE, robot.state, HULL, 1.2, 0.5);
            plot_chain(view, "arm", FROM_THE_SIDE, model, robot.state, tool);
        }
    }
    manip_state_free(measured);
    loop_free(&robot);
    return seen;
}

int main(void) {
    manip_model *model = build_vehicle();
    int view = plot_panel(PLOT_EQUAL, "A path longer than the arm", "x (m)", "z (m)");
    results seen = run(model, false, view), wrong = run(model, true, view);
    manip_model_free(model);
    figure_at_most("worst error of the tool along the path", seen.path.worst, "mm", 10);
    figure_at_most("  and while holding station in the current", seen.station.worst, "mm", 5);
    figure_at_most("from 3 s on the vehicle tilts by", seen.tilt.worst, "deg", 1);
    figure_at_most("the current moves it by", seen.drift.worst, "mm", 20);
    figure_at_least("thrust against the current, more than the hull's drag", -seen.thrust[1], "N",
                    HULL_DRAG_Y * CURRENT * CURRENT);
    /* An open gripper leaves about 20 mm to either side of a handle. */
    figure_at_most("with errors: the tool's worst error",
                   fmax(wrong.path.worst, wrong.station.worst), "mm", 20);
    figure("  the vehicle tilts by", wrong.tilt.worst, "deg");

    plot_line(view, "tool", "tool x", "tool z");
    int errors = plot_panel(PLOT_LINEAR, "Error of the tool", "time (s)", "mm");
    plot_line(errors, "with errors", "time", "error with errors");
    plot_line(errors, "without", "time", "error");
    int thrust = plot_panel(PLOT_LINEAR, "A current sets in at 17 s", "time (s)", "thrust (N)");
    plot_line(thrust, "ahead", "time", "thrust ahead");
    plot_line(thrust, "sideways", "time", "thrust sideways");
    int tilts = plot_panel(PLOT_LINEAR, "Tilt of the vehicle", "time (s)", "degrees");
    plot_line(tilts, "with errors", "time", "tilt with errors");
    plot_line(tilts, "without", "time", "tilt");
    return example_finish("underwater", "An underwater vehicle carries its arm and holds station");
}

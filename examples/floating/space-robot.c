/* A satellite with two arms catches a drifting target, after Abiko and Hirzinger, on a plant with
 * errors. The right hand waits, approaches, latches on and brings the target gently to rest against
 * the satellite, while head and base keep their orientation. To the controller, thrusters are only
 * a choice of drives. space-dynamics.c has the chapter's own equations.
 *
 * The target and the latch are ours. The latch is rigid and closes at once. */
#include "support/chaser.h"

#define TARGET_MASS 50.0   /* kg, with its centre at the handle */
#define TARGET_INERTIA 2.0 /* kg m², about every axis */

enum { NV = CHASER_NV, TICKS = 14000 };

static void add_controller(chaser *robot) {
    double delays[NV];
    for (int i = 0; i < NV; i++)
        delays[i] = 2 * CHASER_PERIOD;
    manip_controller_options options;
    CHECK(manip_controller_options_init(&options, sizeof options));
    options.period = CHASER_PERIOD;
    options.drives = robot->drives;
    options.delays = delays;
    CHECK(manip_controller_create(robot->model, &options, &robot->loop.controller, &example_error));
    manip_objective_options objectives; /* thrusters hold station, and do not carry the hand */
    CHECK(manip_objective_options_init(&objectives, sizeof objectives));
    objectives.follow_gain = 0;
    CHECK(manip_controller_set_objectives(robot->loop.controller, &objectives));
    for (int point = 0; point < OPERATIONAL_POINTS; point++) {
        manip_task_options task = frame_task(
            robot->frames[point], point == HAND ? MANIP_AXES_ALL : MANIP_AXES_ORIENTATION);
        CHECK(manip_controller_add_task(robot->loop.controller, &task, NULL, &example_error));
    }
}

static double distance_between(const double *a, const double *b) {
    return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

/* Within 2 mm, 0.5° and 2 mm/s. */
static bool can_latch(const chaser *robot, const target *handle) {
    manip_state *plant = robot->loop.state;
    int32_t hand = robot->frames[HAND];
    double twist[6];
    CHECK(manip_frame_twist(plant, hand, MANIP_IN_WORLD, twist));
    return distance_to_target(plant, hand, handle) < 2 &&
           angle_to_target(plant, hand, handle) < 0.5 &&
           distance_between(twist, handle->twist) < 0.002;
}

/* A plastic impact: with the target in M, M (v⁺ − v) = Jᵀ I (the target's twist − the hand's). The
 * controller is told 80 % of the load. */
static void latch(chaser *robot, const target *handle) {
    manip_state *plant = robot->loop.state;
    int32_t hand = robot->frames[HAND];
    for (int i = 0; i < 2; i++) {
        double share = i == 0 ? 1 : 0.8, I = share * TARGET_INERTIA;
        CHECK(manip_state_set_payload(i == 0 ? plant : robot->measured, hand, share * TARGET_MASS,
                                      NULL, (double[9]){I, 0, 0, 0, I, 0, 0, 0, I}));
    }
    double q[NV + 1], v[NV], J[6 * NV], twist[6], impulse[NV] = {0}, jump[NV];
    CHECK(manip_state_get(plant, q, v));
    CHECK(manip_frame_jacobian(plant, hand, MANIP_IN_WORLD, J));
    CHECK(manip_frame_twist(plant, hand, MANIP_IN_WORLD, twist));
    for (int row = 0; row < 6; row++)
        for (int i = 0; i < NV; i++)
            impulse[i] += J[row * NV + i] * (row < 3 ? TARGET_MASS : TARGET_INERTIA) *
                          (handle->twist[row] - twist[row]);
    CHECK(manip_mass_solve(plant, impulse, 1, jump));
    for (int i = 0; i < NV; i++)
        v[i] += jump[i];
    CHECK(manip_state_set(plant, q, v));
}

/* From the catch on, the hand's task is a damper against the base. Head and base keep theirs only
 * with thrusters: without, the target's angular momentum would wind the joints up for ever. */
static void start_braking(chaser *robot, bool thrusters) {
    double q[NV + 1];
    CHECK(manip_state_get(robot->measured, q, NULL));
    CHECK(manip_controller_set_posture(robot->loop.controller, q, NULL, NULL));
    manip_task_options brake = frame_task(robot->frames[HAND], MANIP_AXES_ALL);
    brake.reference = robot->frames[BODY];
    for (int i = 0; i < 6; i++) {
        brake.stiffness[i] = 0;
        brake.damping[i] = 1;
    }
    CHECK(manip_controller_add_task(robot->loop.controller, &brake, NULL, &example_error));
    for (int point = 0; point < OPERATIONAL_POINTS; point++)
        CHECK(manip_controller_enable_task(robot->loop.controller, point,
                                           thrusters && point != HAND));
}

/* Of the hand as the base sees it, in mm/s. */
static double speed_against_base(const chaser *robot) {
    double J[6 * NV], v[NV], velocity[3] = {0};
    CHECK(manip_relative_jacobian(robot->loop.state, robot->frames[HAND], robot->frames[BODY],
                                  MANIP_IN_WORLD, J));
    CHECK(manip_state_get(robot->loop.state, NULL, v));
    for (int i = 0; i < 3 * NV; i++)
        velocity[i / NV] += J[i] * v[i % NV];
    return 1000 * distance_between(velocity, (double[3]){0});
}

/* The robot started at rest, so it must end with the target's momentum. */
static void check_momentum(const chaser *robot) {
    double momentum[6], brought[3];
    CHECK(manip_momentum(robot->loop.state, MANIP_ABOUT_CENTER_OF_MASS, momentum));
    target handle = chaser_handle(robot, 0);
    for (int i = 0; i < 3; i++)
        brought[i] = TARGET_MASS * handle.twist[i];
    figure_at_most("  its momentum is off the target's by a fraction",
                   distance_between(momentum, brought) / distance_between(brought, (double[3]){0}),
                   "", 1e-6);
}

static void run(const char *name, bool thrusters, int view) {
    chaser robot = chaser_create(thrusters, true);
    add_controller(&robot);
    double caught = INFINITY, first_speed = 0, halved = INFINITY;
    tally head = {0}, base = {0};
    for (int tick = 0; tick <= TICKS; tick++) {
        double t = tick * CHASER_PERIOD;
        target handle = chaser_handle(&robot, t), desired = chaser_approach(&robot, t);
        if (t < caught) {
            tally_add(&head, chaser_turn(&robot, HEAD));
            tally_add(&base, chaser_turn(&robot, BODY));
            send_target(robot.loop.controller, HAND, &desired);
        }
        if (tick % 20 == 0) {
            record(text("%s time", name), t);
            record(text("%s speed", name), speed_against_base(&robot));
            record(text("%s turn", name), chaser_turn(&robot, BODY));
            if (t < caught)
                record(text("%s distance", name),
                       distance_to_target(robot.loop.state, robot.frames[HAND], &handle));
        }
        if (t < caught && can_latch(&robot, &handle)) {
            caught = t;
            latch(&robot, &handle);
            start_braking(&robot, thrusters);
            first_speed = speed_against_base(&robot);
        }
        if (t > caught && t < halved && speed_against_base(&robot) < first_speed / 2)
            halved = t;
        if (!thrusters && (tick == 0 || tick == 3000 || tick == TICKS)) {
            target held = t < caught ? handle : target_at(robot.loop.state, robot.frames[HAND]);
            plot_circle(view, "target", held.pose[3], held.pose[7], 0.05);
            chaser_draw(&robot, view);
        }
        loop_tick_measured(&robot.loop, robot.measured);
    }
    figure_at_most(text("%s: the latch closes at", name), caught, "s",
                   CHASER_WAIT + CHASER_APPROACH + 1);
    figure_at_most("  until then the head turns by", head.worst, "deg", 0.1);
    figure_at_most("  and the base by", base.worst, "deg", 0.1);
    /* Friction and the posture alone would stop it too, but with a jolt. The damper asks for
     * 50 kg x 14 mm/s x 1/s = 0.7 N, and the joints' friction adds about as much. */
    figure_at_most("  mean force that takes half of the target's speed",
                   TARGET_MASS * first_speed / 2000 / (halved - caught), "N", 2);
    figure_at_most("  at the end the target moves against the base at", speed_against_base(&robot),
                   "mm/s", 1);
    figure("  and the base has turned by", chaser_turn(&robot, BODY), "deg");
    if (!thrusters)
        check_momentum(&robot);
    chaser_free(&robot);
}

int main(void) {
    const char *names[] = {"free-flying", "free-floating"};
    const char *panels[][3] = {{"From the hand to the target", "mm", "distance"},
                               {"The hand's speed against the base", "mm/s", "speed"},
                               {"How far the base turns", "degrees", "turn"}};
    int view = plot_panel(PLOT_EQUAL, "Without thrusters, from above", "x (m)", "y (m)");
    for (int i = 0; i < COUNT(names); i++)
        run(names[i], i == 0, view);
    for (int p = 0; p < COUNT(panels); p++) {
        int panel = plot_panel(PLOT_LINEAR, panels[p][0], "time (s)", panels[p][1]);
        for (int i = 0; i < COUNT(names); i++)
            plot_line(panel, names[i], text("%s time", names[i]),
                      text("%s %s", names[i], panels[p][2]));
    }
    return example_finish("space-robot", "A space robot catches a drifting target");
}

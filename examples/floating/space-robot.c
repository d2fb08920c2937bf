/* A satellite with a torso and two arms, 24 coordinates, catches up with a drifting target, after
 * Abiko and Hirzinger. The right hand waits, approaches and follows, while head and base keep their
 * orientation: with thrusters, without, and with a controller that takes the base for fixed. */
#include "support/closed_loop.h"
#include "support/draw_robot.h"
#include "support/targets.h"

#define PERIOD 0.001
#define WAIT 1.0
#define APPROACH 4.0

enum { TICKS = 10000, BASE = 6, JOINTS = 18, NV = BASE + JOINTS, BODY = 0 };
enum { FREE_FLYING, FREE_FLOATING, FIXED_JACOBIAN };
enum { POSE = 63, ORIENTATION = 56 };

static const char *const names[] = {"free-flying", "free-floating", "fixed-base Jacobian"};

static const double start_q[NV + 1] = {0, 0,   0,    0,    0, 0,    1, /* base */
                                       0, 0.4, 0,    -0.4,             /* torso */
                                       0, 0.7, 0.3,  1.4,  0, -0.7, 0, /* right arm */
                                       0, 0.4, -0.3, 1.0,  0, -0.5, 0};

static manip_model *build_chaser(int32_t base) {
    manip_builder *chaser = NULL, *arm = NULL;
    CHECK(manip_builder_load(ROBOTS "chaser.urdf", &chaser, &example_error));
    CHECK(manip_builder_load(ROBOTS "arm7.urdf", &arm, &example_error));
    for (int side = -1; side <= 1; side += 2) {
        double shoulder[16];
        CHECK(manip_pose_from_rpy((double[]){0, 0.15 * side, 0.2}, (double[]){-side * PI / 2, 0, 0},
                                  shoulder));
        CHECK(manip_builder_attach(chaser, arm, side < 0 ? "right_" : "left_", "torso4", shoulder,
                                   &example_error));
    }
    CHECK(manip_builder_set_gravity(chaser, (double[]){0, 0, 0}, &example_error));
    manip_model_options options;
    CHECK(manip_model_options_init(&options, sizeof options));
    options.base = base;
    manip_model *model = NULL;
    CHECK(manip_builder_compile(chaser, &options, &model, &example_error));
    manip_builder_free(chaser);
    manip_builder_free(arm);
    return model;
}

/* Task 0 is the hand, 1 the head and 2 the base. */
static void add_tasks(manip_controller *controller, const manip_model *model) {
    manip_task_options tasks[] = {frame_task(require_frame(model, "right_tool"), POSE),
                                  frame_task(require_frame(model, "head"), ORIENTATION),
                                  frame_task(BODY, ORIENTATION)};
    int count = manip_model_base(model) == MANIP_BASE_FLOATING ? 3 : 2;
    for (int i = 0; i < count; i++)
        CHECK(manip_controller_add_task(controller, &tasks[i], NULL, &example_error));
}

/* Thrusters are a choice of drives; by default a floating base is passive. */
static loop set_up(const manip_model *model, const double *q, bool thrusters) {
    static const int32_t all_torque[NV] = {MANIP_DRIVE_TORQUE};
    manip_controller_options options;
    CHECK(manip_controller_options_init(&options, sizeof options));
    options.period = PERIOD;
    options.drives = thrusters ? all_torque : NULL;
    loop robot = loop_create(model, &options, q, 1);
    add_tasks(robot.controller, model);
    return robot;
}

/* The target drifts and turns about the world's x. The hand's goal blends over to it by `blend`. */
static target hand_goal(const target *start, profile blend, double t) {
    const double offset[] = {0.14, 0.06, -0.06, 0.1}, drift[] = {-0.005, 0.008, 0.01, 0.02};
    target goal = *start;
    profile ways[4];
    for (int i = 0; i < 4; i++) {
        double x = offset[i] + drift[i] * t;
        ways[i] = (profile){blend.value * x, blend.rate * x + blend.value * drift[i],
                            blend.acceleration * x + 2 * blend.rate * drift[i]};
    }
    double turn[16];
    CHECK(manip_pose_exp((double[]){0, 0, 0, ways[3].value, 0, 0}, turn));
    CHECK(manip_pose_compose(turn, start->pose, goal.pose));
    goal.twist[3] = ways[3].rate;
    goal.acceleration[3] = ways[3].acceleration;
    for (int axis = 0; axis < 3; axis++) {
        goal.pose[4 * axis + 3] = start->pose[4 * axis + 3];
        target_shift(&goal, axis, 1, ways[axis]);
    }
    return goal;
}

/* A target of the world along the axes that the base has now. */
static target seen_from_base(manip_state *state, const target *desired) {
    double inverse[16];
    CHECK(manip_pose_invert(target_at(state, BODY).pose, inverse));
    target seen = {0};
    CHECK(manip_pose_compose(inverse, desired->pose, seen.pose));
    for (int i = 0; i < 6; i++)
        for (int k = 0; k < 3; k++) {
            seen.twist[i] += inverse[4 * (i % 3) + k] * desired->twist[i / 3 * 3 + k];
            seen.acceleration[i] += inverse[4 * (i % 3) + k] * desired->acceleration[i / 3 * 3 + k];
        }
    return seen;
}

/* The controller of `fixed` is told where the base is, but not that the arms move it. */
static void tick_as_if_fixed(loop *robot, loop *fixed, const target *hand, const target *head) {
    double q[NV + 1], v[NV];
    CHECK(manip_state_get(robot->state, q, v));
    CHECK(manip_state_set(fixed->state, q + BASE + 1, v + BASE));
    target targets[] = {seen_from_base(robot->state, hand), seen_from_base(robot->state, head)};
    for (int i = 0; i < COUNT(targets); i++)
        send_target(fixed->controller, i, &targets[i]);
    CHECK(manip_controller_step(fixed->controller, fixed->state, robot->command + BASE));
    CHECK(manip_simulator_step(robot->simulator, robot->state, robot->command));
}

/* The whole robot's momentum, and the part that the joints' motion has in it. */
static void add_momenta(manip_state *state, tally *whole, tally *joints) {
    double A[6 * NV], v[NV];
    CHECK(manip_momentum_matrix(state, MANIP_ABOUT_CENTER_OF_MASS, A));
    CHECK(manip_state_get(state, NULL, v));
    for (int row = 0; row < 6; row++) {
        double of_base = 0, of_joints = 0;
        for (int i = 0; i < NV; i++)
            *(i < BASE ? &of_base : &of_joints) += A[row * NV + i] * v[i];
        tally_add(whole, of_base + of_joints);
        tally_add(joints, of_joints);
    }
}

static void draw_robot(int view, const manip_model *model, manip_state *state) {
    plot_box(view, "base", FROM_ABOVE, state, BODY, 0.8, 0.8);
    plot_chain(view, "right arm", FROM_ABOVE, model, state, require_frame(model, "right_tool"));
    plot_chain(view, "left arm", FROM_ABOVE, model, state, require_frame(model, "left_tool"));
}

typedef struct {
    tally hand, head, base, momentum, own_momentum;
} results;

static results run(int mode, const manip_model *model, const manip_model *fixed_model, int view) {
    loop robot = set_up(model, start_q, mode == FREE_FLYING);
    loop fixed = set_up(fixed_model, start_q + BASE + 1, false);
    int32_t hand = require_frame(model, "right_tool"), head = require_frame(model, "head");
    target hand_start = target_at(robot.state, hand), head_start = target_at(robot.state, head);
    target base_start = target_at(robot.state, BODY);
    results seen = {0};
    for (int tick = 0; tick <= TICKS; tick++) {
        double t = tick * PERIOD;
        target goal = hand_goal(&hand_start, quintic(t - WAIT, APPROACH), t);
        target drifting = hand_goal(&hand_start, (profile){1, 0, 0}, t);
        double distance = distance_to_target(robot.state, hand, &drifting);
        double turn = angle_to_target(robot.state, BODY, &base_start);
        if (t >= WAIT + APPROACH)
            tally_add(&seen.hand, distance);
        tally_add(&seen.head, angle_to_target(robot.state, head, &head_start));
        tally_add(&seen.base, turn);
        if (tick % 20 == 0) {
            add_momenta(robot.state, &seen.momentum, &seen.own_momentum);
            record(text("%s: time", names[mode]), t);
            record(text("%s: distance", names[mode]), distance);
            record(text("%s: turn", names[mode]), t > WAIT ? turn : 0);
        }
        if (mode == FREE_FLOATING && tick % 20 == 0) {
            record("target x", drifting.pose[3]);
            record("target y", drifting.pose[7]);
        }
        if (mode == FREE_FLOATING && (tick == 0 || tick == 3000 || tick == TICKS))
            draw_robot(view, model, robot.state);
        send_target(robot.controller, 0, &goal);
        if (mode == FIXED_JACOBIAN)
            tick_as_if_fixed(&robot, &fixed, &goal, &head_start);
        else
            loop_tick(&robot);
    }
    loop_free(&robot);
    loop_free(&fixed);
    return seen;
}

static void report(int mode, const results *seen) {
    const char *hand = text("%s: hand to target after the approach", names[mode]);
    if (mode == FIXED_JACOBIAN) {
        figure_at_least(hand, seen->hand.worst, "mm", 0.1);
        figure_at_least("  the base turns by", seen->base.worst, "deg", 0.01);
        return;
    }
    figure_at_most(hand, seen->hand.worst, "mm", 0.1);
    figure_at_most("  the head turns by", seen->head.worst, "deg", 0.01);
    figure_at_most("  the base turns by", seen->base.worst, "deg", 0.01);
    if (mode == FREE_FLOATING)
        figure_at_most("  momentum, as a share of the arms' own",
                       seen->momentum.worst / seen->own_momentum.worst, "", 1e-9);
}

int main(void) {
    manip_model *model = build_chaser(MANIP_BASE_FLOATING), *fixed = build_chaser(MANIP_BASE_FIXED);
    int view =
        plot_panel(PLOT_TALL | PLOT_EQUAL, "Without thrusters, from above", "x (m)", "y (m)");
    int hand = plot_panel(PLOT_LOG_Y, "From the hand to the target", "time (s)", "mm");
    int base = plot_panel(PLOT_LOG_Y, "How far the base turns", "time (s)", "degrees");
    for (int mode = 0; mode < COUNT(names); mode++) {
        const char *name = names[mode];
        plot_line(hand, name, text("%s: time", name), text("%s: distance", name));
        plot_line(base, name, text("%s: time", name), text("%s: turn", name));
        results seen = run(mode, model, fixed, view);
        report(mode, &seen);
    }
    plot_line(view, "target", "target x", "target y");
    manip_model_free(model);
    manip_model_free(fixed);
    return example_finish("space-robot", "A space robot catches a drifting target");
}

/* Abiko and Hirzinger's method, written with the dynamics queries and no controller. The hand
 * approaches a drifting target while head and base keep their orientation: with thrusters by the
 * operational-space inertia, and without them by the generalized Jacobian. A law that takes the
 * base for fixed cannot have the base's task, so it is compared with one that has none either.
 *
 * The chapter prints no gains and no errors. The gains are ours. */
#include "support/chaser.h"

#include <string.h>

#define KP 100.0
#define KD 20.0
/* mm and degrees. An exact law that is held for a period h still errs by jerk h / (2 Kp), which on
 * this approach is 0.0007 mm. */
#define EXACT 0.002

enum { BASE = CHASER_BASE, JOINTS = CHASER_JOINTS, NV = CHASER_NV, TICKS = 7000 };
enum { ALL_ROWS = 6 * OPERATIONAL_POINTS, MAX_ROWS = 12 };

/* Of the stacked twists: the hand's pose, then the orientations of head and base. */
static const int rows[MAX_ROWS] = {0, 1, 2, 3, 4, 5, 9, 10, 11, 15, 16, 17};

typedef enum { FREE_FLYING, FREE_FLOATING, AS_IF_FIXED } law;

/* For each row, the acceleration ẍd + Kd ė + Kp e less what the acceleration `a` gives. */
static void find_missing(const chaser *robot, double t, const double *a, double *missing) {
    for (int point = 0; point < OPERATIONAL_POINTS; point++) {
        int32_t frame = robot->frames[point];
        target desired = point == HAND ? chaser_approach(robot, t) : robot->starts[point];
        double e[6], twist[6], given[6];
        CHECK(manip_pose_error(target_at(robot->measured, frame).pose, desired.pose, e));
        CHECK(manip_frame_twist(robot->measured, frame, MANIP_IN_WORLD, twist));
        CHECK(manip_frame_acceleration(robot->measured, frame, MANIP_IN_WORLD, a, given));
        for (int i = point == HAND ? 0 : 3; i < 6; i++)
            *missing++ =
                desired.acceleration[i] + KD * (desired.twist[i] - twist[i]) + KP * e[i] - given[i];
    }
}

/* tau = M a + h + Jᵀ F, with Λ⁻¹ F = what the posture's `a` leaves missing. */
static void fly(const chaser *robot, manip_inverse *inverse, double t, const double *a,
                double *tau) {
    double whole[ALL_ROWS][ALL_ROWS], inverse_inertia[MAX_ROWS][MAX_ROWS], J[ALL_ROWS * NV],
        F[MAX_ROWS];
    CHECK(manip_opspace_inverse_inertia(robot->measured, robot->frames, OPERATIONAL_POINTS,
                                        MANIP_IN_WORLD, (double *)whole));
    for (int i = 0; i < MAX_ROWS; i++)
        for (int j = 0; j < MAX_ROWS; j++)
            inverse_inertia[i][j] = whole[rows[i]][rows[j]];
    find_missing(robot, t, a, F);
    CHECK(manip_inverse_set_matrix(inverse, (double *)inverse_inertia));
    CHECK(manip_inverse_solve(inverse, F, F));
    CHECK(manip_inverse_dynamics(robot->measured, a, tau));
    for (int point = 0; point < OPERATIONAL_POINTS; point++)
        CHECK(manip_frame_jacobian(robot->measured, robot->frames[point], MANIP_IN_WORLD,
                                   J + 6 * NV * point));
    for (int i = 0; i < MAX_ROWS; i++)
        for (int j = 0; j < NV; j++)
            tau[j] += J[rows[i] * NV + j] * F[i];
}

/* M am + h = tau and twist = J am + ..., over the joints alone. */
typedef struct {
    double M[JOINTS * JOINTS], h[JOINTS], J[ALL_ROWS * JOINTS];
} reduced_dynamics;

/* J*, M* and h*. The base's part of `a` becomes its reaction to the joints' part. */
static void eliminate_base(const chaser *robot, reduced_dynamics *out, double *a) {
    int32_t known[NV];
    double given[NV];
    for (int i = 0; i < NV; i++) {
        known[i] = i < BASE ? MANIP_DRIVE_PASSIVE : MANIP_DRIVE_VELOCITY;
        given[i] = a[i];
    }
    CHECK(manip_hybrid_dynamics(robot->measured, known, given, a, NULL));
    CHECK(manip_generalized_mass_matrix(robot->measured, out->M));
    CHECK(manip_generalized_bias_forces(robot->measured, out->h));
    for (int point = 0; point < OPERATIONAL_POINTS; point++)
        CHECK(manip_generalized_jacobian(robot->measured, robot->frames[point], MANIP_IN_WORLD,
                                         out->J + 6 * JOINTS * point));
}

/* The joints' blocks, as if nothing accelerated the base. */
static void ignore_base(const chaser *robot, reduced_dynamics *out) {
    double M[NV * NV], h[NV], J[ALL_ROWS * NV];
    CHECK(manip_mass_matrix(robot->measured, M));
    CHECK(manip_bias_forces(robot->measured, h));
    for (int point = 0; point < OPERATIONAL_POINTS; point++)
        CHECK(manip_frame_jacobian(robot->measured, robot->frames[point], MANIP_IN_WORLD,
                                   J + 6 * NV * point));
    memcpy(out->h, h + BASE, sizeof out->h);
    for (int i = 0; i < JOINTS; i++)
        memcpy(out->M + i * JOINTS, M + (BASE + i) * NV + BASE, sizeof out->h);
    for (int i = 0; i < ALL_ROWS; i++)
        memcpy(out->J + i * JOINTS, J + i * NV + BASE, sizeof out->h);
}

/* tau = M (a + J# missing) + h, with the dynamically consistent inverse J#. */
static void move_joints(const chaser *robot, manip_inverse *inverse, law kind, double t, double *a,
                        double *tau) {
    reduced_dynamics joints;
    if (kind == AS_IF_FIXED)
        ignore_base(robot, &joints);
    else
        eliminate_base(robot, &joints, a);
    double J[MAX_ROWS * JOINTS], missing[MAX_ROWS], more[JOINTS];
    for (int i = 0; i < MAX_ROWS; i++)
        memcpy(J + i * JOINTS, joints.J + rows[i] * JOINTS, sizeof more);
    find_missing(robot, t, a, missing);
    CHECK(manip_inverse_set_matrix(inverse, J)); /* without the base's task, only its first rows */
    CHECK(manip_inverse_set_weight(inverse, joints.M));
    CHECK(manip_inverse_solve(inverse, missing, more));
    for (int i = 0; i < JOINTS; i++) {
        tau[BASE + i] = joints.h[i];
        for (int j = 0; j < JOINTS; j++)
            tau[BASE + i] += joints.M[i * JOINTS + j] * (a[BASE + j] + more[j]);
    }
}

typedef struct {
    const char *name;
    law kind;
    bool base_task;
} variant;

typedef struct {
    tally hand, head, base;
} results;

static results run(variant is, bool with_errors, int hand_panel, int base_panel) {
    chaser robot = chaser_create(is.kind == FREE_FLYING, with_errors);
    manip_inverse *inverse = NULL;
    CHECK(manip_inverse_create(is.base_task ? MAX_ROWS : MAX_ROWS - 3,
                               is.kind == FREE_FLYING ? MAX_ROWS : JOINTS, NULL, &inverse,
                               &example_error));
    results seen = {0};
    for (int tick = 0; tick <= TICKS; tick++) {
        double t = tick * CHASER_PERIOD, q[NV + 1], v[NV], a[NV] = {0}, tau[NV] = {0};
        target desired = chaser_approach(&robot, t);
        double error = distance_to_target(robot.loop.state, robot.frames[HAND], &desired);
        tally_add(&seen.hand, error);
        tally_add(&seen.head, chaser_turn(&robot, HEAD));
        tally_add(&seen.base, chaser_turn(&robot, BODY));
        if (tick % 20 == 0) {
            record(text("%s %d time", is.name, with_errors), t);
            record(text("%s %d error", is.name, with_errors), error);
            record(text("%s %d turn", is.name, with_errors), chaser_turn(&robot, BODY));
        }
        CHECK(manip_simulator_measure(robot.loop.simulator, robot.loop.state, robot.measured));
        CHECK(manip_state_get(robot.measured, q, v));
        for (int i = BASE; i < NV; i++) /* the posture, for the null space */
            a[i] = 4 * (chaser_posture[i + 1] - q[i + 1]) - 4 * v[i];
        if (is.kind == FREE_FLYING)
            fly(&robot, inverse, t, a, tau);
        else
            move_joints(&robot, inverse, is.kind, t, a, tau);
        CHECK(manip_simulator_step(robot.loop.simulator, robot.loop.state, tau));
    }
    manip_inverse_free(inverse);
    chaser_free(&robot);
    const char *time = text("%s %d time", is.name, with_errors);
    plot_line(hand_panel, is.name, time, text("%s %d error", is.name, with_errors));
    plot_line(base_panel, is.name, time, text("%s %d turn", is.name, with_errors));
    return seen;
}

static void compare(bool with_errors) {
    static const variant variants[] = {{"free-flying", FREE_FLYING, true},
                                       {"free-floating", FREE_FLOATING, true},
                                       {"no base task", FREE_FLOATING, false},
                                       {"as if fixed", AS_IF_FIXED, false}};
    const char *plant = with_errors ? "plant with errors" : "exact plant";
    int hand = plot_panel(with_errors ? PLOT_NO_LEGEND : PLOT_LOG_Y | PLOT_NO_LEGEND,
                          text("The hand's error, %s", plant), "time (s)", "mm");
    int base = plot_panel(PLOT_LINEAR, text("The base's turn, %s", plant), "time (s)", "degrees");
    for (int i = 0; i < COUNT(variants); i++) {
        results seen = run(variants[i], with_errors, hand, base);
        const char *line = text("%s, %s: the hand's worst error", plant, variants[i].name);
        if (with_errors)
            figure(line, seen.hand.worst, "mm");
        else if (variants[i].kind == AS_IF_FIXED)
            figure_at_least(line, seen.hand.worst, "mm", 2 * EXACT);
        else
            figure_at_most(line, seen.hand.worst, "mm", EXACT);
        if (!variants[i].base_task) {
            figure("  the base turns by", seen.base.worst, "deg");
            continue;
        }
        double bound = with_errors ? 1 : EXACT; /* a degree keeps an antenna on its station */
        figure_at_most("  the base turns by", seen.base.worst, "deg", bound);
        figure_at_most("  the head turns by", seen.head.worst, "deg", bound);
    }
}

int main(void) {
    compare(false);
    compare(true);
    return example_finish("space-dynamics", "Operational-space control of a robot that floats");
}

/* Robotics 2010, chapter 17: a path among buildings first, and a flyable curve along it after. The
 * library's planner and trajectory do both stages, in four worlds of the book's kinds. A quadrotor
 * then flies one curve in each. The worlds, the aircraft and its limits are ours. */
#include "support/closed_loop.h"
#include "support/draw_robot.h"
#include "support/targets.h"

#include <time.h>

#define PERIOD 0.004
#define RADIUS 0.3       /* m, of the ball in quadrotor.urdf */
#define CLEARANCE 0.6    /* m, of the path; the curve keeps half */
#define SPEED 3.0        /* m/s, along each axis */
#define ACCELERATION 2.0 /* m/s², likewise */
#define ROTOR_LAG 0.03   /* s */

enum { RUNS = 50, WAYPOINTS = 64, MAX_BOXES = 32 };

static const double start[3] = {0, 0, 2}, goal[3] = {40, 30, 2};

typedef struct {
    const char *name;
    double boxes[MAX_BOXES][6]; /* the centre and the edges */
    int count;
    bool level; /* the height is held */
} world;

static void add_block(world *self, double x, double y, double a, double b, double low, double top) {
    const double box[6] = {x, y, (low + top) / 2, a, b, top - low};
    for (int i = 0; i < 6; i++)
        self->boxes[self->count][i] = box[i];
    self->count++;
}

/* A wall with one window of 3 x 3 m. */
static world narrow_passage(void) {
    world self = {.name = "narrow passage"};
    add_block(&self, 20, 1.5, 2, 7, 0, 12);
    add_block(&self, 20, 20, 2, 24, 0, 12);
    add_block(&self, 20, 6.5, 2, 3, 0, 5);
    add_block(&self, 20, 6.5, 2, 3, 8, 12);
    return self;
}

/* The book's floor of 4 x 3 m, ten times as large. */
static world plane(void) {
    world self = {.name = "plane", .level = true};
    for (int i = 0; i < 3; i++)
        add_block(&self, 10 + 10 * i, i == 1 ? 22 : 8, 2, 20, 0, 12);
    return self;
}

/* Staggered rows of houses of that `width`, of which every third is low enough to fly over. */
static world town(const char *name, double width) {
    world self = {.name = name};
    for (int row = 0; row < 4; row++)
        for (int i = 0; i < 4 + row % 2; i++)
            add_block(&self, 6.5 + 9 * row, 1.5 + 9 * i - 4.5 * (row % 2), width, width, 0,
                      (row + i) % 3 ? 12 : 6);
    return self;
}

/* From the ball about `p`, in closed form and so without the scene. */
static double distance_to_world(const world *self, const double *p) {
    double least = p[2];
    for (int b = 0; b < self->count; b++) {
        double squared = 0;
        for (int i = 0; i < 3; i++) {
            const double out = fabs(p[i] - self->boxes[b][i]) - self->boxes[b][3 + i] / 2;
            squared += out > 0 ? out * out : 0;
        }
        least = fmin(least, sqrt(squared));
    }
    return least - RADIUS;
}

/* The planner leaves a floating base where it is, so the aircraft rides on three slides. */
static manip_model *on_slides(void) {
    const char *const links[] = {"ground", "x", "y", "z"};
    manip_builder *builder = NULL, *body = NULL;
    manip_model *model = NULL;
    CHECK(manip_builder_create(&builder, &example_error));
    for (int i = 0; i < 4; i++)
        CHECK(manip_builder_add_link(builder, links[i], 0, NULL, NULL, &example_error));
    for (int i = 0; i < 3; i++) {
        manip_joint_options joint;
        CHECK(manip_joint_options_init(&joint, sizeof joint));
        joint.type = MANIP_JOINT_PRISMATIC;
        joint.parent = links[i];
        joint.name = joint.child = links[i + 1];
        for (int axis = 0; axis < 3; axis++)
            joint.axis[axis] = axis == i;
        CHECK(manip_builder_add_joint(builder, &joint, &example_error));
    }
    CHECK(manip_builder_load(ROBOTS "quadrotor.urdf", &body, &example_error));
    CHECK(manip_builder_attach(builder, body, NULL, "z", NULL, &example_error));
    CHECK(manip_builder_compile(builder, NULL, &model, &example_error));
    manip_builder_free(body);
    manip_builder_free(builder);
    return model;
}

/* Over all curves. */
static struct { tally intrusion, speed, acceleration, jerk, jump, end; } seen;

/* Halves the interval toward the greater change of the acceleration. Only a jump outlasts that. */
static double jump_within(const manip_trajectory *curve, int axis, double from, double span) {
    double a[3][3];
    for (int halving = 0; halving < 20; halving++) {
        span /= 2;
        for (int k = 0; k < 3; k++)
            CHECK(manip_trajectory_sample(curve, from + k * span, NULL, NULL, a[k]));
        if (fabs(a[2][axis] - a[1][axis]) > fabs(a[1][axis] - a[0][axis]))
            from += span;
    }
    return a[2][axis] - a[0][axis];
}

/* The rates are differences of positions. */
static void inspect(const world *place, const manip_trajectory *curve) {
    const double h = 0.02;
    double duration = 0, p[3], last[3] = {start[0], start[1], start[2]}, v[3] = {0}, a[3] = {0};
    CHECK(manip_trajectory_duration(curve, &duration));
    for (int k = 0; k * h < duration + 4 * h; k++) {
        CHECK(manip_trajectory_sample(curve, k * h, p, NULL, NULL));
        tally_add(&seen.intrusion, fmax(CLEARANCE - distance_to_world(place, p), 0));
        for (int i = 0; i < 3; i++) {
            const double speed = (p[i] - last[i]) / h, acceleration = (speed - v[i]) / h;
            tally_add(&seen.jerk, (acceleration - a[i]) / h);
            if (fabs(acceleration - a[i]) > ACCELERATION / 20)
                tally_add(&seen.jump, jump_within(curve, i, (k - 3) * h, 3 * h));
            tally_add(&seen.acceleration, a[i] = acceleration);
            tally_add(&seen.speed, v[i] = speed);
            last[i] = p[i];
        }
    }
    for (int i = 0; i < 3; i++)
        tally_add(&seen.end, last[i] - goal[i]);
}

/* Plans RUNS times, and leaves the last in `curve`. Low boxes are drawn in colour. */
static void plan(const world *place, const manip_model *slides, manip_trajectory *curve, int view) {
    manip_scene *scene = NULL;
    CHECK(manip_scene_create(slides, NULL, &scene, &example_error));
    CHECK(manip_scene_add_plane(scene, NULL, NULL, &example_error));
    for (int b = 0; b < place->count; b++) {
        const double *box = place->boxes[b];
        const double x = box[0], y = box[1], dx = box[3] / 2, dy = box[4] / 2;
        double pose[16];
        CHECK(manip_pose_from_rpy(box, NULL, pose));
        CHECK(manip_scene_add_box(scene, pose, box + 3, NULL, &example_error));
        plot_polygon(
            view, box[5] < 10 ? "low" : NULL,
            (const double[]){x - dx, y - dy, x + dx, y - dy, x + dx, y + dy, x - dx, y + dy}, 4);
    }
    manip_planner_options options;
    CHECK(manip_planner_options_init(&options, sizeof options));
    options.waypoints = WAYPOINTS;
    options.clearance = CLEARANCE;
    options.lower = (const double[]){-1, -1, 0};
    options.upper = (const double[]){41, 31, 10};
    options.held = (const int32_t[]){0, 0, place->level};
    tally time = {0}, flight = {0};
    for (options.seed = 0; options.seed < RUNS; options.seed++) {
        manip_planner *planner = NULL;
        double path[WAYPOINTS * 3], duration = 0;
        int32_t count = 0;
        CHECK(manip_planner_create(scene, &options, &planner, &example_error));
        const clock_t before = clock();
        CHECK(manip_planner_solve(planner, start, goal, path, &count, &example_error));
        CHECK(manip_planner_time(planner, path, count, curve, NULL, &example_error));
        tally_add(&time, 1000.0 * (double)(clock() - before) / CLOCKS_PER_SEC);
        CHECK(manip_trajectory_duration(curve, &duration));
        tally_add(&flight, duration);
        inspect(place, curve);
        manip_planner_free(planner);
    }
    figure(text("%s: mean time to plan", place->name), time.mean, "ms");
    figure("  the longest", time.worst, "ms");
    figure("  mean duration of the curves", flight.mean, "s");
    figure("  the longest", flight.worst, "s");
    manip_scene_free(scene);
}

/* Thrust and the three moments, for rotors 0.15 m along x and y from the centre. */
static const double rotors[4][4] = {{1, 1, 1, 1},
                                    {0.15, 0.15, -0.15, -0.15},
                                    {-0.15, 0.15, 0.15, -0.15},
                                    {0.02, -0.02, 0.02, -0.02}};

/* The force that the position needs, along the body's axes, tilts the attitude's target. The
 * rotors then give the part of it along z, and the moments. */
static void steer(loop *craft, manip_state *measured, manip_allocation *mixer, target *desired,
                  double *thrusts) {
    double wrench[6], R[16], force[3] = {0};
    send_target(craft->controller, 0, desired);
    CHECK(manip_controller_step(craft->controller, measured, wrench));
    CHECK(manip_allocation_solve(mixer, wrench + 2, NULL, thrusts, NULL));
    CHECK(manip_frame_pose(measured, 0, R));
    for (int i = 0; i < 9; i++)
        force[i / 3] += R[i / 3 * 4 + i % 3] * wrench[i % 3];
    const double rpy[3] = {-atan2(force[1], hypot(force[0], force[2])), atan2(force[0], force[2])};
    CHECK(manip_pose_from_rpy(NULL, rpy, desired->pose));
}

/* The controller knows nothing of a parcel of 0.1 kg, of the air, of the rotors' lag or of a delay
 * of one period. */
static loop craft_create(const manip_model *model, const double *q) {
    const int32_t drives[6] = {MANIP_DRIVE_TORQUE, MANIP_DRIVE_TORQUE, MANIP_DRIVE_TORQUE,
                               MANIP_DRIVE_TORQUE, MANIP_DRIVE_TORQUE, MANIP_DRIVE_TORQUE};
    manip_controller_options options;
    CHECK(manip_controller_options_init(&options, sizeof options));
    options.period = PERIOD;
    options.drives = drives;
    loop craft = loop_create(model, &options, q, 1);
    manip_task_options task = frame_task(0, MANIP_AXES_ALL);
    for (int i = 0; i < 6; i++) {
        task.stiffness[i] = i < 3 ? 6 : 300;
        task.damping[i] = i < 3 ? 4 : 25;
    }
    CHECK(manip_controller_add_task(craft.controller, &task, NULL, &example_error));
    CHECK(manip_state_set_payload(craft.state, 0, 0.1, (const double[]){0, 0, -0.05}, NULL));
    return craft;
}

/* Drag in a wind of 3 m/s, and the rotors, which act a period late. */
static void push_craft(loop *craft, const double *asked, double *thrusts) {
    double twist[6], drag[6] = {0};
    CHECK(manip_frame_twist(craft->state, 0, MANIP_IN_WORLD, twist));
    twist[1] += 3;
    for (int i = 0; i < 3; i++)
        drag[i] = -0.02 * hypot(hypot(twist[0], twist[1]), twist[2]) * twist[i];
    CHECK(manip_simulator_set_wrench(craft->simulator, 0, MANIP_IN_WORLD, drag));
    for (int i = 0; i < 4; i++)
        craft->command[2 + i] = rotors[i][0] * thrusts[0] + rotors[i][1] * thrusts[1] +
                                rotors[i][2] * thrusts[2] + rotors[i][3] * thrusts[3];
    CHECK(manip_simulator_step(craft->simulator, craft->state, craft->command));
    for (int i = 0; i < 4; i++)
        thrusts[i] += (asked[i] - thrusts[i]) * PERIOD / ROTOR_LAG;
}

static void fly(const world *place, const manip_model *model, const manip_trajectory *curve) {
    double q[7] = {start[0], start[1], start[2], 0, 0, 0, 1}, v[6], p[3], duration = 0;
    double asked[4], thrusts[4] = {3, 3, 3, 3}, least = INFINITY;
    loop craft = craft_create(model, q);
    manip_state *measured = state_at(model, q);
    manip_allocation *mixer = NULL;
    CHECK(manip_allocation_create(4, 4, NULL, &mixer, &example_error));
    CHECK(manip_allocation_set_matrix(mixer, rotors[0]));
    CHECK(manip_allocation_set_limits(mixer, (const double[4]){0}, (const double[]){6, 6, 6, 6}));
    CHECK(manip_trajectory_duration(curve, &duration));
    target desired = target_at(measured, 0);
    tally error = {0};
    uint64_t seed = 1;
    for (int tick = 0; tick * PERIOD < duration + 1; tick++) {
        CHECK(
            manip_trajectory_sample(curve, tick * PERIOD, p, desired.twist, desired.acceleration));
        CHECK(manip_state_get(craft.state, q, v));
        least = fmin(least, distance_to_world(place, q));
        for (int i = 0; i < 3; i++) {
            desired.pose[4 * i + 3] = p[i];
            q[i] += 0.01 * noise(&seed);
            v[i] += 0.02 * noise(&seed);
        }
        const double off = distance_to_target(craft.state, 0, &desired) / 1000;
        tally_add(&error, off);
        if (tick % 25 == 0) {
            record_position(place->name, craft.state, 0);
            record(text("%s time", place->name), tick * PERIOD);
            record(text("%s error", place->name), off);
        }
        CHECK(manip_state_set(measured, q, v));
        steer(&craft, measured, mixer, &desired, asked);
        push_craft(&craft, asked, thrusts);
    }
    figure_at_most("  in flight: off the curve by", error.worst, "m", CLEARANCE / 2);
    figure_at_least("  in flight: least distance", least, "m", 0);
    manip_allocation_free(mixer);
    manip_state_free(measured);
    loop_free(&craft);
}

int main(void) {
    const world worlds[] = {narrow_passage(), town("city", 4.5), town("mostly blocked", 6.8),
                            plane()};
    manip_model *aircraft = load_robot(ROBOTS "quadrotor.urdf", MANIP_BASE_FLOATING);
    manip_model *slides = on_slides();
    manip_trajectory_options options;
    CHECK(manip_trajectory_options_init(&options, sizeof options));
    options.waypoints = 2 * WAYPOINTS;
    options.velocity_limits = (const double[]){SPEED, SPEED, SPEED};
    options.acceleration_limits = (const double[]){ACCELERATION, ACCELERATION, ACCELERATION};
    options.tolerance = CLEARANCE / 2;
    manip_trajectory *curve = NULL;
    CHECK(manip_trajectory_create(slides, &options, &curve, &example_error));

    for (int w = 0; w < COUNT(worlds); w++) {
        const char *name = worlds[w].name;
        const int view = plot_panel(PLOT_EQUAL | PLOT_NO_LEGEND, name, "x (m)", "y (m)");
        plan(&worlds[w], slides, curve, view);
        fly(&worlds[w], aircraft, curve);
        plot_line(view, name, text("%s x", name), text("%s y", name));
    }
    const int error = plot_panel(PLOT_LINEAR, "Off the curve in flight", "time (s)", "m");
    for (int w = 0; w < COUNT(worlds); w++)
        plot_line(error, worlds[w].name, text("%s time", worlds[w].name),
                  text("%s error", worlds[w].name));
    figure_at_least("all curves: least distance", CLEARANCE - seen.intrusion.worst, "m",
                    CLEARANCE / 2);
    figure_at_most("  off the goal", seen.end.worst, "m", 1e-6);
    figure_at_most("  top speed on an axis", seen.speed.worst, "m/s", SPEED * (1 + 1e-6));
    figure_at_most("  top acceleration", seen.acceleration.worst, "m/s²",
                   ACCELERATION * (1 + 1e-6));
    figure_at_most("  its greatest jump", seen.jump.worst, "m/s²", 0.001);
    figure("  top jerk, over 20 ms", seen.jerk.worst, "m/s³");
    manip_trajectory_free(curve);
    manip_model_free(slides);
    manip_model_free(aircraft);
    return example_finish("uav-planning", "A quadrotor plans and flies among buildings");
}

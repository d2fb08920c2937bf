/* A robot of four units crawls like an earthworm (Robotics 2010, chapter 16). A unit thickens as it
 * shortens, and a wave of short units runs from the head to the tail. Hinges between the units
 * steer it along a route. It crawls once as the book simulates it, with one unit anchored at a
 * time, and once as a free body on a floor with friction. */
#include "support/closed_loop.h"
#include "support/draw_robot.h"
#include "support/profiles.h"

#include <string.h>

#define LONG 0.065 /* m: a unit's length and radius, when it is long and when it is short */
#define THIN 0.02
#define SHORT 0.05
#define THICK 0.0375
#define STROKE (LONG - SHORT)
#define CORNER 0.3 /* m: where the route turns left by 45° */
#define SOLE 0.02  /* m, ours: half the length and width of the patch of belt that touches */
/* s, ours. In the 0.2 s of the book's other robot, this one rocks and slips. */
#define MOTION_TIME 1.0
enum { UNITS = 4 };
/* q is the tail's pose, and then from the tail on each unit's contraction and the next hinge. */
enum { JOINTS = 2 * UNITS - 1, NQ = 7 + JOINTS, NV = 6 + JOINTS };
#define SLIDE(unit) (7 + 2 * (unit))
#define HINGE(unit) (8 + 2 * (unit))

typedef struct {
    manip_model *model;
    manip_state *plant, *plan;
    manip_constraint_set *anchors; /* NULL on the floor */
    manip_simulator *simulator;
    int32_t points[UNITS + 1], belts[UNITS];
    int short_units, ticks; /* ticks of the simulator in one motion */
} worm;

/* Adds a link, on a joint of the same name that lies `x` ahead in `parent`. */
static void add_part(manip_builder *builder, const char *name, const char *parent, double x,
                     int32_t type, const double *axis, double mass) {
    const double I = mass * 4e-4;
    CHECK(manip_builder_add_link(builder, name, mass, NULL, (double[]){I, 0, 0, 0, I, 0, 0, 0, I},
                                 &example_error));
    manip_joint_options joint;
    CHECK(manip_joint_options_init(&joint, sizeof joint));
    joint.type = type, joint.name = joint.child = name, joint.parent = parent, joint.origin[3] = x;
    memcpy(joint.axis, axis, sizeof joint.axis);
    CHECK(manip_builder_add_joint(builder, &joint, &example_error));
}

/* A unit's mass and belt stay at its middle, and the belt bulges as the unit shortens. */
static manip_model *make_model(void) {
    const double back[] = {-1, 0, 0}, up[] = {0, 0, 1}, down[] = {0, 0, -1};
    manip_builder *builder;
    CHECK(manip_builder_create(&builder, &example_error));
    CHECK(manip_builder_add_link(builder, "rear0", 0, NULL, NULL, &example_error));
    for (int i = 0; i < UNITS; i++) {
        const char *rear = text("rear%d", i), *middle = text("middle%d", i);
        const char *belt = text("belt%d", i), *front = text("front%d", i);
        add_part(builder, middle, rear, LONG / 2, MANIP_JOINT_PRISMATIC, back, 0.07);
        add_part(builder, belt, middle, 0, MANIP_JOINT_PRISMATIC, down, 0);
        add_part(builder, front, rear, LONG, MANIP_JOINT_PRISMATIC, back, 0);
        CHECK(manip_builder_couple(builder, middle, &front, (double[]){0.5}, 1, 0, &example_error));
        CHECK(manip_builder_couple(builder, belt, &front, (double[]){(THICK - THIN) / STROKE}, 1,
                                   THIN, &example_error));
        if (i + 1 < UNITS)
            add_part(builder, text("rear%d", i + 1), front, 0, MANIP_JOINT_REVOLUTE, up, 0);
    }
    manip_model_options options;
    CHECK(manip_model_options_init(&options, sizeof options));
    options.base = MANIP_BASE_FLOATING;
    manip_model *model;
    CHECK(manip_builder_compile(builder, &options, &model, &example_error));
    manip_builder_free(builder);
    return model;
}

/* The wave moves one unit toward the tail in each motion. Unit 0 is the tail. */
static bool is_short(const worm *self, int unit, int motion) {
    return (unit + motion) % UNITS < self->short_units;
}

static void lay_floor(const worm *self) {
    manip_surface_options floor;
    CHECK(manip_surface_options_init(&floor, sizeof floor));
    floor.stiffness = 1000, floor.damping = 2, floor.friction = 0.5;
    CHECK(manip_simulator_add_surface(self->simulator, &floor, &example_error));
    for (int i = 0; i < 4 * UNITS; i++)
        CHECK(manip_simulator_add_point(self->simulator, self->belts[i / 4],
                                        (double[]){i & 1 ? SOLE : -SOLE, i & 2 ? SOLE : -SOLE, 0},
                                        0, &example_error));
}

static worm make_worm(bool anchored, int short_units) {
    worm self = {.model = make_model(), .short_units = short_units, .ticks = anchored ? 50 : 250};
    double q[NQ] = {0, 0, THICK, 0, 0, 0, 1};
    self.points[0] = require_frame(self.model, "rear0");
    if (anchored)
        CHECK(manip_constraint_set_create(self.model, NULL, &self.anchors, &example_error));
    for (int i = 0; i < UNITS; i++) {
        q[SLIDE(i)] = is_short(&self, i, 0) * STROKE;
        self.points[i + 1] = require_frame(self.model, text("front%d", i));
        self.belts[i] = require_frame(self.model, text("belt%d", i));
        manip_constraint_options weld;
        CHECK(manip_constraint_options_init(&weld, sizeof weld));
        weld.frame = self.belts[i], weld.axes = MANIP_CONSTRAINT_WELD;
        if (anchored)
            CHECK(manip_constraint_set_add(self.anchors, &weld, NULL, &example_error));
    }
    self.plant = state_at(self.model, q);
    self.plan = state_at(self.model, q);
    int32_t drives[NV];
    for (int i = 0; i < NV; i++)
        drives[i] = i < 6 ? MANIP_DRIVE_PASSIVE : MANIP_DRIVE_POSITION;
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.period = MOTION_TIME / self.ticks;
    options.drives = drives, options.constraints = self.anchors;
    CHECK(manip_simulator_create(self.model, &options, &self.simulator, &example_error));
    if (!anchored)
        lay_floor(&self);
    return self;
}

static void free_worm(const worm *self) {
    manip_simulator_free(self->simulator);
    manip_constraint_set_free(self->anchors);
    manip_state_free(self->plan);
    manip_state_free(self->plant);
    manip_model_free(self->model);
}

/* The distances of the five body points from the route, with `state` moved by `shift` (4x4). */
static tally off_route(const worm *self, manip_state *state, const double *shift, double corner) {
    tally distances = {0};
    for (int i = 0; i <= UNITS; i++) {
        double pose[16];
        CHECK(manip_frame_pose(state, self->points[i], pose));
        if (shift)
            CHECK(manip_pose_compose(shift, pose, pose));
        double past = pose[3] - corner, y = pose[7];
        tally_add(&distances, past + tan(PI / 8) * y < 0 ? y : (y - past) / sqrt(2));
    }
    return distances;
}

/* Tries the hinges of `q` from −30° to 30° in steps of 5°, for the least sum of those distances,
 * if the `anchor` stays where it is. A hinge between two short units must keep its angle. */
static void steer(const worm *self, int motion, int anchor, double corner, double *q) {
    int hinges[UNITS], count = 0, choices = 1;
    for (int i = 0; i + 1 < UNITS; i++) {
        int behind = 0;
        for (int unit = 0; unit <= i; unit++)
            behind += is_short(self, unit, motion);
        if (behind == 0 || behind == self->short_units)
            hinges[count++] = HINGE(i), choices *= 13;
    }
    double held[16], shift[16], trial[NQ], least = INFINITY;
    CHECK(manip_frame_pose(self->plant, self->belts[anchor], held));
    memcpy(trial, q, sizeof trial);
    for (int choice = 0; choice < choices; choice++) {
        for (int i = 0, rest = choice; i < count; i++, rest /= 13)
            trial[hinges[i]] = (rest % 13 - 6) * PI / 36;
        CHECK(manip_state_set(self->plan, trial, NULL));
        CHECK(manip_frame_pose(self->plan, self->belts[anchor], shift));
        CHECK(manip_pose_invert(shift, shift));
        CHECK(manip_pose_compose(held, shift, shift));
        double sum = off_route(self, self->plan, shift, corner).sum;
        if (sum < least - 1e-9) { /* ties go to the first, whatever the rounding */
            least = sum;
            memcpy(q, trial, sizeof trial);
        }
    }
}

/* One motion. Its anchor is the foremost unit of the wave, which stays short. */
static void move(const worm *self, int motion, double corner, tally *distance) {
    double from[NQ], to[NQ], command[NV] = {0}, pose[16];
    const int anchor = (UNITS - (motion - 1) % UNITS) % UNITS;
    CHECK(manip_state_get(self->plant, from, NULL));
    memcpy(to, from, sizeof to);
    for (int i = 0; i < UNITS; i++) {
        to[SLIDE(i)] = is_short(self, i, motion) * STROKE;
        if (self->anchors) {
            CHECK(manip_frame_pose(self->plant, self->belts[i], pose));
            CHECK(manip_constraint_set_anchor(self->anchors, i, pose));
            CHECK(manip_constraint_set_enable(self->anchors, i, i == anchor));
        }
    }
    steer(self, motion, anchor, corner, to);
    for (int tick = 1; tick <= self->ticks; tick++) {
        for (int i = 7; i < NQ; i++)
            command[i - 1] = from[i] + (to[i] - from[i]) * quintic(tick, self->ticks).value;
        CHECK(manip_simulator_step(self->simulator, self->plant, command));
        tally_add(distance, 1000 * off_route(self, self->plant, NULL, corner).worst);
    }
}

static double tail_x(const worm *self) {
    double q[NQ];
    CHECK(manip_state_get(self->plant, q, NULL));
    return q[0];
}

/* Five waves along a straight route. Each long unit should add a stroke to each wave. Returns how
 * far the last four fall short of that, in %. */
static double crawl_straight(const char *name, bool anchored, int short_units, int panel) {
    worm self = make_worm(anchored, short_units);
    tally distance = {0};
    double start = 0;
    for (int motion = 1; motion <= 5 * UNITS; motion++) {
        move(&self, motion, 10, &distance);
        start = motion == UNITS ? tail_x(&self) : start;
        record(text("%s time", name), manip_simulator_time(self.simulator));
        record(text("%s tail", name), 1000 * tail_x(&self));
    }
    plot_line(panel, name, text("%s time", name), text("%s tail", name));
    double advance = (tail_x(&self) - start) / 4;
    figure(text("%s: advance per wave", name), 1000 * advance, "mm");
    free_worm(&self);
    return 100 * fabs(1 - advance / ((UNITS - short_units) * STROKE));
}

/* Until the tail is 5 cm past the corner. Returns the largest distance from the route, in mm. */
static double crawl_round_corner(const char *name, bool anchored, int view) {
    worm self = make_worm(anchored, 2);
    tally distance = {0};
    for (int motion = 1; tail_x(&self) < CORNER + 0.05; motion++) {
        if (motion > 120)
            example_fail("%s: the robot has not passed the corner in two minutes", name);
        move(&self, motion, CORNER, &distance);
        record_position(name, self.plant, self.points[UNITS]);
        record(text("%s route time", name), manip_simulator_time(self.simulator));
        record(text("%s distance", name), 1000 * off_route(&self, self.plant, NULL, CORNER).worst);
    }
    for (int i = 0; i < UNITS; i++)
        plot_box(view, name, FROM_ABOVE, self.plant, self.belts[i], SHORT, 2 * THIN);
    plot_line(view, name, text("%s x", name), text("%s y", name));
    free_worm(&self);
    return distance.worst;
}

int main(void) {
    int view = plot_panel(PLOT_EQUAL | PLOT_TALL, "The head's track, and the units at the end",
                          "x (m)", "y (m)");
    int panel = plot_panel(PLOT_LINEAR, "The tail, on a straight route", "time (s)", "mm");
    for (int i = 0; i < 3; i++) {
        record("route x", i == 0 ? 0.15 : CORNER + (i - 1) * 0.25);
        record("route y", i == 2 ? 0.25 : 0);
    }
    plot_dashed(view, NULL, "route x", "route y");
    figure_at_most("  less than two strokes by", crawl_straight("anchored", true, 2, panel), "%",
                   0.1);
    figure("  less than two strokes by", crawl_straight("on the floor", false, 2, panel), "%");
    figure_at_most("  less than one stroke by",
                   crawl_straight("three short units", false, 3, panel), "%", 10);
    /* The route is to stay inside the body: a long unit's, and on the floor a short one's. */
    figure_at_most("anchored: distance from the bent route",
                   crawl_round_corner("anchored", true, view), "mm", 1000 * THIN);
    figure_at_most("on the floor: the same", crawl_round_corner("on the floor", false, view), "mm",
                   1000 * THICK);
    panel = plot_panel(PLOT_LINEAR, "The body's distance from the bent route", "time (s)", "mm");
    plot_line(panel, "anchored", "anchored route time", "anchored distance");
    plot_line(panel, "on the floor", "on the floor route time", "on the floor distance");
    return example_finish("earthworm", "A wave of thick units carries a robot round a corner");
}

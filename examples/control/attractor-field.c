/* Robotics 2010, chapter 25: a polynomial field of velocities is fitted so that a curve attracts,
 * and refitted online with forgetting. In the book it moves a mood; here it moves a tool, which
 * needs no clock to come back after a push. The degree is the book's, and all else is ours. */
#include "support/imperfect_plant.h"
#include "support/targets.h"

#define PERIOD 0.001
#define RADIUS 0.1     /* m: the field's unit of length */
#define LAP 3.0        /* s */
#define ATTRACTION 3.0 /* 1/s */
#define BAND 0.5       /* radii to each side of the curve, in which the field is fitted */
#define LESSON 0.02    /* s from one taught point to the next */
#define MEMORY 2.0     /* s */
#define PUSH 20.0      /* N */
#define YIELD 0.01     /* m/s for each N on the tool's force sensor */
#define TOLERANCE 3.0  /* mm: 0.03 radii */

enum { DEGREE = 5, TERMS = (DEGREE + 1) * (DEGREE + 2) / 2, OFFSETS = 5 };

/* f(x, y) = Σ coefficient xⁱ yʲ over i + j ≤ DEGREE, for each axis. */
typedef struct {
    manip_rls *fits[2];
    double coefficients[2][TERMS];
} field;

/* r = 1 + bulge cos 3φ in polar coordinates: a circle, or a rounded triangle. */
static void curve_point(double bulge, double angle, double *point, double *tangent) {
    const double r = 1 + bulge * cos(3 * angle), slope = -3 * bulge * sin(3 * angle);
    point[0] = r * cos(angle);
    point[1] = r * sin(angle);
    tangent[0] = slope * cos(angle) - point[1];
    tangent[1] = slope * sin(angle) + point[0];
}

/* In mm, along the radius, which is never less than the true distance. */
static double distance_to_curve(double bulge, const double *x) {
    return 1000 * RADIUS * fabs(hypot(x[0], x[1]) - 1 - bulge * cos(3 * atan2(x[1], x[0])));
}

static void monomials(const double *x, double *terms) {
    double power = 1;
    for (int i = 0; i <= DEGREE; i++) {
        for (int j = 0; i + j <= DEGREE; j++, terms++)
            *terms = j ? terms[-1] * x[1] : power;
        power *= x[0];
    }
}

static void field_value(const field *self, const double *x, double *f) {
    double terms[TERMS];
    monomials(x, terms);
    f[0] = f[1] = 0;
    for (int i = 0; i < 2 * TERMS; i++)
        f[i / TERMS] += self->coefficients[i / TERMS][i % TERMS] * terms[i % TERMS];
}

/* Takes in the curve's point ξ of time t: f(ξ + δ) = ξ' − ATTRACTION δ, for δ across the curve.
 * A quintic cannot match the whole band, so the point on the curve counts ten times. */
static void teach(field *self, double bulge, double t) {
    double point[2], tangent[2], rows[OFFSETS][TERMS], values[2][OFFSETS];
    curve_point(bulge, 2 * PI * t / LAP, point, tangent);
    for (int k = 0; k < OFFSETS; k++) {
        const double across = BAND * (2.0 * k / (OFFSETS - 1) - 1) / hypot(tangent[0], tangent[1]);
        const double delta[2] = {across * tangent[1], -across * tangent[0]};
        monomials((const double[]){point[0] + delta[0], point[1] + delta[1]}, rows[k]);
        const double weight = k == OFFSETS / 2 ? 10 : 1;
        for (int i = 0; i < TERMS; i++)
            rows[k][i] *= weight;
        for (int axis = 0; axis < 2; axis++)
            values[axis][k] = weight * (2 * PI / LAP * tangent[axis] - ATTRACTION * delta[axis]);
    }
    for (int axis = 0; axis < 2; axis++) {
        CHECK(manip_rls_update(self->fits[axis], rows[0], values[axis], OFFSETS));
        CHECK(manip_rls_estimate(self->fits[axis], self->coefficients[axis], NULL));
    }
}

typedef struct {
    field field;
    loop robot;
    manip_state *measured;
    int32_t tool;
    target center;
    long ticks;
    uint64_t seed;
} drawing;

static void locate(const drawing *self, manip_state *state, double *x) {
    const target tool = target_at(state, self->tool);
    x[0] = (tool.pose[3] - self->center.pose[3]) / RADIUS;
    x[1] = (tool.pose[7] - self->center.pose[7]) / RADIUS;
}

/* In the plane the task has no stiffness, so only the field says where the tool goes. */
static void tick(drawing *self, double push) {
    loop *robot = &self->robot;
    double x[2], f[2], next[2];
    CHECK(manip_simulator_measure(robot->simulator, robot->state, self->measured));
    locate(self, self->measured, x);
    field_value(&self->field, x, f);
    field_value(&self->field, (const double[]){x[0] + PERIOD * f[0], x[1] + PERIOD * f[1]}, next);
    target desired = self->center;
    for (int axis = 0; axis < 2; axis++) {
        const double sensed = (axis == 0 ? push : 0) + 0.1 * noise(&self->seed);
        desired.pose[4 * axis + 3] += RADIUS * x[axis];
        desired.twist[axis] = RADIUS * f[axis] + YIELD * sensed;
        desired.acceleration[axis] = RADIUS * (next[axis] - f[axis]) / PERIOD;
    }
    send_target(robot->controller, 0, &desired);
    CHECK(manip_controller_step(robot->controller, self->measured, robot->command));
    CHECK(manip_simulator_set_wrench(robot->simulator, self->tool, MANIP_IN_WORLD,
                                     (const double[6]){push}));
    CHECK(manip_simulator_step(robot->simulator, robot->state, robot->command));
}

typedef struct {
    tally distance; /* mm, from the curve */
    double laps;
} outcome;

/* The path goes into the columns of `name`. */
static outcome run(drawing *self, const char *name, double seconds, double bulge, double push,
                   bool teaching) {
    outcome seen = {0};
    double x[2], last[2];
    for (long i = lround(seconds / PERIOD); i > 0; i--, self->ticks++) {
        const double t = PERIOD * (double)self->ticks;
        if (teaching && self->ticks % lround(LESSON / PERIOD) == 0)
            teach(&self->field, bulge, t);
        locate(self, self->robot.state, last);
        tick(self, push);
        locate(self, self->robot.state, x);
        seen.laps += remainder(atan2(x[1], x[0]) - atan2(last[1], last[0]), 2 * PI) / (2 * PI);
        tally_add(&seen.distance, distance_to_curve(bulge, x));
        if (self->ticks % 10 == 0) {
            record(text("%s time", name), t);
            record(text("%s distance", name), distance_to_curve(bulge, x));
            record(text("%s x", name), 1000 * RADIUS * x[0]);
            record(text("%s y", name), 1000 * RADIUS * x[1]);
        }
    }
    return seen;
}

static void judge(const char *what, outcome lap) {
    figure_at_most(text("%s: worst distance", what), lap.distance.worst, "mm", TOLERANCE);
    figure_at_most(text("%s: error of the pace", what), 100 * fabs(lap.laps - 1), "%", 5);
}

static void perform(drawing *self) {
    const double triangle = 0.12;
    for (int i = 0; i < lround(LAP / LESSON); i++)
        teach(&self->field, 0, i * LESSON);
    run(self, "circle", 1, 0, 0, false);
    judge("on the circle", run(self, "circle", LAP, 0, 0, false));
    figure_at_least("a push takes the tool off by",
                    run(self, "pushed", 0.3, 0, PUSH, false).distance.worst, "mm", 5 * TOLERANCE);
    run(self, "pushed", 1.5, 0, 0, false);
    judge("from 1.5 s after it", run(self, "pushed", LAP, 0, 0, false));
    figure("while a new curve is taught: worst distance",
           run(self, "taught", 3 * LAP, triangle, 0, true).distance.worst, "mm");
    judge("after three laps of teaching", run(self, "new curve", LAP, triangle, 0, false));

    const int view = plot_panel(PLOT_EQUAL, "The tool, from above", "x (mm)", "y (mm)");
    const int distance = plot_panel(PLOT_NO_LEGEND, "Off the curve", "time (s)", "mm");
    const char *const names[] = {"circle", "pushed", "taught", "new curve"};
    for (int i = 0; i < COUNT(names); i++) {
        plot_line(view, names[i], text("%s x", names[i]), text("%s y", names[i]));
        plot_line(distance, names[i], text("%s time", names[i]), text("%s distance", names[i]));
    }
    plot_level(distance, NULL, TOLERANCE);
}

int main(void) {
    mobile_arm arm = load_mobile_arm(ROBOTS "arm7.urdf", "tool");
    manip_model *data_sheet = NULL;
    drawing self = {.robot = imperfect_loop_create(&arm, PERIOD, &data_sheet), .tool = arm.tool};
    self.measured = state_at(data_sheet, arm.q);
    self.seed = 1;
    self.center = target_at(self.measured, arm.tool);
    self.center.pose[3] -= RADIUS;
    manip_task_options task = frame_task(arm.tool, MANIP_AXES_ALL);
    task.stiffness[0] = task.stiffness[1] = 0;
    CHECK(manip_controller_add_task(self.robot.controller, &task, NULL, &example_error));

    manip_rls_options fit;
    CHECK(manip_rls_options_init(&fit, sizeof fit));
    fit.forgetting = exp(-LESSON / MEMORY);
    for (int axis = 0; axis < 2; axis++)
        CHECK(manip_rls_create(TERMS, &fit, &self.field.fits[axis], &example_error));

    perform(&self);
    for (int axis = 0; axis < 2; axis++)
        manip_rls_free(self.field.fits[axis]);
    loop_free(&self.robot);
    manip_state_free(self.measured);
    manip_model_free(data_sheet);
    manip_model_free(arm.model);
    return example_finish("attractor-field", "A tool follows a field that a curve attracts");
}

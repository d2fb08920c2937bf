/* An arm throws a ball into a net on the floor 3 m away, by a kinetic chain (Robotics 2010, chapter
 * 6). The shoulder and the elbow swing along sines and the lift along exponentials, whose numbers
 * are chosen for the fastest hand within the arm's limits. The elbow is made to peak after the
 * shoulder, and to be nearly free until the release, so the shoulder must whip it round. Two
 * fingers hold the ball by friction. */
#include "support/contact_rig.h"
#include "support/draw_robot.h"
#include "support/profiles.h"

#define BALL_RADIUS 0.05 /* m */
#define NET_DISTANCE 3.0
#define NET_RADIUS 0.1
/* The rest is ours. */
#define BALL_MASS 0.05  /* kg */
#define JITTER 0.003    /* s: the standard deviation of the time of release */
#define FREE_ELBOW 1.25 /* N m, of its limit of 5 */
#define LAG 0.05        /* s: the least time from the shoulder's peak of speed to the elbow's */
#define RESERVE 0.85    /* the share of each limit that a plan takes */
#define WINDUP 1.2      /* s from the start to the release */
enum { SHOULDER, LIFT, ELBOW, GRIP, N, THROWS = 25 };

/* Each joint goes from one angle to another, in a time about a middle. The release is at t = 0. */
enum { FROM, TO, TIME, MIDDLE, NUMBERS, SIZE = GRIP * NUMBERS };
typedef struct {
    bool is_quintic; /* then all joints take the shoulder's time and middle */
    double x[SIZE], score;
} swing;

static void sample(const swing *self, double t, double *q, double *v, double *a) {
    for (int j = 0; j < GRIP; j++) {
        const double *x = self->x + j * NUMBERS, *clock = self->is_quintic ? self->x : x;
        const double T = clock[TIME], u = t - clock[MIDDLE];
        profile s;
        if (self->is_quintic) {
            s = quintic(u + T / 2, T);
        } else if (j == LIFT) { /* the exponent changes its sign in the middle */
            double w = copysign(10 / T, u), e = exp(-w * u) / 2;
            s = (profile){0.5 + copysign(0.5 - e, u), fabs(w) * e, -w * fabs(w) * e};
        } else {
            double w = PI / T, phase = fmin(fmax(w * u, -PI / 2), PI / 2);
            s = (profile){(1 + sin(phase)) / 2, w * cos(phase) / 2,
                          fabs(u) < T / 2 ? -w * w * sin(phase) / 2 : 0};
        }
        q[j] = x[FROM] + (x[TO] - x[FROM]) * s.value;
        v[j] = (x[TO] - x[FROM]) * s.rate;
        a[j] = (x[TO] - x[FROM]) * s.acceleration;
    }
    q[GRIP] = v[GRIP] = a[GRIP] = 0;
}

/* Where a ball that flies freely from `pose` with `twist` reaches the floor. */
static void landing(const double *pose, const double *twist, double *x, double *y) {
    double t = (twist[2] + sqrt(twist[2] * twist[2] + 2 * 9.81 * (pose[11] - BALL_RADIUS))) / 9.81;
    *x = pose[3] + t * twist[0];
    *y = pose[7] + t * twist[1];
}

typedef struct {
    contact_rig rig;
    int32_t hand, ball;
    double lower[GRIP], upper[GRIP], speed[GRIP], effort[GRIP];
} thrower;

/* The hand's speed at the release, less penalties for passing a limit and for another range. */
static double score(thrower *self, const swing *plan, double *bearing) {
    manip_state *state = self->rig.measured;
    double q[N], v[N], a[N], tau[N], pose[16], twist[6], x, y, worst = 0;
    for (int i = 0; i < 33; i++) { /* eleven times within each joint's swing, ends included */
        const double *clock = plan->x + (plan->is_quintic ? 0 : i / 11 * NUMBERS);
        double part = plan->is_quintic ? i / 32.0 : i % 11 / 10.0;
        double t = clock[MIDDLE] + 0.999 * clock[TIME] * (part - 0.5) + 1e-9;
        sample(plan, t, q, v, a);
        CHECK(manip_state_set(state, q, v));
        CHECK(manip_inverse_dynamics(state, a, tau));
        for (int j = 0; j < GRIP; j++)
            worst = fmax(worst, fmax(fabs(v[j]) / self->speed[j], fabs(tau[j]) / self->effort[j]));
        if (!plan->is_quintic && t < 0)
            worst = fmax(worst, RESERVE * fabs(tau[ELBOW]) / FREE_ELBOW);
    }
    sample(plan, 0, q, v, a);
    CHECK(manip_state_set(state, q, v));
    CHECK(manip_frame_pose(state, self->hand, pose));
    CHECK(manip_frame_twist(state, self->hand, MANIP_IN_WORLD, twist));
    landing(pose, twist, &x, &y);
    *bearing = atan2(y, x);
    return hypot(hypot(twist[0], twist[1]), twist[2]) - 10 * fmax(worst - RESERVE, 0) -
           3 * fabs(hypot(x, y) - NET_DISTANCE);
}

/* Differential evolution, where the book has sequential quadratic programming. The shoulder and the
 * elbow swing forward through zero. */
static swing optimise(thrower *self, bool is_quintic, double *bearing) {
    enum { POPULATION = 40, GENERATIONS = 1000 };
    swing all[POPULATION], best = {.score = -INFINITY};
    uint64_t seed = 1;
    for (int k = 0; k < POPULATION * GENERATIONS; k++) {
        swing *old = &all[k % POPULATION], trial = {.is_quintic = is_quintic};
        double random[SIZE + 3];
        for (int i = 0; i < SIZE + 3; i++)
            random[i] = erfc(noise(&seed) / sqrt(2)) / 2; /* uniform */
        const swing *b = &all[(int)(random[SIZE] * POPULATION)];
        const swing *c = &all[(int)(random[SIZE + 1] * POPULATION)];
        for (int i = 0; i < SIZE; i++) {
            const double lower = RESERVE * self->lower[i / NUMBERS];
            const double upper = RESERVE * self->upper[i / NUMBERS];
            const bool aims = i / NUMBERS == LIFT;
            const double low[] = {lower, aims ? lower : 0, 0.4, -0.3};
            const double high[] = {aims ? upper : 0, upper, 1.6, 0.3};
            const double from = low[i % NUMBERS], to = high[i % NUMBERS];
            double x = from + (to - from) * random[i];
            if (k >= POPULATION)
                x = old->x[i] + 0.3 * random[i] * (best.x[i] - old->x[i]) +
                    (0.4 + 0.4 * random[SIZE + 2]) * (b->x[i] - c->x[i]);
            trial.x[i] = fmin(fmax(x, from), to);
        }
        double toward, *elbow = &trial.x[ELBOW * NUMBERS + MIDDLE];
        *elbow = fmax(*elbow, trial.x[MIDDLE] + LAG);
        trial.score = score(self, &trial, &toward);
        if (k < POPULATION || trial.score > old->score)
            *old = trial;
        if (trial.score > best.score)
            best = trial, *bearing = toward;
    }
    return best;
}

typedef struct {
    double x, y;                        /* where the ball lands */
    double speed, acceleration, share;  /* the ball's at release; the hand's most; of a limit */
    double peak[GRIP], peak_time[GRIP]; /* of each joint's speed */
    double elbow_torque;                /* the largest until the release */
} outcome;

static void watch(thrower *self, double t, const char *name, outcome *out) {
    double v[N], a[N], tau[N], hand[6];
    CHECK(manip_state_get(self->rig.plant, NULL, v));
    CHECK(manip_simulator_read(self->rig.simulator, a, tau));
    CHECK(manip_frame_acceleration(self->rig.plant, self->hand, MANIP_IN_WORLD, a, hand));
    out->acceleration = fmax(out->acceleration, hypot(hypot(hand[0], hand[1]), hand[2]));
    for (int j = 0; j < GRIP; j++) {
        if (fabs(v[j]) > out->peak[j])
            out->peak[j] = fabs(v[j]), out->peak_time[j] = t;
        out->share = fmax(out->share, fabs(tau[j]) / self->effort[j]);
        out->share = fmax(out->share, fabs(v[j]) / self->speed[j]);
        if (name) {
            record(text("%s speed %d", name, j), fabs(v[j]));
            record(text("%s torque %d", name, j), tau[j]);
        }
    }
    if (t < 0)
        out->elbow_torque = fmax(out->elbow_torque, fabs(tau[ELBOW]));
    if (name)
        record(text("%s time", name), t);
}

/* One throw, until the ball lands. The fingers open `late` s after the plan's release. */
static outcome throw(thrower * self, const swing *plan, double late, const char *name, int view) {
    contact_rig *rig = &self->rig;
    outcome out = {0};
    double q[N], v[N], a[N], pose[16], twist[6];
    sample(plan, -WINDUP, q, v, a);
    CHECK(manip_state_set(rig->plant, q, NULL));
    CHECK(manip_frame_pose(rig->plant, self->hand, pose));
    CHECK(manip_simulator_set_object(rig->simulator, self->ball, pose, NULL));
    CHECK(manip_simulator_reset(rig->simulator));
    CHECK(manip_controller_reset(rig->controller));
    for (int tick = 0; pose[11] > BALL_RADIUS; tick++) {
        double t = tick * RIG_PERIOD - WINDUP;
        if (tick > 5000)
            example_fail("the ball has not landed");
        sample(plan, t, q, v, a);
        CHECK(manip_controller_set_joint_target(rig->controller, 0, q, v, a));
        contact_rig_control(rig);
        /* Springs in the fingers pinch with 12 N each, and are let go early by the delay. */
        CHECK(manip_state_get(rig->measured, q, v));
        bool open = t + 3 * RIG_PERIOD > late;
        rig->command[GRIP] = 1200 * ((open ? 0.02 : -0.02) - q[GRIP]) - 15 * v[GRIP];
        contact_rig_advance(rig);
        CHECK(manip_simulator_get_object(rig->simulator, self->ball, pose, twist));
        watch(self, t, name, &out);
        if (t < late + 0.005)
            out.speed = hypot(hypot(twist[0], twist[1]), twist[2]);
        if (name && tick % 60 == 40 && t < 0.01)
            plot_chain(view, "arm", FROM_ABOVE, rig->model, rig->plant, self->hand);
        if (name && tick % 60 == 40 && t > -0.01)
            plot_circle(view, "ball", pose[3], pose[7], BALL_RADIUS);
    }
    out.x = pose[3], out.y = pose[7];
    return out;
}

static thrower make_thrower(void) {
    thrower self = {.rig = contact_rig_create(ROBOTS "thrower.urdf", (double[N]){0}, NULL, 1, 2e4)};
    contact_rig *rig = &self.rig;
    self.hand = require_frame(rig->model, "hand");
    CHECK(manip_scene_add_sphere(rig->scene, NULL, BALL_RADIUS, &self.ball, &example_error));
    CHECK(manip_simulator_add_object(rig->simulator, self.ball, BALL_MASS, NULL, NULL,
                                     &example_error));
    manip_task_options task;
    CHECK(manip_task_options_init(&task, sizeof task));
    task.kind = MANIP_TASK_JOINTS;
    task.coordinates = (int32_t[]){SHOULDER, LIFT, ELBOW};
    task.count = GRIP;
    CHECK(manip_controller_add_task(rig->controller, &task, NULL, &example_error));
    for (int j = 0; j < GRIP; j++) {
        CHECK(manip_controller_get_limit(rig->controller, MANIP_LIMIT_LOWER, j, &self.lower[j]));
        CHECK(manip_controller_get_limit(rig->controller, MANIP_LIMIT_UPPER, j, &self.upper[j]));
        CHECK(manip_controller_get_limit(rig->controller, MANIP_LIMIT_VELOCITY, j, &self.speed[j]));
        CHECK(manip_controller_get_limit(rig->controller, MANIP_LIMIT_EFFORT, j, &self.effort[j]));
        /* The plan stops in time. The cautious default would brake in mid-swing. */
        CHECK(manip_controller_set_limit(rig->controller, MANIP_LIMIT_BRAKING, j, 100));
    }
    return self;
}

int main(void) {
    thrower self = make_thrower();
    double bearing, unused;
    swing chain = optimise(&self, false, &bearing), plain = optimise(&self, true, &unused);
    /* The net stands in the direction of the planned throw. */
    const double net_x = NET_DISTANCE * cos(bearing), net_y = NET_DISTANCE * sin(bearing);
    int view = plot_panel(PLOT_EQUAL | PLOT_TALL, "From above, every 60 ms", "x (m)", "y (m)");
    int hits_view = plot_panel(PLOT_EQUAL, "Where the balls land", "x (m)", "y (m)");
    plot_circle(view, "net", net_x, net_y, NET_RADIUS);
    plot_circle(hits_view, "net", net_x, net_y, NET_RADIUS);

    outcome first = throw(&self, &chain, 0, "chain", view),
            other = throw(&self, &plain, 0, NULL, 0);
    figure("speed of the ball", first.speed, "m/s");
    figure("largest acceleration of the hand", first.acceleration, "m/s^2");
    figure("speed under the best quintic", other.speed, "m/s");
    figure_at_least("ratio of the two", first.speed / other.speed, "", 1);
    figure("largest share of a limit of speed or torque, in either",
           100 * fmax(first.share, other.share), "%");
    figure_at_least("the elbow's speed peaks after the shoulder's by",
                    1000 * (first.peak_time[ELBOW] - first.peak_time[SHOULDER]), "ms", 10);
    figure_at_most("its torque until the release, of its limit",
                   100 * first.elbow_torque / self.effort[ELBOW], "%", 50);
    figure("miss without jitter", 1000 * hypot(first.x - net_x, first.y - net_y), "mm");
    uint64_t seed = 2;
    int hits = 0;
    for (int i = 0; i < THROWS; i++) {
        outcome next = throw(&self, &chain, JITTER * noise(&seed), NULL, 0);
        hits += hypot(next.x - net_x, next.y - net_y) < NET_RADIUS;
        plot_circle(hits_view, "ball", next.x, next.y, 0.005);
    }
    figure_at_least("hits, with a jitter of 3 ms", 100.0 * hits / THROWS, "%", 40);

    int speeds = plot_panel(PLOT_LINEAR, "Speeds", "time from the release (s)", "rad/s");
    int torques = plot_panel(PLOT_LINEAR, "Torques", "time from the release (s)", "N m");
    for (int j = 0; j < GRIP; j++) {
        const char *joint = manip_model_coordinate_name(self.rig.model, j);
        plot_line(speeds, joint, "chain time", text("chain speed %d", j));
        plot_line(torques, joint, "chain time", text("chain torque %d", j));
    }
    contact_rig_free(&self.rig);
    return example_finish("throwing",
                          "A shoulder whips a nearly free elbow round, to throw a ball");
}

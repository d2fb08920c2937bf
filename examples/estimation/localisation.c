/* Localising a robot by four fixed laser scanners and its own, among ten posts of unknown place:
 * chapter 21 of Robotics 2010, and the poses with covariance of chapter 20.
 *
 * The chapter's four estimators run beside the library's base filter. That one gets each fixed
 * scanner's sighting late, and steers the robot. The room of 7 x 5 m is the book's. The places,
 * the noise, the delays and the robot's dimensions are ours. */
#include "support/closed_loop.h"
#include "support/draw_robot.h"
#include "support/targets.h"

#include <string.h>

#define PERIOD 0.02
#define SLIP 0.02 /* m, m and rad after one metre */

enum { RUNS = 10, TICKS = 1500, SCAN_TICKS = 10, SCANNERS = 4, POSTS = 10, N = 3 + 2 * POSTS };
enum { FIXED, ONBOARD, ALL, INTERSECTION, LIBRARY, METHODS };
static const char *const names[] = {"fixed scanners", "onboard scanner", "all scanners",
                                    "intersection", "base filter"};

static const double scanners[SCANNERS][3] = {
    {0, 2.5, 0}, {3.5, 0, 1.6}, {7, 2.5, 3.1}, {3.5, 5, -1.6}};
static const double posts[2 * POSTS] = {0.7, 0.6, 2.4, 0.4, 4.8, 0.5, 6.4, 0.9, 6.3, 4.2,
                                        4.6, 4.6, 2.2, 4.5, 0.6, 4.0, 2.8, 2.4, 4.3, 2.7};
/* Of range and bearing. The centre of the robot is harder to make out than that of a post. */
static const double robot_noise[2] = {0.1, 0.04}, post_noise[2] = {0.03, 0.015};
static uint64_t seed = 1;

/* The robot's x, y and yaw, then x and y of each post. */
typedef struct {
    double x[N], P[N][N];
} estimate;

/* Gauss-Jordan in place, for a positive definite A. */
static void invert(double A[N][N]) {
    for (int k = 0; k < N; k++) {
        double pivot = A[k][k], row[N];
        A[k][k] = 1;
        for (int j = 0; j < N; j++)
            row[j] = A[k][j] /= pivot;
        for (int i = 0; i < N; i++) {
            double factor = A[i][k];
            if (i == k || factor == 0)
                continue;
            A[i][k] = 0;
            for (int j = 0; j < N; j++)
                A[i][j] -= factor * row[j];
        }
    }
}

/* Range and bearing of the object at `x[object]`, from a fixed scanner or else from the robot. */
typedef struct {
    const double *scanner, *noise;
    int object;
    double z[2];
} sighting;

/* Writes what would be seen at x, and its Jacobian H. */
static void expect(const sighting *s, const double *x, double *z, double H[2][N]) {
    const double *from = s->scanner ? s->scanner : x;
    double dx = x[s->object] - from[0], dy = x[s->object + 1] - from[1], q = hypot(dx, dy);
    const double rows[2][2] = {{dx / q, dy / q}, {-dy / (q * q), dx / (q * q)}};
    z[0] = q;
    z[1] = atan2(dy, dx) - from[2];
    memset(H, 0, sizeof(double[2][N]));
    for (int i = 0; i < 4; i++) {
        H[i / 2][i % 2] = s->scanner ? 0 : -rows[i / 2][i % 2];
        H[i / 2][s->object + i % 2] = rows[i / 2][i % 2];
    }
    H[1][2] = s->scanner ? 0 : -1;
}

static sighting sight(const double *scanner, int object, const double *truth) {
    sighting s = {scanner, object ? post_noise : robot_noise, object, {0}};
    double H[2][N];
    expect(&s, truth, s.z, H);
    for (int i = 0; i < 2; i++)
        s.z[i] += s.noise[i] * noise(&seed);
    return s;
}

/* The information filter: each sighting adds its share Hᵀ R⁻¹ H to P⁻¹. */
static void fuse(estimate *e, const sighting *seen, int count) {
    double pull[N] = {0}, z[2], H[2][N];
    invert(e->P);
    for (const sighting *s = seen; s < seen + count; s++) {
        expect(s, e->x, z, H);
        const double error[2] = {s->z[0] - z[0], remainder(s->z[1] - z[1], 2 * PI)};
        for (int r = 0; r < 2; r++)
            for (int i = 0; i < N; i++) {
                double share = H[r][i] / pow(s->noise[r], 2);
                pull[i] += share * error[r];
                for (int j = 0; share != 0 && j < N; j++)
                    e->P[i][j] += share * H[r][j];
            }
    }
    invert(e->P);
    for (int i = 0; i < N * N; i++)
        e->x[i / N] += e->P[i / N][i % N] * pull[i % N];
}

/* Covariance intersection, for the `size` entries from `first` alone: P⁻¹ = (1 − w) P⁻¹ + w Hᵀ R⁻¹
 * H, where R takes in the other object's uncertainty. That is a Kalman step with P / (1 − w) and R
 * / w, which multiplies det P by det(R / w) / (det S (1 − w)^size). The least of these sets w. */
static void intersect(const estimate *old, const sighting *s, int first, int size, estimate *e) {
    double z[2], H[2][N], HP[2][N] = {{0}}, own[4] = {0}, R[4] = {0}, S[4], least = 1, best = 0;
    expect(s, old->x, z, H);
    for (int r = 0; r < 2; r++) {
        R[3 * r] = pow(s->noise[r], 2);
        for (int i = 0; i < N; i++)
            for (int j = 0; H[r][i] != 0 && j < N; j++)
                HP[r][j] += H[r][i] * old->P[i][j];
    }
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < N; j++)
            (j >= first && j < first + size ? own : R)[i] += HP[i / 2][j] * H[i % 2][j];
    for (int k = 1; k <= 20; k++) { /* the last round is for the best */
        double w = k < 20 ? k / 20.0 : best;
        if (w == 0)
            return;
        for (int i = 0; i < 4; i++)
            S[i] = own[i] / (1 - w) + R[i] / w;
        double ratio =
            (R[0] * R[3] - R[1] * R[2]) / (w * w * pow(1 - w, size) * (S[0] * S[3] - S[1] * S[2]));
        best = ratio < least ? w : best;
        least = fmin(least, ratio);
    }
    const double scale = (S[0] * S[3] - S[1] * S[2]) * (1 - best);
    for (int i = first; i < first + size; i++) {
        const double K[2] = {(HP[0][i] * S[3] - HP[1][i] * S[1]) / scale,
                             (HP[1][i] * S[0] - HP[0][i] * S[1]) / scale};
        e->x[i] += K[0] * (s->z[0] - z[0]) + K[1] * remainder(s->z[1] - z[1], 2 * PI);
        for (int j = first; j <= i; j++) {
            e->P[i][j] = (old->P[i][j] - K[0] * HP[0][j] - K[1] * HP[1][j]) / (1 - best);
            e->P[j][i] = e->P[i][j]; /* 1 / (1 − w) would blow up any asymmetry */
        }
    }
}

static void predict(estimate *e, const double *twist) {
    double heading = e->x[2] + twist[2] * PERIOD / 2, c = cos(heading), s = sin(heading);
    const double step[3] = {PERIOD * (c * twist[0] - s * twist[1]),
                            PERIOD * (s * twist[0] + c * twist[1]), PERIOD * twist[2]};
    for (int j = 0; j < N; j++) {
        e->P[0][j] -= step[1] * e->P[2][j];
        e->P[1][j] += step[0] * e->P[2][j];
    }
    for (int j = 0; j < N; j++) {
        e->P[j][0] -= step[1] * e->P[j][2];
        e->P[j][1] += step[0] * e->P[j][2];
    }
    for (int i = 0; i < 3; i++) {
        e->x[i] += step[i];
        e->P[i][i] += SLIP * SLIP * hypot(step[0], step[1]);
    }
}

/* A fixed scanner sees the robot, and the posts within 2.5 m. The robot sees those ahead of it. */
static void scan(const double *truth, estimate *e, sighting *of_robot) {
    sighting seen[(SCANNERS + 1) * (POSTS + 1)];
    int count = 0, fixed = 0;
    for (int k = 0; k <= SCANNERS; k++) {
        fixed = count;
        if (k < SCANNERS)
            seen[count++] = of_robot[k] = sight(scanners[k], 0, truth);
        for (int object = 3; object < N; object += 2) {
            seen[count] = sight(k < SCANNERS ? scanners[k] : NULL, object, truth);
            count += seen[count].z[0] < (k < SCANNERS ? 2.5 : 4) && cos(seen[count].z[1]) > -0.5;
        }
    }
    fuse(&e[FIXED], seen, fixed);
    fuse(&e[ONBOARD], seen + fixed, count - fixed);
    fuse(&e[ALL], seen, count);
    fuse(&e[INTERSECTION], seen, fixed);
    for (int i = fixed; i < count; i++) {
        const estimate old = e[INTERSECTION];
        intersect(&old, &seen[i], 0, 3, &e[INTERSECTION]);
        intersect(&old, &seen[i], seen[i].object, 2, &e[INTERSECTION]);
    }
}

/* Chapter 20: a sighting and its covariance, carried from the scanner's polar frame to the room. */
static void to_room(const sighting *s, double *pose, double *R) {
    const double c = cos(s->scanner[2] + s->z[1]), n = sin(s->scanner[2] + s->z[1]);
    const double along = pow(s->noise[0], 2), across = pow(s->z[0] * s->noise[1], 2);
    pose[0] = s->scanner[0] + s->z[0] * c;
    pose[1] = s->scanner[1] + s->z[0] * n;
    R[0] = c * c * along + n * n * across;
    R[1] = R[3] = c * n * (along - across);
    R[4] = n * n * along + c * c * across;
}

/* How far that covariance is from the scatter of many sightings, in % of its trace. */
static double difference_from_sampling(void) {
    double truth[N] = {5, 4.5}, pose[3], R[9], apart[4] = {0}, trace = 0;
    for (int k = 0; k < 20000; k++) {
        sighting s = sight(scanners[1], 0, truth);
        to_room(&s, pose, R);
        trace += R[0] + R[4];
        for (int i = 0; i < 4; i++)
            apart[i] += R[i + i / 2] - (pose[i / 2] - truth[i / 2]) * (pose[i % 2] - truth[i % 2]);
    }
    return 100 * hypot(hypot(apart[0], apart[1]), hypot(apart[2], apart[3])) / trace;
}

typedef struct {
    tally near, deviation, chi_square; /* of the robot's position */
} results;

static void judge(const estimate *e, const double *truth, const char *name, results *seen) {
    double dx = e->x[0] - truth[0], dy = e->x[1] - truth[1];
    double a = e->P[0][0], b = e->P[0][1], c = e->P[1][1];
    tally_add(&seen->near, hypot(dx, dy) < 0.05 ? 100 : 0);
    tally_add(&seen->deviation, 1000 * sqrt(a + c));
    tally_add(&seen->chi_square, (c * dx * dx - 2 * b * dx * dy + a * dy * dy) / (a * c - b * b));
    if (name)
        record(name, 1000 * sqrt(a + c));
}

/* A differential drive, which leads its scanner round an ellipse. */
static loop make_robot(const manip_model *model, const double *q) {
    manip_controller_options options;
    CHECK(manip_controller_options_init(&options, sizeof options));
    options.law = MANIP_LAW_RATE;
    options.period = PERIOD;
    options.wheel_radius = 0.1;
    options.wheel_track = 0.33;
    loop robot = loop_create(model, &options, q, 1);
    CHECK(manip_controller_add_frame_task(robot.controller, "scanner", 3, NULL, &example_error));
    return robot;
}

/* All know the start, a dock, to 2 mm and 2 mrad, and the posts to 10 cm. */
static manip_base_filter *start(const double *truth, estimate *e) {
    for (int i = 0; i < N; i++) {
        double deviation = i < 3 ? 0.002 : 0.1;
        e[0].x[i] = truth[i] + deviation * noise(&seed);
        e[0].P[i][i] = deviation * deviation;
    }
    for (int m = 1; m < METHODS; m++)
        e[m] = e[0];
    manip_base_filter_options options;
    CHECK(manip_base_filter_options_init(&options, sizeof options));
    for (int i = 0; i < 3; i++) {
        options.noise_per_meter[i] = SLIP;
        options.noise_per_radian[i] = options.noise_per_second[i] = 0;
    }
    manip_base_filter *filter = NULL;
    CHECK(manip_base_filter_create(&options, &filter, &example_error));
    CHECK(manip_base_filter_reset(filter, e->x, (double[]){4e-6, 0, 0, 0, 4e-6, 0, 0, 0, 4e-6}, 0));
    return filter;
}

/* Steps the plant, which slips, and writes the twist that the wheels tell of. */
static void move(loop *robot, const manip_wheel_set *wheels, double *truth, double *twist) {
    double speeds[2], v[3];
    CHECK(manip_controller_wheel_speeds(robot->controller, speeds));
    CHECK(manip_wheel_set_twist(wheels, speeds, NULL, twist));
    double heading = truth[2] + twist[2] * PERIOD / 2;
    const double rolling[3] = {twist[0] * cos(heading), twist[0] * sin(heading), twist[2]};
    for (int i = 0; i < 3; i++)
        v[i] = rolling[i] + SLIP * sqrt(fabs(twist[0]) / PERIOD) * noise(&seed);
    CHECK(manip_state_set(robot->state, truth, v));
    CHECK(manip_simulator_step(robot->simulator, robot->state, v));
    CHECK(manip_state_get(robot->state, truth, NULL));
}

static void run(const manip_model *model, const manip_wheel_set *wheels, bool drawn,
                results *seen) {
    double truth[N] = {3.3, 1.2, 0}, twist[3] = {0}, q[3], v[3], P[9];
    memcpy(truth + 3, posts, sizeof posts);
    estimate e[METHODS] = {0};
    manip_base_filter *filter = start(truth, e);
    loop robot = make_robot(model, truth);
    manip_state *believed = state_at(model, e->x);
    const target first = target_at(believed, require_frame(model, "scanner"));
    sighting of_robot[SCANNERS];
    for (int tick = 0; tick < TICKS; tick++) {
        CHECK(manip_base_filter_step(filter, twist, tick ? PERIOD : 0, q, v));
        int age = tick % SCAN_TICKS;
        if (age == 0) {
            scan(truth, e, of_robot);
            CHECK(manip_base_filter_estimate(filter, e[LIBRARY].x, P));
            for (int i = 0; i < 9; i++)
                e[LIBRARY].P[i / 3][i % 3] = P[i];
            for (int m = 0; m < METHODS; m++)
                judge(&e[m], truth, drawn ? names[m] : NULL, &seen[m]);
        } else if (age % 2 == 0) { /* 40 to 160 ms late */
            double pose[3] = {0}, R[9] = {0};
            to_room(&of_robot[age / 2 - 1], pose, R);
            CHECK(manip_base_filter_add_fix(filter, pose, R, age * PERIOD, MANIP_MEASURED_POSITION,
                                            NULL));
        }
        if (drawn && age == 0) {
            record("time", tick * PERIOD);
            record_position("robot", robot.state, 0);
        }
        target ahead = target_on_ellipse(&first, 2.2, 1.3, 29, tick * PERIOD);
        send_target(robot.controller, 0, &ahead);
        CHECK(manip_state_set(believed, q, v));
        CHECK(manip_controller_step(robot.controller, believed, robot.command));
        move(&robot, wheels, truth, twist);
        for (int m = 0; m < LIBRARY; m++)
            predict(&e[m], twist);
    }
    manip_state_free(believed);
    manip_base_filter_free(filter);
    loop_free(&robot);
}

static manip_model *build_robot(void) {
    static const char urdf[] =
        "<robot name='cart'><link name='base'/><link name='scanner'/>"
        "<joint name='mast' type='fixed'><parent link='base'/><child link='scanner'/>"
        "<origin xyz='0.2 0 0'/></joint></robot>";
    manip_model_options options;
    CHECK(manip_model_options_init(&options, sizeof options));
    options.base = MANIP_BASE_PLANAR;
    manip_model *model = NULL;
    CHECK(manip_model_parse(urdf, sizeof urdf - 1, &options, &model, &example_error));
    return model;
}

static void draw(void) {
    int room = plot_panel(PLOT_EQUAL | PLOT_NO_LEGEND, "Scanners, posts and the robot's path",
                          "x (m)", "y (m)");
    int deviation = plot_panel(PLOT_LINEAR, "Uncertainty of the position", "time (s)", "mm");
    for (int m = 0; m < METHODS; m++)
        plot_line(deviation, names[m], "time", names[m]);
    plot_line(room, NULL, "robot x", "robot y");
    for (int i = 0; i < POSTS; i++)
        plot_circle(room, NULL, posts[2 * i], posts[2 * i + 1], 0.07);
    for (int i = 0; i < SCANNERS; i++)
        plot_circle(room, names[FIXED], scanners[i][0], scanners[i][1], 0.12);
}

int main(void) {
    manip_model *model = build_robot();
    manip_wheel_set *wheels = NULL;
    CHECK(manip_wheel_set_create((double[]){0, 0.165, 0, 0.1, 0, -0.165, 0, 0.1}, 2, NULL, &wheels,
                                 &example_error));
    results seen[METHODS] = {0};
    for (int i = 0; i < RUNS; i++)
        run(model, wheels, i == 0, seen);
    manip_wheel_set_free(wheels);
    manip_model_free(model);

    figure_at_most("a fix's covariance in the room is off sampling by", difference_from_sampling(),
                   "%", 5);
    for (int m = 0; m < METHODS; m++) {
        figure(text("%s: uncertainty", names[m]), seen[m].deviation.mean, "mm");
        figure_at_least("  errors under 5 cm", seen[m].near.mean, "%", 80);
        /* 2 if consistent. Errors that last through a run leave ten samples, whose mean passes 3.8
         * once in a hundred, and likewise 0.8. Intersection is to err on the safe side. */
        figure_at_most("  mean chi-square", seen[m].chi_square.mean, "",
                       m == INTERSECTION ? 2 : 3.8);
        if (m != INTERSECTION)
            figure_at_least("    and from below", seen[m].chi_square.mean, "", 0.8);
    }
    static const int larger[][2] = {
        {FIXED, ONBOARD}, {ONBOARD, ALL}, {INTERSECTION, ALL}, {FIXED, INTERSECTION}};
    for (int i = 0; i < COUNT(larger); i++)
        figure_at_least(text("uncertainty, %s over %s", names[larger[i][0]], names[larger[i][1]]),
                        seen[larger[i][0]].deviation.mean / seen[larger[i][1]].deviation.mean, "",
                        1.01);
    draw();
    return example_finish("localisation",
                          "Fixed and onboard scanners localise a robot among posts");
}

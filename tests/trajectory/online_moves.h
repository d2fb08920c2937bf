/* Random problems for online trajectories, with limits and distances over six decades. */
#ifndef TEST_TRAJECTORY_ONLINE_MOVES_H
#define TEST_TRAJECTORY_ONLINE_MOVES_H

#include "support/test.h"

enum { MAX_JOINTS = 7 };

typedef struct {
    double p[MAX_JOINTS], v[MAX_JOINTS], a[MAX_JOINTS];
} motion;

typedef struct {
    int count;
    double V[MAX_JOINTS], A[MAX_JOINTS], J[MAX_JOINTS], lower[MAX_JOINTS], upper[MAX_JOINTS];
    motion start, target;
    bool any_position, straight;
} problem;

static inline bool chance(double probability) {
    return random_between(0, 1) < probability;
}

static inline double decades(double count) {
    return pow(10, random_between(-count / 2, count / 2));
}

static inline double either_sign(double x) {
    return chance(0.5) ? x : -x;
}

/* Within ±bound, and often at its edge, at zero or near zero. */
static inline double awkward(double bound) {
    double draw = random_between(0, 1);
    if (draw < 0.2)
        return draw < 0.1 ? 0 : either_sign(bound);
    return bound * random_between(-1, 1) * (draw < 0.3 ? 1e-3 * decades(6) : 1);
}

/* Rates with |v + side a |a| / 2 J| ≤ V: side is 1 for a start, and −1 for a target. */
static inline void draw_rates(const problem *move, int j, double side, motion *x) {
    double V = isfinite(move->V[j]) ? move->V[j] : decades(6), J = move->J[j];
    x->v[j] = awkward(V);
    double sign = either_sign(1);
    x->a[j] = sign * fabs(awkward(fmin(move->A[j], sqrt(2 * J * (V - side * sign * x->v[j])))));
}

/* From rest to rest. The joints are alike, as an arm's are, or else have nothing in common. */
static inline problem draw_move(void) {
    problem move = {.count = chance(0.3) ? MAX_JOINTS : (int)random_between(1, MAX_JOINTS)};
    bool alike = chance(0.5);
    double common[4], spread = alike ? 0.6 : 6;
    for (int i = 0; i < 4; i++)
        common[i] = alike ? decades(6) : 1;
    for (int j = 0; j < move.count; j++) {
        move.V[j] = common[0] * decades(spread);
        move.A[j] = common[1] * decades(spread);
        move.J[j] = common[2] * decades(spread);
        double distance = common[3] * decades(spread);
        move.start.p[j] = awkward(10 * distance);
        move.target.p[j] = move.start.p[j] + awkward(distance);
        if (move.start.p[j] != 0 && chance(0.02))
            move.target.p[j] = nextafter(move.start.p[j], 0);
        move.lower[j] = -INFINITY;
        move.upper[j] = INFINITY;
    }
    return move;
}

static inline void drop_limits(problem *move) {
    for (int j = 0; j < move->count; j++) {
        if (chance(0.5))
            move->V[j] = INFINITY;
        if (chance(0.7))
            (chance(0.7) ? move->J : move->A)[j] = INFINITY;
    }
}

/* Makes all rates multiples of the displacement, up to what the limits allow. */
static inline void make_parallel(problem *move, bool moving_start, bool moving_target) {
    problem line = {.V = {INFINITY}, .A = {1e9}, .J = {1e9}};
    for (int j = 0; j < move->count; j++) {
        double distance = fabs(move->target.p[j] - move->start.p[j]);
        line.V[0] = fmin(line.V[0], fmin(move->V[j], 1e3) / distance);
        line.A[0] = fmin(line.A[0], move->A[j] / distance);
        line.J[0] = fmin(line.J[0], move->J[j] / distance);
    }
    if (moving_start)
        draw_rates(&line, 0, 1, &line.start);
    if (moving_target)
        draw_rates(&line, 0, -1, &line.target);
    for (int j = 0; j < move->count; j++) {
        double distance = move->target.p[j] - move->start.p[j];
        move->start.v[j] = distance * line.start.v[0];
        move->start.a[j] = distance * line.start.a[0];
        move->target.v[j] = distance * line.target.v[0];
        move->target.a[j] = distance * line.target.a[0];
    }
}

/* A problem of any kind, whose start and target lie within the limits. */
static inline problem draw_problem(void) {
    problem move = draw_move();
    if (chance(0.1))
        drop_limits(&move);
    bool moving_start = chance(0.9), moving_target = chance(0.6), accelerates = chance(0.7);
    for (int j = 0; j < move.count; j++) {
        if (moving_start)
            draw_rates(&move, j, 1, &move.start);
        if (moving_target)
            draw_rates(&move, j, -1, &move.target);
        if (!accelerates)
            move.target.a[j] = 0;
    }
    if (chance(0.1))
        make_parallel(&move, moving_start, moving_target);
    move.any_position = chance(0.15);
    move.straight = chance(0.1);
    return move;
}

static inline void start_beyond_limits(problem *move) {
    for (int j = 0; j < move->count; j++) {
        if (isfinite(move->V[j]) && chance(0.5))
            move->start.v[j] = awkward(3 * move->V[j]);
        if (isfinite(move->A[j]) && chance(0.5))
            move->start.a[j] = awkward(3 * move->A[j]);
    }
}

/* Around the start and the target, with about the room that braking takes. */
static inline void draw_position_limits(problem *move) {
    for (int j = 0; j < move->count; j++) {
        double v = fabs(move->start.v[j]) + fabs(move->target.v[j]), J = move->J[j];
        double a = fabs(move->start.a[j]) + fabs(move->target.a[j]);
        double room = (v + a * a / J) * (v / move->A[j] + sqrt(v / J) + a / J);
        room += fabs(move->target.p[j] - move->start.p[j]);
        room = fmin(room, 1e14);
        if (chance(0.9))
            move->lower[j] = fmin(move->start.p[j], move->target.p[j]) - fabs(awkward(room));
        if (chance(0.9))
            move->upper[j] = fmax(move->start.p[j], move->target.p[j]) + fabs(awkward(room));
    }
}

static inline manip_online_trajectory *create_for(const problem *move) {
    manip_online_trajectory_options options = {sizeof options, move->straight, move->V,    move->A,
                                               move->J,        move->lower,    move->upper};
    manip_online_trajectory *trajectory = NULL;
    manip_error error;
    if (manip_online_trajectory_create(move->count, &options, &trajectory, &error) < 0)
        ck_abort_msg("%s", error.message);
    return trajectory;
}

static inline manip_status plan(manip_online_trajectory *trajectory, const problem *move) {
    return manip_online_trajectory_plan(trajectory, move->start.p, move->start.v, move->start.a,
                                        move->any_position ? NULL : move->target.p, move->target.v,
                                        move->target.a);
}

static inline double duration_of(const manip_online_trajectory *trajectory) {
    double duration = NAN;
    manip_online_trajectory_duration(trajectory, &duration);
    return duration;
}

static inline motion sample_at(const manip_online_trajectory *trajectory, double time) {
    motion x = {.p = {NAN}};
    manip_online_trajectory_sample(trajectory, time, x.p, x.v, x.a);
    return x;
}

#endif

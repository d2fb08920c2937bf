/* Random closed-loop runs into the limits of an arm. */
#ifndef TEST_CONTROLLER_RANDOM_RUNS_H
#define TEST_CONTROLLER_RANDOM_RUNS_H

#include "controller/closed_loop.h"

/* The worst of a run: how far past a position limit, and the rest as fractions of their limits. */
typedef struct {
    double position, speed, torque, jump;
    double last[MAX_SIZE];
    bool started;
} extremes;

static inline double limit_of(const rig *r, int32_t kind, int32_t coordinate) {
    double value = 0;
    must(manip_controller_get_limit(r->controller, kind, coordinate, &value));
    return value;
}

static inline void watch(const rig *r, extremes *worst) {
    bool rate = r->options.law == MANIP_LAW_RATE;
    for (int32_t i = 0; i < r->nv; i++) {
        double fastest = limit_of(r, MANIP_LIMIT_VELOCITY, i);
        double maximum = rate ? fastest : limit_of(r, MANIP_LIMIT_EFFORT, i);
        worst->position = fmax(worst->position, limit_of(r, MANIP_LIMIT_LOWER, i) - r->q[i]);
        worst->position = fmax(worst->position, r->q[i] - limit_of(r, MANIP_LIMIT_UPPER, i));
        worst->speed = fmax(worst->speed, fabs(r->v[i]) / fastest);
        worst->torque = fmax(worst->torque, fabs(r->command[i]) / maximum);
        if (worst->started)
            worst->jump = fmax(worst->jump, fabs(r->command[i] - worst->last[i]) / maximum);
        worst->last[i] = r->command[i];
    }
    worst->started = true;
}

static inline extremes run_watched(rig *r, double seconds) {
    extremes worst = {0};
    for (double end = r->time + seconds; r->time < end;) {
        rig_tick(r);
        watch(r, &worst);
    }
    return worst;
}

/* Anywhere in the range, often close to its end, and no faster than the planned braking stops. */
static inline void start_able_to_stop(rig *r) {
    for (int32_t i = 0; i < r->nv; i++) {
        double lower = limit_of(r, MANIP_LIMIT_LOWER, i);
        double upper = limit_of(r, MANIP_LIMIT_UPPER, i);
        r->q[i] = lower + (upper - lower) * 0.5 * (1 + sin(random_between(-M_PI_2, M_PI_2)));
        double fraction = random_between(-0.8, 0.8);
        double room = fraction > 0 ? upper - r->q[i] : r->q[i] - lower;
        double stoppable = sqrt(2 * limit_of(r, MANIP_LIMIT_BRAKING, i) * room);
        r->v[i] = fraction * fmin(stoppable, limit_of(r, MANIP_LIMIT_VELOCITY, i));
    }
}

static inline void target_configuration(rig *r, const double *q, double *target) {
    must(manip_state_set(r->state, q, NULL));
    must(manip_frame_pose(r->state, r->tool, target));
    must(manip_state_set(r->state, r->q, r->v));
    must(manip_controller_set_target(r->controller, 0, target, NULL, NULL));
}

static inline bool is_at_position_limit(const rig *r) {
    uint32_t active[MAX_SIZE];
    must(manip_controller_active_limits(r->controller, active));
    for (int32_t i = 0; i < r->nv; i++)
        if (active[i] & (1U << MANIP_LIMIT_LOWER | 1U << MANIP_LIMIT_UPPER))
            return true;
    return false;
}

/* Toward the pose of a configuration that may lie outside the limits. True if a position limit was
 * met. */
static inline bool run_wild(rig *r, double seconds, extremes *worst) {
    double q[MAX_SIZE];
    double target[16];
    bool met = false;
    for (int32_t i = 0; i < r->nv; i++)
        q[i] = r->q[i] + random_between(-1.5, 1.5);
    target_configuration(r, q, target);
    for (r->time = 0; r->time < seconds;) {
        rig_tick(r);
        watch(r, worst);
        met = met || is_at_position_limit(r);
    }
    return met;
}

/* Toward the pose of a configuration a little nearer the middle of the range. Gives the miss, or 0
 * if a position limit or a singularity lies in the way after all. */
static inline double run_home(rig *r, extremes *worst, int *reached) {
    double q[MAX_SIZE];
    double target[16];
    for (int32_t i = 0; i < r->nv; i++) {
        double middle =
            0.5 * (limit_of(r, MANIP_LIMIT_LOWER, i) + limit_of(r, MANIP_LIMIT_UPPER, i));
        q[i] = r->q[i] + 0.1 * (middle - r->q[i]);
    }
    target_configuration(r, q, target);
    must(manip_controller_set_posture(r->controller, q, NULL, NULL));
    manip_status status = 0;
    for (r->time = 0; r->time < 3;) {
        status = rig_tick(r);
        watch(r, worst);
        if (status == 0 && rig_miss(r, r->tool, target, 0) < 1e-3)
            break;
    }
    double miss = rig_miss(r, r->tool, target, 0);
    *reached += miss < 1e-3;
    return status ? 0 : miss;
}

/* At 500 Hz, which is harder on the limits than 1 kHz, and cheaper. */
static inline void check_random_runs(const rig_robot *robot, int32_t law, int runs, int _i) {
    rig r;
    rig_load(&r, robot, MANIP_BASE_FIXED);
    r.options.law = law;
    r.options.period = 0.002;
    rig_start(&r);
    rig_add_tool(&r, 63);
    random_seed((uint64_t)_i + 1);
    extremes worst = {0};
    int met = 0;
    int reached = 0;
    double miss = 0;
    for (int run = 0; run < runs; run++) {
        start_able_to_stop(&r);
        must(manip_controller_reset(r.controller));
        must(manip_simulator_reset(r.simulator));
        met += run_wild(&r, 0.3, &worst);
        miss = fmax(miss, run_home(&r, &worst, &reached));
    }
    printf("%d runs, %d met a position limit, %d reached the last target\n", runs, met, reached);
    assert_figure("fraction of a speed limit", worst.speed, 1.02);
    assert_figure("past a position limit, rad", worst.position, 1e-3);
    ck_assert_double_le(worst.torque, 1);
    ck_assert_double_le(miss, 1e-3);
    ck_assert_int_ge(met, runs / 2);
    ck_assert_int_ge(reached, runs * 9 / 10);
    rig_free(&r);
}

#endif

/* Runs of a six-joint arm into its singularities, along which the command must not jump. */
#ifndef TEST_CONTROLLER_CONTINUITY_RUNS_H
#define TEST_CONTROLLER_CONTINUITY_RUNS_H

#include "controller/random_runs.h"

/* Loads a fixed arm whose wrist is singular where coordinate 4 is zero. */
typedef void arm_loader(rig *r);

static inline double smooth_step(double s) {
    s = fmin(fmax(s, 0), 1);
    return s * s * s * (10 - 15 * s + 6 * s * s);
}

/* The target moves from one pose to another along a screw, and rests there. */
static inline void glide(rig *r, const double *from, const double *to, double seconds, double rest,
                         extremes *worst) {
    double back[16];
    double whole[6];
    assert_ok(manip_pose_invert(from, back));
    assert_ok(manip_pose_compose(back, to, back));
    assert_ok(manip_pose_log(back, whole));
    for (double start = r->time; r->time < start + seconds + rest;) {
        double part[6];
        double pose[16];
        for (int i = 0; i < 6; i++)
            part[i] = smooth_step((r->time - start) / seconds) * whole[i];
        must(manip_pose_exp(part, pose));
        must(manip_pose_compose(from, pose, pose));
        must(manip_controller_set_target(r->controller, 0, pose, NULL, NULL));
        rig_tick(r);
        watch(r, worst);
    }
}

static inline void assert_recovered(rig *r, const double *home, const extremes *worst, int _i) {
    ck_assert(r->flags & MANIP_DAMPED);
    assert_figure("speed over its limit", worst->speed, 1.001);
    assert_figure("largest change of the command in a step, over its limit", worst->jump, 0.25);
    ck_assert_double_le(worst->position, 0);
    ck_assert_double_le(worst->torque, 1);
    ck_assert_double_le(rig_miss(r, r->tool, home, 0), 1e-6);
    ck_assert_double_le(rig_miss(r, r->tool, home, 3), 1e-6);
}

/* Every law, once straight through the singularity and once past it at a degree. */
static inline void check_wrist_singularity(arm_loader *load, int _i) {
    rig r;
    double from[16];
    double to[16];
    extremes worst = {0};
    load(&r);
    const double first_wrist_joint = r.q[3];
    r.q[4] = 0.5;
    r.q[3] += _i / 3 ? 0.04 : 0;
    rig_set(&r);
    assert_ok(manip_frame_pose(r.state, r.tool, to));
    r.q[4] = -0.5;
    r.q[3] = first_wrist_joint;
    rig_set(&r);
    assert_ok(manip_frame_pose(r.state, r.tool, from));
    r.options.law = nth_law(_i);
    rig_start(&r);
    rig_add_tool(&r, 63);
    glide(&r, from, to, 2, 2, &worst);
    assert_recovered(&r, to, &worst, _i);
    rig_free(&r);
}

static inline void check_unreachable_target(arm_loader *load, int _i) {
    rig r;
    double home[16];
    double far[16];
    extremes worst = {0};
    load(&r);
    r.options.law = nth_law(_i);
    rig_start(&r);
    rig_add_tool(&r, _i / 3 ? 7 : 63);
    rig_offset(&r, r.tool, 0, 0, 0, home);
    rig_offset(&r, r.tool, 0.8, 0, 0, far);
    glide(&r, home, far, 3, 6, &worst);
    assert_figure("speed at full stretch, rad/s", norm(r.v, r.nv), 1e-2);
    glide(&r, far, home, 3, 3, &worst);
    if (_i / 3)
        rig_offset(&r, r.tool, 0, 0, 0, far);
    for (int i = 0; _i / 3 && i < 12; i++)
        home[i] = i % 4 < 3 ? far[i] : home[i];
    assert_recovered(&r, home, &worst, _i);
    rig_free(&r);
}

static inline double largest_jump(arm_loader *load, int32_t law, double period) {
    rig r;
    double home[16];
    double far[16];
    extremes worst = {0};
    load(&r);
    r.options.law = law;
    r.options.period = period;
    rig_start(&r);
    rig_add_tool(&r, 7);
    rig_offset(&r, r.tool, 0, 0, 0, home);
    rig_offset(&r, r.tool, 0.45, 0, 0, far);
    glide(&r, home, far, 1.5, 0, &worst);
    ck_assert_int_eq(r.flags, MANIP_DAMPED | MANIP_LIMITED);
    rig_free(&r);
    return worst.jump;
}

/* A jump would stay as large with a shorter period; what is only steep shrinks with it. */
static inline void check_continuity(arm_loader *load, int _i) {
    assert_figure(
        "change in a step at 16 kHz over that at 1 kHz",
        largest_jump(load, nth_law(_i), 0.0000625) / largest_jump(load, nth_law(_i), 0.001), 0.35);
}

#endif

/* Judges an online trajectory from its samples alone.
 *
 * Time is halved until the samples at the ends of each stretch fit one cubic, which closes in on
 * every change of jerk and on every jump. The cubics are integrated from the start, and their
 * extremes are held against the limits. */
#ifndef TEST_TRAJECTORY_ONLINE_AUDIT_H
#define TEST_TRAJECTORY_ONLINE_AUDIT_H

#include "trajectory/online_moves.h"

#include <float.h>

typedef struct {
    double excess; /* over a limit, as a fraction of it; for positions, of the move's extent */
    double miss;   /* of the target or the start, or a jump, as a fraction of the move's scale */
} verdict;

typedef struct {
    double least, greatest, speed, acceleration; /* the extremes so far */
    double drift[2], jump[2];                    /* in position and velocity, against the cubics */
    double recovery[2]; /* when velocity and acceleration must be back within their limits */
} joint_audit;

typedef struct {
    const manip_online_trajectory *trajectory;
    const problem *move;
    joint_audit joints[MAX_JOINTS];
    verdict worst;
} audit;

/* Keeps NaN, which fmax would drop. */
static inline void raise_to(double *worst, double value) {
    if (value > *worst || isnan(value))
        *worst = value;
}

static inline motion audit_sample(audit *self, double time) {
    const problem *move = self->move;
    motion x = sample_at(self->trajectory, time);
    for (int j = 0; j < move->count; j++) {
        joint_audit *joint = self->joints + j;
        joint->least = x.p[j] < joint->least ? x.p[j] : joint->least;
        raise_to(&joint->greatest, x.p[j]);
        raise_to(&joint->speed, fabs(x.v[j]));
        raise_to(&joint->acceleration, fabs(x.a[j]));
        if (time >= joint->recovery[0])
            raise_to(&self->worst.excess, fabs(x.v[j]) / move->V[j] - 1);
        if (time >= joint->recovery[1])
            raise_to(&self->worst.excess, fabs(x.a[j]) / move->A[j] - 1);
    }
    return x;
}

/* The resolution of time. */
static inline double tick_at(double time) {
    return 4 * DBL_EPSILON * time + 1e-40;
}

static inline double position_noise(const joint_audit *joint) {
    return 8 * DBL_EPSILON * (fabs(joint->least) + fabs(joint->greatest));
}

/* Hermite's rule and the trapezoid's are exact for a cubic. */
static inline void find_residuals(const motion *x, const motion *y, int j, double h, double *r) {
    r[0] = y->p[j] - x->p[j] - h * (x->v[j] + y->v[j]) / 2 + h * h * (y->a[j] - x->a[j]) / 12;
    r[1] = y->v[j] - x->v[j] - h * (x->a[j] + y->a[j]) / 2;
}

static inline bool fit_cubics(const audit *self, const motion *x, const motion *y, double h) {
    for (int j = 0; j < self->move->count; j++) {
        const joint_audit *joint = self->joints + j;
        double r[2];
        find_residuals(x, y, j, h, r);
        if (fabs(r[0]) > 1e-12 * (joint->greatest - joint->least) + position_noise(joint) ||
            fabs(r[1]) > 1e-12 * joint->speed)
            return false;
    }
    return true;
}

static inline void audit_cubics(audit *self, const motion *x, const motion *y, double t, double h) {
    double tick = tick_at(t + h);
    for (int j = 0; j < self->move->count; j++) {
        joint_audit *joint = self->joints + j;
        double r[2], v = x->v[j], a = x->a[j], rise = y->a[j] - a;
        find_residuals(x, y, j, h, r);
        /* What happens between two neighbouring times cannot be seen. */
        double gain = tick * fmin(self->move->A[j], fabs(a) + self->move->J[j] * tick);
        double unseen[] = {2 * tick * (fabs(v) + gain), 2 * gain};
        for (int i = 0; i < 2; i++) {
            if (h > tick || fabs(r[i]) > unseen[i]) {
                joint->drift[i] += r[i];
                raise_to(joint->jump + i, fabs(r[i]));
            }
        }
        double jerk = (fabs(rise) - 1e-9 * joint->acceleration) / (h + tick);
        raise_to(&self->worst.excess, jerk / self->move->J[j] - 1);
        if (a * y->a[j] < 0)
            audit_sample(self, t - h * a / rise);
        double root = sqrt(a * a - 2 * v * rise / h), q = -(a + copysign(root, a));
        const double turns[] = {2 * v / q, q * h / rise};
        for (int i = 0; i < 2; i++)
            if (turns[i] > 0 && turns[i] < h)
                audit_sample(self, t + turns[i]);
    }
}

static inline void audit_stretch(audit *self, double begin, double end) {
    enum { DEPTH = 256 };
    double times[DEPTH] = {end};
    motion x = audit_sample(self, begin), ends[DEPTH];
    ends[0] = audit_sample(self, end);
    for (int top = 0; top >= 0;) {
        double h = times[top] - begin;
        if (h > tick_at(times[top]) && top + 1 < DEPTH && !fit_cubics(self, &x, ends + top, h)) {
            times[++top] = begin + h / 2;
            ends[top] = audit_sample(self, times[top]);
        } else {
            audit_cubics(self, &x, ends + top, begin, h);
            x = ends[top];
            begin = times[top--];
        }
    }
}

/* Full braking takes at most a ramp to zero acceleration, and a change of speed by the excess. */
static inline joint_audit begin_joint_audit(const problem *move, int j) {
    double v = move->start.v[j], a = move->start.a[j], A = move->A[j], J = move->J[j];
    double excess = fmax(fabs(v + a * fabs(a) / (2 * J)) - move->V[j], 0);
    joint_audit joint = {.least = move->start.p[j], .greatest = move->start.p[j]};
    joint.speed = a * a / (2 * J); /* what the acceleration is bound to add */
    if (excess > 1e-9 * move->V[j] || fabs(v) > (1 + 1e-9) * move->V[j])
        joint.recovery[0] = (fabs(a) / J + excess / A + 2 * sqrt(excess / J)) * (1 + 1e-9) + 1e-18;
    if (fabs(a) > (1 + 1e-9) * A)
        joint.recovery[1] = (fabs(a) - A) / J * (1 + 1e-9) + 1e-18;
    return joint;
}

static inline void note_miss(audit *self, double miss, double noise, double scale) {
    if (!(fabs(miss) <= noise))
        raise_to(&self->worst.miss, fabs(miss) / scale);
}

static inline void judge_joint(audit *self, int j, manip_status status, const motion *end) {
    const problem *move = self->move;
    const joint_audit *joint = self->joints + j;
    double extent = joint->greatest - joint->least, noise = position_noise(joint);
    note_miss(self, fmax(fabs(joint->drift[0]), joint->jump[0]), noise, extent);
    note_miss(self, fmax(fabs(joint->drift[1]), joint->jump[1]), 0, joint->speed);
    double outside = fmax(joint->greatest - move->upper[j], move->lower[j] - joint->least);
    if (outside > 0 && !(status & MANIP_OUTSIDE_LIMIT))
        raise_to(&self->worst.excess, outside / extent);
    if (status & MANIP_UNREACHED)
        return;
    if (!move->any_position)
        note_miss(self, end->p[j] - move->target.p[j], 0, extent);
    else if (status & MANIP_LIMITED)
        return; /* a joint at its position limit does not wait for the others */
    note_miss(self, end->v[j] - move->target.v[j], 0, joint->speed);
    note_miss(self, end->a[j] - move->target.a[j], 0, joint->acceleration);
}

/* Audits the plan for `move`, which gave `status`, until `after` seconds past its end. */
static inline verdict audit_plan(const manip_online_trajectory *trajectory, const problem *move,
                                 manip_status status, double after) {
    double duration = duration_of(trajectory);
    audit self = {.trajectory = trajectory, .move = move};
    for (int j = 0; j < move->count; j++)
        self.joints[j] = begin_joint_audit(move, j);
    /* A first look at the scales, also of what is brief beside the duration. */
    for (int i = 0; i < 20; i++) {
        double fraction = ldexp(0.4, -2 * i);
        audit_sample(&self, duration * fraction);
        audit_sample(&self, duration * (1 - fraction));
    }
    motion start = audit_sample(&self, 0), end = audit_sample(&self, duration);
    if (duration > 0)
        audit_stretch(&self, 0, duration);
    if (after > 0)
        audit_stretch(&self, duration, duration + after);
    for (int j = 0; j < move->count; j++) {
        const joint_audit *joint = self.joints + j;
        judge_joint(&self, j, status, &end);
        note_miss(&self, start.p[j] - move->start.p[j], position_noise(joint),
                  joint->greatest - joint->least);
        note_miss(&self, start.v[j] - move->start.v[j], 0, joint->speed);
        if (isfinite(move->J[j]))
            note_miss(&self, start.a[j] - move->start.a[j], 0, joint->acceleration);
    }
    return self.worst;
}

static inline bool is_good(verdict found) {
    return found.excess <= 1e-9 && found.miss <= 1e-8;
}

#endif

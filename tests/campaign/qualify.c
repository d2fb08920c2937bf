/* Whether a run is one in which a controller can keep every limit. */
#include "campaign/campaign.h"

/* A foot may bear all of the weight, or one of four half of it. */
static void add_stance_forces(const scenario *s, double *g) {
    const rig *r = &s->rig;
    for (int32_t foot = 0; foot < s->legs->count; foot++) {
        double J[6 * MAX_SIZE];
        must(manip_frame_jacobian(r->state, foot_frame(r, s->legs, foot), MANIP_IN_WORLD, J));
        for (int32_t i = 0; i < r->nv; i++)
            g[i] = fabs(g[i]) +
                   weight_of(r) * 2 / s->legs->count *
                       (fabs(J[2 * r->nv + i]) + fabs(J[3 * r->nv + i]) * s->legs->half_size[1] +
                        (fabs(J[4 * r->nv + i]) + fabs(J[5 * r->nv + i])) * s->legs->half_size[0]);
    }
}

void find_holding_forces(const scenario *s, double *forces) {
    const rig *r = &s->rig;
    memset(forces, 0, (size_t)r->nv * sizeof *forces);
    random_seed(mixed_seed(s->recipe.seed, LOAD_STREAM));
    for (int sample = 0; sample < 300; sample++) {
        double q[MAX_SIZE];
        double g[MAX_SIZE];
        double J[6 * MAX_SIZE];
        draw_configuration(s, q);
        must(manip_state_set(r->state, sample ? q : r->q, NULL));
        must(manip_gravity_forces(r->state, g));
        if (s->legs)
            add_stance_forces(s, g);
        must(manip_frame_jacobian(r->state, r->tool, MANIP_IN_WORLD, J));
        for (int32_t i = 0; i < r->nv; i++)
            forces[i] = fmax(forces[i], fabs(g[i]) + fabs(J[2 * r->nv + i] * s->desired_wrench[2]));
    }
    must(manip_state_set(r->state, r->q, r->v));
}

/* The accelerations `a` with which the driven coordinates would stop in `time`, and whether the
 * limits allow them. */
static bool can_brake_in(const scenario *s, const double *v, double time, double *a) {
    const rig *r = &s->rig;
    int32_t known[MAX_SIZE];
    double given[MAX_SIZE];
    double tau[MAX_SIZE];
    bool allowed = true;
    for (int32_t i = 0; i < r->nv; i++) {
        bool passive = is_driven_by(s, i, MANIP_DRIVE_PASSIVE);
        known[i] = passive ? MANIP_DRIVE_PASSIVE : MANIP_DRIVE_VELOCITY;
        given[i] = passive ? -s->damping * v[i] * (i >= r->base_count) : -v[i] / time;
        allowed = allowed && (passive || fabs(given[i]) <= s->acceleration[i]);
    }
    must(manip_hybrid_dynamics(r->state, known, given, a, tau));
    for (int32_t i = 0; i < r->nv; i++)
        allowed =
            allowed && (!is_driven_by(s, i, MANIP_DRIVE_TORQUE) || fabs(tau[i]) <= s->effort[i]);
    return allowed;
}

/* A lagging servo goes on by its lag times its velocity. */
static bool is_inside(const scenario *s, double *q, const double *v) {
    for (int32_t i = s->rig.base_count; i < s->rig.nv; i++)
        for (int ahead = 0; ahead < 2; ahead++) {
            double position = positions_of(s, q)[i] + ahead * s->lags[i] * s->rig.v[i];
            if (position < s->lower[i] || position > s->upper[i])
                return false;
        }
    for (int32_t i = 0; i < s->rig.nv; i++)
        if (!is_driven_by(s, i, MANIP_DRIVE_PASSIVE) && fabs(v[i]) > s->speed[i])
            return false;
    return smallest_distance(s) >= 0;
}

/* All driven coordinates brake in proportion, as hard as the limits allow, and no harder than a
 * loop of this period can. They start once the delay and the rise of a limited rate are over. */
bool can_stop(const scenario *s) {
    const rig *r = &s->rig;
    const double step = 1e-3;
    double q[MAX_SIZE];
    double v[MAX_SIZE];
    double a[MAX_SIZE] = {0};
    memcpy(q, r->q, sizeof q);
    memcpy(v, r->v, sizeof v);
    double duration = has(s, PASSIVE_JOINT) ? 3 : 0; /* it swings on */
    double left = 1;                                 /* of the starting velocity */
    double wait = s->delays[r->nv - 1] + s->rise_time;
    bool stops = true;
    for (int k = 0; stops && (left > 1e-3 || k * step < duration); k++) {
        double time = fmax(0.01, 2 * r->options.period);
        while (time < 10 && !can_brake_in(s, v, time, a))
            time *= 1.1;
        stops = time < 10 && is_inside(s, q, v);
        bool brakes = k * step >= wait;
        for (int32_t i = 0; i < r->nv; i++)
            v[i] += brakes || is_driven_by(s, i, MANIP_DRIVE_PASSIVE) ? step * a[i] : 0;
        must(manip_configuration_integrate(r->model, q, v, step, q));
        must(manip_state_set(r->state, q, v));
        left *= 1 - brakes * step / time;
    }
    must(manip_state_set(r->state, r->q, r->v));
    return stops;
}

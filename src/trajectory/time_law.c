/* Evaluates a time law by time and by distance, in closed form. */
#include "trajectory/time_law.h"

#include "base/ranges.h"

/* In seconds. It keeps the times of repeated waypoints apart. */
static const double pause_duration = 1e-6;

/* du / ds */
static double slope(const mnp_law_node *node) {
    return (node->u_end - node->u) / node->interval.length;
}

/* Under a constant jerk from rest, s = length · phase³, with the phase in proportion to time. */
static double ramp_duration(const mnp_law_node *node) {
    return 3 * node->interval.length /
           sqrt(node->interval.kind == MNP_LEAVING ? node[1].x : node->x);
}

double mnp_law_phase(const mnp_law_node *node, double distance) {
    const double fraction = mnp_clip(distance / node->interval.length, 0, 1);
    if (node->interval.kind == MNP_MOVING)
        return fraction;
    return node->interval.kind == MNP_LEAVING ? cbrt(fraction) : 1 - cbrt(1 - fraction);
}

mnp_path_motion mnp_law_at_phase(const mnp_law_node *node, double phase) {
    const double length = node->interval.length, change = node->u_end - node->u;
    const double u = node->u + phase * change, left = 1 - phase;
    if (node->interval.kind == MNP_MOVING) {
        const double x = left * node->x + phase * node[1].x - phase * left * change * length;
        const double speed = sqrt(mnp_greater(x, 0));
        return (mnp_path_motion){phase * length, speed, u,
                                 change != 0 ? speed * change / length : 0};
    }
    const double jerk = change / ramp_duration(node);
    if (node->interval.kind == MNP_LEAVING)
        return (mnp_path_motion){length * phase * phase * phase, sqrt(node[1].x) * phase * phase, u,
                                 jerk};
    return (mnp_path_motion){length * (1 - left * left * left), sqrt(node->x) * left * left, u,
                             jerk};
}

/* s̈ = u + k s covers the distance (ṡ₀ + ṡ) tanh(√k t / 2) / √k in the time t. */
double mnp_law_time_to(const mnp_law_node *node, double distance) {
    if (node->interval.kind == MNP_PAUSING || distance <= 0)
        return 0;
    const double phase = mnp_law_phase(node, distance);
    if (node->interval.kind != MNP_MOVING)
        return phase * ramp_duration(node);
    const double half = distance / (sqrt(node->x) + mnp_law_at_phase(node, phase).speed);
    if (node->u == node->u_end)
        return 2 * half;
    const double k = slope(node), y = sqrt(fabs(k)) * half;
    return 2 * half * (y < 1e-8 ? 1 : (k > 0 ? atanh(y) : atan(y)) / y);
}

static double interval_duration(const mnp_law_node *node) {
    if (node->interval.kind == MNP_PAUSING)
        return pause_duration;
    if (node->interval.kind == MNP_MOVING && node->u == node->u_end)
        return 2 * node->interval.length / (sqrt(node->x) + sqrt(node[1].x));
    return mnp_law_time_to(node, node->interval.length);
}

/* The same equation gives s = ṡ₀ S + u C, with S = sinh(√k t) / √k and C = (cosh(√k t) − 1) / k. */
mnp_path_motion mnp_law_at_time(const mnp_law_node *node, double time) {
    if (node->interval.kind == MNP_PAUSING)
        return (mnp_path_motion){0, 0, 0, 0};
    if (node->interval.kind != MNP_MOVING)
        return mnp_law_at_phase(node, mnp_clip(time / ramp_duration(node), 0, 1));
    const double t = mnp_clip(time, 0, interval_duration(node));
    const double k = slope(node), y = sqrt(fabs(k)) * t / 2, start = sqrt(node->x);
    const double half = t / 2 * (y < 1e-8 ? 1 : (k > 0 ? sinh(y) : sin(y)) / y);
    const double C = 2 * half * half, S = 2 * half * sqrt(mnp_greater(1 + k * half * half, 0));
    const double distance = start * S + node->u * C;
    const double speed = mnp_greater(start * (1 + k * C) + node->u * S, 0);
    return (mnp_path_motion){distance, speed, node->u + k * distance, k * speed};
}

void mnp_law_set_times(mnp_time_law *law, double time_scale) {
    const double factor = 1 / (time_scale * time_scale);
    mnp_law_node *end = law->nodes + law->count;
    for (mnp_law_node *node = law->nodes; time_scale != 1 && node < end; node++) {
        node->x *= factor;
        node->u *= factor;
        node->u_end *= factor;
    }
    law->nodes[0].time = 0;
    for (mnp_law_node *node = law->nodes; node < end; node++)
        node[1].time = node->time + interval_duration(node);
}

const mnp_law_node *mnp_law_find(const mnp_time_law *law, double time) {
    int32_t low = 0, high = law->count + 1;
    while (high - low > 1) {
        const int32_t middle = (low + high) / 2;
        if (law->nodes[middle].time <= time)
            low = middle;
        else
            high = middle;
    }
    return law->nodes + low;
}

void mnp_law_passing_times(const mnp_time_law *law, const mnp_spline *waypoints, double *times) {
    const mnp_law_node *node = law->nodes;
    times[0] = 0;
    for (int32_t i = 1; i < waypoints->count; i++) {
        const mnp_knot *knot = waypoints->knots + i;
        while (!node[1].interval.stop && (knot->stop || node[1].interval.s <= knot->time))
            node++;
        const double time = knot->stop
                                ? (++node)->time
                                : node->time + mnp_law_time_to(node, knot->time - node->interval.s);
        times[i] = mnp_greater(knot->stop ? time : mnp_lesser(time, node[1].time), times[i - 1]);
    }
}

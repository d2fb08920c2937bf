/* Finding a straight line, and following it. */
#include "trajectory/jerk_line.h"

#include "trajectory/jerk_braking.h"

#include <float.h>
#include <string.h>

/* Vectors are parallel if they differ by this fraction of the move's scale. */
#define PARALLEL 1e-12

/* The rounding of positions blurs a direction. Rates may differ from it by at most this for that.
 */
#define MAX_RATIO_NOISE 1e-10

enum { DISPLACEMENT, VECTORS = 5 };

/* One coordinate's entry of each vector that must be parallel. */
static void read_entries(const mnp_jerk_profile *profile, double *entries) {
    const mnp_jerk_state *start = &profile->start, *target = &profile->target;
    entries[DISPLACEMENT] = profile->move.any_position ? 0 : target->position - start->position;
    entries[1] = start->velocity;
    entries[2] = target->velocity;
    entries[3] = start->acceleration;
    entries[4] = target->acceleration;
}

static double displacement_noise(const mnp_jerk_profile *profile) {
    return profile->move.any_position ? 0 : profile->move.position_noise * profile->unit;
}

/* What the leader's entries may be off by. */
static void find_tolerances(const mnp_jerk_profile *leader, const double *entries,
                            double *tolerances) {
    double time = mnp_move_estimate(&leader->move), distance = fabs(entries[DISPLACEMENT]);
    double acceleration = fabs(entries[3]) + fabs(entries[4]);
    double speed = fabs(entries[1]) + fabs(entries[2]) + (time > 0 ? distance / time : 0) +
                   acceleration * acceleration / leader->unit;
    acceleration +=
        leader->unit * mnp_lesser(leader->limits.acceleration, sqrt(speed / leader->unit));
    tolerances[DISPLACEMENT] = PARALLEL * distance + displacement_noise(leader);
    tolerances[1] = tolerances[2] = PARALLEL * speed;
    tolerances[3] = tolerances[4] = PARALLEL * acceleration;
}

/* The vector that is largest beside its tolerance, or −1 if all are zero. */
static int32_t clearest_vector(const double *entries, const double *tolerances) {
    int32_t clearest = -1;
    for (int32_t i = 0; i < VECTORS; i++)
        if (entries[i] != 0 && (clearest < 0 || fabs(entries[i]) * tolerances[clearest] >
                                                    fabs(entries[clearest]) * tolerances[i]))
            clearest = i;
    return clearest;
}

static bool are_parallel(mnp_jerk_line *line, const mnp_jerk_profile *profiles, int32_t count) {
    double leading[VECTORS], tolerances[VECTORS], entries[VECTORS];
    read_entries(profiles + line->leader, leading);
    find_tolerances(profiles + line->leader, leading, tolerances);
    line->vector = clearest_vector(leading, tolerances);
    if (line->vector < 0)
        return false;
    for (int32_t j = 0; j < count; j++) {
        read_entries(profiles + j, entries);
        double ratio = entries[line->vector] / leading[line->vector];
        double noise = displacement_noise(profiles + j);
        double ratio_noise = line->vector == DISPLACEMENT ? noise / fabs(leading[DISPLACEMENT]) : 0;
        ratio_noise = mnp_lesser(ratio_noise, MAX_RATIO_NOISE * fabs(ratio));
        for (int i = 0; i < VECTORS; i++)
            if (!(fabs(entries[i] - ratio * leading[i]) <=
                  fabs(ratio) * tolerances[i] +
                      (i == DISPLACEMENT ? noise : ratio_noise * fabs(leading[i]))))
                return false;
    }
    return true;
}

static double entry(const mnp_jerk_line *line, const mnp_jerk_profile *profile) {
    double entries[VECTORS];
    read_entries(profile, entries);
    return entries[line->vector];
}

bool mnp_line_plan(mnp_jerk_line *line, const mnp_jerk_problem *problems,
                   const mnp_jerk_profile *profiles, int32_t count, int32_t leader, double time) {
    line->leader = leader;
    if (!are_parallel(line, profiles, count))
        return false;
    mnp_jerk_problem problem = {
        profiles[leader].start, profiles[leader].target,
        (mnp_jerk_limits){INFINITY, INFINITY, INFINITY, -INFINITY, INFINITY}};
    mnp_jerk_limits *limits = &problem.limits;
    double leading = entry(line, profiles + leader);
    for (int32_t j = 0; j < count; j++) {
        if (profiles[j].lead_in.count > 0)
            return false;
        double own = entry(line, profiles + j);
        if (own == 0)
            continue;
        double scale = fabs(leading / own);
        limits->velocity = mnp_lesser(limits->velocity, scale * problems[j].limits.velocity);
        limits->acceleration =
            mnp_lesser(limits->acceleration, scale * problems[j].limits.acceleration);
        limits->jerk = mnp_lesser(limits->jerk, scale * profiles[j].unit);
    }
    /* The tighter limits may rule out the start or the target. */
    mnp_profile_begin(&line->profile, &problem, profiles[leader].move.any_position);
    return !(line->profile.flags & MANIP_UNREACHED) &&
           mnp_profile_fit(&line->profile, time) < INFINITY && line->profile.lead_in.count == 0;
}

static void copy_scaled(const mnp_jerk_blend *blend, double scale, mnp_jerk_blend *copy) {
    copy->count = blend->count;
    for (int32_t k = 0; k < blend->count; k++) {
        const mnp_jerk_curve *curve = blend->curves + k;
        copy->weights[k] = scale * blend->weights[k];
        memcpy(copy->curves + k, curve,
               offsetof(mnp_jerk_curve, pieces) + (size_t)curve->count * sizeof *curve->pieces);
    }
}

bool mnp_line_follow(const mnp_jerk_line *line, mnp_jerk_profile *profiles, int32_t count) {
    double leading = entry(line, profiles + line->leader);
    for (int32_t j = 0; j < count; j++) {
        mnp_jerk_profile *profile = profiles + j;
        double scale = entry(line, profile) / leading * (line->profile.unit / profile->unit);
        copy_scaled(&line->profile.middle, scale, &profile->middle);
        mnp_profile_adopt(profile, line->profile.duration);
        if (profile->lead_in.count > 0 || !mnp_profile_is_inside(profile))
            return false;
    }
    return true;
}

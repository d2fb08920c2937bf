/* Finding a straight line, and following it. */
#include "trajectory/jerk_line.h"

#include "trajectory/jerk_braking.h"

#include <string.h>

/* Vectors are parallel if they differ by this fraction of the move's scale. */
#define PARALLEL 1e-12

/* A rate gives a direction from this many times its tolerance on. */
#define CLEAR 1e3

enum { DISPLACEMENT, VELOCITY, ACCELERATION, TARGET_VELOCITY, TARGET_ACCELERATION, VECTORS };

/* One coordinate's entry of each vector that must be parallel. */
static void read_entries(const mnp_jerk_profile *profile, double *entries) {
    const mnp_jerk_state *start = &profile->start, *target = &profile->target;
    entries[DISPLACEMENT] = profile->move.any_position ? 0 : target->position - start->position;
    entries[VELOCITY] = start->velocity;
    entries[TARGET_VELOCITY] = target->velocity;
    entries[ACCELERATION] = start->acceleration;
    entries[TARGET_ACCELERATION] = target->acceleration;
}

static double displacement_noise(const mnp_jerk_profile *profile) {
    return profile->move.any_position ? 0 : profile->move.position_noise * profile->unit;
}

/* What the leader's entries may be off by, in a move that takes about `time`. The displacement's
 * scale takes in the distance that braking needs. */
static void find_tolerances(const mnp_jerk_profile *leader, const double *entries, double time,
                            double *tolerances) {
    double distance = fabs(entries[DISPLACEMENT]), rate = time > 0 ? 1 / time : 0;
    double acceleration = fabs(entries[ACCELERATION]) + fabs(entries[TARGET_ACCELERATION]);
    double speed = fabs(entries[VELOCITY]) + fabs(entries[TARGET_VELOCITY]) +
                   acceleration * acceleration * leader->scale;
    double change = speed * leader->scale;
    double braking = speed * (change / leader->limits.acceleration + sqrt(change));
    speed += distance * rate;
    tolerances[DISPLACEMENT] = PARALLEL * (distance + braking);
    tolerances[VELOCITY] = tolerances[TARGET_VELOCITY] = PARALLEL * speed;
    tolerances[ACCELERATION] = tolerances[TARGET_ACCELERATION] =
        PARALLEL * (acceleration + speed * rate);
}

/* The vector that gives the direction. The target's rates come first, as the line must end at them
 * exactly. The displacement comes last, as it has the rounding errors of the positions. */
static int32_t clearest_vector(const double *entries, const double *tolerances) {
    if (entries[TARGET_VELOCITY] != 0 || entries[TARGET_ACCELERATION] != 0)
        return entries[TARGET_VELOCITY] != 0 ? TARGET_VELOCITY : TARGET_ACCELERATION;
    for (int32_t i = VELOCITY; i <= ACCELERATION; i++)
        if (fabs(entries[i]) > CLEAR * tolerances[i])
            return i;
    return DISPLACEMENT;
}

static bool are_parallel(mnp_jerk_line *line, const mnp_jerk_profile *profiles, int32_t count,
                         double time) {
    double leading[VECTORS], tolerances[VECTORS], entries[VECTORS];
    read_entries(profiles + line->leader, leading);
    find_tolerances(profiles + line->leader, leading, time, tolerances);
    line->vector = clearest_vector(leading, tolerances);
    if (leading[line->vector] == 0)
        return false;
    double leading_noise = displacement_noise(profiles + line->leader);
    for (int32_t j = 0; j < count; j++) {
        read_entries(profiles + j, entries);
        double ratio = entries[line->vector] / leading[line->vector];
        if (fabs(ratio) > MNP_LARGEST)
            return false;
        /* A follower inherits the leader's rounding error, which must not outgrow its own. */
        double spare = 3 * displacement_noise(profiles + j) - fabs(ratio) * leading_noise;
        for (int i = 0; i < VECTORS; i++)
            if (!(fabs(entries[i] - ratio * leading[i]) <=
                  fabs(ratio) * tolerances[i] + (i == DISPLACEMENT ? spare : 0)))
                return false;
    }
    return true;
}

static double entry(const mnp_jerk_line *line, const mnp_jerk_profile *profile) {
    double entries[VECTORS];
    read_entries(profile, entries);
    return entries[line->vector];
}

/* The coordinate whose displacement is largest beside its rounding error, or else the one with the
 * largest rates. */
static int32_t choose_leader(const mnp_jerk_profile *profiles, int32_t count) {
    int32_t leader = 0;
    double best = 0;
    for (int32_t j = 0; j < count; j++) {
        const mnp_jerk_move *move = &profiles[j].move;
        if (fabs(move->to.position) > best * move->position_noise) {
            best = fabs(move->to.position) / move->position_noise;
            leader = j;
        }
    }
    if (best > 0)
        return leader;
    for (int32_t j = 0; j < count; j++) {
        const mnp_jerk_state *start = &profiles[j].start, *target = &profiles[j].target;
        double size = fabs(start->velocity) + fabs(start->acceleration) + fabs(target->velocity) +
                      fabs(target->acceleration);
        leader = size > best ? j : leader;
        best = mnp_greater(best, size);
    }
    return leader;
}

/* The tightest of all limits, in the leader's terms. */
static mnp_jerk_limits join_limits(mnp_jerk_line *line, const mnp_jerk_problem *problems,
                                   const mnp_jerk_profile *profiles, int32_t count) {
    mnp_jerk_limits all = {INFINITY, INFINITY, INFINITY, -INFINITY, INFINITY};
    double leading = entry(line, profiles + line->leader);
    for (int32_t j = 0; j < count; j++) {
        double own = entry(line, profiles + j);
        if (own == 0)
            continue;
        double scale = fabs(leading / own), V = scale * problems[j].limits.velocity;
        double A = scale * problems[j].limits.acceleration, J = scale * profiles[j].unit;
        if (V <= all.velocity && A <= all.acceleration && J <= all.jerk)
            line->is_fastest = true;
        else if (V < all.velocity || A < all.acceleration || J < all.jerk)
            line->is_fastest = false;
        all.velocity = mnp_lesser(all.velocity, V);
        all.acceleration = mnp_lesser(all.acceleration, A);
        all.jerk = mnp_lesser(all.jerk, J);
    }
    return all;
}

bool mnp_line_plan(mnp_jerk_line *line, const mnp_jerk_problem *problems,
                   const mnp_jerk_profile *profiles, int32_t count, int32_t slowest, double time) {
    int32_t leader = line->leader = choose_leader(profiles, count);
    if (!are_parallel(line, profiles, count, mnp_move_estimate(&profiles[slowest].move)))
        return false;
    for (int32_t j = 0; j < count; j++)
        if (profiles[j].lead_in.count > 0)
            return false;
    mnp_jerk_problem problem = {profiles[leader].start, profiles[leader].target,
                                join_limits(line, problems, profiles, count)};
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

/* Synchronisation: the least duration that suits every coordinate. */
#include "trajectory/jerk_limited.h"

#include "trajectory/jerk_line.h"

/* A line that takes this fraction longer than the least duration costs no time. */
#define LINE_TOLERANCE 1e-7

/* A coordinate's possible durations have at most two gaps, with or without braking first. */
enum { MAX_DELAYS = 8 };

/* Begins all profiles, and returns the one that is likely to take longest. */
static int32_t begin_all(const mnp_jerk_problem *problems, int32_t count, bool any_position,
                         mnp_jerk_profile *profiles) {
    int32_t slowest = 0;
    double longest = 0;
    for (int32_t j = 0; j < count; j++)
        mnp_profile_begin(profiles + j, problems + j, any_position);
    for (int32_t j = 0; j < count; j++) {
        double estimate = profiles[j].lead_in.duration + mnp_move_estimate(&profiles[j].move);
        slowest = estimate > longest ? j : slowest;
        longest = mnp_greater(longest, estimate);
    }
    return slowest;
}

/* Goes round from `first`, each coordinate putting off `time` to its next possible duration, until
 * all are fitted to one. Gives up once that is `enough`. */
static double synchronize(mnp_jerk_profile *profiles, int32_t count, int32_t first, double time,
                          double enough) {
    int64_t delays = 0;
    for (int32_t j = first, fitted = 0; fitted < count; j = j + 1 < count ? j + 1 : 0) {
        double possible = profiles[j].alone ? time : mnp_profile_fit(profiles + j, time);
        if (!(possible < enough))
            return possible;
        if (possible > time && ++delays > (int64_t)MAX_DELAYS * count)
            return INFINITY;
        fitted = possible > time ? 1 : fitted + 1;
        time = possible;
    }
    return time;
}

/* Each coordinate has two detours, so this ends. */
static double keep_position_limits(mnp_jerk_profile *profiles, int32_t count, double time) {
    while (time < INFINITY) {
        int32_t changed = -1;
        for (int32_t j = 0; j < count; j++)
            if (!mnp_profile_is_inside(profiles + j) && mnp_profile_detour(profiles + j))
                changed = j;
        if (changed < 0)
            break;
        time = synchronize(profiles, count, changed, time, INFINITY);
    }
    return time;
}

/* With a velocity target, a coordinate that meets its limit leaves the others, which then need not
 * wait for it. */
static double release_at_limits(mnp_jerk_profile *profiles, int32_t count, double min_duration,
                                double time) {
    double longest_alone = 0;
    for (bool changed = true; changed && time < INFINITY;) {
        changed = false;
        for (int32_t j = 0; j < count; j++) {
            if (profiles[j].alone || mnp_profile_is_inside(profiles + j))
                continue;
            mnp_profile_go_alone(profiles + j);
            longest_alone = mnp_greater(longest_alone, profiles[j].duration);
            changed = true;
        }
        if (changed)
            time = synchronize(profiles, count, 0, min_duration, INFINITY);
    }
    return mnp_greater(time, longest_alone);
}

static double plan_together(const mnp_jerk_problem *problems, int32_t count,
                            const mnp_jerk_request *request, mnp_jerk_profile *profiles) {
    int32_t slowest = begin_all(problems, count, request->any_position, profiles);
    double time = request->min_duration;
    mnp_jerk_line line;
    if (count > 1 && mnp_line_plan(&line, problems, profiles, count, slowest, time)) {
        double enough = line.profile.duration * (1 - LINE_TOLERANCE);
        bool decided = request->straight || line.is_fastest;
        if (!decided)
            time = synchronize(profiles, count, slowest, time, enough);
        if (decided || time >= enough) {
            if (mnp_line_follow(&line, profiles, count))
                return line.profile.duration;
            time = synchronize(profiles, count, slowest, time, INFINITY);
        }
    } else {
        time = synchronize(profiles, count, slowest, time, INFINITY);
    }
    return request->any_position ? release_at_limits(profiles, count, request->min_duration, time)
                                 : keep_position_limits(profiles, count, time);
}

manip_status mnp_jerk_plan(const mnp_jerk_problem *problems, int32_t count,
                           const mnp_jerk_request *request, mnp_jerk_profile *profiles,
                           double *duration) {
    double time = plan_together(problems, count, request, profiles);
    if (!(time < INFINITY))
        return MANIP_ERROR_NOT_CONVERGED;
    manip_status flags = MANIP_OK;
    for (int32_t j = 0; j < count; j++) {
        mnp_profile_finish(profiles + j);
        flags |= profiles[j].flags;
    }
    *duration = time;
    return flags;
}

double mnp_jerk_least_time(const mnp_jerk_problem *problem, const mnp_jerk_request *request) {
    mnp_jerk_profile profile;
    return plan_together(problem, 1, request, &profile);
}

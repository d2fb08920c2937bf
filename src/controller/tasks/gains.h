/* The gains that a loop can bear, at its period and behind servos that lag. */
#ifndef MNP_CONTROLLER_TASKS_GAINS_H
#define MNP_CONTROLLER_TASKS_GAINS_H

#include "controller/level.h"
#include "controller/tuning.h"

/* Of e'' + damping e' + stiffness e = 0. */
typedef struct {
    double stiffness, damping;
} mnp_gains;

/* With the command held over the period T, the loop is stable for stiffness T / 2 < damping < 2 /
 * T. Behind a lag L it is stable for stiffness L < damping, and rings unless damping L is about 1
 * or less. Gains that are too fast are slowed as a whole, which keeps their damping ratio.
 *
 * Sets MANIP_LIMITED in `flags` if the period is the cause. */
static inline mnp_gains mnp_stable_gains(mnp_gains gains, double period, double lag,
                                         manip_status *flags) {
    double slowing = 1;
    if (gains.stiffness * period > MNP_MAX_GAIN_PER_STEP * gains.damping) {
        gains.stiffness = mnp_lesser(gains.stiffness, 0.5 / (period * period));
        gains.damping = fmax(gains.damping, gains.stiffness * period);
        *flags |= MANIP_LIMITED;
    }
    if (gains.damping * period > MNP_MAX_GAIN_PER_STEP) {
        slowing = MNP_CAPPED_GAIN_PER_STEP / (gains.damping * period);
        *flags |= MANIP_LIMITED;
    }
    if (slowing * gains.damping * lag > MNP_MAX_DAMPING_PER_LAG)
        slowing = MNP_MAX_DAMPING_PER_LAG / (gains.damping * lag);
    if (slowing * gains.stiffness * lag > MNP_MAX_APPROACH_PER_LAG * gains.damping)
        slowing = MNP_MAX_APPROACH_PER_LAG * gains.damping / (gains.stiffness * lag);
    return (mnp_gains){slowing * slowing * gains.stiffness, slowing * gains.damping};
}

/* The same for e' + gain e = 0, which is stable for gain T < 2. */
static inline double mnp_stable_rate_gain(double gain, double period, double lag,
                                          manip_status *flags) {
    if (gain * period > MNP_MAX_GAIN_PER_STEP) {
        gain = MNP_CAPPED_GAIN_PER_STEP / period;
        *flags |= MANIP_LIMITED;
    }
    return gain * lag > MNP_MAX_RATE_GAIN_PER_LAG ? MNP_MAX_RATE_GAIN_PER_LAG / lag : gain;
}

/* K, for a loop that closes its error at the speed K e. One that is underdamped overshoots by its
 * user's choice, and counts as damped by 0.7. */
static inline double mnp_approach_rate(mnp_gains gains) {
    return 2 * gains.stiffness < gains.damping * gains.damping ? gains.stiffness / gains.damping
                                                               : sqrt(gains.stiffness / 2);
}

static inline void mnp_feedback_include(mnp_feedback *feedback, double stiffness, double rate) {
    feedback->stiffness = mnp_greater(feedback->stiffness, stiffness);
    feedback->rate = mnp_greater(feedback->rate, rate);
    feedback->damping = mnp_greater(feedback->damping, rate > 0 ? stiffness / rate : 0);
}

#endif
